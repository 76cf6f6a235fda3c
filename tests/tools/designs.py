"""Holds vs-care, vs-dare, vs-gain and vs-lyap against the worst neighbours of rounded problems.

    designs.py FIRST_SEED COUNT     seeded problems of few digits, many of them near an edge
    designs.py MODEL SIZE           a flow of ../oracle/flows.py at 15 digits

The reference is SciPy. A neighbour is found from the gradient, which is then taken anew at that
neighbour, so that a dependence that is not linear is followed.
"""
import pathlib
import subprocess
import sys

import numpy as np
import scipy.linalg

sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "oracle"))
import flows

SYMMETRIC = "QRPJ"


def run(command, stream=""):
    done = subprocess.run(command, input=stream, capture_output=True, text=True)
    assert done.returncode in (0, 1, 2), done.stderr
    return done.stdout if done.returncode == 0 else None


def pack(blocks, digits):
    return "".join(
        f"# digits: {digits}\n" * (digits > 0)
        + f"# name: {name}\n# type: matrix\n# rows: {len(m)}\n# columns: {m.shape[1]}\n"
        + "".join(" ".join(map(repr, map(float, row))) + "\n" for row in m) + "\n\n"
        for name, m in blocks.items())


def claim(stream, name):
    """The block, and its digits with the guard digits."""
    before = stream[:stream.index(f"# name: {name}\n")].rsplit("\n\n", 1)[-1]
    digits = sum(int(line.split()[-1]) for line in before.splitlines()
                 if line.startswith(("# digits:", "# guard:")))
    text = run(["vs-show", name, "--csv", "--digits", "17"], stream)
    return np.loadtxt(text.splitlines(), delimiter=",", ndmin=2), digits


def scale(name, m):
    if name in SYMMETRIC:
        local = np.maximum(abs(m), np.sqrt(np.outer(abs(np.diag(m)), abs(np.diag(m)))))
    else:
        local = abs(m).max(axis=0 if name == "K" else 1, keepdims=True) + 0 * m
    return np.where(local > 0, local, abs(m).max())


def sampled(a, b, q, r, s, period):
    n, m = b.shape
    f = np.block([[a, b], [np.zeros((m, n + m))]])
    e = scipy.linalg.expm(period * np.block([[-f.T, np.block([[q, s], [s.T, r]])], [0 * f, f]]))
    step = e[n + m:, n + m:]
    w = step.T @ e[:n + m, n + m:]
    w = (w + w.T) / 2
    return step[:n, :n], step[:n, n:], w[:n, :n], w[n:, n:], w[:n, n:]


def solve(blocks, timing):
    """P and K, or J for a given K. It raises an error if there is no stabilizing solution."""
    inverse = np.linalg.inv(blocks.get("E", np.eye(len(blocks["A"]))))
    a, b, r = blocks["A"] @ inverse, blocks["B"], blocks["R"]
    q, s = inverse.T @ blocks["Q"] @ inverse, inverse.T @ blocks.get("S", 0 * b)
    q = (q + q.T) / 2
    if timing == "sampled":
        a, b, q, r, s = sampled(a, b, q, r, s, 0.25)
    if "K" in blocks:
        k = blocks["K"] @ inverse
        closed, w = (a - b @ k).T, q - s @ k - k.T @ s.T + k.T @ r @ k
        results = {"J": scipy.linalg.solve_continuous_lyapunov(closed, -w) if timing == "continuous"
                   else scipy.linalg.solve_discrete_lyapunov(closed, w)}
    else:
        if timing == "continuous":
            p = scipy.linalg.solve_continuous_are(a, b, q, r, s=s)
            k = np.linalg.solve(r, b.T @ p + s.T)
        else:
            p = scipy.linalg.solve_discrete_are(a, b, q, r, s=s)
            k = np.linalg.solve(r + b.T @ p @ b, b.T @ p @ a + s.T)
        results = {"P": p, "K": k @ np.linalg.inv(inverse)}
    poles = np.linalg.eigvals(a - b @ k)
    if (poles.real.max() >= 0) if timing == "continuous" else (abs(poles).max() >= 1):
        raise np.linalg.LinAlgError("not stable")
    return results


