#!/usr/bin/env python3
"""Holds vs-eig and vs-rank against the worst neighbours of seeded systems.

    poles.py poles COUNT [SEED]      the digits of open, closed and optimal poles
    poles.py ranks COUNT [SEED]      ranks, on both sides of the edge of controllability
    poles.py flow                    the digits on the model that flows.py has written here

A block of D digits may be off by 5e-D times the largest entry of the row, wherever it is not zero.
The tools are taken from PATH.
"""
import os
import subprocess
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"
import mpmath as mp  # noqa: E402
import numpy as np  # noqa: E402
import scipy.linalg  # noqa: E402
import scipy.optimize  # noqa: E402

mp.mp.dps = 30


def run(system, digits, pipeline):
    """The blocks and their digits with the guard digits, or None if a tool says that it cannot tell. A large matrix is
    read from its file."""
    words = [f"{name}=[" + ";".join(" ".join(map(repr, row)) for row in m.tolist()) + "]"
             if m.size < 1000 else f"{name}={name}.npy" for name, m in system.items()]
    text = subprocess.run(["vs-pack", "--digits", str(digits), *words], capture_output=True,
                          text=True, check=True).stdout
    for command in pipeline:
        done = subprocess.run(command.split(), input=text, capture_output=True, text=True)
        if done.returncode in (1, 2) and ("rounding" in done.stderr or "E is singular" in done.stderr):
            return None
        assert done.returncode == 0, (command, words, done.stderr)
        text = done.stdout
    blocks = {}
    for chunk in text.split("\n\n"):
        lines = chunk.strip().splitlines()
        notes = dict(line[2:].split(": ", 1) for line in lines if line[:1] == "#" and ": " in line)
        if notes.get("name") in ("rank", "poles_open", "poles_closed"):
            blocks[notes["name"]] = np.loadtxt(lines, ndmin=2), int(notes.get("digits", 0)) + int(notes.get("guard", 0))
    return blocks


def radii(name, m, digits):
    scale = abs(m).max(1, keepdims=True)
    if name in "QR":
        scale = np.maximum(abs(m), np.sqrt(np.outer(m.diagonal(), m.diagonal())))
    return 5 * 10.**-digits * scale * (m != 0)


def pencil(system, loop):
    """F and G, such that the poles are eigenvalues of F - zG. The entries may be of any type."""
    a, b = system["A"], system["B"]
    e = system.get("E", np.eye(len(a)))
    zero = 0 * a
    if loop in ("open", "closed"):
        return a - b @ system["K"] if loop == "closed" else a, e
    r = system["R"]
    g = b @ (1 / r if len(r) == 1 else np.linalg.inv(r)) @ b.T
    if loop == "continuous":
        return np.block([[a, -g], [-system["Q"], -a.T]]), np.block([[e, zero], [zero, e.T]])
    return np.block([[a, zero], [-system["Q"], e.T]]), np.block([[e, g], [zero, a.T]])


def worst_changes(system, digits, loop, pole):
    """The corners that move the pole furthest along the real and the imaginary axis, by its gradient."""
    values, left, right = scipy.linalg.eig(*pencil(system, loop), left=True)
    k = np.nanargmin(abs(values - pole))
    y, x = left[:, k].conj(), right[:, k]
    slopes = {}
    for name, m in system.items():
        slopes[name] = np.zeros(m.shape, complex)
        for index in np.ndindex(m.shape):
            moved = m.astype(complex)
            moved[index] += 1e-30j
            f, g = pencil({**system, name: moved}, loop)
            slopes[name][index] = y @ (f.imag - values[k] * g.imag) @ x * 1e30 / (y @ g.real @ x)
        if name == "Q":
            slopes[name] += slopes[name].T
    for direction in (1, -1, 1j, -1j)[:4 if pole.imag else 2]:
        yield {name: radii(name, m, digits) * np.sign((slopes[name] * direction).real)
               for name, m in system.items()}


def exact_poles(system, change, loop):
    exact = np.vectorize(lambda x: mp.mpf(repr(float(x))), otypes=[object])
    f, g = (mp.matrix(m.tolist()) for m in
            pencil({name: exact(m) + exact(change[name]) for name, m in system.items()}, loop))
    shift = mp.mpf(-1 if loop == "discrete" else 0.37)
    values = mp.eig(mp.inverse(f - shift * g) * g, left=False, right=False)
    return np.array([complex(shift + 1 / value) for value in values if value])


def rounded(m, digits):
    return np.vectorize(lambda x: float(f"{x:.{digits}g}"))(m)


def random_system(rng, n, inputs, trial):
    """Every other has a mass matrix, some of them nearly singular, and every third has odd units."""
    a, b = rng.normal(size=(n, n)), rng.normal(size=(n, inputs))
    units = 10.**rng.integers(-3, 4, size=(n, 1)) if trial % 3 == 0 else np.ones((n, 1))
    if trial % 2 == 0:
        return dict(A=a, B=b * units[0]) if trial % 4 else dict(A=a * units / units.T, B=b * units)
    u, v = (np.linalg.qr(rng.normal(size=(n, n)))[0] for _ in "uv")
    e = u * np.logspace(0, -rng.uniform(0, 3), n) @ v
    return dict(A=a * units, B=b * units, E=e * units)


