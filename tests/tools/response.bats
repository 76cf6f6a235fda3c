# vs-response, against closed forms and identities.
load helpers

COS1=0.5403023058681397174009366074429766037323
SIN1=0.8414709848078965066525023216302989996226
EXP1=0.3678794411714423215955237701614608674458 # exp(-1)

# last NAME COLUMN DIGITS EXPECTED < STREAM: that entry of the last row has these digits.
last() {
    local got
    got=$(vs-show "$1" --columns "$2" --digits all --csv | tail -n 1)
    echo "got $got, expected $4"
    vs-pack x="$got" >got.vs
    agree got.vs "$3" x="$4"
}

@test "an oscillator follows the cosine, in any units" {
    vs-pack A='[0 1; -1 0]' x0='[1 0]' | vs-response --time 1 --samples 7 >run.vs
    last response 1 35 1 <run.vs
    last response 2 32 $COS1 <run.vs
    last response 3 32 -$SIN1 <run.vs
    vs-pack A='[0 1e400; -1e-400 0]' x0='[1; 0]' | vs-response --time 1 | last response 3 32 -${SIN1}e-400
}

@test "a weak coupling keeps its digits, and E is followed" {
    vs-pack E='[2 0; 0 3]' A='[-2 2e-200; 0 -3]' x0='[0 1]' | vs-response --time 1 --samples 1 |
        last response 2 32 ${EXP1}e-200
}

@test "a decaying solution of an unstable system is not lost" {
    vs-pack A='[0 1; 1 0]' x0='[1 -1]' | vs-response --time 500 --samples 1 | last response 2 12 7.124576406741286e-218
}

@test "a step enters the closed loop, on all inputs or on one" {
    vs-pack A=1 B='[1 2]' K='[2; 0]' >loop.vs
    vs-response --step --time 1 loop.vs >all.vs
    last response 2 15 1.896361676485673 <all.vs
    last response 3 15 -2.792723352971346 <all.vs
    vs-response --step --input 2 --time 1 loop.vs | last response 2 15 1.264241117657115
}

@test "the growth of a Jordan block is its closed form" {
    # The norm of [1 b; 0 1] is 2 for b = 3/2, so the growth is 4 exp(-1).
    vs-pack A='[-0.5 1.5; 0 -0.5]' | vs-response --growth --time 1 >run.vs
    last growth 2 32 1.4715177646857692863820950806458434697832 <run.vs
}

@test "the growth of a large symmetric matrix is that of its top eigenvalue" {
    # The second difference on 23 points has the eigenvalue 2 cos(pi/24) - 2.
    awk 'BEGIN { for (i = 1; i <= 23; i++) for (j = 1; j <= 23; j++)
        printf "%d%s", i == j ? -2 : (i - j) ^ 2 == 1, j < 23 ? " " : "\n" }' >A.txt
    vs-pack A=A.txt | vs-response --growth --time 1 --samples 2 |
        last growth 2 14 "$(awk 'BEGIN { printf "%.17g", exp(4 * cos(atan2(0, -1) / 24) - 4) }')"
}

@test "the frequency response has both singular values, with C or H and D" {
    for name in C H; do
        vs-pack A='[-3 0; 0 -7.5]' B='[1 0; 0 1.7e-30]' "$name=[0.6 0.8; -0.8 0.6]" |
            vs-response --frequencies 0.5:4 >run.vs
        [[ $(value frequency <run.vs) == 0.5 ]]
        last frequency 2 32 0.2 <run.vs
        last frequency 3 32 2e-31 <run.vs
    done
    vs-pack A=-1 B=1 C=-2 D=1 | vs-response --frequencies 0:7 | last frequency 2 32 1
    # 1/(s^2 + 2s + 5), closed through a thin border, among states that do not matter.
    vs-pack A='[0 1 0 0; 0 0 0 0; 1 0 -1 0; 0 0 1 -1]' B='[0; 1; 0; 0]' K='[5 2 0 0]' C='[1 0 0 0]' |
        vs-response --frequencies 0:0 | last frequency 2 32 0.2
}

@test "a frequency at a pole is left out, with a warning" {
    vs-pack A='[0 1; -1 0]' B='[0; 1]' C='[1 0]' | vs-response --frequencies 0.5:2 --samples 2 >run.vs 2>err
    grep -q 'no row at 1,' err
    [[ $(value frequency 2 <run.vs) == 2 ]]
    vs-pack --digits 5 A='[0 1; -1 0]' B='[0; 1]' C='[1 0]' >rough.vs
    fails 1 'leaves no digit' vs-response --frequencies 1.00001:1.00001 rough.vs
}

