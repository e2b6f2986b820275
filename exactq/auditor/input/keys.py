"""The state, or the other index, at which each cell gives its value."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.auditor.input.roles import Roles
from exactq.auditor.truth import Key
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.tabular.table import Column, Table

_FARTHEST = 10**1200


def whole_numbers(table: Table, column: Column, noun: str = "state") -> list[int | None]:
    wholes: list[int | None] = []
    for row, value in zip(column.rows, table.values(column), strict=False):
        if value is None:
            wholes.append(None)
        elif isinstance(value, Fraction) and value.denominator == 1 and 0 <= value < _FARTHEST:
            wholes.append(value.numerator)
        else:
            shown = brief_text(value) if isinstance(value, Fraction) else value
            raise InputError(
                f"{table.place(row, column)}: {shown} is not a {noun}; use whole numbers from 0"
            )
    return wholes


def index_for(column: Column, indices: Sequence[Column]) -> Column | None:
    """The index in the same table as a column, or else one that is a list of its own."""
    is_list = isinstance(column.rows, range)
    as_long = [x for x in indices if len(x.rows) == len(column.rows)]
    beside = [x for x in as_long if x.rows[0] == column.rows[0]]
    alike = [x for x in as_long if isinstance(x.rows, range) == is_list]
    apart = [x for x in indices if is_list and isinstance(x.rows, range)]
    return next(iter(beside or alike or apart), None)


def keyed(table: Table, roles: Roles, name: str) -> tuple[Column, Sequence[Key]]:
    """A quantity's cells, and the key of each."""
    column = roles.columns[name]
    if name != "b":
        return column, _states(table, column, index_for(column, roles.states))
    if column.keys and all(isinstance(k, tuple) and len(k) == 2 for k in column.keys):
        sides = zip(*column.keys, strict=True)
        i, j = (whole_numbers(table, replace(column, cells=side)) for side in sides)
        return column, list(zip(i, j, strict=True))
    states = _states(table, column, index_for(column, roles.states))
    if all(isinstance(cell, list | dict) for cell in column.cells):
        return _flattened(table, column, states)
    second = index_for(column, roles.j)
    if not (roles.states and second and len(second.cells) == len(states)):
        raise InputError(f"{table.source} has b without its two indices; add columns i and j")
    return column, list(zip(states, whole_numbers(table, second), strict=True))


def _flattened(table: Table, column: Column, states: Sequence[Key]) -> tuple[Column, list[Key]]:
    entries = [
        (row, i, j, cell)
        for row, i, cells in zip(column.rows, states, column.cells, strict=True)
        for j, cell in (cells.items() if isinstance(cells, dict) else enumerate(cells))
    ]
    column = Column(column.name, [e[0] for e in entries], [e[3] for e in entries])
    counts = whole_numbers(table, replace(column, cells=[e[2] for e in entries]))
    return column, [(e[1], j) for e, j in zip(entries, counts, strict=True)]


def _states(table: Table, column: Column, index: Column | None) -> Sequence[int | None]:
    states = whole_numbers(table, index) if index else []
    if index and len(states) == len(column.cells) and index.keys == column.keys:
        return states
    if column.keys is not None:
        return whole_numbers(table, replace(column, cells=column.keys))
    if states != list(range(len(states))):
        raise InputError(
            f"{table.source} has {len(states)} states for {len(column.cells)} entries of "
            f"{quoted(column.name)}; give one state for each"
        )
    return range(len(column.cells))


def by_key(
    table: Table, column: Column, keys: Sequence[Key], values: Sequence[Any], noun: str = "state"
) -> dict[Key, Any]:
    """Values in the order of their keys. A key may repeat only with the same value."""
    limits.require("states", len(values) - 1, table.source)
    found: dict[Key, Any] = {}
    for row, key, value in zip(column.rows, keys, values, strict=False):
        if key is None or (isinstance(key, tuple) and None in key):
            if value is not None:
                raise InputError(f"{table.place(row)}: the {noun} is missing; add it")
        elif found.get(key) is None:
            found[key] = value
        elif value is not None and found[key] is not value and found[key] != value:
            raise InputError(
                f"{table.place(row, column)}: {noun} {key} appears twice, with different entries; "
                f"keep one row for each {noun}"
            )
    return dict(sorted(found.items()))
