"""The rows of one sheet of an Excel workbook."""

import datetime
import io
import re
import zipfile
from typing import Any

import openpyxl

from exactq import limits
from exactq.errors import quoted
from exactq.tabular.cells import Cell, Rounded, Unsaved, folded
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse.binary import parsing
from exactq.tabular.parse.objects import time_text
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Known, Row, Table, counted, require_size

# The address of a formula with no stored value. One whose value is empty text has the type "str".
_FORMULA = re.compile(
    rb"""<(?:\w+:)?c\b(?:[^<>]*?\sr=["'](\w+))?[^<>]*+>\s*+<(?:\w+:)?f\b(?![^<>]*+>[^<]*+"""
    rb"(?:</[\w:]++>)?\s*+<(?:\w+:)?v>[^<])"
)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^<>]* hidden="[1t])[^<>]* r="(\d{1,9})"')


def read_sheet(book: dict[str, bytes], table: Table) -> list[Row]:
    """The sheet that was named or numbered, or else the only one with data."""
    with parsing(table.source, ".xlsx"):
        sheets, hidden = _sheets(book, table.source)

    def holding(names: list[str], test: Known) -> list[str]:
        cells = {name: (x for _, row in sheets[name][:200] for x in row) for name in names}
        return [name for name in names if any(map(test, cells[name]))] or names

    found, wanted = list(sheets), table.reading.sheet
    listing = ", ".join(quoted(name, 20) for name in found[:8])
    if wanted is None:
        found = holding(holding(found, is_datum), lambda x: isinstance(x, str) and table.known(x))
    else:
        named = [name for name in found if folded(name) == folded(wanted)]
        found = named or [name for n, name in enumerate(found, 1) if str(n) == wanted]
    if len(found) != 1:
        cause = "no single sheet of data" if wanted is None else f"no sheet {quoted(wanted)}"
        raise OptionNeeded(f"{table.source} has {cause} among {listing}; choose one with `sheet`")
    if sum(map(bool, sheets.values())) > 1:
        table.notes.append(f"Of the sheets {listing}, only {quoted(found[0], 20)} is read.")
    if count := sum(n in hidden[found[0]] and any(map(is_datum, x)) for n, x in sheets[found[0]]):
        table.notes.append(f"The sheet has {counted(count, 'hidden row')}, read like the rest.")
    return sheets[found[0]]


def _sheets(book: dict[str, bytes], source: str) -> tuple[dict[str, list[Row]], dict[str, Any]]:
    """The rows of each sheet, and which are hidden. A formula gives its last saved value."""
    tags = sum(part.count(b"<") - part.count(b"</") for part in book.values())
    limits.require("work", 4 * tags, f"the markup in {source}")  # openpyxl builds whole rows
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as stored:
        for name, part in book.items():
            stored.writestr(name, part)
    sheets: dict[str, list[Row]] = {}
    hidden, count, cells = {}, 0, 0
    for sheet in openpyxl.load_workbook(archive, read_only=True, data_only=True).worksheets:
        markup = book[sheet._worksheet_path]  # read row by row, openpyxl tells neither of these
        hidden[sheet.title] = set(map(int, _HIDDEN_ROW.findall(markup)))
        formulas = {address.decode() for address in _FORMULA.findall(markup)}
        sheet.reset_dimensions()  # the declared ones are often wrong
        rows = sheets[sheet.title] = []
        for number, row in enumerate(sheet.iter_rows(), 1):
            count, cells = count + 1, cells + len(row)
            if row or count % 4096 == 0:
                require_size(count, cells, source)
                rows.append((number, [_cell(cell, formulas) for cell in row]))
    return sheets, hidden


def _cell(cell: Any, formulas: set[str]) -> Cell:
    """Times and truth values become text, and so are never taken for plain numbers."""
    value = cell.value
    if value is None:
        address = getattr(cell, "coordinate", "")
        formula = address in formulas or (address and "" in formulas)  # one may lack its address
        return Unsaved(address) if formula and cell.data_type != "str" else None
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # a duration past 24 hours
        value -= datetime.datetime(1899, 12, 31)
    if type(value) is float and cell.number_format == "0":
        return Rounded(value)
    return value if type(value) in (int, float) else time_text(value) or str(value).strip()
