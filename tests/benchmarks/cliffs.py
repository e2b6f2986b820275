"""Search a grid of round parameters for a command that costs far more than at a neighbour.

    python -m tests.benchmarks.cliffs [COUNT] [TASK ...]

It tries COUNT models of the grid for each task, 20 by default, and prints each cliff. The
neighbour has rho and c smaller by 0.3%, so that nothing in it is round. This needs Linux or macOS.
"""

import contextlib
import io
import random
import signal
import sys
import tempfile
import time
from fractions import Fraction
from itertools import product

from exactq.cli.main import run

LAWS = (
    "exponential",
    "exponential --full-control",
    "erlang:2",
    "erlang:3",
    "deterministic",
    "hyperexponential:1@0.5,3@0.5",
    "uniform:0,2",
    "gamma:1/2",
    "discrete:0@0.5,2@0.5",
    "laplace:1/(1+s)/(1+3*s)",
    "lomax:3.5",
    "triangular:0,1,3",
)
LOADS = "0.1", "0.2", "0.25", "0.5", "0.6", "0.75", "0.8", "0.9", "0.99"
SHARES = "0.1", "0.25", "0.5", "1", "1.25"  # c / (1 - rho)
# Each task, and about how many states its models have.
TASKS = {
    "solve": ("solve {model} --c {c} --f {f}", 4000),
    "json": ("solve {model} --c {c} --f {f} --json --states all", 2500),
    "digits": ("solve {model} --c {c} --f {f} --digits 3 --states all", 2500),
    "money": (
        "solve --service {law} --arrival-rate {rho} --service-rate 1 --queue-cost 1"
        " --wait-cost {c} --reward {f}",
        2500,
    ),
    "horizon": ("solve {model} --c {c} --f {f} --horizon 10", 2500),
    "a": ("evaluate a {model} --states 0..{t} --digits 3", 4000),
    "p": ("evaluate p {model} --states 0..{t} --digits 3", 4000),
    "D": ("evaluate D {model} --states 0..{t}", 4000),
    "V": ("evaluate V {model} --c {c} --f {f} --policy 0,{t} --states 0..{t}", 2500),
    "enter": ("evaluate enter-chance {model} --c {c} --f {f} --states 0..{t} --digits 3", 2500),
    "steps": ("evaluate mean-steps {model} --policy 0,{t} --states 0..{t} --digits 3", 2500),
    "queue": ("evaluate mean-queue {model} --capacity 1..{t} --digits 2", 2500),
    "variance": ("evaluate var-length {model} --capacity 1..{t} --digits 2", 2500),
    "throughput": ("evaluate throughput {model} --capacity 1..{t} --digits 1", 2500),
    "moments": ("evaluate sojourn-moment {model} --at 1..{t}", 40),
    "sojourn": ("evaluate sojourn-quantile {model} --at 0.5,0.99", 1),
    "table": ("tabulate V(i) leave_chance(i) --for i=0..t {model} --c {c} --f {f} --digits 3", 800),
    "losses": ("tabulate loss(K) mean_wait(;capacity=K) --for K=1..{t} {model} --digits 2", 300),
    "regions": ("regions {model} --c {c}..{higher} --f {f}", 2500),
    "export": ("export {model} --c {c} --f {f} --out {folder}/model.npz", 100),
    "certificate": ("solve {model} --c {c} --f {f} --certificate {folder}/proof.json", 200),
}
WORST, LEAST, MOST = 3, 0.2, 4  # a cliff is 3 times dearer and over 0.2 s; a run stops at 4 s


class Stopped(BaseException):
    """A run took too long."""


def stop(*_):
    raise Stopped


def cost(line, most=MOST):
    """The processor time of a command, and its exit code or None if it was stopped."""
    signal.signal(signal.SIGPROF, stop)
    start, sink = time.process_time(), io.StringIO()
    try:
        signal.setitimer(signal.ITIMER_PROF, most)
        with contextlib.redirect_stdout(sink), contextlib.redirect_stderr(sink):
            code = run(line.split())
    except Stopped:
        code = None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return time.process_time() - start, code


def command(task, law, rho, share, nudge, folder):
    template, t = TASKS[task]
    c, rho = Fraction(share) * (1 - Fraction(rho)) * nudge, Fraction(rho) * nudge
    numbers = {"rho": rho, "c": c, "higher": c * Fraction("1.001"), "f": int(t * Fraction(share))}
    model = f"--service {law} --rho {rho}"
    return template.format(model=model, law=law, t=t, folder=folder, **numbers)


def search(count, tasks):
    """Each cliff as its command, its time and exit code, and its neighbour's time."""
    grid = list(product(LAWS, LOADS, SHARES))
    cost("evaluate a --service laplace:1/(1+s) --rho 0.5")  # this imports SymPy
    with tempfile.TemporaryDirectory() as folder:
        for task in tasks:
            cost(command(task, *grid[0], 1, folder))  # the first run imports
            for point in random.Random(task).sample(grid, min(count, len(grid))):
                line = command(task, *point, 1, folder)
                taken, code = cost(line)
                if taken > LEAST or code != 0:
                    beside, its_code = cost(command(task, *point, Fraction("0.997"), folder))
                    if taken > max(WORST * beside, LEAST) or (code != 0 and its_code == 0):
                        yield line, taken, code, beside


if __name__ == "__main__":
    count, *tasks = sys.argv[1:] or ["20"]
    for line, taken, code, beside in search(int(count), tasks or TASKS):
        print(f"{taken:.2f} s, exit {code}, against {beside:.2f} s: exactq {line}", flush=True)
