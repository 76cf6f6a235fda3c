load helpers

# offered WORD...: what bash offers for the last word of this command line.
offered() {
    bash -c 'script=$("$1" --completion bash) && eval "$script" || echo failed
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        "_$1" "$1" "${@: -1}" "${@: -2:1}"
        echo "${COMPREPLY[*]}"' - "$@"
}

@test "bash completes options, choices, files and blocks" {
    vs-pack mine=1 >run.vs
    [[ $(offered vs-care --fi) == --filter && $(offered vs-care r) == run.vs ]]
    [[ $(offered vs-model --layout st) == staggered && $(offered vs-model --layout = st) == staggered ]]
    [[ -z $(offered vs-care --digits r) && $(offered vs-model --positions r) == run.vs ]]
    [[ $(offered vs-show run.vs mi) == mine && $(offered vs-plot ene) == energy ]]
    cp run.vs 'my run.vs'
    [[ $(offered vs-show 'my\ run.vs' mi) == mine && $(offered vs-show --digits a) == all ]]
    # shellcheck disable=SC2088 # the completion expands it
    [[ $(HOME=$PWD offered vs-show '~/run.vs' mi) == mine ]]
}

@test "the script of every tool is valid in its shell, and has each option of the help" {
    for source in "$ROOT"/tools/*.c; do
        tool=$(basename "$source" .c)
        "$tool" --help | sed -n 's/^  \(-[a-zA-Z], \)\?\(--[a-z-]*\).*/\2/p' >options
        for shell in bash zsh; do
            "$tool" --completion $shell >script
            ! command -v $shell >/dev/null || $shell -n script
            [[ $(grep -owFf options script | sort -u) == $(sort options) ]]
        done
    done
}
