"""Gamma and deterministic service, for general indices, as finite sums.

w(k) = (p_0 + ... + p_k) / p_0 is the coefficient of z^k in A / (A - z) = 1 + z/A + (z/A)^2 + ...,
and for these laws each power of A has known coefficients. From k = 1 on, it is the solver's w_k.
"""

from types import SimpleNamespace

import sympy

from exactq.quantities.source import Sequences
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import Symbolic
from exactq.symbolic.symbols import Expr, Form, G, a, k, n, product, r, w


class Summed(Symbolic):
    """The sequences are functions by name, whose definitions follow the formula."""

    @property
    def queue(self) -> Sequences:
        return SimpleNamespace(a=a, w=w, G=G)

    def v(self, j: Expr) -> Expr:
        return w(j)

    def weight(self, j: Expr) -> Expr:
        return w(j) - w(j - 1)

    def b(self, i: Expr, j: Expr) -> Expr:
        later = sympy.Sum(self.weight(r) * a(i + j + 1 - r), (r, 1, i))
        return (a(i + j) + later) / self.weight(i)

    def queued(self, capacity: Expr, power: int) -> Expr:
        return super().queued(capacity, 1) if power == 1 else self.summed_queue(capacity, power)

    def summed_queue(self, capacity: Expr, power: int) -> Expr:
        """`queued`, state by state."""
        last = capacity - 1
        below = sympy.Sum((r - 1) ** power * self.weight(r), (r, 1, last))
        return last**power * self.beyond(last) + below


def finite_sum(name: str, v: Expr, problem: Problem) -> Form:
    """`v` is the law's `gamma_variance`."""
    rho = problem["rho"]
    where = [
        (G(k), sympy.Sum(w(r), (r, 1, k))),
        (w(k), sympy.Sum(_inverse_power(v, rho, k - n, n), (n, 0, k))),
        (a(k), problem.count(k)),
    ]
    return Form.using(problem.put(Summed(problem, rho).general(name, problem.limited)), where)


def _inverse_power(v: Expr, rho: Expr, times: Expr, power: Expr) -> Expr:
    """The coefficient of z^power in A(z)^-times."""
    if v == 0:
        return (-times * rho) ** power * sympy.exp(times * rho) / sympy.factorial(power)
    top, base = product(1 / v, times), 1 + rho * v
    return sympy.binomial(top, power) * (-rho * v) ** power * base ** (times / v - power)
