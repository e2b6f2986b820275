"""Settle one entry of a long table that lies on a rounding tie, or within e^-K of one.

With a large capacity K, a measure is its limit as K grows, plus a rest whose sign is known. Round
loads make that limit a short decimal. Any other tie is settled by the entry's own fraction.
"""

from contextlib import suppress
from functools import cached_property
from typing import Any

from flint import arb, fmpq

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Scalar, Unclear, less, to_rational
from exactq.numbers.offset import Offset
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.quantities import formulas
from exactq.quantities.entry import InfiniteError, Quantity
from exactq.quantities.source import Source, UnavailableError, time_unit
from exactq.solver.single import ExactStart, single_terms
from exactq.solver.solution import solve

Limit = tuple[Scalar, int]
"""What a measure tends to as the capacity grows, and the sign of the measure less that."""

# The means, each with the number of services that it counts beyond the wait.
_MEANS = {"mean_wait": 0, "mean_queue": 0, "mean_sojourn": 1, "mean_length": 1}


class _Fractions:
    """Single terms of the sequences. One that is out of reach is `Unclear`."""

    def __init__(self, walk: Walk) -> None:
        w, G = single_terms(walk)
        self.w, self.G = w.__getitem__, G.__getitem__
        self._counts = ExactStart(walk.kind, lambda n, exact: walk.counts(n + 1, exact).a)

    def a(self, k: int) -> Scalar:
        if (start := self._counts.reaching(k)) is None:
            raise Unclear
        return start[k]


class Ties(Source):
    """A source of single exact values for one model."""

    def __init__(self, model: Model) -> None:
        self.model, self.law, self.rho = model, model.service, to_fmpq(model.rho)
        self.unit = time_unit(model)

    @cached_property
    def queue(self) -> _Fractions:
        return _Fractions(Walk(Model(self.law, self.model.rho, capacity=1)))

    @cached_property
    def walk(self) -> _Fractions:
        return _Fractions(Walk(self.model))

    @cached_property
    def policy(self) -> Policy:
        return solve(self.model, digits=1).policy

    def cost(self, name: str) -> fmpq:
        return to_fmpq(getattr(self.model, name))

    def moment(self, k: int) -> Scalar:
        if isinstance(moment := self.model.service.moment(k), arb):
            raise Unclear
        return moment

    def look(
        self, entry: Quantity, capacity: int | None, arguments: tuple[Any, ...], ball: arb
    ) -> Offset:
        """The value that `ball` encloses."""
        with suppress(Unclear, InfiniteError):
            limit = self._limit(entry, capacity, arguments)
            if limit is not None and ball.overlaps(arb(exact := to_rational(limit[0]))):
                return Offset(exact, ball - exact, limit[1])
        with suppress(Unclear, UnavailableError):
            return Offset.of(self._fraction(entry, capacity, arguments))
        return Offset.of(ball)

    def _fraction(
        self, entry: Quantity, capacity: int | None, arguments: tuple[Any, ...]
    ) -> Scalar:
        self.capacity = capacity
        return entry.of(self, *arguments)

    def _limit(
        self, entry: Quantity, capacity: int | None, arguments: tuple[Any, ...]
    ) -> Limit | None:
        if not self.model.service.timed or self.rho == 1:
            return None
        if entry.name == "loss":
            return (1 - 1 / self.rho, 1) if less(1, self.rho) else None
        if capacity is None:
            return None
        if entry.name == "throughput":
            return (1 if less(1, self.rho) else self.rho) / self.unit, -1
        if less(self.rho, 1):
            return self._light(entry, capacity, arguments)
        return self._overloaded(entry, capacity, *arguments)

    def _light(self, entry: Quantity, capacity: int, arguments: tuple[Any, ...]) -> Limit | None:
        """A capacity scales up the states below it, and so it lowers every tail.

        It lowers the mean sojourn T too, as long as E[N - K | N >= K] + rho K > rho T in the
        unlimited queue. K > T is enough for that.
        """
        if entry.name in ("p", "tail") and arguments[0] < capacity:
            return self._fraction(entry, None, arguments), 1 if entry.name == "p" else -1
        if entry.name not in _MEANS:
            return None
        limit = self._fraction(entry, None, arguments)
        return (limit, -1) if less(formulas.mean_sojourn(self), capacity) else None

    def _overloaded(self, entry: Quantity, capacity: int, i: int = 0) -> Limit | None:
        """With exponential service, the free places are geometric, scaled up to sum to 1."""
        ratio, free = 1 / self.rho, capacity - i
        if not self.model.service.memoryless:
            return None
        if entry.name in _MEANS:
            return (capacity - 1 / (1 - ratio) + _MEANS[entry.name]) * self.unit**entry.time, 1
        if entry.name == "p" and free >= 0:
            return (1 - ratio) * ratio**free, 1
        return (1 - ratio**free, 1) if entry.name == "tail" and free > 0 else None
