"""Measure exactq against its targets, and print the tables of docs/benchmarks.md.

    python -m tests.benchmarks.speed [rivals] [growth] [latency] [sweep]

Every timed call builds its model anew, so no answer is carried from one run to the next.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import median

from exactq import Model, solve
from exactq.claims.tables import paper_models
from tests.benchmarks import rivals

EXACTQ = [sys.executable, "-m", "exactq"]
RIVALLED = [
    {"rho": "4/5", "c": "1/10", "f": 200},
    {"rho": "99/100", "c": "1/100", "f": 1000, "full_control": True},
    {"rho": "999/1000", "c": "1/2000", "f": 100, "full_control": True},
]
# Each law with the largest t to solve it for; a tenth of that is the comparison.
GROWING = {
    "exponential": 10**6,
    "erlang:2": 10**5,
    "hyperexponential:1@0.9,10@0.1": 10**5,
    "deterministic": 10**5,
    "gamma:1/2": 10**5,
    "uniform:0,1": 10**5,
    "weibull:2": 10**5,
    "lognormal:1": 10**4,
    "pareto:2.5": 10**4,
}
# A process of its own for each, so that its peak memory can be read. This needs Linux.
GROWTH_SCRIPT = """
import json, sys, time
from exactq import Model, solve

def run(f):
    solution = solve(Model(sys.argv[1], "0.8", "0.1", f))
    solution.arrival_value(1)
    return solution.policy.t

def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024

run(2)
before, start = peak(), time.perf_counter()
t = run(int(sys.argv[2]) // 2)
print(json.dumps([t, time.perf_counter() - start, peak() - before, peak()]))
"""


def seconds(call, repeats):
    """The median time of so many calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return median(times)


def shown(time):
    return f"{time * 1000:.3g} ms" if time < 0.9995 else f"{time:.3g} s"


def table(*header):
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def values(parameters, form=lambda value: value, **options):
    solution = solve(Model(**parameters), **options)
    return [form(solution.value(i)) for i in range(solution.policy.t + 1)]


def against_rivals():
    table("instance", "t", "Storm exact", "HiGHS", "certified", "and printed", "fractions")
    forms = [lambda x: x, lambda x: x.digits(30), lambda x: x.exact]
    for parameters in RIVALLED:
        model, exact = Model(**parameters), values(parameters, forms[2])
        t = len(exact) - 1
        storm, theirs = rivals.storm(model, t)
        highs, doubles = sorted(rivals.highs(model, t) for _ in range(5))[2]
        printed = map(Fraction, values(parameters, forms[1]))
        if theirs != exact or any(
            abs(x - y) > y / 10**29 for x, y in zip(printed, exact, strict=True)
        ):
            sys.exit(f"Storm disagrees on {model}")
        if any(abs(x - y) > 1e-6 * y for x, y in zip(doubles, exact, strict=True)):
            sys.exit(f"HiGHS disagrees on {model}")
        ours = [seconds(partial(values, parameters, form), 21) for form in forms]
        ratios = [f"{shown(time)}, {float(f'{storm / time:.3g}'):,.0f}x" for time in ours]
        row(
            str(model).replace("exponential, full", "full"),
            str(t),
            shown(storm),
            shown(highs),
            *ratios,
        )


def growth():
    table("law", "t", "time", "against t/10", "peak memory", "added memory against t/10")
    for law, t in GROWING.items():
        commands = [[sys.executable, "-c", GROWTH_SCRIPT, law, str(n)] for n in (t // 10, t)]
        runs = [[json.loads(subprocess.check_output(x)) for x in commands] for _ in range(3)]
        small, large = ([*map(median, zip(*same, strict=True))] for same in zip(*runs, strict=True))
        ratios = f"{large[1] / small[1]:.1f}x", f"{large[2] / small[2]:.1f}x"
        row(
            f"`{law}`", f"{large[0]:,}", shown(large[1]), ratios[0], f"{large[3]:.0f} MB", ratios[1]
        )


def command_time(*command, repeats):
    return seconds(partial(subprocess.run, command, check=True, capture_output=True), repeats)


def five_models(digits):
    for model in paper_models():
        solution = solve(model, digits=digits)
        for i in range(solution.policy.t + 1):
            solution.value(i).digits(), solution.arrival_value(i).digits()


def latency():
    table("task", "time")
    times = {10: [], 10**9: []}
    for f in [*times] * 501:  # in turns, so that both meet the same machine
        times[f].append(seconds(lambda f=f: solve(Model("deterministic", "0.8", "0.3", f)), 1))
    for f, taken in times.items():
        row(f"`solve`, deterministic, rho = 0.8, c = 0.3, f = {f:,}", shown(median(taken)))
    time = seconds(partial(five_models, 10_000), 3)
    row("The paper's five models, both phases, printed to 10,000 digits", shown(time))
    line = "solve --rho 0.8 --c 0.234 --f 7"
    row(f"`exactq {line}`", shown(command_time(*EXACTQ, *line.split(), repeats=11)))
    row(
        '`python -c "import sympy"`',
        shown(command_time(sys.executable, "-c", "import sympy", repeats=11)),
    )
    row("`exactq verify`", shown(command_time(*EXACTQ, "verify", repeats=3)))
    with tempfile.TemporaryDirectory() as folder:
        draw, path = random.Random(1).lognormvariate, Path(folder, "times.txt")
        path.write_text("".join(f"{draw(0, 0.8):.12f}\n" for _ in range(100_000)))
        line = f"solve --service samples:{path} --rho 0.8 --c 0.2 --f 20"
        time = command_time(*EXACTQ, *line.split(), repeats=3)
    row("`exactq solve` on 100,000 measured times, rho = 0.8, c = 0.2, f = 20", shown(time))


def sweep():
    table("sweep of 6,840 instances", "time", "against one job")
    line = "sweep lemma-3 lemma-4 theorem-6 --service erlang:2"
    line += " --rho 0.05..0.95:0.05 --c 0.1..0.95:0.05 --f 1..20"
    times = {}
    for jobs in 1, 2:
        with tempfile.TemporaryDirectory() as folder:
            more = "--jobs", str(jobs), "--out", Path(folder, "sweep.jsonl")
            times[jobs] = command_time(*EXACTQ, *line.split(), *more, repeats=1)
        row(f"`--jobs {jobs}`", shown(times[jobs]), f"{times[1] / times[jobs]:.2f}x")


if __name__ == "__main__":
    parts = {"rivals": against_rivals, "growth": growth, "latency": latency, "sweep": sweep}
    print(f"Python {sys.version.split()[0]}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or parts:
        parts[name]()
