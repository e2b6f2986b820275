"""How numbers are made, so that they can be made again in a stronger arithmetic.

A recipe is either a table, such as V at every Wait state, or one step of arithmetic on entries of
other recipes. Steps can form a chain of any length, so nothing here recurses along them.
"""

from __future__ import annotations

import operator
import os
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from flint import arb, fmpq

from exactq import limits
from exactq.numbers import functions
from exactq.numbers.arithmetic import Arithmetic, Kind, Scalar, Unclear
from exactq.numbers.field import Element
from exactq.numbers.offset import Offset
from exactq.numbers.quotient import Rational
from exactq.numbers.rational import to_fmpq

Origin = tuple["Recipe", int]
"""A recipe, and a place among its scalars."""

Closer = Callable[[int, arb], Offset | None]
"""From a place in a table and its ball, that entry as an offset. None or `Unclear` gives up."""

Form = TypeVar("Form")
Table = TypeVar("Table", bound=Callable[..., Sequence[Scalar]])

FIELD_OPERATIONS = (operator.add, operator.sub, operator.mul, operator.truediv)
SHORT_BITS = 4_096  # a rational this short costs about what a ball does
_KINDS: dict[object, Kind] = {
    functions.power: Kind.FIELD,
    functions.exp: Kind.BALLS,
    functions.log: Kind.BALLS,
}
_BLOCK, _STRIDE = 512, 4  # entries converted at once, and the longest skip that counts as in turn
_SHALLOW = 20  # pickle can recurse through this many steps
_closers: dict[Callable[..., Any], Callable[..., Closer]] = {}


def with_closer(make: Callable[..., Closer]) -> Callable[[Table], Table]:
    """Give a table a way to settle one hard entry alone. `make` takes the table's arguments."""

    def register(table: Table) -> Table:
        _closers[table] = make
        return table

    return register


