"""Which columns of a log give the service times: one of lengths, or a start and an end."""

import re
from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

from exactq.errors import InputError
from exactq.tabular.cells import folded
from exactq.tabular.durations import SYMBOLS, UNITS, Seconds
from exactq.tabular.logs import counts, doubts, looks, names
from exactq.tabular.logs.doubts import pair_option
from exactq.tabular.logs.names import END, HIGH, LOOSE, LOW, ROLES, SERVICE, START, UNSURE, role
from exactq.tabular.logs.spans import agrees
from exactq.tabular.reading import Reading
from exactq.tabular.roles import Match, choices, resolve
from exactq.tabular.rows import is_empty
from exactq.tabular.table import Column, Table

_MIDNIGHT = "T00:00:00"  # which a workbook adds to a date


class Choice(NamedTuple):
    """One column of times, or a start and an end. These two are the ends of bins if `binned`."""

    columns: Sequence[Column]
    weights: Column | None = None
    binned: bool = False


def choose(table: Table, reading: Reading) -> Choice:
    counted = reading.weights and folded(reading.weights) != "none"
    weights = table.pick(reading.weights or "", "weights") if counted else None
    columns = _with_dates_joined([c for c in table.columns if c is not weights], reading)
    if reading.start or reading.end:
        return Choice(_chosen_pair(table, reading, columns), weights)
    if reading.column is None:
        doubts.require_no_summary_rows(table)
    if reading.column is None and (bins := counts.bin_columns(table, columns, weights)):
        if not reading.weights:
            weights = counts.find_weights(table, bins[0], binned=True, chosen=False)
        return Choice(bins, weights, binned=True)
    if not isinstance(match := _times(table, reading, _with_parts_joined(columns)), Match):
        return Choice(match, weights)
    binned, chosen = match.column.kind == "interval", match.evidence == "option"
    if not reading.weights:
        weights = counts.find_weights(table, match.column, binned, chosen)
    if not (weights or binned or chosen):
        doubts.require_no_clock(table, match)
    columns = [match.column]
    if binned:
        columns, binned = counts.from_intervals(table, match, weights)
    return Choice(columns, weights, binned)


def _times(table: Table, reading: Reading, columns: list[Column]) -> Match | list[Column]:
    """The column of lengths, or else a start and an end."""
    if reading.column is not None:
        return Match(table.pick(reading.column), "option", 0)
    if len(columns) == 1 and not (columns[0].name or table.lines):  # a list or an array
        return Match(columns[0], "option", 0)
    summary = doubts.summary_columns(table)
    columns = [c for c in columns if c not in summary]
    named = [c for c in columns if role(c) is SERVICE and c.kind != "blank"]
    rank = min((SERVICE.rank(c.name) or 0 for c in named), default=LOOSE)
    if rank >= UNSURE and (pair := _pair(table, columns)):
        doubts.require_nothing_between(table, *pair)
        if not named:
            return pair
        # Beside a start and an end, a name like `time` counts only if it is their difference.
        columns = named if rank < LOOSE else [c for c in named if agrees(c, *pair)][:1]
        if not columns:
            cause = f"it has start and end times, and also {table.listing(named)}"
            raise table.ask(cause, choices(table, "column", named), pair_option(table, *pair))
    elif rank >= UNSURE and summary:
        raise doubts.of_summary(table, summary)
    if match := resolve(table, ROLES, [SERVICE], among=columns).get(SERVICE.name):
        doubts.require_no_rival(table, match)
    return match or _lone_column(table, columns)


def _lone_column(table: Table, columns: list[Column]) -> Match:
    """A column with no other beside it holds the times, unless it plainly holds something else."""
    if len(columns) == 1 and (column := columns[0]).cells:
        if column.kind in ("text", "blank"):
            raise table.bad_cell(column.rows[0], column, column.cells[0], "a number or a duration")
        moments = role(column) in (START, END, names.MOMENT) and looks.rises(column)
        running = looks.is_clock(column) and str(column.cells[0]).count(":") != 1
        if not (moments or running or role(column) in (names.ID, names.CUMULATIVE, names.COUNTS)):
            return Match(column, "elimination", LOOSE + 1)
    raise doubts.unplain(table)


