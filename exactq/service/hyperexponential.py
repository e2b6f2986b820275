"""Hyperexponential service: a mixture of exponentials. K is a mixture of geometric laws."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from exactq.errors import InputError
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import brief_text, to_fmpq
from exactq.service.gamma import Exponential
from exactq.service.law import Ageing, Counts, Law, blend, classes
from exactq.service.parameters import (
    pairs_text,
    read_numbers,
    read_weighted,
    split_pairs,
    weighted_mean,
)
from exactq.tabular.reading import Reading


@dataclass(frozen=True, init=False, repr=False)
class Hyperexponential(Law):
    """An exponential time whose mean is one of `means`, drawn with these `probabilities`.

    Give two lists, or else pairs or a dict.

    >>> Hyperexponential([1, 10], [0.9, 0.1]).mean
    Fraction(19, 10)
    """

    means: tuple[Fraction, ...]
    probabilities: tuple[Fraction, ...]

    def __init__(self, means: Any, probabilities: Any = None) -> None:
        given, weights = read_weighted(means, probabilities, "mean")
        values = read_numbers(given, "a mean")
        if (least := min(values)) <= 0:
            raise InputError(f"a mean is {brief_text(least)}; it must be greater than 0")
        means, weights = zip(
            *((x, p) for x, p in zip(values, weights, strict=True) if p), strict=True
        )
        vars(self).update(means=means, probabilities=weights)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        return cls(split_pairs(text, "MEAN@PROB"))

    def __str__(self) -> str:
        return "hyperexponential:" + pairs_text(self.means, self.probabilities)

    @cached_property
    def mean(self) -> Fraction:
        return weighted_mean(self.means, self.probabilities)

    @cached_property
    def second_moment(self) -> Fraction:
        return 2 * weighted_mean((x * x for x in self.means), self.probabilities) / self.mean**2

    @property
    def memoryless(self) -> bool:
        return all(mean == self.means[0] for mean in self.means)

    @property
    def ageing(self) -> frozenset[Ageing]:
        return classes(nbu=self.memoryless, dfr=True)

    def kind(self, rho: fmpq) -> Kind:
        return Kind.RATIONAL

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        rate, branch = rho / to_fmpq(self.mean), Exponential()
        return blend(
            (arithmetic.lift(to_fmpq(p)), branch.counts(rate * to_fmpq(mean), n, arithmetic))
            for mean, p in zip(self.means, self.probabilities, strict=True)
        )

    def integral(self, rho: Fraction, k: int, mp: Any) -> Any:
        return mp.fsum(
            Exponential().integral(rho * mean / self.mean, k, mp) * p.numerator / p.denominator
            for mean, p in zip(self.means, self.probabilities, strict=True)
        )
