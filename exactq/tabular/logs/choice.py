"""Which columns of a log give the service times: one of lengths, or a start and an end."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from exactq.errors import InputError
from exactq.tabular.cells import folded
from exactq.tabular.durations import SYMBOLS, UNITS, Seconds
from exactq.tabular.logs import counts, doubts, looks, names
from exactq.tabular.logs.names import END, HIGH, LOOSE, LOW, ROLES, SERVICE, START, UNSURE, role
from exactq.tabular.logs.spans import agrees
from exactq.tabular.roles import choices, resolve
from exactq.tabular.rows import is_empty
from exactq.tabular.table import Column, Table, plain_name

_MIDNIGHT = "T00:00:00"  # which a workbook adds to a date


class Choice(NamedTuple):
    """One column of times, or a start and an end. These two are the ends of bins if `binned`."""

    columns: Sequence[Column]
    weights: Column | None = None
    binned: bool = False
    guessed: bool = False  # whether the one column may yet turn out to be a clock


def choose(table: Table) -> Choice:
    reading = table.reading
    counted = reading.weights and folded(reading.weights) != "none"
    weights = table.pick(reading.weights or "", "weights") if counted else None
    columns = _with_dates_joined(table, [c for c in table.columns if c is not weights])
    if reading.start or reading.end:
        return Choice(_chosen_pair(table, columns), weights)
    is_list = len(columns) == 1 and not (columns[0].name or table.lines)  # or an array
    if reading.column is not None:
        found = [table.pick(reading.column)]
    else:
        doubts.require_no_summary_rows(table)
        found = columns if is_list else counts.bin_columns(table, columns, weights)
    binned, chosen = len(found) == 2, is_list or reading.column is not None
    times, *end = found = found or _times(table, _with_parts_joined(columns))
    if end and not binned:
        return Choice(found, weights)
    if not reading.weights:
        weights = counts.find_weights(table, times, binned or times.kind == "interval", chosen)
    if times.kind == "interval" and not binned:
        found, binned = counts.from_intervals(table, times, weights, chosen)
    return Choice(found, weights, binned, not (found[1:] or weights or chosen))


def _times(table: Table, columns: list[Column]) -> list[Column]:
    """The column of lengths, or else a start and an end."""
    summary = doubts.summary_columns(table)
    columns = [c for c in columns if c not in summary]
    named = [c for c in columns if role(c) is SERVICE and c.kind != "blank"]
    rank = min(map(names.sureness, named), default=LOOSE)
    is_limit = [plain_name(c.name) for c in named] == ["walltime"]  # or else the time that it ran
    if (rank >= UNSURE or is_limit) and (pair := _pair(table, columns)):
        doubts.require_nothing_between(table, *pair)
        if not named:
            return pair
        # Beside a start and an end, a name like `time` counts only if it is their difference.
        columns = [c for c in named if agrees(c, *pair)][:1] if is_limit or rank == LOOSE else named
        if not columns:
            cause = f"it has start and end times, and also {table.listing(named)}"
            raise table.ask(cause, choices(table, "column", named), doubts.as_pair(table, *pair))
    elif rank >= UNSURE and summary:
        raise doubts.of_summary(table, summary)
    if column := resolve(table, ROLES, columns, [SERVICE]).get(SERVICE.name):
        doubts.require_no_rival(table, column)
        return [column]
    if len(columns) != 1 or not _may_stand_alone(table, columns[0]):
        raise doubts.unplain(table)
    return columns


def _may_stand_alone(table: Table, column: Column) -> bool:
    """A column with no other beside it holds the times, unless it plainly holds something else."""
    if not column.cells:
        return False
    if column.kind in ("text", "blank"):
        raise table.bad_cell(column, 0, "a number or a duration")
    moments = role(column) in names.EVENTS and looks.rises(column)
    running = looks.is_clock(column) and str(column.cells[0]).count(":") != 1
    return not (moments or running or role(column) in (names.ID, names.LAW, names.COUNTS))


def _pair(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Columns named as a start and an end, or two moments of one form with only ids beside them."""
    for ends in ((START, END), (LOW, HIGH)):
        usable = [c for c in columns if role(c) in ends and (START in ends or c.kind != "number")]
        if {*map(role, usable)} == {*ends}:
            return list(resolve(table, ends, usable).values())
    moments = [c for c in columns if looks.is_time_of_day(c) or c.sample.kind == "moment"]
    moments = [c for c in moments if role(c) in (None, names.CLOCK) and ":" in str(c.cells[0])]
    others = [c for c in columns if c not in moments and set(looks.texts(c)) - {"to", "->"}]
    if len(moments) != 2 or len(others) > 1 or not all(map(looks.may_be_ids, others)):
        return []
    first, second = ({re.sub(r"\d+", "0", x) for x in looks.texts(c)} for c in moments)
    return moments if first & second and not (others and moments[0].name) else []


def _chosen_pair(table: Table, columns: Sequence[Column]) -> list[Column]:
    """The start and the end, of which the user named one or both."""
    reading = table.reading
    if reading.column is not None:
        raise InputError("give `column`, or `start` and `end`, but not both")
    for ends in ((START, END), (LOW, HIGH)):
        found = resolve(table, ROLES, columns, ends)
        if len({*found.values()}) == 2:
            pair = [found[end.name] for end in ends]
            if not reading.start:
                doubts.require_nothing_between(table, *pair)
            return pair
    raise InputError(f"{table.source} needs two columns; give both `start` and `end`")


def _with_dates_joined(table: Table, columns: list[Column]) -> list[Column]:
    """Columns like `start_date` and `start_time` are one moment."""
    for end in (end for end in (START, END) if not getattr(table.reading, end.option)):
        parts = [c for c in columns if role(c) is end]
        dates = [c for c in parts if ":" not in "".join(looks.texts(c)).replace(_MIDNIGHT, "")]
        times = [c for c in parts if all(re.match(r"\d\d?:", x) for x in looks.texts(c))]
        if len(parts) == 2 and dates and times and dates[0].kind == "moment":
            columns = _joined(columns, {dates[0]: "", times[0]: ""})
    return columns


def _with_parts_joined(columns: list[Column]) -> list[Column]:
    """Whole numbers under names like h, m and s are the parts of one duration."""
    parts = {c: SYMBOLS[unit] for c in columns if (unit := _part_of_duration(c.name))}
    fits = " ".join(parts.values()) in ("h min", "min s", "h min s")
    fits = fits and all(map(looks.is_whole, parts))
    fits = fits and all(max(looks.measures(c.cells), default=60) < 60 for c in list(parts)[1:])
    return _joined(columns, parts) if fits else columns


def _part_of_duration(name: str) -> Seconds | None:
    if folded(name) in UNITS.keys() - {"day", "hour"}:
        return UNITS[folded(name)]
    return names.unit_in(name) if SERVICE.rank(name) in range(LOOSE) else None


def _joined(columns: list[Column], parts: dict[Column, str]) -> list[Column]:
    """The columns with one in place of these parts, each of which is followed by its unit."""
    texts = [
        ["" if is_empty(x) else str(x).removesuffix(_MIDNIGHT) + unit for x in column.cells]
        for column, unit in parts.items()
    ]
    cells = [" ".join(row) if all(row) else "" for row in zip(*texts, strict=False)]
    joined = Column(" ".join(c.name for c in parts), next(iter(parts)).rows, cells)
    return [joined, *(c for c in columns if c not in parts)]
