"""What the Wait option saves, against a customer who may only Enter or Leave."""

from typing import NamedTuple

from exactq import limits
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, bits_for, less, settle, to_ball
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import Real, Recipe, scalar
from exactq.numbers.series import dot
from exactq.solver.queue import Queue
from exactq.solver.solution import Solution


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

    def attempt(arithmetic: Arithmetic) -> Saving:
        savings = recipe.scalars(arithmetic)
        # With c = 1 - rho most savings are e^-t, and so is their mean. Balls cannot part those.
        balls = [to_ball(x) for x in savings]
        floor = max(ball.lower() for ball in balls[: len(states)])
        best, *rivals = (k for k in range(len(states)) if not balls[k] < floor)
        for k in rivals:
            best = k if less(savings[best], savings[k]) else best
        lost = balls[-1].rel_accuracy_bits() < 4 and balls[-1] < floor / 10**digits
        mean = Real(recipe, len(states), digits) if with_mean and not lost else None
        return Saving(states[best], Real(recipe, best, digits), mean)

    return settle(attempt, recipe.kind, bits_for(digits), "the largest saving")


def _savings(
    solution: Solution, states: list[int], with_mean: bool, arithmetic: Arithmetic
) -> list[Scalar]:
    """The saving at each of `states`, and then perhaps their mean."""
    model = solution.model
    f, unit = Walk(model).f, _unit(model)
    queue = Queue(model, states[-1], arithmetic) if with_mean else None
    savings = []
    for i in states:
        if queue is None or model.service.memoryless:
            enter, cost = i, solution.value(i)
        else:
            enter, cost = queue.D[i] + (i - 1), solution.arrival_value(i)
        savings.append(((enter if less(enter, f) else f) - scalar(cost, arithmetic)) * unit)
    return savings if queue is None else [*savings, dot([queue.p[i] for i in states], savings)]


def _unit(model: Model) -> Scalar:
    return 1 if model.money is None else to_fmpq(model.money.queue_cost / model.money.service_rate)
