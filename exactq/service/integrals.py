"""The integral that defines a_k, in mpmath. It is for cross-checks, and is not rigorous.

    a_k = E[exp(-X) X^k / k!],   X = the arrival rate times a service time

`mp` is always the caller's own mpmath context, so nothing here imports mpmath.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

Curve = Callable[[Any], Any]


def to_mpf(value: Fraction, mp: Any) -> Any:
    return mp.mpf(value.numerator) / value.denominator


def poisson(x: Any, k: int, mp: Any) -> Any:
    return mp.exp(-x) * x**k / mp.factorial(k)


def from_transform(transform: Curve, rate: Any, k: int, mp: Any) -> Any:
    """a_k by differentiating E[exp(-s time)] under the integral sign, at s = the arrival rate."""
    extra = (k + 1) * (abs(mp.mag(rate)) + 16)  # a light load leaves little of each difference
    with mp.extraprec(extra):
        return mp.diff(lambda z: transform(rate * (1 - z)), 0, k) / mp.factorial(k)


def mixed_poisson(
    log_density: Curve, centre: Any, spread: Any, k: int, mp: Any, ends: Any = None
) -> Any:
    """a_k for log X = centre + spread * Y, where Y has a log-concave density between `ends`.

    The integrand then has one peak. It is found first, since `mp.quad` can step over it.
    """

    def height(y: Any) -> Any:
        log_x = centre + spread * y
        return log_density(y) + k * log_x - mp.exp(log_x)

    with mp.extraprec(24):
        low, high = ends or (mp.ninf, mp.inf)
        step = min(mp.one, 1 / spread)
        peak = _peak(height, step, low, high)
        top = height(peak)
        floor = top - mp.prec * mp.ln2
        cuts = {y for way in (-step, step) for y in _descent(height, peak, way, floor, low, high)}
        pieces = pairwise(sorted(cuts | {peak}))
        area = mp.fsum(_area(lambda y: mp.exp(height(y) - top), a, b, mp) for a, b in pieces)
        return area * mp.exp(top) / mp.factorial(k)


def _descent(
    height: Curve, start: Any, step: Any, floor: Any, low: Any, high: Any
) -> Iterator[Any]:
    """Points ever further from `start`, until the curve is under `floor` or at an end."""
    while height(min(max(start + step, low), high)) < height(start) - 4:
        step /= 2
    while True:
        y = min(max(start + step, low), high)
        yield y
        if y in (low, high) or height(y) < floor:
            return
        step *= 2


def _peak(height: Curve, step: Any, low: Any, high: Any) -> Any:
    """A point where a concave curve is close to its highest."""
    start = min(max(0 * step, low), high)
    left, right = (
        [*_descent(height, start, way, height(start) - 1, low, high)][-1] for way in (-step, step)
    )
    while right - left > step or height((left + right) / 2) - min(map(height, (left, right))) > 1:
        third = (right - left) / 3
        if height(left + third) < height(right - third):
            left += third
        else:
            right -= third
    return (left + right) / 2


def _area(curve: Curve, a: Any, b: Any, mp: Any, depth: int = 12) -> Any:
    degree = max(mp.prec // 12, 16).bit_length()
    area, error = mp.quad(curve, [a, b], method="gauss-legendre", maxdegree=degree, error=True)
    if depth == 0 or error <= mp.eps * 256 * max(area, 1):
        return area
    middle = (a + b) / 2
    return _area(curve, a, middle, mp, depth - 1) + _area(curve, middle, b, mp, depth - 1)
