"""Settle a cost that lies within e^-t of a rounding tie, at no higher precision.

Round parameters put many costs that close to a short decimal. Each is a rational plus a rest
whose sign is known. With j = t - s:

    far below t   V(i) = s + c (i - s) / (1 - rho), less a sum of the k_d
    near t        V(t - d) is what `theta_limit` gives, plus (theta_limit - theta) w_d

Where neither helps and the law is rational, that one cost is found as a fraction.
"""

from functools import cached_property
from itertools import accumulate

from flint import arb, fmpq

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, to_ball, to_rational
from exactq.numbers.offset import Offset
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.solver import formulas
from exactq.solver.sequences import H_sequence
from exactq.solver.single import single_terms

_EXACT_UP_TO = 100  # Wait states; so few are quick to take exactly


class WaitOffsets:
    """The cost of each Wait state of a policy as an offset, from its place and its ball."""

    def __init__(self, model: Model, policy: Policy, arithmetic: Arithmetic) -> None:
        self.walk, self.policy, self.arithmetic = Walk(model), policy, arithmetic
        self.rho, self.c, self.f = self.walk.rho, self.walk.c, self.walk.f
        self.w, self.G = single_terms(self.walk)

    def __call__(self, index: int, ball: arb) -> Offset:
        s, t = self.policy
        i = s + 1 + index
        if ball.overlaps(to_ball(self.line(i))):
            return self.below_line(i)
        if self._theta_limit is None or t - s < _EXACT_UP_TO:
            return Offset.of(self.exactly(i))
        least = to_rational(self._cost(self._theta_limit, t - i))
        return Offset(least, ball - least, side=1)

    def exactly(self, i: int) -> Scalar:
        """V(i) as a fraction, for s <= i < t."""
        return self._cost(self.exact_theta, self.policy.t - i)

    def _cost(self, theta: Scalar, d: int) -> Scalar:
        return formulas.wait_cost(self.c, self.f, theta, self.w[d], self.G[d - 1])

    @cached_property
    def exact_theta(self) -> Scalar:
        t, j = self.policy.t, self.policy.m + 1
        return formulas.theta(self.c, self.f, t, j, self.w[j], self.G[j - 1])

    def line(self, i: int) -> fmpq:
        return to_rational(formulas.linear_cost(self.rho, self.c, self.policy.s, i, 0))

    def below_line(self, i: int) -> Offset:
        """V(i), for s <= i <= t."""
        rest = formulas.linear_cost(self.rho, 0, 0, i, self.deficit(i))
        return Offset(self.line(i), to_ball(rest))

    def deficit(self, i: int) -> Scalar:
        """k_{t-i} + ... + k_m, accurate relative to its own size. Each k is linear in H."""
        n, m = i - self.policy.s, self.policy.m
        later = self._H_sums[n - 1] + self._H[m + 1] if n else 0
        return formulas.slope_deficit(*self._c_and_theta, self._H_sums[n], later)

    def k(self, d: int) -> Scalar:
        return formulas.slope_deficit(*self._c_and_theta, self._H[d], self._H[d + 1])

    @cached_property
    def _H_sums(self) -> list[Scalar]:
        """0, H_m, H_m + H_{m-1}, ..."""
        return list(accumulate(self._H[self.policy.m :: -1], initial=fmpq(0)))

    @cached_property
    def _H(self) -> list[Scalar]:
        return H_sequence(self.walk, self.policy.m + 2, self.arithmetic)

    @cached_property
    def _c_and_theta(self) -> tuple[Scalar, Scalar]:
        t, j, H, idle = self.policy.t, self.policy.m + 1, self._H, 1 - self.rho
        w_j, G_before = (1 - H[j]) / idle, (j - 1 - self._H_sums[j - 1]) / idle
        return self.arithmetic.lift(self.c), formulas.theta(self.c, self.f, t, j, w_j, G_before)

    @cached_property
    def _theta_limit(self) -> fmpq | None:
        """None unless theta is known to lie strictly below it."""
        if not (moment := self.walk.law.second_moment):
            return None
        t, j = self.policy.t, self.policy.m + 1
        G_line = formulas.G_asymptote(self.rho, to_fmpq(moment), j - 1)
        limit = to_rational(formulas.theta_limit(self.rho, self.c, self.f, t, j, G_line))
        return limit if limit <= self.c else None
