"""The language: SymPy expressions over the reals and integers, with sums of any length.

A variable stands for every value, separately in each statement. A parameter or a function is
the same throughout a theorem and its hypotheses.
"""

from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any

from sympy import (
    Add,
    And,
    Basic,
    Expr,
    Function,
    Implies,
    Mul,
    Ne,
    Pow,
    Rational,
    S,
    Symbol,
    ceiling,
    floor,
    oo,
    sympify,
    true,
)
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean, BooleanFunction

from proofs.kernel.errors import MalformedError


class Variable(Symbol):
    """A symbol that stands for every value."""


class Bound(Symbol):
    """The index of a sum."""


k = Variable("k", integer=True)  # the variable that `total` sums over
K = Bound("K", integer=True)  # what k becomes inside a sum, out of reach of any substitution


def parameter(name: str, integer: bool = False) -> Symbol:
    return Symbol(name, **_sort(integer))


def variable(name: str, integer: bool = False) -> Variable:
    return Variable(name, **_sort(integer))


def function(name: str, integer: bool = False) -> Function:
    return Function(name, **_sort(integer))


def _sort(integer: bool) -> dict[str, bool]:
    return {"integer": True} if integer else {"real": True}


class Opaque(Expr):
    """A real term that SymPy leaves as it is."""

    is_real = is_commutative = True
    is_number = False

    def __new__(cls, *args: Basic) -> Any:
        return super().__new__(cls, *(sympify(arg, strict=True) for arg in args))


class Least(Opaque):
    """Least(x, y, ...), the minimum."""


class When(Opaque):
    """When(condition, x, y) is x if the condition holds, else y."""


class Power(Opaque):
    """Power(base, exponent), as `normal` leaves it."""


class Total(Opaque):
    """Total(term, low, high), over K from low to high. It is 0 if high < low."""

    def __new__(cls, *args: Basic) -> Any:
        self = super().__new__(cls, *args)
        term, low, high = self.args
        if term.has(Total, Limiting):
            raise MalformedError("a sum inside a sum; give the inner one a name")
        if not (integral(low) and (high is oo or integral(high))):
            raise MalformedError(f"a sum from {low} to {high}, which are not integers")
        return self

    def term(self, index: Expr) -> Expr:
        return self.args[0].xreplace({K: sympify(index, strict=True)})


def total(term: Expr, low: Expr, high: Expr = oo) -> Expr:
    """The sum of `term` over k from low to high. A series is defined only if it converges."""
    return Total(sympify(term, strict=True).xreplace({k: K}), low, high)


class Limiting(Boolean):
    """A statement about how a term behaves as K grows. Z3 knows it only by its text."""

    def __new__(cls, *args: Basic) -> Any:
        self = super().__new__(cls, *(sympify(arg, strict=True) for arg in args))
        if self.args[0].has(Total, Limiting):
            raise MalformedError("a sum inside a sum; give the inner one a name")
        return self

    def about(self, term: Expr) -> Boolean:
        """A formula that gives the same property to another term in k."""
        raise NotImplementedError


class Converges(Limiting):
    """Converges(term): its series over K converges absolutely."""

    def about(self, term: Expr) -> Boolean:
        return converges(term)


class Grows(Limiting):
    """Grows(term, degree): for all large K, its size is at most a constant times K^degree."""

    def about(self, term: Expr) -> Boolean:
        return grows(term, self.args[1])


def converges(term: Expr) -> Boolean:
    """The series over k converges absolutely, and so does each part that linearity splits off."""
    return _own_series(total(term, 0))


def grows(term: Expr, degree: int = 0) -> Boolean:
    """As k grows, the term is O(k^degree). So with degree 0 it is bounded."""
    if not (sympify(degree, strict=True).is_Integer and degree >= 0):
        raise MalformedError(f"the degree {degree} is not a whole number")
    return Grows(total(term, 0).args[0], degree)


def parts(claim: Boolean) -> Any:
    """Premise and conclusion."""
    return claim.args if isinstance(claim, Implies) else (true, claim)


@cache
def variables(term: Basic) -> frozenset[Variable]:
    return frozenset(term.atoms(Variable))


@cache
def constants(term: Basic) -> frozenset[Any]:
    """Its parameters and functions."""
    symbols = (x for x in term.atoms(Symbol) if not isinstance(x, Variable | Bound))
    return frozenset([*symbols, *(x.func for x in term.atoms(AppliedUndef))])


def names(term: Basic) -> frozenset[str]:
    return frozenset(x.name for x in constants(term))


@cache
def require_distinct(symbols: frozenset[Any]) -> None:
    """A reader, and the record of definitions, know a symbol only by its name."""
    for name, count in Counter(x.name for x in symbols).items():
        if count > 1:
            raise MalformedError(f"{name} is the name of two different things")


