"""A formula as one C99 function of doubles that needs only the standard library."""

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy
from sympy.printing.c import C99CodePrinter

from exactq.errors import InputError
from exactq.symbolic.code import MARK, Function, unwritable
from exactq.symbolic.doubles import Recursion
from exactq.symbolic.printing import folded, ordered_terms
from exactq.symbolic.symbols import Expr, generic, height

_EXACT_DIGITS = 15
_MOST_ROOTS = 16


class CPrinter(C99CodePrinter):  # type: ignore[misc]
    """SymPy's printer has no sums or integrals. Here they become loops, which go to `lines`."""

    def __init__(self, real: str = "double") -> None:
        super().__init__({"math_macros": {}})  # M_PI and its like are not standard C
        self.lines: list[str] = []
        self.includes = ["math"]
        self._real, self.depth, self._loops = real, 1, 0

    def text(self, expr: Expr) -> str:
        return " ".join(self._print(expr).split())

    def emit(self, statement: str) -> None:
        self.lines += folded(statement, 4 * self.depth)

    def paste(self, code: str) -> None:
        """Lines that have their own indentation."""
        for line in code.split("\n"):
            self.lines += folded(line.strip(), len(line) - len(line.lstrip()))

    def _print_Piecewise(self, expr: Expr) -> str:
        *cases, (last, _) = expr.args
        tests = "".join(f"{self._print(test)} ? {self._print(x)} : " for x, test in cases)
        return f"({tests}{self._print(last)})"

    def _loop(self, head: str, term: Callable[[], str]) -> str:
        """The name of a variable that adds up the terms."""
        self._loops += 1
        name = f"t{self._loops}"
        self.emit(f"{self._real} {name} = 0;")
        self.emit(f"for ({head}) {{")
        self.depth += 1
        self.emit(f"{name} += {term()};")
        self.depth -= 1
        self.emit("}")
        return name

    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        return ordered_terms(expr)

    def _print_not_supported(self, expr: Expr) -> str:
        raise unwritable(expr, "C")

    def _print_Rational(self, expr: Expr) -> str:
        if height(expr) <= _EXACT_DIGITS:
            return f"{expr.p}.0" if expr.q == 1 else f"{expr.p}.0/{expr.q}.0"
        value = Fraction(expr.p, expr.q)
        if not sys.float_info.min <= abs(value) <= sys.float_info.max:
            raise InputError(
                "a number in this formula is out of a double's range; use the generated Python"
            )
        return repr(float(value))

    _print_Integer = _print_Zero = _print_Rational

    def _print_NumberSymbol(self, expr: Expr) -> str:
        return repr(float(expr))

    _print_Exp1 = _print_Pi = _print_NumberSymbol

    def _print_Infinity(self, expr: Expr) -> str:
        return "INFINITY"

    def _print_Exp(self, expr: Expr) -> str:
        return f"exp({self._print(expr.args[0])})"

    def _print_log(self, expr: Expr) -> str:
        (y,) = expr.args
        if y.is_Rational and height(y) > _EXACT_DIGITS:
            return f"({math.log(y.p) - math.log(y.q)!r})"
        if y.is_Add and 1 in y.args:
            return f"log1p({self._print(y - 1)})"
        return f"log({self._print(y)})"

    def _print_Named(self, expr: Expr) -> str:
        return f"{expr.name}{MARK}"

    def _print_RootSum(self, expr: Expr) -> str:
        """Weierstrass's iteration finds all the roots at once."""
        terms, root = expr.poly.monic().all_coeffs()[1:], expr.poly.gen
        if len(terms) > _MOST_ROOTS:
            raise InputError(
                f"doubles cannot part the {len(terms)} poles of this tail; use the generated Python"
            )
        self.includes[0], roots = "tgmath", f"roots{self._loops}"
        self.emit(f"long double complex {roots}[{len(terms)}];")
        self.paste(_ROOTS.format(terms=", ".join(map(self.text, terms)), n=len(terms), roots=roots))

        def term() -> str:
            self.emit(f"const long double complex {root} = {roots}[n];")
            return f"creal({self.text(expr.fun.expr)})"

        return self._loop(f"int n = 0; n < {len(terms)}; n++", term)

    def _print_AppliedUndef(self, expr: Expr) -> str:
        return f"{expr.func}[(int)({self._print(expr.args[0])})]"

    def _print_Sum(self, expr: Expr) -> str:
        *inner, (n, low, high) = expr.limits
        term = sympy.Sum(expr.function, *inner) if inner else expr.function
        head = f"double {n} = {self.text(low)}; {n} <= {self.text(high)}; {n}++"
        return self._loop(head, lambda: self.text(term))

    def _print_Integral(self, expr: Expr) -> str:
        """Of an exponential with one peak. Bisection finds that, and then the trapezoid rule runs
        over the logarithm of the distance from it, so that the peak's width does not matter."""
        (z,), exponent = expr.variables, expr.function.args[0]

        def move() -> str:
            self.emit(f"const double {z} = t{self._loops};")
            return f"{self.text(exponent.diff(z))} > 0 ? step : -step"

        def node() -> str:
            self.emit(f"const double {z} = {peak} + side*exp(d);")
            self.emit(f"const double y = {self.text(expr.function)};")
            return "isfinite(y) ? y*exp(d)/256 : 0"  # far out, exp(z) overflows

        def half() -> str:
            return self._loop("double d = -48; d <= 7; d += 1.0/256", node)

        peak = self._loop("double step = 256; step > 1e-9; step /= 2", move)
        return self._loop("int side = -1; side <= 1; side += 2", half)


