"""Which columns of a log give the service times: one of lengths, or a start and an end."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from exactq.errors import InputError
from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import SYMBOLS, UNITS, Seconds
from exactq.tabular.logs import counts, doubts, looks, names
from exactq.tabular.logs.names import END, HIGH, LOOSE, LOW, ROLES, SERVICE, START, UNSURE, role
from exactq.tabular.logs.spans import agrees
from exactq.tabular.reading import OptionNeeded, Reading
from exactq.tabular.roles import Match, Role, choices, resolve
from exactq.tabular.table import Column, Table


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
        if reading.column is not None:
            raise InputError("give `column`, or `start` and `end`, but not both")
        return Choice(_chosen_pair(table, reading, columns), weights)
    if reading.column is None:
        doubts.require_no_summary_rows(table)
        if bins := counts.bin_columns(table, columns, weights):
            if not reading.weights:
                weights = counts.find_weights(table, bins[0], binned=True, chosen=False)
            return Choice(bins, weights, binned=True)
    match = _times(table, reading, _with_parts_joined(columns))
    if not isinstance(match, Match):
        return Choice(match, weights)
    binned, chosen = match.column.kind == "interval", match.evidence == "option"
    if not reading.weights:
        weights = counts.find_weights(table, match.column, binned, chosen)
    if not (weights or binned or chosen):
        doubts.require_no_clock(table, match)
    if binned:
        return Choice(*counts.from_intervals(table, match, weights))
    return Choice([match.column], weights)


def _times(table: Table, reading: Reading, columns: list[Column]) -> Match | list[Column]:
    """The column of lengths, or else a start and an end."""
    if reading.column is not None:
        return resolve(table, [SERVICE], chosen={SERVICE.name: reading.column})[SERVICE.name]
    if len(columns) == 1 and not (columns[0].name or table.lines):  # a list or an array
        return Match(columns[0], "option", 0)
    summary = doubts.summary_columns(table)
    columns = [c for c in columns if c not in summary]
    named = [c for c in columns if role(c) is SERVICE and c.kind != "blank"]
    rank = min((SERVICE.rank(c.name) or 0 for c in named), default=LOOSE)
    pair = _pair(table, columns) if rank >= UNSURE else []
    if summary and rank >= UNSURE and not pair:
        raise doubts.of_summary(table, summary)
    if pair:
        doubts.require_nothing_between(table, *pair)
        if not named:
            return pair
        columns = named if rank < LOOSE else _agreeing(table, named, pair)
    match = resolve(table, ROLES, [SERVICE], among=columns).get(SERVICE.name)
    if match is None:
        return _lone_column(table, columns)
    doubts.require_no_rival(table, match)
    return match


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


def _agreeing(table: Table, loose: list[Column], pair: list[Column]) -> list[Column]:
    """Beside a start and an end, a name like `time` counts only if it is their difference."""
    if agreeing := [c for c in loose if agrees(c, *pair)]:
        return agreeing[:1]
    raise OptionNeeded(
        f"{table.source} has start and end times, and also {table.listing(loose)}; choose with "
        f"{choices(table, 'column', loose)} or {doubts.pair_option(table, *pair)}"
    )


def _pair(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Columns named as a start and an end, or two moments of one form with only ids beside them."""
    for ends in ((START, END), (LOW, HIGH)):
        usable = [c for c in columns if role(c) in ends and (START in ends or c.kind != "number")]
        if len({role(c) is ends[0] for c in usable}) == 2:
            return _ends(table, ends, usable)
    moments = [c for c in columns if looks.is_time_of_day(c) or c.head.kind == "moment"]
    moments = [c for c in moments if role(c) is None and ":" in str(c.cells[0])]
    others = [c for c in columns if c not in moments and set(looks.texts(c)) - {"to", "->"}]
    if len(moments) != 2 or len(others) > 1 or not all(map(looks.may_be_ids, others)):
        return []
    first, second = ({re.sub(r"\d+", "0", x) for x in looks.texts(c)} for c in moments)
    return moments if first & second and not (others and moments[0].name) else []


def _ends(
    table: Table, ends: Sequence[Role], among: Sequence[Column], *chosen: str | None
) -> list[Column]:
    given = {end.name: name for end, name in zip(ends, chosen, strict=False)}
    found = resolve(table, ROLES, ends, given, among)
    return [found[end.name].column for end in ends if end.name in found]


def _chosen_pair(table: Table, reading: Reading, columns: Sequence[Column]) -> list[Column]:
    pair = _ends(table, (START, END), columns, reading.start, reading.end)
    pair = pair if pair[1:] else _ends(table, (LOW, HIGH), columns, reading.start, reading.end)
    if len(pair) < 2 or pair[0] is pair[1]:
        raise InputError(f"{table.source} needs two columns; give both `start` and `end`")
    if not reading.start:
        doubts.require_nothing_between(table, *pair)
    return pair


def _with_dates_joined(columns: list[Column], reading: Reading) -> list[Column]:
    """Columns like `start_date` and `start_time` are one moment."""
    for end in (end for end, given in ((START, reading.start), (END, reading.end)) if not given):
        parts = [c for c in columns if role(c) is end]
        parts.sort(key=lambda c: any(":" in x.removesuffix("T00:00:00") for x in looks.texts(c)))
        if len(parts) == 2 and parts[0].kind == "moment" and _is_date_and_time(*parts):
            date, time = parts
            cells = [
                x and y and f"{str(x).removesuffix('T00:00:00')} {y}"
                for x, y in zip(date.cells, time.cells, strict=False)
            ]
            joined = replace(time, name=f"{date.name} {time.name}", cells=cells)
            columns = [joined, *(c for c in columns if c is not date and c is not time)]
    return columns


def _is_date_and_time(date: Column, time: Column) -> bool:
    days = all(":" not in x.removesuffix("T00:00:00") for x in looks.texts(date))
    return days and all(re.match(r"\d\d?:", x) for x in looks.texts(time))


def _with_parts_joined(columns: list[Column]) -> list[Column]:
    """Whole numbers under names like h, m and s are the parts of one duration."""
    sized = [(c, unit) for c in columns if (unit := _part_of_duration(c.name))]
    parts, units = [c for c, _ in sized], [unit for _, unit in sized]
    if units not in ([3600, 60], [60, 1], [3600, 60, 1]) or not all(map(looks.is_whole, parts)):
        return columns
    if any(max(looks.sizes(c), default=60) >= 60 for c in parts[1:]):
        return columns
    cells = [
        ""
        if any(map(is_blank, row))
        else " ".join(f"{x}{SYMBOLS[unit]}" for x, unit in zip(row, units, strict=True))
        for row in zip(*(c.cells for c in parts), strict=False)
    ]
    joined = Column(" ".join(c.name for c in parts), parts[0].rows, cells)
    return [joined, *(c for c in columns if c not in parts)]


def _part_of_duration(name: str) -> Seconds | None:
    if folded(name) in UNITS.keys() - {"day", "hour"}:
        return UNITS[folded(name)]
    return names.unit_in(name) if SERVICE.rank(name) in range(LOOSE) else None
