"""The incomplete gamma function and its kin, where FLINT's own are too slow."""

import math
from collections.abc import Callable
from functools import cache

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
