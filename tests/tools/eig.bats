# shellcheck disable=SC2154 # bats sets stderr
load helpers

digits_of() {
    vs-show | sed -n "s/^$1 .* \([0-9]*\) digits\?\$/\1/p"
}

@test "a pole that the gain does not resolve is refused, with the cure" {
    vs-care --digits 32 "$DATA/faults/diag20.vs" | vs-gain >short.vs
    fails 1 "vs-care --digits" vs-eig short.vs
    vs-care --digits 90 "$DATA/faults/diag20.vs" | vs-gain | vs-eig >out.vs
    near "$(value poles_closed 1 <out.vs)" -1.248278893 1e-9
    near "$(value poles_closed 20 <out.vs)" -20.0279 1e-5
}

@test "a defective matrix keeps half of its digits, whatever --digits asks for" {
    local digits
    for option in '' --digits=40; do
        digits=$(vs-eig $option "$DATA/faults/seed.vs" | digits_of poles_open)
        ((digits >= 14 && digits <= 16))
    done
    [[ $(vs-pack --digits 15 A='[1 1; 1e-300 1]' | vs-eig | digits_of poles_open) == [67] ]]
}

@test "a written 0 is exact, and a zero that is only rounded says so" {
    vs-pack --digits 15 A='[1 1; 0 1]' | vs-eig >out.vs
    agree out.vs 14 poles_open='[1 0; 1 0]'
    run -1 grep -q '^# zeros' out.vs
    vs-eig "$DATA/faults/seed.vs" | grep '^# zeros: rounded'
}

@test "an exact zero eigenvalue is proved at any scale, and a tiny one is not taken for it" {
    vs-eig "$DATA/faults/eig-singular-tiny.vs" >out.vs
    [[ $(value poles_open 1 1 12 <out.vs) == 1.61168439698e-89999999 && $(value poles_open 2 <out.vs) == 0 ]]
    vs-pack A="[1 1; 1 1.$(printf '%0400d' 2)]" | vs-eig >out.vs
    [[ $(value poles_open 2 1 30 <out.vs) == 1e-400 ]]
}

@test "a rounded singular matrix has an eigenvalue with no digit" {
    vs-pack --digits 15 A='[-1 1; 1 -1]' >plant.vs
    fails 1 "no digit of 1 eigenvalue" vs-eig plant.vs
    vs-pack B='[1; 1]' K='[1 2]' | vs-eig plant.vs - >out.vs 2>notes
    grep -q NaN notes
    [[ $(value poles_open <out.vs) == NaN ]]
    agree out.vs 13 poles_closed='[-2 0; -3 0]'
}

@test "the tiniest imaginary part of an exact matrix is resolved" {
    vs-pack A='[2 1; -1 0]' | vs-eig >double.vs
    agree double.vs 32 poles_open='[1 0; 1 0]'
    vs-pack A="[2 1; -1.$(printf '%0200d' 1) 0]" | vs-eig >out.vs
    near "$(value poles_open 1 2 <out.vs)" 1e-100 1e-12
}

@test "a mass matrix counts in the poles and in the rank" {
    vs-pack E='[1 0; 0 2]' A='[1 0; 0 1]' B='[1; 1]' K='[0 0]' | vs-eig | vs-rank >out.vs
    agree out.vs 32 poles_open='[1 0; 0.5 0]' poles_closed='[1 0; 0.5 0]' rank=2
    vs-pack E='[3 0; 0 6]' A='[1 0; 0 2]' B='[1; 1]' | vs-rank >out.vs
    agree out.vs 30 rank=1 uncontrollable='[0.33333333333333333333333333333333333 0]'
}

@test "the eigenvalues of a large matrix with close pairs are those of its factors" {
    # T has the eigenvalues 2cos(k pi/21), and those of [T e; e T] lie e to each side of them.
    awk 'BEGIN { for (i = 0; i < 40; i++) { for (j = 0; j < 40; j++)
        printf "%s ", (i - j) ^ 2 == 400 ? "1e-20" : (i - j) ^ 2 == 1 && i + j != 39; print "" } }' >A.txt
    vs-pack A=A.txt | vs-eig >out.vs
    [[ $(value poles_open 13 1 32 <out.vs) == 1.00000000000000000001 ]]
    [[ $(value poles_open 14 1 32 <out.vs) == 0.99999999999999999999 ]]
}

@test "no prime decides a rank" {
    [[ $(vs-rank "$DATA/faults/prime2.vs" | value rank) == 2 ]]
    [[ $(vs-pack A=1 B=3871265918403627011 | vs-rank | value rank) == 1 ]]
}

@test "no reason is given where there is a solution" {
    for name in chain-26-1000 axis-10-2; do
        vs-care "$DATA/faults/$name.vs" >out.vs
        below "$(value care_error <out.vs)" 1e-32
    done
}

@test "a reason that the rounding leaves open is not asserted" {
    vs-pack --digits 15 A='[-1 1; 1 -1]' B='[0; 0]' Q='[1 0; 0 1]' R=1 >plant.vs
    fails 1 "leaves open whether" vs-care plant.vs
}

@test "the authority claims the digits that the rounding of A leaves" {
    vs-pack --digits 15 A='[1 0; 0 1.000000000001]' B='[1; 1]' | vs-rank --authority >out.vs
    [[ $(digits_of authority <out.vs) == [123] ]]
    near "$(value authority 1 3 <out.vs)" 7.0710678e-13 1e-6
}

@test "a controllable eigenvalue very near an uncontrollable one keeps its authority" {
    vs-pack A="[1 0; 0 1.$(printf '%0100d' 1)]" B='[1; 0]' | vs-rank --authority --digits 10 >out.vs
    [[ $(vs-show authority --columns 3 --csv out.vs | tail -n 2 | sort | xargs) == '0 1e-100' ]]
}

