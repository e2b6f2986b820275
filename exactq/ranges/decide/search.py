"""Look through every case of a box for points at which a claim fails."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial

from exactq import limits, progress
from exactq.language.indices import Coverage
from exactq.language.statements import Conjecture, expressions
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.rational import exact_text, to_fmpq
from exactq.policy import Policy
from exactq.ranges.box import Box
from exactq.ranges.decide.team import Team
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cases import Cases, Failure, Part, Trouble, outcome
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.scope import Forking
from exactq.ranges.split.size import Needs

Fault = Failure | Trouble

_PATIENCE = 2  # seconds after which workers start, even for a box with few policies


class Search:
    """At any moment the claim is proved outside `unvisited`, `doubtful` and the faults given."""

    def __init__(self, cases: Cases, conjectures: list[Conjecture], jobs: int = 1) -> None:
        self.cases, self.conjectures, self.jobs = cases, conjectures, jobs
        self.unvisited: list[Part] = [(None, [cases.whole])]
        self.doubtful = Bisection[Fault](cases.space, cases.whole.frame)
        self.policies = 0
        self.coverage = Coverage(revisits=True)
        self.visited: dict[Cell, None] = {}  # a cell of each region that passed or was skipped
        self.finished = ""  # the indices that were searched in the whole box, if that is known
        self._faultless = True
        self._applies = False  # whether there was certainly a point to test
        self._passed = Bisection[None](cases.space, cases.whole.frame)  # cells that may be empty

    def faults(self) -> Generator[list[tuple[Cell, Fault]], None, None]:
        """For each policy in turn, the cells in which the claim certainly fails or has no value."""
        nodes = [x for claim in self.conjectures for x in expressions(claim)]
        job = _Job(self.cases.box, self.cases.needs, self.conjectures, limits.current())
        with closing(Team(job, self.jobs)) as team:
            if large := self.cases.is_large(nodes):
                for claim in self.conjectures:
                    self.cases.rehearse(claim.ranges, partial(outcome, claim))
                team.share([])
            parts, began = self.cases.parts(nodes), time.monotonic()
            self.unvisited, self.policies = parts[:], sum(x is not None for x, _ in parts)
            for part in progress.track(parts, "Policies", len(parts)) if parts[1:] else parts:
                if self.unvisited[1:] and (large or time.monotonic() > began + _PATIENCE):
                    team.share([policy for policy, _ in self.unvisited[1:]])
                if (coverage := team.proof(part[0])) is None:
                    yield list(self._faults(part))
                else:
                    self.coverage.include(coverage)
                    self._note_pass(part[1])
                del self.unvisited[0]

    def _faults(self, part: Part) -> Iterator[tuple[Cell, Fault]]:
        last = None
        for claim in self.conjectures:
            in_order = part[0] is None and len(self.conjectures) == 1 and _starts_plainly(claim)
            task = partial(self._noting if in_order else outcome, claim)
            for region, found in self.cases.outcomes(part, claim.ranges, task, self.coverage):
                if found is False:
                    self.visited[region.cells[0]] = None
                elif found is True:
                    if region is not last:
                        self._note_pass((last := region).cells)
                else:
                    for cell in region.cells:
                        if cell.doubts or isinstance(found, Unclear):
                            self.doubtful.add(cell, found)
                        else:
                            self._faultless = False
                            yield cell, found

    def _note_pass(self, cells: list[Cell]) -> None:
        self.visited[max(cells, key=lambda x: x.stretch.hull[1] - x.stretch.hull[0])] = None
        for cell in cells:
            self._applies |= not cell.doubts
            if not self._applies:
                self._passed.add(cell, None)

    def applies(self) -> bool | None:
        """Whether any point passed the test, or None if bisection cannot tell."""
        if self._applies or next(self._passed.certain(), None):
            return True
        return None if self._passed.left else False

    def _noting(self, claim: Conjecture, scope: Forking) -> Failure | bool:
        name, first = claim.ranges[0].value, claim.ranges[0].parts[0].value
        known = self._faultless and to_fmpq(scope.where[name]) > first
        self.finished = f"{name} < {exact_text(scope.where[name])}" if known else ""
        return outcome(claim, scope)


@dataclass
class _Job:
    """A search as a worker holds it. It splits the box for itself, since cells cannot travel."""

    box: Box
    needs: Needs
    conjectures: list[Conjecture]
    allowed: limits.Limits

    @cached_property
    def _cases(self) -> Cases:
        return Cases(self.box, self.needs)

    def run(self, policy: Policy | None) -> Coverage | None:
        """The indices covered, if the claim applies in this policy and is proved there."""
        with self.allowed:
            cells, search = dict(self._cases.policies()), Search(self._cases, self.conjectures)
            if policy is None or any(search._faults((policy, cells[policy]))):
                return None
        return search.coverage if search._applies and not search.doubtful.left else None


def _starts_plainly(claim: Conjecture) -> bool:
    """Whether its first range is the same at every point of the box."""
    ends = [node for x in claim.ranges[:1] for node in x.parts]
    return bool(ends) and all(node.kind == "number" for node in ends)
