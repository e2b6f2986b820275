"""Section 3: the optimality equations, and what they imply for V and for the policy.

T_i is the number of steps that the optimal policy waits from state i.
"""

from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from flint import fmpq

from exactq import limits
from exactq.claims import wording
from exactq.claims.checks import Check, Checks, OutOfReachError, at_most, equal, fact, nearly
from exactq.claims.claim import claim, of_optimum
from exactq.claims.result import NARROWED
from exactq.claims.subject import Subject
from exactq.claims.wording import HORIZONS, STATES, enters, implies, leaves, wait, waits
from exactq.numbers.arithmetic import Kind, Scalar, Unclear, ceiling, to_ball, to_rational
from exactq.numbers.series import correlation
from exactq.policy import Action
from exactq.textbook.bounds import increment_bound

RANK = {"E": 0, "W": 1, "L": 2}
LEAVE_SHRINKS = implies(leaves("i", "n+1"), leaves("i", "n"), wording.HORIZON_PAIRS)
_ACTIONS = f"i <= s and {enters('i')} or s < i < t and {waits('i')} or i >= t and {leaves('i')}"
_ABOVE = "V(i) <= V_n(i)"
_PAPERS_BOUND = "V_n(i) <= V(i) + P(T_i > n)(f - c)"
_SMALL = 1e-6  # the far horizon is the first at which the paper's bound is below this


@claim(
    "theorem-1-i",
    "V(0) = 0 and V(i) = min{i, c + sum_k a_k V(i-1+k), f}",
    "V(0) == 0",
    f"V(i) == min(i, {wait('i')}, f) {STATES}",
    f"{_ACTIONS} {STATES}",
)
def optimality_equation(x: Subject) -> Checks:
    yield x.bellman.scope
    yield from _residuals(x, equal)
    yield from _minimisers(x)


@claim(
    "theorem-1-ii",
    "the policy takes the action that minimises the right side of (7)",
    f"{_ACTIONS} {STATES}",
)
def optimal_actions(x: Subject) -> Checks:
    """This is the premise of every claim about the optimum, so it must need no identity."""
    yield x.bellman.scope

    def not_apart(text: str, left: Scalar, right: Scalar, **where: int) -> Check:
        # `Bellman.error` covers whatever gap two overlapping balls may hide.
        return fact(text, equal(text, left, right).outcome() != "refuted", left, right, **where)

    yield from _residuals(x, not_apart)
    yield from _minimisers(x)


def _residuals(x: Subject, compare: Callable[..., Check]) -> Checks:
    yield compare("V(0) = 0", x.V(0), 0, i=0)
    for i in x.bellman.states[1:]:
        costs = {"E": fmpq(i), "W": x.bellman.wait[i], "L": x.f}
        yield compare("V(i) = the cost of its action", x.V(i), costs[x.policy.action(i)], i=i)


def _minimisers(x: Subject) -> Checks:
    bellman = x.bellman
    for i, (action, cost) in bellman.decisions.items():
        yield fact("the action minimises (7)", action == x.policy.action(i), x.V(i), cost, i=i)
    if bellman.first:
        # With these, Wait loses more to Enter at each lower state, so Enter holds all the way down.
        for i in bellman.states:
            rise = at_most("V(i+1) <= V(i) + 1", bellman.V(i + 1), bellman.V(i) + 1, i=i)
            yield rise._replace(measured=False)


def _still_waiting(x: Subject, low: int) -> Iterator[list[Scalar]]:
    """P(T_i > n) at i = low + 1 .. t - 1 for n = 0, 1, ..., where the wait also ends at `low`."""
    width = x.policy.t - low - 1
    step = correlation(x.a(width + 1)[: width + 1], x.arithmetic)
    chances: list[Scalar] = [fmpq(1)] * width
    while True:
        yield chances
        chances = step([fmpq(0), *chances])[:width]


def _far_horizon(x: Subject) -> Checks:
    """At the horizons that are asked for the bound is wide, so follow it until it bites."""
    (s, t), last = x.policy, x.horizons.last
    steps = limits.current().work // 12_000 // max(x.policy.m, 1)
    slow = x.arithmetic.exact and (x.walk.kind is Kind.FIELD or x.instance.bits > 100)
    if NARROWED in x.horizons.scope or slow or steps <= last:
        return
    small = _SMALL / to_ball(x.f)
    n, chances = next(
        (n, chances)
        for n, chances in enumerate(_still_waiting(x, s))
        if n == steps or (n >= last and n % 5 == 0 and all(to_ball(P) < small for P in chances))
    )
    if n > last:
        yield f"{x.horizons.scope}, and horizon {n}"
        for i, chance in zip(range(s + 1, t), chances, strict=True):
            V, V_n = x.V(i), x.V_n(i, n)
            yield at_most(_ABOVE, V, V_n, i=i, n=n)
            yield at_most(_PAPERS_BOUND, V_n, V + chance * (x.f - x.c), i=i, n=n)


