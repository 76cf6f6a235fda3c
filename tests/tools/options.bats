# Every option of the sheet works with every other, or the pair is refused with a reason.
# shellcheck disable=SC2086,SC2154 # lists of options; bats sets status and stderr
load helpers

MODEL=("--pairs 5" "--distance 0.5" "--cost 0.1" "--actuator vortex" "--layout staggered" "--offset 0.25"
    "--unconstrained" "--weight full" "--weight-wavenumbers 1" "--basis modal" "--sensor 0.7,-1"
    "--positions places" "--blob 0.3" "--penalty velocity")
RUN=("--linear" "--open-loop" "--wavenumbers 1,2" "--quadrature point-vortex" "--nyquist keep" "--arith mpfr"
    "--actuation exact" "--feedback output" "--control-from 0.1" "--misplace 0.001")

# The stream on standard input has run to the end, or the notes say which two options clash.
check_run() {
    if vs-simulate --amplitude 0.001 --time 0.2 --samples 1 "$@" 2>>notes >run.vs; then
        vs-energy --shape --spectrum --intensities --force run.vs | vs-show outcome | grep finished
    else
        local status=$?
        cat notes
        [[ $status == 2 ]]
        grep -qE -e '--[a-z]+.* --[a-z]+.*: ' notes
    fi
}

# prepare OPTION...: design.vs, which is empty if they are refused.
prepare() {
    cp "$DATA/reference/positions-10.txt" places
    : >design.vs
    if vs-model -N 3 --sensors 8 "$@" >model.vs 2>notes; then
        vs-care model.vs | vs-gain | with_estimator >design.vs
    else
        (($? == 2))
    fi
}

@test "two options of the model" {
    for ((j = 1; j < ${#MODEL[@]}; j++)); do
        for first in "${MODEL[@]:0:j}"; do
            echo "$first ${MODEL[j]}"
            prepare $first ${MODEL[j]}
            check_run design.vs
        done
    done
}

@test "an option of the model and one of the run" {
    for model in "${MODEL[@]}"; do
        prepare $model
        for options in "${RUN[@]}"; do
            echo "$model | $options"
            : >notes
            check_run design.vs $options
        done
    done
}

@test "two options of the run" {
    prepare
    for ((j = 1; j < ${#RUN[@]}; j++)); do
        for first in "${RUN[@]:0:j}"; do
            echo "$first ${RUN[j]}"
            : >notes
            check_run design.vs $first ${RUN[j]}
        done
    done
}

@test "a weight on chosen wavenumbers leaves the others out of Q" {
    vs-model -N 3 --weight full --weight-wavenumbers 2 >model.vs
    [[ $(value Q 4 4 <model.vs) == 0 && $(value Q 9 9 <model.vs) == 0 ]]
    near "$(value Q 5 5 <model.vs)" 3.14159265358979 1e-14
}
