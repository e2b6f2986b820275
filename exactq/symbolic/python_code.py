"""A formula as a Python function that needs only mpmath."""

import mpmath
import sympy
from sympy.core.function import AppliedUndef

from exactq.symbolic.code import MARK, Function, unwritable
from exactq.symbolic.logarithms import log_integrand, z
from exactq.symbolic.printing import Text, folded
from exactq.symbolic.symbols import Expr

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
INTEGRAL = """\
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


class PythonPrinter(Text):
    def __init__(self) -> None:
        super().__init__()
        self.imports: set[str] = set()

    def call(self, name: str, *arguments: Expr | str) -> str:
        self.imports.add(name)
        return f"{name}({self.stringify(arguments, ', ')})"

    def import_lines(self) -> list[str]:
        names = ", ".join(sorted(self.imports))
        return folded(f"from mpmath import {names if len(names) < 60 else f'({names})'}")

    def _print_Rational(self, expr: Expr) -> str:
        return f"{self.call('mpf', sympy.Integer(expr.p))}/{self._print(sympy.Integer(expr.q))}"

    def _print_Exp1(self, expr: Expr) -> str:
        return self.call("exp", "1")

    def _print_Pi(self, expr: Expr) -> str:
        self.imports.add("pi")
        return "pi"

    def _print_Pow(self, expr: Expr) -> str:
        if abs(expr.exp) == sympy.S.Half:
            self.imports.add("sqrt")
        return str(super()._print_Pow(expr))

    def _print_Function(self, expr: Expr) -> str:
        if isinstance(expr, AppliedUndef):
            (k,) = expr.args
            return f"{expr.func}({self.call('mpf', k) if k.is_Integer else self._print(k)})"
        name = _RENAMED.get(type(expr).__name__, type(expr).__name__)
        if not callable(getattr(mpmath, name, None)):
            raise unwritable(expr, "mpmath")
        return self.call(name, *expr.args)

    _print_factorial = _print_binomial = _print_floor = _print_Function

    def _print_Named(self, expr: Expr) -> str:
        return f"{expr.name}{MARK}"

    def _print_RootSum(self, expr: Expr) -> str:
        self.imports.add("mp")
        terms = f"[{self.stringify(expr.poly.all_coeffs(), ', ')}]"
        roots = self.call("polyroots", terms, "maxsteps=10*mp.prec", "extraprec=mp.prec")
        return (
            self.call("fsum", f"{self._print(expr.fun.expr)} for {expr.poly.gen} in {roots}")
            + ".real"
        )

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
        loops = "".join(
            f" for {n} in {self.call('arange', low, high + 1)}"
            for n, low, high in reversed(expr.limits)
        )
        return self.call("fsum", self._print(expr.function) + loops)

    def _print_Integral(self, expr: Expr) -> str:
        self.imports |= {"exp", "mpf", "quad"}
        return f"integral(lambda {z}: {self._print(log_integrand(expr))})"

    def _print_Infinity(self, expr: Expr) -> str:
        self.imports.add("inf")
        return "inf"


def python_function(function: Function, cancels: bool) -> str:
    """Where terms may cancel, the function raises its own precision until the result settles."""
    printer, listed = PythonPrinter(), ", ".join(function.arguments)
    (short, where), margin = function.form, 8 if cancels else 4
    body = []
    for left, right in reversed(where):
        if left.is_Symbol:
            body += statement(f"{left} =", printer.doprint(right), margin)
        else:
            returned = statement("return", printer.doprint(right), margin + 4)
            body += [" " * margin + f"def {left}:", *returned, ""]
    text = printer.doprint(short)
    body += statement("return", printer.call("mpf", text) if _is_whole(short) else text, margin)
    head = []
    if cancels:
        printer.imports |= {"mp", "mpmathify"}
        head = ["from contextlib import suppress", ""]
        given = folded(f"given = [{listed}]", 4)
        body = [*folded(f"def form({listed}):", 4), *body, "", *given, _SETTLE]
        body[:0] = [INTEGRAL] if "quad" in printer.imports else []
    elif listed:
        printer.imports.add("mpmathify")
        body[:0] = [f"    {name} = mpmathify({name})" for name in function.arguments]
    return "\n".join([*head, *printer.import_lines(), "", "", *opening(function), *body])


def _is_whole(expression: Expr) -> bool:
    """Whether the text could come out as a Python int."""
    return bool(expression.is_Integer or expression.is_Piecewise)


def statement(start: str, value: str, margin: int) -> list[str]:
    lines = folded(f"{start} {value}", margin)
    if len(lines) == 1:
        return lines
    return [" " * margin + f"{start} (", *folded(value, margin + 4, hanging=0), " " * margin + ")"]


def opening(function: Function) -> list[str]:
    first, *rest = (f"    {line}" for line in function.about)
    signature = folded(f"def {function.name}({', '.join(function.arguments)}):")
    return [*signature, f'    """{first.strip()}', *rest, '    """']
