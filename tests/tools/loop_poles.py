"""Holds the poles of the seeded loops of compensators.py against NumPy.

    loop_poles.py COUNT
"""
import sys

import numpy as np
import scipy.optimize
from compensators import Loop
from designs import pack, run


def poles_of(stream):
    before, after = stream.split("# name: poles_closed\n")
    digits = int(before.rsplit("# digits: ", 1)[1].split()[0])
    return np.loadtxt(after.split("\n\n")[0].splitlines(), ndmin=2) @ [1, 1j], digits


def check(stream, loop, least):
    """NumPy finds a multiple pole at zero only to a root of its roundoff."""
    ours, claimed = poles_of(stream)
    truth = np.linalg.eigvals(loop.step)
    assert len(ours) == len(truth) and claimed >= least, (len(ours), claimed)
    misses = abs(ours[:, None] - truth)
    for i, j in zip(*scipy.optimize.linear_sum_assignment(misses)):
        assert misses[i, j] < (abs(ours[i]) * max(1e-8, 8 * 10.**-claimed) if ours[i] else 1e-5), ours[i]


def check_own_plant(loop):
    """Without --plant, the design is the plant too."""
    n = len(loop.design["A"])
    loop.plant = dict(loop.design, Q=np.eye(n), S=np.zeros((n, 2)), W=np.eye(n))
    loop.shown = 2 * n
    loop.close(n, loop.shown + 2 * loop.delay)
    timing = {"continuous": [], "discrete": ["--discrete"], "held": ["--period", "0.125"]}[loop.timing]
    check(run(["vs-eig", "--feedback", "output", "--delay", str(loop.delay), *timing], pack(loop.design, 0)),
          loop, 32)


for seed in range(int(sys.argv[1])):
    print("seed", seed)
    seeded = Loop(seed)
    check(seeded.apply("vs-eig"), seeded, 32)
    check(seeded.apply("vs-eig", digits=12), seeded, 5)
    if seeded.output and seeded.timing != "both sampled":
        check_own_plant(seeded)
