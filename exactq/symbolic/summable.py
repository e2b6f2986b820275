"""Sums and logarithms, rewritten so that `doit`, `evalf` and `lambdify` all get them right."""

import sympy
from sympy.core.function import AppliedUndef


class Sum(sympy.Sum):  # type: ignore[misc]
    """One that is not a number. To order terms for print, SymPy would evaluate each that is."""

    is_number = False


class Integral(sympy.Integral):  # type: ignore[misc]
    """One that is not a number, for the same reason."""

    is_number = False


def as_sympys(expression: sympy.Expr) -> sympy.Expr:
    """With SymPy's own classes in place of those two."""
    return expression.replace(Sum, sympy.Sum).replace(Integral, sympy.Integral)


def rescaled(term: sympy.Expr, bounds: sympy.Tuple) -> sympy.Expr:
    """A sum with its first a_k taken outside.

    `evalf` drops the rest of a sum at the first term that is small, whatever follows it.
    """
    n, low, _ = bounds
    first = sympy.Mul(*(x.subs(n, low) for x in term.atoms(AppliedUndef) if x.name == "a"))
    return first * sympy.Sum(term / first, bounds)


def rectangular(term: sympy.Expr, *ranges: sympy.Tuple) -> sympy.Expr:
    """A sum whose inner ranges are fixed, with the terms that this adds set to 0.

    `doit` sums an inner range that ends at the outer index symbolically, and can get it wrong.
    """
    *inner, outer = ranges
    r, _, last = outer
    if inner:
        # SymPy merges a sum of a sum, and `evalf` leaves that undone. A term apart prevents it.
        [(n, low, high)] = inner
        term = term.subs(n, low) + sympy.Sum(term, (n, low + 1, high))

    def widened(term: sympy.Expr, bounds: sympy.Tuple) -> sympy.Expr:
        n, low, high = bounds
        if high.has(r):
            term, high = term * sympy.Heaviside(high - n, 1), high.subs(r, last)
        return sympy.Sum(term, (n, low, high))

    return Sum(term.replace(sympy.Sum, widened), outer)


def off_poles(top: sympy.Expr, n: sympy.Expr) -> sympy.Expr:
    """A binomial, as 0 times a harmless one where `top` is whole and below n.

    `lambdify` writes it in gamma functions, which have poles there. A negative `top` comes only
    with the terms that `rectangular` adds.
    """
    whole, parts = sympy.expand(top).as_numer_denom()
    if not (n.is_Symbol and whole.coeff(n).is_negative):  # as in a_k, whose top grows with k
        return sympy.binomial(top, n)
    zero = sympy.Heaviside(parts * n - whole, 0)
    if parts != 1:
        zero *= 1 - sympy.sign(sympy.Mod(whole, parts))
    return (1 - zero) * sympy.binomial(top + zero / 2, n)


class log(sympy.Function):  # type: ignore[misc]
    """A logarithm in a case that does not apply unless its argument is above 0."""


def real_log(y: sympy.Expr) -> sympy.Expr:
    """That logarithm, and 0 elsewhere. SymPy works out every case, and cannot compare with -oo."""
    return sympy.log(sympy.Max(y, sympy.Heaviside(-y, 1)))


def real_sum(polynomial: sympy.Expr, term: sympy.Lambda, root: sympy.Symbol) -> sympy.Expr:
    """A sum over complex roots, without the rounding error that `evalf` leaves as a part in i."""
    return sympy.RootSum(polynomial, sympy.Lambda(root, sympy.re(term.expr, evaluate=False)), root)
