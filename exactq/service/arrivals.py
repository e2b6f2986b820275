"""Theorem 7's bare a_k, with no service law behind them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import perm

from flint import fmpq, fmpq_poly

from exactq import limits
from exactq.errors import InputError
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import brief_text, fraction_text, to_fmpq
from exactq.numbers.read import Number
from exactq.service.counts import counts_by_subtraction
from exactq.service.functions import Functions, Value
from exactq.service.law import Counts, Law, Sides, fact
from exactq.service.parameters import listed, read_probabilities, weighted_mean
from exactq.tabular.reading import Reading


@dataclass(frozen=True, init=False, repr=False)
class Arrivals(Law):
    """The `probabilities` a_0, a_1, ... themselves. They fix rho, and there is no Phase I.

    >>> Arrivals(["1/2", "1/4", "1/4"]).rho
    Fraction(3, 4)
    """

    probabilities: tuple[Fraction, ...]

    def __init__(self, probabilities: Iterable[Number]) -> None:
        a = read_probabilities(listed(probabilities, "the a_k"), "the a_k")
        if not 0 < a[0] < 1:
            raise InputError(f"a_0 is {brief_text(a[0])}; it must lie strictly between 0 and 1")
        object.__setattr__(self, "probabilities", a)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        return cls(text.split(","))

    def __str__(self) -> str:
        return "arrivals:" + ",".join(map(fraction_text, self.probabilities))

    @fact
    def fixed_rho(self) -> Fraction:
        return weighted_mean(range(len(self.probabilities)), self.probabilities)

    @property
    def rho(self) -> Fraction:
        return self.fixed_rho

    @fact
    def bare_counts(self) -> tuple[Fraction, ...]:
        return self.probabilities

    def closed_moment(self, k: int, fn: Functions) -> Value:
        """What E[S^k] would have to be: E[K (K - 1) ... (K - k + 1)] / rho^k."""
        falling = (perm(n, k) for n in range(len(self.probabilities)))
        return fn.number(weighted_mean(falling, self.probabilities) / self.rho**k)

    @fact
    def _sides(self) -> Sides:
        limits.require("work", len(self.probabilities) ** 3 // 100, "a transform of so many a_k")
        generating = fmpq_poly(list(map(to_fmpq, self.probabilities)))
        return generating(fmpq_poly([1, -1 / to_fmpq(self.rho)])), fmpq_poly([1])

    def kind(self, rho: fmpq) -> Kind:
        return Kind.RATIONAL

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        exact = counts_by_subtraction([to_fmpq(a) for a in self.probabilities[:n]], rho)
        zeros = [arithmetic.lift(fmpq(0))] * (n - len(exact.a))
        return Counts(*([*map(arithmetic.lift, column), *zeros] for column in exact))
