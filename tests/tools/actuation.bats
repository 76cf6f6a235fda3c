# Real actuators and sensors in vs-simulate: matching, failures, spillover, noise and held control.
# tests/oracle/pairs.py makes combinations.tsv with NumPy and SciPy, from the end of each run. It can
# also try each pair of options by itself, which takes too long for this suite.
# shellcheck disable=SC2086,SC2154 # the tables hold lists of options; bats sets status and stderr
load helpers

# controller MODEL [DARE_OPTIONS]: the name of a file with that design and, if the model has
# sensors, its estimator. It is made once for all tests.
controller() {
    local file solver=vs-care
    file=$BATS_FILE_TMPDIR/$(cksum <<<"$1 ${2:--}" | tr ' ' -).vs
    [[ ${2:--} == - ]] || solver="vs-dare $2"
    [[ -f $file ]] || vs-model $1 | $solver | vs-gain |
        if [[ $1 == *--sensors* ]]; then with_estimator; else cat; fi >"$file"
    echo "$file"
}

SMALL="-N 3 --pairs 8 --sensors 8"

table() {
    tail -n +2 "$DATA/reference/$1.tsv"
}

# last_row BLOCK FILE: sets the array `row`.
last_row() {
    IFS=, read -ra row < <(vs-show "$1" --csv --digits 12 "$2" | tail -n 1)
}

@test "matched intensities, to 1e-6 of the largest" {
    local count=0 model options t actuator expected line last=
    while IFS=$'\t' read -r model options t actuator expected; do
        [[ "$model $options" == "$last" ]] ||
            vs-simulate $options "$(controller "$model")" | vs-energy --intensities >run.vs
        last="$model $options"
        IFS=, read -ra line < <(vs-show intensities --csv --digits 12 run.vs | grep "^$t,")
        near "${line[actuator]}" "$expected" 1e-6 "$(printf '%s\n' "${line[@]:1}" | sort -g | tail -n 1)"
        ((++count))
    done < <(table matched)
    ((count > 0))
}

@test "energies under held control, to 1e-6" {
    local count=0 model period options expected row
    while IFS=$'\t' read -r model period options expected; do
        vs-simulate $options "$(controller "$model" "$period")" | vs-energy >run.vs
        last_row energy run.vs
        near "${row[1]}" "$expected" 1e-6
        ((++count))
    done < <(table sampled)
    ((count > 0))
}

@test "every pair of options that is accepted works, to 1e-6" {
    local count=0 command perturbation actuation intensity row
    while IFS=$'\t' read -r command perturbation actuation intensity; do
        echo "$command"
        (cd "$DATA/reference" && VS_STRICT=1 bash -o pipefail -c "$command" </dev/null) >run.vs 2>messages
        # The oracle has the same coarse grid, and the same mean height in the given points.
        run -1 grep -v -e resolve -e 'mean height' messages
        last_row energy run.vs
        near "${row[1]}" "$perturbation" 1e-6
        if [[ $command == *--open-loop* ]]; then
            [[ ${row[2]} == 0 ]]
        else
            near "${row[2]}" "$actuation" 1e-6
            last_row intensities run.vs
            near "${row[1]}" "$intensity" 1e-6
        fi
        ((++count))
    done < <(table combinations)
    ((count > 0))
}

@test "the other pairs are refused with the reason" {
    for option in "--actuation exact" "--actuation matched" "--quadrature point-vortex" "--nyquist keep"; do
        fails 2 "--linear does not go with ${option% *}" vs-simulate --linear $option "$(controller "$SMALL")"
    done
    for option in "--actuation exact" "--actuation matched" "--feedback output" "--sensor-noise 1" \
        "--fail 1" "--misplace 0.1" "--positions places.txt" "--control-from 1"; do
        fails 2 "does not go with" vs-simulate --open-loop $option "$(controller "$SMALL")"
    done
    fails 2 "only under --feedback output" vs-simulate --sensor-noise 1 "$(controller "$SMALL")"
}

