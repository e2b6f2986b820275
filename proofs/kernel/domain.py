"""Where a term is defined."""

from collections.abc import Callable
from functools import cache

from sympy import Basic, Gt, Implies, Ne, true
from sympy.logic.boolalg import Boolean

from proofs.kernel.build import ZERO, compare, every, implies, negation
from proofs.kernel.errors import MalformedError
from proofs.kernel.terms import K, Limiting, Total, When, own_series


def defined(*terms: Basic) -> Boolean:
    """No denominator is 0, powers have positive bases, and series converge."""
    return every(*(_throughout(x, own) for x in terms for own in (_own_quotient, own_series)))


def convergent(term: Basic) -> Boolean:
    """Each series in the term converges."""
    return _throughout(term, own_series)


def guarded(term: Basic) -> list[tuple[Boolean, Basic]]:
    """Each argument, with the condition under which its value matters."""
    if isinstance(term, Implies | When):
        condition, *cases = term.args
        return [(true, condition), *zip((condition, negation(condition)), cases, strict=False)]
    return [(true, arg) for arg in term.args]


@cache
def _throughout(term: Basic, own: Callable[[Basic], Boolean]) -> Boolean:
    needs = [implies(guard, _throughout(arg, own)) for guard, arg in guarded(term)]
    if isinstance(term, Total | Limiting) and needs[0].has(K):
        raise MalformedError("a denominator or base that varies within a sum; give it a name")
    return every(own(term), *needs)


def _own_quotient(term: Basic) -> Boolean:
    if term.is_Pow and not term.exp.is_Integer:
        return compare(Gt, term.base, ZERO)
    return compare(Ne, term.base, ZERO) if term.is_Pow and term.exp.p < 0 else true
