"""Typed columns, whatever file or object they came from, and all that was set aside."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from exactq import limits, progress
from exactq.errors import InputError, quoted
from exactq.tabular.cells import Cell, Unsaved, Value, bad_cell, cell_value, folded, marks
from exactq.tabular.kinds import Kind, column_kind
from exactq.tabular.reading import OptionNeeded, Reading

Row = tuple[int, list[Cell]]
"""A row's number, as an editor or a spreadsheet shows it, and its cells."""

Known = Callable[[str], int]
"""What a name means to the caller: 0 nothing, 1 an index or a label, or WANTED."""

WANTED = 2
HEAD = 200  # so many rows show how a table is laid out
_RUN = 20
_MARKS = {"point": "point", "dot": "point", ".": "point", "comma": "comma", ",": "comma"}
_LONG_EXPONENT = re.compile(r"[edq^][+-]?0*(\d{4,9})", re.IGNORECASE)
_TYPABLE = re.compile(r"\w[\w ()./%#+:-]{0,39}")


class Skipped(NamedTuple):
    """Text that is neither data nor a header, and the number of its line."""

    line: int
    text: str


@dataclass(eq=False)
class Column:
    """`name` is empty where there is no header. `keys` are those of a mapping, if it was one."""

    name: str
    rows: Sequence[int]
    cells: Sequence[Cell]
    keys: Sequence[Cell] | None = None

    @cached_property
    def kind(self) -> Kind:
        return column_kind(self.cells)

    @cached_property
    def sample(self) -> "Column":
        """The first rows and ten runs from there to the last, for guessing what a column holds."""
        size = len(self.cells)
        starts = range(size - _RUN, HEAD, -max(size // 10, _RUN))[::-1]
        return self.only([*range(min(size, HEAD)), *(n + k for n in starts for k in range(_RUN))])

    def holding(self, cells: Sequence[Cell]) -> "Column":
        """The column with other cells."""
        return Column(self.name, self.rows, cells, self.keys)

    def only(self, kept: Sequence[int]) -> "Column":
        """The column with the cells at these positions."""
        keys = self.keys and [self.keys[n] for n in kept]
        return Column(self.name, [self.rows[n] for n in kept], [self.cells[n] for n in kept], keys)


class Entry(Column):
    """A value outside any table, like `s = 2`. In JSON or in Python its `line` is 0.

    `within` is the name of what holds it.
    """

    def __init__(self, name: str, line: int, value: Any, within: str = "") -> None:
        super().__init__(name, [line or 1], [value])
        self.line, self.value, self.within = line, value, within


@dataclass
class Table:
    """The account of one input. Each step of reading adds what it took and what it set aside."""

    source: str
    reading: Reading = field(default_factory=Reading)
    known: Known = lambda name: 0
    usual: str | None = None  # the mark that the layout suggests
    lines: Sequence[str] = ()  # of a text file
    aligned: bool = False  # whether only spaces part the cells
    middle: Sequence[Column] = ()  # of a long table, of which only the ends are made rows
    columns: list[Column] = field(default_factory=list)
    scalars: list[Entry] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if (given := self.reading.decimal) is not None and not self.decimal:
            raise InputError(f"`decimal` is {quoted(given)}; give point or comma")

    @property
    def decimal(self) -> str | None:
        """The decimal mark that the user named."""
        return _MARKS.get(folded(self.reading.decimal or ""))

    def wants(self, *cells: Cell) -> bool:
        """Whether any of these is the name of something that the caller is looking for."""
        return any(isinstance(cell, str) and self.known(cell.strip()) == WANTED for cell in cells)

    def skip(self, line: int, cells: Iterable[Cell] = ()) -> None:
        """Record that a line, or else a row of these cells, is not read."""
        given = ",".join(str(cell) for cell in cells if cell is not None)
        text = self.lines[line - 1] if 0 < line <= len(self.lines) else given
        self.skipped.append(Skipped(line, text.strip()))

    def skip_all(self, lines: Iterable[int]) -> None:
        for line in lines:
            self.skip(line)

    def place(self, row: int, column: Column | None = None) -> str:
        named = f", column {quoted(column.name)}" if column and column.name else ""
        return f"{self.source}, row {row}{named}"

    def number(self, column: Column) -> int:
        return next((n for n, c in enumerate(self.columns, 1) if c.cells is column.cells), 1)

    def others(self, column: Column) -> list[Column]:
        return [c for c in self.columns if c.cells is not column.cells]

    def label(self, column: Column) -> str:
        """A column's name, or else its number."""
        return column.name or f"column {self.number(column)}"

    def listing(self, columns: Sequence[Column] | None = None, examples: bool = False) -> str:
        """Some columns, or all, for a message. With `examples`, one with no name shows a cell."""
        shown = []
        for column in (self.columns if columns is None else columns)[:9]:
            cell = next(filter(None, column.cells), None) if examples else None
            example = f" ({quoted(cell, 20)})" if cell else ""
            shown.append(quoted(column.name, 24) if column.name else self.label(column) + example)
        return some(shown)

    def account(self) -> str:
        """The notes, and a sentence on the lines that were skipped."""
        skipped = sorted(set(self.skipped))
        shown = ", ".join(f"{quoted(text, 30)} (row {line})" for line, text in skipped[:4])
        more = f", {len(skipped) - 4:,} more" if skipped[4:] else ""
        return " ".join([*self.notes, f"Left out: {shown}{more}." if shown else ""]).strip()

    def error(self, row: int, cause: str, column: Column | None = None) -> InputError:
        return InputError(f"{self.place(row, column)}: {cause}")

    def ask(self, cause: str, *cures: str) -> OptionNeeded:
        """The refusal of an input that has several readings, with the option for each."""
        return OptionNeeded(f"{self.source}: {cause}; give {' or '.join(cures)}")

    def pick(self, wanted: str, option: str = "column") -> Column:
        """The column with this name, or else with this number, counting from 1."""
        for spelling in (str.strip, folded, plain_name):
            found = [c for c in self.columns if c.name and spelling(c.name) == spelling(wanted)]
            if len(found) == 1 and spelling(wanted):
                return found[0]
        if re.fullmatch(r"[1-9][0-9]{0,8}", wanted) and int(wanted) <= len(self.columns):
            return self.columns[int(wanted) - 1]
        cure = f"give `{option}` a name or a number"
        cure += "" if wanted.isascii() else ", or give `encoding`"
        raise OptionNeeded(
            f"{self.source} has no single column {quoted(wanted)} among {self.listing()}; {cure}"
        )

    def handle(self, column: Column) -> str:
        """What a user types to pick a column: its name if that will do, or else its number."""
        name, names = column.name, [c.name.strip() for c in self.columns]
        typable = names.count(name.strip()) == 1 and _TYPABLE.fullmatch(name)
        return name if typable else str(self.number(column))

    def require_saved(self, cells: Sequence[Cell]) -> None:
        """Refuse formulas that have no stored value."""
        if Unsaved in set(map(type, cells)):
            named = [cell.address for cell in cells if isinstance(cell, Unsaved)]
            raise InputError(
                f"{self.source} has a formula with no stored value in {some(named, 6)}; open the "
                "workbook in Excel or LibreOffice and save it, or write the numbers themselves"
            )

    def each(self, column: Column, read: Callable[[Cell], Any], expected: str = "") -> list[Any]:
        """What `read` makes of each cell. None is refused if something else is `expected`."""
        self.require_saved(column.cells)
        found = []
        try:
            for cell in progress.track(column.cells, "Reading", len(column.cells)):
                if (value := read(cell)) is None and expected:
                    raise bad_cell(cell, expected)
                found.append(value)
        except InputError as error:
            raise type(error)(f"{self.place(column.rows[len(found)], column)}: {error}") from None
        return found

    def values(self, column: Column, binary: bool = False) -> list[Value]:
        """A column's exact values. A float is its `binary` value, or else its shortest decimal."""
        mark = self.mark(column)
        return self.each(column, lambda cell: cell_value(cell, mark, binary))

    def finite(self, column: Column, binary: bool = False, gaps: bool = False) -> list[Any]:
        """The same, but none may be NaN or infinite, nor missing unless it may have `gaps`."""
        for n, value in enumerate(values := self.values(column, binary)):
            if isinstance(value, float) or (value is None and not gaps):
                raise self.bad_cell(column, n, "a number")
        return values

    def bad_cell(self, column: Column, n: int, expected: str) -> InputError:
        return self.error(column.rows[n], str(bad_cell(column.cells[n], expected)), column)

    def mark(self, column: Column) -> str:
        """The decimal mark of a column's numbers, which must be within the limits."""
        text = " ".join(texts := [cell for cell in column.cells if isinstance(cell, str)])
        digits = sum(map(int, _LONG_EXPONENT.findall(text)))
        if digits > limits.current().number_size:
            limits.require("work", digits // 4, f"{self.source}, with its exponents written out,")
        if self.decimal or (text.isascii() and "," not in text and self.usual != "comma"):
            return self.decimal or "point"
        found = {cell: marks(cell) for cell in dict.fromkeys(texts)}
        doubtful = [x for x in found if len(found[x]) == 2 and {*",."} & {*folded(x)}]  # 1,234
        if doubtful and 1 not in map(len, found.values()):  # then the other columns may show it
            found = {x: marks(x) for c in self.columns for x in c.cells[:1000] if type(x) is str}
        sure = {cell: min(possible) for cell, possible in found.items() if len(possible) == 1}
        shown = list(dict.fromkeys(sure.values())) or [self.usual or "point"]
        grouped = doubtful and any({*",."} <= {*folded(x)} for x in sure)  # 1,234.5 settles both
        for cell in doubtful:
            if not grouped and shown != ["comma" if "," in folded(cell) else "point"]:
                place = self.place(column.rows[column.cells.index(cell)], column)
                cause = f"{quoted(cell)} may have a decimal mark or a thousands mark"
                raise OptionNeeded(f"{place}: {cause}; give `decimal='point'` or `decimal='comma'`")
        return shown[0]


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def some(items: Sequence[str], most: int = 8) -> str:
    """The first items of a list, for a message."""
    return ", ".join([*items[:most], "..."] if items[most:] else items)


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


def require_declared(place: str, declared: int, found: int, what: str = "entries") -> None:
    """Refuse data that do not have the size which their file states."""
    if declared != found:
        raise InputError(f"{place} declares {declared:,} {what}, but has {found:,}; write it again")


def mapping_of(pairs: Iterable[tuple[Any, Any]], place: str) -> dict[Any, Any]:
    """A dict in which no value hides another."""
    found = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"{place} has the label {quoted(key)} twice; rename or remove one")
        found[key] = value
    return found
