"""Deterministic service. K is Poisson: a_k = exp(-rho) rho^k / k!."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar
from exactq.numbers.field import exponential
from exactq.service.functions import Functions, Value
from exactq.service.law import Ageing, Counts, Law, Means, classes, light_tailed_counts, nodes
from exactq.service.scaled import shape_only


@dataclass(frozen=True, init=False)
class Deterministic(Law):
    """Every service takes the same time, which the model sets: the M/D/1 queue.

    >>> print(Deterministic())
    deterministic
    """

    @shape_only
    def __init__(self) -> None:
        pass

    def __str__(self) -> str:
        return "deterministic"

    @staticmethod
    def time_scales(*numbers: Fraction) -> tuple[Fraction | None, Means]:
        (x,) = numbers
        return None, {"the time": x}

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return fn.number(Fraction(1))

    def closed_transform(self, s: Value, fn: Functions) -> Value:
        return fn.exp(-s)

    @property
    def gamma_variance(self) -> Fraction:
        return Fraction(0)

    @property
    def longest(self) -> Fraction:
        return Fraction(1)

    def atoms(self) -> dict[fmpq, fmpq]:
        return {fmpq(1): fmpq(1)}

    def _survivals(self, step: fmpq, n: int) -> list[fmpq]:
        return [fmpq(int(j * step < 1)) for j in range(1, n + 1)]

    def _excesses(self, step: fmpq, n: int) -> list[arb]:
        return [(1 - x).nonnegative_part() for x in nodes(step, n)]

    @property
    def ageing(self) -> frozenset[Ageing]:
        return classes(nbu=True)

    def kind(self, rho: fmpq) -> Kind:
        return Kind.FIELD

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        def terms(length: int) -> list[Scalar]:
            mean = arithmetic.lift(rho)
            a: list[Scalar] = [exponential(-rho) if arithmetic.exact else arb(-rho).exp()]
            for k in range(1, length):
                a.append(a[-1] * (mean / k))
            return a

        return light_tailed_counts(terms, lambda k: rho / (k + 1), rho, n, arithmetic)
