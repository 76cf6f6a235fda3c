# vs-calc, and expressions in options. The references are mpmath, Octave, closed forms and identities.
# shellcheck disable=SC2154 # bats sets stderr
load helpers

calc() {
    vs-calc "$@" </dev/null
}

# exactly EXPRESSION ROWS: the result is exact, and nothing is said.
exactly() {
    calc "r = $1" >r.vs 2>&1
    echo "$1 gave $(vs-show r r.vs --csv --digits all | paste -sd ';')"
    [[ $(vs-show r r.vs --csv --digits all | paste -sd ';') == "$2" ]] && ! grep '^# digits' r.vs
}

# vanishes PROGRAM: r is zero to 30 digits.
vanishes() {
    echo "$1"
    below "$(calc "$1" 'r = norm(r, 1)' 2>/dev/null | value r)" 1e-30
}

@test "each operator and function agrees with mpmath" {
    for kind in exact rounded scaled scaled-rounded; do
        system_python "$ROOT/tests/oracle/calc.py" $kind
    done
}

@test "notation and shapes are Octave's" {
    cat >script.m <<'END'
A = [1 2 3; 4 5 6 % a comment
     7 8 10];
v = 1:4, w = v';
a = [1 -2 - 3, +4 (5) A(1, 2)' ...
     -A(end)];
b = -2^2 + 2^-1^2 - 2^3^2 + 1:-20:-130;
c = [w' w(2:3)' v([1 1; 2 2])(:)'](3:end);
d = [[] w(v) w(:); zeros(0, 2)] .^ [2 -1] ./ 3 .\ 1;
f = [size(A(:)) size(1:0) size(A([], :)) sum([]) size(A(v)) size(diag(v, -1)) size(max(A))];
g = (1 + 2i)' * [1i 2].' / (3 - 4j);
END
    octave-cli --eval 'source("script.m"); save -text octave.vs a b c d f g' >/dev/null
    calc -f script.m | vs-cmp --digits 15 - octave.vs a b c d f g
}

@test "rational arithmetic is exact" {
    exactly '0.1 + 0.2' 0.3
    exactly '1/3 * 3 + 1e-60' "1.$(printf %059d 0)1"
    exactly 'inv([4 7; 2 6])' '0.6,-0.7;-0.2,0.4'
    exactly '[1 2i; 3 4] \ [1; 3]' '1;0'
    exactly 'det([1 2 3; 4 5 6; 7 8 9]/7)' 0
    exactly 'rank([1 1i; 1i -1]) + rank([1 1; 1 1+1e-300])' 3
    exactly '2 .^ (-2:1)' '0.25,0.5,1,2'
    exactly 'sylvester([1 2; 0 3], 1, [4; 4])' '1;1'
    exactly 'sqrt(-4) + norm([3 4])' 5+2i
}

@test "Hilbert's matrix of order 30 has its whole-number inverse" {
    system_python -c 'import scipy.linalg
for row in scipy.linalg.invhilbert(30, exact=True): print(*row)' >inverse.txt
    calc "H = 1 ./ ((1:30)' + (0:29))" 'X = inv(H)' 'Y = inv(pi*H)*pi' >found.vs
    vs-pack X=inverse.txt Y=inverse.txt | vs-cmp found.vs - X Y >report
    [[ $(<report) == 'X '*' equal'* ]]
}

@test "the closed loop has the norm N/2, and the Riccati residual is tiny" {
    design -N 63 --digits 80 >design.vs
    vs-calc 'n = norm(A - B*K)' "r = norm(A'*P + P*A - P*B*K + Q, 1)/norm(P, 1)" design.vs >out.vs 2>notes
    near "$(value n <out.vs)" 31.5 1e-14
    below "$(sed -n 's/.*r cannot be told from zero: no entry exceeds //p' notes)" 1e-60
}

@test "sparse and decoupled matrices stay so" {
    calc 'A = kron(diag(1:2000), [0 1; -1 0])' 'X = inv(A)' 's = svd(A)' 'l = eig(A)' >out.vs
    vs-show out.vs | grep -E '^X +4000 x 4000, 4000 nonzero'
    [[ $(value s 4000 <out.vs) == 1 && $(value l 1 <out.vs) == 0-2000i ]]
}

@test "cancellation raises the precision, and a zero is given as a bound" {
    [[ $(calc 'r = 1e-900 - sin(1e-900)' | value r 1 1 9) == 1.66666667e-2701 ]]
    [[ $(calc 'r = exp(20000) + pi - exp(20000)' | value r) == 3.14159265358979 ]]
    run --separate-stderr calc 'r = sin(pi)'
    [[ $output == *'# zeros: rounded'* && $stderr == *'r cannot be told from zero'* ]]
    for cut in 'log(2*exp(i*pi))' 'log(exp(i*pi))' 'sqrt(exp(i*pi))'; do
        fails 1 'branch cut' calc "r = $cut"
    done
    [[ $(calc 'r = imag(eig([1, 1 - cos(1e-30); cos(1e-30) - 1, 1]))' | value r 2) == 5e-61 ]]
}

@test "a near miss of a step or of symmetry is found" {
    exactly 'sum(1:3 - exp(-200)) + size(0:pi/4:pi, 2)' 8
    fails 2 Hermitian calc 'r = chol([1, 1 - cos(1e-30); 0, 1])'
}

@test "a rounded triangular matrix has its eigenvectors" {
    vs-pack --digits 12 A='[4.68 8.68 0.95+1.33i; 0 -2.98+3.92i 0; 0 0 -9-0.84i]' >a.vs
    vs-calc '[V, D] = eig(A)' a.vs | vs-show | grep -E '^V .* 1[01] digits'
}

@test "what is real stays so, and branches are Octave's" {
    vanishes "[V, D] = eig([0 1 0; 0 0 1; -1 -1 -3]); r = imag(log(D(1, 1))) - pi"
    vanishes 'r = log(eig([-2 i; 0 -3])) - log([3; 2]) - pi*i'
    vanishes 'r = [atan(-2i) + atan(2i), asinh(-2i) + asinh(2i), real(atan(2i)) - pi/2, 0^(1 + i)]'
}

@test "multiple and zero eigenvalues, null spaces and large equations" {
    vanishes "A = ones(4) + eye(4); [V, D] = eig(A); r = [A*V - V*D, V'*V - eye(4)]"
    vanishes "A = ones(3) + 1i*[0 1 -1; -1 0 1; 1 -1 0]/2; A = kron(A, ones(2)); [V, D] = eig(A); r = [A*V - V*D, V'*V - eye(6)]"
    vanishes "A = blkdiag([1 2; 2 4; 0 0], 1i, [1 1; -1 1]); [U, S, V] = svd(A); r = [U*S*V' - A, U'*U - eye(6)]"
    vanishes "A = [1 2 3; 4 5 6]; [U, S, V] = svd(A, 'econ'); r = [U*S*V' - A; V'*V - eye(2), [0; 0]]"
    vanishes "A = sin((1:14)'.^2*(1:14)); B = cos((1:12)'*(1:12).^2); C = A(:, 1:12); X = sylvester(A, B, C); r = A*X + X*B - C"
    # Of this saddle point, the constraint x1 + x2 = 0 leaves the one eigenvalue (1 + 5 - 2 - 3)/2.
    vanishes 'r = eig(pi*[1 2 1; 3 5 1; 1 1 0], diag([1 1 0])) - pi/2'
    vanishes 'r = eig([1 2; 3 5], [1 1; 1 1]) + 1'
}

@test "a reason is proved, or else the question is named" {
    fails 1 'the matrix is singular' calc 'r = inv([1 2; 2 4]/3)'
    fails 1 'cannot be told whether the matrix is singular' calc 'r = inv([1 2; 2 4]*pi)'
    fails 1 'not positive definite' calc 'r = chol([1 2; 2 1])'
    fails 1 'whether two eigenvalues differ' calc '[V, D] = eig([1 1; 0 1])'
    vs-pack --digits 5 A='[1 2; 2 4.00001]' >rounded.vs
    fails 1 'leaves it open whether the matrix is singular; give the input' vs-calc 'r = inv(A)' rounded.vs
    fails 1 'whether the rank is 1 or more' vs-calc 'r = rank(A)' rounded.vs
    [[ $(vs-calc 'r = rank(A, 0.01)' rounded.vs | value r) == 1 ]]
}

@test "an error points at its place, and limits are kept" {
    fails 2 $'1 x 2 times 1 x 2\n    r = [1 2]*[3 4]\n             ^' calc 'r = [1 2]*[3 4]'
    fails 2 $'from 1 to 2, not 3\n    r = eye(2)(3, 1)\n               ^' calc 'r = eye(2)(3, 1)'
    printf 'a = 1\nb = a +* 2\n' >script.m
    fails 2 $'line 2: b = a +* 2\n                   ^' calc -f script.m
    fails 2 'divides by zero' calc 'r = [0 1] ./ [0 1]'
    fails 2 'expected an assignment' calc '1 + 2'
    fails 2 'no function or block sqrtm' calc 'r = sqrtm(1)'
    fails 2 'the identity is eye(n)' calc 'r = 1 - I'
    vs-pack A=1 | fails 2 'no block K in the input (it has A)' vs-calc 'r = A*K'
    for expression in 'ones(1e6)' '1:1e30' '2^1e9' 'kron(ones(200), ones(200))' 'expm(1e300)'; do
        fails 2 limit timeout 20 vs-calc "r = $expression" /dev/fd/3 3< <(vs-pack A=1)
    done
}

@test "a result records its own sources" {
    vs-pack A=2 B=3 | vs-calc 'x = A^2' 'y = B + 1' 'z = 2*x' >out.vs
    vs-pack A=5 | cat out.vs - >changed.vs
    vs-show --strict y changed.vs
    fails 2 'z is stale: A has changed' vs-show --strict z changed.vs
    fails 2 stale vs-calc --strict 'w = x' changed.vs
    design -N 1 | vs-calc 'A = A - B*K' | vs-show --strict A
    vs-pack A=1 | vs-calc 'x = 2' | vs-show A x
}

@test "a numeric option may be an expression" {
    vs-model -N '2^2 - 1' --cost 1/4 | vs-cmp - <(vs-model -N 3 --cost 0.25)
    vs-model -N 1 --cost 1/3 --digits 200 | vs-calc 'r = 3*R(1, 1)' >out.vs
    [[ $(value r 1 1 200 <out.vs) == 1 ]]
    [[ $(vs-pack A=-1 B=1 C=1 | vs-response --frequencies 0:pi | value frequency end 1 5) == 3.1416 ]]
    fails 2 "'7/2' is not a whole number" vs-model -N 7/2
    fails 2 'not real' vs-model --cost 'sqrt(-1)'
    fails 2 'cannot be told from zero' vs-model --offset 'sin(pi)'
    fails 2 '1e-400 is out of range' vs-simulate --control-from 1e-400
}
