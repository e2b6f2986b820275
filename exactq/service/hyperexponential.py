"""Hyperexponential service: a mixture of exponentials. K is a mixture of geometric laws."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactq.errors import InputError
from exactq.numbers.arithmetic import Kind
from exactq.numbers.rational import brief_text
from exactq.service.gamma import Exponential
from exactq.service.law import Law, Part, fact
from exactq.service.mixture import Blend
from exactq.service.parameters import (
    pairs_text,
    read_numbers,
    read_weighted,
    split_pairs,
    weighted_mean,
)
from exactq.tabular.reading import Reading


@dataclass(frozen=True, init=False, repr=False)
class Hyperexponential(Blend):
    """An exponential time whose mean is one of `means`, drawn with these `probabilities`.

    Give two lists, or else pairs or a dict.

    >>> Hyperexponential([1, 10], [0.9, 0.1]).mean
    Fraction(19, 10)
    """

    means: tuple[Fraction, ...]
    probabilities: tuple[Fraction, ...]
    branch = "exponential"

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

    @fact
    def mean(self) -> Fraction:
        return weighted_mean(self.means, self.probabilities)

    def parts(self) -> Iterator[Part]:
        branch = Exponential()
        for mean, p in zip(self.means, self.probabilities, strict=True):
            yield branch, p, mean / self.mean

    def kind(self, rho: fmpq) -> Kind:
        return Kind.RATIONAL
