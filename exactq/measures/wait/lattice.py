"""Bounds on G from two laws on a lattice, which differ by the square of its step h.

W is a geometric sum of residual services, whose tail is the convex function e of `excess`. So a
tail above e gives an upper bound on G, and one below e a lower bound. Take both to be linear
between the multiples of h. For such a tail, with second differences d_j, the wait is exactly

    1 - G(j h) = (1 - rho) w_j   for j >= 1,   a_0 + a_1 z + ... = exp(rho (d_0 + d_1 z + ...))

where d_0 = e(h) - e(0), and w is the solver's sequence for those a_k.
"""

from itertools import accumulate, pairwise

from flint import arb, arb_series, fmpq

from exactq.measures.wait.excess import excess
from exactq.service.law import Law, series_length

_PARTS = 8  # the first cells hold most of the law, so they are searched in this many parts


def residual_bounds(law: Law, step: fmpq, n: int) -> tuple[list[arb], list[arb]]:
    """A falling tail below e and one above it, by their exact values at 0, h, ..., n h."""
    e = excess(law, step, n + 2)
    gaps = _gaps(e, step)
    first = n // (2 * _PARTS)
    for j, gap in enumerate(_finer_gaps(law, step, first)):
        gaps[j] = gaps[j].min(gap)
    ends = [_line_below(e[j], e[j + 1], e[j + 2], gaps[j]) for j in range(n + 1)]
    below = [ends[0][0], *(before[1].min(after[0]) for before, after in pairwise(ends))]
    below = [value.lower().max(arb(0)) for value in below]
    above = [value.upper() for value in e[: n + 1]]
    return list(accumulate(below, min)), list(accumulate(above, min))


def _gaps(e: list[arb], step: fmpq) -> list[arb]:
    """How far e can be below its chord in each cell. It is above the neighbouring chords."""
    drops = [arb(step), *(left - right for left, right in pairwise(e))]
    bends = [left - right for left, right in pairwise(drops)]
    return [left.min(right).min((left + right) / 4).upper() for left, right in pairwise(bends)]


def _finer_gaps(law: Law, step: fmpq, n: int) -> list[arb]:
    """`_gaps` for the first n cells, about four times as tight."""
    e = excess(law, step / _PARTS, n * _PARTS + 1)
    inner, gaps = _gaps(e, step / _PARTS), []
    for start in range(0, n * _PARTS, _PARTS):
        slope = (e[start + _PARTS] - e[start]) / _PARTS
        at_nodes = max((e[start] + k * slope - e[start + k]).upper() for k in range(_PARTS))
        gaps.append(at_nodes + max(inner[start : start + _PARTS]))
    return gaps


def _line_below(left: arb, right: arb, after: arb, gap: arb) -> tuple[arb, arb]:
    """The ends of a line below e in one cell: its chord lowered, or else the next chord."""
    if right - gap < after:  # lowered so far, the tail would have to rise again
        return 2 * right - after, right
    return left - gap, right - gap


def tails(rho: fmpq, residual: list[arb]) -> list[arb]:
    """G at the same nodes, if the residual's tail is linear between these values."""
    # A tail that starts below 1 has residuals of no length, which only lighten the load.
    rate, n = rho / (1 - rho + rho * residual[0]), len(residual) - 1
    slopes = [arb(0), *(rate * (right - left) for left, right in pairwise(residual))]
    with series_length(n):
        a = arb_series([right - left for left, right in pairwise(slopes)], prec=n).exp()
        heads = list(accumulate(a[k] for k in range(n)))
        u = arb_series([heads[0], *(head - 1 for head in heads[1:])], prec=n).inv()
    idle = 1 - rate * residual[0]
    return [1 - idle, *(1 - idle * w for w in accumulate(u[k] for k in range(n)))]
