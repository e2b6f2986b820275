"""Sets of (rho, c, f), as convex polygons of costs whose corners move with rho.

A function that is linear in the costs has its extremes at the corners, so cutting a polygon
needs only signs of functions of rho. Any other condition is tried on its Bernstein coefficients,
and if they do not settle it the cell keeps it as a doubt.
"""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, reduce
from itertools import combinations
from math import prod
from operator import and_
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_poly

from exactq.numbers.arithmetic import Unclear, sign
from exactq.ranges.algebra.functions import (
    C,
    F,
    Function,
    Value,
    at_costs,
    at_theta,
    cost_terms,
    dense,
    has_costs,
    has_unknowns,
    total,
)
from exactq.ranges.signs.axis import Axis, Bounds, Span
from exactq.ranges.signs.roots import Sign, Stretch
from exactq.ranges.split.envelope import Envelope

Signs = frozenset[int]
ANY, ZERO = frozenset((-1, 0, 1)), frozenset((0,))
POSITIVE, NEGATIVE = frozenset((1,)), frozenset((-1,))
Frame = tuple[Bounds, Bounds]
"""The ends of c, and those of f."""

_KEPT = 50_000  # values at corners


class Corner(NamedTuple):
    """`open_sides` are the strict inequalities that it fails, by lying on their border."""

    c: Value
    f: Value
    open_sides: frozenset[Function] = frozenset()

    @property
    def costs(self) -> tuple[Value, Value]:
        return self.c, self.f

    def __hash__(self) -> int:
        c, f = self.c, self.f  # FLINT hashes a rational far more slowly than its numerator
        return hash((c.p if isinstance(c, fmpq) else c, f.p if isinstance(f, fmpq) else f))


class Cell(NamedTuple):
    """At each rho of `stretch`: the hull of `corners`, less its open sides, where each of the
    `doubts` has one of its signs. Without doubts it has a point at every such rho."""

    stretch: Stretch
    corners: tuple[Corner, ...]
    frame: Frame  # a rectangle that holds the polygon
    doubts: tuple[tuple[Function, Signs], ...] = ()


def rectangle(frame: Frame) -> tuple[Corner, ...]:
    (c_low, c_high), (f_low, f_high) = frame
    around = (c_low, f_low), (c_high, f_low), (c_high, f_high), (c_low, f_high)
    return tuple(Corner(*x) for x in dict.fromkeys(around))


def _excluded(corners: Iterable[Corner]) -> bool:
    """Whether their whole hull lies on one open side."""
    return bool(reduce(and_, (corner.open_sides for corner in corners)))


