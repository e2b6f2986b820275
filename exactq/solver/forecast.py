"""Tell from a few hundred terms that a model has more states than the limits allow.

u_n / (u_0 + u_1 + ...) is the chance that n customers stand in line, not counting the one in
service. Keep each of them with chance 1/M. The thinned line has sequences w' and G' of the same
kind, from the arrivals at 1/M of the rate. By Jensen's inequality G_n <= M G'_{n/M}, and w_n is
close to w'_{n/M}. A forecast only refuses a model; it never enters an answer.
"""

import sys
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from flint import arb, arb_poly, fmpq

from exactq import limits
from exactq.errors import LimitError
from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, less, to_balls
from exactq.service.law import Counts
from exactq.solver.sequences import scale_from, u_from

TERMS = 512
WORTH = 8 * TERMS * 160**2  # terms times bits squared; less takes no longer than a forecast


@contextmanager
def at_most(states: int, name: str, subject: str) -> Iterator[None]:
    """Solve inside this where more `states` would put `subject` past the limit called `name`."""
    now = limits.current()
    try:
        with replace(now, states=max(min(states, now.states), 1)):
            yield
    except LimitError as error:
        if states < now.states and limits.cure("states") in str(error):
            limits.require(name, getattr(now, name) + 1, subject)
        raise


def refuse_if_too_long(walk: Walk, arithmetic: Arithmetic) -> None:
    """Refuse a model whose policy will not be found within the limits on states and memory."""

    def refused(n: int) -> bool:
        try:
            walk.afford(n, arithmetic)
        except LimitError:
            return True
        return False

    too_many = bisect_left(range(min(limits.current().states + 3, sys.maxsize)), True, key=refused)
    most = max(too_many - 1, 1)
    n = min(most, TERMS)
    M = fmpq(most, n)
    with suppress(Unclear), Arithmetic(128) as balls:
        T = _thinned_tails(walk, M, n + n // 100, balls)  # w' is no bound, so read it further out
        w, G = scale_from(u_from(Counts([1 - T[0]], T, []), balls))
        still_waiting = walk.c <= 1 - walk.rho or less(walk.c * w[-1], 1)
        if still_waiting and less(walk.c * M * G[n], walk.f):
            walk.afford(too_many, arithmetic)


def _thinned_tails(walk: Walk, M: fmpq, n: int, balls: Arithmetic) -> list[Scalar]:
    """n coefficients of T(1 - 1/M + z/M), where T(z) = T_0 + T_1 z + ..."""
    if (bare := walk.law.bare_counts) is None:
        return [M * tail for tail in walk.law.counts(walk.rho / M, n, balls).T]
    T = walk.law.counts(walk.rho, len(bare), balls).T
    terms: list[Scalar] = [*arb_poly(to_balls(T))(arb_poly([1 - 1 / M, 1 / M])).coeffs()]
    return [*terms, *[arb(0)] * n][:n]
