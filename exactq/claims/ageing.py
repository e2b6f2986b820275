"""Beyond the paper: V is concave, and conditions under which there are three regions on arrival.

s' is the last state that Enters on arrival, and t' the first that Leaves.
"""

from collections.abc import Iterator
from itertools import pairwise

from exactq import limits
from exactq.claims.arrival import fitting
from exactq.claims.checks import Check, Checks, OutOfReachError, at_most, equal, fact, nearly
from exactq.claims.claim import Hypothesis, claim, of_optimum
from exactq.claims.optimality import RANK
from exactq.claims.result import narrowed
from exactq.claims.subject import Subject
from exactq.claims.wording import HAS_PHASE_ONE, SERVICES, implies
from exactq.numbers.arithmetic import less
from exactq.policy import Action
from exactq.solver.formulas import arrival_wait, slope_deficit

_AGES = Hypothesis(
    "service is known to be new better than used, or to have a decreasing failure rate",
    admits=lambda x: bool(x.service.ageing),
)
_BEND = "V(i+1) - V(i) <= V(i) - V(i-1)"
_THETA = "a(0) * (f - V(t-1))"
_K_T = f"(c - {_THETA}) * tail(t) + {_THETA} * tail(t+1)"
_WAIT = "c * D(i) + f - sum(b(i, j) * (f - V(i-1+j)), j=0..t-i)"


def _enters(i: str) -> str:
    return f"(arrival({i}) < f and arrival({i}) == D({i}) + {i} - 1)"


@of_optimum("concave", _BEND, f"{_BEND} for i=1..t")
def concave(x: Subject) -> Checks:
    V = x.bellman.V
    bends = (at_most(_BEND, V(i + 1) - V(i), V(i) - V(i - 1), i=i) for i in x.bellman.states[1:])
    return nearly(x, x.policy.m, x.bellman.scope, bends)


@claim(
    "arrival-closed-form",
    "for s < i <= t, waiting on arrival costs V(i-1) + (c P_i / rho - k_t) / p_i",
    f"{_WAIT} == V(i-1) + (c * tail(i) / rho - ({_K_T})) / p(i) for i=s+1..t",
    given=SERVICES,
    identity=True,
)
def closed_form(x: Subject) -> Checks:
    """The closed form reads the solver's p. Step 3 sums over b, which it has from equation (9)."""
    x, cut = fitting(x)
    yield narrowed(f"s < i <= t, {cut}") if cut else "s < i <= t"
    (s, t), waits = x.policy, x.arrival_waits
    queue, theta = x.queue(t + 1), x.a(1)[0] * (x.f - x.V(t - 1))
    k_t = slope_deficit(x.c, theta, queue.P[t], queue.P[t + 1])
    for i in range(s + 1, t + 1):
        cost = arrival_wait(x.rho, x.c, x.V(i - 1), queue.p[i], queue.P[i], k_t)
        yield equal("the closed form = the sum of Step 3", cost, waits[i], i=i)


def _listed(x: Subject) -> tuple[Subject, str]:
    """A subject whose every action on arrival can be listed, and the scope that it gives."""
    if x.policy.t + 2 <= limits.current().states:
        return x, "all i, by Theorem 8" if x.instance.by_theorem_8 else "all i"
    if not x.model.service.ageing:  # then any state may be out of order
        raise OutOfReachError(
            f"t = {x.policy.t} is past the limit on states, so Phase I cannot be listed; "
            + limits.cure("states")
        )
    x, cut = fitting(x)
    return x, narrowed(f"all i, {cut}", "states")


def _ends(actions: list[Action]) -> tuple[int, int]:
    """s' and t'."""
    return max(i for i, action in enumerate(actions) if action == "E"), [*actions, "L"].index("L")


def _in_order(actions: list[Action]) -> Checks:
    for i, (low, high) in enumerate(pairwise([*actions, "L"])):
        if low != high:
            yield fact(f"{high} at i+1 may follow {low} at i", RANK[low] < RANK[high], i=i)


