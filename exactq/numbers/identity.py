"""Find by algebra that a calculation is rational, whatever its irrational parts are.

3 x - x - 2 x is zero for every x. No ball can show that, and exact arithmetic may be costly or
missing. So the parts are treated as unknowns: first in a linear sum of any length, and then, if
what is left is small, in a rational function.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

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
        value = _rational_function(terms).constant()
    except _TooLarge:
        return None
    return None if value is None else constant + value


def _known(recipe: Recipe, index: int) -> fmpq | None:
    scalars = recipe.rationals or recipe.at_hand
    value = None if scalars is None else scalars[index]
    return fmpq(value) if isinstance(value, int | fmpq) else None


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
    if (factor := _known(*y)) is not None:
        return [(operation(1, factor), x)]
    if operation is operator.mul and (factor := _known(*x)) is not None:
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
        if (value := _known(*origins[name])) is not None:
            constant += weight * value
        elif weight != 0:
            terms.append((weight, origins[name]))
    return constant, terms


class _Ratio(NamedTuple):
    """top / bottom, two polynomials in the unknowns, in lowest terms."""

    top: Any
    bottom: Any

    def constant(self) -> fmpq | None:
        if self.top.is_constant() and self.bottom.is_constant():
            return self.top.leading_coefficient() if self.top else fmpq(0)
        return None

    def joined(self, operation: Any, other: _Ratio) -> _Ratio:
        (a, b), (c, d) = self, other
        if (len(a) + len(b)) * (len(c) + len(d)) > _MOST_TERMS:
            raise _TooLarge
        if operation is operator.truediv:
            top, bottom = a * d, b * c
        else:
            top, bottom = a * c if operation is operator.mul else operation(a * d, c * b), b * d
        if max(top.total_degree(), bottom.total_degree()) > _MOST_DEGREE or any(
            x.height_bits() > _MOST_BITS for x in top.coeffs() + bottom.coeffs()
        ):
            raise _TooLarge
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        return _Ratio(top / common, bottom / common)


def _rational_function(terms: list[tuple[fmpq, Origin]]) -> _Ratio:
    """The sum of the terms. Any other function of equal arguments is one more unknown."""
    chain: dict[int, Recipe] = {}
    for _, (recipe, _) in terms:
        chain |= {id(x): x for x in steps(recipe, lambda x: _known(x, 0) is None)}
        if len(chain) + len(terms) > _MOST_STEPS:
            raise _TooLarge
    count = len(terms) + sum(1 + len(x.operands) for x in chain.values())
    ring = fmpq_mpoly_ctx.get(("x", 2 ** count.bit_length()))
    one, spare = ring.constant(1), iter(ring.gens())
    found: dict[Hashable, _Ratio] = defaultdict(lambda: _Ratio(next(spare), one))

    def ratio(origin: Origin) -> _Ratio:
        value = _known(*origin)
        return found[_name(*origin)] if value is None else _Ratio(one * value, one)

    for recipe in sorted(chain.values(), key=operator.attrgetter("depth")):
        given = [ratio(origin) for origin in recipe.operands]
        if not is_field_operation(recipe):
            found[id(recipe)] = found[recipe.operation, str(given)]
        else:
            found[id(recipe)] = given[0].joined(recipe.operation, given[1])
    total = _Ratio(one * 0, one)
    for weight, origin in terms:
        top, bottom = ratio(origin)
        total = total.joined(operator.add, _Ratio(top * weight, bottom))
    return total
