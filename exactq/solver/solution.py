"""`solve`, and the solution that it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar, overload

from exactq import limits
from exactq.errors import InputError
from exactq.model import Model, Walk
from exactq.notebook import data_frame, html_table, picture
from exactq.numbers.arithmetic import Arithmetic, Scalar, bits_for, require_accuracy, settle
from exactq.numbers.read import is_many, read_digits, read_number, read_whole, read_wholes
from exactq.numbers.real import (
    DEFAULT_DIGITS,
    SCREEN_DIGITS,
    Real,
    Recipe,
    doubles,
    entry,
    rational,
    short_text,
)
from exactq.policy import ACTION_NAMES, Action, Policy
from exactq.solver.arrival import arrival_costs, arrival_decisions
from exactq.solver.horizon import horizon_costs, last_stage
from exactq.solver.optimum import extra_bits, optimum, policy_costs, wait_costs

Answer = TypeVar("Answer")

_LONG = 60  # a listing of more states than this shows only the ends of each region


def solve(model: Model, *, horizon: int | None = None, digits: int = DEFAULT_DIGITS) -> Solution:
    """The optimal policy, with each cost V(i) after a service certified to so many digits.

    Args:
        model: a `Model` with c and f.
        horizon: the most waits that the customer may make. There is no limit by default.
        digits: the accuracy certified at once. Any value can give more later.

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

    return settle(attempt, walk.kind, bits_for(digits) + extra_bits(walk), "the optimal policy")


class Solution:
    """What `solve` returns: the optimal policy and its costs.

    Phase I, the decision on arrival, is computed when it is first asked for.

    Attributes:
        model: the `Model` that was solved.
        policy: the thresholds s and t, for the decision after a service.
        horizon: the most waits allowed, or None for no limit.

    >>> solve(Model(rho=0.8, c=0.234, f=7)).policy
    Policy(s=2, t=9)
    """

    def __init__(
        self, model: Model, policy: Policy, horizon: int | None, digits: int, waiting: Recipe
    ) -> None:
        self.model, self.policy, self.horizon = model, policy, horizon
        self._digits, self._waiting = digits, waiting

    @overload
    def action(self, i: int) -> Action: ...
    @overload
    def action(self, i: Iterable[int]) -> dict[int, Action]: ...
    def action(self, i: Any) -> Action | dict[int, Action]:
        """`E`, `W` or `L`, when a service ends and leaves `i` customers. A range gives a dict.

        >>> solve(Model(rho=0.8, c=0.234, f=7)).action([1, 5, 9])
        {1: 'E', 5: 'W', 9: 'L'}
        """
        if type(i) is not int or i < 0:
            return _at_each(self.action, i)
        return self.policy.action(i)

    @overload
    def value(self, i: int) -> Real: ...
    @overload
    def value(self, i: Iterable[int]) -> dict[int, Real]: ...
    def value(self, i: Any) -> Real | dict[int, Real]:
        """V(i), the least cost when a service ends and leaves `i` customers. A range gives a dict.

        >>> solve(Model(rho=0.8, c=0.234, f=7)).value(range(2))
        {0: Real(0), 1: Real(1)}
        """
        if type(i) is int and (s := self.policy.s) < i < self.policy.t:  # the common case first
            return entry(self._waiting, i - s - 1, self._digits)
        if type(i) is not int or i < 0:
            return _at_each(self.value, i)
        return state_cost(self.model, self.policy, self._waiting, i, self._digits)

    @overload
    def arrival_action(self, i: int) -> Action: ...
    @overload
    def arrival_action(self, i: Iterable[int]) -> dict[int, Action]: ...
    def arrival_action(self, i: Any) -> Action | dict[int, Action]:
        """`E`, `W` or `L`, on arriving to find `i` customers. A range gives a dict.

        >>> solve(Model("erlang:2", rho=0.8, c=0.234, f=7)).arrival_action(5)
        'W'
        """
        if type(i) is not int or i < 0:
            return _at_each(self.arrival_action, i)
        if (phase := self._phase_one) is None or i > self.policy.t:
            return self.action(i)
        return phase[0][i]

    @overload
    def arrival_value(self, i: int) -> Real: ...
    @overload
    def arrival_value(self, i: Iterable[int]) -> dict[int, Real]: ...
    def arrival_value(self, i: Any) -> Real | dict[int, Real]:
        """The least cost on arriving to find `i` customers. A range gives a dict.

        >>> solve(Model("erlang:2", rho=0.8, c=0.234, f=7)).arrival_value(20)
        Real(7)
        """
        if type(i) is not int or i < 0:
            return _at_each(self.arrival_value, i)
        if (phase := self._phase_one) is None or i > self.policy.t:
            return self.value(i)
        return entry(phase[1], i, self._digits)

    @overload
    def in_money(self, value: dict[int, Real]) -> dict[int, Real]: ...
    @overload
    def in_money(self, value: Real | Fraction | int | str) -> Real: ...
    def in_money(self, value: Any) -> Real | dict[int, Real]:
        """U = V A / mu - g for a cost `value`, or a dict of them, in a model that has money.

        >>> costs = {"queue_cost": 2, "wait_cost": 1, "reward": 3}
        >>> best = solve(Model.from_rates(arrival_rate=4, service_rate=5, **costs))
        >>> best.in_money(best.value(1))
        Real(-2.6)
        """
        if (money := self.model.money) is None:
            raise InputError("this model has no money in it; build it with Model.from_rates")
        if isinstance(value, dict):
            costs: dict[int, Real] = value
            return {i: self.in_money(cost) for i, cost in costs.items()}
        cost = value if isinstance(value, Real) else rational(read_number(value), self._digits)
        worth: Real = cost * rational(money.unit, 1) - rational(money.reward, 1)
        return worth

    def to_numpy(self, states: Iterable[int] | None = None) -> Any:
        """V at each of `states`, by default 0 .. t, as an array of the nearest doubles.

        >>> solve(Model(rho=0.8, c=0.234, f=7)).to_numpy(range(3))
        array([0., 1., 2.])
        """
        import numpy

        if states is not None:
            return numpy.array([float(self.value(i)) for i in self._listed(states)], float)
        s, t = self.policy
        limits.require("states", t, "the list of states 0..t")
        waiting = doubles(self._waiting, self.policy.m)
        return numpy.array([*range(s + 1), *waiting, float(self.value(t))], float)

    def to_pandas(self, states: Iterable[int] | None = None) -> Any:
        """A data frame with a row for each of `states`, by default 0 .. t. Costs are doubles.

        The columns are those of `exactq solve --format csv`.

        >>> list(solve(Model(rho=0.8, c=0.234, f=7)).to_pandas())
        ['i', 'action', 'value', 'arrival_action', 'arrival_value']
        """
        arrival = why_no_phase_one(self) is None
        names = [name for name, x in state_row(self, 0, arrival).items() if x is not None]
        rows = (state_row(self, i, arrival) for i in self._listed(states))
        cells = ([row[name] for name in names] for row in rows)
        return data_frame(names, ([float(x) if type(x) is Real else x for x in y] for y in cells))

    def plot(self, ax: Any = None) -> Any:
        """Draw the costs and the actions on the Matplotlib axes `ax`, or on new ones, returned.

        >>> axes = solve(Model(rho=0.8, c=0.234, f=7)).plot()
        """
        return picture("solution", self, ax)

    def _listed(self, states: Any) -> list[int]:
        if states is None:
            limits.require("states", self.policy.t, "the list of states 0..t")
            return list(range(self.policy.t + 1))
        return read_wholes(states if is_many(states) else [states], "the state")

    @cached_property
    def _phase_one(self) -> tuple[list[Action], Recipe] | None:
        """The actions and costs on arrival, or None where they are those of Phase II."""
        model, policy, kind = self.model, self.policy, self._waiting.kind
        if not model.service.timed:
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