class Ball:
    """The problems within the rounding, as points of a cube."""

    def __init__(self, blocks, digits):
        self.blocks = blocks
        self.radii = {name: 0.9999 * 5 * 10.0**-digits * scale(name, m) * (m != 0)
                      for name, m in blocks.items()}
        self.axes = [(name, i, j) for name, m in blocks.items() for i, j in zip(*np.nonzero(m))
                     if name not in SYMMETRIC or j <= i]

    def at(self, point):
        blocks = {name: m.copy() for name, m in self.blocks.items()}
        for share, (name, i, j) in zip(point, self.axes):
            blocks[name][i, j] += share * self.radii[name][i, j]
            if name in SYMMETRIC:
                blocks[name][j, i] = blocks[name][i, j]
        return blocks


def worst_errors(ball, timing, claimed):
    """The largest relative error that is found, for each of the claimed blocks."""
    def errors(point):
        truth = solve(ball.at(point), timing)
        return np.concatenate([((truth[name] - m) / scale(name, m)).ravel() for name, m in claimed.items()])

    def slopes(point):
        here = errors(point)
        return np.array([errors(point + step) - here for step in np.diag(np.where(point > 0, -.05, .05))]).T \
            * np.where(point > 0, -1, 1)

    ends = np.cumsum([m.size for m in claimed.values()])
    first = slopes(np.zeros(len(ball.axes)))
    worst = {}
    for name, end in zip(claimed, ends):
        own = slice(end - claimed[name].size, end)
        entry = own.start + abs(first[own]).sum(1).argmax()
        corners = [side * np.sign(first[entry]) for side in (1, -1)]
        far = int(abs(errors(corners[1])[entry]) > abs(errors(corners[0])[entry]))
        corners.append((1, -1)[far] * np.sign(slopes(corners[far])[entry]))
        worst[name] = max(abs(errors(corner)[own]).max() for corner in corners)
    return worst


def draw(random):
    n, timing = random.integers(1, 5), random.choice(["continuous", "discrete", "sampled"], p=[.5, .35, .15])
    m = random.integers(1, min(n, 2) + 1)
    a = random.normal(size=(n, n)) * (random.random((n, n)) < .8) * (.6 if timing == "discrete" else 1)
    c, d = random.normal(size=(random.integers(1, n + 1), n)), random.normal(size=(m, m))
    blocks = {"A": a, "B": random.normal(size=(n, m)), "Q": c.T @ c + .05 * np.eye(n),
              "R": (d.T @ d + np.eye(m)) * 10.0**random.integers(-4, 3)}
    if random.random() < .4:
        blocks["E"] = np.eye(n) + .3 * random.normal(size=(n, n))
    if random.random() < .25:
        blocks["S"] = .05 * random.normal(size=(n, m)) * np.sqrt(blocks["R"][0, 0])
    if random.random() < .2:
        blocks["Q"] -= .06 * np.eye(n)
    if random.random() < .3:
        units = 10.0**random.integers(-1, 2, n)
        for name in {"A", "E", "B"} & set(blocks):
            blocks[name] = blocks[name] / units[:, None] * (1 if name == "B" else units)
        blocks["Q"] = blocks["Q"] * np.outer(units, units)
    blocks["Q"] = (blocks["Q"] + blocks["Q"].T) / 2
    if random.random() < .3:
        blocks["K"] = solve(blocks, timing)["K"] * random.uniform(.8, 1.2)
    solve(blocks, timing)
    return blocks, timing


