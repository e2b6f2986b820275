"""Weibull service: the time is Z^(1/shape), with Z exponential. Here Y = log Z."""

from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

from flint import arb, fmpq

from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import exact_text, to_fmpq
from exactq.numbers.read import Number, read_positive
from exactq.service.gamma import Exponential
from exactq.service.integrals import mixed_poisson, to_mpf
from exactq.service.law import Ageing, Counts, classes
from exactq.service.scaled import shape_only
from exactq.service.trapezoid import IntegratedLaw, log_cos
from exactq.service.weibull_series import series_counts


@dataclass(frozen=True, init=False, repr=False)
class Weibull(IntegratedLaw):
    """P(time > x) = exp(-x^shape). The failure rate rises if `shape` is above 1, and else falls.

    >>> print(Weibull(2))
    weibull:2
    """

    shape: Fraction
    widest = 1.5

    @shape_only
    def __init__(self, shape: Number) -> None:
        vars(self).update(shape=read_positive(shape, "the Weibull shape"))

    def __str__(self) -> str:
        return f"weibull:{exact_text(self.shape)}"

    @property
    def second_moment(self) -> Fraction | None:
        n = self.shape.denominator
        return Fraction(comb(2 * n, n)) if self.shape.numerator == 1 and n < 10**4 else None

    @property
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

    @property
    def spread(self) -> Fraction:
        return 1 / self.shape

    def log_density(self, y: arb) -> arb:
        return y - y.exp()

    def log_mean(self, spread: arb) -> arb:
        return (1 + spread).lgamma()

    def log_growth(self, d: arb, spread: arb, k: int, rho: fmpq) -> arb:
        """Off the axis, exp(-Z - X) becomes exp(-Z cos(d) - X cos(d spread)). A shift of y by
        the lesser of log cos(d) and log cos(d spread) / spread absorbs both cosines, and
        leaves the factor that Z X^k gains from it.
        """
        return -(1 + k * spread) * log_cos(d).min(log_cos(d * spread) / spread)

    def integral(self, rho: Fraction, k: int, mp: Any) -> Any:
        with mp.extraprec(24):
            spread = to_mpf(self.spread, mp)
            centre = mp.log(to_mpf(rho, mp)) - mp.loggamma(1 + spread)
            return mixed_poisson(lambda y: y - mp.exp(y), centre, spread, k, mp)
