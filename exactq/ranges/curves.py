"""Where a function of rho is positive, zero or negative.

Each irreducible factor is studied once, on a tree of halved intervals. A polynomial's roots are
isolated by Descartes' rule of signs, which always ends. With unknowns in it, a Taylor form must
show that the factor or its derivative has no zero; where neither can be shown, its sign is None.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from math import prod

from flint import arb, arb_poly, fmpq, fmpq_poly

from exactq.numbers.arithmetic import Arithmetic, Unclear, sign
from exactq.ranges.line import Cut, Point, Rooted, Stretch, closed
from exactq.ranges.ratio import Ratio, Value, has_unknowns
from exactq.ranges.unknowns import Place, Unknowns

Sign = int | None
Steps = list[tuple[Cut, Sign]]
"""From each cut on, the sign beside it."""

_ORDER = 8  # of the Taylor forms
_DEEPEST = 130  # halvings
_MOST_INTERVALS = 600  # for one factor


class Curve:
    """An irreducible function of rho on an interval."""

    def __init__(self, value: Ratio, axis: Axis) -> None:
        self.value, self.axis = value, axis
        self._tree: dict[tuple[fmpq, fmpq], Steps | None] = {}

    def sign_at(self, rho: fmpq) -> int:
        return self.axis.unknowns.sign_at(self.value, rho)

    def shares_root(self, other: Rooted, low: fmpq, high: fmpq) -> bool:
        """Whether, with their definitions put in, a common factor changes sign in low..high."""
        unknowns = self.axis.unknowns
        with suppress(Unclear):
            ours, theirs = unknowns.expanded(self.value), unknowns.expanded(other.value)
            common = ours.common_factor(theirs)
            return unknowns.sign_at(common, low) * unknowns.sign_at(common, high) < 0
        return False

    def examine(self, low: fmpq, high: fmpq, depth: int) -> Steps | None:
        """Its signs on low..high, or None if the halves must be examined."""
        raise NotImplementedError

    def _throughout(self, low: fmpq, value: Sign) -> Steps:
        return [(Cut(Point(low), False), value)]

    def _crossing(self, low: fmpq, high: fmpq) -> Steps:
        """Its signs where it has at most one root, at which it changes sign."""
        first, last = self.sign_at(low), self.sign_at(high)
        if first == last:
            return self._throughout(low, first)
        root = Point(low, high, self, last) if first * last else Point(high if first else low)
        before = self._throughout(low, first) if first else []
        return [*before, (Cut(root, False), 0), *[(Cut(root, True), last)] * abs(last)]

    def steps(self, low: fmpq, high: fmpq) -> Steps:
        """Its signs on an interval that contains low..high."""
        found: Steps = []
        pending = [(self.axis.low, self.axis.high, 0)]
        while pending:
            a, b, depth = pending.pop()
            if (a, b) not in self._tree:
                self._tree[a, b] = self.examine(a, b, depth)
            if (steps := self._tree[a, b]) is None:
                middle = (a + b) / 2
                pending += [(middle, b, depth + 1)] * (middle <= high)
                pending += [(a, middle, depth + 1)] * (low < middle)
            for step in steps or ():
                found += [step] * (not found or found[-1][1] != step[1])
        return found


class Polynomial(Curve):
    @cached_property
    def _polynomial(self) -> fmpq_poly:
        return self.value.polynomial()

    def sign_at(self, rho: fmpq) -> int:
        return sign(self._polynomial(rho))

    def shares_root(self, other: Rooted, low: fmpq, high: fmpq) -> bool:
        return has_unknowns(other.value) and super().shares_root(other, low, high)

    def examine(self, low: fmpq, high: fmpq, depth: int) -> Steps | None:
        polynomial = self._polynomial
        if polynomial.degree() == 1:
            root, after = Point(-polynomial[0] / polynomial[1]), sign(polynomial[1])
            before = self._throughout(min(low, root.low) - 1, -after)
            return [*before, (Cut(root, False), 0), (Cut(root, True), after)]
        if low == high:
            return self._throughout(low, self.sign_at(low))
        # Roots in low..high become positive roots. Being irreducible, it has none at the ends.
        moved = fmpq_poly(polynomial(fmpq_poly([low, high - low])).numer().coeffs()[::-1])
        signs = [x > 0 for x in moved(fmpq_poly([1, 1])).numer().coeffs() if x != 0]
        changes = sum(x != y for x, y in pairwise(signs))
        return self._crossing(low, high) if changes <= 1 else None


class Transcendental(Curve):
    def examine(self, low: fmpq, high: fmpq, depth: int) -> Steps | None:
        with suppress(Unclear):
            if low == high:
                return self._throughout(low, self.sign_at(low))
            if depth == 0 and self._seems_flat():
                return self._throughout(low, 0 if self.axis.unknowns.vanishes(self.value) else None)
            value, slope = self.axis.enclose(self.value, low, high, depth)
            if value > 0 or value < 0:
                return self._throughout(low, sign(value))
            if slope > 0 or slope < 0:
                return self._crossing(low, high)
        if low == high or depth >= _DEEPEST or len(self._tree) >= _MOST_INTERVALS:
            return self._throughout(low, None)
        return self._throughout(low, None) if depth == 0 and self._seems_flat() else None

    def _seems_flat(self) -> bool:
        """Whether it may be 0 everywhere, which no halving could show."""
        middle = (self.axis.low + self.axis.high) / 2
        with suppress(Unclear):
            for bits in (128, 1024):
                series = self.axis.unknowns.series(self.value, Place(middle, middle, 3, bits))
                if not all(series[k].is_finite() and 0 in series[k] for k in range(3)):
                    return False
            return True
        return False


class Axis:
    """The interval of rho in one proof, and what is known of each function on it."""

    def __init__(self, low: fmpq, high: fmpq) -> None:
        self.low, self.high = low, high
        self.unknowns = Unknowns()
        self.whole = closed(Point(low), Point(high))
        self._curves: dict[Ratio, Curve] = {}
        self._factored: dict[Ratio, tuple[int, list[tuple[Curve, int]]]] = {}

    def enclose(
        self, value: Value, low: fmpq, high: fmpq, depth: int, tight: bool = False
    ) -> tuple[arb, arb]:
        """Balls around a function of rho and its derivative, on an interval of the tree.

        Unless they must be `tight`, the first that show its sign will do.
        """
        middle, bits = (low + high) / 2, 128 << (depth // 24).bit_length()
        wide = self.unknowns.series(value, Place(low, high, _ORDER + 1, bits))
        if not tight and (wide[0] > 0 or wide[0] < 0):
            return wide[0], wide[1]
        centre = self.unknowns.series(value, Place(middle, middle, _ORDER, bits))
        with Arithmetic(bits):
            # Differentiating this gives the Taylor form of the derivative, remainder and all.
            form = arb_poly([*(centre[k] for k in range(_ORDER)), wide[_ORDER]])
            step = arb(0, arb(high - middle).upper())
            return form(step), form.derivative()(step)

    def _factors(self, value: Value) -> tuple[int, list[tuple[Curve, int]]]:
        if not isinstance(value, Ratio):
            return sign(value), []
        if value not in self._factored:
            constant, factors = value.factors
            for factor, _ in factors:
                kind = Transcendental if has_unknowns(factor) else Polynomial
                self._curves.setdefault(factor, kind(factor, self))
            self._factored[value] = sign(constant), [(self._curves[x], n) for x, n in factors]
        return self._factored[value]

    def pieces(self, stretch: Stretch, values: Sequence[Value]) -> list[tuple[Stretch, list[Sign]]]:
        """The stretch in parts, on each of which every function of rho keeps one sign."""
        factored = list(map(self._factors, values))
        parts: list[tuple[Stretch, dict[Curve, Sign]]] = [(stretch, {})]
        for curve in dict.fromkeys(curve for _, factors in factored for curve, _ in factors):
            parts = [
                (piece, known | {curve: found})
                for part, known in parts
                for piece, found in _pieces(part, curve)
            ]
        return [(part, [_product(*x, known) for x in factored]) for part, known in parts]


def _pieces(stretch: Stretch, curve: Curve) -> list[tuple[Stretch, Sign]]:
    try:
        return list(_divided(stretch, curve.steps(*stretch.hull)))
    except Unclear:
        return [(stretch, None)]


def _divided(stretch: Stretch, steps: Steps) -> Iterator[tuple[Stretch, Sign]]:
    start, current = stretch.start, steps[0][1]
    for cut, following in steps[1:]:
        if not cut.precedes(stretch.end):
            break
        if start.precedes(cut):
            yield Stretch(start, cut), current
            start = cut
        current = following
    yield Stretch(start, stretch.end), current


def _product(constant: int, factors: list[tuple[Curve, int]], known: dict[Curve, Sign]) -> Sign:
    signs = [(known[curve], power) for curve, power in factors]
    if any(x == 0 for x, _ in signs):
        return None if any(x == 0 and power < 0 for x, power in signs) else 0
    if any(x is None for x, _ in signs):
        return None
    return constant * prod(x if power % 2 else 1 for x, power in signs if x)
