"""A model whose rho, c and f are symbols, and the solver's formulas for any one of its policies."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar, cast

from flint import fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.series import dot
from exactq.policy import Policy
from exactq.ranges.algebra.ratio import C, F, Ratio, Value, has_costs, has_unknowns
from exactq.ranges.algebra.sequences import RationalSequences, Sequences, sequences
from exactq.ranges.algebra.unknowns import Unknowns
from exactq.service.arrivals import Arrivals
from exactq.service.law import Law
from exactq.solver import formulas
from exactq.solver.transform import transform

Method = TypeVar("Method", bound=Callable[..., Any])

_LONG = 60  # terms; past this, a function of unknowns is given a name


class Parameters(NamedTuple):
    service: Law
    rho: Value
    c: Value
    f: Value
    full_control: bool
    capacity: int | None


def _kept(method: Method) -> Method:
    @wraps(method)
    def remembering(self: Family, *arguments: Any) -> Any:
        if (key := (method, *arguments)) not in self.kept:
            self.kept[key] = method(self, *arguments)
        return self.kept[key]

    return cast(Method, remembering)


class Family:
    """`queue` has the law's own sequences, and `walk` those of one step, as in `model.Walk`."""

    def __init__(self, given: Parameters, unknowns: Unknowns, by_tails: bool) -> None:
        """`by_tails` suits claims about the queue alone, and needs a load below 1."""
        self.given, self.unknowns, self.rho = given, unknowns, given.rho
        self.by_tails = by_tails
        self.kept: dict[tuple[Any, ...], Any] = {}

    @_kept
    def other(self, given: Parameters) -> Family:
        if given == self.given:
            return self
        stable = given.capacity is None or given.rho == self.rho
        other = Family(given, self.unknowns, self.by_tails and stable)
        if given[:2] == self.given[:2]:
            other.queue = self.queue
        return other

    @cached_property
    def queue(self) -> Sequences:
        # An unknown is a function of rho alone, so only a rational law can follow the costs.
        if has_costs(self.rho) and transform(self.given.service) is None:
            raise Unclear
        return sequences(self.given.service, self.rho, self.unknowns, self.by_tails)

    @cached_property
    def walk(self) -> Sequences:
        if not self.given.full_control:
            return self.queue
        return RationalSequences([fmpq(1), fmpq(0), self.rho], [1 + self.rho])

    def cost(self, name: str) -> Value:
        if self.given.capacity is not None:
            raise InputError("the decision problem takes no capacity; drop `capacity`")
        if (value := getattr(self.given, name)) is None:
            meaning = "waiting" if name == "c" else "leaving"
            raise InputError(f"the model needs {name}, the cost of {meaning}; give `{name}`")
        return value

    @cached_property
    def c(self) -> Value:
        """The cost of one step."""
        return self.cost("c") / (1 + self.rho if self.given.full_control else 1)

    @cached_property
    def f(self) -> Value:
        return self.cost("f")

    @_kept
    def slack(self, j: int) -> Value:
        """1 - c w_j. While it is positive, a further Wait state may pay."""
        return 1 - self.c * self.walk.w(j)

    @_kept
    def shortfall(self, j: int) -> Value:
        return self.f - self.c * self.walk.G(j)

    @_kept
    def theta(self, t: int, j: int) -> Value:
        return formulas.theta(self.c, self.f, t, j, self.walk.w(j), self.walk.G(j - 1))

    @_kept
    def theta_rise(self, t: int, j: int) -> Value:
        return self.theta(t, j + 1) - self.theta(t, j)

    @_kept
    def V(self, policy: Policy, i: int) -> Value:
        (s, t), walk = policy, self.walk
        if not s < i < t:
            return fmpq(i) if i <= s else self.f
        slope = self.theta(t, t - s)
        return formulas.wait_cost(self.c, self.f, slope, walk.w(t - i), walk.G(t - i - 1))

    @_kept
    def gain(self, earlier: tuple[Policy, ...], i: int) -> Value:
        """What one more wait at state i saves against leaving, after the policies of each
        shorter horizon."""
        s, t = earlier[-1]
        limits.require("work", (t - i) ** 2 * len(earlier) * 20, "this horizon, over a box,")
        saved = [self.f - k if k <= s else self.gain(earlier[:-1], k) for k in range(i - 1, t)]
        return self._shortened(dot([*map(self.walk.a, range(len(saved)))], saved) - self.c)

    @_kept
    def lead(self, earlier: tuple[Policy, ...], i: int) -> Value:
        """What that wait saves against entering."""
        return self.gain(earlier, i) - (self.f - i)

    def _shortened(self, value: Value) -> Value:
        if not has_unknowns(value) or len(value.top) <= _LONG or value.cost_terms is None:
            return value
        return sum(
            (self.unknowns.abbreviated(x) if isinstance(x, Ratio) else x) * C**i * F**j
            for (i, j), x in value.cost_terms.items()
        )

    def v(self, j: int) -> Value:
        """P(N <= j) / (1 - rho)."""
        return self.queue.w(j) if j else fmpq(1)

    @_kept
    def beyond(self, i: int) -> Value:
        """P(N > i)."""
        return 1 - (1 - self.rho) * self.v(i)

    @_kept
    def p(self, i: int) -> Value:
        return self.beyond(i - 1) - self.beyond(i) if i else 1 - self.rho

    def _require_phase_one(self) -> None:
        if isinstance(self.given.service, Arrivals):
            raise InputError("bare a_k have no Phase I, so no D or b; name a service law")
        if self.given.capacity is not None:
            raise InputError("D and b belong to the unlimited queue; drop `capacity`")

    @_kept
    def D(self, i: int) -> Value:
        self._require_phase_one()
        return (1 - self.rho) * self.beyond(i) / (self.rho * self.p(i)) if i else fmpq(1)

    @_kept
    def b(self, i: int, j: int) -> Value:
        self._require_phase_one()
        a = self.queue.a
        joint = sum(self.p(k) * a(i + j + 1 - max(k, 1)) for k in range(i + 1))
        return joint / self.p(i)

    @_kept
    def arrival_wait(self, policy: Policy, i: int) -> Value:
        """The cost of waiting on arrival, at a state from 1 to t.

        Above s it is V(i - 1) + (c P_i / rho - k_t) / p_i, where P_i = P(N > i) and
        k_t = (c - theta) P_t + theta P_{t+1}. Below, the solver's step goes down from there.
        """
        (s, t), c, f, a = policy, self.c, self.f, self.queue.a
        self._require_phase_one()
        if i > s:
            slope = self.theta(t, t - s)
            k_t = (c - slope) * self.beyond(t) + slope * self.beyond(t + 1)
            return self.V(policy, i - 1) + (c * self.beyond(i) / self.rho - k_t) / self.p(i)
        limits.require("work", t**3 * 20, "Phase I, over a box,")
        x = [f - self.V(policy, k) for k in range(i - 1, t)]
        above = (c * self.D(i + 1) + f - self.arrival_wait(policy, i + 1)) * self.p(i + 1)
        Z = dot([a(k) for k in range(1, len(x))], x[1:])
        Y = formulas.arrival_step(above, self.p(i), self.p(i + 1), a(0), x[0], Z)
        return self._shortened(c * self.D(i) + f - Y / self.p(i))
