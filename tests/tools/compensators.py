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
        self.plant.update(x0=random.normal(size=(n, 1)))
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
        self.plant_inputs = b * (np.arange(size) < n)[:, None]
        if self.timing in ("held", "both sampled"):
            alone = np.block([[a, self.plant_inputs], [np.zeros((2, size + 2))]])
            self.plant_inputs = scipy.linalg.expm(PERIOD * alone)[:size, size:]
            flow = np.block([[a, b], [np.zeros((2, size + 2))]])
            weight, noise = integral(flow, weight), integral(a.T, noise)
            a, b = np.hsplit(scipy.linalg.expm(PERIOD * flow)[:size], [size])
        if self.timing == "both sampled":
            a, noise = a + gain @ innovation, noise + sensed / PERIOD
        self.applied, self.reference = applied, np.eye(size)[:, shown:shown + 2] if self.delay else b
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


def check_table(loop, options, truths):
    """Each truth is a function of the row's key."""
    for digits, least in (0, 32), (12, 7):
        stream = loop.apply("vs-response", "--samples", "3", *options, digits=digits)
        for name, truth in truths.items():
            ours, claimed = table(stream, name)
            expected = np.array([np.ravel(truth(key)) for key in ours[:, 0]])
            assert claimed >= least, (options, name, claimed)
            assert (abs(ours[:, 1:] - expected) / scale(name, expected)).max() < max(1e-9, 5 * 10.0**-claimed), (options, name)


def table(stream, name):
    body = stream.split(f"# name: {name}\n")
    return np.loadtxt(body[1].split("\n\n")[0].splitlines(), ndmin=2), int(body[0].rsplit("# digits:", 1)[1].split()[0])


def check_response(loop):
    steps, size = loop.timing != "continuous", len(loop.step)
    unit = PERIOD if steps and loop.timing != "discrete" else 1
    c, r, root = loop.plant["H"] @ np.eye(size)[:3], np.array([[0.], [1]]), np.sqrt(loop.plant["Q"])
    push, direct = loop.reference @ r, r * (loop.delay == 0)

    def power(t):
        return np.linalg.matrix_power(loop.step, round(t / unit)) if steps else scipy.linalg.expm(t * loop.step)

    def run_of(state, feed):
        return {"response": lambda t: np.vstack([state(t)[:loop.shown], loop.applied @ state(t) + feed(t)]),
                "output": lambda t: c @ state(t)}

    def transfer(omega):
        z = np.exp(1j * omega * unit) if steps else 1j * omega
        return c @ np.linalg.solve(z * np.eye(size) - loop.step, loop.reference)

    def stepped(t):
        if steps:
            return sum((power(k * unit) @ push for k in range(round(t / unit))), 0 * push)
        return np.linalg.solve(loop.step, power(t) - np.eye(size)) @ push

    times = ["--time", str(6 * unit)]
    check_table(loop, [*times, "--growth", "--norm", "Q", "--frequencies", "0.3:2", "--phase", "--input", "2"], {
        **run_of(lambda t: power(t)[:, :3] @ loop.plant["x0"], lambda t: 0),
        "growth": lambda t: np.linalg.norm(root @ power(t)[:3, :3] @ np.linalg.inv(root), 2) ** 2,
        "frequency": lambda omega: [np.linalg.norm(transfer(omega))] * 2,
        "transfer": lambda omega: [part(transfer(omega)[0, 1]) for part in (np.real, np.imag, abs)]})
    check_table(loop, [*times, "--step", "--input", "2"], run_of(stepped, lambda t: direct))
    check_table(loop, [*times, "--impulse", "--input", "2"],
                run_of(lambda t: (t > 0) * power(max(t - unit, 0)) @ push, lambda t: direct * (t == 0)) if steps
                else run_of(lambda t: power(t) @ push, lambda t: 0))


if __name__ == "__main__":
    for seed in range(int(sys.argv[2])):
        print("seed", seed)
        globals()["check_" + sys.argv[1]](Loop(seed))
