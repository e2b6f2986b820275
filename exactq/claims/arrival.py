"""Section 4 and Theorem 8: the queue that an arrival finds, and Phase I."""

from functools import cache
from itertools import accumulate, pairwise, takewhile
from typing import Any

from flint import arb, fmpq

from exactq import limits
from exactq.claims.claim import Checks, claim, equal, fact
from exactq.claims.hypotheses import AT_COMPLETIONS, EXPONENTIAL, HAS_PHASE_ONE
from exactq.claims.optimality import RANK
from exactq.claims.result import narrowed
from exactq.claims.subject import Instance, Subject
from exactq.model import Model
from exactq.numbers.arithmetic import Scalar, Unclear
from exactq.numbers.series import dot
from exactq.textbook import phase_one
from exactq.textbook.approximation import Decision

_SERVICE = HAS_PHASE_ONE, AT_COMPLETIONS
_INTEGRAL_DIGITS = 30  # quadrature to many more is slow


def _span(x: Subject) -> int:
    """How far to follow the paper's recursions: to t, or 10 where there is no policy."""
    return min(max(x.policy.t, 2) if x.model.c and x.model.f else 10, x.size(4))


@claim("equation-8", "D_i = ((1-rho)/rho) (1 - p_0 - ... - p_i) / p_i", *_SERVICE)
def residual_means(x: Subject) -> Checks:
    last = _span(x)
    yield f"1 <= i <= {last}"
    queue, p = x.queue(last), phase_one.stationary(x.a(last + 1), x.rho, last)
    S, by_steps = queue.counts.S, phase_one.residual_means(p, x.rho)
    for i, up_to in list(enumerate(accumulate(p)))[1:]:
        D = phase_one.equation_8(x.rho, p[i], up_to)
        # Arrivals during the rest of a service have mean rho D_i, which gives D_i without (8).
        arrivals = (queue.p[0] * S[i - 1] + dot(queue.p[i:0:-1], S)) / queue.p[i]
        yield equal("p_i by Step 2(a) = the solver's", p[i], queue.p[i], i=i)
        yield equal("D_i by (8) = sum_j j b_ij / rho", D, arrivals / x.rho, i=i)
        yield equal("D_i by (8) = D_i by Step 2(b)", D, by_steps[i], i=i)
        yield equal("D_i by (8) = the solver's", D, queue.D[i], i=i)


@claim("equation-9", "sum_{k<i} a_k p_{i-k} b_{i-k,j} = sum_{k<i} p_k a_{j+i-k}", *_SERVICE)
def residual_counts(x: Subject) -> Checks:
    last = _span(x)
    yield f"i >= 1 and i + j <= {last}"
    a, queue = x.a(last + 1), x.queue(last, last)
    for i, row in phase_one.residual_counts(a, phase_one.stationary(a, x.rho, last), last).items():
        for j, b in enumerate(row):
            yield equal("b_ij by (9) = the solver's", b, queue.b(i, j), i=i, j=j)


def _by_steps(x: Subject) -> list[Decision]:
    t = x.policy.t
    return phase_one.arrival_decisions(x.a(t + 1), x.rho, x.c, x.f, [*map(x.V, range(t))])


def _same_decisions(text: str, left: list[Decision], right: list[Decision]) -> Checks:
    yield "all i"
    for i, (ours, theirs) in enumerate(zip(left, right, strict=True)):
        yield fact(f"{text}, in its action", ours[0] == theirs[0], ours[1], theirs[1], i=i)
        yield equal(text, ours[1], theirs[1], i=i)


@claim("phase-1-steps", "Steps 2 and 3 give the solver's action and cost on arrival", *_SERVICE)
def steps(x: Subject) -> Checks:
    if x.policy.t > x.size(3):
        x, scope = _smaller(x, x.size(4))
        yield scope
        checks = _same_decisions("Step 3 = the solver's Phase I", _by_steps(x), x.arrival)
        yield from (check for check in checks if not isinstance(check, str))
    else:
        yield from _same_decisions("Step 3 = the solver's Phase I", _by_steps(x), x.arrival)


