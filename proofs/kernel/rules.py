"""The rules of inference that do not speak of sums."""

from dataclasses import dataclass

from sympy import Dummy, Eq, Expr, Implies, Not, together, true
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel.decide import satisfiable
from proofs.kernel.errors import MalformedError, RefutedError
from proofs.kernel.hypotheses import Hypothesis
from proofs.kernel.terms import Opaque, check, defined, integral, names, normal, parts, variables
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
    require_possible,
)


def assume(name: str, formula: Boolean, *facts: Theorem) -> Theorem:
    """An assumption, carried by all that uses it.

    `facts` show that it is defined. They must carry the definition of any defined name in it.
    """
    require_closed(facts)
    require_claim(formula, facts)
    definitions = [h for fact in facts for h in fact.hypotheses if h.defines]
    restricted = names(formula).union(*(h.uses for h in definitions))
    assumption = Hypothesis(name, formula, restricted - {h.defines for h in definitions})
    return conclude(formula, "assumed", facts, own=[assumption], detail=assumption)


def prove(claim: Boolean, *facts: Theorem) -> Theorem:
    """Z3 finds no way for the facts to hold and the claim to fail."""
    require_claim(claim, facts)
    denial = known(facts, Not(claim, evaluate=False))
    if satisfiable(denial):
        raise RefutedError(f"{claim} does not follow")
    require_possible(claim, facts, linear=not satisfiable(denial, linear=True))
    return conclude(claim, "Z3", facts)


def identity(claim: Boolean, *facts: Theorem) -> Theorem:
    """SymPy cancels the two sides to 0. The premise and `facts` only keep them defined."""
    require_claim(claim, facts)
    require_possible(claim, facts)
    equation = parts(claim)[1]
    if not isinstance(equation, Eq):
        raise MalformedError(f"{equation} is not an equation")
    gap = normal(equation.lhs - equation.rhs)
    gap = gap.xreplace({atom: Dummy() for atom in gap.atoms(Opaque, AppliedUndef)})
    if together(gap).as_numer_denom()[0].expand() != 0:
        raise RefutedError(f"{equation} is not an identity")
    return conclude(claim, "SymPy", facts)


@dataclass(frozen=True, eq=False)
class Induction(Pending):
    """Strong induction: `claim` may be used wherever `measure` is smaller and not negative.

    There is no separate base case. Where nothing is smaller, `close` gets no help.
    """

    claim: Boolean

    def __init__(self, claim: Boolean, measure: Expr) -> None:
        check(measure)
        if not integral(measure) or defined(measure) != true or not variables(measure):
            raise MalformedError(f"induction on {measure}, which is not an integer that varies")
        vars(self).update(claim=claim, measure=measure)

    def at(self, **values: Expr) -> Theorem:
        chosen = choose(self.claim, values)
        earlier = self.measure.xreplace(chosen)
        smaller = (earlier >= 0) & (earlier < self.measure)
        statement = Implies(smaller, instance(self.claim, chosen))
        return conclude(statement, "induction hypothesis", [], pending=[self], detail=chosen)

    def close(self, *facts: Theorem) -> Theorem:
        step = prove(self.claim, *facts)
        if step.pending - {self}:
            raise MalformedError("an induction inside another; finish the inner one first")
        return conclude(self.claim, "induction", facts, trusts=[INDUCTION], pending=[], detail=self)
