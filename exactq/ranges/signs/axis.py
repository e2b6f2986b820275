"""The signs of any functions of rho on a stretch, from those of their irreducible factors."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from math import prod

from flint import arb, fmpq, fmpz_poly

from exactq.numbers.arithmetic import Arithmetic, Unclear, sign
from exactq.numbers.digits import ends
from exactq.ranges.algebra.functions import Function, Value, has_unknowns
from exactq.ranges.algebra.unknowns import Place, Unknowns
from exactq.ranges.signs.descartes import steady_sign
from exactq.ranges.signs.roots import Curve, Cut, Point, Sign, Steps, Stretch, Transcendental
from exactq.ranges.signs.taylor import TaylorForm

Bounds = tuple[fmpq, fmpq]
Factors = tuple[int, list[tuple[Curve, int]]]
"""A sign, and irreducible factors with their powers."""

_KEPT = 50_000
_GRID = 1024  # a hull ends at a multiple of this part of the axis, so that its ends are short


@dataclass(frozen=True, eq=False)
class Span:
    """A closed interval of rho. An axis has one object for each, so that it is a quick key."""

    low: fmpq
    high: fmpq


class Axis:
    """The interval of rho in one proof, and what is known of each function on it."""

    def __init__(self, low: fmpq, high: fmpq, left_out: tuple[bool, bool] = (False, False)) -> None:
        self.low, self.high = low, high
        self.unknowns = Unknowns()
        self.whole = Stretch(Cut(Point(low), left_out[0]), Cut(Point(high), not left_out[1]))
        self._curves: dict[Function, Curve] = {}
        self._hulls: dict[tuple[int, int], Span] = {}
        self.span = self._hulls[0, _GRID] = Span(low, high)
        self._pieces = lru_cache(_KEPT)(_pieces)
        self.hull = lru_cache(_KEPT)(self._hull)
        self.steady = lru_cache(_KEPT)(self._steady)
        self.bounds = lru_cache(_KEPT)(self._bounds)
        self._monotone = lru_cache(_KEPT)(_is_monotone)
        self._factors = lru_cache(_KEPT)(self._factored)

    @property
    def exhausted(self) -> bool:
        """Whether more work might have shown some sign."""
        return any(curve.exhausted for curve in self._curves.values())

    def _hull(self, *stretches: Stretch) -> Span:
        """A span that holds the stretches, and is hardly longer."""
        if not (step := (self.high - self.low) / _GRID):
            return self.span
        points = [cut.point for stretch in stretches for cut in stretch]
        for point in points:
            with suppress(Unclear):
                point.narrow(step)
        first = max(int(((min(x.low for x in points) - self.low) / step).floor()), 0)
        last = min(int(((max(x.high for x in points) - self.low) / step).ceil()), _GRID)
        span = Span(self.low + first * step, self.low + last * step)
        return self._hulls.setdefault((first, last), span)

    def sign_on(self, polynomial: fmpz_poly, span: Span) -> int:
        """The one sign that a polynomial has on the axis within a span, or 0 if none is plain."""
        held = (end for end in (span.low, span.high) if not self.whole.leaves_out(end))
        return steady_sign(polynomial, span.low, span.high, held)

    def _steady(self, value: Value, span: Span) -> int:
        """A polynomial's one sign on a span, or 0 if none is plain. This saves factoring."""
        if not isinstance(value, Function):
            return sign(value)
        if not has_unknowns(value):
            return self.sign_on(value.polynomial.numer(), span)
        if span is not self.span:  # new ends would cost the law
            return self.steady(value, self.span)
        with suppress(Unclear):
            return TaylorForm(self.unknowns, value, self.low, self.high, 0).steady_sign()
        return 0

    def _bounds(self, value: Value, span: Span) -> Bounds:
        """Bounds on a function over a span, or `Unclear`. They are sharp if it is monotone."""
        if not isinstance(value, Function):
            return value, value
        if not has_unknowns(value) and any(self._monotone(value, x) for x in (self.span, span)):
            low, high = sorted(value.at(end) for end in (span.low, span.high))
            with Arithmetic(128):  # the exact values are long
                return ends(arb(low))[0], ends(arb(high))[1]
        ball = self.unknowns.series(value, Place(self.low, self.high, 1, 128))[0]
        if not ball.is_finite():
            raise Unclear
        low, high = ends(ball)
        signs = {x for _, [x] in self.pieces(self.whole, [value])} if low < 0 < high else {None}
        return fmpq(0) if signs <= {0, 1} else low, fmpq(0) if signs <= {0, -1} else high

    def _factored(self, value: Function) -> Factors:
        constant, factors = value.factors
        for factor, _ in factors:
            if factor not in self._curves:
                kind = Transcendental if has_unknowns(factor) else Curve
                self._curves[factor] = kind(factor, self.whole, self.unknowns)
        return sign(constant), [(self._curves[factor], power) for factor, power in factors]

    def _signed(self, value: Value, span: Span) -> Factors:
        """Factors that have its sign on a span."""
        if not isinstance(value, Function):
            return sign(value), []
        if not value.bottom.is_one():
            (x, above), (y, below) = (self._signed(side, span) for side in value.sides)
            return x * y, above + [(curve, -power) for curve, power in below]
        return (found, []) if (found := self.steady(value, span)) else self._factors(value)

    def pieces(self, stretch: Stretch, values: Sequence[Value]) -> list[tuple[Stretch, list[Sign]]]:
        """The stretch in parts, on each of which every function of rho keeps one sign."""
        if not any(isinstance(value, Function) for value in values):
            return [(stretch, list(map(sign, values)))]
        span = self.hull(stretch)
        factored = [self._signed(value, span) for value in values]
        parts: list[tuple[Stretch, dict[Curve, Sign]]] = [(stretch, {})]
        for curve in dict.fromkeys(curve for _, factors in factored for curve, _ in factors):
            parts = [
                (piece, known | {curve: found})
                for part, known in parts
                for piece, found in self._pieces(part, curve)
            ]
        return [(part, [_product(*x, known) for x in factored]) for part, known in parts]


def _is_monotone(value: Function, span: Span) -> bool:
    """Whether a function with no unknowns is plainly finite and monotone on a span."""
    top, bottom = value.polynomial, value.denominator
    slope = top.derivative() * bottom - top * bottom.derivative()
    finite = bottom(span.low) * bottom(span.high) != 0
    return finite and all(steady_sign(x.numer(), span.low, span.high) for x in (bottom, slope))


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
