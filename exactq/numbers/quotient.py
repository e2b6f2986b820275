"""The arithmetic of top / bottom, two polynomials with no common factor and a monic bottom.

It serves rational functions (`ratio`), and their values at one irrational number (`field`). A sum
or product looks for a common factor only where one can be.
"""

from __future__ import annotations

from abc import abstractmethod
from typing import Generic, Self, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

Polynomial = TypeVar("Polynomial", fmpq_poly, fmpq_mpoly)
Rational = fmpq | int | fmpz


class Quotient(Generic[Polynomial]):
    """It mixes with integers and FLINT's rationals. A constant result is a plain `fmpq`."""

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        self.top: Polynomial = top
        self.bottom: Polynomial = bottom

    @abstractmethod
    def _like(self, top: Polynomial, bottom: Polynomial) -> Self:
        """Another of its kind, from sides that need no more work."""

    @abstractmethod
    def _made(self, top: Polynomial, bottom: Polynomial) -> Self | fmpq:
        """The result of an operation, from sides in lowest terms that may be constant."""

    @abstractmethod
    def _beside(self, other: Self) -> tuple[Polynomial, Polynomial, Polynomial, Polynomial]:
        """Its top and bottom and then those of `other`, all in one ring."""

    def __add__(self, other: Self | Rational) -> Self | fmpq:
        if isinstance(other, Rational):
            return self._like(self.top + self.bottom * other, self.bottom) if other != 0 else self
        a, b, c, d = self._beside(other)
        if b == d:
            return self._made(*_coprime(a + c, b))
        shared = b.gcd(d)
        if shared.is_one():
            return self._made(a * d + c * b, b * d)
        b, d = b / shared, d / shared
        top, shared = _coprime(a * d + c * b, shared)
        return self._made(top, b * d * shared)

    def __mul__(self, other: Self | Rational) -> Self | fmpq:
        if isinstance(other, Rational):
            return self._like(self.top * other, self.bottom) if other != 0 else fmpq(0)
        a, b, c, d = self._beside(other)
        if other is not self:
            (a, d), (c, b) = _coprime(a, d), _coprime(c, b)
        return self._made(a * c, b * d)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Self:
        return self._like(-self.top, self.bottom)

    def __sub__(self, other: Self | Rational) -> Self | fmpq:
        return fmpq(0) if other is self else self + -other

    def __rsub__(self, other: Rational) -> Self | fmpq:
        return -self + other

    def __truediv__(self, other: Self | Rational) -> Self | fmpq:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Rational) -> Self | fmpq:
        lead = self.top.leading_coefficient()
        return self._made(self.bottom / lead, self.top / lead) * other

    def __pow__(self, power: int) -> Self | fmpq:
        if power <= 0:
            return fmpq(1) / self**-power if power else fmpq(1)
        root = self ** (power // 2)
        return root * root * self if power % 2 else root * root


def _coprime(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    if bottom.is_one() or (common := top.gcd(bottom)).is_one():
        return top, bottom
    return top / common, bottom / common
