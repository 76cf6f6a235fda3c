"""usage: responses.py COUNT [FIRST]

Holds vs-response against the worst neighbours of seeded, rounded loops: those that the signs of the
gradient lead to, for the entries that are most sensitive. The loops are non-normal, oscillating or
stiff, and a frequency lies near a pole. No claim may be false, and none may fall far short.
"""
import io
import subprocess
import sys

import numpy as np
from scipy.linalg import expm

PERIOD, SAMPLES = 0.25, 3
# Digits against the worst neighbour, of which up to one goes to make the claim a whole number. A
# sampled loop loses more, as the errors in the entries of its sampled plant count as independent.
# With a rounded E that loss has no limit, and only the truth of the claim is checked.
MOST_LOST, LOST_IN_SAMPLING = dict(response=2.5, output=2.5, growth=2.5, frequency=1.5), 2


def random_loop(rng, kind, timing):
    n, m = rng.integers(3, 6), rng.integers(1, 3)
    random = lambda rows, cols: rng.standard_normal((rows, cols))
    core = dict(steep=np.triu(random(n, n), 1) * 6 - np.diag(rng.uniform(.2, 1, n)),
                oscillating=(lambda s: s - s.T)(random(n, n)) - np.eye(n) / 500,
                stiff=-np.diag(np.geomspace(rng.uniform(.1, 1), 300, n)))[kind]
    basis = np.linalg.qr(random(n, n))[0] @ np.diag(rng.uniform(1, 2, n))
    closed = basis @ core @ np.linalg.inv(basis)
    closed = expm(PERIOD * closed) if timing == 'discrete' else closed
    e = np.eye(n) + random(n, n) / 4 if rng.integers(2) else np.eye(n)
    b, k = random(n, m), random(m, n) * (1e-3 if timing == 'sampled' else 1) * rng.integers(2)
    loop = dict(E=e, A=e @ closed + b @ k, B=b, K=k, C=random(2, n), D=random(2, m), x0=random(n, 1))
    return {name: np.round(value, 9) for name, value in loop.items()}


def held(a, b, time):
    n = len(a)
    whole = expm(time * np.block([[a, b], [np.zeros((b.shape[1], n + b.shape[1]))]]))
    return whole[:n, :n], whole[:n, n:]


def table(name, loop, timing, keys, step):
    """The rows of a table, by the textbook formulas."""
    a, b = (np.linalg.solve(loop['E'], loop[block]) for block in 'AB')
    k, c, d, (n, m) = loop['K'], loop['C'], loop['D'], b.shape
    phi, gamma = held(a, b, PERIOD) if timing == 'sampled' else (a, b)
    closed, steps, rows = phi - gamma @ k, timing != 'continuous', []
    for key in keys:
        if name == 'frequency':
            z = np.exp(1j * key * (PERIOD if timing == 'sampled' else 1)) if steps else 1j * key
            g = (c - d @ k) @ np.linalg.solve(z * np.eye(n) - closed, gamma) + d
            rows.append(np.linalg.svd(g, compute_uv=False)[[0, -1]])
            continue
        whole, rest = divmod(key, PERIOD) if timing == 'sampled' else (key, 0)
        power = np.linalg.matrix_power(closed, int(whole)) if steps else expm(key * closed)
        later, forced = held(a, b, rest) if rest else (np.eye(n), 0 * b)
        if name == 'growth':
            rows.append([np.linalg.norm((later - forced @ k) @ power, 2) ** 2])
            continue
        r = np.ones((m, 1)) * step
        x = (np.eye(n) - power) @ np.linalg.solve(steps * np.eye(n) - closed, gamma @ r) if step else power @ loop['x0']
        u = r - k @ x
        x = later @ x + forced @ u
        rows.append((np.vstack((x, u)) if name == 'response' else c @ x + d @ u).ravel())
    return np.array(rows)


def radii(name, m, digits):
    """Just inside the rounding, which is relative to the row or the column. Zeros are exact."""
    return 4.999 * 10.0 ** -digits * abs(m).max(axis=0 if name in 'KC' else 1, keepdims=True) * (m != 0)


