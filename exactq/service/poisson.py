"""The Poisson law N(x) in balls, each accurate relative to its own size."""

from collections.abc import Callable, Iterator
from itertools import count

from flint import arb, arb_poly, fmpq

from exactq.service.enclosure import bounded_counts
from exactq.service.law import Counts


def poisson_counts(x: fmpq, n: int, bits: int) -> Counts:
    def terms(length: int) -> list[arb]:
        mean, a = arb(x), [arb(-x).exp()]
        for k in range(1, length):
            a.append(a[-1] * mean / k)
        return a

    if x == 0:
        return Counts(terms(n), [arb(0)] * n, [arb(0)] * n)
    return bounded_counts(terms, x, x, n, bits)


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
