"""SymPy expressions in one variable s, restricted to what ball arithmetic can expand.

Text is parsed against a short list of operations, and is never executed.
"""

import ast
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy
from flint import arb, arb_series, fmpq

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.read import read_number

s = sympy.Symbol("s", positive=True)

_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "exp": lambda x: x.exp(),
    "log": lambda x: x.log(),
    "sqrt": lambda x: x.sqrt(),  # only in text: SymPy holds it as a power
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: 1 - 2 / ((2 * x).exp() + 1),
    "atan": lambda x: x.atan(),
    "erf": lambda x: x.erf(),
    "erfc": lambda x: x.erfc(),
    "gamma": lambda x: x.gamma(),
}
_NAMES = {"s": s, "pi": sympy.pi, "E": sympy.E}
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_ALLOWED = f"use numbers, s, pi, + - * / ** and {', '.join(_FUNCTIONS)}"
_LONGEST = 20_000  # characters of text
_LARGEST = 10_000  # for a typed power or argument, which SymPy would work out in full


def restricted(expression: Any) -> Any:
    """The expression in `s`, with each float as its shortest decimal."""
    if not isinstance(expression, sympy.Expr):
        raise InputError(
            f"Laplace takes a SymPy expression, like 1/(1 + s), not {type(expression).__name__}"
        )
    if len(symbols := expression.free_symbols) != 1:
        found = ", ".join(sorted(map(str, symbols))) or "none"
        raise InputError(f"a Laplace transform has one variable; this has {quoted(found)}")
    exact = {
        x: sympy.Rational(read_number(float(x) if x._prec <= 53 else str(x)))
        for x in expression.atoms(sympy.Float)
    }
    expression = expression.xreplace(exact | dict.fromkeys(symbols, s))
    for part in sympy.preorder_traversal(expression):
        plain = part.is_Add or part.is_Mul or part.is_Pow or part.is_Rational
        name = type(part).__name__
        known = name in _FUNCTIONS and type(part) is getattr(sympy, name)
        if not (plain or known or part in _NAMES.values()):
            raise InputError(f"cannot enclose {quoted(part)} in a Laplace transform; {_ALLOWED}")
    return expression


def expand(expression: Any, series: arb_series) -> arb_series:
    """A `restricted` expression at a power series. Raises ValueError or ZeroDivisionError, or
    gives balls that are not finite, where the precision does not show it to be analytic."""
    if expression == s:
        return series
    if expression.is_Rational:
        return arb_series([fmpq(expression.p, expression.q)], prec=series.prec)
    if not expression.args:
        return arb_series([arb.pi() if expression == sympy.pi else arb.const_e()], prec=series.prec)
    parts = [expand(part, series) for part in expression.args]
    if expression.is_Pow:
        base, power = parts
        if not expression.exp.is_Integer:
            return (base.log() * power).exp()
        return _power(base if expression.exp > 0 else base.inv(), abs(int(expression.exp)))
    if expression.is_Add or expression.is_Mul:
        return reduce(operator.add if expression.is_Add else operator.mul, parts)
    return _FUNCTIONS[type(expression).__name__](*parts)


def _power(base: arb_series, n: int) -> arb_series:
    result = base
    for bit in bin(n)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result


def parse(text: str) -> Any:
    """The expression that a text spells.

    >>> parse("1 / (1 + 0.5*s)^2")
    (s/2 + 1)**(-2)
    """
    source = text.replace("^", "**")
    try:
        if len(source) > _LONGEST or not source.isascii() or not source.isprintable():
            raise SyntaxError
        return _built(ast.parse(source, mode="eval").body, source, 0)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f"cannot read the transform {quoted(text)}; {_ALLOWED}") from None


def _built(node: ast.expr, source: str, depth: int) -> Any:
    limits.require("depth", depth, "this transform")
    match node:
        case ast.Constant(value=int() | float()):
            return sympy.Rational(read_number(source[node.col_offset : node.end_col_offset]))
        case ast.Name(id=name) if name in _NAMES:
            return _NAMES[name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_built(operand, source, depth + 1)
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            base, power = (_built(side, source, depth + 1) for side in (left, right))
            _require_small(base, power)
            return base**power
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            sides = _built(left, source, depth), _built(right, source, depth + 1)
            return _OPERATORS[type(op)](*sides)
        case ast.Call(func=ast.Name(id=name), args=[inner], keywords=[]) if name in _FUNCTIONS:
            argument = _built(inner, source, depth + 1)
            _require_small(argument, sympy.S.One)
            return getattr(sympy, name)(argument)
    raise SyntaxError


def _require_small(base: Any, power: Any) -> None:
    """Refuse what SymPy would turn into a huge number, or spend long in factoring."""
    heights = [max(abs(x.p), x.q) for x in power.atoms(sympy.Rational)]
    bits = sum(x.p.bit_length() + x.q.bit_length() for x in base.atoms(sympy.Rational))
    if max(heights, default=1) * max(bits, 1) > _LARGEST * 10:
        raise InputError("a power in this transform is too large to type; pass it to Laplace")
