"""The integral that defines a_k, done numerically. It is for cross-checks, and is not rigorous.

    a_k = E[exp(-X) X^k / k!],   X = the arrival rate times a service time

`mp` is always the caller's own mpmath context, so nothing here imports mpmath.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import arb, arb_mat, fmpq_mat

from exactq.numbers.arithmetic import Arithmetic

Curve = Callable[[Any], Any]


def to_mpf(value: Fraction, mp: Any) -> Any:
    return mp.mpf(value.numerator) / value.denominator


def _middle(ball: arb, mp: Any) -> Any:
    return mp.mpf(tuple(map(int, ball.mid().man_exp())))


def poisson(x: Any, k: int, mp: Any) -> Any:
    return mp.exp(-x) * x**k / mp.factorial(k)


def from_transform(transform: Curve, rate: Any, k: int, mp: Any) -> Any:
    """a_k by differentiating E[exp(-s time)] under the integral sign, at s = the arrival rate."""
    extra = (k + 1) * (abs(mp.mag(rate)) + 16)  # a light load leaves little of each difference
    with mp.extraprec(extra):
        return mp.diff(lambda z: transform(rate * (1 - z)), 0, k) / mp.factorial(k)


def from_chain(start: fmpq_mat, rates: fmpq_mat, rho: Fraction, k: int, mp: Any) -> Any:
    """a_k for a phase-type law of mean 1, whose transform is start (s I - rates)^-1 exits."""
    n = rates.nrows()
    exits = -rates * fmpq_mat([[1]] * n)

    def transform(s: Any) -> Any:  # mpmath's own solver is too slow for many phases
        with Arithmetic(mp.prec):
            shifted = arb_mat(n, n, 1) * arb(s) - arb_mat(rates)
            ending = shifted.solve(arb_mat(exits), algorithm="approx")
            return _middle((arb_mat(start) * ending)[0, 0], mp)

    with mp.extraprec(24):
        return from_transform(transform, to_mpf(rho, mp), k, mp)


def whole_line(height: Callable[[arb], arb], peak: arb, width: arb, mp: Any) -> Any:
    """The integral of exp(height), for a concave height that falls fast to the right of its peak.

    With y = peak + width (u + 1 - exp(-u)) it falls as fast to the left, so the trapezoid rule in
    u about doubles its digits as its step halves. FLINT's numbers serve as quick floats here, at
    the caller's working precision.
    """
    centre, total = peak + width, 2 * height(peak).exp()
    small, close = arb(2) ** -mp.prec, arb(2) ** -(mp.prec * 3 // 4)

    def side(u: arb, step: arb) -> arb:
        part, negligible = arb(0), total * small
        while True:
            pull = (-u).exp()
            term = height(centre + width * (u - pull)).exp() * (1 + pull)
            if not term > negligible:
                return part
            part, u = part + term, u + step

    step = arb(1)
    total += side(step, step) + side(-step, -step)
    while True:
        between = side(step / 2, step) + side(-step / 2, -step)
        gap, total, step = abs(between - total), total + between, step / 2
        if not gap > total * close:
            return _middle(total * step * width, mp)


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
