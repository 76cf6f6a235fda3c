# vs-dare, with vs-gain and vs-eig after it. tests/unit/care.c has the random problems.
# shellcheck disable=SC2154 # bats sets status and stderr
load helpers

GOLDEN=1.6180339887498948482045868343656381177203091798057628621354486227

@test "a scalar system has the golden ratio" {
    (vs-pack A=1 B=1 Q=1 R=1 | vs-dare --digits 60 | vs-gain | vs-eig) >out.vs 2>notes
    [[ ! -s notes ]]
    agree out.vs 60 P=$GOLDEN K="0${GOLDEN#1}"
    near "$(value poles_closed <out.vs)" 0.381966011250105 1e-14
}

@test "R and A may be singular" {
    vs-pack A='[2 -1; 1 0]' B='[1; 0]' Q='[0 0; 0 1]' R=0 | vs-dare | vs-gain >out.vs
    agree out.vs 32 P='[1 0; 0 1]' K='[2 -1]'
    vs-pack A='[0 1; 0 0]' B='[0; 1]' Q='[1 0; 0 1]' R=1 | vs-dare >out.vs
    agree out.vs 32 P='[1 0; 0 2]'
    vs-pack A=0 B=1 Q=3 R=0 | vs-dare >out.vs
    agree out.vs 32 P=3
}

@test "A may have the eigenvalue -1, or come close to it" {
    vs-pack A=-1 B=1 Q=1 R=1 | vs-dare | vs-gain >out.vs
    agree out.vs 32 P=$GOLDEN K="-0${GOLDEN#1}"
    vs-pack A="-0.$(printf '9%.0s' {1..50})" B=1 Q=1 R=1 | vs-dare >out.vs
    agree out.vs 32 P=$GOLDEN
    vs-pack --digits 20 A=-0.99999999 B=1 Q=1 R=1 | vs-dare >out.vs 2>notes
    [[ ! -s notes ]]
}

@test "the rounding of an A of -1 counts like that of 1" {
    # P is close to sqrt(Q), and moves by the error of A.
    for a in 1 -1; do
        vs-pack --digits 9 A=$a B=1 Q=1e-4 R=1 | vs-dare >out.vs
        near "$(value care_data_error <out.vs)" 5e-7 0.2
    done
}

@test "a pole within its rounding of the circle gives no solution" {
    vs-pack --digits 9 E=1.0000000001 A=1 B=0 Q=1 R=2 | fails 1 "accuracy out of reach" vs-dare
}

@test "the Cayley transform does not magnify the rounding of the input" {
    local plant options
    while read -r options plant; do
        read -ra plant <<<"$plant"
        vs-pack --digits 6 "${plant[@]}" | vs-dare "$options" >rounded.vs 2>notes
        below "$(value care_data_error <rounded.vs)" 1e-3
        vs-pack "${plant[@]}" | vs-dare "$options" | vs-cmp rounded.vs - P
    done <<'END'
--digits=6 A=[-1.1,1;0,-0.99] B=[-3;0] Q=eye(2) R=0.01
--digits=6 A=[0.7,1.3;1.3,0] B=[-1,-2;-2,3] Q=[4e-10,0;0,0] R=[5.49,-0.1;-0.1,11]
--period=0.01 A=[-1,0;0,-2] B=[1;1] Q=eye(2) R=1e-6
END
}

@test "a cross term and a mass matrix" {
    # With P = 1: 9 - 4 - (3 + 1)²/2 + Q = 0, and the pole is (3 - 2)/2.
    vs-pack E=2 A=3 B=1 Q=3 R=1 S=1 | vs-dare | vs-gain | vs-eig >out.vs
    agree out.vs 32 P=1 K=2 poles_closed='[0.5 0]'
    vs-pack E=0 A=3 B=1 Q=3 R=1 | fails 2 "E is singular" vs-dare
}

