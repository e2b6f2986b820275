"""The claim language at one model: its expressions as scalars, and as numbers to any digits."""

from __future__ import annotations

from copy import copy
from functools import lru_cache
from typing import Any

from flint import arb, fmpq

from exactq import limits
from exactq.claims.derivative import Moving
from exactq.claims.subject import Instance, Subject
from exactq.errors import InputError
from exactq.language.dual import Dual, plain, split
from exactq.language.indices import Coverage, Index, Where
from exactq.language.meaning import Scope
from exactq.language.statements import Expressions
from exactq.language.syntax import Parser
from exactq.language.tree import Node
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, Unclear, to_rational
from exactq.numbers.rational import to_fraction
from exactq.numbers.real import Real
from exactq.numbers.recipe import Closer, Recipe, with_closer
from exactq.quantities import catalogue
from exactq.quantities.catalogue import PARAMETERS, QUANTITIES
from exactq.quantities.source import Source
from exactq.quantities.values import kind
from exactq.service.law import Law

_KEPT_VALUES = 100_000
_Where = tuple[tuple[str, Index], ...]
_Laws = tuple[tuple[str, Law], ...]


class _Reader:
    """The `Quantities` of one subject. rho and c are the model's own, not those of one step.

    Inside `level` derivatives, the parameters that are `moving` are duals. It tells its `scope`
    what it reads.
    """

    def __init__(
        self, x: Subject, scope: AtModel, moving: dict[str, Scalar], level: int = 0
    ) -> None:
        self.x, self.scope, self.moving, self.level = x, scope, moving, level

    def quantity(self, name: str, *arguments: Any) -> Scalar:
        x = self.x
        if name not in PARAMETERS:
            if (order := (name, QUANTITIES[name].order(arguments))) not in x.kinds:
                x.kinds[order] = kind(x.model, name, [arguments or x.model.capacity])
            self._read(x.kinds[order])
        if self.level or not set(map(type, arguments)) <= {int, fmpq}:
            return catalogue.value(self._source(self.moving, self.level), name, *arguments)
        if (key := (name, *arguments)) not in x.values:
            if len(x.values) > _KEPT_VALUES:
                x.values.clear()
            x.values[key] = catalogue.value(x.source, name, *arguments)
        self.scope.last = x, key
        return x.values[key]

    def _source(self, moving: dict[str, Scalar], level: int) -> Source:
        x = self.x
        if level == 0:
            return x.source
        if (key := (level, *moving.items())) not in x.moved:
            parts = {name: split(dual, level) for name, dual in moving.items()}
            base = self._source({name: rest for name, (rest, _) in parts.items()}, level - 1)
            slopes = {name: slope for name, (_, slope) in parts.items() if slope != 0}
            x.moved[key] = Moving(x.source, base, slopes, level)
        return x.moved[key]

    def _read(self, kind: Kind) -> None:
        self.scope.kinds.add(kind)
        if self.x.arithmetic.exact and kind > Kind.FIELD:
            raise Unclear

    def moved(self, parameter: str) -> _Reader:
        level = self.level + 1
        limits.require("work", 10**level, "a derivative of this order")
        dual = Dual(self.quantity(parameter), fmpq(1), level)
        return _Reader(self.x, self.scope, self.moving | {parameter: dual}, level)

    def changed(self, changes: dict[str, Any]) -> _Reader:
        numbers = {name: x for name, x in changes.items() if name in PARAMETERS}
        for name, number in numbers.items():
            self._require_rational(name, number)
        fractions = {name: to_fraction(to_rational(plain(x))) for name, x in numbers.items()}
        other = self.x.instance.changed(changes | fractions)
        self._read(other.walk.kind)
        moving = self.moving | numbers
        if "service" in changes and not other.model.service.timed:  # its a_k fix its rho
            moving = {name: x for name, x in moving.items() if name != "rho" or name in numbers}
        return _Reader(other.subject(self.x.arithmetic), self.scope, moving, self.level)

    @property
    def _may_be_rational(self) -> bool:
        """Whether exact arithmetic could turn the balls that have been read into fractions."""
        return self.x.walk.kind is Kind.RATIONAL and self.scope.kinds <= {Kind.RATIONAL, Kind.FIELD}

    def _require_rational(self, name: str, number: Scalar) -> None:
        if isinstance(number, Dual):
            self._require_rational(name, number.value)
            self._require_rational(name, number.slope)
        elif isinstance(number, arb) and self._may_be_rational:
            raise Unclear
        elif not isinstance(number, fmpq):
            raise InputError(
                f"the new {name} must be rational; build it from numbers, rho, c and f"
            )


class AtModel(Scope):
    """The meaning of expressions at one subject."""

    source: _Reader
    last: tuple[Subject, tuple[Any, ...]] | None = None  # the subject and key of the last quantity

    def __init__(
        self, x: Subject, where: Where | None = None, coverage: Coverage | None = None
    ) -> None:
        self.kinds: set[Kind] = set()
        super().__init__(_Reader(x, self, {}), where, coverage)

    @property
    def kind(self) -> Kind:
        """The weakest of what has been read since `kinds` was cleared."""
        return max(self.kinds, default=Kind.RATIONAL)

    def derivative(self, node: Node, parameter: str) -> Scalar:
        inner = copy(self)
        inner.source = self.source.moved(parameter)
        return split(inner.value(node), inner.source.level)[1]


def points(instance: Instance, expressions: Expressions) -> list[Where]:
    """The indices at each point of the ranges where the condition is true."""

    def task(x: Subject) -> list[Where]:
        every = AtModel(x).points(expressions.ranges)
        return [point.where for point in every if point.truth(expressions.condition)]

    return instance.settle(task, "the range")


def value(instance: Instance, expressions: Expressions, n: int, where: Where) -> Real:
    """Expression n at one point. It raises an `InputError` where it has no finite value."""
    node, laws = expressions.nodes[n], tuple(expressions.laws.items())

    def task(x: Subject) -> Real:
        scope = AtModel(x, where)
        first = scope.value(node)
        recipe = Recipe(scope.kind, _again, instance, node.text, tuple(where.items()), laws)
        recipe.keep([first], x.arithmetic)
        return Real(recipe, 0, instance.digits)

    return instance.settle(task, "this expression")


def _closer(
    instance: Instance, text: str, where: _Where, laws: _Laws, arithmetic: Arithmetic
) -> Closer:
    """An expression that is just one quantity settles a tie as that quantity does."""
    scope = AtModel(instance.subject(arithmetic), dict(where))
    value = scope.value(_parsed(text, tuple(dict(where)), laws))
    if scope.last is None or scope.last[0].values[scope.last[1]] is not value:
        return lambda index, ball: None
    x, key = scope.last
    entry, given = QUANTITIES[key[0]], key[1:]
    if entry.solved == "value" and len(given) == 1:  # it is a ball, so the state waits
        return lambda index, ball: x.wait_offsets(given[0] - x.instance.policy.s - 1, ball)
    return lambda index, ball: x.ties.look(entry, x.model.capacity, given, ball)


@with_closer(_closer)
def _again(
    instance: Instance, text: str, where: _Where, laws: _Laws, arithmetic: Arithmetic
) -> list[Scalar]:
    """A recipe holds the text, so that a stored number does not depend on the tree's form."""
    node = _parsed(text, tuple(dict(where)), laws)
    return [AtModel(instance.subject(arithmetic), dict(where)).value(node)]


@lru_cache(maxsize=64)  # half of a column can be ties, and each is computed several times
def _parsed(text: str, indices: tuple[str, ...], laws: _Laws) -> Node:
    return Parser(indices, dict(laws)).expression(text)
