"""Theorems 5, 6, 7 and 9: when waiting pays, and how far the Wait region reaches."""

from itertools import pairwise

from exactq.claims.claim import Checks, at_most, below, claim, equal, fact
from exactq.claims.hypotheses import FULL_CONTROL, WAIT_BEATS_ENTER, WAIT_PAYS, WAITS, WHOLE_F
from exactq.claims.optimality import bordered_scope, leave_state_steps, three_regions
from exactq.claims.subject import Subject
from exactq.numbers.arithmetic import less
from exactq.solver.formulas import threshold_candidates
from exactq.textbook.bounds import leave_state_bound, wait_states_bound

OPTIMUM = "the optimal policy"


@claim("theorem-5-a", "no state Waits iff c >= a_0", WHOLE_F, about_optimum=True)
def waiting_pays(x: Subject) -> Checks:
    yield OPTIMUM
    a_0, (s, t) = x.a(1)[0], x.policy
    agree = (x.policy.m >= 1) == less(x.c, a_0)
    yield fact("a state Waits iff c < a_0", agree, x.c, a_0, s=s, t=t)


@claim("theorem-5-b", "only state 0 Enters", WAIT_BEATS_ENTER, about_optimum=True)
def only_zero_enters(x: Subject) -> Checks:
    yield OPTIMUM
    yield equal("s = 0", x.policy.s, 0, s=x.policy.s, t=x.policy.t)


@claim("theorem-6-a", "m < (a_0/c)(f - s)", WAITS, about_optimum=True)
def few_wait_states(x: Subject) -> Checks:
    yield OPTIMUM
    s, m = x.policy.s, x.policy.m
    yield below("m < (a_0/c)(f - s)", m, wait_states_bound(x.a(1)[0], x.c, x.f, s), s=s, m=m)


@claim("theorem-6-b", "t < (a_0/c) f + 1", WAITS, about_optimum=True)
def early_leave_state(x: Subject) -> Checks:
    yield OPTIMUM
    t = x.policy.t
    yield below("t < (a_0/c) f + 1", t, leave_state_bound(x.a(1)[0], x.c, x.f), t=t)


claim("theorem-7-a", "pi_n = pi(s_n, t_n)", about_optimum=True)(three_regions)


@claim("theorem-7-b", "s_0 = f - 1 and t_0 = f", WHOLE_F)
def no_steps_left(x: Subject) -> Checks:
    yield "horizon 0"
    s, t = x.horizons.policy(0)
    yield equal("s_0 = f - 1", s, x.f - 1, n=0)
    yield equal("t_0 = f", t, x.f, n=0)


claim("theorem-7-c", "0 <= t_{n+1} - t_n <= 1")(leave_state_steps)


@claim(
    "theorem-7-d",
    "0 <= s <= ... <= s_1 <= s_0 < f <= t_0 <= t_1 <= ... <= t",
    about_optimum=True,
)
def nested_wait_regions(x: Subject) -> Checks:
    yield bordered_scope(x)
    policies = [*map(x.horizons.policy, range(x.horizons.last + 1)), x.policy]
    yield at_most("0 <= s", 0, x.policy.s)
    yield below("s_0 < f", policies[0].s, x.f, n=0)
    yield at_most("f <= t_0", x.f, policies[0].t, n=0)
    for n, (now, later) in enumerate(pairwise(policies)):
        yield at_most("the next s <= s_n", later.s, now.s, n=n)
        yield at_most("t_n <= the next t", now.t, later.t, n=n)


claim("theorem-7-e", "s = 0", WAIT_BEATS_ENTER, about_optimum=True)(only_zero_enters)


@claim("theorem-7-f", "c >= a_0 iff t_1 - s_1 = 1 iff t - s = 1", WHOLE_F, about_optimum=True)
def one_step_decides(x: Subject) -> Checks:
    yield from waiting_pays(x)
    if x.horizons.last == 0:
        yield f"{OPTIMUM} only, since horizon 1 was not asked for"
        return
    yield f"{OPTIMUM}, and horizon 1"
    first = x.horizons.policy(1)
    same = (first.m == 0) == (x.policy.m == 0)
    yield fact("t_1 - s_1 = 1 iff t - s = 1", same, first.m + 1, x.policy.m + 1, n=1)


@claim("theorem-7-g", "t + s (a_0/c - 1) < (a_0/c) f + 1", WAIT_PAYS, about_optimum=True)
def joint_bound(x: Subject) -> Checks:
    yield OPTIMUM
    a_0, (s, t) = x.a(1)[0], x.policy
    left, right = t + s * (a_0 / x.c - 1), leave_state_bound(a_0, x.c, x.f)
    yield below("t + s (a_0/c - 1) < (a_0/c) f + 1", left, right, s=s, t=t)


claim("theorem-9-a", "pi = pi(s, t)", FULL_CONTROL, about_optimum=True)(three_regions)


@claim("theorem-9-b", "no state Waits iff c >= 1", FULL_CONTROL, WHOLE_F, about_optimum=True)
def waiting_pays_under_full_control(x: Subject) -> Checks:
    yield OPTIMUM
    c, (s, t) = x.c / x.walk.step, x.policy
    yield fact("a state Waits iff c < 1", (x.policy.m >= 1) == less(c, 1), c, 1, s=s, t=t)


claim("theorem-9-c", "only state 0 Enters", FULL_CONTROL, WAIT_BEATS_ENTER, about_optimum=True)(
    only_zero_enters
)


@claim(
    "wait-threshold",
    "with r = f - floor(f), a state Waits iff c < a_0 r, or f >= 1 and c < a_0 - (1 - a_0 - a_1) r",
    about_optimum=True,
)
def waiting_pays_for_any_f(x: Subject) -> Checks:
    yield OPTIMUM
    a, (s, t) = x.a(2), x.policy
    above, at = threshold_candidates(a[0], a[1], x.f - x.f.floor())
    threshold = at if x.f >= 1 and less(above, at) else above
    agree = (x.policy.m >= 1) == less(x.c, threshold)
    yield fact("a state Waits iff c < c*", agree, x.c, threshold, s=s, t=t)
