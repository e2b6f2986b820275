"""Points and stretches of the rho axis, and the irreducible functions whose roots part them.

A point may be irrational, and is compared exactly. Each function is studied once, on a tree of
halved intervals. A polynomial's roots are isolated by Descartes' rule of signs, which always ends.
With unknowns in it, a Taylor form must show that the function or its derivative has no zero; where
neither can be shown, its sign is None.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from exactq import limits
from exactq.numbers.arithmetic import Unclear, sign
from exactq.ranges.algebra.functions import Function
from exactq.ranges.algebra.unknowns import Place, Unknowns
from exactq.ranges.signs.descartes import most_roots
from exactq.ranges.signs.taylor import TaylorForm

_SLIVER = 64  # a sliver is at most this part of a stretch
_DEEPEST = 130  # halvings
_DEEPEST_IN_SLIVER = 12  # most sides meet at an end that is left out, ever more closely
_FINER = 96  # where rounding hides a sign, use the bits of so many more halvings
_WORK_PER_INTERVAL = 20_000  # so 1,000 intervals for each factor, by default


class Point:
    """A rational, or else the only root of `curve` in low..high, which lies strictly inside.

    The curve has the sign `after` just above its root, and the opposite sign just below.
    """

    def __init__(
        self, low: fmpq, high: fmpq | None = None, curve: Curve | None = None, after: int = 0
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
            # Different irreducible polynomials share no root, so narrowing must part two of them.
            if steps > 800 and any(isinstance(x.curve, Transcendental) for x in (self, other)):
                raise Unclear
        return 0

    def _coincides(self, other: Point) -> bool:
        low, high = max(self.low, other.low), min(self.high, other.high)
        if self.curve is None or other.curve is None or low >= high:
            return False
        return self.curve.shares_root(other.curve, low, high)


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


Sign = int | None
Steps = list[tuple[Cut, Sign]]
"""From each cut on, the sign beside it."""


class Curve:
    """An irreducible polynomial in rho, on an interval."""

    def __init__(self, value: Function, whole: Stretch, unknowns: Unknowns) -> None:
        self.value, self.whole, self.unknowns = value, whole, unknowns
        self.exhausted = False  # whether more work might have shown some sign
        self._tree: dict[int, Steps | None] = {}  # interval n has the halves 2n and 2n + 1

    def sign_at(self, rho: fmpq) -> int:
        return self.unknowns.sign_at(self.value, rho)

    def sign_between(self, rho: fmpq, low: fmpq, high: fmpq) -> int:
        """Its sign at a point of an interval that is closing in on a root."""
        return self.sign_at(rho)

    def shares_root(self, other: Curve, low: fmpq, high: fmpq) -> bool:
        """Whether, with their definitions put in, a common factor changes sign in low..high."""
        unknowns = self.unknowns
        with suppress(Unclear):
            ours, theirs = unknowns.expanded(self.value), unknowns.expanded(other.value)
            if isinstance(ours, Function) and isinstance(theirs, Function):
                common = ours.common_factor(theirs)
                return unknowns.sign_at(common, low) * unknowns.sign_at(common, high) < 0
        return False

    def examine(self, low: fmpq, high: fmpq, depth: int) -> Steps | None:
        """Its signs on low..high, or None if the halves must be examined."""
        polynomial = self.value.polynomial
        if polynomial.degree() == 1:
            root, after = Point(-polynomial[0] / polynomial[1]), sign(polynomial[1])
            return [*self._throughout(low, -after), (Cut(root, False), 0), (Cut(root, True), after)]
        # Being irreducible, it has no root at either end.
        lone = low == high or most_roots(polynomial.numer(), low, high) <= 1
        return self._crossing(low, high) if lone else None

    def _throughout(self, low: fmpq, value: Sign) -> Steps:
        return [(Cut(Point(low), False), value)]

    def _crossing(self, low: fmpq, high: fmpq) -> Steps:
        """Its signs where it has at most one root, at which it changes sign."""
        first, last = self.sign_at(low), self.sign_at(high)
        if first == last:
            return self._throughout(low, first)
        root = Point(low, high, self, last) if first * last else Point(high if first else low)
        before = self._throughout(low, first) if first else []
        after: Steps = [(Cut(root, True), last)] if last else []
        return [*before, (Cut(root, False), 0), *after]

    def steps(self, low: fmpq, high: fmpq) -> Steps:
        """Its signs on an interval that contains low..high."""
        found: Steps = []
        pending = [(*self.whole.hull, 1)]
        while pending:
            a, b, n = pending.pop()
            if n not in self._tree:
                self._tree[n] = self.examine(a, b, n.bit_length() - 1)
            if (steps := self._tree[n]) is None:
                middle = (a + b) / 2
                if middle <= high:
                    pending.append((middle, b, 2 * n + 1))
                if low < middle:
                    pending.append((a, middle, 2 * n))
            for step in steps or ():
                if not found or found[-1][1] != step[1]:
                    found.append(step)
        return found


class Transcendental(Curve):
    """An irreducible polynomial in rho and some unknowns."""

    def __init__(self, value: Function, whole: Stretch, unknowns: Unknowns) -> None:
        super().__init__(value, whole, unknowns)
        self._forms: list[TaylorForm] = []  # around its roots

    def examine(self, low: fmpq, high: fmpq, depth: int) -> Steps | None:
        unknowns = self.unknowns
        with suppress(Unclear):
            if low == high:
                return self._throughout(low, self.sign_at(low))
            if depth == 0 and self._seems_flat():
                depth = _DEEPEST  # in case the algebra is too long
                zero = unknowns.cancels(self.value) or unknowns.vanishes(self.value)
                return self._throughout(low, 0 if zero else None)
            for finer in (0, _FINER):
                form = TaylorForm(unknowns, self.value, low, high, depth + finer)
                if found := form.steady_sign():
                    return self._throughout(low, found)
                if form.is_monotone():
                    self._forms.append(form)
                    return self._crossing(low, high)
                if not form.is_noise():
                    break
            else:
                depth = _DEEPEST
        deepest = _DEEPEST_IN_SLIVER if self.whole.is_sliver(low, high) else _DEEPEST
        if low < high and depth < deepest:
            if len(self._tree) < limits.current().work // _WORK_PER_INTERVAL:
                return None
            self.exhausted = True
        return self._throughout(low, None)

    def sign_between(self, rho: fmpq, low: fmpq, high: fmpq) -> int:
        """One Taylor form serves for many halvings, where each new point would cost the law."""
        forms = [x for x in self._forms if x.low <= rho <= x.high]
        with suppress(Unclear):
            if forms and (found := forms[-1].sign(rho, rho)):
                return found
            if forms and (high - low) * 64 < forms[-1].high - forms[-1].low:
                depth = int((1 / (high - low)).floor().bit_length())
                self._forms.append(TaylorForm(self.unknowns, self.value, low, high, depth))
                return self._forms[-1].sign(rho, rho) or self.sign_at(rho)
        return self.sign_at(rho)

    def _seems_flat(self) -> bool:
        """Whether it may be 0 everywhere, which no halving could show."""
        middle = sum(self.whole.hull, fmpq(0)) / 2
        with suppress(Unclear):
            for bits in (128, 1024):
                series = self.unknowns.series(self.value, Place(middle, middle, 3, bits))
                if not all(series[k].is_finite() and 0 in series[k] for k in range(3)):
                    return False
            return True
        return False
