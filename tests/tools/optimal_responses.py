"""usage: optimal_responses.py

The frequency responses of rounded plants, open and under their optimal gains. On the model flows they
claim at most 3 digits fewer than random roundings leave. No claim exceeds what the worst neighbour
leaves, each with its own optimal gain.
"""
import os
import subprocess
import sys

import numpy as np
from scipy.linalg import solve_continuous_are

sys.dont_write_bytecode = True
sys.path.append(os.path.join(os.path.dirname(__file__), '..', 'oracle'))
from flows import ginzburg_landau, orr_sommerfeld
from responses import radii, read_table, stream_of, worst_neighbours

OMEGAS = np.geomspace(.1, 1, 5)


def closed_matrices(plant, optimal):
    e, a, b = plant['E'], plant['A'], plant['B']
    if not optimal:
        return a, 0 * b.T
    f, g, s = np.linalg.solve(e, a), np.linalg.solve(e, b), plant.get('S', 0 * b)
    k = np.linalg.solve(plant['R'], g.T @ solve_continuous_are(f, g, plant['Q'], plant['R'], s=s) + s.T)
    return a - b @ k, k


def response(plant, optimal):
    a, k = closed_matrices(plant, optimal)
    d = plant.get('D', np.zeros((len(plant['C']), len(k))))
    transfers = ((plant['C'] - d @ k) @ np.linalg.solve(1j * w * plant['E'] - a, plant['B']) + d for w in OMEGAS)
    return np.array([np.linalg.svd(g, compute_uv=False)[[0, -1]] for g in transfers])


def claim(plant, rounded, digits, optimal):
    command = 'vs-care | vs-gain | ' * optimal + 'vs-response --frequencies 0.1:1 --samples 4'
    text = stream_of(plant, 'continuous', rounded, digits)
    table, claimed = read_table(subprocess.run(command, shell=True, input=text, text=True, capture_output=True), 'frequency')
    assert claimed > 0
    return table[:, 1:], claimed


def digits_left(others, values):
    return -np.log10(max((abs(other - values) / values[:, :1]).max() for other in others) / 5)


def corner_of_resolvent(plant, rounding, omega):
    """The neighbour to which the gradient of the open loop's largest singular value points."""
    resolvent = np.linalg.inv(1j * omega * plant['E'] - plant['A'])
    u, _, v = np.linalg.svd(plant['C'] @ resolvent @ plant['B'])
    slope = np.outer(u[:, 0].conj() @ plant['C'] @ resolvent, resolvent @ plant['B'] @ v[0].conj())
    return {**plant, 'A': plant['A'] + np.sign(slope.real) * rounding['A'],
            'E': plant['E'] + np.sign(slope.imag) * rounding.get('E', 0)}


def check_flow(model, rng):
    """Doubles cannot resolve a rounding at 15 digits, so it is magnified."""
    digits, magnified = 15, 4
    plant = {name: np.block([[m.real, -m.imag], [m.imag, m.real]]) + 0. for name, m in model.items()}
    plant['Q'], rounded = (plant['Q'] + plant['Q'].T) / 2, list(plant)
    rounding = {name: radii(name, plant[name], digits - magnified) for name in rounded if name not in 'QR'}
    plant.setdefault('E', np.eye(len(plant['A'])))
    for optimal in (False, True):
        values, claimed = claim(plant, rounded, digits, optimal)
        drawn = [{**plant, **{name: plant[name] + r * rng.uniform(-1, 1, r.shape) for name, r in rounding.items()}}
                 for _ in range(3)]
        corners = [corner_of_resolvent(plant, rounding, omega) for omega in OMEGAS]
        random, worst = (digits_left([response(p, optimal) for p in group], values) + magnified for group in (drawn, corners))
        assert int(random) - 3 <= claimed <= min(worst, random), (optimal, claimed, random, worst)


def check_small(plant, digits):
    rounded = [name for name in plant if name in 'ABESD' and plant[name].any()]
    values, claimed = claim(plant, rounded, digits, True)
    rounding = {name: radii(name, plant[name], digits) for name in rounded}
    left = digits_left(worst_neighbours(lambda p: response(p, True), plant, rounding), values)
    assert min(left, digits) - 2.5 <= claimed <= left, (claimed, left)


generator = np.random.default_rng(1)
check_flow(orr_sommerfeld(16), generator)
check_flow(ginzburg_landau(12), generator)
check_small(dict(E=np.eye(4), A=np.array([[0, 1, 0, 0], [0, -.1818, 2.673, 0], [0, 0, 0, 1], [0, -.4545, 31.18, 0]]),
                 B=np.array([[0], [1.818], [0], [4.545]]), C=np.eye(4), Q=np.eye(4), R=np.eye(1)), 7)
for inputs in (1, 2):
    shapes = dict(A=(3, 3), B=(3, inputs), C=(2, 3), D=(2, inputs), E=(3, 3), S=(3, inputs))
    blocks = {name: generator.standard_normal(shape) for name, shape in shapes.items()}
    check_small({**blocks, 'E': np.eye(3) + blocks['E'] / 4, 'S': blocks['S'] / 4, 'Q': np.eye(3), 'R': 3 * np.eye(inputs)}, 8)
