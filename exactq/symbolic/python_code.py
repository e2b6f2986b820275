"""A formula as a Python function that needs only mpmath."""

from symtable import SymbolTable, symtable

import mpmath
import sympy
from sympy.core.function import AppliedUndef

from exactq.symbolic.code import Function, name_of, unwritable, with_free_names
from exactq.symbolic.logarithms import log_integrand, z
from exactq.symbolic.printing import Text, folded
from exactq.symbolic.symbols import Expr, Form

_RENAMED = {"uppergamma": "gammainc", "LambertW": "lambertw", "Abs": "fabs", "ceiling": "ceil"}
_SETTLE = """\
    # Terms may cancel, so add precision until two results agree.
    last = None
    for extra in (30 << n for n in range(12)):
        with mp.extraprec(extra), suppress(ZeroDivisionError):
            value = form(*map(mpmathify, given))
            if last and abs(value - last) <= abs(last)*mp.eps*2**extra:
                break
            last = value
    else:
        if last != 0:
            raise ArithmeticError("the value did not settle")
    return +value"""
_INTEGRAL = """\
    def integral(h):
        # Of exp(h) over the real line. h has one peak, which may be narrow.
        low, high = mpf(-1), mpf(1)
        while h(low) > h(low/2) or h(high) > h(high/2):
            low, high = (2*low, high) if h(low) > h(low/2) else (low, 2*high)
        for _ in range(60):
            one, two = (2*low + high)/3, (low + 2*high)/3
            low, high = (one, high) if h(one) < h(two) else (low, two)
        top, points = h(low), [low]
        for step in -mpf(2)**-20, mpf(2)**-20:
            fall = 0
            while fall < mp.prec:
                step *= 2
                if (fall := top - h(low + step)) > 1:
                    points.append(low + step)
        scaled = lambda z: exp(max(h(z) - top, -2*mp.prec))
        return exp(top)*quad(scaled, sorted(points), method="gauss-legendre")
"""


class _Python(Text):
    _print_Named = staticmethod(name_of)

    def _print_Rational(self, expr: Expr) -> str:
        return f"mpf({self._print(sympy.Integer(expr.p))})/{self._print(sympy.Integer(expr.q))}"

    def _print_Infinity(self, expr: Expr) -> str:
        return "inf"

    def _print_Function(self, expr: Expr) -> str:
        name, listed = type(expr).__name__, self.stringify(expr.args, ", ")
        if isinstance(expr, AppliedUndef):
            return f"{name}(mpf({listed}))" if expr.args[0].is_Integer else f"{name}({listed})"
        if not callable(getattr(mpmath, name := _RENAMED.get(name, name), None)):
            raise unwritable(expr, "mpmath")
        return f"{name}({listed})"

    _print_factorial = _print_binomial = _print_floor = _print_Function

    def _print_RootSum(self, expr: Expr) -> str:
        terms = self.stringify(expr.poly.all_coeffs(), ", ")
        roots = f"polyroots([{terms}], maxsteps=10*mp.prec, extraprec=mp.prec)"
        return f"fsum({self._print(expr.fun.expr)} for {expr.poly.gen} in {roots}).real"

    def _print_Max(self, expr: Expr) -> str:
        return f"max({self.stringify(expr.args, ', ')})"

    def _print_Equality(self, expr: Expr) -> str:
        return str(self.stringify(expr.args, " == "))

    def _print_Or(self, expr: Expr) -> str:
        return " or ".join(map(self._print, sympy.ordered(expr.args)))

    def _print_Piecewise(self, expr: Expr) -> str:
        *cases, (last, _) = expr.args
        tests = "".join(f"{self._print(x)} if {self._print(test)} else " for x, test in cases)
        return f"({tests}{self._print(last)})"

    def _print_Sum(self, expr: Expr) -> str:
        loops = (
            f" for {n} in arange({self._print(low)}, {self._print(high + 1)})"
            for n, low, high in reversed(expr.limits)
        )
        return f"fsum({self._print(expr.function)}{''.join(loops)})"

    def _print_Integral(self, expr: Expr) -> str:
        return f"integral(lambda {z}: {self._print(log_integrand(expr))})"


def in_python(function: Function, form: Form) -> str:
    """Where terms may cancel, the function raises its own precision until the result settles."""
    problem, (short, where), listed = function.problem, form, ", ".join(function.arguments)
    geometric = problem.memoryless and problem.name in ("a", "p", "D", "b")
    exact = short.is_Rational or short == sympy.oo
    plain = exact or (geometric and not problem.limited and not problem.named)
    margin, result = 4 if plain else 8, _Python().doprint(short)
    body = [line for pair in reversed(where) for line in definition(*pair, margin)]
    whole = short.is_Integer or short.is_Piecewise  # these could come out as a Python int
    body += statement("return", f"mpf({result})" if whole else result, margin)
    if plain:
        return module(function, [*(f"    {x} = mpmathify({x})" for x in function.arguments), *body])
    body = [*folded(f"def form({listed}):", 4), *body, "", *folded(f"given = [{listed}]", 4)]
    return module(function, [*body, _SETTLE], "from contextlib import suppress", "")


def definition(left: Expr, right: Expr, margin: int) -> list[str]:
    """Of a symbol, or of a function like w(k)."""
    if left.is_Symbol:
        return statement(f"{left} =", _Python().doprint(right), margin)
    returned = statement("return", _Python().doprint(right), margin + 4)
    return [" " * margin + f"def {left}:", *returned, ""]


def statement(start: str, value: str, margin: int) -> list[str]:
    lines = folded(f"{start} {value}", margin)
    if len(lines) == 1:
        return lines
    return [" " * margin + f"{start} (", *folded(value, margin + 4, hanging=0), " " * margin + ")"]


def module(function: Function, body: list[str], *head: str) -> str:
    """The function with this body, after the `head` and the import of all it reads of mpmath."""
    first, *rest = (f"    {line}" for line in function.about)
    signature = folded(f"def {function.problem.name}({', '.join(function.arguments)}):")
    helper = [_INTEGRAL] if any("integral(" in line for line in body) else []
    code = "\n".join([*signature, f'    """{first.strip()}', *rest, '    """', *helper, *body])
    (scope,) = symtable(code, "formula", "exec").get_children()
    names = ", ".join(sorted(name for name in _globals(scope) if hasattr(mpmath, name)))
    imports = folded(f"from mpmath import {names if len(names) < 60 else f'({names})'}")
    return with_free_names("\n".join([*head, *imports, "", "", code]))


def _globals(scope: SymbolTable) -> set[str]:
    own = {symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global()}
    return own.union(*map(_globals, scope.get_children()))
