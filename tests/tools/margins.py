"""usage: margins.py COUNT

Holds vs-response --peak and --margins against searches on a fine grid of frequencies, on the seeded
loops of compensators.py, and each claim on rounded input against a random neighbour.
"""
import sys

import numpy as np
from compensators import PERIOD, Loop, table
from scipy.optimize import brentq, minimize_scalar


def response(loop, b, c):
    """The transfer matrix as a function of ω, a grid, and the ends of the axis."""
    steps, unit = loop.timing != "continuous", 1 if loop.timing == "discrete" else PERIOD

    def at(omega):
        z = np.exp(1j * np.asarray(omega) * unit) if steps else 1j * np.asarray(omega)
        return c @ np.linalg.solve(z[..., None, None] * np.eye(len(b)) - loop.step, b + 0 * z[..., None, None])

    grid = np.linspace(0, np.pi / unit, 3001)[1:-1] if steps else np.geomspace(1e-3, 1e4, 3000)
    return at, grid, [0, np.pi / unit][:1 + steps]


def peak(loop):
    at, grid, ends = response(loop, loop.reference, loop.plant["H"] @ np.eye(len(loop.step))[:3])
    grid = np.sort([*grid, *ends])
    best = np.linalg.norm(at(grid), axis=(1, 2)).argmax()
    found = minimize_scalar(lambda omega: -np.linalg.norm(at(omega)), method="bounded", options={"xatol": 1e-10},
                            bounds=grid[[max(best - 1, 0), min(best + 1, len(grid) - 1)]])
    return max(-found.fun, np.linalg.norm(at(grid[best]))), at


def roots(function, grid):
    values = function(grid)
    return [brentq(function, grid[k], grid[k + 1], xtol=1e-14) for k in np.nonzero(values[1:] * values[:-1] < 0)[0]]


def margins(loop, i):
    at, grid, ends = response(loop, loop.plant_inputs[:, [i]], loop.applied[[i]])
    factor = lambda omega: 1 + 1 / at(omega)[..., 0, 0]
    real = [factor(omega).real for omega in roots(lambda omega: at(omega)[..., 0, 0].imag, grid) + ends]
    lags = [(-np.angle(factor(omega)) % (2 * np.pi), omega) for omega in roots(lambda omega: abs(factor(omega)) - 1, grid)]
    return [i + 1, max([0] + [k for k in real if k < 1]), min([np.inf] + [k for k in real if k > 1]),
            min([np.inf] + [np.degrees(min(lag, 2 * np.pi - lag)) for lag, _ in lags]),
            min([np.inf] + [lag / omega for lag, omega in lags])]


def is_stable(loop):
    poles = np.linalg.eigvals(loop.step)
    return poles.real.max() < 0 if loop.timing == "continuous" else abs(poles).max() < 1


def strengthen(loop):
    """Raises the gains, so that there are crossings, as long as the loop stays stable."""
    for factor in (30, 10, 5, 2, 1):
        weak = {name: loop.design[name] for name in "KL"}
        loop.design.update({name: factor * gain for name, gain in weak.items()})
        loop.close(3, len(loop.step))
        if is_stable(loop):
            return
        loop.design.update(weak)


def check(seed):
    loop, random = Loop(seed), np.random.default_rng(seed)
    strengthen(loop)
    streams = [loop.apply("vs-response", "--peak", "--margins", digits=digits) for digits in (0, 10)]
    for stream, least in zip(streams, (32, 3)):
        (top, top_digits), (ours, digits) = table(stream, "peak"), table(stream, "margins")
        assert min(top_digits, digits) >= least, (top_digits, digits)
        norm, at = peak(loop)
        np.testing.assert_allclose(top[0, 1], [norm, np.linalg.norm(at(top[0, 0]))], max(1e-9, 5 * 10.0**-top_digits))
        np.testing.assert_allclose(ours, [margins(loop, i) for i in range(2)], max(1e-9, 5 * 10.0**-digits))
        for blocks in loop.plant, loop.design:
            blocks.update({name: m * (1 + 4.99e-10 * random.choice([-1, 1], m.shape)) for name, m in blocks.items()})
        loop.close(3, len(loop.step))


for number in range(int(sys.argv[1])):
    print("seed", number)
    check(number)
