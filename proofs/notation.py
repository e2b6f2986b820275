"""The symbols that the assumptions speak of, and short ways to write formulas in them."""

from collections.abc import Callable

from sympy import Eq, Expr, floor
from sympy.logic.boolalg import Boolean

from proofs.kernel import function, k, parameter, total, variable

Value = Callable[[Expr], Expr]  # a function of the state

i, j, m, n, d = (variable(name, integer=True) for name in "ijmnd")
x, y, z = map(variable, "xyz")

rho, c, f = map(parameter, ("rho", "c", "f"))
s, t = (parameter(name, integer=True) for name in "st")
a, V, Vn = map(function, ("a", "V", "Vn"))  # Vn(n, i) is the paper's V_n(i)
p, D, b = map(function, "pDb")
T, S, w = map(function, "TSw")  # defined in solver/tails.py and solver/scale.py

# These belong to one proof each.
v = function("v")  # the cost of any policy
Y, slope, N = function("Y"), parameter("slope"), parameter("N", integer=True)  # a saving
L, second_moment = parameter("L"), parameter("second_moment")
c_low = parameter("c_low")  # a second price of waiting
a_hat, T_hat, rho_hat = function("a_hat"), function("T_hat"), parameter("rho_hat")  # a second law
V_other, b_other = map(function, ("V_other", "b_other"))  # any solutions of (7) and (9)
# A strategy, at history j: its cost, the state, the history after k arrivals, and its chances.
U, state, successor = function("U"), function("state", True), function("successor", True)
to_enter, to_leave, to_wait = map(function, ("to_enter", "to_leave", "to_wait"))
size = parameter("m", integer=True)  # of the gambler's walk, and of Lemma 10's matrix
per_step, on_enter, on_leave = map(parameter, ("per_step", "on_enter", "on_leave"))
h, h_2, p_L, p_E, steps, cost = map(function, ("h", "h_2", "p_L", "p_E", "steps", "cost"))
A, E = map(function, "AE")  # I - M, and its inverse
exp, ln, W_0 = map(function, ("exp", "ln", "W_0"))
alpha, beta, gamma = map(function, ("alpha", "beta", "gamma"))  # two laws, and a rising function

whole_f = Eq(f, floor(f))


def mean(term: Expr) -> Expr:
    """The expectation over k, the number of arrivals in one service."""
    return total(a(k) * term, 0)


def wait(value: Value, state: Expr, price: Expr = c) -> Expr:
    """The cost of waiting one step at `state`, and then paying `value`."""
    return price + mean(value(state - 1 + k))


def horizon(steps: Expr) -> Value:
    return lambda state: Vn(steps, state)


# Ties go to Leave, then Enter, then Wait, so the optimal cost shows the action.
def leaves(value: Value, state: Expr) -> Boolean:
    return Eq(value(state), f)


def enters(value: Value, state: Expr) -> Boolean:
    return Eq(value(state), state) & (state < f)


def waits(value: Value, state: Expr) -> Boolean:
    return (value(state) < state) & (value(state) < f)
