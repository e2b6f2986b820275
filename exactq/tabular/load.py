"""Read a file of any format. What it holds decides which, and never its name."""

import re
from dataclasses import dataclass, replace
from typing import Any

from exactq.errors import InputError, quoted
from exactq.files import FileName, read_bytes, shown
from exactq.tabular.cells import folded, is_number
from exactq.tabular.layout import Known, columns_of
from exactq.tabular.printed import assignments, printed_rows, undecorated
from exactq.tabular.reading import Reading
from exactq.tabular.structure import columns_in, parse_json, plain
from exactq.tabular.table import Column, Row, Table
from exactq.tabular.text import SPACES, decode, split

_MARKS = {"point": "point", "dot": "point", ".": "point", "comma": "comma", ",": "comma"}
_JSON = re.compile(r"(?:\s|//.*)*+[\[{]")


@dataclass(frozen=True)
class Content:
    """What a file holds: `rows` of cells, or else nested `data`. `table` has no columns yet."""

    table: Table
    rows: list[Row] | None = None
    data: Any = None
    lines: list[str] | None = None  # of aligned text


def read_table(path: FileName, reading: Reading, known: Known) -> Table:
    """The columns of a file. `known` helps to tell the header from a title."""
    return table_in(load(path, reading, known), known)


def table_in(content: Content, known: Known) -> Table:
    source = content.table.source
    if content.rows is None:
        columns = columns_in(content.data, source, known)
    else:
        columns = columns_of(content.rows, source, known, content.lines)
    if len(columns) > 1 and all(len(c.cells) == 1 and not c.name for c in columns):
        cells = [c.cells[0] for c in columns]  # a vector that was saved as a row
        columns = [Column("", [columns[0].rows[0]] * len(cells), cells)]
    return replace(content.table, columns=columns)


def load(path: FileName, reading: Reading, known: Known) -> Content:
    if reading.decimal is not None and folded(reading.decimal) not in _MARKS:
        raise InputError(f"--decimal is {quoted(reading.decimal)}; give point or comma")
    reading = replace(reading, decimal=_MARKS.get(folded(reading.decimal or "")))
    source, content = shown(path), read_bytes(path)
    table = Table(source, decimal=reading.decimal)
    if content.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        return _load_binary(content, table, reading, known)
    if re.match(rb"\x80[\x02-\x05]", content):
        raise InputError(f"{source} is a pickle, which is never loaded; save it as CSV or .npy")
    text = decode(content, source, reading.encoding)
    if not text.strip():
        raise InputError(f"{source} is empty; check what wrote it")
    if (printed := printed_rows(text, source)) is not None:
        return Content(table, printed)
    if (assigned := assignments(text, source)) is not None:
        return Content(table, data=assigned)
    text = undecorated(text)
    if _JSON.match(text):
        return Content(table, data=plain(parse_json(text, source), source))
    rows, delimiter = split(text, source, reading)
    table = replace(table, usual="comma" if delimiter == ";" else None)
    return Content(table, rows, lines=text.split("\n") if delimiter == SPACES else None)


def _load_binary(content: bytes, table: Table, reading: Reading, known: Known) -> Content:
    from exactq.tabular import binary

    source = table.source
    if content.startswith(b"\x93NUMPY"):
        return Content(table, data=plain(binary.read_array(content, source), source))
    if not binary.is_workbook(content, source):
        return Content(table, data=plain(binary.read_arrays(content, source), source))
    sheets = binary.read_sheets(content, source)
    return Content(table, sheets[_sheet(sheets, source, reading.sheet, known)])


def _sheet(sheets: dict[str, list[Row]], source: str, wanted: str | None, known: Known) -> str:
    """The sheet that was named or numbered, or else the only one with data."""

    def holding(names: list[str], test: Known) -> list[str]:
        cells = {name: (x for _, row in sheets[name][:200] for x in row) for name in names}
        return [name for name in names if any(map(test, cells[name]))] or names

    found = list(sheets)
    listing = ", ".join(quoted(name, 20) for name in found[:8])
    if wanted is None:
        found = holding(holding(found, is_number), lambda x: isinstance(x, str) and known(x))
    else:
        named = [name for name in found if folded(name) == folded(wanted)]
        found = named or [name for n, name in enumerate(found, 1) if str(n) == wanted]
    if len(found) != 1:
        cause = "no single sheet of data" if wanted is None else f"no sheet {quoted(wanted)}"
        raise InputError(f"{source} has {cause} among {listing}; choose one with --sheet")
    return found[0]
