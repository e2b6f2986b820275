"""Common runs of steps. They only call the kernel, so they add nothing to what is trusted."""

from sympy import Eq, Expr, Implies, oo, true
from sympy.logic.boolalg import Boolean

from proofs.kernel import Theorem, parts, prove, split, summed, total
from proofs.setting import a, k, law, mean, nonnegative, x, y, z

scaled = prove(((x >= 0) & (y <= z)) >> (x * y <= x * z))


def averaged(claim: Boolean, *facts: Theorem, apart: int = 0) -> Theorem:
    """From `left <= right` (or =) for each k >= apart, the same between their means.

    The first `apart` terms need not obey it: what they differ by is added on the right.
    """
    premise, relation = parts(claim)
    left, right = relation.args
    each = Implies(premise & (k >= apart), relation)
    termwise = [] if each == true else [prove(each, *facts)]
    weighted = Implies(premise, relation.func(a(k) * left, a(k) * right))
    signs = [] if isinstance(relation, Eq) else [scaled.at(x=a(k), y=left, z=right), nonnegative]
    rest = summed(weighted, apart, oo, *termwise, *signs)
    head = sum((a(k) * (left - right)).subs(k, first) for first in range(apart))
    cuts = [split(mean(side), apart) for side in (left, right) if apart]
    means = [mean(side) if side.has(k) else side for side in (left, right)]
    return prove(Implies(premise, relation.func(means[0], means[1] + head)), rest, law, *cuts)


def trimmed(premise: Boolean, whole: Expr, low: Expr, high: Expr, *facts: Theorem) -> Theorem:
    """A sum equals its part from low to high, if the facts make its other terms 0."""
    term, (_, first, last) = whole.term(k), whole.args
    vanish = Implies(premise, Eq(term, 0))
    steps = []
    if low != first:
        steps += [split(whole, low), summed(vanish, first, low - 1, *facts)]
    if high != last:
        steps += [split(total(term, low, last), high + 1), summed(vanish, high + 1, last, *facts)]
    return prove(Implies(premise, Eq(whole, total(term, low, high))), *steps, *facts)
