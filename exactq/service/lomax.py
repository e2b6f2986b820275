"""Lomax service, which is Pareto's of type II. With b = rho (alpha - 1):

    a_0 = alpha exp(b) E_{alpha+1}(b)            (the exponential integral)
    alpha T_k = b a_k + (k + 1) a_{k+1}
    (alpha - 1) S_k = b T_k + (k + 1) T_{k+1}

As T_{k-1} - T_k = a_k, the a_k obey a recurrence. It subtracts only while k < alpha + b.
"""

from fractions import Fraction
from math import prod

from flint import arb, fmpq

from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import to_fmpq
from exactq.service.functions import Functions, Value
from exactq.service.incomplete_gamma import scaled_expint
from exactq.service.law import Ageing, Counts, Means, classes, nodes
from exactq.service.power_tail import PowerTail


class Lomax(PowerTail):
    """P(time > x) = (1 + x)^-alpha. The variance is infinite unless `alpha` is above 2.

    >>> print(Lomax(2.5))
    lomax:2.5
    """

    @staticmethod
    def time_scales(*numbers: Fraction) -> tuple[Fraction | None, Means]:
        alpha, x = numbers
        return alpha, {"the scale": x / (alpha - 1)}

    @property
    def scipy_mean(self) -> Fraction:
        return 1 / (self.alpha - 1)

    @property
    def ageing(self) -> frozenset[Ageing]:
        return classes(dfr=True)

    def closed_moment(self, k: int, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        return prod(j * (alpha - 1) / (alpha - j) for j in range(2, k + 1))

    def closed_transform(self, s: Value, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        return alpha * fn.exp((alpha - 1) * s) * fn.expint(alpha + 1, (alpha - 1) * s)

    def closed_densities(self, x: Value, fn: Functions) -> list[tuple[Value, Value]]:
        alpha = fn.number(self.alpha)
        return [((alpha - 1) * x, alpha * (1 + x) ** (-alpha - 1))]

    def _powers(self, power: Fraction, step: fmpq, n: int) -> list[arb]:
        exponent = arb(to_fmpq(power))
        return [(x.log1p() * exponent).exp() for x in nodes(step / to_fmpq(self.alpha - 1), n)]

    def _survivals(self, step: fmpq, n: int) -> list[arb]:
        return self._powers(-self.alpha, step, n)

    def _excesses(self, step: fmpq, n: int) -> list[arb]:
        return self._powers(1 - self.alpha, step, n)

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        alpha = to_fmpq(self.alpha)
        b = rho * (alpha - 1)
        a = [alpha * scaled_expint(alpha + 1, b, arithmetic.bits)]
        a.append(alpha - (alpha + b) * a[0])
        for k in range(1, n + 1):
            a.append(((k - alpha - b) * a[k] + b * a[k - 1]) / (k + 1))
        T = [(b * a[k] + (k + 1) * a[k + 1]) / alpha for k in range(n + 1)]
        S = [(b * T[k] + (k + 1) * T[k + 1]) / (alpha - 1) for k in range(n)]
        return Counts(a[:n], T[:n], S)
