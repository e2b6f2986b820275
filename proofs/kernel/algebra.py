"""The normal form of a term, and whether a term is 0 as a quotient of polynomials."""

from functools import cache

from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Basic, Expr, Integer

from proofs.kernel.build import MINUS_ONE, ONE, add, coefficient, minus, mul, power, rebuild
from proofs.kernel.terms import Power, Total, linear_parts

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


@cache
def normal(term: Basic) -> Basic:
    """The same term, with sums split by linearity and powers by the laws of exponents."""
    if isinstance(term, Total):
        body, low, high = term.args
        if (gap := minus(high, low)).is_Integer:
            return add(*(normal(term.term(add(low, Integer(n)))) for n in range(gap.p + 1)))
        ends = normal(low), normal(high)
        return add(*(mul(normal(x), Total(core, *ends)) for x, core in linear_parts(body)))
    if term.is_Pow and not term.exp.is_Integer:
        return _power(normal(term.base), normal(term.exp))
    return rebuild(term, map(normal, term.args)) if term.args else term


def _power(base: Expr, exponent: Expr) -> Expr:
    """The base is positive, or the power would not be defined."""
    if base.is_Pow and base.exp == MINUS_ONE:
        return power(_power(base.base, exponent), MINUS_ONE)
    factors = []
    for piece in exponent.args if exponent.is_Add else [exponent]:
        times, rest = coefficient(piece)
        if not times.is_Integer:
            times, rest = ONE, piece
        factors.append(power(base if rest == ONE else Power(base, rest), times))
    return mul(*factors)


def cancels(term: Expr) -> bool:
    """Whether the term is 0 wherever it is defined, whatever its functions, sums and powers are."""
    term = normal(term)
    unknowns = list(_unknowns(term))
    ring = fmpq_mpoly_ctx.get(("x", len(unknowns)))
    one, letters = ring.constant(1), dict(zip(unknowns, ring.gens(), strict=True))

    @cache
    def quotient(part: Expr) -> Quotient:
        if part in letters:
            return letters[part], one
        if part.is_Rational:
            return one * part.p, one * part.q
        if part.is_Pow:
            top, bottom = quotient(part.base)[:: 1 if part.exp.p > 0 else -1]
            return top ** abs(part.exp.p), bottom ** abs(part.exp.p)
        top, bottom = quotient(part.args[0])
        for above, below in map(quotient, part.args[1:]):
            top = top * below + above * bottom if part.is_Add else top * above
            bottom = bottom * below
            if not (common := top.gcd(bottom)).is_zero():
                top, bottom = top / common, bottom / common
        return top, bottom

    return quotient(term)[0].is_zero()


def _unknowns(term: Expr) -> set[Expr]:
    if term.is_Add or term.is_Mul or term.is_Pow or term.is_Rational:
        return set().union(*map(_unknowns, term.args))
    return {term}
