"""A number as text. Nothing here depends on the caller's `decimal` context."""

import re
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, localcontext

from flint import arb, fmpq

from exactq import limits
from exactq.numbers.arithmetic import Kind, Scalar, Unclear, to_ball
from exactq.numbers.decide import answer, rounded, side_of
from exactq.numbers.digits import Rounding, decimal_text, plainly_rounded, trimmed
from exactq.numbers.read import read_digits
from exactq.numbers.recipe import Origin

_PLACES = re.compile(r"\.(\d+)[A-Za-z%]?\Z", re.ASCII)


def nearest(origin: Origin, digits: int) -> str:
    recipe, index = origin
    if recipe.at_hand and type(value := recipe.at_hand[index]) is fmpq:
        return decimal_text(value, digits)
    return (
        _plainly(origin, digits, "nearest")
        or _beside_a_tie(origin, digits)
        or rounded(origin, lambda value: decimal_text(value, digits), digits, "a last digit")
    )


def _plainly(origin: Origin, digits: int, rounding: Rounding) -> str | None:
    recipe, index = origin
    form = digits if rounding == "nearest" else (digits, rounding)
    return recipe.read_ahead(index, form, lambda values: plainly_rounded(values, digits, rounding))


def _beside_a_tie(origin: Origin, digits: int) -> str | None:
    """The nearer of the two decimals that a ball lies between. Round parameters make many ties."""
    if not (low := _plainly(origin, digits, "down")) or not (
        high := _plainly(origin, digits, "up")
    ):
        return None
    if "e" in low:  # its exponent may be too large to write out
        return None
    tie = (fmpq(*Decimal(low).as_integer_ratio()) + fmpq(*Decimal(high).as_integer_ratio())) / 2
    side = side_of(origin, tie, "a last digit")
    return high if side > 0 else low if side < 0 else decimal_text(tie, digits)


def outer(origin: Origin, digits: int) -> tuple[str, str]:
    """A lower and an upper bound, which exist even where no digit can be settled."""

    def both(value: Scalar) -> tuple[str, str]:
        return decimal_text(value, digits, "down"), decimal_text(value, digits, "up")

    low, high = _plainly(origin, digits, "down"), _plainly(origin, digits, "up")
    return (low, high) if low and high else answer(origin, both, digits, "an enclosure")


def proved(origin: Origin, most: int) -> int:
    """How many digits, up to `most`, can be had. Only a number known by bounds has fewer."""
    if origin[0].kind is not Kind.BOUNDS:
        return most

    def count(value: Scalar) -> int:
        useful = max(value.rel_accuracy_bits() // 3 + 3, 0) if isinstance(value, arb) else most
        for digits in range(min(most, useful), 0, -1):
            with suppress(Unclear):
                decimal_text(value, digits)
                return digits
        return 0

    return answer(origin, count, most, "a digit")


def short(origin: Origin, digits: int) -> str:
    """`nearest`, without trailing zeros where those digits are the whole value."""
    if not (digits := proved(origin, digits)):
        return "..".join(outer(origin, 3))
    text = nearest(origin, digits)
    if not text.partition("e")[0].endswith("0"):
        return text
    at_hand = origin[0].at_hand
    value = at_hand and at_hand[origin[1]]
    if isinstance(value, arb) and not value.is_exact():
        return text
    low, high = outer(origin, digits)
    return trimmed(text) if low == high else text


def whole_digits(origin: Origin) -> int:
    """At least as many as the number has before its point, and at least one."""

    def count(value: Scalar) -> int:
        ball = to_ball(value)
        if not ball.is_finite() or not (ball.rad() < 1 or ball.rel_accuracy_bits() > 1):
            raise Unclear
        mantissa, exponent = ball.abs_upper().man_exp()
        return max(int(exponent + mantissa.bit_length()) * 30_103 // 100_000 + 1, 1)

    digits = answer(origin, count, 1, "the size of a number")
    limits.require("digits", digits, "this number, written out,")
    return digits


def formatted(origin: Origin, spec: str, digits: int) -> str:
    """As a Decimal formats it, ties to even. A `spec` with no precision gets so many digits."""
    fixed = whole_digits(origin) + 2 if spec[-1] in "fF%" else 0
    if (places := _PLACES.search(spec)) is None:
        text = short(origin, max(digits, fixed))  # fixed notation must not pad with false zeros
        if ".." in text:
            return text
        if fixed and int(Decimal(text).as_tuple().exponent) > (-2 if spec[-1] == "%" else 0):
            return formatted(origin, f"{spec[:-1]}.0{spec[-1]}", digits)  # prove those zeros
        with localcontext(_context(1)):
            return format(Decimal(text), spec)
    shown = read_digits(int(places[1]) + fixed + 1)
    ways: tuple[Rounding, ...] = ("down", "up")

    def use(value: Scalar) -> str:
        with localcontext(_context(shown + 10)):
            low, high = (Decimal(decimal_text(value, shown + 5, way)) for way in ways)
            if low == high == 0:  # Decimal would write 0.00e+2
                return format(Decimal(f"0e-{places[1]}" if spec[-1] in "eE" else 0), spec)
            if not isinstance(value, arb):  # no tie lies strictly between the two
                return format(low if low == high else (low + high) / 2, spec)
            if format(low, spec) != format(high, spec):
                raise Unclear
            return format(low, spec)

    return rounded(origin, use, shown, "a last digit")


def _context(digits: int) -> Context:
    """Every field is given, since one left out would come from `decimal.DefaultContext`."""
    return Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, 1, 0, [], [])
