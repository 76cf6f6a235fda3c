# What vs-care, vs-dare, vs-gain and vs-lyap claim on rounded input: never more than the worst
# neighbour leaves, and not much less.
# shellcheck disable=SC2154 # bats sets status and stderr
load helpers

@test "seeded designs hold against their worst neighbours, up to the edge" {
    system_python "$BATS_TEST_DIRNAME/designs.py" 0 "$([[ ${SANITIZED:-} ]] && echo 8 || echo 30)"
}

@test "P and K of the model flows claim within three digits of random roundings" {
    system_python "$BATS_TEST_DIRNAME/designs.py" orr-sommerfeld 28
    [[ -z ${SANITIZED:-} ]] || return 0
    system_python "$BATS_TEST_DIRNAME/designs.py" orr-sommerfeld 12
    system_python "$BATS_TEST_DIRNAME/designs.py" ginzburg-landau 30
}

@test "a term of second order that outweighs the first is counted" {
    # Adding 5e-10 to A22, A32 and A33 takes J22 from 0.5 to 500.5.
    vs-pack --digits 10 A='[-1 0 0; 1 -5.00000000001e-10 0; 0 1 -1]' >plant.vs
    vs-pack Q='[1 0 0; 0 1 -1; 0 -1 1]' B='[0; 0; 1]' R=1 >weights.vs
    fails 1 'accuracy out of reach' vs-lyap plant.vs weights.vs
    fails 1 'accuracy out of reach' vs-care plant.vs weights.vs
}

@test "a mass matrix is invertible only if all its neighbours are" {
    # The determinant is 1 + (2500 e)^3, for the three small entries e.
    awk 'BEGIN {
        for (i = 0; i < 9; i++)
            for (j = 0; j < 9; j++)
                printf "%s%s", j == i ? 1 : j != (i + 1) % 9 ? 0 : i % 3 < 2 ? -50 : 1e-9, j < 8 ? " " : "\n"
    }' >e.txt
    vs-pack A='-1*eye(9)' Q='eye(9)' >rest.vs
    vs-pack --digits 4 E=e.txt | fails 2 'E is singular within the rounding' vs-lyap rest.vs -
    vs-pack --digits 12 E=e.txt | vs-lyap rest.vs - >out.vs
    vs-pack E=e.txt | vs-lyap rest.vs - | vs-cmp out.vs - J
}

@test "a weight or a mass matrix that no neighbour makes singular is not called so" {
    vs-pack A='-1*eye(4)' B='1e-3*eye(4)' Q='eye(4)' R='eye(4)' >plant.vs
    local matrix='[2 1 0 0; 1 2 1 0; 0 1 2 1; 0 0 1 2]'
    vs-pack --digits 2 R="$matrix" | vs-care plant.vs - >out.vs
    agree out.vs 2 P='0.5*eye(4)'
    vs-pack --digits 2 E="$matrix" | fails 1 'no digit of P' vs-care plant.vs -
    vs-pack --digits 2 R='[1 0.96; 0.96 1]' A='-1*eye(2)' B='eye(2)' Q='eye(2)' |
        fails 2 'R is singular within the rounding' vs-care
}

@test "a gain is bounded from its equation only while P is the solution" {
    local pendulum=(A='[0 1 0 0; 0 -0.1818 2.673 0; 0 0 0 1; 0 -0.4545 31.18 0]' B='[0; 1.818; 0; 4.545]')
    { vs-pack --digits 7 "${pendulum[@]}" && vs-pack Q='eye(4)' R=1; } | vs-care >solved.vs
    vs-gain solved.vs >sharp.vs
    vs-pack "${pendulum[@]}" Q='eye(4)' R=1 | vs-care | vs-gain | vs-cmp --digits 5 sharp.vs - K
    # Doubling the text of P doubles K.
    awk '/^# name:/ { own = $3 == "P" } own && /^[-0-9]/ { for (k = 1; k <= NF; k++) $k = sprintf("%.12g", 2 * $k) } 1' \
        solved.vs | vs-gain >edited.vs
    near "$(value K 1 3 <edited.vs)" "$(awk "BEGIN { print 2 * $(value K 1 3 <sharp.vs) }")" 1e-4
}

