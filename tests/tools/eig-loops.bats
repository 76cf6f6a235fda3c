load helpers

@test "the rightmost poles of the sheet round another plant are the reference's" {
    local model plant options rightmost feedback rows=0
    while IFS=$'\t' read -r model plant options rightmost _; do
        read -ra model <<<"$model"
        read -ra plant <<<"$plant"
        [[ $options == *'--feedback output'* ]] && feedback=output || feedback=state
        design "${model[@]}" | with_estimator >design.vs
        vs-eig --strict --feedback "$feedback" --plant <(vs-model "${plant[@]}") design.vs >out.vs 2>notes
        near "$(value poles_closed <out.vs)" "$rightmost" 1e-7
        [[ ! -s notes ]]
        rows=$((rows + 1))
    done < <(tail -n +2 "$DATA/reference/plant.tsv")
    ((rows == 5))
}

@test "Doyle's loop has stable poles only for gains between 0.91502 and 1.04" {
    doyle() {
        vs-pack A='[1 1; 0 1]' B="[0; $1]" C='[1 0]' "${@:2}"
    }
    rightmost() {
        vs-eig --strict --feedback output --plant <(doyle "$1") design.vs | value poles_closed
    }
    doyle 1 Q='[5 5; 5 5]' W='[5 5; 5 5]' R=1 V=1 | vs-care | vs-gain | with_estimator >design.vs
    below "$(rightmost 0.91503)" 0
    below "$(rightmost 1.03999)" 0
    below 0 "$(rightmost 0.91501)"
    below 0 "$(rightmost 1.04001)"
    # On its own plant it has the roots of s^2 + 3s + 1 twice, and keeps their digits.
    vs-eig --feedback output design.vs >out.vs
    local slow=-0.381966011250105151795413165634362 fast=-2.618033988749894848204586834365638
    agree out.vs 30 poles_closed="[$slow 0; $slow 0; $fast 0; $fast 0]"
}

@test "a gain of one's own can be held and delayed" {
    # The step is z^2 - z + 0.21.
    vs-pack A=0 B=1 K=0.42 | vs-eig --period 0.5 --delay 1 >out.vs
    agree out.vs 32 poles_open='[1 0]' poles_closed='[0.7 0; 0.3 0]'
    vs-pack A=0 B=1 K=0.42 >plant.vs
    fails 2 "needs --period" vs-eig --delay 1 plant.vs
}

@test "the poles that a delay leaves at zero do not withhold the others" {
    # Two inputs act as one, so z^k divides the characteristic polynomial.
    for digits in '' --digits=8; do
        for delay in 1 8; do
            vs-pack ${digits:+"$digits"} A=1 B='[1 1]' K='[0.02; 0.01]' | vs-eig --discrete --delay "$delay" >two.vs
            vs-pack A=1 B=1 K=0.03 | vs-eig --discrete --delay "$delay" >one.vs
            near "$(value poles_closed <two.vs)" "$(value poles_closed <one.vs)" 1e-6
        done
    done
    # Here both inputs push the same state, and the gain reads two.
    vs-pack --digits 14 A='[0.9 0.1; 0 0.8]' B='[0 0; 1 1]' K='[0.02 0.01; 0.01 0.03]' |
        vs-eig --discrete --delay 4 >two.vs
    vs-pack A='[0.9 0.1; 0 0.8]' B='[0; 1]' K='[0.03 0.04]' | vs-eig --discrete --delay 4 >one.vs
    near "$(value poles_closed <two.vs)" "$(value poles_closed <one.vs)" 1e-6
}

@test "the poles of loops with an estimator, a delay or another plant are those of NumPy" {
    system_python "$BATS_TEST_DIRNAME/loop_poles.py" 12
}
