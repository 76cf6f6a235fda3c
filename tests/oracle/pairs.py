#!/usr/bin/env python3
"""Tries the options of the sheet together, and compares each run with the oracle in sheet.py.

    pairs.py [WORD...]      every pair of options, or those whose command has all these words
    pairs.py --random N     N seeded combinations of many options
    pairs.py --table        prints tests/data/reference/combinations.tsv, and runs no tool
    pairs.py --noise        prints the mean energy that actuation.bats expects of a noisy run

A combination passes if the tools agree with the oracle to the digits that they claim, or if it is
in CLASHES and they refuse it. The tools are taken from PATH.
"""
import itertools
import os
import random
import subprocess
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True
import numpy as np  # noqa: E402
import sheet  # noqa: E402

DATA = Path(__file__).resolve().parent.parent / "data" / "reference"

# The options in one group exclude each other.
MODEL = [["--blob 0.3"], ["--tension 0.2"], ["--actuator vortex"], ["--unconstrained"],
         ["--basis modal", "--positions positions-8.txt"], ["--layout staggered"],
         ["--penalty velocity"], ["--weight full"]]
HELD = [["--period 0.125"]]
RUN = [["--linear"], ["--open-loop"], ["--actuation exact", "--actuation matched"],
       ["--feedback output"], ["--sensor-noise 0.003 --seed 5"], ["--modes 5"], ["--fail 3,6"],
       ["--misplace 0.05", "--positions moved-8.txt"], ["--control-from 0.15"],
       ["--quadrature point-vortex"], ["--nyquist keep"],
       ["--wavenumbers 1,3", "--start points-7.txt"], ["--resume"], ["--cutoff 1e-14"],
       ["--arith double", "--arith mpfr"], ["--digits 9"]]
GROUPS = MODEL + HELD + RUN

CLASHES = {
    "--linear": ["--actuation", "--quadrature", "--nyquist"],
    "--open-loop": ["--actuation", "--feedback", "--sensor-noise", "--fail", "--misplace",
                    "--positions moved", "--control-from"],
    "--blob": ["--quadrature"],
    "--layout": ["--positions positions"],
}

# A resumed run stops first at a time that is neither a sampling time nor one of new noise.
AMPLITUDE, TIME, FIRST_LEG = 0.08, 0.55, 0.3

# The oracle's own error is below this, relative to the largest entry.
ORACLE_ERROR = 1e-10


def has(case, start):
    return any(option.startswith(start) for option in case)


def clashes(case):
    return any(has(case, first) and has(case, second)
               for first, others in CLASHES.items() for second in others)


def options_of(case):
    """The options of vs-model, vs-dare and vs-simulate, with those that they depend on."""
    model, held, run = ([option for group in groups for option in group if option in case]
                        for groups in (MODEL, HELD, RUN))
    if has(run, "--sensor-noise") and not has(run, "--feedback") and "--open-loop" not in run:
        run.append("--feedback output")
    model += ["--pairs 8"] * (not has(model, "--positions"))
    model += ["--sensors 4"] * has(run, "--feedback")
    run += [f"--amplitude {AMPLITUDE}"] * (not has(run, "--start"))
    return ["-N 3"] + model, held, run


def command_of(case):
    model, held, run = options_of(case)
    stages = [["vs-model", *model], ["vs-dare", *held] if held else ["vs-care"], ["vs-gain"]]
    if has(run, "--feedback"):
        stages += [["vs-care --filter"], ["vs-gain --filter"]]
    time = TIME
    if "--resume" in run:
        stages.append(["vs-simulate", *(o for o in run if o != "--resume"), f"--time {FIRST_LEG}"])
        run = [o for o in run if not o.startswith(("--amplitude", "--wavenumbers", "--start"))]
        time = round(TIME - FIRST_LEG, 12)
    stages += [["vs-simulate", *run, f"--time {time} --samples 2"],
               ["vs-energy --intensities --shape --spectrum --geometry"]]
    return " | ".join(map(" ".join, stages))


def expected(case):
    model, held, run = options_of(case)
    design = sheet.design(" ".join(model), float(held[0].split()[1]) if held else 0)
    return sheet.Loop(design, " ".join(run) + f" --time {TIME}").run()


def read_block(stream, name):
    """Its rows, and the digits that it claims."""
    lines = next(text for text in stream.split("\n\n") if f"# name: {name}\n" in text).splitlines()
    digits = [int(line.split()[2]) for line in lines if line.startswith("# digits:")]
    return np.loadtxt(lines, ndmin=2), digits[0]


def faults(stream, want):
    """Compares the last sample. As in vs-stream(5), a claim is relative to the whole run."""
    def check(name, columns, value, rows=1):
        table, digits = read_block(stream, name)
        scale = np.abs(table[-1 if name == "energy" else slice(None), columns]).max()
        error = np.abs(table[-rows:, columns] - value).max()
        if not error <= scale * max(10.0**-digits, ORACLE_ERROR):
            yield f"{name} claims {digits} digits, and is off by {error:.1e} in {scale:.1e}"

    yield from check("X", slice(None), want.X)
    yield from check("energy", 1, want.perturbation)
    yield from check("energy", 2, want.actuation)
    yield from check("intensities", slice(1, None), want.intensities)
    yield from check("shape", 3, want.zeta.imag, len(want.zeta))


def passes(case):
    command = command_of(case)
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, check=False)
    # A grid of 8 points does not resolve the sheet, but the oracle has the same grid.
    found = [line for line in done.stderr.splitlines() if "resolve" not in line]
    if clashes(case):
        refused = done.returncode == 2 and "does not go with" in done.stderr
        found = [] if refused else ["it is not refused"]
    elif done.returncode == 0:
        found += faults(done.stdout, expected(case))
    else:
        found.append(f"status {done.returncode}")
    if found:
        print(command, *found, sep="\n    ", flush=True)
    return not found


def all_pairs():
    return [pair for first, second in itertools.combinations(GROUPS, 2)
            for pair in itertools.product(first, second)]


def random_case(rng):
    case = []
    for group in rng.sample(GROUPS, len(GROUPS)):
        option = rng.choice(group)
        if rng.random() < 0.6 and not clashes(case + [option]):
            case.append(option)
    return case


def print_table(rng):
    """Few combinations, chosen greedily, among which every pair that works occurs."""
    missing = {frozenset(pair) for pair in all_pairs() if not clashes(pair)}
    print("command\tperturbation\tactuation\tintensity")
    while missing:
        case = max((random_case(rng) for _ in range(500)),
                   key=lambda case: sum(pair <= set(case) for pair in missing))
        missing = {pair for pair in missing if not pair <= set(case)}
        want = expected(case)
        values = want.perturbation, want.actuation, want.intensities[0]
        print(command_of(case), *(f"{value + 0:.8e}" for value in values), sep="\t")


def main(words):
    os.chdir(DATA)
    rng = random.Random(1)
    if words == ["--table"]:
        return print_table(rng)
    if words == ["--noise"]:
        return print(*sheet.noisy_energy(sheet.design("-N 2 --pairs 6 --sensors 4", 0), 0.01))
    if words[:1] == ["--random"]:
        cases = [random_case(rng) for _ in range(int(words[1]))]
    else:
        cases = [pair for pair in all_pairs() if all(word in command_of(pair) for word in words)]
    failed = sum(not passes(case) for case in cases)
    print(f"{len(cases) - failed} passed, {failed} failed")
    return failed > 0 or not cases


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
