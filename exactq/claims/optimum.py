"""Beyond the paper: the optimal policy in closed form, its outcomes, and which queue is worse.

w_j, G_j and theta(j) are those of `solver.formulas`.
"""

from bisect import bisect_left
from collections.abc import Iterator

from exactq.claims.checks import Check, Checks, at_most, below, equal, fact, nearly
from exactq.claims.claim import claim, of_optimum
from exactq.claims.linear import affordable_policy, one_step
from exactq.claims.result import narrowed
from exactq.claims.subject import Subject
from exactq.claims.wording import SERVICES
from exactq.numbers.arithmetic import Scalar, less
from exactq.numbers.rational import brief_text
from exactq.policy import Policy
from exactq.quantities.formulas import enter_chance, leave_chance, mean_steps
from exactq.solver.formulas import theta
from exactq.solver.sequences import scale


def _c_w(j: str) -> str:
    """c w_j for j >= 1, from the law of the ordinary queue's length."""
    return f"(c * (1 - tail({j} - {{full}})) / (1 - rho))"


def _level(n: str) -> str:
    return f"f + sum(max(1 - {_c_w('j')}, 0), j=1..{n})"


def _theta(j: str) -> str:
    """theta(j) / c."""
    return f"(f - t + {j} - sum({_c_w('k')}, k=1..{j}-1)) / {_c_w(j)}"


_FALLS = f"(J >= 1 and {_theta('J')} >= {_theta('J+1')})"


@of_optimum(
    "optimal-thresholds",
    "t is the least n with n >= f + sum_{j<=n} max{1 - c w_j, 0}; with J the number of j >= 1 "
    "with c w_j < 1, s = 0 if J >= t, and otherwise t - s = J if J >= 1 and "
    "theta(J) >= theta(J+1), and J + 1 if not",
    f"{_level('t')} <= t and t - 1 < {_level('t-1')}",
    f"{_c_w('t')} >= 1 or s == 0",
    f"not ((J == 0 or {_c_w('J')} < 1) and {_c_w('J+1')} >= 1) or "
    f"t - s == J and {_FALLS} or t - s == J + 1 and not {_FALLS} for J=0..t-1",
)
def optimal_thresholds(x: Subject) -> Checks:
    """The solver uses this rule too. What makes it a check is its premise, equation (7)."""
    return nearly(x, x.policy.m, "the optimal policy", _thresholds(x))


def _thresholds(x: Subject) -> Iterator[Check]:
    (s, t), c, f = x.policy, x.c, x.f
    w, G = scale(x.walk, t - s + 1, x.arithmetic)
    # w_j stays below 1 / (1 - rho) unless it starts there, by a margin that no ball could show.
    endless = c <= 1 - x.rho and less(c * w[1], 1)
    rising = range(1, t - s + 2)
    J = t if endless else bisect_left(rising, True, key=lambda j: not less(c * w[j], 1))
    if t <= J:
        yield equal("s = 0 where J >= t", s, 0, s=s, t=t)
    else:
        yield fact("t - s is J or J + 1", t - s - J in (0, 1), t - s, J, s=s, t=t)
        before, after = (theta(c, f, t, j, w[j], G[j - 1]) if j else 0 for j in (J, J + 1))
        falls = J >= 1 and not less(before, after)
        yield equal("t - s is J iff theta(J) >= theta(J+1)", t - s, J if falls else J + 1, J=J)

    def shortfall(n: int) -> Scalar:
        """f + the sum - n, which falls with n. A huge f is kept out of the balls."""
        return (f - n + min(J, n)) - c * G[min(J, n)]

    yield at_most("f + sum_{j<=t} max{1 - c w_j, 0} - t <= 0", shortfall(t), 0, t=t)
    yield below("0 < f + sum_{j<t} max{1 - c w_j, 0} - (t - 1)", 0, shortfall(t - 1), t=t)


@claim(
    "outcomes",
    "from a Wait state the chance to enter is w_{t-i}/w_{t-s}, the mean number of steps is "
    "G_{t-s-1} w_{t-i}/w_{t-s} - G_{t-i-1}, and V = s P(enter) + f P(leave) + c E(steps)",
    "enter_chance(i) == 0 + sum(a(k) * enter_chance(i-1+k), k=0..t-i) for i=s+1..t-1",
    "mean_steps(i) == 1 + sum(a(k) * mean_steps(i-1+k), k=0..t-i) for i=s+1..t-1",
    "enter_chance(i) + leave_chance(i) == 1 for i=s..t",
    "V(i) == s * enter_chance(i) + f * leave_chance(i) + {c} * mean_steps(i) for i=s..t",
    identity=True,
)
def outcomes(x: Subject) -> Checks:
    """Each is the only solution of its first-step equations, which are (12) with other costs."""
    (s, t), whole = affordable_policy(x)
    policy = Policy(s, max(t, s + 2))  # with no Wait state there would be nothing to check
    yield f"the policy ({s}, {policy.t})" if whole else narrowed(f"the policy ({s}, {t})")
    states = range(s + 1, policy.t)
    enter, leave, steps = (
        [formula(x.source, i, *policy) for i in states]
        for formula in (enter_chance, leave_chance, mean_steps)
    )
    by_step = zip(one_step(x, enter, 0, 0, 1), one_step(x, steps, 1, 0, 0), strict=True)
    V = x.costs(policy)
    for k, (i, (entered, stepped)) in enumerate(zip(states, by_step, strict=True)):
        yield equal("P(enter) = its mean after one step", enter[k], entered, i=i)
        yield equal("E(steps) = 1 + its mean after one step", steps[k], stepped, i=i)
        parts = s * enter[k] + x.f * leave[k] + x.c * steps[k]
        yield equal("V(i) = s P(enter) + f P(leave) + c E(steps)", V[k], parts, i=i)


@of_optimum(
    "worst-service",
    "at a higher rho, and with deterministic service, V is no lower, s no lower and t no higher",
    # With the rule for ties, what it says of s and t follows from what it says of V.
    "V(i) <= V(i; service=deterministic) for i=1..t",
    "V(i) <= V(i; rho=(1+rho)/2) for i=1..t",
    given=SERVICES,
    cut="with (1 + rho)/2 as the higher rho",
)
def worst_service(x: Subject) -> Checks:
    higher = (1 + x.model.rho) / 2
    rivals: dict[str, dict[str, object]] = {f"rho = {brief_text(higher)}": {"rho": higher}}
    if x.model.service.second_moment != 1:  # else it is deterministic, however it is written
        rivals["deterministic service"] = {"service": "deterministic"}
    scope = f"{x.bellman.scope}; against {' and '.join(rivals)}"
    return nearly(x, x.policy.m, scope, (y for rival in rivals.items() for y in _worse(x, *rival)))


def _worse(x: Subject, name: str, changes: dict[str, object]) -> Iterator[Check]:
    other = x.instance.changed(changes).subject(x.arithmetic)
    yield fact(f"s <= s with {name}", x.policy.s <= other.policy.s, x.policy.s, other.policy.s)
    yield fact(f"t >= t with {name}", x.policy.t >= other.policy.t, x.policy.t, other.policy.t)
    for i in (i for i in x.bellman.states if x.policy.action(i) == "W"):
        sides = f"V(i) <= V(i) with {name}", x.bellman.V(i), other.V(i)
        check = at_most(*sides, i=i)
        # Where services are rare and vast, the load changes V by less than any ball can show.
        hidden = not x.arithmetic.exact and check.outcome() == "unclear"
        yield equal(*sides, i=i) if hidden else check
