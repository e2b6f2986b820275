"""When a series converges: its term is a summable weight times factors of proved growth.

If the sum of k^r |w(k)| is finite, and the other factors together are O(k^r), the series
converges absolutely. Shifting k by an integer changes neither property.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from sympy import Basic, Expr, Implies, true
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel.build import add, every, minus, mul, some, substitute, whole_power
from proofs.kernel.domain import defined
from proofs.kernel.terms import Converges, K, Limiting, Variable, integral, whole

Bounds = list[tuple[int, Boolean]]  # degrees, each with the condition under which it is proved


class Tail(NamedTuple):
    """Where `given` holds, K^degree * call is summable, or else call is O(K^degree).

    It holds at every value of its variables, but for those that an open induction has `fixed`.
    """

    call: AppliedUndef
    degree: int
    summable: bool
    given: Boolean
    fixed: frozenset[Variable]


def tails_in(
    statement: Boolean, fixed: frozenset[Variable], given: Boolean = true
) -> Iterator[Tail]:
    """What a theorem says outright about one function as K grows."""
    if isinstance(statement, Implies) and _limiting(statement.args[1]):
        yield from tails_in(statement.args[1], fixed, every(given, statement.args[0]))
    elif isinstance(statement, Converges):
        powers = [whole_power(factor) for factor in _factors(statement.args[0])]
        degree = sum(exponent for base, exponent in powers if base == K)
        match [(base, exponent) for base, exponent in powers if base != K]:
            case [(AppliedUndef() as call, 1)]:
                yield Tail(call, degree, True, given, fixed)
    elif isinstance(statement, Limiting) and isinstance(statement.args[0], AppliedUndef):
        yield Tail(statement.args[0], statement.args[1].p, False, given, fixed)


@cache
def resolve(formula: Boolean, tails: tuple[Tail, ...]) -> Boolean:
    """An equivalent formula, which spells out what the tails say of convergence and growth."""
    found = {atom: some(atom, _sufficient(atom, tails)) for atom in _limiting(formula)}
    return substitute(formula, found) if found else formula


@cache
def _limiting(formula: Basic) -> frozenset[Limiting]:
    return frozenset(formula.atoms(Limiting))


@cache
def _sufficient(atom: Limiting, tails: tuple[Tail, ...]) -> Boolean:
    if not isinstance(atom, Converges):
        term, most = atom.args
        return some(*(given for degree, given in _growth(term, tails) if degree <= most.p))
    factors = _factors(atom.args[0])
    return some(
        *(
            every(weighs, given)
            for place, weight in enumerate(factors)
            for most, weighs in _known(weight, tails, summable=True)
            for degree, given in _growth(mul(*factors[:place], *factors[place + 1 :]), tails)
            if degree <= most
        )
    )


def _factors(term: Expr) -> tuple[Expr, ...]:
    return tuple(term.args) if term.is_Mul else (term,)


def _growth(term: Expr, tails: tuple[Tail, ...]) -> Bounds:
    if term == K or not term.has(K):
        return [(int(term == K), true)]
    base, exponent = whole_power(term)
    if exponent > 1:
        return [(degree * exponent, given) for degree, given in _growth(base, tails)]
    if not (term.is_Add or term.is_Mul):
        return _known(term, tails, summable=False)
    combine = max if term.is_Add else sum
    return [
        (combine(degree for degree, _ in choice), every(*(given for _, given in choice)))
        for choice in product(*(_growth(arg, tails) for arg in term.args))
    ]


def _known(call: Expr, tails: tuple[Tail, ...], summable: bool) -> Bounds:
    alike = [x for x in tails if x.summable == summable and x.call.func == call.func]
    return [(tail.degree, given) for tail in alike for given in _match(tail, call)]


def _match(tail: Tail, call: AppliedUndef) -> Iterator[Boolean]:
    """The tail's condition, if `call` is its own at other values and at a shifted K."""
    if len(call.args) != len(tail.call.args):
        return
    pairs = list(zip(tail.call.args, call.args, strict=True))
    free = [(x, y) for x, y in pairs if isinstance(x, Variable) and x not in tail.fixed]
    values = {x: y for x, y in free if not y.has(K) and (integral(y) or not whole(x))}
    pairs = [(substitute(x, values), y) for x, y in pairs]
    moving = [(x, y) for x, y in pairs if x.has(K)]
    if len(moving) != 1 or any(x != y for x, y in pairs if not x.has(K)):
        return
    [(x, y)] = moving
    unit_step, shift = not (minus(x, K).has(K) and add(x, K).has(K)), minus(y, x)
    if unit_step and not shift.has(K) and integral(shift):
        yield every(substitute(tail.given, values), defined(*values.values()))
