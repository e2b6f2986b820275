"""Print the tables of docs/benchmarks.md as Markdown. This needs Linux.

    python -m tests.benchmarks.speed [--against CHECKOUT] [--write | PART ...]

With --against, each job also runs on the package in that folder, straight after it ran on this one.
Its time is then followed by how many times as fast this one is. --write puts the tables, without
those ratios, in the place of the page's own.
"""

import argparse
import json
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
from decimal import Context, Decimal
from pathlib import Path
from statistics import median
from time import perf_counter

from exactq import Model
from tests.benchmarks import jobs, rivals

CHECKOUTS = [Path(__file__).parents[2]]
TABLES = []
RIVALLED = [
    {"rho": "4/5", "c": "1/10", "f": 200},
    {"rho": "999/1000", "c": "1/2000", "f": 100, "full_control": True},
    {"rho": "99/100", "c": "1/100", "f": 1000, "full_control": True},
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
    (
        "solve --service discrete:0@0.9999965,5@0.000003,7@0.0000005 --rho 0.05"
        " --c 0.9500000000000001 --f 128130",
        "--c 0.9500000000000001",
        "--c 0.95",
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


def run(checkout, *arguments):
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, *map(str, arguments)]
    ran = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)
    if ran.returncode:
        print(f"exit {ran.returncode} in {checkout}: {command[1:]} {ran.stderr}", file=sys.stderr)
    return ran


def job(name, *arguments, checkouts=CHECKOUTS):
    """What a function of `jobs` returns on each checkout."""
    given = jobs.__file__, name, json.dumps(arguments)
    return [json.loads(run(checkout, *given).stdout) for checkout in checkouts]


def quick_job(*call, checkouts=CHECKOUTS):
    """A short time on each checkout, from the middle one of three processes, run in turns."""
    turns = [job(*call, checkouts=checkouts) for _ in range(3)]
    return list(map(median, zip(*turns, strict=True)))