class Recipe:
    """The scalars `function(*arguments, arithmetic)`, computed on demand and kept.

    The function and arguments must pickle; FLINT's numbers are left behind. They must also fix
    the numbers, and not only bound them, since equal recipes are taken to hold equal numbers.
    """

    bits = 0  # of the finest balls kept
    depth = 0  # the longest chain of steps that ends here
    vague = False  # whether it rests on a number that no precision narrows
    operands: Sequence[Origin] = ()
    at_hand: Sequence[Scalar] | None = None  # balls, or else rationals
    rationals: Sequence[Scalar] | None = None  # these serve in every arithmetic
    # For each form, such as a count of digits, the last run of entries that was put in it.
    blocks: Mapping[Hashable, Mapping[int, Any]] = {}
    simplified: Origin | None = None  # the form of this step that is hashed
    _elements: Sequence[Scalar] | None = None
    _closer: tuple[int, Closer] | None = None

    def __init__(self, kind: Kind, function: Callable[..., Sequence[Scalar]], *arguments: Any):
        self.kind, self.function, self.arguments = kind, function, arguments
        if function is _apply:
            self.operation, self.operands = arguments
            self.depth = 1 + max([recipe.depth for recipe, _ in self.operands])
            self.vague = True in [recipe.vague for recipe, _ in self.operands]
        elif function is _constant:
            self.at_hand = self.rationals = [to_fmpq(*arguments)]
        elif function is _between:
            self.vague = True
            if len(arguments) == 2:  # many numbers have these bounds, so this one needs a name
                self.arguments = *arguments, os.urandom(16)
        elif kind is Kind.BOUNDS:
            self.vague = True

    def __reduce__(self) -> tuple[Any, ...]:
        if self.depth <= _SHALLOW:
            return Recipe, (self.kind, self.function, *self.arguments)
        chain = steps(self, lambda recipe: recipe.depth > _SHALLOW)
        place = {id(step): k for k, step in enumerate(chain)}
        listed = [
            (step.kind, step.operation, [(place.get(id(x), x), k) for x, k in step.operands])
            for step in chain
        ]
        return _from_steps, (listed,)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Recipe) and self.__reduce__() == other.__reduce__()
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        try:
            return hash((self.function, self.arguments))
        except TypeError:
            return hash(self.function)

    @cached_property
    def hashes(self) -> dict[int, int]:
        """Those of its entries, once they have been given out."""
        return {}

    def read_ahead(
        self, index: int, form: Hashable, convert: Callable[[Sequence[Scalar]], list[Form | None]]
    ) -> Form | None:
        """An entry at hand, converted. When entries are read in turn, many are done at once."""
        if self.at_hand is None:
            return None
        if index not in (block := self.blocks.get(form, {})):
            first = next(iter(block), 0)
            in_turn = first - _STRIDE <= index < first + len(block) + _STRIDE
            count = min(128 * len(block) + 4, _BLOCK) if in_turn else 1
            start = index if index >= first else max(index + 1 - count, 0)
            block = dict(enumerate(convert(self.at_hand[start : start + count]), start))
            self.blocks = {**self.blocks, form: block}
        found: Form | None = block[index]
        return found

    def keep(self, scalars: Sequence[Scalar], arithmetic: Arithmetic) -> None:
        if self.depth and type(scalars[0]) is fmpq:
            self.at_hand = self.rationals = scalars
        elif not arithmetic.exact:
            self.at_hand, self.bits = scalars, arithmetic.bits
        elif self.kind is Kind.RATIONAL:
            self.rationals = scalars
            if self.at_hand is None:
                self.at_hand = scalars
        else:
            self._elements = scalars

    def known(self, index: int) -> fmpq | None:
        """An entry, if what has been computed so far shows it to be rational."""
        for scalars in (self.rationals, self._elements, self.at_hand):
            value = None if scalars is None else scalars[index]
            if isinstance(value, Rational):
                return fmpq(value)
            if isinstance(value, Element) and (rational := value.rational()) is not None:
                return rational
            if isinstance(value, arb) and value.is_exact() and _is_short(value):
                return value.fmpq()
        return None

    def kept(self, arithmetic: Arithmetic) -> Sequence[Scalar] | None:
        if self.rationals is not None:
            return self.rationals
        if arithmetic.exact:
            return self._elements
        return self.at_hand if self.bits >= arithmetic.bits else None

    def scalars(self, arithmetic: Arithmetic) -> Sequence[Scalar]:
        """Call this inside `with arithmetic`."""
        if (scalars := self.kept(arithmetic)) is None:
            if self.depth > 1:
                return self._from_tables(arithmetic)
            scalars = self.function(*self.arguments, arithmetic)
            self.keep(scalars, arithmetic)
        return scalars

    def _from_tables(self, arithmetic: Arithmetic) -> Sequence[Scalar]:
        """Take the missing steps in order. Long exact values are dropped after their last use."""
        chain = steps(self, lambda recipe: recipe.kept(arithmetic) is None)
        uses = Counter(id(recipe) for step in chain for recipe, _ in step.operands)
        for step in chain:
            scalars = _apply(step.operation, step.operands, arithmetic)
            step.keep(scalars, arithmetic)
            for recipe, _ in step.operands if arithmetic.exact else ():
                uses[id(recipe)] -= 1
                if recipe.depth and step is not self and not uses[id(recipe)]:
                    recipe._drop_if_long(arithmetic)
        return scalars

    def _drop_if_long(self, exact: Arithmetic) -> None:
        if _length(self.scalars(exact)[0]) > SHORT_BITS:
            self.at_hand = self.rationals = self._elements = None
            self.bits = 0

    def offset(self, index: int, arithmetic: Arithmetic) -> Offset:
        """One entry, from the closest look that its tables offer. Call this inside ball `with`."""
        if not self.depth:
            return self._closer_look(index, arithmetic)
        found: dict[int, Offset] = {}

        def entry(recipe: Recipe, k: int) -> Offset:
            return found.get(id(recipe)) or recipe._closer_look(k, arithmetic)

        for step in steps(self, is_field_operation):
            found[id(step)] = step.operation(*(entry(*origin) for origin in step.operands))
        return entry(self, index)

    def _closer_look(self, index: int, arithmetic: Arithmetic) -> Offset:
        value = self.scalars(arithmetic)[index]
        if not isinstance(value, arb) or value.is_exact() or self.function not in _closers:
            return Offset.of(value)
        if self._closer is None or self._closer[0] < arithmetic.bits:
            self._closer = arithmetic.bits, _closers[self.function](*self.arguments, arithmetic)
        try:
            return self._closer[1](index, value) or Offset.of(value)
        except Unclear:
            return Offset.of(value)


