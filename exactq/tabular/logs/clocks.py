"""Times that pass for plain numbers: 0905, 000325, 20260302090325, and Excel's parts of a day."""

import re
from dataclasses import replace

from exactq.errors import InputError, quoted
from exactq.tabular.cells import Rounded, folded
from exactq.tabular.logs import looks
from exactq.tabular.logs.names import unit_in
from exactq.tabular.reading import OptionNeeded, option
from exactq.tabular.table import Column, Table

CLOCKS = ("hhmm", "hhmmss", "plain")
_DAY = 86400
_NAMED = re.compile(r"(?<![a-z])(?:hh?[.,]?mm(?:[.,]?ss)?|mm?[.,]?ss)(?![a-z])")
_DIGITS = re.compile(r"(\d{1,6})(?:\.0)?", re.ASCII)
_PARTS = re.compile(r"(\d\d)([0-5]\d)([0-5]\d)?")
_STAMP = re.compile(r"(20\d\d)([01]\d)([0-3]\d)([01]\d|2[0-3])([0-5]\d)([0-5]\d)?")


def unpacked_ends(table: Table, start: Column, end: Column, clock: str | None) -> list[Column]:
    """Starts and ends that are times of day, with colons. Others are a simulation's clock."""
    if start.kind != "number" or clock == "plain":
        return [start, end]
    if all(_STAMP.fullmatch(str(x)) for column in (start, end) for x in column.cells):
        table.notes.append(f"{quoted(start.cells[0])} is read as a date and a time.")
        stamps = ([f"{str(x)[:8]}t{str(x)[8:]:0<6}" for x in c.cells] for c in (start, end))
        return [replace(c, cells=x) for c, x in zip((start, end), stamps, strict=True)]
    clock = clock or _named_clock(table, start) or _clock_shown(table, start, end)
    return [_with_colons(table, c, clock) for c in (start, end)] if clock else [start, end]


def _clock_shown(table: Table, start: Column, end: Column) -> str | None:
    """A zero that pads the hour shows a clock. Without it we ask, if the answer matters."""
    texts = None if unit_in(start.name) else _digits(start, end)
    if not texts or int(max(texts, key=int)) > 24 * 10 ** (len(clock := _clock_for(texts)) - 2):
        return None
    padded = all(len(x) == len(clock) for x in texts) and min(texts)[0] == "0"
    pairs = zip(texts, texts[len(start.cells) :], strict=False)
    differ = next(((x, y) for x, y in pairs if int(x) // 100 != int(y) // 100), None)
    if differ and not (padded and not min(texts).startswith("00")):
        raise _which_clock(table, f"{differ[0]} and {differ[1]} may be times of day", [clock])
    return clock if padded else None


def unpacked_lengths(table: Table, column: Column, clock: str | None) -> Column:
    """A column of lengths, with a unit or with colons if its numbers stand for such."""
    if column.kind != "number" or clock == "plain":
        return column
    if not table.lines and _are_days(column):
        table.notes.append("The numbers are read as parts of a day, as pandas writes durations.")
        return replace(column, cells=[f"{round(x * _DAY * 10**6)}us" for x in column.cells])
    if named := _named_clock(table, column):
        return _with_colons(table, column, clock or named)
    head = looks.texts(column)
    padded = {*map(len, head)} in ({4}, {6}) and not unit_in(column.name)
    texts = _digits(column) if padded else []
    if not texts or min(texts)[0] != "0" or int(max(texts)) < 100:
        return column
    if clock is None:
        clocks = ["hhmmss", "hhmm"] if len(texts[0]) == 4 else ["hhmmss"]
        raise _which_clock(table, f"{max(texts)} may be a duration without its colons", clocks)
    return _with_colons(table, column, clock)


def _are_days(column: Column) -> bool:
    """Whether a sheet hides the fractions of numbers that are small, or whole seconds as days."""
    types = set(map(type, column.cells))
    if Rounded not in types or not types <= {Rounded, int} or unit_in(column.name):
        return False
    hours, days = (
        all(abs(x * n - round(x * n)) < 1e-6 for x in column.cells) for n in (3600, _DAY)
    )
    return max(column.cells) < 0.5 or (days and not hours)


def _named_clock(table: Table, column: Column) -> str | None:
    form = _NAMED.search(folded(column.name))
    if form and form[0] not in CLOCKS:
        raise InputError(
            f"{table.source}: {quoted(column.name)} holds {form[0]}, and not numbers; write the "
            "times with colons, like 0:03:25"
        )
    return form[0] if form else None


def _digits(*columns: Column) -> list[str]:
    """Every cell's digits, if each is a whole number whose minutes and seconds are below 60."""
    texts = []
    for cell in (cell for column in columns for cell in column.cells):
        match = _DIGITS.fullmatch(str(cell))
        if not match or match[1][-2:-1] > "5":
            return []
        texts.append(match[1])
    width = len(_clock_for(texts))
    return texts if all(_PARTS.fullmatch(x.zfill(width)) for x in set(texts)) else []


def _clock_for(texts: list[str]) -> str:
    return "hhmm" if max(map(len, texts)) <= 4 else "hhmmss"


def _which_clock(table: Table, doubt: str, clocks: list[str]) -> InputError:
    cures = " or ".join(option("clock", clock) for clock in (*clocks, "plain"))
    return OptionNeeded(f"{table.source}: {doubt}, or plain numbers; give {cures}")


def _with_colons(table: Table, column: Column, clock: str) -> Column:
    cells = []
    for row, cell in zip(column.rows, column.cells, strict=True):
        digits = _DIGITS.fullmatch(str(cell))
        parts = (
            digits
            and len(digits[1]) <= len(clock)
            and _PARTS.fullmatch(digits[1].zfill(len(clock)))
        )
        if not parts:
            raise table.bad_cell(row, column, cell, f"a time as {clock}")
        cells.append(":".join(parts.groups("00")))
    if not any(note.endswith(f"{clock}.") for note in table.notes):
        table.notes.append(f"{quoted(column.cells[0])} is read as {cells[0]}, that is, as {clock}.")
    return replace(column, cells=cells)
