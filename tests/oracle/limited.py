"""Writes tests/data/reference/limited.tsv: linear runs on another plant, with a limit and a delay.

The controller is that of `-N 2 --pairs 6 --sensors 4`, continuous (D) or held over 0.25 (HELD). The
columns are the two energies at the end, and the cost.
"""
import numpy as np
from scipy.integrate import solve_ivp

import sheet

DESIGN = "--pairs 6 --sensors 4"
CASES = [
    ("D", "-N 2 --distance 1.1", "--saturate 0.03"),
    ("D", "-N 2 --tension 0.1", "--saturate 0.01 --feedback output --fail 2"),
    ("D", "-N 3 --tension 0.2", "--feedback output"),
    ("D", "-N 1 --offset 0.1", "--feedback output --saturate 0.04"),
    ("HELD", "-N 2", "--delay 1"),
    ("HELD", "-N 2 --distance 0.9", "--delay 3 --saturate 0.03 --control-from 0.5"),
    ("HELD", "-N 3 --tension 0.2", "--delay 2 --saturate 0.02 --feedback output"),
]


def run(d, p, o):
    n, limit = len(p.a), o.saturate or np.inf
    working = ~np.isin(np.arange(1, len(d.k) + 1), sheet.numbers(o.fail))

    def command(y):
        return np.clip(-d.k @ (y[n:-1] if o.feedback == "output" else y[:n]), -limit, limit)

    def rate(_, y, held):
        x, estimate, g = y[:n], y[n:-1], command(y) if held is None else held
        return np.r_[p.a @ x + p.b @ (working * g),
                     d.a @ estimate + d.b @ g + d.l @ (p.h @ x - d.h @ estimate),
                     x @ p.energy @ x / 2 + (working * g) @ g]

    def advance(y, span, held):
        return solve_ivp(rate, (0, span), y, "DOP853", args=(held,), rtol=1e-13, atol=1e-17).y[:, -1]

    start = o.amplitude * (1 - 1j) / 8**0.5 * np.eye(p.N)[0]
    y, off = np.r_[sheet.states(start, start), np.zeros(len(d.a) + 1)], np.zeros(len(d.k))
    if d.period:
        y, queue = advance(y, o.control_from, off), [off] * o.delay
        for _ in range(round((o.time - o.control_from) / d.period)):
            queue.append(command(y))
            y = advance(y, d.period, queue.pop(0))
        g = queue[0]
    else:
        y = advance(y, o.time, None)
        g = command(y)
    return y[:n] @ p.energy @ y[:n], np.sum((p.b @ (working * g)) ** 2), y[-1]


print("design\tplant\tvs-simulate\tperturbation\tactuation\tcost")
for name, plant, options in CASES:
    plant, options = f"{plant} {DESIGN}", f"--linear --amplitude 0.05 --time 3 --samples 240 {options}"
    results = run(sheet.design(f"-N 2 {DESIGN}", 0.25 * (name == "HELD")), sheet.design(plant, 0),
                  sheet.parse(options, amplitude=0.0, time=0.0, saturate=0.0, delay=0, fail="",
                              control_from=0.0, feedback="state"))
    print(name, plant, options, *(f"{value:.9e}" for value in results), sep="\t")
