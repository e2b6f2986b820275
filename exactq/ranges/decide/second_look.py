"""Before a proof is reported, `verify` looks at points of it by a route that shares no algebra."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from exactq.model import Model
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.rational import to_fraction
from exactq.ranges.signs.stretches import Point
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.samples import bounds_at, simplest

_MOST = 128  # cells; of more than these, an even sample is taken
_BITS = 40


class DisagreementError(RuntimeError):
    """The prover and `verify` contradict each other. That is a fault in exactq, and no verdict."""


def models_inside(cases: Cases, cells: Sequence[Cell]) -> Iterator[Model]:
    """A model near the middle of each cell, or of a sample of them."""
    count = min(len(cells), _MOST)
    for k in range(count):
        with suppress(Unclear):
            point = _middle(cases, cells[k * len(cells) // count])
            sides = cases.box.intervals.items()
            inside = {name: min(max(point[name], low), high) for name, (low, high) in sides}
            if not set(inside.items()) & set(cases.box.left_out):
                yield cases.box.model(inside)


def _middle(cases: Cases, cell: Cell) -> dict[str, Fraction]:
    """It is in the cell, unless that is too thin to hold a fraction that is easily found."""
    cases.axis.hull(cell.stretch)  # this narrows the ends
    low, high = sorted((cell.stretch.start.point.high, cell.stretch.end.point.low))
    rho = Point(simplest((2 * low + high) / 3, (low + 2 * high) / 3))
    point = {"rho": to_fraction(rho.low)}
    for name, costs in (("c", [x.c for x in cell.corners]), ("f", [x.f for x in cell.corners])):
        bounds = zip(*(bounds_at(cases.axis, cost, rho, _BITS) for cost in costs), strict=True)
        low, high = (sum(side, fmpq(0)) / len(costs) for side in bounds)
        point[name] = to_fraction(simplest(low, high))
    return point
