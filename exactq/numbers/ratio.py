"""Rational functions over the rationals, always in lowest terms.

They are scalars, so every formula runs on them as it does on numbers. Wherever the variables drop
out, the result is a plain `fmpq`; so a `Ratio` is never zero.

>>> x, y = Ratio.symbols("x", "y")
>>> (x**2 - y**2) / (2 * x + 2 * y), (1 / x + y) - y * x / x - 1 / x == 0
((1/2*x - 1/2*y) / (1), True)
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from typing import Self

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from exactq.numbers.arithmetic import Scalar
from exactq.numbers.quotient import Quotient, Rational

Monomial = tuple[tuple[int, int], ...]
"""Each variable's number, with its power."""

_NAME = re.compile(r"[^\W\d]\w*")


class Ratio(Quotient[fmpq_mpoly]):
    """A function of variables that are numbered from 0, in the order that `symbols` named them.

    Results have the class of their operands, so a subclass can add methods, and `afford`.
    """

    @classmethod
    def symbols(cls, *names: str) -> list[Self]:
        """Variables. Two lists of them mix where one list of names begins with the other."""
        ring = fmpq_mpoly_ctx.get(names, "lex")
        return [cls(x, ring.constant(1)) for x in ring.gens()]

    @classmethod
    def of(cls, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> Self | fmpq:
        """top / bottom, for any two polynomials of one ring."""
        if bottom is None:
            bottom = top.context().constant(1)
        elif not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        return cls(top, bottom)._made(top, bottom)

    def _made(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Self | fmpq:
        if top.is_zero():
            return fmpq(0)
        if top.is_constant() and bottom.is_constant():
            return top.leading_coefficient()
        return type(self)(top, bottom)

    def _like(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Self:
        return type(self)(top, bottom)

    def _beside(self, other: Self) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        if not isinstance(other, Ratio):
            raise TypeError(f"a rational function does not mix with {type(other).__name__}")
        self.afford((len(self.top) + len(self.bottom)) * (len(other.top) + len(other.bottom)))
        ours, theirs = self.top.context(), other.top.context()
        if ours is theirs:
            return self.top, self.bottom, other.top, other.bottom
        ring = ours if ours.nvars() > theirs.nvars() else theirs
        return *sides_in(ring, self), *sides_in(ring, other)

    def afford(self, work: int) -> None:
        """A subclass may raise here, to refuse a step of about so many products of terms."""

    def __pow__(self, power: int) -> Self | fmpq:
        self.afford((power * self.degree) ** 2)
        return super().__pow__(power)

    @cached_property
    def _text(self) -> str:
        return f"({self.top}) / ({self.bottom})"

    def __repr__(self) -> str:
        return self._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self._text == other._text

    @property
    def degree(self) -> int:
        return int(max(self.top.total_degree(), self.bottom.total_degree()))

    @cached_property
    def variables(self) -> frozenset[int]:
        """The numbers of those that it depends on. A ring may have thousands that it does not."""
        return frozenset(map(self.top.context().variable_to_index, set(_NAME.findall(self._text))))

    @cached_property
    def terms(self) -> list[list[tuple[fmpq, Monomial]]]:
        """The terms of the top, and those of the bottom."""
        used = sorted(self.variables)
        return [
            [(x, tuple((k, int(powers[k])) for k in used if powers[k])) for powers, x in side]
            for side in (self.top.terms(), self.bottom.terms())
        ]

    @property
    def sides(self) -> tuple[Self | fmpq, Self | fmpq]:
        """Its top and its bottom, as functions."""
        return self.of(self.top), self.of(self.bottom)

    @cached_property
    def factors(self) -> tuple[fmpq, list[tuple[Self, int]]]:
        """A constant and irreducible polynomials, whose powers multiply to it."""
        one = self.top.context().constant(1)
        (top, above), (bottom, below) = self.top.factor(), self.bottom.factor()
        powers = [(self._like(x, one), int(n)) for x, n in above]
        return top / bottom, powers + [(self._like(x, one), -int(n)) for x, n in below]

    def partial(self, number: int) -> Self | fmpq:
        """Its derivative in one variable."""
        top, bottom = self.top, self.bottom
        slope = top.derivative(number) * bottom - top * bottom.derivative(number)
        return self.of(slope, bottom * bottom)

    def common_factor(self, other: Self) -> Self | fmpq:
        """The greatest common divisor of the two tops."""
        a, _, c, _ = self._beside(other)
        return self.of(a.gcd(c))


def sides_in(ring: fmpq_mpoly_ctx, value: Ratio | Rational) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The top and bottom of a function or a rational, as polynomials of `ring`."""
    if not isinstance(value, Ratio):
        return ring.constant(value), ring.constant(1)
    if (own := value.top.context()) is ring:
        return value.top, value.bottom
    if ring.names()[: own.nvars()] != own.names():  # FLINT would put 0 for a missing variable
        raise TypeError("these rational functions have different variables")
    return value.top.project_to_context(ring), value.bottom.project_to_context(ring)


def substituted(value: Scalar, number_of: Callable[[int], Scalar]) -> Scalar:
    """The value with each variable replaced, in the arithmetic of the replacements.

    >>> (x,) = Ratio.symbols("x")
    >>> substituted(1 / (1 + x), lambda _: fmpq(1, 2)), substituted(1 / (1 + x), lambda _: 1 / x)
    (2/3, (x) / (x + 1))
    """
    if not isinstance(value, Ratio):
        return value
    given = {k: number_of(k) for k in value.variables}

    def total(terms: list[tuple[fmpq, Monomial]]) -> Scalar:
        found: Scalar = fmpq(0)
        term: Scalar
        for term, monomial in terms:
            for k, power in monomial:
                term = term * given[k] ** power
            found = found + term
        return found

    top, bottom = value.terms
    return total(top) / total(bottom)
