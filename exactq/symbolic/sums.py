"""Gamma and deterministic service, for general indices, as finite sums.

w(k) = (p_0 + ... + p_k) / p_0 is the coefficient of z^k in A / (A - z) = 1 + z/A + (z/A)^2 + ...,
and for these laws each power of A has known coefficients. From k = 1 on, it is the solver's w_k.
"""

import sympy

from exactq.service.deterministic import Deterministic
from exactq.service.gamma import Gamma
from exactq.solver.formulas import theta, wait_cost
from exactq.symbolic.laws import count
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Expr, Form, a, k, number, product
from exactq.textbook.phase_one import equation_8

n, r = sympy.symbols("n r")
w, G = sympy.symbols("w G", cls=sympy.Function)


def finite_sum(name: str, law: Gamma | Deterministic, problem: Problem) -> Form:
    rho = problem["rho"]
    where = [
        (G(k), sympy.Sum(w(r), (r, 1, k))),
        (w(k), sympy.Sum(_inverse_power(law, rho, k - n, n), (n, 0, k))),
        (a(k), count(law, rho, k)),
    ]
    return Form.using(_in_w(name, problem), where)


def _in_w(name: str, problem: Problem) -> Expr:
    rho, i, j, m = problem["rho"], problem["i"], problem["j"], problem["m"]

    def u(state: Expr) -> Expr:  # p_state / p_0
        return w(state) - w(state - 1)

    def cost(c: Expr, f: Expr, s: Expr) -> Expr:
        d = s + m + 1 - i
        return wait_cost(c, f, theta(c, f, s + m + 1, m + 1, w(m + 1), G(m)), w(d), G(d - 1))

    if name == "p":
        return (1 - rho) * u(i)
    if name == "D":
        return equation_8(rho, u(i), (1 - rho) * w(i)) / (1 - rho)
    if name == "b":
        return (a(i + j) + sympy.Sum(u(r) * a(i + j + 1 - r), (r, 1, i))) / u(i)
    if name == "V":
        return cost(problem["c"], problem["f"], problem["s"])
    enter = w(m + 1 - i) / w(m + 1)
    return {"ruin-enter": enter, "ruin-leave": 1 - enter, "ruin-steps": cost(1, 0, 0)}[name]


def _inverse_power(law: Gamma | Deterministic, rho: Expr, times: Expr, power: Expr) -> Expr:
    """The coefficient of z^power in A(z)^-times."""
    if isinstance(law, Deterministic):
        return (-times * rho) ** power * sympy.exp(times * rho) / sympy.factorial(power)
    shape = number(law.shape)
    top, base = product(shape, times), 1 + rho / shape
    return sympy.binomial(top, power) * (-rho / shape) ** power * base ** (shape * times - power)
