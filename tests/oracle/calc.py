"""Checks vs-calc against mpmath.

usage: calc.py exact|rounded|scaled|scaled-rounded [SEED]

Every operator and function is applied to real and to complex matrices. A rounded matrix is given to
vs-calc as it is written, and to mpmath with each entry moved by all that its label allows. Each
result must be right to the digits that it claims, guard digits included, and must claim enough.
"""
import random
import re
import subprocess
import sys

import mpmath as mp
from mpmath import matrix as M

mp.mp.dps = 260
GIVEN_DIGITS = 24


def each(f, *operands):
    """Applies f entry by entry, and repeats a single row or column as Octave does."""
    rows, cols = max(a.rows for a in operands), max(a.cols for a in operands)
    return M([[f(*(a[i % a.rows, j % a.cols] for a in operands)) for j in range(cols)]
              for i in range(rows)])


def kron(a, b):
    return M([[a[i // b.rows, j // b.cols] * b[i % b.rows, j % b.cols]
               for j in range(a.cols * b.cols)] for i in range(a.rows * b.rows)])


def stacked(a):
    return M([x for row in a.T.tolist() for x in row])


def sylvester(a, b, c):
    x = mp.lu_solve(kron(mp.eye(b.rows), a) + kron(b.T, mp.eye(a.rows)), stacked(c))
    return M([[x[i + j * a.rows] for j in range(b.rows)] for i in range(a.rows)])


def in_order(values):
    return sorted(values, key=lambda z: (mp.mpf(mp.nstr(mp.re(z), 18)), mp.im(z)))


def eig(a):
    return M(in_order(mp.eig(a, right=False)))


def svd(a):
    return M(sorted(mp.svd(a, compute_uv=False), reverse=True))


def vectors(a):
    values, v = mp.eig(a)
    columns = [v[:, values.index(z)] for z in in_order(values)]
    return M([[abs(x) / mp.norm(column) for x in column] for column in columns]).T


def finite_eigenvalues(a, e):
    inverses = sorted(mp.eig(a**-1 * e, right=False), key=abs)[1:]
    return M(in_order([1 / z for z in inverses]))


def extreme(choose, a):
    is_real = all(mp.im(x) == 0 for x in a)
    return M([[choose(a[:, j], key=mp.re if is_real else abs) for j in range(a.cols)]])


# A and B are 4 x 4, C is 4 x 3, Q is definite, E has a row of zeros, and x is a column of order one.
CASES = {
    'A + B': lambda: A + B,
    'A - B': lambda: A - B,
    'A * C': lambda: A * C,
    'A \\ C': lambda: A**-1 * C,
    "C' / A": lambda: C.H * A**-1,
    'C \\ x': lambda: (C.H * C)**-1 * C.H * x,
    'A^3': lambda: A**3,
    'A^-2': lambda: A**-2,
    "-A'": lambda: -A.H,
    "A.'": lambda: A.T,
    'A .* B': lambda: each(lambda a, b: a * b, A, B),
    'A ./ x': lambda: each(lambda a, b: a / b, A, x),
    "x .\\ x.'": lambda: each(lambda a, b: b / a, x, x.T),
    'A .^ -3': lambda: each(lambda a: a**-3, A),
    "x .^ (x.')": lambda: each(mp.power, x, x.T),
    "2^(x*x')": lambda: mp.expm(mp.log(2) * x * x.H),
    '[A C; B C]': lambda: M([p + q for p, q in zip(A.tolist() + B.tolist(), 2 * C.tolist())]),
    'A(end:-2:1, [3 1 1])': lambda: M([[A[i, j] for j in (2, 0, 0)] for i in (3, 1)]),
    'C(:)': lambda: stacked(C),
    'A(2:5:end)': lambda: M([[stacked(A)[k] for k in (1, 6, 11)]]),
    'pi*(1:3)/7 + i': lambda: M([[mp.pi * k / 7 + 1j for k in (1, 2, 3)]]),
    'inv(A)': lambda: A**-1,
    'det(A)': lambda: M([mp.det(A)]),
    'trace(A)': lambda: M([sum(A[k, k] for k in range(4))]),
    'rank(C)': lambda: M([3]),
    'rank(E)': lambda: M([3]),
    'norm(C)': lambda: M([svd(C)[0]]),
    'norm(x)': lambda: M([mp.norm(x)]),
    'norm(C, 1)': lambda: M([mp.mnorm(C, 1)]),
    'norm(C, Inf)': lambda: M([mp.mnorm(C, mp.inf)]),
    "norm(x', Inf)": lambda: M([mp.norm(x, mp.inf)]),
    'norm(C, "fro")': lambda: M([mp.mnorm(C, 'f')]),
    'cond(A)': lambda: M([svd(A)[0] / svd(A)[3]]),
    'cond(C)': lambda: M([svd(C)[0] / svd(C)[2]]),
    'cond(A, 1)': lambda: M([mp.mnorm(A, 1) * mp.mnorm(A**-1, 1)]),
    'svd(A)': lambda: svd(A),
    "svd(C')": lambda: svd(C),
    'svd(Q)': lambda: svd(Q),
    'eig(A)': lambda: eig(A),
    'eig(Q)': lambda: eig(Q),
    'eig(A, B)': lambda: eig(B**-1 * A),
    'eig(A, E)': lambda: finite_eigenvalues(A, E),
    'chol(Q)': lambda: mp.cholesky(Q, tol=0).H,
    'expm(A / norm(A, 1))': lambda: mp.expm(A / mp.mnorm(A, 1)),
    'sylvester(A, B(1:3, 1:3), C)': lambda: sylvester(A, B[:3, :3], C),
    'kron(C, x)': lambda: kron(C, x),
    'diag(A, 1)': lambda: M([A[k, k + 1] for k in range(3)]),
    'diag(x) + eye(4) + zeros(4, 1) + ones(1, 4)': lambda: mp.diag(x) + mp.eye(4) + mp.ones(4),
    'blkdiag(x, 2)': lambda: M([[y, 0] for y in x] + [[0, 2]]),
    'size(C)': lambda: M([[4, 3]]),
    'sum(C)': lambda: mp.ones(1, 4) * C,
    'sum(C, 2)': lambda: C * mp.ones(3, 1),
    'max(C)': lambda: extreme(max, C),
    'min(C, [], 2)': lambda: extreme(min, C.T).T,
    'min(real(A), abs(x))': lambda: each(lambda a, b: min(mp.re(a), abs(b)), A, x),
    '[V, D] = eig(A); r = abs(V)': lambda: vectors(A),
    '[V, D] = eig(A); r = D': lambda: mp.diag(eig(A)),
    "[V, D] = eig(x*x' + diag(1:4)); r = V*D*V'": lambda: x * x.H + mp.diag([1, 2, 3, 4]),
    "[U, S, V] = svd([x, x.^2]); r = U*S*V'": lambda: M([[y, y**2] for y in x]),
    "[U, S, V] = svd([x, x.^2]); r = U'*U": lambda: mp.eye(4),
}
FUNCTIONS = dict(abs=abs, real=mp.re, imag=mp.im, conj=mp.conj, angle=mp.arg, sqrt=mp.sqrt,
                 log=mp.log, log10=mp.log10)
CASES.update({f'{name}(A)': lambda f=f: each(f, A) for name, f in FUNCTIONS.items()})
for name in 'exp sin cos tan sec csc cot sinh cosh tanh sech csch coth asin acos atan asinh acosh'.split():
    CASES[f'{name}(x)'] = lambda f=getattr(mp, name): each(f, x)
CASES['atanh(x / 3)'] = lambda: each(mp.atanh, x / 3)


def written(a):
    """The text of each entry's two parts."""
    return [[(mp.nstr(mp.re(z), GIVEN_DIGITS), mp.nstr(mp.im(z), GIVEN_DIGITS)) for z in row]
            for row in a.tolist()]


def block(name, words, rounded):
    is_complex = any(mp.mpf(im) for row in words for _, im in row)
    return (f'# digits: {GIVEN_DIGITS}\n' * rounded +
            f'# name: {name}\n# type: {"complex " * is_complex}matrix\n'
            f'# rows: {len(words)}\n# columns: {len(words[0])}\n' +
            ''.join(' '.join(f'({re},{im})' if is_complex else re for re, im in row) + '\n'
                    for row in words))


def size(z):
    return max(abs(mp.re(z)), abs(mp.im(z)))


def neighbour(name, a):
    """Moves each part that is not zero by its whole allowance, on the scale that the name implies."""
    b = a.copy()
    for i in range(a.rows):
        for j in range(a.cols):
            scale = (mp.sqrt(abs(a[i, i] * a[j, j])) if name == 'Q' else
                     max(map(size, a[:, j] if name == 'C' else a[i, :])))
            step = mp.mpf('4.99') * mp.mpf(10)**-GIVEN_DIGITS * scale
            for unit, part in (1, mp.re), (1j, mp.im):
                b[i, j] += unit * step * random.choice([-1, 1]) * (part(a[i, j]) != 0)
    return (b + b.H) / 2 if name == 'Q' else b


def make_input(is_complex, scaled, rounded):
    def draw(rows, cols):
        return M([[mp.mpf(random.uniform(-2, 2)) + 1j * random.uniform(-2, 2) * is_complex
                   for _ in range(cols)] for _ in range(rows)])

    def grading():
        return mp.diag([mp.mpf(10)**(k * scaled) for k in random.sample([-24, -7, 0, 13], 4)])

    # A rounded matrix is graded only in the way that its label is relative to.
    root, weights, rows = draw(4, 4), grading(), grading()
    made = dict(A=rows * draw(4, 4) * (1 if rounded else grading()), B=rows * draw(4, 4),
                C=draw(4, 3) * grading()[:3, :3], Q=weights * (root * root.H + mp.eye(4)) * weights,
                E=mp.diag([1, 1, 0, 1]) * draw(4, 4), x=draw(4, 1))
    text = ''
    for name, a in made.items():
        words = written(a)
        text += block(name, words, rounded)
        a = M([[mp.mpc(*z) if is_complex else mp.mpf(z[0]) for z in row] for row in words])
        globals()[name] = neighbour(name, a) if rounded else a
    return text


def read_result(stream):
    """The block r, its digits, and its guard digits."""
    text = next(part for part in stream.split('\n\n') if '# name: r\n' in part)
    comments = dict(re.findall(r'# ([\w-]+): (.*)', text))
    lines = [line.split() for line in text.splitlines() if line and line[0] != '#']
    number = lambda word: mp.mpc(*word.strip('()').split(','))
    if 'sparse' in comments['type']:
        result = mp.zeros(int(comments['rows']), int(comments['columns']))
        for i, j, word in lines:
            result[int(i) - 1, int(j) - 1] = number(word)
    else:
        result = M([list(map(number, line)) for line in lines])
    return result, int(comments.get('digits', 0)), int(comments.get('guard', 0))


def fault_of(case, stream, rounded):
    done = subprocess.run(['vs-calc', case if ' = ' in case else 'r = ' + case], input=stream,
                          text=True, capture_output=True, check=False)
    if done.returncode:
        return done.stderr
    result, digits, guard = read_result(done.stdout)
    expected = CASES[case]()
    if (result.rows, result.cols) != (expected.rows, expected.cols):
        return f'the shape is {result.rows} x {result.cols}'
    if 0 < digits < (GIVEN_DIGITS - 6 if rounded else 32):
        return f'only {digits} digits are claimed'
    allowed = 5 * mp.mpf(10)**-(digits + guard if digits else 150)
    for i in range(result.rows):
        scale = max(map(size, result[i, :])) or max(map(size, result))
        error = max(map(size, result[i, :] - expected[i, :]))
        if error > allowed * scale:
            return f'row {i + 1} is off by {mp.nstr(error, 3)} of {mp.nstr(scale, 3)}, with {digits} + {guard} digits'
    return None


def main(kind, seed='1'):
    random.seed(seed)
    faults = 0
    for is_complex in False, True:
        stream = make_input(is_complex, 'scaled' in kind, 'rounded' in kind)
        for case in CASES:
            if (kind, case) == ('scaled-rounded', 'eig(A, E)'):
                continue  # vs-calc(1) says why this is refused
            fault = fault_of(case, stream, 'rounded' in kind)
            if fault:
                faults += 1
                print(f'{"complex" if is_complex else "real"} {case}: {fault}')
    return faults > 0


sys.exit(main(*sys.argv[1:]))
