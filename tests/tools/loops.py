"""usage: loops.py COUNT

Checks vs-lyap and vs-response on seeded loops, against the textbook formulas in mpmath. Half of the
inputs are rounded. The truth is then taken at a random corner of that rounding, and must still lie
within the digits that each result claims. The exact inputs have states in wildly different units.
"""
import random
import subprocess
import sys

from mpmath import eye, expm, matrix, mp, mpf, sqrt, zeros

mp.dps = 70
PERIOD, TIME, SAMPLES = mpf('0.25'), 4, 3  # so that rows fall between the sampling instants
SYMMETRIC = ('Q', 'R', 'W', 'V', 'J', 'covariance')
ROUNDED_DIGITS, MOST_LOST = 14, 8


def local_scale(name, m, i, j):
    if name in SYMMETRIC:
        return max(sqrt(abs(m[i, i] * m[j, j])), abs(m[i, j]))
    return max(abs(x) for x in (m[:, j] if name in ('K', 'C') else m[i, :]))


def joined(*rows):
    return matrix([sum((m.tolist()[i] for m in row), []) for row in rows for i in range(row[0].rows)])


def random_loop(rng, timing):
    """A is so far inside the stable region that the small gains keep it there."""
    n, m, p = rng.randint(1, 3), rng.randint(1, 2), rng.randint(1, 2)

    def small(rows, cols):
        return matrix([[mpf(rng.randint(-200, 200)) / 1000 for _ in range(cols)] for _ in range(rows)])

    def weight(order):
        root = small(order, order)
        return root + root.T + 2 * eye(order)

    return dict(A=small(n, n) - (0 if timing == 'discrete' else 1) * eye(n), B=small(n, m) * 2,
                E=eye(n) + small(n, n) / 2, K=small(m, n), L=small(n, p), C=small(p, n) * 2,
                D=small(p, m), G=small(n, n) + eye(n), S=small(n, m), x0=small(n, 1) + mpf(1) / 4,
                Q=weight(n), R=weight(m), W=weight(n), V=weight(p))


def in_units(loop, t):
    """The same loop in the states tx."""
    inverse = mp.diag([1 / t[i, i] for i in range(t.rows)])
    left = {**dict.fromkeys(('A', 'E', 'B', 'G', 'L', 'x0'), t), 'Q': inverse, 'S': inverse}
    right = dict.fromkeys('AEKCQ', inverse)
    return {name: left.get(name, 1) * m * right.get(name, 1) for name, m in loop.items()}


def at_corner(rng, name, m):
    moved = m.copy()
    for i in range(m.rows):
        for j in range(m.cols):
            if name in SYMMETRIC and j < i:
                moved[i, j] = moved[j, i]
            elif m[i, j]:
                step = mpf('4.9') / 10 ** ROUNDED_DIGITS * local_scale(name, m, i, j)
                moved[i, j] += rng.choice((-1, 1)) * step
    return moved


def stream_of(loop, timing, rounded):
    text = f'# name: design_time\n# type: string\n# elements: 1\n# length: {len(timing)}\n{timing}\n\n\n'
    text += text.replace('design_time', 'filter_time')
    for name in ('design_period', 'filter_period'):
        text += f'# name: {name}\n# type: scalar\n{PERIOD}\n\n\n'
    for name, m in loop.items():
        text += f'# digits: {ROUNDED_DIGITS}\n' if rounded else ''
        text += f'# name: {name}\n# type: matrix\n# rows: {m.rows}\n# columns: {m.cols}\n'
        text += ''.join(' '.join(mp.nstr(x, 20) for x in row) + '\n' for row in m.tolist()) + '\n\n'
    return text


def run(text, name, *command):
    """The block that a command adds, and the digits that it claims."""
    stream = subprocess.run(command, input=text, text=True, capture_output=True)
    assert stream.returncode == 0, stream.stderr
    heading = stream.stdout.split(f'# name: {name}\n')[0]
    digits = int(heading.rsplit('# digits: ', 1)[1].split()[0])
    table = subprocess.check_output(('vs-show', name, '--csv', '--digits', 'all'), input=stream.stdout, text=True)
    return matrix([line.split(',') for line in table.split() if not line[0].isalpha()]), digits


def steady(a, q, discrete):
    """Solves the Lyapunov or Stein equation as one linear system."""
    pairs = [(i, j) for i in range(a.rows) for j in range(a.rows)]
    operator = matrix([[a[k, i] * a[l, j] - (i == k and j == l) if discrete
                        else a[k, i] * (j == l) + a[l, j] * (i == k) for k, l in pairs] for i, j in pairs])
    x = mp.lu_solve(operator, matrix([-q[i, j] for i, j in pairs]))
    return matrix([[x[i * a.rows + j] for j in range(a.rows)] for i in range(a.rows)])


def over_period(a, q):
    """exp(ha), and the integral of exp(sa)' q exp(sa), by Van Loan's formula."""
    n = a.rows
    e = expm(PERIOD * joined((-a.T, q), (zeros(n), a)))
    return e[n:, n:], e[n:, n:].T * e[:n, n:]


