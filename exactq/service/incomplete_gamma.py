"""The incomplete gamma function and its kin, where FLINT's own are too slow."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count

from flint import arb, arb_poly, ctx, fmpq

_LARGE_SHAPE = 500  # past this, the series is too long


def upper_gamma(a: fmpq) -> Callable[[arb], tuple[arb, arb]]:
    """The map from z to the regularised Q(a, z), and to t = z^a exp(-z) / a!.

    1 - Q = t (1 + z / (a + 1) + z^2 / ((a + 1)(a + 2)) + ...). As one polynomial for many z,
    that is several times quicker than FLINT's own function.
    """
    shape, log_factorial, small = arb(a), arb(a + 1).lgamma(), arb(2) ** -ctx.prec

    @cache
    def series(most: int) -> arb_poly:
        terms, size = [arb(1)], arb(1)
        while len(terms) + a < 2 * most or size > small:
            size *= most / (shape + len(terms))
            terms.append(terms[-1] / (shape + len(terms)))
        return arb_poly([*terms[:-1], terms[-1].union(2 * terms[-1])])

    def upper(z: arb) -> tuple[arb, arb]:
        first = (shape * z.log() - z - log_factorial).exp()
        if z > 2 * shape and first < small:  # then Q <= t a / (z - a) <= t
            return arb(0, first.upper()), first
        if a > _LARGE_SHAPE:
            return z.gamma_upper(shape, regularized=1), first
        return 1 - first * series(8 * math.ceil(float(z.upper()) / 8 + 0.01))(z), first

    return upper


def scaled_expint(order: fmpq, x: fmpq, bits: int) -> arb:
    """exp(x) E_order(x), for order >= 1."""
    if order < bits + 2 * x + 2:
        return arb(x).exp() * arb(x).expint(arb(order))
    # The value lies in [0, 1], and each step up in the order at least halves that doubt.
    value, mean, start = arb(0.5, 0.5), arb(x), arb(order - bits)
    for step in range(bits):
        value = (1 - mean * value) / (start + step)
    return value


def poisson_tails(n: int, bits: int) -> Callable[[arb], tuple[arb, arb]]:
    """The map from x to P(N(x) >= n) and E[max(N(x) - n, 0)], for n >= 2.

    The probabilities on the side of n away from x are summed, as multiples of P(N(x) = n).
    """
    above = _falling_series((fmpq(n, n + i) for i in count(1)), n, bits)
    below = _falling_series((fmpq(n - i, n) for i in count(1)), n, bits).left_shift(1)
    above_slope, below_slope, factorial = above.derivative(), below.derivative(), arb.fac_ui(n)
    small = arb(2) ** -bits

    def tails(x: arb) -> tuple[arb, arb]:
        at_n = x**n * (-x).exp() / factorial
        if x <= n + 0.25:
            r = x / n
            return at_n * above(r), at_n * r * above_slope(r)
        if x >= n + 1 and (most := at_n * n**2) < small:  # no count under n is likelier than n
            return 1 - most.union(arb(0)), x - n + most.union(arb(0))
        if x >= n:
            r = n / x
            return 1 - at_n * below(r), x - n + at_n * r * below_slope(r)
        return arb.nan(), arb.nan()

    return tails


def _falling_series(ratios: Iterator[fmpq], n: int, bits: int) -> arb_poly:
    """1 + q_1 r + q_1 q_2 r^2 + ..., for ratios q <= n / (n + 1) and 0 <= r <= 1 + 1 / (2 n).

    Its last coefficient encloses all that is cut, from the series and from its derivative.
    """
    terms, slack, small = [arb(1)], (2 * n + 2) ** 2, arb(2) ** -bits
    while terms[-1] * slack > small:
        terms.append(terms[-1] * next(ratios))
    return arb_poly([*terms[:-1], (terms[-1] * slack).union(arb(0))])
