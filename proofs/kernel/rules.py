"""The rules of inference that do not speak of sums."""

from collections.abc import Collection
from dataclasses import dataclass

from sympy import Basic, Dummy, Eq, Expr, Implies, Lambda, Not, Symbol, sympify, together, true
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.logic.boolalg import Boolean

from proofs.kernel.decide import satisfiable
from proofs.kernel.errors import MalformedError, RefutedError
from proofs.kernel.terms import K, Opaque, Total, Variable, check, defined, integral, normal, parts
from proofs.kernel.theorem import (
    INDUCTION,
    Hypothesis,
    Pending,
    Theorem,
    choose,
    conclude,
    instance,
    known,
    require_claim,
    require_closed,
    require_defined,
    require_possible,
)


def assume(name: str, formula: Boolean, *facts: Theorem) -> Theorem:
    """A hypothesis or definition, carried by all that uses it. `facts` show it is defined."""
    require_closed(facts)
    require_claim(formula, facts)
    return conclude(formula, "assumed", facts, own=[Hypothesis(name, formula)])


def prove(claim: Boolean, *facts: Theorem) -> Theorem:
    """Z3 finds no way for the facts to hold and the claim to fail."""
    require_claim(claim, facts)
    denial = [*known(facts), Not(claim, evaluate=False)]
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
        if not integral(measure) or defined(measure) != true:
            raise MalformedError(f"induction on {measure}, which is not an integer")
        vars(self).update(claim=claim, measure=measure)

    def at(self, **values: Expr) -> Theorem:
        chosen = choose(self.claim, values)
        earlier = self.measure.xreplace(chosen)
        smaller = (earlier >= 0) & (earlier < self.measure)
        statement = Implies(smaller, instance(self.claim, chosen))
        return conclude(statement, "induction hypothesis", [], pending=[self])

    def close(self, *facts: Theorem) -> Theorem:
        step = prove(self.claim, *facts)
        if step.pending - {self}:
            raise MalformedError("an induction inside another; finish the inner one first")
        return conclude(self.claim, "induction and Z3", facts, trusts=[INDUCTION], pending=[])


def specialise(
    theorem: Theorem, values: dict[Basic, Basic], *facts: Theorem, proving: Collection[str] = ()
) -> Theorem:
    """Put values for parameters, and Lambdas for functions, in a theorem and its hypotheses.

    The hypotheses named in `proving` are then proved from `facts`. The others stay.
    """
    require_closed([theorem, *facts])
    values = {old: sympify(new, strict=True) for old, new in values.items()}
    for old, new in values.items():
        if not _fits(old, new):
            raise MalformedError(f"{new} cannot stand for {old}")
        require_defined(new.expr if isinstance(new, Lambda) else new, facts)
    changed = [Hypothesis(name, _put(formula, values)) for name, formula in theorem.hypotheses]
    changed = [hypothesis for hypothesis in changed if hypothesis.formula != true]
    proofs = [prove(formula, *facts) for name, formula in changed if name in proving]
    kept = [hypothesis for hypothesis in changed if hypothesis.name not in proving]
    statement = _put(theorem.statement, values)
    return conclude(statement, "special case", [*facts, *proofs], own=kept, general=theorem)


def _fits(old: Basic, new: Basic) -> bool:
    """Whether `new` is one fixed thing, of the sort of `old`."""
    if any(isinstance(x, Variable) for x in new.free_symbols):
        return False
    if isinstance(old, UndefinedFunction):
        plain = isinstance(new, Lambda) and all(isinstance(x, Variable) for x in new.variables)
        return plain and (integral(new.expr) or not old.default_assumptions.get("integer"))
    return (
        type(old) is Symbol
        and isinstance(new, Expr)
        and not isinstance(new, Lambda)
        and (integral(new) or not old.is_integer)
    )


def _put(term: Basic, values: dict[Basic, Basic]) -> Basic:
    if term.is_Symbol:
        return values.get(term, term)
    args = [_put(arg, values) for arg in term.args]
    if isinstance(term, AppliedUndef) and term.func in values:
        function = values[term.func]
        if any(
            x.is_integer and not integral(y) for x, y in zip(function.variables, args, strict=True)
        ):
            raise MalformedError(f"{function} takes integers, and {term} may not give them")
        if function.has(Total) and any(arg.has(K) for arg in args):
            raise MalformedError(f"the sum in {function} would capture the index in {term}")
        return function(*args)
    return term.func(*args) if args else term
