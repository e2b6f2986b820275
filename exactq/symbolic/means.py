"""The means of the unlimited queue, by Pollaczek and Khinchine's formula."""

import sympy

from exactq.measures import formulas
from exactq.symbolic.functions import SYMPY
from exactq.symbolic.names import MEANS
from exactq.symbolic.problem import Problem
from exactq.symbolic.ratio import factored
from exactq.symbolic.symbols import Form

m_2 = sympy.Symbol("m_2")


def unlimited_mean(name: str, problem: Problem) -> Form:
    """m_2 is the second moment of a service time whose mean is 1."""
    if problem.law is not None and problem.law.infinite_moment(2):
        return Form(sympy.oo)
    moment = m_2 if problem.law is None else problem.law.closed_moment(2, SYMPY)
    if moment.is_Rational:
        mean = formulas.mean(MEANS[name], problem["rho"], moment)
        return Form(factored(mean * problem.unit(name)))
    mean = formulas.mean(MEANS[name], problem["rho"], m_2) * problem.unit(name)
    return Form(factored(mean), ((m_2, moment),) * (moment != m_2))
