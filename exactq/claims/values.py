"""Expressions of the claim language on one model, as numbers to any digits."""

from collections.abc import Callable
from typing import TypeVar

from exactq.claims.quantities import AtModel
from exactq.claims.subject import Instance
from exactq.language.indices import Index, Where
from exactq.language.statements import Expressions
from exactq.language.syntax import Parser
from exactq.numbers.arithmetic import Arithmetic, Scalar, settle
from exactq.numbers.real import Real
from exactq.numbers.recipe import Recipe
from exactq.service.law import Law

Result = TypeVar("Result")


def points(instance: Instance, expressions: Expressions) -> list[Where]:
    """The indices at each point of the ranges where the condition is true."""

    def task(arithmetic: Arithmetic) -> list[Where]:
        every = AtModel(instance.subject(arithmetic)).points(expressions.ranges)
        return [point.where for point in every if point.truth(expressions.condition)]

    return _settled(task, instance, "the range")


def value(instance: Instance, expressions: Expressions, n: int, where: Where) -> Real:
    """Expression n at one point. It raises an `InputError` where it has no finite value."""
    node, laws = expressions.nodes[n], tuple(expressions.laws.items())

    def task(arithmetic: Arithmetic) -> Real:
        scope = AtModel(instance.subject(arithmetic), where)
        first = scope.value(node)
        recipe = Recipe(scope.kind, _again, instance, node.text, tuple(where.items()), laws)
        recipe.keep([first], arithmetic)
        return Real(recipe, 0, instance.digits)

    return _settled(task, instance, "this expression")


def _settled(task: Callable[[Arithmetic], Result], instance: Instance, what: str) -> Result:
    return settle(task, instance.walk.kind, instance.first_bits(instance.digits), what)


def _again(
    instance: Instance,
    text: str,
    where: tuple[tuple[str, Index], ...],
    laws: tuple[tuple[str, Law], ...],
    arithmetic: Arithmetic,
) -> list[Scalar]:
    """A recipe holds the text, so that a stored number does not depend on the tree's form."""
    node = Parser(text, "the expression", tuple(dict(where)), dict(laws)).expression()
    return [AtModel(instance.subject(arithmetic), dict(where)).value(node)]