def integral(term: Expr) -> bool:
    """Whether the term is an integer wherever it is defined."""
    if term.is_Add or term.is_Mul:
        return all(map(integral, term.args))
    if isinstance(term, When):
        return all(map(integral, term.args[1:]))
    return isinstance(term, floor | ceiling) or (not term.is_Pow and bool(term.is_integer))


@cache
def check(term: Basic, in_sum: bool = False) -> None:
    """Refuse floats, infinities, mixed sorts, and assumptions that SymPy would apply unseen."""
    if term.is_Float:
        raise MalformedError(f"{term} is a float; write a fraction")
    if isinstance(term, Symbol | AppliedUndef):
        facts = term.assumptions0 if term.is_Symbol else dict(term.func.default_assumptions)
        plain = parameter("x", bool(facts.get("integer"))).assumptions0
        if facts != plain or term.is_Dummy or (isinstance(term, Bound) and not in_sum):
            raise MalformedError(f"{term} must be plainly real or integer; assume the rest")
        if not term.name.isidentifier():  # Z3 knows a symbol, and a sum, only by its text
            raise MalformedError(f"{term.name!r} is not a plain name")
    elif not isinstance(term, Rational | Add | Mul | Pow | floor | ceiling | Opaque | Boolean):
        raise MalformedError(f"{term} is outside the kernel's language")
    for place, arg in enumerate(term.args):
        # Z3 would read a formula as 0 or 1, where SymPy holds it equal to no number.
        condition = isinstance(term, BooleanFunction) or (isinstance(term, When) and place == 0)
        if condition == isinstance(arg, Expr):
            raise MalformedError(
                f"{arg} in {term} must be a {'formula' if condition else 'number'}"
            )
        if not (isinstance(term, Total) and arg is oo and place == 2):
            check(arg, in_sum or (isinstance(term, Total | Limiting) and place == 0))


def defined(term: Basic) -> Boolean:
    """No denominator is 0, powers have positive bases, and series converge."""
    return _throughout(term, _own_quotient) & convergent(term)


def convergent(term: Basic) -> Boolean:
    """Each series in the term converges."""
    return _throughout(term, _own_series)


def guarded(term: Basic) -> list[tuple[Boolean, Basic]]:
    """Each argument, with the condition under which its value matters."""
    if isinstance(term, Implies | When):
        condition, *cases = term.args
        return [(true, condition), *zip((condition, ~condition), cases, strict=False)]
    return [(true, arg) for arg in term.args]


@cache
def _throughout(term: Basic, own: Callable[[Basic], Boolean]) -> Boolean:
    inner = [(guard, _throughout(arg, own)) for guard, arg in guarded(term)]
    needs = [Implies(guard, need) for guard, need in inner if need is not true]
    if isinstance(term, Total | Limiting) and inner[0][1].has(K):
        raise MalformedError("a denominator or base that varies within a sum; give it a name")
    return And(own(term), *needs) if needs else own(term)


def _own_quotient(term: Basic) -> Boolean:
    if term.is_Pow and not term.exp.is_Integer:
        return term.base > 0
    return Ne(term.base, 0) if term.is_Pow and term.exp < 0 else true


def _own_series(term: Basic) -> Boolean:
    if not isinstance(term, Total) or term.args[2] is not oo:
        return true
    return And(*(Converges(core) for factor, core in _linear(term.args[0]) if factor != 0))


@cache
def normal(term: Basic) -> Basic:
    """The same term, with sums split by linearity and powers by the laws of exponents."""
    if isinstance(term, Total):
        body, low, high = term.args
        if (high - low).is_Integer:
            return Add(*(normal(term.term(low + step)) for step in range(high - low + 1)))
        pieces = [(normal(factor), core) for factor, core in _linear(body) if factor != 0]
        return Add(*(factor * Total(core, low, high) for factor, core in pieces))
    if term.is_Pow and not term.exp.is_Integer:
        return _power(normal(term.base), normal(term.exp))
    args = tuple(map(normal, term.args))
    return term if args == term.args else term.func(*args)


def _linear(body: Expr) -> list[tuple[Expr, Expr]]:
    """Pairs (factor without K, core), whose products add up to `body`."""
    if not body.has(K):
        return [(body, S.One)]
    if body.is_Add:
        return [piece for arg in body.args for piece in _linear(arg)]
    if body.is_Mul:
        first, rest = map(_linear, body.as_two_terms())
        return [(x * y, left * right) for x, left in first for y, right in rest]
    return [(S.One, body)]


def _power(base: Expr, exponent: Expr) -> Expr:
    if base.is_Pow and base.exp == -1:
        return 1 / _power(base.base, exponent)
    factors = []
    for piece in Add.make_args(exponent):
        times, rest = piece.as_coeff_Mul()
        if not times.is_Integer:
            times, rest = 1, piece
        factors.append((base if rest == 1 else Power(base, rest)) ** times)
    return Mul(*factors)