def check_poles(count, rng):
    judged = 0
    for trial in range(count):
        loop = ("open", "closed", "continuous", "discrete", "open")[trial % 5]
        n, digits = int(rng.integers(2, 4)), int(rng.integers(4, 12))
        system = random_system(rng, n, 1, trial)
        if trial % 5 == 4:  # a Jordan chain, or nearly
            t = rng.normal(size=(n, n))
            chain = np.eye(n, k=1) - np.eye(n) + np.eye(n, k=1 - n) * 10.**-rng.integers(2, 14)
            system["A"] = system.get("E", np.eye(n)) @ t @ chain @ np.linalg.inv(t)
        if loop == "closed":
            system["K"] = rng.normal(size=(1, n))
        design = {"continuous": ["vs-care", "vs-gain"], "discrete": ["vs-dare", "vs-gain"]}.get(loop, [])
        if design:
            system.update(Q=np.eye(n), R=np.eye(1))
        system = {name: rounded(m, digits) for name, m in system.items()}
        blocks = run(system, digits, design + ["vs-eig"])
        if not blocks:
            continue
        rows, claimed = blocks["poles_open" if loop == "open" else "poles_closed"]
        poles, worst = rows @ [1, 1j], 0
        for pole in poles[(poles.imag >= 0) & (poles != 0)]:
            for change in worst_changes(system, digits, loop, pole):
                miss = min(exact_poles(system, change, loop) - pole, key=abs)
                worst = max(worst, max(abs(miss.real), abs(miss.imag)) / max(abs(pole.real), abs(pole.imag)))
        left = np.log10(5 / worst)
        assert min(left, digits) - 3 <= claimed <= left, (trial, loop, digits, claimed, left, system)
        judged += 1
    print(f"{judged} of {count} judged")
    assert judged >= 0.6 * count


def margin(system, digits):
    """The distance to an uncontrollable system over the norm of the rounding, with each row of A and B
    in units of its rounding, at the worst eigenvalue that a search finds."""
    a, b, e = system["A"], system["B"], system.get("E", np.eye(len(system["A"])))
    b = b * abs(a).max() / abs(b).max()
    of_e = radii("E", e, digits) * ("E" in system)

    def at(point):
        z = complex(*point)
        noise = np.hstack([radii("A", a, digits) + abs(z) * of_e, radii("B", b, digits)])
        rows = noise.max(1, keepdims=True)
        return scipy.linalg.svdvals(np.hstack([a - z * e, b]) / rows)[-1] / np.linalg.norm(noise / rows)

    return min(scipy.optimize.minimize(at, [z.real, z.imag], method="Nelder-Mead",
                                       options=dict(maxfev=40)).fun
               for z in scipy.linalg.eigvals(a, e) if z.imag >= 0)


def check_ranks(count, rng):
    far = judged = 0
    for trial in range(count):
        n, inputs, digits = int(rng.integers(2, 8)), int(rng.integers(1, 3)), int(rng.integers(2, 7))
        system = {name: rounded(m, digits) for name, m in random_system(rng, n, inputs, trial).items()}
        blocks = run(system, digits, ["vs-rank"])
        if not blocks:
            continue
        if margin(system, digits) > 4:
            assert blocks["rank"][0] == n, (trial, digits, system)
            far += 1
        # Take a real mode out of reach, and step back by nearly the whole rounding, the worst way.
        a, e = system["A"], system.get("E", np.eye(n))
        values, left = scipy.linalg.eig(a, e, left=True, right=False)
        if all(values.imag):
            continue
        y = left[:, np.argmin(abs(values.imag))].real
        b = system["B"] - np.outer(y, y @ system["B"]) / (y @ y)
        shifted = a - values[np.argmin(abs(values.imag))].real * e
        pull = np.sign(np.outer(y, np.linalg.lstsq(shifted, b[:, 0], rcond=1e-12)[0]))
        share = 0.99 / (1 + 5 * 10.**-digits)
        system.update(A=a - share * radii("A", a, digits) * pull,
                      B=b + share * radii("B", b, digits) * np.sign(y)[:, None])
        blocks = run(system, digits, ["vs-rank"])
        assert blocks["rank"][0] < n, (trial, digits, system)
        judged += 1
    print(f"of {count}, {far} were far from the edge, and {judged} were put on it")
    assert far >= 0.3 * count and judged >= 0.3 * count


def check_flow(rng):
    """Roundings of 15 digits are enlarged to 13, so that double can see their effect."""
    system = {name: np.load(f"{name}.npy") for name in "ABQRE" if os.path.exists(f"{name}.npy")}
    blocks = run(system, 15, ["vs-care", "vs-gain", "vs-eig"])
    for name, loop in ("poles_open", "open"), ("poles_closed", "continuous"):
        rows, claimed = blocks[name]
        worst = 0
        for _ in range(5):
            near = {key: m + radii(key, m, 13) * rng.uniform(-1, 1, m.shape) for key, m in system.items()}
            near["Q"] = (near["Q"] + near["Q"].T) / 2
            moved = scipy.linalg.eigvals(*pencil(near, loop))
            worst = max(worst, *(min(abs(moved - pole)) / abs(pole) for pole in rows @ [1, 1j]))
        left = int(np.log10(5 / worst)) + 2
        print(f"{name}: {claimed} digits claimed, {left} left")
        assert left - 3 <= claimed <= left


if __name__ == "__main__":
    generator = np.random.default_rng(int(sys.argv[3]) if sys.argv[3:] else 1)
    if sys.argv[1] == "flow":
        check_flow(generator)
    else:
        {"poles": check_poles, "ranks": check_ranks}[sys.argv[1]](int(sys.argv[2]), generator)
