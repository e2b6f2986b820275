"""The symbols of every formula. They carry no assumptions, so `sympy.symbols` remakes them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from exactq import limits
from exactq.symbolic.summable import off_poles, rectangular, rescaled

Expr = Any

rho, c, f, i, j, k, s, m, K = ORDER = sympy.symbols("rho c f i j k s m K")
n, r, x = sympy.symbols("n r x")  # what sums and integrals run over
a = sympy.Function("a")  # shorthand for a_k at a symbolic index


class Form(NamedTuple):
    """An expression, and the shorthand in it: symbols like a_0, and functions like w(k).

    A definition may use the ones that follow it.
    """

    short: Expr
    where: tuple[tuple[Expr, Expr], ...] = ()

    @classmethod
    def using(cls, short: Expr, where: Iterable[tuple[Expr, Expr]]) -> "Form":
        """Keeps only the definitions that are needed."""
        used: list[tuple[Expr, Expr]] = [(None, short)]
        for left, right in where:
            if any(x.has(left if left.is_Symbol else left.func) for _, x in used):
                used.append((left, right))
        return cls(short, tuple(used[1:]))

    def without_functions(self) -> "Form":
        short = self.short
        for left, right in self.where:
            if not left.is_Symbol:
                short = short.replace(left.func, sympy.Lambda(left.args, right))
        return Form(short, tuple(pair for pair in self.where if pair[0].is_Symbol))

    def for_sympy(self) -> "Form":
        """With no functions left, and sums that SymPy can carry out."""
        short, where = Form(self.short.replace(sympy.Sum, rescaled), self.where).without_functions()
        short = short.replace(sympy.Sum, rectangular).replace(sympy.binomial, off_poles)
        return Form(short, where)

    def written_out(self) -> Expr:
        short, where = self.for_sympy()

        def larger(*sides: Expr) -> Expr:  # SymPy would compare irrational numbers by floats
            return sympy.Max(*(x.xreplace(dict(where)) for x in sides), evaluate=False)

        return short.replace(sympy.Max, larger).xreplace(dict(where))


def generic(index: int) -> Expr:
    """The symbol a_index."""
    return sympy.Symbol(f"a_{index}")


def in_order(symbols: set[Expr]) -> list[Expr]:
    """As generated functions take them: rho, c, f, i, j, k, s, m, K, a_0, a_1, ..."""
    named = [symbol for symbol in ORDER if symbol in symbols]
    return named + sorted(symbols - set(named), key=lambda x: (len(x.name), x.name))


def number(value: Fraction | fmpq | int) -> Expr:
    return sympy.Rational.from_coprime_ints(int(value.numerator), int(value.denominator))


def product(*factors: Expr) -> Expr:
    """The product, with 2 (f - 1) left as it is. SymPy would make it 2 f - 2."""
    constant = sympy.Mul(*(x for x in factors if x.is_Rational))
    rest = sympy.Mul(*(x for x in factors if not x.is_Rational))
    if rest.is_Add and constant not in (-1, 0, 1):
        return sympy.Mul(constant, rest, evaluate=False)
    return constant * rest


def height(value: Expr) -> int:
    """About how many digits the longest rational in an expression takes."""
    bits = (max(x.p.bit_length(), x.q.bit_length()) for x in value.atoms(sympy.Rational))
    return max((int(n) * 3 // 10 + 1 for n in bits), default=0)


def size(expression: Expr) -> int:
    """How many parts it has when written out."""
    return sum(1 for _ in sympy.preorder_traversal(expression))


def afford_digits(digits: int, subject: str) -> None:
    """SymPy's rationals are Python's integers, whose gcd takes quadratic time."""
    limits.require("work", digits * digits // 500, subject)