def _pair(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Columns named as a start and an end, or two moments of one form with only ids beside them."""
    for ends in ((START, END), (LOW, HIGH)):
        usable = [c for c in columns if role(c) in ends and (START in ends or c.kind != "number")]
        if len({role(c) is ends[0] for c in usable}) == 2:
            return [x.column for x in resolve(table, ROLES, ends, among=usable).values()]
    moments = [c for c in columns if looks.is_time_of_day(c) or c.sample.kind == "moment"]
    moments = [c for c in moments if role(c) is None and ":" in str(c.cells[0])]
    others = [c for c in columns if c not in moments and set(looks.texts(c)) - {"to", "->"}]
    if len(moments) != 2 or len(others) > 1 or not all(map(looks.may_be_ids, others)):
        return []
    first, second = ({re.sub(r"\d+", "0", x) for x in looks.texts(c)} for c in moments)
    return moments if first & second and not (others and moments[0].name) else []


def _chosen_pair(table: Table, reading: Reading, columns: Sequence[Column]) -> list[Column]:
    """The start and the end, of which the user named one or both."""
    if reading.column is not None:
        raise InputError("give `column`, or `start` and `end`, but not both")
    for start, end in ((START, END), (LOW, HIGH)):
        given = {start.name: reading.start, end.name: reading.end}
        if len(found := resolve(table, ROLES, (start, end), given, columns)) == 2:
            pair = [found[name].column for name in given]
            if not reading.start:
                doubts.require_nothing_between(table, *pair)
            if pair[0] is not pair[1]:
                return pair
    raise InputError(f"{table.source} needs two columns; give both `start` and `end`")


def _with_dates_joined(columns: list[Column], reading: Reading) -> list[Column]:
    """Columns like `start_date` and `start_time` are one moment."""
    for end in (end for end, given in ((START, reading.start), (END, reading.end)) if not given):
        parts = [c for c in columns if role(c) is end]
        dates = [c for c in parts if ":" not in "".join(looks.texts(c)).replace(_MIDNIGHT, "")]
        times = [c for c in parts if all(re.match(r"\d\d?:", x) for x in looks.texts(c))]
        if len(parts) == 2 and dates and times and dates[0].kind == "moment":
            columns = _joined(columns, [dates[0], times[0]], ["", ""])
    return columns


def _with_parts_joined(columns: list[Column]) -> list[Column]:
    """Whole numbers under names like h, m and s are the parts of one duration."""
    sized = [(c, SYMBOLS[unit]) for c in columns if (unit := _part_of_duration(c.name))]
    parts, units = [c for c, _ in sized], [unit for _, unit in sized]
    fits = " ".join(units) in ("h min", "min s", "h min s") and all(map(looks.is_whole, parts))
    fits = fits and all(max(looks.measures(c.cells), default=60) < 60 for c in parts[1:])
    return _joined(columns, parts, units) if fits else columns


def _part_of_duration(name: str) -> Seconds | None:
    if folded(name) in UNITS.keys() - {"day", "hour"}:
        return UNITS[folded(name)]
    return names.unit_in(name) if SERVICE.rank(name) in range(LOOSE) else None


def _joined(columns: list[Column], parts: list[Column], units: Sequence[str]) -> list[Column]:
    """The columns with one in place of these parts. A row that lacks a part is empty."""
    texts = [list(map(str.removesuffix, map(str, c.cells), repeat(_MIDNIGHT))) for c in parts]
    spelled = [[x + unit for x in t] if unit else t for t, unit in zip(texts, units, strict=True)]
    cells = list(map(" ".join, zip(*spelled, strict=False)))
    for part in (t for t in texts if cells and not "0" <= min(t) <= max(t) < ":"):  # may have gaps
        cells = ["" if is_empty(text) else cell for text, cell in zip(part, cells, strict=False)]
    joined = Column(" ".join(c.name for c in parts), parts[0].rows, cells)
    return [joined, *(c for c in columns if c not in parts)]
