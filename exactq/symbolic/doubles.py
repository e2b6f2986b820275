"""A formula rearranged for doubles, where the plain form would overflow or cancel."""

from typing import NamedTuple

import sympy
from sympy.codegen.cfunctions import log1p

from exactq.service.deterministic import Deterministic
from exactq.service.gamma import Gamma
from exactq.service.law import Law
from exactq.service.mixture import Mixture
from exactq.service.uniform import Uniform
from exactq.symbolic import indexed, laws, sums
from exactq.symbolic.logarithms import in_logs, x
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Expr, Form, a, k, number

_PLAIN_UP_TO = 4  # at so low an index, the plain form loses about a digit
_POLYNOMIALS_UP_TO = 32


class Recursion(NamedTuple):
    """a_{n+1} = a_n ratio. The tables of `sums.Sequences` follow from these, up to `last`."""

    a_0: Expr
    ratio: Expr
    last: Expr


def for_doubles(name: str, problem: Problem, form: Form) -> tuple[Form, Recursion | None]:
    """The form to write in C, and the recursion that fills the tables in it, if it has any."""
    law, rho = problem.law, problem["rho"]
    if law is None or law.memoryless:
        return form, None
    if name == "a":
        return Form(_count(law, rho, problem["k"])), None
    if isinstance(law, Deterministic | Gamma) and (last := sums.reach(name, problem)) is not None:
        far = not last.is_Integer or last > _PLAIN_UP_TO
        if far and (form.where or not _is_short_erlang(law, last)):
            return Form(sums.in_terms(name, problem, sums.TABLES)), _recursion(law, rho, last)

    def meaning(left: Expr, right: Expr) -> Expr:
        if left == a(k):
            return _count(law, rho, k)
        is_count = left.is_Symbol and left.name.startswith("a_")
        return _count(law, rho, sympy.Integer(left.name[2:])) if is_count else right

    return Form(form.short, tuple((left, meaning(left, right)) for left, right in form.where)), None


def _is_short_erlang(law: Law, last: Expr) -> bool:
    """Whether the form is a ratio of polynomials in rho, with coefficients that doubles hold."""
    few_phases = isinstance(law, Gamma) and law.shape in range(indexed.EXPANDED_UP_TO + 1)
    return few_phases and last.is_Integer and last <= _POLYNOMIALS_UP_TO


def _recursion(law: Deterministic | Gamma, rho: Expr, last: Expr) -> Recursion:
    if isinstance(law, Deterministic):
        return Recursion(sympy.exp(-rho), rho / (sums.n + 1), last)
    shape = number(law.shape)
    ratio = rho / (shape + rho) * (shape + sums.n) / (sums.n + 1)
    return Recursion(sympy.exp(-shape * log1p(rho / shape)), ratio, last)


def _count(law: Law, rho: Expr, index: Expr) -> Expr:
    if isinstance(law, Mixture):
        parts = (number(p) * _count(y, rho * number(mean), index) for y, p, mean in law.parts())
        return sympy.Add(*parts)
    if isinstance(law, Uniform):  # its closed form is the difference of two numbers near 1
        mean = rho * (number(law.low / law.mean) + number(law.high / law.mean) * x) / (1 + x)
        density = mean**index * sympy.exp(-mean) / (1 + x) ** 2
        return in_logs(sympy.Integral(density, (x, 0, sympy.oo)) / sympy.factorial(index))
    count = laws.count(law, rho, index)
    near = index.is_Integer and index <= _PLAIN_UP_TO
    plain = count.is_Rational or (near and not count.has(sympy.Integral, sympy.expint))
    return count if plain or count.is_Piecewise else in_logs(count)
