"""A formula rearranged for doubles, where the plain form would overflow or cancel."""

from contextlib import suppress
from typing import NamedTuple

import sympy
from sympy.codegen.cfunctions import log1p

from exactq.errors import InputError
from exactq.service.law import Law
from exactq.symbolic import indexed, laws, memoryless, sums
from exactq.symbolic.functions import SYMPY
from exactq.symbolic.logarithms import in_logs
from exactq.symbolic.names import MEANS
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Expr, Form, a, generic, k, n

_PLAIN_UP_TO = 4  # at so low an index, the plain form loses about a digit
_POLYNOMIALS_UP_TO = 32
_VAST = 100  # the logarithm of a number beside which 1 does not count


class Recursion(NamedTuple):
    """The tables of `sums.Sequences` follow from the a_k, up to `last`.

    With a `ratio`, `count` is a_0 and a_{n+1} = a_n ratio. With none, it is a_k for every k.
    """

    count: Expr
    ratio: Expr | None
    rho: Expr
    last: Expr
    may_overload: bool


def for_doubles(name: str, problem: Problem, form: Form) -> tuple[Form, Recursion | None]:
    """The form to write in C, and the recursion that fills the tables in it, if it has any."""
    law, rho = problem.law, problem["rho"]
    if law is None or law.memoryless:
        return (_overloaded(name, problem, form) if law and problem.limited else form), None
    if name == "a":
        return Form(_count(law, rho, problem["k"])), None
    last = sums.reach(name, problem)
    if last is not None and _cancels(law, form, last):
        with suppress(InputError):  # the law has no a_k for a general k
            recursion = Recursion(*_counts(law, rho), rho, last, problem.limited)
            return Form(sums.in_terms(name, problem, sums.TABLES)), recursion

    def meaning(left: Expr, right: Expr) -> Expr:
        if left == a(k):
            return _count(law, rho, k)
        is_count = left.is_Symbol and left.name.startswith("a_")
        return _count(law, rho, sympy.Integer(left.name[2:])) if is_count else right

    return Form(form.short, tuple((left, meaning(left, right)) for left, right in form.where)), None


def _overloaded(name: str, problem: Problem, form: Form) -> Form:
    """Exponential service with a capacity. Long before rho^K overflows, the form is its limit."""
    rho, K = problem["rho"], problem["K"]
    fixed = form.short.is_number or (K.is_Integer and K <= _PLAIN_UP_TO)
    if fixed or (rho.is_number and rho <= 1):
        return form
    vast = K * sympy.log(rho) > _VAST
    limit = problem.put(memoryless.overloaded(name)) * (problem.unit(name) if name in MEANS else 1)
    return Form(sympy.Piecewise((limit, vast), (form.short, True), evaluate=False))


def _cancels(law: Law, form: Form, last: Expr) -> bool:
    """Whether the form subtracts, at an index where that costs many digits."""
    if last.is_Integer and last <= _PLAIN_UP_TO:
        return False
    if (v := laws.variance(law)) is None:
        return generic(0) in dict(form.where)
    # A short Erlang form is a ratio of polynomials in rho, with coefficients that doubles hold.
    few_phases = 1 / v in range(indexed.EXPANDED_UP_TO + 1)
    return bool(form.where) or not (few_phases and last.is_Integer and last <= _POLYNOMIALS_UP_TO)


def _counts(law: Law, rho: Expr) -> tuple[Expr, Expr | None]:
    """The `count` and the `ratio` of a `Recursion`."""
    if (v := laws.variance(law)) is None:
        return _count(law, rho, k), None
    return sympy.exp(-log1p(rho * v) / v if v else -rho), law.count_ratio(rho, n, SYMPY)


def _count(law: Law, rho: Expr, index: Expr) -> Expr:
    if parts := laws.mixed(law):
        return sympy.Add(*(p * _count(part, rho * mean, index) for part, p, mean in parts))
    if not law.memoryless and (integral := laws.from_densities(law, rho, index)) is not None:
        return in_logs(integral)
    count = laws.count(law, rho, index)
    near = index.is_Integer and index <= _PLAIN_UP_TO
    plain = count.is_Rational or near
    return count if plain or count.is_Piecewise else in_logs(count)
