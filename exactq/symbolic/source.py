"""A symbolic problem as a `Source`, so that the catalogue's formulas run on it."""

from collections.abc import Mapping

import sympy
from flint import fmpq

from exactq.numbers.arithmetic import Scalar
from exactq.policy import Policy
from exactq.quantities import formulas
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import Need
from exactq.quantities.source import Sequences, Source, UnavailableError
from exactq.solver.formulas import arrival_wait, slope_deficit, wait_cost
from exactq.symbolic import names
from exactq.symbolic.problem import Problem
from exactq.symbolic.symbols import Expr


class Symbolic(Source):
    """Times are in mean services. A subclass adds the sequences, or the moments."""

    def __init__(self, problem: Problem, rho: Scalar) -> None:
        self.problem, self.law, self.rho = problem, problem.numeric_law, rho
        self.unit = fmpq(1)
        self.costs: dict[str, Scalar] = {name: problem[name] for name in "cf"}

    @property
    def queue(self) -> Sequences:
        raise UnavailableError("it needs the probabilities of the states")

    @property
    def walk(self) -> Sequences:
        return self.queue

    def cost(self, name: str) -> Scalar:
        return self.costs[name]

    @property
    def step_cost(self) -> Scalar:
        return self.cost("c") / (1 + self.rho if self.problem.model.full_control else 1)

    def moment(self, k: int) -> Scalar:
        raise UnavailableError("it needs the moments of a service")

    def value(self, name: str, at: Mapping[str, Expr]) -> Expr:
        """A quantity at indices that can be compared with each other."""
        self.capacity = at.get("K") if name != "loss" else None
        if name in names.RUIN:
            return QUANTITIES[names.RUIN[name]].of(self, at["i"], 0, at["m"] + 1)
        if name in ("V", "arrival_wait"):
            i, s, t = at["i"], at["s"], at["s"] + at["m"] + 1
            return self.V(Policy(s, t), i) if name == "V" else self._arrival_wait(i, s, t)
        if name == "loss":
            return formulas.loss(self, at["K"])
        return QUANTITIES[name].of(self, *(at[index] for index in names.indices(name)))

    def _arrival_wait(self, i: int, s: int, t: int) -> Scalar:
        c, f, slope = self.cost("c"), self.cost("f"), self.theta(t, t - s)
        before = wait_cost(c, f, slope, self.walk.w(t + 1 - i), self.walk.G(t - i))
        k_t = slope_deficit(c, slope, self.beyond(t), self.beyond(t + 1))
        return arrival_wait(self.rho, c, before, self.p(i), self.beyond(i), k_t)

    def general(self, name: str, limited: bool) -> Expr:
        """A quantity with each index as a symbol, but for the order of a moment.

        The formulas compare indices. So each gap that the domain makes positive is a positive
        symbol while they run.
        """
        at = {index: sympy.Symbol(index) for index in names.indices(name, limited)}
        i, s, m, t, K = sympy.symbols("i s m t K")
        low = sympy.Dummy(integer=True, nonnegative=True)
        d, e = (sympy.Dummy(integer=True, positive=True) for _ in range(2))
        if name in names.RUIN:
            at, gaps = {"i": d, "m": d + e - 1}, {d: i, e: m + 1 - i}
        elif name == "V":
            at, gaps = (
                {"s": low, "i": low + d, "m": d + e - 1},
                {low: s, d: i - s, e: s + m + 1 - i},
            )
        elif name in names.OUTCOMES:
            at, gaps = {"s": low, "i": low + d, "t": low + d + e}, {low: s, d: i - s, e: t - i}
        elif limited and "i" in at:
            at, gaps = {"i": low, "K": low + e}, {low: i, e: K - i}
        else:
            at, gaps = at | ({"n": int(self.problem["n"])} if "n" in at else {}), {}
        return sympy.S(self.value(name, at)).xreplace(gaps)


def reads_sequences(name: str, problem: Problem) -> bool:
    """Whether a quantity is a formula in w and G, as far as its `reach`."""
    needs = QUANTITIES[name].needs
    of_states = Need.COUNTS in needs and Need.COSTS not in needs
    return name != "a" and (problem.limited or of_states or name in names.WALK)


def reach(name: str, problem: Problem) -> Expr:
    """The last index at which a quantity reads the sequences."""
    i, s, m = (problem[index] for index in "ism")
    if problem.limited:
        return problem["K"] - 1
    if name in names.OUTCOMES:
        return problem["t"] - s
    return s + m + 2 if name == "arrival_wait" else m + 1 if name in names.WALK else i


def time_scale(name: str, problem: Problem) -> Expr:
    """What turns a value in mean services into the unit of the rates."""
    order = [problem["n"]] if "n" in problem.given else []
    return (problem.unit or sympy.S.One) ** QUANTITIES[name].power(order)