@of_optimum(
    "theorem-2",
    "V(i) <= V_{n+1}(i) <= V_n(i) <= V(i) + min{P(T_i > n)(f - c), f i / ((1-rho)(n+1))}",
    "V(i) <= V(i, n+1) <= V(i, n) for n=0..{H}-1 for i=0..t",
    "V(i, n) <= V(i) + f * i / ((1 - {rho}) * (n+1)) for n=0..{H} for i=0..t",
    omits="the bound in P(T_i > n)",
)
def convergence(x: Subject) -> Checks:
    paper = x.horizons
    yield paper.scope
    yield from _far_horizon(x)
    # A wait from the window's states can reach `shift` within these horizons, but nothing lower.
    low = min(max(x.policy.s, paper.shift - 1), x.policy.t - 1)
    waiting = list(islice(_still_waiting(x, low), paper.last + 1))
    stake, rate = x.f - x.c, x.f / (1 - x.rho)
    for i in paper.states:
        V, V_n = x.bellman.V(i), [paper.V(i, n) for n in range(paper.last + 1)]
        yield at_most(_ABOVE, V, V_n[-1], i=i, n=paper.last)
        for n, value in enumerate(V_n):
            gap = rate * i / (n + 1)
            yield at_most("V_n(i) <= V(i) + f i / ((1-rho)(n+1))", value, V + gap, i=i, n=n)
            risk = waiting[n][i - low - 1] * stake if low < i < x.policy.t else 0
            yield at_most(_PAPERS_BOUND, value, V + risk, i=i, n=n)
        for n in range(paper.last):
            yield at_most("V_{n+1}(i) <= V_n(i)", V_n[n + 1], V_n[n], i=i, n=n)


@claim(
    "equation-6",
    "V_0(i) = min{i, f} and V_{n+1}(i) = min{i, c + sum_k a_k V_n(i-1+k), f}",
    "V(i, 0) == min(i, f) for i=0..ceil(f)",
    f"V(i, n+1) == min(i, {wait('i', 'n')}, f) {HORIZONS}",
)
def finite_horizons(x: Subject) -> Checks:
    paper = x.horizons
    # The solver has no window, so its exact numbers may be far longer than the paper's.
    width = min(x.policy.t, ceiling(x.f)) - x.policy.s
    if x.arithmetic.short_only and paper.first and width > 3 * x.most_states:
        raise Unclear
    yield paper.scope
    for n in range(paper.last, -1, -1):
        for i in paper.states:
            yield equal("the solver's V_n(i) = that of (6)", x.V_n(i, n), paper.V(i, n), i=i, n=n)


@claim(
    "lemma-3-i",
    "0 <= V_n(i) <= V_n(i+1) <= V_n(i) + 1",
    "0 <= V(i, n) <= V(i+1, n) <= V(i, n) + 1 for n=0..{H} for i=0..ceil(f)+n",
)
def finite_increments(x: Subject) -> Checks:
    paper = x.horizons
    yield paper.scope
    for n in range(paper.last + 1):
        for i in paper.states:
            here, above = paper.V(i, n), paper.V(i + 1, n)
            yield at_most("0 <= V_n(i)", 0, here, i=i, n=n)
            yield at_most("V_n(i) <= V_n(i+1)", here, above, i=i, n=n)
            yield at_most("V_n(i+1) <= V_n(i) + 1", above, here + 1, i=i, n=n)


@of_optimum(
    "lemma-3-ii",
    "0 <= V(i) <= V(i+1) <= V(i) + min{1, c/(1-rho)}",
    "0 <= V(i) <= V(i+1) <= V(i) + min(1, {c} / (1 - {rho})) for i=0..t",
)
def increments(x: Subject) -> Checks:
    return nearly(x, x.policy.m, x.bellman.scope, _increments(x))


def _increments(x: Subject) -> Iterator[Check]:
    bound = min(fmpq(1), to_rational(increment_bound(x.rho, x.c)))
    for i in x.bellman.states:
        here, above = x.bellman.V(i), x.bellman.V(i + 1)
        yield at_most("0 <= V(i)", 0, here, i=i)
        yield at_most("V(i) <= V(i+1)", here, above, i=i)
        yield at_most("V(i+1) <= V(i) + min{1, c/(1-rho)}", above, here + bound, i=i)


