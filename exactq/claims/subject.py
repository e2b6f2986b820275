"""What claims are about: the solver's answers for one model, in one arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq

from exactq import limits
from exactq.claims.equations import Bellman, Horizons
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, bits_for, settle
from exactq.numbers.rational import to_fmpq
from exactq.policy import Action, Policy
from exactq.quantities.solved import Growing, Solved
from exactq.quantities.source import Source
from exactq.solver.optimum import policy_costs
from exactq.solver.queue import Queue
from exactq.solver.solution import solve
from exactq.textbook import phase_one
from exactq.textbook.approximation import Decision

_ORDINARY_BITS = 24
_KEPT_MODELS = 256


class Instance:
    """A model with the horizon and digits to check it to, and its `Subject` in each arithmetic."""

    def __init__(self, model: Model, horizon: int, digits: int) -> None:
        self.model, self.horizon, self.digits = model, horizon, digits
        self._subjects: dict[tuple[int, bool], Subject] = {}
        self._others: dict[tuple[object, ...], Instance] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.model, self.horizon, self.digits)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.__reduce__() == other.__reduce__()

    @cached_property
    def walk(self) -> Walk:
        return Walk(self.model)

    @cached_property
    def policy(self) -> Policy:
        return solve(self.model, digits=1).policy

    @cached_property
    def bits(self) -> int:
        """The length of the numbers that exact arithmetic starts from."""
        costs = (to_fmpq(x).height_bits() for x in (self.model.c, self.model.f) if x is not None)
        return max(self.walk.term_bits, sum(costs) // 8)  # c and f are not raised to powers

    @property
    def has_long_numbers(self) -> bool:
        """Whether even a few exact terms are slow, so that identities are checked in balls."""
        return self.bits > max(limits.current().work // 4_000, 100)

    @cached_property
    def arrival_actions(self) -> list[Action]:
        """The actions of Phase I at states 0 .. t, which are the same in every arithmetic."""

        def actions(arithmetic: Arithmetic) -> list[Action]:
            return [action for action, _ in self.subject(arithmetic).arrival]

        if self.by_theorem_8:
            return [*map(self.policy.action, range(self.policy.t + 1))]
        bits = self.first_bits(self.digits)
        return settle(actions, self.walk.kind, bits, "an action on arrival")

    @property
    def by_theorem_8(self) -> bool:
        """Whether the actions on arrival are taken from Phase II, as `solve` takes them.

        Computed afresh, Enter ties with Leave at a whole f, which only short fractions settle fast.
        """
        return self.model.service.memoryless and self.policy.t > limits.current().work // 100_000

    def first_bits(self, digits: int) -> int:
        """The precision to try first. Sums over very many Wait states use up its usual margin."""
        rho, c, f = self.model.rho, self.model.c, self.model.f
        many = c is not None and f is not None and c <= 1 - rho and f * (1 - rho) > 20_000 * c
        return bits_for(digits) + (64 if many else 0)

    def changed(self, changes: dict[str, object]) -> Instance:
        """The instance with some of its model replaced. The latest few are kept."""
        key = tuple(changes.items())
        if key not in self._others:
            if len(self._others) >= _KEPT_MODELS:
                del self._others[next(iter(self._others))]
            model = self.model.replace(**changes)
            if model == self.model:
                return self
            self._others[key] = Instance(model, self.horizon, self.digits)
        return self._others[key]

    def subject(self, arithmetic: Arithmetic) -> Subject:
        key = arithmetic.bits, arithmetic.short_only
        if key not in self._subjects:
            self._subjects[key] = Subject(self, arithmetic)
        return self._subjects[key]


class _Shared(Solved):
    """A source that takes the instance's policy, which is the same in every arithmetic."""

    def __init__(self, instance: Instance, arithmetic: Arithmetic) -> None:
        super().__init__(instance.model, arithmetic)
        self._instance = instance

    @cached_property
    def policy(self) -> Policy:
        return self._instance.policy


