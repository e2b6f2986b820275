"""Prints the figures of docs/formulas.md: `python -m tests.benchmarks.formula_accuracy`."""

import tempfile
import time
from fractions import Fraction
from pathlib import Path

from exactq import formula
from tests.symbolic.programs import compiled
from tests.symbolic.truth import PARAMETERS, model, mp, truth


def correct_digits(name, service, points, full_control=False, given=False):
    """Of the C function. The true value is taken at the same doubles."""
    found = []
    for point in points:
        at = {x: n for x, n in point.items() if x != "rho"}
        doubles = {x: Fraction(float(n)) for x, n in (PARAMETERS | point).items() if x not in at}
        form = formula(name, service, full_control=full_control, **(at if given else {}))
        with tempfile.TemporaryDirectory() as folder:
            value = compiled([form], Path(folder))[0](doubles | at)
        true = truth(name, model(service, full_control, **doubles), at)
        error = abs(value / true - 1)
        digits = 0 if not error < 1 else min(int(-mp.log10(error + 1e-20)), 16)
        found.append(digits if true > 1e-300 else "too small")
    print(name, service, "at given indices" if given else "general", points[0], "...", found)


def main():
    states = [{"rho": 0.6, "i": i} for i in (5, 15, 100, 1000)]
    for service in ("exponential", "gamma:1/2"):
        correct_digits("p", service, states)
    correct_digits("D", "deterministic", states)
    correct_digits("D", "pareto:2.5", [{"rho": 0.002, "i": 12}], given=True)
    for service in ("deterministic", "uniform:0,1", "lognormal:3", "pareto:2.5"):
        correct_digits("a", service, [{"rho": 0.6, "k": x["i"]} for x in states])
    loads = [{"rho": 1 - 10.0**-n, "i": 3, "s": 1, "m": 4} for n in (1, 2, 4, 6, 8)]
    for given in (False, True):
        correct_digits("V", "exponential", loads, full_control=True, given=given)

    cases = {"p": {"i": 15}, "D": {"i": 15}, "b": {"i": 15, "j": 15}}
    for service in ("erlang:2", "gamma:1/2", "deterministic", "generic"):
        seconds = []
        for name, at in (cases | {"V": {"i": 8, "s": 0, "m": 15}}).items():
            start = time.process_time()
            formula(name, service, **at).text()
            seconds.append(f"{name} {time.process_time() - start:.2f} s")
        print(service, *seconds, sep="  ")


if __name__ == "__main__":
    main()
