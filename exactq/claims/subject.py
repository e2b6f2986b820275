"""What claims are about: the solver's answers for one model, in one arithmetic.

Beside them stand equations (7) and (6), evaluated with no assumption about the shape of a policy.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache
from itertools import islice

from flint import arb, fmpq

from exactq import limits
from exactq.claims.result import narrowed
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import (
    Arithmetic,
    Kind,
    Result,
    Scalar,
    bits_for,
    ceiling,
    settle,
    to_ball,
)
from exactq.numbers.rational import to_fmpq
from exactq.numbers.series import correlation
from exactq.policy import Action, Policy, cheapest
from exactq.quantities.solved import Growing, Solved
from exactq.quantities.source import Source
from exactq.quantities.ties import Ties
from exactq.solver.queue import Queue
from exactq.solver.solution import solve
from exactq.solver.ties import WaitOffsets
from exactq.textbook import phase_one
from exactq.textbook.approximation import Decision, successive_approximation

_ORDINARY_BITS = 24
_KEPT_MODELS = 256


class Instance:
    """A model with the horizon and digits to check it to, and its `Subject` in each arithmetic."""

    def __init__(self, model: Model, horizon: int, digits: int) -> None:
        self.model, self.horizon, self.digits = model, horizon, digits
        self._subjects: dict[tuple[int, bool], Subject] = {}
        self._changed = lru_cache(_KEPT_MODELS)(self._replaced)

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
        if self.by_theorem_8 or self.model.full_control:  # there an arrival is a step
            return [*map(self.policy.action, range(self.policy.t + 1))]
        decisions = self.settle(lambda x: x.arrival, "an action on arrival")
        return [action for action, _ in decisions]

    @property
    def by_theorem_8(self) -> bool:
        """Whether the actions on arrival are taken from Phase II, as `solve` takes them.

        Computed afresh, Enter ties with Leave at a whole f, which only short fractions settle fast.
        """
        return self.model.service.memoryless and self.policy.t > limits.current().work // 100_000

    @cached_property
    def extra_bits(self) -> int:
        """Sums over very many Wait states use up the usual margin of the first precision."""
        rho, c, f = self.model.rho, self.model.c, self.model.f
        many = c is not None and f is not None and c <= 1 - rho and f * (1 - rho) > 20_000 * c
        return 64 if many else 0

    def settle(self, task: Callable[[Subject], Result], what: str) -> Result:
        """The result of a task on the first subject that leaves nothing unclear."""
        bits = bits_for(self.digits) + self.extra_bits
        return settle(lambda arithmetic: task(self.subject(arithmetic)), self.walk.kind, bits, what)

    def changed(self, changes: dict[str, object]) -> Instance:
        """The instance with some of its model replaced. The latest few are kept."""
        return self._changed(**changes)

    def _replaced(self, **changes: object) -> Instance:
        model = self.model.replace(**changes)
        return self if model == self.model else Instance(model, self.horizon, self.digits)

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
        # p, D and b by the paper's Step 2, as far as a state.
        self.step_2 = cache(lambda last: phase_one.step_2(self.a(last + 1), self.rho, last))
        # What the claim language has read: values, their kinds, and the sources of derivatives.
        self.values: dict[tuple[object, ...], Scalar] = {}
        self.kinds: dict[tuple[str, int | None], Kind] = {}
        self.moved: dict[tuple[object, ...], Source] = {}

    @cached_property
    def source(self) -> Solved:
        return _Shared(self.instance, self.arithmetic)

    @cached_property
    def ties(self) -> Ties:
        return Ties(self.model)

    @cached_property
    def wait_offsets(self) -> WaitOffsets:
        return WaitOffsets(self.model, self.instance.policy, self.arithmetic)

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
        return self.source.states.to(last)

    def costs(self, policy: Policy) -> list[Scalar]:
        """The solver's costs at the Wait states of any policy."""
        return self.source.costs(policy)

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
        """The solver's Phase I at states 0 .. t."""
        return self.source.decisions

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


