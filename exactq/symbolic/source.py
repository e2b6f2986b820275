"""A symbolic problem as a `Source`, so that the catalogue's formulas run on it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from types import SimpleNamespace

import sympy

from exactq.numbers.arithmetic import Scalar
from exactq.policy import Policy
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.source import Sequences, Source
from exactq.solver.formulas import arrival_wait, slope_deficit, wait_cost
from exactq.symbolic.problem import RUIN, WALK, Problem
from exactq.symbolic.symbols import Expr, Form, G, a, k, n, product, r, w


class Symbolic(Source):
    """Times are in mean services. The sequences are functions by name, unless they are replaced."""

    queue: Sequences = SimpleNamespace(a=a, w=w, G=G)

    def __init__(self, problem: Problem, rho: Scalar, moments: Sequence[Scalar] = ()) -> None:
        self.problem, self.law, self.rho, self.moments = problem, problem.numeric_law, rho, moments
        self.full_control = problem.model.full_control
        self.costs: dict[str, Scalar] = {name: sympy.Symbol(name) for name in "cf"}

    @property
    def walk(self) -> Sequences:
        return self.queue

    def cost(self, name: str) -> Scalar:
        return self.costs[name]

    def moment(self, k: int) -> Scalar:
        return self.moments[k]

    def value(self, point: Sequence[Expr]) -> Expr:
        """The quantity at a `Problem.point` whose indices can be compared with each other."""
        name, entry = self.problem.name, self.problem.entry
        point = [int(index) if index.is_Integer else index for index in point]
        if name not in WALK:
            self.capacity = point[-1] if self.problem.limited else None
            return entry.of(self, *point[: len(entry.arguments)])
        s, i, t = point
        if name == "arrival_wait":
            return waiting_on_arrival(self, s, i, t)
        if name == "V":
            return self.V(Policy(s, t), i)
        return QUANTITIES[RUIN.get(name, name)].of(self, i, s, t)

    def general(self) -> Expr:
        """The quantity with each index as a symbol, but for the order of a moment.

        The formulas compare indices. So where the domain makes them rise, each gap is a positive
        symbol while the formulas run.
        """
        order = {index: x for index, x in self.problem.given.items() if index == "n"}
        point = replace(self.problem, given=order).point
        if self.problem.name not in WALK and self.problem.indices != ("i", "K"):
            return sympy.S(self.value(point))
        gaps = [sympy.Dummy(nonnegative=True), *(sympy.Dummy(positive=True) for _ in point[1:])]
        widths = [high - low for low, high in pairwise([0, *point])]
        return self.value(list(accumulate(gaps))).xreplace(dict(zip(gaps, widths, strict=True)))


def waiting_on_arrival(x: Source, s: int, i: int, t: int) -> Scalar:
    """The cost of waiting on arrival at s < i <= t, and then following the policy (s, t)."""
    c, f, slope = x.cost("c"), x.cost("f"), x.theta(t, t - s)
    before = wait_cost(c, f, slope, x.walk.w(t + 1 - i), x.walk.G(t - i))
    k_t = slope_deficit(c, slope, x.beyond(t), x.beyond(t + 1))
    return arrival_wait(x.rho, c, before, x.p(i), x.beyond(i), k_t)


class Summed(Symbolic):
    """A sum up to a symbolic index is SymPy's `Sum`."""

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


def finite_sum(problem: Problem, v: Expr) -> Form:
    """For general indices, and a law whose `gamma_variance` is v.

    w(k) = (p_0 + ... + p_k) / p_0 is the coefficient of z^k in A / (A - z) = 1 + z/A + (z/A)^2 ...
    From k = 1 on, it is the solver's w_k. Each `term` is the coefficient of z^n in A^(n - k).
    """
    load, times = problem["rho"], k - n
    if v == 0:
        term = (-times * load) ** n * sympy.exp(times * load) / sympy.factorial(n)
    else:
        choices = sympy.binomial(product(1 / v, times), n)
        term = choices * (-load * v) ** n * (1 + load * v) ** (times / v - n)
    sums = (G(k), sympy.Sum(w(r), (r, 1, k))), (w(k), sympy.Sum(term, (n, 0, k)))
    return Form.using(
        problem.put(Summed(problem, load).general()), [*sums, (a(k), problem.count(k))]
    )
