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
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import reach, reads_sequences, time_scale
from exactq.symbolic.symbols import Expr, Form, L, a, generic, k, n, r
from exactq.symbolic.times import transform_point

_PLAIN_UP_TO = 4  # at so low an index, the plain form loses about a digit
_POLYNOMIALS_UP_TO = 32
_VAST = 100  # the logarithm of a power that is well short of overflow
_u, _P = sympy.symbols("u P", cls=sympy.Function)


class Recursion(NamedTuple):
    """The tables u, w, G and P follow from the a_k, up to `last`.

    With a `ratio`, `count` is a_0 and a_{n+1} = a_n ratio. With none, it is a_k for every k.
    """

    count: Expr
    ratio: Expr | None
    rho: Expr
    last: Expr
    may_overload: bool


class _Tables(sums.Summed):
    """The tables that the C fills, read with no subtraction."""

    def weight(self, j: Expr) -> Expr:
        return _u(j)

    def weight_between(self, i: Expr, j: Expr) -> Expr:
        return sympy.Sum(_u(r), (r, i + 1, j))

    def beyond(self, i: Expr) -> Expr:
        return _P(i)

    def w_between(self, d: Expr, j: Expr) -> Expr:
        return (_P(d) - _P(j)) / (1 - self.rho)

    def queued(self, capacity: Expr, power: int) -> Expr:
        return self.summed_queue(capacity, power)


def for_doubles(name: str, problem: Problem, form: Form) -> tuple[Form, Recursion | None]:
    """The form to write in C, and the recursion that fills the tables in it, if it has any."""
    law, rho = problem.law, problem["rho"]
    if law is None or law.memoryless:
        return (_overloaded(name, problem, form) if law and problem.limited else form), None
    if name == "a":
        return Form(count(law, rho, problem["k"])), None
    last = reach(name, problem) + (problem["j"] if name == "b" else 0)
    if reads_sequences(name, problem) and _cancels(law, form, last):
        with suppress(InputError):  # the law has no a_k for a general k
            recursion = Recursion(*counts(law, rho), rho, last, problem.limited)
            general = _Tables(problem, rho).general(name, problem.limited)
            return Form(problem.put(general) * time_scale(name, problem)), recursion

    def meaning(left: Expr, right: Expr) -> Expr:
        if left == a(k):
            return count(law, rho, k)
        if left == L:
            return count(law, transform_point(name, problem), sympy.S.Zero) if law.timed else right
        is_count = left.is_Symbol and left.name.startswith("a_")
        return count(law, rho, sympy.Integer(left.name[2:])) if is_count else right

    return Form(form.short, tuple((left, meaning(left, right)) for left, right in form.where)), None


def _overloaded(name: str, problem: Problem, form: Form) -> Form:
    """Exponential service with a capacity, where rho^K may overflow."""
    rho, K = problem["rho"], problem["K"]
    fixed = form.short.is_number or (K.is_Integer and K <= _PLAIN_UP_TO) or name == "a"
    if fixed or (rho.is_number and rho <= 1):
        return form
    vast = K * sympy.log(rho) > _VAST
    safe = problem.put(memoryless.overloaded(memoryless.general(name, problem)))
    cases = (safe * time_scale(name, problem), vast), (form.short, True)
    return Form(sympy.Piecewise(*cases, evaluate=False))


def _cancels(law: Law, form: Form, last: Expr) -> bool:
    """Whether the form subtracts, at an index where that costs many digits."""
    if last.is_Integer and last <= _PLAIN_UP_TO:
        return False
    if (v := laws.variance(law)) is None:
        return generic(0) in dict(form.where)
    # A short Erlang form is a ratio of polynomials in rho, with coefficients that doubles hold.
    few_phases = 1 / v in range(indexed.EXPANDED_UP_TO + 1)
    return any(not left.is_Symbol for left, _ in form.where) or not (
        few_phases and last.is_Integer and last <= _POLYNOMIALS_UP_TO
    )


def counts(law: Law, rho: Expr) -> tuple[Expr, Expr | None]:
    """The `count` and the `ratio` of a `Recursion`."""
    if (v := laws.variance(law)) is None:
        return count(law, rho, k), None
    return sympy.exp(-log1p(rho * v) / v if v != 0 else -rho), law.count_ratio(rho, n, SYMPY)


def count(law: Law, rho: Expr, index: Expr) -> Expr:
    """a_k in a form that neither overflows nor cancels."""
    if parts := laws.mixed(law):
        return sympy.Add(*(p * count(part, rho * mean, index) for part, p, mean in parts))
    if not law.memoryless and (integral := laws.from_densities(law, rho, index)) is not None:
        return in_logs(integral)
    a_k = laws.count(law, rho, index)
    near = index.is_Integer and index <= _PLAIN_UP_TO
    return a_k if near or a_k.is_Rational or a_k.is_Piecewise else in_logs(a_k)
