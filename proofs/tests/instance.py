"""The truth of a statement on one instance, worked out from exactq's own numbers.

It shares nothing with the kernel but the terms. It proves nothing: it shows that hypotheses can
all hold, and that a false neighbour is false.
"""

import math
import operator
from fractions import Fraction
from functools import cache
from itertools import accumulate, product

import sympy

from exactq import InputError
from proofs.kernel.terms import (
    Bound,
    K,
    Least,
    Limiting,
    Total,
    Variable,
    When,
    names,
    parts,
    variables,
)

INTEGERS = range(-1, 8)
REALS = [Fraction(-3, 2), Fraction(-1, 4), Fraction(0), Fraction(1), Fraction(7, 3)]
_HEAD = 14  # from here on, the terms of a series are cubics times powers of the `ratios`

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

    def __init__(self, meanings, ratios, slack=0):
        self.meanings, self._truths, self._denominator = dict(meanings), {}, [1]
        for ratio in 4 * ratios:
            shifted = zip([*self._denominator, 0], [0, *self._denominator], strict=True)
            self._denominator = [x - ratio * y for x, y in shifted]
        self._compiled = cache(self._compile)
        self._operators = _OPERATORS | {
            sympy.Eq: lambda x, y: abs(x - y) <= slack,
            sympy.Le: lambda x, y: x <= y + slack,
            sympy.Ge: lambda x, y: y <= x + slack,
            sympy.ceiling: lambda x: math.ceil(x - slack),
            sympy.Pow: meanings["power"],
        }

    def meets(self, theorem):
        """Whether its assumptions hold here. A name with no meaning yet takes its definition."""
        definitions = [h for h in theorem.hypotheses if h.defines]
        assumed = [h.formula for h in theorem.hypotheses if not h.defines]
        try:
            # Full control defines some names afresh, so only a theorem that fits may define them.
            if not all(self.holds(x) for x in assumed if names(x) <= self.meanings.keys()):
                return False
            for h in definitions:
                if h.defines not in self.meanings:
                    self._define(h.formula)
            if not all(map(self.holds, assumed)):
                return False
        except InputError:  # bare a_k have no Phase I
            return False
        # A definition may not narrow the instances: it has to be exactq's on all that are left.
        for h in definitions:
            if not self.holds(h.formula):
                raise ValueError(f"exactq's {h.defines} is not what {h.name!r} defines")
        return True

    def holds(self, formula):
        """Whether it is true at all small values of its variables."""
        if formula not in self._truths:
            free, truth = list(variables(formula)), self._compiled(formula)
            points = product(*(INTEGERS if x.is_integer else REALS for x in free))
            self._truths[formula] = all(truth(dict(zip(free, x, strict=True))) for x in points)
        return self._truths[formula]

    def _define(self, formula):
        premise, equation = parts(formula)
        head, value = equation.lhs, When(premise, equation.rhs, 0)
        self.meanings[head.name] = cache(
            lambda *args: self._compiled(value)(dict(zip(head.args, args, strict=True)))
        )

    def _compile(self, term):
        """A function of the values of the variables."""
        if term is sympy.true or isinstance(term, Limiting):  # `_sum` sees whether a series settles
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
        first, denominator = low(at), self._denominator
        last = high(at) if high else first + _HEAD + len(denominator) - 1
        terms = [term(at | {K: index}) for index in range(first, last + 1)]
        if high:
            return sum(terms)
        # The generating function of the terms is a polynomial over the denominator.
        if sum(map(operator.mul, denominator, reversed(terms))):
            raise ValueError("this series has not settled")
        partial = reversed(list(accumulate(terms)))
        return sum(map(operator.mul, denominator, partial)) / sum(denominator)
