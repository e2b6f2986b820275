"""The symbols of every formula. They carry no assumptions, so `sympy.symbols` remakes them."""

from fractions import Fraction
from typing import Any, NamedTuple

import sympy

Expr = Any

rho, c, f, i, j, k, s, m = ORDER = sympy.symbols("rho c f i j k s m")


class Form(NamedTuple):
    """An expression, and what any a_0, a_1, ... in it stand for."""

    short: Expr
    where: tuple[tuple[Expr, Expr], ...] = ()


def generic(index: int) -> Expr:
    """The symbol a_index."""
    return sympy.Symbol(f"a_{index}")


def in_order(symbols: set[Expr]) -> list[Expr]:
    """As generated functions take them: rho, c, f, i, j, k, s, m, a_0, a_1, ..."""
    named = [symbol for symbol in ORDER if symbol in symbols]
    return named + sorted(symbols - set(named), key=lambda a: (len(a.name), a.name))


def number(value: Fraction | int) -> Expr:
    return sympy.Rational.from_coprime_ints(value.numerator, value.denominator)


def height(value: Expr) -> int:
    """About how many digits a rational takes. A symbol takes none."""
    if not value.is_Rational:
        return 0
    return int(max(value.p.bit_length(), value.q.bit_length()) * 3 // 10 + 1)
