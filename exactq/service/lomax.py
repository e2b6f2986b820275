"""Lomax service, which is Pareto's of type II. With b = rho (alpha - 1):

    a_0 = alpha exp(b) E_{alpha+1}(b)            (the exponential integral)
    alpha T_k = b a_k + (k + 1) a_{k+1}
    (alpha - 1) S_k = b T_k + (k + 1) T_{k+1}

As T_{k-1} - T_k = a_k, the a_k obey a recurrence. It subtracts only while k < alpha + b.
"""

from fractions import Fraction
from math import prod

from flint import fmpq

from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import to_fmpq
from exactq.service.functions import Functions, Value
from exactq.service.incomplete_gamma import scaled_expint
from exactq.service.law import Counts, Means, classes
from exactq.service.pareto import PowerTail


class Lomax(PowerTail):
    """P(time > x) = (1 + x)^-alpha. The variance is infinite unless `alpha` is above 2.

    >>> print(Lomax(2.5))
    lomax:2.5
    """

    least = 0
    ageing = classes(dfr=True)

    def time_scales(self, x: Fraction) -> Means:
        return {"the scale": x * self.scipy_mean}

    def closed_moment(self, k: int, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        return prod(j * (alpha - 1) / (alpha - j) for j in range(2, k + 1))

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
