# vs-simulate on another plant than that of the design, with a limit and a delay, and the cost of a run.
# tests/oracle/limited.py makes limited.tsv with SciPy.
# shellcheck disable=SC2086,SC2154 # the tables hold lists of options; bats sets status and stderr
load helpers

setup_file() {
    design -N 2 --pairs 6 --sensors 4 | with_estimator >"$BATS_FILE_TMPDIR/d.vs"
    vs-dare --period 0.25 "$BATS_FILE_TMPDIR/d.vs" | vs-gain >"$BATS_FILE_TMPDIR/held.vs"
    export D=$BATS_FILE_TMPDIR/d.vs HELD=$BATS_FILE_TMPDIR/held.vs
}

@test "the energies on another plant and under a limit, to 2e-6 and in silence" {
    local count=0 model plant options energy
    while IFS=$'\t' read -r model plant options _ energy; do
        design $model | with_estimator | vs-simulate --strict --plant <(vs-model $plant) $options 2>notes |
            vs-energy --strict --intensities --force --geometry --shape 2>>notes >run.vs
        run -1 grep -v -e resolves -e 'too coarse for the intensities' notes
        near "$(VS_STRICT=1 value energy end 2 <run.vs)" "$energy" 2e-6
        ((++count))
    done < <(tail -n +2 "$DATA/reference/plant.tsv")
    ((count == 5))
}

@test "limits, delays and plants of another order have the digits that they claim" {
    local count=0 file plant options perturbation actuation cost
    while IFS=$'\t' read -r file plant options perturbation actuation cost; do
        echo "$file $plant $options"
        vs-simulate --strict "${!file}" --plant <(vs-model $plant) $options | vs-energy --strict --cost >run.vs
        near "$(value energy end 2 <run.vs)" "$perturbation" 5e-7
        near "$(value energy end 3 <run.vs)" "$actuation" 5e-7
        digits=$(awk '$2 == "digits:" { digits = $3 } $3 == "run_cost" { print digits }' run.vs)
        ((digits >= 4))
        near "$(value run_cost end 2 <run.vs)" "$cost" 5e-$digits
        ((++count))
    done < <(tail -n +2 "$DATA/reference/limited.tsv")
    ((count > 0))
}

@test "the design's own model as the plant changes nothing, in either basis" {
    for options in "--feedback output" "--actuation exact --modes 4" "--actuation matched" "--saturate 0.02 --fail 3"; do
        options+=" --amplitude 0.05 --time 1 --samples 2 --arith mpfr"
        vs-simulate "$D" $options | vs-energy --intensities --flow >own.vs
        for basis in actuator modal; do
            vs-simulate "$D" $options --plant <(vs-model -N 2 --pairs 6 --sensors 4 --basis $basis) |
                vs-energy --intensities --flow | vs-cmp --digits 6 own.vs - X energy intensities
        done
    done
}

@test "a plant takes the design's start unless it has one, and must fit" {
    vs-model -N 2 --pairs 6 >plant.vs
    vs-pack x0='[1 0 0 0 0 0 0 0]' >x0.vs
    [[ $(vs-simulate --strict --linear "$D" x0.vs --plant plant.vs | value X) == 1 ]]
    [[ $(vs-simulate --strict --linear "$D" x0.vs --plant <(cat plant.vs; vs-pack x0='[2 0 0 0 0 0 0 0]') | value X) == 2 ]]
    fails 2 "has 10 inputs, but K is for 12; give the plant the --pairs" vs-simulate "$D" --plant <(vs-model -N 2 --pairs 5)
    fails 2 "only --feedback output" vs-simulate "$D" --plant <(vs-model -N 3 --pairs 6)
    fails 2 "has 0 readings, but L is for 16" vs-simulate "$D" --feedback output --plant plant.vs
    fails 2 "no block A" vs-simulate "$D" --plant x0.vs
    fails 2 "must be named x0" vs-simulate --strict "$D" --plant <(cat plant.vs; vs-pack X0=1)
}

@test "a plant that is merged into the design gets a warning that names --plant" {
    vs-model -N 2 --pairs 6 --sensors 4 --distance 1.05 >plant.vs
    vs-simulate --linear --feedback output "$D" plant.vs 2>notes >run.vs
    grep -q "estimator is given the new one.*--plant" notes
    vs-simulate --linear "$D" plant.vs 2>notes >run.vs
    run -1 grep -e --plant notes
}

@test "an earlier run on another plant leaves no trace" {
    vs-simulate "$D" --time 1 | vs-energy >plain.vs
    vs-simulate "$D" --time 1 --saturate 0.01 --fail 1 --plant <(vs-model -N 2 --pairs 6 --distance 2) >other.vs
    vs-simulate other.vs --time 1 | vs-energy | vs-cmp plain.vs - energy
    vs-energy other.vs plain.vs | vs-cmp plain.vs - energy
}

@test "a delayed run can be resumed, at a sample of the control or between two" {
    local options="--delay 2 --saturate 0.03 --feedback output --amplitude 0.05 --samples 1 --digits 9"
    vs-simulate "$HELD" $options --time 2 | vs-energy >whole.vs
    for first in 0.1 1 1.1; do
        vs-simulate "$HELD" $options --time $first |
            vs-simulate ${options/--amplitude 0.05/} --resume --time "$(awk "BEGIN { print 2 - $first }")" | vs-energy >parts.vs
        near "$(value energy end 2 <parts.vs)" "$(value energy end 2 <whole.vs)" 1e-7
    done
    fails 2 "vs-dare --period" vs-simulate "$D" --delay 1
    fails 2 "does not go with --saturate" vs-simulate "$D" --open-loop --saturate 1
}

@test "the cost of a linear run is x0'Px0, also under held control and with the velocity penalty" {
    vs-pack x0='[1 0 0 0 0 0 0 0]' >x0.vs
    design -N 2 --pairs 6 --basis modal --penalty velocity >velocity.vs
    for file in "$D" "$HELD" velocity.vs; do
        vs-simulate --linear --time 30 --samples 1200 "$file" x0.vs | vs-energy --cost >run.vs
        near "$(value run_cost end 2 <run.vs)" "$(value P <run.vs)" 5e-7
    done
    fails 1 "more --samples" vs-energy --cost <(vs-simulate --linear --samples 1 "$D")
}

@test "a parameter that leaves the plant's matrices as they are gets a note" {
    vs-layer --model sheet -N 1 | vs-care | vs-gain >design.vs
    vs-eig design.vs --plant <(vs-layer --model sheet -N 1 --viscosity 0.01) 2>notes >poles.vs
    grep -q "another viscosity.*--model viscous" notes
    vs-eig design.vs --plant <(vs-layer --model sheet -N 1 --distance 1.1) 2>notes >poles.vs
    [[ ! -s notes ]]
}
