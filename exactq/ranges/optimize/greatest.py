"""The greatest value of an expression over cells.

Where it is a ratio of functions that are linear in the costs, it peaks at a corner of a polygon,
and along rho at an end or where its slope is 0. Elsewhere a level is proved to be above it.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from random import Random
from typing import NamedTuple

from flint import fmpq

from exactq import progress
from exactq.errors import InputError
from exactq.language.indices import Coverage, Where
from exactq.language.statements import Expressions
from exactq.numbers.arithmetic import Unclear
from exactq.ranges.algebra.functions import Function, Value, has_costs, has_theta, value_of
from exactq.ranges.report.points import coordinates, point_text
from exactq.ranges.signs.roots import Stretch, closed
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cases import Cases, Trouble, failure
from exactq.ranges.split.cells import POSITIVE, ZERO, Cell, Corner
from exactq.ranges.split.envelope import Envelope
from exactq.ranges.split.forks import Region
from exactq.ranges.split.samples import Sample, bounds_at, exact_at, sample, simplest
from exactq.ranges.split.scope import Forking

_ROUGH_BITS = 40
_RIVALS = 100  # points compared for the simplest
_FIRST_TRY = 40  # halvings spent on showing that the best corner is the peak


class Leaf(NamedTuple):
    cell: Cell
    value: Value
    where: Where


class Peak(NamedTuple):
    """A value that the expression takes or approaches: `height`, all along `stretch`."""

    leaf: Leaf
    corner: Corner
    height: Value
    stretch: Stretch
    low: fmpq
    high: fmpq


class Climb:
    """A search for the greatest value. `best` are the peaks so far that may be the highest."""

    def __init__(self, cases: Cases, bits: int) -> None:
        self.cases, self.space, self.axis, self.bits = cases, cases.space, cases.axis, bits
        self.best: list[Peak] = []
        self._floor = fmpq(0)  # the greatest of their lower bounds
        self._curved: list[Leaf] = []  # those whose corners do not tell all
        self._slope, self._sharp = cache(self.axis.unknowns.slope), cache(self._bounds_on)

    def search(self, sense: int, asked: Expressions) -> Coverage:
        """Note the peaks of the expression times `sense`. So that high values come soon, the last
        and the first policy go first, and the rest are shuffled."""

        def task(scope: Forking) -> tuple[Value, Where] | None:
            if failure(asked.condition, scope):
                return None
            scope.coverage.take(scope.where)
            value = scope.value(asked.nodes[0])
            return value_of(value if sense > 0 else -value), scope.where

        if self.cases.is_large:
            self.cases.rehearse(asked.ranges, task)
        parts, coverage, empty = self.cases.parts, Coverage(revisits=True), True
        between = Random(0).sample(parts[1:-1], len(parts[1:-1]))
        for part in progress.track([*parts[1:][-1:], parts[0], *between], "Policies", len(parts)):
            branches = []
            for region, found in self.cases.outcomes(part, asked.ranges, task, coverage):
                if isinstance(found, Trouble):
                    self._refuse(region.cells, found)
                elif found is not None:
                    branches.append((region, *found))
            self._visit(part[1], branches)
            empty = empty and not branches
        if empty:
            raise InputError("no point of the box is left by `over` and `assume`; widen them")
        return coverage

    def _visit(self, cells: list[Cell], branches: list[tuple[Region, Value, Where]]) -> None:
        """Note the peaks of one policy's functions, unless a rough bound shows them too low."""
        envelope = cache(partial(self.space.envelope, cells))
        roofs = [(_roof(value, envelope), region, value, at) for region, value, at in branches]
        for roof, region, value, where in sorted(roofs, key=lambda x: -(x[0] or 0)):
            if roof is None or not self.best or roof >= self._floor:
                for leaf in (Leaf(cell, region.plain(value), where) for cell in region.cells):
                    if leaf.cell.doubts or not self._corners_suffice(leaf):
                        self._curved.append(leaf)

    def _refuse(self, cells: list[Cell], trouble: Trouble) -> None:
        """Raise the trouble, unless bisection shows that no point has it."""
        bisection = Bisection(self.space, ((cell, None) for cell in cells))
        for cell, _ in bisection.certain():
            if isinstance(trouble, InputError):
                point = coordinates(self.cases, sample(self.space, cell), 12)
                raise InputError(f"at {point_text(point)}: {trouble}")
        if bisection.left:
            raise Unclear

    def _corners_suffice(self, leaf: Leaf) -> bool:
        """Note the peaks at the corners. Say whether nothing inside can be higher."""
        cell, value, _ = leaf
        corners, linear, finite = cell.corners, True, True
        if has_costs(value):
            top, bottom = value.sides
            linear = all(not has_costs(x) or x.is_linear for x in (top, bottom))
            closure = cell._replace(corners=tuple(Corner(x.c, x.f) for x in corners))
            finite = not self.space.where([closure], bottom, ZERO)
        complete = [self._along(leaf, x) for x in corners]
        return linear and finite and all(complete)

    def _along(self, leaf: Leaf, corner: Corner) -> bool:
        """Note the peaks of one corner as rho varies. Say whether its slope was always known."""
        stretch = leaf.cell.stretch
        place = Sample(stretch.start.point, corner.c, corner.f)
        try:
            if corner.open_sides and stretch.is_point and self._may_vanish(leaf, place):
                return False
            height = place.along(leaf.value)
            slope = fmpq(0) if stretch.is_point else self._slope(height)
        except (Unclear, ZeroDivisionError):
            return False
        pieces = self.axis.pieces(stretch, [slope])
        for piece, [rise] in pieces:
            for top in _tops(piece, rise):
                if self.axis.unknowns.may_jump(height) and not stretch.holds(top):
                    continue  # its value at that end is not one that it approaches
                try:
                    bounds = bounds_at(self.axis, height, top.start.point, _ROUGH_BITS)
                except (Unclear, ZeroDivisionError) as error:
                    if rise and isinstance(error, ZeroDivisionError):  # it rises into a pole
                        raise Unclear from None
                    return False
                self._offer(Peak(leaf, corner, height, top, *bounds))
        return all(rise is not None for _, [rise] in pieces)

    def _may_vanish(self, leaf: Leaf, place: Sample) -> bool:
        """Whether its bottom may be 0 there. Cancelling would then give a limit along rho, which a
        cell at a single rho does not approach."""
        bottom = place.along(leaf.value.sides[1]) if has_costs(leaf.value) else fmpq(1)
        return not all(sign for _, [sign] in self.axis.pieces(leaf.cell.stretch, [bottom]))

    def _offer(self, peak: Peak) -> None:
        if not self.best or peak.low > self._floor:
            self.best, self._floor = [x for x in self.best if x.high >= peak.low], peak.low
        if peak.high >= self._floor:
            self.best.append(peak)

    def _sharpen(self) -> tuple[fmpq, fmpq]:
        """Bounds on the highest peak, to all the bits asked for."""
        rough, self.best = self.best, []
        for peak in rough:
            low, high = self._sharp(peak.height, peak.stretch)
            self._offer(peak._replace(low=low, high=high))
        return max(x.low for x in self.best), max(x.high for x in self.best)

    def _bounds_on(self, height: Value, stretch: Stretch) -> tuple[fmpq, fmpq]:
        """Bounds on a height that is constant on a stretch. Where they close in on a simple
        number, such as 0, algebra may show that it is that number."""
        if (exact := exact_at(height, stretch.start.point)) is not None:
            return exact, exact
        low, high = bounds_at(self.axis, height, stretch.start.point, self.bits)
        simple = simplest(low, high)
        if simple.height_bits() < self.bits // 4 and (high - low) * 2 ** (self.bits // 2) < 1:
            pieces = self.axis.pieces(stretch, [height - simple])
            if all(signs == [0] for _, signs in pieces):
                return simple, simple
        return low, high

    def bounds(self) -> tuple[fmpq, fmpq]:
        """Bounds on the greatest value, or `Unclear` if no level is proved to be above it."""
        if not self.best:
            self._rises_past(None, Bisection(self.space))
        if not self.best:
            raise Unclear
        if not self._curved or self._level(fmpq(0), _FIRST_TRY) is not None:
            return self._sharpen()
        roof, bits = None, 0
        while bits < 2 * self.bits and (level := self._level(fmpq(1, 2**bits))) is not None:
            roof, bits = level, max(2 * bits, 8)
        if roof is None:
            raise Unclear
        return self._sharpen()[0], roof

    def _level(self, margin: fmpq, budget: int = 0) -> fmpq | None:
        """A proved upper bound, within a relative margin of the best peak."""
        budget = budget or Bisection(self.space).budget // 4
        while budget > 0:
            _, high = self._sharpen()
            level, bisection = high + margin * (abs(high) or 1), Bisection[Leaf](self.space)
            bisection.budget = budget
            if not self._rises_past(level, bisection):
                return None if bisection.left else level
            budget = bisection.budget - 5
        return None

    def _rises_past(self, level: fmpq | None, bisection: Bisection[Leaf]) -> bool:
        """Whether points above the level were found. Their peaks are noted."""
        found = []
        for leaf in progress.track(self._curved, "Bounding", len(self._curved)):
            above = fmpq(1) if level is None else leaf.value - level
            for cell in self.space.where([leaf.cell], above, POSITIVE):
                if cell.doubts:
                    bisection.add(cell, leaf)
                else:
                    found.append((cell, leaf))
        if not found and (first := next(bisection.certain(), None)):
            found.append(first)
        for cell, leaf in found:
            self._corners_suffice(leaf._replace(cell=cell))
        return bool(found)

    def summit(self) -> tuple[Peak, Sample, bool]:
        """The simplest point of a highest peak, and whether it is in the peak's own case."""
        reached = list(islice((x for peak in self.best for x in self._reached(peak)), _RIVALS))
        if reached:
            return *min(reached, key=lambda x: x[1].length()), True
        peak = self.best[0]
        return peak, Sample(peak.stretch.start.point, peak.corner.c, peak.corner.f), False

    def _reached(self, peak: Peak) -> Iterator[tuple[Peak, Sample]]:
        cell, value, _ = peak.leaf
        with suppress(Unclear):
            if cell.stretch.holds(peak.stretch):
                cell = cell._replace(stretch=peak.stretch)
                level = self.space.where([cell], value - peak.height, ZERO)
                corner = cell._replace(corners=(peak.corner,))
                for part in level if peak.corner.open_sides else [*level, corner]:
                    if not part.doubts:
                        yield peak, sample(self.space, part)


def _roof(value: Value, envelope: Callable[[], Envelope]) -> fmpq | None:
    """An upper bound on a policy's cells, if one is cheap to find."""
    with suppress(Unclear):
        if has_theta(value):
            return envelope().bounds(value)[1]
    return None if isinstance(value, Function) else value


def _tops(piece: Stretch, rise: int | None) -> list[Stretch]:
    """Where on the closure of a piece a function with this slope may be greatest."""
    first, last = (closed(cut.point, cut.point) for cut in piece)
    return {0: [piece], 1: [last], -1: [first], None: [first, last]}[rise]