def every_policy(x: Subject) -> Iterator[tuple[dict[str, int], dict[int, Action]]]:
    """The minimising actions at each horizon, then at the infinite one, which has no n."""
    for n in range(x.horizons.last + 1):
        yield {"n": n}, {i: x.horizons.action(i, n) for i in x.horizons.states}
    yield {}, {i: action for i, (action, _) in x.bellman.decisions.items()}


def every_scope(x: Subject) -> str:
    return f"{bordered_scope(x)}; at the infinite horizon, {x.bellman.scope}"


def bordered_scope(x: Subject) -> str:
    """The scope of a claim about where Enter ends, which says nothing unless that is in view."""
    if not x.horizons.bordered:
        raise OutOfReachError(
            f"the last Enter state of horizon {x.horizons.last} lies below {x.horizons.first}, "
            f"past the limit on work; {limits.cure('work')}"
        )
    return x.horizons.scope


def _neighbours(x: Subject, text: str, allowed: Callable[[Action, Action], bool]) -> Checks:
    yield every_scope(x)
    for horizon, actions in every_policy(x):
        for i, above in pairwise(actions):
            yield fact(text, allowed(actions[i], actions[above]), i=i, **horizon)


@of_optimum(
    "lemma-4-a",
    "pi_n(i) = L implies pi_n(i+1) = L",
    implies(leaves("i", "n"), leaves("i+1", "n"), HORIZONS),
    implies(leaves("i"), leaves("i+1"), STATES),
)
def leaving_persists(x: Subject) -> Checks:
    return _neighbours(x, "L at i implies L at i+1", lambda low, high: low != "L" or high == "L")


@of_optimum(
    "lemma-4-b",
    "pi_n(i+1) = E implies pi_n(i) = E",
    implies(enters("i+1", "n"), enters("i", "n"), HORIZONS),
    implies(enters("i+1"), enters("i"), STATES),
)
def entering_persists(x: Subject) -> Checks:
    return _neighbours(x, "E at i+1 implies E at i", lambda low, high: high != "E" or low == "E")


@of_optimum(
    "lemma-4-c",
    "pi_n(i) = W implies pi_{n+j}(i) = W",
    implies(waits("i", "n"), waits("i", "n+1"), wording.HORIZON_PAIRS),
    implies(waits("i", "n"), waits("i"), wording.LAST_HORIZON),
)
def waiting_persists(x: Subject) -> Checks:
    yield x.horizons.scope
    for (horizon, now), (_, later) in pairwise(every_policy(x)):
        for i in (i for i, action in now.items() if action == "W"):
            stays = later.get(i, x.policy.action(i)) == "W"
            yield fact("W at horizon n implies W at the next", stays, i=i, **horizon)
        yield fact("state 0 does not Wait", now.get(0) != "W", i=0, **horizon)


@of_optimum(
    "lemma-4-d",
    "some state Leaves, and pi_n(ceil(f) + n) = L",
    leaves("ceil(f)+n+1", "n") + " for n=0..{H}-1",
    leaves("t"),
)
def someone_leaves(x: Subject) -> Checks:
    yield every_scope(x)
    for n in range(x.horizons.last + 1):
        i = ceiling(x.f) + n
        yield fact("pi_n(ceil(f) + n) = L", x.horizons.action(i, n) == "L", i=i, n=n)
    yield fact("state t Leaves", x.bellman.decisions[x.policy.t][0] == "L", i=x.policy.t)


@of_optimum(
    "lemma-4-e",
    "pi_n = pi(s_n, t_n): Enter, then Wait, then Leave",
    *leaving_persists.says,
    *entering_persists.says,
)
def three_regions(x: Subject) -> Checks:
    return _neighbours(x, "the order is E, W, L", lambda low, high: RANK[low] <= RANK[high])


@claim(
    "lemma-4-f",
    "0 <= t_{n+1} - t_n <= 1",
    LEAVE_SHRINKS,
    leaves("ceil(f)+1", "0"),
    implies(leaves("i", "n"), leaves("i+1", "n+1"), wording.HORIZON_PAIRS),
)
def leave_state_steps(x: Subject) -> Checks:
    yield x.horizons.scope
    t = [x.horizons.policy(n).t for n in range(x.horizons.last + 1)]
    for n, (now, later) in enumerate(pairwise(t)):
        yield at_most("t_n <= t_{n+1}", now, later, n=n)
        yield at_most("t_{n+1} <= t_n + 1", later, now + 1, n=n)
