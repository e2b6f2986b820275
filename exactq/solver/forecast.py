"""Tell from a few hundred terms that a model has more states than the limit.

u_n / (u_0 + u_1 + ...) is the chance that n customers stand in line, not counting the one in
service. Keep each of them with chance 1/M. The thinned line has sequences w' and G' of the same
kind, from the arrivals at 1/M of the rate. By Jensen's inequality G_n <= M G'_{n/M}, and w_n is
close to w'_{n/M}. A forecast only refuses a model; it never enters an answer.
"""

from contextlib import suppress

from flint import arb, arb_poly, fmpq

from exactq import limits
from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, less
from exactq.service.arrivals import Arrivals
from exactq.service.law import Counts
from exactq.solver.sequences import scale_from, u_from

TERMS = 512
_MARGIN = 5  # w' is read one per cent further out, since it is no bound


def refuse_if_too_long(walk: Walk) -> None:
    """Refuse a model whose policy will not be found within the limit on states."""
    limit = limits.current().states
    M = fmpq(limit + 2, TERMS)
    with suppress(Unclear), Arithmetic(128) as balls:
        T = _thinned_tails(walk, M, TERMS + _MARGIN, balls)
        w, G = scale_from(u_from(Counts([1 - T[0]], T, []), balls))
        still_waiting = walk.c <= 1 - walk.rho or less(walk.c * w[-1], 1)
        if still_waiting and less(walk.c * M * G[TERMS], walk.f):
            limits.require("states", limit + 1, "this model")


def _thinned_tails(walk: Walk, M: fmpq, n: int, balls: Arithmetic) -> list[Scalar]:
    """n coefficients of T(1 - 1/M + z/M), where T(z) = T_0 + T_1 z + ..."""
    if not isinstance(walk.law, Arrivals):
        return [M * tail for tail in walk.law.counts(walk.rho / M, n, balls).T]
    T = walk.law.counts(walk.rho, len(walk.law.probabilities), balls).T
    terms = arb_poly(T)(arb_poly([1 - 1 / M, 1 / M])).coeffs()
    return [*terms, *[arb(0)] * n][:n]
