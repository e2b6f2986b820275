"""The certified value of a formula in which nothing is left symbolic.

SymPy's floats prove no digit, so an irrational value comes from the solver.
"""

from fractions import Fraction
from typing import cast

from exactq.model import Model
from exactq.numbers.arithmetic import Scalar, less
from exactq.numbers.real import Real, combine, rational
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import Need
from exactq.quantities.evaluate import evaluate
from exactq.quantities.source import Time
from exactq.solver.formulas import arrival_wait, slope_deficit, threshold_candidates
from exactq.symbolic import names, times
from exactq.symbolic.problem import Problem


def irrational_value(name: str, problem: Problem) -> Real:
    """Forms under full control are rational, so this is for the other models."""
    model, at = problem.model, problem.given
    i, s, m = (int(at.get(index, 0)) for index in "ism")
    if name == "wait_threshold":
        a, f = evaluate(model, "a", range(2)), Fraction(at["f"])
        return combine(_threshold, a[0], a[1], rational(f), rational(f % 1))
    if name == "arrival_wait":
        return _arrival_wait(model, i, s, s + m + 1)
    if name in names.TRANSFORMS:
        point = times.transform_point(name, problem)
        L = evaluate(Model(model.service, point, capacity=1), "a", 0)
        time: Time = "wait" if name == "wait_transform" else "sojourn"
        return cast(Real, times.transform_of(time, model.rho, Fraction(point.p, point.q), L))
    if name in names.WALK:
        policy = (0, m + 1) if name in names.RUIN else (s, at.get("t", s + m + 1))
        return cast(Real, evaluate(model, names.RUIN.get(name, name), i, policy=policy))
    if Need.UNLIMITED not in QUANTITIES[name].needs:
        model = model.replace(capacity=at.get("K", model.capacity), full_control=False)
    if problem.service_rate is not None:
        rates = {
            "arrival_rate": model.rho * problem.service_rate,
            "service_rate": problem.service_rate,
        }
        model = Model.from_rates(model.service, **rates, capacity=model.capacity)
    return cast(Real, evaluate(model, name, *(at[index] for index in names.indices(name))))


def _arrival_wait(model: Model, i: int, s: int, t: int) -> Real:
    c = cast(Fraction, model.c)
    V, p = evaluate(model, "V", [i - 1, t - 1], policy=(s, t)), evaluate(model, "p", i)
    P = evaluate(model, "tail", [i, t, t + 1])
    theta = (model.f - V[t - 1]) * evaluate(model, "a", 0)  # since w_1 = 1/a_0
    k_t = slope_deficit(c, theta, P[t], P[t + 1])
    return cast(Real, arrival_wait(model.rho, c, V[i - 1], p, P[i], k_t))


def _threshold(a_0: Scalar, a_1: Scalar, f: Scalar, r: Scalar) -> Scalar:
    leave, enter = threshold_candidates(a_0, a_1, r)
    return leave if less(f, 1) or less(enter, leave) else enter