@of_optimum(
    "phase-1-three-region",
    "on arrival too, the actions run Enter, then Wait, then Leave",
    "arrival(i) < f or arrival(i+1) == f for i=0..t",
    implies(_enters("i+1"), _enters("i"), "for i=0..t"),
    given=[HAS_PHASE_ONE],
)
def three_regions_on_arrival(x: Subject) -> Checks:
    x, scope = _listed(x)
    yield scope
    yield from _in_order(x.instance.arrival_actions)


@of_optimum(
    "monotone-failure-rate",
    "on arrival there are three regions; if new is better than used, D_i <= 1, s' <= s + 1 and "
    "t <= t' <= t + 1; if the failure rate decreases, 1 <= D_i <= D_{i+1}, s' <= s and t' <= t",
    *three_regions_on_arrival.says,
    "D(i) <= 1 and arrival(i-1) < f for i=1..t if nbu",
    f"not {_enters('i')} for i=s+2..t if nbu",
    "D(i-1) <= D(i) and arrival(t) == f for i=1..t if dfr",
    f"not {_enters('i')} for i=s+1..t if dfr",
    given=[*SERVICES, _AGES],
    cut="D_i for i <= t",
)
def monotone_failure_rate(x: Subject) -> Checks:
    x, scope = _listed(x)
    yield scope
    (s, t), ageing, actions = x.policy, x.model.service.ageing, x.instance.arrival_actions
    yield from _in_order(actions)
    enters, leaves = _ends(actions)
    if "nbu" in ageing:
        yield fact("s' <= s + 1", enters <= s + 1, enters, s + 1)
        yield fact("t <= t'", t <= leaves, t, leaves)
    if "dfr" in ageing:
        yield fact("s' <= s", enters <= s, enters, s)
        yield fact("t' <= t", leaves <= t, leaves, t)
    last = min(t, 2 * x.size(2))
    scope += f"; D_i for i <= {last}"
    yield from nearly(x, last, narrowed(scope) if last < t else scope, _residual_means(x, last))


def _residual_means(x: Subject, last: int) -> Iterator[Check]:
    ageing, D = x.model.service.ageing, x.queue(last).D
    for i in range(1, last + 1):
        if ageing == {"nbu", "dfr"}:
            yield equal("D_i = 1", D[i], 1, i=i)
        elif "nbu" in ageing:
            yield at_most("D_i <= 1", D[i], 1, i=i)
        elif "dfr" in ageing:
            yield at_most("D_{i-1} <= D_i", D[i - 1], D[i], i=i)


def _residuals_are_short(x: Subject) -> bool:
    if "nbu" in x.model.service.ageing:  # `monotone-failure-rate` checks this step
        return True
    first = range(1, min(x.policy.t, 8) + 1)  # where most other laws fail, at little cost
    if any(less(1, x.queue(first[-1]).D[i]) for i in first):
        return False
    x, _ = _listed(x)
    return not any(less(1, D) for D in x.queue(x.policy.t).D[1 : x.policy.t + 1])


_SHORT = Hypothesis(
    "D_i <= 1 for 1 <= i <= t", "sum(max(D(k) - 1, 0), k=1..t) == 0", at_scale=_residuals_are_short
)


@of_optimum(
    "bounded-residual",
    "on arrival there are three regions, with s' <= s + 1 and t - 1 <= t' <= t + 1",
    *three_regions_on_arrival.says,
    f"not {_enters('i')} for i=s+2..t",
    "arrival(i) < f for i=0..t-2",
    given=[*SERVICES, _SHORT],
)
def bounded_residual(x: Subject) -> Checks:
    x, scope = _listed(x)
    yield scope
    (s, t), actions = x.policy, x.instance.arrival_actions
    yield from _in_order(actions)
    enters, leaves = _ends(actions)  # every state past t Leaves, so t' <= t + 1
    yield fact("s' <= s + 1", enters <= s + 1, enters, s + 1)
    yield fact("t - 1 <= t'", t - 1 <= leaves, t - 1, leaves)
