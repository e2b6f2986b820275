"""The type of a cell, and of a column."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Literal

from exactq.tabular.cells import Cell, folded, is_blank, is_number
from exactq.tabular.durations import AMOUNT, UNIT, is_duration
from exactq.tabular.moments import DATE, ZONE, moment

Kind = Literal["blank", "number", "duration", "moment", "interval", "text"]
"""A time of day like 09:03:25 is a duration until a column's name or use says otherwise."""

_SAMPLE = 200
_HAS_DIGIT = re.compile(r"\d")
_END = rf"(?:\d{{1,9}}(?::\d\d){{1,2}}|{AMOUNT})(?: ?{UNIT})?"
_BINS = [
    re.compile(rf"(?P<low>{_END}) ?(?:-|\u2014|to|bis|\.\.) ?<? ?(?P<high>{_END})"),
    re.compile(rf"[\[(\]] ?(?P<low>{_END}) ?[-;,] ?(?P<high>{_END}|inf) ?[\])\[]"),
    re.compile(r"[\[(](?P<low>-?[\d.e+]++), ?(?P<high>[\d.e+]++)[\])]"),
    re.compile(rf"(?P<low>)(?:<=?|\u2264|under|below|less than|up to) ?(?P<high>{_END})"),
    re.compile(rf"(?:>=?|\u2265|over|above|more than) ?(?P<low>{_END})(?P<high>)"),
    re.compile(rf"(?P<low>{_END}) ?(?:\+|or more|and over|and up)(?: ?{UNIT})?(?P<high>)"),
]
_TIME = r"\d\d?:\d\d(?::\d\d(?:[.,]\d++)?)?"
PHRASE = (
    rf"(?i:{DATE}(?:t|,? ){_TIME}(?: ?[ap]m)?(?: ?{ZONE}(?<! ))?|{_TIME} [ap]m"
    rf"|\d++ days?,? {_TIME}|[\[(]{AMOUNT}, {AMOUNT}[\])]"
    rf"|(?:{AMOUNT} ?{UNIT} ){{0,3}}{AMOUNT} ?{UNIT}(?! *+[=:]))"
)
"""A pattern for the data that may hold spaces."""


def kind_of(cell: Cell) -> Kind:
    """
    >>> [kind_of(x) for x in ("1e-3", "3 min", "2026-03-02 09:00", "0-2", "NA", "desk 4")]
    ['number', 'duration', 'moment', 'interval', 'blank', 'text']
    """
    if is_number(cell):
        return "number"
    if is_blank(cell):
        return "blank"
    if not isinstance(cell, str) or len(cell) > 250 or not _HAS_DIGIT.search(cell):
        return "text"
    text = folded(cell)
    if is_duration(text):
        return "duration"
    if moment(text):
        return "moment"
    return "interval" if bin_ends(text) else "text"


def is_datum(cell: Cell) -> bool:
    return kind_of(cell) not in ("blank", "text")


def usual_kind(cells: Sequence[Cell]) -> Kind:
    """The kind of most of the first cells that are not blank."""
    kinds = Counter(islice((x for x in map(kind_of, cells) if x != "blank"), _SAMPLE))
    return max(kinds, key=lambda x: (kinds[x], x != "text", x != "number"), default="blank")


def bin_ends(text: str) -> tuple[str, str] | None:
    """The two ends of a bin like 0-2 or (0, 2]. An end that is left open is empty."""
    match = next(filter(None, (form.fullmatch(text) for form in _BINS)), None)
    return (match["low"], match["high"].removeprefix("inf")) if match else None
