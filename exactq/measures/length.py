"""The number N in the system, with or without a capacity, by sums with no subtraction.

The weights of the states are 1, T_0 u_0, u_1, u_2, ..., and v is their running sum. The weight
of a full system of i + 1 is

    1 - (1 - rho) v_i = S_0 u_{i-1} + ... + S_{i-1} u_0

For rho < 1 it is tiny, and comes from the right side. For rho >= 1 the left side is a sum.
"""

from functools import cached_property
from itertools import accumulate

from flint import fmpq

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.numbers.series import dot
from exactq.solver.formulas import beyond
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
        self._down: list[Scalar] = []
        self._sums: dict[int, list[Scalar]] = {}

    @cached_property
    def beyond(self) -> list[Scalar]:
        """1 - (1 - rho) v_i for each i, which is P(N > i) in the unlimited queue."""
        if self.rho >= 1:
            return [beyond(self.rho, v_i) for v_i in self.v]
        idle = self.arithmetic.lift(1 - self.rho)
        last = dot(self.counts.S, self.u[::-1])
        tails = accumulate((idle * weight for weight in self.weights[:1:-1]), initial=last)
        return [self.rho, *reversed(list(tails))]

    def between(self, i: int, j: int) -> Scalar:
        """The weight of the states i + 1 .. j."""
        if len(self._down) != j + 1:
            self._down = list(accumulate(self.weights[j:0:-1], initial=fmpq(0)))
        return self._down[j - i]

    def queued(self, capacity: int, power: int) -> Scalar:
        """The sum over the states 1 .. K of their weights, times a power of the number waiting."""
        if power not in self._sums:
            terms = (waiting**power * weight for waiting, weight in enumerate(self.weights[1:]))
            self._sums[power] = list(accumulate(terms, initial=fmpq(0)))
        last = capacity - 1
        return self._sums[power][last] + self.beyond[last] * fmpq(last) ** power
