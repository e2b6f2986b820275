"""Products as sums of logarithms. In doubles, a factor of a_k overflows long before a_k does."""

import sympy

from exactq.symbolic.symbols import Expr, x

h, z = sympy.symbols("h log_x")


class Exp(sympy.Function):  # type: ignore[misc]
    """exp, which SymPy does not turn back into a product."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return self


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
    return sympy.Mul(*others, sympy.Integral(product, whole_line) if integral else product)


def log_integrand(integral: Expr) -> Expr:
    """The logarithm of what is integrated over all real log x. It rises to one peak."""
    total = _logarithm(integral.function)
    in_z = total.xreplace({sympy.log(x): z}).replace(_is_power_of_x, _in_z).subs(x, sympy.exp(z))
    return sympy.powsimp(in_z + z, combine="exp")


def _is_power_of_x(part: Expr) -> bool:
    return bool(part.is_Pow and part.base == x)


def _in_z(power: Expr) -> Expr:
    return sympy.exp(power.exp * z)


def _is_positive(factor: Expr) -> bool:
    base = factor.as_base_exp()[0]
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
