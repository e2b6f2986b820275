"""What the Wait option saves, against a customer who may only Enter or Leave."""

from typing import NamedTuple

from exactq import limits
from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, bits_for, less, settle
from exactq.numbers.extremes import leaders
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import Real, Recipe, scalar
from exactq.numbers.series import dot
from exactq.solver.queue import Queue
from exactq.solver.solution import Solution
from exactq.solver.ties import WaitOffsets


class Saving(NamedTuple):
    """In money: the `largest` saving, the `state` it falls at, and the `mean` over arrivals."""

    state: int
    largest: Real
    mean: Real | None


def wait_saving(solution: Solution, on_arrival: bool, digits: int) -> Saving | None:
    """The saving on arrival, or else after a service, which has no mean. None if no one waits."""
    s, t = solution.policy
    if on_arrival and not solution.model.service.memoryless:
        states = [i for i in range(t + 1) if solution.arrival_action(i) == "W"]
    else:
        states = list(range(s + 1, t))
    if not states:
        return None
    with_mean = on_arrival and t < limits.current().states
    recipe = Recipe(Walk(solution.model).kind, _savings, solution, states, with_mean)

    def largest(arithmetic: Arithmetic) -> int:
        savings = recipe.scalars(arithmetic)[: len(states)]
        best, *rivals = leaders(savings)
        for k in rivals:
            best = k if less(savings[best], savings[k]) else best
        return best

    best = settle(largest, recipe.kind, bits_for(digits), "the largest saving")
    mean = Real(recipe, len(states), digits) if with_mean else None
    return Saving(states[best], Real(recipe, best, digits), mean)


def _savings(
    solution: Solution, states: list[int], with_mean: bool, arithmetic: Arithmetic
) -> list[Scalar]:
    """The saving at each of `states`, and then perhaps their mean."""
    model, walk = solution.model, Walk(solution.model)
    f, unit = walk.f, to_fmpq(model.money.unit if model.money else 1)
    queue = Queue(model, states[-1], arithmetic) if with_mean else None
    seen = None if model.service.memoryless else queue
    # With c = 1 - rho most savings are about e^-t, so they are not found by subtraction.
    c: Scalar = walk.c
    level = c == 1 - walk.rho and solution.horizon is None
    costs = WaitOffsets(model, solution.policy, arithmetic)

    def saving(i: int) -> Scalar:
        enter = i if seen is None else seen.D[i] + (i - 1)
        if level and less(enter, f):
            if seen is None:
                return costs.deficit(i) / c
            return costs.deficit(i - 1) / c + costs.k(solution.policy.t) / seen.p[i]
        cost = solution.value(i) if seen is None else solution.arrival_value(i)
        return (enter if less(enter, f) else f) - scalar(cost, arithmetic)

    savings = [saving(i) * unit for i in states]
    return savings if queue is None else [*savings, dot([queue.p[i] for i in states], savings)]
