"""A number as an exact rational plus a small rest.

A cost can lie e^-t from a short decimal. A ball needs t bits to tell the two apart, but an offset
tells at once: the rationals cancel exactly, and the rest has a sign of its own.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq

from exactq.numbers.arithmetic import Scalar, sign

_LONG = 2**24  # bits; a longer rational is not worth keeping exact


@dataclass(slots=True)
class Offset:
    """exact + rest. `side` is the sign of the rest where a theorem gives it, and otherwise 0."""

    exact: fmpq
    rest: arb
    side: int = 0

    @classmethod
    def of(cls, value: Any) -> Offset:
        if isinstance(value, Offset):
            return value
        if isinstance(value, arb) or fmpq(value).height_bits() > _LONG:
            return cls(fmpq(0), arb(value))
        return cls(fmpq(value), arb(0))

    def scalar(self) -> Scalar:
        value: Scalar = self.exact if self.rest.is_zero() else self.exact + self.rest
        return value

    def sign(self) -> int:
        return self.side if self.side and self.exact == 0 else sign(self.scalar())

    def compare(self, point: fmpq) -> int:
        return Offset(self.exact - point, self.rest, self.side).sign()

    def _lean(self) -> int:
        """The sign of the rest, or 0 if that is zero or unknown."""
        return self.side or int(self.rest > 0) - int(self.rest < 0)

    def __add__(self, number: Any) -> Offset:
        other = Offset.of(number)
        if self.rest.is_zero() or other.rest.is_zero():
            side = self.side + other.side
        else:
            side = self._lean() if self._lean() == other._lean() else 0
        return Offset(self.exact + other.exact, self.rest + other.rest, side)

    def _times(self, factor: fmpq) -> Offset:
        """The rest alone, times a rational."""
        return Offset(fmpq(0), self.rest * factor, self._lean() * sign(factor))

    def __mul__(self, number: Any) -> Offset:
        other = Offset.of(number)
        both = Offset(fmpq(0), self.rest * other.rest, self._lean() * other._lean())
        exact = Offset.of(self.exact * other.exact)
        return exact + self._times(other.exact) + other._times(self.exact) + both

    def __rtruediv__(self, other: Any) -> Offset:
        if self.exact == 0:
            return Offset.of(1 / self.rest) * Offset.of(other)
        product = self.exact * (self.exact + self.rest)
        side = -self._lean() if product > 0 else 0
        return Offset(1 / self.exact, -self.rest / product, side) * Offset.of(other)

    def __truediv__(self, other: Any) -> Offset:
        return self * (1 / Offset.of(other))

    def __neg__(self) -> Offset:
        return Offset(-self.exact, -self.rest, -self.side)

    def __sub__(self, other: Any) -> Offset:
        return self + -Offset.of(other)

    def __rsub__(self, other: Any) -> Offset:
        return -self + Offset.of(other)

    def __pow__(self, exponent: int) -> Offset:
        return Offset.of(1) if exponent == 0 else self * self ** (exponent - 1)

    __radd__ = __add__
    __rmul__ = __mul__
