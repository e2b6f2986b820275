"""Times that pass for plain numbers: 0905, 000325, 20260302090325, and Excel's parts of a day."""

import re
from functools import partial

from exactq.errors import InputError, quoted
from exactq.tabular.cells import Cell, Rounded, folded
from exactq.tabular.durations import DAY
from exactq.tabular.logs import looks
from exactq.tabular.logs.names import unit_in
from exactq.tabular.reading import option
from exactq.tabular.table import Column, Table

CLOCKS = ("hhmm", "hhmmss", "plain")
_NAMED = re.compile(r"(?<![a-z])(?:hh?[.,]?mm(?:[.,]?ss)?|mm?[.,]?ss)(?![a-z])")
_PARTS = re.compile(r"(\d\d)([0-5]\d)([0-5]\d)?", re.ASCII)
_STAMP = re.compile(r"(20\d\d)([01]\d)([0-3]\d)([01]\d|2[0-3])([0-5]\d)([0-5]\d)?")


def unpacked_ends(table: Table, start: Column, end: Column, clock: str | None) -> list[Column]:
    """Starts and ends that are times of day, with colons. Others are a simulation's clock."""
    if start.kind != "number" or clock == "plain":
        return [start, end]
    if all(_STAMP.fullmatch(str(x)) for column in (start, end) for x in column.cells):
        table.notes.append(f"{quoted(start.cells[0])} is read as a date and a time.")
        stamps = ([f"{str(x)[:8]}t{str(x)[8:]:0<6}" for x in c.cells] for c in (start, end))
        return list(map(Column.holding, (start, end), stamps))
    clock = clock or _named_clock(table, start) or _clock_shown(table, start, end)
    return [_with_colons(table, c, clock) for c in (start, end)] if clock else [start, end]


def _clock_shown(table: Table, start: Column, end: Column) -> str | None:
    """A zero that pads the hour shows a clock. Without it we ask, if the answer matters."""
    clock, texts = _fitting(start, end)
    if not texts or max(map(int, texts)) > 24 * 10 ** (len(clock) - 2):
        return None
    padded = all(len(x) == len(clock) for x in texts) and min(texts)[0] == "0"
    pairs = zip(texts, texts[len(start.cells) :], strict=False)
    differ = next((f"{x} and {y}" for x, y in pairs if int(x) // 100 != int(y) // 100), None)
    if differ and (not padded or min(texts).startswith("00")):
        raise table.ask(f"{differ} may be times of day, or plain numbers", *_options(clock))
    return clock if padded else None


def unpacked_lengths(table: Table, column: Column, clock: str | None) -> Column:
    """A column of lengths, with a unit or with colons if its numbers stand for such."""
    if column.kind != "number" or clock == "plain":
        return column
    if not table.lines and _are_days(column):
        table.notes.append("The numbers are read as parts of a day, as pandas writes durations.")
        return column.holding([f"{round(x * DAY * 10**6)}us" for x in column.cells])
    if named := _named_clock(table, column):
        return _with_colons(table, column, clock or named)
    padded = {*map(len, looks.texts(column))} in ({4}, {6})
    shortest, texts = _fitting(column) if padded else ("", [])
    if not texts or min(texts)[0] != "0" or int(max(texts)) < 100:
        return column
    if clock is None:
        cause = f"{max(texts)} may be a duration without its colons, or plain numbers"
        raise table.ask(cause, *_options("hhmmss", shortest))
    return _with_colons(table, column, clock)


def _options(*clocks: str) -> list[str]:
    return [option("clock", clock) for clock in dict.fromkeys([*clocks, "plain"])]


def _are_days(column: Column) -> bool:
    """Whether a sheet hides the fractions of numbers that are small, or whole seconds as days."""
    cells = column.cells
    if set(map(type, cells)) - {int} != {Rounded} or unit_in(column.name):
        return False
    hours, days = (all(abs(x * n - round(x * n)) < 1e-6 for x in cells) for n in (3600, DAY))
    return max(cells) < 0.5 or (days and not hours)


def _named_clock(table: Table, column: Column) -> str | None:
    form = _NAMED.search(folded(column.name))
    if form and form[0] not in CLOCKS:
        cause = f"{quoted(column.name)} holds {form[0]}, and not numbers"
        raise InputError(f"{table.source}: {cause}; write the times with colons, like 0:03:25")
    return form[0] if form else None


def _fitting(*columns: Column) -> tuple[str, list[str]]:
    """The shortest clock that every cell fits, and the cells' digits. A unit rules it out."""
    for clock in () if unit_in(columns[0].name) else CLOCKS[:2]:
        if all(_colons(cell, clock) for column in columns for cell in column.cells):
            return clock, [str(x).removesuffix(".0") for column in columns for x in column.cells]
    return "", []


def _colons(cell: Cell, clock: str) -> str | None:
    digits = str(cell).removesuffix(".0")
    parts = 0 < len(digits) <= len(clock) and _PARTS.fullmatch(digits.zfill(len(clock)))
    return ":".join(parts.groups("00")) if parts else None


def _with_colons(table: Table, column: Column, clock: str) -> Column:
    cells = table.each(column, partial(_colons, clock=clock), f"a time as {clock}")
    if not any(note.endswith(f"{clock}.") for note in table.notes):
        table.notes.append(f"{quoted(column.cells[0])} is read as {cells[0]}, that is, as {clock}.")
    return column.holding(cells)
