"""Holds the linear tools against NumPy and SciPy, on seeded loops round a plant of another order.

    compensators.py TOOL COUNT

The loops have every timing, with and without an estimator, a delay and mass matrices.
"""
import sys

import numpy as np
import scipy.linalg
from designs import claim, pack, run, scale

PERIOD = 0.125


def draw_system(random, n, discrete):
    a = .3 * random.normal(size=(n, n)) - (0 if discrete else 2) * np.eye(n)
    blocks = {"A": a / 2 if discrete else a, "B": random.normal(size=(n, 2)), "H": random.normal(size=(1, n))}
    if random.random() < .5:
        blocks["E"] = np.eye(n) + .1 * random.normal(size=(n, n))
    return blocks


def standard(blocks, name):
    return np.linalg.solve(blocks.get("E", np.eye(len(blocks["A"]))), blocks[name])


def integral(f, w):
    """The integral of exp(F't) W exp(Ft) over one period."""
    n = len(f)
    e = scipy.linalg.expm(PERIOD * np.block([[-f.T, w], [0 * f, f]]))
    return e[n:, n:].T @ e[:n, n:]


class Loop:
    """`step` is the generator of z = [x; estimate; waiting commands], or its map over one step."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.timing = ["continuous", "discrete", "held", "both sampled"][seed % 4]
        self.output = self.timing == "both sampled" or seed % 3 > 0
        self.delay = 0 if self.timing == "continuous" else seed // 4 % 3
        n, order = 3, 2 if self.output else 3
        self.plant, self.design = (draw_system(random, k, self.timing == "discrete") for k in (n, order))
        self.design.update(K=.1 * random.normal(size=(2, order)), L=.1 * random.normal(size=(order, 1)),
                           R=np.diag([1., 2]), V=np.eye(1) / 4)
        self.plant.update(Q=np.diag([1., 2, 3]), S=.1 * random.normal(size=(n, 2)), W=np.diag([3., 1, 2]))
        self.shown = n + order * self.output
        self.close(n, self.shown + 2 * self.delay)

    def close(self, n, size):
        plant, design, shown = self.plant, self.design, self.shown
        x, estimate = slice(0, n), slice(n, shown)
        a, noise, weight = np.zeros((3, size, size))
        b, command = np.zeros((size, 2)), np.zeros((2, size))
        gain, innovation = np.zeros((size, 1)), np.zeros((1, size))
        a[x, x], b[x], weight[x, x] = standard(plant, "A"), standard(plant, "B"), plant["Q"]
        inverse = standard(dict(plant, I=np.eye(n)), "I")
        noise[x, x] = inverse @ plant["W"] @ inverse.T
        command[:, estimate if self.output else x] = -design["K"]
        self.mass = np.linalg.inv(inverse)
        if self.output:
            a[estimate, estimate], b[estimate], gain[estimate] = (standard(design, name) for name in "ABL")
            innovation[:, x], innovation[:, estimate] = plant["H"], -design["H"]
            self.mass = scipy.linalg.block_diag(self.mass, design.get("E", np.eye(shown - n)))
        applied = np.eye(size)[-2:] if self.delay else command
        s = np.vstack([plant["S"], np.zeros((size - n, 2))])
        weight, both = np.block([[weight, s], [s.T, design["R"]]]), np.vstack([np.eye(size), applied])
        sensed = gain @ design["V"] @ gain.T
        if self.timing != "both sampled":
            a, noise = a + gain @ innovation, noise + sensed
        if self.timing in ("held", "both sampled"):
            flow = np.block([[a, b], [np.zeros((2, size + 2))]])
            weight, noise = integral(flow, weight), integral(a.T, noise)
            a, b = np.hsplit(scipy.linalg.expm(PERIOD * flow)[:size], [size])
        if self.timing == "both sampled":
            a, noise = a + gain @ innovation, noise + sensed / PERIOD
        self.step, self.weight, self.noise = a + b @ applied, both.T @ weight @ both, noise
        if self.delay:
            self.step[shown:] = np.vstack([command, np.eye(size)[shown:-2]])

    def solve(self, f, w):
        whole = scipy.linalg.solve_continuous_lyapunov(f, -w) if self.timing == "continuous" \
            else scipy.linalg.solve_discrete_lyapunov(f, w)
        return whole[:self.shown, :self.shown]

    def apply(self, tool, *options, digits=0):
        with open("plant.vs", "w") as file:
            file.write(pack(self.plant, digits))
        design = pack(self.design, digits)
        if self.timing == "both sampled":
            design += run(["vs-pack", f"filter_period={PERIOD}"])
            design += "# name: filter_time\n# type: string\n# elements: 1\n# length: 7\nsampled\n\n\n"
        timing = {"continuous": [], "discrete": ["--discrete"]}.get(self.timing, ["--period", str(PERIOD)])
        stream = run([tool, "--plant", "plant.vs", "--feedback", "output" if self.output else "state",
                      "--delay", str(self.delay), *timing, *options], design)
        assert stream, f"{tool} {options} failed"
        return stream


def check_lyap(loop):
    inverse = np.linalg.inv(loop.mass)
    truths = {"J": inverse.T @ loop.solve(loop.step.T, loop.weight) @ inverse,
              "covariance": loop.solve(loop.step, loop.noise)}
    for name, truth in truths.items():
        for digits, least in (0, 32), (12, 7):
            ours, claimed = claim(loop.apply("vs-lyap", *["--covariance"][:name != "J"], digits=digits), name)
            assert claimed >= least, (name, claimed)
            assert (abs(ours - truth) / scale("J", truth)).max() < max(1e-9, 5 * 10.0**-claimed), name


if __name__ == "__main__":
    for seed in range(int(sys.argv[2])):
        print("seed", seed)
        globals()["check_" + sys.argv[1]](Loop(seed))
