"""Theorems 5, 6, 7 and 9: when waiting pays, and how far the Wait region reaches."""

from itertools import pairwise

from exactq.claims import optimality, wording
from exactq.claims.checks import Check, Checks, at_most, below, equal, fact
from exactq.claims.claim import Claim, Hypothesis, claim, of_optimum, parsed, restated
from exactq.claims.subject import Subject
from exactq.claims.values import AtModel
from exactq.claims.wording import (
    FULL_CONTROL,
    WAIT_PAYS,
    WHOLE_F,
    enters,
    iff,
    implies,
    leaves,
    waits,
)
from exactq.language.statements import comparisons

_WAIT_BEATS_ENTER = Hypothesis("c < 1 - rho", "{c} < 1 - {rho}")
_WAITS = Hypothesis("there is a Wait state", "m >= 1")
OPTIMUM = "the optimal policy"


def _as_said(
    id: str, statement: str, line: str, *given: Hypothesis, shown: str = "", at: str = "s t"
) -> Claim:
    """A claim whose one line is its own check. A witness calls it `shown`, names the thresholds
    `at`, and has the sides of its last comparison."""

    def checks(x: Subject) -> Checks:
        yield OPTIMUM
        scope, said = AtModel(x), parsed(line, x.model.full_control).statement
        *others, last = comparisons(said)
        left, right = scope.value(last.left), scope.value(last.right)
        text, where = shown or statement, {name: getattr(x.policy, name) for name in at.split()}
        if others:
            yield fact(text, scope.truth(said), left, right, **where)
        else:
            yield Check(text, left, last.relation, right, where)

    return of_optimum(id, statement, line, given=given)(checks)


waiting_pays = _as_said(
    "theorem-5-a",
    "no state Waits iff c >= a_0",
    iff("m >= 1", "{c} < a(0)"),
    WHOLE_F,
    shown="a state Waits iff c < a_0",
)
only_zero_enters = _as_said(
    "theorem-5-b", "only state 0 Enters", "s == 0", _WAIT_BEATS_ENTER, shown="s = 0"
)
_as_said("theorem-6-a", "m < (a_0/c)(f - s)", "m < a(0) / {c} * (f - s)", _WAITS, at="s m")
_as_said("theorem-6-b", "t < (a_0/c) f + 1", "t < a(0) / {c} * f + 1", _WAITS, at="t")
restated(optimality.three_regions, "theorem-7-a", "pi_n = pi(s_n, t_n)")


@claim(
    "theorem-7-b",
    "s_0 = f - 1 and t_0 = f",
    "f == ceil(f) and V(f, 0) == f == V(f-1, 0) + 1",
    given=[WHOLE_F],
)
def no_steps_left(x: Subject) -> Checks:
    yield "horizon 0"
    s, t = x.horizons.policy(0)
    yield equal("s_0 = f - 1", s, x.f - 1, n=0)
    yield equal("t_0 = f", t, x.f, n=0)


restated(optimality.leave_state_steps, "theorem-7-c", "0 <= t_{n+1} - t_n <= 1")


@of_optimum(
    "theorem-7-d",
    "0 <= s <= ... <= s_1 <= s_0 < f <= t_0 <= t_1 <= ... <= t",
    "0 <= s < f <= t",
    optimality.LEAVE_SHRINKS,
    implies(enters("i", "n+1"), enters("i", "n"), wording.HORIZON_PAIRS),
    implies(leaves("i"), leaves("i", "n"), wording.LAST_HORIZON),
    implies(enters("i"), enters("i", "n"), wording.LAST_HORIZON),
)
def nested_wait_regions(x: Subject) -> Checks:
    yield optimality.bordered_scope(x)
    policies = [*map(x.horizons.policy, range(x.horizons.last + 1)), x.policy]
    yield at_most("0 <= s", 0, x.policy.s)
    yield below("s_0 < f", policies[0].s, x.f, n=0)
    yield at_most("f <= t_0", x.f, policies[0].t, n=0)
    for n, (now, later) in enumerate(pairwise(policies)):
        yield at_most("the next s <= s_n", later.s, now.s, n=n)
        yield at_most("t_n <= the next t", now.t, later.t, n=n)


restated(only_zero_enters, "theorem-7-e", "s = 0")


@of_optimum(
    "theorem-7-f",
    "c >= a_0 iff t_1 - s_1 = 1 iff t - s = 1",
    *waiting_pays.says,
    iff("m >= 1", f"{waits('ceil(f)', '0')} or f > 1 and {waits('ceil(f)-1', '0')}"),
    given=[WHOLE_F],
)
def one_step_decides(x: Subject) -> Checks:
    yield from waiting_pays.checks(x)
    if x.horizons.last == 0:
        yield f"{OPTIMUM} only, since horizon 1 was not asked for"
        return
    yield f"{OPTIMUM}, and horizon 1"
    first = x.horizons.policy(1)
    same = (first.m == 0) == (x.policy.m == 0)
    yield fact("t_1 - s_1 = 1 iff t - s = 1", same, first.m + 1, x.policy.m + 1, n=1)


_as_said(
    "theorem-7-g",
    "t + s (a_0/c - 1) < (a_0/c) f + 1",
    "t + s * (a(0) / {c} - 1) < a(0) / {c} * f + 1",
    WAIT_PAYS,
)
restated(optimality.three_regions, "theorem-9-a", "pi = pi(s, t)", FULL_CONTROL)
_as_said(
    "theorem-9-b",
    "no state Waits iff c >= 1",
    iff("m >= 1", "c < 1"),
    FULL_CONTROL,
    WHOLE_F,
    shown="a state Waits iff c < 1",
)
restated(only_zero_enters, "theorem-9-c", "only state 0 Enters", FULL_CONTROL)

_R = "(f - floor(f))"
_THRESHOLD = f"max(a(0) * {_R}, min(floor(f), 1) * (a(0) - (1 - a(0) - a(1)) * {_R}))"
_as_said(
    "wait-threshold",
    "with r = f - floor(f), a state Waits iff c < a_0 r, or f >= 1 and c < a_0 - (1 - a_0 - a_1) r",
    iff("m >= 1", f"{{c}} < {_THRESHOLD}"),
    shown="a state Waits iff c < c*",
)
