"""Expressions as text and LaTeX, in the order a person writes them, with numbers of any length."""

import builtins
import keyword
import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache

import sympy
from flint import fmpz
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from exactq import limits
from exactq.symbolic.symbols import Expr, Form, rho

_PIECE = 4_000  # digits; Python reads no whole number past 4,300
_LONG_SUM = 100  # terms; Python's compiler recurses once for each +
_WIDTH = 80
_PAGE = 50  # typeset characters in a sum that leaves room for the rest of its equation
_SEAM = re.compile(
    r"(?P<open>[(\[])|(?P<close>[)\]])|(?P<stop>; )|(?P<pause>, )|(?P<choice> (?=[?:] |else |for ))"
    r"|(?P<plus> (?=[+-] ))|(?P<over>/)|(?P<times>(?<=[\w)])\*(?=[\w(]))"
)
_SEAMS = ("stop", "pause", "choice", "plus", "over", "times")  # from the best place to fold


def ordered_terms(total: Expr, order: None = None) -> list[Expr]:
    """SymPy's order, but 1 + rho for rho + 1, s + (...) for (...) + s, and no leading minus."""
    terms: list[Expr] = total.as_ordered_terms()
    if total.free_symbols == {rho} and total.is_polynomial(rho):
        terms.reverse()
    elif total.has(AppliedUndef) or any(term.has(sympy.Add) for term in terms):
        terms.sort(key=lambda term: not (term.is_Symbol or (-term).is_Symbol))
    first = next((n for n, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms.pop(first), *terms]


class Text(StrPrinter):  # type: ignore[misc]
    """Text that `sympify` reads back."""

    _as_ordered_terms = staticmethod(ordered_terms)

    def _print_Add(self, expr: Expr) -> str:
        if len(expr.args) <= _LONG_SUM:
            return str(super()._print_Add(expr))
        starts = range(0, len(expr.args), _LONG_SUM)
        parts = (sympy.Add(*expr.args[start : start + _LONG_SUM]) for start in starts)
        return " + ".join(f"({self._print(part)})" for part in parts)

    def _print_RootSum(self, expr: Expr) -> str:
        return f"RootSum({self._print(expr.expr)}, {self._print(expr.fun)}, {expr.poly.gen})"

    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1)"  # E would read as an expectation

    def _print_Integer(self, expr: Expr) -> str:
        digits = str(fmpz(abs(expr.p)))
        if len(digits) > _PIECE:
            ends = range(len(digits), 0, -_PIECE)
            pieces = [(digits[max(end - _PIECE, 0) : end], len(digits) - end) for end in ends]
            total = " + ".join(f"{x.lstrip('0') or 0}*10**{n}" for x, n in pieces[::-1])
            digits = f"({total})"
        return f"-{digits}" if expr.p < 0 else digits

    def _print_Rational(self, expr: Expr) -> str:
        return "/".join(self._print(sympy.Integer(part)) for part in (expr.p, expr.q))


class _WrittenOut(Text):
    def __init__(self, where: Sequence[tuple[Expr, Expr]]) -> None:
        super().__init__()
        self._meanings: dict[Expr, str] = {}
        for symbol, meaning in reversed(where):
            self._meanings[symbol] = self.parenthesize(meaning, PRECEDENCE["Pow"])

    def _print_Symbol(self, expr: Expr) -> str:
        return str(self._meanings.get(expr, expr.name))

    def _print_Named(self, expr: Expr) -> str:
        """`sympify` would read some names, like lambda, beta and E, as something else."""
        name = expr.name
        taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        return f"Symbol('{name}')" if taken else str(name)


def plain_text(form: Form) -> str:
    """The form with no shorthand. Each meaning is printed once, however often it is used."""
    short, where = form.for_sympy()
    sizes: dict[Expr, int] = {}
    for symbol, meaning in reversed(where):
        sizes[symbol] = sum(sizes.get(part, 1) for part in sympy.preorder_traversal(meaning))
    written = sum(sizes.get(part, 0) for part in sympy.preorder_traversal(short))
    limits.require("work", 100 * written, "this formula with each a_k written out")
    return str(_WrittenOut(where).doprint(short))


