"""Exponential service, for general indices. Nothing here is quoted: each form is derived.

The sequences are read off their rational generating functions, the catalogue's formulas run on
them, and the result is factored as a person would write it.
"""

from functools import cache
from types import SimpleNamespace

import sympy

from exactq.model import Model
from exactq.quantities.source import Sequences
from exactq.symbolic.field import factored
from exactq.symbolic.laws import relative_count
from exactq.symbolic.problem import Problem
from exactq.symbolic.source import Symbolic
from exactq.symbolic.symbols import Expr, K, c, f, i, k, m, rho, s
from exactq.textbook.ruin import step_probabilities

_z, _index = sympy.symbols("z n", cls=sympy.Dummy)
_t = sympy.Symbol("t")
# A point of the domain. It only chooses between writing 1 - rho and -(rho - 1).
_INSIDE = {
    rho: sympy.S.Half,
    c: sympy.Rational(1, 100),
    f: 100,
    s: 1,
    i: 3,
    m: 9,
    _t: 11,
    K: 9,
    k: 5,
}


@cache
def sequences(load: Expr, full_control: bool) -> Sequences:
    """w(z) = z / (A(z) - z). Without full control A / (A - z) is taken, which adds w_0 = 1."""
    up, down = step_probabilities(load)
    A = down + up * _z**2 if full_control else 1 / (1 + load * (1 - _z))
    series = _z / (A - _z)
    w, G = (
        sympy.Lambda(_index, _coefficient(y, _index))
        for y in (series + int(not full_control), series / (1 - _z))
    )
    return SimpleNamespace(a=lambda k: relative_count(sympy.S.One, load, k) / (1 + load), w=w, G=G)


class _Geometric(Symbolic):
    rho: Expr

    @property
    def queue(self) -> Sequences:
        return sequences(self.rho, False)

    @property
    def walk(self) -> Sequences:
        return sequences(self.rho, self.problem.model.full_control)

    def b(self, i: Expr, j: Expr) -> Expr:
        """What is left of a service is as long as a new one."""
        return self.queue.a(j)

    def queued(self, capacity: Expr, power: int) -> Expr:
        """State j + 1 weighs rho^(j+1), also where it is the last."""
        series = self.rho / (1 - self.rho * _z)
        for _ in range(power):
            series = _z * series.diff(_z)
        return _coefficient(series / (1 - _z), _index).xreplace({_index: capacity - 1})


def general(name: str, problem: Problem) -> Expr:
    """The form with every index and parameter as a symbol, unless rho is 1."""
    full_control, order = problem.model.full_control, problem.given.get("n")
    return _general(name, full_control, problem.limited, problem["rho"] == 1, order)


@cache
def _general(
    name: str, full_control: bool, limited: bool, balanced: bool, order: int | None
) -> Expr:
    if name == "phi":  # the factor of V that depends on m, scaled as in the paper
        cost = _general("V", True, False, False, None)
        return tidy((cost - _without_leaving(cost)) / (c / (1 - rho) * (rho ** (s - i) - 1)))
    model = Model(rho="1/2", full_control=full_control)
    problem = Problem(model, False, {} if order is None else {"n": order})
    found = _Geometric(problem, sympy.S.One if balanced else rho).general(name, limited)
    if name == "b":
        return found
    return (
        _arranged(found)
        if name in ("V", "arrival_wait", "ruin_steps", "mean_steps")
        else tidy(found)
    )


def overloaded(general: Expr) -> Expr:
    """A `general` form with a capacity, in powers of rho^-K, which overload cannot overflow."""
    fraction, powers = _without_powers(general)
    power = powers[rho**K]
    restore = {symbol: y for y, symbol in powers.items()} | {power: rho**-K}
    sides = sympy.fraction(factored(fraction.subs(power, 1 / power), always=True))
    top, bottom = (sympy.powsimp(sympy.expand(side).xreplace(restore)) for side in sides)
    return top / bottom


def _coefficient(series: Expr, index: Expr) -> Expr:
    """The coefficient of z^index in a rational function, from the residues at its poles."""
    top, bottom = sympy.fraction(sympy.cancel(series))
    total = sympy.S.Zero
    for pole, order in sympy.roots(bottom, _z).items():
        regular = sympy.cancel(top * (_z - pole) ** order / bottom) * _z ** (-index - 1)
        residue = regular.diff(_z, order - 1) / sympy.factorial(order - 1)
        total -= residue.subs(_z, sympy.factor(pole))
    return sympy.expand_power_base(total, force=True)


def _arranged(cost: Expr) -> Expr:
    """A mean cost as that of a walk that never leaves, plus what leaving changes."""
    staying = _without_leaving(cost)
    return _by_c(staying) + tidy(cost - staying)


def _without_leaving(cost: Expr) -> Expr:
    """The limit as the Leave states recede, where rho^m or rho^t vanishes."""
    fraction, powers = _without_powers(cost)
    return fraction.subs(powers.get(rho**m) or powers[rho**_t], 0)


def _without_powers(expression: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """A rational function in lowest terms, with a new symbol for each power like rho^i."""
    powers: dict[Expr, Expr] = {}

    def split(base: Expr, exponent: Expr) -> Expr:
        base, inner = base.as_base_exp()  # every base is positive
        terms = sympy.expand(inner * exponent).as_coefficients_dict().items()
        return sympy.Mul(
            *(
                (base if x == 1 else powers.setdefault(base**x, sympy.Dummy())) ** times
                for x, times in terms
            )
        )

    return factored(expression.replace(sympy.Pow, split), always=True), powers


def tidy(expression: Expr) -> Expr:
    """Factored, with each factor positive and shaped like 1 - rho^n where it can be."""
    fraction, powers = _without_powers(expression)
    restore = {symbol: power for power, symbol in powers.items()}
    factors = []
    for factor in sympy.Mul.make_args(sympy.factor(fraction)):
        base, exponent = factor.as_base_exp()
        base = base.xreplace(restore)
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