@test "the filter is the dual problem" {
    vs-pack A='[1 1; 0 2]' C='[1 0]' G='[1; 3]' | vs-dare --filter | vs-gain --filter >filter.vs
    vs-pack A='[1 0; 1 2]' B='[1; 0]' Q='[1 3; 3 9]' R=1 | vs-dare | vs-gain >control.vs
    agree filter.vs 32 Sigma=<(vs-show P --csv --digits 40 control.vs) \
        L="[$(value K 1 1 40 <control.vs); $(value K 1 2 40 <control.vs)]"
    vs-pack A='[0.5 0; 0 -2]' H='[1 0]' | fails 1 "eigenvalue -2 of A is unobservable" vs-dare --filter
}

@test "each failure gives its true reason" {
    vs-pack A='[2 0; 0 -1.5]' B='[1; 0]' Q='eye(2)' R=1 >plant.vs
    fails 1 "not stabilizable: the eigenvalue -1.5 " vs-dare plant.vs
    vs-pack A='[2 0; 0 -1]' | fails 1 "not stabilizable: the eigenvalue -1 " vs-dare plant.vs -
    vs-pack A='[0.6 0.8; -0.8 0.6]' Q='zeros(2)' | fails 1 "0.8i on the unit circle" vs-dare plant.vs -
    for a in 1 -1; do
        vs-pack A=$a B=1 Q=0 R=1 | fails 1 "unit circle" vs-dare
    done
    vs-pack A=0.5 B=1 Q=-1 R=1 | fails 1 "unit circle" vs-dare
}

@test "poles close to the circle are an answer" {
    # P² = q(1 + P), so P is the root of q to as many digits as that root has zeros.
    for a in 1 -1; do
        vs-pack A=$a B=1 Q=1e-80 R=1 | vs-dare >out.vs
        agree out.vs 32 P=1e-40
    done
    vs-pack A="[2 0; 0 0.$(printf '9%.0s' {1..40})]" B='[1; 0]' Q='[0 0; 0 2]' R=1 | vs-dare >out.vs
    agree out.vs 32 P='[3 0; 0 1e40]'
}

@test "only vs-dare makes a design discrete" {
    vs-pack A=1 B=1 Q=3 R=1 Ts=0.1 >plant.vs
    (vs-care plant.vs | vs-gain) >out.vs 2>notes
    grep -q Ts notes
    agree out.vs 32 P=3 K=3
    (vs-dare plant.vs | vs-care | vs-gain) >out.vs 2>notes
    agree out.vs 32 P=3 K=3
}

@test "a sampled integrator" {
    # A = 1, B = h, Q = h, S = h²/2 and R = h + h³/3 give P² = 1 + h²/12 and K = 1/(P + h/2).
    vs-pack A=0 B=1 Q=1 R=1 | vs-dare --period 6 | vs-gain | vs-eig >out.vs
    agree out.vs 32 P=2 K=0.2 poles_closed='[-0.2 0]'
    # With noise h and V/h, Sigma² = h Sigma + 1.
    vs-pack A=0 H=1 | vs-dare --filter --period 1.5 | vs-gain --filter >out.vs
    agree out.vs 32 Sigma=2 L=0.75
}

@test "the sampled design tends to the continuous one" {
    vs-pack E='[2 1; 0 1]' A='[0 1; 3 -1]' B='[0; 1]' Q='[2 0; 0 1]' R=1 S='[0.5; 0]' >plant.vs
    vs-model -N 2 >sheet.vs
    for file in plant.vs sheet.vs; do
        vs-care $file | vs-gain >continuous.vs
        for exponent in 3 6 12; do # P differs by the square of the period, and K by the period
            vs-dare --period 1e-$exponent $file | vs-gain >sampled.vs
            vs-cmp --digits $((2 * exponent - 1)) sampled.vs continuous.vs P
            vs-cmp --digits $((exponent - 1)) sampled.vs continuous.vs K
            run ! vs-cmp --digits $((exponent + 2)) sampled.vs continuous.vs K
        done
    done
}

