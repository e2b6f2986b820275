"""Beyond the paper: the optimal policy in closed form, and which of two queues is worse.

w_j, G_j and theta(j) are those of `solver.formulas`.
"""

from bisect import bisect_left
from collections.abc import Iterator

from exactq.claims.claim import Check, Checks, at_most, below, claim, equal, fact, nearly
from exactq.claims.hypotheses import AT_COMPLETIONS, HAS_PHASE_ONE
from exactq.claims.subject import Subject
from exactq.claims.wording import Line, implies
from exactq.numbers.arithmetic import Scalar, less
from exactq.numbers.rational import brief_text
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


@claim(
    "optimal-thresholds",
    "t is the least n with n >= f + sum_{j<=n} max{1 - c w_j, 0}; with J the number of j >= 1 "
    "with c w_j < 1, s = 0 if J >= t, and otherwise t - s = J if J >= 1 and "
    "theta(J) >= theta(J+1), and J + 1 if not",
    says=[
        Line(f"{_level('t')} <= t and t - 1 < {_level('t-1')}"),
        Line(f"{_c_w('t')} >= 1 or s == 0"),
        implies(
            f"((J == 0 or {_c_w('J')} < 1) and {_c_w('J+1')} >= 1)",
            f"t - s == J and {_FALLS} or t - s == J + 1 and not {_FALLS}",
            ("J=0..t-1",),
        ),
    ],
    about_optimum=True,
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
    "worst-service",
    "at a higher rho, and with deterministic service, V is no lower, s no lower and t no higher",
    HAS_PHASE_ONE,
    AT_COMPLETIONS,
    # With the rule for ties, what it says of s and t follows from what it says of V.
    says=[
        Line("V(i) <= V(i; service=deterministic)", ("i=s+1..t",)),
        Line("V(i) <= V(i; rho=(1+rho)/2)", ("i=s+1..t",)),
    ],
    cut="with (1 + rho)/2 as the higher rho",
    about_optimum=True,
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
        yield at_most(f"V(i) <= V(i) with {name}", x.bellman.V(i), other.V(i), i=i)
