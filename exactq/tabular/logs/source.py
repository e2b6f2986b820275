"""A log's table, from a file or from one of Python's containers."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from exactq.errors import InputError
from exactq.files import FileName, read_bytes, shown
from exactq.tabular.cells import Cell, counts, is_blank
from exactq.tabular.kinds import column_kind, kind_of
from exactq.tabular.load import Content, load, tabulate
from exactq.tabular.logs import looks
from exactq.tabular.logs.names import COUNTS, SERVICE, UNIT, known, role
from exactq.tabular.parse.body import summaries_beside, summary_rows
from exactq.tabular.parse.layout import as_vector, unfold
from exactq.tabular.parse.objects import plain
from exactq.tabular.parse.structure import from_records
from exactq.tabular.reading import Reading
from exactq.tabular.roles import Role
from exactq.tabular.rows import read_condition, with_rows
from exactq.tabular.table import WANTED, Column, Entry, Skipped, Table, plain_name

_PYTHON = "the samples"


def file_table(path: FileName, reading: Reading) -> Table:
    chosen = [reading.column, reading.start, reading.end, reading.weights]
    chosen += (read_condition(text)[0] for text in reading.conditions())
    named = {plain_name(name) for name in chosen if name and not name.isdigit()} - {""}
    table = Table(shown(path), reading, lambda x: WANTED if plain_name(x) in named else known(x))
    tabulate(load(read_bytes(path), table), table)
    _from_scalars(table)
    if reading.column is None:
        unfold(table, _alike)
    return _tidied(table)


def _from_scalars(table: Table) -> None:
    """Lines like `Ann: 3:25` may be the whole log, and `"unit": "ms"` is the unit of every time."""
    given = table.scalars
    if not table.columns and given[1:] and column_kind([x.value for x in given]) == "duration":
        aside = summary_rows([x.name for x in given])
        kept = [(x.line or n + 1, [x.value]) for n, x in enumerate(given) if n not in aside]
        table.columns, table.scalars = [as_vector(kept)], [given[n] for n in sorted(aside)]
    for name, line, value in ((x.name, x.line, x.value) for x in table.scalars):
        if UNIT.rank(name) == 0 and isinstance(value, str) and table.columns:
            rows = max((column.rows for column in table.columns), key=len)
            table.columns.append(Column("unit", rows, [value] * len(rows)))
        elif line:
            table.skip(line, [name, value])


def _alike(columns: list[Column]) -> bool:
    """Whether all the columns may be draws from one law, which those of a table seldom are."""
    sizes = [looks.sizes(column) for column in columns]
    if not all(sizes) or any(len(x) > 4 and x == sorted(x) for x in sizes):
        return False
    overlap = len(sizes[0]) < 4 or max(map(min, sizes)) <= min(map(max, sizes))
    return overlap and len(set(map(looks.is_whole, columns))) == 1


def object_table(times: Any, reading: Reading, weights: Any = None) -> Table:
    """A list, an array, a series, a frame, a mapping of columns, or a `Counter` of times."""
    table = Table(_PYTHON, reading, known)
    data = plain(list(times) if isinstance(times, set | frozenset) else times, _PYTHON)
    if isinstance(times, Counter):
        data = {"time": list(data), "count": list(data.values())}
    if not isinstance(data, list | dict | Column):
        raise InputError(f"the samples must be a list, not {type(times).__name__}")
    if not data:
        raise InputError("the samples must not be empty; give at least one")
    if isinstance(data, dict):
        data = {name: _without_summary_keys(x, table) for name, x in data.items()}
    data = _without_summary_keys(data, table)
    if isinstance(data, Column) and _says(data) is not COUNTS:
        data = Column(data.name if _says(data) else "", data.rows, data.cells)
    tabulate(Content([Entry("", 0, data)]), table)
    if weights is not None:
        given = plain(weights, "the weights")
        cells = given.cells if isinstance(given, Column) else given
        if not isinstance(cells, list):
            raise InputError("`weights` must be a column's name, or a list")
        table.columns.append(Column(reading.weights or "", range(1, len(cells) + 1), cells))
    return _tidied(table)


def _without_summary_keys(data: Any, table: Table) -> Any:
    """An index of pandas may hold labels like `mean` and `Total`."""
    if not (isinstance(data, Column) and data.keys and isinstance(data.keys[0], str)):
        return data
    aside = summary_rows(data.keys)
    table.skipped += (Skipped(n + 1, str(data.keys[n])) for n in aside)
    return data.only([n for n in range(len(data.cells)) if n not in aside])


def _says(column: Column) -> Role | None:
    """Whether the name of a series or a mapping surely says counts, or service times."""
    if COUNTS.rank(column.name) in (0, 1):
        return COUNTS
    return SERVICE if known(column.name) == WANTED and role(column) is SERVICE else None


def _flattened(column: Column, table: Table) -> list[Column]:
    """A record inside each record gives columns like `request.latency`."""
    if not all(isinstance(cell, dict | None) for cell in column.cells) or not any(column.cells):
        return [column]
    fields = from_records([cell or {} for cell in column.cells], table)
    inner = (Column(f"{column.name}.{x.name}", column.rows, x.cells) for x in fields)
    return [part for x in inner for part in _flattened(x, table)]


def _tidied(table: Table) -> Table:
    table.columns = [part for column in table.columns for part in _flattened(column, table)]
    if len(table.columns) == 1 and table.columns[0].keys:
        table.columns = _with_keys(table.columns[0], table)
    if len(table.columns) > 1 and len({len(column.cells) for column in table.columns}) == 1:
        _without_summaries(table)
    return table


def _with_keys(column: Column, table: Table) -> list[Column]:
    """A mapping may take times to their counts, or the numbers of rows to times."""
    keys = Column("keys", column.rows, column.keys or ())
    if _says(column) is COUNTS:
        return [replace(keys, name="time"), column]
    shares = abs(sum(looks.sizes(column)) - 1) < 1e-6
    if counts(keys.cells, 0) or _says(column) or not (looks.is_whole(column) or shares):
        return [column]
    settled = table.reading.column or table.reading.weights
    if not settled and keys.kind == "number":
        cause = "it may map times to counts, or row numbers to times"
        raise table.ask(cause, "`weights='values'`", "`column='values'`")
    return [keys, replace(column, name="values" if settled else "count")]


def _without_summaries(table: Table) -> None:
    """A frame may still hold the Total of its sheet, and a sheet's total may lack a label."""
    columns = table.columns
    labelled = not table.lines and columns[0].sample.kind != "number"
    aside = _unlabelled_summaries(columns) | (summary_rows(columns[0].cells) if labelled else set())
    for column in (c for c in columns[1:] if c.sample.kind == "text"):
        aside |= summaries_beside(column.cells)
    for n in sorted(aside):
        table.skip(columns[0].rows[n], [column.cells[n] for column in columns])
    if aside:
        table.columns = with_rows(columns, [n not in aside for n in range(len(columns[0].cells))])


def _unlabelled_summaries(columns: list[Column]) -> set[int]:
    """The last rows, if they have no id and hold the sum or the mean of those above."""
    labels, end = columns[0].cells, len(columns[0].cells)
    odd = {"blank"} if columns[0].sample.kind == "text" else {"blank", "text"}
    while end > max(len(labels) - 3, 3) and kind_of(labels[end - 1]) in odd:
        end -= 1

    def sums_up(cells: Sequence[Cell], n: int) -> bool:
        *above, own = looks.measures([*cells[:end], cells[n]]) or [math.nan]
        return math.isclose(own, sum(above)) or math.isclose(own, sum(above) / end)

    last, rest = range(end, len(labels)), [column.cells for column in columns[1:]]
    return {n for n in last if {sums_up(x, n) for x in rest if not is_blank(x[n])} == {True}}
