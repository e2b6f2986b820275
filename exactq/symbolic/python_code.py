"""A formula as a Python function that needs only mpmath."""

import mpmath
import sympy

from exactq.symbolic.code import Function, folded, unwritable
from exactq.symbolic.printing import Text
from exactq.symbolic.symbols import Expr

_RENAMED = {"uppergamma": "gammainc", "LambertW": "lambertw", "Abs": "fabs"}
_LONG_SUM = 100  # terms; Python's compiler recurses once for each +


class _Printer(Text):
    def __init__(self) -> None:
        super().__init__()
        self.imports = {"mpmathify"}

    def call(self, name: str, *arguments: Expr | str) -> str:
        self.imports.add(name)
        return f"{name}({self.stringify(arguments, ', ')})"

    def _print_Rational(self, expr: Expr) -> str:
        return f"{self.call('mpf', sympy.Integer(expr.p))}/{self._print(sympy.Integer(expr.q))}"

    def _print_Exp1(self, expr: Expr) -> str:
        return self.call("exp", "1")

    def _print_Pi(self, expr: Expr) -> str:
        self.imports.add("pi")
        return "pi"

    def _print_Add(self, expr: Expr) -> str:
        if len(expr.args) <= _LONG_SUM:
            return str(super()._print_Add(expr))
        return self.call("fsum", f"[{self.stringify(self._as_ordered_terms(expr), ', ')}]")

    def _print_Pow(self, expr: Expr) -> str:
        if abs(expr.exp) == sympy.S.Half:
            self.imports.add("sqrt")
        return str(super()._print_Pow(expr))

    def _print_Function(self, expr: Expr) -> str:
        name = _RENAMED.get(type(expr).__name__, type(expr).__name__)
        if not callable(getattr(mpmath, name, None)):
            raise unwritable(expr, "mpmath")
        return self.call(name, *expr.args)

    _print_factorial = _print_binomial = _print_Function

    def _print_Max(self, expr: Expr) -> str:
        return f"max({self.stringify(expr.args, ', ')})"

    def _print_Equality(self, expr: Expr) -> str:
        return str(self.stringify(expr.args, " == "))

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
        """Over x > 0. The nodes crowd at 1, where a law of small variance has its mass."""
        self.imports.add("inf")
        integrand = f"lambda {expr.variables[0]}: {self._print(expr.function)}"
        return self.call("quad", integrand, "[0, 1, 4, 16, 64, inf]")


def python_function(function: Function, cancels: bool) -> str:
    """Where terms may cancel, the function raises its own precision until the result settles."""
    printer, listed = _Printer(), ", ".join(function.arguments)
    depth = 2 if cancels else 1
    body = []
    for symbol, meaning in function.form.where:
        body += _statement(f"{symbol} =", printer.doprint(meaning), depth)
    short = function.form.short
    text = printer.doprint(short)
    body += _statement("return", printer.call("mpf", text) if _is_whole(short) else text, depth)
    if cancels:
        printer.imports.add("autoprec")
        body = [
            *folded(f"def form({listed}):", 1),
            *body,
            "",
            "    # Terms cancel, so add precision until two results agree.",
            *folded(f"given = [{listed}]", 1),
            "    return autoprec(lambda: form(*map(mpmathify, given)), catch=ZeroDivisionError)()",
        ]
    else:
        body[:0] = [f"    {name} = mpmathify({name})" for name in function.arguments]
    imports = printer.imports - (set() if cancels or listed else {"mpmathify"})
    names = ", ".join(sorted(imports))
    head = folded(f"from mpmath import {names if len(names) < 60 else f'({names})'}", 0)
    return "\n".join([*head, "", "", *_opening(function), *body])


def _is_whole(expression: Expr) -> bool:
    """Whether the text could come out as a Python int."""
    return bool(expression.is_Integer or expression.is_Piecewise)


def _statement(start: str, value: str, depth: int) -> list[str]:
    lines = folded(f"{start} {value}", depth)
    return lines if len(lines) == 1 else folded(f"{start} ({value})", depth)


def _opening(function: Function) -> list[str]:
    first, *rest = function.comment("    ")
    signature = folded(f"def {function.name}({', '.join(function.arguments)}):", 0)
    return [*signature, f'    """{first.strip()}', *rest, '    """']


_BEST_M = """\
    # An exact tie puts the ceiling on a whole number, so fractions decide it.
    # A float or mpf was rounded already: within that rounding, it ties too.
    eps = 0

    def exact(x):
        nonlocal eps
        if isinstance(x, mpf):
            eps = max(eps, Fraction(2) ** (1 - mp.prec))
            return int(x.man) * Fraction(2) ** int(x.exp)
        if isinstance(x, float):
            eps = max(eps, Fraction(2) ** -52)
        return Fraction(x)

    rho, c, f, s = map(exact, ({values}))
    K, q = (f - s)*(1 - rho)/c, rho/(1 - rho)
    if K <= 1 - rho:
        return 0
    with mp.workprec(150 + 4*int(K + q).bit_length()):
        r, total = mpmathify(rho), mpmathify(K + q)
        root = total - lambertw(r/(1 - r)*log(r)*r**total).real/log(r)
        n = int(nint(root))
        gap = K + q - n - 8*eps*(n + f/c)
        if gap <= 0:
            return n - 1
        if abs(root - n) > 1e-20:
            return n - 1 if mpmathify(q)*r**n >= mpmathify(gap) else n
    return n - 1 if q*rho**n >= gap else n"""


def python_best_m(function: Function, values: list[Expr]) -> str:
    """`values` are rho, c, f and s, each a number or its symbol."""
    listed = ", ".join(
        f"Fraction({Text().doprint(x).replace('/', ', ')})" if x.is_number else x.name
        for x in values
    )
    head = [
        "from fractions import Fraction",
        "",
        "from mpmath import lambertw, log, mp, mpf, mpmathify, nint",
    ]
    return "\n".join([*head, "", "", *_opening(function), _BEST_M.format(values=listed)])
