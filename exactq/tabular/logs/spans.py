"""The time from each start to its end."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import compress, repeat
from operator import floordiv, ne, sub

from exactq import progress
from exactq.errors import InputError, quoted
from exactq.tabular.cells import folded
from exactq.tabular.durations import SYMBOLS, Seconds
from exactq.tabular.logs.clocks import unpacked_ends
from exactq.tabular.logs.lengths import Lengths, lengths
from exactq.tabular.logs.names import unit_in
from exactq.tabular.moments import Moment, moment
from exactq.tabular.rows import is_empty
from exactq.tabular.table import Column, Table

_LONG = 2000  # rows
_DAY = 86400
_OVERNIGHT = 6 * 3600  # an end this soon after its start, by way of midnight, is no slip
_ISO = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d{1,6}+)?+(?:Z|[+-]\d\d:\d\d)?+\n)*+", re.ASCII
)


def elapsed(table: Table, start: Column, end: Column, clock: str | None = None) -> Lengths:
    """An end before its start is refused with its row."""
    table.require_saved([*start.cells, *end.cells])
    start, end = unpacked_ends(table, start, end, clock)
    first = next((folded(cell) for cell in start.cells if isinstance(cell, str) and cell), "")
    if start.kind == "moment" or (start.kind == "duration" and moment(first)):
        found = _between_iso(start, end) or _within_days(table, start, end)
        found = found or _between_moments(table, start, end)
    else:
        found = _between_readings(table, start, end)
    if min(found.ticks) < 0:
        n = next(n for n, length in enumerate(found.ticks) if length < 0)
        raise InputError(
            f"{table.place(start.rows[n])}: the end {quoted(end.cells[n])} is before the start "
            f"{quoted(start.cells[n])}; correct it or remove the row"
        )
    return found


def _heads(*columns: Column) -> list[Column]:
    """The first rows in which none of these columns is empty."""
    rows = zip(*(column.head.cells for column in columns), strict=False)
    kept = [n for n, row in enumerate(rows) if not any(map(is_empty, row))]
    return [column.only(kept) for column in columns]


def lies_between(column: Column, start: Column, end: Column) -> bool:
    """Whether these are moments from the start to the end, and not just one of those again."""
    first, middle, last = _heads(start, column, end)
    with suppress(InputError):
        parts = (elapsed(Table(""), *ends, "plain") for ends in ((first, middle), (middle, last)))
        return middle.kind == first.kind != "blank" and all(any(part.ticks) for part in parts)
    return False


def agrees(column: Column, start: Column, end: Column) -> bool:
    """Whether a column is the end less the start, in some unit, give or take its rounding."""
    column, start, end = _heads(column, start, end)
    with suppress(InputError, ValueError):
        given, between = lengths(Table(""), column), elapsed(Table(""), start, end)
        pairs = zip(given.ticks, between.ticks, strict=True)
        times = [(x * given.tick, y * between.tick) for x, y in pairs]
        misses = (
            sum(abs(x * unit - y) for x, y in times) for unit in (1, 60, 3600, Fraction(1, 1000))
        )
        return 20 * min(misses) <= sum(y for _, y in times)
    return False


def _between_readings(table: Table, start: Column, end: Column) -> Lengths:
    """The clock of a simulation, or a stopwatch."""
    first, last = lengths(table, start), lengths(table, end)
    if first.timed != last.timed:
        raise InputError(f"{table.source} gives a unit to only one of its start and end; add it")
    if not first.timed and (tick := _epoch_tick(table, start, first)):
        first, last = (x._replace(tick=x.tick * tick, timed=True) for x in (first, last))
    elif not first.timed and (found := _between_days(table, first, last)):
        return found
    top, bottom = (first.tick / last.tick).as_integer_ratio()
    ticks = [y * bottom - x * top for x, y in zip(first.ticks, last.ticks, strict=True)]
    return Lengths(ticks, last.tick / bottom, first.timed, first.doubt or last.doubt)


def _between_days(table: Table, first: Lengths, last: Lengths) -> Lengths | None:
    """Excel's dates lose their format as days since 1900: long decimals, but whole seconds."""
    if first.tick > Fraction(1, 10**7) or not 36526 < first.ticks[0] * first.tick < 73050:
        return None
    ticks = []
    for x, y in zip(first.ticks, last.ticks, strict=True):
        length = (y * last.tick - x * first.tick) * _DAY
        if abs(length - round(length)) > Fraction(1, 100) or length > _DAY // 2:
            return None
        ticks.append(round(length))
    table.notes.append("The starts and ends are read as Excel's dates, to the second.")
    return Lengths(ticks, Fraction(1), True)


