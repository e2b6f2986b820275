"""A hash that depends on a number alone, not on how it was made or what it has been asked.

A rational must hash as its Fraction does, and a number can be rational in secret, as a_50 / a_49
is. So a hash first does all the exact work that a comparison could, on the number or on any of its
parts. Any other number hashes by its nearest double.
"""

from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from exactq.errors import LimitError, UndecidedError
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear
from exactq.numbers.binary import nearest_double
from exactq.numbers.decide import rational_value
from exactq.numbers.digits import ends
from exactq.numbers.field import MixedFieldsError
from exactq.numbers.identity import rational_in_fields
from exactq.numbers.rational import to_fraction
from exactq.numbers.recipe import Origin, Recipe, constant, step, steps

_DEEPEST = 100  # further along a chain, only its end is studied


def stable_hash(origin: Origin) -> int:
    recipe, index = origin
    if index not in recipe.hashes:
        recipe.hashes[index] = hash(_stand_in(_simplified(origin)))
    return recipe.hashes[index]


def _stand_in(origin: Origin) -> Fraction | float:
    beyond_fields = steps(origin[0], lambda recipe: recipe.kind > Kind.FIELD)
    for part in (x for recipe in beyond_fields for x in recipe.operands):
        _in_its_field(part[0])
    if (value := _fraction(origin)) is not None:
        return value
    try:
        double = nearest_double(origin)
        # This serves a simple fraction that could not be proved here, but may be later.
        simple = Fraction(double).limit_denominator()
    except (UndecidedError, OverflowError):
        return 0
    return simple if float(simple) == double else double


def _simplified(origin: Origin) -> Origin:
    """The same calculation, with a constant for each part that any question could prove rational.

    A number known only by bounds gives way to one fixed point. Algebra alone can prove such numbers
    equal to others, and what it proves holds at any point.
    """

    def part(recipe: Recipe, index: int) -> Origin:
        if recipe.simplified is not None:
            return recipe.simplified
        if recipe.vague:
            return constant(to_fraction(_midpoints(recipe)[index])), 0
        return _constant_if_rational((recipe, index))

    def is_wanted(recipe: Recipe) -> bool:
        return recipe.simplified is None and recipe.kind > Kind.RATIONAL

    for old in steps(origin[0], is_wanted):
        new = step(old.operation, *(part(*x) for x in old.operands)), 0
        old.simplified = _constant_if_rational(new) if old.depth <= _DEEPEST else new
    return part(*origin)


def _constant_if_rational(origin: Origin) -> Origin:
    with suppress(LimitError):
        if (value := _fraction(origin)) is not None:
            return constant(value), 0
    return origin


def _fraction(origin: Origin) -> Fraction | None:
    recipe, _ = origin
    is_exact = _in_its_field(recipe)
    value = rational_value(origin)
    if value is None and recipe.depth and not is_exact:
        value = rational_in_fields(recipe)
    return None if value is None else to_fraction(value)


def _in_its_field(recipe: Recipe) -> bool:
    """Compute it exactly if it lies in one field, and say whether that was done."""
    if recipe.kind is Kind.FIELD:
        with suppress(Unclear, MixedFieldsError), EXACT:
            return bool(recipe.scalars(EXACT))
    return False


@lru_cache(maxsize=16)
def _midpoints(table: Recipe) -> list[fmpq]:
    with Arithmetic(128) as balls:  # computed afresh, since the balls at hand may be of any width
        return [
            (low + high) / 2 for low, high in map(ends, table.function(*table.arguments, balls))
        ]
