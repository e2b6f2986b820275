"""The cells of a box with two free parameters, as outlines in doubles. They are only drawn."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import fmpq

from exactq import progress
from exactq.errors import InputError
from exactq.language.statements import expressions
from exactq.numbers.arithmetic import Unclear
from exactq.policy import Policy
from exactq.ranges.algebra.functions import Value
from exactq.ranges.box import Box
from exactq.ranges.question import Question
from exactq.ranges.signs.stretches import Point
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cases import Cases, outcome
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.samples import bounds_at
from exactq.ranges.split.size import needs

Outline = list[tuple[float, float]]

_STEPS = 48  # across the whole of rho
_BITS = 24
_HALVINGS = 1500


class Chart(NamedTuple):
    """The claim holds where it is `tested`, unless it `fails` or is `undecided` there."""

    policies: dict[Policy, list[Outline]]
    tested: list[Outline]
    fails: list[Outline]
    undecided: list[Outline]


def require_plane(box: Box) -> None:
    if len(box.free) != 2:
        raise InputError(
            f"a picture needs two free parameters, and this box has {len(box.free)}; "
            "give intervals for two of `rho`, `c` and `f`"
        )


def chart(questions: list[Question], box: Box) -> Chart:
    require_plane(box)
    claims = [claim for question in questions for claim in question.conjectures()]
    cases = Cases(box, needs(x for y in claims for x in expressions(y))._replace(decisions=True))
    drawn = partial(_outlines, cases)
    decides = len(box.intervals) == 3 and box.capacity is None and ("c", 0) not in box.left_out
    parts = cases.policies() if decides else cases.parts([])
    tested: dict[Cell, None] = {}
    faults = Bisection[bool](cases.space, cases.whole.frame)
    fails: dict[Cell, None] = {}
    for part in progress.track(parts, "Drawing", len(parts)):
        for claim in claims:
            for region, found in cases.outcomes(part, claim.ranges, partial(outcome, claim)):
                cells = region.cells
                tested |= dict.fromkeys(cells if found is not False else ())
                for cell in () if isinstance(found, bool) else cells:
                    if cell.doubts or isinstance(found, Unclear):
                        faults.add(cell, not isinstance(found, Unclear))
                    else:
                        fails[cell] = None
    faults.budget = min(faults.budget, _HALVINGS)
    fails |= {cell: None for cell, known in faults.certain(probing=False) if known}
    return Chart(
        {policy: drawn(cells) for policy, cells in parts if policy is not None},
        drawn(list(tested)),
        drawn(list(fails)),
        drawn([cell for cell, _ in faults.left if cell not in fails]),
    )


def _outlines(cases: Cases, cells: list[Cell]) -> list[Outline]:
    found = []
    for cell in cells:
        with suppress(Unclear):
            found.append(_outline(cases, cell))
    return found


def _outline(cases: Cases, cell: Cell) -> Outline:
    axis, free = cases.axis, cases.box.free

    def at(value: Value, rho: Point) -> float:
        return float(bounds_at(axis, value, rho, _BITS)[0])

    start, end = (cut.point for cut in cell.stretch)
    if "rho" not in free:
        return [(at(corner.c, start), at(corner.f, start)) for corner in cell.corners]
    for point in (start, end):
        point.narrow((axis.high - axis.low) / 2**_BITS)
    grid = (axis.low + (axis.high - axis.low) * fmpq(k, _STEPS) for k in range(_STEPS))
    points = [start, *(Point(x) for x in grid if start.high < x < end.low), end]
    costs = [[at(getattr(corner, free[1]), rho) for corner in cell.corners] for rho in points]
    lower = [(float(rho.low), min(x)) for rho, x in zip(points, costs, strict=True)]
    upper = [(float(rho.low), max(x)) for rho, x in zip(points, costs, strict=True)]
    return lower + upper[::-1]
