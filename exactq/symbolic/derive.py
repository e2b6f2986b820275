"""Choose the route to each formula. The shortest, from the moments of a service, is here too."""

import sympy

from exactq import limits
from exactq.errors import InputError, LimitError
from exactq.quantities.entry import InfiniteError, Need
from exactq.symbolic import indexed, laws, memoryless, thresholds, times
from exactq.symbolic.field import Field, factored, is_ratio
from exactq.symbolic.problem import POLICY, TRANSFORMS, WALK, Problem
from exactq.symbolic.source import Symbolic, finite_sum
from exactq.symbolic.symbols import Expr, Form, afford_digits, height, moment, product, rho, size

_CANCELLED_UP_TO = 6  # Wait states, or K; past it, the powers of rho are shorter than polynomials
_SHORT, _HIGHEST_POWER = 200, 6  # the parts and the degree of a form that is put in the rates
_MOST_PRODUCTS = 500  # of the user's symbols, past which each m_k is shorter by name
_EXAMPLE = {"i": 3, "j": 1, "s": 1, "m": 4, "t": 6, "K": 5}


def why_infinite(problem: Problem) -> str | None:
    """A quantity that the model lacks altogether is refused."""
    try:
        problem.entry.require(problem.numeric_law, problem.model.capacity, problem.point)
    except InfiniteError as reason:
        return str(reason)
    return None


def derive(problem: Problem) -> Form:
    """The form in the unit of the rates, and still in rho."""
    if why_infinite(problem):
        return Form(sympy.oo)
    short, where = _in_mean_services(problem)
    if (scale := problem.time_scale) != 1:
        short = product(*sympy.Mul.make_args(short), scale)
    return Form(short, where)


def in_rates(problem: Problem, form: Form) -> Form:
    """A short rational function is written in the rates. In any other form, rho stays a name."""
    short, where = form
    plain = problem.load is not None and problem.parameters == ("rho",) and size(short) <= _SHORT
    powers = (abs(power.exp) for power in short.atoms(sympy.Pow))
    if plain and is_ratio(short) and max(powers, default=0) <= _HIGHEST_POWER:
        short = factored(short.xreplace({rho: problem.load}), problem.named, always=True)
    return problem.with_load(Form(short, where))


def _in_mean_services(problem: Problem) -> Form:
    name = problem.name
    if name == "a":
        a_k = problem.count(problem["k"])
        return Form(factored(a_k, problem.named) if a_k.is_Mul else a_k)
    if name in POLICY:
        return thresholds.optimal(problem)
    if name in ("best_m", "wait_threshold"):
        return (thresholds.best_m if name == "best_m" else thresholds.wait_threshold)(problem)
    if name in TRANSFORMS:
        return times.transform(problem)
    if Need.INVERSION in problem.entry.needs:
        return times.inverted(problem)
    if name in ("arrival", "least_capacity"):  # the source says why it has no form of these
        return Form(Symbolic(problem, rho).general())
    if problem.reach is not None or name == "phi":
        return _from_sequences(problem)
    return _from_moments(problem)


def _from_sequences(problem: Problem) -> Form:
    name, given, v = problem.name, problem.given, laws.variance(problem.law)
    reach: Expr = problem.reach
    needed = [x for x in problem.indices if x != "j" or problem.law is None]
    missing = [index for index in needed if index not in given]
    if problem.limited and "n" in given:
        limits.require("work", 200_000 * int(given["n"]) ** 3, "a moment of this order")
    cancels = not missing and name != "arrival_wait" and (name in WALK or problem.limited)
    cancels = cancels and reach + (1 if problem.limited else -1) <= _CANCELLED_UP_TO
    if problem.memoryless and not cancels:
        _afford_powers(problem)
        return Form(problem.put(memoryless.general(problem)))
    if not missing:
        try:
            return indexed.at_indices(problem)
        except LimitError:  # too long to multiply out, but the finite sum may still serve
            if v is None:
                raise
            far = max(reach, given.get("j", 0))
            limits.require("work", int(20 * far * far), "a formula this far out")
    if v is not None:
        _afford_powers(problem)
        return finite_sum(problem, v)
    example = ",".join(f"{x}={_EXAMPLE[x]}" for x in needed if x in _EXAMPLE)
    raise InputError(
        f"this law has no form of {problem.entry.label} for general {' and '.join(missing)}; "
        f"give {'them' if missing[1:] else 'it'}, like `at='{example}'`"
    )


def _afford_powers(problem: Problem) -> None:
    """A given rho is raised to the given indices. In the walk only their gaps to s matter."""
    start = problem.point[0] if problem.name in WALK else 0
    indices = [problem["i"] - start, problem["t"] - start, *(problem[index] for index in "jmK")]
    power = max((int(index) for index in indices if index.is_Integer), default=0)
    afford_digits(power * height(problem["rho"]), "this index with rho given, not symbolic,")


def _from_moments(problem: Problem) -> Form:
    """A moment of a service stays as m_k, unless it is a short rational function of parameters."""
    law, highest = problem.law, problem.highest_moment
    subject = "a moment of this order, as a formula,"
    limits.require("work", 400 * highest**3, subject)
    work = 3000 * int(sympy.partition(highest)) * highest  # with each m_k as a symbol
    affordable = work * highest ** len(problem.shape) <= limits.current().work
    short = not problem.shape or (affordable and highest ** len(problem.named) <= _MOST_PRODUCTS)
    written, where = [sympy.S.One] * 2, []
    for order in range(2, highest + 1):
        known = None if law is None else sympy.S(law.closed_moment(order, laws.SYMPY))
        written.append(known if known is not None and short and is_ratio(known) else moment(order))
        where += [] if known is None else [(moment(order), known)]
    unknowns = sorted(sympy.Tuple(*written).free_symbols, key=str)
    limits.require("work", work if unknowns else 0, subject)
    afford_digits(highest * height(sympy.Tuple(problem["rho"], *written)), subject)
    field = Field([rho, *unknowns], problem.named)
    source = Symbolic(problem, field.read(problem["rho"]), list(map(field.read, written)))
    return Form.using(field.write(source.value(problem.point)), where)
