# The examples in the README and the manual, and the manual against the tools' own help.
load ../tools/helpers

# run_examples FILE: its lines that begin with "$ ", in order, in an empty folder.
run_examples() {
    local command
    mkdir "${1##*/}" && cd "${1##*/}" || return
    while IFS= read -r command; do
        echo "$1: $command"
        bash -o pipefail -c "$command" </dev/null >/dev/null
    done < <(sed -n 's/^ *\$ //p' "$1" | if [[ $1 == *.md ]]; then cat; else sed 's/\\-/-/g; s/\\&//g; s/\\e/\\/g'; fi)
    cd ..
}

@test "the examples in the README run" {
    grep -q '^ *\$ ' "$ROOT/README.md"
    run_examples "$ROOT/README.md"
}

@test "the examples in the manual run" {
    for page in "$ROOT"/man/*; do
        [[ $page != */vs-tutorial.7 ]] || continue # it has a test of its own
        [[ $page != *.1 ]] || grep -q '^\$ ' "$page"
        run_examples "$page"
    done
}

@test "each tool's page has each of its options" {
    for source in "$ROOT"/tools/*.c; do
        tool=$(basename "$source" .c)
        for option in $("$tool" --help | sed -n 's/^  \(-[a-zA-Z], \)\?--\([a-z-]*\).*/\2/p'); do
            echo "$tool --$option"
            [[ $option =~ ^(help|version|threads|strict|completion)$ ]] || grep -qE "^\.It .*Fl -$option( |$)" "$ROOT/man/$tool.1"
        done
    done
}

@test "each page of ours that the manual refers to exists" {
    while read -r _ name section _; do
        [[ -f $ROOT/man/$name.$section ]]
    done < <(grep -hE '^\.Xr (vs|vortex)-' "$ROOT"/man/*)
}

@test "each helper script and each study is described in vs-studies(7)" {
    for script in "$ROOT"/pipelines/scripts/*; do
        echo "$script"
        grep -q "^# usage: .*${script##*/}" "$script"
        grep -qE "^\.It Ic ${script##*/}( |$)" "$ROOT/man/vs-studies.7"
    done
    while read -r _ _ study; do
        echo "$study"
        grep -qx ".Ss $study" "$ROOT/man/vs-studies.7"
    done < <(grep -h '^STUDIES +=' "$ROOT"/pipelines/studies/*.mk)
}
