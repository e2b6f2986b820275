"""The symbols, the standing hypotheses and the optimality equations. Nothing deep is here."""

from collections.abc import Callable

from sympy import Eq, Expr, floor
from sympy.logic.boolalg import Boolean

from proofs.kernel import Least, When, assume, function, k, parameter, total, variable

Value = Callable[[Expr], Expr]  # a function of the state

i, j, m, n, d = (variable(name, integer=True) for name in "ijmnd")
x, y, z = map(variable, "xyz")

rho, c, f = map(parameter, ("rho", "c", "f"))
s, t = (parameter(name, integer=True) for name in "st")
a, V, Vn = map(function, ("a", "V", "Vn"))  # Vn(n, i) is the paper's V_n(i)

whole_f = Eq(f, floor(f))


def mean(term: Expr) -> Expr:
    """The expectation over k, the number of arrivals in one service."""
    return total(a(k) * term, 0)


def wait(value: Value, state: Expr) -> Expr:
    """The cost of waiting one step at `state`, and then paying `value`."""
    return c + mean(value(state - 1 + k))


def horizon(steps: Expr) -> Value:
    return lambda state: Vn(steps, state)


# Ties go to Leave, then Enter, then Wait, so the optimal cost shows the action.
def leaves(value: Value, state: Expr) -> Boolean:
    return Eq(value(state), f)


def enters(value: Value, state: Expr) -> Boolean:
    return Eq(value(state), state) & (state < f)


def waits(value: Value, state: Expr) -> Boolean:
    return (value(state) < state) & (value(state) < f)


nonnegative = assume("law", (k >= 0) >> (a(k) >= 0))
law = assume("law", Eq(mean(1), 1) & Eq(mean(k), rho) & (rho < 1))
costs = assume("costs", (c > 0) & (f > 0))
load = assume("load", (rho > 0) & (rho < 1))

equation_6 = assume(
    "(6)",
    ((n >= 0) & (i >= 0))
    >> Eq(Vn(n, i), When(Eq(n, 0) | Eq(i, 0), Least(i, f), Least(i, wait(horizon(n - 1), i), f))),
    costs,
)
equation_7 = assume(
    "(7)",
    (i >= 0) >> ((V(i) >= 0) & Eq(V(i), When(Eq(i, 0), 0, Least(i, wait(V, i), f)))),
    costs,
)
