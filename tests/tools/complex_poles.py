"""Holds vs-eig and vs-rank against SciPy, on seeded complex systems.

    complex_poles.py COUNT
"""
import sys

import numpy as np
import scipy.linalg
import scipy.optimize
from designs import run


def pack(blocks, digits):
    for name, m in blocks.items():
        np.save(f"{name}.npy", m)
    return run(["vs-pack", *["--digits", str(digits)][:2 * bool(digits)], *(f"{k}={k}.npy" for k in blocks)])


def table(stream, name):
    before, after = stream.split(f"# name: {name}\n")
    notes = before.rsplit("\n\n", 1)[-1]
    digits = int(notes.split("# digits: ")[1].split()[0]) if "# digits" in notes else 0
    return np.loadtxt(after.split("\n\n")[0].splitlines(), ndmin=2), digits


def check_poles(stream, name, truth, least):
    rows, digits = table(stream, name)
    misses = abs((rows[:, :2] @ [1, 1j])[:, None] - truth)
    assert len(rows) == len(truth) and digits >= least, (name, len(rows), digits)
    assert misses[scipy.optimize.linear_sum_assignment(misses)].max() < 1e-7, name


def draw(random, *shape):
    return random.integers(-4, 5, shape) + 1j * random.integers(-4, 5, shape)


def check_design(random, digits, discrete):
    n = 3
    a, b, h, e = draw(random, n, n) / 4, draw(random, n, 1), draw(random, 1, n), np.eye(n) + draw(random, n, n) / 32
    stream = pack(dict(A=a, B=b, H=h, E=e, Q=np.eye(n), W=np.eye(n), R=np.eye(1), V=np.eye(1)), digits)
    solver = "vs-dare" if discrete else "vs-care"
    for command in [solver], ["vs-gain"], [solver, "--filter"], ["vs-gain", "--filter"]:
        stream = run(command, stream)

    def optimal(a, b, e):
        a, b = np.linalg.solve(e, a), np.linalg.solve(e, b)
        if not discrete:
            return np.linalg.eigvals(a - b @ b.conj().T @ scipy.linalg.solve_continuous_are(a, b, np.eye(n), 1))
        bp = b.conj().T @ scipy.linalg.solve_discrete_are(a, b, np.eye(n), 1)
        return np.linalg.eigvals(a - b @ np.linalg.solve(1 + bp @ b, bp @ a))

    closed, estimator = optimal(a, b, e), optimal(a.conj().T, h.conj().T, e.conj().T).conj()
    least = digits - 4 if digits else 28
    plain = run(["vs-eig", "--filter"], stream)
    check_poles(plain, "poles_open", scipy.linalg.eigvals(a, e), least)
    check_poles(plain, "poles_closed", closed, least)
    check_poles(plain, "poles_filter", estimator, least)
    check_poles(run(["vs-eig", "--feedback", "output"], stream), "poles_closed", np.r_[closed, estimator], least)


def check_rank(random, digits, dual):
    """The last mode is out of reach, and its conjugate is a mode that is not."""
    n = 4
    poles = np.array([1 + 2j, -3, 2 - 1j, 2 + 1j])
    t = np.eye(n) + np.tril(draw(random, n, n), -1) / 2
    t = t @ t.conj().T
    inverse = np.round(np.linalg.inv(t) * 64) / 64
    a, b = t @ np.diag(poles) @ inverse, t @ np.array([[1], [1j], [2], [0]])
    blocks = dict(A=a.T, H=b.T) if dual else dict(A=a, B=b)
    stream = run(["vs-rank", "--authority", *["--observability"][:dual]], pack(blocks, digits))
    assert table(stream, "rank")[0] == 3 and table(stream, "states")[0] == n
    check_poles(stream, "unobservable" if dual else "uncontrollable", poles[3:], 7)
    for re, im, sigma in table(stream, "authority")[0]:
        assert abs(sigma - scipy.linalg.svdvals(np.c_[a - (re + 1j * im) * np.eye(n), b])[-1]) < 1e-6
    b = b + t[:, 3:]
    kalman = np.hstack([np.linalg.matrix_power(a, k) @ b for k in range(n)])
    stream = run(["vs-rank", "--require-full", "--kalman-digits"], pack(dict(A=a, B=b), digits))
    assert abs(table(stream, "kalman_digits")[0] - np.log10(n * np.linalg.cond(kalman))) < 1e-4


for seed in range(int(sys.argv[1])):
    print("seed", seed)
    for check in check_design, check_rank:
        check(np.random.default_rng(seed), 14 * (seed % 2), seed % 4 > 1)
