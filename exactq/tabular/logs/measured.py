"""The service times in a table, in the unit that was asked for, and an account of the reading."""

from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactq import progress
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import SYMBOLS, UNITS, Seconds
from exactq.tabular.logs import counts
from exactq.tabular.logs.choice import Choice, choose
from exactq.tabular.logs.lengths import Lengths, lengths
from exactq.tabular.logs.names import Meaning, meaning, unit_in
from exactq.tabular.logs.spans import elapsed
from exactq.tabular.reading import Reading
from exactq.tabular.table import Column, Table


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


def measured(table: Table, reading: Reading) -> Measured:
    unit = _time_unit(reading)
    if not any(column.cells for column in table.columns):
        raise InputError(f"{table.source} has no rows of numbers; check what wrote it")
    unweighted = folded(reading.weights or "") == "none"
    weights = table.pick(reading.weights, "weights") if reading.weights and not unweighted else None
    choice = choose(table, reading, weights)
    first = choice.times or choice.start or table.columns[0]
    if not reading.weights and (choice.times or choice.binned):
        weights = counts.find_weights(table, first, reading.column is not None)
    if choice.times and reading.column and not weights:
        choice = Choice(_without_padding(table, choice.times))
    found, binned = _lengths(table, choice, weights, 3600 if unit == 3600 else 60)
    tick, name = _converted(found, unit_in(first.name), unit)
    keys = found.ticks
    if binned:
        keys = list(zip(keys[: len(keys) // 2], keys[len(keys) // 2 :], strict=True))  # type: ignore[arg-type]
    tally, size = _tally(table, keys, weights)
    origin = _origin(table, choice, weights)
    return Measured(tally, tick, binned, size, name, origin, _doubt(table, found, unit))


def _time_unit(reading: Reading) -> Seconds | None:
    if reading.time_unit is not None and folded(reading.time_unit) not in UNITS:
        raise InputError(f"`time_unit` is {quoted(reading.time_unit)}; give ms, s, min or h")
    return UNITS.get(folded(reading.time_unit or ""))


def _without_padding(table: Table, column: Column) -> Column:
    """A chosen column may be shorter than its neighbours, but may not have holes."""
    end = len(column.cells)
    while end > 1 and column.cells[end - 1] in (None, ""):
        end -= 1
    if end == len(column.cells):
        return column
    table.notes.append(f"The column is empty from row {column.rows[end]} on.")
    return column.only(range(end))


def _lengths(
    table: Table, choice: Choice, weights: Column | None, lead: Seconds
) -> tuple[Lengths, bool]:
    """The times, or else all the low ends of bins and then all the high ends; and which."""
    start, end, times = choice.start, choice.end, choice.times
    if times and times.kind == "interval":
        start, end = counts.split_bins(table, _without_empty_bins(table, times, weights))
    elif times:
        found = lengths(table, _with_units(table, times), lead)
        _require_times(table, times, found)
        return found, False
    if start is None or end is None:
        raise InputError(f"{table.source} has no service times; give `column`")
    if not (times or choice.binned):
        return elapsed(table, start, end), False
    ends = Column(start.name, [*start.rows, *end.rows], [*start.cells, *end.cells])
    found = lengths(table, ends, lead)
    bins = list(zip(found.ticks, found.ticks[len(start.rows) :], strict=False))
    used = sorted(x for x in set(bins) if x[0] < x[1])
    if any(x[1] != y[0] for x, y in pairwise(used)):
        table.notes.append("The bins overlap or leave gaps, and are taken as written.")
    for row, (low, high) in zip(start.rows, bins, strict=True):
        if not 0 <= low <= high:
            raise InputError(f"{table.place(row)}: this bin ends before it starts; correct it")
    return found, True


def _without_empty_bins(table: Table, bins: Column, weights: Column | None) -> Column:
    """A bin like 8+ does no harm if nothing fell in it."""
    if weights is None:
        return bins
    pairs = zip(bins.cells, counts.read_weights(table, weights), strict=False)
    return replace(bins, cells=[cell if weight else "0" for cell, weight in pairs])


def _with_units(table: Table, times: Column) -> Column:
    """The times, each with its unit if another column gives those."""
    for column in table.columns if times.kind == "number" else ():
        words = column.cells[:200]
        spelled = not column.name and all(isinstance(x, str) and folded(x) in UNITS for x in words)
        named = meaning(column.name) is Meaning.UNIT and any(folded(str(x)) in UNITS for x in words)
        if (spelled or named) and len(column.cells) >= len(times.cells):
            pairs = zip(times.cells, column.cells, strict=False)
            return replace(times, cells=[x if is_blank(x) else f"{x} {y or ''}" for x, y in pairs])
    return times


def _require_times(table: Table, column: Column, found: Lengths) -> None:
    if min(found.ticks) < 0:
        row, time = next(x for x in zip(column.rows, found.ticks, strict=True) if x[1] < 0)
        raise InputError(
            f"{table.place(row)}: the service time {brief_text(time * found.tick)} is negative; "
            "correct it or remove the row"
        )
    first, *rest = column.cells[:200]
    if (
        table.lines
        and not column.name
        and first == "0"
        and rest[4:]
        and all("." in str(x) for x in rest)
    ):
        raise InputError(
            f"{table.place(column.rows[0])}: 0 may be a number, or the heading that pandas gives "
            "a column with no name; remove the row, or write 0.0"
        )
    tabular = table.lines or column.name  # a bare list has no row of totals
    if tabular and len(found.ticks) > 4 and 2 * found.ticks[-1] == sum(found.ticks[:100_000]):
        progress.note(
            f"{table.place(column.rows[-1])} is the sum of the rows above it. If it is a total, "
            "label it Total or remove it.",
            "warning",
        )


def _converted(found: Lengths, named: Seconds | None, unit: Seconds | None) -> tuple[Fraction, str]:
    """Durations are in seconds, and plain numbers stay as they are, unless a `unit` is given."""
    own = 1 if found.timed else named
    if unit is None:
        return found.tick, SYMBOLS[own] if own else ""
    return found.tick * (own or unit) / unit, SYMBOLS[unit]


def _doubt(table: Table, found: Lengths, unit: Seconds | None) -> str | None:
    if found.doubt is None:
        return None
    fields = "hours and minutes" if unit == 3600 else "minutes and seconds"
    table.notes.append(f"{quoted(found.doubt)} is read as {fields}.")
    if unit is not None:
        return None
    return (
        f"{table.source}: {quoted(found.doubt)} may be minutes and seconds, or hours and minutes; "
        "give `time_unit='min'` or `time_unit='h'`, and the rates in that unit"
    )


def _tally(table: Table, keys: Any, column: Column | None) -> tuple[dict[Any, Any], int]:
    if column is None:
        return Counter(keys), len(keys)
    weights = counts.read_weights(table, column)
    if len(weights) != len(keys):
        raise InputError(f"{table.source} has {len(keys):,} times; give one weight for each")
    tally: dict[Any, Any] = {}
    for key, weight in zip(keys, weights, strict=True):
        if weight:
            tally[key] = tally.get(key, 0) + weight
    whole = all(weight.denominator == 1 for weight in weights)
    if not whole and sum(weights) not in (1, 100):
        table.notes.append(f"The weights sum to {brief_text(sum(weights))}, and are scaled to 1.")
    return tally, int(sum(weights)) if whole else len(keys)


def _origin(table: Table, choice: Choice, weights: Column | None) -> str:
    ends = [c for c in (choice.start, choice.end) if c]
    if choice.times:
        origin = table.listing([choice.times])
    elif choice.binned:
        origin = " to ".join(table.listing([c]) for c in ends)
    else:
        origin = " less ".join(table.listing([c]) for c in reversed(ends))
    used = [c for c in (choice.times, weights, *ends) if c]
    unused = [
        c
        for c in table.columns
        if not any(c.cells is x.cells or (c.name and f" {c.name} " in f" {x.name} ") for x in used)
    ]
    if unused:
        table.notes.append(f"Not used: {table.listing(unused)}.")
    return origin + (f", counted by {table.listing([weights])}" if weights else "")
