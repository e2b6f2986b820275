"""Run a computation for every point of a region at once, forking wherever a sign varies."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from exactq import limits
from exactq.numbers.arithmetic import Scalar, ceiling, sign
from exactq.ranges.algebra.functions import Function, Value, has_theta, value_of
from exactq.ranges.split.cells import ANY, POSITIVE, Cell, Signs, Space

Result = TypeVar("Result")

WORK_PER_CASE = 5_000


class Region:
    """Cells that share the answers given so far. It remembers how each question divides it.

    If one policy is optimal on all of them, `theta` may give what the symbol THETA stands for.
    """

    def __init__(
        self, space: Space, cells: list[Cell], theta: Callable[[], Value] | None = None
    ) -> None:
        self.space, self.cells, self.theta = space, cells, theta
        self._answers: dict[tuple[Value, Signs], dict[bool, Region]] = {}

    def answers(self, value: Value, signs: Signs) -> dict[bool, Region]:
        """The part in which the value has one of the signs, and the rest, unless one is empty."""
        if (found := self._answers.get((value, signs))) is None:
            found = self._answers[value, signs] = self._divided(value, signs)
        return found

    def plain(self, value: Scalar) -> Value:
        """The value as a function of rho, c and f, with no symbol for this policy's theta."""
        if self.theta is not None and has_theta(value):
            return self.space.at_theta(value, self.theta())
        return value_of(value)

    def _divided(self, value: Value, signs: Signs) -> dict[bool, Region]:
        if has_theta(value):
            possible = self.space.rough_signs(value)
            if possible <= signs or possible.isdisjoint(signs):
                return {possible <= signs: self}
            value = self.plain(value)
        no = self.space.where(self.cells, value, ANY - signs)
        if not (yes := self.space.where(self.cells, value, signs) if no else []):
            return {not no: self}
        return {x: Region(self.space, yes if x else no, self.theta) for x in (True, False)}


class Path:
    """One run. At a fork it follows its `script`, and past the end of that it answers yes."""

    def __init__(self, region: Region, script: list[bool]) -> None:
        self.region, self.script, self._forks = region, script, 0

    def has(self, value: Scalar, signs: Signs) -> bool:
        if not isinstance(value, Function):
            return sign(value) in signs
        answers = self.region.answers(value, signs)
        if len(answers) == 1:
            return True in answers
        if self._forks == len(self.script):
            self.script.append(True)
        answer = self.script[self._forks]
        self.region, self._forks = answers[answer], self._forks + 1
        return answer

    def positive(self, value: Scalar) -> bool:
        return self.has(value, POSITIVE)

    def less(self, left: Scalar, right: Scalar) -> bool:
        return self.has(right - left, POSITIVE)

    def ceiling(self, value: Scalar, guess: int = 1) -> int:
        """Steps that double go out from the guess, until low < value <= high."""
        if not isinstance(value, Function):
            return ceiling(value)
        low, high, step = guess - 1, guess, 1
        while self.less(high, value):
            low, high, step = high, high + step, _doubled(step)
        while high <= guess and not self.less(low, value):
            low, high, step = low - step, low, _doubled(step)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.less(middle, value) else (low, middle)
        return high


def _doubled(step: int) -> int:
    limits.require("work", step.bit_length() ** 2, "this floor or ceiling")
    return 2 * step


def explore(
    region: Region, task: Callable[[Path], Result], vetted: bool = False
) -> Iterator[tuple[Region, Result]]:
    """Each result of the task, with the part of the region that gives it.

    The number of cases is limited, unless an estimate of it was `vetted` before.
    """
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
        if not vetted:
            limits.require("work", cases * WORK_PER_CASE, "the number of cases in this box")
