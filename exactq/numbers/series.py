"""The two sums that dominate the solver's time, done by FLINT's polynomial arithmetic."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, repeat
from operator import mul
from typing import Any

from flint import arb, arb_poly, arb_series, ctx, fmpq, fmpq_poly, fmpq_series

from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, to_balls
from exactq.numbers.field import Element

_SHORT = 128  # below this length, finding a cut costs more than it saves


@contextmanager
def series_length(n: int) -> Iterator[None]:
    """Let FLINT's series run to n terms. The caller holds the precision lock."""
    saved, ctx.cap = ctx.cap, n
    try:
        yield
    finally:
        ctx.cap = saved


def geometric(first: Scalar, ratio: Scalar, n: int) -> list[Scalar]:
    """first, first * ratio, ... to n terms."""
    return list(accumulate(repeat(ratio, n - 1), mul, initial=first))[:n]


def dot(left: Sequence[Scalar], right: Sequence[Scalar]) -> Scalar:
    """The sum of products, as far as the shorter sequence goes."""
    total: Scalar = sum(map(mul, left, right), fmpq(0))
    return total


def renewal(weights: Sequence[Scalar], arithmetic: Arithmetic) -> list[Scalar]:
    """r_0 = 1 and r_n = g_1 r_{n-1} + ... + g_n r_0, for weights g_1, g_2, ... >= 0.

    There is one more term than there are weights. Each keeps its relative accuracy.
    """
    n = len(weights) + 1
    if not arithmetic.exact:
        if n <= _SHORT:
            return _inverse(arb_series, weights, n)
        return _cut_renewal(to_balls(weights), arithmetic.bits)
    if not any(isinstance(g, Element) for g in weights):
        return _inverse(fmpq_series, weights, n)
    terms: list[Scalar] = [fmpq(1)]
    for _ in weights:
        terms.append(dot(weights, terms[::-1]))
    return terms


def _inverse(series: Any, weights: Sequence[Scalar], n: int) -> list[Scalar]:
    """n coefficients of 1 / (1 - g_1 z - g_2 z^2 - ...)."""
    with series_length(n):
        terms = series([1, *(-g for g in weights)], prec=n).inv().coeffs()
    return [*terms, *repeat(fmpq(0), n - len(terms))]


def _cut_renewal(weights: list[arb], bits: int) -> list[Scalar]:
    """`renewal` in nearly linear time for light tails, with the cut part put in the radius.

    Scaling z by sigma, so that the weights sum to about 1, makes the terms level. With that
    sum at most M >= 1, every term is at most M^n. Dropping weights of total mass e then
    changes the series by (kept terms) * (dropped weights) * (true terms), so by at most
    n e M^(2n) in each term. Any sigma is sound; a good one is fast and tight.
    """
    n = len(weights) + 1
    sigma = arb(_log_scale(weights)).exp().mid()
    powers = geometric(arb(1), sigma, n)
    scaled: list[arb] = list(map(mul, weights, powers[1:]))
    kept, dropped = _cut(scaled, bits)
    mass = (sum(map(abs, kept), dropped)).upper().max(arb(1))
    error = arb(0, (n * dropped * mass ** (2 * n)).upper())
    terms = _inverse(arb_series, kept, n)
    return [(term + error) / power for term, power in zip(terms, powers, strict=True)]


def _log_scale(weights: list[arb]) -> float:
    """A guess, in doubles, at the y with g_1 e^y + g_2 e^(2y) + ... = 1."""
    if not all(g.is_finite() for g in weights):
        raise Unclear
    with ctx.workprec(53):
        logs = [(k, float(g.abs_upper().log())) for k, g in enumerate(weights, 1) if not g == 0]  # noqa: SIM201
    if not logs:
        return 0.0
    y = min(-log / k for k, log in logs)  # from here Newton's steps fall to the root
    logs = [(k, log) for k, log in logs if log + k * y > -60]
    for _ in range(40):
        terms = [math.exp(log + k * y) for k, log in logs]
        total = math.fsum(terms) or 1.0
        slope = math.fsum(k * term for (k, _), term in zip(logs, terms, strict=True)) or 1.0
        step = math.log(total) * total / slope
        y -= step
        if step * len(weights) < 1e-3:
            break
    return y


def _cut(weights: list[arb], bits: int) -> tuple[list[arb], arb]:
    """The weights before a tail of mass under 2^-bits, and a bound on that mass."""
    negligible, dropped, end = arb(2) ** -bits, arb(0), len(weights)
    while end and (more := dropped + abs(weights[end - 1])) < negligible:
        dropped, end = more, end - 1
    return weights[:end], dropped


def correlation(
    weights: Sequence[Scalar], arithmetic: Arithmetic, count: int | None = None
) -> Callable[[Sequence[Scalar]], list[Scalar]]:
    """The map from x to y_i = g_0 x_i + g_1 x_{i+1} + ..., where x is 0 past its end.

    `count` keeps only so many y_i. With balls, each is accurate relative to the whole of x.
    """
    if any(isinstance(g, Element) for g in weights):
        return lambda x: [dot(weights, x[i:]) for i in range(len(x))[:count]]
    if arithmetic.exact:
        return lambda x: _correlate(fmpq_poly, weights, x, count)
    kept, dropped = _cut(to_balls(weights), arithmetic.bits)
    whole = len(kept)  # so many weights are as they were given
    # FLINT multiplies slowly across a deep trough, as between the counts of two rare long services.
    negligible = arb(2) ** -arithmetic.bits / (whole + 1)
    for k in [k for k, g in enumerate(kept) if abs(g) < negligible]:
        dropped, kept[k], whole = dropped + abs(kept[k]), arb(0), min(whole, k)

    def correlate(x: Sequence[Scalar]) -> list[Scalar]:
        sums = _correlate(arb_poly, kept, x, count)
        if len(x) <= whole:
            return sums
        error = arb(0, (dropped * sum(map(abs, to_balls(x)), arb(0))).upper())
        return [y + error for y in sums]

    return correlate


def _correlate(
    poly: Any, weights: Sequence[Scalar], x: Sequence[Scalar], count: int | None
) -> list[Scalar]:
    x = x if count is None else x[: count + len(weights)]
    terms = (poly(list(weights[: len(x)])) * poly(list(x[::-1]))).coeffs()[: len(x)]
    return [*repeat(fmpq(0), len(x) - len(terms)), *reversed(terms)][:count]
