# shellcheck disable=SC2154 # bats sets stderr
load helpers

rank_of() {
    vs-model "$@" | vs-rank | value rank
}

@test "the ranks of the sheet" {
    [[ $(rank_of -N 31 --pairs 32) == 124 ]]
    [[ $(rank_of -N 31 --pairs 31) == 120 ]]
    [[ $(rank_of -N 7 --pairs 8 --layout staggered) == 26 ]]
    [[ $(rank_of -N 7 --pairs 9 --layout staggered) == 28 ]]
    [[ $(rank_of -N 7 --pairs 1 --unconstrained) == 28 ]]
    [[ $(rank_of -N 7 --pairs 1) == 0 ]]
}

@test "the eigenvalues out of reach, and --require-full" {
    vs-model -N 7 --pairs 7 >model.vs
    vs-rank model.vs >out.vs
    agree out.vs 30 uncontrollable='[3.5 0; 3.5 0; -3.5 0; -3.5 0]'
    fails 1 "24" vs-rank --require-full model.vs
    vs-model -N 7 --pairs 8 | vs-rank --require-full
}

@test "exact numbers are told apart however close" {
    [[ $(vs-pack A='[1 0; 0 1]' B='[1; 1]' | vs-rank | value rank) == 1 ]]
    [[ $(vs-pack A="[1 0; 0 1.$(printf '%0300d' 1)]" B='[1; 1e-500]' | vs-rank | value rank) == 2 ]]
    [[ $(vs-pack A='[0.3 0.1; 0.1 0.3]' B='[0.7; 0.7]' | vs-rank | value rank) == 1 ]]
}

@test "one sensor observes the sheet, and one of its components does not" {
    vs-model -N 6 --sensor 0.7,1 >model.vs
    [[ $(vs-rank --observability model.vs | value rank) == 24 ]]
    vs-show H --rows 1 --csv --digits 35 model.vs | tail -n 1 | vs-pack --digits 32 H=- >u.vs
    vs-rank --observability model.vs u.vs >out.vs
    [[ $(value rank <out.vs) == 12 ]]
    [[ $(vs-show out.vs | grep '^unobservable') == *' 12 x 2'* ]]
}

@test "the authority is the least singular value of [A - lambda I, B]" {
    vs-pack A='[2 0 0; 0 1 0; 0 0 -1]' B='[0.5 0; 0 0.25; 0 0]' | vs-rank --authority >out.vs
    agree out.vs 30 authority='[2 0 0.5; 1 0 0.25; -1 0 0]'
}

@test "the authority of decoupled states, with repeated and with distinct eigenvalues" {
    vs-pack A='diag([3 3 1 0.5 -4])' B='diag([5 2 7 0.25 9])' | vs-rank --authority >out.vs
    # The least of the hypotenuses of a - lambda and b; sqrt(5/16) and sqrt(325/16) come from the fourth.
    agree out.vs 15 authority='[3 0 2; 3 0 2; 1 0 0.5590169943749474; 0.5 0 0.25; -4 0 4.506939094329987]'
    vs-show out.vs | grep '^authority.*estimate'
}

@test "the digits of the Kalman matrix are not estimated near an uncontrollable pair" {
    vs-pack --digits 4 A='[1 0; 0 1.0012]' B='[1; 1]' >plant.vs
    vs-rank --require-full plant.vs >out.vs
    fails 1 "no digit of kalman_digits" vs-rank --kalman-digits plant.vs
}

@test "the digits that the Kalman matrix needs" {
    local entry digits
    for entry in 3:3.12 6:11.29 7:14.69 11:30.46 15:48.77 23:90.55 31:137.22 47:240.61 63:353.6; do
        [[ -z ${SANITIZED:-} || ${entry%:*} -lt 31 ]] || continue
        digits=$(vs-model -N "${entry%:*}" --pairs $((${entry%:*} + 1)) | vs-rank --kalman-digits | value kalman_digits)
        [[ $(awk -v x="$digits" -v shown="${entry#*.}" 'BEGIN { printf "%." length(shown) "f", x }') == "${entry#*:}" ]]
    done
}

@test "rounded modes that stay apart and driven are controllable, however sensitive the staircase" {
    vs-pack --digits 3 A="diag([$(seq -s ' ' 12)])" B='ones(12, 1)' Q='eye(12)' R=1 >plant.vs
    [[ $(vs-rank plant.vs 2>&1 | value rank) == 12 ]]
    run --separate-stderr vs-care plant.vs
    [[ $status == 0 && $output == *"# end"* || $status == 1 && $stderr == *"accuracy out of reach"* ]]
    # Ten oscillators.
    awk 'BEGIN { for (i = 0; i < 20; i++) { for (j = 0; j < 20; j++)
        printf "%d ", int(i / 2) == int(j / 2) ? (j - i) * (int(i / 2) + 1) : 0; print "" } }' >a.txt
    [[ $(vs-pack --digits 3 A=a.txt B='ones(20, 1)' | vs-rank | value rank) == 20 ]]
    # The eigenvalue 6 has the left eigenvector (1, -1) in the first two states.
    awk 'BEGIN { print "3.5 -2.5 0 0 0 0 0 0 0 0 0 0"; print "-2.5 3.5 0 0 0 0 0 0 0 0 0 0"
        for (i = 3; i <= 12; i++) { for (j = 1; j <= 12; j++) printf "%d ", (i == j) * (i > 6 ? i : i - 1); print "" } }' >a.txt
    vs-pack --digits 4 A=a.txt B='ones(12, 1)' | vs-rank >out.vs
    [[ $(value rank <out.vs) == 11 ]]
    near "$(value uncontrollable <out.vs)" 6 0.01
}

