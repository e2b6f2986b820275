"""Run a computation for every point of a region at once, forking wherever a sign varies."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from exactq import limits
from exactq.numbers.arithmetic import sign
from exactq.ranges.algebra.ratio import Ratio, Value
from exactq.ranges.split.cells import ANY, POSITIVE, Cell, Signs, Space

Result = TypeVar("Result")

WORK_PER_CASE = 5_000


class Region:
    """Cells that share the answers given so far. It remembers how each question divides it."""

    def __init__(self, space: Space, cells: list[Cell]) -> None:
        self.space, self.cells = space, cells
        self._answers: dict[tuple[Ratio, Signs], dict[bool, Region]] = {}

    def answers(self, value: Ratio, signs: Signs) -> dict[bool, Region]:
        """The part in which the value has one of the signs, and the rest, unless one is empty."""
        if (value, signs) not in self._answers:
            no = self.space.where(self.cells, value, ANY - signs)
            yes = self.space.where(self.cells, value, signs) if no else []
            both = {True: Region(self.space, yes), False: Region(self.space, no)}
            self._answers[value, signs] = both if yes else {not no: self}
        return self._answers[value, signs]


class Path:
    """One run. At a fork it follows its `script`, and past the end of that it answers yes."""

    def __init__(self, region: Region, script: list[bool]) -> None:
        self.region, self.script, self._forks = region, script, 0

    def has(self, value: Value, signs: Signs) -> bool:
        if not isinstance(value, Ratio):
            return sign(value) in signs
        answers = self.region.answers(value, signs)
        if len(answers) == 1:
            return True in answers
        if self._forks == len(self.script):
            self.script.append(True)
        answer = self.script[self._forks]
        self.region, self._forks = answers[answer], self._forks + 1
        return answer

    def less(self, left: Value, right: Value) -> bool:
        return self.has(right - left, POSITIVE)

    def ceiling(self, value: Value) -> int:
        if not isinstance(value, Ratio):
            return int(value.ceil())
        low, high = (0, 1) if self.less(0, value) else (-1, 0)
        while low >= 0 and self.less(high, value):
            low, high = high, 2 * high
            limits.require("work", high.bit_length() ** 2, "this floor or ceiling")
        while high <= 0 and not self.less(low, value):
            low, high = 2 * low, low
            limits.require("work", low.bit_length() ** 2, "this floor or ceiling")
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.less(middle, value) else (low, middle)
        return high


def explore(region: Region, task: Callable[[Path], Result]) -> Iterator[tuple[Region, Result]]:
    """Each result of the task, with the part of the region that gives it."""
    script: list[bool] = []
    cases = 0
    while True:
        path = Path(region, script)
        result = task(path)
        yield path.region, result
        while script and not script[-1]:
            script.pop()
        if not script:
            return
        script[-1] = False
        cases += 1
        limits.require("work", cases * WORK_PER_CASE, "the number of cases in this box")
