"""The claim language over a region. Wherever a policy or a comparison varies, the path forks."""

from __future__ import annotations

from itertools import count
from typing import Any

from flint import fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.language.meaning import Scope, Where
from exactq.language.tree import PARAMETERS, THRESHOLDS
from exactq.model import Model
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.policy import Policy
from exactq.ranges.algebra.family import Family
from exactq.ranges.algebra.measures import measure
from exactq.ranges.algebra.ratio import Ratio, Value, has_unknowns
from exactq.ranges.split.cells import POSITIVE, ZERO
from exactq.ranges.split.forks import Path
from exactq.service.arrivals import Arrivals


def optimum(family: Family, path: Path) -> Policy:
    """The optimal policy, by the rule that `solver.optimum` states."""
    for J in count():
        if J and not path.has(family.shortfall(J), POSITIVE):
            return Policy(0, J)
        if not path.has(family.slack(J + 1), POSITIVE):
            break
    t = J + path.ceiling(family.shortfall(J))
    return Policy(t - J - (J == 0 or path.has(family.theta_rise(t, J), POSITIVE)), t)


def horizon_cost(source: Followed, i: int, n: int) -> Value:
    """V_n(i). As in `solver.horizon`, each step tests only the edges of the Wait region."""
    limits.require("work", n * n * 2_000, "this horizon, over a box,")
    family, path, found = source.family, source.path, source.horizons
    if not found:
        t = path.ceiling(family.f)
        found.append(Policy(t - 1, t))
    while len(found) <= n:
        earlier, (s, t) = tuple(found), found[-1]
        t += path.has(family.gain(earlier, t), POSITIVE)
        while s > 0 and path.has(family.lead(earlier, s), POSITIVE):
            s -= 1
        found.append(Policy(s, t))
    s, t = found[n]
    return fmpq(i) if i <= s else family.f - (family.gain(tuple(found[:n]), i) if i < t else 0)


class Followed:
    """The `Quantities` of a family along one path. `policy` is the optimal one, if it is known."""

    def __init__(self, family: Family, path: Path, policy: Policy | None = None) -> None:
        self.family, self.path, self._policy = family, path, policy
        self.horizons: list[Policy] = []  # the optimal policy with 0, 1, ... waits allowed
        self._others: dict[Family, Followed] = {family: self}

    @property
    def policy(self) -> Policy:
        self._policy = self._policy or optimum(self.family, self.path)
        return self._policy

    def quantity(self, name: str, *arguments: Any) -> Value:
        family = self.family
        if name in THRESHOLDS:
            return fmpq(getattr(self.policy, name))
        if name in PARAMETERS:
            return family.rho if name == "rho" else family.cost(name)
        if name == "V" and arguments[1:]:
            return horizon_cost(self, *arguments)
        if name == "V":
            return family.V(self.policy, *arguments)
        if name == "arrival":
            return self._arrival(*arguments)
        if name in ("a", "D", "b"):
            return getattr(family.walk if name == "a" else family, name)(*arguments)
        return measure(family, name, *arguments)

    def _arrival(self, i: int) -> Value:
        family, policy = self.family, self.policy
        if i > policy.t or family.given.service.memoryless:  # Theorem 8
            return family.V(policy, i)
        best = family.D(i) + (i - 1)
        for rival in (family.arrival_wait(policy, i), family.f) if i else ():
            best = rival if self.path.less(rival, best) else best
        return best

    def changed(self, changes: dict[str, Any]) -> Followed:
        given = self.family.given._replace(**changes)
        if isinstance(given.service, Arrivals) and "rho" not in changes:
            given = given._replace(rho=to_fmpq(given.service.rho))
        other = self.family.other(given)
        if other not in self._others:
            self._require_model(other, changes)
            self._others[other] = Followed(other, self.path)
        return self._others[other]

    def _require_model(self, other: Family, changes: dict[str, Any]) -> None:
        law, rho, _, _, full_control, capacity = other.given
        for name in changes.keys() & {"rho", "c", "f"}:
            if has_unknowns(changes[name]):
                raise InputError(f"the new {name} must be built from numbers, rho, c and f")
            if not self.path.less(0, changes[name]):
                raise InputError(f"the new {name} must be greater than 0; narrow the box")
        if capacity is None and not self.path.less(rho, 1):
            raise InputError("the new rho must be below 1; narrow the box")
        load = "1/2" if isinstance(rho, Ratio) else to_fraction(rho)
        Model(law, load, full_control=full_control, capacity=capacity)
        if isinstance(law, Arrivals) and isinstance(rho, Ratio):
            raise InputError("bare a_k fix rho; leave it unchanged")


class Forking(Scope):
    """The meaning of an expression, with every comparison put to the path."""

    def __init__(self, source: Followed, where: Where) -> None:
        super().__init__(source, where)
        self.path = source.path

    def sign(self, value: Value) -> int:
        return 0 if self.path.has(value, ZERO) else 1 if self.path.has(value, POSITIVE) else -1

    def ceiling(self, value: Value) -> int:
        return self.path.ceiling(value if isinstance(value, Ratio) else fmpq(value))

    def lower(self, left: Value, right: Value) -> Value:
        return right if self.path.less(right, left) else left

    def higher(self, left: Value, right: Value) -> Value:
        return right if self.path.less(left, right) else left
