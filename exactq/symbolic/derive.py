"""Choose the route to each formula."""

from exactq import limits
from exactq.errors import InputError, LimitError
from exactq.symbolic import indexed, means, memoryless, sums, thresholds
from exactq.symbolic.laws import variance
from exactq.symbolic.names import MEANS, RUIN, quantity_of
from exactq.symbolic.problem import Problem
from exactq.symbolic.ratio import factored
from exactq.symbolic.symbols import Expr, Form, afford_digits, height

_CANCELLED_UP_TO = 6  # Wait states, or K; past it, the powers of rho are shorter than polynomials
_EXAMPLE = {"i": 3, "j": 1, "s": 1, "m": 4, "K": 5}


def derive(name: str, problem: Problem) -> Form:
    if name == "a":
        a = problem.count(problem["k"])
        return Form(factored(a) if a.is_Mul else a)
    if name == "best-m":
        return thresholds.best_m(problem)
    if name == "wait-threshold":
        return thresholds.wait_threshold(problem)
    if name in MEANS and not problem.limited:
        return means.unlimited_mean(name, problem)
    if name in ("D", "b", "arrival-wait") and not problem.model.service.timed:
        raise InputError(f"bare a_k have no Phase I, so no {name}; name a service law")
    return _by_law(name, problem)


def _by_law(name: str, problem: Problem) -> Form:
    law, given, v = problem.law, problem.given, variance(problem.law)
    needed = quantity_of(name, problem).indices.replace("j", "j" * (law is None))
    missing = [index for index in needed if index not in given]
    short = not missing and (name == "V" or name in RUIN or problem.limited)
    short = short and given.get("m", given.get("K", 0)) <= _CANCELLED_UP_TO
    if law is not None and law.memoryless and not short:
        return Form(_exponential(name, problem))
    if not missing:
        try:
            return indexed.at_indices(name, problem)
        except LimitError:  # too long to multiply out, but the finite sum may still serve
            if v is None:
                raise
            far = max(given.get(index, 0) for index in ("m" if name == "V" else "ijmK"))
            limits.require("work", int(20 * far * far), "a formula this far out")
    if v is not None:
        _afford_powers(name, problem)
        return sums.finite_sum(name, v, problem)
    example = ",".join(f"{index}={_EXAMPLE[index]}" for index in needed)
    raise InputError(
        f"this law has no form of {name} for general {' and '.join(missing)}; "
        f"give {'them' if missing[1:] else 'it'}, like `at='{example}'`"
    )


def _exponential(name: str, problem: Problem) -> Expr:
    _afford_powers(name, problem)
    if problem.limited:
        found = memoryless.with_capacity(name, balanced=problem["rho"] == 1)
        return problem.put(found) * (problem.unit(name) if name in MEANS else 1)
    if name == "V":
        return problem.put(memoryless.walk_cost(problem.model.full_control))
    if name == "arrival-wait":
        return problem.put(memoryless.arrival_wait())
    if name in RUIN:
        return problem.put(memoryless.ruin(name))
    return problem.put(memoryless.phi() if name == "phi" else memoryless.arrival(name))


def _afford_powers(name: str, problem: Problem) -> None:
    """A given rho is raised to the given indices. For costs only i - s matters, not their size."""
    indices = [problem[index] for index in "ijmK"]
    if name in ("V", "arrival-wait"):
        indices[0] -= problem["s"]
    power = max((int(index) for index in indices if index.is_Integer), default=0)
    afford_digits(power * height(problem["rho"]), "this index with rho given, not symbolic,")
