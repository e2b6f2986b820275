"""Plain boxes around cells, to say what is not proved."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from flint import fmpq

from exactq.numbers.arithmetic import Unclear
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.ranges.box import Intervals
from exactq.ranges.cases import Cases
from exactq.ranges.cells import Cell
from exactq.ranges.curves import Axis
from exactq.ranges.ratio import PARAMETERS, Ratio, Value

Ends = tuple[fmpq, fmpq]

_DEPTH = 4  # a polygon that moves with rho is boxed on each of 2^4 slices
_GRID = 1000  # and its box is rounded outwards, to this many steps across its frame


def boxes(cases: Cases, cells: Iterable[Cell]) -> list[Intervals]:
    """Disjoint boxes that cover the cells."""
    found = {x: None for cell in cells for x in _around(cases.axis, cell)}
    named = [dict(zip(PARAMETERS, x, strict=True)) for x in found]
    return cases.box.disjoint(
        [
            {name: (to_fraction(x[name][0]), to_fraction(x[name][1])) for name in cases.box.intervals}
            for x in named
        ]
    )


def _around(axis: Axis, cell: Cell) -> Iterator[tuple[Ends, ...]]:
    for cut in cell.stretch:
        with suppress(Unclear):
            cut.point.narrow((axis.high - axis.low) / 2**16)
    low, high = cell.stretch.hull
    step = (axis.high - axis.low) / 2**_DEPTH
    for k in range(2**_DEPTH if step else 1):
        a, b = axis.low + k * step, axis.low + (k + 1) * step
        if max(a, low) < min(b, high) or a <= low == high <= b:
            costs = (
                _extent(axis, [corner[n] for corner in cell.corners], (a, b), cell.frame[n])
                for n in (0, 1)
            )
            yield (max(a, low), min(b, high)), *costs


def _extent(axis: Axis, values: list[Value], rho: Ends, frame: Ends) -> Ends:
    """Bounds on one cost at the corners of a polygon."""
    step, found = (frame[1] - frame[0]) / _GRID, []
    for value in values:
        if not isinstance(value, Ratio):
            found.append(value)
            continue
        try:
            ball, _ = axis.enclose(value, *rho, _DEPTH, tight=True)
        except Unclear:
            return frame
        if not step or not ball.is_finite():
            return frame
        low, high = ((x - frame[0]) / step for x in ends(ball))
        found += [frame[0] + step * low.floor(), frame[0] + step * high.ceil()]
    return max(min(found), frame[0]), min(max(found), frame[1])
