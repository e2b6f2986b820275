"""Match the words of aligned text to its header. Only spaces part them, so either may hold one."""

import re
from collections import Counter
from collections.abc import Sequence

from exactq.errors import InputError
from exactq.tabular.cells import is_number
from exactq.tabular.table import Column, Known, Row, Table


def realigned(header: Row, body: list[Row], table: Table) -> tuple[list[str], list[Row]]:
    """The names, and the rows with one cell under each."""
    at, names = header

    def phrases(number: int) -> list[str]:
        return re.split(r"\s{2,}|\t", table.lines[number - 1].strip())

    widths = Counter(len(cells) for _, cells in body)
    if len(names) not in widths and len(phrases(at)) >= min(widths, default=0):
        names = phrases(at)
    if len(names) == 1:
        return names, body
    if len(names) > max(widths, default=0):  # a date and a time, say, under a name each
        apart = [(number, table.lines[number - 1].split()) for number, _ in body]
        if all(len(cells) == len(names) for _, cells in apart):
            return names, apart
    starts = [table.lines[at - 1].find(name) for name in names]
    fitted: list[Row] = []
    for number, cells in body:
        if len(cells) > len(names) and _are_cells(phrases(number), len(names)):
            cells = phrases(number)
        elif len(cells) < len(names) <= max(widths) and (
            len(table.lines[number - 1].rstrip()) > starts[len(cells)]
        ):
            raise InputError(
                f"{table.place(number)}: a cell is missing, and spaces do not show which; "
                "write NA there"
            )
        fitted.append((number, cells))
    return (names if len(names) <= max(widths, default=0) + 1 else []), fitted


def _are_cells(phrases: list[str], width: int) -> bool:
    """Whether wide gaps part a row's cells. Two numbers side by side are never one cell."""
    joined = (x for x in phrases if " " in x and all(map(is_number, x.split()[:2])))
    return len(phrases) == width and not any(joined)


def named_by_labels(columns: Sequence[Column], known: Known) -> list[Column]:
    """In lines like `state 3 value 2.96`, a word that never changes names the next column."""
    named: list[Column] = []
    label = ""
    for column, following in zip(columns, [*columns[1:], None], strict=False):
        word = column.cells[0] if len(column.cells) > 1 else None
        constant = isinstance(word, str) and column.cells.count(word) == len(column.cells)
        if constant and following and not label and not is_number(word) and known(str(word)):
            label = str(word)
        else:
            named.append(Column(label, column.rows, column.cells))
            label = ""
    return named