@test "the sheet responds alike in both bases of its actuators" {
    for basis in actuator modal; do
        design -N 9 --pairs 20 --basis $basis |
            vs-response --growth --frequencies 0.1:3 --samples 3 --digits 20 >$basis.vs
    done
    vs-cmp --digits 19 actuator.vs modal.vs growth frequency
}

@test "the claim on rounded input holds at the corners of the rounding" {
    # A is similar to a steep Jordan block. Each entry moves by 0.49 in the last digit of its row.
    vs-pack --digits 12 A='[-101 100; -100 99]' x0='[1; 2]' | vs-response --growth --time 3 --samples 3 >run.vs 2>err
    grep -q 'leaves only' err
    for A in '[-101.00000000049 100.00000000049; -99.99999999951 98.99999999951]' \
        '[-100.99999999951 100.00000000049; -99.99999999951 99.00000000049]'; do
        vs-pack A="$A" x0='[1; 2]' | vs-response --growth --time 3 --samples 3 >corner.vs
        for name in response growth; do
            digits=$(grep -B2 "^# name: $name" run.vs | sed -n 's/^# digits: //p')
            ((digits >= 2))
            vs-cmp --digits "$digits" run.vs corner.vs $name
        done
    done
    vs-pack --digits 2 A=-100 >rough.vs
    fails 1 'leaves no digit of growth' vs-response --growth rough.vs
}

@test "bad requests are refused" {
    vs-pack A=-1 B=1 >plant.vs
    fails 2 'no block x0' vs-response plant.vs
    fails 2 'needs --step' vs-response --input 1 plant.vs
    fails 2 'B has 1 column' vs-response --step --input 2 plant.vs
    fails 2 'LOW:HIGH' vs-response --frequencies 3 plant.vs
    fails 2 'LOW is above HIGH' vs-response --frequencies 3:1 plant.vs
    fails 2 'out of range' vs-response --frequencies -1:1 plant.vs
    fails 1 'shorter --time' vs-response --growth --time 1e30 plant.vs
}

@test "the outputs are Cx + Du" {
    vs-pack A='[0 1; -1 0]' B='[0; 1]' C='[1 0; 0 1e-300]' D='[0; 3]' x0='[1; 0]' >plant.vs
    vs-response --time 1 plant.vs | last output 2 32 $COS1
    # The step gives x = [1 - cos t, sin t].
    vs-response --step --time 1 plant.vs >step.vs
    last output 2 32 0.4596976941318602825990633925570233962677 <step.vs
    last output 3 32 3 <step.vs
    vs-pack A=-1 H=2 x0=0.5 | vs-response --time 1 | last output 2 32 $EXP1
}

@test "outputs that cancel keep their digits, or are left out" {
    vs-pack A='[-1 0; 0 -1]' C='[1 -1]' x0="[1.$(printf '%040d' 1) 1]" | vs-response --time 1 |
        last output 2 32 ${EXP1}e-40
    vs-pack --digits 15 A='[-1 0; 0 -2]' C='[1 -1e-3]' x0='[1 1e3]' >rounded.vs
    vs-response --time 1e-20 rounded.vs >run.vs 2>messages
    grep -q 'output is left out' messages
    last response 3 12 1000 <run.vs
    fails 2 'no block output' vs-show output run.vs
    vs-pack A='[-1 0; 0 -1]' C='[1 -1]' x0='[1 1]' | vs-response --digits 10 >run.vs 2>messages
    grep 'output cannot be told from zero' messages
    fails 2 'no block output' vs-show output run.vs
}

@test "an output is found beneath unobserved states that grow" {
    # The transfer function is (s - 1)/((s - 1)(s + 1)), so the step gives 1 - exp(-t).
    vs-pack A='[0 1; 1 0]' B='[0; 1]' C='[-1 1]' | vs-response --step --samples 1 --time 1200 | last output 2 32 1
    vs-pack A='diag([3 3 0.5])' B='[1; 1; 1]' C='[1 -1 1]' | vs-response --discrete --step --samples 1 --time 1400 |
        last output 2 32 2
    vs-pack A='diag([1 1 -1e-3])' C='[1 -1 1]' D=1 x0='[1 1 1]' | vs-response --samples 2 --time 1000 |
        last output 2 32 $EXP1
}

@test "a discrete state that decays beside a growing mode is not blamed on exact input" {
    # x0 is the eigenvector of 1/2, and the other eigenvalue is 9.9.
    vs-pack A='[5.2 4.7; 4.7 5.2]' x0='[1 -1]' | vs-response --discrete --samples 1 --time 1000 >run.vs
    near "$(value response end 2 <run.vs)" 9.332636185032189e-302 5e-32 1
}

@test "a design without its gain is said to be an open loop" {
    vs-pack A=1 B=1 Q=1 R=1 x0=1 | vs-care | vs-response 2>&1 >run.vs | grep 'vs-gain adds one'
}