def _smaller(x: Subject, t: int) -> tuple[Subject, str]:
    """The same model with f cut so that at most about t states do not Leave."""
    model = x.model
    f = min(x.f, t * min(x.c, fmpq(1)))  # by Theorem 6(b)
    cut = Model(model.service, model.rho, model.c, str(f), full_control=model.full_control)
    return Instance(cut, 0, 1).subject(x.arithmetic), narrowed(f"all i, with f cut to {f}")


@claim(
    "theorem-8",
    "the action and cost on arrival are those of Phase II",
    EXPONENTIAL,
    *_SERVICE,
    about_optimum=True,
)
def memoryless(x: Subject) -> Checks:
    t = x.policy.t
    if t <= x.size(3):
        second = [(x.policy.action(i), x.V(i)) for i in range(t + 1)]
        yield from _same_decisions("Step 3 = Phase II", _by_steps(x), second)
        return
    last = x.size(4)
    yield narrowed(f"its causes, D_i = 1 and b_ij = a_j, for i + j <= {last}")
    a = x.a(last + 1)
    p = phase_one.stationary(a, x.rho, last)
    for i, D in enumerate(phase_one.residual_means(p, x.rho)):
        yield equal("D_i = 1", D, 1, i=i)
    for i, row in phase_one.residual_counts(a, p, last).items():
        yield from (equal("b_ij = a_j", b, a[j], i=i, j=j) for j, b in enumerate(row))


@claim(
    "phase-1-three-region",
    "on arrival too, the actions run Enter, then Wait, then Leave",
    HAS_PHASE_ONE,
    about_optimum=True,
)
def three_regions_on_arrival(x: Subject) -> Checks:
    if x.policy.t <= limits.current().work // 200:
        yield "all i"
        actions = [action for action, _ in x.arrival]
    else:
        # A larger f keeps Enter optimal, and with c <= 1 - rho it keeps Wait optimal too.
        kept = "EW" if x.c <= 1 - x.rho else "E"
        cut = _smaller(x, x.size(2))[0]
        actions = list(takewhile(kept.__contains__, (action for action, _ in cut.arrival)))
        yield narrowed(f"i < {len(actions)}")
    for i, (low, high) in enumerate(pairwise(actions)):
        yield fact(f"{high} at i+1 may follow {low} at i", RANK[low] <= RANK[high], i=i)


@claim(
    "a-integral",
    "a_k = integral of exp(-lambda x) (lambda x)^k / k! dG(x)",
    *_SERVICE,
    most_digits=_INTEGRAL_DIGITS,
)
def defining_integral(x: Subject) -> Checks:
    """mpmath is not rigorous, so its value is taken as a ball and can at best agree."""

    def integral(k: int, digits: int) -> Scalar:
        value = x.model.service.integral(x.model.rho, k, _mpmath(digits))
        return None if value is None else arb(str(value))

    if x.arithmetic.exact:
        raise Unclear
    yield "k <= 3, against mpmath"
    digits = min(x.instance.digits, _INTEGRAL_DIGITS) + 5
    for k, a_k in enumerate(x.a(4)[:4]):
        if (value := integral(k, digits + 5)) is None:
            return
        error = abs(value) / arb(10) ** digits
        if not abs(value - a_k) < error:  # before it can refute, it must agree with itself
            error += 100 * abs(value - integral(k, 2 * digits))
        yield equal("a_k = its integral", a_k, value + arb(0, error.upper()), k=k)


@cache
def _mpmath(digits: int) -> Any:
    """A context of our own, kept because its quadrature nodes cost more than an integral."""
    from mpmath import MPContext

    mp = MPContext()
    mp.dps = digits
    return mp