class Subject:
    """Everything is computed when first asked for. rho, c and a are those of one step."""

    def __init__(self, instance: Instance, arithmetic: Arithmetic) -> None:
        self.instance, self.arithmetic = instance, arithmetic
        self.model, self.walk, self.rho = instance.model, instance.walk, instance.walk.rho
        self._counts = Growing(lambda n: self.walk.counts(n + 2, arithmetic).a)
        self._queue = Growing(lambda last: Queue(self.model, last + 1, arithmetic))
        self._step_2: dict[int, phase_one.Step2] = {}
        # What the claim language has read: values, their kinds, and the sources of derivatives.
        self.values: dict[tuple[object, ...], Scalar] = {}
        self.kinds: dict[tuple[str, int | None], Kind] = {}
        self.moved: dict[tuple[object, ...], Source] = {}

    @cached_property
    def source(self) -> Solved:
        return _Shared(self.instance, self.arithmetic)

    @cached_property
    def c(self) -> fmpq:
        return self.walk.c

    @cached_property
    def f(self) -> fmpq:
        return self.walk.f

    @cached_property
    def policy(self) -> Policy:
        return self.instance.policy

    def size(self, order: int) -> int:
        """The largest n for which a procedure of about n^order exact steps is quick.

        Its numbers grow to n times the length of the model's, and a step on B bits costs B^1.5.
        """
        steps = limits.current().work / (20 if self.walk.kind is Kind.RATIONAL else 200)
        length = max(self.instance.bits / _ORDINARY_BITS, 1)
        if self.instance.has_long_numbers:
            steps, length = limits.current().work / 200, 1
        return max(int(steps ** (1 / order) / length ** (1.5 / (order + 1.5))), 2)

    @cached_property
    def most_states(self) -> int:
        """How far to follow a procedure of n^2 exact steps whose every result is compared."""
        return self.size(3) * (2 if self.walk.kind is Kind.RATIONAL else 1)

    def a(self, n: int) -> Sequence[Scalar]:
        """At least n terms of a."""
        return self._counts.to(max(n - 2, 0))

    def queue(self, last: int) -> Queue:
        """p, D and b, at least as far as state `last`."""
        return self._queue.to(max(last - 1, 0))

    def costs(self, policy: Policy) -> list[Scalar]:
        """The solver's costs at the Wait states of any policy."""
        return policy_costs(self.model, policy, self.arithmetic)

    @cached_property
    def waiting(self) -> list[Scalar]:
        return self.costs(self.policy)

    def V(self, i: int) -> Scalar:
        s, t = self.policy
        return fmpq(i) if i <= s else self.f if i >= t else self.waiting[i - s - 1]

    def V_n(self, i: int, n: int) -> Scalar:
        """The solver's finite-horizon cost."""
        return self.source.horizon_cost(i, n)

    @cached_property
    def arrival(self) -> list[Decision]:
        """Phase I at states 0 .. t. Under full control an arrival is a step like any other."""
        if self.model.full_control:
            limits.require("states", self.policy.t, "Phase I of this model")
            return [(self.policy.action(i), self.V(i)) for i in range(self.policy.t + 1)]
        return self.source.decisions

    def step_2(self, last: int) -> phase_one.Step2:
        """p, D and b by the paper's Step 2, as far as state `last`."""
        if last not in self._step_2:
            self._step_2[last] = phase_one.step_2(self.a(last + 1), self.rho, last)
        return self._step_2[last]

    @cached_property
    def arrival_waits(self) -> dict[int, Scalar]:
        """The cost of waiting on arrival at states 1 .. t, by the paper's Step 3."""
        t = self.policy.t
        return phase_one.waiting_costs(self.step_2(t), self.c, self.f, [*map(self.V, range(t))])

    @cached_property
    def bellman(self) -> Bellman:
        return Bellman(self)

    @cached_property
    def horizons(self) -> Horizons:
        return Horizons(self, self.instance.horizon)
