# vs-lyap, against closed forms and identities.
load helpers

plant() {
    vs-pack A='[0 1; -2 3]' B='[0; 1]' E='[1 0.5; 0.25 2]' C='[1 0]' R=1 S='[0.1; 0]' V=0.5 "$@"
}

# cost_is_solution DIGITS < DESIGN
cost_is_solution() {
    vs-lyap --strict >cost.vs
    vs-show J --csv --digits all cost.vs | vs-pack P=- | vs-cmp --digits "$1" cost.vs - P
}

@test "J of the optimal gain is P, in every formulation" {
    for solver in vs-care vs-dare 'vs-dare --period 0.25'; do
        plant Q='[2 0; 0 1]' | $solver | vs-gain | cost_is_solution 32
        plant | $solver --output-weight --digits 60 | vs-gain | cost_is_solution 58
    done
}

@test "J of the sheet's gain is P, block by block" {
    design -N 15 --pairs 16 | cost_is_solution 30
    vs-show cost.vs | grep '^J .* nonzero'
    vs-model -N 5 | vs-dare --period 0.25 | vs-gain | cost_is_solution 30
}

@test "a gain of one's own and the open loop have their closed forms" {
    vs-pack A=1 B=1 Q=1 R=1 S=0.5 K=3 | vs-lyap >own.vs
    agree own.vs 32 J=1.75
    vs-pack A='[-1 1e400; 0 -1]' C='[1 0]' | vs-lyap --output-weight >open.vs
    agree open.vs 32 J='[0.5 0.25e400; 0.25e400 0.25e800]'
    vs-pack A='[0 1; 0 0]' Q='[1 0; 0 1]' | vs-lyap --discrete >steps.vs
    agree steps.vs 32 J='[1 0; 0 2]'
}

@test "the covariance follows E, G and W" {
    vs-pack E=2 A=-4 G='[1 2]' W='[4 0; 0 1]' | vs-lyap --covariance >noise.vs
    agree noise.vs 32 covariance=0.5
}

@test "the error of a Kalman filter in the whole loop has the covariance Sigma" {
    for solvers in vs-care:vs-care vs-dare:vs-dare 'vs-dare --period 0.5:vs-dare --period 50e-2' \
        'vs-dare --period 0.5:vs-care'; do
        vs-pack A=1.5 B=1 C=2 E=3 Q=1 R=1 W=5 V=0.5 | ${solvers%:*} | vs-gain |
            ${solvers#*:} --filter | vs-gain --filter | vs-lyap --covariance --strict >loop.vs
        # The estimate is orthogonal to its error.
        near "$(value covariance 1 2 <loop.vs)" "$(value covariance 2 2 <loop.vs)" 1e-13
        near "$(vs-show covariance --csv --digits 16 loop.vs |
            awk -F, 'NR == 1 { x = $1 } END { printf "%.15g", x - $2 }')" "$(value Sigma <loop.vs)" 1e-12
    done
    vs-dare --filter --period 0.51 loop.vs | vs-gain --filter >mixed.vs
    fails 2 'differ in their timing' vs-lyap --covariance mixed.vs
}

@test "a loop that is not stable gets its eigenvalue, or the doubt about it" {
    fails 1 'not stable: the closed loop has the eigenvalue 0.5,' vs-lyap <(vs-pack A=1 B=1 Q=1 R=1 K=0.5)
    vs-pack A='[0.6 0.8; -0.8 0.6]' Q='[1 0; 0 1]' >turn.vs
    fails 1 '0.6+0.8i, which is not inside the unit circle' vs-lyap --discrete turn.vs
    fails 1 'not stable: the open loop has the eigenvalue -1,' vs-lyap --discrete <(vs-pack A=-1 Q=1)
    fails 1 'not stable: the open loop has the eigenvalue 0,' vs-lyap <(vs-pack A='[0 0; 0 -1]' Q='[0 0; 0 1]')
    fails 1 'the estimator has the eigenvalue 1,' vs-lyap --covariance <(vs-pack A=-1 H=1 L=-2)
    fails 1 'leaves open whether' vs-lyap <(vs-pack --digits 5 A=1 B=1 Q=1 R=1 K=1.00001)
    fails 1 'no digit of J' vs-lyap <(vs-pack --digits 5 A=1 B=1 Q=1 R=1 K=1.0002)
    vs-pack A=0 B=1 Q=1 R=1 | vs-dare --period 1 | cat - <(vs-pack K=2) >edge.vs
    fails 1 'leaves open whether the eigenvalue -1 of the closed loop' vs-lyap edge.vs
    vs-pack A=1 B=1 Q=0 R=1 K=1.0000000000000000000000000000000000000000000000000000000000001 | vs-lyap >near.vs
    agree near.vs 32 J=5e60
}

@test "a stale gain is reported, and J goes stale in its turn" {
    vs-pack A=1 B=1 Q=1 R=1 | vs-care | vs-gain >design.vs
    vs-pack A=2 | cat design.vs - >changed.vs
    fails 2 stale vs-lyap --strict changed.vs
    cat <(vs-lyap design.vs) <(vs-pack K=3) >other.vs
    fails 2 stale vs-show --strict J other.vs
    fails 2 'V is not used' vs-lyap --strict --covariance <(vs-pack A=-1 V=2)
}

@test "on seeded loops, the claims of vs-lyap and vs-response hold against mpmath" {
    system_python "$BATS_TEST_DIRNAME/loops.py" 18
}

@test "Doyle's loop under output feedback is stable only for gains between 0.91502 and 1.04" {
    doyle() {
        vs-pack A='[1 1; 0 1]' B="[0; $1]" C='[1 0]' "${@:2}"
    }
    doyle 1 Q='[5 5; 5 5]' W='[5 5; 5 5]' R=1 V=1 | vs-care | vs-gain | with_estimator >design.vs
    for result in --covariance '--feedback=output'; do
        for factor in 0.91503 1.03999; do
            vs-lyap --strict "$result" --plant <(doyle $factor) design.vs >/dev/null
        done
        for factor in 0.91501 1.04001; do
            fails 1 'not stable: the closed loop' vs-lyap "$result" --plant <(doyle $factor) design.vs
        done
    done
    vs-lyap --strict --covariance --feedback state --plant <(doyle 2) design.vs >state.vs
    vs-show state.vs | grep '^covariance  *2 x 2'
    fails 2 'shapes do not fit' vs-lyap --plant <(vs-pack A=1 B=1) design.vs
    fails 2 'same D' vs-lyap --feedback output --plant <(doyle 1 D=1) design.vs
    fails 2 'needs --period' vs-lyap --delay 1 design.vs
}

@test "a delay of one step has its closed form" {
    # x+ = w and w+ = -x/2, so x is 1, 0, -1/2, 0, 1/4, ... and the applied u follows one step ahead.
    vs-pack A=0 B=1 Q=1 R=1 K=0.5 | vs-lyap --discrete --delay 1 >out.vs
    near "$(value J <out.vs)" 1.66666666666667 1e-14
}

@test "costs and covariances of loops round another plant are those of SciPy" {
    system_python "$BATS_TEST_DIRNAME/compensators.py" lyap 24
}
