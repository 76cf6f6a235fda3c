# vs-response on loops round another plant, and the questions that follow a design.
load helpers

# Doyle's example of 1978: design.vs, and plant.vs with the input's gain multiplied by $1.
doyle() {
    vs-pack A='[1 1; 0 1]' B='[0; 1]' C='[1 0]' Q='[5 5; 5 5]' W='[5 5; 5 5]' R=1 V=1 x0='[1 0]' |
        vs-care | vs-gain | vs-care --filter | vs-gain --filter >design.vs
    vs-pack A='[1 1; 0 1]' B="[0; $1]" C='[1 0]' >plant.vs
}

@test "seeded loops with an estimator, a delay and another plant respond as SciPy says" {
    system_python "$BATS_TEST_DIRNAME/compensators.py" response 12
}

@test "Doyle's loop decays only for gains from 0.91502 to 1.04" {
    for case in 0.914:0 0.916:1 1.039:1 1.041:0; do
        doyle "${case%:*}"
        vs-response --strict --plant plant.vs --feedback output --growth --time 1e4 --samples 1 --digits 5 design.vs >run.vs
        awk -v growth="$(value growth 2 2 <run.vs)" -v stable="${case#*:}" 'BEGIN { exit (growth + 0 < 1) != stable }'
        [[ $(vs-show response --csv run.vs | head -n 1) == t,x1,x2,xhat1,xhat2,u1 ]]
    done
}

@test "the sheet under output feedback grows at the rate of its pole on a plant further off" {
    design -N 7 --sensors 16 | vs-care --filter | vs-gain --filter >design.vs
    vs-model -N 7 --sensors 16 --distance 1.05 >plant.vs
    vs-response --strict --plant plant.vs --feedback output --growth --time 2e8 --samples 1 --digits 5 design.vs >run.vs
    rate=$(value growth 2 2 <run.vs | awk -Fe '{ printf "%.12f", (log($1) + $2 * log(10)) / 4e8 }')
    near "$rate" 0.303961329 1e-7 1
}

@test "the phase of three lags passes -180 degrees without a jump" {
    vs-pack A='[-1 1 0; 0 -1 1; 0 0 -1]' B='[0; 0; 1]' C='[1 0 0; 0 0 1]' >lags.vs
    vs-response --frequencies 0:2 --samples 2 --phase --output 1 lags.vs >run.vs
    near "$(value phase 2 2 <run.vs)" -135 1e-14
    near "$(value phase 3 2 <run.vs)" -190.304846468766 1e-14 # -3 atan(2)
    near "$(value transfer 2 2 <run.vs)" -0.25 1e-14
    fails 2 'needs --output' vs-response --frequencies 0:2 --phase lags.vs
    fails 2 'has 2 outputs' vs-response --frequencies 0:2 --phase --output 3 lags.vs
    fails 2 'needs --frequencies' vs-response --phase lags.vs
}

@test "the worst start attains the growth in the norm of Q" {
    # In the states [2 x1, x2] this is the Jordan block whose growth at t = 1 is 4 exp(-0.2).
    vs-pack A='[-0.1 0.75; 0 -0.1]' Q='[4 0; 0 1]' >plant.vs
    vs-response --growth --norm Q --worst-start --time 1 plant.vs >run.vs
    near "$(value growth end 2 <run.vs)" 3.27492301231193 1e-14
    # The right singular vector of [1 1.5; 0 1] is [1 2]/sqrt(5).
    vs-pack x="$(value growth_start 1 1 all <run.vs)" >got.vs
    agree got.vs 30 x=0.22360679774997896964091736687312762354
    near "$(value growth_start 2 <run.vs)" 0.894427190999916 1e-14
    vs-pack A='-eye(2)' Q='[1 1; 1 1]' >flat.vs
    fails 2 'positive definite' vs-response --growth --norm Q flat.vs
}

@test "the peak of a resonance is its closed form, which a grid misses" {
    # With z = 0.001 it is 1/(2 z sqrt(1 - z^2)), at sqrt(1 - 2 z^2).
    vs-pack A='[0 1; -1 -0.002]' B='[0; 1]' C='[1 0]' | vs-response --peak >run.vs
    vs-pack x="$(value peak 1 2 all <run.vs)" y="$(value peak 1 1 all <run.vs)" >got.vs
    agree got.vs 32 x=500.000250000187500156250136718873047 y=0.999998999999499999499999374999124999
}

@test "a peak may lie at either end of the axis, or everywhere" {
    [[ $(vs-pack A=-1 B=1 C=-1 D=2 | vs-response --peak | vs-show peak --csv | tail -n 1) == Inf,2 ]]
    [[ $(vs-pack A=-2 B=1 | vs-response --peak | vs-show peak --csv | tail -n 1) == 0,0.5 ]]
    vs-pack A=-0.6 B=1 | vs-response --peak --discrete >run.vs
    near "$(value peak <run.vs)" 3.14159265358979 1e-14
    near "$(value peak 1 2 <run.vs)" 2.5 1e-14
    vs-pack A=-1 B=1 C=-2 D=1 | vs-response --peak --digits 32 >run.vs 2>messages
    [[ $(value peak 1 2 <run.vs) == 1 && ! -s messages ]]
}

