"""A model whose rho, c and f are symbols. Every formula of the catalogue runs on it."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from flint import fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.arithmetic import Scalar, Unclear
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.numbers.series import dot
from exactq.policy import Policy
from exactq.quantities.source import Sequences, Source
from exactq.ranges.algebra.functions import (
    THETA,
    C,
    F,
    Function,
    Value,
    has_costs,
    has_unknowns,
    total,
    value_of,
)
from exactq.ranges.algebra.sequences import RationalSequences, sequences
from exactq.ranges.algebra.unknowns import Unknown, Unknowns
from exactq.service.law import Law
from exactq.solver import formulas

Method = TypeVar("Method", bound=Callable[..., Any])

_LONG = 60  # terms; past this, a function of unknowns is given a name


class Parameters(NamedTuple):
    service: Law
    rho: Value
    c: Value | None
    f: Value | None
    full_control: bool
    capacity: int | None


def _kept(method: Method) -> Method:
    """What is kept must be true on every path, so the plain family computes it."""

    @wraps(method)
    def remembering(self: Family, *arguments: Hashable) -> object:
        if (key := (method, *arguments)) not in self.kept:
            self.kept[key] = method(self._plain, *arguments)
        return self.kept[key]

    return cast(Method, remembering)


class Family(Source):
    """What is true at every point of a box, whichever policy is optimal there."""

    def __init__(self, given: Parameters, unknowns: Unknowns, by_tails: bool) -> None:
        """`by_tails` suits claims about the queue alone, and needs a load below 1."""
        self.given, self.unknowns, self.by_tails = given, unknowns, by_tails
        self.law, self.rho, self.capacity = given.service, given.rho, given.capacity
        self._plain = self  # a `Followed` copies this
        self.kept: dict[Hashable, object] = {}
        self._queues: dict[tuple[Law, Value, bool], Sequences] = {}

    theta, V = _kept(Source.theta), _kept(Source.V)
    p, D, b = _kept(Source.p), _kept(Source.D), _kept(Source.b)

    @_kept
    def other(self, given: Parameters) -> Family:
        law, rho, _, _, full_control, capacity = given
        if isinstance(rho, Function) and not law.timed:
            raise InputError("bare a_k fix rho; leave it unchanged")
        load = "1/2" if isinstance(rho, Function) else to_fraction(rho)
        Model(law, load, full_control=full_control, capacity=capacity)  # it refuses a bad mix
        stable = given.capacity is None or given.rho == self.rho
        other = Family(given, self.unknowns, self.by_tails and stable)
        other._queues = self._queues
        return other

    @property
    @_kept
    def queue(self) -> Sequences:
        law, load, by_tails = key = self.given.service, self.given.rho, self.by_tails
        # An unknown is a function of rho alone, so only a rational law can follow the costs.
        if has_costs(load) and law.rational_transform() is None:
            raise Unclear
        if key not in self._queues:
            self._queues[key] = sequences(law, load, self.unknowns, by_tails)
        return self._queues[key]

    @property
    @_kept
    def walk(self) -> Sequences:
        if not self.given.full_control:
            return self.queue
        return RationalSequences([fmpq(1), fmpq(0), self.given.rho], [1 + self.given.rho])

    def cost(self, name: str) -> Value:
        if self.capacity is not None:
            raise InputError("the decision problem takes no capacity; drop `capacity`")
        if (value := self.given.c if name == "c" else self.given.f) is None:
            meaning = "waiting" if name == "c" else "leaving"
            raise InputError(f"the model needs {name}, the cost of {meaning}; give `{name}`")
        return value

    @property
    @_kept
    def step(self) -> Value:
        """The mean length of one step of the walk."""
        return 1 / (1 + self.given.rho) if self.given.full_control else fmpq(1)

    @property
    @_kept
    def step_cost(self) -> Value:
        return self.cost("c") * self.step

    def moment(self, k: int) -> Value:
        law = self.given.service
        if (exact := law.rational_moment(k)) is not None:
            return to_fmpq(exact)
        constant = Unknown(lambda place: place.series(law.moment(k)), slope=lambda: fmpq(0))
        return self.unknowns.named((law, "moment", k), constant)

    @_kept
    def slack(self, j: int) -> Scalar:
        """1 - c w_j. While it is positive, a further Wait state may pay."""
        return 1 - self.step_cost * self.walk.w(j)

    @_kept
    def shortfall(self, j: int) -> Scalar:
        return self.cost("f") - self.step_cost * self.walk.G(j)

    @_kept
    def theta_rise(self, t: int, j: int) -> Scalar:
        return self.theta(t, j + 1) - self.theta(t, j)

    @_kept
    def scaled_theta(self, policy: Policy) -> Value:
        return value_of(self.theta(policy.t, policy.t - policy.s) / self.step)

    @_kept
    def wait_cost(self, d: int) -> Scalar:
        """V(t - d) at a Wait state, with the symbol THETA for the policy's `scaled_theta`.

        It is then one short function for all policies.
        """
        c, f, walk = self.step_cost, self.cost("f"), self.walk
        return formulas.wait_cost(c, f, THETA * self.step, walk.w(d), walk.G(d - 1))

    @_kept
    def gain(self, earlier: tuple[Policy, ...], i: int) -> Scalar:
        """What one more wait at state i saves against leaving, after the policies of each
        shorter horizon."""
        (s, t), f = earlier[-1], self.cost("f")
        limits.require("work", (t - i) ** 2 * len(earlier) * 20, "this horizon, over a box,")
        saved = [f - k if k <= s else self.gain(earlier[:-1], k) for k in range(i - 1, t)]
        return self._shortened(dot([*map(self.walk.a, range(len(saved)))], saved) - self.step_cost)

    @_kept
    def lead(self, earlier: tuple[Policy, ...], i: int) -> Scalar:
        """What that wait saves against entering."""
        return self.gain(earlier, i) - (self.cost("f") - i)

    @_kept
    def arrival_wait(self, policy: Policy, i: int) -> Scalar:
        """The cost of waiting on arrival at a state from 1 to t: in closed form above s, and from
        there down by the solver's step."""
        (s, t), c, f = policy, self.step_cost, self.cost("f")
        a, p, D, P = self.queue.a, self.p, self.D, self.beyond
        if i > s:
            k_t = formulas.slope_deficit(c, self.theta(t, t - s), P(t), P(t + 1))
            return formulas.arrival_wait(self.rho, c, self.V(policy, i - 1), p(i), P(i), k_t)
        limits.require("work", t**3 * 20, "Phase I, over a box,")
        x = [f - self.V(policy, k) for k in range(i - 1, t)]
        above = formulas.arrival_sum(c, f, D(i + 1), p(i + 1), self.arrival_wait(policy, i + 1))
        Z = dot([a(k) for k in range(1, len(x))], x[1:])
        Y = formulas.arrival_step(above, p(i), p(i + 1), a(0), x[0], Z)
        return self._shortened(formulas.arrival_cost(c, f, D(i), p(i), Y))

    def _shortened(self, value: Scalar) -> Scalar:
        if not (has_unknowns(value) and len(value.top) > _LONG and value.cost_terms):
            return value
        terms = value.cost_terms.items()
        return total(self.unknowns.abbreviated(x) * C**i * F**j for (i, j), x in terms)
