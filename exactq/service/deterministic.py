"""Deterministic service. K is Poisson: a_k = exp(-rho) rho^k / k!."""

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, fmpq

from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.service.counts import poisson_counts
from exactq.service.functions import Functions, Value
from exactq.service.law import Counts, Law, Means, classes
from exactq.service.scaled import shape_only


@dataclass(frozen=True, init=False, repr=False)
class Deterministic(Law):
    """Every service takes the same time, which the model sets: the M/D/1 queue.

    >>> print(Deterministic())
    deterministic
    """

    spelling = "deterministic"
    longest = Fraction(1)
    gamma_variance = Fraction(0)
    ageing = classes(nbu=True)

    @shape_only
    def __init__(self) -> None:
        pass

    def time_scales(self, x: Fraction) -> Means:
        return {"the time": x}

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return fn.number(Fraction(1))

    def transform_at(self, s: acb) -> acb:
        return (-s).exp()

    def atoms(self) -> dict[fmpq, fmpq]:
        return {fmpq(1): fmpq(1)}

    def overshoots(self, power: int, step: fmpq, n: int) -> list[fmpq]:
        return [(1 - j * step) ** power if j * step < 1 else fmpq(0) for j in range(1, n + 1)]

    def kind(self, rho: fmpq) -> Kind:
        return Kind.FIELD

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        return poisson_counts(rho, n, arithmetic)
