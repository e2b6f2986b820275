"""Read and check the lists that define a law."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from flint import fmpq

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text, exact_text, to_fmpq, to_fraction
from exactq.numbers.read import Number, read_number

_SHORT = 4_000  # bits in a number that costs no more to keep than to type
_SIMPLE = 10**7  # no two fractions with denominators up to this share a double below 1


def listed(values: Any, name: str) -> list[Any]:
    """The items of any list, tuple, array or generator."""
    try:
        if isinstance(values, str | bytes | Mapping):
            raise TypeError
        items = list(islice(values, limits.current().states + 1))
    except TypeError:
        raise InputError(f"{name} must be a list, not {type(values).__name__}") from None
    limits.require("states", len(items), f"the length of {name}")
    if not items:
        raise InputError(f"{name} must not be empty; give at least one")
    return items


def read_numbers(values: Iterable[Number], name: str) -> tuple[Fraction, ...]:
    """Exact values, whose digits together stay within the limit for one number."""
    numbers, bits = [], 0
    for value in values:
        number = value if type(value) is Fraction else read_number(value, name)
        if (size := number.numerator.bit_length() + number.denominator.bit_length()) > _SHORT:
            bits += size
            limits.require("number_size", bits * 3 // 10, "this law, with its numbers written out,")
        numbers.append(number)
    return tuple(numbers)


def total(values: Iterable[Fraction]) -> Fraction:
    return to_fraction(sum(map(to_fmpq, values), fmpq(0)))


def weighted_mean(values: Iterable[Fraction | int], probabilities: Iterable[Fraction]) -> Fraction:
    products = (to_fmpq(x) * to_fmpq(p) for x, p in zip(values, probabilities, strict=True))
    return to_fraction(sum(products, fmpq(0)))


def read_probabilities(values: Iterable[Number], name: str) -> tuple[Fraction, ...]:
    """Numbers that are not negative and sum to exactly 1.

    Floats mean their shortest decimals or, if those miss 1, simple fractions like 1/3.
    """
    given = list(values)
    probabilities = read_numbers(given, f"one of {name}")
    if total(probabilities) != 1:
        simple = tuple(map(simple_fraction, given, probabilities))
        probabilities = simple if total(simple) == 1 else probabilities
    if (least := min(probabilities)) < 0:
        raise InputError(f"one of {name} is {brief_text(least)}; it cannot be negative")
    if (mass := total(probabilities)) != 1:
        raise InputError(
            f"{name} sum to {brief_text(mass)}; they must sum to exactly 1 (fractions like 1/3 "
            "are allowed)"
        )
    return probabilities


def simple_fraction(given: Number, decimal: Fraction) -> Fraction:
    """The simple fraction of which a float is the nearest double, if there is one."""
    if not isinstance(given, float):
        return decimal
    fraction = Fraction(given).limit_denominator(_SIMPLE)
    return fraction if float(fraction) == given else decimal


def read_weighted(
    values: Any, probabilities: Any, noun: str
) -> tuple[list[Any], tuple[Fraction, ...]]:
    """Values and their probabilities, from two lists, a mapping, or a list of pairs."""
    if probabilities is None:
        pairs = listed(values.items() if hasattr(values, "items") else values, f"the {noun}s")
        if not all(_is_pair(pair) for pair in pairs):
            raise InputError(f"each {noun} needs a probability; give pairs, or a second list")
        values, probabilities = zip(*pairs, strict=True)
    values, weights = listed(values, f"the {noun}s"), listed(probabilities, "the probabilities")
    if len(values) != len(weights):
        raise InputError(
            f"the {noun}s number {len(values)} and the probabilities {len(weights)}; "
            f"give one probability for each {noun}"
        )
    return values, read_probabilities(weights, "the probabilities")


def _is_pair(item: Any) -> bool:
    sized = isinstance(item, Sequence) or getattr(item, "ndim", 0) == 1
    return sized and not isinstance(item, str | bytes) and len(item) == 2


def split_pairs(text: str, usage: str) -> list[tuple[str, str]]:
    """`1@0.9,10@0.1` as pairs of texts."""
    pairs = []
    for item in text.split(","):
        value, at, probability = item.partition("@")
        if not at:
            raise InputError(f"{quoted(item)} has no probability; write each item as {usage}")
        pairs.append((value, probability))
    return pairs


def pairs_text(values: Iterable[Fraction], probabilities: Iterable[Fraction]) -> str:
    pairs = zip(values, probabilities, strict=True)
    return ",".join(f"{exact_text(x)}@{exact_text(p)}" for x, p in pairs)
