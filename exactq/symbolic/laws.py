"""A law's closed forms in SymPy, and its a_k from the first ability that gives them."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache

import sympy
from flint import fmpq_poly

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.service.functions import Functions
from exactq.service.law import Law, Sides
from exactq.service.transforms import s
from exactq.symbolic.field import factored
from exactq.symbolic.summable import Integral
from exactq.symbolic.symbols import Expr, afford_digits, height, n, number, size, x

_SUBJECT = "a_k this far out"
_WRITTEN_OUT_UP_TO = 30  # terms of a finite sum


class _InSympy(Functions):
    """One more arithmetic for a law. Each function means what it does on numbers."""

    exp, log, factorial = sympy.exp, sympy.log, sympy.factorial

    def number(self, x: Fraction) -> Expr:
        return x if isinstance(x, sympy.Expr) else number(x)

    def root_two_pi(self) -> Expr:
        return sympy.sqrt(2 * sympy.pi)

    def afford_terms(self, terms: int) -> None:
        limits.require("work", 40_000 * terms, f"a formula with {terms:,} terms in each a_k")

    def total(self, terms: Iterable[Expr]) -> Expr:
        return sympy.Add(*terms)

    def poisson_sum(self, mean: Expr, last: Expr, weight: Callable[[Expr], Expr]) -> Expr:
        if mean == 0:
            return weight(sympy.S.Zero)
        total = sympy.Sum(weight(n) * mean**n / sympy.factorial(n), (n, 0, last))
        short = last.is_Integer and last < _WRITTEN_OUT_UP_TO
        return sympy.exp(-mean) * (total.doit() if short else total)

    def gamma(self, x: Expr) -> Expr:
        if x.is_Rational:
            afford_digits(int(x) * height(x), "a gamma function of so large a number")
        return sympy.gamma(x, evaluate=bool(x.is_Integer))

    def expint(self, order: Expr, x: Expr) -> Expr:
        return sympy.expint(order, x, evaluate=False)

    def polynomial(self, side: fmpq_poly, s: Expr) -> Expr:
        """In its factors."""
        constant, powers = side.factor()
        factors = (
            sympy.Add(*(number(x) * s**j for j, x in enumerate(factor.coeffs()))) ** int(power)
            for factor, power in powers
        )
        return sympy.Mul(number(constant), *factors)


SYMPY = _InSympy()


def count(law: Law, rho: Expr, k: Expr) -> Expr:
    """a_k, for a whole or a symbolic k, where rho arrivals are expected."""
    if law.bare_counts is not None:
        return listed([number(a) for a in law.bare_counts], k)
    if k.is_Integer:
        factorial = 0 if law.memoryless else height(k)
        afford_digits(int(k) * (height(rho) + factorial), _SUBJECT)
    if (v := variance(law)) is not None:
        return _gamma_count(v, rho, k)
    if parts := mixed(law):
        return sympy.Add(*(p * count(part, rho * mean, k) for part, p, mean in parts))
    if (closed := law.closed_count(rho, k, SYMPY)) is not None:
        return closed
    if (integral := from_densities(law, rho, k)) is not None:
        return integral
    if law.transform_only or law.rational_transform():
        return _from_transform(law, rho, k)
    raise InputError(f"SymPy has no a_k for {quoted(law)} service; use `service='generic'`")


def mixed(law: Law) -> list[tuple[Law, Expr, Expr]]:
    """The components of a mixture. It is empty for any other law."""
    parts = law.components()
    return [(y, SYMPY.number(p), SYMPY.number(mean)) for y, p, mean in parts if y is not law]


def listed(a: list[Expr], k: Expr) -> Expr:
    """a[k], and 0 past the end."""
    if k.is_Integer:
        return a[k] if k < len(a) else sympy.S.Zero
    SYMPY.afford_terms(len(a))
    return sympy.Piecewise(*((y, sympy.Eq(k, n)) for n, y in enumerate(a) if y != 0), (0, True))


def variance(law: Law | None) -> Expr | None:
    """The law's `gamma_variance`: 1 / shape for gamma service, and 0 for deterministic."""
    return None if law is None or law.gamma_variance is None else SYMPY.number(law.gamma_variance)


