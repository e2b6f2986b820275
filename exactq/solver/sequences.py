"""The sequences u, w and G of `formulas`."""

from itertools import accumulate
from typing import NamedTuple

from flint import fmpq

from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar
from exactq.numbers.rational import to_fmpq
from exactq.numbers.series import geometric, renewal
from exactq.service.law import Counts


class Scale(NamedTuple):
    """w_0 .. w_n and G_0 .. G_n."""

    w: list[Scalar]
    G: list[Scalar]


def u_from(counts: Counts, arithmetic: Arithmetic) -> list[Scalar]:
    """As many terms of u as there are counts."""
    u_0 = 1 / counts.a[0]
    return [u_0 * r for r in renewal([u_0 * tail for tail in counts.T[1:]], arithmetic)]


def u_sequence(walk: Walk, n: int, arithmetic: Arithmetic) -> list[Scalar]:
    """u_0 .. u_{n-1}."""
    model = walk.model
    if not model.service.memoryless:
        return u_from(walk.counts(n, arithmetic), arithmetic)
    # Exponential service makes u geometric, which is several times faster than the series.
    walk.afford(n, arithmetic)
    rho = arithmetic.lift(to_fmpq(model.rho))
    return [1 + rho, *geometric(rho * (1 + rho if model.full_control else rho), rho, n - 1)]


def scale(walk: Walk, n: int, arithmetic: Arithmetic) -> Scale:
    return scale_from(u_sequence(walk, n, arithmetic))


def scale_from(u: list[Scalar]) -> Scale:
    w = list(accumulate(u, initial=fmpq(0)))
    return Scale(w, list(accumulate(w)))