@test "no digit is claimed where a neighbour's solution grows out of nothing" {
    # With 0.001 added to the nine entries the lower block has the pole 0.001, so x2 = exp(20).
    (vs-pack --digits 4 A='[0 0 0 0;0 -2.002 1 1;0 1 -2.002 1;0 1 1 -2.002]' && vs-pack x0='[1 1 1 1]') >edge.vs
    fails 1 'leaves no digit of response' vs-response --time 20000 --samples 1 edge.vs
}

@test "no digit is claimed where a neighbour has a pole that the first order misses" {
    vs-pack --digits 4 A='[-1 0 0; 0 0 1; 0 -1 0]' B='[1;0;0.001]' C='[1 0.001 0]' >edge.vs
    fails 1 'leaves no digit' vs-response --frequencies 1.0004:1.0004 edge.vs
    # Further off, the response is that of 1/(s + 1) to three digits.
    vs-response --frequencies 1.1:1.1 edge.vs | last frequency 2 3 0.67267
}

@test "a mass matrix with a singular neighbour along a long cycle is refused" {
    awk 'BEGIN { for (i = 0; i < 9; i++) for (j = 0; j < 9; j++)
        printf "%s%s", i == j ? 1 : j != (i + 1) % 9 ? 0 : i % 3 < 2 ? -50 : "1e-9", j < 8 ? " " : "\n" }' >E.txt
    (vs-pack --digits 4 E=E.txt && vs-pack A='-eye(9)' x0='[1 0 0 0 0 0 0 0 0]') >cycle.vs
    fails 2 'E is singular within the rounding' vs-response --time 1e-6 cycle.vs
}

@test "seeded loops hold against their worst neighbours, and claim nearly what those leave" {
    system_python "$BATS_TEST_DIRNAME/responses.py" 18
}

@test "too many coupled states are refused before the work" {
    awk -v n=200000 'BEGIN { print "%%MatrixMarket matrix coordinate real general"; print n, n, 2 * n
        for (i = 1; i <= n; i++) printf "%d %d -2\n%d %d 1\n", i, i, i, i % n + 1 }' >A.mtx
    vs-pack A=A.mtx B='eye(200000)' >ring.vs
    fails 2 'would need about' vs-response --growth ring.vs
    fails 2 'would need about' vs-response --frequencies 1:2 ring.vs
}

@test "times and frequencies keep their digits when the values have few" {
    vs-pack A='[0 1; -1 0]' B='[0; 1]' C='[1 0]' x0='[1 0]' >plant.vs
    vs-response --digits 3 --frequencies 1.00000000000000000001:1.00000000000000000003 --samples 2 plant.vs >run.vs
    [[ $(value frequency 2 1 all <run.vs) == 1.00000000000000000002 ]]
    last frequency 2 3 1.6667e19 <run.vs
    vs-response --digits 3 --time 1000000000.25 --samples 2 plant.vs >run.vs
    [[ $(value response 2 <run.vs) == 500000000.125 ]]
}

@test "the model flows and optimal loops keep nearly the digits that their rounding leaves" {
    system_python "$BATS_TEST_DIRNAME/optimal_responses.py"
}

@test "an edited gain is not taken for the optimal one" {
    vs-pack --digits 9 A=1 B=1 Q=3 R=1 | vs-care | vs-gain >design.vs
    vs-response --frequencies 0:0 design.vs | last frequency 2 7 0.5
    sed '/^# name: K/,/^$/s/^3$/5/' design.vs | vs-response --frequencies 0:0 | last frequency 2 7 0.25
}

@test "an input that cancels under a high gain keeps its digits" {
    (vs-pack --digits 6 A='-eye(3)' B='[-0.691383;0.644635;0.336442]' K='[-76.4432 1.31876 206.177]') |
        vs-response --period 0.01 --samples 2 --time 2 --step >run.vs 2>messages
    grep -B2 '^# name: response' run.vs | grep '^# digits: [45]$'
    # u settles at 1/(1 + KB), where KB = 123.06761.
    near "$(value response end 5 <run.vs)" 0.00806012 1e-4
}

@test "a resonance that rests on the last bits of doubles gets a warning" {
    # The trace is 0, and the determinant is 1 but for the last bits.
    vs-pack A='[0.33333333333333331 1.6666666666666667; -0.66666666666666663 -0.33333333333333331]' B='[0; 1]' >plant.vs
    vs-response --frequencies 1:1 plant.vs 2>&1 >run.vs | grep 'looks like doubles.*no digit of frequency at 1 '
    vs-response --frequencies 1.001:2 plant.vs >run.vs 2>messages
    [[ ! -s messages ]]
}
