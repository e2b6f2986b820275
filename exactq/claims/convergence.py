"""Theorem 2: V_n falls to V, as fast as the chance of still waiting falls.

T_i is the number of steps that the optimal policy waits from state i.
"""

from collections.abc import Iterator
from itertools import islice

from flint import fmpq

from exactq import limits
from exactq.claims.claim import Checks, at_most, claim
from exactq.claims.result import NARROWED
from exactq.claims.subject import Subject
from exactq.claims.wording import Line
from exactq.numbers.arithmetic import Kind, Scalar, to_ball
from exactq.numbers.series import correlation

_ABOVE = "V(i) <= V_n(i)"
_PAPERS_BOUND = "V_n(i) <= V(i) + P(T_i > n)(f - c)"
_SMALL = 1e-6  # the far horizon is the first at which the paper's bound is below this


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


@claim(
    "theorem-2",
    "V(i) <= V_{n+1}(i) <= V_n(i) <= V(i) + min{P(T_i > n)(f - c), f i / ((1-rho)(n+1))}",
    says=[
        Line("V(i) <= V(i, n+1) <= V(i, n)", ("n=0..{H}-1", "i=0..t")),
        Line("V(i, n) <= V(i) + f * i / ((1 - {rho}) * (n+1))", ("n=0..{H}", "i=0..t")),
    ],
    omits="the bound in P(T_i > n)",
    about_optimum=True,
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
