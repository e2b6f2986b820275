"""Exact arithmetic in Q(x), for one irrational number x.

Gamma and deterministic service have a_k = (a rational) * a_0, so everything computed from
them lies in Q(a_0). There equality is decided by algebra, and a nonzero sign by balls.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from exactq.numbers.quotient import Quotient, Rational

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
        return polynomial % _minimal_polynomial(self.base, self.power)

    def element(self) -> Element:
        return Element(self, fmpq_poly([0, 1]), _ONE)


def _minimal_polynomial(base: fmpq, power: fmpq) -> fmpq_poly:
    return _ONE.left_shift(int(power.q)) - base


def exponential(power: fmpq) -> Element | fmpq:
    """exp(power). For any rational but 0 it is transcendental, by Lindemann's theorem."""
    return Generator(None, power).element() if power != 0 else fmpq(1)


def simplest_root(base: fmpq, degree: int) -> tuple[fmpq, int]:
    """(r, d) with r^(1/d) = base^(1/degree) and d as small as it can be."""
    if base == 1:
        return base, 1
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
    return Generator(base ** int(power.p), fmpq(1, degree)).element()


class MixedFieldsError(ArithmeticError):
    """Elements of two different fields met, so only balls can compare them."""


class Element(Quotient[fmpq_poly]):
    """top(x) / bottom(x), for the x of its `generator`."""

    def __init__(self, generator: Generator, top: fmpq_poly, bottom: fmpq_poly) -> None:
        self.generator, self.top, self.bottom = generator, top, bottom

    def _like(self, top: fmpq_poly, bottom: fmpq_poly) -> Self:
        return type(self)(self.generator, top, bottom)

    def _made(self, top: fmpq_poly, bottom: fmpq_poly) -> Self | fmpq:
        x = self.generator
        if x.base is not None and x.power.q * x.base.height_bits() <= _SHORT:
            if bottom != _ONE:
                _, inverse, _ = bottom.xgcd(_minimal_polynomial(x.base, x.power))
                top, bottom = top * inverse, _ONE
            top = x.reduced(top)
        if top.is_zero() or (top.degree() < 1 and bottom.degree() < 1):
            return top[0]
        return self._like(top, bottom)

    def _beside(self, other: Self) -> tuple[fmpq_poly, fmpq_poly, fmpq_poly, fmpq_poly]:
        if not isinstance(other, Element) or other.generator != self.generator:
            raise MixedFieldsError
        return self.top, self.bottom, other.top, other.bottom

    def __rtruediv__(self, other: Rational) -> Self | fmpq:
        if self.is_zero():
            raise ZeroDivisionError("division by zero")
        return super().__rtruediv__(other)

    def height_bits(self) -> int:
        """The length of its longest coefficient, and of what x adds with each power."""
        coefficients = (*self.top.coeffs(), *self.bottom.coeffs())
        return int(max(x.height_bits() for x in coefficients) + self.generator.power.height_bits())

    def rational(self) -> fmpq | None:
        """Its value, if that is rational. Long elements are not reduced as they are made."""
        top, bottom = map(self.generator.reduced, (self.top, self.bottom))
        value = top[bottom.degree()] / bottom.leading_coefficient()
        return value if top == value * bottom else None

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
