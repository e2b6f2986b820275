"""The rules for sums, series and limits. They hold because each series converges absolutely."""

from sympy import And, Dummy, Eq, Expr, Function, Ge, Implies, Le, S, Tuple, oo
from sympy.logic.boolalg import Boolean

from proofs.kernel.errors import MalformedError
from proofs.kernel.rules import prove
from proofs.kernel.terms import (
    K,
    Limiting,
    Opaque,
    Total,
    Variable,
    check,
    defined,
    k,
    parts,
    total,
)
from proofs.kernel.theorem import (
    LIMIT,
    SERIES,
    Theorem,
    conclude,
    require_defined,
    require_free,
    require_shown,
)


def summed(claim: Boolean, low: Expr, high: Expr, *facts: Theorem) -> Theorem:
    """A relation (=, <= or >=) that holds for each k from low to high holds for the sums."""
    premise, relation = parts(claim)
    if not isinstance(relation, Eq | Le | Ge):
        raise MalformedError(f"{relation} cannot be summed")
    if Tuple(premise, low, high).has(k):
        raise MalformedError("k may occur only in the terms of the sum")
    require_free([k], facts)
    each = prove(Implies(premise & (k >= low) & (k <= high), relation), *facts)
    sums = Implies(premise, relation.func(*(total(side, low, high) for side in relation.args)))
    require_defined(sums, facts)
    return conclude(sums, "sum over k", [each])


def split(whole: Total, middle: Expr) -> Theorem:
    """A sum is its terms before `middle`, plus the rest."""
    _require_sum(whole)
    term, low, high = whole.args
    pieces = Total(term, low, middle - 1) + Total(term, middle, high)
    inside = (low <= middle) & (middle <= high + 1)
    return conclude(Implies(defined(pieces), Implies(inside, Eq(whole, pieces))), "split a sum", [])


def reindex(whole: Total, index: Expr) -> Theorem:
    """A sum is unchanged if k is replaced by `index`, which is shift + k or shift - k."""
    _require_sum(whole)
    _, low, high = whole.args
    shift = index.xreplace({k: S.Zero})
    if index == shift + k:
        moved = total(whole.term(index), low - shift, high - shift)
    elif index == shift - k:
        moved = total(whole.term(index), shift - high, shift - low)
    else:
        raise MalformedError(f"{index} neither shifts nor reverses k")
    return conclude(Implies(defined(whole) & defined(shift), Eq(whole, moved)), "reindex a sum", [])


def limit(claim: Boolean, n: Variable, *facts: Theorem) -> Theorem:
    """An inequality for all n >= 1, polynomial in 1/n and in sums up to n, holds in the limit."""
    premise, relation = parts(claim)
    if not isinstance(relation, Le) or premise.has(n):
        raise MalformedError(f"{claim} is not a weak inequality under a fixed premise")
    require_free([n], facts)
    each = prove(Implies(premise & (n >= 1), relation), *facts)
    partial = [x for x in relation.atoms(Total) if x.args[2] == n and not Tuple(*x.args[:2]).has(n)]
    stand_ins, small = {x: Dummy() for x in partial}, Dummy()
    limits = {name: Total(*x.args[:2], oo) for x, name in stand_ins.items()} | {small: S.Zero}
    sides = [side.xreplace(stand_ins) for side in relation.args]
    hidden = any(x.has(n) for side in sides for x in side.atoms(Opaque, Function))
    sides = sides if hidden else [side.xreplace({n: 1 / small}) for side in sides]
    if hidden or not all(side.is_polynomial(*limits) for side in sides):
        raise MalformedError(f"the limit of {relation} is not evident")
    final = Le(*(side.xreplace(limits) for side in sides))
    require_shown(Implies(premise, And(*map(defined, limits.values()))), facts)
    return conclude(Implies(premise, final), "limit", [each], trusts=[LIMIT], detail=n)


def squeeze(claim: Boolean, low: Expr, high: Expr, *facts: Theorem, start: Expr = 0) -> Theorem:
    """A term `converges`, or `grows` slowly, if from k = start on it lies between two that do."""
    premise, behaviour = parts(claim)
    if not isinstance(behaviour, Limiting) or claim.has(k) or Tuple(start).has(k):
        raise MalformedError(f"{claim} is not about one term as k grows")
    require_free([k], facts)
    require_defined(claim, facts)
    # SymPy drops a comparison with infinity as true, so `prove` would never see such a bound.
    for bound in Tuple(low, high, start):
        check(bound)
    term = behaviour.args[0].xreplace({K: k})
    between = prove(Implies(premise & (k >= start), (low <= term) & (term <= high)), *facts)
    require_shown(Implies(premise, behaviour.about(low) & behaviour.about(high)), facts)
    return conclude(claim, "comparison test", [between], trusts=[SERIES])


def _require_sum(whole: Total) -> None:
    # A k left in the term from outside would be taken for the index.
    if not isinstance(whole, Total) or whole.has(k):
        raise MalformedError(f"{whole} is not a sum over k")