class Space:
    """Cuts the cells of one box. `whole` is all of it, but for a cost of 0."""

    def __init__(self, axis: Axis, frame: Frame) -> None:
        self.axis = axis
        self.at_theta, self.rough_signs = lru_cache(_KEPT)(at_theta), cache(self._rough_signs)
        self._at = lru_cache(_KEPT)(lambda value, corner: at_costs(value, *corner.costs))
        self._lines = lru_cache(_KEPT)(_line)
        self._points = lru_cache(_KEPT)(lambda corner: _line(1 + corner.c * C + corner.f * F))
        self._height = lru_cache(_KEPT)(self._signed_height)
        self._meeting = lru_cache(_KEPT)(self._meet)
        self._controls = lru_cache(_KEPT)(_controls)
        self._cost_factors = lru_cache(_KEPT)(_cost_factors)
        self.whole = Cell(axis.whole, rectangle(frame), frame)
        for cost, (least, _) in zip((C, F), frame, strict=True):
            if least == 0:
                [self.whole] = self.where([self.whole], cost, POSITIVE)

    def _rough_signs(self, value: Function) -> Signs:
        """Signs that include all those which it takes. They are found for the whole box, so that
        the policies can share them."""
        try:
            low, high = Envelope(self.axis, self.axis.span, *self.whole.frame).bounds(value)
        except Unclear:
            return ANY
        return frozenset(range(sign(low), sign(high) + 1))

    def envelope(self, cells: list[Cell]) -> Envelope:
        """A plain box around the cells."""
        axis, (c, f) = self.axis, self.whole.frame

        def side(k: int, least: fmpq, most: fmpq) -> Bounds:
            costs = ((x.costs[k], axis.hull(cell.stretch)) for cell in cells for x in cell.corners)
            try:
                ends = [end for cost, span in costs for end in axis.bounds(cost, span)]
            except Unclear:
                return least, most
            return max(min(ends), least), min(max(ends), most)

        return Envelope(axis, axis.hull(*(x.stretch for x in cells)), side(0, *c), side(1, *f))

    def where(self, cells: Iterable[Cell], value: Value, signs: Signs) -> list[Cell]:
        """The part of the cells in which `value` has one of `signs`."""
        if not isinstance(value, Function):
            return list(cells) if sign(value) in signs else []
        return self._product(list(cells), self._cost_factors(value), signs)

    def _product(
        self, cells: list[Cell], factors: list[tuple[Value, int]], signs: Signs
    ) -> list[Cell]:
        (first, power), *rest = factors
        if not rest:
            return self._cut(cells, first, frozenset(x for x in ANY if x ** abs(power) in signs))
        found = self._cut(cells, first, signs & ZERO)
        for x in (1, -1):
            if part := self._cut(cells, first, frozenset((x,))):
                turn = x ** abs(power)
                found += self._product(part, rest, frozenset(turn * y for y in signs))
        return found

    def _cut(self, cells: list[Cell], value: Value, signs: Signs) -> list[Cell]:
        if not signs or signs == ANY:
            return cells[:] if signs else []
        if not isinstance(value, Function):
            return self.where(cells, value, signs)
        if not value.is_linear:
            return joined(part for cell in cells for part in self._curved(cell, value, signs))
        if signs == ANY - ZERO and has_costs(value):
            return self._cut(cells, value, POSITIVE) + self._cut(cells, value, NEGATIVE)
        stretches: dict[Corner, list[Stretch]] = {}
        for cell in cells:
            for corner in cell.corners:
                stretches.setdefault(corner, []).append(cell.stretch)
        spans = {corner: self.axis.hull(*found) for corner, found in stretches.items()}
        heights = {x: self._height(value, x, span) for x, span in spans.items()}
        return joined(part for cell in cells for part in self._clipped(cell, value, signs, heights))

    def _clipped(
        self, cell: Cell, value: Function, signs: Signs, heights: dict[Corner, Value]
    ) -> Iterator[Cell]:
        for stretch, found in self.axis.pieces(cell.stretch, [heights[x] for x in cell.corners]):
            if None in found:
                yield from _doubted(cell._replace(stretch=stretch), value, signs)
            elif signs.issuperset(found):
                yield cell._replace(stretch=stretch)
            elif corners := self._polygon(cell.corners, value, found, signs):
                yield cell._replace(stretch=stretch, corners=corners)

    def _signed_height(self, value: Function, corner: Corner, span: Span) -> Value:
        """A linear function at a corner, or just its sign if that is plain on the whole span.

        Most of a proof's time goes here, so it first tries polynomials that are never reduced.
        """
        if not any(map(has_unknowns, (value, *corner.costs))):
            (line, bottom), (point, scale) = self._lines(value), self._points(corner)
            top = line[0] * point[0] + line[1] * point[1] + line[2] * point[2]
            if top.is_zero():
                return fmpq(0)
            below = self.axis.steady(bottom, span) * self.axis.steady(scale, span)
            if below and (above := self.axis.sign_on(top, span)):
                return fmpq(above * below)
        return self._at(value, corner)

    def _polygon(
        self, corners: tuple[Corner, ...], value: Function, found: list[Sign], signs: Signs
    ) -> tuple[Corner, ...]:
        """What is left after one straight cut, given the sign at each corner."""
        if signs.isdisjoint(found) and not {-1, 1} <= set(found):
            return ()
        side = frozenset(() if 0 in signs else (value,))
        kept = []
        for k, here in enumerate(corners):
            before = corners[k - 1]
            if {found[k - 1], found[k]} == {-1, 1}:
                c, f = self._meeting(value, before, here)
                kept.append(Corner(c, f, before.open_sides & here.open_sides | side))
            if found[k] == 0:
                kept.append(here._replace(open_sides=here.open_sides | side))
            elif found[k] in signs:
                kept.append(here)
        return () if not kept or _excluded(kept) else tuple(dict.fromkeys(kept))

    def _meet(self, value: Function, u: Corner, v: Corner) -> list[Value]:
        """Where a linear function is 0, on the line through two corners."""
        here, there = self._at(value, u), self._at(value, v)
        share = here / (here - there)
        return [x if x == y else x + share * (y - x) for x, y in ((u.c, v.c), (u.f, v.f))]

    def _curved(self, cell: Cell, value: Function, signs: Signs) -> Iterator[Cell]:
        """The frame goes first, because its corners are plain numbers."""
        unsettled = [cell]
        for corners in dict.fromkeys((rectangle(cell.frame), cell.corners)):
            triangles = [
                (corners[0], *corners[k : k + 2]) for k in range(1, max(len(corners) - 1, 2))
            ]
            tried, unsettled = joined(unsettled), []
            for part in tried:
                for stretch, possible in self._possible(part.stretch, value, triangles):
                    if possible <= signs:
                        yield part._replace(stretch=stretch)
                    elif possible & signs:
                        unsettled.append(part._replace(stretch=stretch))
        for part in unsettled:
            yield from _doubted(part, value, signs)

    def _possible(
        self, stretch: Stretch, value: Function, triangles: list[tuple[Corner, ...]]
    ) -> Iterator[tuple[Stretch, Signs]]:
        """Signs that include all those which a polynomial in the costs takes on the triangles."""
        controls = [self._controls(value, triangle) for triangle in triangles]
        heights = list(dict.fromkeys(x for triangle in controls for _, x in triangle))
        for piece, found in self.axis.pieces(stretch, heights):
            if None in found or {-1, 1} <= set(found):
                yield piece, ANY
                continue
            of = dict(zip(heights, found, strict=True))
            touches = any(
                _has_zero_face(triangle, [support for support, x in control if of[x]])
                for triangle, control in zip(triangles, controls, strict=True)
            )
            yield piece, frozenset(x for x in found if x) | (ZERO if touches else frozenset())


