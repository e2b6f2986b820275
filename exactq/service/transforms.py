"""SymPy expressions in one variable s, restricted to what ball arithmetic can expand.

Text is parsed against a short list of operations, and is never executed.
"""

import ast
import operator
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, reduce
from typing import Any

import sympy
from flint import acb, arb, arb_series, ctx, fmpq, fmpq_poly

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.rational import to_fmpq
from exactq.numbers.read import read_number
from exactq.numbers.series import series_length
from exactq.service.law import Sides
from exactq.service.rational import lowest_terms

s = sympy.Symbol("s", positive=True)

# SymPy holds a sqrt as a power, so that is only in text.
_FUNCTIONS = "exp log sqrt sinh cosh tanh atan erf erfc gamma".split()
_NAMES = {"s": s, "pi": sympy.pi, "E": sympy.E}
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: lambda base, power: _raised(base, power),
}
_ALLOWED = f"use numbers, s, pi, + - * / ** and {', '.join(_FUNCTIONS)}"
_LONGEST = 4_000  # characters of text
# SymPy works out powers and factorials in full, and prints integers as Python does.
_NUMBER_BITS, _POWER_BITS, _LARGEST_ARGUMENT = 2_000, 100_000, 1_000


def restricted(expression: Any) -> Any:
    """The expression in `s`, with each float as its shortest decimal."""
    if not isinstance(expression, sympy.Expr):
        raise InputError(
            f"Laplace takes a SymPy expression, like 1/(1 + s), not {type(expression).__name__}; "
            "as text, give the service as 'laplace:1/(1+s)'"
        )
    if len(symbols := expression.free_symbols) != 1:
        found = ", ".join(sorted(map(str, symbols))) or "none"
        raise InputError(f"a Laplace transform has one variable; this has {quoted(found)}")
    exact = {
        x: sympy.Rational(read_number(float(x) if x._prec <= 53 else str(x)))
        for x in expression.atoms(sympy.Float)
    }
    expression = expression.xreplace(exact | dict.fromkeys(symbols, s))
    require_short(expression)
    for part in sympy.preorder_traversal(expression):
        plain = part.is_Add or part.is_Mul or part.is_Pow or part.is_Rational
        name = type(part).__name__
        known = name in _FUNCTIONS and type(part) is getattr(sympy, name)
        if not (plain or known or part in _NAMES.values()):
            raise InputError(f"cannot enclose {quoted(part)} in a Laplace transform; {_ALLOWED}")
    return expression


# An operation is the method of the same name, but for these. FLINT's series lack three functions,
# and its complex balls must be told to refuse a branch cut.
_ON_SERIES: dict[str, Callable[..., Any]] = {
    "Add": operator.add,
    "Mul": operator.mul,
    "Pow": operator.pow,
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: 1 - 2 / ((2 * x).exp() + 1),
}
_ON_BALLS: dict[str, Callable[..., Any]] = {
    "Add": operator.add,
    "Mul": operator.mul,
    "Pow": lambda z, power: z.pow(power, analytic=True),
    "log": lambda z: z.log(analytic=True),
    "atan": lambda z: ((1 - 1j * z).log(analytic=True) - (1 + 1j * z).log(analytic=True)) * 0.5j,
}


@lru_cache(maxsize=256)
def compiled(expression: Any, bits: int, on_series: bool = False) -> Callable[[Any], Any]:
    """A `restricted` expression as a function of a complex ball, or of a real power series.

    `bits` is the working precision, at which its constants are rounded.
    """
    if expression == s:
        return lambda z: z
    if not expression.args:
        constants = {sympy.pi: arb.pi, sympy.E: arb.const_e}
        real = arb(to_fmpq(expression)) if expression.is_Rational else constants[expression]()
        value = real if on_series else acb(real)
        return lambda z: value
    name, parts = type(expression).__name__, [compiled(x, bits, on_series) for x in expression.args]
    operation = (_ON_SERIES if on_series else _ON_BALLS).get(name, operator.methodcaller(name))
    if len(parts) == 1:
        return lambda z: operation(parts[0](z))
    return lambda z: reduce(operation, [part(z) for part in parts])


