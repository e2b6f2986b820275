"""Phase I: the decision on arrival, when a service is already under way."""

from collections.abc import Iterator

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
    x = [f - i for i in range(s + 1)] + [f - V for V in policy_costs(model, policy, arithmetic)]
    # With c <= 1 - rho, waiting strictly beats entering, at times by less than a ball can show.
    polite = c <= 1 - walk.rho
    decisions = [
        cheapest(f if polite else queue.D[i] + (i - 1), wait, f)
        for i, wait in arrival_waits(queue, c, f, x, arithmetic)
    ]
    return [("E", fmpq(0)), *reversed(decisions)]


def arrival_waits(
    queue: Queue, c: Scalar, f: Scalar, x: list[Scalar], arithmetic: Arithmetic
) -> Iterator[tuple[int, Scalar]]:
    """Each state from t down to 1 with the cost of waiting on arrival, from x = f - V below t."""
    a, p, D = queue.counts.a, queue.p, queue.D
    Z_next = [*correlation(a[1:], arithmetic)(x), fmpq(0)]  # Z_{i+1} is at index i
    Y = fmpq(0)
    for i in range(len(x), 0, -1):
        Y = arrival_step(Y, p[i], p[i + 1], a[0], x[i - 1], Z_next[i])
        yield i, c * D[i] + f - Y / p[i]


def arrival_costs(model: Model, policy: Policy, arithmetic: Arithmetic) -> list[Scalar]:
    return [cost for _, cost in arrival_decisions(model, policy, arithmetic)]
