"""Phase I: the decision on arrival, when a service is already under way."""

from flint import fmpq

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.numbers.series import correlation
from exactq.policy import Action, Policy, cheapest
from exactq.solver.formulas import arrival_step
from exactq.solver.optimum import policy_costs
from exactq.solver.queue import Queue


def arrival_decisions(
    model: Model, policy: Policy, arithmetic: Arithmetic
) -> list[tuple[Action, Scalar]]:
    """The best action and its cost at states 0 .. t. Past t the customer leaves."""
    walk, (s, t) = Walk(model), policy
    c, f = walk.c, walk.f
    queue = Queue(model, t + 1, arithmetic)
    a, p, D = queue.counts.a, queue.p, queue.D
    x = [f - i for i in range(s + 1)] + [f - V for V in policy_costs(model, policy, arithmetic)]
    Z_next = [*correlation(a[1:], arithmetic)(x), fmpq(0)]  # Z_{i+1} is at index i
    # With c <= 1 - rho, waiting strictly beats entering, at times by less than a ball can show.
    polite = c <= 1 - walk.rho

    decisions = []
    Y = fmpq(0)
    for i in range(t, 0, -1):
        Y = arrival_step(Y, p[i], p[i + 1], a[0], x[i - 1], Z_next[i])
        decisions.append(cheapest(f if polite else D[i] + (i - 1), c * D[i] + f - Y / p[i], f))
    return [("E", fmpq(0)), *reversed(decisions)]


def arrival_costs(model: Model, policy: Policy, arithmetic: Arithmetic) -> list[Scalar]:
    return [cost for _, cost in arrival_decisions(model, policy, arithmetic)]