@test "the sampled sheet decays as in an independent implementation" {
    local model period run expected count=0
    while IFS=$'\t' read -r model period run expected; do
        # shellcheck disable=SC2086 # each field is a list of options
        vs-model $model | vs-dare $period | vs-gain | vs-simulate $run | vs-energy >run.vs
        near "$(value energy 3 2 <run.vs)" "$expected" 1e-6
        ((++count))
    done < <(tail -n +2 "$DATA/reference/sampled.tsv")
    ((count > 0))
}

@test "a sampled design claims what the rounding of its plant leaves" {
    vs-pack --digits 10 A='[1 1; 0 1]' B='[0; 1]' C='[1 0]' R=1 | vs-dare --output-weight --period 2 |
        vs-gain >rounded.vs
    for x in 0.99999999951 1.00000000049; do
        for b in 0.99999999951 1.00000000049; do
            vs-pack A="[$x $x; 0 $x]" B="[0; $b]" C="[$x 0]" R=$x | vs-dare --output-weight --period 2 |
                vs-gain | vs-cmp rounded.vs - P K
        done
    done
}

@test "a sampled design has the reasons of its plant" {
    vs-pack A='[1 0; 0 2]' B='[1; 0]' Q='eye(2)' R=1 >plant.vs
    fails 1 "not stabilizable: the eigenvalue 2 " vs-dare --period 0.1 plant.vs
    vs-pack A='[0 1; -1 0]' Q='zeros(2)' | fails 1 "unit circle" vs-dare --period 0.1 plant.vs -
    vs-pack A=0 B=1 Q=0 R=1 S=0.5 | fails 1 "unit circle" vs-dare --period 0.1
    vs-pack A=0.5 B='[1 1]' Q=1 R='zeros(2)' | fails 1 "unit circle" vs-dare --period 1
    fails 2 "period" vs-dare --period 0 plant.vs
    fails 2 "period is too long" vs-dare --period 1e30 plant.vs
}

@test "a triangular plant with slow and fast states is sampled without loss" {
    vs-pack A='[-1 0; -1 0.5]' B='[0.5 0; 0.5 -2]' Q='[0 0; 0 1]' R='eye(2)' >plant.vs
    vs-dare --period 0.5 --max-digits 120 plant.vs | vs-gain >out.vs
    vs-dare --period 0.5 --digits 80 plant.vs | vs-gain | vs-cmp --digits 32 out.vs - P K
}

@test "the gain needs an invertible weight" {
    vs-pack A=0.5 B=1 Q=1 R=1 | vs-dare >solved.vs
    vs-pack P=-1 | fails 2 "R + B'PB must be invertible" vs-gain solved.vs -
}

@test "a later tool names the input as the cure for its rounding" {
    vs-pack --digits 20 A='[0 1; 0 0]' B='[0; 1]' Q='[1 0; 0 2]' R=1 | vs-care | vs-gain >design.vs
    vs-eig design.vs >out.vs 2>notes
    grep -q "poles_closed.*vs-pack --digits" notes
}

@test "a controller and an estimator that take A in different senses draw a warning" {
    vs-pack A=0.5 B=1 C=1 Q=1 R=1 >plant.vs
    export VS_STRICT=1 # it is only a warning, since the other design may be redone next
    vs-dare --period 0.25 plant.vs | vs-dare --filter 2>&1 >out.vs | grep 'give --period 0.25'
    vs-care --filter plant.vs | vs-dare 2>&1 >out.vs | grep 'designed for a continuous A'
    vs-dare plant.vs | vs-care --filter 2>&1 >out.vs | grep 'designed for a discrete A'
    vs-dare --period 0.25 plant.vs | vs-care --filter >out.vs 2>messages
    vs-dare plant.vs | vs-dare --filter >out.vs 2>>messages
    [[ ! -s messages ]]
}