@test "the margins of a servo, continuous and sampled" {
    vs-pack A='[0 1 0; 0 0 1; 0 -2 -3]' B='[0; 0; 1]' K='[2 0 0]' >loop.vs
    vs-response --margins loop.vs >run.vs
    [[ $(value margins 1 2 <run.vs) == 0 && $(value margins 1 3 32 <run.vs) == 3 ]]
    near "$(value margins 1 4 <run.vs)" 32.6130970478 1e-11
    vs-response --margins --period 0.05 loop.vs >run.vs
    near "$(value margins 1 3 <run.vs)" 2.79278620147 1e-11
    near "$(value margins 1 4 <run.vs)" 31.5415752789 1e-11
}

@test "Doyle's loop has its two factors, and none round a plant outside them" {
    doyle 1.05
    vs-response --margins --feedback output design.vs >run.vs
    near "$(value margins 1 2 <run.vs)" 0.91502 1e-5
    [[ $(value margins 1 3 30 <run.vs) == 1.04 ]]
    fails 1 'not stable' vs-response --margins --feedback output --plant plant.vs design.vs
    fails 1 'not stable' vs-response --peak --feedback output --plant plant.vs design.vs
    fails 2 'no block K' vs-response --margins plant.vs
}

@test "a margin without a limit is Inf, even where terms cancel" {
    # The loop 0.3/((s + 1)(s + 2)) stays small, and never turns by 180 degrees.
    vs-pack A='[-1 0; 0 -2]' B='[1; 1]' K='[0.3 -0.3]' | vs-response --margins >run.vs 2>messages
    [[ $(vs-show margins --csv run.vs | tail -n 1) == 1,0,Inf,Inf,Inf && ! -s messages ]]
    # 1/(s + 1) touches the unit circle at omega = 0.
    vs-pack A=-1 B=1 K=1 | vs-response --margins >run.vs 2>messages
    grep 'phase margin of input 1 is at least as written' messages
    [[ $(value margins 1 4 <run.vs) == 180 ]]
}

@test "peaks and margins of seeded loops agree with a search" {
    system_python "$BATS_TEST_DIRNAME/margins.py" 12
}

@test "complex systems respond as SciPy says" {
    system_python "$BATS_TEST_DIRNAME/complex_responses.py"
    vs-pack A=A.npy B=B.npy K=K.npy >loop.vs
    fails 2 'needs a real system' vs-response --margins loop.vs
}

@test "the peak of two inputs and two outputs is that of the larger resonance" {
    # A rotation of the outputs mixes 1/(s^2 + 0.2s + 1) and 1/(s + 1). The first peaks at 1/(0.2 sqrt(0.99)).
    vs-pack A='[0 1 0; -1 -0.2 0; 0 0 -1]' B='[0 0; 1 0; 0 1]' C='[0.6 0 0.8; -0.8 0 0.6]' | vs-response --peak >run.vs
    near "$(value peak 1 2 <run.vs)" 5.02518907629606 1e-14
}

@test "an input chooses its row of the margins" {
    # The second loop is 3/(s - 1), which needs a third of its gain.
    vs-pack A='[-1 0; 0 1]' B='eye(2)' K='[0.5 0; 0 3]' | vs-response --margins --input 2 >run.vs
    [[ $(value margins <run.vs) == 2 && $(value margins end <run.vs) == 2 ]]
    near "$(value margins 1 2 <run.vs)" 0.333333333333333 1e-14
}

@test "a resonance far narrower than the digits has its peak" {
    # 1/(s^2 + ds + 2) peaks at 1/(d sqrt 2), up to d^2.
    for d in 20 100; do
        vs-pack A="[0 1; -2 -1e-$d]" B='[0; 1]' C='[1 0]' | vs-response --peak --digits 6 >run.vs
        near "$(value peak 1 2 <run.vs)" "0.707107e$d" 1e-6
    done
}

@test "states that are exactly zero at a frequency do not keep the refinement going" {
    # In companion form only the first state answers to a constant input, with 1/(0.13961 + 0.19158).
    vs-pack A='[0 1 0 0 0 0; 0 0 1 0 0 0; 0 0 0 1 0 0; 0 0 0 0 1 0; 0 0 0 0 0 1;
        -0.13961 -0.019695 -2.9615 -0.23392 -8.4206 -0.73792]' B='[0; 0; 0; 0; 0; 1]' C='[1 0 0 0 0 0]' >loop.vs
    vs-pack --digits 4 K='[0.19158 0.22895 0.72856 0.62482 -2.0512 -0.53245]' >>loop.vs
    timeout 60 vs-response --peak loop.vs >run.vs
    below 3.019 "$(value peak 1 2 <run.vs)"
}
