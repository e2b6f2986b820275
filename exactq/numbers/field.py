"""Exact arithmetic in Q(x), for one irrational number x.

Gamma and deterministic service have a_k = (a rational) * a_0, so everything computed from
them lies in Q(a_0). There equality is decided by algebra, and a nonzero sign by balls.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

_ONE = fmpq_poly([1])
_SHORT = 200  # degree times bits: up to here, reducing by the minimal polynomial shortens elements


@dataclass(frozen=True)
class Generator:
    """x = base ** power, or exp(power) when there is no base. It must be irrational.

    With a base, `power` is 1/d for the least d that makes x^d rational. A positive real
    radical then has the minimal polynomial z^d - base.
    """

    base: fmpq | None
    power: fmpq

    def ball(self) -> arb:
        return arb(self.power).exp() if self.base is None else arb(self.base) ** arb(self.power)

    def reduced(self, polynomial: fmpq_poly) -> fmpq_poly:
        """The polynomial of least degree with the same value at x."""
        if self.base is None or polynomial.degree() < self.power.q:
            return polynomial
        return polynomial % self.minimal_polynomial()

    def minimal_polynomial(self) -> fmpq_poly:
        return _ONE.left_shift(int(self.power.q)) - self.base

    def ratio(self, top: fmpq_poly, bottom: fmpq_poly) -> Element | fmpq:
        """top(x) / bottom(x) in lowest terms; a plain rational when x drops out."""
        if self.base is not None and self.power.q * self.base.height_bits() <= _SHORT:
            if bottom != _ONE:
                _, inverse, _ = bottom.xgcd(self.minimal_polynomial())
                top, bottom = top * inverse, _ONE
            top = self.reduced(top)
        elif bottom != _ONE:
            common = top.gcd(bottom) * bottom[bottom.degree()]
            top, bottom = top // common, bottom // common
        if top.degree() < 1 and bottom.degree() < 1:
            return top[0] / bottom[0]
        return Element(self, top, bottom)


def exponential(power: fmpq) -> Element | fmpq:
    """exp(power) for a nonzero rational, which is transcendental by Lindemann's theorem."""
    return Generator(None, power).ratio(fmpq_poly([0, 1]), _ONE)


def simplest_root(base: fmpq, degree: int) -> tuple[fmpq, int]:
    """(r, d) with r^(1/d) = base^(1/degree) and d as small as it can be."""
    # A whole number above 1 is a perfect n-th power only for n below its bit length.
    for n in range(2, min(degree, base.height_bits()) + 1):
        while degree % n == 0 and (root := fmpq(base.p.root(n), base.q.root(n))) ** n == base:
            base, degree = root, degree // n
    return base, degree


def rational_power(base: fmpq, power: fmpq) -> Element | fmpq:
    """base ** power, for positive rationals."""
    base, degree = simplest_root(base, int(power.q))
    if degree == 1:
        return base ** int(power.p)
    return Generator(base ** int(power.p), fmpq(1, degree)).ratio(fmpq_poly([0, 1]), _ONE)


class MixedFieldsError(ArithmeticError):
    """Elements of two different fields met, so only balls can compare them."""


@dataclass(frozen=True, eq=False, slots=True)
class Element:
    """top(x) / bottom(x). It mixes with integers and FLINT's rationals."""

    generator: Generator
    top: fmpq_poly
    bottom: fmpq_poly

    def _parts(self, other: Any) -> tuple[fmpq_poly, fmpq_poly]:
        if isinstance(other, int | fmpz | fmpq):
            return fmpq_poly([other]), _ONE
        if not isinstance(other, Element) or other.generator != self.generator:
            raise MixedFieldsError
        return other.top, other.bottom

    def __add__(self, other: Any) -> Any:
        top, bottom = self._parts(other)
        if bottom == self.bottom:
            return self.generator.ratio(self.top + top, bottom)
        return self.generator.ratio(self.top * bottom + top * self.bottom, self.bottom * bottom)

    def __mul__(self, other: Any) -> Any:
        top, bottom = self._parts(other)
        return self.generator.ratio(self.top * top, self.bottom * bottom)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Element:
        return Element(self.generator, -self.top, self.bottom)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        if self.is_zero():
            raise ZeroDivisionError("division by zero")
        top, bottom = self._parts(other)
        return self.generator.ratio(top * self.bottom, bottom * self.top)

    def __pow__(self, power: int) -> Any:
        if power < 0:
            return fmpq(1) / self**-power
        return self.generator.ratio(self.top**power, self.bottom**power)

    def height_bits(self) -> int:
        """The length of its longest coefficient, and of what x adds with each power."""
        coefficients = (*self.top.coeffs(), *self.bottom.coeffs())
        return int(max(x.height_bits() for x in coefficients) + self.generator.power.height_bits())

    def is_zero(self) -> bool:
        return bool(self.generator.reduced(self.top).is_zero())

    def ball(self, bits: int) -> arb:
        """An enclosure good to `bits` bits. The caller holds the precision lock."""
        if self.is_zero():
            return arb(0)
        working = bits + 32
        while True:  # it ends, because the value is not zero
            with ctx.workprec(working):
                x = self.generator.ball()
                value = arb_poly(self.top)(x) / arb_poly(self.bottom)(x)
            if value.rel_accuracy_bits() >= bits:
                return value
            working *= 2
