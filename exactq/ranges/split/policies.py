"""Which policy is optimal. Each border between two policies is linear in the costs."""

from itertools import count

from exactq import limits
from exactq.policy import Policy
from exactq.ranges.algebra.family import Family
from exactq.ranges.split.cells import POSITIVE
from exactq.ranges.split.forks import Path


def optimum(family: Family, path: Path, near: Policy | None = None) -> Policy:
    """The optimal policy, by the rule that `solver.optimum` states. `near` only saves tests."""
    start = near.m if near else 0
    while start and not path.has(family.slack(start), POSITIVE):
        start -= 1
    while start > 1 and not path.has(family.shortfall(start - 1), POSITIVE):
        start -= 1
    for J in count(start):
        if J and not path.has(family.shortfall(J), POSITIVE):
            return Policy(0, J)
        if not path.has(family.slack(J + 1), POSITIVE):
            break
    t = J + path.ceiling(family.shortfall(J), near.t - J if near else 1)
    return Policy(t - J - (J == 0 or path.has(family.theta_rise(t, J), POSITIVE)), t)


def extend_horizons(family: Family, path: Path, found: list[Policy], n: int) -> None:
    """Extend the optimal policies with 0, 1, ... waits allowed, up to n waits.

    As in `solver.horizon`, each step tests only the edges of the Wait region.
    """
    limits.require("work", n * n * 2_000, "this horizon, over a box,")
    if not found:
        t = path.ceiling(family.cost("f"))
        found.append(Policy(t - 1, t))
    while len(found) <= n:
        earlier, (s, t) = tuple(found), found[-1]
        t += path.has(family.gain(earlier, t), POSITIVE)
        while s > 0 and path.has(family.lead(earlier, s), POSITIVE):
            s -= 1
        found.append(Policy(s, t))
