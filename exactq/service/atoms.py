"""Finitely many times with weights, and the sums of Poisson terms that give their a_k:

    a_k = sum of p exp(-x) x^k / k!,   x = the arrival rate r times a service time

A long log is summed by bins. With a time written as its bin's start b plus d,

    a_0 + a_1 z + ... = sum of p exp(-r b (1-z)) exp(-r d (1-z))

The last factor is a short Taylor series, so each bin needs only the exact sums of p d^j.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, pairwise, repeat
from operator import mod, mul, truediv
from typing import Any

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from exactq import limits, progress
from exactq.numbers.rational import to_fraction

_BATCH = 500  # times in one matrix product
_STRIDE = 64  # and the most powers of each that are kept at once
_BINS = 256  # in one mean service
_MOST_ORDERS = 100  # of the Taylor series; past this, summing time by time is quicker


class Atoms:
    """Time `ticks[n] / denominator` has weight `weights[n]`. The ticks are distinct and rising.

    Both lists hold Python's integers, or else FLINT's rationals.
    """

    def __init__(self, ticks: list[Any], weights: list[Any], denominator: int = 1) -> None:
        self.ticks, self.weights, self.denominator = ticks, weights, denominator
        self.total = sum(weights)
        self._moments: list[list[int]] = []

    @classmethod
    def of_distinct(cls, ticks: Collection[int], denominator: int) -> "Atoms":
        """Each time once. Doubles sort quickest, where they hold the ticks exactly."""
        rising = sorted(ticks, key=float if max(ticks) < 2**53 else None)
        return cls(rising, [1] * len(rising), denominator)

    def time(self, tick: Any) -> Fraction:
        return to_fraction(fmpq(tick) / self.denominator)

    def times(self) -> tuple[Fraction, ...]:
        return tuple(map(self.time, self.ticks))

    def probabilities(self) -> tuple[Fraction, ...]:
        shares = {weight: to_fraction(fmpq(weight) / self.total) for weight in set(self.weights)}
        return tuple(map(shares.__getitem__, self.weights))

    @cached_property
    def mean(self) -> fmpq:
        """In ticks."""
        return fmpq(sum(map(mul, self.ticks, self.weights))) / self.total

    def moment(self, k: int) -> fmpq:
        """In mean services."""
        limits.require("work", len(self.ticks) * k * k // 50, "this moment of so many times")
        powers = sum(map(mul, map(pow, self.ticks, repeat(k)), self.weights))
        return fmpq(powers) / self.total / self.mean**k

    def overshoots(self, power: int, step: fmpq, n: int) -> Iterator[fmpq]:
        """P(S > x), or for the power 1 E[max(S - x, 0)], at x = step, ..., n step mean services."""
        ticks, weights, stride = self.ticks, self.weights, step * self.mean
        whole = self.mean * self.total
        passed, weight, work = 0, fmpq(self.total), whole  # the last two are of the times above x
        for j in range(1, n + 1):
            start, passed = passed, bisect_right(ticks, j * stride, passed)
            if passed == len(ticks):
                yield from repeat(fmpq(0), n + 1 - j)
                return
            weight -= sum(weights[start:passed])
            work -= sum(map(mul, ticks[start:passed], weights[start:passed]))
            yield (work - j * stride * weight) / whole if power else weight / self.total

    def poisson_terms(self, rho: fmpq, n: int) -> list[arb]:
        """a_0 .. a_{n-1} at the working precision."""
        rate = arb(rho / self.mean)
        if orders := self._orders(rate, n):
            return self._by_bins(rate, n, orders)
        limits.require("work", len(self.ticks) * n // 50, "this many states with this many times")
        (sums,) = _poisson_sums(self.ticks, [self.weights], rate, n)
        return [term / self.total for term in sums]

    @cached_property
    def _width(self) -> int:
        return max(int((self.mean / _BINS).floor()), 1)

    @cached_property
    def _edges(self) -> list[int]:
        """Where in `ticks` each bin that holds any begins, and last, their number."""
        edges = [0]
        while edges[-1] < len(self.ticks):
            beyond = (self.ticks[edges[-1]] // self._width + 1) * self._width
            edges.append(bisect_left(self.ticks, beyond, edges[-1]))
        return edges

    def _orders(self, rate: arb, n: int) -> int | None:
        """How many Taylor terms give the working precision, if bins pay. Doubles only size this."""
        whole = type(self.ticks[0]) is int and type(self.weights[0]) is int
        if not whole or len(self.ticks) < 8 * (len(self._edges) - 1):
            return None
        step = float((rate * self._width + fmpq(n * self._width, self.ticks[-1])).log())
        for orders in range(2, _MOST_ORDERS):
            if math.lgamma(orders + 1) - orders * step > ctx.prec * math.log(2):
                return orders
        return None

    def _bin_moments(self, orders: int) -> list[list[int]]:
        """For each j < `orders`, each bin's sum of weight * d^j."""
        if len(self._moments) < orders:
            moments: list[list[int]] = [[] for _ in range(orders + 1)]
            spans = pairwise(self._edges)
            for start, stop in progress.track(spans, "Service times", len(self._edges) - 1):
                offsets = list(map(mod, self.ticks[start:stop], repeat(self._width)))
                powers = self.weights[start:stop]
                for j, sums in enumerate(moments):
                    powers = list(map(mul, powers, offsets)) if j else powers
                    sums.append(sum(powers))
            self._moments = moments
        return self._moments[:orders]

    def _by_bins(self, rate: arb, n: int, orders: int) -> list[arb]:
        width = self._width
        starts = [self.ticks[edge] // width * width for edge in self._edges[:-1]]
        limits.require("work", len(starts) * n // 10, "this many states with this many times")
        rows = _poisson_sums(starts, self._bin_moments(orders), rate, n)
        total, slope = arb_poly([]), arb_poly([-rate, rate])
        for j in reversed(range(orders)):
            total = (total * slope * fmpq(1, j + 1) + arb_poly(rows[j])).truncate(n)
        # With y = r * width and J orders, what the series leaves out is, term by term in z, at
        # most (y (1+z))^J / J! * exp(y (1+z)).
        y = rate * width
        growth = accumulate(range(1, n), lambda term, k: term * y / k, initial=y.exp())
        left_out = arb_poly([y, y]) ** orders * (1 / arb.fac_ui(orders)) * arb_poly(list(growth))
        error = left_out.truncate(n) * arb_poly(rows[0])
        return [(total[k] + arb(0, error[k].abs_upper())) / self.total for k in range(n)]


def _poisson_sums(
    ticks: Sequence[Any], rows: Sequence[Sequence[Any]], rate: arb, n: int
) -> list[list[arb]]:
    """For each row of weights, the sums of weight * exp(-x) x^k / k! for k < n."""
    starts = range(0, len(ticks), _BATCH)
    total: Any = None
    for start in progress.track(starts, "Service times", len(starts)):
        x = [rate * tick for tick in ticks[start : start + _BATCH]]
        weights = [row[start : start + _BATCH] for row in rows]
        blocks = _power_sums(weights, x, n)
        total = blocks if total is None else [a + b for a, b in zip(total, blocks, strict=True)]
    factorials = list(accumulate(range(1, n), mul, initial=arb(1)))
    pieces = zip(*(block.tolist() for block in total), strict=True)
    return [list(map(truediv, chain.from_iterable(row), factorials)) for row in pieces]


def _power_sums(weights: Sequence[Sequence[Any]], x: list[arb], n: int) -> list[arb_mat]:
    """The sums of weight * exp(-x) x^k for at least n values of k, in blocks of k."""
    stride = min(math.isqrt(n * len(weights)) + 1, n, _STRIDE)
    powers = [[arb(1)] * len(x)]
    for _ in range(stride):
        powers.append(list(map(mul, powers[-1], x)))
    leap, small = powers[-1], arb_mat(powers[:-1]).transpose()
    factors, blocks = [(-y).exp() for y in x], []
    for _ in range(0, n, stride):
        blocks.append(arb_mat([list(map(mul, factors, row)) for row in weights]) * small)
        factors = list(map(mul, factors, leap))
    return blocks
