"""The claim language over a region. Wherever a policy or a comparison varies, the path forks."""

from __future__ import annotations

from itertools import count
from typing import Any

from flint import fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.language.indices import Coverage, Where
from exactq.language.meaning import Scope
from exactq.language.tree import Node
from exactq.numbers.arithmetic import Scalar
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.quantities import catalogue, formulas
from exactq.quantities.source import Source, Time
from exactq.ranges.algebra.family import Family, Parameters
from exactq.ranges.algebra.functions import NAMES, Function, has_unknowns
from exactq.ranges.algebra.times import distribution
from exactq.ranges.split.cells import ZERO
from exactq.ranges.split.forks import Path


class Followed(Family):
    """A family along one path, where it can also give what takes a comparison.

    If the path's region has one optimal policy, that is `known`. `near` is a guess at it.
    """

    def __init__(
        self, family: Family, path: Path, known: Policy | None = None, near: Policy | None = None
    ) -> None:
        vars(self).update(vars(family))  # so that both keep what they learn in one place
        self.path, self._known, self._policy, self._near = path, known, known, near
        self._horizons: tuple[Policy, ...] = ()
        self._others: dict[Parameters, Followed] = {}

    def quantity(self, name: str, *arguments: Any) -> Scalar:
        return catalogue.value(self, name, *arguments)

    @property
    def policy(self) -> Policy:
        self._policy = self._policy or self._optimum()
        return self._policy

    def _optimum(self) -> Policy:
        """By the rule that `solver.optimum` states. Each test is linear in the costs."""
        path, near = self.path, self._near
        start = near.m if near else 0
        while start and not path.positive(self.slack(start)):
            start -= 1
        while start > 1 and not path.positive(self.shortfall(start - 1)):
            start -= 1
        for J in count(start):
            if J and not path.positive(self.shortfall(J)):
                return Policy(0, J)
            if not path.positive(self.slack(J + 1)):
                break
        t = J + path.ceiling(self.shortfall(J), near.t - J if near else 1)
        return Policy(t - J - (J == 0 or path.positive(self.theta_rise(t, J))), t)

    def horizons(self, n: int) -> tuple[Policy, ...]:
        """The optimal policies with 0, 1, ..., n waits allowed.

        As in `solver.horizon`, each step tests only the edges of the Wait region.
        """
        limits.require("work", n * n * 2_000, "this horizon, over a box,")
        if not self._horizons:
            t = self.path.ceiling(self.cost("f"))
            self._horizons = (Policy(t - 1, t),)
        while len(earlier := self._horizons) <= n:
            s, t = earlier[-1]
            t += self.path.positive(self.gain(earlier, t))
            while s > 0 and self.path.positive(self.lead(earlier, s)):
                s -= 1
            self._horizons += (Policy(s, t),)
        return self._horizons[: n + 1]

    def V(self, policy: Policy, i: int) -> Scalar:
        s, t = policy
        if not s < i < t:
            return Source.V(self, policy, i)
        by_theta = policy == self._known and self.path.region.theta is not None
        return self.wait_cost(t - i) if by_theta else super().V(policy, i)

    def horizon_cost(self, i: int, n: int) -> Scalar:
        *earlier, (s, t) = self.horizons(n)
        if i <= s:
            return fmpq(i)
        return self.cost("f") - (self.gain(tuple(earlier), i) if i < t else 0)

    def arrival_cost(self, i: int) -> Scalar:
        """Ties go to Leave, then Enter, then Wait, which matters to a derivative."""
        policy = self.policy
        if i > policy.t or self.given.service.memoryless:  # Theorem 8
            return self.V(policy, i)
        if i == 0:
            return fmpq(0)
        best: Scalar = self.cost("f")
        for rival in (self.D(i) + (i - 1), self.arrival_wait(policy, i)):
            best = rival if self.path.less(rival, best) else best
        return best

    def time_tail(self, time: Time, x: Scalar) -> Scalar:
        if time == "wait" and x == 0:
            return self.rho
        return distribution(self, time, "tail", self.path.region.plain(x))

    def time_quantile(self, time: Time, q: Scalar) -> Scalar:
        if not self.path.less(q, 1):
            raise InputError("a quantile at 1 is infinite; narrow the box")
        if time == "wait" and not self.path.less(1 - self.rho, q):
            return fmpq(0)
        return distribution(self, time, "quantile", self.path.region.plain(q))

    def least_capacity(self, loss: Scalar) -> Scalar:
        reachable = self.path.less(0, loss) and self.path.less(1 - 1 / self.rho, loss)
        if self.given.service.timed and not reachable:
            raise InputError("no capacity has so small a loss; ask for more, or narrow the box")
        return fmpq(next(K for K in count(1) if not self.path.less(loss, formulas.loss(self, K))))

    def changed(self, changes: dict[str, Any]) -> Followed:
        numbers = {
            x: self.path.region.plain(changes[x]) for x in changes if x in catalogue.PARAMETERS
        }
        changes = changes | numbers
        given = self.given._replace(**changes)
        if (fixed := given.service.fixed_rho) is not None and "rho" not in changes:
            given = given._replace(rho=to_fmpq(fixed))
        if given == self.given:
            return self
        if given not in self._others:
            self._require_model(given, numbers)
            self._others[given] = Followed(self.other(given), self.path, near=self._known)
        return self._others[given]

    def _require_model(self, given: Parameters, numbers: dict[str, Any]) -> None:
        for name, value in numbers.items():
            if has_unknowns(value):
                raise InputError(f"the new {name} must be built from numbers, rho, c and f")
            if not self.path.less(0, value):
                raise InputError(f"the new {name} must be greater than 0; narrow the box")
        if given.capacity is None and "rho" in numbers and not self.path.less(given.rho, 1):
            raise InputError("the new rho must be below 1; narrow the box")


class Forking(Scope):
    """The meaning of an expression, with every comparison put to the path."""

    def __init__(self, source: Followed, where: Where, coverage: Coverage) -> None:
        super().__init__(source, where, coverage)
        self.family, self.path = source, source.path

    def sign(self, value: Scalar) -> int:
        return 0 if self.path.has(value, ZERO) else 1 if self.path.positive(value) else -1

    def ceiling(self, value: Scalar) -> int:
        return self.path.ceiling(value)

    def lower(self, left: Scalar, right: Scalar) -> Scalar:
        return right if self.path.less(right, left) else left

    def higher(self, left: Scalar, right: Scalar) -> Scalar:
        return right if self.path.less(left, right) else left

    def derivative(self, node: Node, parameter: str) -> Scalar:
        """Along one path every policy and comparison is fixed, so the value is one function."""
        if parameter == "rho" and not self.family.given.service.timed:
            raise InputError(
                "bare a_k fix rho, so there is no derivative in it; name a service law"
            )
        value = self.path.region.plain(self.value(node))
        if parameter == "rho":
            return self.family.unknowns.slope(value)
        return value.partial(NAMES.index(parameter)) if isinstance(value, Function) else fmpq(0)
