"""Choose the route to each formula."""

import sympy

from exactq import limits
from exactq.errors import InputError, LimitError
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import InfiniteError, Need
from exactq.symbolic import indexed, memoryless, moments, names, sums, thresholds, times
from exactq.symbolic.field import is_ratio
from exactq.symbolic.laws import variance
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import Symbolic, reach, reads_sequences, time_scale
from exactq.symbolic.symbols import Expr, Form, afford_digits, height, product, size

_CANCELLED_UP_TO = 6  # Wait states, or K; past it, the powers of rho are shorter than polynomials
_SHORT, _HIGHEST_POWER = 200, 6  # the parts and the degree of a form that is put in the rates
_EXAMPLE = {"i": 3, "j": 1, "s": 1, "m": 4, "t": 6, "K": 5}


def why_infinite(name: str, problem: Problem) -> str | None:
    """A quantity that the model lacks altogether is refused."""
    moments.highest_moment(name, problem)  # refuses a moment with no order
    try:
        at = [problem[index] for index in names.indices(name)]
        QUANTITIES[name].require(problem.numeric_law, problem.model.capacity, at)
    except InfiniteError as reason:
        return str(reason)
    return None


def derive(name: str, problem: Problem) -> Form:
    """The form in the unit of the rates, and still in rho."""
    if why_infinite(name, problem):
        return Form(sympy.oo)
    short, where = _in_mean_services(name, problem)
    if (scale := time_scale(name, problem)) == 1:
        return Form(short, where)
    return Form(product(*sympy.Mul.make_args(short), scale), where)


def in_rates(name: str, problem: Problem, form: Form) -> Form:
    """A short rational function is written in the rates. In any other form, rho stays a name."""
    plain = names.parameters(name) == ("rho",) and size(form.short) <= _SHORT
    if problem.load is not None and plain and is_ratio(form.short) and not _has_high_power(form):
        written = form.short.xreplace({problem["rho"]: problem.load})
        form = Form(problem.factored(written, always=True), form.where)
    return problem.with_load(form)


def _has_high_power(form: Form) -> bool:
    return any(abs(power.exp) > _HIGHEST_POWER for power in form.short.atoms(sympy.Pow))


def _in_mean_services(name: str, problem: Problem) -> Form:
    if name == "a":
        a = problem.count(problem["k"])
        return Form(problem.factored(a) if a.is_Mul else a)
    if name in names.POLICY:
        return thresholds.optimal(name, problem)
    if name in ("best_m", "wait_threshold"):
        return (thresholds.best_m if name == "best_m" else thresholds.wait_threshold)(problem)
    if name in names.TRANSFORMS:
        return times.transform(name, problem)
    if Need.INVERSION in QUANTITIES[name].needs:
        return times.inverted(name, problem)
    if name in ("arrival", "least_capacity"):  # the source says why it has no form of these
        return Form(Symbolic(problem, problem["rho"]).general(name, limited=False))
    if reads_sequences(name, problem) or name == "phi":
        return _by_law(name, problem)
    return moments.from_moments(name, problem)


def _by_law(name: str, problem: Problem) -> Form:
    law, given, v = problem.law, problem.given, variance(problem.law)
    needed = [x for x in names.indices(name, problem.limited) if x != "j" or law is None]
    missing = [index for index in needed if index not in given]
    if problem.limited and "n" in given:
        limits.require("work", 200_000 * int(given["n"]) ** 3, "a moment of this order")
    short = not missing and name != "arrival_wait" and (name in names.WALK or problem.limited)
    short = short and reach(name, problem) + (1 if problem.limited else -1) <= _CANCELLED_UP_TO
    if law is not None and law.memoryless and not short:
        _afford_powers(name, problem)
        return Form(problem.put(memoryless.general(name, problem)))
    if not missing:
        try:
            return indexed.at_indices(name, problem)
        except LimitError:  # too long to multiply out, but the finite sum may still serve
            if v is None:
                raise
            far = max(reach(name, problem), given.get("j", 0))
            limits.require("work", int(20 * far * far), "a formula this far out")
    if v is not None:
        _afford_powers(name, problem)
        return sums.finite_sum(name, v, problem)
    example = ",".join(f"{x}={_EXAMPLE[x]}" for x in needed if x in _EXAMPLE)
    raise InputError(
        f"this law has no form of {QUANTITIES[name].label} for general {' and '.join(missing)}; "
        f"give {'them' if missing[1:] else 'it'}, like `at='{example}'`"
    )


def _afford_powers(name: str, problem: Problem) -> None:
    """A given rho is raised to the given indices. In the walk only their gaps to s matter."""
    start: Expr = problem["s"] if name in ("V", "arrival_wait", *names.OUTCOMES) else 0
    indices = [problem["i"] - start, problem["t"] - start, *(problem[index] for index in "jmK")]
    power = max((int(index) for index in indices if index.is_Integer), default=0)
    afford_digits(power * height(problem["rho"]), "this index with rho given, not symbolic,")