def inverse_a_0(v: Expr, rho: Expr) -> Expr:
    """1 / a_0 for that `variance`."""
    if v == 0:
        return sympy.exp(rho)
    base = 1 + rho * v
    if base.is_number:
        afford_digits(v.q * height(base), "this shape with rho given, not symbolic,")
    return base ** (1 / v)


def relative_count(v: Expr, rho: Expr, k: Expr) -> Expr:
    """a_k / a_0 for that `variance`, which is rational in rho."""
    if v == 0:
        return rho**k / sympy.factorial(k)
    shape = 1 / v
    q = factored(rho / (shape + rho))
    if shape in (1, 2, 3):
        return sympy.rf(k + 1, shape - 1) / sympy.factorial(shape - 1) * q**k
    if k.is_Integer:
        afford_digits(int(k) * height(shape), _SUBJECT)
    return sympy.binomial(k + shape - 1, k) * q**k


def _gamma_count(v: Expr, rho: Expr, k: Expr) -> Expr:
    a_0 = 1 / inverse_a_0(v, rho)
    return relative_count(v, rho, k) * (factored(a_0) if 1 / v in (1, 2, 3) else a_0)


def from_densities(law: Law, rho: Expr, k: Expr) -> Expr | None:
    """The integral that defines a_k, if the law has a density. Nothing in it is subtracted."""
    terms = []
    for time, weight in law.closed_densities(x, SYMPY):
        (scale, shape), (constant, density) = (
            y.as_independent(x, as_Add=False) for y in (rho * time, weight)
        )
        power = sympy.Mul(*(base ** (e * k) for base, e in shape.as_powers_dict().items()))
        integrand = sympy.powsimp(power * density * sympy.exp(-scale * shape), combine="exp")
        integral = Integral(integrand, (x, 0, sympy.oo))
        terms.append(constant * scale**k / sympy.factorial(k) * integral)
    return sympy.Add(*terms) if terms else None


def _from_transform(law: Law, rho: Expr, k: Expr) -> Expr:
    """a_k = (-rho)^k L^(k)(rho) / k!. For a general k, each partial fraction is an Erlang law."""
    sides = law.rational_transform()
    if k.is_Integer:
        slope = _rational_derivative(sides, int(k)) if sides else _derivative(law, int(k))
        return (-rho) ** k / sympy.factorial(k) * slope.xreplace({s: rho})
    if sides is None or any(factor.degree() > 1 for factor, _ in sides[1].factor()[1]):
        raise InputError("this law has no form of a_k for general k; give every index with `at`")
    limits.require("work", 300 * sides[1].degree() ** 3, "a_k of this law for general k")
    terms = []
    for part in sympy.Add.make_args(sympy.apart(_rational_derivative(sides, 0), s)):
        weight, phases = part.subs(s, 0), sympy.degree(sympy.denom(part), s)
        mean = -part.diff(s).subs(s, 0) / weight
        terms.append(weight * _gamma_count(1 / phases if phases else phases, rho * mean, k))
    return sympy.Add(*terms)


def _rational_derivative(sides: Sides, order: int) -> Expr:
    top, bottom = sides
    limits.require("work", 20 * ((order + 1) * bottom.degree()) ** 2, _SUBJECT)
    for power in range(1, order + 1):
        top = top.derivative() * bottom - power * top * bottom.derivative()
    return SYMPY.polynomial(top, s) / SYMPY.polynomial(bottom, s) ** (order + 1)


def _derivative(law: Law, order: int) -> Expr:
    found, work = law.written_transform, 0
    for _ in range(order):
        work += 1000 * size(found)
        limits.require("work", work, _SUBJECT)
        found = _differentiated(found)
    return found


@lru_cache(maxsize=256)
def _differentiated(expression: Expr) -> Expr:
    """Multiplied out, so that like terms meet and the derivatives stay short."""
    return sympy.expand_mul(expression.diff(s), deep=False)
