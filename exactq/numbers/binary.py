"""Round to the nearest double, and to whole numbers."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from flint import arb, fmpq

from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear
from exactq.numbers.decide import rounded
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.numbers.recipe import Origin
from exactq.numbers.text import whole_digits

_BELOW_DOUBLES = fmpq(1, 2**1075)
_QUARTER = fmpq(1, 4)


def plain_doubles(values: Sequence[Scalar]) -> list[float | None]:
    """The common case, for many values: the double nearest to all of a ball, and else None.

    A guess is right if it is still the nearest double when its own error, enlarged, is added to
    it. The extra thousandth covers the radius, and the rounding of that error.
    """
    with Arithmetic(64):
        return [
            guess
            if type(ball) is arb
            and 1e-290 < abs(guess := float(ball)) < 1e300
            and ball.rel_accuracy_bits() > 70
            and guess + float(ball - guess) * 1.001 == guess
            else None
            for ball in values
        ]


def nearest_double(origin: Origin) -> float:
    recipe, index = origin
    if recipe.at_hand and type(value := recipe.at_hand[index]) is fmpq:
        return rational_double(value)
    plain = recipe.read_ahead(index, float, plain_doubles)
    return plain or rounded(origin, _double_of, 17, "the nearest double", _binary_near)


def _double_of(value: Any) -> float:
    if double := plain_doubles([value])[0]:
        return double
    if abs(value) < _BELOW_DOUBLES:
        return 0.0
    if abs(value) > 2**1024:
        return math.inf if value > 0 else -math.inf
    low, high = map(rational_double, ends(value))
    if low != high:
        raise Unclear
    return low


def rational_double(value: fmpq) -> float:
    try:
        return float(to_fraction(value))
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _binary_near(ball: arb) -> fmpq:
    """The nearest number of 56 bits. A tie between two doubles has at most 54."""
    mantissa, exponent = ball.mid().man_exp()
    spare = max(int(mantissa.bit_length()) - 56, 0)
    return ((2 * int(mantissa) >> spare) + 1 >> 1) * fmpq(2) ** int(exponent + spare)


def whole_number(origin: Origin, rounding: Callable[[Any], int]) -> int:
    """`rounding` is one of `math.floor`, `math.ceil`, `math.trunc` and `round`."""

    def use(value: Any) -> int:
        if isinstance(value, arb) and abs(value) < _QUARTER:  # its exact ends may be very long
            low = (int(value > 0) - int(not value >= 0)) * _QUARTER
            high = (int(not value <= 0) - int(value < 0)) * _QUARTER
        else:
            low, high = ends(value)
        if (whole := rounding(to_fraction(low))) != rounding(to_fraction(high)):
            raise Unclear
        return whole

    return rounded(origin, use, whole_digits(origin), "the nearest whole number")
