"""Common runs of steps. They only call the kernel, so they add nothing to what is trusted."""

from collections.abc import Callable, Collection

from sympy import And, Basic, Eq, Expr, Implies, Lambda, Symbol, oo, true
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel import (
    Theorem,
    function,
    k,
    parameter,
    parts,
    prove,
    specialise,
    split,
    summed,
    total,
)
from proofs.notation import a, mean, rho, x, y, z
from proofs.setting import law, nonnegative, summable

scaled = prove(((x >= 0) & (y <= z)) >> (x * y <= x * z))
strictly_scaled = prove(((x > 0) & (y < z)) >> (x * y < x * z))
multiplied = prove(Eq(y, z) >> Eq(x * y, x * z))
cancelled = prove(((x > 0) & Eq(x * y, x * z)) >> Eq(y, z))

# For the printed proofs, which show what a tactic gives and not how.
ARITHMETIC = {scaled, strictly_scaled, multiplied, cancelled}
MULTIPLES: set[Theorem] = set()
REASONS: dict[Theorem, tuple[str, list[Theorem]]] = {}
PHRASES: dict[str, Callable[[Expr], Boolean]] = {}  # words for a formula about one state


def times(factor: Expr, fact: Theorem) -> Theorem:
    """Both sides of a relation, multiplied. For an inequality, the factor's sign is a premise."""
    premises, relation = [], fact.statement
    while isinstance(relation, Implies):
        premise, relation = relation.args
        premises.append(premise)
    if isinstance(relation, Eq):
        rule, (low, high) = multiplied, relation.args
    else:
        strict, low, high = "=" not in relation.rel_op, relation.lts, relation.gts
        rule = strictly_scaled if strict else scaled
        premises.append(factor > 0 if strict else factor >= 0)
    product = relation.func(*(factor * side for side in relation.args))
    result = prove(Implies(And(*premises), product), fact, rule.at(x=factor, y=low, z=high))
    MULTIPLES.add(result)
    return result


def averaged(claim: Boolean, *facts: Theorem, apart: int = 0) -> Theorem:
    """From `left <= right` (or =) for each k >= apart, the same between their means.

    The first `apart` terms need not obey it: what they differ by is added on the right.
    """
    premise, relation = parts(claim)
    left, right = relation.args
    each = Implies(premise & (k >= apart), relation)
    stated = each == true or any(fact.statement == each for fact in facts)
    termwise = facts if stated else [prove(each, *facts, summable)]
    weighted = Implies(premise, relation.func(a(k) * left, a(k) * right))
    signs = [] if isinstance(relation, Eq) else [scaled.at(x=a(k), y=left, z=right), nonnegative]
    rest = summed(weighted, apart, oo, *termwise, *signs, summable)
    head = sum((a(k) * (left - right)).subs(k, first) for first in range(apart))
    cuts = [split(mean(side), apart) for side in (left, right) if apart]
    means = [_mean(side) for side in (left, right)]
    result = prove(Implies(premise, relation.func(means[0], means[1] + head)), rest, law, *cuts)
    REASONS[result] = "taking means over the arrivals", [*termwise, *signs[1:], law]
    return result


def _mean(term: Expr) -> Expr:
    """The mean over k, with no series if the term is linear in k."""
    slope = (term.subs(k, k + 1) - term).expand()
    return mean(term) if slope.has(k) else term.subs(k, rho)


def trimmed(premise: Boolean, whole: Expr, low: Expr, high: Expr, *facts: Theorem) -> Theorem:
    """A sum equals its part from low to high, if the facts make its other terms 0."""
    term, (_, first, last) = whole.term(k), whole.args
    vanish = Implies(premise, Eq(term, 0))
    steps = []
    if low != first:
        steps += [split(whole, low), summed(vanish, first, low - 1, *facts)]
    if high != last:
        steps += [split(total(term, low, last), high + 1), summed(vanish, high + 1, last, *facts)]
    result = prove(Implies(premise, Eq(whole, total(term, low, high))), *steps, *facts)
    REASONS[result] = "as the other terms are 0", list(facts)
    return result


def renamed(
    theorem: Theorem,
    suffix: str,
    values: dict[Basic, Basic],
    *facts: Theorem,
    proving: Collection[str] = (),
) -> Theorem:
    """The theorem for a second model. Each defined name that the values change gets the suffix."""
    values = dict(values)
    definitions = [h for h in theorem.hypotheses if h.defines]
    while True:
        changed = {old.name for old in values}
        touched = [h for h in definitions if h.uses & changed and h.defines not in changed]
        if not touched:
            return specialise(theorem, values, *facts, proving=proving)
        for h in touched:
            head = next(u for u in h.formula.atoms(Symbol, AppliedUndef) if u.name == h.defines)
            name, integer = head.name + suffix, bool(head.is_integer)
            if arguments := (x, y, z)[: len(head.args)]:
                values[head.func] = Lambda(arguments, function(name, integer)(*arguments))
            else:
                values[head] = parameter(name, integer)
