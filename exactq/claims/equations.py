"""Equations (7) and (6), evaluated with no assumption about the shape of a policy."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Protocol

from flint import arb, fmpq

from exactq import limits
from exactq.claims.result import narrowed
from exactq.model import Model
from exactq.numbers.arithmetic import Arithmetic, Scalar, ceiling, to_ball
from exactq.numbers.series import correlation
from exactq.policy import Action, Policy, cheapest
from exactq.textbook.approximation import Decision, successive_approximation


class Answers(Protocol):
    """The part of a `Subject` that the equations read."""

    model: Model
    arithmetic: Arithmetic
    rho: fmpq

    @property
    def c(self) -> fmpq: ...
    @property
    def f(self) -> fmpq: ...
    @property
    def policy(self) -> Policy: ...
    def a(self, n: int) -> Sequence[Scalar]: ...
    def V(self, i: int) -> Scalar: ...
    def size(self, order: int) -> int: ...


class Bellman:
    """The right side of equation (7), computed from the solver's V with nothing assumed.

    Past state t + 1 every term repeats, and below `first` V(i) = i. If too many states lie
    between, `states` keeps those around s, those around t, and an even spread of the rest.
    """

    def __init__(self, x: Answers) -> None:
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

    def __init__(self, x: Answers, horizon: int) -> None:
        self._f, span = x.f, max(x.size(2) // 10, 2)
        self._compute(x, horizon, span)
        while not self.bordered and 2 * span <= x.size(2):
            span *= 2
            self._compute(x, horizon, span)
        self.states = range(self.first, self.shift + max(map(len, self._stages)) + 2)
        scope = f"{f'i >= {self.first}' if self.first else 'all i'}; horizons up to {self.last}"
        self.scope = narrowed(scope) if self.first or self.last < horizon else scope

    def _compute(self, x: Answers, last: int, span: int) -> None:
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
        stage = self._stages[n]
        value: Scalar = self._f
        if i - self.shift < len(stage):
            value = stage[i - self.shift][1]
            value = value + self.shift if self.shift else value
        return value

    def policy(self, n: int) -> Policy:
        """The last Enter state, or `first` if that is lower, and the first Leave state."""
        s = max((i for i in self.states if self.action(i, n) == "E"), default=self.first)
        return Policy(s, min(i for i in self.states if self.action(i, n) == "L"))