class Bellman:
    """The right side of equation (7), computed from the solver's V with nothing assumed.

    Past state t + 1 every term repeats, and below `first` V(i) = i. If too many states lie
    between, `states` keeps those around s, those around t, and an even spread of the rest.
    """

    def __init__(self, x: Subject) -> None:
        s, t = x.policy
        self.first = 0 if s <= 100 else s - 2
        every = range(self.first, t + 2)
        self.states: Sequence[int] = every
        self.scope = "all i"
        if x.policy.m > 10 * (n := max(limits.current().work // 10_000, 2)):
            low, stride = s + n // 2, x.policy.m // n
            self.states = sorted({*range(self.first, low + 1), *every[::stride], *every[-n:]})
            ends = f"i <= {low}, i >= {every[-n]}"
            self.scope = narrowed(f"{ends}, and one in {stride} of the states between")
        saved = [x.f - x.V(i) for i in every]
        expected = correlation(x.a(len(saved))[: len(saved)], x.arithmetic)(saved)
        # From state t + 1 on, waiting leads only to states worth f.
        stake = x.c + x.f
        self.wait = {i: stake - y for i, y in zip(every[1:-1], expected, strict=False)}
        self.wait[t + 1] = stake
        self._x = x

    @cached_property
    def error(self) -> arb | fmpq:
        """A ball around 0 that holds the gap between V and the policy's true cost.

        That gap is the sum of the residuals of (7) along a wait, which lasts at most
        m / (1 - rho) steps on average. In exact arithmetic the residuals are checked to be 0.
        """
        x, (s, t) = self._x, self._x.policy
        if x.arithmetic.exact or x.policy.m == 0:
            return fmpq(0)
        gaps = sum((abs(to_ball(self.wait[i] - x.V(i))) for i in range(s + 1, t)), arb(0))
        return arb(0, (gaps * x.policy.m / (1 - x.rho)).upper())

    def V(self, i: int) -> Scalar:
        """The policy's true cost, whatever formula the solver used."""
        x = self._x
        return x.V(i) + self.error if x.policy.action(i) == "W" else x.V(i)

    @cached_property
    def decisions(self) -> dict[int, Decision]:
        """The minimiser of (7) at each state, which need not have three regions."""
        x, error = self._x, self.error
        # At c = 1 - rho, waiting at i costs at most i on average, and less where it may end in
        # leaving. So Enter is never the minimiser, by a margin that no ball could show.
        balanced = x.c == 1 - x.rho and x.model.service.timed
        start: dict[int, Decision] = {0: ("E", fmpq(0))} if self.first == 0 else {}
        return start | {
            i: cheapest(x.f if balanced else fmpq(i), self.wait[i] + error, x.f)
            for i in self.states[1:]
        }


class Horizons:
    """The paper's successive approximation, which assumes nothing about regions.

    For a large f it covers the states from `first` on, since n steps reach only n states down.
    That window is widened until it holds the last Enter state; `bordered` says whether it does.
    With c <= 1 - rho no state near f Enters after one step, so there is no border to find.
    """

    def __init__(self, x: Subject, horizon: int) -> None:
        self._f, span = x.f, max(x.size(2) // 10, 2)
        self._compute(x, horizon, span)
        while not self.bordered and 2 * span <= x.size(2):
            span *= 2
            self._compute(x, horizon, span)
        self.states = range(self.first, self.shift + max(map(len, self._stages)) + 2)
        scope = f"{f'i >= {self.first}' if self.first else 'all i'}; horizons up to {self.last}"
        self.scope = narrowed(scope) if self.first or self.last < horizon else scope

    def _compute(self, x: Subject, last: int, span: int) -> None:
        top = ceiling(x.f)
        self.shift = self.first = 0
        if top > 2 * span:
            last = min(last, span // 2)
            self.shift, self.first = top - span - last, top - span

        def cost(n: int) -> int:  # each step lengthens the exact numbers
            return n * (min(x.policy.t, top + n) - self.shift) ** 2 * (n // 50 + 1)

        while last > 1 and cost(last) > x.size(1) * 4:
            last = last * 3 // 4
        a = x.a(top + last - self.shift + 1)
        self._stages = list(islice(successive_approximation(a, x.c, x.f - self.shift), last + 1))
        self.last: int = last
        self.bordered: bool = x.c <= 1 - x.rho or self.action(self.first, last) == "E"

    def action(self, i: int, n: int) -> Action:
        stage = self._stages[n]
        return stage[i - self.shift][0] if i - self.shift < len(stage) else "L"

    def V(self, i: int, n: int) -> Scalar:
        stage, k = self._stages[n], i - self.shift
        if k >= len(stage):
            return self._f
        return stage[k][1] + self.shift if self.shift else stage[k][1]

    def policy(self, n: int) -> Policy:
        """The last Enter state, or `first` if that is lower, and the first Leave state."""
        s = max((i for i in self.states if self.action(i, n) == "E"), default=self.first)
        return Policy(s, min(i for i in self.states if self.action(i, n) == "L"))
