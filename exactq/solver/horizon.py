"""Finite horizons: equation (6) as one correlation a step, over the states that can change."""

from collections import deque
from collections.abc import Iterator
from math import isqrt

from exactq import limits, progress
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, ceiling, less
from exactq.numbers.series import correlation
from exactq.policy import Policy
from exactq.solver.forecast import at_most
from exactq.solver.optimum import optimum


def stages(
    walk: Walk, horizon: int, arithmetic: Arithmetic
) -> Iterator[tuple[Policy, list[Scalar]]]:
    """The policy and the costs of its Wait states, for n = 0 .. horizon in turn.

    The Wait region only grows with n (Lemma 4), so each step tests just its two edges.
    """
    c, f = walk.c, walk.f
    t = ceiling(f)
    s = t - 1
    # States that Enter at the infinite horizon Enter at every horizon.
    floor, width = 0, t + horizon
    subject, now = f"horizon {horizon:,} over this many states", limits.current()
    if c > 1 - walk.rho or f < c * 1000:
        # The horizon reaches so many states above f, so a long one needs a short policy.
        with at_most(now.work // horizon if horizon**2 > now.work else now.states, "work", subject):
            best, _ = optimum(walk, arithmetic)
        floor, width = best.s, min(best.t, width) - best.s
    limits.require("work", horizon * width, subject)
    # Each step lengthens the fractions, so they cost as much as a longer sequence would.
    growth = horizon + isqrt(horizon * width) if arithmetic.exact else 0
    walk.afford(width + growth, arithmetic)
    expected = correlation(walk.counts(width + 1, arithmetic).a, arithmetic)
    step_cost, leave = arithmetic.lift(c), arithmetic.lift(f)
    # Then waiting strictly beats entering, at times by less than a ball can show.
    cheap_wait = c < 1 - walk.rho or (c == 1 - walk.rho and walk.law.timed)

    saved: list[Scalar] = []  # f - V_n(i) at the Wait states
    yield Policy(s, t), []
    for _ in progress.track(range(horizon), "Horizon", horizon):
        # gain[i - floor - 1] is what waiting at state i saves against leaving.
        entering = [f - i for i in range(floor, s + 1)]
        gain = [y - step_cost for y in expected(entering + saved)]
        if t - floor < width and less(0, gain[-1]):
            t += 1
        while s > floor and (cheap_wait or less(f - s, gain[s - floor - 1])):
            s -= 1
        saved = gain[s - floor : t - floor - 1]
        yield Policy(s, t), [leave - x for x in saved]


def last_stage(walk: Walk, horizon: int, arithmetic: Arithmetic) -> tuple[Policy, list[Scalar]]:
    return deque(stages(walk, horizon, arithmetic), maxlen=1).pop()


def horizon_costs(model: Model, horizon: int, arithmetic: Arithmetic) -> list[Scalar]:
    """V_n at its Wait states, for n = horizon."""
    return last_stage(Walk(model), horizon, arithmetic)[1]