def is_field_operation(recipe: Recipe) -> bool:
    """Whether a step is one of + - * /, with a value that is not yet known as a rational."""
    return recipe.operation in FIELD_OPERATIONS and recipe.known(0) is None


def steps(last: Recipe, wanted: Callable[[Recipe], bool]) -> list[Recipe]:
    """The wanted steps that lead to `last` through wanted steps, each after its operands."""
    found: dict[int, Recipe] = {}
    pending = [last]
    while pending:
        recipe = pending.pop()
        if recipe.depth and id(recipe) not in found and wanted(recipe):
            found[id(recipe)] = recipe
            pending += [operand for operand, _ in recipe.operands]
    return sorted(found.values(), key=operator.attrgetter("depth"))


def constant(value: Fraction | int) -> Recipe:
    return Recipe(Kind.RATIONAL, _constant, value)


def constant_value(recipe: Recipe) -> Fraction | int | None:
    return recipe.arguments[0] if recipe.function is _constant else None


def step(operation: Callable[..., Scalar], *operands: Origin) -> Recipe:
    """`operation(*operands)`. Its best arithmetic is the weakest that any of them needs."""
    kind = max([_KINDS.get(operation, Kind.RATIONAL), *[recipe.kind for recipe, _ in operands]])
    return Recipe(kind, _apply, operation, list(operands))


def _constant(value: Fraction | int, arithmetic: Arithmetic) -> list[Scalar]:
    return [to_fmpq(value)]


def _between(low: Fraction, high: Fraction, name: Hashable, arithmetic: Arithmetic) -> list[Scalar]:
    return [arb(to_fmpq(low)).union(arb(to_fmpq(high)))]


def _apply(
    operation: Callable[..., Scalar], operands: Sequence[Origin], arithmetic: Arithmetic
) -> list[Scalar]:
    given = [recipe.scalars(arithmetic)[index] for recipe, index in operands]
    value = operation(*[fmpq(x) if type(x) is int else x for x in given])
    if not arithmetic.exact:
        return [arb(value) if type(value) is fmpq and _length(value) > SHORT_BITS else value]
    if _length(value) > limits.current().number_size * 10 // 3:
        raise Unclear
    return [value]


def _is_short(point: arb) -> bool:
    return point.is_finite() and abs(point.man_exp()[1]) < SHORT_BITS


def _length(value: Any) -> int:
    """About how many bits an exact scalar takes."""
    if isinstance(value, Element):
        return int(value.height_bits() * max(value.top.length(), value.bottom.length()))
    return int(fmpq(value).height_bits())


def _from_steps(listed: list[tuple[Kind, Callable[..., Scalar], list[tuple[Any, int]]]]) -> Recipe:
    """Undo `Recipe.__reduce__`. An operand is a recipe, or the place of an earlier step."""
    chain: list[Recipe] = []
    for kind, operation, operands in listed:
        origins = [(chain[x] if isinstance(x, int) else x, k) for x, k in operands]
        chain.append(Recipe(kind, _apply, operation, origins))
    return chain[-1]
