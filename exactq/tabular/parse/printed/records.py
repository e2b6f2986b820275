"""Gather printed statements. Lines that repeat the same names are the rows of a table."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from exactq.tabular.cells import is_number
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse.printed.labelled import Field, is_vector
from exactq.tabular.parse.printed.scan import Statement
from exactq.tabular.table import WANTED, Column, Entry, Known, Table, require_size

_SUBSCRIPT = re.compile(r"([^\W\d]+?)_?(\d{1,9})")


def gathered(
    statements: list[Statement], table: Table, known: Known
) -> tuple[list[Entry], list[list[Column]]]:
    """The values that stand alone, and the columns of each group of like lines."""
    groups: dict[str, list[Statement]] = defaultdict(list)
    _split_subscripts([field for _, fields in statements for field in fields], known)
    for line, given in statements:
        fields = [single for field in given for single in _single(field)]
        names = [field.name for field in fields if field.name and field.values]
        leading = next((x for x in names if known(x) == WANTED), names[0] if names else "")
        groups[leading].append((line, fields))
    entries: list[Entry] = []
    tables = []
    for name, lines in groups.items():
        vectors = (len(x) == 1 and isinstance(x[0].values[0], list | dict) for _, x in lines)
        if name and (any(field.index for field in lines[0][1]) or (lines[1:] and not all(vectors))):
            tables.append(_columns(lines, table))
        else:
            entries += (entry for line, fields in lines for entry in _entries(line, fields))
    return sorted(entries, key=lambda entry: entry.line), tables


def _split_subscripts(fields: list[Field], known: Known) -> None:
    """Numbers named V_0, V_1, V_2 and so on are V(0), V(1) and V(2)."""
    found = defaultdict(list)
    for field in fields:
        match = _SUBSCRIPT.fullmatch(field.name)
        if match and field.index is None and field.values and not isinstance(field.values[0], list):
            found[match[1]].append((field, match[2]))
    for name, numbered in found.items():
        if len(numbered) > 2 and known(name) == WANTED:
            for field, index in numbered:
                field.name, field.index = name, index


def _single(field: Field) -> Iterator[Field]:
    """A field with one value, and then whatever followed that as fields with no name."""
    name, index, values = field.name, field.index, field.values
    if index is not None and not all(is_number(x.rpartition("=")[2]) for x in index.split(",")):
        name, index = f"{name} ({index})", None  # a unit
    if name and is_vector(values):
        values = [values]
    elif len(values) > 1 and all(isinstance(x, str) and not is_datum(x) for x in values):
        values = [" ".join(values)]
    yield Field(name, index, values=values[:1])
    yield from (Field(values=[value]) for value in values[1:])


def _entries(line: int, fields: list[Field]) -> Iterator[Entry]:
    """A name with no value, as in `policy: s = 2`, heads the rest of its line."""
    within = ""
    for field in fields:
        if field.values or field is fields[-1]:
            yield Entry(field.name, line, next(iter(field.values), None), within)
        within = within if field.values else field.name


def _columns(lines: list[Statement], table: Table) -> list[Column]:
    """A column for each name, and another each time that it comes again in a line."""
    cells: dict[tuple[str, int], dict[int, Any]] = defaultdict(dict)
    keys: list[Any] = []
    for line, fields in lines:
        seen: Counter[str] = Counter()
        for field in fields:
            seen[field.name] += 1
            cells[field.name, seen[field.name]][line] = field.values[0] if field.values else None
        index = next((x.index for x in fields if x.index), "").split(",")
        parts = tuple(part.rpartition("=")[2].strip() for part in index)
        keys.append(parts if parts[1:] else parts[0])
    require_size(len(lines), len(lines) * len(cells), table.source)
    rows, given = [line for line, _ in lines], keys if any(keys) else None
    return [Column(name, rows, list(map(x.get, rows)), given) for (name, _), x in cells.items()]
