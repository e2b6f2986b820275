"""The source of a model whose rho, c and f move, with every policy and action held fixed.

Its numbers are duals, so each formula of the catalogue gives its own derivative. For every service
law, with ' for the derivative in rho and w*w for the convolution of w with itself,

    rho a_k' = k a_k - (k+1) a_{k+1}          rho G_j' = (w*w)_{j+1} - j w_{j+1}

The second follows from the first, since w is the series of z / (A(z) - z).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from flint import arb, fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.language.dual import Dual, plain, split
from exactq.measures.wait.distribution import is_bounded
from exactq.numbers.arithmetic import Arithmetic, Scalar, to_ball
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.numbers.series import correlation
from exactq.policy import Policy
from exactq.quantities.solved import Growing, Solved
from exactq.quantities.source import Sequences, Source, Time
from exactq.solver.formulas import arrival_wait, slope_deficit

_PRODUCT_WORK = 5  # terms of work in one product of duals
_INSTEAD = "compare two values instead, like X(1; rho=rho+0.01) - X(1)"


def _convolution(
    x: Sequence[Scalar], y: Sequence[Scalar], level: int, arithmetic: Arithmetic
) -> list[Scalar]:
    """The first terms of the product of two series, whose terms have at most this level."""
    if level == 0:
        return correlation(x, arithmetic)(y[::-1])[::-1]
    (x, dx), (y, dy) = (zip(*(split(term, level) for term in z), strict=True) for z in (x, y))
    parts = (_convolution(*pair, level - 1, arithmetic) for pair in ((x, y), (dx, y), (x, dy)))
    return [Dual(xy, left + right, level) for xy, left, right in zip(*parts, strict=True)]


class _Moving:
    """The sequences of a service law, as rho moves at the `rate` rho' / rho."""

    def __init__(self, base: Sequences, rate: Scalar, level: int, arithmetic: Arithmetic) -> None:
        self._base, self._rate, self._level, self._arithmetic = base, rate, level, arithmetic
        self._G_slopes = Growing(self._slopes_of_G)

    def _slopes_of_G(self, n: int) -> list[Scalar]:
        w = [self._base.w(j) for j in range(max(n, 1) + 1, 0, -1)][::-1]  # the furthest first
        squares = _convolution(w[:-1], w[:-1], self._level - 1, self._arithmetic)
        return [fmpq(0), *((x - j * w[j]) * self._rate for j, x in enumerate(squares, 1))]

    def a(self, k: int) -> Scalar:
        a_next, a_k = self._base.a(k + 1), self._base.a(k)
        return Dual(a_k, (k * a_k - (k + 1) * a_next) * self._rate, self._level)

    def w(self, j: int) -> Scalar:
        slopes = self._G_slopes.to(j)
        return Dual(self._base.w(j), slopes[j] - slopes[max(j - 1, 0)], self._level)

    def G(self, j: int) -> Scalar:
        return Dual(self._base.G(j), self._G_slopes.to(j)[j], self._level)


class _FullControl:
    """The walk that steps down with probability 1 / (1 + rho), and otherwise up."""

    def __init__(self, rho: Scalar) -> None:
        self.rho = rho

    def a(self, k: int) -> Scalar:
        return {0: 1, 2: self.rho}[k] / (1 + self.rho) if k in (0, 2) else fmpq(0)

    def w(self, j: int) -> Scalar:
        return (1 + self.rho) * (1 - self.rho**j) / (1 - self.rho)

    def G(self, j: int) -> Scalar:
        return (j * (1 + self.rho) - self.rho * self.w(j)) / (1 - self.rho)