# `pairs.py --noise` gives the mean 0.0098258, and the standard deviation 0.0128/sqrt(T) of an average
# over the time T. Three of those are allowed.
@test "the mean energy under sensor noise is that of the covariance equation" {
    vs-simulate "$(controller "-N 2 --pairs 6 --sensors 4")" --linear --feedback output --amplitude 0 \
        --sensor-noise 0.01 --time 3610 --samples 7220 --digits 2 | vs-energy | vs-show energy --csv |
        awk -F, '$1 + 0 > 10 { sum += $2; count++ } END { print sum / count }' >mean
    near "$(<mean)" 0.0098258 0.05 0.0128
}

@test "matched actuation stabilises the paper's main case, with the paper's X" {
    design >design.vs
    vs-simulate design.vs --actuation matched --samples 10 | vs-energy >matched.vs
    [[ $(value outcome <matched.vs) == finished ]]
    below "$(value energy 11 2 <matched.vs)" 1e-7
    vs-simulate design.vs --samples 10 | vs-cmp --digits 7 matched.vs - X
    fails 1 "--arith mpfr" vs-energy --intensities <(vs-simulate design.vs --actuation matched --time 0.1 --samples 1)
}

@test "the matched intensities are the same in the modal basis, and at a finer tolerance" {
    local options="--actuation matched --amplitude 0.3 --time 0.5 --samples 2"
    design -N 7 | vs-simulate $options --arith mpfr --tol 1e-13 | vs-energy --intensities >fine.vs
    design -N 7 --basis modal | vs-simulate $options | vs-energy --intensities |
        vs-cmp --digits 6 fine.vs - intensities
}

# The mean height stays zero by symmetry. So the rounding of double in it must not go unnoticed.
@test "a matched run in MPFR keeps the energies right as they decay" {
    local options="--arith mpfr --amplitude 0.05 --time 45 --samples 3 --digits 4"
    design -N 1 >design.vs
    vs-simulate design.vs $options --actuation matched | vs-energy >matched.vs
    near "$(value energy 4 2 <matched.vs)" "$(vs-simulate design.vs $options | vs-energy | value energy 4 2)" 1e-3
}

@test "matched intensities claim no digits that a rounded gain lacks" {
    local options="--actuation matched --amplitude 0.1 --time 0.2 --samples 2 --arith mpfr" digits
    design -N 4 >design.vs
    vs-simulate design.vs $options | vs-energy --intensities >fine.vs
    vs-gain --digits 4 design.vs | vs-simulate $options | vs-energy --intensities --force >rough.vs
    digits=$(awk '/^# digits:/ { digits = $3 } /^# name: intensities/ { print digits }' rough.vs)
    vs-cmp --digits "$digits" fine.vs rough.vs intensities
}

# Wavenumber 5 starts from nothing, and ends as the largest. The energy is from tests/oracle/sheet.py.
@test "spillover that grows out of nothing has the digits that are claimed" {
    design -N 3 --layout staggered >design.vs
    for digits in 4 5 6 7; do
        vs-simulate design.vs --modes 5 --amplitude 0.02 --time 5.15 --samples 1 --digits $digits |
            vs-energy >run.vs
        near "$(value energy 2 2 <run.vs)" 4.176159e-05 5e-$digits
    done
}

@test "matching needs 2N + 1 actuators at different places on each side" {
    fails 2 "at least 7 actuators on each side" vs-simulate --actuation matched <(design -N 3 --pairs 6)
    printf '%s\n' "0 1" "2 1" "4 1" "0 -1" "2 -1" "2 -1" >places.txt
    fails 2 "there are 2 below it" vs-simulate --actuation matched <(design -N 1 --positions places.txt)
}

# From a state of size 1e-12 with every component, the nonlinear run is a finite difference of the
# flow. The grid is fine enough that the actuators' velocity is not aliased.
@test "the derivative of each right-hand side is the linear loop" {
    vs-pack x0="[$(printf '%se-12 ' 3 -1 4 1 -5 9 2 -6 5 3 -5 8)]" >x0.vs
    for period in - "--period 0.25"; do
        for devices in "" "--misplace 0.05 --fail 2,7"; do
            local options="x0.vs --modes 12 --time 0.3 --samples 1 --digits 6 $devices"
            vs-simulate "$(controller "$SMALL" "$period")" $options --linear >linear.vs
            near "$(value X 2 1 <linear.vs)" 0 1 1e-10
            for actuation in linear exact matched; do
                echo "$period $devices $actuation"
                vs-simulate "$(controller "$SMALL" "$period")" $options --actuation $actuation |
                    vs-cmp --digits 5 linear.vs - X
            done
        done
    done
}

