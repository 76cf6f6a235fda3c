# The CAREX benchmarks of Abels and Benner, and problems from other solvers' bug reports. They are
# not ours to ship, so these tests are skipped unless ../shared or $VS_COLLECTIONS has them.
load helpers

COLLECTIONS=${VS_COLLECTIONS:-$ROOT/../shared}

pack_case() {
    local name operands=()
    for name in A B Q R S; do
        [[ ! -f $1/$name.txt ]] || operands+=("$name=$1/$name.txt")
    done
    vs-pack "${operands[@]}" >problem.vs
}

# check_case FOLDER EXPECTATION NOTE
check_case() {
    echo "$1: $2"
    pack_case "$1"
    case $2 in
    solution)
        local digits=45 # vs-cmp allows 5e-45
        [[ $3 != *"X to 30 digits"* ]] || digits=28
        vs-care --digits 45 problem.vs >solved.vs
        vs-pack P="$1/X.txt" | vs-cmp --scale largest --digits $digits solved.vs - P
        ;;
    solution-no-reference)
        vs-care --digits 35 problem.vs >solved.vs
        below "$(value care_error <solved.vs)" 1e-35
        ;;
    imaginary-axis) fails 1 "imaginary axis" vs-care problem.vs ;;
    not-stabilizable) fails 1 "not stabilizable" vs-care problem.vs ;;
    bad-shape) fails 2 "to match A" vs-rank problem.vs ;;
    rank*) [[ "rank $(vs-rank problem.vs | value rank)" == "$2" ]] ;;
    *) false ;;
    esac
}

# check_collection NAME COLUMN [PATTERN]: the cases that match; COLUMN of the index has what to expect.
check_collection() {
    local index=$COLLECTIONS/$1/index.tsv count=0 fields
    [[ -f $index ]] || skip "no $index"
    while IFS=$'\t' read -ra fields; do
        check_case "$COLLECTIONS/$1/${fields[0]}" "${fields[$2 - 1]}" "${fields[*]}"
        ((++count))
    done < <(tail -n +2 "$index" | grep -E "${3:-.}")
    ((count > 0))
}

@test "CAREX, up to 100 states" {
    check_collection carex 4 '^([123]|4\.[123])'
}

@test "CAREX 4.4, with 421 states" {
    [[ -z ${SANITIZED:-} ]] || skip "too slow under the sanitizers"
    check_collection carex 4 '^4\.4'
}

@test "other solvers' bug reports" {
    check_collection reports 2
}