class Moving(Source):
    """The `base`, with these `slopes` for its parameters. Its choices are those of `solved`."""

    def __init__(self, solved: Solved, base: Source, slopes: dict[str, Scalar], level: int) -> None:
        self._solved, self._base, self._slopes, self._level = solved, base, slopes, level
        self.law, self.capacity, self.unit = base.law, base.capacity, base.unit
        self.full_control = base.full_control
        self.rho = self._moved("rho", base.rho)
        if "rho" in slopes and not solved.model.service.timed:
            raise InputError("bare a_k fix rho, so nothing has a derivative in it; name a law")
        self._stages: list[dict[int, Scalar]] = []  # V_n at its Wait states

    def _moved(self, name: str, value: Scalar) -> Scalar:
        return Dual(value, self._slopes[name], self._level) if name in self._slopes else value

    @cached_property
    def queue(self) -> Sequences:
        if "rho" not in self._slopes:
            return self._base.queue
        rate = self._slopes["rho"] / self._base.rho
        return _Moving(self._base.queue, rate, self._level, self._solved.arithmetic)

    @cached_property
    def walk(self) -> Sequences:
        return _FullControl(self.rho) if self.full_control else self.queue

    def cost(self, name: str) -> Scalar:
        return self._moved(name, self._base.cost(name))

    def moment(self, k: int) -> Scalar:
        return self._solved.moment(k)

    @property
    def policy(self) -> Policy:
        return self._solved.policy

    def least_capacity(self, loss: Scalar) -> Scalar:
        return self._solved.least_capacity(plain(loss))

    def horizon_cost(self, i: int, n: int) -> Scalar:
        s, t = self._solved.horizon_policy(n)
        if not s < i < t:
            return self.V(Policy(s, t), i)
        limits.require("work", n * (t - s) ** 2 * _PRODUCT_WORK**self._level, "this derivative")
        while (step := len(self._stages)) <= n:
            s, t = self._solved.horizon_policy(step)
            self._stages.append({j: self._wait(j, step - 1) for j in range(s + 1, t)})
        return self._stages[n][i]

    def _wait(self, i: int, n: int) -> Scalar:
        """The cost of waiting at state i, with at most n more waits to follow."""
        f, states = self.cost("f"), range(i - 1, self._solved.horizon_policy(n).t)
        saved = (self.walk.a(j - i + 1) * (f - self.horizon_cost(j, n)) for j in states)
        return self.step_cost + f - sum(saved)

    def arrival_cost(self, i: int) -> Scalar:
        (s, t), c, f = self.policy, self.cost("c"), self.cost("f")
        if i > t or self._solved.model.service.memoryless:  # Theorem 8
            return self.V(self.policy, i)
        if (action := self._solved.decisions[i][0]) != "W":
            return f if action == "L" else self.D(i) + (i - 1)
        if i > s:
            k_t = slope_deficit(c, self.theta(t, t - s), self.beyond(t), self.beyond(t + 1))
            V_before = self.V(self.policy, i - 1)
            return arrival_wait(self.rho, c, V_before, self.p(i), self.beyond(i), k_t)
        limits.require("work", i * t * _PRODUCT_WORK ** (self._level + 1), "this derivative")
        saved = (self.b(i, j) * (f - self.V(self.policy, i - 1 + j)) for j in range(t - i + 1))
        return c * self.D(i) + f - sum(saved)

    def time_quantile(self, time: Time, q: Scalar) -> Scalar:
        if "rho" in self._slopes or isinstance(q, Dual):
            raise InputError(f"the derivative of a quantile needs a density; {_INSTEAD}")
        return self._base.time_quantile(time, q)

    def time_tail(self, time: Time, x: Scalar) -> Scalar:
        if isinstance(x, Dual):
            raise InputError(f"the derivative of a tail in its time is a density; {_INSTEAD}")
        tail, solved = self._base.time_tail(time, x), self._solved
        if "rho" not in self._slopes or tail == 1:  # then no load lets the time be as short as x
            return tail
        model, rho = solved.model, to_fmpq(solved.model.rho)
        if isinstance(self._base.rho, Dual):
            raise InputError(f"a tail has only its first derivative in rho; {_INSTEAD}")
        if is_bounded(model.service, rho):
            raise InputError(f"this law's tails have too few digits for a derivative; {_INSTEAD}")
        # 1 - tail = (1 - rho) sum_n rho^n r_n, where each r_n is a probability that is free of rho.
        # So up to rho its second derivative is at most 4 / (1 - rho)^2 in size.
        h = rho * (1 - rho) / 2 ** (solved.arithmetic.bits // 2)
        before = Solved(model.replace(rho=to_fraction(rho - h)), solved.arithmetic)
        slope = to_ball(tail - before.time_tail(time, x)) / h + arb(0, 1) * (2 * h / (1 - rho) ** 2)
        return Dual(tail, slope * self._slopes["rho"], self._level)
