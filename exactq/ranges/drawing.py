"""The cells of a box with two free parameters, as outlines in doubles. They are only drawn."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from exactq import progress
from exactq.errors import InputError
from exactq.numbers.arithmetic import Unclear
from exactq.policy import Policy
from exactq.ranges.algebra.functions import Value
from exactq.ranges.box import Box
from exactq.ranges.decide.search import Search
from exactq.ranges.question import Question
from exactq.ranges.signs.roots import Point
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.samples import bounds_at
from exactq.ranges.split.size import needs, nodes_of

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
    decides = len(box.intervals) == 3 and box.capacity is None and ("c", 0) not in box.left_out
    cases = Cases(box, needs(nodes_of(claims))._replace(decisions=True, policy=decides))
    parts, search = cases.parts, Search(cases, claims)
    faults = [x for y in progress.track(parts, "Drawing", len(parts)) for x in search.faults_in(y)]
    tested = search.passed + [cell for cell, _ in faults + search.doubtful.left]
    search.doubtful.budget = min(search.doubtful.budget, _HALVINGS)
    faults += search.doubtful.certain(probing=False)
    fails = {cell: None for cell, fault in faults if not isinstance(fault, Unclear)}

    def drawn(cells: Iterable[Cell]) -> list[Outline]:
        found = []
        for cell in dict.fromkeys(cells):
            with suppress(Unclear):
                found.append(_outline(cases, cell))
        return found

    policies = {policy: drawn(cells) for policy, cells in parts if policy is not None}
    undecided = (cell for cell, _ in search.doubtful.left if cell not in fails)
    return Chart(policies, drawn(tested), drawn(fails), drawn(undecided))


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
