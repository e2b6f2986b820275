"""What one cell says: a number in any of the usual spellings, nothing, or a word."""

import math
import numbers
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from exactq.errors import InputError, quoted
from exactq.numbers.read import held_value, read_number
from exactq.numbers.real import Real

Cell = Any
"""Text, None for an empty cell, a number as a binary file or Python holds it, or a list."""

Value = Fraction | float | None
"""An exact number; a float only for NaN and the infinities; None where nothing is given."""

_PLAIN = re.compile(r"(-?\d{1,200})(?:\.(\d{0,200}))?(?:[eE]([+-]?\d{1,3}))?", re.ASCII)
_WRAPPED = re.compile(r"(?:np\.(?:float|int)\d+|mpf|decimal)\('?([^']*)'?\)")
# Fortran writes D or Q for E, and drops the letter before an exponent of three digits.
_SPELLED = r"(?!\d++[+-])([+-]?(?=[.,]?\d)%s)(?:(?:[edq]|\*\^)([+-]?\d++)|([+-]\d{3}))?"
_DECIMALS = {
    "point": re.compile(_SPELLED % r"(?:\d*+|[1-9]\d{0,2}(?:[,']\d{3})++)(?:\.\d*+)?", re.ASCII),
    "comma": re.compile(_SPELLED % r"(?:\d*+|[1-9]\d{0,2}(?:[.']\d{3})++)(?:,\d++)?", re.ASCII),
}
_RATIO = re.compile(r"[+-]?\d++ ?//? ?\d++", re.ASCII)
_NOT_FINITE = re.compile(
    r"[+-]?(?:(?P<infinite>inf|infinity|∞|1[.,]#inf0*)"
    r"|[qs]?nan(?:\(\w*\))?|1[.,]#(?:qnan|snan|ind)0*)|#num!|#div/0!"
)
MASKED = "<masked>"  # the cell of an entry that an array's mask hides
_MISSING = frozenset(["", MASKED, *"na n/a #n/a <na> nat null none nothing missing -".split()])
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u2032": "'"})
_GROUP_SPACE = re.compile(r"(?<=\d)[\xa0\u202f\u2009](?=\d{3})")


@dataclass(frozen=True)
class Unsaved:
    """A workbook's formula that has no stored value. It holds a number's place until it is used."""

    address: str

    def __str__(self) -> str:
        return f"<formula in {self.address}>"


class Rounded(float):
    """A workbook's fraction that is shown as a whole number."""


def folded(text: str) -> str:
    """Text without its letter case, its padding, or typographic forms of ASCII."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _GROUP_SPACE.sub("'", text)).translate(_SIGNS)
    return text.strip().casefold()


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and folded(cell) in _MISSING)


def is_number(cell: Cell) -> bool:
    """Whether this is a number under either decimal mark. NaN and infinity count."""
    if not isinstance(cell, str):
        return isinstance(cell, numbers.Number | Real | Unsaved) and not isinstance(cell, bool)
    if _PLAIN.fullmatch(cell):
        return True
    word = _unwrapped(cell)
    return any(form.fullmatch(word) for form in (*_DECIMALS.values(), _RATIO, _NOT_FINITE))


def is_finite(number: Cell) -> bool:
    """Whether a number is neither NaN nor infinite."""
    text = _unwrapped(str(number)) if isinstance(number, str | float | Decimal) else ""
    return not _NOT_FINITE.fullmatch(text) and number == number


def counts(cells: Sequence[Cell], *firsts: int) -> bool:
    """Whether the cells are n, n + 1, ..., where n is one of the `firsts`."""
    runs = (enumerate(cells, first) for first in firsts if cells)
    return any(all(cell in (n, str(n)) for n, cell in run) for run in runs)


def marks(text: str) -> frozenset[str]:
    """The decimal marks under which `text` is a decimal number."""
    return frozenset(mark for mark, form in _DECIMALS.items() if form.fullmatch(_unwrapped(text)))


def text_value(text: str, mark: str) -> Value:
    """The exact value of a cell's text, where the decimal mark is `point` or `comma`.

    >>> text_value("1.0D-03", "point"), text_value("1.234,5", "comma")
    (Fraction(1, 1000), Fraction(2469, 2))
    """
    if (plain := _PLAIN.fullmatch(text)) and (mark == "point" or plain[2] is None):
        whole, places, exponent = plain.groups("")
        figures, power = int(whole + places), int(exponent or 0) - len(places)
        return Fraction(figures, 10**-power) if power < 0 else Fraction(figures * 10**power)
    word = _unwrapped(text)
    if word in _MISSING:
        return None
    if odd := _NOT_FINITE.fullmatch(word):
        return (-math.inf if word[0] == "-" else math.inf) if odd["infinite"] else math.nan
    if _RATIO.fullmatch(word):
        return read_number(word.replace("//", "/"), "the cell")
    if match := _DECIMALS[mark].fullmatch(word):
        body = re.sub("[,']" if mark == "point" else "[.']", "", match[1]).replace(",", ".")
        return read_number(f"{body}e{match[2] or match[3] or 0}", "the cell")
    if marks(text):
        raise InputError(f"{quoted(text)} has no decimal {mark}; correct it or give `decimal`")
    raise bad_cell(text, "a number")


def cell_value(cell: Cell, mark: str, binary: bool = False) -> Value:
    """The exact value of any cell. A float is its `binary` value, or else its shortest decimal."""
    if isinstance(cell, str | None):
        return None if cell is None else text_value(cell, mark)
    if isinstance(cell, Real):
        return cell.bounds()[0] if cell.exact is None else cell.exact
    if isinstance(cell, bool) or not isinstance(cell, numbers.Real | Decimal):
        raise InputError(f"a {type(cell).__name__} is not a real number; correct or remove it")
    is_binary = binary and hasattr(cell, "as_integer_ratio") and not isinstance(cell, Decimal)
    if not (is_binary or isinstance(cell, numbers.Rational) or hasattr(cell, "_mpf_")):
        return text_value(str(cell), "point")
    exact = held_value(cell, "the cell")
    return float(cell) if exact is None else exact if binary else read_number(cell, "the cell")


def bad_cell(cell: Cell, expected: str) -> InputError:
    what = "the cell is empty" if cell in (None, "") else f"{quoted(cell)} is not {expected}"
    return InputError(f"{what}; correct it or remove the row")


def _unwrapped(text: str) -> str:
    """Folded text, out of the repr that Python may have put around it."""
    word = folded(text)
    return match[1] if word.endswith(")") and (match := _WRAPPED.fullmatch(word)) else word
