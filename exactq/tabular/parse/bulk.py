"""A long file's middle is split all at once, if every line of it has the same plain form."""

import csv
import re
from itertools import repeat
from typing import NamedTuple

from exactq.tabular.parse.delimited import NUMBERS_ONLY, ONE_COLUMN, SPACES, words
from exactq.tabular.table import Column

_EDGE = 400  # lines at each end, which are read one by one
_ZEROS = str.maketrans("123456789", "0" * 9)
_FIGURES = re.compile(r"[\d\s.:eE+-]*+")
_REMARK = re.compile(r"\n *+(?:[#%!/\s,;|]|-[-=_+:| ])")


class Middle(NamedTuple):
    rows: range
    columns: list[list[str]]

    def put_into(self, ends: list[Column]) -> list[Column]:
        """The columns of the file's two ends, with the middle between them."""
        at = sum(row < self.rows.start for row in ends[0].rows)
        rows = [*ends[0].rows[:at], *self.rows, *ends[0].rows[at:]]
        middles = self.columns + [[""] * len(self.rows)] * (len(ends) - len(self.columns))
        return [
            Column(end.name, rows, [*end.cells[:at], *cells, *end.cells[at:]])
            for end, cells in zip(ends, middles, strict=True)
        ]


def take_middle(lines: list[str], delimiter: str) -> Middle | None:
    """The middle lines as columns, which are then emptied in `lines`.

    It is None if any of them may be a comment, a summary, a header or a row of another width.
    """
    if len(lines) < 4 * _EDGE:
        return None
    around = lines[_EDGE - 10 : -_EDGE + 10]  # so that the ends are known to have the same form
    text = "\n".join(around)
    headers = [line for line in lines[:_EDGE] if line and not re.search(r"\d", line)]
    if _REMARK.search(f"\n{text}\n") or "total" in text.lower() or any(x in text for x in headers):
        return None
    last = next(filter(None, reversed(lines)), "")
    split = _words(around, text, last) if delimiter == SPACES else _cells(around, text, delimiter)
    if split is None:
        return None
    cells, width = split
    cells = cells[10 * width : -10 * width]
    gaps = [gap for gap in " \t" if delimiter not in (SPACES, gap) and gap in text]
    edges = [edge for edge in ("\n", '"', delimiter) if edge in text]
    if any(gap + edge in text or edge + gap in text for edge in edges for gap in gaps):
        cells = list(map(str.strip, cells))
    rows = range(_EDGE + 1, len(lines) - _EDGE + 1)
    lines[_EDGE:-_EDGE] = [""] * len(rows)
    return Middle(rows, [cells[k::width] for k in range(width)])


def _words(lines: list[str], text: str, last: str) -> tuple[list[str], int] | None:
    """Aligned cells. Under a short `last` line they may be one list, and so are left alone."""
    forms = set(f"{text}\n{last}".translate(_ZEROS).split("\n"))
    if len(forms) > len(lines) // 10 and not NUMBERS_ONLY.fullmatch(text):
        return None
    widths = {len(form.split()) for form in forms}
    return (text.split(), min(widths)) if len(widths) == 1 and all(map(_is_plain, forms)) else None


def _is_plain(line: str) -> bool:
    """Whether each word is a cell. Beside wider gaps, a single space may lie within a name."""
    gaps_alike = _FIGURES.fullmatch(line) or not re.search(r"\s\s|\t", line.strip())
    return bool(gaps_alike) and words(line) == line.split()


def _cells(lines: list[str], text: str, delimiter: str) -> tuple[list[str], int] | None:
    """All the cells, row after row, and how many each row has."""
    if '"' in text:
        return _quoted(lines, delimiter.replace(ONE_COLUMN, "\x1f"))
    if delimiter not in text:
        return lines, 1
    gaps = set(map(str.count, lines, repeat(delimiter)))
    return (delimiter.join(lines).split(delimiter), gaps.pop() + 1) if len(gaps) == 1 else None


def _quoted(lines: list[str], delimiter: str) -> tuple[list[str], int] | None:
    cells: list[str] = []
    widths = set()
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            cells += row
            widths.add(len(row))
    except csv.Error:
        return None
    width = widths.pop()
    return None if widths or len(cells) != width * len(lines) else (cells, width)
