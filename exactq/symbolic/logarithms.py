"""Products as sums of logarithms. In doubles, a factor of a_k overflows long before a_k does."""

import sympy

from exactq.service.law import Law
from exactq.symbolic import laws
from exactq.symbolic.summable import Integral
from exactq.symbolic.symbols import Expr, x

PLAIN_UP_TO = 4  # at so low an index, the plain form loses about a digit
h, z = sympy.Symbol("h"), sympy.Symbol("log_x", real=True)


class Exp(sympy.Function):  # type: ignore[misc]
    """exp, which SymPy does not turn back into a product."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return self


def count_in_logs(law: Law, rho: Expr, index: Expr) -> Expr:
    """a_k in a form that neither overflows nor cancels."""
    if parts := laws.mixed(law):
        return sympy.Add(*(p * count_in_logs(part, rho * mean, index) for part, p, mean in parts))
    if not law.memoryless and (integral := laws.from_densities(law, rho, index)) is not None:
        return in_logs(integral)
    a_k = laws.count(law, rho, index)
    near = index.is_Integer and index <= PLAIN_UP_TO
    return a_k if near or a_k.is_Rational or a_k.is_Piecewise else in_logs(a_k)


def in_logs(expression: Expr) -> Expr:
    """The same value, with the positive factors of each term under one exponential.

    A term with an integral becomes the integral of one exponential over all real log x.
    """
    if expression.is_Add:
        return sympy.Add(*map(in_logs, expression.args))
    if expression.could_extract_minus_sign():
        return -in_logs(-expression)
    logs: list[Expr] = []
    others, integral = [], False
    for factor in sympy.Mul.make_args(expression):
        if isinstance(factor, sympy.Integral):
            terms = sympy.Add.make_args(log_integrand(factor))
            logs, integral = logs + [in_logs(y) if y.has(sympy.gamma) else y for y in terms], True
        elif _is_positive(factor):
            logs.append(_logarithm(factor))
        else:
            others.append(factor)
    product = Exp(sympy.Add(*logs)) if logs else sympy.S.One
    whole_line = z, -sympy.oo, sympy.oo
    return sympy.Mul(*others, Integral(product, whole_line) if integral else product)


def log_integrand(integral: Expr) -> Expr:
    """The logarithm of what is integrated over all real log x. It rises to one peak."""
    in_z = _logarithm(integral.function).xreplace({x: sympy.exp(z)})
    return sympy.powsimp(in_z + z, combine="exp")


def _is_positive(factor: Expr) -> bool:
    base = factor.as_base_exp()[0]
    if base.is_Add or base.is_Mul:  # SymPy would look for the roots of each derivative
        return all(map(_is_positive, base.args))
    if isinstance(base, sympy.factorial | sympy.binomial):  # in a_k, the top is above k - 1
        return True
    positive = {symbol: sympy.Dummy(positive=True) for symbol in base.free_symbols}
    return bool(base.xreplace(positive).is_positive)


def _logarithm(positive: Expr) -> Expr:
    match positive:
        case sympy.Mul():
            return sympy.Add(*map(_logarithm, positive.args))
        case sympy.exp() | sympy.Pow():
            base, exponent = positive.as_base_exp()
            return exponent * _logarithm(base)
        case sympy.factorial():
            return sympy.loggamma(positive.args[0] + 1, evaluate=False)
        case sympy.gamma():
            return sympy.loggamma(positive.args[0], evaluate=False)
        case sympy.binomial():  # a difference of lgamma would cancel for a large shape
            top, k = positive.args
            return sympy.Sum(sympy.log((top - k + h) / h), (h, 1, k))
    return sympy.log(positive)
