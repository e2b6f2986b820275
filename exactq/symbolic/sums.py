"""Gamma and deterministic service, for general indices, as finite sums.

(p_0 + ... + p_j) / p_0 is the coefficient of z^j in A / (A - z) = 1 + z/A + (z/A)^2 + ..., and
for these laws each power of A has known coefficients. From j = 1 on, that is also w_j.
"""

import sympy

from exactq.service.deterministic import Deterministic
from exactq.service.gamma import Gamma
from exactq.solver.formulas import theta, wait_cost
from exactq.symbolic.laws import count
from exactq.symbolic.names import RUIN
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Expr, number
from exactq.textbook.phase_one import equation_8

_n, _r = sympy.symbols("n r")


def finite_sum(name: str, law: Gamma | Deterministic, problem: Problem) -> Expr:
    rho, i, j, m = problem["rho"], problem["i"], problem["j"], problem["m"]

    def w(last: Expr) -> Expr:
        return sympy.Sum(_inverse_power(law, rho, _n, last - _n), (_n, 0, last))

    def u(state: Expr) -> Expr:  # p_state / p_0
        return w(state) - w(state - 1)

    def cost(c: Expr, f: Expr, s: Expr, state: Expr) -> Expr:
        d = s + m + 1 - state
        G_m, G_before = (sympy.Sum(w(_r), (_r, 1, last)) for last in (m, d - 1))
        return wait_cost(c, f, theta(c, f, s + m + 1, m + 1, w(m + 1), G_m), w(d), G_before)

    if name == "p":
        return (1 - rho) * u(i)
    if name == "D":
        return equation_8(rho, (1 - rho) * u(i), (1 - rho) * w(i))
    if name == "b":
        later = sympy.Sum(u(_r) * count(law, rho, i + j + 1 - _r), (_r, 1, i))
        return (count(law, rho, i + j) + later) / u(i)
    if name in RUIN:
        enter = w(m + 1 - i) / w(m + 1)
        return {"ruin-enter": enter, "ruin-leave": 1 - enter}.get(name, cost(1, 0, 0, i))
    return cost(problem["c"], problem["f"], problem["s"], i)


def _inverse_power(law: Gamma | Deterministic, rho: Expr, n: Expr, k: Expr) -> Expr:
    """The coefficient of z^k in A(z)^-n."""
    if isinstance(law, Deterministic):
        return count(law, -n * rho, k)
    shape = number(law.shape)
    return sympy.binomial(n * shape, k) * (-rho / shape) ** k * (1 + rho / shape) ** (n * shape - k)
