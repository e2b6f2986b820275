"""What the formulas of the quantities may read: one queue, in any arithmetic.

Times are in mean services. With the solver's w, let v_0 = 1 and v_j = w_j for j >= 1. An unlimited
queue has P(N <= j) = (1 - rho) v_j. A system that holds K customers has

    P(N <= j) = v_j / (1 + rho v_{K-1})        for j < K and any rho > 0

So state j < K weighs v_j - v_{j-1}, and state K weighs 1 - (1 - rho) v_{K-1}.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cache, cached_property
from typing import Literal, Protocol

from flint import fmpq

from exactq.errors import InputError
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Scalar
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.service.law import Law
from exactq.solver import formulas
from exactq.solver.solution import solve

Time = Literal["wait", "sojourn"]
"""A customer's time before his service, or in the system."""


class UnavailableError(InputError):
    """This source cannot give a known quantity. The message says why."""


class Sequences(Protocol):
    """The counts a_k of a law, and the solver's w_j and G_j for them."""

    def a(self, k: int, /) -> Scalar: ...
    def w(self, j: int, /) -> Scalar: ...
    def G(self, j: int, /) -> Scalar: ...


class Source(ABC):
    """A source gives its parameters, its sequences and the moments of a service.

    The rest follows from those here. A source may replace any of it by a route that is quicker or
    steadier in its own arithmetic.
    """

    law: Law | None  # None stands for any law
    rho: Scalar
    capacity: int | None = None
    full_control = False
    unit: Scalar = fmpq(1)  # one mean service, in the user's unit of time

    @property
    @abstractmethod
    def queue(self) -> Sequences:
        """Those of the service law."""

    @property
    @abstractmethod
    def walk(self) -> Sequences:
        """Those of one step of the decision problem. They differ only under full control."""

    @abstractmethod
    def cost(self, name: str) -> Scalar:
        """The model's own c or f. It raises an `InputError` if there is none."""

    @abstractmethod
    def moment(self, k: int) -> Scalar:
        """m_k, the k-th moment of a service time of mean 1. It is asked for only where finite."""

    @property
    def step_cost(self) -> Scalar:
        """The cost of one step of the walk."""
        return self.cost("c") / (1 + self.rho) if self.full_control else self.cost("c")

    def v(self, j: int) -> Scalar:
        return self.queue.w(j) if j else fmpq(1)

    def weight(self, j: int) -> Scalar:
        """The weight of a state below the capacity."""
        return self.v(j) - self.v(j - 1) if j else fmpq(1)

    def weight_between(self, i: int, j: int) -> Scalar:
        """The weight of the states i + 1 .. j."""
        return self.v(j) - self.v(i)

    def beyond(self, i: int) -> Scalar:
        """P(N > i) with no capacity, which is also the weight of a full system of i + 1."""
        return formulas.beyond(self.rho, self.v(i))

    def queued(self, capacity: int, power: int) -> Scalar:
        """The sum over the states 1 .. K of their weights, times a power of the number waiting."""
        last = capacity - 1
        if power == 1:
            return last * (1 + self.rho * self.v(last)) - self.queue.G(last)
        terms = (self.weight(j) * (j - 1) ** power for j in range(last, 0, -1))
        return sum(terms, self.beyond(last) * fmpq(last) ** power)

    def p(self, i: int) -> Scalar:
        """P(N = i) with no capacity."""
        return (1 - self.rho) * self.weight(i)

    def D(self, i: int) -> Scalar:
        """Equation (8)."""
        return formulas.residual_mean(self.rho, self.p(i), self.beyond(i)) if i else fmpq(1)

    def b(self, i: int, j: int) -> Scalar:
        return formulas.residual_count(self.p, self.queue.a, i, j)

    def w_between(self, d: int, j: int) -> Scalar:
        """w_j - w_d, of the walk."""
        return self.walk.w(j) - self.walk.w(d)

    def theta(self, t: int, j: int) -> Scalar:
        """theta(j), for the policy (t - j, t)."""
        walk = self.walk
        return formulas.theta(self.step_cost, self.cost("f"), t, j, walk.w(j), walk.G(j - 1))

    def V(self, policy: Policy, i: int) -> Scalar:
        """The cost of any policy, after a service."""
        (s, t), walk, f = policy, self.walk, self.cost("f")
        if not s < i < t:
            return fmpq(i) if i <= s else f
        slope = self.theta(t, t - s)
        return formulas.wait_cost(self.step_cost, f, slope, walk.w(t - i), walk.G(t - i - 1))

    # What follows takes comparisons or a numerical inversion, which not every source can make.

    @property
    def policy(self) -> Policy:
        """The optimal policy."""
        raise UnavailableError("it depends on which policy is optimal")

    def horizon_cost(self, i: int, n: int) -> Scalar:
        """V_n(i), the least cost with at most n waits."""
        raise UnavailableError("it depends on which action is best at each step")

    def arrival_cost(self, i: int) -> Scalar:
        """The least cost on arrival."""
        raise UnavailableError("it depends on which action is best on arrival")

    def time_tail(self, time: Time, x: Scalar) -> Scalar:
        """The probability that the time is longer than x."""
        raise UnavailableError("it takes the inversion of a transform")

    def time_quantile(self, time: Time, q: Scalar) -> Scalar:
        """The least x that the time stays within, with a probability of at least q."""
        raise UnavailableError("it is the root of an equation")

    def least_capacity(self, loss: Scalar) -> Scalar:
        raise UnavailableError("it is found by a search over the capacities")


class OneModel(Source):
    """A source whose parameters are those of a model. A subclass finds its `sequences`."""

    law: Law
    rho: fmpq

    def __init__(self, model: Model) -> None:
        self.model, self.law, self.rho = model, model.service, to_fmpq(model.rho)
        self.capacity, self.full_control = model.capacity, model.full_control
        self.unit, self._walk = 1 / to_fmpq(model.service_rate or 1), Walk(model)
        self._moment = cache(self.law.moment)

    @abstractmethod
    def sequences(self, walk: Walk) -> Sequences: ...

    @cached_property
    def queue(self) -> Sequences:
        return self.sequences(Walk(Model(self.law, self.model.rho, capacity=1)))

    @cached_property
    def walk(self) -> Sequences:
        return self.sequences(self._walk)

    @cached_property
    def policy(self) -> Policy:
        return solve(self.model, digits=1).policy

    def cost(self, name: str) -> fmpq:
        return self._walk.f if name == "f" else self._walk.c / self._walk.step
