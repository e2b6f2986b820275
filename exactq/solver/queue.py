"""What an arriving customer finds: p_i, D_i and b_ij, by sums with no subtraction.

    p_0 = 1 - rho,   p_1 = p_0 T_0 u_0,   p_i = p_0 u_{i-1}
    p_{i+1} + p_{i+2} + ... = S_0 u_{i-1} + ... + S_{i-1} u_0
    p_i b_ij = p_0 a_{i+j} + p_1 a_{i+j} + p_2 a_{i+j-1} + ... + p_i a_{j+1}

State 0 follows the paper's D_0 = 1: the next service is a whole one, so b_0j = a_j.

The weights p_i / p_0 and P_i = 1 - (1 - rho) (the weights up to i) also serve a queue with a
capacity, whose rho may be 1 or more.
"""

from functools import cached_property, partial
from itertools import accumulate

from flint import fmpq

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.numbers.series import dot
from exactq.solver.formulas import beyond, residual_mean, residual_start, residual_term
from exactq.solver.sequences import u_from


class Queue:
    """The stationary queue at states 0 .. last, with b_ij for j up to `reach`."""

    def __init__(self, model: Model, last: int, arithmetic: Arithmetic, reach: int = 0) -> None:
        # Full control changes when the customer decides, not the queue that he sees.
        walk = Walk(Model(model.service, model.rho, capacity=1))
        self.rho, self.last = walk.rho, max(last, 1)
        self.counts = walk.counts(self.last + reach + 1, arithmetic)
        self.u = u_from(self.counts.first(self.last), arithmetic)
        self.weights: list[Scalar] = [fmpq(1), self.counts.T[0] * self.u[0], *self.u[1:]]
        self._idle = arithmetic.lift(1 - self.rho)
        self._diagonals: dict[int, tuple[int, Scalar]] = {}

    @cached_property
    def p(self) -> list[Scalar]:
        return [1 - self.rho, *[self._idle * weight for weight in self.weights[1:]]]

    @cached_property
    def v(self) -> list[Scalar]:
        """The running sums of the weights."""
        return list(accumulate(self.weights))

    @cached_property
    def P(self) -> list[Scalar]:
        """P_i = p_{i+1} + p_{i+2} + ..., summed from the far end."""
        if self.rho >= 1:  # then nothing cancels
            return [beyond(self.rho, v_i) for v_i in self.v]
        last = dot(self.counts.S, self.u[::-1])
        return [self.rho, *list(accumulate(self.p[:1:-1], initial=last))[::-1]]

    @cached_property
    def D(self) -> list[Scalar]:
        return [fmpq(1), *map(partial(residual_mean, self.rho), self.p[1:], self.P[1:])]

    def b(self, i: int, j: int) -> Scalar:
        """Sums with the same i + j share their first terms, so a rising i costs little."""
        a, p, n = self.counts.a.__getitem__, self.p.__getitem__, i + j
        done, total = self._diagonals.get(n, (i + 1, 0))
        if done > i:
            done, total = 0, residual_start(p, a, n)
        for k in range(done + 1, i + 1):
            total += residual_term(p, a, n, k)
        self._diagonals[n] = i, total
        return total / p(i)
