"""The rules of inference that do not speak of sums."""

from dataclasses import dataclass

from sympy import Eq, Expr, Ge, Lt, Not, true
from sympy.logic.boolalg import Boolean

from proofs.kernel.algebra import cancels, normal
from proofs.kernel.build import ZERO, compare, every, implies, minus, substitute
from proofs.kernel.decide import satisfiable
from proofs.kernel.domain import convergent, defined
from proofs.kernel.errors import MalformedError, RefutedError, UnprovedError
from proofs.kernel.hypotheses import Hypothesis
from proofs.kernel.terms import Limiting, Power, Total, integral, names, number, parts, variables
from proofs.kernel.theorem import (
    INDUCTION,
    Pending,
    Theorem,
    choose,
    conclude,
    instance,
    known,
    require_claim,
    require_closed,
    require_formula,
    require_possible,
)


def assume(name: str, formula: Boolean, *facts: Theorem) -> Theorem:
    """An assumption, carried by all that uses it.

    `facts` show that it is defined. They must carry the definition of any defined name in it.
    """
    require_closed(facts)
    shown = require_claim(formula, facts)
    definitions = [h for fact in facts for h in fact.hypotheses if h.defines]
    restricted = names(formula).union(*(h.uses for h in definitions))
    assumption = Hypothesis(name, formula, restricted - {h.defines for h in definitions})
    return conclude(formula, "assumed", facts, shown=shown, own=[assumption], detail=assumption)


def prove(claim: Boolean, *facts: Theorem) -> Theorem:
    """Z3 finds no way for the facts to hold and the claim to fail."""
    try:
        return derive(claim, *facts)
    except UnprovedError:
        _require_unrefuted(claim, facts)
        raise


def derive(claim: Boolean, *facts: Theorem) -> Theorem:
    """`prove`, for a step within another rule, whose failure refutes nothing."""
    shown = require_claim(claim, facts)
    denial = known(facts, Not(claim, evaluate=False))
    if satisfiable(denial):
        raise UnprovedError(f"{claim} does not follow from the facts cited")
    require_possible(claim, facts, linear=not satisfiable(denial, linear=True))
    return conclude(claim, "Z3", facts, shown=shown)


def identity(claim: Boolean, *facts: Theorem) -> Theorem:
    """The two sides cancel to 0. The premise and `facts` only keep them defined."""
    shown = require_claim(claim, facts)
    require_possible(claim, facts)
    equation = parts(claim)[1]
    if not isinstance(equation, Eq):
        raise MalformedError(f"{equation} is not an equation")
    if not cancels(minus(*equation.args)):
        _require_unrefuted(claim, facts)
        raise UnprovedError(f"the sides of {equation} do not cancel")
    return conclude(claim, "algebra", facts, shown=shown)


def _require_unrefuted(claim: Boolean, facts: tuple[Theorem, ...]) -> None:
    """What Z3 finds is a counterexample only if it was told all that the terms and hypotheses mean.

    It knows little of sums and powers, and of a hypothesis with variables only some instances.
    """
    hypotheses = [h.formula for fact in facts for h in fact.hypotheses]
    if any(fact.pending for fact in facts) or any(map(variables, hypotheses)):
        return
    if any(normal(x).has(Total, Limiting, Power) for x in [claim, *hypotheses]):
        return
    if satisfiable(known(facts, Not(claim, evaluate=False))):
        raise RefutedError(f"{claim} has a counterexample") from None


def falls(measure: Expr, earlier: Expr) -> Boolean:
    """0 <= earlier < measure."""
    return every(compare(Ge, earlier, ZERO), compare(Lt, earlier, measure))


@dataclass(frozen=True, eq=False)
class Induction(Pending):
    """Strong induction: `claim` may be used wherever `measure` is smaller and not negative.

    There is no separate base case. Where nothing is smaller, `close` gets no help.
    """

    claim: Boolean

    def __init__(self, claim: Boolean, measure: Expr) -> None:
        require_formula(claim)
        measure = number(measure)
        if not integral(measure) or defined(measure) != true or not variables(measure):
            raise MalformedError(f"induction on {measure}, which is not an integer that varies")
        vars(self).update(claim=claim, measure=measure)

    def at(self, **values: Expr) -> Theorem:
        chosen = choose(self.claim, values)
        smaller = falls(self.measure, substitute(self.measure, chosen))
        # `close` shows that the claim is defined too, so that is part of the hypothesis.
        statement, shown = (
            implies(smaller, instance(x, chosen)) for x in (self.claim, convergent(self.claim))
        )
        return conclude(
            statement, "induction hypothesis", [], shown=shown, pending=[self], detail=chosen
        )

    def close(self, *facts: Theorem) -> Theorem:
        step = derive(self.claim, *facts)
        if step.pending - {self}:
            raise MalformedError("an induction inside another; finish the inner one first")
        shown = convergent(step.statement)
        return conclude(
            self.claim, "induction", facts, shown=shown, trusts=[INDUCTION], pending=[], detail=self
        )