class Truth:
    """The results for a loop, in its standard form."""

    def __init__(self, loop, timing):
        self.loop, self.timing, self.inverse = loop, timing, loop['E'] ** -1
        self.a, self.b, self.l, g = (self.inverse * loop[name] for name in 'ABLG')
        n, m = self.b.rows, self.b.cols
        self.noise, self.v = g * loop['W'] * g.T, loop['V']
        self.weight = joined((loop['Q'], loop['S']), (loop['S'].T, loop['R']))
        if timing == 'sampled':
            self.noise, self.v = over_period(self.a.T, self.noise)[1], self.v / PERIOD
            self.held = joined((self.a, self.b), (zeros(m, n + m),))
            e, self.weight = over_period(self.held, self.weight)
            self.a, self.b = e[:n, :n], e[:n, n:]
        self.closed, self.steps = self.a - self.b * loop['K'], timing != 'continuous'

    def cost(self):
        both = joined((eye(self.a.rows),), (-self.loop['K'],))
        return self.inverse.T * steady(self.closed, both.T * self.weight * both, self.steps) * self.inverse

    def covariance(self):
        correction, zero = self.l * self.loop['C'], zeros(self.a.rows)
        whole = joined((self.a, self.closed - self.a), (correction, self.closed - correction))
        return steady(whole.T, joined((self.noise, zero), (zero, self.l * self.v * self.l.T)), self.steps)

    def propagator(self, t):
        if not self.steps:
            return expm(t * self.closed)
        if self.timing == 'discrete':
            return self.closed ** int(t)
        n, steps = self.a.rows, int(t / PERIOD)
        since = expm((t - steps * PERIOD) * self.held)[:n, :] * joined((eye(n),), (-self.loop['K'],))
        return since * self.closed ** steps

    def response(self, t, step):
        r = mp.ones(self.b.cols, 1) * step
        rest = (eye(self.a.rows) * self.steps - self.closed) ** -1 * self.b * r
        x, read = (rest + self.propagator(time) * (-rest if step else self.loop['x0'])
                   for time in (t, t - t % PERIOD if self.timing == 'sampled' else t))
        return joined((x,), (r - self.loop['K'] * read,))

    def frequency(self, omega):
        z = mp.expj(omega * (PERIOD if self.timing == 'sampled' else 1)) if self.steps else 1j * omega
        c, d = self.loop['C'] - self.loop['D'] * self.loop['K'], self.loop['D']
        values = mp.svd(c * (z * eye(self.a.rows) - self.closed) ** -1 * self.b + d, compute_uv=False)
        return matrix([max(values), min(values)])


def check(seed):
    rng = random.Random(seed)
    timing, rounded = ('continuous', 'discrete', 'sampled')[seed % 3], seed % 2
    loop = random_loop(rng, timing)
    units = [mpf(10) ** (0 if rounded else rng.randint(-200, 200)) for _ in range(loop['A'].rows)]
    t, inverse = mp.diag(units), mp.diag([1 / unit for unit in units])
    text = stream_of(in_units(loop, t), timing, rounded)
    truth = Truth({name: at_corner(rng, name, m) for name, m in loop.items()} if rounded else loop, timing)
    t_twice, t_inputs = mp.diag(2 * units), mp.diag(units + [1] * loop['B'].cols)
    times = ('vs-response', '--time', str(TIME), '--samples', str(SAMPLES))

    def compare(name, command, expected):
        got, digits = run(text, name, *command)
        if callable(expected):
            assert got.rows == SAMPLES + 1
            got, expected = got[:, 1:], joined(*((expected(key).T,) for key in got[:, 0]))
        assert (got.rows, got.cols) == (expected.rows, expected.cols)
        assert digits >= (ROUNDED_DIGITS - MOST_LOST if rounded else 32), f'seed {seed}: {name} has {digits} digits'
        for i in range(got.rows):
            for j in range(got.cols):
                allowed = 5 * local_scale(name, got, i, j) / 10 ** digits
                assert abs(got[i, j] - expected[i, j]) <= allowed, f'seed {seed}: {name}({i + 1},{j + 1}) is wrong'

    compare('J', ('vs-lyap',), inverse * truth.cost() * inverse)
    compare('covariance', ('vs-lyap', '--covariance'), t_twice * truth.covariance() * t_twice)
    compare('response', times, lambda time: t_inputs * truth.response(time, False))
    compare('response', times + ('--step',), lambda time: t_inputs * truth.response(time, True))
    to_outputs = joined((truth.loop['C'], truth.loop['D']))
    compare('output', times, lambda time: to_outputs * truth.response(time, False))
    compare('output', times + ('--step',), lambda time: to_outputs * truth.response(time, True))
    compare('growth', times + ('--growth',),
            lambda time: matrix([max(mp.svd(t * truth.propagator(time) * inverse, compute_uv=False)) ** 2]))
    compare('frequency', ('vs-response', '--frequencies', '0.1:3', '--samples', str(SAMPLES)), truth.frequency)


for number in range(int(sys.argv[1])):
    check(number)
