"""Settle one entry of a long table that lies on a rounding tie, or within e^-K of one.

With a large capacity K, a measure is its limit as K grows, plus a rest whose sign is known. Round
loads make that limit a short decimal. Any other tie is settled by the entry's own fraction.
"""

from contextlib import suppress
from typing import Any

from flint import arb, fmpq

from exactq.model import Walk
from exactq.numbers.arithmetic import Scalar, Unclear, less, to_rational
from exactq.numbers.offset import Offset
from exactq.quantities import formulas
from exactq.quantities.entry import InfiniteError, Quantity
from exactq.quantities.source import OneModel, Sequences, UnavailableError
from exactq.solver.single import ExactStart, single_terms

Arguments = tuple[Any, ...]
Limit = tuple[Scalar, int]
"""What a measure tends to as the capacity or t grows, and the sign of the measure less that."""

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


class Ties(OneModel):
    """A source of single exact values for one model."""

    def sequences(self, walk: Walk) -> Sequences:
        return _Fractions(walk)

    def moment(self, k: int) -> Scalar:
        if isinstance(moment := self._moment(k), arb):
            raise Unclear
        return moment

    def look(self, entry: Quantity, capacity: int | None, given: Arguments, ball: arb) -> Offset:
        """The value that `ball` encloses."""
        with suppress(Unclear, InfiniteError):
            limit = self._limit(entry, capacity, given)
            if limit is not None and ball.overlaps(arb(exact := to_rational(limit[0]))):
                return Offset(exact, ball - exact, limit[1])
        with suppress(Unclear, UnavailableError):
            return Offset.of(self._fraction(entry, capacity, given))
        return Offset.of(ball)

    def _fraction(self, entry: Quantity, capacity: int | None, given: Arguments) -> Scalar:
        self.capacity = capacity
        return entry.of(self, *given)

    def _limit(self, entry: Quantity, capacity: int | None, given: Arguments) -> Limit | None:
        if not self.law.timed or self.rho == 1:
            return None
        if entry.name == "loss":
            return (1 - 1 / self.rho, 1) if self.rho > 1 else None
        if entry.name == "mean_steps":  # by Wald, the time to fall to s; a Leave cuts it short
            i, (s, t) = given[0], given[1:] or self.policy
            return ((i - s) / (1 - self._walk.rho), -1) if s < i < t else None
        if capacity is None:
            return None
        if entry.name == "throughput":
            return min(self.rho, fmpq(1)) / self.unit, -1
        return (self._light if self.rho < 1 else self._overloaded)(entry, capacity, given)

    def _light(self, entry: Quantity, capacity: int, given: Arguments) -> Limit | None:
        """A capacity scales up the states below it, and so it lowers every tail.

        It lowers the mean sojourn T too, as long as E[N - K | N >= K] + rho K > rho T in the
        unlimited queue. K > T is enough for that. If tail j falls by d_j, the variance falls by
        at least the sum of d_j (2 j + 1 - 2 E[N]). The d_j rise up to K, so K > 2 E[N] is enough.
        """
        if entry.name in ("p", "tail") and given[0] < capacity:
            return self._fraction(entry, None, given), 1 if entry.name == "p" else -1
        if entry.name not in (*_MEANS, "length_moment", "var_length"):
            return None
        limit, sojourn = self._fraction(entry, None, given), formulas.mean_sojourn(self)
        return (limit, -1) if less(2 * sojourn, capacity) else None  # E[N] = rho T

    def _overloaded(self, entry: Quantity, capacity: int, given: Arguments) -> Limit | None:
        """With exponential service, the free places are geometric, scaled up to sum to 1."""
        ratio, free = 1 / self.rho, capacity - sum(given)
        if not self.law.memoryless:
            return None
        if entry.name in _MEANS:
            return (capacity - 1 / (1 - ratio) + _MEANS[entry.name]) * self.unit**entry.time, 1
        if entry.name == "var_length" and less(2 / (1 - ratio), capacity):  # as in `_light`
            return ratio / (1 - ratio) ** 2, -1
        if entry.name == "p" and free >= 0:
            return (1 - ratio) * ratio**free, 1
        return (1 - ratio**free, 1) if entry.name == "tail" and free > 0 else None
