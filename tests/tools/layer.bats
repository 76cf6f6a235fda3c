# vs-layer. The table of poles comes from an independent Legendre-Galerkin program.
# shellcheck disable=SC2086 # the table holds lists of options
load helpers

@test "the reference poles, without and with control" {
    local count=0
    while IFS='|' read -r options open closed _; do
        [[ -z ${SANITIZED:-} || $options == -N* || $options == --model* ]] || continue
        echo "$options"
        vs-layer $options 2>notes | vs-care | vs-gain | vs-eig --digits 8 >poles.vs
        near "$(value poles_open <poles.vs)" "$open" 1e-6
        near "$(value poles_closed <poles.vs)" "$closed" 1e-5
        ((++count))
    done < <(tail -n +2 "$DATA/reference/layer-poles.tsv" | grep -v -e --pairs -e '^--viscosity' | tr '\t' '|')
    ((count > 0))
}

@test "Orszag's pole, to 27 digits" {
    [[ -z ${SANITIZED:-} ]] || skip "the smaller models take the same paths"
    vs-layer -N 1 --profile 1-y^2 --viscosity 0.0001 --functions 200 --digits 60 |
        vs-eig --digits 34 >poles.vs
    vs-pack re="$(value poles_open 1 1 34 <poles.vs)" im="$(value poles_open 1 2 34 <poles.vs)" >found.vs
    agree found.vs 27 re=0.00373967062297940993222076606301675 im=0.237526488820470107446579313463440
}

# With n delta = 0.4446 the walls' effect falls like exp(-2b), and that of viscosity is linear.
@test "Michalke's growth rate is the limit of distant walls and no viscosity" {
    [[ -z ${SANITIZED:-} ]] || skip "the smaller models take the same paths"
    rate() {
        vs-layer -N 1 --thickness 0.4446 --distance 6 --viscosity "$1" --functions 120 2>/dev/null |
            vs-eig --digits 6 | value poles_open
    }
    near "$(awk -v a="$(rate 0.0004)" -v b="$(rate 0.0002)" 'BEGIN { print 0.4446 * (2 * b - a) }')" \
        0.09485 5e-4
}

@test "the estimate of the discretisation covers the true error, and too few functions are named" {
    vs-layer -N 2 --functions 32 2>notes | vs-eig --digits 10 >poles.vs
    grep '32 functions are too few' notes
    grep 'wave 3 grows too' notes
    local error
    error=$(value discretisation_error <poles.vs)
    near "$(value poles_open <poles.vs)" 0.4138247948 "$error"
    below "$error" 1e-3
}

@test "the digits of each block hold against a model with more" {
    local options=(-N 2 --functions 24 --pairs 3 --offset 0.3 --sensors 3 --distance 1.5 --viscosity 0.05
        --profile 'exp(y/4) - tanh(y)')
    vs-layer "${options[@]}" --digits 70 >fine.vs
    vs-layer "${options[@]}" --digits 25 | vs-cmp --digits 25 - fine.vs A B H W
}

@test "a wave that the slots cannot tell from the mean is not controllable" {
    vs-layer --model sheet -N 3 --pairs 3 >model.vs
    run -1 vs-care model.vs
    vs-layer --model sheet -N 3 --pairs 7 | vs-rank | value rank | grep -x 24
}

@test "bad options are refused" {
    fails 2 'the profile' vs-layer --profile 'x^2'
    fails 2 'the profile' vs-layer --profile '1/y'
    fails 2 'must be smooth' vs-layer --profile 'abs(y)'
    fails 2 'default profile' vs-layer --profile y --thickness 1
    fails 2 'inside the walls' vs-layer --sensors 2 --distance 0.5
    fails 2 'no functions' vs-layer --model sheet --functions 20
    fails 2 'of memory' vs-layer -N 100 --functions 4000
}
