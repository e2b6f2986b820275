"""A special case of a theorem: other values for its parameters and functions."""

from collections.abc import Collection, Iterator

from sympy import Basic, Expr, Lambda, Symbol, sympify, true
from sympy.core.function import AppliedUndef, UndefinedFunction

from proofs.kernel.build import rebuild, substitute
from proofs.kernel.domain import convergent
from proofs.kernel.errors import DefinitionError, MalformedError
from proofs.kernel.growth import Tail
from proofs.kernel.hypotheses import Hypothesis
from proofs.kernel.rules import derive
from proofs.kernel.terms import K, Limiting, Total, Variable, integral, names, variables, whole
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
    kept, proofs, touched = [], [], _touched(theorem, values)
    for h in theorem.hypotheses:
        formula = _put(h.formula, values)
        if h.defines:
            kept.append(_redefined(h, values))
        elif not names(h.formula) & touched and h.name not in proving:
            kept.append(h)
        elif formula != true and all(formula != fact.statement for fact in facts):
            proofs.append(derive(formula, *facts))
    statement, shown = (_put(x, values) for x in (theorem.statement, convergent(theorem.statement)))
    tails = list(_tails(theorem, values))
    # A hypothesis with no variables is a fact in every later step, so it obeys the same rule.
    for h in kept:
        if not variables(h.formula):
            require_shown(convergent(h.formula), facts, tails=tails)
    return conclude(
        statement,
        "special case",
        [*facts, *proofs],
        shown=shown,
        own=kept,
        general=theorem,
        tails=tails,
        detail=values,
    )


def _touched(theorem: Theorem, values: Values) -> set[str]:
    """The names that get a value, and those whose definitions rest on them."""
    touched = {old.name for old, new in values.items() if old != new}
    definitions = [h for h in theorem.hypotheses if h.defines]
    while more := {h.defines for h in definitions if h.uses & touched} - touched:
        touched |= more
    return touched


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
            if integral(head) and not whole(old):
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
    function = isinstance(old, UndefinedFunction)
    if not (function or type(old) is Symbol) or function != isinstance(new, Lambda):
        return False
    arguments, body = (new.variables, new.expr) if function else ((), new)
    plain = isinstance(body, Expr) and all(isinstance(x, Variable) for x in arguments)
    return plain and variables(body) <= set(arguments) and (integral(body) or not whole(old))


def _put(term: Basic, values: Values) -> Basic:
    if term.is_Symbol:
        return values.get(term, term)
    args = tuple(_put(arg, values) for arg in term.args)
    if isinstance(term, AppliedUndef) and term.func in values:
        return _applied(values[term.func], args, term)
    return term if args == term.args else rebuild(term, args)


def _applied(function: Lambda, args: tuple[Expr, ...], call: Expr) -> Expr:
    if len(args) != len(function.variables):
        raise MalformedError(f"{function} cannot take the arguments of {call}")
    values = dict(zip(function.variables, args, strict=True))
    if any(whole(x) and not integral(y) for x, y in values.items()):
        raise MalformedError(f"{function} takes integers, and {call} may not give them")
    if function.has(Total, Limiting) and any(arg.has(K) for arg in args):
        raise MalformedError(f"the sum in {function} would capture the index in {call}")
    return substitute(function.expr, values)
