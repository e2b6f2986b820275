"""Wrong actions, and what they cost.

The loss of an action is its cost, with optimal play after it, less V(i). The regret R(i) of a
policy is the loss at i, plus a_0 R(i-1) + a_1 R(i) + ... where it Waits. The queue steps down
by one at most, so a run of Wait states that ends below h is solved by the solver's w:

    R(h - d) = theta w_d - (r_1 w_{d-1} + ... + r_{d-1} w_1)

Here r_d is the loss at h - d plus the mean regret from h on, and theta fits the state below
the run. Wait is no action at state 0 or at horizon 0: there it costs c, and then the best.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from exactq import limits, progress
from exactq.auditor.accuracy import WORKING_BITS
from exactq.auditor.coverage import spans
from exactq.model import Walk
from exactq.numbers.arithmetic import (
    Arithmetic,
    Scalar,
    Unclear,
    less,
    require_accuracy,
    settle,
    to_ball,
)
from exactq.numbers.extremes import largest, leaders
from exactq.numbers.real import Real, Recipe, scalar
from exactq.numbers.series import correlation, dot
from exactq.policy import Action
from exactq.service.law import Counts
from exactq.solver.arrival import arrival_waits
from exactq.solver.queue import Queue
from exactq.solver.sequences import scale
from exactq.solver.solution import Solution, solve

Choices = Sequence[tuple[int, Action]]
_NEAR = 256  # so many a_k are always worth having
_PREFERENCE = "LEW"


class WrongAction(NamedTuple):
    """`loss` is what taking `given` once costs beyond the optimum."""

    i: int
    given: Action
    optimal: Action
    loss: Real


class Regret(NamedTuple):
    """The wrong actions of one phase, and the most that they cost from any one state."""

    wrong: list[WrongAction]
    amount: Real
    state: int | None


def judge_actions(solution: Solution, actions: Mapping[int, Action], arriving: bool) -> Regret:
    """States that are not given take the optimal action."""
    optimal = solution.arrival_action if arriving else solution.action
    differing = tuple((i, action) for i, action in actions.items() if action != optimal(i))
    kind = Walk(solution.model).kind
    losses = Recipe(kind, _arrival_losses if arriving else _losses, solution, differing)

    def sift(arithmetic: Arithmetic) -> list[WrongAction]:
        return [
            WrongAction(i, action, optimal(i), Real(losses, k))
            for k, (i, action) in enumerate(differing)
            # An action that would have won a tie is strictly worse, however slightly.
            if _PREFERENCE.index(action) < _PREFERENCE.index(optimal(i))
            or less(0, losses.scalars(arithmetic)[k])
        ]

    wrong = settle(sift, kind, WORKING_BITS, "whether an action is tied with the best")
    repeated = not arriving and solution.horizon is None
    regrets = Recipe(kind, _regrets, solution, differing, tuple(wrong), repeated)

    def locate(arithmetic: Arithmetic) -> Regret:
        amount, state = regrets.scalars(arithmetic)
        require_accuracy([amount], 20)
        return Regret(wrong, Real(regrets, 0), state if isinstance(state, int) else None)

    return settle(locate, kind, WORKING_BITS, "the regret")


def _losses(solution: Solution, choices: Choices, arithmetic: Arithmetic) -> list[Scalar]:
    walk, horizon = Walk(solution.model), solution.horizon
    waits = [i for i, action in choices if action == "W" and i > 0 and horizon != 0]
    later = solve(solution.model, horizon=horizon - 1) if horizon and waits else solution
    waiting = _wait_costs(walk, later, waits, arithmetic)
    losses: list[Scalar] = []
    for i, action in choices:
        if action == "W" and i not in waiting:
            losses.append(walk.c)
        else:
            cost = waiting[i] if action == "W" else i if action == "E" else walk.f
            losses.append(cost - scalar(solution.value(i), arithmetic))
    return losses


def _wait_costs(
    walk: Walk, later: Solution, states: list[int], arithmetic: Arithmetic
) -> dict[int, Scalar]:
    """c + a_0 V(i-1) + a_1 V(i) + ..., with V taken from `later`."""
    (s, t), c, f = later.policy, walk.c, walk.f
    costs: dict[int, Scalar] = {i: c + f for i in states if i > t}
    if not (states := [i for i in states if i <= t]):
        return costs
    counts = _enough_counts(walk, t - states[0] + 2, arithmetic)
    n = len(counts.a)
    # Where t is out of reach, V(j) is j as far as the a_k go, and a little less beyond.
    for i in (i for i in states if i + n <= s):
        costs[i] = c + i - 1 + walk.rho - _up_to(counts.S[-1])
    if near := [i for i in states if i + n > s]:
        limits.require("states", t - near[0], "the cost of these actions")
        a = walk.counts(t - near[0] + 2, arithmetic).a
        saved = [f - scalar(later.value(j), arithmetic) for j in range(near[0] - 1, t)]
        gain = correlation(a, arithmetic)(saved)
        costs |= {i: c + f - gain[i - near[0]] for i in near}
    return costs


def _enough_counts(walk: Walk, needed: int, arithmetic: Arithmetic) -> Counts:
    """`needed` terms, or fewer if the tail beyond them is negligible at this precision."""
    if arithmetic.exact and needed > limits.current().states:
        raise Unclear
    n, before = _NEAR, arb(1)
    while 2 * n < needed and not arithmetic.exact:
        counts = walk.counts(n, arithmetic)
        tail = to_ball(counts.S[-1]).abs_upper()
        if tail < arb(2) ** -arithmetic.bits:
            return counts
        if not tail < before ** arb(1.25):  # a heavy tail never gets there
            break
        n, before = 2 * n, tail
    return walk.counts(needed, arithmetic)


def _up_to(bound: Scalar) -> arb:
    """Some number from 0 to `bound`."""
    return to_ball(bound).union(arb(0))


def _arrival_losses(solution: Solution, choices: Choices, arithmetic: Arithmetic) -> list[Scalar]:
    model, t = solution.model, solution.policy.t
    if model.service.memoryless:  # Theorem 8
        return _losses(solution, choices, arithmetic)
    walk = Walk(model)
    c, f = walk.c, walk.f
    queue = Queue(model, max([t + 1, *(i for i, action in choices if action != "L")]), arithmetic)
    saved = [f - scalar(solution.value(j), arithmetic) for j in range(t)]
    D, waits = queue.D, {0: c} | dict(arrival_waits(queue, c, f, saved, arithmetic))

    def cost(i: int, action: Action) -> Scalar:
        if action == "W":
            return waits[i] if i <= t else c * D[i] + f
        return D[i] + i - 1 if action == "E" else f

    return [cost(i, x) - scalar(solution.arrival_value(i), arithmetic) for i, x in choices]


def _regrets(
    solution: Solution,
    choices: Choices,
    wrong: Sequence[WrongAction],
    repeated: bool,
    arithmetic: Arithmetic,
) -> list[Any]:
    """The largest regret, and its state. Only a `repeated` policy takes its actions again."""
    if not wrong:
        return [fmpq(0), None]
    regret = {error.i: scalar(error.loss, arithmetic) for error in wrong}
    if repeated:
        _accumulate(solution, dict(choices), regret, arithmetic)
    states = sorted(regret)
    values = [regret[i] for i in states]
    return [largest(values), states[leaders(values)[0]]]


def _accumulate(
    solution: Solution,
    choices: dict[int, Action],
    regret: dict[int, Scalar],
    arithmetic: Arithmetic,
) -> None:
    """Turn the losses in `regret` into regrets, one run of Wait states at a time from the top."""
    walk, (s, t) = Walk(solution.model), solution.policy
    waits = sorted(i for i in {*range(s + 1, t), *choices} if i and choices.get(i, "W") == "W")
    runs = [range(first, last + 1) for first, last in spans(waits)]
    if not runs:
        return
    top = max(waits[-1], *regret)
    counts = _enough_counts(walk, top - waits[0] + 2, arithmetic)
    n = len(counts.a)
    limits.require("work", len(runs) * n, "the regret of a policy with so many regions")
    w, _ = scale(walk, max(map(len, runs)) + 1, arithmetic)
    ahead, behind = correlation(counts.a, arithmetic), correlation(w[1:], arithmetic)
    bound = to_ball(largest(list(regret.values())))
    for run in progress.track(reversed(runs), "Regret", len(runs)):
        low, high, m = run[0] - 1, run[-1] + 1, len(run)
        above = [regret.get(j, fmpq(0)) for j in range(high, min(high + n, top + 1))]
        if m < 8:
            means = [dot(counts.a[high - i + 1 :], above) for i in run]
        else:
            means = [*ahead([fmpq(0)] * (m + 1) + above)]
        beyond = _up_to(bound * to_ball(counts.T[-1])) if top - low >= n else fmpq(0)
        r = [regret.get(i, 0) + mean + beyond for i, mean in zip(run, means, strict=False)]
        sums = [*behind(r), fmpq(0)]  # that of state i is at i - low
        theta = (regret.get(low, 0) + sums[0]) / w[m + 1]
        for i in run:
            regret[i] = theta * w[high - i] - sums[i - low]
            bound = bound.max(to_ball(regret[i]))
