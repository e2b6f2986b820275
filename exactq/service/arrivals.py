"""Theorem 7's bare a_k, with no service law behind them."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from exactq.errors import InputError
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import brief_text, fraction_text, to_fmpq
from exactq.numbers.read import Number, read_number
from exactq.service.law import Counts, Law, counts_by_subtraction
from exactq.tabular.reading import Reading


@dataclass(frozen=True, init=False)
class Arrivals(Law):
    """The probabilities a_0, a_1, ... themselves. They fix rho, and there is no Phase I."""

    probabilities: tuple[Fraction, ...]

    def __init__(self, probabilities: Iterable[Number]) -> None:
        if isinstance(probabilities, str) or not isinstance(probabilities, Iterable):
            raise InputError("Arrivals takes a list of probabilities, like ['1/2', '1/4', '1/4']")
        a = tuple(read_number(value, f"a_{k}") for k, value in enumerate(probabilities))
        for k, value in enumerate(a):
            if value < 0:
                raise InputError(f"a_{k} is {brief_text(value)}; a probability cannot be negative")
        if sum(a) != 1:
            raise InputError(f"the a_k sum to {brief_text(sum(a))}; they must sum to exactly 1")
        if not 0 < a[0] < 1:
            raise InputError(f"a_0 is {brief_text(a[0])}; it must lie strictly between 0 and 1")
        object.__setattr__(self, "probabilities", a)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        return cls(text.split(","))

    def __str__(self) -> str:
        return "arrivals:" + ",".join(map(fraction_text, self.probabilities))

    @property
    def rho(self) -> Fraction:
        return sum((k * a for k, a in enumerate(self.probabilities)), Fraction(0))

    def kind(self, rho: fmpq) -> Kind:
        return Kind.RATIONAL

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        exact = counts_by_subtraction([to_fmpq(a) for a in self.probabilities[:n]], rho)
        zeros = [arithmetic.lift(fmpq(0))] * (n - len(exact.a))
        return Counts(*([*map(arithmetic.lift, column), *zeros] for column in exact))
