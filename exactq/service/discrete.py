"""Service that takes one of finitely many times. K is a mixture of Poisson laws:

a_k = sum of p exp(-x) x^k / k!,   x = the arrival rate times a service time
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, groupby
from math import isqrt
from operator import itemgetter, mul, truediv
from typing import Any

from flint import arb, arb_mat, fmpq

from exactq import limits, progress
from exactq.errors import InputError
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import brief_text, to_fmpq, to_fraction
from exactq.service.deterministic import Deterministic
from exactq.service.enclosure import EnclosedLaw, bounded_counts
from exactq.service.integrals import to_mpf
from exactq.service.law import Ageing, Counts, Law, afford_blend, blend, classes
from exactq.service.parameters import pairs_text, read_numbers, read_weighted, split_pairs
from exactq.tabular.reading import Reading

_BATCH = 500  # times in one matrix product
_STRIDE = 64  # and the most powers of each that are kept at once


@dataclass(frozen=True, init=False, repr=False)
class Discrete(EnclosedLaw):
    """Service `times` and their `probabilities`, as two lists, pairs or a dict. A time may be 0.

    >>> print(Discrete({50: 0.01, 1: 0.99}))
    discrete:1@0.99,50@0.01
    """

    times: tuple[Fraction, ...]  # distinct and rising
    probabilities: tuple[Fraction, ...]

    def __init__(self, times: Any, probabilities: Any = None) -> None:
        given, weights = read_weighted(times, probabilities, "time")
        self._gather(read_numbers(given, "a service time"), [to_fmpq(p) for p in weights])

    def _gather(self, times: Sequence[Fraction], weights: list[fmpq]) -> None:
        """Keep each time once, in rising order, with the sum of its weights."""
        given = sorted(zip(map(to_fmpq, times), weights, times, strict=True), key=itemgetter(0))
        if (least := given[0][2]) < 0:
            raise InputError(f"a service time is {brief_text(least)}; it cannot be negative")
        atoms: list[tuple[fmpq, fmpq]] = []
        distinct = []
        for x, weight, time in given:
            if atoms and atoms[-1][0] == x:
                atoms[-1] = x, atoms[-1][1] + weight
            elif weight != 0:
                atoms.append((x, weight))
                distinct.append(time)
        if distinct[-1] == 0:
            raise InputError("every service time is 0; at least one must be greater than 0")
        runs = groupby(p for _, p in atoms)  # samples have long runs of one probability
        probabilities = chain.from_iterable([to_fraction(p)] * len([*run]) for p, run in runs)
        vars(self).update(times=tuple(distinct), probabilities=tuple(probabilities), _atoms=atoms)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        return cls(split_pairs(text, "TIME@PROB"))

    def __str__(self) -> str:
        return "discrete:" + pairs_text(self.times, self.probabilities)

    def __hash__(self) -> int:
        return hash((len(self.times), self.mean))

    @cached_property
    def _atoms(self) -> list[tuple[fmpq, fmpq]]:
        return list(zip(map(to_fmpq, self.times), map(to_fmpq, self.probabilities), strict=True))

    @cached_property
    def mean(self) -> Fraction:
        return to_fraction(sum(x * p for x, p in self._atoms))

    @cached_property
    def second_moment(self) -> Fraction:
        return to_fraction(sum(x * x * p for x, p in self._atoms)) / self.mean**2

    @property
    def ageing(self) -> frozenset[Ageing]:
        # Then P(time > x + y) is 0, unless P(time > x) or P(time > y) is 1.
        return classes(nbu=self.times[-1] <= 2 * self.times[0])

    def kind(self, rho: fmpq) -> Kind:
        return Kind.FIELD if len(self.times) - (self.times[0] == 0) == 1 else Kind.BALLS

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if not arithmetic.exact or self.kind(rho) is not Kind.FIELD:
            return super().counts(rho, n, arithmetic)
        if self.times[0] == 0:
            afford_blend(Kind.FIELD, n, arithmetic)
        busy, zeros = to_fmpq(self.probabilities[-1]), [fmpq(0)] * n
        instant = Counts([fmpq(1), *zeros[1:]], zeros, zeros)
        return blend(
            [(busy, Deterministic().counts(rho / busy, n, arithmetic)), (1 - busy, instant)]
        )

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        rate, atoms = rho / to_fmpq(self.mean), self._atoms
        limits.require("work", len(atoms) * n // 50, "this many states with this many times")
        starts = range(0, len(atoms), _BATCH)

        def terms(length: int) -> list[arb]:
            sums, scale = [arb(0)] * length, arb(rate)
            for start in progress.track(starts, "Service times", len(starts)):
                batch = atoms[start : start + _BATCH]
                x = [scale * time for time, _ in batch]
                weights = [(-y).exp() * p for y, (_, p) in zip(x, batch, strict=True)]
                sums = [a + b for a, b in zip(sums, _power_sums(weights, x, length), strict=False)]
            return list(map(truediv, sums, accumulate(range(1, length), mul, initial=arb(1))))

        return bounded_counts(terms, rate * atoms[-1][0], rho, n, arithmetic.bits)

    def integral(self, rho: Fraction, k: int, mp: Any) -> Any:
        with mp.extraprec(24):
            rate = to_mpf(rho / self.mean, mp)
            x = (rate * time.numerator / time.denominator for time in self.times)
            terms = zip(x, self.probabilities, strict=True)
            total = mp.fsum(mp.exp(-y) * y**k * p.numerator / p.denominator for y, p in terms)
            return total / mp.factorial(k)


def _power_sums(weights: list[arb], x: list[arb], n: int) -> list[arb]:
    """The sums of weight * x^k for at least n values of k, as products of matrices."""
    stride = min(isqrt(n) + 1, _STRIDE)
    powers = [[arb(1)] * len(x)]
    for _ in range(stride):
        powers.append(list(map(mul, powers[-1], x)))
    leap, small = powers[-1], arb_mat(powers[:-1]).transpose()
    rows = []
    for _ in range(0, n, stride):
        rows.append((arb_mat([weights]) * small).entries())
        weights = list(map(mul, weights, leap))
    return list(chain.from_iterable(rows))
