"""The closed loop of vs-sheet(7) in NumPy and SciPy, as an oracle for small N.

It shares nothing with the tools but their options and the definition of their random numbers. It
forms its own matrices, solves its own Riccati equations, and follows the points of the sheet where
the tools follow Fourier coefficients. It knows neither --resume nor --cutoff.
"""
import argparse
import math
from types import SimpleNamespace

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import (block_diag, expm, solve_continuous_are, solve_continuous_lyapunov,
                          solve_discrete_are)

PI = np.pi
SAME_TIME = 1e-12


def parse(words, **defaults):
    """Reads the options that `defaults` names. Their types are those of the defaults."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for name, default in defaults.items():
        option = "-N" if name == "N" else "--" + name.replace("_", "-")
        how = {"action": "store_true"} if default is False else {"type": type(default)}
        parser.add_argument(option, default=default, **how)
    return parser.parse_known_args(words.split())[0]


def numbers(words):
    return [int(word) for word in words.split(",") if word]


def read_points(path):
    return np.loadtxt(path) @ [1, 1j]


# The random numbers of lib/base/random.h and lib/base/brownian.c.

def splitmix(state):
    while True:
        z = state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


def uniform(state, count):
    return np.array([(z >> 11) * 2.0**-52 - 1 for _, z in zip(range(count), splitmix(state))])


def normal(*place):
    state = 0
    for word in place:
        state = next(splitmix(state ^ word))
    u, v = uniform(state, 2)
    return math.sqrt(-2 * math.log((1 - u) / 2)) * math.cos(PI * v)


def brownian_increment(seed, channel, level, index):
    if level == 0:
        return normal(seed, channel, 0, index)
    spread = math.sqrt(2.0**-level / 2) * normal(seed, channel, level, index // 2)
    return brownian_increment(seed, channel, level - 1, index // 2) / 2 + (-1) ** index * spread


# The state X, and the linear model.

def states(plus, minus):
    """X from the coefficients of the wavenumbers n and −n."""
    return np.stack([minus.real, plus.imag, minus.imag, plus.real], axis=1).ravel()


def coefficients(x):
    return x[3::4] + 1j * x[1::4], x[0::4] + 1j * x[2::4]


def to_states(zeta):
    c, n = np.fft.fft(zeta) / len(zeta), np.arange(1, len(zeta) // 2)
    return states(c[n], c[-n])


def to_grid(x):
    plus, minus = coefficients(x)
    return np.fft.ifft(np.r_[0, plus, 0, minus[::-1]], norm="forward")


def matrix_of(linear_map, columns):
    return np.array([linear_map(unit) for unit in np.eye(columns)]).T


def dynamics(model, modes):
    n = np.arange(1, modes + 1)
    p = q = n / 2
    if model.blob:
        a = np.arccosh(1 + model.blob**2)
        p, q = (1 - np.exp(-n * a)) / (2 * np.sinh(a)), n / 2 * np.exp(-n * a)

    def rate(state):
        plus, minus = coefficients(state)
        x, y = (plus + minus.conj()) / 2, (plus - minus.conj()) / 2j
        dx, dy = (model.tension * n**2 - p) * y, -q * x
        return states(dx + 1j * dy, dx.conj() + 1j * dy.conj())

    return matrix_of(rate, 4 * modes)


def circulations(model, places):
    """The matrix from the intensities to G, without the mean of each array."""
    same_side = np.equal.outer(places.imag > 0, places.imag > 0)
    means = 0 if model.unconstrained else same_side / same_side.sum(axis=0)
    return (np.eye(len(places)) - means) * (1j if model.actuator == "source" else 1)


def flat_input(model, places, modes):
    n, above = np.arange(1, modes + 1)[:, None], places.imag > 0
    plus = above * np.exp(1j * n * places) @ circulations(model, places)
    minus = ~above * -np.exp(-1j * n * places) @ circulations(model, places)
    return matrix_of(lambda g: states((plus @ g).conj(), (minus @ g).conj()), len(places)) / (2 * PI)


def readings(v):
    return np.stack([v.real, -v.imag], axis=1).ravel()


def output(sensors, modes):
    n, z = np.arange(1, modes + 1), sensors[:, None]

    def read(state):
        plus, minus = coefficients(state)
        terms = np.where(z.imag > 0, np.exp(1j * n * z) * plus, np.exp(-1j * n * z) * minus)
        return readings(1j * terms @ n)

    return matrix_of(read, 4 * modes)


def arrays(pairs, distance, offset=0, stagger=0):
    x = 2 * PI * (np.arange(pairs) + offset) / pairs
    return np.stack([x + 1j * distance, x + stagger - 1j * distance], axis=1).ravel()


def sampled_gain(a, b, q, r, period):
    """Van Loan, IEEE Trans. Automat. Control 23, 1978."""
    n, size = len(a), sum(b.shape)
    held = np.vstack([np.hstack([a, b]), np.zeros((size - n, size))])
    e = expm(period * np.block([[-held.T, block_diag(q, r)], [0 * held, held]]))
    step = e[size:, size:]
    cost = step.T @ e[:size, size:]
    cost = (cost + cost.T) / 2
    a, b, q, r, s = step[:n, :n], step[:n, n:], cost[:n, :n], cost[n:, n:], cost[:n, n:]
    p = solve_discrete_are(a, b, q, r, s=s)
    return np.linalg.solve(r + b.T @ p @ b, b.T @ p @ a + s.T)


def design(model_options, period):
    """What vs-model, vs-care or vs-dare --period, and vs-gain make, with the Kalman filter."""
    d = parse(model_options, N=3, pairs=8, sensors=1, blob=0.0, tension=0.0, distance=1.0,
              offset=0.0, cost=1.0, actuator="source", layout="aligned", weight="transverse",
              penalty="intensity", positions="", unconstrained=False)
    stagger = PI / d.pairs * (d.layout == "staggered")
    d.places = read_points(d.positions) if d.positions else arrays(d.pairs, d.distance, d.offset,
                                                                   stagger)
    d.period, d.sensors = period, arrays(d.sensors, 1)
    d.a, d.b, d.h = dynamics(d, d.N), flat_input(d, d.places, d.N), output(d.sensors, d.N)
    height = matrix_of(lambda x: to_grid(x).imag, 4 * d.N)
    d.energy = 2 * PI * height.T @ height / len(height)
    q = PI * np.eye(4 * d.N) if d.weight == "full" else d.energy / 2
    r = np.eye(len(d.places))
    if d.penalty == "velocity":
        r += d.b.T @ d.b - np.linalg.pinv(d.b, 1e-12) @ d.b
    r = d.cost * (r + r.T) / 2
    d.k = (sampled_gain(d.a, d.b, q, r, period) if period
           else np.linalg.solve(r, d.b.T @ solve_continuous_are(d.a, d.b, q, r)))
    d.l = solve_continuous_are(d.a.T, d.h.T, np.eye(4 * d.N), np.eye(len(d.h))) @ d.h.T
    return d


def noisy_energy(d, noise):
    """The mean perturbation energy under sensor noise, from the covariance equation, and the
    standard deviation of its average over a long time T, times √T."""
    bk, lh = d.b @ d.k, d.l @ d.h
    a, g = np.block([[d.a, -bk], [lh, d.a - bk - lh]]), noise * np.vstack([0 * d.l, d.l])
    q, covariance = block_diag(d.energy, 0 * d.a), solve_continuous_lyapunov(a, -g @ g.T)
    cost = solve_continuous_lyapunov(a.T, -q)
    return np.trace(q @ covariance), 2 * np.sqrt(np.trace(covariance @ q @ covariance @ cost))


# The nonlinear sheet.

def induced(targets, vortices):
    """V at each target from a periodic row of unit vortices at each of `vortices`."""
    return 1 / np.tan(np.subtract.outer(targets, vortices) / 2) / (4j * PI)


def derivative(values):
    n = np.fft.fftfreq(len(values), 1 / len(values))
    n[len(values) // 2] = 0
    return np.fft.ifft(1j * n * np.fft.fft(values))


class Loop:
    """Its state is ζ at the points, followed by the estimate."""

    def __init__(self, d, options):
        o = parse(options, linear=False, open_loop=False, amplitude=0.2, wavenumbers="1", start="",
                  time=10.0, samples=200, modes=d.N, quadrature="alternate", nyquist="drop",
                  actuation="linear", feedback="state", control_from=0.0, positions="",
                  misplace=0.0, fail="", sensor_noise=0.0, seed=1)
        self.d, self.o, self.points = d, o, 2 * o.modes + 2
        self.gamma = 2 * PI * np.arange(self.points) / self.points
        self.alternating = (-1.0) ** np.arange(self.points)
        self.places = read_points(o.positions) if o.positions else d.places
        moves = uniform(o.seed, 2 * len(d.places)).reshape(-1, 2) @ [1, 1j]
        self.places = self.places + o.misplace * moves
        self.working = ~np.isin(np.arange(len(d.places)) + 1, numbers(o.fail))
        self.a, self.h = dynamics(d, o.modes), output(d.sensors, o.modes)
        self.b = flat_input(d, self.places, o.modes)
        fastest = max(1, *abs(np.linalg.eigvals(d.a - d.l @ d.h)))
        self.noise_level = math.ceil(math.log2(16 * fastest))

    def initial_sheet(self):
        if not self.o.start:
            waves = np.cos(np.outer(numbers(self.o.wavenumbers), self.gamma))
            return self.o.amplitude * (1 - 1j) / np.sqrt(2) * waves.mean(axis=0)
        z = read_points(self.o.start)
        c = np.fft.fft(z - 2 * PI * np.arange(len(z)) / len(z)) / len(z)
        top = min(self.o.modes, (len(z) - 1) // 2)
        n = np.arange(-top, top + 1)
        return np.exp(1j * np.outer(self.gamma, n)) @ c[n]

    def self_induced(self, zeta):
        z, lag = self.gamma + zeta, np.subtract.outer(range(self.points), range(self.points))
        delta = np.subtract.outer(z, z)
        if self.d.blob:
            terms = ((-np.sinh(delta.imag) - 1j * np.sin(delta.real))
                     / (np.cosh(delta.imag) - np.cos(delta.real) + self.d.blob**2) / 2)
        else:
            weights = lag % 2 * 2 if self.o.quadrature == "alternate" else lag != 0
            terms = weights / np.tan((delta + (lag == 0)) / 2) / 2j
        tangent = 1 + derivative(zeta)
        curvature = (tangent.conj() * derivative(tangent)).imag / abs(tangent) ** 3
        bending = curvature * tangent  # its mean vanishes, but for the aliasing of the grid
        return terms.mean(axis=1).conj() - self.d.tension * (bending - bending.mean())

    def response(self, zeta, places):
        """The velocity of each point for a unit intensity of each actuator."""
        return (induced(self.gamma + zeta, places) @ circulations(self.d, places)).conj()

    def command(self, state):
        """−KX, and the intensities that the controller asks for."""
        d, shape = self.d, state[:self.points]
        if self.o.feedback == "output":
            shape = to_grid(np.pad(state[self.points:].real, (0, 4 * (self.o.modes - d.N))))
        g = -d.k @ to_states(shape)[:4 * d.N]
        if self.o.actuation != "matched":
            return g, g
        m = np.array([to_states(v)[:4 * d.N] for v in self.response(shape, d.places).T]).T
        return g, np.linalg.lstsq(m, d.b @ g, rcond=1e-13)[0]

    def sense(self, zeta):
        if self.o.linear:
            return self.h @ to_states(zeta)
        v = induced(self.d.sensors, self.gamma + zeta) - induced(self.d.sensors, self.gamma)
        return readings(2 * PI * v.mean(axis=1))

    def rate(self, _, state, command, noise):
        d, o, zeta, estimate = self.d, self.o, state[:self.points], state[self.points:].real
        designed, g = command(state)
        rate = to_grid(self.a @ to_states(zeta)) if o.linear else self.self_induced(zeta)
        rate += (to_grid(self.b @ (g * self.working)) if o.actuation == "linear"
                 else self.response(zeta, self.places) @ (g * self.working))
        if o.nyquist == "drop":
            rate -= self.alternating * np.mean(self.alternating * rate)
        if o.feedback != "output":
            return np.r_[rate, 0 * estimate]
        innovation = self.sense(zeta) + noise - d.h @ estimate
        return np.r_[rate, d.a @ estimate + d.b @ designed + d.l @ innovation]

    def noise_at(self, t):
        if not self.o.sensor_noise:
            return 0
        index = int((t + SAME_TIME) * 2**self.noise_level)
        return self.o.sensor_noise * 2**self.noise_level * np.array(
            [brownian_increment(self.o.seed, k, self.noise_level, index)
             for k in range(len(self.d.h))])

    def sample(self, state, command):
        zeta, (designed, g) = state[:self.points], command(state)
        return SimpleNamespace(
            X=to_states(zeta), zeta=zeta, intensities=g * self.working,
            perturbation=2 * PI * np.mean(zeta.imag**2),
            actuation=np.sum((self.b @ (designed * self.working)) ** 2))

    def run(self):
        """The sample at the end. The integration stops wherever the right-hand side jumps."""
        d, o = self.d, self.o
        ticks = np.arange(o.control_from, o.time + SAME_TIME, d.period) if d.period else []
        noise = np.arange(0, o.time, 2.0**-self.noise_level) if o.sensor_noise else []
        stops = np.unique(np.round(np.r_[0, o.control_from, ticks, noise, o.time], 13))
        state = np.r_[self.initial_sheet(), np.zeros(4 * d.N)]
        held = (np.zeros(len(d.places)),) * 2
        for t, following in zip(stops, np.r_[stops[1:], np.inf]):
            on = not o.open_loop and t >= o.control_from
            if on and np.any(abs(np.subtract(ticks, t)) < SAME_TIME):
                held = self.command(state)
            command = self.command if on and not d.period else lambda _: held
            if t >= o.time:
                return self.sample(state, command)
            state = solve_ivp(self.rate, (t, following), state, "DOP853", rtol=1e-12, atol=1e-14,
                              args=(command, self.noise_at(t)), first_step=following - t,
                              max_step=0.1).y[:, -1]
