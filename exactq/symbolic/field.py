"""Between SymPy's expressions and FLINT's rational functions.

The formulas of the catalogue run on those as they do on numbers, and every result is in lowest
terms, so nothing is left for `simplify`.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import factorial, inf, prod
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly

from exactq.numbers.arithmetic import Scalar, to_rational
from exactq.numbers.ratio import Ratio, sides_in
from exactq.symbolic.symbols import Expr, Named, number, product

_FACTORED_UP_TO = 400  # terms; longer polynomials only give up their monomial factor
_EXPANDED_UP_TO = 30  # degree
_UNUSED = sympy.Dummy()


class Field:
    """The rational functions of `variables`, which are SymPy expressions.

    Results are grouped by powers of one more variable, `lead`. If that is a root of a polynomial,
    set `relation` to it, and the powers stay below its degree. `likely` holds values of the
    user's symbols, which only choose between writing 1 - p and -(p - 1).
    """

    def __init__(
        self, variables: Sequence[Expr], likely: Mapping[Named, Fraction] = {}, lead: Expr = _UNUSED
    ) -> None:
        self.variables = [lead, *variables]
        self.generators = Ratio.symbols(*(f"x{n}" for n in range(len(self.variables))))
        self.lead, self._ring = self.generators[0], self.generators[0].top.context()
        self.relation: Scalar | None = None
        self._typical = [_typical(variable, likely) for variable in self.variables]

    def read(self, expression: Expr) -> Scalar:
        if expression.is_Rational:
            return fmpq(int(expression.p), int(expression.q))
        if expression in self.variables:
            return self.generators[self.variables.index(expression)]
        if expression.is_Pow and expression.exp.is_Integer:
            return self.read(expression.base) ** int(expression.exp)
        if not (expression.is_Add or expression.is_Mul):
            raise ValueError(f"{expression} is not in this field")
        terms = map(self.read, expression.args)
        return sum(terms, fmpq(0)) if expression.is_Add else prod(terms, start=fmpq(1))

    def _sides(self, value: Scalar) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        return sides_in(self._ring, value if isinstance(value, Ratio) else to_rational(value))

    def size(self, value: Scalar) -> tuple[int, int]:
        """The degree, and about how many digits a coefficient takes."""
        sides = self._sides(value)
        bits = max(x.height_bits() for side in sides for x in side.coeffs())
        return int(max(side.total_degree() for side in sides)), bits * 3 // 10 + 1

    def write(self, value: Scalar) -> Expr:
        """A rational function in SymPy, factored."""
        top, bottom = map(self._factors, self._lowest(list(self._sides(value))))
        return product(*top, *(1 / factor for factor in bottom))

    def write_together(self, *values: Scalar) -> list[Expr]:
        """The numerators of some values over their common denominator, and that denominator."""
        sides = list(map(self._sides, values))
        common = reduce(lambda x, y: x * (y / x.gcd(y)), (bottom for _, bottom in sides))
        parts = self._lowest([*(top * (common / bottom) for top, bottom in sides), common])
        unit = self._unit(parts[-1], *parts[:-1])
        return [product(*self._factors(part / unit)) for part in parts]

    def _lowest(self, parts: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
        """Polynomials in the same proportion, reduced by the relation."""
        if self.relation is None:
            return parts
        parts = [part % self._sides(self.relation)[0] for part in parts]
        common = reduce(lambda x, y: x.gcd(y), parts)
        return [part / common for part in parts]

    def _unit(self, *parts: fmpq_mpoly) -> fmpq:
        """What to divide by for coprime whole coefficients, with the first part positive."""
        coefficients = [x for part in parts for x in part.coeffs()]
        unit = reduce(fmpq.gcd, coefficients, fmpq(0))
        return -unit if parts[0](*self._typical) < 0 else unit

    def _factors(self, polynomial: fmpq_mpoly) -> list[Expr]:
        if polynomial.is_zero():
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
        return [number(constant), *factors]

    def _grouped(self, polynomial: fmpq_mpoly) -> Expr:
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


def _typical(variable: Expr, likely: Mapping[Named, Fraction]) -> fmpq:
    """A likely value. It only chooses between writing 1 - rho and -(rho - 1)."""

    def guess(x: Expr) -> Fraction:  # the M/M/1 queue at the load 3/7
        if isinstance(x, Named):
            return likely.get(x, Fraction(100))
        if x.name.startswith("a_"):
            return Fraction(7, 10) * Fraction(3, 10) ** int(x.name[2:])
        return Fraction(factorial(int(x.name[2:]))) if x.name.startswith("m_") else Fraction(3, 7)

    point = {x: sympy.Rational(guess(x)) for x in variable.free_symbols}
    value = sympy.Rational(variable.evalf(60, subs=point))
    return fmpq(value.p, value.q)


def is_ratio(expression: Expr) -> bool:
    """Whether this is a rational function over the rationals."""
    return _degree(expression) < inf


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


def factored(expression: Expr, likely: Mapping[Named, Fraction] = {}, always: bool = False) -> Expr:
    """A short rational function in lowest terms and factors. Anything else comes back as it is.

    With `always`, it is known to be a rational function, and its length does not matter.
    """
    if expression.is_Atom or not (always or is_short_ratio(expression)):
        return expression
    field = Field(sorted(expression.free_symbols, key=str), likely)
    return field.write(field.read(expression))
