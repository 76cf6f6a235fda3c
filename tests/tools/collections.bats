# The CAREX and DAREX benchmarks of Abels and Benner, published plants, and problems from other
# solvers' bug reports. They are not ours to ship, so these tests are skipped unless ../shared or
# $VS_COLLECTIONS has them.
load helpers

COLLECTIONS=${VS_COLLECTIONS:-$ROOT/../shared}

# pack_case FOLDER: sets the options that the solver needs. A plant without weights gets Q = C'C, R = I.
pack_case() {
    local name operands=()
    for name in A B C E Q R S; do
        [[ ! -f $1/$name.txt ]] || operands+=("$name=$1/$name.txt")
    done
    vs-pack "${operands[@]}" >problem.vs
    options=()
    if [[ -f $1/C.txt && ! -f $1/Q.txt ]]; then
        options=(--output-weight)
        local inputs
        inputs=$(vs-show problem.vs | awk '$1 == "B" { print $4 + 0 }')
        vs-pack "${operands[@]}" R="eye($inputs)" >problem.vs
    fi
}

# check_case FOLDER EXPECTATION NOTE
check_case() {
    local options solver=vs-care
    [[ $1 != */discrete/* ]] || solver=vs-dare
    echo "$1: $2"
    pack_case "$1"
    case $2 in
    solution)
        local digits=45 # vs-cmp allows 5e-45
        [[ $3 != *"X to 30 digits"* ]] || digits=28
        $solver --digits 45 problem.vs >solved.vs
        vs-pack P="$1/X.txt" | vs-cmp --scale largest --digits $digits solved.vs - P
        ;;
    solution-no-reference)
        $solver "${options[@]}" --digits 35 problem.vs >solved.vs
        below "$(value care_error <solved.vs)" 1e-35
        ;;
    imaginary-axis) fails 1 "imaginary axis" vs-care problem.vs ;;
    unit-circle) fails 1 "unit circle" vs-dare problem.vs ;;
    not-stabilizable) fails 1 "not stabilizable" $solver problem.vs ;;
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

@test "DAREX, and bug reports in discrete time" {
    check_collection discrete 2
}

@test "a mass matrix from SciPy's tests" {
    check_collection descriptor 2
}

@test "a published building, by its state weight and by its outputs" {
    local folder=$COLLECTIONS/models/mtx-building
    check_collection models 2 building
    vs-pack A="$folder/A.txt" B="$folder/B.txt" C="$folder/C.txt" R=1 |
        vs-care --output-weight --digits 45 | vs-cmp solved.vs - P
}

@test "larger published plants" {
    [[ -z ${SANITIZED:-} ]] || skip "too slow under the sanitizers"
    check_collection models 2 'heat|cdplayer'
}

@test "the plain pipeline keeps its digits on the space station" {
    [[ -z ${SANITIZED:-} ]] || skip "too slow under the sanitizers"
    [[ -d $COLLECTIONS/models/mtx-iss ]] || skip "no $COLLECTIONS/models/mtx-iss"
    pack_case "$COLLECTIONS/models/mtx-iss"
    (vs-care --output-weight problem.vs | vs-gain | vs-eig) >solved.vs 2>notes
    [[ ! -s notes && $(vs-show solved.vs | grep -cE '^(P|K|poles_closed) .* 32 digits') == 3 ]]
    near "$(value poles_closed <solved.vs)" -0.00312 0.002
}
