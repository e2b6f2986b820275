"""What follows from the moments of a service: the means and moments of the unlimited queue."""

import sympy

from exactq import limits
from exactq.errors import InputError
from exactq.numbers.arithmetic import Scalar
from exactq.quantities.catalogue import QUANTITIES
from exactq.symbolic.field import Field, is_ratio
from exactq.symbolic.functions import SYMPY
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import Symbolic
from exactq.symbolic.symbols import Form, afford_digits, height, moment, rho

_SUBJECT = "a moment of this order, as a formula,"
_MOST_PRODUCTS = 500  # of the user's symbols, past which each m_k is shorter by name


class _Moments(Symbolic):
    def __init__(self, problem: Problem, load: Scalar, moments: list[Scalar]) -> None:
        super().__init__(problem, load)
        self._moments = moments

    def moment(self, k: int) -> Scalar:
        return self._moments[k]


def highest_moment(name: str, problem: Problem) -> int:
    """The order of the last moment of a service that the quantity reads."""
    entry = QUANTITIES[name]
    if any(x.kind == "order" for x in entry.arguments) and "n" not in problem.given:
        raise InputError(
            f"{entry.label} follows from a recursion, with no form for a general order; "
            "give one, like `at='n=2'`"
        )
    return entry.highest_moment(problem.model.capacity, [problem["n"]])


def from_moments(name: str, problem: Problem) -> Form:
    """A moment of a service stays as m_k, unless it is a short rational function of parameters."""
    law, highest = problem.law, highest_moment(name, problem)
    limits.require("work", 400 * highest**3, _SUBJECT)
    written, where = dict.fromkeys(range(2), sympy.S.One), []
    products = highest ** len(problem.named)
    short = problem.family is None or products <= _MOST_PRODUCTS
    for k in range(2, highest + 1):
        known = None if law is None else sympy.S(law.closed_moment(k, SYMPY))
        written[k] = known if known is not None and short and is_ratio(known) else moment(k)
        where += [] if known in (None, written[k]) else [(moment(k), known)]
    unknowns = sorted(sympy.Tuple(*written.values()).free_symbols, key=str)
    terms = sympy.partition(min(highest, 400)) * (products if short else 1) if unknowns else 0
    limits.require("work", 3000 * int(terms) * highest, _SUBJECT)
    afford_digits(highest * height(sympy.Tuple(problem["rho"], *written.values())), _SUBJECT)
    field = Field([sympy.Dummy(), rho, *unknowns], problem.named)
    source = _Moments(problem, field.read(problem["rho"]), list(map(field.read, written.values())))
    at = {"n": int(problem["n"])} if "n" in problem.given else {}
    return Form.using(field.write(source.value(name, at)), where)
