# Shared by the tool tests. `make check` puts the tools under test first on PATH.
# shellcheck disable=SC2154 # bats sets status and stderr
bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
export ROOT DATA=$ROOT/tests/data

# Each test runs in an empty folder of its own. Under pipefail, a reader that stops early, such as
# grep -q, may fail its pipeline by chance, so the tests pipe into plain grep.
setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# fails STATUS TEXT COMMAND...: the command exits so, says TEXT, and writes no complete stream.
fails() {
    local expected=$1 text=$2
    shift 2
    run --separate-stderr "$@"
    echo "status $status: $stderr"
    [[ $status == "$expected" && $stderr == *"$text"* && $output != *"# end"* ]]
}

# value NAME [ROW COLUMN [DIGITS]] < STREAM: prints one entry.
value() {
    vs-show "$1" --rows "${2:-1}" --columns "${3:-1}" --digits "${4:-15}" --csv | tail -n 1
}

# near A B TOLERANCE [SCALE]: |A - B| <= TOLERANCE * SCALE, where SCALE is |B| unless given.
near() {
    awk -v a="$1" -v b="$2" -v tolerance="$3" -v scale="${4:-$2}" 'BEGIN {
        if (a ~ /^-?[0-9]/ && sqrt(((a - b) / scale) ^ 2) <= tolerance) exit
        print "got " a ", expected " b
        exit 1
    }'
}

# below A B: A < B
below() {
    awk -v a="$1" -v b="$2" 'BEGIN {
        if (a ~ /^-?[0-9]/ && a + 0 < b + 0) exit
        print a " is not below " b
        exit 1
    }'
}

# The sanitizers reserve terabytes of address space, so they cannot run under `ulimit -v`.
needs_ulimit() {
    [[ -z ${SANITIZED:-} ]] || skip "ulimit -v rules out the sanitizers"
}

# Debian's packages are for the system's Python, which another may hide.
system_python() {
    local interpreter=/usr/bin/python3
    [[ -x $interpreter ]] || interpreter=python3
    OPENBLAS_NUM_THREADS=1 "$interpreter" "$@" # idle threads would spin on a busy core
}

# design OPTION...: a model with its gain.
design() {
    vs-model "$@" | vs-care | vs-gain
}

# with_estimator < DESIGN
with_estimator() {
    vs-care --filter | vs-gain --filter
}

# agree FILE DIGITS NAME=MATRIX...: the blocks of FILE are these, on their local scales.
agree() {
    local file=$1 digits=$2
    shift 2
    vs-pack "$@" | vs-cmp --digits "$digits" "$file" - "${@%%=*}"
}
