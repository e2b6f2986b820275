"""Find by algebra that a calculation is rational, whatever its irrational parts are.

3 x - x - 2 x is zero for every x. No ball can show that, and exact arithmetic may be costly or
missing. So the parts are treated as unknowns: first in a linear sum of any length, and then, if
what is left is small, in a rational function.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Hashable

from flint import fmpq

from exactq.numbers.arithmetic import EXACT, Scalar, Unclear, to_rational
from exactq.numbers.field import Element, MixedFieldsError
from exactq.numbers.ratio import Ratio, substituted
from exactq.numbers.recipe import Origin, Recipe, is_field_operation, steps

_MOST_STEPS = 200
_MOST_TERMS = 50_000
_MOST_DEGREE = 500
_MOST_BITS = 100_000


class _TooLarge(Exception):
    """The algebra would take long."""


def rational_by_algebra(recipe: Recipe) -> fmpq | None:
    """The value of a step, if its unknown parts cancel."""
    try:
        constant, terms = _linear(recipe)
        if not terms:
            return constant
        if not any(part.depth for _, (part, _) in terms):
            return None
        value, _ = _rational_function(terms)
    except _TooLarge:
        return None
    return constant + value if isinstance(value, fmpq) else None


def rational_in_fields(recipe: Recipe) -> fmpq | None:
    """The value of a step, if the parts that do not cancel have been computed exactly."""

    def exact(number: int) -> Scalar:
        part, index = unknowns[number]
        if (scalars := part.kept(EXACT)) is None:
            raise Unclear
        return scalars[index]

    try:
        constant, terms = _linear(recipe)
        function, unknowns = _rational_function(terms)
        with EXACT:
            value = substituted(function, exact) + constant
    except (_TooLarge, Unclear, MixedFieldsError):
        return None
    return value.rational() if isinstance(value, Element) else to_rational(value)


def _name(recipe: Recipe, index: int) -> Hashable:
    """Equal tables hold the same numbers, even where each was computed apart."""
    return id(recipe) if recipe.depth else (recipe, index)


def _factors(recipe: Recipe) -> list[tuple[fmpq, Origin]] | None:
    """A step as a sum of rational multiples of its operands, if it is one."""
    if not is_field_operation(recipe):
        return None
    operation, (x, y) = recipe.operation, recipe.operands
    if operation in (operator.add, operator.sub):
        return [(fmpq(1), x), (operation(0, fmpq(1)), y)]
    if (factor := y[0].known(y[1])) is not None:
        return [(operation(1, factor), x)]
    if operation is operator.mul and (factor := x[0].known(x[1])) is not None:
        return [(factor, y)]
    return None


def _linear(last: Recipe) -> tuple[fmpq, list[tuple[fmpq, Origin]]]:
    """A constant, and multiples of unknowns. Each step hands its weight down to its operands."""
    weights: dict[Hashable, fmpq] = defaultdict(fmpq, {id(last): fmpq(1)})
    origins: dict[Hashable, Origin] = {id(last): (last, 0)}
    for recipe in reversed(steps(last, lambda recipe: _factors(recipe) is not None)):
        weight = weights.pop(id(recipe))
        if weight.height_bits() > _MOST_BITS:
            raise _TooLarge
        for factor, origin in _factors(recipe) or ():
            origins[name := _name(*origin)] = origin
            weights[name] += weight * factor
    constant, terms = fmpq(0), []
    for name, weight in weights.items():
        recipe, index = origins[name]
        if (value := recipe.known(index)) is not None:
            constant += weight * value
        elif weight != 0:
            terms.append((weight, origins[name]))
    return constant, terms


class _Small(Ratio):
    """A rational function that gives up before it grows large."""

    def afford(self, work: int) -> None:
        bits = max(x.height_bits() for x in self.top.coeffs() + self.bottom.coeffs())
        if work > _MOST_TERMS or self.degree > _MOST_DEGREE or bits > _MOST_BITS:
            raise _TooLarge


def _rational_function(terms: list[tuple[fmpq, Origin]]) -> tuple[Scalar, list[Origin]]:
    """The sum of the terms, and what each variable stands for.

    Any other function of equal arguments is one more unknown.
    """
    chain: dict[int, Recipe] = {}
    for _, (recipe, _) in terms:
        chain |= {id(x): x for x in steps(recipe, lambda x: x.known(0) is None)}
        if len(chain) + len(terms) > _MOST_STEPS:
            raise _TooLarge
    count = len(terms) + sum(1 + len(x.operands) for x in chain.values())
    symbols = _Small.symbols(*(f"x{k}" for k in range(2 ** count.bit_length())))
    found: dict[Hashable, Scalar] = {}
    unknowns: list[Origin] = []

    def named(name: Hashable, origin: Origin) -> Scalar:
        if name not in found:
            found[name] = symbols[len(unknowns)]
            unknowns.append(origin)
        return found[name]

    def function(recipe: Recipe, index: int) -> Scalar:
        value = recipe.known(index)
        return named(_name(recipe, index), (recipe, index)) if value is None else value

    for recipe in sorted(chain.values(), key=operator.attrgetter("depth")):
        given = [function(*origin) for origin in recipe.operands]
        if any(isinstance(x, fmpq) and x.height_bits() > _MOST_BITS for x in given):
            raise _TooLarge
        if is_field_operation(recipe):
            found[id(recipe)] = recipe.operation(*given)
        else:
            found[id(recipe)] = named((recipe.operation, str(given)), (recipe, 0))
    return sum(function(*origin) * weight for weight, origin in terms), unknowns