@test "a result that rests on the last bits of doubles gets a warning" {
    system_python - <<'END'
import numpy
turn = numpy.linalg.qr(numpy.random.default_rng(1).normal(size=(3, 3)))[0]
numpy.save("A.npy", turn @ numpy.diag([0.5, -0.25, 2]) @ turn.T)
numpy.save("B.npy", turn @ [[1], [1], [0]])
numpy.save("full.npy", turn @ [[1], [1], [1]])
END
    for solver in vs-care vs-dare; do
        vs-pack A=A.npy B=B.npy Q='eye(3)' R=1 | $solver >out.vs 2>notes
        grep -q 'looks like doubles' notes
        below 1e25 "$(value P <out.vs)"
        vs-pack A=A.npy B=full.npy Q='eye(3)' R=1 | $solver >out.vs 2>notes
        [[ ! -s notes ]]
    done
}

@test "the advice for data of one's own does not name vs-model" {
    run --separate-stderr vs-care <(vs-pack --digits 6 A=-1 B=1 Q=-0.999999 R=1)
    [[ $stderr == *'vs-pack --digits'* && $stderr != *vs-model* ]]
}

@test "a coupled system that is too large is refused before the work" {
    needs_ulimit
    sparse() {
        echo '%%MatrixMarket matrix coordinate real general'
        awk -v n=30000 -v cols="$1" -v band="$2" 'BEGIN {
            print n, cols, cols == 1 ? n : n + band * (n - 1)
            for (i = 1; i <= n; i++) {
                print i, cols == 1 ? 1 : i, -0.5
                if (band && i < n) print i, i + 1, 0.1
            }
        }'
    }
    sparse 30000 1 >chain.mtx
    sparse 30000 0 >diagonal.mtx
    sparse 1 0 >column.mtx
    vs-pack A=chain.mtx B=column.mtx Q='eye(30000)' R=1 >chain.vs
    vs-pack A=diagonal.mtx >apart.vs
    vs-pack E=chain.mtx >mass.vs
    ulimit -v 2000000
    for command in vs-care vs-dare 'vs-dare --period 1' vs-lyap 'vs-care apart.vs' 'vs-care apart.vs mass.vs'; do
        read -ra words <<<"$command"
        fails 2 'would need' "${words[0]}" chain.vs "${words[@]:1}"
    done
}

@test "a verdict that rests on the last bit of a weight gets the warning too" {
    vs-pack A='zeros(2, 2)' B='eye(2)' R='eye(2)' >plant.vs
    # The determinant of Q is +1.08e-16 for the first corner, and -1.08e-16 for the second.
    vs-pack Q='[0.36 0.48; 0.48 0.6400000000000003]' | vs-care plant.vs - >out.vs 2>notes
    grep -q 'P may not exist' notes
    vs-pack Q='[0.36 0.48; 0.48 0.6399999999999997]' | fails 1 'a solution after all' vs-care plant.vs -
}

@test "a rounded problem without a solution is refused for no more than is known" {
    { vs-pack --digits 3 A='[-1 1; 1 -0.999]' B='[1; -0.998]' && vs-pack Q='eye(2)' R=1; } |
        fails 1 'which may be uncontrollable' vs-care
    vs-pack --digits 4 A='[0 1; 0 0]' B='[0; 1]' Q='[0 0; 0 1]' R=1 |
        fails 1 'as it is written there is no stabilizing solution' vs-dare --period 0.1
    fails 1 'unit circle' vs-dare --period 1 --max-digits 400 "$DATA/faults/sampled-indefinite.vs"
}