def design(blocks, timing, digits):
    """The blocks that the tools compute, with their digits."""
    solver = {"continuous": ["vs-care"], "discrete": ["vs-dare"], "sampled": ["vs-dare", "--period", "0.25"]}[timing]
    if "K" in blocks:
        record = run(solver, pack({"A": -np.eye(1) / 2, "B": np.eye(1), "Q": np.eye(1), "R": np.eye(1)}, 0))
        stream = run(["vs-lyap"], record + pack(blocks, digits))
        return {"J": claim(stream, "J")} if stream else {}
    stream = run(solver, pack(blocks, digits))
    gained = stream and run(["vs-gain"], stream)
    return {name: claim(s, name) for name, s in (("P", stream), ("K", gained)) if s}


def check_problem(label, blocks, timing):
    """Takes the fewest digits at which there is a result, which is near the edge, and three more.
    Returns by how many digits each claim falls short of the worst neighbour."""
    edge = next((digits for digits in range(2, 9) if design(blocks, timing, digits)), None)
    shortfalls = []
    for digits in (edge, edge + 3) if edge else ():
        claims = design(blocks, timing, digits)
        assert claims, f"{label}: more digits lose the result"
        worst = worst_errors(Ball(blocks, digits), timing, {name: m for name, (m, _) in claims.items()})
        for name, (_, claimed) in claims.items():
            room = np.log10(5 / worst[name]) - claimed
            assert room >= 0, f"{label}, {digits} digits: {name} claims {claimed}, off by {worst[name]}"
            # The sampled matrices have errors that go together, which their radii do not tell.
            assert room < (3.5 if timing == "sampled" else 2.5), f"{label}: {name} loses {room} digits"
            shortfalls.append(room)
    return shortfalls


def check_seed(seed):
    try:
        blocks, timing = draw(np.random.default_rng(seed))
    except (np.linalg.LinAlgError, ValueError):
        return []
    return check_problem(f"seed {seed}", blocks, timing)


def check_samples():
    """A weak input, a mass matrix that magnifies the rounding, and an inverted pendulum."""
    for blocks in (dict(A=[[-2, .7], [3, 2]], B=[[.0013], [0]], Q=np.eye(2)),
                   dict(A=[[-1, 1e-15], [0, -1]], B=[[0], [.7]], Q=[[0, 0], [0, 9e-4]], E=[[1, 1], [2, 3]]),
                   dict(A=[[0, 1, 0, 0], [0, -.1818, 2.673, 0], [0, 0, 0, 1], [0, -.4545, 31.18, 0]],
                        B=[[0], [1.818], [0], [4.545]], Q=np.eye(4))):
        arrays = {name: np.array(m, float) for name, m in dict(blocks, R=[[1]]).items()}
        assert max(check_problem(blocks, arrays, "continuous")) < 2


def check_flow(model, size):
    """Rounding at 15 digits is beyond a double, so the neighbours lie 10,000 times further out."""
    make = flows.orr_sommerfeld if model == "orr-sommerfeld" else flows.ginzburg_landau
    blocks = {name: np.block([[m.real, -m.imag], [m.imag, m.real]]) + 0.
              for name, m in make(size).items() if name != "C"}
    blocks["Q"] = (blocks["Q"] + blocks["Q"].T) / 2
    claims, nominal = design(blocks, "continuous", 15), solve(blocks, "continuous")
    ball, random = Ball(blocks, 11), np.random.default_rng(size)
    trials = [solve(ball.at(random.uniform(-1, 1, len(ball.axes))), "continuous") for _ in range(3)]
    for name, m in nominal.items():
        left = int(4 + np.log10(5 / max((abs(t[name] - m) / scale(name, m)).max() for t in trials)))
        print(f"{model} {size}: {name} claims {claims[name][1]} of {left}")
        assert left - 3 <= claims[name][1] <= left


if __name__ == "__main__":
    if not sys.argv[1].isdigit():
        check_flow(sys.argv[1], int(sys.argv[2]))
        sys.exit()
    check_samples()
    first, count = map(int, sys.argv[1:])
    rooms = [room for seed in range(first, first + count) for room in check_seed(seed)]
    print(f"{len(rooms)} claims fall short by {np.mean(rooms):.2f} digits in the mean, {max(rooms):.2f} at most")
    assert len(rooms) >= 2 * count
