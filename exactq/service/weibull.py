"""Weibull service: the time is Z^(1/shape), with Z exponential. Here Y = log Z."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import to_fmpq
from exactq.numbers.read import Number, read_positive
from exactq.service.functions import Functions, Value
from exactq.service.gamma import Exponential
from exactq.service.incomplete_gamma import upper_gamma
from exactq.service.law import Ageing, Counts, Means, classes, fact, nodes
from exactq.service.scaled import shape_only
from exactq.service.trapezoid import Ball, IntegratedLaw, log_cos
from exactq.service.weibull_series import series_counts, transform_series


@dataclass(frozen=True, init=False, repr=False)
class Weibull(IntegratedLaw):
    """P(time > x) = exp(-x^shape). The failure rate rises if `shape` is above 1, and else falls.

    >>> print(Weibull(2))
    weibull:2
    """

    shape: Fraction
    spelling = "weibull"
    domain = ("0 < shape",)
    widest = 1.5

    @shape_only
    def __init__(self, shape: Number) -> None:
        vars(self).update(shape=read_positive(shape, "the Weibull shape"))

    def time_scales(self, x: Fraction) -> Means:
        return {"the scale": x * math.gamma(1 + 1 / self.shape)}

    @fact
    def scipy_mean(self) -> Fraction | None:
        whole = self.shape.numerator == 1 and self.shape.denominator < 1000
        return Fraction(math.factorial(self.shape.denominator)) if whole else None

    def closed_moment(self, k: int, fn: Functions) -> Value:
        spread = 1 / fn.number(self.shape)
        return fn.gamma(1 + k * spread) / fn.gamma(1 + spread) ** k

    def closed_densities(self, x: Value, fn: Functions) -> list[tuple[Value, Value]]:
        spread = 1 / fn.number(self.shape)
        return [(x**spread / fn.gamma(1 + spread), fn.exp(-x))]

    def overshoots(self, power: int, step: fmpq, n: int) -> list[arb]:
        shape, upper = to_fmpq(self.shape), upper_gamma(to_fmpq(self.spread))
        scale, exponent = arb(1 + 1 / shape).gamma(), arb(shape)
        hazards = ((x * scale) ** exponent for x in nodes(step, n))
        return [upper(z)[0] if power else (-z).exp() for z in hazards]

    @fact
    def memoryless(self) -> bool:
        return self.shape == 1

    @property
    def ageing(self) -> frozenset[Ageing]:
        return classes(nbu=self.shape >= 1, dfr=self.shape <= 1)

    def kind(self, rho: fmpq) -> Kind:
        return Kind.RATIONAL if self.memoryless else super().kind(rho)

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if self.memoryless:
            return Exponential().counts(rho, n, arithmetic)
        return super().counts(rho, n, arithmetic)

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        summed = series_counts(to_fmpq(self.shape), rho, n, arithmetic.bits)
        return summed or super().enclose(rho, n, arithmetic)

    def transform_at(self, s: acb) -> acb:
        value = transform_series(to_fmpq(self.shape), ctx.prec)(s)
        tight = s.real >= 0 and value.rad() < arb(2) ** (12 - ctx.prec)
        return value if tight else super().transform_at(s)

    @fact
    def spread(self) -> Fraction:
        return 1 / self.shape

    def log_density(self, y: Ball) -> Ball:
        return y - y.exp()

    def log_mean(self, spread: arb) -> arb:
        return (1 + spread).lgamma()

    def log_growth(self, d: arb, spread: arb, k: int, rho: fmpq) -> arb:
        """Off the axis, exp(-Z - X) becomes exp(-Z cos(d) - X cos(d spread)). A shift of y by
        the lesser of log cos(d) and log cos(d spread) / spread absorbs both cosines, and
        leaves the factor that Z X^k gains from it.
        """
        return -(1 + k * spread) * log_cos(d).min(log_cos(d * spread) / spread)
