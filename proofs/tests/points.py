"""The truth of a theorem at one exact point, by a route that shares no rule with the kernel.

Three functions have fixed meanings: a is 0 outside 0..4, g is bounded, and h rounds down. So the
term of a series either ends or never tends to 0, and its convergence can be seen far out.
"""

import math
import operator
from fractions import Fraction
from itertools import product

import sympy
from sympy.core.function import AppliedUndef

from proofs.kernel.terms import Converges, Grows, K, Least, Total, When, parts, variables

FUNCTIONS = {
    "a": lambda x: Fraction((3, -1, 0, 2, 1)[int(x)], 2) if x in range(5) else 0,
    "g": lambda x: Fraction((1, -2, 0, 4, 3)[math.floor(x) % 5], 2),
    "h": math.floor,
}
_FAR = range(10**30, 10**30 + 6)
_LAST = 24  # a series is added up to here

_OPERATORS = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.floor: math.floor,
    sympy.ceiling: math.ceil,
    Least: lambda *terms: min(terms),
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.Le: operator.le,
    sympy.Lt: operator.lt,
    sympy.Ge: operator.ge,
    sympy.Gt: operator.gt,
    sympy.Not: operator.not_,
    sympy.Equivalent: lambda *truths: len(set(truths)) == 1,
}


class NoValueError(Exception):
    """The term is not defined here."""


class OutOfReachError(Exception):
    """The value is irrational, or too long to work out."""


class Point:
    """Values of the symbols, and the definitions that give the other names their meaning."""

    def __init__(self, values, definitions=None):
        self.values, self.definitions = values, definitions or {}

    def at(self, more):
        return Point(self.values | more, self.definitions)

    def value(self, term):
        if term.is_Rational:
            return Fraction(term.p, term.q)
        if term in (sympy.true, sympy.false):
            return bool(term)
        if isinstance(term, sympy.Symbol | AppliedUndef):
            return self._name(term)
        if rule := self._RULES.get(type(term)):
            return rule(self, *term.args)
        return _OPERATORS[type(term)](*map(self.value, term.args))

    def _name(self, term):
        args = list(map(self.value, term.args))
        if term.name not in self.definitions:
            return self.values[term] if term.is_Symbol else FUNCTIONS[term.name](*args)
        given, body = parts(self.definitions[term.name])
        if isinstance(body, sympy.Eq) and getattr(body.lhs, "name", "") == term.name:
            inner = self.at(dict(zip(body.lhs.args, args, strict=True)))
            return inner.value(body.rhs) if inner.value(given) else 0
        return self._least(term) if self.value(given) else 0

    def _least(self, head):
        """The value that makes its definition true."""
        others = dict(self.definitions)
        formula = others.pop(head.name)
        for guess in range(_LAST):
            point = Point(self.values | {head: guess}, others)
            indices = (dict.fromkeys(variables(formula), index) for index in range(guess + 1))
            if all(point.at(index).value(formula) for index in indices):
                return guess
        raise NoValueError

    def _power(self, base, exponent):
        x, y = Fraction(self.value(base)), self.value(exponent)
        if (x == 0 and y < 0) or (x <= 0 and not exponent.is_Integer):
            raise NoValueError
        if y != int(y) or abs(y) > 50:
            raise OutOfReachError
        return x ** int(y)

    def _decided(self, deciding, clauses):
        """One clause can decide a conjunction or a disjunction, where others are not defined."""
        gap = None
        for clause, wanted in clauses:
            try:
                if self.value(clause) == wanted:
                    return deciding
            except NoValueError as error:
                gap = error
        if gap:
            raise gap
        return not deciding

    def _terms(self, body, indices):
        return [self.at({K: index}).value(body) for index in indices]

    def _ends(self, body):
        return not any(self._terms(body, _FAR))

    def _total(self, body, low, high):
        first = int(self.value(low))
        last = _LAST if high is sympy.oo else int(self.value(high))
        if abs(first) > _LAST // 2 or last > _LAST:
            raise OutOfReachError
        if high is sympy.oo:
            for factors in _multiplied_out(body):
                if any(all(self.at({K: far}).value(x) for x in factors) for far in _FAR):
                    raise NoValueError
            if any(self._terms(body, range(_LAST - 5, _LAST))):
                raise OutOfReachError
        return sum(self._terms(body, range(first, last + 1)))

    _RULES = {  # noqa: RUF012
        sympy.Pow: _power,
        sympy.And: lambda self, *args: self._decided(False, [(x, False) for x in args]),
        sympy.Or: lambda self, *args: self._decided(True, [(x, True) for x in args]),
        sympy.Implies: lambda self, p, q: self._decided(True, [(p, False), (q, True)]),
        When: lambda self, test, then, other: self.value(then if self.value(test) else other),
        Total: _total,
        Converges: _ends,
        Grows: lambda self, body, degree: all(
            abs(x) <= 10**15 * _FAR[0] ** int(degree) for x in self._terms(body, _FAR)
        ),
    }


def _multiplied_out(body):
    """For each linear part of a series, its factors that have K. Each part has to converge."""
    if body == 0:
        return []
    if not body.has(K):
        return [[]]
    if body.is_Add:
        return [part for term in body.args for part in _multiplied_out(term)]
    if body.is_Mul:
        choices = product(*map(_multiplied_out, body.args))
        return [[x for part in choice for x in part] for choice in choices]
    return [[body]]
