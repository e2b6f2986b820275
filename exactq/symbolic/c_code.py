"""Expressions as one C99 function of doubles that needs only the standard library."""

import math
import re
import sys
from fractions import Fraction

import sympy
from sympy.printing.c import C99CodePrinter

from exactq.errors import InputError
from exactq.symbolic.code import Function, name_of, unwritable, with_free_names
from exactq.symbolic.printing import folded, ordered_terms
from exactq.symbolic.symbols import Expr, height

_EXACT_DIGITS = 15
_MOST_ROOTS = 16

_SUM = """\
for (double $n = $low; $n <= $high; $n++) {
    $total += $term;
}"""
_PEAK = """\
for (double step = 256; step > 1e-9; step /= 2) {
    const double $z = $total;
    $total += $slope > 0 ? step : -step;
}"""
_AROUND_PEAK = """\
for (double d = -48; d <= 7; d += 1.0/256) {
    for (int side = -1; side <= 1; side += 2) {
        const double $z = $peak + side*exp(d);
        const double y = $term;
        $total += isfinite(y) ? y*exp(d)/256 : 0; /* far out, y overflows */
    }
}"""
_OVER_ROOTS = """\
{
    const long double terms[] = {$terms};
    long double complex roots[$n];
    for (int n = 0; n < $n; n++)
        roots[n] = (1 + fabs(terms[0]))*exp((6.3*n/$n + 0.4)*I);
    for (int step = 0; step < 500*$n; step++) {
        long double complex *const y = roots + step%$n, top = 1, gaps = 1;
        for (int n = 0; n < $n; n++) {
            top = *y*top + terms[n];
            gaps *= n == step%$n ? 1 : *y - roots[n];
        }
        *y -= top/gaps;
    }
    for (int n = 0; n < $n; n++) {
        const long double complex $root = roots[n];
        $total += creal($term);
    }
}"""


class CWriter(C99CodePrinter):  # type: ignore[misc]
    """It gathers the lines of a function. Sums and integrals become loops."""

    def __init__(self) -> None:
        super().__init__({"math_macros": {}})  # M_PI and its like are not standard C
        self._body: list[str] = []
        self._indent, self._loops = 4, 0

    def write(self, code: str, **values: Expr) -> None:
        """Add lines, with each $name put in. The loops that a value needs go before its line."""
        outer = self._indent
        for line in code.split("\n"):
            self._indent = outer + len(line) - len(line.lstrip())
            filled = re.sub(r"\$(\w+)", lambda name: self._print(values[name[1]]), line)
            self._body += folded(" ".join(filled.split()), self._indent)
        self._indent = outer

    def define(self, name: Expr, value: Expr) -> None:
        self.write("const double $name = $value;", name=name, value=value)

    def whole(self, function: Function) -> str:
        """The function whose body is all that was written."""
        body = "\n".join(self._body)
        headers = ["float"] if "DBL_EPSILON" in body else []
        headers += ["tgmath" if "double complex " in body else "math"]
        headers += ["stdlib"] if "malloc(" in body else []
        listed = ", ".join(f"double {name}" for name in function.arguments) or "void"
        lines = [f"#include <{header}.h>" for header in headers]
        lines += ["", "/*", *(f" * {line}" for line in function.about), " */"]
        lines += [*folded(f"double {function.problem.name}({listed})"), "{", body, "}"]
        return with_free_names("\n".join(lines))

    def _total(self, loop: str, **values: Expr) -> str:
        """The name of a new variable, to which the loop adds."""
        self._loops += 1
        total = f"t{self._loops}"
        self.write(f"long double $total = 0;\n{loop}", total=total, **values)
        return total

    def _print_Sum(self, expr: Expr) -> str:
        *inner, (n, low, high) = expr.limits
        term = sympy.Sum(expr.function, *inner) if inner else expr.function
        return self._total(_SUM, n=n, low=low, high=high, term=term)

    def _print_Integral(self, expr: Expr) -> str:
        """Of an exponential with one peak. Bisection finds that, and then the trapezoid rule runs
        over the logarithm of the distance from it, so that the peak's width does not matter."""
        (z,), exponent = expr.variables, expr.function.args[0]
        peak = self._total(_PEAK, z=z, slope=exponent.diff(z))
        return self._total(_AROUND_PEAK, z=z, peak=peak, term=expr.function)

    def _print_RootSum(self, expr: Expr) -> str:
        """Weierstrass's iteration finds all the roots at once."""
        if (n := expr.poly.degree()) > _MOST_ROOTS:
            raise InputError(
                f"doubles cannot part the {n} poles of this tail; use the generated Python"
            )
        terms, term = self.stringify(expr.poly.monic().all_coeffs()[1:], ", "), expr.fun.expr
        return self._total(_OVER_ROOTS, terms=terms, n=str(n), root=expr.poly.gen, term=term)

    _as_ordered_terms = staticmethod(ordered_terms)
    _print_Named = staticmethod(name_of)

    def _print_Piecewise(self, expr: Expr) -> str:
        *cases, (last, _) = expr.args
        tests = "".join(f"{self._print(test)} ? {self._print(x)} : " for x, test in cases)
        return f"({tests}{self._print(last)})"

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

    def _print_AppliedUndef(self, expr: Expr) -> str:
        return f"{expr.func}[(int)({self._print(expr.args[0])})]"