def _line(value: Value) -> tuple[list[fmpz_poly], Value]:
    """The coefficients of 1, c and f in a positive multiple of its top, and its bottom."""
    if not isinstance(value, Function):
        return [fmpz_poly([sign(value)]), fmpz_poly(), fmpz_poly()], fmpq(1)
    top = value.top
    parts = [dense(x) for x in (top.subs({"c": 0, "f": 0}), *map(top.derivative, "cf"))]
    scale = reduce(fmpz.lcm, (x.denom() for x in parts))
    return [(x * scale).numer() for x in parts], Function.of(value.bottom)


def _controls(value: Function, triangle: tuple[Corner, ...]) -> list[tuple[set[int], Value]]:
    """Positive multiples of its Bernstein coefficients, each with the corners that it weighs.

    The variables c and f serve as the weights of the second and third corner.
    """
    weights: tuple[Value, ...] = (fmpq(1), C, F)[: len(triangle)]
    c, f = (total(x.costs[k] * w for x, w in zip(triangle, weights, strict=True)) for k in (0, 1))
    blend, degree = at_costs(value, c, f, total(weights)), max(map(sum, value.cost_terms))
    return [
        ({k for k, power in enumerate((degree - i - j, i, j)) if power}, x)
        for (i, j), x in cost_terms(blend).items()
    ]


def _has_zero_face(triangle: tuple[Corner, ...], supports: list[set[int]]) -> bool:
    """Whether a corner, side or inside that belongs to the cell has only zero coefficients."""
    faces = (x for n in (1, 2, 3) for x in combinations(range(len(triangle)), n))
    return any(
        not any(support <= set(face) for support in supports)
        and not _excluded(triangle[k] for k in face)
        for face in faces
    )


def _cost_factors(value: Function) -> list[tuple[Value, int]]:
    """Polynomials in the costs, with powers that multiply to the value."""
    if value.is_linear:
        return [(value, 1)]
    constant, factors = value.factors
    rest = prod((x**power for x, power in factors if not has_costs(x)), start=constant)
    return [(rest, 1), *sorted((x for x in factors if has_costs(x[0])), key=lambda x: x[1])]


def _doubted(cell: Cell, value: Function, signs: Signs) -> Iterator[Cell]:
    doubts = dict(cell.doubts)
    doubts[value] = doubts.get(value, ANY) & signs
    if doubts[value]:
        yield cell._replace(doubts=tuple(doubts.items()))


def joined(cells: Iterable[Cell]) -> list[Cell]:
    """Neighbours that differ only in their stretch, made one."""
    found: list[Cell] = []
    for cell in cells:
        if found and found[-1].stretch.end == cell.stretch.start and found[-1][1:] == cell[1:]:
            found[-1] = cell._replace(stretch=Stretch(found[-1].stretch.start, cell.stretch.end))
        else:
            found.append(cell)
    return found
