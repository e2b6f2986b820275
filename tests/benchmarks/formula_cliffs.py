"""The search of `cliffs`, for the commands `formula` and `check`.

python -m tests.benchmarks.formula_cliffs [COUNT]
"""

import random
import sys
import tempfile
from fractions import Fraction
from itertools import product

from sympy.core.cache import clear_cache

from tests.benchmarks.cliffs import LAWS, LEAST, LOADS, SHARES, WORST, command, cost

# Each is cheap at a small index, and some laws have a finite sum at a large one.
FORMULAS = [
    "V --at i=3,s=0,m=8",
    "V --at i=5,s=0,m=400",
    "arrival-wait --at i=2,s=1,m=4",
    "p --at i=300",
    "a --at k=300",
    "loss --capacity 200",
    "mean-wait",
    "wait-moment --at 8",
    "var-length --capacity 30",
    "mean-steps --at i=5,s=0,t=200",
    "sojourn-tail --at 10",
    "wait-transform --at 1",
    "t",
    "wait-threshold",
    "best-m --at s=0",
]


def formula_line(asked, law, rho, share, nudge, folder):
    c = Fraction(share) * (1 - Fraction(rho)) * nudge
    return f"formula {asked} --service {law} --rho {Fraction(rho) * nudge} --c {c} --f 100"


def check_line(_, law, rho, share, nudge, folder):
    _, code = cost(command("certificate", law, rho, share, nudge, folder))
    return f"check {folder}/{'proof' if code == 0 else 'unwritten'}.json"


def measured(line):
    clear_cache()
    return cost(line)


def main(count):
    grid, tried, slowest = list(product(LAWS, LOADS, SHARES)), 0, (0, "")
    tasks = [*((formula_line, asked) for asked in FORMULAS), *[(check_line, "check")] * 3]
    generator = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        for line_of, asked in tasks:
            for law in LAWS[:2]:  # the first runs import, and derive the exponential forms
                cost(line_of(asked, law, *grid[0][1:], 1, folder))
            for point in generator.sample(grid, count):
                taken, code = measured(line_of(asked, *point, 1, folder))
                tried, slowest = tried + 1, max(slowest, (taken, f"{asked} at {point}"))
                if taken > LEAST or code != 0:
                    beside, its_code = measured(line_of(asked, *point, Fraction("0.997"), folder))
                    if taken > max(WORST * beside, LEAST) or (code != 0 and its_code == 0):
                        print(f"{taken:.2f} s, exit {code}, against {beside:.2f} s:", asked, *point)
    print(f"{tried} commands tried; the slowest took {slowest[0]:.2f} s: {slowest[1]}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)
