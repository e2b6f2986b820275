"""The number N in the system, with or without a capacity, by sums with no subtraction.

The weights of `formulas` are 1, T_0 u_0, u_1, u_2, ... The weight of a full system of i + 1 is

    1 - (1 - rho) v_i = S_0 u_{i-1} + ... + S_{i-1} u_0

For rho < 1 it is tiny, and comes from the right side. For rho >= 1 the left side is a sum.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

from flint import fmpq

from exactq.measures import formulas
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.numbers.series import dot
from exactq.solver.sequences import u_from


class Length:
    """The weights of the states 0 .. last. They serve every capacity up to last + 1."""

    def __init__(self, model: Model, last: int, arithmetic: Arithmetic) -> None:
        # Full control changes when the customer decides, not the queue that he sees.
        walk = Walk(Model(model.service, model.rho, capacity=last + 1))
        self.rho, self.arithmetic = walk.rho, arithmetic
        self.counts = walk.counts(max(last, 1), arithmetic)
        self.u = u_from(self.counts, arithmetic)
        self.weights: list[Scalar] = [fmpq(1), self.counts.T[0] * self.u[0], *self.u[1:]]
        self.v = list(accumulate(self.weights))

    @cached_property
    def beyond(self) -> list[Scalar]:
        """1 - (1 - rho) v_i for each i, which is P(N > i) in the unlimited queue."""
        if self.rho >= 1:
            return [formulas.tail(self.rho, v_i) for v_i in self.v]
        idle = self.arithmetic.lift(1 - self.rho)
        last = dot(self.counts.S, self.u[::-1])
        tails = accumulate((idle * weight for weight in self.weights[:1:-1]), initial=last)
        return [self.rho, *reversed(list(tails))]

    def loss(self, capacity: int) -> Scalar:
        return formulas.share(self.rho, self.beyond[capacity - 1], self.v[capacity - 1])

    def p(self, capacity: int, states: Sequence[int]) -> list[Scalar]:
        return self._shares(self._weights(capacity), capacity, states)

    def tail(self, capacity: int, states: Sequence[int]) -> list[Scalar]:
        above = list(accumulate(self._weights(capacity)[:0:-1]))[::-1]
        return self._shares(above, capacity, states)

    def mean(self, name: str, capacity: int) -> Scalar:
        last = capacity - 1
        queued = self._queued[last] + last * self.beyond[last]
        return formulas.mean_from_queue(name, self.rho, queued, self.v[last])

    @cached_property
    def _queued(self) -> list[Scalar]:
        terms = (waiting * weight for waiting, weight in enumerate(self.weights[1:]))
        return list(accumulate(terms, initial=fmpq(0)))

    def _weights(self, capacity: int) -> list[Scalar]:
        return [*self.weights[:capacity], self.beyond[capacity - 1]]

    def _shares(self, weights: list[Scalar], capacity: int, states: Sequence[int]) -> list[Scalar]:
        unit = formulas.share(self.rho, 1, self.v[capacity - 1])
        return [weights[i] * unit if i < len(weights) else fmpq(0) for i in states]
