# vs-flow, and vs-energy on its runs. The table comes from an independent Legendre-Galerkin program.
# shellcheck disable=SC2086 # the table holds lists of options
load helpers

SMALL='-N 2 --thickness 0.4 --viscosity 0.02 --functions 20'

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    vs-layer $SMALL --sensors 6 2>/dev/null | vs-care | vs-gain | with_estimator >small.vs
    export DESIGN=$PWD/small.vs
}

not_sanitized() {
    [[ -z ${SANITIZED:-} ]] || skip "the other runs take the same paths"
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
    not_sanitized
    check_rows --open-loop
}

@test "the reference runs under state feedback" {
    not_sanitized
    check_rows '^\|\|--(linear|amplitude)'
}

@test "the reference run of the sheet's compensator on another layer" {
    not_sanitized
    check_rows '^--model sheet.*thickness'
}

@test "the balance of energy closes, with the work of the slots" {
    vs-flow --time 0.5 --samples 1 --digits 6 "$DESIGN" | vs-energy --budget | table budget >terms
    read -r _ removed production dissipation work < <(tail -n 1 terms)
    below 1e-4 "${work#-}"
    near "$removed" "$(awk "BEGIN { printf \"%.12g\", $dissipation - ($production) - ($work) }")" 2e-5
}

# with_start SIZE < DESIGN: adds an x0 in the first functions of both waves.
with_start() {
    cat - <(awk -v size="$1" 'BEGIN {
        for (k = 0; k < 88; k++) print k % 44 < 8 ? size * sin(k + 1) : 0
    }' | vs-pack x0=-)
}

# follows_response DESIGN OPTION...: the two waves of the design have the energy of vs-response.
follows_response() {
    with_start 1e-7 <"$1" >start.vs
    vs-flow --time 2 --samples 2 --digits 5 "${@:2}" start.vs | vs-energy --spectrum |
        table spectrum | awk '{ print $1, $2 ^ 2 + $3 ^ 2 }' >flow
    vs-response --time 2 --samples 2 --digits 8 "${@:2}" start.vs | table response |
        awk '{ sum = 0; for (k = 2; k <= 89; k++) sum += $k ^ 2; print $1, sum }' >linear
    [[ $(wc -l <flow) == 3 ]]
    paste flow linear | while read -r _ ours _ theirs; do near "$ours" "$theirs" 2e-4; done
}

@test "a small nonlinear run follows vs-response" {
    follows_response "$DESIGN"
}

@test "it does so under a held control that comes late" {
    not_sanitized
    vs-layer $SMALL | vs-dare --period 0.25 | vs-gain >held.vs
    follows_response held.vs --delay 1
}

@test "the intensities are those of the gain, after the limit and a failure" {
    with_start 0.02 <"$DESIGN" >start.vs
    vs-flow --time 0.1 --samples 1 --saturate 0.005 --fail 3 start.vs | vs-energy --intensities |
        table intensities | head -n 1 | tr ' ' '\n' | tail -n +2 >found
    vs-show K --csv --digits 12 start.vs | awk -F , '{
        g = 0
        for (k = 0; k < 88; k++) g -= k % 44 < 8 ? $(k + 1) * 0.02 * sin(k + 1) : 0
        print (NR == 3 ? 0 : g > 0.005 ? 0.005 : g < -0.005 ? -0.005 : g)
    }' >expected
    grep -x -e '-\?0.005' expected
    paste found expected | while read -r a b; do near "$a" "$b" 1e-4 0.005; done
}

@test "the fields at the start are those of the displaced layer" {
    vs-layer --model sheet --thickness 0.4 --distance 1.5 --viscosity 0.02 |
        vs-flow --open-loop --wavenumbers 2 --time 0.1 --samples 2 --digits 7 >run.vs
    vs-energy --vorticity --flow --times 0 --points 16 run.vs >whole.vs
    vs-energy --vorticity --perturbation --times 0,end --points 16 run.vs >rest.vs
    vs-show vorticity -o whole.npy whole.vs 2>/dev/null
    vs-show flow -o flow.npy whole.vs 2>/dev/null
    vs-show vorticity -o rest.npy rest.vs 2>/dev/null
    system_python - <<'END'
import numpy as np
t, x, y, omega, psi = np.load("whole.npy").T
rest = np.load("rest.npy")
def f(x, y):
    return -0.2 * np.log(np.cosh((y - 0.2 * np.cos(2 * x) * (1 - (y / 1.5) ** 2) ** 2) / 0.4))
h = 1e-4
def close(a, b, tolerance=1e-5):
    assert np.abs(a - b).max() < tolerance, np.abs(a - b).max()
close(psi, f(x, y) - f(x[:16], 0).mean())
close(omega, (4 * f(x, y) - f(x + h, y) - f(x - h, y) - f(x, y + h) - f(x, y - h)) / h**2, 1e-4)
close(np.load("flow.npy")[:, 3], (f(x, y + h) - f(x, y - h)) / (2 * h))
close(np.load("flow.npy")[:, 4], (f(x - h, y) - f(x + h, y)) / (2 * h))
close(omega - rest[: len(t), 3], 1.25 / np.cosh(y / 0.4) ** 2)
assert set(rest[:, 0]) == {0, 0.1} and y.min() == -1.5 and y.max() == 1.5
END
}

