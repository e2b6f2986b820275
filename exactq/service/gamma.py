"""Gamma service, with Erlang and exponential as its whole shapes. K is negative binomial:

a_0 = (1 - q)^shape,   a_{k+1} = a_k q (k + shape) / (k + 1),   q = rho / (rho + shape)
"""

from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import ClassVar

from flint import acb, arb, fmpq, fmpq_poly

from exactq import limits
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, Unclear
from exactq.numbers.field import rational_power, simplest_root
from exactq.numbers.rational import fraction_text, to_fmpq
from exactq.numbers.read import Number, read_positive, read_whole
from exactq.numbers.series import geometric
from exactq.service.counts import light_tailed_counts
from exactq.service.functions import Functions, Value
from exactq.service.incomplete_gamma import upper_gamma
from exactq.service.integrals import area
from exactq.service.law import Ageing, Counts, Law, Means, Sides, classes, fact, nodes
from exactq.service.scaled import shape_only

_MOST_PHASES = 100  # past this, the poles of an Erlang law's queue are too slow to part


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Gamma(Law):
    """Gamma service of any positive rational `shape`. The model sets its time scale.

    >>> print(Gamma(1.5))
    gamma:3/2
    """

    shape: Fraction
    domain: ClassVar[tuple[str, ...]] = ("0 < shape",)

    @shape_only
    def __init__(self, shape: Number) -> None:
        object.__setattr__(self, "shape", read_positive(shape, "the gamma shape"))

    def __str__(self) -> str:
        return f"gamma:{fraction_text(self.shape)}"

    def __repr__(self) -> str:
        return f"Gamma('{fraction_text(self.shape)}')"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Gamma) and self.shape == other.shape

    def __hash__(self) -> int:
        return hash(self.shape)

    @classmethod
    def from_scipy(cls, shapes: list[Fraction], loc: Fraction, scale: Fraction) -> Law:
        if not shapes:
            return Exponential()
        return Erlang(*shapes) if shapes[0].denominator == 1 else Gamma(*shapes)

    def time_scales(self, x: Fraction) -> Means:
        return {"the scale": self.shape * x, "the rate of one phase": self.shape / x}

    @fact
    def scipy_mean(self) -> Fraction:
        return self.shape

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return prod(1 + j / fn.number(self.shape) for j in range(1, k))

    @fact
    def _sides(self) -> Sides | None:
        if self.shape.denominator > 1 or self.shape > _MOST_PHASES:
            return None
        return fmpq_poly([1]), fmpq_poly([1, 1 / to_fmpq(self.shape)]) ** int(self.shape)

    def transform_at(self, s: acb) -> acb:
        shape = to_fmpq(self.shape)
        return (1 + s / shape) ** -shape

    @property
    def gamma_variance(self) -> Fraction:
        return 1 / self.shape

    def overshoots(self, power: int, step: fmpq, n: int) -> list[arb]:
        upper, shape, values = upper_gamma(to_fmpq(self.shape)), arb(to_fmpq(self.shape)), []
        for x in nodes(step, n):
            survival, first = upper(shape * x)
            values.append((1 - x) * survival + first if power else survival)
        return values

    @fact
    def memoryless(self) -> bool:
        return self.shape == 1

    @property
    def ageing(self) -> frozenset[Ageing]:
        return classes(nbu=self.shape >= 1, dfr=self.shape <= 1)

    def kind(self, rho: fmpq) -> Kind:
        shape = to_fmpq(self.shape)
        _, degree = simplest_root(shape / (rho + shape), self.shape.denominator)
        return Kind.RATIONAL if degree == 1 else Kind.FIELD

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        shape = to_fmpq(self.shape)
        q = rho / (rho + shape)
        if self.memoryless:
            T = geometric(arithmetic.lift(q), arithmetic.lift(q), n)
            mean = arithmetic.lift(rho)
            return Counts([tail / mean for tail in T], T, [tail * mean for tail in T])

        def terms(length: int) -> list[Scalar]:
            a: list[Scalar]
            if not arithmetic.exact:
                a = [(-arb(rho / shape).log1p() * shape).exp()]
            elif shape.p * q.height_bits() <= limits.current().number_size:
                a = [rational_power(1 - q, shape)]
            else:
                raise Unclear
            step, start = arithmetic.lift(q), arithmetic.lift(shape)
            for k in range(1, length):
                a.append(a[-1] * (step * (start + (k - 1)) / k))
            return a

        return light_tailed_counts(
            terms, lambda k: q * max((k + shape) / (k + 1), fmpq(1)), rho, n, arithmetic
        )

    def _integral(self, rho: fmpq, k: int) -> arb:
        shape, rate = arb(to_fmpq(self.shape)), arb(rho)
        constant = shape * shape.log() - shape.lgamma() + k * rate.log() - arb(k + 1).lgamma()
        rise, fall = shape + k, shape + rate
        # This is the density times the Poisson term, at the time exp(y).
        return area(lambda y: (constant + rise * y - fall * y.exp()).exp())


class Erlang(Gamma):
    """The sum of `phases` equal exponential stages. The model sets its time scale.

    >>> Erlang(2) == Gamma(2)
    True
    """

    domain = ("1 <= shape", "whole shape")

    @shape_only
    def __init__(self, phases: Number) -> None:
        super().__init__(read_whole(phases, "the number of Erlang phases", least=1))

    def __str__(self) -> str:
        return f"erlang:{fraction_text(self.shape)}"

    def __repr__(self) -> str:
        return f"Erlang({fraction_text(self.shape)})"


class Exponential(Gamma):
    """Exponential service: the M/M/1 queue. It has no parameter, as the model sets its mean.

    >>> Exponential() == Erlang(1)
    True
    """

    @shape_only
    def __init__(self) -> None:
        super().__init__(1)

    def __str__(self) -> str:
        return "exponential"

    def __repr__(self) -> str:
        return "Exponential()"

    def time_scales(self, x: Fraction) -> Means:
        return {"the mean": x, "the rate": 1 / x}
