# Replays the fuzzers' corpus, which holds every input that once found a fault.
# shellcheck disable=SC2154 # bats sets status and stderr
load helpers

# survives COMMAND...: it succeeds, or refuses its input with a message.
survives() {
    run --separate-stderr timeout 20 "$@"
    echo "$*: status $status: $stderr"
    [[ $status == 0 || ($status == 2 && $stderr == "$1: "*) ]]
}

@test "the stream corpus is read or refused" {
    for file in "$ROOT"/tests/fuzz/corpus/stream/*; do
        [[ -f $file ]]
        survives vs-show "$file"
        survives vs-cmp "$file" "$file"
    done
}

@test "each file for vs-pack is refused, or makes a valid stream" {
    for file in "$ROOT"/tests/fuzz/corpus/{table,npy,matfile}/*; do
        [[ -f $file ]]
        survives vs-pack A="$file"
        [[ $status == 2 ]] || vs-show A <<<"$output"
    done
}
