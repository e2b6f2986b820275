"""Equations (7) and (6), evaluated with no assumption about the shape of a policy."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from flint import arb, fmpq

from exactq import limits
from exactq.claims.result import narrowed
from exactq.numbers.arithmetic import Scalar, ceiling
from exactq.numbers.series import correlation
from exactq.policy import Action, Policy, cheapest
from exactq.textbook.approximation import Decision, successive_approximation

if TYPE_CHECKING:
    from exactq.claims.subject import Subject


class Bellman:
    """The right side of equation (7), computed from the solver's V with nothing assumed.

    Past state t + 1 every term repeats. Below `states`, if those start above 0, either V(i) = i
    (and `whole` is true), or there are too many Wait states to cover.
    """

    def __init__(self, x: Subject) -> None:
        s, t = x.policy
        self.whole = x.policy.m <= limits.current().work // 10_000
        self.first = (0 if s <= 100 else s - 2) if self.whole else max(t - 50, 0)
        self.states = range(self.first, t + 2)
        self.scope = "all i" if self.whole else narrowed(f"i >= {self.first + 1}")
        saved = [x.f - x.V(i) for i in self.states]
        expected = correlation(x.a(len(saved))[: len(saved)], x.arithmetic)(saved)
        # From state t + 1 on, waiting leads only to states worth f.
        self.wait = {
            i: x.c + x.f - (y if i <= t else 0)
            for i, y in zip(self.states[1:], expected, strict=False)
        }
        self._x = x

    @cached_property
    def error(self) -> Scalar:
        """A ball around 0 that holds the gap between V and the policy's true cost.

        That gap is the sum of the residuals of (7) along a wait, which lasts at most
        m / (1 - rho) steps on average. In exact arithmetic the residuals are checked to be 0.
        """
        x = self._x
        if x.arithmetic.exact or x.policy.m == 0:
            return fmpq(0)
        gaps = (abs(wait - x.V(i)) for i, wait in self.wait.items() if x.policy.action(i) == "W")
        return arb(0, (sum(gaps) * x.policy.m / (1 - x.rho)).upper())

    def V(self, i: int) -> Scalar:
        """The policy's true cost, whatever formula the solver used."""
        x = self._x
        return x.V(i) + self.error if x.policy.action(i) == "W" else x.V(i)

    @cached_property
    def decisions(self) -> dict[int, Decision]:
        """The minimiser of (7) at each state, which need not have three regions."""
        start: dict[int, Decision] = {0: ("E", fmpq(0))} if self.first == 0 else {}
        f, error = self._x.f, self.error
        return start | {i: cheapest(fmpq(i), wait + error, f) for i, wait in self.wait.items()}


class Horizons:
    """The paper's successive approximation, which assumes nothing about regions.

    For a large f it starts from a state `shift` near f, since n steps reach only n states down.
    """

    def __init__(self, x: Subject) -> None:
        top, last = ceiling(x.f), x.instance.horizon
        self.shift = self.first = 0
        if top > 2 * (span := max(x.size(2) // 10, 2)):
            last = min(last, span // 2)
            self.shift, self.first = top - span - last, top - span

        def cost(n: int) -> int:  # each step lengthens the exact numbers
            return n * (min(x.policy.t, top + n) - self.shift) ** 2 * (n // 50 + 1)

        while last > 1 and cost(last) > x.size(1) * 4:
            last = last * 3 // 4
        a = x.a(top + last - self.shift + 1)
        self._stages = list(islice(successive_approximation(a, x.c, x.f - self.shift), last + 1))
        self._f, self.last = x.f, last
        self.states = range(self.first, self.shift + max(map(len, self._stages)) + 2)
        scope = f"{f'i >= {self.first}' if self.first else 'all i'}; horizons up to {last}"
        self.scope = narrowed(scope) if self.first or last < x.instance.horizon else scope

    def action(self, i: int, n: int) -> Action:
        stage = self._stages[n]
        return stage[i - self.shift][0] if i - self.shift < len(stage) else "L"

    def V(self, i: int, n: int) -> Scalar:
        stage = self._stages[n]
        if i - self.shift >= len(stage):
            return self._f
        value = stage[i - self.shift][1]
        return value + self.shift if self.shift else value

    def policy(self, n: int) -> Policy:
        """The last Enter state, or `first` if that is lower, and the first Leave state."""
        s = max((i for i in self.states if self.action(i, n) == "E"), default=self.first)
        return Policy(s, min(i for i in self.states if self.action(i, n) == "L"))
