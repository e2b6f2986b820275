"""The truth of a statement on one instance, worked out from exactq's own numbers.

It shares nothing with the kernel but the terms. It proves nothing: it shows that hypotheses can
all hold, and that a false neighbour is false.
"""

import math
import operator
from fractions import Fraction
from functools import cache
from itertools import product

import sympy

from exactq import InputError
from proofs.kernel.terms import Bound, K, Least, Total, Variable, When, parts, variables

INTEGERS = range(-1, 8)
REALS = [Fraction(-3, 2), Fraction(-1, 4), Fraction(0), Fraction(1), Fraction(7, 3)]
_HEAD = 14  # past this many terms, those of a series are a cubic times a power of `ratio`

_OPERATORS = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.floor: math.floor,
    sympy.Lt: operator.lt,
    sympy.Gt: operator.gt,
    sympy.Ne: operator.ne,
    sympy.Not: operator.not_,
    sympy.And: lambda *truths: all(truths),
    sympy.Or: lambda *truths: any(truths),
    sympy.Equivalent: operator.eq,
    Least: min,
}


class Instance:
    """`meanings` has a number or a function for each name. `slack` allows for rounded ones."""

    def __init__(self, meanings, ratio, slack=0):
        self.meanings, self.ratio, self._truths = dict(meanings), ratio, {}
        self._compiled = cache(self._compile)
        self._operators = _OPERATORS | {
            sympy.Eq: lambda x, y: abs(x - y) <= slack,
            sympy.Le: lambda x, y: x <= y + slack,
            sympy.Ge: lambda x, y: y <= x + slack,
            sympy.ceiling: lambda x: math.ceil(x - slack),
            sympy.Pow: meanings["power"],
        }

    def meets(self, theorem):
        """Whether its hypotheses hold here. One about a name with no meaning yet defines it."""
        for _, formula in theorem.hypotheses:
            self._define(formula)
        try:
            return all(self.holds(formula) for _, formula in theorem.hypotheses)
        except InputError:  # bare a_k have no Phase I
            return False

    def holds(self, formula):
        """Whether it is true at all small values of its variables."""
        if formula not in self._truths:
            names, truth = list(variables(formula)), self._compiled(formula)
            points = product(*(INTEGERS if x.is_integer else REALS for x in names))
            self._truths[formula] = all(truth(dict(zip(names, x, strict=True))) for x in points)
        return self._truths[formula]

    def _define(self, formula):
        premise, equation = parts(formula)
        name = isinstance(equation, sympy.Eq) and getattr(equation.lhs, "name", None)
        if name and name not in self.meanings:
            value = When(premise, equation.rhs, 0)
            self.meanings[name] = cache(
                lambda *args: self._compiled(value)(dict(zip(equation.lhs.args, args, strict=True)))
            )

    def _compile(self, term):
        """A function of the values of the variables."""
        if term is sympy.true:
            return lambda _: True
        if term.is_Rational:
            value = term.p if term.is_Integer else Fraction(term.p, term.q)
            return lambda _: value
        if isinstance(term, Variable | Bound):
            return operator.itemgetter(term)
        args = [self._compiled(arg) for arg in term.args if arg is not sympy.oo]
        if isinstance(term, Total):
            return lambda at: self._sum(at, *args)
        if isinstance(term, When | sympy.Implies):
            condition, then, otherwise = [*args, lambda _: True][:3]
            return lambda at: then(at) if condition(at) else otherwise(at)
        meaning = self._operators.get(term.func) or self.meanings[term.name]
        if not callable(meaning):
            return lambda _: meaning
        return lambda at: meaning(*[arg(at) for arg in args])

    def _sum(self, at, term, low, high=None):
        first, r = low(at), self.ratio
        last = high(at) if high else first + _HEAD + 4
        terms = [term(at | {K: index}) for index in range(first, last + 1)]
        if high:
            return sum(terms)
        # Newton's differences of the cubic give the rest exactly.
        found, column = sum(terms[:_HEAD]), [x / r**n for n, x in enumerate(terms[_HEAD:])]
        for order in range(4):
            found += column[0] * r**order / (1 - r) ** (order + 1)
            column = list(map(operator.sub, column[1:], column))
        if any(column):
            raise ValueError("this series has not settled")
        return found
