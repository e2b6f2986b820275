"""The integral that defines a_k, done numerically. It is for cross-checks, and is not rigorous.

    a_k = E[exp(-X) X^k / k!],   X = the arrival rate times a service time

FLINT's balls serve here as quick floats, at the working precision. A radius covers only rounding.
"""

from collections.abc import Callable
from functools import lru_cache
from math import comb

from flint import arb, ctx, fmpq

Curve = Callable[[arb], arb]


def poisson(mean: arb, k: int) -> arb:
    return (-mean).exp() * mean**k / arb.fac_ui(k)


def from_transform(transform: Curve, rho: fmpq, k: int) -> arb:
    """a_k is the coefficient of z^k in L(rho (1 - z)). Take it by finite differences."""
    step = fmpq(1, 2**ctx.prec)
    with ctx.workprec((k + 1) * ctx.prec):
        values = (transform(arb(rho * (1 - j * step))) for j in range(k + 1))
        terms = ((-1) ** (k - j) * comb(k, j) * value for j, value in enumerate(values))
        return sum(terms, arb(0)) / step**k / arb.fac_ui(k)


def from_density(density: Callable[[arb], tuple[arb, arb]], rho: fmpq, k: int) -> arb:
    """The share of a_k that comes from one of a law's `closed_densities`."""
    rate = arb(rho)

    def integrand(y: arb) -> arb:
        time, weight = density(x := y.exp())
        return x * weight * poisson(rate * time, k)

    return area(integrand)


def area(curve: Curve) -> arb:
    """The integral over the whole line of a curve with one peak, and exponential tails or less.

    The `_node`s spread out so fast that the trapezoid rule about doubles its digits as its step
    halves.
    """
    (peak, width), bits = _peak(curve), ctx.prec
    negligible, close = curve(peak) * arb(2) ** -bits, arb(2) ** -(bits * 2 // 3)

    def outward(u: float, step: float) -> arb:
        """The sum of the terms at u, u + step, ..., as far as they count."""
        part = arb(0)
        while True:
            offset, stretch = _node(u, bits)
            term = curve(peak + width * offset) * stretch
            part, u = part + term, u + step
            if not term > negligible:
                return part

    step = 1.0
    total = outward(0, step) + outward(-step, -step)
    while True:
        between = outward(step / 2, step) + outward(-step / 2, -step)
        gap, total, step = abs(between - total), total + between, step / 2
        if not gap > total * close:
            return total * step * width


@lru_cache(maxsize=4096)
def _node(u: float, bits: int) -> tuple[arb, arb]:
    """A point and its derivative in u. Most curves end in a cliff, so the right spreads later."""
    left, right = arb(-u).exp(), arb(u).exp() / 256
    return u + 1 - left + right, 1 + left + right


def _peak(curve: Curve) -> tuple[arb, arb]:
    """A point near the top of a curve, and a distance over which it falls by less than half."""
    y, step = arb(0), arb(1)
    while True:
        left, here, right = curve(y - step), curve(y), curve(y + step)
        if left > here or right > here:
            y, step = y - step if left > here else y + step, 2 * step
        elif 2 * left < here or 2 * right < here:
            step /= 2
        else:
            return y, step
