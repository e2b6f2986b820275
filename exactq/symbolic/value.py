"""The certified value of a formula in which nothing is left symbolic.

SymPy's floats prove no digit, so an irrational value comes from the solver.
"""

from fractions import Fraction
from typing import Any

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, less
from exactq.numbers.real import Real, combine, rational
from exactq.numbers.recipe import Recipe
from exactq.quantities.entry import Need
from exactq.quantities.evaluate import evaluate
from exactq.quantities.solved import Solved
from exactq.solver.formulas import threshold_candidates
from exactq.symbolic import times
from exactq.symbolic.problem import RUIN, TRANSFORMS, WALK, Problem
from exactq.symbolic.source import waiting_on_arrival


def irrational_value(problem: Problem) -> Any:
    """A `Real`. Forms under full control are rational, so this is for the other models."""
    name, model, at = problem.name, problem.model, problem.given
    if name == "wait_threshold":
        a, f = evaluate(model, "a", range(2)), Fraction(at["f"])
        return combine(_threshold, a[0], a[1], rational(f), rational(f % 1))
    if name in TRANSFORMS:
        point = times.transform_point(problem)
        L = evaluate(Model(model.service, point, capacity=1), "a", 0)
        return times.transform_of(problem, model.rho, Fraction(point.p, point.q), L)
    if name in WALK:
        s, i, t = map(int, problem.point)
        if name == "arrival_wait":
            return Real(Recipe(Walk(model).kind, _arrival_wait, model, s, i, t), 0)
        return evaluate(model, RUIN.get(name, name), i, policy=(s, t))
    if Need.UNLIMITED not in problem.entry.needs:
        model = model.replace(capacity=at.get("K", model.capacity), full_control=False)
    if (mu := problem.service_rate) is not None:
        rates = {"arrival_rate": model.rho * mu, "service_rate": mu}
        model = Model.from_rates(model.service, **rates, capacity=model.capacity)
    return evaluate(model, name, *(at[x.name] for x in problem.entry.arguments))


def _arrival_wait(model: Model, s: int, i: int, t: int, arithmetic: Arithmetic) -> list[Scalar]:
    return [waiting_on_arrival(Solved(model, arithmetic), s, i, t)]


def _threshold(a_0: Scalar, a_1: Scalar, f: Scalar, r: Scalar) -> Scalar:
    leave, enter = threshold_candidates(a_0, a_1, r)
    return leave if less(f, 1) or less(enter, leave) else enter
