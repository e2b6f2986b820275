"""The time from each start to its end."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache, partial
from itertools import compress, repeat
from operator import floordiv, lt, sub

from exactq.errors import InputError, quoted
from exactq.tabular.cells import folded
from exactq.tabular.durations import DAY, SYMBOLS
from exactq.tabular.logs.clocks import unpacked_ends
from exactq.tabular.logs.lengths import Lengths, lengths
from exactq.tabular.logs.names import unit_in
from exactq.tabular.moments import Days, Moment, moment
from exactq.tabular.reading import option
from exactq.tabular.rows import is_empty
from exactq.tabular.table import Column, Table

_Read = Callable[[str], Moment | None]
_OVERNIGHT = 6 * 3600  # an end this soon after its start, by way of midnight, is no slip
_LIFETIME = 10**9
_UNSET = re.compile(r"=(?:0|-1)(?:\.0*)?$|\b(?:0001|1899|1900|1969|1970|2106|9999)\b")  # for never
_ISO = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d{1,6}+)?+(?:Z|[+-]\d\d:\d\d)?+\n)*+", re.ASCII
)


def elapsed(table: Table, start: Column, end: Column, clock: str | None = None) -> Lengths:
    """An end before its start, or a lifetime after it, is refused with its row."""
    start, end = unpacked_ends(table, start, end, clock)
    first = next((folded(cell) for cell in start.cells if isinstance(cell, str) and cell), "")
    if start.kind == "moment" or (start.kind == "duration" and moment(first)):
        found = _between_iso(start, end) or _between_moments(table, start, end)
    else:
        found = _between_readings(table, start, end)
    longest = _LIFETIME / found.tick if found.timed else math.inf
    if not 0 <= min(found.ticks) <= max(found.ticks) <= longest:
        n = next(n for n, length in enumerate(found.ticks) if not 0 <= length <= longest)
        how = "before" if found.ticks[n] < 0 else "over 30 years after"
        cause = f"the end {quoted(end.cells[n])} is {how} the start {quoted(start.cells[n])}"
        kept = (f"{c.name}!={c.cells[n]}" for c in (end, start) if c.name == table.handle(c))
        cure = next((f", as with {option('where', x)}" for x in kept if _UNSET.search(x)), "")
        raise table.error(start.rows[n], f"{cause}; correct it or remove the row{cure}")
    return found


def _samples(*columns: Column) -> list[Column]:
    """Some rows in which none of these columns is empty."""
    rows = zip(*(column.sample.cells for column in columns), strict=False)
    kept = [n for n, row in enumerate(rows) if not any(map(is_empty, row))]
    return [column.sample.only(kept) for column in columns]


def lies_between(column: Column, start: Column, end: Column) -> bool:
    """Whether these are moments from the start to the end, and not just one of those again."""
    first, middle, last = _samples(start, column, end)
    with suppress(InputError):
        parts = (elapsed(Table(""), *ends, "plain") for ends in ((first, middle), (middle, last)))
        return middle.kind == first.kind != "blank" and all(any(part.ticks) for part in parts)
    return False


def agrees(column: Column, start: Column, end: Column) -> bool:
    """Whether a column is the end less the start, in some unit, give or take its rounding."""
    column, start, end = _samples(column, start, end)
    with suppress(InputError, ValueError):
        given, between = lengths(Table(""), column), elapsed(Table(""), start, end)
        pairs = list(zip(given.ticks, between.ticks, strict=True))
        scales = (unit * given.tick / between.tick for unit in (1, 60, 3600, Fraction(1, 1000)))
        return 20 * min(sum(abs(x * k - y) for x, y in pairs) for k in scales) <= sum(between.ticks)
    return False


def _between_readings(table: Table, start: Column, end: Column) -> Lengths:
    """The clock of a simulation, a stopwatch, Unix time, or Excel's days since 1900."""
    first, last = lengths(table, start), lengths(table, end)
    if first.timed != last.timed:
        raise InputError(f"{table.source} gives a unit to only one of its start and end; add it")
    if not first.timed and len({unit_in(start.name), unit_in(end.name)} - {None}) > 1:
        raise InputError(f"{table.source} has its start and end in different units; use one")
    top, bottom = (first.tick / last.tick).as_integer_ratio()
    ticks = [y * bottom - x * top for x, y in zip(first.ticks, last.ticks, strict=True)]
    found = Lengths(ticks, last.tick / bottom, first.timed, first.doubt or last.doubt)
    if found.timed:
        return found
    # A log may write 0 or -1 for never.
    least = min(filter(partial(lt, 0), first.ticks), default=0) * first.tick
    most = max(first.ticks) * first.tick
    for unit in (Fraction(1, 1000**k) for k in range(4)):  # to some day between 2001 and 2096
        if 10**9 < least * unit <= most * unit < 4 * 10**9 and unit_in(start.name) in (None, unit):
            table.notes.append(f"The starts and ends are read as {SYMBOLS[unit]} since 1970.")
            return Lengths(ticks, found.tick * unit, True)
    if first.tick <= Fraction(1, 10**7) and 36526 < first.ticks[0] * first.tick < 73050:
        day = found.tick * DAY  # Excel's dates have long decimals, but are whole seconds apart
        if all(100 * abs((x := n * day) - round(x)) <= 1 and x <= DAY // 2 for n in ticks):
            table.notes.append("The starts and ends are read as Excel's dates, to the second.")
            return Lengths([round(n * day) for n in ticks], timed=True)
    return found


def _between_iso(start: Column, end: Column) -> Lengths | None:
    """The commonest form, which the standard library reads quickly and to the microsecond."""
    with suppress(TypeError, ValueError):
        if _ISO.fullmatch("\n".join([*start.cells, *end.cells, ""])):
            starts, ends = (map(datetime.fromisoformat, c.cells) for c in (start, end))
            ticks = map(floordiv, map(sub, ends, starts), repeat(timedelta(microseconds=1)))
            return Lengths(list(ticks), Fraction(1, 10**6), True)
    return None


def _moments(table: Table, column: Column, read: _Read) -> tuple[list[Days], list[Moment]]:
    """The date of each cell, and its time. In a long log each recurs, and is `read` only once."""
    cells = list(map(str, column.cells))
    times = [cell.partition(" ")[2] for cell in cells]
    if all((x := read(time)) and not x.days for time in set(times)):
        dates = list(map(str.removesuffix, cells, times))
        if all((days := {x: (y := read(x + "0:00")) and y.days for x in set(dates)}).values()):
            return list(map(days.get, dates)), list(filter(None, map(read, times)))
    found = table.each(column, lambda cell: read(str(cell)), "a date or a time")
    return [x.days for x in found], found


def _between_moments(table: Table, start: Column, end: Column) -> Lengths:
    read = cache(lambda text: moment(folded(text[:100])))
    (began, first), (ended, last) = (_moments(table, column, read) for column in (start, end))
    zones = [x.zone != y.zone for x, y in zip(first, last, strict=True)]
    if row := next(compress(start.rows, zones), None):
        cause = "the start and the end do not name their time zones alike"
        raise table.error(row, f"{cause}; give both an offset like +01:00, or neither")
    apart = _days_apart(table, dict(zip(zip(began, ended, strict=True), start.rows, strict=True)))
    days = map(apart.__getitem__, zip(began, ended, strict=True))
    ticks = [y.time - x.time + DAY * n for x, y, n in zip(first, last, days, strict=True)]
    limit = max(_OVERNIGHT, min(2 * max(ticks), DAY // 2)) - DAY
    if past := [n for n, x in enumerate(ticks) if x <= limit and not (began[n] and ended[n])]:
        more = f" and {len(past) - 1:,} more" if past[1:] else ""
        table.notes.append(f"Taken to run past midnight: row {start.rows[past[0]]}{more}.")
    for n in past:
        ticks[n] += DAY
    return Lengths(ticks, timed=True)


def _days_apart(table: Table, rows: dict[tuple[Days, Days], int]) -> dict[tuple[Days, Days], int]:
    """The days between two dates, given a row with each pair. 03/02 to 04/02 may be 1 or 28."""
    readings = []
    for order in (0, 1):
        days = {(x, y): (x[order], y[order]) if x and y else (1, 1) for x, y in rows}
        if len(apart := {pair: y - x for pair, (x, y) in days.items() if x and y}) == len(rows):
            readings.append(apart)
    if not readings:
        cause = "writes some dates with the day first and some with the month first"
        raise InputError(f"{table.source} {cause}; write them like 2026-03-02")
    if not (unlike := [rows[pair] for pair in rows if readings[0][pair] != readings[-1][pair]]):
        return readings[0]
    if len(short := [x for x in readings if all(0 <= days < 27 for days in x.values())]) != 1:
        cause = "its dates may have the day or the month first, or lack the year"
        raise table.error(min(unlike), f"{cause}; write them like 2026-03-02")
    first = "day" if short[0] is readings[0] else "month"
    table.notes.append(f"Dates have the {first} first, since no service then takes a month.")
    return short[0]
