"""A long file's middle is split all at once, if every line of it has the same plain form."""

import csv
import re
from typing import NamedTuple

from exactq.tabular.delimited import ONE_COLUMN, SPACES
from exactq.tabular.table import Column

_EDGE = 400  # lines at each end, which are read one by one
_REMARK = re.compile(r"\n(?:[#%!/\s,;|]|-[-=_+:| ])")


class Middle(NamedTuple):
    rows: range
    columns: list[list[str]]

    def put_into(self, column: Column, k: int) -> Column:
        """The k-th column of the file's two ends, with the middle between them."""
        at = sum(row < self.rows.start for row in column.rows)
        cells = self.columns[k] if k < len(self.columns) else [""] * len(self.rows)
        return Column(
            column.name,
            [*column.rows[:at], *self.rows, *column.rows[at:]],
            [*column.cells[:at], *cells, *column.cells[at:]],
        )


def take_middle(lines: list[str], delimiter: str) -> Middle | None:
    """The middle lines as columns, which are then emptied in `lines`.

    It is None if any of them may be a comment, a summary, a header or a row of another width.
    """
    if len(lines) < 4 * _EDGE or delimiter == SPACES:
        return None
    around = lines[_EDGE - 10 : -_EDGE + 10]  # so that the ends are known to have the same form
    text = "\n".join(around)
    headers = [line for line in lines[:_EDGE] if line and not re.search(r"\d", line)]
    if _REMARK.search(f"\n{text}\n") or "total" in text.lower() or any(x in text for x in headers):
        return None
    if delimiter == ONE_COLUMN and '"' not in text:
        cells, width = around, 1
    elif (split := _cells(around, delimiter.replace(ONE_COLUMN, "\x1f"))) is not None:
        cells, width = split
    else:
        return None
    cells = cells[10 * width : -10 * width]
    cells = list(map(str.strip, cells)) if " " in text or "\t" in text else cells
    rows = range(_EDGE + 1, len(lines) - _EDGE + 1)
    lines[_EDGE:-_EDGE] = [""] * len(rows)
    return Middle(rows, [cells[k::width] for k in range(width)])


def _cells(lines: list[str], delimiter: str) -> tuple[list[str], int] | None:
    """All the cells, row after row, and how many each row has."""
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
