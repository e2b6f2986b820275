"""A theorem, the one place that makes one, and the conditions that the rules share.

Under its hypotheses a theorem is defined and true at every value of its variables. Whichever
rule made it, each of its series has been shown to converge.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass
from typing import Any

from sympy import Basic, Expr, Implies, false, oo, true
from sympy.logic.boolalg import Boolean

from proofs.kernel.build import implies, negation, substitute
from proofs.kernel.decide import satisfiable
from proofs.kernel.domain import convergent, defined
from proofs.kernel.errors import MalformedError, UndefinedError, VacuousError
from proofs.kernel.growth import Tail, resolve, tails_in
from proofs.kernel.hypotheses import Hypothesis, possible, require_compatible
from proofs.kernel.terms import (
    Total,
    Variable,
    check,
    constants,
    integral,
    number,
    require_distinct,
    variables,
    whole,
)

# What a rule may take on trust.
INDUCTION = "induction"
SUMS = "finite sums"
SERIES = "absolutely convergent series"
LIMIT = "passing to a limit"

_SEAL = object()


@dataclass(frozen=True, eq=False)
class Pending:
    """An induction that is not yet closed. It holds the variables of its measure fixed."""

    measure: Expr


@dataclass(frozen=True, eq=False, repr=False)
class Theorem:
    """`statement` follows from `hypotheses`, granted the principles in `trusts`.

    `tails` is what has been proved on the way about growth. `detail` is only for printing.
    """

    seal: InitVar[object]
    statement: Boolean
    rule: str
    facts: tuple[Theorem, ...]
    hypotheses: tuple[Hypothesis, ...]
    trusts: frozenset[str]
    pending: frozenset[Pending]
    tails: tuple[Tail, ...]
    detail: Any

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise MalformedError("only the kernel's rules make theorems")

    def at(self, **values: Expr) -> Theorem:
        """The instance with these values for its variables."""
        chosen = choose(self.statement, values)
        require_free(chosen, [self])
        statement, shown = (
            instance(x, chosen) for x in (self.statement, convergent(self.statement))
        )
        return conclude(statement, "instance", [self], shown=shown, detail=chosen)


def conclude(
    statement: Boolean,
    rule: str,
    facts: Sequence[Theorem],
    *,
    shown: Boolean = true,
    own: Iterable[Hypothesis] = (),
    trusts: Iterable[str] = (),
    pending: Iterable[Pending] | None = None,
    general: Theorem | None = None,
    tails: Sequence[Tail] = (),
    detail: Any = None,
) -> Theorem:
    """A theorem that inherits all that its facts rest on.

    `shown` is what the rule has shown of convergence. The facts must give the rest.
    A special case inherits the trusts of its `general` theorem, and has the hypotheses as `own`.
    """
    check(statement)
    if statement == false:
        raise VacuousError(f"this {rule} is false, so its hypotheses cannot hold")
    cited = _theorems([*([general] if general else []), *facts])
    if convergent(statement) != shown:
        require_shown(convergent(statement), facts, shown, tails=tails)
    hypotheses = tuple(dict.fromkeys([*(h for fact in facts for h in fact.hypotheses), *own]))
    require_distinct(variables(statement) | constants(statement))
    require_distinct(spoken_of(statement, hypotheses))
    require_compatible(frozenset(hypotheses))
    sums = {SERIES if x.args[2] is oo else SUMS for x in statement.atoms(Total)}
    trusted = frozenset(trusts).union(sums, *(fact.trusts for fact in cited))
    inherited = [induction for fact in cited for induction in fact.pending]
    still = frozenset(inherited if pending is None else pending)
    fixed = frozenset(x for induction in still for x in variables(induction.measure))
    # What was shown of growth inside an induction ends with it.
    kept = [tail for tail in _tails(facts) if still or not tail.fixed]
    tails = tuple(dict.fromkeys([*kept, *tails, *tails_in(statement, fixed)]))
    return Theorem(_SEAL, statement, rule, cited, hypotheses, trusted, still, tails, detail)


def spoken_of(statement: Boolean, hypotheses: Iterable[Hypothesis]) -> frozenset[Any]:
    """The parameters and functions of a theorem."""
    return constants(statement).union(*(constants(h.formula) for h in hypotheses))


def known(facts: Sequence[Theorem], *more: Boolean) -> list[Boolean]:
    """The facts, those of their hypotheses that speak only of parameters, and `more`."""
    formulas = [*(fact.statement for fact in _theorems(facts)), *_standing(facts), *more]
    tails = _tails(facts)
    return [resolve(formula, tails) for formula in formulas]


def choose(statement: Boolean, values: dict[str, Expr]) -> dict[Variable, Expr]:
    chosen = {}
    for name, given in values.items():
        value = number(given)
        named = [x for x in variables(statement) if x.name == name]
        if len(named) != 1 or (whole(named[0]) and not integral(value)):
            raise MalformedError(f"{value} cannot stand for {name} in {statement}")
        chosen[named[0]] = value
    return chosen


def instance(statement: Boolean, chosen: dict[Variable, Expr]) -> Boolean:
    # c * (1 / c) is tidied to 1, so the instance is claimed only where its values exist.
    return implies(defined(*chosen.values()), substitute(statement, chosen))


def require_free(symbols: Iterable[Basic], facts: Sequence[Theorem]) -> None:
    """The facts hold at every value of these symbols."""
    measures = [induction.measure for fact in _theorems(facts) for induction in fact.pending]
    for symbol in symbols:
        if not isinstance(symbol, Variable) or any(x.has(symbol) for x in measures):
            raise MalformedError(f"{symbol} is held fixed here")


def require_closed(facts: Sequence[Theorem]) -> None:
    if any(fact.pending for fact in _theorems(facts)):
        raise MalformedError("an induction is still open")


def require_defined(term: Basic, facts: Sequence[Theorem]) -> Boolean:
    """Returns what this shows of convergence."""
    check(term)
    require_shown(defined(term), facts)
    return convergent(term)


def require_shown(
    needs: Boolean, facts: Sequence[Theorem], *more: Boolean, tails: Iterable[Tail] = ()
) -> None:
    """A side condition follows from the facts, the convergence of their series, and `more`."""
    needs = resolve(needs, (*_tails(facts), *tails))
    if needs is true:
        return
    series = [convergent(fact.statement) for fact in facts]
    if satisfiable([*known(facts, *series, *more), negation(needs)]):
        raise UndefinedError(f"show that {needs}")


def require_claim(claim: Boolean, facts: Sequence[Theorem]) -> Boolean:
    """Returns what this shows of convergence."""
    require_formula(claim)
    return require_defined(claim, facts)


def require_formula(claim: Boolean) -> None:
    if not isinstance(claim, Boolean) or not claim.args:
        raise MalformedError(f"{claim} states nothing")
    check(claim)


def require_possible(claim: Boolean, facts: Sequence[Theorem], linear: bool = True) -> None:
    """The premises can hold with the standing hypotheses, and with the facts.

    A step that knows nothing of products cannot use a clash between them, so it may be `linear`.
    """
    premises, conclusion = [], claim
    while isinstance(conclusion, Implies):
        premise, conclusion = conclusion.args
        premises.append(premise)
    if not satisfiable(known(facts, *premises), linear) or (
        linear and premises and not possible(frozenset([*_standing(facts), *premises]))
    ):
        raise VacuousError(f"the facts and premises of {claim} contradict each other")


def _theorems(facts: Sequence[Theorem]) -> tuple[Theorem, ...]:
    if not all(type(fact) is Theorem for fact in facts):
        raise MalformedError("only theorems can be cited")
    return tuple(facts)


def _standing(facts: Sequence[Theorem]) -> list[Boolean]:
    formulas = dict.fromkeys(h.formula for fact in facts for h in fact.hypotheses)
    return [formula for formula in formulas if not variables(formula)]


def _tails(facts: Sequence[Theorem]) -> tuple[Tail, ...]:
    return tuple(dict.fromkeys(tail for fact in _theorems(facts) for tail in fact.tails))
