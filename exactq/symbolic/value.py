"""The certified value of a formula in which nothing is left symbolic.

SymPy's floats prove no digit, so an irrational value comes from the solver.
"""

import operator
from fractions import Fraction
from typing import cast

from exactq.measures.evaluate import evaluate as evaluate_measure
from exactq.model import Model
from exactq.numbers.arithmetic import Scalar, less
from exactq.numbers.real import Real, combine, rational
from exactq.policy import Policy
from exactq.solver.evaluate import evaluate
from exactq.solver.formulas import arrival_wait, slope_deficit, threshold_candidates
from exactq.symbolic.names import MEASURES
from exactq.symbolic.problem import Problem


def irrational_value(name: str, problem: Problem) -> Real:
    """Forms under full control are rational, so this is for the other models."""
    model, at = problem.model, {index: int(x) for index, x in problem.given.items()}
    if name == "wait-threshold":
        f = Fraction(problem.given["f"])
        a = evaluate(model, "a", range(2))
        return combine(_threshold, a[0], a[1], rational(f), rational(f % 1))
    if name in ("a", "p", "D", "b"):
        return evaluate(model, name, at["k" if name == "a" else "i"], at.get("j"))
    if name in MEASURES:
        measure: Real = evaluate_measure(model.replace(capacity=at.get("K")), name)
        return measure
    if name == "arrival-wait":
        return _arrival_wait(model, at["i"], Policy(at["s"], at["s"] + at["m"] + 1))
    if name == "V":
        return evaluate(model, "V", at["i"], policy=(at["s"], at["s"] + at["m"] + 1))

    def cost(c: int, f: int) -> Real:  # c times the mean steps, plus f times the chance of Leave
        priced = Model(model.service, model.rho, c, f)
        return evaluate(priced, "V", at["i"], policy=(0, at["m"] + 1))

    if name == "ruin-steps":
        return combine(operator.sub, cost(2, 1), cost(1, 1))
    leave = combine(operator.sub, cost(1, 2), cost(1, 1))
    return leave if name == "ruin-leave" else combine(operator.sub, rational(1), leave)


def _arrival_wait(model: Model, i: int, policy: Policy) -> Real:
    t, c = policy.t, cast(Fraction, model.c)
    V, p = evaluate(model, "V", [i - 1, t - 1], policy=policy), evaluate(model, "p", i)
    P = evaluate_measure(model, "tail", [i, t, t + 1])
    theta = (model.f - V[t - 1]) * evaluate(model, "a", 0)  # since w_1 = 1/a_0
    k_t = slope_deficit(c, theta, P[t], P[t + 1])
    return cast(Real, arrival_wait(model.rho, c, V[i - 1], p, P[i], k_t))


def _threshold(a_0: Scalar, a_1: Scalar, f: Scalar, r: Scalar) -> Scalar:
    leave, enter = threshold_candidates(a_0, a_1, r)
    return leave if less(f, 1) or less(enter, leave) else enter
