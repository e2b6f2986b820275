"""A formula as one C99 function of doubles that needs only <math.h>."""

import sys
from collections.abc import Callable
from fractions import Fraction

import sympy
from sympy.printing.precedence import PRECEDENCE

from exactq.errors import InputError
from exactq.symbolic.code import Function, unwritable
from exactq.symbolic.printing import Text, folded
from exactq.symbolic.symbols import Expr, height

_SAME = "exp log erf erfc sin cos tan atan sinh cosh tanh asinh acosh atanh"
_NAMES = {name: name for name in _SAME.split()} | {"gamma": "tgamma", "Max": "fmax", "Abs": "fabs"}
_EXACT_DIGITS = 15


class _Printer(Text):
    """Sums, integrals and binomials become loops, which go to `lines` ahead of their use."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []
        self._depth, self._loops = 1, 0

    def emit(self, statement: str) -> None:
        self.lines += folded(statement, 4 * self._depth)

    def _loop(self, operator: str, head: str, term: Callable[[], str]) -> str:
        self._loops += 1
        name = f"t{self._loops}"
        self.emit(f"double {name} = {int(operator == '*=')};")
        self.emit(f"for ({head}) {{")
        self._depth += 1
        self.emit(f"{name} {operator} {term()};")
        self._depth -= 1
        self.emit("}")
        return name

    def _print_Rational(self, expr: Expr) -> str:
        if height(expr) <= _EXACT_DIGITS:
            return f"{expr.p}.0" if expr.q == 1 else f"{expr.p}.0/{expr.q}.0"
        value = Fraction(expr.p, expr.q)
        if not sys.float_info.min <= abs(value) <= sys.float_info.max:
            raise InputError(
                "a number in this formula is out of a double's range; use --format python"
            )
        return repr(float(value))

    _print_Integer = _print_Zero = _print_Rational

    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1.0)"

    def _print_Pi(self, expr: Expr) -> str:
        return "acos(-1.0)"

    def _print_Mul(self, expr: Expr) -> str:
        factor, rest = expr.as_coeff_Mul()
        if height(factor) <= _EXACT_DIGITS:
            return str(super()._print_Mul(expr))
        return f"{self._print(factor)}*{self.parenthesize(rest, PRECEDENCE['Mul'], strict=True)}"

    def _print_Pow(self, expr: Expr) -> str:
        if expr.exp == sympy.S.Half:
            return f"sqrt({self._print(expr.base)})"
        return f"pow({self.stringify(expr.args, ', ')})"

    def _print_Function(self, expr: Expr) -> str:
        if type(expr).__name__ not in _NAMES:
            raise unwritable(expr, "C")
        return f"{_NAMES[type(expr).__name__]}({self.stringify(expr.args, ', ')})"

    _print_Max = _print_Function

    def _print_factorial(self, expr: Expr) -> str:
        return f"tgamma({self._print(expr.args[0] + 1)})"

    def _print_frac(self, expr: Expr) -> str:
        return f"fmod({self._print(expr.args[0])}, 1.0)"

    def _print_binomial(self, expr: Expr) -> str:
        top, k = expr.args
        h = sympy.Symbol("h")
        head = f"double h = 1; h <= {self._print(k)}; h++"
        return self._loop("*=", head, lambda: self._print((top - k + h) / h))

    def _print_Equality(self, expr: Expr) -> str:
        return str(self.stringify(expr.args, " == "))

    def _print_Or(self, expr: Expr) -> str:
        return " || ".join(map(self._print, sympy.ordered(expr.args)))

    def _print_Piecewise(self, expr: Expr) -> str:
        *cases, (last, _) = expr.args
        tests = "".join(f"{self._print(test)} ? {self._print(x)} : " for x, test in cases)
        return f"({tests}{self._print(last)})"

    def _print_Sum(self, expr: Expr) -> str:
        *inner, (n, low, high) = expr.limits
        term = sympy.Sum(expr.function, *inner) if inner else expr.function
        head = f"double {n} = {self._print(low)}; {n} <= {self._print(high)}; {n}++"
        return self._loop("+=", head, lambda: self._print(term))

    def _print_Integral(self, expr: Expr) -> str:
        """Over x > 0, by the trapezoid rule in u, on each side of 1, where log x = +-e^u."""
        x = expr.variables[0]

        def node() -> str:
            self.emit(f"const double {x} = exp(side*exp(u));")
            self.emit(f"const double y = {self._print(expr.function)};")
            return f"isnan(y) ? 0 : y*{x}*exp(u)/256"  # far out, infinity meets zero

        def half() -> str:
            return self._loop("+=", "double u = -40; u <= 6; u += 1.0/256", node)

        return self._loop("+=", "int side = -1; side <= 1; side += 2", half)

    def _print_expint(self, expr: Expr) -> str:
        (order, z), x = expr.args, sympy.Symbol("x")
        integrand = sympy.exp(-z * (1 + x)) / (1 + x) ** order
        return self._print_Integral(sympy.Integral(integrand, (x, 0, sympy.oo)))


def c_function(function: Function) -> str:
    printer, (short, where) = _Printer(), function.form.without_functions()
    for symbol, meaning in where:
        printer.emit(f"const double {symbol} = {printer.doprint(meaning)};")
    printer.emit(f"return {printer.doprint(short)};")
    return _whole(function, ["math"], printer.lines)


def _whole(function: Function, headers: list[str], body: list[str]) -> str:
    listed = ", ".join(f"double {name}" for name in function.arguments) or "void"
    includes = [f"#include <{header}.h>" for header in headers]
    signature = folded(f"double {function.name}({listed})")
    return "\n".join(
        [
            *includes,
            "",
            "/*",
            *(f" * {line}" for line in function.about),
            " */",
            *signature,
            "{",
            *body,
            "}",
        ]
    )


_BEST_M = """\
    /* C has no Lambert W, so bisect for the least n = m + 1 at which
       n - rho (1 - rho^n)/(1 - rho) reaches K. The arguments were rounded
       already: within that rounding it is a tie, and the smaller m wins. */
    const double K = (f - s)*(1 - rho)/c, q = rho/(1 - rho);
    double low = 0, high = ceil(K + q) + 1;
    for (;;) {
        const double n = floor(low/2 + high/2);
        if (!(low < n && n < high))
            return high - 1;
        if (n + q*expm1(n*log(rho)) >= K - 8*DBL_EPSILON*(n + f/c))
            high = n;
        else
            low = n;
    }"""


def c_best_m(function: Function, values: list[Expr]) -> str:
    """`values` are rho, c, f and s, each a number or its symbol."""
    printer = _Printer()
    for name, value in zip(("rho", "c", "f", "s"), values, strict=True):
        if value.is_number:
            printer.emit(f"const double {name} = {printer.doprint(value)};")
    return _whole(function, ["float", "math"], [*printer.lines, _BEST_M])