@test "a pair of few digits that is far from an uncontrollable one has its full rank" {
    vs-pack --digits 3 B='[0.474; 0.854; 4.32; -2.53]' \
        A='[-3.11 -0.283 -0.304 -0.603; 1.4 -2.44 -1.66 -1.02; -1.99 0.696 1.08 0.604; 1.23 -0.351 -2.04 -1.53]' |
        vs-rank --require-full >out.vs 2>notes
    [[ $(value rank <out.vs) == 4 && ! -s notes ]]
}

@test "a long chain and repeated modes of rounded numbers are proved controllable" {
    awk 'BEGIN { for (i = 0; i < 40; i++) { for (j = 0; j < 40; j++)
        printf "%s ", i == j ? -1.1 : i == j + 1 ? 0.3 : 0; print "" } }' >a.txt
    vs-pack --digits 3 A=a.txt B="[1$(printf '; 0%.0s' {1..39})]" | vs-rank --require-full >out.vs
    [[ $(vs-pack --digits 6 A='eye(3)' B='[1 2 3; 4 5 6; 7 8 10]' | vs-rank | value rank) == 3 ]]
    [[ $(vs-pack --digits 6 A='eye(3)' B='[1 0; 0 1; 1 1]' | vs-rank | value rank) == 2 ]]
}

@test "'not controllable' is said only when it holds for every neighbour" {
    vs-pack --digits 6 A='[2 1; 1 2]' B='[1; 1]' >open.vs
    fails 1 "cannot tell whether the system is controllable" vs-rank --require-full open.vs
    vs-rank open.vs 2>notes >out.vs
    grep "at least 1 of 2" notes
    agree out.vs 4 uncontrollable='[1 0]'
    vs-pack --digits 6 A='[2 1; 0 3]' B='[1; 0]' >certain.vs
    fails 1 "not controllable: the rank is 1 of 2" vs-rank --require-full certain.vs
}

@test "a rank that rests on the last bits of doubles is kept, with a warning" {
    # diag(1, -2) and (0, 1), rotated by one radian
    local a='[-1.1242202548207136 1.3639461402385225; 1.3639461402385225 0.12422025482071356]'
    vs-pack A="$a" B='[-0.8414709848078965; 0.5403023058681398]' | vs-rank >out.vs 2>notes
    [[ $(value rank <out.vs) == 2 ]]
    grep "looks like doubles.*rank of 1" notes
    vs-pack A="$a" B='[0.8414709848078965; 0.5403023058681398]' | vs-rank >out.vs 2>notes
    [[ $(value rank <out.vs) == 2 && ! -s notes ]]
}

@test "a large rotated pair of doubles gets that warning only if it was uncontrollable" {
    system_python -c 'import numpy' || skip "NumPy is missing"
    system_python -c '
import numpy as np
rng = np.random.default_rng(1)
a, b = rng.normal(size=(30, 30)), rng.normal(size=(30, 1))
q = np.linalg.qr(rng.normal(size=(30, 30)))[0]
a[-1, :-1] = 0
np.save("A.npy", q @ a @ q.T)
np.save("driven.npy", q @ b)
b[-1] = 0
np.save("idle.npy", q @ b)'
    [[ $(vs-pack A=A.npy B=idle.npy | vs-rank 2>notes | value rank) == 30 ]]
    grep "looks like doubles.*rank of 29" notes
    [[ $(vs-pack A=A.npy B=driven.npy | vs-rank 2>notes | value rank) == 30 && ! -s notes ]]
}

@test "a large system whose blocks share a multiple eigenvalue loses just the rank that its inputs lack" {
    system_python -c '
import numpy as np, scipy.linalg
rng = np.random.default_rng(2)
def block():
    t = rng.normal(size=(30, 30))
    return t @ np.diag([-10, -10, *rng.permutation(28) + rng.uniform(0, .5)]) @ np.linalg.inv(t)
np.save("A.npy", scipy.linalg.block_diag(block(), block()))
for inputs in 3, 4:
    np.save(f"B{inputs}.npy", rng.normal(size=(60, inputs)))'
    [[ $(vs-pack --digits 11 A=A.npy B=B4.npy | vs-rank | value rank) == 60 ]]
    vs-pack --digits 11 A=A.npy B=B3.npy | vs-rank >out.vs
    agree out.vs 4 rank=59 uncontrollable='[-10 0]'
}

@test "no rank is full with an uncontrollable neighbour, and all are that are far from one" {
    system_python -c 'import mpmath, scipy' || skip "mpmath or SciPy is missing"
    system_python "$ROOT/tests/oracle/poles.py" ranks 40
}

@test "a large layer whose waves share their slots has the lag's pole left over" {
    # Waves 1 and 4, and 2 and 3, share their inputs, so 8 of the 16 lags cannot be reached.
    vs-layer --pairs 5 --functions 32 2>notes | vs-rank >out.vs 2>notes
    (($(value states <out.vs) - $(value rank <out.vs) == 8))
    [[ $(vs-show uncontrollable --csv out.vs | grep -cx -e -10,0) == 8 ]]
}
