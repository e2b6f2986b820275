"""Columns from JSON, NumPy arrays and Python's own containers."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from itertools import islice
from typing import Any

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.tabular.cells import Cell, is_number
from exactq.tabular.layout import Known, columns_of
from exactq.tabular.table import Column, require_size

_DEEPEST = 6


def parse_json(text: str, source: str) -> Any:
    """One JSON value, or one a line. Numbers stay as the text that was written."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"{source} has the key {quoted(key)} twice; keep one")
            found[key] = value
        return found

    require_size(0, text.count(","), source)
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique
    )
    gap = re.compile(r"(?:\s|//.*)*+")
    values, at = [], 0
    try:
        while (at := gap.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            value, at = decoder.raw_decode(text, at)
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, row {error.lineno}: this is not valid JSON ({error.msg.lower()} at "
            f"character {error.colno}); correct it"
        ) from None
    except RecursionError:
        raise InputError(f"{source} is nested too deeply; save it as a flat table") from None
    return values[0] if len(values) == 1 else values


def plain(data: Any, source: str, depth: int = 0) -> Any:
    """`data` as dicts, lists and cells."""
    if isinstance(data, str | float | int) or data is None:
        return data
    if depth > _DEEPEST:
        raise InputError(f"{source} is nested too deeply; give a flat table")
    if isinstance(data, Mapping) and "decimal" in data:  # a number as exactq writes it
        return plain(data.get("exact") or data["decimal"], source, depth + 1)
    if hasattr(data, "_asdict"):  # a named tuple
        data = data._asdict()
    elif is_dataclass(data) and not isinstance(data, type):
        data = {field.name: getattr(data, field.name) for field in fields(data)}
    if hasattr(data, "items"):  # pandas too
        found = {}
        for key, value in data.items():
            if key in found:
                raise InputError(
                    f"{source} has the label {quoted(key)} twice; rename one, or reset the index"
                )
            found[key] = plain(value, source, depth + 1)
        return found
    if hasattr(data, "dtype") and hasattr(data, "ndim") and not is_number(data):
        if data.dtype.names:
            return {name: plain(data[name], source, depth + 1) for name in data.dtype.names}
        require_size(0, data.size, source)
        # tolist() would widen a float32, and so change its shortest decimal.
        narrow = data.ndim and data.dtype.kind == "f" and data.dtype.itemsize < 8
        data = list(data.__array__()) if narrow else data.tolist()
    if isinstance(data, Iterable) and not isinstance(data, str | bytes | set | frozenset):
        items = list(islice(data, limits.current().states + 101))
        require_size(len(items), 0, source)
        return [plain(item, source, depth + 1) for item in items]
    return data.decode("latin-1") if isinstance(data, bytes) else data


def columns_in(data: Any, source: str, known: Known, name: str = "") -> list[Column]:
    """The columns of `plain` data: a list, records, rows, or a mapping of any of these."""
    if isinstance(data, dict):
        return _from_mapping(data, source, known, name)
    if not isinstance(data, list):
        return []
    rows = range(1, len(data) + 1)
    if data and all(isinstance(item, dict) for item in data):
        return _from_records(data, source, None)
    if data and all(isinstance(item, list) for item in data):
        if len(data) == 1 and not any(isinstance(x, list | dict) for x in data[0]):
            return columns_in(data[0], source, known, name)
        if all(len(item) == 1 for item in data) and name:
            return [Column(name, rows, [item[0] for item in data])]
        if not known(name):
            return columns_of(list(zip(rows, data, strict=True)), source, known)
    return [Column(name, rows, data)]


def _from_mapping(data: dict[Any, Any], source: str, known: Known, name: str) -> list[Column]:
    if data and all(isinstance(key, tuple) or is_number(key) for key in data):
        if all(isinstance(item, dict) for item in data.values()) and not known(name):
            return _from_records(list(data.values()), source, list(data))
        return [Column(name, range(1, len(data) + 1), list(data.values()), list(data))]
    if isinstance(data.get("data"), list) and (split := _from_split(data, source)):
        return split
    columns = [
        column
        for key, value in data.items()
        for column in columns_in(value, source, known, key if isinstance(key, str) else "")
    ]
    if isinstance(quantity := data.get("quantity"), str):  # as `exactq evaluate` writes it
        return [Column(quantity, c.rows, c.cells) if c.name == "value" else c for c in columns]
    return columns


def _from_split(data: dict[Any, Any], source: str) -> list[Column]:
    """The columns of a frame or a series that pandas wrote with orient="split"."""
    labels, index = data.get("columns", [data.get("name")]), data.get("index")
    if not isinstance(labels, list) or not ("columns" in data or isinstance(index, list)):
        return []
    rows = [row if isinstance(row, list) else [row] for row in data["data"]]
    names = [label if isinstance(label, str) else "" for label in labels]
    keyed = isinstance(index, list) and len(index) == len(rows) and all(map(is_number, index))
    records = [dict(zip(names, row, strict=False)) for row in rows]
    return _from_records(records, source, index if keyed else None)


def _from_records(
    records: list[dict[Any, Any]], source: str, keys: list[Cell] | None
) -> list[Column]:
    names = dict.fromkeys(name for record in records for name in record)
    require_size(len(records), len(records) * len(names), source)
    rows = range(1, len(records) + 1)
    return [
        Column(name if isinstance(name, str) else "", rows, [r.get(name) for r in records], keys)
        for name in names
    ]
