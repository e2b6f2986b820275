"""Dual numbers: a scalar with its derivative, so that any formula also gives its derivative.

Derivatives nest. The parts of a dual are scalars of a lower `level`, which are constants to it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from exactq.numbers.arithmetic import Scalar


@dataclass(frozen=True, slots=True)
class Dual:
    value: Scalar
    slope: Scalar
    level: int

    def _with(self, other: Scalar) -> tuple[Scalar, Scalar, Scalar, Scalar, int]:
        """The value and slope of each of the two, at the higher of their levels."""
        level = max(self.level, other.level) if isinstance(other, Dual) else self.level
        return *split(self, level), *split(other, level), level

    def __add__(self, other: Any) -> Dual:
        x, dx, y, dy, level = self._with(other)
        return Dual(x + y, dx + dy, level)

    def __mul__(self, other: Any) -> Dual:
        x, dx, y, dy, level = self._with(other)
        return Dual(x * y, dx * y + x * dy, level)

    def __truediv__(self, other: Any) -> Dual:
        x, dx, y, dy, level = self._with(other)
        return Dual(x / y, (dx - x / y * dy) / y, level)

    def __pow__(self, n: Any) -> Scalar:
        if n == 0:
            return fmpq(1)
        return Dual(self.value**n, n * self.value ** (n - 1) * self.slope, self.level)

    def __neg__(self) -> Dual:
        return Dual(-self.value, -self.slope, self.level)

    def __sub__(self, other: Any) -> Scalar:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Scalar:
        return (-self).__add__(other)

    def __rtruediv__(self, other: Any) -> Scalar:
        return self.__pow__(-1).__mul__(other)

    __radd__, __rmul__ = __add__, __mul__


def split(x: Scalar, level: int) -> tuple[Scalar, Scalar]:
    """The value and the slope of a scalar of at most this level."""
    return (x.value, x.slope) if isinstance(x, Dual) and x.level == level else (x, fmpq(0))


def plain(x: Scalar) -> Scalar:
    """The value without any of its derivatives."""
    while isinstance(x, Dual):
        x = x.value
    return x
