"""A box cut into cases: by policy, then by index, then by every comparison in a claim."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

from flint import fmpq

from exactq import limits, progress
from exactq.errors import InputError, LimitError
from exactq.language.indices import Coverage, Span, Where
from exactq.language.statements import SIGNS, Comparison, Conjecture, Statement
from exactq.language.tree import Node
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.quantities.catalogue import PARAMETERS
from exactq.ranges.algebra.family import Family, Parameters
from exactq.ranges.algebra.functions import NAMES, Value, variable
from exactq.ranges.box import Box
from exactq.ranges.signs.axis import Axis
from exactq.ranges.signs.roots import Point, closed
from exactq.ranges.split import size
from exactq.ranges.split.cells import Cell, Corner, Space
from exactq.ranges.split.forks import Path, Region, explore
from exactq.ranges.split.scope import Followed, Forking
from exactq.solver.solution import solve

Result = TypeVar("Result")
Step = TypeVar("Step")
Part = tuple[Policy | None, list[Cell]]

_MANY = 100  # policies


class Failure(NamedTuple):
    """A comparison that is false, with its sides."""

    text: str
    left: Value
    right: Value
    where: Where


Trouble = InputError | Unclear
"""A claim means nothing in this case, or is beyond this algebra."""


def axis_of(box: Box) -> Axis:
    low, high = box.intervals["rho"]
    left_out = ("rho", low) in box.left_out, ("rho", high) in box.left_out
    return Axis(to_fmpq(low), to_fmpq(high), left_out)


class Cases:
    """The symbols of one box, and all that has been learnt about them."""

    def __init__(self, box: Box, needs: size.Needs | None = None) -> None:
        self.box, self.needs = box, (needs := needs or size.Needs())
        given = {name: (to_fmpq(low), to_fmpq(high)) for name, (low, high) in box.intervals.items()}
        rho, c, f = (given.get(name, (fmpq(1), fmpq(1))) for name in PARAMETERS)
        self.axis = axis_of(box)
        self.space = Space(self.axis, (c, f))
        self.whole = self.space.whole
        symbols: dict[str, Value] = {name: ends[0] for name, ends in given.items()}
        varied = (name for name in given if name in box.free or name in needs.derivatives)
        symbols |= {name: variable(NAMES.index(name)) for name in varied}
        costs = symbols.get("c"), symbols.get("f")
        parameters = Parameters(box.service, symbols["rho"], *costs, box.full_control, box.capacity)
        by_tails = rho[1] < 1 and not ("c" in given and needs.decisions)
        self.family = Family(parameters, self.axis.unknowns, by_tails)

    @cached_property
    def expected(self) -> int:
        """About how many policies there are. Too many are refused here, before any is found."""
        return size.expected(self.box, self.box.corners())

    @property
    def is_large(self) -> bool:
        """Whether so many policies are needed that to find them takes seconds."""
        return self.needs.policy and self.expected >= _MANY

    @cached_property
    def parts(self) -> list[Part]:
        """Each policy that is optimal somewhere, with the cells where it is; or the whole box, if
        no policy is needed."""
        if not self.needs.policy:
            return [(None, [self.whole])]
        found: dict[Policy, list[Cell]] = {}
        whole = Region(self.space, [self.whole])
        walk = explore(whole, lambda path: Followed(self.family, path).policy, vetted=True)
        for region, policy in progress.track(walk, "Finding policies", self.expected):
            found.setdefault(policy, []).extend(region.cells)
        return [(x, found[x]) for x in sorted(found, key=lambda x: (x.t, x.s))]

    def rehearse(self, ranges: Sequence[Node], task: Callable[[Forking], object]) -> None:
        """Run a task at the corners alone, so as to meet any limit before the long work."""
        for model in self.box.corners():
            rho, c, f = (to_fmpq(getattr(model, name)) for name in PARAMETERS)
            cell = Cell(closed(Point(rho), Point(rho)), (Corner(c, f),), self.whole.frame)
            deque(self.outcomes((solve(model, digits=1).policy, [cell]), ranges, task), maxlen=0)

    def region(self, part: Part) -> Region:
        policy, cells = part
        if policy is None or self.needs.derivatives or self.needs.other_models:
            return Region(self.space, cells)  # a symbol for theta would only be written out again
        return Region(self.space, cells, partial(self.family.scaled_theta, policy))

    def outcomes(
        self,
        part: Part,
        ranges: Sequence[Node],
        task: Callable[[Forking], Result],
        coverage: Coverage | None = None,
    ) -> Iterator[tuple[Region, Result | Trouble]]:
        """Each result of the task at each point of the ranges, with the region that gives it."""
        noted = coverage or Coverage(revisits=True)

        def run(step: Callable[[Forking], Step], where: Where, path: Path) -> Step | Trouble:
            try:
                return step(Forking(Followed(self.family, path, part[0]), where, noted))
            except LimitError:
                raise
            except (InputError, Unclear) as trouble:
                return trouble

        def nested(
            region: Region, where: Where, repeats: int
        ) -> Iterator[tuple[Region, Result | Trouble]]:
            if (depth := len(where)) == len(ranges):
                yield from explore(region, partial(run, task, where))
                return
            span = partial(_span, ranges[depth], repeats)
            for inner, found in explore(region, partial(run, span, where)):
                if isinstance(found, Trouble):
                    yield inner, found
                    continue
                total, name = repeats * found.count, ranges[depth].value
                limits.require("work", total * 100, "this range, over a box,")
                for k in found if depth else progress.track(found, "Indices", total):
                    yield from nested(inner, where | {name: k}, total)

        return nested(self.region(part), {}, 1)


def _span(node: Node, repeats: int, scope: Forking) -> Span:
    scope.repeats = repeats
    scope.coverage.ranged(node, span := scope.indices(node))
    return span


def failure(statement: Statement, scope: Forking) -> Failure | None:
    """Why the statement is false on this path, or None if it is true."""
    if isinstance(statement, Comparison):
        left, right = scope.value(statement.left), scope.value(statement.right)
        if scope.path.has(right - left, frozenset(SIGNS[statement.relation])):
            return None
        plain = scope.path.region.plain
        return Failure(statement.text, plain(left), plain(right), scope.where)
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
    scope.coverage.take(scope.where)
    return failure(conjecture.statement, scope) or True
