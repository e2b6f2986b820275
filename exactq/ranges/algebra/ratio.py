"""Rational functions of rho, c, f, and of numbered unknowns that stand for functions of rho.

A `Value` is a plain rational wherever the variables drop out, so indices stay numbers.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactq import limits

PARAMETERS = "rho", "c", "f"
Value = Any
"""An `fmpq` or a `Ratio`."""
Monomial = tuple[tuple[int, int], ...]
"""Each variable's number, with its power."""

_NAME = re.compile(r"[a-z]\w*")
_SUBJECT = "the algebra of this claim"


class Ratio:
    """top / bottom in lowest terms, with a monic bottom. It mixes with FLINT's rationals."""

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.top, self.bottom = top, bottom

    @cached_property
    def _text(self) -> str:
        return f"({self.top}) / ({self.bottom})"

    def __repr__(self) -> str:
        return self._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self._text == other._text

    def _beside(self, other: Ratio) -> list[fmpq_mpoly]:
        """Both tops and bottoms, in a ring that has the variables of each."""
        size = (len(self.top) + len(self.bottom)) * (len(other.top) + len(other.bottom))
        if size > 100:
            limits.require("work", size, _SUBJECT)
        ours, theirs = self.top.context(), other.top.context()
        ring = ours if ours.nvars() > theirs.nvars() else theirs
        return [*_sides(self, ring), *_sides(other, ring)]

    def __add__(self, other: Value) -> Value:
        if not isinstance(other, Ratio):
            return Ratio(self.top + self.bottom * other, self.bottom) if other != 0 else self
        a, b, c, d = self._beside(other)
        if b == d:
            return ratio(a + c, b)
        common = b.gcd(d)
        return ratio(a * (d / common) + c * (b / common), b * (d / common))

    def __mul__(self, other: Value) -> Value:
        if not isinstance(other, Ratio):
            return Ratio(self.top * other, self.bottom) if other != 0 else fmpq(0)
        a, b, c, d = self._beside(other)
        return ratio(a * c, b * d)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Value) -> Value:
        return fmpq(0) if other is self else self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __truediv__(self, other: Value) -> Value:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Value) -> Value:
        lead = self.top.leading_coefficient()
        return Ratio(self.bottom / lead, self.top / lead) * other

    def __pow__(self, power: int) -> Value:
        if power <= 0:
            return fmpq(1) / self**-power if power else fmpq(1)
        degree = int(max(self.top.total_degree(), self.bottom.total_degree()))
        limits.require("work", (power * degree) ** 2, _SUBJECT)
        root = self ** (power // 2)
        return root * root * self if power % 2 else root * root

    @cached_property
    def variables(self) -> frozenset[int]:
        """The numbers of those that it depends on: 0, 1 and 2 are rho, c and f."""
        return frozenset(map(_number, set(_NAME.findall(self._text))))

    @cached_property
    def terms(self) -> list[list[tuple[fmpq, Monomial]]]:
        """The terms of the top, and those of the bottom."""
        used = sorted(self.variables)
        return [
            [(x, tuple((k, int(powers[k])) for k in used if powers[k])) for powers, x in side]
            for side in (self.top.terms(), self.bottom.terms())
        ]

    @property
    def sides(self) -> tuple[Value, Value]:
        """Its top and its bottom."""
        one = self.top.context().constant(1)
        return ratio(self.top, one), ratio(self.bottom, one)

    @cached_property
    def factors(self) -> tuple[fmpq, list[tuple[Ratio, int]]]:
        """A constant and irreducible polynomials, whose powers multiply to it."""
        one = self.top.context().constant(1)
        (top, above), (bottom, below) = self.top.factor(), self.bottom.factor()
        powers = [(Ratio(x, one), int(n)) for x, n in above]
        return top / bottom, powers + [(Ratio(x, one), -int(n)) for x, n in below]

    @cached_property
    def cost_terms(self) -> dict[tuple[int, int], Value] | None:
        """Its coefficient of each c^i f^j, or None if it is not a polynomial in c and f."""
        if any(self.bottom.degrees()[1:3]):
            return None
        return {
            (i, j): ratio(coefficient, self.bottom)
            for i, of_c in enumerate(_coefficients(self.top, "c"))
            for j, coefficient in enumerate(_coefficients(of_c, "f"))
            if not coefficient.is_zero()
        }

    @cached_property
    def is_linear(self) -> bool:
        """Whether it is a constant plus multiples of c and f, at each rho."""
        return self.cost_terms is not None and all(sum(x) <= 1 for x in self.cost_terms)

    def partial(self, number: int) -> Value:
        """Its derivative in one variable."""
        top, bottom = self.top, self.bottom
        slope = top.derivative(number) * bottom - top * bottom.derivative(number)
        return ratio(slope, bottom * bottom)

    def common_factor(self, other: Ratio) -> Value:
        """The greatest common divisor of the two tops."""
        a, _, c, _ = self._beside(other)
        return ratio(a.gcd(c), a.context().constant(1))

    def polynomial(self) -> fmpq_poly:
        """Its top, where that has one variable."""
        powers = dict(zip(map(sum, self.top.monoms()), self.top.coeffs(), strict=True))
        return fmpq_poly([powers.get(n, 0) for n in range(max(powers) + 1)])


def ratio(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Value:
    """top / bottom as a `Value`."""
    if top.is_zero():
        return fmpq(0)
    if not bottom.is_one():
        common = top.gcd(bottom) * bottom.leading_coefficient()
        top, bottom = top / common, bottom / common
    if top.is_constant() and bottom.is_constant():
        return top.leading_coefficient()
    return Ratio(top, bottom)


def _number(name: str) -> int:
    return PARAMETERS.index(name) if name in PARAMETERS else int(name[1:])


def _coefficients(polynomial: fmpq_mpoly, name: str) -> list[fmpq_mpoly]:
    found = []
    while not polynomial.is_zero():
        found.append(polynomial.subs({name: 0}))
        polynomial = polynomial.derivative(name) / len(found)
    return found


@cache
def _ring(unknowns: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get((*PARAMETERS, *(f"x{k + 3}" for k in range(unknowns))), "lex")


def variable(number: int) -> Ratio:
    """rho, c or f for 0, 1 or 2, and an unknown from 3 on. Rings grow by doubling."""
    ring = _ring(0 if number < 3 else max(32, 1 << (number - 3).bit_length()))
    return Ratio(ring.gen(number), ring.constant(1))


RHO, C, F = map(variable, range(3))


def has_costs(value: Value) -> bool:
    return isinstance(value, Ratio) and not value.variables.isdisjoint((1, 2))


def has_unknowns(value: Value) -> bool:
    return isinstance(value, Ratio) and max(value.variables) >= 3


def substituted(value: Value, number_of: Callable[[int], Any]) -> Any:
    """The value with each variable replaced, in the arithmetic of the replacements."""
    if not isinstance(value, Ratio):
        return value
    given = {k: number_of(k) for k in value.variables}
    sides = []
    for terms in value.terms:
        total = fmpq(0)
        for term, monomial in terms:
            for k, power in monomial:
                term = term * given[k] ** power
            total = total + term
        sides.append(total)
    return sides[0] / sides[1]


def _linear_at(value: Ratio, c: Value, f: Value) -> Value:
    """Most of a proof's time goes here, so it reduces one fraction and not each term."""
    symbols = [x for x in (value, c, f) if isinstance(x, Ratio)]
    ring = max((x.top.context() for x in symbols), key=lambda x: x.nvars())
    (top, bottom), (c_top, c_bottom), (f_top, f_bottom) = (_sides(x, ring) for x in (value, c, f))
    common = c_bottom.gcd(f_bottom)
    c_scale, f_scale = f_bottom / common, c_bottom / common
    scale = c_bottom * c_scale
    total = top.derivative("c") * (c_top * c_scale) + top.derivative("f") * (f_top * f_scale)
    limits.require("work", len(top) * (len(c_top) + len(f_top) + len(scale)), _SUBJECT)
    return ratio(total + top.subs({"c": 0, "f": 0}) * scale, bottom * scale)


def _sides(value: Value, ring: fmpq_mpoly_ctx) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if not isinstance(value, Ratio):
        return ring.constant(value), ring.constant(1)
    if value.top.context() is ring:
        return value.top, value.bottom
    return value.top.project_to_context(ring), value.bottom.project_to_context(ring)


def at_costs(value: Value, c: Value, f: Value, scale: Value = 1) -> Value:
    """A polynomial in the costs at (c, f) / scale, times scale to its degree."""
    if not has_costs(value):
        return value
    if scale == 1 and value.is_linear:
        return _linear_at(value, c, f)
    degree, total = max(map(sum, value.cost_terms)), fmpq(0)
    for (i, j), coefficient in value.cost_terms.items():
        for factor in (*[c] * i, *[f] * j, *[scale] * (degree - i - j)):
            coefficient = coefficient * factor
        total = total + coefficient
    return total
