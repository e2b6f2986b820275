"""Expressions as text and LaTeX, in the order a person writes them, with numbers of any length."""

import re
from typing import Any

import sympy
from flint import fmpz
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from exactq.symbolic.symbols import Expr

_PIECE = 4_000  # digits; Python reads no whole number past 4,300


def _ordered(total: Expr) -> list[Expr]:
    """SymPy's order, but s + (...) rather than (...) + s, and no leading minus."""
    terms: list[Expr] = total.as_ordered_terms()
    if any(term.is_Symbol for term in terms) and any(term.has(sympy.Add) for term in terms):
        terms.sort(key=lambda term: not term.is_Symbol)
    first = next((n for n, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms.pop(first), *terms]


class Text(StrPrinter):  # type: ignore[misc]
    """Text that `sympify` reads back."""

    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        return _ordered(expr)

    def _print_Integer(self, expr: Expr) -> str:
        digits = str(fmpz(abs(expr.p)))
        if len(digits) > _PIECE:
            ends = range(len(digits), 0, -_PIECE)
            pieces = [(digits[max(end - _PIECE, 0) : end], len(digits) - end) for end in ends]
            digits = (
                "(" + " + ".join(f"{x.lstrip('0') or 0}*10**{n}" for x, n in pieces[::-1]) + ")"
            )
        return "-" * (expr.p < 0) + digits

    def _print_Rational(self, expr: Expr) -> str:
        return "/".join(self._print(sympy.Integer(part)) for part in (expr.p, expr.q))


class Latex(LatexPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        return _ordered(expr)

    def _print_Rational(self, expr: Expr) -> str:
        top, bottom = fmpz(abs(expr.p)), fmpz(expr.q)
        return "-" * (expr.p < 0) + (str(top) if bottom == 1 else rf"\frac{{{top}}}{{{bottom}}}")


def inert(text: str) -> str:
    """`text` with nothing that could end a comment, a string or a LaTeX group."""
    return re.sub(r"[^A-Za-z0-9 .,:;=<>+\-/()@]", " ", text)
