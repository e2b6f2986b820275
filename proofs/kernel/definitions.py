"""The rules that introduce a name. Each makes sure that something has the meaning it gives."""

from collections.abc import Callable, Iterator

from sympy import Basic, Eq, Expr, Not, Symbol, sympify, true
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel.decide import satisfiable
from proofs.kernel.errors import DefinitionError
from proofs.kernel.hypotheses import Hypothesis
from proofs.kernel.rules import prove
from proofs.kernel.terms import (
    K,
    Limiting,
    Total,
    Variable,
    defined,
    guarded,
    integral,
    names,
    parts,
    variable,
    variables,
)
from proofs.kernel.theorem import Theorem, conclude, require_claim, require_closed

_INDEX = variable("index_", integer=True)  # stands for K in a recursive call inside a sum


def define(name: str, formula: Boolean, *facts: Theorem, measure: Expr | None = None) -> Theorem:
    """`given >> Eq(head, body)` defines the head: a parameter, or a function of its variables.

    The body may call that function only where `measure` is smaller and not negative. `facts`
    show that the body is defined.
    """
    given, equation = parts(formula)
    if not isinstance(equation, Eq):
        raise DefinitionError(f"{equation} is no definition; write Eq(name, meaning)")
    head, body = equation.args
    _require_head(head, given, formula)
    if head.is_integer and not integral(body):
        raise DefinitionError(f"{head} is an integer, and {body} may not be")
    require_claim(formula, facts)
    for path, call in _calls(body, head.name, given):
        _require_descent(head, call, path, measure)
    return _defined(name, head, formula, facts)


def least(
    name: str,
    head: Expr,
    holds: Callable[[Expr], Boolean],
    i: Variable,
    given: Boolean,
    example: Expr,
    *facts: Theorem,
) -> Theorem:
    """Where `given` holds, define the head as the least i >= 0 that `holds`.

    The facts must show that `example` is one such i.
    """
    require_closed(facts)
    condition, example = holds(i), sympify(example, strict=True)
    if not (isinstance(i, Variable) and i.is_integer and head.is_integer and integral(example)):
        raise DefinitionError(f"{head}, {i} and {example} must be integers")
    if head.has(i) or given.has(i):
        raise DefinitionError(f"{i} is in use in {head} or {given}")
    chosen = condition.xreplace({i: head})
    _require_head(head, given & condition, chosen & given)
    found = given >> ((example >= 0) & condition.xreplace({i: example}))
    grounds = facts if found is true else (prove(found, *facts),)
    none_before = ((i >= 0) & (i < head)) >> Not(condition)
    formula = given >> ((head >= 0) & chosen & none_before)
    require_claim(given >> ((i >= 0) >> condition), facts)
    return _defined(name, head, formula, grounds)


def _defined(name: str, head: Expr, formula: Boolean, facts: tuple[Theorem, ...]) -> Theorem:
    definition = Hypothesis(name, formula, names(formula) - {head.name}, head.name)
    return conclude(formula, "definition", facts, own=[definition], detail=definition)


def _require_head(head: Basic, condition: Boolean, whole: Boolean) -> None:
    """It is a name at distinct variables, which are all that the definition has."""
    named = type(head) is Symbol or isinstance(head, AppliedUndef)
    if not named or len(variables(head) & set(head.args)) != len(head.args):
        raise DefinitionError(f"{head} is not a name, or a function of distinct variables")
    if head.name in names(condition):
        raise DefinitionError(f"{head.name} is in the condition of its own definition")
    if stray := variables(whole) - variables(head) or variables(whole) & {_INDEX}:
        raise DefinitionError(f"{head} cannot depend on {sorted(map(str, stray))}")


def _calls(term: Basic, name: str, path: Boolean) -> Iterator[tuple[Boolean, Basic]]:
    """Each use of the name in the term, with the conditions under which it matters."""
    if name not in names(term):
        return
    if isinstance(term, Limiting):
        raise DefinitionError(f"{name} is defined by its own growth")
    if isinstance(term, Symbol | AppliedUndef) and term.name == name:
        yield path, term
    inner = guarded(term)
    if isinstance(term, Total):
        body, low, high = term.args
        inner[0] = (low <= _INDEX) & (high >= _INDEX), body.xreplace({K: _INDEX})
    for guard, arg in inner:
        # A guard that uses the name is no help, since its own meaning is not settled yet.
        yield from _calls(arg, name, path if name in names(guard) else path & guard)


def _require_descent(head: Expr, call: Basic, path: Boolean, measure: Expr | None) -> None:
    sound = measure is not None and integral(measure) and defined(measure) == true
    if not sound or call.func != head.func or len(call.args) != len(head.args):
        raise DefinitionError(f"{head} is defined by {call}; give a measure that falls")
    values = dict(zip(head.args, call.args, strict=True))
    plain = names(measure) == set() and variables(measure) <= set(values)
    if not plain or any(x.is_integer and not integral(y) for x, y in values.items()):
        raise DefinitionError(f"{measure} does not measure the integers of {head} and {call}")
    earlier = measure.xreplace(values)
    if satisfiable([path, Not((earlier >= 0) & (earlier < measure))]):
        raise DefinitionError(f"{head} is defined by {call}, where {measure} may not be smaller")
