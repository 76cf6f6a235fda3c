# The examples in the README and the manual, and the manual against the tools' own help.
load ../tools/helpers

# run_examples FILE: its lines that begin with "$ ", in order, in an empty folder. A command may print
# on standard error only the messages that stand under it, where three dots stand for any text.
run_examples() {
    local command shown printed
    mkdir "${1##*/}" && cd "${1##*/}" || return
    while IFS=$'\t' read -r command shown; do
        echo "$1: $command"
        printed=$(bash -o pipefail -c "$command" 2>&1 </dev/null >/dev/null | paste -s)
        # shellcheck disable=SC2053 # it is a pattern
        [[ $printed == ${shown//.../*} ]] || { echo "$printed" && return 1; }
    done < <(if [[ $1 == *.md ]]; then cat; else sed 's/\\-/-/g; s/\\&//g; s/\\e/\\/g'; fi <"$1" | awk '
        { sub(/^ */, "") }
        continued { continued = sub(/\\$/, "") || /\|$/; printf "%s", $0; next }
        sub(/^\$ /, "") { continued = sub(/\\$/, "") || /\|$/; printf "%s%s", count++ ? "\n" : "", $0; open = 1; next }
        open && /^vs-[a-z]*: / { printf "\t%s", $0; next }
        { open = 0 }
        END { if (count) print "" }')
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

@test "each tool's page describes each of its options, or names it and a page that does" {
    for source in "$ROOT"/tools/*.c; do
        tool=$(basename "$source" .c)
        mapfile -t pages < <(awk -v man="$ROOT/man" '$1 == ".Xr" && $2 ~ /^(vs|vortex)-/ { print man "/" $2 "." $3 }' "$ROOT/man/$tool.1")
        for option in $("$tool" --help | sed -n 's/^  \(-[a-zA-Z], \)\?--\([a-z-]*\).*/\2/p'); do
            echo "$tool --$option"
            [[ $option =~ ^(help|version|threads|strict|completion)$ ]] || grep -qE "(Fl| ,) -$option( |$)" "$ROOT/man/$tool.1"
            grep -qE "^\.It .*Fl -$option( |$)" "$ROOT/man/$tool.1" "$ROOT/man/vortex-sheet.7" "${pages[@]}"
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
