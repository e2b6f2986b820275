"""Section 6: system (12), Lemma 10 and the search over Gamma."""

from collections.abc import Sequence
from itertools import islice
from operator import add

from flint import fmpq

from exactq.claims.checks import Checks, at_most, below, equal, fact
from exactq.claims.claim import claim, of_optimum
from exactq.claims.result import NARROWED, narrowed
from exactq.claims.subject import Subject
from exactq.claims.wording import F_IS_A_STATE, WAIT_PAYS, wait
from exactq.numbers.arithmetic import Scalar, Unclear, less
from exactq.numbers.rational import to_fmpq
from exactq.numbers.series import correlation, dot
from exactq.policy import Policy
from exactq.textbook.search import search_ruin, search_system
from exactq.textbook.system import inverses, last_row, right_side

IN_GAMMA = "1 <= m and f - m <= s < f and s + m < a(0) / {c} * f"
OTHER_POLICIES = "the costs of the other policies"


def largest_m(x: Subject, cap: int) -> tuple[int, str]:
    """The largest m in Gamma, but at least 2 and at most `cap`; and the scope that this gives."""
    reach = x.a(1)[0] * x.f / x.c
    m = next((m for m in range(2, cap + 1) if not less(m + 1, reach)), None)
    return (cap, narrowed(f"m <= {cap}")) if m is None else (m, f"m <= {m}, all of Gamma")


@claim(
    "equation-12",
    "the solution of system (12) is the cost of the policy (s, s + m + 1)",
    f"V(i) == {wait('i')} for i=s+1..t-1",
    omits=OTHER_POLICIES,
    identity=True,
)
def system(x: Subject) -> Checks:
    """The system has one solution, so it is enough to put the solver's costs into it."""
    (s, t), whole = affordable_policy(x)
    pairs = [Policy(s, t), Policy(s, t + 1), Policy(max(s - 1, 0), t + 2)]
    scope = "the policies " + ", ".join(f"({s}, {t})" for s, t in pairs)
    yield scope if whole else narrowed(scope)
    for policy in (policy for policy in pairs if policy.m >= 1):
        s, m = policy.s, policy.m
        ours = x.costs(policy)
        for k, theirs in enumerate(one_step(x, ours, x.c, x.f, s)):
            yield equal("V(i,s,m) by (12) = the solver's", theirs, ours[k], i=s + k + 1, s=s, m=m)


def affordable_policy(x: Subject) -> tuple[Policy, bool]:
    """The optimal policy and true; or, if its system is too large, one with a higher s."""
    s, t = x.policy
    whole = x.policy.m <= 2 * x.size(2)
    s = s if whole else t - min(2 * x.most_states, x.size(2))
    if x.arithmetic.short_only and t - s > 3 * x.most_states:
        raise Unclear  # exact costs would be slow, so the sides may agree
    return Policy(s, t), whole


def one_step(x: Subject, values: list[Scalar], c: Scalar, f: Scalar, s: int) -> list[Scalar]:
    """The right side of system (12), with these values at the Wait states."""
    m = len(values)
    a = x.a(m + 1)[: m + 1]
    moved = correlation(a, x.arithmetic)([fmpq(0), *values])  # M_m times the values
    return list(map(add, right_side(a, c, f, s, m), moved))


def _times_M(x: Subject, row: list[Scalar], a: Sequence[Scalar]) -> list[Scalar]:
    """A row times M_m. A correlation is quicker, but would blur the small entries of balls."""
    if x.arithmetic.exact:
        return correlation(a, x.arithmetic)([fmpq(0), *row[::-1]])[-2::-1]
    return [dot(row[: j + 2], a[j + 1 :: -1]) for j in range(len(row))]


@claim("lemma-10", "E_m = (I_m - M_m)^-1", identity=True)
def bordered_inverse(x: Subject) -> Checks:
    """Lemma 10's step adds multiples of the new last row to the rows of E_m. So if E_m is the
    inverse, E_{m+1} is exactly when its last row is right. Each last row is a multiple of the
    start of the next, so the last row of the largest E_m speaks for them all."""
    last, scope = largest_m(x, x.most_states)
    small = min(last, max(x.size(4) // 4, 2))
    yield scope if small == last else f"{scope}; past m = {small}, by its last row"
    a = x.a(last + 1)

    def entries(m: int, i: int, row: list[Scalar]) -> Checks:
        for j, product in enumerate(_times_M(x, row, a)):
            text = "E_m = I_m + E_m M_m, entry by entry"
            yield equal(text, row[j], product + int(i == j + 1), m=m, i=i, j=j + 1)

    for m, E in enumerate(islice(inverses(a), small), 1):
        for i, row in enumerate(E, 1):
            yield from entries(m, i, row)
    if small < last:
        yield from entries(last, last, last_row(a, last))


@of_optimum(
    "search-set",
    "the optimal (s, m) lies in Gamma, and no pair there has a smaller V(f, s, m)",
    IN_GAMMA,
    given=[F_IS_A_STATE, WAIT_PAYS],
    omits=OTHER_POLICIES,
)
def search(x: Subject) -> Checks:
    s, m, f, reach = x.policy.s, x.policy.m, int(x.f), x.a(1)[0] * x.f / x.c
    last, scope = largest_m(x, x.most_states)
    whole = NARROWED not in scope
    yield "all of Gamma" if whole else narrowed("that (s, m) lies in Gamma, with no search")
    yield at_most("1 <= m", 1, m, s=s, m=m)
    yield at_most("f - m <= s", f - m, s, s=s, m=m)
    yield below("s < f", s, f, s=s, m=m)
    yield below("s + m < (a_0/c) f", s + m, reach, s=s, m=m)
    if whole:
        found = search_system(x.a(last + 2), x.arithmetic.lift(x.c), f)
        yield fact("the search by (12) finds (s, m)", (s, m) in found, s=s, m=m)
    if whole and x.model.full_control:
        found = search_ruin(to_fmpq(x.model.rho), x.c / x.walk.step, f)
        yield fact("the search by the closed form finds (s, m)", (s, m) in found, s=s, m=m)
