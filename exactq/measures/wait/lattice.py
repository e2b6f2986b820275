"""Bounds on G from two laws on a lattice, which differ by the square of its step h.

W is a geometric sum of residual services, whose tail is the convex e(y) = E[max(S - y, 0)]. So a
tail above e gives an upper bound on G, and one below e a lower bound. Take both to be linear
between the multiples of h. For such a tail, with second differences d_j, the wait is exactly

    1 - G(j h) = (1 - rho) w_j   for j >= 1,   a_0 + a_1 z + ... = exp(rho (d_0 + d_1 z + ...))

where d_0 = e(h) - e(0), and w is the solver's sequence for those a_k.
"""

from itertools import accumulate, pairwise
from operator import sub
from typing import Any

from flint import arb, ctx, fmpq, fmpz, fmpz_poly

from exactq.measures.wait import fixed, fourier
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.rational import to_fmpq
from exactq.service.law import Law

_SPARE = 32  # bits that the long series need, and e does not
_PARTS = 8  # the first cells hold most of the law, so they are searched in this many parts


def residual_bounds(law: Law, step: fmpq, n: int) -> tuple[list[int], list[int]]:
    """A falling tail below e and one above it, by their values at 0, h, ..., n h.

    The values are in units of the last bit of the working precision.
    """
    e, doubt = _sampled(law, step, n + 2)
    gaps = _gaps(e, step, doubt)
    for j, gap in enumerate(_finer_gaps(law, step, n // (2 * _PARTS))):
        gaps[j] = min(gaps[j], gap)
    starts, ends = zip(*map(_line_below, e, e[1:], e[2:], gaps), strict=True)
    below = (max(min(pair) - 3 * doubt, 0) for pair in zip(starts, (e[0], *ends), strict=False))
    above = (e[0], *(value + doubt for value in e[1 : n + 1]))
    return list(accumulate(below, min)), list(accumulate(above, min))


def _sampled(law: Law, step: fmpq, n: int) -> tuple[list[int], int]:
    """e at 0 .. n steps, and a bound on the error of each value."""
    one = arb(1 << ctx.prec)
    with ctx.workprec(ctx.prec - _SPARE):
        balls = [value * one for value in _excess(law, step, n)]
    if not all(map(arb.is_finite, balls)):
        raise Unclear
    doubt = max(map(arb.rad, balls))
    return [int(ball.mid().floor().fmpz()) for ball in balls], int(doubt.ceil().fmpz()) + 1


def _excess(law: Law, step: fmpq, n: int) -> list[arb]:
    """`law.excess`, where a part of the law may be known only by its transform."""
    if not law.transform_only:
        return law.excess(step, n)
    total = [arb(0)] * (n + 1)
    for part, p, mean in law.components():
        stride, weight = step / to_fmpq(mean), to_fmpq(p * mean)
        inverted = part.transform_only
        e = fourier.scaled_tails(part, fmpq(0), stride, n) if inverted else part.excess(stride, n)
        total = [before + weight * value for before, value in zip(total, e, strict=True)]
    return [arb(1), *total[1:]]


def _gaps(e: list[int], step: fmpq, doubt: int) -> list[int]:
    """How far e can be below its chord in each cell. It is above the neighbouring chords."""
    bends = _differences([-int((step * e[0]).ceil()), *_differences(e)])
    return [
        min(left, right, (left + right) // 4 + 1) + 4 * doubt for left, right in pairwise(bends)
    ]


def _finer_gaps(law: Law, step: fmpq, n: int) -> list[int]:
    """`_gaps` for the first n cells, about four times as tight."""
    e, doubt = _sampled(law, step / _PARTS, n * _PARTS + 1)
    inner, gaps = _gaps(e, step / _PARTS, doubt), []
    for start in range(0, n * _PARTS, _PARTS):
        rise = e[start + _PARTS] - e[start]
        at_nodes = max(e[start] + k * rise // _PARTS - e[start + k] for k in range(_PARTS))
        gaps.append(at_nodes + 2 * doubt + 1 + max(inner[start : start + _PARTS]))
    return gaps


def _line_below(left: int, right: int, after: int, gap: int) -> tuple[int, int]:
    """The ends of a line below e in one cell: its chord lowered, or else the next chord."""
    if right - gap < after:  # lowered so far, the tail would have to rise again
        return 2 * right - after, right
    return left - gap, right - gap


def tails(rho: fmpq, residual: list[int]) -> list[arb]:
    """G at the same nodes, if the residual's tail is linear between these values."""
    one, n = 1 << ctx.prec, len(residual) - 1
    # A tail that starts below 1 has residuals of no length, which only lighten the load.
    rate = rho / (1 - rho + rho * residual[0] / one)
    bends = fmpz_poly(_differences([0, *_differences(residual)]))
    a, error = fixed.exp(bends * rate.p // rate.q, n, one)
    heads = accumulate((a[k] for k in range(n)), initial=fmpz(-one))
    u, error = fixed.inverse(fmpz_poly(list(heads)[1:]) + one, n * error, n, one)
    busy = rate * residual[0] / one
    idle, top = arb((1 - busy) / one), 1 + arb(0, ((1 - busy) * error / one).upper())
    return [arb(busy), *(top - idle * w for w in accumulate(u[k] for k in range(n)))]


def _differences(values: list[Any]) -> list[Any]:
    return list(map(sub, values[1:], values))
