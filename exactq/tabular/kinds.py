"""Stage 2: the type of a cell, and of a column."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Literal

from exactq.tabular.cells import Cell, folded, is_blank, is_number
from exactq.tabular.durations import AMOUNT, UNIT, seconds
from exactq.tabular.moments import DATE, ZONE, moment

Kind = Literal["blank", "number", "duration", "moment", "interval", "text"]
"""A time of day like 09:03:25 is a duration until a column's name or use says otherwise."""

STATISTICS = """average avg mean median variance stdev stddev minimum maximum mittelwert
    durchschnitt moyenne promedio p25 p50 p75 p90 p95 p98 p99 p999""".split()
"""The words that surely name a statistic, in a header or as the label of a row."""

_BLOCK = 4096
DIGITS = str.maketrans("0123456789", "1" * 10)  # gives the form of a text
_MEGA = re.compile(r"[\d.,]+ ?M")  # an amount of memory or money, and no minutes
_TWO_CLOCKS = re.compile(r"\d\d?:\d\d ?-\d\d:\d\d")  # and not a time with its offset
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
    if not isinstance(cell, str) or len(cell) > 250 or not any(map(str.isdecimal, cell)):
        return "text"
    text = folded(cell)
    if seconds(text, len) is not None:
        return "text" if _MEGA.fullmatch(cell) else "duration"
    if moment(text) and not _TWO_CLOCKS.fullmatch(text):
        return "moment"
    return "interval" if bin_ends(text) else "text"


def is_datum(cell: Cell) -> bool:
    return kind_of(cell) not in ("blank", "text")


def column_kind(cells: Sequence[Cell]) -> Kind:
    """The kind of most cells that are not blank.

    Cells that differ only in their digits have one form, which is looked at once. Reading stops
    when the rest cannot change the answer, or when text leads with thousands of forms.
    """
    tally: Counter[Kind] = Counter()
    kind = cache(kind_of)
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        if (types := set(map(type, block))) <= {int, float}:
            tally["number"] += len(block)
        elif types == {str}:
            forms = "\0".join(block).translate(DIGITS)
            forms = forms.replace("P1Y1M", "P0Y0M").replace("#DIV/1!", "#DIV/0!")  # these need a 0
            for form, count in Counter(forms.split("\0")).items():
                tally[kind(form)] += count
        else:
            tally.update(map(kind_of, block))
        del tally["blank"]
        leader, most = tally.most_common(1)[0] if tally else ("blank", 0)
        if 2 * most > len(cells) or (leader == "text" and kind.cache_info().currsize > 2000):
            break
    return max(tally, key=lambda x: (tally[x], x != "text", x != "number"), default="blank")


def bin_ends(text: str) -> tuple[str, str] | None:
    """The two ends of a bin like 0-2 or (0, 2]. An end that is left open is empty."""
    match = next(filter(None, (form.fullmatch(text) for form in _BINS)), None)
    return (match["low"], match["high"].removeprefix("inf")) if match else None
