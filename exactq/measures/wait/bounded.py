"""G and the quantiles for any law, as bounds. A grid is refined until they agree to about five
digits, or until it has as many cells as the limit on work allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpq

from exactq import limits, progress
from exactq.errors import LimitError
from exactq.measures import moments
from exactq.measures.wait import lattice
from exactq.measures.wait.curves import Extended, Grid
from exactq.measures.wait.excess import excess, longest, transform_only
from exactq.numbers.rational import to_fmpq
from exactq.service.law import Law
from exactq.service.mixture import Mixture

Curve = Callable[[fmpq], arb]

_AIM = 8e-6  # the width of the bounds, relative to the value
_FEWEST = 256  # cells
_CELL_WORK = 625  # terms of work that one cell costs, at the least precision
_BITS = 96  # the least precision; G comes by subtraction, so a small one needs more
_MOST_BITS = 2048
_WINDOWS = 12  # of the longest service, after which a grid is extended and not stretched


@dataclass(frozen=True)
class Effort:
    """How fine a grid is. Doubles choose this, and nothing else."""

    cells: int = _FEWEST
    bits: int = _BITS

    def after(self, width: float, size: arb) -> "Effort":
        """The effort to try next, given the last relative width and about how small G is."""
        wanted = _BITS - int(float(size.upper().log()) * (1.45 if width < 1 else 2.2))
        bits = min(wanted, _MOST_BITS) if wanted > self.bits + 16 else self.bits
        most = int(limits.current().work / _CELL_WORK / max(bits / 128, 1) ** 1.5)
        growth = min(1.2 * (width / _AIM) ** 0.5, 64) if width < 0.1 else 8
        cells = int(self.cells * growth)
        cells = max(cells if 2 * cells < most else most, _FEWEST)
        return self if bits == self.bits and cells < 1.2 * self.cells else Effort(cells, bits)


def tails(law: Law, rho: fmpq, times: Sequence[fmpq]) -> dict[fmpq, arb]:
    """G at each time above 0. One grid serves all the times that it is fine enough for."""
    found: dict[fmpq, arb] = {}
    curve, horizon = None, fmpq(0)
    with ctx.workprec(_BITS):
        for x in sorted(set(times), reverse=True):
            if curve is None or (2 * x < horizon and _width(curve(x)) > 8 * _AIM):
                curve, horizon = _fitted(law, rho, x, limits.current().work), x
            found[x] = curve(x)
        # G falls, so each upper bound holds for the later times too.
        ceiling = arb(rho)
        for x in reversed(found):
            found[x] = _at_most(found[x], ceiling)
            ceiling = found[x].upper()
    return found


@lru_cache(maxsize=8)
def _fitted(law: Law, rho: fmpq, x: fmpq, work: int) -> Curve:
    """The best curve up to x. `work` is here to key the cache."""
    curve = _refined(law, rho, x, extend=True)
    if not isinstance(curve, Extended) or _width(curve(x)) <= 20 * _AIM:
        return curve
    stretched = _refined(law, rho, x, extend=False)
    return stretched if stretched(x).rad() < curve(x).rad() else curve


def _refined(law: Law, rho: fmpq, x: fmpq, extend: bool) -> Curve:
    effort = Effort()
    while True:
        curve, last = _curve(law, rho, x, effort, extend)
        width = _width(curve(x))
        if width <= _AIM or effort == (effort := effort.after(width, last)):
            return curve


def quantiles(law: Law, rho: fmpq, shares: Sequence[fmpq]) -> dict[fmpq, arb]:
    """The x with G(x) = share, for each share between 0 and rho. They too reuse their grids."""
    found: dict[fmpq, arb] = {}
    curve, horizon = None, fmpq(0)
    with ctx.workprec(_BITS):
        for beyond in progress.track(sorted(set(shares)), "Quantiles", len(set(shares))):
            effort = Effort().after(0, arb(min(beyond, rho - beyond)))
            if curve is None:
                low, (high, effort) = fmpq(0), _horizon(law, rho, beyond, effort)
            else:
                low, high = _narrowed(curve, beyond, fmpq(0), high)
            if curve is None or (2 * high < horizon and (high - low) / high > 4 * arb(_AIM)):
                curve, low, high = _closed_in(law, rho, beyond, low, high, effort)
                horizon = high
            found[beyond] = arb(low).union(arb(high))
    return found


def _closed_in(
    law: Law, rho: fmpq, beyond: fmpq, low: fmpq, high: fmpq, effort: Effort
) -> tuple[Curve, fmpq, fmpq]:
    """Closer bounds on a quantile, and the curve that gave them."""
    size = arb(min(beyond, rho - beyond))
    while True:
        horizon, (curve, _) = high, _curve(law, rho, high, effort, extend=True)
        low, high = _narrowed(curve, beyond, low, high)
        width = float((high - low) / high)
        if width <= _AIM:
            return curve, low, high
        if 2 * high > horizon and effort == (effort := effort.after(width, size)):
            return curve, low, high


def _horizon(law: Law, rho: fmpq, beyond: fmpq, effort: Effort) -> tuple[fmpq, Effort]:
    """A time that is proved to be past the quantile, and the effort that proved it."""
    # In heavy traffic, G falls about as it would for exponential service, or slower.
    x = (2 * arb(rho / beyond).log() / (1 - rho) + 1).mid().ceil().fmpq()
    spare = 2
    while not (value := _curve(law, rho, x, effort, extend=True)[0](x)) < beyond:
        limits.require("number_size", x.height_bits() * 100, "this quantile")
        if value > beyond:
            x *= 4 << x.height_bits() // 8
            continue
        finer = effort.after(0.5, arb(beyond))
        if finer == effort or _width(value) < 0.5:  # otherwise the grid is at fault, and not x
            x *= 2
        effort, spare = finer, spare - (finer == effort)
        if spare < 0:
            raise LimitError(
                f"no grid within the limit on work bounds this quantile; {limits.cure('work')}"
            )
    return x, effort


def _narrowed(curve: Curve, beyond: fmpq, low: fmpq, high: fmpq) -> tuple[fmpq, fmpq]:
    """Two times with the quantile between them, from two others."""
    low = _last_proved(lambda x: curve(x) > beyond, low, high)
    return low, _last_proved(lambda x: curve(x) < beyond, high, low)


def _last_proved(holds: Callable[[fmpq], bool], good: fmpq, bad: fmpq) -> fmpq:
    """A point as near to `bad` as bisection finds, at which `holds` is true, or else `good`."""
    for _ in range(32):
        middle = arb((good + bad) / 2).mid().fmpq()
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


@lru_cache(maxsize=1)  # the grid that finds a horizon is the first to narrow it
def _curve(law: Law, rho: fmpq, x: fmpq, effort: Effort, extend: bool) -> tuple[Curve, arb]:
    """G up to x, and the least value on its grid."""
    cut = _cut(law, rho, x) if extend else None
    cells = effort.cells // 8 if transform_only(law) else effort.cells
    step = (cut.horizon if cut else x) / cells
    with ctx.workprec(effort.bits):
        grid = Grid(rho, step, _nodes(law, rho, step, cells + 2))
    with ctx.workprec(max(effort.bits, cut.bits if cut else 0)):
        return Extended(grid, law, cut.longest, cut.neglected) if cut else grid, grid.nodes[-1]


class _Cut(NamedTuple):
    """Where a grid ends, and what `Extended` needs to carry it on."""

    horizon: fmpq
    longest: fmpq
    neglected: arb
    bits: int = _BITS


def _cut(law: Law, rho: fmpq, x: fmpq) -> _Cut | None:
    """A grid that ends well before x, if services much shorter than x decide G(x)."""
    if end := to_fmpq(longest(law) or 0):
        return _Cut(_WINDOWS * end, end, arb(0)) if _WINDOWS * end < x else None
    if transform_only(law) or moments.infinite_variance(law):
        return None
    fastest = -2 * arb(rho).log() / moments.second_moment(law)  # G falls no faster than this
    bits = _BITS + int(min(float(fastest * x) * 1.45, _MOST_BITS))
    length = fmpq(4)
    while 4 * length < x:
        with ctx.workprec(bits):
            neglected = (excess(law, length, 1)[1] * rho / (1 - rho)).upper()
        if neglected < (-fastest * x).exp() * rho * _AIM / 8:
            return _Cut(3 * length, length, neglected, _BITS + int(float(fastest * length) * 6))
        length = fmpq((length * 5 / 4).ceil())
    return None


def _nodes(law: Law, rho: fmpq, step: fmpq, n: int) -> list[arb]:
    if transform_only(law) and not isinstance(law, Mixture):
        from exactq.measures.wait.fourier import scaled_tails

        return [value * rho for value in scaled_tails(law, rho, step, n)]
    lows, highs = (lattice.tails(rho, side) for side in lattice.residual_bounds(law, step, n))
    return [arb(rho), *map(arb.union, lows[1:], highs[1:])]


def _width(ball: arb) -> float:
    """Relative to the most that G can be, or 1 - G if that is less, since either may be wanted.

    So it is at most about 1 for a ball within 0..1.
    """
    size = min(ball.abs_upper(), (1 - ball).abs_upper())
    return float(2 * ball.rad() / size) if ball.is_finite() else 2.0


def _at_most(ball: arb, ceiling: arb) -> arb:
    return (ball.min(ceiling) if ball.is_finite() else ceiling.union(arb(0))).nonnegative_part()
