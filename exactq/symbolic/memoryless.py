"""Exponential service, for general indices. No form is quoted from the paper: each is derived.

The sequences are geometric sums. The catalogue's formulas run on them, and the result is factored
as a person would write it.
"""

from functools import cache
from types import SimpleNamespace

import sympy

from exactq.model import Model
from exactq.quantities.source import Sequences
from exactq.symbolic import laws
from exactq.symbolic.field import factored
from exactq.symbolic.problem import WALK, Problem
from exactq.symbolic.source import Symbolic
from exactq.symbolic.symbols import Expr, K, c, f, i, j, k, m, n, rho, s, t

# A point of the domain. It only chooses between writing 1 - rho and -(rho - 1).
_INSIDE = {rho: sympy.S.Half, c: sympy.Rational(1, 100), f: 100}
_INSIDE |= {s: 1, i: 3, k: 5, m: 9, K: 9, t: 11}


def _power_sum(load: Expr, end: Expr, power: int = 0) -> Expr:
    """The sum of j^power load^j for 0 <= j < end. The load is 1, or the symbol rho."""
    if load == 1:
        return sympy.summation(k**power, (k, 0, n - 1)).xreplace({n: end})
    total = (1 - rho**end) / (1 - rho)
    for _ in range(power):
        total = rho * total.diff(rho)
    return total


def sequences(load: Expr, full_control: bool) -> Sequences:
    """w_j = 1 + rho + ... + rho^j. Under full control it is (1 + rho) (1 + ... + rho^(j-1))."""

    def w(j: Expr) -> Expr:
        return (1 + load) * _power_sum(load, j) if full_control else _power_sum(load, j + 1)

    def G(j: Expr) -> Expr:
        """In w_1 + ... + w_j, the powers of rho come j times, j - 1 times, and so on."""
        falling = j * _power_sum(load, j) - _power_sum(load, j, 1)
        return (1 + load) * falling if full_control else j + load * falling

    return SimpleNamespace(w=w, G=G)


class _Geometric(Symbolic):
    def __init__(self, problem: Problem, load: Expr) -> None:
        super().__init__(problem, load)
        self.queue = sequences(load, self.full_control and problem.name in WALK)

    def queued(self, capacity: Expr, power: int) -> Expr:
        """State j + 1 weighs rho^(j+1), also where it is the last."""
        return self.rho * _power_sum(self.rho, capacity, power)


def general(problem: Problem) -> Expr:
    """The form with every index and parameter as a symbol, unless rho is 1."""
    model, order = problem.model, problem.given.get("n", 0)
    return _general(problem.name, model.full_control, model.capacity, problem["rho"] == 1, order)


@cache
def _general(name: str, full_control: bool, capacity: int, balanced: bool, order: int) -> Expr:
    model = Model(rho="1/2", full_control=full_control, capacity=capacity)
    if name == "b":  # what is left of a service is as long as a new one
        return laws.count(model.service, rho, j)
    if name == "phi":  # the factor of V that depends on m, scaled as in the paper
        cost = _general("V", True, None, False, 0)
        return tidy((cost - _without_leaving(cost)) / (c / (1 - rho) * (rho ** (s - i) - 1)))
    problem = Problem(model, {"n": order}, name)
    found = _Geometric(problem, sympy.S.One if balanced else rho).general()
    if name not in ("V", "arrival_wait", "ruin_steps", "mean_steps"):
        return tidy(found)
    # A mean cost is that of a walk that never leaves, plus what leaving changes.
    staying = _without_leaving(found)
    return _by_c(staying) + tidy(found - staying)


def overloaded(general: Expr) -> Expr:
    """A `general` form with a capacity, in powers of rho^-K, which overload cannot overflow."""
    top, bottom = map(sympy.expand, sympy.fraction(general))
    vast = rho ** (K * max(power.exp.coeff(K) for power in bottom.atoms(sympy.Pow)))
    top, bottom = (sympy.powsimp(sympy.expand(side / vast)) for side in (top, bottom))
    return top / bottom


def _without_leaving(cost: Expr) -> Expr:
    """The limit as the Leave states recede, where rho^m or rho^t vanishes."""
    return tidy(cost.xreplace({y: 0 for y in cost.atoms(sympy.Pow) if y.exp.has(m, t)}))


def tidy(expression: Expr) -> Expr:
    """Factored, with each factor positive and shaped like 1 - rho^n where it can be."""
    names = {index: sympy.Dummy() for index in (s, i, k, m, K, t)}  # each stands for rho^index

    def split(base: Expr, exponent: Expr) -> Expr:
        terms = sympy.expand(exponent).as_coefficients_dict().items()
        return sympy.Mul(*((base if x == 1 else names[x]) ** times for x, times in terms))

    fraction = factored(expression.replace(sympy.Pow, split), always=True)
    powers, factors = {name: rho**index for index, name in names.items()}, []
    for factor in sympy.Mul.make_args(sympy.factor(fraction)):
        base, exponent = factor.as_base_exp()
        base = base.xreplace(powers)
        if base.is_Add:
            scale = sympy.sign(base.subs(_INSIDE))
            if len(base.args) == 2 and not base.is_polynomial():
                scale = max(base.args, key=lambda term: abs(term.subs(_INSIDE)))
            base = _by_c(sympy.Add(*(sympy.powsimp(term / scale) for term in base.args)))
            factors.append(scale**exponent)
        factors.append(base**exponent)
    return sympy.powsimp(sympy.Mul(*factors), combine="exp")


def _by_c(expression: Expr) -> Expr:
    """x + c y, with x and y each factored."""
    if not expression.has(c):
        return expression if expression.is_Add else tidy(expression)
    return tidy(expression.subs(c, 0)) + tidy(c * expression.diff(c))
