"""Print the tables of docs/benchmarks.md as Markdown. This needs Linux.

    python -m tests.benchmarks.speed [rivals] [growth] [latency] [hard] [sweep]

Every timed call builds its model anew, so no answer is carried from one run to the next.
"""

import json
import os
import random
import resource
import subprocess
import sys
import tempfile
from contextlib import suppress
from decimal import Context, Decimal
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter, process_time

from exactq import LimitError, Model, solve
from exactq.claims.tables import paper_models
from tests.benchmarks import rivals

EXACTQ = [sys.executable, "-m", "exactq"]
RIVALLED = [
    {"rho": "4/5", "c": "1/10", "f": 200},
    {"rho": "99/100", "c": "1/100", "f": 1000, "full_control": True},
    {"rho": "999/1000", "c": "1/2000", "f": 100, "full_control": True},
]
PAPER = "--rho 0.8 --c 0.234 --f 7"
# Each command, a part of it, and what its neighbour has in that place.
HARD = [
    ("solve --service erlang:2 --rho 0.5 --c 0.25 --f 9000", "--c 0.25", "--c 0.2501"),
    ("solve --rho 0.5 --c 0.25 --f 500000", "--c 0.25", "--c 0.2501"),
    (
        "solve --service laplace:1/(1+s)**2 --rho 0.9 --c 0.05 --f 5000",
        "laplace:1/(1+s)**2",
        "erlang:2",
    ),
]
PAST_THE_LIMIT = [
    ("pareto:1.1", "0.9", "0.05", "900000"),
    ("lognormal:5", "0.9", "0.11", "1e9"),
    ("weibull:0.1", "0.9", "0.101", "1e9"),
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
# A process of its own for each, so that its peak memory can be read.
GROWTH_SCRIPT = """
import json, sys, time
from exactq import Model, solve

def run(f):
    solution = solve(Model(sys.argv[1], "0.8", "0.1", f))
    solution.arrival_value(1)
    [float(solution.value(i)) for i in range(solution.policy.t + 1)]
    return solution.policy.t

def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024

run(2)
before, start = peak(), time.process_time()
t = run(int(sys.argv[2]) // 2)
print(json.dumps([t, time.process_time() - start, peak() - before, peak()]))
"""


def processor_time():
    """Seconds used so far, by this process and by those that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return process_time() + children.ru_utime + children.ru_stime


def seconds(call, repeats, clock=processor_time):
    """The median time of so many calls."""
    times = []
    for _ in range(repeats):
        start = clock()
        call()
        times.append(clock() - start)
    return median(times)


def shown(time):
    return f"{time * 1000:.3g} ms" if time < 0.9995 else f"{time:.3g} s"


def table(*header):
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def values(parameters, form):
    solution = solve(Model(**parameters))
    return [form(solution.value(i)) for i in range(solution.policy.t + 1)]


def against_rivals():
    table("instance", "t", "Storm exact", "HiGHS", "doubles", "30-digit text", "fractions")
    forms = {float: 101, (lambda x: x.digits(30)): 101, (lambda x: x.exact): 5}
    for parameters in RIVALLED:
        model = Model(**parameters)
        doubles, texts, exact = (values(parameters, form) for form in forms)
        t = len(exact) - 1
        storm, theirs = min(rivals.storm(model, t, direct) for direct in (False, True))
        ours = [seconds(partial(values, parameters, form), n) for form, n in forms.items()]
        highs, rough = sorted(rivals.highs(model, t) for _ in range(5))[2]
        rounded = [Context(30).divide(x.numerator, x.denominator) for x in theirs]
        if (exact, doubles, [*map(Decimal, texts)]) != (theirs, [*map(float, theirs)], rounded):
            sys.exit(f"Storm disagrees on {model}")
        if any(abs(x - y) > 1e-6 * y for x, y in zip(rough, doubles, strict=True)):
            sys.exit(f"HiGHS disagrees on {model}")
        ratios = [f"{shown(time)}, {float(f'{storm / time:.3g}'):,.0f}x" for time in ours]
        name = str(model).replace("exponential, full", "full")
        row(name, str(t), shown(storm), shown(highs), *ratios)


def growth():
    table("law", "t", "time", "against t/10", "peak memory", "added memory against t/10")
    for law, t in GROWING.items():
        commands = [[sys.executable, "-c", GROWTH_SCRIPT, law, str(n)] for n in (t // 10, t)]
        small, large = (json.loads(subprocess.check_output(x)) for x in commands)
        ratios = f"{large[1] / small[1]:.1f}x", f"{large[2] / small[2]:.1f}x"
        row(
            f"`{law}`", f"{large[0]:,}", shown(large[1]), ratios[0], f"{large[3]:.0f} MB", ratios[1]
        )


def command_time(line, repeats, clock=processor_time):
    command = [*EXACTQ, *line.split()]
    return seconds(
        partial(subprocess.run, command, check=True, capture_output=True), repeats, clock
    )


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
    for line in f"solve {PAPER}", "verify":
        row(f"`exactq {line}`", shown(command_time(line, 5)))


def hard():
    table("command", "time", "its neighbour")
    for line, part, beside in HARD:
        times = [shown(command_time(x, 3)) for x in (line, line.replace(part, beside))]
        row(f"`{line}`", times[0], f"{times[1]} with `{beside}`")
    table("task", "time")
    draw = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        times, phases = Path(folder, "times.txt"), Path(folder, "phases.txt")
        times.write_text("".join(f"{draw.lognormvariate(0, 0.8):.12f}\n" for _ in range(10**6)))
        phases.write_text(dense_law(60, draw))
        rare = "discrete:0@0.999999999,1@0.000000001"
        tasks = {
            "`solve` on 1,000,000 measured times": f"solve --service samples:{times}",
            "`verify` on a dense law of 60 phases": f"verify --service phase-type:{phases}",
            f"`verify` on `{rare}`": f"verify --service {rare}",
        }
        for name, line in tasks.items():
            row(name, shown(command_time(f"{line} {PAPER}", 1)))
    table("a model past the limit on states", "refused in")
    for law, rho, c, f in PAST_THE_LIMIT:
        row(f"`{law}`, rho = {rho}, c = {c}, f = {f}", shown(seconds(refusal(law, rho, c, f), 1)))


def dense_law(n, draw):
    matrix = [[draw.randint(1, 9) for _ in range(n)] for _ in range(n)]
    for k, rates in enumerate(matrix):
        rates[k] = -sum(rates)
    return "".join(" ".join(map(str, x)) + "\n" for x in [[f"1/{n}"] * n, *matrix])


def refusal(*parameters):
    def call():
        with suppress(LimitError):
            sys.exit(f"{solve(Model(*parameters))} was not refused")

    return call


def sweep():
    table("sweep of every claim on 400 models", "by the wall clock", "models a second")
    line = "sweep --service erlang:2 --rho 0.2..0.9:0.1 --c 0.2..1:0.2 --f 1..10"
    for jobs in 1, 2:
        with tempfile.TemporaryDirectory() as folder:
            time = command_time(f"{line} --jobs {jobs} --out {folder}/out.jsonl", 1, perf_counter)
        row(f"`--jobs {jobs}`", shown(time), f"{400 / time:.0f}")


if __name__ == "__main__":
    parts = {"rivals": against_rivals} | {x.__name__: x for x in (growth, latency, hard, sweep)}
    print(f"Python {sys.version.split()[0]}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or parts:
        parts[name]()
