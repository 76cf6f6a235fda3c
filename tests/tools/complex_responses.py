"""Holds vs-response against SciPy, on complex systems."""
import io

import numpy as np
from scipy.linalg import expm
from designs import run


def pack(blocks, digits):
    for name, m in blocks.items():
        np.save(f"{name}.npy", m)
    return run(["vs-pack", *["--digits", str(digits)] * (digits > 0), *(f"{name}={name}.npy" for name in blocks)])


def rows(stream, name):
    return np.loadtxt(io.StringIO(stream.split(f"# name: {name}\n")[1].split("\n\n")[0].translate(str.maketrans("(,)", "   "))), ndmin=2)


def check(stream, name, truth):
    table = rows(stream, name)
    for key, *values in table:
        expected = np.ravel(truth(key))
        expected = expected.view(float) if np.iscomplexobj(expected) else expected
        assert abs(values - expected).max() <= 1e-9 * abs(expected).max(), (name, key)
    return table


random = np.random.default_rng(2)
for n, closed, digits in (2, True, 0), (9, False, 14), (9, True, 0):
    draw = lambda *shape: random.normal(size=(*shape, 2)) @ [1, 1j]
    p = dict(E=np.eye(n) + draw(n, n) / (4 * n), A=draw(n, n) / n - (1 + 2j) * np.eye(n), B=draw(n, 2), C=draw(2, n),
             D=draw(2, 2), x0=draw(n, 1), **({"K": draw(2, n) / (9 * n)} if closed else {}))
    k = p.get("K", np.zeros((2, n)))
    f, b, c = np.linalg.solve(p["E"], p["A"] - p["B"] @ k), np.linalg.solve(p["E"], p["B"]), p["C"] - p["D"] @ k
    g = lambda omega: c @ np.linalg.solve(1j * omega * np.eye(n) - f, b) + p["D"]
    stream = run("vs-response --time 1 --samples 3 --growth --worst-start --frequencies -3:1.5 --phase --input 2 --output 1".split()
                 + ["--peak"] * (n < 9 or not closed), pack(p, digits))
    check(stream, "response", lambda t: np.vstack([np.eye(n), -k]) @ expm(t * f) @ p["x0"])
    check(stream, "output", lambda t: c @ expm(t * f) @ p["x0"])
    growth = check(stream, "growth", lambda t: np.linalg.norm(expm(t * f), 2) ** 2)
    start, (time, most) = rows(stream, "growth_start") @ [1, 1j], growth[growth[:, 1].argmax()]
    assert abs(np.linalg.norm(expm(time * f) @ start) ** 2 - most) < 1e-9
    assert list(check(stream, "frequency", lambda omega: np.linalg.svd(g(omega))[1])[:, 0]) == [-3, -1.5, 0, 1.5]
    check(stream, "transfer", lambda omega: [part(g(omega)[0, 1]) for part in (np.real, np.imag, abs)])
    if "name: peak" in stream:
        (omega, norm), = check(stream, "peak", lambda omega: np.linalg.norm(g(omega), 2))
        assert norm >= max(np.linalg.norm(g(other), 2) for other in np.linspace(-9, 9, 500))
    stream = run("vs-response --time 1 --samples 2 --step".split(), pack(p, digits))
    check(stream, "output", lambda t: (c @ np.linalg.solve(f, expm(t * f) - np.eye(n)) @ b + p["D"]).sum(axis=1))
