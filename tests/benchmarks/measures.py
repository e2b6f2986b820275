"""Time the ordinary measures against their targets, and print the tables of docs/benchmarks.md.

    python -m tests.benchmarks.measures [PYTHON]

PYTHON is an interpreter that has line-solver, if this one does not. Only its native Python
solver is called. Times are CPU seconds, and each includes turning every value into digits.
"""

import json
import random
import subprocess
import sys
import time
from statistics import median

from exactq import Model, Samples, evaluate

LINE_SOLVER = """
import json, statistics, time
from line_solver.api.qsys import qsys_mapg1k

def run():
    start = time.process_time()
    result = qsys_mapg1k([[-0.8]], [[0.8]], {"type": "det", "d": 1.0}, 500)
    return time.process_time() - start, float(result["lossProbability"])

runs = [run() for _ in range(5)]
print(json.dumps([statistics.median(seconds for seconds, _ in runs), runs[0][1]]))
"""


def timed(model, name, **where):
    """The seconds to print every value, and the text of the last."""
    start = time.process_time()
    values = evaluate(model, name, digits=12, **where)
    texts = [str(x) for x in (values.values() if isinstance(values, dict) else [values])]
    return time.process_time() - start, texts[-1]


def losses(law, last, repeats):
    runs = [
        timed(Model(law, rho="0.8"), "loss", capacity=range(1, last + 1)) for _ in range(repeats)
    ]
    return median(seconds for seconds, _ in runs), runs[0][1]


def against_line_solver(python):
    ran = subprocess.run([python, "-c", LINE_SOLVER], capture_output=True, text=True, check=False)
    ours, loss = losses("deterministic", 500, 21)
    print(f"Every M/D/1/K loss up to K = 500: {ours * 1000:.1f} ms; the last is {loss}.")
    if ran.returncode:
        print("line-solver did not run:", ran.stderr.strip().splitlines()[-1])
        return
    theirs, their_loss = json.loads(ran.stdout.splitlines()[-1])
    print(
        f"line-solver at K = 500: {theirs:.2f} s for {their_loss:.3g}. Ratio {theirs / ours:.0f}."
    )


def growth():
    print("\n| law | every loss to K = 10,000 | to K = 100,000 | ratio |\n|---|---|---|---|")
    for law in ("exponential", "deterministic", "gamma:1/2", "uniform:0,2"):
        short, long = losses(law, 10**4, 3)[0], losses(law, 10**5, 1)[0]
        print(f"| `{law}` | {short:.2f} s | {long:.1f} s | {long / short:.0f} |")


def waits():
    rng = random.Random(0)
    measured = Samples([round(rng.lognormvariate(0, 0.8), 4) for _ in range(20_000)])
    print("\n| law | rho | measure | printed | time |\n|---|---|---|---|---|")
    for law, rho, name, at in (
        ("deterministic", "0.99", "wait-tail", 1000),
        ("gamma:1/2", "0.99", "wait-tail", 1000),
        ("lognormal:1", "0.8", "wait-tail", 20),
        ("weibull:2", "0.99", "wait-tail", 1000),
        ("pareto:2.5", "0.9", "wait-quantile", 0.99),
        (measured, "0.9", "wait-quantile", 0.99),
        ("lognormal:1", "0.99", "wait-quantile", 0.99),
        ("lognormal:1", "0.999", "wait-quantile", 0.99),
        ("lognormal:1", "0.999", "sojourn-quantile", 0.99),
    ):
        seconds, text = timed(Model(law, rho=rho), name, at=at)
        shown = f"`{law}`" if isinstance(law, str) else "20,000 measured times"
        print(f"| {shown} | {rho} | `{name} --at {at}` | {text} | {seconds:.2g} s |")


if __name__ == "__main__":
    against_line_solver(sys.argv[1] if sys.argv[1:] else sys.executable)
    growth()
    waits()
