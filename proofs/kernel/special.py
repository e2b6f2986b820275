"""A special case of a theorem: other values for its parameters and functions."""

from collections.abc import Collection, Iterator

from sympy import Basic, Expr, Lambda, Symbol, sympify, true
from sympy.core.function import AppliedUndef, UndefinedFunction

from proofs.kernel.errors import DefinitionError, MalformedError
from proofs.kernel.growth import Tail
from proofs.kernel.hypotheses import Hypothesis
from proofs.kernel.rules import prove
from proofs.kernel.terms import K, Limiting, Total, Variable, convergent, integral, names, variables
from proofs.kernel.theorem import (
    Theorem,
    conclude,
    require_closed,
    require_defined,
    require_shown,
    spoken_of,
)

Values = dict[Basic, Basic]


def specialise(
    theorem: Theorem, values: Values, *facts: Theorem, proving: Collection[str] = ()
) -> Theorem:
    """Put values for parameters, and Lambdas for functions, in a theorem and its definitions.

    An assumption never changes under its name. The facts must prove each one that the values
    touch, and each one named in `proving`. The others stay.
    """
    require_closed([theorem, *facts])
    values = {old: sympify(new, strict=True) for old, new in values.items()}
    for old, new in values.items():
        if not _fits(old, new):
            raise MalformedError(f"{new} cannot stand for {old}")
        require_defined(new.expr if isinstance(new, Lambda) else new, facts)
    present = spoken_of(theorem.statement, theorem.hypotheses)
    values = {old: new for old, new in values.items() if old in present}
    kept, proofs = [], []
    for h in theorem.hypotheses:
        formula = _put(h.formula, values)
        if h.defines:
            kept.append(_redefined(h, values))
        elif formula == h.formula and h.name not in proving:
            kept.append(h)
        elif formula != true and all(formula != fact.statement for fact in facts):
            proofs.append(prove(formula, *facts))
    statement, tails = _put(theorem.statement, values), list(_tails(theorem, values))
    # Linearity may split a series into new parts, and each of those has to converge too.
    for formula in (statement, *(h.formula for h in kept if not variables(h.formula))):
        require_shown(convergent(formula), facts, tails)
    cited = [*facts, *proofs]
    return conclude(
        statement, "special case", cited, own=kept, general=theorem, tails=tails, detail=values
    )


def _redefined(definition: Hypothesis, values: Values) -> Hypothesis:
    """The definition in terms of the values. What it defines may only be renamed."""
    name, formula, uses, symbol = definition
    for old, new in values.items():
        if old.name == definition.defines:
            head = new.expr if isinstance(new, Lambda) else new
            plain = isinstance(head, Symbol | AppliedUndef) and not isinstance(head, Variable)
            if not plain or head.args != getattr(new, "variables", ()):
                raise DefinitionError(f"{old} is defined, so it cannot be given the value {new}")
            # Otherwise the definition would claim that its body is a whole number.
            if head.is_integer and not _whole(old):
                raise DefinitionError(f"{old} is defined as a real, and {head} is an integer")
            symbol = head.name
    changed = _put(formula, values)
    brought = [names(new) for old, new in values.items() if old.name in uses]
    if any(symbol in x for x in brought) or symbol in uses - {old.name for old in values}:
        raise DefinitionError(f"{symbol} would be defined by itself")
    return Hypothesis(name, changed, names(changed) - {symbol}, symbol)


def _tails(theorem: Theorem, values: Values) -> Iterator[Tail]:
    for tail in theorem.tails:
        call = _put(tail.call, values)
        if isinstance(call, AppliedUndef):
            yield tail._replace(call=call, given=_put(tail.given, values))


def _fits(old: Basic, new: Basic) -> bool:
    """Whether `new` is one fixed thing, of the sort of `old`."""
    if any(isinstance(x, Variable) for x in new.free_symbols):
        return False
    if isinstance(old, UndefinedFunction):
        plain = isinstance(new, Lambda) and all(isinstance(x, Variable) for x in new.variables)
        return plain and (integral(new.expr) or not _whole(old))
    return (
        type(old) is Symbol
        and isinstance(new, Expr)
        and not isinstance(new, Lambda)
        and (integral(new) or not _whole(old))
    )


def _whole(name: Basic) -> bool:
    """Whether a parameter or a function takes only integer values."""
    facts = name.default_assumptions if isinstance(name, UndefinedFunction) else name.assumptions0
    return bool(facts.get("integer"))


def _put(term: Basic, values: Values) -> Basic:
    if term.is_Symbol:
        return values.get(term, term)
    args = [_put(arg, values) for arg in term.args]
    if isinstance(term, AppliedUndef) and term.func in values:
        function = values[term.func]
        if any(
            x.is_integer and not integral(y) for x, y in zip(function.variables, args, strict=True)
        ):
            raise MalformedError(f"{function} takes integers, and {term} may not give them")
        if function.has(Total, Limiting) and any(arg.has(K) for arg in args):
            raise MalformedError(f"the sum in {function} would capture the index in {term}")
        return function(*args)
    return term.func(*args) if args else term
