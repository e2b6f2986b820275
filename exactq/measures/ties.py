"""Settle one entry of a long table that lies on a rounding tie, or within e^-K of one.

With a large capacity K, a measure is its limit as K grows, plus a rest whose sign is known. Round
loads make that limit a short decimal. Any other tie is settled by the entry's own fraction.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import arb, fmpq

from exactq.measures import formulas, moments
from exactq.measures.formulas import MEANS
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, less
from exactq.numbers.offset import Offset
from exactq.numbers.rational import to_fmpq
from exactq.numbers.recipe import Closer
from exactq.service.arrivals import Arrivals
from exactq.solver.single import single_terms

Limit = tuple[Scalar, int]
"""What a measure tends to as the capacity grows, and the sign of the measure less that."""


def closer(model: Model, name: str, points: Sequence[Any], arithmetic: Arithmetic) -> Closer:
    """The closer look at `values.scalars` with these arguments."""
    ties = Ties(model)

    def look(index: int, ball: arb) -> Offset | None:
        if name in ("p", "tail"):
            return ties.look(name, model.capacity, points[index], ball)
        if name not in ("loss", *MEANS) or points[index] is None:
            return None
        rate = to_fmpq((name in ("mean_wait", "mean_sojourn") and model.service_rate) or 1)
        return ties.look(name, points[index], 0, ball * rate) / Offset.of(rate)

    return look


class Ties:
    """Single values for one law and load. Times are in mean services."""

    def __init__(self, model: Model) -> None:
        self.law, self.rho = model.service, to_fmpq(model.rho)
        self.w, self.G = single_terms(Walk(Model(model.service, model.rho, capacity=1)))

    def look(self, name: str, capacity: int | None, i: int, ball: arb) -> Offset:
        """The measure that `ball` encloses, where i is the state of p or tail."""
        with suppress(Unclear):
            limit = self._limit(name, capacity, i) if capacity else None
            if limit is not None and ball.overlaps(arb(limit[0])):
                return Offset(limit[0], ball - limit[0], limit[1])
        with suppress(Unclear):
            return Offset.of(self._fraction(name, capacity, i))
        return Offset.of(ball)

    def _limit(self, name: str, capacity: int, i: int) -> Limit | None:
        if isinstance(self.law, Arrivals) or self.rho == 1:
            return None
        if self.rho < 1:
            return self._light(name, capacity, i)
        if name == "loss":
            return 1 - 1 / self.rho, 1
        return self._overloaded(name, capacity, i) if self.law.memoryless else None

    def _light(self, name: str, capacity: int, i: int) -> Limit | None:
        """A capacity scales up the states below it, and so it lowers every tail.

        It lowers the mean sojourn T too, as long as E[N - K | N >= K] + rho K > rho T in the
        unlimited queue. K > T is enough for that.
        """
        if name in ("p", "tail"):
            side = 1 if name == "p" else -1
            return (self._fraction(name, None, i), side) if i < capacity else None
        if name == "loss" or self.law.second_moment is None:
            return None
        moment = moments.second_moment(self.law)
        roomy = less(formulas.mean("mean_sojourn", self.rho, moment), capacity)
        return (formulas.mean(name, self.rho, moment), -1) if roomy else None

    def _overloaded(self, name: str, capacity: int, i: int) -> Limit | None:
        """With exponential service, the free places are geometric, scaled up to sum to 1."""
        ratio, free = 1 / self.rho, capacity - i
        if name in MEANS:
            return formulas.from_wait(name, capacity - 1 / (1 - ratio), 1), 1
        if name == "p":
            return ((1 - ratio) * ratio**free, 1) if free >= 0 else None
        return (1 - ratio**free, 1) if free > 0 else None

    def _fraction(self, name: str, capacity: int | None, i: int) -> Scalar:
        rho, v = self.rho, self._v
        if capacity is None:
            return formulas.tail(rho, v(i)) if name == "tail" else (1 - rho) * (v(i) - v(i - 1))
        last = capacity - 1
        if name in MEANS:
            queued = last * (1 + rho * v(last)) - self.G[last]
            return formulas.mean_from_queue(name, rho, queued, v(last))
        if name == "loss" or (name == "p" and i == capacity):
            return formulas.loss(rho, v(last))
        weight: Scalar = 0
        if i < capacity:
            weight = v(i) - v(i - 1) if name == "p" else 1 + rho * v(last) - v(i)
        return formulas.share(rho, weight, v(last))

    def _v(self, j: int) -> Scalar:
        v_j: Scalar = self.w[j] if j > 0 else fmpq(j + 1)
        return v_j
