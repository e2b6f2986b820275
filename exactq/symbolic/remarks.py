"""What stands beside a formula: the conditions that its own form adds, and notes on it."""

import sympy

from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import Need
from exactq.symbolic import names
from exactq.symbolic.derive import why_infinite
from exactq.symbolic.moments import highest_moment
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Form, L, moment, rho
from exactq.symbolic.times import transform_point

_CANCELS = (
    "Warning: the terms of this sum alternate in sign and cancel in doubles, so that far out it "
    "keeps no digit. The generated Python adds the precision that it needs."
)


def conditions(name: str, problem: Problem, form: Form, domain: list[str]) -> tuple[str, ...]:
    """The `domain`, and what else this form needs."""
    found, highest, short = list(domain), highest_moment(name, problem), form.short
    # The geometric sums of exponential service are 0/0 at rho = 1.
    if problem.limited and not form.where and short.subs(rho, 1).has(sympy.nan, sympy.zoo):
        rates = f"{problem.arrival_rate} != {problem.service_rate}"
        found.insert(1, "rho != 1" if problem.load is None else rates)
    if problem.generic and highest > 1:
        found.append("m_2 >= 1")
    if problem.family and problem.family.law.tail_index is not None and highest > 1:
        alpha = problem.family.law.tail_index
        found[found.index(f"1 < {alpha}")] = f"{highest} < {alpha}"
    several = short.has(sympy.RootSum) or len(short.atoms(sympy.exp)) > 2
    if several and short.has(rho) and Need.INVERSION in QUANTITIES[name].needs:
        found.append("distinct poles")
    return tuple(found)


def notes(name: str, problem: Problem, form: Form) -> list[str]:
    short, highest = form.short, highest_moment(name, problem)
    if short == sympy.oo:
        return [f"Here {why_infinite(name, problem)}."]
    found = []
    if any(short.has(moment(k)) for k in range(2, highest + 1)):
        found.append("Here m_k is the k-th moment of a service time of mean 1.")
    if short.has(L):
        point = transform_point(name, problem)
        point = point if problem.load is None else point.xreplace({rho: problem.load})
        found.append(f"Here L is the Laplace transform of a service time of mean 1, at {point}.")
    if short.has(sympy.RootSum):
        found.append("The sum runs over the complex roots r of the polynomial.")
    if short.has(sympy.Sum) and Need.INVERSION in QUANTITIES[name].needs:
        found.append(_CANCELS)
    if name in names.POLICY and form.where and not problem.model.service.memoryless:
        found.append(
            "Here w(k) is the probability of at most k customers in the system, divided by "
            "1-rho, and G(k) = w(1) + ... + w(k)."
        )
    return found