def expand(expression: Any, point: fmpq, n: int) -> list[arb]:
    """n terms of the series in z of a `restricted` expression, at s = point (1 - z).

    They are not finite where the precision does not show it to be analytic.
    """
    with suppress(ValueError, ZeroDivisionError), series_length(n):
        series = compiled(expression, ctx.prec, True)(arb_series([point, -point], prec=n))
        return [series[k] if k < series.prec else arb.nan() for k in range(n)]
    return [arb.nan()] * n


def constant(expression: Any) -> fmpq | arb:
    """A `restricted` expression with no variable: a fraction if it is one, and else a ball."""
    if expression.is_Rational:
        return to_fmpq(expression)
    return arb(compiled(expression, ctx.prec)(None).real)


def as_ratio(expression: Any) -> Sides | None:
    """The numerator and denominator, in lowest terms, of a rational function over the rationals."""
    one = fmpq_poly([1])
    if expression == s:
        return fmpq_poly([0, 1]), one
    if expression.is_Rational:
        return one * to_fmpq(expression), one
    if expression.is_Pow and expression.exp.is_Integer and (base := as_ratio(expression.base)):
        n = abs(int(expression.exp))
        limits.require("work", (n * max(map(len, base)) // 2) ** 2, "a transform of this degree")
        top, bottom = base if expression.exp > 0 else base[::-1]
        return top**n, bottom**n
    if not (expression.is_Add or expression.is_Mul):
        return None
    top, bottom = one * int(expression.is_Mul), one
    for part in map(as_ratio, expression.args):
        if part is None:
            return None
        top = top * part[0] if expression.is_Mul else top * part[1] + part[0] * bottom
        bottom *= part[1]
    return lowest_terms(top, bottom)


def settled(expression: Any) -> Any:
    """The form that reads back as itself. SymPy multiplies some products out as it reads them."""
    with suppress(InputError):  # past the limits of text, it stays as it is
        for _ in range(8):
            before, expression = expression, parse(str(expression))
            if expression == before:
                break
    return expression


def parse(text: str) -> Any:
    """The expression that a text spells.

    >>> parse("1 / (1 + 0.5*s)^2")
    (s/2 + 1)**(-2)
    """
    source = text.replace("^", "**")
    if len(source) > _LONGEST:
        raise InputError(f"a transform is typed in {_LONGEST:,} characters at most; use Python")
    try:
        if not source.isascii() or not source.isprintable():
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
        return _built(tree.body, source, 0)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f"cannot read the transform {quoted(text)}; {_ALLOWED}") from None


def _built(node: ast.expr, source: str, depth: int) -> Any:
    limits.require("depth", depth, "this transform")
    match node:
        case ast.Constant(value=int() | float()):
            value = sympy.Rational(read_number(source[node.col_offset : node.end_col_offset]))
        case ast.Name(id=name) if name in _NAMES:
            value = _NAMES[name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            value = -_built(operand, source, depth + 1)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            sides = _built(left, source, depth), _built(right, source, depth + 1)
            value = _OPERATORS[type(op)](*sides)
        case ast.Call(func=ast.Name(id=name), args=[inner], keywords=[]) if name in _FUNCTIONS:
            argument = _built(inner, source, depth + 1)
            _require_modest(argument, name)
            value = getattr(sympy, name)(argument)
        case _:
            raise SyntaxError
    if not value.is_Add:
        require_short(value)
    return value


def _raised(base: Any, power: Any) -> Any:
    _require_modest(power, "a power")
    size = max((abs(x) for x in power.atoms(sympy.Rational)), default=1)
    if size * _bits(base) > _POWER_BITS:
        raise InputError("a power in this transform is too large; use a smaller one")
    return base**power


def _bits(expression: Any) -> int:
    sizes = (max(abs(x.p), x.q).bit_length() for x in expression.atoms(sympy.Rational))
    return int(max(sizes, default=1))


def require_short(expression: Any) -> None:
    if _bits(expression) > _NUMBER_BITS:
        raise InputError("a number in this transform is too large to work with; keep to 600 digits")


def _require_modest(argument: Any, use: str) -> None:
    """Refuse an argument whose constant term is large, or is not a real number."""
    constant = argument.as_independent(s, as_Add=True)[0].evalf(5)
    if not (constant.is_real and abs(constant) <= _LARGEST_ARGUMENT):
        raise InputError(
            f"{quoted(constant)} is too large for {use} in this transform, or is not real; "
            f"keep it within {_LARGEST_ARGUMENT:,}"
        )
