"""Values to hold the formulas against, and ways to evaluate a formula."""

from fractions import Fraction

import mpmath
import sympy

from exactq import Model, evaluate
from exactq.quantities.catalogue import find
from exactq.symbolic.problem import indices_of

mp = mpmath.mp.clone()
mp.dps = 60

PARAMETERS = {"rho": Fraction(7, 10), "c": Fraction(2, 9), "f": Fraction(29, 4)}
INDICES = {"i": 3, "j": 2, "k": 4, "s": 1, "m": 4}
ARRIVAL = ["a", "p", "D", "b"]
WALK = ["ruin-leave", "ruin-enter", "ruin-steps", "V"]


def indices(name, **changed):
    return {x: (INDICES | changed)[x] for x in indices_of(find(name))}


def model(service, full_control=False, **changed):
    return Model(service, **PARAMETERS | changed, full_control=full_control)


def truth(name, model, at):
    """From the solver; for the walk, from a linear solve on the solver's a_k."""
    if name in ARRIVAL:
        return mp.mpf(evaluate(model, name, *at.values()).to_mpmath(50))
    a = [mp.mpf(x.to_mpmath(50)) for x in evaluate(model, "a", range(at["m"] + 2)).values()]
    m, s = at["m"], at.get("s", 0)
    step = model.c / (1 + model.rho * model.full_control)
    costs = {"ruin-enter": (1, 0, 0), "ruin-leave": (0, 1, 0), "ruin-steps": (0, 0, 1)}
    enter, leave, step = map(mp.convert, costs.get(name, (s, model.f, step)))
    system, right = mp.eye(m), mp.matrix(m, 1)
    for row in range(m):
        right[row] = step + leave * (1 - mp.fsum(a[: m - row + 1])) + enter * a[0] * (row == 0)
        for column in range(max(row - 1, 0), m):
            system[row, column] -= a[column - row + 1]
    return mp.lu_solve(system, right)[at["i"] - s - 1]


def at_point(expression, point):
    """As a user would: put numbers in, and carry out the finite sums."""
    given = {sympy.Symbol(x): sympy.Rational(value) for x, value in point.items()}
    given = {x: given[x] for x in expression.free_symbols & given.keys()}
    return expression.xreplace(given).doit(integrals=False, roots=False)


def read_back(formula, point, digits=40):
    """The value of the formula's text, as plain `sympify` reads it."""
    return mp.mpf(at_point(sympy.sympify(formula.text()), point).evalf(digits))


def close(found, expected, digits=35):
    return abs(found - expected) <= abs(expected) * mp.mpf(10) ** -digits
