"""Round a rational or a ball to significant digits: to nearest with ties to even, down or up."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from math import floor, log10
from typing import Any, Literal

from flint import arb, arb_poly, fmpq, fmpz

from exactq import limits
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, bits_for, to_rational

Rounding = Literal["nearest", "down", "up"]
_TEN = fmpz(10)
# A number rounds to the whole number that lies in its sum with such a window.
_WINDOWS = {"down": arb(-0.5, 0.5), "nearest": arb(0, 0.5), "up": arb(0.5, 0.5)}
_LOG10_2 = 0.30102999566398120
_FEW = 12  # so many values are rounded as quickly one by one
_FAR = 100_000  # past this binary exponent, exact powers of ten are too long to be worth making


def decimal_text(value: Scalar, digits: int, rounding: Rounding = "nearest") -> str:
    """`value` to so many significant digits, or `Unclear` if its ball does not fix them.

    Rounding down or up gives a bound on every point of a ball, so it needs no such test.

    >>> decimal_text(fmpq(2, 3), 5), decimal_text(fmpq(1, 8 * 10**9), 2)
    ('0.66667', '1.2e-10')
    """
    if not isinstance(value, arb):
        return _text(*_round(to_rational(value), digits, rounding))
    if text := plainly_rounded([value], digits, rounding)[0]:
        return text
    low, high, power = _scaled_ends(value, digits)
    if rounding == "nearest":
        figures, exponent = _round(low, digits, rounding)
        if (figures, exponent) != _round(high, digits, rounding):
            raise Unclear
    else:
        figures, exponent = _round(low if rounding == "down" else high, digits, rounding)
    return _text(figures, exponent + power)


def plainly_rounded(
    values: Sequence[Scalar], digits: int, rounding: Rounding = "nearest"
) -> list[str | None]:
    """The common case, for many values: each ball that lies between two steps, and else None.

    If a ball plus the window holds just one whole number, all of the ball rounds to that one.
    """
    found: list[str | None] = []
    with Arithmetic(bits_for(digits)):
        if len(values) <= _FEW or {*map(type, values)} != {arb}:
            return _in_turn(values, digits, rounding)
        while rest := values[len(found) :]:
            run = _next_run(rest)
            found += _together(run, digits, rounding) or _in_turn(run, digits, rounding)
    return found


def _next_run(balls: Sequence[Any]) -> Sequence[Any]:
    """A guess at those that begin a list and have as many whole digits as the first."""

    def differs(ball: arb) -> bool:
        return max(_places(ball), 0) != whole

    whole = max(_places(balls[0]), 0)
    return balls[: bisect_left(balls, True, 1, key=differs)] if differs(balls[-1]) else balls


def _together(run: Sequence[Any], digits: int, rounding: Rounding) -> list[str | None]:
    """A long run, rounded as one polynomial. It gives nothing if a ball lies across a step."""
    if len(run) <= _FEW or not 0 < (point := _places(run[0])) < digits:
        return []
    scaled = arb_poly(list(run)) * _power_of_ten(digits - point, digits)
    wholes = (scaled + arb_poly([_WINDOWS[rounding]] * len(run))).unique_fmpz_poly()
    if wholes is None or wholes.length() < len(run):
        return []
    least = "1".ljust(digits, "0")
    return [
        f"{text[:point]}.{text[point:]}"
        if len(text) == digits and text > least
        else _in_turn([ball], digits, rounding)[0]
        for text, ball in zip(map(fmpz.str, wholes.coeffs()), run, strict=True)
    ]


def _in_turn(values: Sequence[Scalar], digits: int, rounding: Rounding) -> list[str | None]:
    window, least = _WINDOWS[rounding], "1".ljust(digits, "0")
    found: list[str | None] = []
    point, scale = 0, None
    for value in values:
        if type(value) is not arb:
            found.append(None)
        # Neighbours mostly have the point in the same place. A wrong place shows in the length.
        elif (
            scale is not None
            and (whole := (value * scale + window).unique_fmpz()) is not None
            and len(text := whole.str()) == digits
            and text > least
        ):
            found.append(_layout("", text, point - 1))
        else:
            point = _places(value)
            scale = _power_of_ten(digits - point, digits)
            found.append(_scaled_text(value * scale, least, point, rounding))
    return found


def _scaled_text(scaled: arb, least: str, point: int, rounding: Rounding) -> str | None:
    """The text of a ball that was scaled to have as many whole digits as `least`, which is 10^n."""
    if (whole := (scaled + _WINDOWS[rounding]).unique_fmpz()) is None:
        return None
    _, sign, text = whole.str().rpartition("-")
    # Just below a power of ten the steps are ten times as fine, so half of one is a twentieth.
    clear = text > least or (rounding == "nearest" and abs(scaled) > abs(whole) - fmpq(1, 21))
    return _layout(sign, text, point - 1) if clear and whole and len(text) == len(least) else None


@lru_cache(maxsize=256)
def _power_of_ten(n: int, digits: int) -> arb:
    with Arithmetic(bits_for(digits)):
        return arb(10) ** n


def _places(ball: arb) -> int:
    """A guess at the n with 10^(n-1) <= |ball| < 10^n."""
    if 1e-300 < (size := abs(float(ball))) < 1e300:
        return floor(log10(size)) + 1
    try:
        mantissa, exponent = ball.mid().man_exp()
        return floor(log10(abs(int(mantissa))) + int(exponent) * _LOG10_2) + 1
    except (ValueError, OverflowError):
        return 0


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
    return f"{sign}{mantissa}e{'+' if exponent >= 0 else ''}{exponent}"


def trimmed(text: str) -> str:
    """A decimal without the zeros that end its fraction. For values known to be exact."""
    mantissa, e, exponent = text.partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