def _epoch_tick(table: Table, start: Column, readings: Lengths) -> Fraction | None:
    """The unit in which numbers count from 1970 to some day between 2001 and 2096, if any."""
    least, most = min(readings.ticks) * readings.tick, max(readings.ticks) * readings.tick
    for tick in (Fraction(1, 1000**k) for k in range(4)):
        if 10**9 < least * tick <= most * tick < 4 * 10**9 and unit_in(start.name) in (None, tick):
            table.notes.append(f"The starts and ends are read as {SYMBOLS[tick]} since 1970.")
            return tick
    return None


def _between_iso(start: Column, end: Column) -> Lengths | None:
    """The commonest form, which the standard library reads quickly and to the microsecond."""
    with suppress(TypeError, ValueError):
        if _ISO.fullmatch("\n".join([*start.cells, *end.cells, ""])):
            starts, ends = (map(datetime.fromisoformat, c.cells) for c in (start, end))
            ticks = map(floordiv, map(sub, ends, starts), repeat(timedelta(microseconds=1)))
            return Lengths(list(ticks), Fraction(1, 10**6), True)
    return None


def _within_days(table: Table, start: Column, end: Column) -> Lengths | None:
    """In a long log, most rows need only their two times of day, and each of those recurs.

    The rows that span two dates, and one row for each date, are read in full.
    """
    cells = [*start.cells, *end.cells]
    if (size := len(start.cells)) < _LONG or set(map(type, cells)) != {str}:
        return None
    texts = [cell.partition(" ")[2] for cell in cells]
    if len(distinct := set(texts)) > size:
        return None
    clocks = {x: when for x in distinct if (when := moment(folded(x[:100]))) and not when.days}
    if len(clocks) < len(distinct) or len({when.zone for when in clocks.values()}) > 1:
        return None
    dates = list(map(str.removesuffix, cells, texts))
    times = [clocks[text].time for text in texts]
    ticks = list(map(sub, times[size:], times))
    apart = compress(range(size), map(ne, dates, dates[size:]))
    full = sorted({*apart, *dict(zip(dates, range(size), strict=False)).values()})
    found = _between_moments(table, start.only(full), end.only(full))
    for n, length in zip(full, found.ticks, strict=True):
        ticks[n] = length
    return found._replace(ticks=ticks)


def _moments(table: Table, column: Column) -> list[Moment]:
    found = []
    for row, cell in zip(
        column.rows, progress.track(column.cells, "Reading", len(column.cells)), strict=False
    ):
        if not isinstance(cell, str) or (when := moment(folded(cell[:100]))) is None:
            raise table.bad_cell(row, column, cell, "a date or a time")
        found.append(when)
    return found


def _between_moments(table: Table, start: Column, end: Column) -> Lengths:
    pairs = list(zip(_moments(table, start), _moments(table, end), strict=True))
    for row, (x, y) in zip(start.rows, pairs, strict=True):
        if x.zone != y.zone:
            raise InputError(
                f"{table.place(row)}: the start and the end do not name their time zones alike; "
                "give both an offset like +01:00, or neither"
            )
    ticks = [
        y.time - x.time + _DAY * days
        for (x, y), days in zip(pairs, _days(table, start, pairs), strict=True)
    ]
    limit = max(_OVERNIGHT, min(2 * max(ticks), _DAY // 2))
    past = [n for n, (x, y) in enumerate(pairs) if not (x.days and y.days) and ticks[n] < 0]
    past = [n for n in past if ticks[n] + _DAY <= limit]
    for n in past:
        ticks[n] += _DAY
    if past:
        more = f" and {len(past) - 1:,} more" if past[1:] else ""
        table.notes.append(f"Taken to run past midnight: row {start.rows[past[0]]}{more}.")
    return Lengths(ticks, Fraction(1), True)


def _days(table: Table, start: Column, pairs: list[tuple[Moment, Moment]]) -> list[Seconds]:
    """The days from each start to its end. 03/02 and 04/02 may be a day or a month apart."""
    readings: list[list[Seconds]] = []
    for order in (0, 1):
        days = [(x.days[order], y.days[order]) if x.days and y.days else (1, 1) for x, y in pairs]
        if len(apart := [y - x for x, y in days if x and y]) == len(pairs):
            readings.append(list(apart))
    if not readings:
        raise InputError(
            f"{table.source} writes some dates with the day first and some with the month first; "
            "write them like 2026-03-02"
        )
    if readings[0] == readings[-1]:
        return readings[0]
    short = [days for days in readings if min(days) >= 0 and max(days) < 27]
    if len(short) != 1:
        row = next(row for row, x, y in zip(start.rows, *readings, strict=True) if x != y)
        raise InputError(
            f"{table.place(row)}: its dates may have the day or the month first; write them like "
            "2026-03-02"
        )
    first = "day" if short[0] is readings[0] else "month"
    table.notes.append(f"Dates have the {first} first, since no service then takes a month.")
    return short[0]
