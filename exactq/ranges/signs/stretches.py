"""Points and stretches of the rho axis. A point may be irrational, and is compared exactly."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from flint import fmpq

from exactq.numbers.arithmetic import Unclear, sign
from exactq.ranges.algebra.functions import Function

_SLIVER = 64  # a sliver is at most this part of a stretch


class Rooted(Protocol):
    """What a point needs of the function whose root it is."""

    value: Function

    def sign_between(self, rho: fmpq, low: fmpq, high: fmpq) -> int: ...
    def shares_root(self, other: Rooted, low: fmpq, high: fmpq) -> bool: ...


class Point:
    """A rational, or else the only root of `curve` in low..high, which lies strictly inside.

    The curve has the sign `after` just above its root, and the opposite sign just below.
    """

    def __init__(
        self, low: fmpq, high: fmpq | None = None, curve: Rooted | None = None, after: int = 0
    ) -> None:
        self.low, self.high = low, low if high is None else high
        self.curve, self.after = curve, after
        self._twins: set[Point] = {self}

    @property
    def is_rational(self) -> bool:
        return bool(self.low == self.high)

    def narrow(self, width: fmpq) -> None:
        while self.high - self.low > width:
            self._cut((self.low + self.high) / 2)

    def _cut(self, rho: fmpq) -> None:
        """Move an end, or both, to a rational between them."""
        side = self.curve.sign_between(rho, self.low, self.high) * self.after if self.curve else 0
        self.low, self.high = self.low if side > 0 else rho, self.high if side < 0 else rho

    def compare(self, other: Point) -> int:
        """The sign of self - other, or `Unclear`."""
        steps = 0
        while other not in self._twins:
            if self.is_rational and other.is_rational:
                return sign(self.low - other.low)
            if self.high <= other.low or other.high <= self.low:
                return -1 if self.high <= other.low else 1
            wide, narrow = sorted((self, other), key=lambda point: point.low - point.high)
            wide._cut(narrow.low if narrow.is_rational else (wide.low + wide.high) / 2)
            steps += 1
            if steps % 48 == 0 and self._coincides(other):
                self._twins.add(other)
                other._twins.add(self)
            if steps > 800 and not (_algebraic(self) and _algebraic(other)):
                raise Unclear
        return 0

    def _coincides(self, other: Point) -> bool:
        low, high = max(self.low, other.low), min(self.high, other.high)
        if self.curve is None or other.curve is None or low >= high:
            return False
        return self.curve.shares_root(other.curve, low, high)


def _algebraic(point: Point) -> bool:
    """Different irreducible polynomials share no root, so narrowing must part two of them."""
    return point.curve is None or point.curve.value.variables == {0}


class Cut(NamedTuple):
    """The gap just before a point, or just after it."""

    point: Point
    after: bool

    def precedes(self, other: Cut) -> bool:
        return (self.point.compare(other.point) or self.after - other.after) < 0


class Stretch(NamedTuple):
    """All rho between two cuts: an interval with or without its ends, or a single point."""

    start: Cut
    end: Cut

    @property
    def hull(self) -> tuple[fmpq, fmpq]:
        return self.start.point.low, self.end.point.high

    def holds(self, part: Stretch) -> bool:
        return not (part.start.precedes(self.start) or self.end.precedes(part.end))

    def leaves_out(self, rho: fmpq) -> bool:
        """Whether it stops just short of this rational."""
        low, high = self.hull
        return (self.start.after and rho == low) or (not self.end.after and rho == high)

    def is_sliver(self, low: fmpq, high: fmpq) -> bool:
        """Whether low..high lies close to an end that this stretch leaves out."""
        first, last = self.hull
        near = (last - first) / _SLIVER
        return (self.start.after and high <= first + near) or (
            not self.end.after and low >= last - near
        )

    @property
    def is_point(self) -> bool:
        return self.start.point.compare(self.end.point) == 0


def closed(low: Point, high: Point) -> Stretch:
    return Stretch(Cut(low, False), Cut(high, True))
