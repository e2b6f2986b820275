"""The means of the unlimited queue, by Pollaczek and Khinchine's formula."""

import sympy

from exactq.measures import formulas, moments
from exactq.service.law import Law
from exactq.service.lognormal import Lognormal
from exactq.service.mixture import Mixture
from exactq.service.weibull import Weibull
from exactq.symbolic.names import MEANS
from exactq.symbolic.problem import Problem
from exactq.symbolic.ratio import factored
from exactq.symbolic.symbols import Expr, Form, number

m_2 = sympy.Symbol("m_2")


def unlimited_mean(name: str, problem: Problem) -> Form:
    """m_2 is the second moment of a service time whose mean is 1."""
    if problem.law is not None and moments.infinite_variance(problem.law):
        return Form(sympy.oo)
    moment = m_2 if problem.law is None else _second_moment(problem.law)
    if moment.is_Rational:
        mean = formulas.mean(MEANS[name], problem["rho"], moment)
        return Form(factored(mean * problem.unit(name)))
    mean = formulas.mean(MEANS[name], problem["rho"], m_2) * problem.unit(name)
    return Form(factored(mean), ((m_2, moment),) * (moment != m_2))


def _second_moment(law: Law) -> Expr:
    if law.second_moment is not None:
        return number(law.second_moment)
    if isinstance(law, Lognormal):
        return sympy.exp(number(law.sigma**2))
    if isinstance(law, Weibull):
        spread = number(law.spread)
        return (
            sympy.gamma(1 + 2 * spread, evaluate=False)
            / sympy.gamma(1 + spread, evaluate=False) ** 2
        )
    if isinstance(law, Mixture):
        return sympy.Add(*(number(p * x**2) * _second_moment(y) for y, p, x in law.parts()))
    return moments.curvature(law)
