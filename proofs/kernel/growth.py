"""When a series converges: its term is a summable weight times factors of proved growth.

If the sum of k^r |w(k)| is finite, and the other factors together are O(k^r), the series
converges absolutely. Shifting k by an integer changes neither property.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from sympy import And, Basic, Expr, Implies, Mul, Or, true
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel.terms import Converges, K, Limiting, Variable, defined, integral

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
        yield from tails_in(statement.args[1], fixed, given & statement.args[0])
    elif isinstance(statement, Converges):
        power, call = statement.args[0].as_independent(AppliedUndef, as_Add=False)
        degree = power.as_base_exp()[1] if power.has(K) else 0
        if isinstance(call, AppliedUndef) and power == K**degree:
            yield Tail(call, int(degree), True, given, fixed)
    elif isinstance(statement, Limiting) and isinstance(statement.args[0], AppliedUndef):
        yield Tail(statement.args[0], int(statement.args[1]), False, given, fixed)


@cache
def resolve(formula: Boolean, tails: tuple[Tail, ...]) -> Boolean:
    """An equivalent formula, which spells out what the tails say of convergence and growth."""
    found = {atom: Or(atom, _sufficient(atom, tails)) for atom in _limiting(formula)}
    return formula.xreplace(found)


@cache
def _limiting(formula: Basic) -> frozenset[Limiting]:
    return frozenset(formula.atoms(Limiting))


@cache
def _sufficient(atom: Limiting, tails: tuple[Tail, ...]) -> Boolean:
    if not isinstance(atom, Converges):
        term, most = atom.args
        return Or(*(given for degree, given in _growth(term, tails) if degree <= most))
    factors = Mul.make_args(atom.args[0])
    return Or(
        *(
            weighs & given
            for weight in factors
            for most, weighs in _known(weight, tails, summable=True)
            for degree, given in _growth(Mul(*(x for x in factors if x != weight)), tails)
            if degree <= most
        )
    )


def _growth(term: Expr, tails: tuple[Tail, ...]) -> Bounds:
    if term == K or not term.has(K):
        return [(int(term == K), true)]
    if term.is_Pow and term.exp.is_Integer and term.exp > 0:
        return [(degree * int(term.exp), given) for degree, given in _growth(term.base, tails)]
    if not (term.is_Add or term.is_Mul):
        return _known(term, tails, summable=False)
    combine = max if term.is_Add else sum
    return [
        (combine(degree for degree, _ in choice), And(*(given for _, given in choice)))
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
    values = {x: y for x, y in free if not y.has(K) and (integral(y) or not x.is_integer)}
    pairs = [(x.xreplace(values), y) for x, y in pairs]
    moving = [(x, y) for x, y in pairs if x.has(K)]
    if len(moving) != 1 or any(x != y for x, y in pairs if not x.has(K)):
        return
    [(x, y)] = moving
    if not ((x - K).has(K) and (x + K).has(K)) and not (y - x).has(K) and integral(y - x):
        yield And(tail.given.xreplace(values), *map(defined, values.values()))
