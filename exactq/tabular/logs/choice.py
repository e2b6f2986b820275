"""Which columns of a log give the service times. Where two answers are possible, it asks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from exactq.errors import InputError
from exactq.tabular.cells import folded
from exactq.tabular.durations import SYMBOLS, UNITS, Seconds
from exactq.tabular.logs import doubts, looks
from exactq.tabular.logs.counts import COUNTS, split_bins
from exactq.tabular.logs.names import TIMES, Meaning, meaning, unit_in
from exactq.tabular.reading import Reading
from exactq.tabular.table import Column, Table

_NEVER_TIMES = (Meaning.DERIVED, Meaning.UNIT, Meaning.SHARE)
_MOMENTS = (Meaning.START, Meaning.END, Meaning.MOMENT)
_OF_SERVICE = re.compile("serv|svc|talk|handl", re.IGNORECASE)
_UNNAMED, _LAST_RESORT = len(TIMES), len(TIMES) + 1  # ranks after those of the names in TIMES


@dataclass(frozen=True)
class Choice:
    """Either `times`, or a `start` and an `end`. These two are the ends of bins if `binned`."""

    times: Column | None = None
    start: Column | None = None
    end: Column | None = None
    binned: bool = False


def choose(table: Table, reading: Reading, weights: Column | None) -> Choice:
    if reading.column is not None:
        if reading.start or reading.end:
            raise InputError("give `column`, or `start` and `end`, but not both")
        return Choice(table.pick(reading.column))
    columns = [c for c in table.columns if c is not weights]
    if reading.start or reading.end:
        return _named_pair(table, reading, columns)
    if len(columns) == 1 and not (columns[0].name or table.lines):  # a list or an array
        return Choice(columns[0])
    if bins := _bin_ends(columns, weights):
        return bins
    columns = _with_parts_joined(columns)
    ranked = [(rank, c) for c in columns if (rank := _rank(c, columns)) is not None]
    rank = min((rank for rank, _ in ranked), default=_LAST_RESORT)
    best = [c for k, c in ranked if k == rank]
    if pair := _pair(columns):
        return _pair_or_column(table, pair, best, rank)
    if len(best) != 1:
        raise _no_single_column(table, best)
    if rank >= _UNNAMED:
        doubts.require_nothing_else(table, best[0])
    elif rank >= TIMES.index(Meaning.UNIT_OR_SERVICE):
        timed = [c for k, c in ranked if rank < k < _UNNAMED]
        doubts.require_no_rival(table, best[0], timed, [c for k, c in ranked if k == _UNNAMED])
    doubts.require_one_measure(table, best[0])
    return _pair_in_one(table, best[0]) or Choice(best[0])


def _with_parts_joined(columns: list[Column]) -> list[Column]:
    """Whole numbers under names like h, m and s are the parts of one duration."""
    sized = [(c, unit) for c in columns if (unit := _part_of_duration(c.name))]
    parts, units = [c for c, _ in sized], [unit for _, unit in sized]
    if units not in ([3600, 60], [60, 1], [3600, 60, 1]) or not all(map(looks.is_whole, parts)):
        return columns
    if any(max(looks.sizes(c), default=60) >= 60 for c in parts[1:]):
        return columns
    cells = [
        " ".join(f"{x}{SYMBOLS[unit]}" for x, unit in zip(row, units, strict=True))
        for row in zip(*(c.cells for c in parts), strict=False)
    ]
    joined = Column(" ".join(c.name for c in parts), parts[0].rows, cells)
    return [joined, *(c for c in columns if c not in parts)]


def _part_of_duration(name: str) -> Seconds | None:
    if folded(name) in UNITS.keys() - {"day", "hour"}:
        return UNITS[folded(name)]
    return unit_in(name) if meaning(name) in TIMES[:3] else None


def _pair_in_one(table: Table, column: Column) -> Choice | None:
    """With no counts beside them, cells like 09:00-09:05 are starts and ends, and not bins."""
    if column.kind != "interval" or _having(table.columns, *COUNTS):
        return None
    start, end = split_bins(table, column) if ":" in str(column.cells[0]) else (None, None)
    return Choice(start=start, end=end) if start and looks.is_time_of_day(start) else None


def _rank(column: Column, columns: Sequence[Column]) -> int | None:
    """How surely a column holds the service times, from 0 down; None if it cannot."""
    said, kind = meaning(column.name), column.kind
    if kind == "moment" or looks.is_epoch(column):
        return None
    if said in _MOMENTS and len(columns) > 1:
        return _LAST_RESORT if _is_time_to_finish(column, columns) else None
    if said in TIMES[:2]:
        return TIMES.index(said)  # whatever its cells are: a bad one is then refused with its row
    if kind in ("text", "blank"):
        spoilt = kind == "blank" or looks.opens_with_digit(column)
        return TIMES.index(said) if said in TIMES and spoilt else None
    if looks.is_time_of_day(column):
        return None if looks.is_clock_running(column) else _LAST_RESORT
    return TIMES.index(said) if said in TIMES else _rank_by_content(column, said, columns)


def _is_time_to_finish(column: Column, columns: Sequence[Column]) -> bool:
    """With no start beside it, a `completion_time` that goes up and down is a length."""
    values = looks.sizes(column) if column.kind == "number" else []
    alone = not any(
        meaning(c.name) in _MOMENTS and c.kind == "number" for c in columns if c is not column
    )
    return alone and meaning(column.name) is Meaning.END and values != sorted(values)


def _rank_by_content(column: Column, said: Meaning, columns: Sequence[Column]) -> int | None:
    counting = said in (Meaning.IDENTIFIER, Meaning.COUNT, Meaning.MAYBE_COUNT)
    if said in _NEVER_TIMES or (counting and looks.is_code(column)):
        return None
    if said in (Meaning.WAIT, Meaning.OTHER):
        return _LAST_RESORT if len(columns) == 1 else None
    if len(columns) > 1 and looks.numbers_the_rows(column):
        return _LAST_RESORT
    unsure = column.kind == "number" or said is Meaning.PLANNED
    return _UNNAMED if unsure else TIMES.index(Meaning.SOME_TIME)


def _no_single_column(table: Table, best: list[Column]) -> InputError:
    if best:
        return doubts.several(table, best)
    if not any(c.kind not in ("text", "blank") for c in table.columns):
        if len(table.columns) == 1 and (column := table.columns[0]).cells:
            return table.bad_cell(column.rows[0], column, column.cells[0], "a number or a duration")
        return InputError(f"{table.source} has no column of numbers; check it, or give `delimiter`")
    return doubts.unplain(table)


def _having(columns: Sequence[Column], *said: Meaning) -> list[Column]:
    usable = ("number", "duration", "moment", "blank")
    return [c for c in columns if meaning(c.name) in said and c.kind in usable]


def _one_moment(columns: list[Column]) -> Column | None:
    """The one column, that of service among several, or a date and a time of day put together."""
    columns = [c for c in columns if _OF_SERVICE.search(c.name)] or columns
    if len(columns) != 2:
        return columns[0] if len(columns) == 1 else None
    date, time = sorted(columns, key=lambda c: ":" in str(c.cells[0]))
    if date.kind != "moment" or ":" in str(date.cells[0]) or ":" not in str(time.cells[0]):
        return None
    cells = [
        x and y and f"{str(x).removesuffix('T00:00:00')} {y}"
        for x, y in zip(date.cells, time.cells, strict=False)
    ]
    return replace(time, name=f"{date.name} {time.name}", cells=cells)


def _pair(columns: Sequence[Column]) -> Choice | None:
    """Columns named as a start and an end, or the only two with moments if they have no names."""
    for first, last in ((Meaning.START, Meaning.END), (Meaning.LOW, Meaning.HIGH)):
        start, end = (_one_moment(_having(columns, said)) for said in (first, last))
        if start and end and (first is Meaning.START or start.kind != "number"):
            return Choice(start=start, end=end)
    moments = [c for c in columns if c.kind == "moment" or looks.is_time_of_day(c)]
    moments = [c for c in moments if ":" in str(c.cells[0])]
    if len(moments) == 2 and not any(c.name for c in moments):
        return Choice(start=moments[0], end=moments[1])
    return None


def _named_pair(table: Table, reading: Reading, columns: Sequence[Column]) -> Choice:
    start = table.pick(reading.start, "start") if reading.start else None
    end = table.pick(reading.end, "end") if reading.end else None
    columns = [c for c in columns if c is not start and c is not end]
    start = start or _one_moment(_having(columns, Meaning.START))
    end = end or _one_moment(_having(columns, Meaning.END))
    if start is None or end is None or start is end:
        raise InputError(f"{table.source} needs two columns; give both `start` and `end`")
    return Choice(start=start, end=end)


def _pair_or_column(table: Table, pair: Choice, best: list[Column], rank: int) -> Choice:
    """A log may give a length as well as its two ends."""
    start, end = pair.start, pair.end
    if start and end and rank > TIMES.index(Meaning.DURATION):
        doubts.require_nothing_between(table, start, end)
    if rank >= _UNNAMED and len(best) != 1:
        return pair
    agreeing = [c for c in best if start and end and looks.spans(c, start, end)]
    if len(agreeing) == 1 or (len(best) == 1 and rank < TIMES.index(Meaning.SOME_TIME)):
        return Choice((agreeing or best)[0])
    if rank >= _UNNAMED or all(c.kind == "blank" for c in best):
        return pair
    raise InputError(
        f"{table.source} has start and end times, and also {table.listing(best)}; choose with "
        "`column`, or with `start` and `end`"
    )


def _bin_ends(columns: Sequence[Column], weights: Column | None) -> Choice | None:
    """Two columns like `from` and `to`, beside one of counts."""
    if not (weights or _having(columns, *COUNTS)):
        return None
    low = _having(columns, Meaning.LOW, Meaning.START) or _called(columns, "min")
    high = _having(columns, Meaning.HIGH, Meaning.END) or _called(columns, "max")
    if len(low) != 1 or len(high) != 1 or low[0].kind == "moment" or looks.is_time_of_day(low[0]):
        return None
    touching = list(low[0].cells[1:]) == list(high[0].cells[:-1])
    if meaning(low[0].name) is Meaning.START and not touching:
        return None
    return Choice(start=low[0], end=high[0], binned=True)


def _called(columns: Sequence[Column], word: str) -> list[Column]:
    return [c for c in columns if c.name.lower().startswith(word) and c.kind == "number"]
