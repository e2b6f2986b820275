"""Split a box into regions, on each of which an expression is one function."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from exactq import progress
from exactq.errors import InputError
from exactq.language.indices import Coverage, Where
from exactq.language.statements import Expressions, comparisons
from exactq.language.tree import Node
from exactq.numbers.arithmetic import Unclear
from exactq.ranges.algebra.functions import Value, value_of
from exactq.ranges.report.points import coordinates, point_text
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cases import Cases, Trouble, failure
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.forks import Region
from exactq.ranges.split.samples import sample
from exactq.ranges.split.scope import Forking


class Branch(NamedTuple):
    """The function on one region, at some indices. It may hold the symbol for a policy's theta."""

    region: Region
    value: Value
    where: Where


def nodes(asked: Expressions) -> list[Node]:
    sides = (side for x in comparisons(asked.condition) for side in (x.left, x.right))
    return [*asked.nodes, *asked.ranges, *sides]


def by_policy(
    cases: Cases, sense: int, asked: Expressions, coverage: Coverage
) -> Iterator[list[Branch]]:
    """The branches of each policy. So that high values come soon, the last and the first policy
    go first, and the rest are shuffled."""

    def task(scope: Forking) -> tuple[Value, Where] | None:
        if failure(asked.condition, scope):
            return None
        scope.coverage.take(scope.where)
        value = scope.value(asked.nodes[0])
        return value_of(value if sense > 0 else -value), scope.where

    if cases.is_large(nodes(asked)):
        cases.rehearse(asked.ranges, task)
    parts, empty = cases.parts(nodes(asked)), True
    between = Random(0).sample(parts[1:-1], len(parts[1:-1]))
    for part in progress.track([*parts[1:][-1:], parts[0], *between], "Policies", len(parts)):
        branches = []
        for region, found in cases.outcomes(part, asked.ranges, task, coverage):
            if isinstance(found, Trouble):
                _refuse(cases, region.cells, found)
            elif found is not None:
                branches.append(Branch(region, *found))
        empty = empty and not branches
        yield branches
    if empty:
        raise InputError("no point of the box is left by `over` and `assume`; widen them")


def _refuse(cases: Cases, cells: list[Cell], trouble: Trouble) -> None:
    """Raise the trouble, unless bisection shows that no point has it."""
    bisection = Bisection[None](cases.space, cases.whole.frame)
    for cell in cells:
        bisection.add(cell, None)
    for cell, _ in bisection.certain():
        if isinstance(trouble, InputError):
            point = coordinates(cases, sample(cases.space, cell), 12)
            raise InputError(f"at {point_text(point)}: {trouble}")
    if bisection.left:
        raise Unclear
