"""Laws whose density is made of straight pieces.

Let the density jump by d, and its slope by c, at each corner x. Integration by parts turns any
mean into a sum over the corners: E[g''(S)] is the sum of c g(x) - d g'(x).
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import factorial

from flint import acb, arb, fmpq

from exactq.numbers.arithmetic import Arithmetic, to_balls
from exactq.service.counts import EnclosedLaw, bounded_counts, poisson_counts
from exactq.service.functions import NUMBERS, Functions, Value
from exactq.service.law import Counts, fact


class Polygon(EnclosedLaw):
    """A law that only has to give its `mean` and its `outline`."""

    mean: Fraction

    @abstractmethod
    def outline(self) -> Sequence[tuple[Fraction, Fraction]]:
        """Each time at which the density bends, in order, and the density there."""

    def _pieces(self, fn: Functions = NUMBERS) -> Iterator[tuple[Value, Value, Value, Value]]:
        """Each piece's two ends in mean services, and then its two heights."""
        mean = fn.number(self.mean)
        points = [(fn.number(x) / mean, fn.number(y) * mean) for x, y in self.outline()]
        return ((a, b, left, right) for (a, left), (b, right) in pairwise(points) if a != b)

    def _corners(self, fn: Functions = NUMBERS) -> list[tuple[Value, Value, Value]]:
        """x, d and c at each corner."""
        jumps: dict[Value, tuple[Value, Value]] = {}
        for a, b, left, right in self._pieces(fn):
            slope, (d, c) = (right - left) / (b - a), jumps.get(a, (0, 0))
            jumps[a], jumps[b] = (d + left, c + slope), (-right, -slope)
        return [(x, d, c) for x, (d, c) in jumps.items()]

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return sum(x ** (k + 1) * (c * x / (k + 2) - d) for x, d, c in self._corners(fn)) / (k + 1)

    def transform_at(self, s: acb) -> acb:
        return sum(((d + c / s) * (-x * s).exp() for x, d, c in self._corners()), acb(0)) / s

    def closed_count(self, rho: Value, k: Value, fn: Functions) -> Value:
        def share(mean: Value, d: Value, c: Value) -> Value:
            weight = fn.poisson_sum(mean, k, lambda n: k + 1 - n) * c / rho if c != 0 else 0
            return weight + (fn.poisson_sum(mean, k, lambda n: 1) * d if d != 0 else 0)

        corners = self._corners(fn)
        unit = corners[0][1] or 1  # taken out, it leaves the uniform law a plain difference
        return sum(share(rho * x, d / unit, c / unit) for x, d, c in corners) * (unit / rho)

    def closed_densities(self, x: Value, fn: Functions) -> list[tuple[Value, Value]]:
        def piece(a: Value, b: Value, left: Value, right: Value) -> tuple[Value, Value]:
            height = left if left == right else (left + right * x) / (1 + x)
            return (a + b * x) / (1 + x), (b - a) * height / (1 + x) ** 2

        return [piece(*numbers) for numbers in self._pieces(fn)]

    @fact
    def longest(self) -> Fraction:
        return self.outline()[-1][0] / self.mean

    def overshoots(self, power: int, step: fmpq, n: int) -> list[fmpq]:
        times = power + 1  # that the density is integrated from the right
        values = [fmpq(0)] * n
        for x, d, c in self._corners():
            level, slope = d / factorial(times), c / factorial(times + 1)
            for j in range(min(int((x / step).floor()), n)):
                gap = x - (j + 1) * step
                values[j] += gap**times * (slope * gap - level)
        return values

    @property
    def _narrowness(self) -> int:
        """The bits that a difference between the ends of a piece loses."""
        return max(int((b / (b - a)).floor()).bit_length() for a, b, _, _ in self._pieces())

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        corners = [(rho * x, d / rho, c / rho**2) for x, d, c in self._corners()]

        def terms(length: int) -> list[arb]:
            with Arithmetic(arithmetic.bits + 2 * self._narrowness) as finer:
                # Below the first corner every tail is near 1, so the heads are summed instead.
                below, a = min(int(corners[0][0].floor()), length), [arb(0)] * length
                for x, d, c in corners:
                    p, T, S = map(to_balls, poisson_counts(x, length, finer))
                    heads, jump, bend = list(accumulate(p[:below])), arb(d), arb(c)
                    for k, (head, total) in enumerate(zip(heads, accumulate(heads), strict=True)):
                        a[k] += jump * head + bend * total
                    for k in range(below, length):
                        a[k] += bend * S[k] - jump * T[k]
                return a

        return bounded_counts(terms, corners[-1][0], rho, n, arithmetic.bits)
