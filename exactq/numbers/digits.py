"""Round a rational or a ball to significant digits: to nearest with ties to even, down or up."""

from math import floor, log10
from typing import Literal

from flint import arb, fmpq, fmpz

from exactq import limits
from exactq.numbers.arithmetic import Scalar, Unclear, to_rational

Rounding = Literal["nearest", "down", "up"]
_TEN = fmpz(10)
_PLAIN = 100  # digits
_SCALES = [10**k << 63 + 17 for k in range(_PLAIN + 100)]
# A twentieth of a unit is half of one in the decade below, so less than that does no harm.
_LEAST = [(10**k // 10 << 17) - 2**17 // 21 for k in range(_PLAIN + 1)]
_FINE = [(10**k << 17).bit_length() for k in range(_PLAIN + 1)]
_CARRY = {"down": 0, "nearest": 2**16, "up": 2**17}
_LOG10_2 = 0.30102999566398120
_FAR = 100_000  # past this binary exponent, exact powers of ten are too long to be worth making


def decimal_text(value: Scalar, digits: int, rounding: Rounding = "nearest") -> str:
    """`value` to so many significant digits, or `Unclear` if its ball does not fix them.

    Rounding down or up gives a bound on every point of a ball, so it needs no such test.

    >>> decimal_text(fmpq(2, 3), 5), decimal_text(fmpq(1, 8 * 10**9), 2)
    ('0.66667', '1.2e-10')
    """
    if not isinstance(value, arb):
        return _text(*_round(to_rational(value), digits, rounding))
    if text := plainly_rounded(value, digits, rounding):
        return text
    if rounding == "nearest" and (text := _clear_of_ties(value, digits)):
        return text
    low, high, power = _scaled_ends(value, digits)
    if rounding == "nearest":
        figures, exponent = _round(low, digits, rounding)
        if (figures, exponent) != _round(high, digits, rounding):
            raise Unclear
    else:
        figures, exponent = _round(low if rounding == "down" else high, digits, rounding)
    return _text(figures, exponent + power)


def plainly_rounded(ball: arb, digits: int, rounding: Rounding = "nearest") -> str | None:
    """The common case, in short integers: a narrow ball of ordinary size, between two steps.

    It counts in ticks, 2^17 of them to a unit of the last digit. The radius is under one.
    """
    guess = float(ball)
    if not 1e-99 < guess < 1e18:
        return None
    point = floor(log10(guess)) + 1  # if this is wrong, a test below fails
    if not (point <= digits <= _PLAIN and ball.rel_accuracy_bits() > _FINE[digits]):
        return None
    mantissa, power = ball.mid().man_exp()
    ticks = int(mantissa) * _SCALES[digits - point] >> 63 - int(power)
    carried = ticks + _CARRY[rounding]
    text = str(carried >> 17)
    if not (1 < carried & 0x1FFFF < 0x1FFFE and ticks > _LEAST[digits] and len(text) == digits):
        return None
    return f"{text[:point]}.{text[point:]}" if 0 < point < digits else _layout("", text, point - 1)


def _clear_of_ties(ball: arb, digits: int) -> str | None:
    """The nearest decimal to a narrow ball of any size, unless it is close to a tie."""
    middle, radius, power = ball.mid_rad_10exp(digits)  # a few more digits than asked for
    _, sign, text = str(middle).rpartition("-")
    figures, guard = text[:digits], text[digits:]
    if not guard:
        return None
    unit, doubt = 10 ** len(guard), 2 * int(radius)
    past_half = 2 * int(guard) - unit
    # A twentieth of a unit is half of one in the decade below, which the ball may reach into.
    if -doubt <= past_half <= doubt or 10 * doubt >= unit:
        return None
    if past_half > 0:
        if not (stem := figures.rstrip("9")):
            return None
        figures = (stem[:-1] + chr(ord(stem[-1]) + 1)).ljust(digits, "0")
    return _layout(sign, figures, int(power) + len(text) - 1)


def decimal_near(ball: arb, digits: int) -> fmpq:
    """The decimal of so many digits that is nearest to the middle of a ball."""
    figures, exponent = _round(ends(ball.mid())[0], digits, "nearest")
    return figures * fmpq(10) ** (exponent + 1 - digits)


def ends(value: Scalar) -> tuple[fmpq, fmpq]:
    """The exact ends of a ball. A rational is both of its own."""
    if not isinstance(value, arb):
        return to_rational(value), to_rational(value)
    limits.require("number_size", abs(_magnitude(value)) * 3 // 10, "this bound, as a fraction,")
    return _ends(value)


def _ends(ball: arb) -> tuple[fmpq, fmpq]:
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def _magnitude(ball: arb) -> int:
    """About log2 of its size."""
    if not ball.is_finite():
        raise Unclear
    mantissa, exponent = ball.abs_upper().man_exp()
    return int(exponent) + int(mantissa.bit_length())


def _scaled_ends(ball: arb, digits: int) -> tuple[fmpq, fmpq, int]:
    """(low, high, n) with the ball inside [low, high] * 10^n."""
    if abs(_magnitude(ball)) < _FAR:
        return *_ends(ball), 0
    middle, radius, power = ball.mid_rad_10exp(digits + ball.bits() // 3)
    return fmpq(middle - radius), fmpq(middle + radius), int(power)


def _round(value: fmpq, digits: int, rounding: Rounding) -> tuple[fmpz, int]:
    """(n, e): `value` rounds to the digits of n, the first of them in the place of 10^e."""
    top, bottom = value.p, value.q
    if top == 0:
        return top, 0
    # A guess that is never too high; the loop corrects it.
    exponent = int((top.bit_length() - bottom.bit_length() - 1) * _LOG10_2 // 1) - 1
    shift = digits - 1 - exponent
    top, bottom = (top * _TEN**shift, bottom) if shift >= 0 else (top, bottom * _TEN**-shift)
    overflow = _TEN**digits
    while abs(top) >= overflow * bottom:
        bottom, exponent = bottom * 10, exponent + 1
    figures, rest = divmod(top, bottom)
    if rounding == "nearest":
        figures += int(2 * rest > bottom or (2 * rest == bottom and figures % 2 == 1))
    elif rounding == "up":
        figures += int(rest != 0)
    return (figures // 10, exponent + 1) if abs(figures) == overflow else (figures, exponent)


def _text(figures: fmpz, exponent: int) -> str:
    return _layout("-" if figures < 0 else "", str(abs(figures)), exponent) if figures else "0"


def _layout(sign: str, text: str, exponent: int) -> str:
    point = exponent + 1
    if 0 < point < len(text):
        return f"{sign}{text[:point]}.{text[point:]}"
    if point == len(text):
        return sign + text
    if -4 <= point <= 0:
        return f"{sign}0.{'0' * -point}{text}"
    mantissa = f"{text[0]}.{text[1:]}" if len(text) > 1 else text
    return f"{sign}{mantissa}e{exponent:+d}"


def trimmed(text: str) -> str:
    """A decimal without the zeros that end its fraction. For values known to be exact."""
    mantissa, e, exponent = text.partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
