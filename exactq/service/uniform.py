"""Uniform service. With x from l to h arrivals expected in a service, and N(x) Poisson:

a_k = (P(N(h) > k) - P(N(l) > k)) / (h - l)
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any

from flint import arb, fmpq

from exactq.errors import InputError, quoted
from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import brief_text, exact_text
from exactq.numbers.read import Number, read_number
from exactq.service.enclosure import EnclosedLaw, bounded_counts
from exactq.service.functions import NUMBERS, Functions, Value
from exactq.service.integrals import mixed_poisson, to_mpf
from exactq.service.law import Ageing, Counts, Law, classes
from exactq.service.poisson import poisson_counts
from exactq.tabular.reading import Reading


@dataclass(frozen=True, init=False, repr=False)
class Uniform(EnclosedLaw):
    """Any time from `low` to `high` is equally likely.

    >>> Uniform(1, 4).mean
    Fraction(5, 2)
    """

    low: Fraction
    high: Fraction

    def __init__(self, low: Number, high: Number) -> None:
        low, high = read_number(low, "the shortest time"), read_number(high, "the longest time")
        if low < 0:
            raise InputError(f"the shortest time is {brief_text(low)}; it cannot be negative")
        if high <= low:
            raise InputError(
                f"the longest time, {brief_text(high)}, is not above the shortest, "
                f"{brief_text(low)}; put the shortest first, or use deterministic"
            )
        vars(self).update(low=low, high=high)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        if text.count(",") != 1:
            raise InputError(f"{quoted(text)} is not two times; write the law as uniform:LOW,HIGH")
        return cls(*text.split(","))

    def __str__(self) -> str:
        return f"uniform:{exact_text(self.low)},{exact_text(self.high)}"

    @property
    def mean(self) -> Fraction:
        return (self.low + self.high) / 2

    def _ends(self, fn: Functions = NUMBERS) -> tuple[Value, Value]:
        """In mean services."""
        return fn.number(self.low / self.mean), fn.number(self.high / self.mean)

    def closed_moment(self, k: int, fn: Functions) -> Value:
        low, high = self._ends(fn)
        return sum(low**j * high ** (k - j) for j in range(k + 1)) / (k + 1)

    def closed_transform(self, s: Value, fn: Functions) -> Value:
        low, high = self._ends(fn)
        return (fn.exp(-low * s) - fn.exp(-high * s)) / ((high - low) * s)

    @property
    def longest(self) -> Fraction:
        return self.high / self.mean

    def _survivals(self, step: fmpq, n: int) -> list[fmpq]:
        low, high = self._ends()
        return [(high - min(max(j * step, low), high)) / (high - low) for j in range(1, n + 1)]

    def _excesses(self, step: fmpq, n: int) -> list[fmpq]:
        low, high = self._ends()
        times = (min(j * step, high) for j in range(1, n + 1))
        return [1 - x if x <= low else (high - x) ** 2 / (2 * (high - low)) for x in times]

    @property
    def ageing(self) -> frozenset[Ageing]:
        return classes(nbu=True)

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        low, high = (rho * end for end in self._ends())

        def terms(length: int) -> list[arb]:
            with Arithmetic(arithmetic.bits + self._narrowness) as finer:
                short, long = (poisson_counts(x, length, finer.bits) for x in (low, high))
                # Below l both tails are near 1, so their complements are subtracted.
                below = min(int(low.floor()), length)
                heads = zip(accumulate(short.a[:below]), accumulate(long.a), strict=False)
                tails = zip(long.T[below:], short.T[below:], strict=True)
                width = arb(high - low)
                return [(x - y) / width for x, y in (*heads, *tails)]

        return bounded_counts(terms, high, rho, n, arithmetic.bits)

    @property
    def _narrowness(self) -> int:
        """The bits that a difference between the two ends loses."""
        return int(self.high / (self.high - self.low)).bit_length()

    def integral(self, rho: Fraction, k: int, mp: Any) -> Any:
        # The variable is y, where log(time / high) = spread * y.
        with mp.extraprec(24):
            share = to_mpf((self.high - self.low) / self.high, mp)
            with mp.extraprec(self._narrowness):
                span = -mp.log(to_mpf(self.low / self.high, mp))
            spread = min(span, mp.one)
            constant = mp.log(spread / share)
            centre = mp.log(to_mpf(rho * self.high / self.mean, mp))
            ends = (-span / spread, mp.zero)
            return mixed_poisson(lambda y: constant + spread * y, centre, spread, k, mp, ends)
