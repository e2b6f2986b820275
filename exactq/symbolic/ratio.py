"""Rational functions of several variables, on FLINT's polynomials.

The formulas of `solver` and `textbook` run on these as they do on numbers, and every result is
in lowest terms, so nothing is left for `simplify`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from math import inf, prod
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from exactq.symbolic.symbols import Expr, product

Polynomial = Any
_FACTORED_UP_TO = 400  # terms; longer polynomials only give up their monomial factor
_EXPANDED_UP_TO = 30  # degree


class Ratio:
    """top / bottom, with no common factor and a monic bottom."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        common = top.gcd(bottom) * bottom.leading_coefficient()
        self.top, self.bottom = top / common, bottom / common

    def size(self) -> tuple[int, int]:
        """The degree, and about how many digits a coefficient takes."""
        bits = max(x.height_bits() for x in self.top.coeffs() + self.bottom.coeffs())
        return int(max(self.top.total_degree(), self.bottom.total_degree())), bits * 3 // 10 + 1

    def _like(self, other: Ratio | int) -> Ratio:
        if isinstance(other, Ratio):
            return other
        constant = self.top.context().constant
        return Ratio(constant(other), constant(1))

    def __add__(self, other: Any) -> Ratio:
        other = self._like(other)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return Ratio(self.top * theirs + other.top * mine, mine * other.bottom)

    def __mul__(self, other: Any) -> Ratio:
        other = self._like(other)
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, n: int) -> Ratio:
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(n), bottom ** abs(n))

    def __sub__(self, other: Any) -> Ratio:
        return self + -self._like(other)

    def __neg__(self) -> Ratio:
        return self * -1

    def __rsub__(self, other: Any) -> Ratio:
        return self._like(other) - self

    def __rtruediv__(self, other: Any) -> Ratio:
        return self._like(other) / self

    def __truediv__(self, other: Any) -> Ratio:
        return self * self._like(other) ** -1

    __radd__, __rmul__ = __add__, __mul__


class Field:
    """The rational functions of `variables`, which are SymPy expressions.

    Results are grouped by powers of the first variable. Where that is a root of a polynomial,
    set `relation` to it, and the powers stay below its degree.
    """

    def __init__(self, variables: Sequence[Expr]) -> None:
        self.variables = list(variables)
        self._ring = fmpq_mpoly_ctx.get(("x", len(variables)), "lex")
        self.one = Ratio(self._ring.constant(1), self._ring.constant(1))
        self.generators = [Ratio(x, self.one.top) for x in self._ring.gens()]
        self.relation: Ratio | None = None
        self._typical = [_typical(variable) for variable in variables]

    def read(self, expression: Expr) -> Ratio:
        if expression.is_Rational:
            return self.one * int(expression.p) / int(expression.q)
        if expression in self.variables:
            return self.generators[self.variables.index(expression)]
        if expression.is_Pow and expression.exp.is_Integer:
            return self.read(expression.base) ** int(expression.exp)
        if not (expression.is_Add or expression.is_Mul):
            raise ValueError(f"{expression} is not in this field")
        terms = map(self.read, expression.args)
        return sum(terms, self.one * 0) if expression.is_Add else prod(terms, start=self.one)

    def write(self, value: Any) -> Expr:
        """A `Ratio` in SymPy, factored."""
        top, bottom = map(self._factors, self._lowest([value.top, value.bottom]))
        return product(*top, *(1 / factor for factor in bottom))

    def write_together(self, *values: Any) -> list[Expr]:
        """The numerators of some values over their common denominator, and that denominator."""
        bottom = reduce(lambda x, y: x * (y / x.gcd(y)), (value.bottom for value in values))
        parts = self._lowest([*(x.top * (bottom / x.bottom) for x in values), bottom])
        unit = self._unit(parts[-1], *parts[:-1])
        return [product(*self._factors(part / unit)) for part in parts]

    def _lowest(self, parts: list[Polynomial]) -> list[Polynomial]:
        """Polynomials in the same proportion, reduced by the relation."""
        if self.relation is None:
            return parts
        parts = [part % self.relation.top for part in parts]
        common = reduce(lambda x, y: x.gcd(y), parts)
        return [part / common for part in parts]

    def _unit(self, *parts: Polynomial) -> fmpq:
        """What to divide by for coprime whole coefficients, with the first part positive."""
        coefficients = [x for part in parts for x in part.coeffs()]
        unit = reduce(fmpq.gcd, coefficients, fmpq(0))
        return -unit if parts[0](*self._typical) < 0 else unit

    def _factors(self, polynomial: Polynomial) -> list[Expr]:
        if polynomial == 0:
            return [sympy.S.Zero]
        if len(polynomial) <= _FACTORED_UP_TO:
            constant, powers = polynomial.factor()
        else:
            monomial = polynomial.term_content()
            constant, powers = monomial.factor()
            powers.append((polynomial / monomial, 1))
        factors = []
        for factor, power in powers:
            unit = self._unit(factor)
            constant *= unit**power
            factors.append(self._grouped(factor / unit) ** int(power))
        return [sympy.Rational(int(constant.p), int(constant.q)), *factors]

    def _grouped(self, polynomial: Polynomial) -> Expr:
        if polynomial.degrees()[0] == 0:
            return sympy.Add(*(self._term(*term) for term in polynomial.terms()))
        groups: dict[int, dict[Any, Any]] = defaultdict(dict)
        for (power, *others), coefficient in polynomial.terms():
            groups[int(power)][0, *others] = coefficient
        return sympy.Add(
            *(
                sympy.Mul(self.variables[0] ** power, *self._factors(self._ring.from_dict(terms)))
                for power, terms in groups.items()
            )
        )

    def _term(self, powers: Sequence[int], coefficient: fmpq) -> Expr:
        pairs = zip(self.variables, powers, strict=True)
        return sympy.Mul(int(coefficient.p), *(x ** int(power) for x, power in pairs if power))


def _typical(variable: Expr) -> fmpq:
    """A likely value. It only chooses between writing 1 - rho and -(rho - 1)."""
    load, tenth = sympy.Rational(3, 7), sympy.Rational(1, 10)
    point = {  # the M/M/1 queue at this load
        x: 7 * tenth * (3 * tenth) ** int(x.name[2:]) if x.name.startswith("a_") else load
        for x in variable.free_symbols
    }
    value = sympy.Rational(variable.evalf(60, subs=point))
    return fmpq(value.p, value.q)


def is_short_ratio(expression: Expr) -> bool:
    """Whether this is a rational function, over the rationals, that is worth multiplying out."""
    return _degree(expression) <= _EXPANDED_UP_TO


def _degree(expression: Expr) -> float:
    """A bound on the degree. It is infinite for what is not a rational function."""
    if expression.is_Pow and expression.exp.is_Integer:
        return min(abs(int(expression.exp)), _EXPANDED_UP_TO + 1) * _degree(expression.base)
    if expression.is_Add or expression.is_Mul:
        degrees = [_degree(part) for part in expression.args]
        return max(degrees) if expression.is_Add and expression.is_polynomial() else sum(degrees)
    return 0 if expression.is_Rational else 1 if expression.is_Symbol else inf


def factored(expression: Expr) -> Expr:
    """A short rational function in lowest terms and factors. Anything else comes back as it is."""
    if expression.is_Atom or not is_short_ratio(expression):
        return expression
    field = Field([sympy.Dummy(), *sorted(expression.free_symbols, key=str)])
    return field.write(field.read(expression))
