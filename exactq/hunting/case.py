"""One model as it is put to a solver, and what comes back."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from exactq.errors import InputError, quoted
from exactq.hunting.points import Aim, Target
from exactq.hunting.space import Point, Space
from exactq.model import Model
from exactq.numbers.read import Number, read_positive

_DEEP = 101  # the states that are wanted of a queue with no costs and no capacity


@dataclass(frozen=True)
class Case:
    """`size` is t, or else the capacity and the time. States 0 .. `states` - 1 are wanted."""

    point: Point
    aim: Aim | None
    model: Model
    size: int
    states: int

    @property
    def at(self) -> Fraction | None:
        return self.point.get("at")


def prepare(space: Space, target: Target) -> Case:
    model, policy = space.model(target.point), space.policy(target.point)
    if policy is not None:  # some states past t, so that the solver must still find it
        return Case(*target, model, policy.t, policy.t + policy.t // 4 + 3)
    size = (model.capacity or 0) + int(target.point.get("at", 0))
    return Case(*target, model, size, _DEEP if model.capacity is None else model.capacity + 1)


class NoAnswer(NamedTuple):
    """How a solver failed to answer. Failures of one `kind` and `way` count as the same."""

    kind: str
    reason: str
    way: object = None


class Solver(Protocol):
    """`told_states` if it learns how many states are wanted; `rounded` if it gets rounded a_k."""

    told_states: bool
    rounded: bool

    def answers(self, cases: Iterable[Case]) -> Generator[tuple[Case, Any], None, None]:
        """For each case in turn: results, a `NoAnswer`, or the error that kept it from running."""


def read_timeout(seconds: Number) -> float:
    if (limit := read_positive(seconds, "`timeout`")) > 10**7:
        raise InputError("`timeout` is in seconds; give at most 1e7")
    return float(limit)


def timed_out(seconds: float) -> NoAnswer:
    return NoAnswer("timeout", f"the solver timed out after {seconds:g} s")


def saying(words: object) -> str:
    """A solver's own words, for a message. There a backtick would mark one of our keywords."""
    return quoted(str(words).replace("`", "'"), 200)
