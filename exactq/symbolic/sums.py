"""Gamma and deterministic service, for general indices, as finite sums.

w(k) = (p_0 + ... + p_k) / p_0 is the coefficient of z^k in A / (A - z) = 1 + z/A + (z/A)^2 + ...,
and for these laws each power of A has known coefficients. From k = 1 on, it is the solver's w_k.
"""

from collections.abc import Callable
from typing import NamedTuple

import sympy

from exactq.measures import formulas as measures
from exactq.solver.formulas import arrival_wait, slope_deficit, theta, wait_cost
from exactq.symbolic.names import MEANS, RUIN
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Expr, Form, a, k, n, product, r
from exactq.textbook.phase_one import equation_8


class Sequences(NamedTuple):
    """u(k) = p_k / p_0, its sums w(k), G(k) = w(1) + ... + w(k), and P(k) = 1 - (1 - rho) w(k)."""

    u: Callable[[Expr], Expr]
    w: Callable[[Expr], Expr]
    G: Callable[[Expr], Expr]
    P: Callable[[Expr], Expr]


TABLES = Sequences(*sympy.symbols("u w G P", cls=sympy.Function))


def finite_sum(name: str, v: Expr, problem: Problem) -> Form:
    rho, w, G = problem["rho"], TABLES.w, TABLES.G
    where = [
        (G(k), sympy.Sum(w(r), (r, 1, k))),
        (w(k), sympy.Sum(_inverse_power(v, rho, k - n, n), (n, 0, k))),
        (a(k), problem.count(k)),
    ]
    from_w = Sequences(lambda y: w(y) - w(y - 1), w, G, lambda y: measures.tail(rho, w(y)))
    return Form.using(in_terms(name, problem, from_w), where)


def reach(name: str, problem: Problem) -> Expr | None:
    """The last index at which `in_terms` reads a sequence, or None if it has no such form."""
    i, j, s, m = (problem[index] for index in "ijsm")
    last = {"p": i, "D": i, "b": i + j, "arrival-wait": s + m + 2}
    last |= dict.fromkeys(("V", *RUIN), m + 1)
    return problem["K"] - 1 if problem.limited else last.get(name)


def in_terms(name: str, problem: Problem, terms: Sequences) -> Expr:
    """The quantity in terms of the sequences, which may be tables or closed forms."""
    rho, i, j, (u, w, _, P) = problem["rho"], problem["i"], problem["j"], terms
    if problem.limited:
        return _with_capacity(name, problem, terms)
    if name == "p":
        return (1 - rho) * u(i)
    if name == "D" and terms is TABLES:
        return P(i) / (rho * u(i))
    if name == "D":
        return equation_8(rho, u(i), (1 - rho) * w(i)) / (1 - rho)
    if name == "b":
        return (a(i + j) + sympy.Sum(u(r) * a(i + j + 1 - r), (r, 1, i))) / u(i)
    return _of_walk(name, problem, terms)


def _of_walk(name: str, problem: Problem, terms: Sequences) -> Expr:
    (u, w, G, P), (rho, c, f, i, s, m) = terms, (problem[x] for x in ("rho", *"cfism"))

    def slope(c: Expr, f: Expr, s: Expr) -> Expr:
        return theta(c, f, s + m + 1, m + 1, w(m + 1), G(m))

    def cost(c: Expr, f: Expr, s: Expr, state: Expr) -> Expr:
        d = s + m + 1 - state
        return wait_cost(c, f, slope(c, f, s), w(d), G(d - 1))

    if name == "V":
        return cost(c, f, s, i)
    if name == "arrival-wait":
        k_t = slope_deficit(c, slope(c, f, s), P(s + m + 1), P(s + m + 2))
        return arrival_wait(rho, c, cost(c, f, s, i - 1), (1 - rho) * u(i), P(i), k_t)
    if name == "ruin-leave" and terms is TABLES:
        return (P(m + 1 - i) - P(m + 1)) / ((1 - rho) * w(m + 1))
    enter = w(m + 1 - i) / w(m + 1)
    return {"ruin-enter": enter, "ruin-leave": 1 - enter, "ruin-steps": cost(1, 0, 0, i)}[name]


def _with_capacity(name: str, problem: Problem, terms: Sequences) -> Expr:
    rho, last = problem["rho"], problem["K"] - 1
    if name == "loss":
        return measures.share(rho, terms.P(last), terms.w(last))
    queued = last * (1 + rho * terms.w(last)) - terms.G(last)
    if terms is TABLES:  # the same, with no subtraction
        queued = last * terms.P(last) + sympy.Sum((r - 1) * terms.u(r), (r, 1, last))
    return measures.mean_from_queue(MEANS[name], rho, queued, terms.w(last)) * problem.unit(name)


def _inverse_power(v: Expr, rho: Expr, times: Expr, power: Expr) -> Expr:
    """The coefficient of z^power in A(z)^-times."""
    if v == 0:
        return (-times * rho) ** power * sympy.exp(times * rho) / sympy.factorial(power)
    shape = 1 / v
    top, base = product(shape, times), 1 + rho / shape
    return sympy.binomial(top, power) * (-rho / shape) ** power * base ** (shape * times - power)
