"""Formulas as standard SMT-LIB 2.6, with every term of one sort and no quantifier.

Functions, sums and powers become symbols of which a solver knows almost nothing. That can only
make a true step fail.
"""

from collections.abc import Iterable
from functools import cache, reduce

import sympy
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel.algebra import normal
from proofs.kernel.errors import MalformedError
from proofs.kernel.terms import Least, Limiting, Power, Total, When, integral

_CONNECTIVES = {
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Not: "not",
    sympy.Implies: "=>",
    sympy.Equivalent: "=",
}
_RELATIONS = {"==": "=", "!=": "distinct"}

# Products and quotients, either as they are or as functions of which nothing is known.
_REAL = """(set-logic QF_UFNIRA)
(define-fun times ((x Real) (y Real)) Real (* x y))
(define-fun inverse ((x Real)) Real (/ 1.0 x))"""
LINEAR = """(set-logic QF_UFLIRA)
(declare-fun times (Real Real) Real)
(declare-fun inverse (Real) Real)"""


def script(formulas: Iterable[Boolean], linear: bool) -> str:
    """Commands that assert the formulas. With `linear`, nothing is known of products."""
    formulas = [normal(formula) for formula in formulas]
    needs = dict.fromkeys(need for formula in formulas for need in _needs(formula))
    body = "\n".join([*needs, *(f"(assert {_text(formula)})" for formula in formulas)])
    multiplies = not linear and ("(times " in body or "(inverse " in body)
    return f"{_REAL if multiplies else LINEAR}\n{body}\n"


@cache
def _needs(term: sympy.Basic) -> tuple[str, ...]:
    """The commands that must come before its text."""
    symbol = _symbol(term)
    args = symbol[1] if symbol else term.args
    needs = [need for arg in args for need in _needs(arg)]
    if symbol:
        needs.append(f"(declare-fun {symbol[0]} ({' '.join(['Real'] * len(args))}) {_sort(term)})")
    if isinstance(term, Power):
        power, base, exponent = map(_real, (term, *args))
        values = (
            f"(=> (= {exponent} 0.0) (= {power} 1.0)) (=> (= {exponent} 1.0) (= {power} {base}))"
        )
        needs.append(f"(assert (=> (> {base} 0.0) (and (> {power} 0.0) {values})))")
    return tuple(dict.fromkeys(needs))


def _symbol(term: sympy.Basic) -> tuple[str, tuple[sympy.Expr, ...]] | None:
    """The name and arguments of a term that the solver is not told the meaning of."""
    if isinstance(term, Total):
        name, args = f"sum {_text(normal(term.args[0]))}", term.args[1:]
        args = tuple(end for end in args if end is not sympy.oo)
    elif isinstance(term, Limiting):
        name, args = " ".join([type(term).__name__, *map(_text, term.args)]), ()
    elif isinstance(term, sympy.Symbol | AppliedUndef):
        name, args = (
            f"{type(term).__name__ if term.is_Symbol else 'Function'} {term.name}",
            term.args,
        )
    elif isinstance(term, Power):
        name, args = "power", term.args
    else:
        return None
    name = name.replace("|", "'")
    return f"|{name} {len(args)} {_sort(term)}|", args


@cache
def _sort(term: sympy.Basic) -> str:
    if not isinstance(term, sympy.Expr):
        return "Bool"
    if isinstance(term, sympy.Symbol | AppliedUndef | sympy.Rational):
        return "Int" if integral(term) else "Real"
    multiple = term.is_Mul and len(term.args) == 2 and term.args[0].is_Rational
    if multiple or isinstance(term, sympy.Add | Least | When):
        return "Real" if "Real" in map(_sort, term.args) else "Int"
    return "Int" if isinstance(term, sympy.floor | sympy.ceiling) else "Real"


@cache
def _text(term: sympy.Basic) -> str:
    if symbol := _symbol(term):
        name, args = symbol
        text = _call(name, *map(_real, args)) if args else name
        if isinstance(term, Total) and len(args) == 2:
            return f"(ite {_call('<=', *_alike(args))} {text} 0.0)"
        return text
    if term.func in _CONNECTIVES:
        return _call(_CONNECTIVES[term.func], *map(_text, term.args))
    if term.is_Relational:
        return _call(_RELATIONS.get(term.rel_op, term.rel_op), *_alike(term.args))
    if term in (sympy.true, sympy.false):
        return "true" if term is sympy.true else "false"
    return _arithmetic(term)


def _arithmetic(term: sympy.Basic) -> str:
    if term.is_Rational:
        return _signed(term, str(abs(term.p)) if term.q == 1 else f"(/ {abs(term.p)}.0 {term.q}.0)")
    if term.is_Add or (term.is_Mul and _sort(term) == "Int"):
        return _call("+" if term.is_Add else "*", *_alike(term.args))
    if term.is_Pow:
        base = _real(term.base)
        return _product([base if term.exp.p > 0 else f"(inverse {base})"] * abs(term.exp.p))
    if term.is_Mul:
        args = list(map(_real, term.args))
        return f"(* {args[0]} {_product(args[1:])})" if term.args[0].is_Rational else _product(args)
    if isinstance(term, sympy.floor):
        return f"(to_int {_real(term.args[0])})"
    if isinstance(term, sympy.ceiling):
        return f"(- (to_int (- {_real(term.args[0])})))"
    if isinstance(term, When):
        return _call("ite", _text(term.args[0]), *_alike(term.args[1:]))
    if isinstance(term, Least):
        return reduce(lambda x, y: f"(ite (<= {x} {y}) {x} {y})", _alike(term.args))
    raise MalformedError(f"{term} is outside the kernel's language")


def _real(term: sympy.Expr) -> str:
    if term.is_Integer:
        return _signed(term, f"{abs(term.p)}.0")
    return f"(to_real {_text(term)})" if _sort(term) == "Int" else _text(term)


def _alike(terms: tuple[sympy.Expr, ...]) -> list[str]:
    """Their texts, as integers if all are, and otherwise as reals."""
    return list(map(_real if "Real" in map(_sort, terms) else _text, terms))


def _signed(number: sympy.Rational, size: str) -> str:
    return f"(- {size})" if number.p < 0 else size


def _call(name: str, *args: str) -> str:
    return f"({name} {' '.join(args)})"


def _product(factors: list[str]) -> str:
    return reduce(lambda x, y: f"(times {x} {y})", factors)
