"""Section 4 and Theorem 8: the queue that an arrival finds, and Phase I."""

from functools import partial
from itertools import accumulate

from flint import fmpq

from exactq.claims.checks import Checks, equal, fact
from exactq.claims.claim import Hypothesis, claim, of_optimum
from exactq.claims.result import narrowed
from exactq.claims.subject import Subject
from exactq.claims.wording import SERVICES
from exactq.numbers.rational import to_fraction
from exactq.numbers.series import dot
from exactq.textbook import phase_one
from exactq.textbook.approximation import Decision

_EXPONENTIAL = Hypothesis("service is exponential", admits=lambda x: x.service.memoryless)
_identity = partial(claim, given=SERVICES, identity=True)


def _span(x: Subject, scope: str) -> tuple[int, str]:
    """How far to follow the paper's recursions: to t, or 10 where there is no policy."""
    wanted = max(x.policy.t, 2) if x.model.c and x.model.f else 10
    last = min(wanted, x.most_states)
    return last, narrowed(f"{scope} {last}") if last < wanted else f"{scope} {last}"


@_identity(
    "equation-8",
    "D_i = ((1-rho)/rho) (1 - p_0 - ... - p_i) / p_i",
    "D(i) == (1 - rho) / rho * (1 - sum(p(k), k=0..i)) / p(i) for i=1..10",
    cut="i <= 10",
)
def residual_means(x: Subject) -> Checks:
    last, scope = _span(x, "1 <= i <=")
    yield scope
    queue, (p, by_step_2b, _) = x.queue(last), x.step_2(last)
    S = queue.counts.S
    for i, up_to in list(enumerate(accumulate(p)))[1:]:
        D = phase_one.equation_8(x.rho, p[i], up_to)
        # Arrivals during the rest of a service have mean rho D_i, which gives D_i without (8).
        arrivals = (queue.p[0] * S[i - 1] + dot(queue.p[i:0:-1], S)) / queue.p[i]
        yield equal("p_i by Step 2(a) = the solver's", p[i], queue.p[i], i=i)
        yield equal("D_i by (8) = sum_j j b_ij / rho", D, arrivals / x.rho, i=i)
        yield equal("D_i by (8) = D_i by Step 2(b)", D, by_step_2b[i], i=i)
        yield equal("D_i by (8) = the solver's", D, queue.D[i], i=i)


@_identity(
    "equation-9",
    "sum_{k<i} a_k p_{i-k} b_{i-k,j} = sum_{k<i} p_k a_{j+i-k}",
    "sum(a(k) * p(i-k) * b(i-k, j), k=0..i-1) == sum(p(k) * a(j+i-k), k=0..i-1) "
    "for i=1..10 for j=0..10-i",
    cut="i + j <= 10",
)
def residual_counts(x: Subject) -> Checks:
    last, scope = _span(x, "i >= 1 and i + j <=")
    yield scope
    queue = x.queue(last)  # it has a_k for every k = i + j here
    for i, row in x.step_2(last).b.items():
        for j, b in enumerate(row):
            yield equal("b_ij by (9) = the solver's", b, queue.b(i, j), i=i, j=j)


def fitting(x: Subject) -> tuple[Subject, str]:
    """The subject, if the paper's steps can reach its t. Or else the same model with f cut, which
    still has Enter, Wait and Leave states, and the words for that."""
    if x.policy.t <= x.most_states:
        return x, ""
    f = min(x.f, x.most_states // 2 * min(x.c, fmpq(1)))  # by Theorem 6(b)
    return x.instance.changed({"f": to_fraction(f)}).subject(x.arithmetic), f"with f cut to {f}"


def _same_decisions(text: str, left: list[Decision], right: list[Decision]) -> Checks:
    for i, (ours, theirs) in enumerate(zip(left, right, strict=True)):
        yield fact(f"{text}, in its action", ours[0] == theirs[0], ours[1], theirs[1], i=i)
        yield equal(text, ours[1], theirs[1], i=i)


def _step_3(x: Subject) -> list[Decision]:
    return phase_one.decide(x.step_2(x.policy.t).D, x.arrival_waits, x.f)


@_identity("phase-1-steps", "Steps 2 and 3 give the solver's action and cost on arrival")
def steps(x: Subject) -> Checks:
    x, cut = fitting(x)
    yield narrowed(f"all i, {cut}") if cut else "all i"
    yield from _same_decisions("Step 3 = the solver's Phase I", _step_3(x), x.arrival)


@of_optimum(
    "theorem-8",
    "the action and cost on arrival are those of Phase II",
    "D(i) == 1 and b(i, j) == a(j) for i=0..t for j=0..t-i",
    given=[_EXPONENTIAL, *SERVICES],
    identity=True,
)
def memoryless(x: Subject) -> Checks:
    t = x.policy.t
    if t <= x.most_states:
        yield "all i"
        second = [(x.policy.action(i), x.V(i)) for i in range(t + 1)]
        yield from _same_decisions("Step 3 = Phase II", _step_3(x), second)
        return
    last = x.most_states
    yield narrowed(f"its causes, D_i = 1 and b_ij = a_j, for i + j <= {last}")
    a, (_, D, b) = x.a(last + 1), x.step_2(last)
    yield from (equal("D_i = 1", D_i, 1, i=i) for i, D_i in enumerate(D))
    for i, row in b.items():
        yield from (equal("b_ij = a_j", b_ij, a[j], i=i, j=j) for j, b_ij in enumerate(row))
