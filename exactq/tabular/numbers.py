"""Files that hold only numbers: one column of them, or a vector and a matrix."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactq.errors import InputError, quoted
from exactq.files import FileName
from exactq.tabular.cells import is_blank, is_number
from exactq.tabular.layout import counts, filled, is_comment
from exactq.tabular.load import load, read_table
from exactq.tabular.reading import Reading
from exactq.tabular.table import Column, Row, Table, plain_name

_COUNTERS = frozenset(["i", "id", "no", "nr", "index", "row", "unnamed0", "customer"])
_INITIAL = frozenset(["alpha", "initial", "init", "start", "prob", "pi", "beta", "a", "\u03b1"])
_GENERATOR = frozenset(["s", "t", "generator", "subgenerator", "matrix"])


def read_column(path: FileName, reading: Reading | None = None) -> list[tuple[int, Fraction]]:
    """The row number and exact value of each cell in a file's one column of numbers.

    `reading.column` chooses among several. A float in a binary file means its shortest decimal.
    """
    reading = reading or Reading()
    wanted = plain_name(reading.column or "")
    table = read_table(path, reading, lambda name: plain_name(name) == wanted != "")
    column = _only_column(table) if reading.column is None else table.pick(reading.column)
    if not column.cells:
        raise InputError(f"{table.source} has no rows of numbers; check what wrote it")
    if _opens_with_label(column):
        raise InputError(
            f"{table.place(column.rows[0])}: 0 may be a number, or the heading that pandas gives "
            "a column with no name; remove the row, or write 0.0"
        )
    # A chosen column may be shorter than its neighbours, but may not have holes.
    end = len(column.cells)
    while reading.column and end > 1 and column.cells[end - 1] in (None, ""):
        end -= 1
    column = replace(column, cells=column.cells[:end])
    return list(zip(column.rows, _finite(table, column), strict=False))


def read_rows(path: FileName, reading: Reading | None = None) -> list[list[Fraction]]:
    """Every row of numbers in a file. An object gives its vector, and then its matrix's rows."""
    content = load(path, reading or Reading(), lambda name: False)
    table = content.table
    rows = _nested_rows(content.data, table) if content.rows is None else _labelled(content.rows)
    if not rows:
        raise InputError(f"{table.source} has no rows of numbers; check what wrote it")
    column = Column("", [n for n, cells in rows for _ in cells], [x for _, r in rows for x in r])
    values = iter(_finite(replace(table, columns=[column]), column))
    return [[next(values) for _ in cells] for _, cells in rows]


def _only_column(table: Table) -> Column:
    numeric = [c for c in table.columns if any(map(is_number, c.cells[:200]))]
    measured = [c for c in numeric if not _is_identifier(c)]
    measured = [c for c in measured if not _is_counter(c)] or measured
    if numeric and not measured:  # the cells beside them are bad, and must be reported
        measured = [c for c in table.columns if c not in numeric] or numeric
    if len(measured) == 1:
        return measured[0]
    if len(table.columns) == 1:
        return table.columns[0]
    if not measured:
        raise InputError(f"{table.source} has no column of numbers; check it, or give --delimiter")
    raise InputError(
        f"{table.source} has several columns of numbers among {table.listing()}; "
        "choose one with --column"
    )


def _opens_with_label(column: Column) -> bool:
    """Whether a bare 0 stands over numbers that are all written with a point."""
    first, *rest = column.cells[:200]
    return not column.name and first == "0" and len(rest) > 4 and all("." in str(x) for x in rest)


def _is_identifier(column: Column) -> bool:
    """Whether a column's name says that it numbers the rows."""
    named = plain_name(column.name) in _COUNTERS or column.name.lower().endswith(("_id", " id"))
    return named and all(re.fullmatch(r"\d+(\.0*)?", str(x)) for x in column.cells[:200])


def _is_counter(column: Column) -> bool:
    """Whether a column seems only to number the rows."""
    counting = counts(column.cells, 0) or counts(column.cells, 1)
    return counting and (not column.name or len(column.cells) > 5)


def _finite(table: Table, column: Column) -> list[Fraction]:
    values = table.values(column)
    for row, cell, value in zip(column.rows, column.cells, values, strict=False):
        if not isinstance(value, Fraction):
            what = "the cell is empty" if cell in (None, "") else f"{quoted(cell)} is not a number"
            raise InputError(f"{table.place(row, column)}: {what}; correct it or remove the row")
    return values  # type: ignore[return-value]


def _labelled(rows: list[Row]) -> list[Row]:
    """Rows of numbers, without titles, headers, a margin, or a column of labels."""
    rows = [(number, _spread(cells)) for number, cells in filled(rows) if not is_comment(cells)]
    rows = [row for row in rows if any(map(is_number, row[1]))]
    corner = rows and is_blank(rows[0][1][0]) and counts(rows[0][1][1:], 0)
    if corner and counts([cells[0] for _, cells in rows[1:]], 0):  # as pandas numbers them
        rows = [(number, cells[1:]) for number, cells in rows[1:] if any(map(is_number, cells[1:]))]
    while rows and len(rows[0][1]) > 1 and not any(map(is_number, rows[0][1][:2])):
        if is_blank(rows[0][1][0]):
            break
        rows = rows[1:]  # a title with a number in it
    while rows and not any(is_number(cells[0]) for _, cells in rows):
        rows = [(number, cells[1:]) for number, cells in rows]
    return [(n, cells[1:] if _is_label(cells[0]) else cells) for n, cells in rows]


def _spread(cells: list[Any]) -> list[Any]:
    """A row of a matrix may have passed for one cell, below a vector that stands as a column."""
    words = cells[0].split() if len(cells) == 1 and isinstance(cells[0], str) else []
    return words if len(words) > 1 and all(map(is_number, words)) else cells


def _is_label(cell: Any) -> bool:
    return isinstance(cell, str) and plain_name(cell) in _INITIAL | _GENERATOR


def _nested_rows(data: Any, table: Table) -> list[Row]:
    if isinstance(data, dict):
        found = [(plain_name(k), _block(x)) for k, x in data.items() if isinstance(x, list) and x]
        blocks = sorted((block for _, block in found), key=len)
        vectors = [block for name, block in found if name in _INITIAL and len(block) == 1]
        square = [block for block in blocks if len(block) > 1]
        square = square or [block for name, block in found if name in _GENERATOR]
        if len(vectors) == len(square) == 1:  # any other vector is that of the exit rates
            blocks = vectors + square
        if len(blocks) > 2 or (len(blocks) == 2 and len(blocks[0]) != 1):
            raise InputError(
                f"{table.source} must hold one vector and one matrix; name them alpha and S"
            )
        if len(blocks) == 2 and len(blocks[1]) == 1:  # one phase: the rate is the negative entry
            blocks.sort(key=lambda block: str(block[0][:1]).lstrip("['").startswith("-"))
    elif isinstance(data, list) and any(isinstance(item, list) for item in data):
        blocks = [_block(item) for item in data]
    else:
        blocks = [_block(data)]
    return list(enumerate((row for block in blocks for row in block), 1))


def _block(data: Any) -> list[list[Any]]:
    """The rows of a vector or a matrix. A vector that stands as a column is one row."""
    if not isinstance(data, list):
        return [[data]]
    if not data or not all(isinstance(row, list) for row in data):
        return [data] if data else []
    return [[row[0] for row in data]] if all(len(row) == 1 for row in data) else data
