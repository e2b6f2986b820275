"""Read numbers and ranges exactly."""

import numbers
import re
from bisect import bisect_left
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from flint import fmpq, fmpz

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.digits import decimal_text
from exactq.numbers.rational import brief_text, to_fmpq, to_fraction

Number = Any
"""An int, str, float, Fraction or Decimal, or a SymPy or NumPy number."""
Exact = numbers.Rational | fmpz | fmpq

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*+)(?:\.(\d*+))?(?:[eE]([+-]?)(\d++))?", re.ASCII)


def read_number(value: Number, name: str = "the number", like: str = "") -> Fraction:
    """The exact value of a parameter. A float means its shortest decimal. `like` is an example.

    >>> read_number("0.234") == read_number("117/500") == read_number(2.34e-1)
    True
    """
    if isinstance(value, Exact) and not isinstance(value, bool):
        exact = fmpq(int(value.numerator), int(value.denominator))
        limits.require("number_size", exact.height_bits() * 3 // 10, name)
        return to_fraction(exact)
    if hasattr(type(value), "exact") and isinstance(value, numbers.Real):
        return _rational_result(value, name)
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        kind = type(value).__name__
        raise InputError(
            f"{name} must be a rational number, not {kind}; write it like {like or '0.8 or 4/5'}"
        )
    text = _shortest_decimal(value, name) if hasattr(value, "_mpf_") else str(value).strip()
    limits.require("number_size", len(text) // 2, name)
    top, slash, bottom = text.partition("/")
    numerator = _read_decimal(top, name)
    denominator = _read_decimal(bottom, name) if slash else fmpq(1)
    if numerator is None or denominator is None:
        raise InputError(
            f"{name} is {quoted(text)}, not a number; write it like {like or '0.8, 4/5 or 8e-1'}"
        )
    if denominator == 0:
        raise InputError(f"{name} is {quoted(text)}, which divides by zero; fix the denominator")
    return to_fraction(numerator / denominator)


def _shortest_decimal(value: Number, name: str) -> str:
    """For a float of mpmath or SymPy, whose `str` may show fewer digits than it holds."""
    if not (held := held_value(value, name)):
        return "0" if held == 0 else str(value)
    _, mantissa, exponent, length = value._mpf_
    bits = max(length, getattr(value, "_prec", None) or value.context.prec)
    # Half the gap to the next float; below a power of two the gaps are half as wide.
    exact, reach = (
        to_fmpq(held),
        fmpq(2) ** (exponent + length - bits - (2 if mantissa == 1 else 1)),
    )

    def is_near(digits: int) -> bool:
        return bool(abs(to_fmpq(read_number(decimal_text(exact, digits), name)) - exact) < reach)

    return decimal_text(exact, bisect_left(range(bits // 3 + 3), True, lo=1, key=is_near))


def _rational_result(value: Number, name: str) -> Fraction:
    """A result of exactq's own, which must not be rounded in silence."""
    if (exact := value.exact) is None:
        raise InputError(
            f"{name} is not known to be rational; round it first, like round(x, 20) or x.digits(20)"
        )
    return read_number(exact, name)


def held_value(value: Number, name: str = "the number") -> Fraction | None:
    """What a number holds exactly, so a float means its binary value. None if it is not finite."""
    if hasattr(value, "_mpf_") and not isinstance(value, numbers.Rational):
        negative, mantissa, exponent, _ = value._mpf_
        if not mantissa:
            return None if exponent else Fraction(0)
        limits.require("number_size", abs(exponent) * 3 // 10, name)
        return to_fraction(int(-mantissa if negative else mantissa) * fmpq(2) ** exponent)
    if isinstance(value, Exact) or (isinstance(value, Decimal) and value.is_finite()):
        return read_number(int(value) if isinstance(value, bool) else value, name)
    try:
        return Fraction(*value.as_integer_ratio())
    except (OverflowError, ValueError):
        return None


def _read_decimal(text: str, name: str) -> fmpq | None:
    match = _DECIMAL.fullmatch(text.strip())
    if match is None:
        return None
    sign, whole, places, exponent_sign, exponent = match.groups("")
    power = int(fmpz(exponent or "0"))
    limits.require("number_size", len(whole) + len(places) + power, f"{name}, {quoted(text)},")
    power = (-power if exponent_sign == "-" else power) - len(places)
    size = fmpz(whole + places) * fmpq(10) ** power
    return -size if sign == "-" else size


def read_positive(value: Number, name: str) -> Fraction:
    number = read_number(value, name)
    if number <= 0:
        raise InputError(f"{name} is {brief_text(number)}; it must be greater than 0")
    return number


def read_whole(value: Number, name: str, least: int = 0) -> int:
    number = value if type(value) is int else read_number(value, name, like=f"{least + 3}")
    if number.denominator != 1 or number < least:
        raise InputError(
            f"{name} is {brief_text(number)}; it must be a whole number, {least} or more"
        )
    return int(number)


def is_many(given: object) -> bool:
    """Whether an index is a range or a list, and not one number."""
    single = isinstance(given, str | bytes) or getattr(given, "ndim", 1) == 0
    return isinstance(given, Iterable) and not single


def read_wholes(given: Iterable[Number], name: str) -> list[int]:
    """Each index of a range or a list. Too many are refused before they are read."""
    most = limits.current().states
    indices = list(islice(given, most + 2))
    limits.require("states", len(indices) - 1, "this range")
    return [k if type(k) is int and k >= 0 else read_whole(k, name) for k in indices]


def read_digits(value: Number) -> int:
    """A count of significant digits, within its limit."""
    digits = value if type(value) is int and value > 0 else read_whole(value, "digits", least=1)
    limits.require("digits", digits, "the precision asked for")
    return digits


def read_range(text: str, name: str) -> tuple[Fraction, Fraction, Fraction | None]:
    """The ends and step of `LOW..HIGH`, `LOW..HIGH:STEP` or a single number."""
    ends, colon, step = text.partition(":")
    first, dots, last = ends.partition("..")
    if last.startswith(".") or ".." in last + " " + step or (colon and not dots):
        raise InputError(f"{name} is {quoted(text)}; write a range like 0..10 or 0.1..0.9:0.1")
    low = read_number(first, f"the start of {name}" if dots else name)
    high = read_number(last, f"the end of {name}") if dots else low
    if high < low:
        raise InputError(f"{name} is {quoted(text)}, which is empty; put the lower end first")
    return low, high, read_positive(step, f"the step of {name}") if colon else None


def read_indices(text: str, name: str) -> range:
    """A range of whole numbers, both ends included.

    >>> list(read_indices("0..10:5", "the states"))
    [0, 5, 10]
    """
    low, high, step = read_range(text, name)
    first, last = read_whole(low, f"the start of {name}"), read_whole(high, f"the end of {name}")
    stride = read_whole(step or 1, f"the step of {name}", least=1)
    limits.require("states", (last - first) // stride, f"{name} {quoted(text)}")
    if to_fmpq(last).height_bits() > 4_000:
        raise InputError(f"{name} {quoted(text)} is too far out; keep indices below 1e1200")
    return range(first, last + 1, stride)
