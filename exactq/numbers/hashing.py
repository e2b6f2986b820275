"""A hash that depends on a number alone, not on how it was made or what it has been asked.

A rational must hash as its Fraction does, and a number can be rational in secret, as a_50 / a_49
is. So a hash first does all the exact work that a comparison could. Any other number hashes by its
nearest double.
"""

from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from exactq.errors import UndecidedError
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear
from exactq.numbers.binary import nearest_double
from exactq.numbers.decide import rational_value
from exactq.numbers.digits import ends
from exactq.numbers.field import MixedFieldsError
from exactq.numbers.rational import to_fraction
from exactq.numbers.recipe import Origin, Recipe, constant, step, steps


def stable_hash(origin: Origin) -> int:
    recipe, index = origin
    if index not in recipe.hashes:
        recipe.hashes[index] = hash(_stand_in(_pinned(origin)))
    return recipe.hashes[index]


def _stand_in(origin: Origin) -> Fraction | float:
    beyond_fields = steps(origin[0], lambda recipe: recipe.kind > Kind.FIELD)
    for part, _ in [origin, *(x for recipe in beyond_fields for x in recipe.operands)]:
        if part.kind is Kind.FIELD:
            with suppress(Unclear, MixedFieldsError), EXACT:
                part.scalars(EXACT)
    if (value := rational_value(origin)) is not None:
        return to_fraction(value)
    try:
        double = nearest_double(origin)
        # This serves a simple fraction that could not be proved here, but may be later.
        simple = Fraction(double).limit_denominator()
    except (UndecidedError, OverflowError):
        return 0
    return simple if float(simple) == double else double


def _pinned(origin: Origin) -> Origin:
    """The same calculation, with one fixed point in place of each number known only by bounds.

    Algebra alone can prove such numbers equal to others, and what it proves holds at any point.
    """
    rebuilt: dict[int, Recipe] = {}

    def pinned(recipe: Recipe, index: int) -> Origin:
        if recipe.depth or not recipe.vague:
            return rebuilt.get(id(recipe), recipe), index
        return constant(to_fraction(_midpoints(recipe)[index])), 0

    for old in steps(origin[0], lambda recipe: recipe.vague):
        rebuilt[id(old)] = step(old.operation, *(pinned(*x) for x in old.operands))
    return pinned(*origin)


@lru_cache(maxsize=16)
def _midpoints(table: Recipe) -> list[fmpq]:
    with Arithmetic(128) as balls:  # computed afresh, since the balls at hand may be of any width
        return [
            (low + high) / 2 for low, high in map(ends, table.function(*table.arguments, balls))
        ]
