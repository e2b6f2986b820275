"""Where a function of rho is positive, zero or negative.

Each irreducible factor is studied once, on a tree of halved intervals. A polynomial's roots are
isolated by Descartes' rule of signs, which always ends. With unknowns in it, a Taylor form must
show that the factor or its derivative has no zero; where neither can be shown, its sign is None.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import pairwise
from math import prod

from flint import fmpq, fmpq_poly

from exactq import limits
from exactq.numbers.arithmetic import Unclear, sign
from exactq.ranges.algebra.ratio import Ratio, Value, has_unknowns
from exactq.ranges.algebra.unknowns import Place, Unknowns
from exactq.ranges.signs.stretches import Cut, Point, Rooted, Stretch, closed
from exactq.ranges.signs.taylor import TaylorForm

Sign = int | None
Steps = list[tuple[Cut, Sign]]
"""From each cut on, the sign beside it."""

_KEPT = 50_000
_DEEPEST = 130  # halvings
_FINER = 96  # where rounding hides a sign, use the bits of so many more halvings
_WORK_PER_INTERVAL = 20_000  # so 1,000 intervals for each factor, by default


class Curve:
    """An irreducible function of rho on an interval."""

    def __init__(self, value: Ratio, axis: Axis) -> None:
        self.value, self.axis = value, axis
        self._tree: dict[int, Steps | None] = {}  # interval n has the halves 2n and 2n + 1

    def sign_at(self, rho: fmpq) -> int:
        return self.axis.unknowns.sign_at(self.value, rho)

    def sign_between(self, rho: fmpq, low: fmpq, high: fmpq) -> int:
        """Its sign at a point of an interval that is closing in on a root."""
        return self.sign_at(rho)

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
        pending = [(self.axis.low, self.axis.high, 1)]
        while pending:
            a, b, n = pending.pop()
            if n not in self._tree:
                self._tree[n] = self.examine(a, b, n.bit_length() - 1)
            if (steps := self._tree[n]) is None:
                middle = (a + b) / 2
                pending += [(middle, b, 2 * n + 1)] * (middle <= high)
                pending += [(a, middle, 2 * n)] * (low < middle)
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
            if not low <= root.low <= high:
                return self._throughout(low, self.sign_at(low))
            return [*self._throughout(low, -after), (Cut(root, False), 0), (Cut(root, True), after)]
        if low == high:
            return self._throughout(low, self.sign_at(low))
        # Being irreducible, it has no root at either end.
        return self._crossing(low, high) if _most_roots(polynomial, low, high) <= 1 else None


def _most_roots(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> int:
    """Descartes' bound strictly between two ends, which are mapped to 0 and infinity."""
    moved = fmpq_poly(polynomial(fmpq_poly([low, high - low])).numer().coeffs()[::-1])
    signs = [x > 0 for x in moved(fmpq_poly([1, 1])).numer().coeffs() if x != 0]
    return sum(x != y for x, y in pairwise(signs))


class Transcendental(Curve):
    def __init__(self, value: Ratio, axis: Axis) -> None:
        super().__init__(value, axis)
        self._forms: list[TaylorForm] = []  # around its roots

    def examine(self, low: fmpq, high: fmpq, depth: int) -> Steps | None:
        unknowns = self.axis.unknowns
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
        if low < high and depth < _DEEPEST:
            if len(self._tree) < limits.current().work // _WORK_PER_INTERVAL:
                return None
            self.axis.exhausted = True
        return self._throughout(low, None)

    def sign_between(self, rho: fmpq, low: fmpq, high: fmpq) -> int:
        """One Taylor form serves for many halvings, where each new point would cost the law."""
        forms = [x for x in self._forms if x.low <= rho <= x.high]
        with suppress(Unclear):
            if forms and (found := forms[-1].sign(rho, rho)):
                return found
            if forms and (high - low) * 64 < forms[-1].high - forms[-1].low:
                depth = int((1 / (high - low)).floor().bit_length())
                self._forms.append(TaylorForm(self.axis.unknowns, self.value, low, high, depth))
                return self._forms[-1].sign(rho, rho) or self.sign_at(rho)
        return self.sign_at(rho)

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
        self.exhausted = False  # whether more work might have shown some sign
        self.whole = closed(Point(low), Point(high))
        self._curves: dict[Ratio, Curve] = {}
        self._pieces = lru_cache(_KEPT)(_pieces)
        self._factored: dict[Ratio, tuple[int, list[tuple[Curve, int]]]] = {}

    def _factors(self, value: Value) -> tuple[int, list[tuple[Curve, int]]]:
        """A sign, and irreducible factors with their powers. Together they have its sign."""
        if not isinstance(value, Ratio):
            return sign(value), []
        if value not in self._factored:
            top, bottom = value.sides
            if isinstance(bottom, Ratio):
                (x, above), (y, below) = self._factors(top), self._factors(bottom)
                self._factored[value] = x * y, above + [(curve, -n) for curve, n in below]
            elif steady := self._steady(value):
                self._factored[value] = steady, []
            else:
                constant, factors = value.factors
                self._factored[value] = sign(constant), [(self._curve(x), n) for x, n in factors]
        return self._factored[value]

    def _steady(self, value: Ratio) -> int:
        """The sign of a polynomial that plainly has no zero, or else 0. It saves factoring."""
        low, high = self.low, self.high
        if not has_unknowns(value):
            polynomial = value.polynomial()
            apart = polynomial(low) * polynomial(high) > 0
            return sign(polynomial(low)) if apart and not _most_roots(polynomial, low, high) else 0
        with suppress(Unclear):
            return TaylorForm(self.unknowns, value, low, high, 0).steady_sign()
        return 0

    def _curve(self, factor: Ratio) -> Curve:
        if factor not in self._curves:
            kind = Transcendental if has_unknowns(factor) else Polynomial
            self._curves[factor] = kind(factor, self)
        return self._curves[factor]

    def pieces(self, stretch: Stretch, values: Sequence[Value]) -> list[tuple[Stretch, list[Sign]]]:
        """The stretch in parts, on each of which every function of rho keeps one sign."""
        factored = list(map(self._factors, values))
        parts: list[tuple[Stretch, dict[Curve, Sign]]] = [(stretch, {})]
        for curve in dict.fromkeys(curve for _, factors in factored for curve, _ in factors):
            parts = [
                (piece, known | {curve: found})
                for part, known in parts
                for piece, found in self._pieces(part, curve)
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
