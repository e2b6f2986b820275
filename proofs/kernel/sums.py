"""The rules for sums, series and limits. They hold because each series converges absolutely."""

from sympy import Eq, Expr, Ge, Le, oo, true
from sympy.logic.boolalg import Boolean

from proofs.kernel.build import (
    MINUS_ONE,
    ONE,
    ZERO,
    add,
    compare,
    every,
    implies,
    minus,
    mul,
    rebuild,
    substitute,
    whole_power,
)
from proofs.kernel.domain import convergent, defined
from proofs.kernel.errors import MalformedError
from proofs.kernel.rules import derive
from proofs.kernel.terms import K, Limiting, Total, Variable, integral, k, number, parts, total
from proofs.kernel.theorem import (
    LIMIT,
    SERIES,
    Theorem,
    conclude,
    require_defined,
    require_formula,
    require_free,
    require_shown,
)


def within(index: Expr, low: Expr, high: Expr) -> Boolean:
    """low <= index <= high, where high may be infinite."""
    return every(compare(Ge, index, low), true if high is oo else compare(Le, index, high))


def summed(claim: Boolean, low: Expr, high: Expr, *facts: Theorem) -> Theorem:
    """A relation (=, <= or >=) that holds for each k from low to high holds for the sums."""
    require_formula(claim)
    premise, relation = parts(claim)
    low, high = number(low), high if high is oo else number(high)
    if not isinstance(relation, Eq | Le | Ge):
        raise MalformedError(f"{relation} cannot be summed")
    if any(x.has(k) for x in (premise, low, high)):
        raise MalformedError("k may occur only in the terms of the sum")
    require_free([k], facts)
    each = derive(implies(every(premise, within(k, low, high)), relation), *facts)
    sums = implies(premise, rebuild(relation, (total(side, low, high) for side in relation.args)))
    return conclude(sums, "sum over k", [each], shown=require_defined(sums, facts))


def split(whole: Total, middle: Expr) -> Theorem:
    """A sum is its terms before `middle`, plus the rest."""
    term, low, high = _sum(whole).args
    middle = number(middle)
    pieces = add(Total(term, low, minus(middle, ONE)), Total(term, middle, high))
    equation = implies(within(middle, low, _moved(high, ONE)), compare(Eq, whole, pieces))
    return conclude(implies(defined(whole, middle), equation), "split a sum", [])


def reindex(whole: Total, index: Expr) -> Theorem:
    """A sum is unchanged if k is replaced by `index`, which is shift + k or shift - k."""
    _, low, high = _sum(whole).args
    shift = substitute(number(index), {k: ZERO})
    step, back = minus(index, shift), mul(MINUS_ONE, shift)
    if integral(shift) and step == k:
        ends = add(low, back), _moved(high, back)
    elif integral(shift) and step == mul(MINUS_ONE, k) and high is not oo:
        ends = minus(shift, high), minus(shift, low)
    else:
        raise MalformedError(f"{index} neither shifts the k of {whole} nor reverses it")
    moved = total(whole.term(add(shift, step)), *ends)
    statement = implies(defined(whole, shift, moved), compare(Eq, whole, moved))
    return conclude(statement, "reindex a sum", [])


def limit(claim: Boolean, n: Variable, *facts: Theorem) -> Theorem:
    """An inequality for all n >= 1, polynomial in 1/n and in sums up to n, holds in the limit."""
    require_formula(claim)
    premise, relation = parts(claim)
    if not isinstance(relation, Le) or premise.has(n):
        raise MalformedError(f"{claim} is not a weak inequality under a fixed premise")
    require_free([n], facts)
    each = derive(implies(every(premise, compare(Ge, n, ONE)), relation), *facts)
    final = compare(Le, *(_limit(side, n) for side in relation.args))
    # A partial sum must converge even if a factor 1/n takes it out of the limit.
    series = [convergent(_limit(x, n)) for x in relation.atoms(Total) if x.has(n)]
    needs = implies(premise, every(*series))
    require_shown(needs, facts)
    shown = every(needs, substitute(convergent(each.statement), {n: ONE}))
    return conclude(implies(premise, final), "limit", [each], shown=shown, trusts=[LIMIT], detail=n)


def _limit(term: Expr, n: Variable) -> Expr:
    if not term.has(n):
        return term
    base, exponent = whole_power(term)
    if base == n and exponent < 0:
        return ZERO
    if term.is_Add or term.is_Mul or exponent > 1:
        return rebuild(term, (_limit(arg, n) for arg in term.args))
    if isinstance(term, Total) and [x for x in term.args if x.has(n)] == [term.args[2]] == [n]:
        return Total(*term.args[:2], oo)
    raise MalformedError(f"the limit of {term} is not evident")


def squeeze(claim: Boolean, low: Expr, high: Expr, *facts: Theorem, start: Expr = 0) -> Theorem:
    """A term `converges`, or `grows` slowly, if from k = start on it lies between two that do."""
    require_formula(claim)
    premise, behaviour = parts(claim)
    low, high, start = map(number, (low, high, start))
    if not isinstance(behaviour, Limiting) or claim.has(k) or start.has(k):
        raise MalformedError(f"{claim} is not about one term as k grows")
    require_free([k], facts)
    shown = require_defined(claim, facts)
    term = substitute(behaviour.args[0], {K: k})
    bounds = within(term, low, high)
    between = derive(implies(every(premise, compare(Ge, k, start)), bounds), *facts)
    require_shown(implies(premise, every(behaviour.about(low), behaviour.about(high))), facts)
    return conclude(claim, "comparison test", [between], shown=shown, trusts=[SERIES])


def _sum(whole: Total) -> Total:
    # A k left in the term from outside would be taken for the index.
    if not isinstance(number(whole), Total) or whole.has(k):
        raise MalformedError(f"{whole} is not a sum over k")
    return whole


def _moved(high: Expr, shift: Expr) -> Expr:
    return oo if high is oo else add(high, shift)
