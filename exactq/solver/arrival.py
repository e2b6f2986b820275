"""Phase I: the decision on arrival, when a service is already under way.

Above s the cost of waiting has a closed form. From there down it takes one step a state, with the
sums over arrivals from one correlation. Those steps can start at t too, which is the cross-check.
"""

from collections.abc import Iterator
from functools import cache, partial

from flint import arb, fmpq

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, to_ball
from exactq.numbers.offset import Offset
from exactq.numbers.recipe import with_closer
from exactq.numbers.series import correlation
from exactq.policy import Action, Policy, cheapest
from exactq.solver.formulas import (
    arrival_cost,
    arrival_step,
    arrival_sum,
    arrival_wait,
    beyond,
    residual_mean,
    slope_deficit,
)
from exactq.solver.optimum import theta_at, wait_costs
from exactq.solver.queue import Queue
from exactq.solver.sequences import scale_from
from exactq.solver.ties import WaitOffsets


def arrival_decisions(
    model: Model, policy: Policy, arithmetic: Arithmetic
) -> list[tuple[Action, Scalar]]:
    """The best action and its cost at states 0 .. t. Past t the customer leaves."""
    walk, queue = Walk(model), Queue(model, policy.t + 1, arithmetic)
    f = walk.f
    # With c <= 1 - rho, waiting strictly beats entering, at times by less than a ball can show.
    cheap_wait = walk.c <= 1 - walk.rho
    decisions = [
        cheapest(f if cheap_wait else queue.D[i] + (i - 1), wait, f)
        for i, wait in enumerate(wait_costs_on_arrival(walk, policy, queue, arithmetic), 1)
    ]
    return [("E", fmpq(0)), *decisions]


def wait_costs_on_arrival(
    walk: Walk, policy: Policy, queue: Queue, arithmetic: Arithmetic
) -> list[Scalar]:
    """The cost of waiting on arrival at states 1 .. t. The queue must reach t + 1."""
    (s, t), p, P = policy, queue.p, queue.P
    sequences = scale_from(queue.u[: t - s])
    V = [*map(fmpq, range(s + 1)), *wait_costs(walk, policy, sequences, arithmetic)]
    rho, c, f = map(arithmetic.lift, (walk.rho, walk.c, walk.f))
    k_t = slope_deficit(c, theta_at(walk, t, t - s, sequences), P[t], P[t + 1])
    above = [arrival_wait(rho, c, V[i - 1], p[i], P[i], k_t) for i in range(s + 1, t + 1)]
    if s == 0:
        return above
    Y = arrival_sum(c, f, queue.D[s + 1], p[s + 1], above[0])
    below = arrival_waits(queue, c, f, [f - cost for cost in V], arithmetic, start=(s, Y))
    return [cost for _, cost in below][::-1] + above


def arrival_waits(
    queue: Queue,
    c: Scalar,
    f: Scalar,
    x: list[Scalar],
    arithmetic: Arithmetic,
    start: tuple[int, Scalar] | None = None,
) -> Iterator[tuple[int, Scalar]]:
    """Each state from t down to 1 with the cost of waiting on arrival, from x = f - V below t.

    To begin lower, `start` gives a state i and Y_{i+1}.
    """
    a, p, D = queue.counts.a, queue.p, queue.D
    first, Y = start or (len(x), fmpq(0))
    Z_next = [*correlation(a[1:], arithmetic, first + 1)(x), fmpq(0)]  # Z_{i+1} is at index i
    for i in range(first, 0, -1):
        Y = arrival_step(Y, p[i], p[i + 1], a[0], x[i - 1], Z_next[i])
        yield i, arrival_cost(c, f, D[i], p[i], Y)


class _ArrivalOffsets:
    """The cost on arrival at one state as an offset, from p_i and P_i as fractions."""

    def __init__(self, model: Model, policy: Policy, arithmetic: Arithmetic) -> None:
        self._costs = WaitOffsets(model, policy, arithmetic)
        self._decide = cache(partial(arrival_decisions, model, policy, arithmetic))

    def __call__(self, i: int, ball: arb) -> Offset | None:
        costs = self._costs
        (s, t), rho, c = costs.policy, costs.rho, costs.c
        P_i = self._P(i)
        p_i = self._P(i - 1) - P_i
        enter = residual_mean(rho, p_i, P_i) + i - 1
        if c > 1 - rho and ball.overlaps(to_ball(enter)) and self._decide()[i][0] == "E":
            return Offset.of(enter)
        if i <= s or ball.overlaps(arb(costs.f)):
            return None
        V_before: Scalar
        k_t: Scalar
        on_line = arrival_wait(rho, c, costs.line(i - 1), p_i, P_i, 0)
        if s == 0 and ball.overlaps(to_ball(on_line)):  # `k` reaches only to t - s
            V_before, k_t = costs.below_line(i - 1), Offset.of(costs.k(t))
        else:
            V_before = costs.exactly(i - 1)
            k_t = slope_deficit(c, costs.exact_theta, self._P(t), self._P(t + 1))
        return Offset.of(arrival_wait(rho, c, V_before, p_i, P_i, k_t))

    def _P(self, i: int) -> Scalar:
        return beyond(self._costs.rho, self._costs.w[i] if i else 1)


@with_closer(_ArrivalOffsets)
def arrival_costs(model: Model, policy: Policy, arithmetic: Arithmetic) -> list[Scalar]:
    return [cost for _, cost in arrival_decisions(model, policy, arithmetic)]
