"""Settle a cost that lies within e^-t of a rounding tie, at no higher precision.

Round parameters put many costs that close to a short decimal. Each is a rational plus a rest
whose sign is known. With j = t - s:

    far below t   V(i) = s + c (i - s) / (1 - rho), less a sum of the k_d
    near t        V(t - d) is what `theta_limit` gives, plus (theta_limit - theta) w_d
"""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import accumulate
from typing import Generic, TypeVar

from flint import arb, fmpq

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import SHORT_EXACT, Arithmetic, Kind, Scalar, Unclear
from exactq.numbers.offset import Offset
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.solver import formulas
from exactq.solver.sequences import H_sequence, scale

Start = TypeVar("Start")


class ExactStart(Generic[Start]):
    """The start of a long table in fractions, while short. `make(n, arithmetic)` reaches n."""

    def __init__(self, kind: Kind, make: Callable[[int, Arithmetic], Start]) -> None:
        self._make = make
        self._start: Start | None = None
        self._reach, self._too_far = -1, float("inf") if kind is Kind.RATIONAL else 0

    def reaching(self, n: int) -> Start | None:
        for length in (max(n, 2 * self._reach), n):  # doubling keeps many small steps cheap
            if self._reach < n and length < self._too_far:
                try:
                    with SHORT_EXACT:
                        self._start, self._reach = self._make(length, SHORT_EXACT), length
                except Unclear:
                    self._too_far = length
        return self._start if n <= self._reach else None


class WaitOffsets:
    """The cost of each Wait state of a policy as an offset, from its place and its ball."""

    def __init__(self, model: Model, policy: Policy, arithmetic: Arithmetic) -> None:
        self.walk, self.policy, self.arithmetic = Walk(model), policy, arithmetic
        self.rho, self.c, self.f = self.walk.rho, self.walk.c, self.walk.f
        self._start = ExactStart(self.walk.kind, partial(scale, self.walk))

    def __call__(self, index: int, ball: arb) -> Offset | None:
        s, t = self.policy
        i = s + 1 + index
        if ball.overlaps(arb(formulas.linear_cost(self.rho, self.c, s, i, 0))):
            return self.below_line(i)
        if self._theta_limit is None or (start := self._start.reaching(t - i)) is None:
            return None
        w_d, G_before = start.w[t - i], start.G[t - i - 1]
        least = formulas.wait_cost(self.c, self.f, self._theta_limit, w_d, G_before)
        return Offset(least, ball - least, side=1)

    def below_line(self, i: int) -> Offset:
        """V(i), for s <= i <= t."""
        s, deficit = self.policy.s, Offset.of(self._deficits[i - self.policy.s])
        return Offset.of(formulas.linear_cost(self.rho, self.c, s, i, deficit))

    def k(self, d: int) -> Scalar:
        return formulas.slope_deficit(*self._c_and_theta, self._H[d], self._H[d + 1])

    @cached_property
    def _deficits(self) -> list[Scalar]:
        return list(accumulate(map(self.k, range(self.policy.m, -1, -1)), initial=fmpq(0)))

    @cached_property
    def _H(self) -> list[Scalar]:
        return H_sequence(self.walk, self.policy.m + 2, self.arithmetic)

    @cached_property
    def _c_and_theta(self) -> tuple[Scalar, Scalar]:
        t, j, H, idle = self.policy.t, self.policy.m + 1, self._H, 1 - self.rho
        w_j, G_before = (1 - H[j]) / idle, (j - 1 - sum(H[1:j], fmpq(0))) / idle
        return self.arithmetic.lift(self.c), formulas.theta(self.c, self.f, t, j, w_j, G_before)

    @cached_property
    def _theta_limit(self) -> fmpq | None:
        """None unless theta is known to lie strictly below it."""
        if not (moment := self.walk.law.second_moment):
            return None
        t, j = self.policy.t, self.policy.m + 1
        G_line = formulas.G_asymptote(self.rho, to_fmpq(moment), j - 1)
        limit: fmpq = formulas.theta_limit(self.rho, self.c, self.f, t, j, G_line)
        return limit if limit <= self.c else None
