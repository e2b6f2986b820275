"""The simplest point of a cell, and the value of a function there."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpq

from exactq.numbers.arithmetic import Unclear
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.ranges.algebra.functions import (
    RHO,
    C,
    F,
    Function,
    Value,
    at_costs,
    has_costs,
    has_unknowns,
    total,
)
from exactq.ranges.algebra.unknowns import Place
from exactq.ranges.signs.axis import Axis
from exactq.ranges.signs.roots import Point
from exactq.ranges.split.cells import ZERO, Cell, Space

_BITS = (12, 40, 160, 640, 2560, 10240, 40960)


class Sample(NamedTuple):
    """One point. Its c and f are numbers, or else functions to be taken at its rho."""

    rho: Point
    c: Value
    f: Value

    def rationals(self) -> dict[str, Fraction]:
        """Those of its coordinates that are known to be rational."""
        given = {"rho": self.rho.low if self.rho.is_rational else RHO, "c": self.c, "f": self.f}
        return {name: to_fraction(x) for name, x in given.items() if not isinstance(x, Function)}

    def along(self, value: Value) -> Value:
        """A value at these costs, as a function of rho."""
        if not has_costs(value) or value.cost_terms:
            return at_costs(value, self.c, self.f)
        top, bottom = map(self.along, value.sides)
        return top / bottom

    def length(self) -> int:
        """How hard it is to write down."""
        known = self.rationals().values()
        return 10**9 * (3 - len(known)) + sum(len(str(fmpq(*x.as_integer_ratio()))) for x in known)


def simplest(low: fmpq, high: fmpq) -> fmpq:
    """The fraction of least denominator in a closed interval, and the nearest such to 0."""
    if low <= 0:
        return fmpq(0) if high >= 0 else -simplest(-high, -low)
    if low == high:
        return low
    # The last two convergents of the continued fraction that both ends share.
    before, last = (0, 1), (1, 0)
    while (whole := int(low.ceil())) > high:
        before, last = last, ((whole - 1) * last[0] + before[0], (whole - 1) * last[1] + before[1])
        low, high = 1 / (high - whole + 1), 1 / (low - whole + 1)
    return fmpq(whole * last[0] + before[0], whole * last[1] + before[1])


def simple_middle(low: fmpq, high: fmpq) -> fmpq:
    return simplest((2 * low + high) / 3, (low + 2 * high) / 3)


def exact_at(value: Value, point: Point) -> fmpq | None:
    """A function of rho at a point, if algebra shows it to be rational."""
    if not isinstance(value, Function):
        return value
    if has_unknowns(value):
        return None
    if point.is_rational or point.curve is None:
        return value.at(point.low)
    if has_unknowns(point.curve.value):
        return None
    minimal = point.curve.value.polynomial
    quotient, rest = divmod(value.polynomial % minimal, value.denominator % minimal)
    return quotient[0] if rest.is_zero() and quotient.degree() < 1 else None


def bounds_at(axis: Axis, value: Value, point: Point, bits: int) -> tuple[fmpq, fmpq]:
    """Bounds on a function of rho at a point, about 2^-bits apart where it can be had."""
    if not isinstance(value, Function):
        return value, value
    if point.is_rational and (exact := exact_at(value, point)) is not None:
        return exact, exact
    found = arb.nan()
    for working in (bits + 12, 2 * bits + 64, 8 * bits + 256):
        with suppress(Unclear):
            point.narrow(fmpq(1, 2**working))
        with suppress(Unclear):
            place = Place(point.low, point.high, 1, 128 << (working // 64).bit_length())
            found = axis.unknowns.series(value, place)[0]
            if found.rel_accuracy_bits() >= bits or found.rad() < fmpq(1, 4**bits):
                break
    if not found.is_finite():
        raise Unclear
    return ends(found)


def sample(space: Space, cell: Cell) -> Sample:
    """A point of a cell without doubts: rational wherever such a point is found, and simple."""
    rho = cell.stretch.start.point
    if found := _fixed(space, cell, RHO, [(RHO, cut.point) for cut in cell.stretch]):
        cell, rho = found[0], Point(found[1])
    elif not cell.stretch.is_point:
        raise Unclear
    fixed: dict[Value, Value] = {}
    for k in (0, 1, 0):  # a rational f may leave a rational c
        symbol, places = (C, F)[k], [(corner.costs[k], rho) for corner in cell.corners]
        if symbol not in fixed and (found := _fixed(space, cell, symbol, places)):
            cell, fixed[symbol] = found
    # The mean of all the corners is on no open side.
    c, f = (total(x.costs[k] for x in cell.corners) / len(cell.corners) for k in (0, 1))
    return Sample(rho, fixed.get(C, c), fixed.get(F, f))


def _fixed(
    space: Space, cell: Cell, symbol: Function, extremes: list[tuple[Value, Point]]
) -> tuple[Cell, fmpq] | None:
    """The simplest value that a variable takes in a cell, with the slice in which it does."""
    for value in _candidates(space.axis, extremes):
        for part in space.where([cell], symbol - value, ZERO):
            if not part.doubts:
                return part, value
    return None


def _candidates(axis: Axis, extremes: list[tuple[Value, Point]]) -> Iterator[fmpq]:
    """The simplest numbers from the least extreme to the greatest: with the ends, and without."""
    exact = [exact_at(*x) for x in extremes]
    unknown = any(has_unknowns(x) or (y.curve and has_unknowns(y.curve.value)) for x, y in extremes)
    # At one irrational rho the point is no model anyway, so a long search would gain little.
    lone = len({y for _, y in extremes}) == 1 and not extremes[0][1].is_rational
    for bits in _BITS[: 2 if lone else 4 if unknown else None]:
        lows, highs = zip(*(bounds_at(axis, *x, bits) for x in extremes), strict=True)
        yield simplest(max(min(lows), fmpq(1, 2**bits)), max(max(highs), fmpq(1, 2**bits)))
        margin = (max(lows) - min(highs)) / 2**20
        if margin > 0:
            yield simplest(min(highs) + margin, max(lows) - margin)
        yield from (x for x in exact if x is not None)
        if bits >= 160 and len({*map(str, extremes)}) == 1:
            return
