"""The rules that introduce a name. Each makes sure that something has the meaning it gives."""

from collections.abc import Callable, Iterator

from sympy import Basic, Eq, Expr, Ge, Symbol, sympify, true
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel.build import ZERO, compare, every, implies, negation, substitute
from proofs.kernel.decide import satisfiable
from proofs.kernel.domain import convergent, defined, guarded
from proofs.kernel.errors import DefinitionError
from proofs.kernel.hypotheses import Hypothesis
from proofs.kernel.rules import derive, falls
from proofs.kernel.sums import within
from proofs.kernel.terms import (
    Limiting,
    Total,
    Variable,
    check,
    integral,
    names,
    number,
    parts,
    variable,
    variables,
    whole,
)
from proofs.kernel.theorem import (
    Theorem,
    conclude,
    require_claim,
    require_closed,
    require_defined,
    require_formula,
)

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
    _require_head(head, names(given), variables(formula))
    if integral(head) and not integral(body):
        raise DefinitionError(f"{head} is an integer, and {body} may not be")
    shown = require_claim(formula, facts)
    for path, call in _calls(body, head.name, given):
        _require_descent(head, call, path, measure)
    return _defined(name, head, formula, facts, shown)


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
    condition, given, example = holds(i), sympify(given, strict=True), number(example)
    require_formula(condition)
    check(given)
    if not (isinstance(i, Variable) and all(map(integral, (i, number(head), example)))):
        raise DefinitionError(f"{head}, {i} and {example} must be integers")
    if head.has(i) or given.has(i):
        raise DefinitionError(f"{i} is in use in {head} or {given}")
    others = (variables(given) | variables(condition)) - {i}
    _require_head(head, names(given) | names(condition), others)

    def at(index: Expr, formula: Boolean) -> Boolean:
        return every(compare(Ge, index, ZERO), substitute(formula, {i: index}))

    def for_each(formula: Boolean) -> Boolean:
        return implies(given, implies(compare(Ge, i, ZERO), formula))

    require_defined(for_each(condition), facts)
    found = implies(given, at(example, condition))
    grounds = facts if found is true else (derive(found, *facts),)
    none_before = implies(falls(head, i), negation(condition))
    formula = implies(given, every(at(head, condition), none_before))
    # The series of the condition converge at each i >= 0, and the head is one.
    series = convergent(condition)
    shown = every(for_each(series), implies(given, at(head, series)))
    return _defined(name, head, formula, grounds, shown)


def _defined(
    name: str, head: Expr, formula: Boolean, facts: tuple[Theorem, ...], shown: Boolean
) -> Theorem:
    definition = Hypothesis(name, formula, names(formula) - {head.name}, head.name)
    return conclude(formula, "definition", facts, shown=shown, own=[definition], detail=definition)


def _require_head(head: Basic, in_condition: frozenset[str], free: frozenset[Variable]) -> None:
    """It is a name at distinct variables, which are all that the definition has `free`."""
    named = type(head) is Symbol or isinstance(head, AppliedUndef)
    if not named or len(variables(head) & set(head.args)) != len(head.args):
        raise DefinitionError(f"{head} is not a name, or a function of distinct variables")
    if head.name in in_condition:
        raise DefinitionError(f"{head.name} is in the condition of its own definition")
    if stray := free - variables(head) or free & {_INDEX}:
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
        inner[0] = within(_INDEX, *term.args[1:]), term.term(_INDEX)
    for guard, arg in inner:
        # A guard that uses the name is no help, since its own meaning is not settled yet.
        yield from _calls(arg, name, path if name in names(guard) else every(path, guard))


def _require_descent(head: Expr, call: Basic, path: Boolean, measure: Expr | None) -> None:
    sound = measure is not None and integral(number(measure)) and defined(measure) == true
    if not sound or call.func != head.func or len(call.args) != len(head.args):
        raise DefinitionError(f"{head} is defined by {call}; give a measure that falls")
    values = dict(zip(head.args, call.args, strict=True))
    plain = names(measure) == set() and variables(measure) <= set(values)
    if not plain or any(whole(x) and not integral(y) for x, y in values.items()):
        raise DefinitionError(f"{measure} does not measure the integers of {head} and {call}")
    if satisfiable([path, negation(falls(measure, substitute(measure, values)))]):
        raise DefinitionError(f"{head} is defined by {call}, where {measure} may not be smaller")
