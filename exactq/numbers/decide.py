"""Questions about one entry of a recipe, each answered in the cheapest way that leaves no doubt.

Every rounding is a step function. Where a narrow ball straddles one step, the question becomes
which side of it the number lies on, and that is a sign.
"""

import operator
from collections.abc import Callable
from contextlib import suppress

from flint import arb, fmpq

from exactq import limits
from exactq.errors import LimitError
from exactq.numbers.arithmetic import (
    EXACT,
    SHORT_EXACT,
    Arithmetic,
    Kind,
    Result,
    Scalar,
    Unclear,
    bits_for,
    require_accuracy,
    settle,
    sign,
    to_ball,
    to_rational,
)
from exactq.numbers.digits import decimal_near, ends
from exactq.numbers.field import Element, MixedFieldsError
from exactq.numbers.identity import rational_by_algebra
from exactq.numbers.rational import to_fraction
from exactq.numbers.recipe import Origin, constant, step, steps


def answer(
    origin: Origin, use: Callable[[Scalar], Result], digits: int, what: str, climb: bool = True
) -> Result:
    """`use` of the first form of a number that it can answer from. `use` may not round.

    Without `climb`, it tries no exact arithmetic and no finer balls.
    """
    recipe, index = origin
    if (at_hand := recipe.at_hand) is not None:
        with suppress(Unclear):
            return use(at_hand[index])
    # Balls as fine as those already kept cost no more than coarse ones.
    free = min([x.bits for x, _ in recipe.operands if x.bits], default=0)
    bits = max(bits_for(digits), recipe.bits, free)

    def task(arithmetic: Arithmetic) -> Result:
        value = recipe.scalars(arithmetic)[index]
        if arithmetic.exact:
            return use(value.ball(bits) if isinstance(value, Element) else value)
        with suppress(Unclear):
            return use(value)
        if arithmetic.bits == bits and (found := _by_algebra(origin)) is not None:
            return use(found)
        offset = recipe.offset(index, arithmetic)
        return use(fmpq(offset.sign()) if use is sign else offset.scalar())

    return settle(task, recipe.kind if climb else Kind.BOUNDS, bits, what)


def compare(left: Origin, right: Origin, what: str = "a comparison") -> int:
    """The sign of left - right."""
    return answer((step(operator.sub, left, right), 0), sign, 1, what)


def rounded(
    origin: Origin,
    use: Callable[[Scalar], Result],
    digits: int,
    what: str,
    near: Callable[[arb], fmpq] | None = None,
) -> Result:
    """`use` of a number, for a `use` that changes only at decimals of up to digits + 1 figures.

    If it changes elsewhere, `near` gives the only such point that a ball this narrow can hold.
    """

    def attempt(value: Scalar) -> tuple[Result] | arb:
        with suppress(Unclear):
            return (use(value),)
        require_accuracy([value], digits + 3)
        return to_ball(value)

    ball = answer(origin, attempt, digits, what)
    if isinstance(ball, tuple):
        result: Result = ball[0]
        return result
    point = near(ball) if near else decimal_near(ball, digits + 1)
    side = side_of(origin, point, what)
    return use(point if side == 0 else ends(ball)[side > 0])


def side_of(origin: Origin, point: fmpq, what: str) -> int:
    """The sign of a number less a rational. Half of a table can be ties, so it goes first."""
    recipe, index = origin
    if recipe.bits and not recipe.depth:
        with suppress(Unclear), Arithmetic(recipe.bits) as balls:
            if not (gap := to_ball(recipe.scalars(balls)[index] - point)).contains(0):
                return sign(gap)
            return recipe.offset(index, balls).compare(point)
    return compare(origin, (constant(to_fraction(point)), 0), what)


def rational_value(origin: Origin) -> fmpq | None:
    """The number, if it is known to be rational. For a step it also looks in Q(a_0), if cheap."""
    recipe, index = origin
    if recipe.rationals is not None:
        return to_rational(recipe.rationals[index])
    value = answer(origin, lambda value: value, 1, "a value")
    if not isinstance(value, arb) or value.is_exact():
        return ends(value)[0]
    if (found := _by_algebra(origin)) is not None:
        return found
    if recipe.kind is Kind.RATIONAL:
        try:
            with EXACT:
                recipe.scalars(EXACT)
        except Unclear:
            cure = limits.cure("number_size" if _tables_are_exact(origin) else "memory")
            raise LimitError(f"the exact fractions are too long to hold; {cure}") from None
    if recipe.kind is Kind.FIELD and recipe.depth:
        with suppress(Unclear, MixedFieldsError), SHORT_EXACT:
            recipe.scalars(SHORT_EXACT)
    return recipe.known(index)


def _tables_are_exact(origin: Origin) -> bool:
    """Whether it was a step, and not a table, that grew too long."""
    parts = [origin[0], *(x for y in steps(origin[0], lambda _: True) for x, _ in y.operands)]
    return all(x.depth or x.rationals is not None for x in parts)


def _by_algebra(origin: Origin) -> fmpq | None:
    recipe, _ = origin
    if not recipe.depth or (value := rational_by_algebra(recipe)) is None:
        return None
    recipe.keep([value], EXACT)
    return value