def _at_each(ask: Callable[[int], Answer], given: Any) -> Answer | dict[int, Answer]:
    """The answer at one state that must still be read, or a dict of them for a range."""
    if is_many(given):
        return {i: ask(i) for i in read_wholes(given, "the state")}
    if isinstance(given, slice) or (isinstance(given, str) and ".." in given):
        raise InputError("give the states as a list or a range, like range(10)")
    return ask(read_whole(given, "the state"))


def state_cost(model: Model, policy: Policy, waiting: Recipe, i: int, digits: int) -> Real:
    """The cost at state i of a policy whose Wait states cost `waiting`."""
    s, t = policy
    if type(i) is not int or i < 0:
        i = read_whole(i, "the state")
    if s < i < t:
        return Real(waiting, i - s - 1, digits)
    return rational(i if i <= s else model.f or 0, digits)


def state_row(solution: Solution, i: int, arrival: bool) -> dict[str, Any]:
    """The actions and costs at state i, by the names of their columns. Those on `arrival` may be
    switched off, and are then None."""
    row: dict[str, Any] = {"i": i, "action": solution.action(i), "value": solution.value(i)}
    priced = solution.model.money is not None
    if priced:
        row["U"] = solution.in_money(row["value"])
    row["arrival_action"] = solution.arrival_action(i) if arrival else None
    row["arrival_value"] = solution.arrival_value(i) if arrival else None
    if priced:
        row["arrival_U"] = solution.in_money(row["arrival_value"]) if arrival else None
    return row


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
    """Stored pickles name this."""
    return value * unit - reward
