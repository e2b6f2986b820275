"""Files that hold a vector and a matrix."""

from fractions import Fraction
from itertools import chain
from typing import Any

from exactq import progress
from exactq.errors import InputError
from exactq.files import FileName, read_bytes, shown
from exactq.tabular.cells import counts, is_blank, is_number
from exactq.tabular.load import Content, load
from exactq.tabular.parse.layout import as_vector, filled, is_comment
from exactq.tabular.parse.printed.literals import Wrapped
from exactq.tabular.reading import Reading
from exactq.tabular.table import WANTED, Column, Row, Table, plain_name

_INITIAL = frozenset(["alpha", "initial", "init", "start", "prob", "pi", "beta", "a", "\u03b1"])
_GENERATOR = frozenset(["s", "t", "generator", "subgenerator", "matrix"])


def read_rows(path: FileName, reading: Reading | None = None) -> list[list[Fraction]]:
    """Every row of numbers in a file. Named values give the vector, and then the matrix's rows."""
    table = Table(shown(path), reading or Reading(), lambda name: WANTED if _is_label(name) else 0)
    content = load(read_bytes(path), table)
    rows = _rows(content, table)
    if not rows:
        raise InputError(f"{table.source} has no rows of numbers; check what wrote it")
    table.columns = [as_vector(rows)]
    values = iter(table.finite(table.columns[0]))
    note = f"Read {len(rows)} rows of numbers from {table.source}. {table.account()}"
    progress.note(note.strip())
    return [[next(values) for _ in cells] for _, cells in rows]


def _rows(content: Content, table: Table) -> list[Row]:
    if content.middle:
        raise InputError(f"{table.source} has too many rows for a matrix; check the file")
    rows = _labelled(content.rows)
    entries = [x for x in content.entries if isinstance(x.value, list | dict) or _is_label(x.name)]
    used = {number for number, _ in rows} | {x.line for x in entries}
    for row in (row for row in filled(content.rows) if row[0] not in used):
        table.skip(*row)
    printed = {x.line for x in content.entries}.union(*(x[0].rows for x in content.records))
    table.skip_all(printed - used)
    if rows or len({x.name for x in entries}) < len(entries):  # in the order of their lines
        rows += [(x.line, row) for x in entries for row in _block(x.value, x.name)]
        return sorted(rows, key=lambda row: row[0])
    data = entries[0].value if len(entries) == 1 else {x.name: x.value for x in entries}
    return list(enumerate(chain.from_iterable(_blocks(data, table)), 1))


def _labelled(given: list[Row]) -> list[Row]:
    """Rows of numbers, without titles, headers, a margin, or a column of labels."""
    rows = []
    for number, cells in (row for row in filled(given) if not is_comment(row[1])):
        # A row of a matrix may have passed for one cell, below a vector that stands as a column.
        words = cells[0].split() if len(cells) == 1 and isinstance(cells[0], str) else []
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


def _blocks(data: Any, table: Table) -> list[list[list[Any]]]:
    """The vector and the matrix in nested data, each as its rows."""
    if not isinstance(data, dict):
        nested = isinstance(data, list) and any(isinstance(item, list) for item in data)
        return list(map(_block, data if nested else [data]))
    if [type(x) for x in data.values()] == [dict]:  # a struct
        return _blocks(next(iter(data.values())), table)
    if all(isinstance(x, Column) for x in data.values()):  # a frame
        return [[list(row) for row in zip(*(x.cells for x in data.values()), strict=True)]]
    given = [(plain_name(str(name)), x) for name, x in data.items()]  # T and t may both be there
    lists = [(name, x) for name, x in given if isinstance(x, list) and x]
    lists = lists or [(name, [x]) for name, x in given if _is_label(name) and is_number(x)]
    found = [(name, _block(x, name)) for name, x in lists]
    blocks = sorted((block for _, block in found), key=len)
    vectors = [block for name, block in found if name in _INITIAL and len(block) == 1]
    square = [x for x in blocks if len(x) > 1] or [x for name, x in found if name in _GENERATOR]
    if len(vectors) == len(square) == 1:  # any other vector is that of the exit rates
        blocks = vectors + square
    if len(blocks) > 2 or (len(blocks) == 2 and len(blocks[0]) != 1):
        cure = "name them alpha and S"
        raise InputError(f"{table.source} must hold one vector and one matrix; {cure}")
    if len(blocks) == 2 and len(blocks[1]) == 1:  # one phase: the rate is the negative entry
        blocks.sort(key=lambda block: str(block[0][:1]).lstrip("['").startswith("-"))
    return blocks


def _block(data: Any, name: str = "") -> list[list[Any]]:
    """The rows of a vector or a matrix. A vector that stands as a column is one row."""
    if not isinstance(data, list):
        return [[data]]
    flat = not data or not all(isinstance(row, list) for row in data)
    if flat and isinstance(data, Wrapped) and plain_name(name) not in _INITIAL:
        data = data.lines
    elif flat:
        return [data] if data else []
    return [[row[0] for row in data]] if all(len(row) == 1 for row in data) else data
