"""Pareto service of type I, and what it shares with Lomax's, which is type II.

With at least b arrivals expected in a service, and N Poisson(b):

    a_k = alpha b^k E_{alpha-k+1}(b) / k!        (the exponential integral)
    (k + 1) a_{k+1} = (k - alpha) a_k + alpha P(N = k)
    T_k = P(N > k) + (k + 1) a_{k+1} / alpha
    (alpha - 1) S_k = alpha E[max(N - k - 1, 0)] + (k + 1) T_{k+1}

The recurrence is stable when run away from k = alpha, in both directions.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from flint import acb, arb, fmpq

from exactq.errors import InputError
from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import brief_text, to_fmpq
from exactq.numbers.read import Number, read_number
from exactq.service.counts import EnclosedLaw, poisson_counts
from exactq.service.functions import Functions, Value
from exactq.service.incomplete_gamma import scaled_expint
from exactq.service.law import Counts, Means, fact, nodes
from exactq.service.scaled import shape_only


@dataclass(frozen=True, init=False, repr=False)
class PowerTail(EnclosedLaw):
    """Before it is rescaled, the time is `least` + X, with P(X > x) = (1 + x)^-alpha.

    The moments of order `alpha` and above are infinite.
    """

    alpha: Fraction
    least: ClassVar[int]  # 0 or 1
    domain = ("1 < alpha",)

    @shape_only
    def __init__(self, alpha: Number) -> None:
        name = f"the {type(self).__name__} alpha"
        if (index := read_number(alpha, name)) <= 1:
            raise InputError(f"{name} is {brief_text(index)}; it must be above 1 for a finite mean")
        vars(self).update(alpha=index)

    @fact
    def tail_index(self) -> Fraction:
        return self.alpha

    def infinite_moment(self, k: int) -> str | None:
        reason = f"{self} service has no finite moment of order {k}, since alpha is not above {k}"
        return reason if self.alpha <= k else None

    @fact
    def scipy_mean(self) -> Fraction:
        return (1 + self.least * (self.alpha - 1)) / (self.alpha - 1)

    def transform_at(self, s: acb) -> acb:
        alpha, b = acb(to_fmpq(self.alpha)), s * to_fmpq(1 / self.scipy_mean)
        return alpha * ((1 - self.least) * b).exp() * b.expint(alpha + 1)

    def closed_densities(self, x: Value, fn: Functions) -> list[tuple[Value, Value]]:
        alpha, mean = fn.number(self.alpha), fn.number(self.scipy_mean)
        return [((self.least + x) / mean, alpha * (1 + x) ** (-alpha - 1))]

    def overshoots(self, power: int, step: fmpq, n: int) -> list[fmpq | arb]:
        alpha, mean = to_fmpq(self.alpha), to_fmpq(self.scipy_mean)
        below = min(int((self.least / mean / step).floor()), n)  # nodes that every service passes
        factor, exponent = arb((mean * (alpha - 1)) ** -power), arb(power - alpha)
        past = (x - self.least for x in nodes(step * mean, n)[below:])
        return [
            *((1 - j * step) ** power for j in range(1, below + 1)),
            *(factor * (x.log1p() * exponent).exp() for x in past),
        ]


class Pareto(PowerTail):
    """P(time > x) falls as x^-alpha. The variance is infinite unless `alpha` is above 2.

    >>> print(Pareto(2.5))
    pareto:2.5
    """

    least = 1

    def time_scales(self, x: Fraction) -> Means:
        return {"the least time": x * self.scipy_mean}

    def closed_moment(self, k: int, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        return ((alpha - 1) / alpha) ** k * alpha / (alpha - k)

    def closed_count(self, rho: Value, k: Value, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        least = rho * (alpha - 1) / alpha
        return alpha * least**k / fn.factorial(k) * fn.expint(alpha + 1 - k, least)

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        exact = to_fmpq(self.alpha)
        b = rho * (exact - 1) / exact
        least = poisson_counts(b, n + 2, arithmetic)
        pivot = min(max(int((exact - b).floor()), 0), n + 1)
        alpha, past = arb(exact), arb(exact - pivot)
        a = [alpha * least.a[pivot] * scaled_expint(exact - pivot + 1, b, arithmetic.bits)]
        for k in reversed(range(pivot)):
            a.append((alpha * least.a[k] - (k + 1) * a[-1]) / (past + (pivot - k)))
        a.reverse()
        for k in range(pivot, n + 1):
            a.append((alpha * least.a[k] + (k - pivot - past) * a[-1]) / (k + 1))
        T = [least.T[k] + (k + 1) * a[k + 1] / alpha for k in range(n + 1)]
        slack = arb(exact - 1)
        S = [(alpha * least.S[k] + (k + 1) * T[k + 1]) / slack for k in range(n)]
        return Counts(a[:n], T[:n], S)
