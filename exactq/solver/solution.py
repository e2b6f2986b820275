"""`solve`, and the solution that it returns."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from exactq import limits
from exactq.errors import InputError
from exactq.model import Model, Walk
from exactq.notebook import html_table
from exactq.numbers.arithmetic import Arithmetic, Scalar, bits_for, require_accuracy, settle
from exactq.numbers.read import read_digits, read_number, read_whole
from exactq.numbers.real import (
    DEFAULT_DIGITS,
    SCREEN_DIGITS,
    Real,
    Recipe,
    combine,
    rational,
    short_text,
)
from exactq.policy import ACTION_NAMES, Action, Policy
from exactq.service.arrivals import Arrivals
from exactq.solver.arrival import arrival_costs, arrival_decisions
from exactq.solver.horizon import horizon_costs, last_stage
from exactq.solver.optimum import optimum, policy_costs, wait_costs

_LONG = 60  # a listing of more states than this shows only the ends of each region


def solve(model: Model, *, horizon: int | None = None, digits: int = DEFAULT_DIGITS) -> Solution:
    """The optimal policy, with every V(i) of Phase II certified to so many digits.

    >>> solution = solve(Model("erlang:2", rho="0.8", c="0.234", f=7))
    >>> solution.policy, solution.value(5).digits(10)
    (Policy(s=3, t=9), '4.862738040')
    """
    walk, digits = Walk(model), read_digits(digits)
    if horizon is not None:
        horizon = read_whole(horizon, "the horizon")
        limits.require("horizon", horizon, "the horizon")

    def attempt(arithmetic: Arithmetic) -> Solution:
        if horizon is None:
            policy, sequences = optimum(walk, arithmetic)
            costs = wait_costs(walk, policy, sequences, arithmetic)
            recipe = Recipe(walk.kind, policy_costs, model, policy)
        else:
            policy, costs = last_stage(walk, horizon, arithmetic)
            recipe = Recipe(walk.kind, horizon_costs, model, horizon)
        require_accuracy(costs, digits)
        recipe.keep(costs, arithmetic)
        return Solution(model, policy, horizon, digits, recipe)

    return settle(attempt, walk.kind, bits_for(digits), "the optimal policy")


class Solution:
    """The optimal policy and its costs. Phase I is computed when it is first asked for."""

    def __init__(
        self, model: Model, policy: Policy, horizon: int | None, digits: int, waiting: Recipe
    ) -> None:
        self.model, self.policy, self.horizon = model, policy, horizon
        self._digits, self._waiting = digits, waiting

    def action(self, i: int) -> Action:
        """`E`, `W` or `L`, when a service ends and leaves i customers."""
        return self.policy.action(read_whole(i, "the state"))

    def value(self, i: int) -> Real:
        """V(i)."""
        return state_cost(self.model, self.policy, self._waiting, i, self._digits)

    def arrival_action(self, i: int) -> Action:
        """`E`, `W` or `L`, on arriving to find i customers."""
        i = read_whole(i, "the state")
        if (phase := self._phase_one) is None or i > self.policy.t:
            return self.action(i)
        return phase[0][i]

    def arrival_value(self, i: int) -> Real:
        """The least cost on arriving to find i customers."""
        i = read_whole(i, "the state")
        if (phase := self._phase_one) is None or i > self.policy.t:
            return self.value(i)
        return Real(phase[1], i, self._digits)

    def in_money(self, value: Real) -> Real:
        """U = V A / mu - g, for a model made by `Model.from_rates`."""
        if (money := self.model.money) is None:
            raise InputError("this model has no money in it; build it with Model.from_rates")
        cost = value if isinstance(value, Real) else rational(read_number(value), self._digits)
        return combine(_worth, cost, rational(money.unit, 1), rational(money.reward, 1))

    @cached_property
    def _phase_one(self) -> tuple[list[Action], Recipe] | None:
        """The actions and costs on arrival, or None where they are those of Phase II."""
        model, policy, kind = self.model, self.policy, self._waiting.kind
        if isinstance(model.service, Arrivals):
            raise InputError("bare a_k have no Phase I; name a service law")
        if self.horizon is not None:
            raise InputError("Phase I is defined for the infinite horizon; leave out the horizon")
        if model.service.memoryless:  # Theorem 8
            return None
        limits.require("states", policy.t, "Phase I of this model")

        def attempt(arithmetic: Arithmetic) -> tuple[list[Action], Recipe]:
            decisions = arrival_decisions(model, policy, arithmetic)
            costs = [cost for _, cost in decisions]
            require_accuracy(costs, self._digits)
            recipe = Recipe(kind, arrival_costs, model, policy)
            recipe.keep(costs, arithmetic)
            return [action for action, _ in decisions], recipe

        return settle(attempt, kind, bits_for(self._digits), "an action on arrival")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and self._problem() == other._problem()

    def __hash__(self) -> int:
        return hash(self._problem())

    def _problem(self) -> tuple[Any, ...]:
        return self.model, self.horizon, self.policy

    def __repr__(self) -> str:
        horizon = "" if self.horizon is None else f", horizon={self.horizon}"
        return f"Solution({self.model!r}{horizon}, {self.policy})"

    def _repr_html_(self) -> str:
        rows = [
            (i, ACTION_NAMES[self.action(i)], short_text(self.value(i), SCREEN_DIGITS))
            for i in notable_states(self.policy)
        ]
        horizon = "" if self.horizon is None else f", horizon {self.horizon}"
        caption = f"{self.model}{horizon}: s = {self.policy.s}, t = {self.policy.t}"
        return html_table(caption, ("i", "action", "V(i)"), rows)


def state_cost(model: Model, policy: Policy, waiting: Recipe, i: int, digits: int) -> Real:
    """The cost at state i of a policy whose Wait states cost `waiting`."""
    s, t = policy
    if type(i) is not int or i < 0:
        i = read_whole(i, "the state")
    if s < i < t:
        return Real(waiting, i - s - 1, digits)
    return rational(i if i <= s else model.f or 0, digits)


def why_no_phase_one(solution: Solution) -> str | None:
    """The reason that Phase I is undefined or past its limit, if it is."""
    try:
        solution.arrival_action(0)
    except InputError as error:
        return str(error)
    return None


def notable_states(policy: Policy) -> list[int]:
    """0 .. t, or the states around 0, s and t where that is long."""
    s, t = policy
    if t <= _LONG:
        return list(range(t + 1))
    return sorted({i for i in (0, 1, *range(s - 4, s + 7), *range(t - 6, t + 1)) if 0 <= i <= t})


def _worth(value: Scalar, unit: Scalar, reward: Scalar) -> Scalar:
    return value * unit - reward
