"""Files that hold a vector and a matrix."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactq import progress
from exactq.errors import InputError
from exactq.files import FileName, read_bytes, shown
from exactq.tabular.cells import counts, is_blank, is_number
from exactq.tabular.load import load
from exactq.tabular.parse.layout import as_vector
from exactq.tabular.parse.printed.literals import Wrapped
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.reading import Reading
from exactq.tabular.table import WANTED, Column, Row, Table, plain_name

_INITIAL = frozenset(["alpha", "initial", "init", "start", "prob", "pi", "beta", "a", "\u03b1"])
_GENERATOR = frozenset(["s", "t", "generator", "subgenerator", "matrix"])


def read_rows(path: FileName, reading: Reading) -> list[list[Fraction]]:
    """Every row of numbers in a file. Named values give the vector, and then the matrix's rows."""
    table = Table(shown(path), reading, lambda name: WANTED if _is_label(name) else 0)
    content = load(read_bytes(path), table)
    if table.middle:
        raise InputError(f"{table.source} has too many rows for a matrix; check the file")
    rows = _unlabelled(content.rows)
    entries = [x for x in content.entries if isinstance(x.value, list | dict) or _is_label(x.name)]
    used = {number for number, _ in rows} | {x.line for x in entries}
    printed = {x.line for x in content.entries}.union(*(x[0].rows for x in content.records))
    for number, cells in [*content.rows, *((line, []) for line in printed)]:
        if number not in used:
            table.skip(number, cells)
    if rows or len({x.name for x in entries}) < len(entries):  # in the order of their lines
        rows += [(x.line, row) for x in entries for row in _rows_in(x.value, x.name, table)]
        rows.sort(key=lambda row: row[0])
    else:
        data = entries[0].value if len(entries) == 1 else {x.name: x.value for x in entries}
        rows = list(enumerate(_rows_in(data, "", table), 1))
    if not rows:
        raise InputError(f"{table.source} has no rows of numbers; check what wrote it")
    table.columns = [as_vector(rows)]
    values = iter(table.finite(table.columns[0]))
    note = f"Read {len(rows)} rows of numbers from {table.source}. {table.account()}"
    progress.note(note.strip())
    return [[next(values) for _ in cells] for _, cells in rows]


def _unlabelled(given: Sequence[Row]) -> list[Row]:
    """Rows of numbers, without titles, headers, a margin, or a column of labels."""
    rows = []
    for number, cells in (row for row in given if not COMMENT.match(str(row[1][0]))):
        # A row of a matrix may have passed for one cell, below a vector that stands as a column.
        words = str(cells[0]).split() if len(cells) == 1 else []
        cells = words if words[1:] and all(map(is_number, words)) else cells
        rows += [(number, cells)] if any(map(is_number, cells)) else []
    corner = rows and is_blank(rows[0][1][0]) and counts(rows[0][1][1:], 0)
    if corner and counts([cells[0] for _, cells in rows[1:]], 0):  # as pandas numbers them
        rows = [(number, cells[1:]) for number, cells in rows[1:] if any(map(is_number, cells[1:]))]
    while rows and not (any(map(is_number, rows[0][1][:2])) or is_blank(rows[0][1][0])):
        rows = rows[1:]  # a title with a number in it
    while rows and not any(is_number(cells[0]) for _, cells in rows):
        rows = [(number, cells[1:]) for number, cells in rows]
    return [(n, cells[1:] if _is_label(cells[0]) else cells) for n, cells in rows]


def _is_label(cell: Any) -> bool:
    return isinstance(cell, str) and plain_name(cell) in _INITIAL | _GENERATOR


def _rows_in(data: Any, name: str, table: Table) -> list[list[Any]]:
    """The rows of nested data. A vector that stands as a column is one row."""
    if isinstance(data, dict):
        return _named_rows(data, table)
    if not isinstance(data, list):
        return [[data]]
    if any(isinstance(item, list) for item in data):
        rows = [row for item in data for row in _rows_in(item, "", table)]
    else:
        is_vector = plain_name(name) in _INITIAL
        rows = data.lines if isinstance(data, Wrapped) and not is_vector else [data]
    return [[row[0] for row in rows]] if {*map(len, rows)} == {1} else list(filter(None, rows))


def _named_rows(data: dict[Any, Any], table: Table) -> list[list[Any]]:
    """The rows of a frame, or those of the vector and the matrix among named values."""
    if all(isinstance(x, Column) for x in data.values()):
        return [list(row) for row in zip(*(x.cells for x in data.values()), strict=True)]
    given = [(plain_name(str(name)), x) for name, x in data.items()]  # T and t may both be there
    lists = [(name, x) for name, x in given if isinstance(x, list) and x]
    others = [(k, x) for k, x in given if isinstance(x, dict) or (_is_label(k) and is_number(x))]
    found = [(name, rows) for name, x in lists or others if (rows := _rows_in(x, name, table))]
    vectors = [rows for name, rows in found if name in _INITIAL and len(rows) == 1]
    square = [x for _, x in found if x[1:]] or [x for name, x in found if name in _GENERATOR]
    # Beside one of each, any other vector is that of the exit rates.
    parts = vectors + square if len(vectors) == len(square) == 1 else [x for _, x in found]
    if len(parts) > 2 or sum(len(rows) > 1 for rows in parts) > 1:
        cure = "name them alpha and S"
        raise InputError(f"{table.source} must hold one vector and one matrix; {cure}")
    return [row for rows in sorted(parts, key=len) for row in rows]
