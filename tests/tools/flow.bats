# vs-flow, and vs-energy on its runs. The table comes from an independent Legendre-Galerkin program.
# shellcheck disable=SC2086 # the table holds lists of options
load helpers

SMALL='-N 2 --thickness 0.4 --viscosity 0.02 --functions 20'

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    vs-layer $SMALL --sensors 6 2>/dev/null | vs-care | vs-gain | with_estimator >small.vs
    export DESIGN=$PWD/small.vs
}

# table NAME < STREAM: its rows, with spaces between the numbers.
table() {
    vs-show "$1" --csv --digits 12 2>/dev/null | tail -n +2 | tr , ' '
}

# same_energies DIGITS A B
same_energies() {
    vs-cmp --digits "$1" <(vs-energy "$2") <(vs-energy "$3") energy 2>/dev/null
}

# check_rows PATTERN: the rows of the reference that match, within the digits that are claimed.
check_rows() {
    local count=0 last='' row
    while IFS='|' read -r model plant options t waves actuation mean _; do
        echo "$model | $plant | $options: t = $t"
        if [[ "$model $plant $options" != "$last" ]]; then
            vs-layer $model | vs-care | vs-gain |
                if [[ $model == *--sensors* ]]; then with_estimator; else cat; fi >design.vs
            [[ -z $plant ]] || vs-layer $plant >plant.vs
            vs-flow $options ${plant:+--plant plant.vs} design.vs 2>notes | vs-energy >run.vs
            [[ ! -s notes ]]
            grep -B3 -A3 '^# name: energy$' run.vs | grep -x '# digits: 4'
        fi
        last="$model $plant $options"
        read -ra row < <(sed -n '/^# name: energy$/,$p' run.vs | grep "^ *$t ")
        near "${row[1]}" "$waves" 5e-4
        [[ ${row[2]} == 0 && $actuation == 0* ]] || near "${row[2]}" "$actuation" 5e-4
        [[ ${row[3]} == 0 && $mean == 0* ]] || near "${row[3]}" "$mean" 5e-4
        ((++count))
    done < <(tail -n +2 "$DATA/reference/layer.tsv" | tr '\t' '|' | grep -E -e "$1")
    ((count > 0))
}

@test "the reference runs without control" {
    check_rows --open-loop
}

@test "the reference runs under state feedback" {
    [[ -z ${SANITIZED:-} ]] || skip "the smaller runs take the same paths"
    check_rows '^\|\|--(linear|amplitude)'
}

@test "the reference run of the sheet's compensator on another layer" {
    [[ -z ${SANITIZED:-} ]] || skip "the smaller runs take the same paths"
    check_rows '^--model sheet.*thickness'
}

@test "the balance of energy closes, with the work of the slots" {
    vs-flow --time 0.5 --samples 1 --digits 6 "$DESIGN" | vs-energy --budget | table budget >terms
    read -r _ removed production dissipation work < <(tail -n 1 terms)
    below 1e-4 "${work#-}"
    near "$removed" "$(awk "BEGIN { printf \"%.12g\", $dissipation - ($production) - ($work) }")" 2e-5
}

@test "the same bytes on any number of threads" {
    local options=(--time 0.2 --samples 3 --modes 47 --functions 80 --feedback output "$DESIGN")
    cmp <(vs-flow --threads 1 "${options[@]}" | grep -v '^# history') \
        <(vs-flow --threads 3 "${options[@]}" | grep -v '^# history')
}

@test "what does not fit is refused" {
    vs-layer --model sheet -N 2 | vs-care | vs-gain >sheet.vs
    fails 2 'needs --feedback output' vs-flow sheet.vs
    fails 2 'through a wall' vs-flow --amplitude 0.9 "$DESIGN"
    fails 2 'of memory' vs-flow --modes 4000 --functions 4000 --samples 100000 "$DESIGN"
    fails 2 'must be at least 6' vs-flow --modes 3 "$DESIGN"
    vs-layer --model sheet --pairs 5 >other.vs
    fails 2 'has 10 slots' vs-flow --plant other.vs "$DESIGN"
    design -N 3 >model.vs
    fails 2 'no viscous layer' vs-flow model.vs
    fails 2 'vs-flow makes one' vs-energy "$DESIGN"
}
