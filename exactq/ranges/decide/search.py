"""Look through every case of a box for points at which a claim fails."""

import time
from collections.abc import Generator, Iterator
from concurrent.futures import Future
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property, partial

from exactq import limits, processes, progress
from exactq.language.indices import Coverage
from exactq.language.statements import Conjecture
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.rational import exact_text, to_fmpq
from exactq.policy import Policy
from exactq.ranges.box import Box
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
        self.doubtful = Bisection[Fault](cases.space)
        self.policies = 0
        self.coverage = Coverage(revisits=True)
        self.passed: list[Cell] = []  # those with doubts may be empty
        self.visited: dict[Cell, None] = {}  # a cell of each region that passed or was skipped
        self.finished = ""  # the indices that were searched in the whole box, if that is known
        self._faultless = True

    def faults(self) -> Generator[list[tuple[Cell, Fault]], None, None]:
        """For each policy in turn, the cells in which the claim certainly fails or has no value."""
        job = _Job(self.cases.box, self.cases.needs, self.conjectures, limits.current())
        with closing(Team(job, self.jobs - 1)) as team:
            if large := self.cases.is_large:
                for claim in self.conjectures:
                    self.cases.rehearse(claim.ranges, partial(outcome, claim))
                team.share([])
            parts, began = self.cases.parts, time.monotonic()
            self.unvisited, self.policies = parts[:], sum(x is not None for x, _ in parts)
            for part in progress.track(parts, "Policies", len(parts)) if parts[1:] else parts:
                if self.unvisited[1:] and (large or time.monotonic() > began + _PATIENCE):
                    team.share([policy for policy, _ in self.unvisited[1:]])
                if (coverage := team.proof(part[0])) is None:
                    yield list(self.faults_in(part))
                else:
                    self.coverage.include(coverage)
                    self._note_pass(part[1])
                del self.unvisited[0]

    def faults_in(self, part: Part) -> Iterator[tuple[Cell, Fault]]:
        last = None
        for claim in self.conjectures:
            in_order = part[0] is None and len(self.conjectures) == 1 and _starts_plainly(claim)
            task = partial(self._noting if in_order else outcome, claim)
            for region, found in self.cases.outcomes(part, claim.ranges, task, self.coverage):
                if found is False:
                    self.visited[region.cells[0]] = None
                elif found is not True:
                    for cell in region.cells:
                        if cell.doubts or isinstance(found, Unclear):
                            self.doubtful.add(cell, found)
                        else:
                            self._faultless = False
                            yield cell, found
                elif region is not last:
                    self._note_pass((last := region).cells)

    def _note_pass(self, cells: list[Cell]) -> None:
        self.visited[max(cells, key=lambda x: x.stretch.hull[1] - x.stretch.hull[0])] = None
        self.passed += cells

    def applies(self) -> bool | None:
        """Whether any point passed the test, or None if bisection cannot tell."""
        passed = Bisection(self.cases.space, ((cell, None) for cell in self.passed))
        if not all(cell.doubts for cell in self.passed) or any(passed.certain()):
            return True
        return None if passed.left else False

    def _noting(self, claim: Conjecture, scope: Forking) -> Failure | bool:
        name, first = claim.ranges[0].value, claim.ranges[0].parts[0].value
        known = self._faultless and to_fmpq(scope.where[name]) > first
        self.finished = f"{name} < {exact_text(scope.where[name])}" if known else ""
        return outcome(claim, scope)


def _starts_plainly(claim: Conjecture) -> bool:
    """Whether its first range is the same at every point of the box."""
    return bool(claim.ranges) and all(end.kind == "number" for end in claim.ranges[0].parts)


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
        """The indices covered, if the claim applies in this policy and is proved there. Given
        None, it only gets ready."""
        with self.allowed:
            cells, search = dict(self._cases.parts), Search(self._cases, self.conjectures)
            if policy is None or any(search.faults_in((policy, cells[policy]))):
                return None
        applies = not all(cell.doubts for cell in search.passed)
        return search.coverage if applies and not search.doubtful.left else None


class Team:
    """Workers take policies from the end of the list, while this process starts at its head.

    A worker reports only that a policy is proved. Any other outcome, and any failure of the worker,
    leaves that policy to this process, so no result depends on who did what.
    """

    def __init__(self, job: _Job, workers: int) -> None:
        self._job, self._workers = job, workers
        self._pool: processes.Pool | None = None
        self._futures: dict[Policy | None, Future[Coverage | None]] = {}

    def share(self, policies: list[Policy | None]) -> None:
        """Start the workers if need be, and give them those policies that they do not have."""
        with suppress(Exception):  # as when a law of the user's own cannot be pickled
            if self._pool is None and self._workers:
                workers, self._workers = self._workers, 0
                self._pool = processes.Pool(processes.packed(self._job), workers)
                for _ in range(workers):
                    self._pool.submit(None)
            for policy in reversed(policies):
                if self._pool is not None and policy not in self._futures:
                    self._futures[policy] = self._pool.submit(policy)

    def proof(self, policy: Policy | None) -> Coverage | None:
        """What a worker has proved or is proving. A policy that none has begun is taken back."""
        future = self._futures.get(policy)
        with suppress(Exception):
            if future is not None and (future.running() or not future.cancel()):
                return future.result()
        return None

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()