class Latex(LatexPrinter):  # type: ignore[misc]
    _as_ordered_terms = staticmethod(ordered_terms)

    def _print_Heaviside(self, expr: Expr, exp: str | None = None) -> str:
        return rf"\left[{self._print(expr.args[0])} > 0\right]"  # its usual theta is taken

    def _print_RootSum(self, expr: Expr) -> str:
        return rf"\sum_{{Q({expr.poly.gen}) = 0}} {self._print(expr.fun.expr)}"

    def _print_Named(self, expr: Expr) -> str:
        """Side by side, words like low and high must not read as one product of letters."""
        return re.sub(r"^[A-Za-z]{2,}", r"\\,\\mathit{\g<0>}", self._print_Symbol(expr))

    def _print_Relational(self, expr: Expr) -> str:
        text = str(super()._print_Relational(expr))
        if _width(expr) <= _PAGE / 2:
            return text
        left = self._print(expr.lhs)
        return rf"\begin{{aligned}}[t] & {left} \\ &{text.removeprefix(left)} \end{{aligned}}"

    def _print_Add(self, expr: Expr, order: None = None) -> str:
        """A sum that is wider than a page goes on several lines."""
        if _width(expr) <= _PAGE:
            return str(super()._print_Add(expr, order))
        rows: list[str] = []
        room = 0.0
        for term in ordered_terms(expr):
            text = self._print(term)
            text = text if text.startswith("-") or not rows else f"+ {text}"
            if (room := room - _width(term) - 2) < 0:
                rows.append("&")
                room = _PAGE * 0.8 - _width(term)
            rows[-1] += f" {text}"
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _print_Rational(self, expr: Expr) -> str:
        top, bottom = fmpz(abs(expr.p)), fmpz(expr.q)
        sign = "-" if expr.p < 0 else ""
        return sign + (str(top) if bottom == 1 else rf"\frac{{{top}}}{{{bottom}}}")


@lru_cache(maxsize=4096)
def _width(expr: Expr) -> float:
    """About how many characters wide it is when typeset."""
    if expr.is_Rational:
        return max(len(str(fmpz(part))) for part in (expr.p, expr.q))
    if expr.is_Symbol:
        return len(re.sub(r"\\[a-zA-Z]+", "x", sympy.latex(expr)).replace("_{", "").rstrip("}"))
    if expr.is_Mul and (sides := sympy.fraction(expr))[1] != 1:
        return max(map(_width, sides))
    between = 2 if expr.is_Add else 0
    return sum(_width(part) + between for part in expr.args)


def latex_condition(condition: str) -> str:
    """One of the conditions that `remarks` writes, for math mode."""
    signs = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "sum": r"\sum", "whole": r"\text{whole }"}
    signs |= {"distinct poles": r"\text{distinct poles}"}

    def written(word: re.Match[str]) -> str:
        return signs.get(word[0]) or str(sympy.latex(sympy.Symbol(word[0])))

    return re.sub(r"[<>!]=|distinct poles|[A-Za-z]\w*", written, condition)


def inert(text: str) -> str:
    """`text` with nothing that could end a comment, a string or a LaTeX group."""
    plain = re.sub(r"[^\w .,:;!=<>+\-*/()\[\]@]", " ", text, flags=re.ASCII)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)", " ", plain)


def folded(line: str, margin: int = 0, hanging: int = 4) -> list[str]:
    """`line` in 80 columns, broken where the brackets are fewest. Numbers are never broken."""
    places, costs, depth = [], [], 0
    for seam in _SEAM.finditer(line):
        depth += (seam.lastgroup == "open") - (seam.lastgroup == "close")
        if seam.lastgroup in _SEAMS:
            places.append(seam.start() + (seam[0][0] in ",;"))
            costs.append((depth, _SEAMS.index(seam.lastgroup), -seam.start()))
    lines, start, indent = [], 0, margin
    while len(line) - start > _WIDTH - indent:
        first, last = (bisect_right(places, start + n) for n in (20, _WIDTH - indent))
        if first == len(places):
            break
        end = places[min(range(first, last), key=costs.__getitem__, default=first)]
        lines.append(" " * indent + line[start:end].strip())
        start, indent = end, margin + hanging
    return [*lines, " " * indent + line[start:].strip()]
