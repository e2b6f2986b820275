"""Exponential service, for general indices. Nothing here is quoted: each form is derived.

Under full control the walk is a gambler's ruin, and its difference equation is solved. With
decisions at departures only, p, w and G are read off their rational generating functions.
"""

from functools import cache

import sympy

from exactq.measures import formulas as measures
from exactq.solver import formulas
from exactq.symbolic.laws import relative_count
from exactq.symbolic.names import MEANS
from exactq.symbolic.symbols import Expr, K, c, f, i, j, m, rho, s
from exactq.textbook.phase_one import equation_8
from exactq.textbook.ruin import step_probabilities

_n, _z = sympy.symbols("n z", cls=sympy.Dummy)
# A point of the domain. It only chooses between writing 1 - rho and -(rho - 1).
_INSIDE = {rho: sympy.S.Half, c: sympy.Rational(1, 100), f: 100, s: 1, i: 3, m: 9, K: 9}


@cache
def walk_cost(full_control: bool) -> Expr:
    """V(i, s, m) at a Wait state."""
    if full_control:
        return _arranged(_absorbed(s, f, c / (1 + rho)).subs(i, i - s))
    w = 1 / ((1 - _z) * (1 - rho * _z)) - 1
    G, t = w / (1 - _z), s + m + 1
    theta = formulas.theta(c, f, t, m + 1, _coefficient(w, m + 1), _coefficient(G, m))
    cost = formulas.wait_cost(c, f, theta, _coefficient(w, t - i), _coefficient(G, t - i - 1))
    return _arranged(cost)


@cache
def arrival_wait() -> Expr:
    """The cost of waiting on arrival, for s < i <= t."""
    V, t, p, P = walk_cost(False), s + m + 1, (1 - rho) * rho**i, rho ** (i + 1)
    theta = (f - V.subs(i, t - 1)) / (1 + rho)  # w_1 = 1/a_0 = 1 + rho
    k_t = formulas.slope_deficit(c, theta, rho ** (t + 1), rho ** (t + 2))
    return _arranged(formulas.arrival_wait(rho, c, V.subs(i, i - 1), p, P, k_t))


@cache
def with_capacity(name: str, balanced: bool) -> Expr:
    """The loss or a mean, for the capacity K. `balanced` says that rho is 1."""
    load = sympy.S.One if balanced else rho
    w = 1 / ((1 - _z) * (1 - load * _z))
    v_last, G_last = _coefficient(w, K - 1), _coefficient((w - 1) / (1 - _z), K - 1)
    if name == "loss":
        return _tidy(measures.loss(load, v_last))
    queued = (K - 1) * (1 + load * v_last) - G_last
    return _tidy(measures.mean_from_queue(MEANS[name], load, queued, v_last))


def overloaded(name: str) -> Expr:
    """What `with_capacity` tends to where rho > 1, as rho^K grows."""
    fraction, powers = _without_powers(with_capacity(name, balanced=False))
    power = powers[rho**K]
    return sympy.apart(sympy.cancel(fraction.subs(power, 1 / power)).subs(power, 0), rho)


@cache
def ruin(name: str) -> Expr:
    """A probability or the mean duration of the walk from state s + i: the mean cost of a walk
    that pays 1 for just that."""
    enter, leave, step = (int(name == x) for x in ("ruin-enter", "ruin-leave", "ruin-steps"))
    cost = _absorbed(enter, leave, step)
    return _arranged(cost) if step else _tidy(cost)


@cache
def phi() -> Expr:
    """The factor of V that depends on m, scaled as in the paper."""
    cost = walk_cost(True)
    weight = c / (1 - rho) * (rho ** (s - i) - 1)
    return _tidy((cost - _without_leaving(cost)) / weight)


@cache
def arrival(name: str) -> Expr:
    """p_i, D_i or b_ij."""
    A = 1 / (1 + rho * (1 - _z))
    P = sympy.cancel((1 - rho) * (1 - _z) * A / (A - _z))  # Pollaczek and Khinchine
    p_i = _coefficient(P, i)
    if name == "p":
        return _tidy(p_i)
    if name == "D":
        return _tidy(equation_8(rho, p_i, _coefficient(P / (1 - _z), i)))
    # a_k is geometric, so b_ij is a_j b_i0 / a_0; the sum for b_i0 is a term of P A.
    a_0, a_i, a_next = (_coefficient(A, index) for index in (0, i, i + 1))
    b_i0 = ((1 - rho) * (a_i - a_next) + _coefficient(P * (A - a_0) / _z, i)) / p_i
    return _tidy(b_i0 / a_0) * relative_count(sympy.S.One, rho, j) / (1 + rho)


def _absorbed(enter: Expr, leave: Expr, step: Expr) -> Expr:
    """y(i), where y(n) = step + p y(n+1) + q y(n-1), y(0) = enter and y(m+1) = leave."""
    p, q = step_probabilities(rho)
    y = sympy.Function("y")
    general = sympy.rsolve(y(_n) - step - p * y(_n + 1) - q * y(_n - 1), y(_n))
    constants = sorted(general.free_symbols - {_n, rho, c}, key=str)
    ends = [general.subs(_n, 0) - enter, general.subs(_n, m + 1) - leave]
    matrix, right = sympy.linear_eq_to_matrix(ends, constants)
    return general.subs(_n, i).subs(zip(constants, matrix.LUsolve(right), strict=True))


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
    return _by_c(staying) + _tidy(cost - staying)


def _without_leaving(cost: Expr) -> Expr:
    """The limit as m grows, where rho^m vanishes."""
    fraction, powers = _without_powers(cost)
    return sympy.cancel(fraction).subs(powers.get(rho**m), 0)


def _without_powers(expression: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """A rational function, in which a new symbol stands for each power like rho^i."""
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

    return expression.replace(sympy.Pow, split), powers


def _tidy(expression: Expr) -> Expr:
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
        return expression if expression.is_Add else _tidy(expression)
    return _tidy(expression.subs(c, 0)) + _tidy(c * expression.diff(c))