@test "failed actuators are rows of zeros in K, in either basis" {
    local options="--amplitude 0.05 --time 1 --samples 2"
    design -N 3 >design.vs
    vs-show K --csv --digits 30 design.vs | sed '2s/[^,]*/0/g; 5,6s/[^,]*/0/g' >gain.csv
    vs-pack K=gain.csv | vs-simulate design.vs - $options | vs-energy --intensities >zeroed.vs
    for basis in actuator modal; do
        design -N 3 --basis $basis | vs-simulate $options --fail 2,5-6 | vs-energy --intensities >failed.vs
        vs-cmp --digits 7 zeroed.vs failed.vs X energy intensities
        [[ $(value intensities 2 3 <failed.vs) == 0 ]]
    done
    fails 2 "range from 1 to 16" vs-simulate design.vs --fail 17
}

@test "with every actuator failed the loop is open" {
    design -N 3 >design.vs
    vs-simulate design.vs --time 1 --open-loop | vs-energy >open.vs
    vs-simulate design.vs --time 1 --fail 1-16 --actuation exact | vs-energy | vs-cmp open.vs - energy
}

@test "the noise depends on the seed, and not on the steps, samples, arithmetic or threads" {
    noisy() {
        vs-simulate "$(controller "$SMALL")" --feedback output --amplitude 0 --sensor-noise 0.01 --time 0.7 "$@"
    }
    noisy --samples 1 --threads 1 >run.vs
    cmp run.vs <(noisy --samples 1 --threads 4)
    vs-show X --rows 2 --csv --digits 12 run.vs >end.csv
    for options in "--samples 1 --tol 1e-13" "--samples 37" "--samples 1 --arith mpfr" "--samples 2 --time 1.4"; do
        [[ $options == *37 ]] && row=38 || row=2
        noisy $options | vs-show X --rows $row --csv --digits 12 >other.csv
        vs-cmp --digits 7 <(vs-pack X=end.csv) <(vs-pack X=other.csv)
    done
    run -1 vs-cmp --digits 1 run.vs <(noisy --samples 1 --seed 2) X
}

@test "the control is constant over each period, from the time at which it is switched on" {
    vs-simulate "$(controller "$SMALL" "--period 0.1")" --control-from 0.2 --time 1 --samples 20 |
        vs-energy --intensities | vs-show intensities --columns 2 --csv --digits 12 | tail -n +2 |
        uniq -c | awk '{ printf "%s ", $1 }' >lengths
    [[ $(<lengths) == "4 2 2 2 2 2 2 2 2 1 " ]]
}

@test "designs that cannot be simulated are refused with the reason" {
    vs-model -N 1 --pairs 3 --sensors 2 >model.vs
    vs-dare model.vs | vs-gain >discrete.vs
    fails 2 "vs-dare --period" vs-simulate discrete.vs
    vs-dare --period 0.25 model.vs | vs-gain | vs-dare --filter --period 0.25 | vs-gain --filter >sampled.vs
    fails 2 "vs-care --filter" vs-simulate --feedback output sampled.vs
    vs-simulate --time 0.5 sampled.vs >state.vs
    fails 2 "limit of" vs-simulate --time 1e6 <(vs-dare --period 1e-3 model.vs | vs-gain)
    fails 2 "at least N, which is 3" vs-simulate --modes 2 "$(controller "$SMALL")"
}

@test "an earlier run with other devices leaves no trace" {
    local held plain
    held=$(controller "$SMALL" "--period 0.25") plain=$(controller "$SMALL")
    vs-simulate "$held" --time 0.3 --modes 5 --fail 1 --actuation matched --feedback output --sensor-noise 0.01 |
        vs-care | vs-gain | vs-simulate --time 0.3 | vs-energy --intensities >later.vs
    vs-simulate "$plain" --time 0.3 | vs-energy --intensities | vs-cmp later.vs - energy intensities
}