def c_function(function: Function, recursion: Recursion | None) -> str:
    printer = CPrinter("double" if recursion is None else "long double")
    short, where = function.form.without_functions()
    if recursion is None and short.has(generic(0)) and short.has(generic(1)):
        printer.paste(_SUBTRACTS)
    for symbol, meaning in reversed(where):
        printer.emit(f"const double {symbol} = {printer.text(meaning)};")
    if recursion is None:
        printer.emit(f"return {printer.text(short)};")
        return whole(function, printer.includes, printer.lines)
    _fill_tables(printer, recursion)
    printer.emit(f"const double result = {printer.text(short)};")
    printer.paste("    free(a);\n    return result;")
    return whole(function, ["math", "stdlib"], printer.lines)


def _fill_tables(printer: CPrinter, recursion: Recursion) -> None:
    printer.emit(f"const double last = {printer.text(recursion.last)};")
    printer.paste(_TABLES)
    if recursion.ratio is not None:
        a_0, ratio = printer.text(recursion.count), printer.text(recursion.ratio)
        printer.paste(_BY_RATIO.format(a_0=a_0, ratio=ratio))
    else:
        printer.paste(_EACH_COUNT)
        printer.depth += 1
        printer.emit(f"const long double a_k = {printer.text(recursion.count)};")
        printer.depth -= 1
        printer.paste(_TAKE_COUNT.format(rho=printer.text(recursion.rho)))
    printer.paste(_RECURSION.format(rescale=_RESCALE if recursion.may_overload else ""))


_ROOTS = """\
    {{
        const long double terms[] = {{{terms}}};
        for (int n = 0; n < {n}; n++)
            {roots}[n] = (1 + fabs(terms[0]))*exp((6.3*n/{n} + 0.4)*I);
        for (int step = 0; step < 500*{n}; step++) {{
            long double complex *const y = {roots} + step%{n}, top = 1, gaps = 1;
            for (int n = 0; n < {n}; n++) {{
                top = *y*top + terms[n];
                gaps *= n == step%{n} ? 1 : *y - {roots}[n];
            }}
            *y -= top/gaps;
        }}
    }}"""
_SUBTRACTS = """\
    /* This form subtracts. Where the states in it are rare, as at a light
       load, few digits or none are right. The generated Python keeps them. */"""
_TABLES = """\
    /* The closed form cancels in doubles, and this recursion never subtracts.
       T and S are the tails of a and of T. u_n = p_n/p_0 sums to w, and w to
       G. P_n is the probability of more than n customers. */
    if (!(0 <= last && last <= 10000))
        return NAN;
    const int N = (int)last + 1;
    long double *const a = malloc((7*(size_t)N + 1)*sizeof *a);
    if (!a)
        return NAN;
    long double *const T = a + N + 1, *const S = T + N, *const u = S + N;
    long double *const w = u + N, *const G = w + N, *const P = G + N;
    T[N - 1] = S[N - 1] = 0;"""
_BY_RATIO = """\
    a[0] = {a_0};
    for (int n = 0; n < N; n++)
        a[n + 1] = a[n]*({ratio});
    for (long double n = N, y = a[N]; y*n > 1e-22*S[N - 1]; n++) {{
        T[N - 1] += y;
        S[N - 1] += (n - N)*y;
        y *= {ratio};
    }}"""
_EACH_COUNT = """\
    /* A light tail is summed. A heavy one is what is left of 1 and of rho. */
    long double mass = 0, mean = 0;
    int heavy = 1;
    for (double k = 0; k <= N + 200; k++) {"""
_TAKE_COUNT = """\
        mass += a_k;
        mean += k*a_k;
        heavy = mean < (1 - 1e-13)*({rho});
        if (k <= N)
            a[(int)k] = a_k;
        if (k < N)
            continue;
        T[N - 1] += a_k;
        S[N - 1] += (k - N)*a_k;
        if (heavy ? mass < 0.9999 : k*a_k <= 1e-22*S[N - 1])
            break;
    }}
    if (heavy) {{
        T[N - 1] += 1 - mass;
        S[N - 1] += {rho} - mean - N*(1 - mass);
    }}"""
_RECURSION = """\
    for (int n = N - 1; n > 0; n--) {{
        T[n - 1] = T[n] + a[n];
        S[n - 1] = S[n] + T[n];
    }}
    u[0] = w[0] = 1;
    G[0] = 0;
    P[0] = S[0] + T[0];
    for (int n = 1; n < N; n++) {{
        u[n] = T[n - 1];
        P[n] = S[n - 1];
        for (int r = 1; r < n; r++) {{
            u[n] += u[r]*T[n - r];
            P[n] += u[r]*S[n - r];
        }}
        u[n] /= a[0];
        P[n] += u[n]*S[0];
        w[n] = w[n - 1] + u[n];
        G[n] = G[n - 1] + w[n];{rescale}
    }}"""
_RESCALE = """
        /* Overload makes u so large that only its ratios count. */
        if (u[n] > 1e100) {
            const long double scale = 1e50/u[n];
            for (int r = 0; r <= n; r++)
                u[r] *= scale;
            w[n] *= scale;
            P[n] *= scale;
        }"""


def whole(function: Function, headers: list[str], body: list[str]) -> str:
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
