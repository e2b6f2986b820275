"""Pareto service of type I. With at least b arrivals expected in a service, and N Poisson(b):

    a_k = alpha b^k E_{alpha-k+1}(b) / k!        (the exponential integral)
    (k + 1) a_{k+1} = (k - alpha) a_k + alpha P(N = k)
    T_k = P(N > k) + (k + 1) a_{k+1} / alpha
    (alpha - 1) S_k = alpha E[max(N - k - 1, 0)] + (k + 1) T_{k+1}

The recurrence is stable when run away from k = alpha, in both directions.
"""

from fractions import Fraction

from flint import arb, fmpq

from exactq.numbers.arithmetic import Arithmetic
from exactq.numbers.rational import to_fmpq
from exactq.service.functions import Functions, Value
from exactq.service.incomplete_gamma import scaled_expint
from exactq.service.law import Counts, Means, nodes
from exactq.service.poisson import poisson_counts
from exactq.service.power_tail import PowerTail


class Pareto(PowerTail):
    """P(time > x) falls as x^-alpha. The variance is infinite unless `alpha` is above 2.

    >>> print(Pareto(2.5))
    pareto:2.5
    """

    @staticmethod
    def time_scales(*numbers: Fraction) -> tuple[Fraction | None, Means]:
        alpha, x = numbers
        return alpha, {"the least time": x * alpha / (alpha - 1)}

    @property
    def scipy_mean(self) -> Fraction:
        return self.alpha / (self.alpha - 1)

    def closed_moment(self, k: int, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        return ((alpha - 1) / alpha) ** k * alpha / (alpha - k)

    def closed_transform(self, s: Value, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        return alpha * fn.expint(alpha + 1, s * (alpha - 1) / alpha)

    def closed_count(self, rho: Value, k: Value, fn: Functions) -> Value:
        alpha = fn.number(self.alpha)
        least = rho * (alpha - 1) / alpha
        return alpha * least**k / fn.factorial(k) * fn.expint(alpha + 1 - k, least)

    def closed_densities(self, x: Value, fn: Functions) -> list[tuple[Value, Value]]:
        alpha = fn.number(self.alpha)
        return [((1 + x) * (alpha - 1) / alpha, alpha * (1 + x) ** (-alpha - 1))]

    def _past_least(self, step: fmpq, n: int) -> tuple[int, list[arb]]:
        """How many nodes are not past the least time, and the others as multiples of that."""
        stride = step / to_fmpq(1 - 1 / self.alpha)
        below = min(int((1 / stride).floor()), n)
        return below, nodes(stride, n)[below:]

    def _survivals(self, step: fmpq, n: int) -> list[fmpq | arb]:
        (below, beyond), power = self._past_least(step, n), arb(-to_fmpq(self.alpha))
        return [*[fmpq(1)] * below, *(x**power for x in beyond)]

    def _excesses(self, step: fmpq, n: int) -> list[arb]:
        (below, beyond), alpha = self._past_least(step, n), to_fmpq(self.alpha)
        power, factor = arb(1 - alpha), arb(1 / alpha)
        return [1 - x for x in nodes(step, below)] + [factor * x**power for x in beyond]

    def enclose(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        exact = to_fmpq(self.alpha)
        b = rho * (exact - 1) / exact
        least = poisson_counts(b, n + 2, arithmetic.bits)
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
