# Shared by the tests of vs-pack.
# shellcheck disable=SC2154 # bats sets stderr

# rows < STREAM: the data lines as they were written, joined by semicolons.
rows() {
    grep -v -e '^#' -e '^$' | paste -s -d ';'
}

# reads CONTENTS EXPECTED [OPTION...]: CONTENTS has backslash escapes. Notes go to the file notes.
reads() {
    local got
    printf '%b' "$1" >table
    got=$(vs-pack "${@:3}" A=table 2>notes | rows) || got="status $?"
    echo "$1 gave: $got $(cat notes)"
    [[ $got == "$2" ]]
}

# refuses CONTENTS LINE TEXT [OPTION...]
refuses() {
    printf '%b' "$1" >table
    echo "$1"
    fails 2 "$3" vs-pack "${@:4}" A=table && [[ $stderr == *"vs-pack: table:$2: "* ]]
}

# silently CONTENTS EXPECTED [OPTION...]
silently() {
    reads "$@" && [[ ! -s notes ]]
}

# warns CONTENTS EXPECTED TEXT [OPTION...]
warns() {
    reads "$1" "$2" "${@:4}" && grep -qF -- "$3" notes
}

# dense NAME < STREAM: every entry as it is written, zeros included, with rows joined by semicolons.
dense() {
    vs-show "$1" --digits all --csv | tr , ' ' | paste -s -d ';'
}

# gives LITERAL EXPECTED: the matrix is exact, and nothing is said.
gives() {
    vs-pack A="$1" >typed.vs 2>notes || echo "status $?" >>notes
    echo "$1 gave: $(dense A <typed.vs) $(cat notes)"
    [[ $(dense A <typed.vs) == "$2" && ! -s notes ]] && ! grep -q '^# digits' typed.vs
}
