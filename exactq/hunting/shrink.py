"""From a failure to a simpler model that fails in the same way: fewer digits, fewer states."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

from exactq import progress
from exactq.errors import ExactqError
from exactq.hunting.space import Case, Point, Space, Span, decimal
from exactq.hunting.trial import Trial

_RUNS = 80
_SLOW = 15  # a run that times out uses up so many
_LONG = 18  # digits; any more tell only that the number is a double


def complexity(case: Case) -> float:
    """One more digit weighs as much as twice the states."""
    return sum(map(_digits, case.point.values())) + math.log2(case.size + 1)


def _digits(value: Fraction) -> int:
    return min(len(decimal(abs(value)).replace(".", "").strip("0")) or 1, _LONG)


class Shrinker:
    """Changes one parameter at a time, until none can be simpler or the runs are used up."""

    def __init__(self, space: Space, first: Trial, run: Callable[[Case], Trial | None]) -> None:
        self.space, self.best, self._run = space, first, run
        self._spent = 0
        self._seen = [first.case.point]

    def shrink(self) -> Trial:
        """The simplest failure that was found."""
        before = None
        while self.best is not before and self._spent < _RUNS:
            before = self.best
            # A long value may sit on a breakpoint. Others go first, while it can still follow them.
            names = sorted(self.space.varying, key=lambda k: _digits(self.best.case.point[k]))
            for name in progress.track(names, "Shrinking", len(names)):
                for values in _ladders(self.space.spans[name], self.best.case.point[name]):
                    self._descend(name, values)
        return self.best

    def _descend(self, name: str, values: set[Fraction]) -> None:
        """Try the simplest value, and then bisect the rest in order of complexity."""
        case = self.best.case
        cases = (self._prepared({**case.point, name: x}) for x in sorted(values))
        simpler = sorted(
            (x for x in cases if x and complexity(x) < complexity(case)), key=complexity
        )
        if simpler and not self._fails(simpler[0]):
            bisect_left(simpler, True, lo=1, key=self._fails)

    def _prepared(self, point: Point) -> Case | None:
        with suppress(ExactqError):
            return self.space.case(point, self.best.case.aim)
        return None

    def _fails(self, case: Case) -> bool:
        return self._improves(case) or (
            case.aim is not None and self._improves(self._prepared(case.aim(case.point)))
        )

    def _improves(self, case: Case | None) -> bool:
        if case is None or case.point in self._seen or self._spent >= _RUNS:
            return False
        if complexity(case) >= complexity(self.best.case):
            return False
        self._seen.append(case.point)
        trial = self._run(case)
        self._spent += _SLOW if trial and trial.kind == "timeout" else 1
        if trial is None or not _alike(trial, self.best):
            return False
        self.best = trial
        return True


def _alike(trial: Trial, best: Trial) -> bool:
    """The same kind of failure, with the same likely cause if there was one."""
    cause, wanted = ([hint.cause for hint in x.report.hints[:1]] for x in (trial, best))
    same_way = (trial.kind, trial.way, trial.slight) == (best.kind, best.way, best.slight)
    return same_way and wanted in ([], cause)


def _ladders(span: Span, value: Fraction) -> Iterator[set[Fraction]]:
    """Values of one digit; those that end in 5; and then the value itself, ever less rounded."""
    top = math.floor(math.log10(max(abs(span.low), abs(span.high))))
    bottom = math.floor(math.log10(span.low)) if span.low > 0 else top - 3
    scales = [Fraction(10) ** n for n in range(bottom, top + 1)]
    scales = scales[:: len(scales) // 8 + 1]
    ladders = [
        {span.low, span.high, *(n * scale for scale in scales for n in range(10))},
        {n * scale / 2 for scale in scales for n in range(3, 20, 2)},
    ]
    for way in (ROUND_FLOOR, ROUND_CEILING):
        contexts = (Context(digits, way) for digits in range(2, _LONG))
        ladders.append({Fraction(x.divide(value.numerator, value.denominator)) for x in contexts})
    return ({x for x in values if span.nearest(x) == x} for values in ladders)
