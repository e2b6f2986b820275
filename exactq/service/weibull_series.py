"""Weibull counts by series, which beat integration while the counts are few.

With X = c Z^(1/shape), expand exp(-X) or else exp(-Z) under the integral for a_k:

    k! a_k = sum over b of (-1)^b / b! * c^(k+b) Gamma(1 + (k+b) / shape)
    k! a_k = sum over b of (-1)^b / b! * shape c^(-shape (b+1)) Gamma(k + shape (b+1))

The first converges for shape > 1, and the second for shape < 1. As for exp(-x) itself, the
error of either is at most the first term left out. Doubles only choose how far to go.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from operator import mul, truediv
from typing import Any

from flint import acb, acb_poly, arb, fmpq

from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.series import geometric
from exactq.service.counts import counts_by_subtraction
from exactq.service.law import Counts


def series_counts(shape: fmpq, rho: fmpq, n: int, bits: int) -> Counts | None:
    """n counts good to about so many bits, or None where integration would be quicker."""
    plausible = n <= bits and fmpq(1, 10**4) < shape < 10**12 and rho < 10**4
    if not plausible or (plan := _plan(shape, rho, n, bits)) is None:
        return None
    length, precision = plan
    with Arithmetic(precision):
        c = arb(rho) / arb(1 + 1 / shape).gamma()
        weights = _weights(length, arb(0, 1))
        sums = (_in_x if shape > 1 else _in_z)(shape, c, weights, n)
        factorials = accumulate(range(1, n), mul, initial=arb(1))
        return counts_by_subtraction(list(map(truediv, sums, factorials)), rho)


@lru_cache(maxsize=64)
def transform_series(shape: fmpq, bits: int) -> acb_poly:
    """L(s) for Re s >= 0, by the first series with k = 0. It is tight only where s is small.

    There too, the error of the series of exp(-s) is at most the size of the first term left out.
    `bits` is the working precision.
    """
    weights, c = _weights(2 * bits, acb(arb(0, 1), arb(0, 1))), 1 / arb(1 + 1 / shape).gamma()
    return acb_poly(list(map(mul, weights, _gammas(c, fmpq(1), 1 / shape, len(weights)))))


def _weights(n: int, doubt: arb | acb) -> list[Any]:
    """(-1)^b / b! for b < n, and then the first that is left out, times a ball of radius 1."""
    *kept, last = accumulate(range(-1, -n - 1, -1), truediv, initial=arb(1))
    return [*kept, last * doubt]


def _in_x(shape: fmpq, c: arb, weights: list[arb], n: int) -> Iterator[arb]:
    moments = _gammas(c, fmpq(1), 1 / shape, n + len(weights))
    return (sum(map(mul, weights, moments[k:])) for k in range(n))


def _in_z(shape: fmpq, c: arb, weights: list[arb], n: int) -> Iterator[arb]:
    size, z = len(weights), c ** -arb(shape)
    terms = list(map(mul, weights, _gammas(z, shape, shape, size)))
    arguments = [arb(shape * (b + 1)) for b in range(size)]
    for k in range(n):
        yield sum(terms, arb(0)) * z * shape
        terms = [term * (x + k) for term, x in zip(terms, arguments, strict=True)]


def _gammas(x: arb, first: fmpq, step: fmpq, n: int) -> list[arb]:
    """x^i Gamma(first + i step) for i < n. Arguments a whole number apart share one evaluation."""
    period = min(int(step.q), n) if step.p < 100 else n
    values = [arb(first + i * step).gamma() for i in range(period)]
    for i in range(n - period):
        values.append(values[i] * arb(first + i * step).rising(step.p))
    return list(map(mul, geometric(arb(1), x, n), values))


def _plan(shape: fmpq, rho: fmpq, n: int, bits: int) -> tuple[int, int] | None:
    """How many terms, and at how many bits, leave the smallest count accurate."""
    beta = float(shape)
    log_c = float(arb(rho).log()) - math.lgamma(1 + 1 / beta)

    def log_term(k: int, b: int) -> float:
        if shape > 1:
            size = (k + b) * log_c + math.lgamma(1 + (k + b) / beta)
        else:
            size = math.log(beta) - beta * (b + 1) * log_c + math.lgamma(k + beta * (b + 1))
        return size - math.lgamma(k + 1) - math.lgamma(b + 1)

    def height(y: float) -> float:  # of the integrand of a_{n+1}
        log_x = log_c + y / beta
        return y - math.exp(y) + (n + 1) * log_x - math.exp(log_x) - math.lgamma(n + 2)

    # The integrand peaks a little before Z or X alone would stop its rise.
    stop = min((math.log(n + 1 + beta) - log_c) * beta, math.log(1 + (n + 1) / beta))
    floor = (
        max(height(stop - step * min(beta, 1) / 2) for step in range(4)) - 8 - bits * math.log(2)
    )
    peak, length = 0.0, 1
    while (size := max(log_term(0, length), log_term(n - 1, length))) > floor or length < 8:
        peak, length = max(peak, size), length + 1 + length // 16
        if length > 5 * bits or peak > 2 * bits:
            return None
    return length, int((peak - floor) / math.log(2)) + 2 * length.bit_length()
