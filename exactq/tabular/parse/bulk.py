"""A long file's middle is split all at once, if every line of it has the same plain form."""

import csv
import re

from exactq.tabular.kinds import DIGITS
from exactq.tabular.parse.delimited import NUMBERS_ONLY, ONE_COLUMN, SPACES, words
from exactq.tabular.table import Column

_EDGE = 400  # lines at each end, which are read one by one
_END = "\0"  # a cell that no text holds, to mark the end of a row
_FIGURES = re.compile(r"[\d\s.:eE+-]*+")
_REMARK = re.compile(r"\n *+(?:[#%!/\s,;|]|-[-=_+:| ])")


def take_middle(lines: list[str], delimiter: str) -> list[Column]:
    """The middle lines as columns, which are then emptied in `lines`.

    There are none if any line may be a comment, a summary, a header or a row of another width.
    """
    around = lines[_EDGE - 10 : -_EDGE + 10]  # so that the ends are known to have the same form
    if len(lines) < 4 * _EDGE or _REMARK.search(text := "\n".join(["", *around, ""])):
        return []
    headers = [line for line in lines[:_EDGE] if line and not re.search(r"\d", line)]
    if "total" in text.lower() or any(header in text for header in headers):
        return []
    if delimiter == SPACES and not _are_words(text, next(filter(None, reversed(lines)))):
        return []
    cells = _cells(around, text, delimiter.replace(ONE_COLUMN, "\x1f"))
    step, uneven = divmod(len(cells), len(around))
    if uneven or not cells or cells[step - 1 :: step].count(_END) < len(around):
        return []
    rows = range(_EDGE + 1, len(lines) - _EDGE + 1)
    lines[_EDGE:-_EDGE] = [""] * len(rows)
    return [Column("", rows, cells[10 * step + k : -10 * step : step]) for k in range(step - 1)]


def _are_words(text: str, last: str) -> bool:
    """Whether each word is a cell. Beside wider gaps, a single space may lie within a name.

    Above a short `last` line, the lines may be one list.
    """
    forms = set(f"{text[1:]}{last}".translate(DIGITS).split("\n"))
    if len(forms) > text.count("\n") // 10 and not NUMBERS_ONLY.fullmatch(text):
        return False
    gaps_alike = all(_FIGURES.fullmatch(x) or not re.search(r"\s\s|\t", x.strip()) for x in forms)
    widths = {len(form.split()) for form in forms}
    return gaps_alike and len(widths) == 1 and all(words(x) == x.split() for x in forms)


def _cells(lines: list[str], text: str, delimiter: str) -> list[str]:
    """All the cells, with `_END` after each row. A cell that spans two lines swallows one."""
    row = f"{delimiter}{_END}{delimiter}".join(lines) + delimiter + _END
    if delimiter == SPACES:
        return row.split()
    reader = csv.reader([row], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader) if '"' in text else row.split(delimiter)
    except csv.Error:
        return []
    gaps = [gap for gap in " \t" if gap != delimiter and gap in text]
    edges = [edge for edge in ("\n", '"', delimiter) if edge in text]
    padded = any(gap + edge in text or edge + gap in text for edge in edges for gap in gaps)
    return list(map(str.strip, cells)) if padded else cells


def with_middle(ends: list[Column], middle: list[Column]) -> list[Column]:
    """The columns of the file's two ends, with the middle between them."""
    between = middle[0].rows
    at = sum(row < between[0] for row in ends[0].rows)
    rows = [*ends[0].rows[:at], *between, *ends[0].rows[at:]]
    cells = [c.cells for c in middle] + [[""] * len(between)] * (len(ends) - len(middle))
    pairs = zip(ends, cells, strict=True)
    return [Column(c.name, rows, [*c.cells[:at], *inner, *c.cells[at:]]) for c, inner in pairs]
