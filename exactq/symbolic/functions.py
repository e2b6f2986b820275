"""SymPy as one more arithmetic for a law's closed forms."""

from collections.abc import Callable, Iterable
from fractions import Fraction

import sympy
from flint import fmpq_poly

from exactq import limits
from exactq.service import transforms
from exactq.service.functions import Functions
from exactq.symbolic.symbols import Expr, afford_digits, height, n, number

_WRITTEN_OUT_UP_TO = 30  # terms of a finite sum


class Symbolic(Functions):
    """Each function means what it does on numbers."""

    def number(self, x: Fraction) -> Expr:
        return x if isinstance(x, sympy.Expr) else number(x)

    def exp(self, x: Expr) -> Expr:
        return sympy.exp(x)

    def log(self, x: Expr) -> Expr:
        return sympy.log(x)

    def root_two_pi(self) -> Expr:
        return sympy.sqrt(2 * sympy.pi)

    def factorial(self, k: Expr) -> Expr:
        return sympy.factorial(k)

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

    def expression(self, written: Expr, s: Expr) -> Expr:
        return written.xreplace({transforms.s: s})

    def constant(self, written: Expr) -> Expr:
        return written


SYMPY = Symbolic()
