"""A tail and its quantiles for any law, as bounds.

A grid is refined until they agree to about five digits, or until it has as many cells as the limit
on work allows. Where a fine grid would be needed, `euler` is tried first.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpq

from exactq import limits
from exactq.errors import LimitError
from exactq.measures.wait import fourier, lattice
from exactq.measures.wait.curves import Extended, Grid, at_most
from exactq.measures.wait.delay import Delay
from exactq.measures.wait.euler import Inverted
from exactq.measures.wait.sojourn import Served, Tangents
from exactq.numbers.rational import to_fmpq

Curve = Callable[[fmpq], arb]

_AIM = 8e-6  # the width of the bounds, relative to the value
_FEWEST, _MANY = 256, 4_000  # cells
_NO_TIME = fmpq(1, 2**400)  # a transform alone cannot show that a quantile is 0
_FAR = 50  # mean services, before which `euler` has no chance
_CELL_WORK = 625  # terms of work that one cell costs, at the least precision
_BITS = 96  # the least precision; G comes by subtraction, so a small one needs more
_MOST_BITS = 2048
_WINDOWS = 12  # of the longest service, after which a grid is extended and not stretched


class Effort(NamedTuple):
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


class Bounds:
    """The bounds for one delay. A curve serves every later question that it is fine enough for."""

    def __init__(self, delay: Delay) -> None:
        self.delay = delay
        self._curves: list[tuple[fmpq, Curve]] = []  # each with the time that it was made for

    def _reaching(self, x: fmpq) -> list[tuple[fmpq, Curve]]:
        return sorted((pair for pair in self._curves if pair[0] >= x), key=lambda pair: pair[0])

    def tail(self, x: fmpq) -> arb:
        with ctx.workprec(_BITS):
            for horizon, curve in self._reaching(x)[:1]:
                value = curve(x)
                if _width(value) <= 8 * _AIM or (3 * x >= 2 * horizon and value.is_finite()):
                    return at_most(value, self.delay.top)
            # A second time may be one of a rising list, so its curve goes a little further.
            horizon = (x * 3 / 2 if self._curves else x) or fmpq(1, 64)
            self._curves.append((horizon, curve := _fitted(self.delay, horizon, limits.current())))
            return at_most(curve(x), self.delay.top)

    def quantile(self, beyond: fmpq) -> tuple[fmpq, fmpq]:
        """Two times, between which the tail falls to `beyond`."""
        with ctx.workprec(_BITS):
            size = arb(min(beyond, self.delay.top - beyond))
            effort, low = Effort().after(0, size), fmpq(0)
            for horizon, curve in self._reaching(low):
                if curve(horizon) < beyond:
                    low, high = _narrowed(curve, beyond, low, horizon)
                    if 3 * high >= 2 * horizon or (high - low) / high <= 4 * arb(_AIM):
                        return low, high
                    break
            else:
                high, effort = _horizon(self.delay, beyond, effort)
            while True:
                horizon, curve = high, _best_curve(self.delay, high, effort, True, size)[0]
                low, high = _narrowed(curve, beyond, low, high)
                width = float((high - low) / high)
                finer = effort if isinstance(curve, Inverted) else effort.after(width, size)
                if width <= _AIM or high < _NO_TIME or (2 * high > horizon and finer == effort):
                    self._curves.append((horizon, curve))
                    return low, high
                effort = finer if 2 * high > horizon else effort


@lru_cache(maxsize=8)
def _fitted(delay: Delay, x: fmpq, allowed: limits.Limits) -> Curve:
    """The best curve up to x. `allowed` is here to key the cache."""
    curve = _refined(delay, x, extend=True)
    if not isinstance(curve, Extended) or _width(curve(x)) <= 20 * _AIM:
        return curve
    stretched = _refined(delay, x, extend=False)
    return stretched if stretched(x).rad() < curve(x).rad() else curve


def _refined(delay: Delay, x: fmpq, extend: bool) -> Curve:
    effort, value = Effort(), arb(1)
    while True:
        curve, last = _best_curve(delay, x, effort, extend, value)
        width = _width(value := curve(x))
        finer = effort.after(width, last)
        if width <= _AIM or finer == effort or isinstance(curve, Inverted):
            return curve
        effort = finer


def _horizon(delay: Delay, beyond: fmpq, effort: Effort) -> tuple[fmpq, Effort]:
    """A time that is proved to be past the quantile, and the effort that proved it."""
    # In heavy traffic, G falls about as it would for exponential service, or slower.
    x = (2 * arb(delay.top / beyond).log() / (1 - delay.rho) + 1).mid().ceil().fmpq()
    spare = 2
    while not (value := _best_curve(delay, x, effort, True, arb(beyond))[0](x)) < beyond:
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


def _best_curve(
    delay: Delay, x: fmpq, effort: Effort, extend: bool, size: arb
) -> tuple[Curve, arb]:
    """`_curve`, unless Euler's series is sharp at x, where the tail is at most about `size`."""
    law = delay.law
    smooth = law.longest is None and not law.transform_only
    if extend and smooth and effort.cells > _MANY and x > _FAR and len(law.atoms()) < _FEWEST:
        series = Inverted(delay, x * 9 / 5)
        step = min(float(x * _CELL_WORK / limits.current().work), 0.1)  # of the finest grid
        if series.sharpened(x, size.abs_upper(), enough=max(step * step / 4, _AIM)):
            return series, size
    return _curve(delay, x, effort, extend)


