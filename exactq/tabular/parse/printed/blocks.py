"""A value that fills the lines below its name: a vector of R, or a display of MATLAB."""

import re
from collections.abc import Sequence
from typing import Any

from exactq.tabular.kinds import is_datum
from exactq.tabular.parse.delimited import words
from exactq.tabular.parse.printed.labelled import SIGN, repeated
from exactq.tabular.parse.printed.literals import Wrapped
from exactq.tabular.table import Table, require_declared, require_size

_R_INDEX = re.compile(r" *+\[(\d{1,9})\](?= ++[^\s\[])")
_FOLD = re.compile(
    r" *+(?:Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:? *+$"
    r"|1\.0++e[+-]\d++ ++\* *+$|Common scale factor)"
)
_LABEL = re.compile(rf"\$|.*?[^\d\s]\s*+{SIGN}")
_ROW_END = re.compile(r"[,;](?=\s|$)")

Block = tuple[Any, int]
"""A value, and the position of the first line after it."""


def in_parts(lines: Sequence[str], n: int, table: Table) -> Block | None:
    """A vector whose parts state their places, as R's [9] and MATLAB's `Columns 1 through 8` do."""
    cells: list[str] = []
    while n < len(lines) and (at := _R_INDEX.match(lines[n])) and not (cells and at[1] == "1"):
        require_declared(table.place(n + 1), int(at[1]) - 1, len(cells), "entries before it")
        cells += words(lines[n][at.end() :])
        require_size(len(cells), 0, table.source)
        n += 1
    if cells:
        n += n < len(lines) and bool(re.match(r"\d* ?Levels: ", lines[n]))
        return cells[0] if len(cells) == 1 else cells, n
    while n < len(lines) and (fold := _FOLD.match(lines[n])):
        rows, end = _rows(lines, n + 1)
        if not fold[1] or len(rows) > 1:
            raise table.error(n + 1, "MATLAB scaled or folded this display; use writematrix")
        require_declared(table.place(n + 1), int(fold[1]) - 1, len(cells), "entries before it")
        cells += rows[0] if rows else []
        require_declared(table.place(n + 1), int(fold[2] or fold[1]), len(cells))
        n = next_filled(lines, end)
    return (cells, n) if cells else None


def numbers_below(lines: Sequence[str], n: int, first: Sequence[str] = ()) -> Block:
    """The vector or matrix on the lines from n on. `first` is what stood beside its name."""
    rows, end = _rows(lines, n)
    if first:
        return Wrapped([list(first), *rows]), end
    if len({len(row) for row in rows}) == 1 and len(rows) > 1 < len(rows[0]):
        return rows, end
    return rows[0][0] if [len(row) for row in rows] == [1] else Wrapped(rows), end


def _rows(lines: Sequence[str], n: int) -> tuple[list[list[str]], int]:
    """Lines of data. A bad entry among them is kept, so that it is refused with its place."""
    rows: list[list[str]] = []
    while (at := next_filled(lines, n)) < len(lines):
        cells = [cell.strip("'") for cell in words(_ROW_END.sub(" ", lines[at]))]
        lone = len(cells) == 1 and cells != ["/"] and (at == n or not rows) and "," not in cells[0]
        if _LABEL.match(lines[at]) or not (lone or is_numbers(cells)):
            break
        rows.append([x for cell in cells for x in repeated(cell)])
        n = at + 1
    return rows, n


def is_numbers(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_datum, cells[:50])) > len(cells[:50])


def next_filled(lines: Sequence[str], n: int) -> int:
    return next((k for k in range(n, len(lines)) if lines[k].strip()), len(lines))
