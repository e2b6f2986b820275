"""Round to the nearest double, and to whole numbers."""

import math
from collections.abc import Callable
from typing import Any

from flint import arb, fmpq

from exactq.numbers.arithmetic import Unclear
from exactq.numbers.decide import rounded
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.numbers.recipe import Origin
from exactq.numbers.text import whole_digits

_BELOW_DOUBLES = fmpq(1, 2**1075)
_QUARTER = fmpq(1, 4)


def plain_double(ball: arb) -> float | None:
    """The common case: all of the ball is nearer to one double than half of either gap."""
    guess = float(ball)
    return guess if abs(ball - guess) < abs(guess - math.nextafter(guess, 0.0)) * 0.5 else None


def nearest_double(origin: Origin) -> float:
    return rounded(origin, _double_of, 17, "the nearest double", _binary_near)


def _double_of(value: Any) -> float:
    if isinstance(value, arb) and (double := plain_double(value)) is not None:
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
