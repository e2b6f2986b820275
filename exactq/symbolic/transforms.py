"""a_k from the Laplace transform L of a law with mean 1: a_k = (-rho)^k L^(k)(rho) / k!."""

from functools import lru_cache

import sympy
from flint import fmpq_poly

from exactq import limits
from exactq.errors import InputError
from exactq.numbers.rational import to_fmpq
from exactq.service.laplace import Laplace
from exactq.service.phase_type import PhaseType
from exactq.service.transforms import s
from exactq.symbolic.symbols import Expr, number, size

_SUBJECT = "a_k this far out"


def derivative(law: Laplace | PhaseType, order: int) -> Expr:
    """L^(order), in `s`."""
    if isinstance(law, Laplace) and law.ratio is None:
        found, work = law.shape, 0
        for _ in range(order):
            work += 1000 * size(found)
            limits.require("work", work, _SUBJECT)
            found = _differentiated(found)
        return found
    top, bottom = _ratio(law)
    limits.require("work", 20 * ((order + 1) * bottom.degree()) ** 2, _SUBJECT)
    for n in range(order):
        top = top.derivative() * bottom - (n + 1) * top * bottom.derivative()
    return _quotient(top, bottom ** (order + 1))


def erlang_terms(law: Laplace | PhaseType) -> list[tuple[Expr, int, Expr]]:
    """(weight, phases, mean) for each partial fraction of L. Weights may be negative."""
    if isinstance(law, PhaseType) or law.ratio is not None:
        top, bottom = _ratio(law)
        if all(factor.degree() == 1 for factor, _ in bottom.factor()[1]):
            limits.require("work", 300 * bottom.degree() ** 3, "a_k of this law for general k")
            terms = sympy.Add.make_args(sympy.apart(_quotient(top, bottom), s))
            return list(map(_erlang, terms))
    raise InputError("this law has no form of a_k for general k; give every index with `at`")


def _erlang(term: Expr) -> tuple[Expr, int, Expr]:
    weight, phases = term.subs(s, 0), sympy.degree(sympy.denom(term), s)
    return weight, int(phases), -term.diff(s).subs(s, 0) / weight


def _ratio(law: Laplace | PhaseType) -> tuple[fmpq_poly, fmpq_poly]:
    """A rational L, in lowest terms."""
    top, bottom = (fmpq_poly(list(map(to_fmpq, side))) for side in law.ratio or ())
    common = top.gcd(bottom)
    return top // common, bottom // common


def _quotient(top: fmpq_poly, bottom: fmpq_poly) -> Expr:
    """top / bottom, factored."""
    factors = []
    for side, sign in ((top, 1), (bottom, -1)):
        constant, powers = side.factor()
        factors.append(number(constant) ** sign)
        for factor, power in powers:
            terms = (number(x) * s**n for n, x in enumerate(factor.coeffs()))
            factors.append(sympy.Add(*terms) ** (sign * int(power)))
    return sympy.Mul(*factors)


@lru_cache(maxsize=256)
def _differentiated(expression: Expr) -> Expr:
    """Multiplied out, so that like terms meet and the derivatives stay short."""
    return sympy.expand_mul(expression.diff(s), deep=False)
