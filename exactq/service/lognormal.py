"""Lognormal service: the time is exp(sigma Y), with Y standard normal."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from exactq import limits
from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import to_fmpq
from exactq.numbers.read import Number, read_positive
from exactq.service.functions import Functions, Value
from exactq.service.law import Counts, Means, fact, nodes
from exactq.service.scaled import shape_only
from exactq.service.trapezoid import Ball, IntegratedLaw, log_cos


@dataclass(frozen=True, init=False, repr=False)
class Lognormal(IntegratedLaw):
    """The logarithm of the time is normal, with standard deviation `sigma`.

    >>> print(Lognormal("1/2"))
    lognormal:0.5
    """

    sigma: Fraction
    spelling = "lognormal"
    domain = ("0 < sigma",)
    scale_first = True

    @shape_only
    def __init__(self, sigma: Number) -> None:
        vars(self).update(sigma=read_positive(sigma, "the lognormal sigma"))

    def time_scales(self, x: Fraction) -> Means:
        return {"the mean of log time": math.exp(x + self.sigma**2 / 2)}

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return fn.exp(fn.number(self.sigma) ** 2 * (k * (k - 1) // 2))

    def closed_densities(self, x: Value, fn: Functions) -> list[tuple[Value, Value]]:
        sigma, density = fn.number(self.sigma), fn.exp(-(fn.log(x) ** 2) / 2) / x / fn.root_two_pi()
        return [(fn.exp(-(sigma**2) / 2) * x**sigma, density)]

    def overshoots(self, power: int, step: fmpq, n: int) -> list[arb]:
        spread = arb(to_fmpq(self.sigma)) * arb(2).sqrt()
        shift, values = spread / 4, []
        for x in nodes(step, n):
            z = x.log() / spread
            survival = (z + shift).erfc() / 2
            values.append((z - shift).erfc() / 2 - x * survival if power else survival)
        return values

    @fact
    def spread(self) -> Fraction:
        return self.sigma

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        # A wide law has 1 - a_0 near exp(-sigma^2 / 8), so its signs need of order sigma^2 bits,
        # and each bit needs of order sigma^2 nodes. That is refused before the precision climbs.
        limits.require("work", int(24 * self.sigma**4), "a lognormal law with so large a sigma")
        return super().enclose(rho, n, arithmetic)

    def log_density(self, y: Ball) -> Ball:
        return (y * y + (2 * arb.pi()).log()) / -2

    def log_mean(self, spread: arb) -> arb:
        return spread * spread / 2

    def log_growth(self, d: arb, spread: arb, k: int, rho: fmpq) -> arb:
        """Off the axis the density grows by exp(d^2 / 2), and exp(-X) becomes exp(-c X), with
        c = cos(d sigma). The log of the integral then falls with log c at the rate m, the mean
        of c X under the integrand. Integration by parts and Jensen's inequality give
        m + log(m / (c median X)) / sigma^2 <= k + 1, so m <= max(k + 1, rho).
        """
        return d * d / 2 - max(fmpq(k + 1), rho) * log_cos(d * spread)
