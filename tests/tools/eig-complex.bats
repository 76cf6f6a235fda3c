load helpers

# complex NAME DIGITS ROW...: a block, with each entry as (re,im). It is exact if DIGITS is 0.
complex() {
    (($2 == 0)) || echo "# digits: $2"
    printf '# name: %s\n# type: complex matrix\n# rows: %d\n# columns: %d\n' "$1" $(($# - 2)) "$(wc -w <<<"$3")"
    printf ' %s\n' "${@:3}"
    printf '\n\n'
}

@test "a complex matrix has no false conjugates, and its real and zero eigenvalues are proved" {
    complex A 0 '(2,0) (0,1)' '(0,-1) (2,0)' | vs-eig >out.vs
    agree out.vs 32 poles_open='[3 0; 1 0]'
    run -1 grep '^# zeros' out.vs
    complex A 0 '(0,1) (1,0)' '(-1,0) (0,1)' | vs-eig >out.vs
    agree out.vs 32 poles_open='[0 2; 0 0]'
    run -1 grep '^# zeros' out.vs
    complex A 0 '(1,1e-200) (5,0)' '(0,0) (1e-90,-3e-90)' | vs-eig >out.vs
    near "$(value poles_open 1 2 <out.vs)" 1e-200 1e-12
    near "$(value poles_open 2 2 <out.vs)" -3e-90 1e-12
    complex A 10 '(2,0) (0,1)' '(0,-1) (2,0)' | vs-eig >out.vs
    agree out.vs 9 poles_open='[3 0; 1 0]'
    grep '^# zeros: rounded' out.vs
}

@test "a complex loop can be held and delayed" {
    # The step is z^2 - z + (0.25 - 0.08i), and two inputs leave one more pole at zero.
    (vs-pack A=0 B='[1 1]' && complex K 0 '(0.5,0)' '(0,-0.16)') | vs-eig --period 0.5 --delay 1 >out.vs
    agree out.vs 30 poles_closed='[0.7 0.2; 0.3 -0.2; 0 0]'
}

@test "one complex input reaches only one of two conjugate modes" {
    for digits in 0 12; do
        (vs-pack A='[0 1; -1 0]' && complex B "$digits" '(1,0)' '(0,1)') | vs-rank >out.vs
        agree out.vs 10 rank=1 states=2 uncontrollable='[0 -1]'
    done
}

@test "poles, ranks and authorities of complex systems are those of SciPy" {
    system_python "$BATS_TEST_DIRNAME/complex_poles.py" 4
}

@test "a complex model flow has the poles of its real form" {
    system_python "$ROOT/tests/oracle/flows.py" orr-sommerfeld 12
    vs-pack A=A.npy E=E.npy | vs-eig >real.vs
    vs-pack A=Ac.npy E=Ec.npy | vs-eig >complex.vs
    for row in 1 6 12; do
        [[ $(value poles_open "$row" 1 30 <complex.vs) == "$(value poles_open $((2 * row)) 1 30 <real.vs)" ]]
    done
    # Its waves travel downstream.
    below "$(value poles_open 1 2 <complex.vs)" 0
}
