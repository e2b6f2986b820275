"""The language: terms, typed as SymPy expressions, over the reals and integers, with sums.

A variable stands for every value, separately in each statement. A parameter or a function is
the same throughout a theorem and its hypotheses.
"""

from collections import Counter
from functools import cache
from typing import Any

from sympy import (
    Add,
    And,
    Basic,
    Eq,
    Equivalent,
    Expr,
    Function,
    Ge,
    Gt,
    Implies,
    Le,
    Lt,
    Mul,
    Ne,
    Not,
    Or,
    Pow,
    Symbol,
    ceiling,
    false,
    floor,
    oo,
    sympify,
    true,
)
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.logic.boolalg import Boolean, BooleanFunction

from proofs.kernel.build import ONE, ZERO, every, mul, substitute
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

    def __new__(cls, *args: Basic, evaluate: bool = False) -> Any:
        return super().__new__(cls, *(sympify(arg, strict=True) for arg in args))


class Least(Opaque):
    """Least(x, y, ...), the minimum."""


class When(Opaque):
    """When(condition, x, y) is x if the condition holds, else y."""


class Power(Opaque):
    """Power(base, exponent), as `normal` leaves it."""


class Total(Opaque):
    """Total(term, low, high), over K from low to high. It is 0 if high < low."""

    def __new__(cls, *args: Basic, evaluate: bool = False) -> Any:
        self = super().__new__(cls, *args)
        term, low, high = self.args
        _require_no_sum(term)
        if not (integral(low) and (high is oo or integral(high))):
            raise MalformedError(f"a sum from {low} to {high}, which are not integers")
        return self

    def term(self, index: Expr) -> Expr:
        return substitute(self.args[0], {K: sympify(index, strict=True)})


def total(term: Expr, low: Expr, high: Expr = oo) -> Expr:
    """The sum of `term` over k from low to high. A series is defined only if it converges."""
    term = sympify(term, strict=True)
    _require_no_sum(term)  # before k becomes K, which an inner sum would capture
    return Total(substitute(term, {k: K}), low, high)


def _require_no_sum(term: Basic) -> None:
    if term.has(Total, Limiting):
        raise MalformedError("a sum inside a sum; give the inner one a name")


class Limiting(Boolean):
    """A statement about how a term behaves as K grows. Z3 knows it only by its text."""

    def __new__(cls, *args: Basic, evaluate: bool = False) -> Any:
        self = super().__new__(cls, *(sympify(arg, strict=True) for arg in args))
        _require_no_sum(self.args[0])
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

    def __new__(cls, *args: Basic, evaluate: bool = False) -> Any:
        self = super().__new__(cls, *args)
        if not (self.args[1].is_Integer and self.args[1].p >= 0):
            raise MalformedError(f"the degree {self.args[1]} is not a whole number")
        return self

    def about(self, term: Expr) -> Boolean:
        return grows(term, self.args[1])


def converges(term: Expr) -> Boolean:
    """The series over k converges absolutely, and so does each part that linearity splits off."""
    return own_series(total(term, 0))


def own_series(term: Basic) -> Boolean:
    """If the term is a series, that each of its linear parts converges."""
    if not isinstance(term, Total) or term.args[2] is not oo:
        return true
    return every(*(Converges(core) for _, core in linear_parts(term.args[0])))


def linear_parts(body: Expr) -> list[tuple[Expr, Expr]]:
    """Pairs (factor without K, core), whose products add up to `body`."""
    if not body.has(K):
        return [] if body == ZERO else [(body, ONE)]
    if body.is_Add:
        return [piece for arg in body.args for piece in linear_parts(arg)]
    if not body.is_Mul:
        return [(ONE, body)]
    pieces = [(ONE, ONE)]
    for factor in map(linear_parts, body.args):
        pieces = [(mul(x, y), mul(left, right)) for x, left in pieces for y, right in factor]
    return pieces


def grows(term: Expr, degree: int = 0) -> Boolean:
    """As k grows, the term is O(k^degree). So with degree 0 it is bounded."""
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


def whole(name: Basic) -> bool:
    """Whether a symbol or a function was declared to take only integer values."""
    return bool(_declared(name).get("integer"))


def _declared(name: Basic) -> dict[str, bool]:
    function = isinstance(name, UndefinedFunction)
    return dict(name.default_assumptions if function else name.assumptions0)


def integral(term: Expr) -> bool:
    """Whether its form shows that the term is an integer wherever it is defined."""
    if isinstance(term, Symbol | AppliedUndef):
        return whole(term if term.is_Symbol else term.func)
    if isinstance(term, Add | Mul | Least):
        return all(map(integral, term.args))
    if isinstance(term, When):
        return all(map(integral, term.args[1:]))
    if isinstance(term, Pow):
        return bool(term.exp.is_Integer and term.exp.p > 0 and integral(term.base))
    return isinstance(term, floor | ceiling) or bool(term.is_Integer)


# Each kind of node, with its number of arguments. None is any number but 0.
_NODES = {
    **dict.fromkeys([Add, Mul, Least, And, Or, Equivalent]),
    **dict.fromkeys([floor, ceiling, Not, Converges], 1),
    **dict.fromkeys([Pow, Eq, Ne, Le, Lt, Ge, Gt, Implies, Grows], 2),
    **dict.fromkeys([When, Total], 3),
}


@cache
def check(term: Basic, in_sum: bool = False) -> None:
    """Refuse floats, infinities, mixed sorts, and assumptions that Z3 would not be told."""
    if term.is_Float:
        raise MalformedError(f"{term} is a float; write a fraction")
    if type(term) in (Symbol, Variable) or isinstance(term, AppliedUndef):
        _check_name(term if term.is_Symbol else term.func)
    elif not (
        _is_node(term) or term.is_Rational or term in (true, false) or (in_sum and term == K)
    ):
        raise MalformedError(f"{term} is outside the kernel's language")
    for place, arg in enumerate(term.args):
        # Z3 would read a formula as 0 or 1.
        condition = isinstance(term, BooleanFunction) or (isinstance(term, When) and place == 0)
        if condition == isinstance(arg, Expr):
            raise MalformedError(
                f"{arg} in {term} must be a {'formula' if condition else 'number'}"
            )
        if not (isinstance(term, Total) and arg is oo and place == 2):
            check(arg, in_sum or (isinstance(term, Total | Limiting) and place == 0))


def _is_node(term: Basic) -> bool:
    return bool(term.args) and _NODES.get(type(term), 0) in (None, len(term.args))


def _check_name(name: Basic) -> None:
    if _declared(name) != _declared(parameter("x", whole(name))):
        raise MalformedError(f"{name} must be plainly real or integer; assume the rest")
    if not name.name.isidentifier():  # Z3 knows a symbol, and a sum, only by its text
        raise MalformedError(f"{name.name!r} is not a plain name")


def number(given: Any) -> Expr:
    """A term of the language that is no formula."""
    term = sympify(given, strict=True)
    check(term)
    if not isinstance(term, Expr):
        raise MalformedError(f"{term} must be a number")
    return term
