"""The source for one model: the solver's answers in one arithmetic, by sums that never cancel."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, partial
from itertools import accumulate
from typing import Generic, TypeVar

from flint import fmpq

from exactq import limits
from exactq.measures.wait.delay import Delay
from exactq.measures.wait.distribution import Distribution
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.policy import Action, Policy
from exactq.quantities.capacity import least_capacity
from exactq.quantities.source import OneModel, Sequences, Time
from exactq.solver.arrival import arrival_decisions
from exactq.solver.horizon import stages
from exactq.solver.optimum import policy_costs
from exactq.solver.queue import Queue
from exactq.solver.sequences import quick_scale, u_sequence

Table = TypeVar("Table")


class Growing(Generic[Table]):
    """A table that is made again, longer, when it is too short. `make(n)` reaches index n."""

    def __init__(self, make: Callable[[int], Table], limit: str = "states") -> None:
        self._make, self._limit, self.reach = make, limit, -1

    def to(self, n: int) -> Table:
        if n > self.reach:
            limits.require(self._limit, n, "an index this far out")
            # Grow by half at least, so that asking for one more each time stays cheap.
            reach = max(n, min(self.reach * 3 // 2 + 1, getattr(limits.current(), self._limit)))
            self._table, self.reach = self._make(reach), reach
        return self._table


class _Sequences:
    def __init__(self, walk: Walk, arithmetic: Arithmetic) -> None:
        self._counts = Growing(lambda n: walk.counts(n + 1, arithmetic).a)
        self._scale = Growing(lambda n: quick_scale(walk, n, arithmetic))

    def a(self, k: int) -> Scalar:
        return self._counts.to(k)[k]

    def w(self, j: int) -> Scalar:
        return self._scale.to(j).w[j] if j else fmpq(0)

    def G(self, j: int) -> Scalar:
        return self._scale.to(j).G[j] if j else fmpq(0)


def _falling_sums(terms: list[Scalar]) -> list[Scalar]:
    """0, the last term, the sum of the last two, and so on."""
    return list(accumulate(reversed(terms), initial=fmpq(0)))


class Solved(OneModel):
    """Everything is computed when it is first asked for. Use it inside `with arithmetic`."""

    def __init__(self, model: Model, arithmetic: Arithmetic) -> None:
        super().__init__(model)
        self.arithmetic = arithmetic
        queue = partial(Queue, model, arithmetic=arithmetic)
        self.states = Growing(queue)
        self._rows = Growing(lambda reach: Growing(partial(queue, reach=reach)))
        self._stages = Growing(lambda n: list(stages(self._walk, n, arithmetic)), "horizon")
        self.costs = cache(partial(policy_costs, model, arithmetic=arithmetic))
        self._distribution = cache(self._distribution_of)
        self._waiting = cache(lambda power: Growing(partial(self._waiting_sums, power)))
        self._w_rises = cache(lambda j: _falling_sums(u_sequence(self._walk, j, arithmetic)))
        self._v_rises = cache(lambda j: _falling_sums(self.states.to(j).weights[1 : j + 1]))

    def sequences(self, walk: Walk) -> Sequences:
        return _Sequences(walk, self.arithmetic)

    def moment(self, k: int) -> Scalar:
        return self._moment(k)

    def v(self, j: int) -> Scalar:
        return self.states.to(j).v[j]

    def weight(self, j: int) -> Scalar:
        return self.states.to(j).weights[j]

    def weight_between(self, i: int, j: int) -> Scalar:
        return self._v_rises(j)[j - i]

    def w_between(self, d: int, j: int) -> Scalar:
        return self._w_rises(j)[j - d]

    def beyond(self, i: int) -> Scalar:
        return self.states.to(i).P[i]

    def queued(self, capacity: int, power: int) -> Scalar:
        last = capacity - 1
        return self._waiting(power).to(last)[last] + self.beyond(last) * fmpq(last) ** power

    def _waiting_sums(self, power: int, last: int) -> list[Scalar]:
        terms = (k**power * weight for k, weight in enumerate(self.states.to(last).weights[1:]))
        return list(accumulate(terms, initial=fmpq(0)))

    def p(self, i: int) -> Scalar:
        return self.states.to(i).p[i]

    def D(self, i: int) -> Scalar:
        return fmpq(1) if self.law.memoryless else self.states.to(i).D[i]

    def b(self, i: int, j: int) -> Scalar:
        return self._rows.to(j).to(i).b(i, j)

    def V(self, policy: Policy, i: int) -> Scalar:
        s, t = policy
        return self.costs(policy)[i - s - 1] if s < i < t else super().V(policy, i)

    def horizon_policy(self, n: int) -> Policy:
        """The optimal policy with at most n waits."""
        return self._stages.to(n)[n][0]

    def horizon_cost(self, i: int, n: int) -> Scalar:
        policy, waiting = self._stages.to(n)[n]
        return waiting[i - policy.s - 1] if policy.s < i < policy.t else super().V(policy, i)

    @cached_property
    def decisions(self) -> list[tuple[Action, Scalar]]:
        """The best action on arrival at states 0 .. t, and its cost."""
        limits.require("states", self.policy.t, "Phase I of this model")
        return arrival_decisions(self.model, self.policy, self.arithmetic)

    def arrival_cost(self, i: int) -> Scalar:
        same = i > self.policy.t or self.law.memoryless  # Theorem 8
        return self.V(self.policy, i) if same else self.decisions[i][1]

    def _distribution_of(self, time: Time) -> Distribution:
        return Distribution(Delay(self.law, self.rho, served=time == "sojourn"), self.arithmetic)

    def time_tail(self, time: Time, x: Scalar) -> Scalar:
        return self._distribution(time).tail(x)

    def time_quantile(self, time: Time, q: Scalar) -> Scalar:
        return self._distribution(time).quantile(q)

    def least_capacity(self, loss: Scalar) -> fmpq:
        return fmpq(least_capacity(self, loss))
