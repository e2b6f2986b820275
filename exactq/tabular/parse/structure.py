"""Columns from nested data: that of JSON, of a binary file, or of Python's own containers."""

import json
import re
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from exactq.errors import InputError
from exactq.tabular.cells import Cell, is_number
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse.layout import columns_of, filled
from exactq.tabular.table import Column, Entry, Table, mapping_of, require_declared, require_size

_GAP = re.compile(r"(?:\s|//.*)*+")


def parse_json(text: str, source: str) -> Any:
    """One JSON value, or one a line, or None for other text. Numbers stay as they were written."""
    unique = partial(mapping_of, place=source)
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique
    )
    values: list[Any] = []
    at = 0
    try:
        while (gap := _GAP.match(text, at)) and (at := gap.end()) < len(text):
            if text[at] not in "[{":
                return None
            if not values:
                require_size(0, text.count(","), source)
            value, at = decoder.raw_decode(text, at)
            values.append(value)
    except json.JSONDecodeError:
        return None
    except RecursionError:
        raise InputError(f"{source} is nested too deeply; save it as a flat table") from None
    return values[0] if len(values) == 1 else values or None


def columns_in(entry: Entry, table: Table) -> list[Column]:
    """The columns in a list, records, rows, or a mapping of these. A single value is a scalar."""
    name, data = entry.name, entry.value
    if isinstance(data, Column):
        return _from_series(entry, table)
    if not isinstance(data, list | dict) or not data:
        value = None if isinstance(data, list | dict) else data
        table.scalars.append(Entry(name, entry.line, value, entry.within))
        return []
    if isinstance(data, dict):
        return _from_mapping(entry, table)
    if len(data) == 1 and _stands_alone(data[0], table):
        return columns_in(Entry(name, entry.line, data[0], entry.within), table)
    if all(isinstance(item, dict) for item in data):
        return from_records(data, table)
    nested = all(isinstance(item, list) for item in data)
    if nested and name and all(len(item) == 1 for item in data):
        data = [item[0] for item in data]
    elif nested and not table.known(name):
        inner = replace(table, lines=(), aligned=False, middle=())  # its rows are no lines of text
        columns = columns_of(filled(enumerate(map(list, data), 1)), inner)
        if not name or any(c.name for c in columns):
            return columns
    return [Column(name, range(1, len(data) + 1), data)]


def _stands_alone(item: Any, table: Table) -> bool:
    """Whether a list's only item is a vector or the result of a run, and no row of a table."""
    if isinstance(item, dict):
        return any(isinstance(x, list) and table.wants(k) for k, x in item.items())
    return isinstance(item, list) and not any(isinstance(x, list | dict) for x in item)


def _from_series(entry: Entry, table: Table) -> list[Column]:
    """A column of pandas. Its index gives keys, or names, or only labels."""
    column = replace(entry.value, name=entry.name or entry.value.name)
    keys = column.keys
    if not keys or all(isinstance(key, tuple) or is_number(key) for key in keys[:200]):
        return [column]
    names = [key for key in keys[:200] if isinstance(key, str)]
    if table.wants(*names) and not table.wants(column.name) and len(set(keys)) == len(keys):
        return _from_mapping(Entry("", 0, dict(zip(keys, column.cells, strict=True))), table)
    return [column if table.known(column.name) and not names else replace(column, keys=None)]


def _from_mapping(entry: Entry, table: Table) -> list[Column]:
    name, data = entry.name, entry.value
    if all(isinstance(key, tuple) or is_datum(key) for key in data):
        if all(isinstance(item, dict) for item in data.values()) and not table.known(name):
            return from_records(list(data.values()), table, list(data))
        return [Column(name, range(1, len(data) + 1), list(data.values()), list(data))]
    if isinstance(data.get("data"), list) and (split := _from_split(data, table)):
        return split
    if data.keys() == {"schema", "data"}:  # pandas' orient="table"
        data = {"data": data["data"]}
    inner = (Entry(k if isinstance(k, str) else "", entry.line, x, name) for k, x in data.items())
    columns = [column for item in inner for column in columns_in(item, table)]
    if isinstance(quantity := data.get("quantity"), str):  # as `exactq evaluate` writes it
        return [replace(c, name=quantity) if c.name == "value" else c for c in columns]
    return columns


def _from_split(data: dict[Any, Any], table: Table) -> list[Column]:
    """The columns of a frame or a series that pandas wrote with orient="split"."""
    labels, index = data.get("columns", [data.get("name")]), data.get("index")
    if not isinstance(labels, list) or not ("columns" in data or isinstance(index, list)):
        return []
    rows = [row if isinstance(row, list) else [row] for row in data["data"]]
    require_declared(table.source, len(labels), max(map(len, [labels, *rows])), "columns")
    require_declared(table.source, len(index if isinstance(index, list) else rows), len(rows))
    names = [label if isinstance(label, str) else "" for label in labels]
    keys = index if isinstance(index, list) and all(map(is_number, index)) else None
    return from_records([dict(zip(names, row, strict=False)) for row in rows], table, keys)


def from_records(records: list[Any], table: Table, keys: list[Cell] | None = None) -> list[Column]:
    names = {key: key if isinstance(key, str) else "" for key in dict.fromkeys(chain(*records))}
    require_size(len(records), len(records) * len(names), table.source)
    rows = range(1, len(records) + 1)
    return [Column(name, rows, [x.get(key) for x in records], keys) for key, name in names.items()]
