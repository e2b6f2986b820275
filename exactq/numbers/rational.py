"""Move rationals between Python, FLINT and text, whatever their length.

Python refuses to convert integers past 4,300 digits to or from text, so FLINT does it.
"""

import numbers
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpz

_PRINTABLE_BITS = 2_000  # under the lowest digit limit that Python can be given


class _LowestTerms(NamedTuple):
    """Fraction copies any Rational as it stands, which skips a second, slow gcd."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


class LongFraction(Fraction):
    """A Fraction that prints even when it is past Python's digit limit."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(to_fmpq(self))

    def __format__(self, spec: str) -> str:
        return super().__format__(spec) if spec else str(self)

    def __repr__(self) -> str:
        return f"Fraction({fmpz(self.numerator)}, {fmpz(self.denominator)})"


def to_fmpq(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    kind = LongFraction if value.height_bits() > _PRINTABLE_BITS else Fraction
    return kind(_LowestTerms(int(value.p), int(value.q)))  # type: ignore[call-overload,no-any-return]


def fraction_text(value: Fraction | int) -> str:
    """`p/q`, or `p` for a whole number."""
    return str(to_fmpq(value))


def exact_text(value: Fraction | int) -> str:
    """The exact value as a person would type it: a short decimal if there is one, else `p/q`.

    >>> exact_text(Fraction(117, 500)), exact_text(Fraction(5, 9))
    ('0.234', '5/9')
    """
    places = next((n for n in range(21) if 10**n % value.denominator == 0), 0)
    if places == 0:
        return fraction_text(value)
    figures = fraction_text(abs(value) * 10**places).zfill(places + 1)
    return f"{'-' if value < 0 else ''}{figures[:-places]}.{figures[-places:]}"


def brief_text(value: Fraction | int) -> str:
    """`exact_text`, with the middle of a very long number left out. For messages."""
    text = exact_text(value)
    return text if len(text) <= 40 else f"{text[:18]}...{text[-18:]}"