@lru_cache(maxsize=1)  # the grid that finds a horizon is the first to narrow it
def _curve(delay: Delay, x: fmpq, effort: Effort, extend: bool) -> tuple[Curve, arb]:
    """The tail up to x, and the least value on its grid."""
    law, rho, served = delay
    if served and law.transform_only:
        end = x * 9 / 8
        waits, last = _curve(Delay(law, rho), end, effort, extend)
        return Tangents(waits, rho, end / effort.cells, end), last
    cut = _cut(delay, x) if extend else None
    cells = effort.cells // 8 if law.transform_only else effort.cells
    step = (cut.horizon if cut else x) / cells
    with ctx.workprec(effort.bits):
        waits = Grid(rho, step, _nodes(delay, step, cells + (4 if served else 2)))
        grid = Served(waits, law) if served else waits
    with ctx.workprec(max(effort.bits, cut.bits if cut else 0)):
        return Extended(grid, law, cut.longest, cut.neglected) if cut else grid, grid.nodes[-1]


class _Cut(NamedTuple):
    """Where a grid ends, and what `Extended` needs to carry it on."""

    horizon: fmpq
    longest: fmpq
    neglected: arb
    bits: int = _BITS


def _cut(delay: Delay, x: fmpq) -> _Cut | None:
    """A grid that ends well before x, if services much shorter than x decide G(x)."""
    law, rho, served = delay
    if end := to_fmpq(law.longest or 0):
        return _Cut(_WINDOWS * end, end, arb(0)) if _WINDOWS * end < x else None
    if law.transform_only or law.infinite_moment(2):
        return None
    fastest = -2 * arb(rho).log() / law.moment(2)  # G falls no faster than this
    bits = _BITS + int(min(float(fastest * x) * 1.45, _MOST_BITS))
    length = fmpq(4)
    while 4 * length < x:
        with ctx.workprec(bits):
            lost = law.excess(length, 1)[1] * rho / (1 - rho)
            neglected = (lost + law.survival(length) if served else lost).upper()
        if neglected < (-fastest * x).exp() * rho * _AIM / 8:
            return _Cut(3 * length, length, neglected, _BITS + int(float(fastest * length) * 6))
        length = fmpq((length * 5 / 4).ceil())
    return None


def _nodes(delay: Delay, step: fmpq, n: int) -> list[arb]:
    """G at 0 .. n steps."""
    law, rho, _ = delay
    if law.transform_only and len(list(law.components())) == 1:
        return [value * rho for value in fourier.scaled_tails(law, rho, step, n)]
    lows, highs = (lattice.tails(rho, side) for side in lattice.residual_bounds(law, step, n))
    return [arb(rho), *map(arb.union, lows[1:], highs[1:])]


def _width(ball: arb) -> float:
    """Relative to the most that G can be, or 1 - G if that is less, since either may be wanted.

    So it is at most about 1 for a ball within 0..1.
    """
    size = min(ball.abs_upper(), (1 - ball).abs_upper())
    return float(2 * ball.rad() / size) if ball.is_finite() else 2.0