@test "a resumed run ends where a whole one does, with its estimate, its noise and its queue" {
    vs-dare --period 0.25 "$DESIGN" | vs-gain >held.vs
    local options=(--feedback output --delay 1 --sensor-noise 0.001 --samples 1)
    vs-flow "${options[@]}" --amplitude 0.1 --time 1 held.vs | vs-energy --budget >whole.vs
    vs-flow "${options[@]}" --amplitude 0.1 --time 0.6 held.vs |
        vs-flow "${options[@]}" --resume --time 0.4 | vs-energy --budget >parts.vs
    for column in 1 2 3 4; do
        near "$(value energy end $column <parts.vs)" "$(value energy end $column <whole.vs)" 1e-3
        near "$(value budget end $column <parts.vs)" "$(value budget end $column <whole.vs)" 1e-3
    done
}

@test "waves that nothing excites stay zero, and a tiny amplitude keeps its digits" {
    not_sanitized
    vs-flow --wavenumbers 3 --amplitude 1e-20 --time 1 --samples 1 "$DESIGN" | vs-energy >tiny.vs
    vs-flow --wavenumbers 3 --amplitude 1e-4 --time 1 --samples 1 "$DESIGN" | vs-energy >small.vs
    [[ $(value energy 2 3 <tiny.vs) == 0 ]]
    near "$(value energy 2 2 <tiny.vs)" "$(awk "BEGIN { print $(value energy 2 2 <small.vs) * 1e-32 }")" 1e-3
    near "$(value energy 2 4 <tiny.vs)" "$(awk "BEGIN { print $(value energy 2 4 <small.vs) * 1e-64 }")" 1e-3
}

@test "a fixed resolution claims only what it has, and a flow beyond it is not resolved" {
    vs-layer --model sheet >layer.vs
    vs-flow --open-loop --time 8 --samples 2 --modes 12 --functions 26 layer.vs 2>notes | vs-energy >run.vs
    digits=$(sed -n 's/.*leave only \([0-9]\) digit.*/\1/p' notes)
    near "$(value energy 3 4 <run.vs)" 0.064998798 "5e-$digits"
    vs-layer --model sheet --thickness 0.1 --viscosity 1e-6 |
        vs-flow --open-loop --samples 20 --modes 8 --functions 32 2>notes >run.vs
    grep 'not resolved at t' notes
    [[ $(value outcome <run.vs) == 'not resolved' ]]
    below "$(value t end <run.vs)" 10
}

@test "a run to one digit is not misled by the noise of long steps" {
    not_sanitized
    vs-layer --pairs 5 | vs-care | vs-gain >design.vs
    vs-flow --amplitude 0.05 --time 8 --samples 2 --digits 1 design.vs | vs-energy >run.vs
    near "$(value energy 3 2 <run.vs)" 7.9823518e-03 0.5
    vs-flow --amplitude 0.025 --time 30 --samples 3 --digits 1 design.vs | value outcome | grep -x finished
}

@test "every version of the kernels gives the same flow" {
    vs-flow --time 0.5 --samples 1 "$DESIGN" >best.vs
    for kernel in portable avx2; do
        VS_KERNEL=$kernel vs-layer --version >/dev/null 2>&1 || continue
        VS_KERNEL=$kernel vs-flow --time 0.5 --samples 1 "$DESIGN" >other.vs
        same_energies 4 best.vs other.vs
    done
}

@test "a replaced A, or a parameter that built none, is not passed over" {
    vs-pack viscosity=0.5 | cat "$DESIGN" - >changed.vs
    fails 2 'takes no notice of A' vs-flow --strict --time 0.1 --samples 1 changed.vs
    vs-flow --time 0.1 --samples 1 changed.vs 2>notes | vs-energy >run.vs
    grep 'a flow follows the block' notes
    [[ $(value flow_viscosity <run.vs) == 0.5 ]]
    near "$(value flow_perturbation 1 2 <run.vs)" "$(value energy 2 2 <run.vs)" 1e-5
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
    fails 2 'must be at least 4' vs-flow --modes 3 "$DESIGN"
    vs-layer --model sheet --pairs 5 >other.vs
    fails 2 'has 10 slots' vs-flow --plant other.vs "$DESIGN"
    design -N 3 >model.vs
    fails 2 'no viscous layer' vs-flow model.vs
    fails 2 'vs-flow makes one' vs-energy "$DESIGN"
}