def worst_neighbours(function, loop, rounding):
    """The values at the two corners that move the most sensitive entry of each row furthest."""
    centre, slopes = function(loop), {}
    for name, radius in rounding.items():
        slopes[name] = np.zeros(radius.shape + centre.shape)
        for place in zip(*np.nonzero(radius)):
            moved = loop[name].copy()
            moved[place] += radius[place]
            slopes[name][place] = function({**loop, name: moved}) - centre
    reach = sum(abs(s).sum(axis=(0, 1)) for s in slopes.values())
    return [function({**loop, **{name: loop[name] + sign * np.sign(s[:, :, i, j]) * rounding[name]
                                 for name, s in slopes.items()}})
            for i, j in enumerate(reach.argmax(axis=1)) for sign in (-1, 1)]


def stream_of(loop, timing, rounded, digits):
    text = f'# name: design_time\n# type: string\n# elements: 1\n# length: {len(timing)}\n{timing}\n\n\n'
    text += f'# name: design_period\n# type: scalar\n{PERIOD}\n\n\n'
    for name, m in loop.items():
        text += f'# digits: {digits}\n' if name in rounded else ''
        text += f'# name: {name}\n# type: matrix\n# rows: {m.shape[0]}\n# columns: {m.shape[1]}\n'
        text += ''.join(' '.join(map(repr, row)) + '\n' for row in m.tolist()) + '\n\n'
    return text


def read_table(run, name):
    """The table that a run wrote and the digits that it claims, or None and 0."""
    assert run.returncode in (0, 1), run.stderr
    heading, found, body = run.stdout.partition(f'# name: {name}\n')
    if not found:
        return None, 0
    return np.loadtxt(io.StringIO(body.split('\n\n')[0]), ndmin=2), int(heading.rsplit('# digits: ', 1)[1].split()[0])


def requests(rng, loop, kind, timing, digits):
    time = dict(steep=12, oscillating=600, stiff=6)[kind] * (4 if timing == 'discrete' else 1) + (timing == 'sampled')
    times = ['--time', str(time), '--samples', str(SAMPLES)]
    poles = np.linalg.eigvals(np.linalg.solve(loop['E'], loop['A'] - loop['B'] @ loop['K']))
    resonance = max(np.angle(poles) if timing == 'discrete' else poles.imag) + 10.0 ** rng.uniform(-digits, 0)
    step = ['--step'] * int(rng.integers(2))
    return dict(response=times + step, output=times + step, growth=times + ['--growth'],
                frequency=['--frequencies', f'{resonance:.12g}:{resonance:.12g}'])


def check(seed):
    rng = np.random.default_rng(seed)
    kind, timing = ('steep', 'oscillating', 'stiff')[seed % 3], ('continuous', 'discrete', 'sampled')[seed // 3 % 3]
    loop, digits = random_loop(rng, kind, timing), int(rng.integers(4, 11))
    rounded = [name for name in loop if rng.integers(4) and not np.array_equal(loop[name], np.eye(len(loop['A'])))]
    rounded += ['A'] * (not {'B', 'E'} & set(rounded))
    rounding = {name: radii(name, loop[name], digits) for name in rounded}
    text = stream_of(loop, timing, rounded, digits)
    for name, options in requests(rng, loop, kind, timing, digits).items():
        run = subprocess.run(['vs-response', *options], input=text, text=True, capture_output=True)
        got, claimed = read_table(run, name)
        found = claimed > 0
        last = float(options[1].split(':')[0])
        keys = got[:, 0] if found else [last] if name == 'frequency' else np.linspace(0, last, SAMPLES + 1)
        function = lambda neighbour: table(name, neighbour, timing, keys, '--step' in options)
        values = got[:, 1:] if found else function(loop)
        scales = abs(values).max(axis=1, keepdims=True)
        scales[scales == 0] = scales.max()
        error = max((abs(other - values) / scales).max() for other in worst_neighbours(function, loop, rounding))
        left = min(-np.log10(max(error, 1e-99) / 5), digits)
        where = f'seed {seed}, {kind} and {timing}: {name} claims {claimed} digits, and {left:.1f} are left'
        assert claimed == 0 or min(claimed, digits) <= left, where
        if timing != 'sampled' or 'E' not in rounded:
            assert claimed >= left - MOST_LOST[name] - LOST_IN_SAMPLING * (timing == 'sampled'), where


if __name__ == '__main__':
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    for number in range(first, first + int(sys.argv[1])):
        check(number)
