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
from exactq.symbolic.symbols import Expr, G, a, r, w


class Symbolic(Source):
    """Times are in mean services. The sequences are functions by name, unless they are replaced."""

    queue: Sequences = SimpleNamespace(a=a, w=w, G=G)

    def __init__(self, problem: Problem, rho: Scalar, moments: Sequence[Scalar] = ()) -> None:
        self.problem, self.law, self.rho, self.moments = problem, problem.numeric_law, rho, moments
        self.costs: dict[str, Scalar] = {name: sympy.Symbol(name) for name in "cf"}

    @property
    def walk(self) -> Sequences:
        return self.queue

    def cost(self, name: str) -> Scalar:
        return self.costs[name]

    @property
    def step_cost(self) -> Scalar:
        return self.cost("c") / (1 + self.rho if self.problem.model.full_control else 1)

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
            return self._arrival_wait(i, s, t)
        if name == "V":
            return self.V(Policy(s, t), i)
        return QUANTITIES[RUIN.get(name, name)].of(self, i, s, t)

    def _arrival_wait(self, i: int, s: int, t: int) -> Scalar:
        c, f, slope = self.cost("c"), self.cost("f"), self.theta(t, t - s)
        before = wait_cost(c, f, slope, self.walk.w(t + 1 - i), self.walk.G(t - i))
        k_t = slope_deficit(c, slope, self.beyond(t), self.beyond(t + 1))
        return arrival_wait(self.rho, c, before, self.p(i), self.beyond(i), k_t)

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
