"""The ordinary M/G/1 measures in a solver's output, each by its capacity or its x."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from exactq.auditor.input.keys import Key, by_key, index_for, whole_numbers
from exactq.auditor.names import BY_STATE, COSTS, DECISIONS, MEANS, MEASURES, role_of
from exactq.errors import InputError
from exactq.tabular.cells import is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Column, Entry, Table, plain_name

_CAPACITY = ("capacity", "k", "capacities")
_TIME = ("x", "at", "t", "time")
_INDICES = dict.fromkeys(("loss", *MEANS), _CAPACITY) | {
    "wait_tail": _TIME,
    "wait_cdf": _TIME,
    "wait_quantile": ("q", "at", "quantile"),
    "least_capacity": ("at", "target", "loss"),
}
INDEXED = tuple(name for name in MEASURES if name in _INDICES)


@dataclass
class Measures:
    """The `values` of each measure, and what gave them. A value with no index has the key None."""

    values: dict[str, dict[Key, Fraction | float]] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    scalars: list[Entry] = field(default_factory=list)


def find_measures(table: Table, chosen: Column | None, quantity: str | None) -> Measures:
    found = Measures()
    for name, given in _candidates(table, chosen, quantity):
        column = given if isinstance(given, Column) else _as_column(given)
        if (values := _indexed(table, name, column, found)) is None:
            continue
        for key, value in values.items():
            number = math.nan if value is None else value
            if found.values.setdefault(name, {}).setdefault(key, number) not in (number,):
                raise InputError(f"{table.source} gives two values of {name}; keep one")
        if isinstance(given, Column):
            found.columns.append(given)
        else:
            found.scalars.append(given)
    return found


def _as_column(scalar: Entry) -> Column:
    number = scalar.value if is_number(scalar.value) else None
    return Column(scalar.name, [scalar.line or 1], [number])


def _candidates(
    table: Table, chosen: Column | None, quantity: str | None
) -> list[tuple[str, Column | Entry]]:
    if chosen is not None:
        name = quantity or role_of(chosen.name)
        return [(name, chosen)] if name in INDEXED else []
    given: list[Column | Entry] = [*(c for c in table.columns if c.cells), *table.scalars]
    named = [(role_of(x.name), x) for x in given if role_of(x.name) in INDEXED]
    if any(name == "least_capacity" for name, _ in named):
        named = [(name, x) for name, x in named if name != "loss"]
    if quantity not in INDEXED or any(name == quantity for name, _ in named):
        return named
    spare = [
        c
        for c in table.columns
        if c.kind == "number" and plain_name(c.name) not in _INDICES[quantity]
    ]
    if not spare or len(spare) > 2 or (len(spare) == 2 and any(c.name for c in spare)):
        raise OptionNeeded(
            f"{table.source} has no single column of {quantity}; choose one with `column`"
        )
    return [(quantity, spare[-1]), *((name, x) for name, x in named if x is not spare[-1])]


def _indexed(table: Table, name: str, column: Column, found: Measures) -> dict[Key, Any] | None:
    """A measure by its index, or None if the column only has the name of one."""
    index = _index(table, name, column, found)
    roles = {role_of(c.name) for c in table.columns if c is not column}
    if index is None and name == "loss" and roles & {*COSTS, *DECISIONS}:
        return None  # that of a solver which learns
    values = table.values(column, binary=True)
    if index is not None:
        return _by_index(table, name, column, index, values)
    if len({x for x in values if x is not None}) <= 1:
        return {None: next((x for x in values if x is not None), None)}
    if roles & {*BY_STATE}:
        return None
    raise InputError(
        f"{table.source} has {len(values)} values of {name}; add a column {_INDICES[name][0]} "
        "that says what each is for"
    )


def _index(table: Table, name: str, column: Column, found: Measures) -> Column | None:
    """A column by its name, the keys of a mapping, an unnamed first column, or a single value."""
    by_state = any(
        role_of(c.name) in BY_STATE and c.rows == column.rows and c is not column
        for c in table.columns
    )
    for spelling in _INDICES[name]:
        named = [c for c in table.columns if plain_name(c.name) == spelling and c is not column]
        named = [c for c in named if c.cells and not (by_state and c.name == "k")]
        if (index := index_for(column, named)) and not all(map(is_blank, index.cells)):
            found.columns.append(index)
            return index
    if column.keys and (len(set(map(str, column.cells))) > 1 or not _numbers_rows(column, name)):
        return replace(column, cells=column.keys)
    first = table.columns[0] if table.columns else column
    if not (first.name or column.name) and first is not column and first.rows == column.rows:
        found.columns.append(first)
        return first
    for scalar in table.scalars if len(column.cells) == 1 else ():
        spelled = scalar.name != "t" and plain_name(scalar.name) in _INDICES[name][:2]
        if spelled and is_number(scalar.value):
            found.scalars.append(scalar)
            return _as_column(scalar)
    return None


def _numbers_rows(column: Column, name: str) -> bool:
    """Whether keys are those that pandas gives to rows. Of the indices, only a time may be 0."""
    from_zero = bool(column.keys and column.keys[0] in (0, "0"))
    return from_zero and (isinstance(column.keys, range) or _INDICES[name] is not _TIME)


def _by_index(
    table: Table, name: str, column: Column, index: Column, values: list[Any]
) -> dict[Key, Any]:
    noun = _INDICES[name][0]
    if len(index.cells) != len(values):
        raise InputError(
            f"{table.source} has {len(values)} values of {name} for {len(index.cells)} of {noun}; "
            "give one for each"
        )
    if noun == "capacity":
        return by_key(table, column, whole_numbers(table, index, noun), values, noun)
    keys = table.values(index, binary=name != "wait_quantile")
    for row, cell, key in zip(index.rows, index.cells, keys, strict=True):
        if isinstance(key, float):
            raise table.bad_cell(row, index, cell, "a number")
    return by_key(table, column, keys, values, noun)
