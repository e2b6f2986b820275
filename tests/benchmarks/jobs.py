"""The timed jobs of `speed`. Each has a process of its own, so it can run on any checkout.

    python jobs.py NAME ARGUMENTS_AS_JSON

Every timed call builds its model anew, so no answer is carried from one call to the next.
"""

import json
import sys
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, repeat
from operator import add, mul
from statistics import median
from time import process_time

from flint import arb, ctx, fmpz

from exactq import LimitError, Model, solve

FORMS = {"doubles": float, "text": lambda x: x.digits(30), "fractions": lambda x: x.exact}
REPEATS = {"doubles": 101, "text": 101, "fractions": 3}


def seconds(call, repeats):
    """The median processor time of so many calls."""
    times = []
    for _ in range(repeats):
        start = process_time()
        call()
        times.append(process_time() - start)
    return median(times)


def values(parameters, form):
    solution, convert = solve(Model(**parameters)), FORMS[form]
    return [convert(solution.value(i)) for i in range(solution.policy.t + 1)]


def whole_job(parameters, form):
    return seconds(lambda: values(parameters, form), REPEATS[form])


def bare_job(parameters, form):
    """Only FLINT's share, with nothing checked. V is a line plus a geometric sequence, so a ball
    takes three operations. A fraction takes at least the gcd that puts it in lowest terms."""
    exact = [(fmpz(x.numerator), fmpz(x.denominator)) for x in values(parameters, "fractions")]
    ctx.prec = 164
    x, ratio, scale, half = arb(2).sqrt(), arb(99) / 100, arb(10) ** 27, arb(0, 0.5)

    def balls():
        steps = len(exact) - 1
        return map(add, accumulate(repeat(x, steps)), accumulate(repeat(ratio, steps), mul))

    jobs = {
        "doubles": lambda: list(map(float, balls())),
        "text": lambda: [(ball * scale + half).unique_fmpz().str() for ball in balls()],
        "fractions": lambda: [top.gcd(bottom) for top, bottom in exact],
    }
    return seconds(jobs[form], REPEATS[form])


def large_model(law, t):
    """Its t, the time, and the megabytes that it added and reached."""

    def run(f):
        solution = solve(Model(law, "0.8", "0.1", f))
        solution.arrival_value(1)
        [float(solution.value(i)) for i in range(solution.policy.t + 1)]
        return solution.policy.t

    def peak():
        with open("/proc/self/status") as status:
            return int(status.read().split("VmHWM:")[1].split()[0]) / 1024

    run(2)
    before, start = peak(), process_time()
    return run(t // 2), process_time() - start, peak() - before, peak()


def small_model(f):
    return seconds(lambda: solve(Model("deterministic", "0.8", "0.3", f)), 501)


def five_models(digits):
    from exactq.claims.tables import paper_models

    def run():
        for model in paper_models():
            solution = solve(model, digits=digits)
            for i in range(solution.policy.t + 1):
                solution.value(i).digits(), solution.arrival_value(i).digits()

    return seconds(run, 3)


def refusal(*parameters):
    def run():
        with suppress(LimitError):
            sys.exit(f"{solve(Model(*parameters))} was not refused")

    return seconds(run, 1)


def grid(law):
    """9 loads by 200 costs, with the sequences shared as `tabulate` shares them."""
    from exactq.model.sharing import shared_sequences

    def run():
        with shared_sequences():
            for rho in range(1, 10):
                for c in range(10, 210):
                    solve(Model(law, Fraction(rho, 10), Fraction(c, 200), 7))

    return seconds(run, 1)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
