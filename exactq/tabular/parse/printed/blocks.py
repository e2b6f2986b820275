"""A value that fills the lines below its name: a vector of R, or a display of MATLAB."""

import re
from collections.abc import Sequence
from typing import Any

from exactq.errors import InputError
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse.delimited import words
from exactq.tabular.parse.printed.labelled import SIGN, repeated
from exactq.tabular.parse.printed.literals import Wrapped
from exactq.tabular.table import Table, require_size

R_INDEX = re.compile(r" *+\[(\d{1,9})\](?= ++\S)")
FOLD = re.compile(r" *+Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:? *+$")
SCALE = re.compile(r" *+(?:1\.0++e[+-]\d++ ++\* *+$|Common scale factor)")
_LABEL = re.compile(rf"\$|.*?[^\d\s]\s*+{SIGN}")
_ROW_END = re.compile(r"[,;](?=\s|$)")

Block = tuple[Any, int]
"""A value, and the position of the first line after it."""


def r_vector(lines: Sequence[str], n: int, table: Table) -> Block:
    """Lines that open with [1], [9] and so on, each with the place of its first entry."""
    cells: list[str] = []
    while n < len(lines) and (index := R_INDEX.match(lines[n])) and not (cells and index[1] == "1"):
        if int(index[1]) != len(cells) + 1:
            raise InputError(
                f"{table.place(n + 1)} declares entry {index[1]}, but {len(cells)} came before "
                "it; print the vector again"
            )
        cells += words(lines[n][index.end() :])
        require_size(len(cells), 0, table.source)
        n += 1
    n += n < len(lines) and bool(re.match(r"\d* ?Levels: ", lines[n]))
    return cells[0] if len(cells) == 1 else cells, n


def refuse_display(table: Table, n: int) -> InputError:
    return InputError(
        f"{table.place(n + 1)}: MATLAB scaled or folded this display; save it with writematrix"
    )


def folded_row(lines: Sequence[str], n: int, table: Table) -> Block:
    """A row vector in parts, each under a line like `Columns 1 through 8`."""
    cells: list[str] = []
    while n < len(lines) and (fold := FOLD.match(lines[n])):
        rows, end = _rows(lines, n + 1)
        if len(rows) > 1:
            raise refuse_display(table, n)
        before = len(cells)
        cells += rows[0] if rows else []
        if (before + 1, len(cells)) != (int(fold[1]), int(fold[2] or fold[1])):
            raise InputError(
                f"{table.place(n + 1)} declares other columns than follow it; print it again"
            )
        n = next_filled(lines, end)
    return cells, n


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
    while n < len(lines) and not lines[n].strip():
        n += 1
    return n