def processor_time():
    """Seconds used so far by the processes that this one has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return children.ru_utime + children.ru_stime


def command(line, repeats, clock=processor_time, checkouts=CHECKOUTS):
    """The median time of a command on each checkout. `{folder}` in it is a new folder."""

    def once(checkout):
        with tempfile.TemporaryDirectory() as folder:
            start = clock()
            run(checkout, "-m", "exactq", *line.replace("{folder}", folder).split())
            return clock() - start

    turns = [list(map(once, checkouts)) for _ in range(repeats)]
    return list(map(median, zip(*turns, strict=True)))


def shown(times):
    time, *others = times
    text = f"{time * 1000:.3g} ms" if time < 0.9995 else f"{time:.3g} s"
    return text + "".join(f" [{other / time:.2f}x]" for other in others)


def table(*header):
    print()
    TABLES.append("")
    row(*header)
    row(*["---"] * len(header))


def row(*cells):
    print(line := f"| {' | '.join(cells)} |", flush=True)
    TABLES[-1] += re.sub(r" \[[\d.]+x\]", "", line) + "\n"


def write(page):
    first, *others = re.split(r"(?:^\|.*\n)+", page.read_text(), flags=re.MULTILINE)
    tables = TABLES[: len(others)]  # the page leaves out the hard inputs and the grids
    page.write_text(first + "".join(x + y for x, y in zip(tables, others, strict=True)))


def against_rivals():
    table("instance", "t", "Storm exact", "HiGHS", "doubles", "30-digit text", "fractions")
    methods, overheads = [False, True], []
    for parameters in RIVALLED:
        model = Model(**parameters)
        doubles, texts, exact = (jobs.values(parameters, form) for form in jobs.FORMS)
        t = len(exact) - 1
        storm, theirs, best = min((*rivals.storm(model, t, direct), direct) for direct in methods)
        if model.full_control:  # the next takes Storm a minute, so it gets only the better method
            methods = [best]
        ours = [quick_job("whole_job", parameters, form) for form in jobs.FORMS]
        highs, rough = sorted(rivals.highs(model, t) for _ in range(5))[2]
        rounded = [Context(30).divide(x.numerator, x.denominator) for x in theirs]
        if (exact, doubles, [*map(Decimal, texts)]) != (theirs, [*map(float, theirs)], rounded):
            sys.exit(f"Storm disagrees on {model}")
        if any(abs(x - y) > 1e-6 * y for x, y in zip(rough, doubles, strict=True)):
            sys.exit(f"HiGHS disagrees on {model}")
        ratios = [f"{shown(x)}, {float(f'{storm / x[0]:.3g}'):,.0f}x" for x in ours]
        name = str(model).replace("exponential, full", "full")
        row(name, str(t), shown([storm]), shown([highs]), *ratios)
        bare = [quick_job("bare_job", parameters, x, checkouts=CHECKOUTS[:1]) for x in jobs.FORMS]
        pairs = zip(ours, bare, strict=True)
        overheads.append([str(t), *(f"{shown(y)}, {x[0] / y[0]:.1f}x" for x, y in pairs)])
    table("t", "bare doubles", "bare text", "bare fractions")
    for cells in overheads:
        row(*cells)


def growth():
    table("law", "t", "time", "against t/10", "peak memory", "added memory against t/10")
    for law, size in GROWING.items():
        [(_, small_time, small_added, _)] = job(
            "large_model", law, size // 10, checkouts=CHECKOUTS[:1]
        )
        found = job("large_model", law, size)
        t, time, added, peak = found[0]
        times, memory = shown([x[1] for x in found]), f"{peak:.0f} MB"
        row(
            f"`{law}`",
            f"{t:,}",
            times,
            f"{time / small_time:.1f}x",
            memory,
            f"{added / small_added:.1f}x",
        )


def latency():
    table("task", "time")
    for f in 10, 10**9:
        row(
            f"`solve`, deterministic, rho = 0.8, c = 0.3, f = {f:,}",
            shown(quick_job("small_model", f)),
        )
    times = job("five_models", 10_000)
    row("The paper's five models, both phases, printed to 10,000 digits", shown(times))
    for line in f"solve {PAPER}", "verify":
        row(f"`exactq {line}`", shown(command(line, 5)))


def hard():
    table("command", "time", "its neighbour")
    for line, part, beside in HARD:
        long = "discrete" in line  # it takes seconds, so it runs once and is not compared
        plan = {"repeats": 1, "checkouts": CHECKOUTS[:1]} if long else {"repeats": 3}
        times = [shown(command(x, **plan)) for x in (line, line.replace(part, beside))]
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
            row(name, shown(command(f"{line} {PAPER}", 1)))
    table("a model past the limit on states", "refused in")
    for law, rho, c, f in PAST_THE_LIMIT:
        row(f"`{law}`, rho = {rho}, c = {c}, f = {f}", shown(job("refusal", law, rho, c, f)))


def dense_law(n, draw):
    matrix = [[draw.randint(1, 9) for _ in range(n)] for _ in range(n)]
    for k, rates in enumerate(matrix):
        rates[k] = -sum(rates)
    return "".join(" ".join(map(str, x)) + "\n" for x in [[f"1/{n}"] * n, *matrix])


def grids():
    table("9 loads by 200 costs", "time")
    for law in "deterministic", "lognormal:1":
        row(f"`{law}`", shown(job("grid", law, checkouts=CHECKOUTS[:1])))
    table("sweep of every claim on 400 models", "by the wall clock", "models a second")
    line = "sweep --service erlang:2 --rho 0.2..0.9:0.1 --c 0.2..1:0.2 --f 1..10"
    for count in 1, 2:
        times = command(f"{line} --jobs {count} --out {{folder}}/out.jsonl", 1, perf_counter)
        row(f"`--jobs {count}`", shown(times), f"{400 / times[0]:.0f}")


if __name__ == "__main__":
    parts = {"rivals": against_rivals} | {x.__name__: x for x in (growth, latency, hard, grids)}
    parser = argparse.ArgumentParser()
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--write", action="store_true")
    parser.add_argument("parts", nargs="*", help=" ".join(parts))
    options = parser.parse_args()
    CHECKOUTS += [options.against.resolve()] if options.against else []
    print(f"Python {sys.version.split()[0]}, {os.cpu_count()} cores")
    for name in options.parts or parts:
        parts[name]()
    if options.write:
        write(CHECKOUTS[0] / "docs/benchmarks.md")
