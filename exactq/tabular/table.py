"""A table of named columns, whatever file or object it came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exactq import limits, progress
from exactq.errors import InputError, quoted
from exactq.tabular.cells import Cell, Value, folded, marks, stored_value, text_value

Row = tuple[int, list[Cell]]
"""A row's number, as an editor or a spreadsheet shows it, and its cells."""

_LONG_EXPONENT = re.compile(r"[edq^][+-]?0*(\d{4,9})", re.IGNORECASE)
_BOTH = frozenset(["point", "comma"])


class Skipped(NamedTuple):
    """Text that is neither data nor a header, and the number of its line."""

    line: int
    text: str


@dataclass(frozen=True)
class Column:
    """`name` is empty where there is no header. `keys` are those of a mapping, if it was one."""

    name: str
    rows: Sequence[int]
    cells: Sequence[Cell]
    keys: Sequence[Cell] | None = None


@dataclass(frozen=True)
class Table:
    """`decimal` is the mark that the user named; `usual` is the one that the layout suggests."""

    source: str
    columns: list[Column] = field(default_factory=list)
    decimal: str | None = None
    usual: str | None = None

    def place(self, row: int, column: Column | None = None) -> str:
        named = f", column {quoted(column.name)}" if column and column.name else ""
        return f"{self.source}, row {row}{named}"

    def listing(self) -> str:
        """The columns, for a message."""
        names = [quoted(c.name, 20) if c.name else str(n) for n, c in enumerate(self.columns, 1)]
        return ", ".join(names[:8]) + ", ..." * (len(names) > 8)

    def pick(self, wanted: str) -> Column:
        """The column with this name, or else with this number, counting from 1."""
        for spelling in (str.strip, folded, plain_name):
            found = [c for c in self.columns if c.name and spelling(c.name) == spelling(wanted)]
            if len(found) == 1 and spelling(wanted):
                return found[0]
        if re.fullmatch(r"[1-9][0-9]{0,8}", wanted) and int(wanted) <= len(self.columns):
            return self.columns[int(wanted) - 1]
        cure = "give --column a name or a number" + ", or give --encoding" * (not wanted.isascii())
        raise InputError(
            f"{self.source} has no single column {quoted(wanted)} among {self.listing()}; {cure}"
        )

    def values(self, column: Column, binary: bool = False) -> list[Value]:
        """A column's exact values. A float is its `binary` value, or else its shortest decimal."""
        text = " ".join(cell for cell in column.cells if isinstance(cell, str))
        digits = sum(map(int, _LONG_EXPONENT.findall(text)))
        if digits > limits.current().number_size:
            limits.require("work", digits // 4, f"{self.source}, with its exponents written out,")
        mark = self.decimal or self._mark(column, text)
        values: list[Value] = []
        try:
            for cell in progress.track(column.cells, "Reading", len(column.cells)):
                is_text = isinstance(cell, str)
                values.append(text_value(cell, mark) if is_text else stored_value(cell, binary))
        except InputError as error:
            raise type(error)(f"{self.place(column.rows[len(values)], column)}: {error}") from None
        return values

    def _mark(self, column: Column, text: str) -> str:
        """The decimal mark. Only 1,234 and 1.234 can be read both ways."""
        if text.isascii() and "," not in text and self.usual != "comma":
            return "point"
        own = _Evidence(column.cells)
        if not own.doubtful:
            return own.sure[0] if own.sure else "point"
        around = own if own.sure else _Evidence(x for c in self.columns for x in c.cells[:1000])
        for written in own.doubtful:
            if around.grouped or around.sure == [written]:
                continue
            if around.sure or written not in ("point", self.usual):
                cell = own.doubtful[written]
                raise InputError(
                    f"{self.place(column.rows[column.cells.index(cell)], column)}: {quoted(cell)} "
                    "may have a decimal mark or a thousands mark; give --decimal point or comma"
                )
        if not around.sure and len(own.doubtful) > 1:
            raise InputError(f"{self.source} mixes points and commas; give --decimal")
        return (around.sure or list(own.doubtful))[0]


class _Evidence:
    """The marks that some cells must have, and a cell for each mark that could part thousands."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self.sure: list[str] = []
        self.doubtful: dict[str, str] = {}
        self.grouped = False
        for cell in cells:
            if not isinstance(cell, str) or not (possible := marks(cell)):
                continue
            comma, point = "," in folded(cell), "." in folded(cell)
            if possible != _BOTH:
                self.sure += possible.difference(self.sure)
                self.grouped |= comma and point
            elif comma or point:
                self.doubtful.setdefault("comma" if comma else "point", cell)


def plain_name(name: str) -> str:
    """A column's name without case, spaces or punctuation.

    >>> plain_name(" Arrival Value") == plain_name("arrival_value")
    True
    """
    return re.sub(r"[\W_]+", "", folded(name))


def require_size(rows: int, cells: int, source: str) -> None:
    """Refuse a table that is past a limit. A few rows are allowed for a header and a title."""
    limits.require("states", rows - 100, f"the number of rows in {source}")
    limits.require("work", cells, f"the number of cells in {source}")
