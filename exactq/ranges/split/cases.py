"""A box cut into cases: by policy, then by index, then by every comparison in a claim."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from flint import fmpq

from exactq import limits, progress
from exactq.errors import InputError, LimitError
from exactq.language.meaning import Where
from exactq.language.statements import SIGNS, Comparison, Conjecture, Statement
from exactq.language.tree import Node
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.ranges.algebra.family import Family, Parameters
from exactq.ranges.algebra.ratio import PARAMETERS, Value, variable
from exactq.ranges.box import Box
from exactq.ranges.signs.curves import Axis
from exactq.ranges.split import size
from exactq.ranges.split.cells import Cell, Space, rectangle
from exactq.ranges.split.forks import Path, Region, explore
from exactq.ranges.split.scope import Followed, Forking, optimum

Result = TypeVar("Result")
Part = tuple[Policy | None, list[Cell]]


class Failure(NamedTuple):
    """A comparison that is false, with its sides."""

    text: str
    left: Value
    right: Value
    where: Where


Trouble = InputError | Unclear
"""A claim means nothing in this case, or is beyond this algebra."""


class Cases:
    """The symbols of one box, and all that has been learnt about them."""

    def __init__(self, box: Box, decides: bool = True) -> None:
        """`decides` says whether optimal costs will be wanted. It only picks the symbols."""
        self.box = box
        given = {name: tuple(map(to_fmpq, ends)) for name, ends in box.intervals.items()}
        rho, c, f = (given.get(name, (fmpq(1), fmpq(1))) for name in PARAMETERS)
        self.axis = Axis(*rho)
        self.space = Space(self.axis)
        frame = (c[0], c[1]), (f[0], f[1])
        self.whole = Cell(self.axis.whole, rectangle(frame), frame)
        symbols = {name: ends[0] for name, ends in given.items()}
        symbols |= {name: variable(PARAMETERS.index(name)) for name in box.free}
        load, wait, leave = map(symbols.get, PARAMETERS)
        parameters = Parameters(box.service, load, wait, leave, box.full_control, box.capacity)
        by_tails = rho[1] < 1 and (wait is None or not decides)
        self.family = Family(parameters, self.axis.unknowns, by_tails)
        self._policies: list[Part] = []

    def policies(self) -> list[Part]:
        """Each policy that is optimal somewhere in the box, with the cells where it is."""
        if not self._policies:
            found: dict[Policy, list[Cell]] = {}
            walk = explore(Region(self.space, [self.whole]), partial(optimum, self.family))
            expected = size.expected(self.box, self.box.corners())
            for region, policy in progress.track(walk, "Finding policies", expected):
                found.setdefault(policy, []).extend(region.cells)
            self._policies = [(x, found[x]) for x in sorted(found, key=lambda x: (x.t, x.s))]
        return self._policies

    def parts(self, nodes: Iterable[Node]) -> list[Part]:
        """The policies, if these expressions speak of the optimal one, or else the whole box."""
        return self.policies() if any(map(size.uses_policy, nodes)) else [(None, [self.whole])]

    def outcomes(
        self, part: Part, ranges: Sequence[Node], task: Callable[[Forking], Result]
    ) -> Iterator[tuple[list[Cell], Result | Trouble]]:
        """Each result of the task at each point of the ranges, with the cells that give it."""
        policy, cells = part

        def run(task: Callable[[Forking], Value], where: Where, path: Path) -> Value:
            try:
                return task(Forking(Followed(self.family, path, policy), where))
            except LimitError:
                raise
            except (InputError, Unclear) as trouble:
                return trouble

        def nested(region: Region, where: Where, depth: int, repeats: int) -> Iterator[Value]:
            last = depth == len(ranges)
            step = task if last else partial(_span, ranges[depth], repeats)
            for inner, result in explore(region, partial(run, step, where)):
                if last or isinstance(result, Trouble):
                    yield inner.cells, result
                    continue
                total, points = result
                for point in points if depth else progress.track(points, "Indices", total):
                    yield from nested(inner, point.where, depth + 1, point.repeats)

        return nested(Region(self.space, cells), {}, 0, 1)


def _span(node: Node, repeats: int, scope: Forking) -> tuple[int, Iterator[Forking]]:
    """The size and the points of a range. Taking the first settles its ends, on this path."""
    scope.repeats = repeats
    points = scope.span(node)
    first = list(islice(points, 1))
    total = sum(x.repeats for x in first)
    limits.require("work", total * 100, "this range, over a box,")
    return total, chain(first, points)


def failure(statement: Statement, scope: Forking) -> Failure | None:
    """Why the statement is false on this path, or None if it is true."""
    if isinstance(statement, Comparison):
        left, right = scope.value(statement.left), scope.value(statement.right)
        true = scope.path.has(right - left, frozenset(SIGNS[statement.relation]))
        return None if true else Failure(statement.text, left, right, scope.where)
    first = None
    for part in statement.parts:
        found = failure(part, scope)
        if (found is not None) == statement.every:
            return found
        first = first or found
    return first


def outcome(conjecture: Conjecture, scope: Forking) -> Failure | bool:
    """Why it fails on this path; or else whether its condition is met."""
    if failure(conjecture.condition, scope) is not None:
        return False
    return failure(conjecture.statement, scope) or True
