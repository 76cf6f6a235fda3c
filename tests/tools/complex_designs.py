"""Holds vs-care, vs-dare, vs-gain and vs-lyap against SciPy, on complex systems."""
import numpy as np
import scipy.linalg
from designs import flows, run


def pack(blocks, digits=0):
    return "".join(
        f"# digits: {digits}\n" * (digits > 0)
        + f"# name: {name}\n# type: complex matrix\n# rows: {len(m)}\n# columns: {m.shape[1]}\n"
        + "".join(" ".join(f"({float(z.real)!r},{float(z.imag)!r})" for z in row) + "\n" for row in m) + "\n\n"
        for name, m in blocks.items())


def block(stream, name):
    lines = stream.split(f"# name: {name}\n")[1].split("\n\n")[0].splitlines()
    return np.array([[complex(*map(float, word.strip("()").split(","))) for word in line.split()]
                     for line in lines if line[0] != "#"])


def check(stream, tolerance, **truths):
    for name, truth in truths.items():
        assert abs(block(stream, name) - truth).max() <= tolerance * abs(truth).max(), name


def design(solver, stream, *options):
    return run(["vs-gain", *options], run([solver, *options], stream))


random = np.random.default_rng(1)
a, e, b, h, s = (random.normal(size=(*shape, 2)) @ [1, 1j] for shape in ((3, 3), (3, 3), (3, 2), (1, 3), (3, 2)))
q, r, s = np.array([[2, 1j, 0], [-1j, 2, 0], [0, 0, 1]]), np.array([[2, 1 - 1j], [1 + 1j, 3]]), s / 10
for digits in 0, 14:
    plant = pack(dict(A=a, B=b, Q=q, R=r, S=s, H=h), digits)
    p = scipy.linalg.solve_continuous_are(a, b, q, r, s=s)
    k = np.linalg.solve(r, (p @ b + s).conj().T)
    check(run(["vs-lyap"], design("vs-care", plant)), 1e-10, P=p, K=k, J=p)
    check(run(["vs-lyap", "--covariance"], design("vs-care", plant)), 1e-10,
          covariance=scipy.linalg.solve_continuous_lyapunov(a - b @ k, -np.eye(3)))
    sigma = scipy.linalg.solve_continuous_are(a.conj().T, h.conj().T, np.eye(3), np.eye(1))
    check(design("vs-care", plant, "--filter"), 1e-10, Sigma=sigma, L=sigma @ h.conj().T)
    p = scipy.linalg.solve_discrete_are(a, b, q, r, e=e, s=s)
    check(design("vs-dare", plant + pack(dict(E=e), digits)), 1e-9, P=p,
          K=np.linalg.solve(r + b.conj().T @ p @ b, b.conj().T @ p @ a + s.conj().T))

for flow in flows.orr_sommerfeld(12), flows.ginzburg_landau(20):
    inverse = np.linalg.inv(flow.get("E", np.eye(len(flow["A"]))))
    weight = inverse.conj().T @ flow["Q"] @ inverse
    p = scipy.linalg.solve_continuous_are(flow["A"] @ inverse, flow["B"], (weight + weight.conj().T) / 2, flow["R"])
    check(design("vs-care", pack(flow)), 1e-9, K=flow["B"].conj().T @ p @ np.linalg.inv(inverse))