@test "the open poles of a sampled design are the exponentials of the plant's, however small" {
    vs-pack A='[-5000.5 4999.5 0 0; 4999.5 -5000.5 0 0; 0 0 0 1; 0 0 -1 0]' B='[1; 0; 0; 1]' Q='eye(4)' R=1 |
        vs-dare --period 1 | vs-eig 2>notes >out.vs
    [[ ! -s notes ]]
    # cos 1, sin 1, exp(-1) and exp(-10000)
    agree out.vs 24 poles_open='[0.540302305868139717400936607 0.841470984807896506652502322;
        0.540302305868139717400936607 -0.841470984807896506652502322;
        0.367879441171442321595523770 0; 1.13548386531473609854093888e-4343 0]'
}

@test "a discrete pole that is not known to be small is not written as 0" {
    vs-pack A=0.5 B=1 Q=1 R=1 | vs-dare >design.vs
    fails 1 "no digit" vs-eig design.vs <(vs-pack --digits 2 K=0.5)
    [[ $(vs-eig design.vs <(vs-pack --digits 9 K=0.5) | value poles_closed) == 0 ]]
}

pendulum() {
    vs-pack --digits 7 A='[0 1 0 0; 0 -0.1818 2.673 0; 0 0 0 1; 0 -0.4545 31.18 0]' B='[0; 1.818; 0; 4.545]'
    vs-pack Q='eye(4)' R=1
}

@test "the poles of an optimal loop keep the digits of its equation" {
    pendulum | vs-care | vs-gain | vs-eig >out.vs
    [[ $(digits_of poles_closed <out.vs) == [56] ]]
    # The stable eigenvalues of the Hamiltonian, by SciPy.
    agree out.vs 5 poles_closed='[-1.1018876 0.4508982; -1.1018876 -0.4508982; -3.7476674 0; -8.3838234 0]'
}

@test "a gain that was edited is not taken for the optimal one" {
    pendulum | vs-care | vs-gain | sed '/^# name: K/,/^$/s/ 20\.36/ 20.46/' >edited.vs
    near "$(value K 1 3 <edited.vs)" 20.4675 1e-5
    run --separate-stderr vs-eig edited.vs
    if ((status == 0)); then
        # The trace of A - BK has not changed, but its slow pair has: this is NumPy's.
        near "$(value poles_closed <<<"$output")" -1.0727288 "5e-$(digits_of poles_closed <<<"$output")"
    else
        [[ $status == 1 && $stderr == *"no digit"* ]]
    fi
}

@test "poles of few digits are told apart where their discs overlap" {
    vs-pack --digits 3 E='[2 1 0 0; 1 2 1 0; 0 1 2 1; 0 0 1 2]' A='-eye(4)' | vs-eig >out.vs
    # -1 / (2 + 2cos(k pi/5))
    agree out.vs 1 poles_open='[-0.2763932 0; -0.3819660 0; -0.7236068 0; -2.6180340 0]'
}

@test "the double poles of a real form keep their digits" {
    vs-pack --digits 15 A='[1 2 0 -1; 2 -3 1 0; 0 1 1 2; -1 0 2 -3]' E='[2 1 0 0; 1 2 0 0; 0 0 2 1; 0 0 1 2]' |
        vs-eig >out.vs
    (($(digits_of poles_open <out.vs) >= 13))
    # det(A - sE) = 3s^2 + 8s - 8 for the Hermitian A = [1, 2+i; 2-i, -3]
    agree out.vs 13 poles_open='[0.774851773445586 0; 0.774851773445586 0; -3.441518440112253 0; -3.441518440112253 0]'
}

@test "poles that rest on the last bits of doubles are kept, with a warning" {
    # diag(1, -2) and (0, 1), rotated by one radian
    local a='[-1.1242202548207136 1.3639461402385225; 1.3639461402385225 0.12422025482071356]'
    vs-pack A="$a" B='[-0.8414709848078965; 0.5403023058681398]' Q='eye(2)' R=1 |
        vs-care --digits 60 | vs-gain | vs-eig >out.vs 2>notes
    near "$(value poles_closed <out.vs)" -1 1e-9
    grep "looks like doubles.*poles_closed" notes
    vs-pack A="$a" B='[0.8414709848078965; 0.5403023058681398]' Q='eye(2)' R=1 |
        vs-care | vs-gain | vs-eig >out.vs 2>notes
    [[ ! -s notes ]]
}

@test "a mass matrix of doubles that is regular only in its last bits gets that warning" {
    vs-pack A='-eye(2)' B='[1; 0]' >plant.vs \
        E='[0.33333333333333331 0.47140452079103168; 0.47140452079103168 0.66666666666666663]'
    for tool in vs-eig vs-rank; do
        "$tool" plant.vs >out.vs 2>notes
        grep "looks like doubles.*E may be singular" notes
    done
}

@test "the digits of poles hold for the worst neighbour, and are not far fewer" {
    system_python -c 'import mpmath, scipy' || skip "mpmath or SciPy is missing"
    system_python "$ROOT/tests/oracle/poles.py" poles 30
}

@test "the poles of the model flows keep nearly the digits that random roundings leave" {
    system_python -c 'import mpmath, scipy' || skip "mpmath or SciPy is missing"
    for flow in ginzburg-landau:20 orr-sommerfeld:28; do
        system_python "$ROOT/tests/oracle/flows.py" "${flow%:*}" "${flow#*:}"
        system_python "$ROOT/tests/oracle/poles.py" flow
    done
}
