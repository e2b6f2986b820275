"""The service times in a table, in the unit that was asked for, and an account of the reading."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress, pairwise
from typing import Any

from exactq import progress
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.tabular import rows
from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import SYMBOLS, UNITS, Seconds
from exactq.tabular.logs import counts, doubts, looks, names
from exactq.tabular.logs.choice import Choice, choose
from exactq.tabular.logs.clocks import CLOCKS, unpacked_lengths
from exactq.tabular.logs.lengths import Lengths, lengths
from exactq.tabular.logs.spans import elapsed
from exactq.tabular.reading import option
from exactq.tabular.table import Column, Table, counted


@dataclass(frozen=True)
class Measured:
    """A time of `key * tick` has the weight `weights[key]`. With bins, a key is two such ends."""

    weights: dict[Any, Any]
    tick: Fraction
    binned: bool
    size: int  # the number of services, or of rows where the weights are not counts
    unit: str  # empty where the file names none
    origin: str  # the columns that were read, in words
    doubt: str | None  # why the unit is not known, as an error message


def measured(table: Table) -> Measured:
    """Durations are in seconds, and plain numbers stay as they are, unless a unit is asked for."""
    reading = table.reading
    unit, clock = UNITS.get(folded(reading.time_unit or "")), folded(reading.clock or "")
    if reading.time_unit is not None and unit is None:
        raise InputError(f"`time_unit` is {quoted(reading.time_unit)}; give ms, s, min or h")
    if reading.clock is not None and clock not in CLOCKS:
        raise InputError(f"`clock` is {quoted(reading.clock)}; give hhmm, hhmmss or plain")
    if not any(column.cells for column in table.columns):
        doubts.require_no_summary_rows(table)
        raise InputError(f"{table.source} has no rows of numbers; check what wrote it")
    rows.keep_where(table, reading.conditions())
    whole = choose(table)
    doubts.require_one_kind_of_row(table, whole.columns)
    choice = _with_every_time(table, whole)
    try:
        found = _lengths(table, choice, clock or None)
    except InputError:
        rows.require_filled(table, choice.columns)
        raise
    if whole.guessed:
        doubts.require_no_clock(table, whole.columns[0], found.ticks)
    if len(choice.columns) == 1:
        _require_times(table, choice.columns[0], found, table.handle(whole.columns[0]))
    own = 1 if found.timed else names.unit_in(choice.columns[0].name)
    tick = found.tick * (own or unit) / unit if unit else found.tick
    tally, size = _tally(table, found.ticks, choice)
    name, origin = SYMBOLS.get(unit or own or 0, ""), _origin(table, whole)
    return Measured(tally, tick, choice.binned, size, name, origin, _doubt(table, found, unit))


def _with_every_time(table: Table, choice: Choice) -> Choice:
    """The rows that have a time. A chosen column may also be shorter than its neighbours."""
    columns, weights, reading = choice.columns, choice.weights, table.reading
    if len(columns) == 1:
        columns = [_with_units(table, columns[0])]
    end = len(columns[0].cells)
    while reading.column and not weights and end > 1 and columns[0].cells[end - 1] in (None, ""):
        end -= 1
    if end < len(columns[0].cells) and not reading.skip_empty:
        table.notes.append(f"The column is empty from row {columns[0].rows[end]} on.")
        columns = [columns[0].only(range(end))]
    used = [*columns, weights] if weights else columns
    if len({len(column.cells) for column in used}) > 1:
        what = "weight" if weights else "end"
        raise InputError(f"{table.source} has {end:,} times; give one {what} for each")
    used = rows.without_empty(table, used, bool(reading.skip_empty))
    return Choice(used[: len(columns)], used[-1] if weights else None, choice.binned)


def _lengths(table: Table, choice: Choice, clock: str | None) -> Lengths:
    """The times, or else the two ends of each bin."""
    if len(choice.columns) == 1:
        return lengths(table, unpacked_lengths(table, choice.columns[0], clock))
    start, end = choice.columns
    if not choice.binned:
        return elapsed(table, start, end, clock)
    ends = Column(start.name, [*start.rows, *end.rows], [*start.cells, *end.cells])
    found = lengths(table, ends)
    bins = list(zip(found.ticks, found.ticks[len(start.rows) :], strict=False))
    if any(x[1] != y[0] for x, y in pairwise(sorted(x for x in set(bins) if x[0] < x[1]))):
        table.notes.append("The bins overlap or leave gaps, and are taken as written.")
    if row := next(compress(start.rows, (not 0 <= low <= high for low, high in bins)), None):
        raise table.error(row, "this bin ends before it starts; correct it")
    return found._replace(ticks=bins)


def _with_units(table: Table, times: Column) -> Column:
    """The times, each with its unit if another column gives those."""
    for column in table.columns if times.kind == "number" else ():
        given = [folded(text) in UNITS for text in looks.texts(column)]
        named = names.role(column) is names.UNIT if column.name else all(given)
        if named and any(given) and len(column.cells) >= len(times.cells):
            pairs = zip(times.cells, column.cells, strict=False)
            return times.holding([x if is_blank(x) else f"{x} {y or ''}" for x, y in pairs])
    return times


def _require_times(table: Table, column: Column, found: Lengths, handle: str) -> None:
    """No time may be negative, or a heading. One that may be a total gets a warning."""
    if min(found.ticks) < 0:
        row, time = next(x for x in zip(column.rows, found.ticks, strict=True) if x[1] < 0)
        cause = f"the service time {brief_text(time * found.tick)} is negative; correct it"
        cure = f", or leave out such rows with {option('where', handle + '!=-*')}"
        raise table.error(row, cause + cure if max(found.ticks) >= 0 else cause)
    first, *rest = column.cells[:200]
    heading = first == "0" and rest[4:] and all("." in str(x) for x in rest)
    if heading and table.lines and not column.name and column.rows[0] == 1:
        cause = "0 may be a number, or the heading that pandas gives a column with no name"
        raise table.error(1, f"{cause}; remove the row, or write 0.0")
    tabular = table.lines or column.name  # a bare list has no row of totals
    if tabular and len(found.ticks) > 4 and 2 * found.ticks[-1] == sum(found.ticks[:100_000]):
        cause = f"{table.place(column.rows[-1])} is the sum of the rows above it"
        progress.note(f"{cause}. If it is a total, label it Total or remove it.", "warning")


def _doubt(table: Table, found: Lengths, unit: Seconds | None) -> str | None:
    """Say how a cell like 3:25 was read. With no `unit`, rates must later ask for one."""
    if found.doubt is None:
        return None
    fields = "hours and minutes" if unit == 3600 else "minutes and seconds"
    table.notes.append(f"{quoted(found.doubt)} is read as {fields}.")
    cause = f"{quoted(found.doubt)} may be minutes and seconds, or hours and minutes"
    cures = "`time_unit='min'` or `time_unit='h'`, and the rates in that unit"
    return None if unit else str(table.ask(cause, cures))


def _tally(table: Table, keys: Sequence[Any], choice: Choice) -> tuple[dict[Any, Any], int]:
    """The weight of each time or bin, and the number of services."""
    tally: dict[Any, Any] = Counter(() if choice.weights else keys)
    if choice.weights is None:
        if tally[0]:
            table.notes.append(f"The times include {counted(tally[0], 'zero')}.")
        return tally, len(keys)
    weights = counts.read_weights(table, choice.weights)
    for key, weight in compress(zip(keys, weights, strict=True), weights):
        tally[key] += weight
    whole = all(weight.denominator == 1 for weight in weights)
    if not whole and sum(weights) not in (1, 100):
        table.notes.append(f"The weights sum to {brief_text(sum(weights))}, and are scaled to 1.")
    return tally, int(sum(weights)) if whole else len(keys)


def _origin(table: Table, choice: Choice) -> str:
    """The columns that are read, in words. A note names those that are no part of them."""
    shown = list(dict.fromkeys(table.listing([column]) for column in choice.columns))
    origin = " to ".join(shown) if choice.binned else " less ".join(reversed(shown))
    origin += f", counted by {table.listing([choice.weights])}" if choice.weights else ""
    unused = table.columns
    for x in filter(None, (*choice.columns, choice.weights)):
        unused = [c for c in unused if not (c.cells is x.cells or f" {c.name} " in f" {x.name} ")]
    if unused:
        table.notes.append(f"Not used: {table.listing(unused)}.")
    return origin
