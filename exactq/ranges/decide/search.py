"""Look through every case of a box for points at which a claim fails."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from exactq import progress
from exactq.language.statements import Conjecture, expressions
from exactq.numbers.arithmetic import Unclear
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cases import Cases, Failure, Part, Trouble, outcome
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.scope import Forking

Fault = Failure | Trouble


class Search:
    """At any moment the claim is proved outside `unvisited`, `doubtful` and the faults given."""

    def __init__(self, cases: Cases, conjectures: list[Conjecture]) -> None:
        self.cases, self.conjectures = cases, conjectures
        self.unvisited: list[Part] = [(None, [cases.whole])]
        self.doubtful = Bisection[Fault](cases.space, cases.whole.frame)
        self.policies = 0
        self._faultless = True
        self._applies = False  # whether there was certainly a point to test
        self._passed = Bisection[None](cases.space, cases.whole.frame)  # cells that may be empty
        self.finished = ""  # the indices that were searched in the whole box, if that is known

    def faults(self) -> Iterator[list[tuple[Cell, Fault]]]:
        """For each policy in turn, the cells in which the claim certainly fails or has no value."""
        parts = self.cases.parts(x for claim in self.conjectures for x in expressions(claim))
        self.unvisited, self.policies = parts[:], sum(policy is not None for policy, _ in parts)
        for part in progress.track(parts, "Policies", len(parts)) if parts[1:] else parts:
            yield list(self._faults(part))
            del self.unvisited[0]

    def _faults(self, part: Part) -> Iterator[tuple[Cell, Fault]]:
        for claim in self.conjectures:
            in_order = part[0] is None and len(self.conjectures) == 1 and _starts_plainly(claim)
            task = partial(self._noting if in_order else outcome, claim)
            for cells, found in self.cases.outcomes(part, claim.ranges, task):
                if found is False:
                    continue
                for cell in cells:
                    if found is True:
                        self._note_pass(cell)
                    elif cell.doubts or isinstance(found, Unclear):
                        self.doubtful.add(cell, found)
                    else:
                        self._faultless = False
                        yield cell, found

    def _note_pass(self, cell: Cell) -> None:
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
        known = self._faultless and scope.where[name] > first
        self.finished = f"{name} < {scope.where[name]}" if known else ""
        return outcome(claim, scope)


def _starts_plainly(claim: Conjecture) -> bool:
    """Whether its first range is the same at every point of the box."""
    ends = [node for x in claim.ranges[:1] for node in x.parts]
    return bool(ends) and all(node.kind == "number" for node in ends)
