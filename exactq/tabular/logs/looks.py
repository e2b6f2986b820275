"""What a column's cells look like, by a sample. These only choose columns, so doubles will do."""

import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import islice, pairwise
from operator import gt, lt
from typing import Any

from exactq.tabular.cells import Cell, counts, folded, is_blank, is_number
from exactq.tabular.durations import seconds
from exactq.tabular.kinds import bin_ends
from exactq.tabular.table import HEAD, Column

_WHOLE = re.compile(r"[+-]?\d+(?:\.0*)?|\d{1,3}(?:,\d{3})+")
_TIME_OF_DAY = re.compile(r"(?:0?[1-9]|1\d|2[0-3]):\d\d(?::\d\d(?:\.\d+)?)?")
_DAWN = 6 * 3600
_HTTP_STATUSES = {200, 201, 204, 206, 301, 302, 304, 400, 401, 403, 404, 429, 499, 500, 502, 503}


def texts(column: Column) -> list[str]:
    return [str(cell)[:200] for cell in column.sample.cells if not is_blank(cell)]


def sizes(column: Column) -> list[float]:
    return measures(column.sample.cells)


def measures(cells: Sequence[Cell]) -> list[float]:
    """The numbers or durations, roughly; none if any cell that is not blank is something else."""
    with suppress(ValueError, OverflowError):
        return [_size(str(cell)[:200]) for cell in cells if not is_blank(cell)]
    return []


@lru_cache(maxsize=4096)
def _size(text: str) -> float:
    plain = folded(text).replace(",", ".")
    return float(plain if (length := seconds(plain, Fraction)) is None else length)


def is_whole(column: Column) -> bool:
    numbers = filter(is_number, texts(column))
    return all(map(_WHOLE.fullmatch, numbers)) and column.sample.kind == "number"


def opens_with_digit(column: Column) -> bool:
    """Whether this text may be spoilt numbers, which a network address is not."""
    given = texts(column)
    return 2 * sum(text[0].isdigit() and text.count(".") != 3 for text in given) > len(given)


def rises(column: Column, least: int = 2) -> bool:
    return go_up(sizes(column), least)


def go_up(values: Sequence[Any], least: int = 2) -> bool:
    """Whether values go up at `least` so often, and hardly ever down, as a clock does."""
    falls = filter(None, map(gt, values, islice(values, 1, None)))
    downs = sum(islice(falls, len(values) // 10 + 1))  # so many settle it
    return 10 * downs <= len(values) and sum(map(lt, values, values[1:])) >= max(least, 10 * downs)


def is_grid(column: Column) -> bool:
    """Whether the numbers, put in order, go up in equal steps, as measured times seldom do."""
    steps = {round(y - x, 9) for x, y in pairwise(sorted(measures(column.cells[:5000])))}
    return len(steps) == 1 and 0 not in steps


def has_one_peak(column: Column) -> bool:
    """Whether the numbers rise and then fall, as counts do, and as measured times seldom do."""
    steps = [x < y for x, y in pairwise(sizes(column)) if x != y]
    return len(steps) > 2 and not steps[-1] and steps == sorted(steps, reverse=True)


def may_be_ids(column: Column) -> bool:
    """Whether the cells are words, whole numbers, or like 12-345 and so no run of bins."""
    if column.sample.kind != "interval":
        return is_whole(column) or column.sample.kind not in ("number", "duration")
    bins = [ends for text in texts(column) if (ends := bin_ends(folded(text)))]
    touching = any(y[0] == re.sub("[^0-9.:]", "", x[1]) for x, y in pairwise(bins))
    return all(map(all, bins)) and not touching


def are_statuses(column: Column) -> bool:
    return 200 in (values := sizes(column)) and _HTTP_STATUSES.issuperset(values)


def like_codes(column: Column) -> bool:
    """Whether whole numbers climb slowly or evenly, are long and all differ, or are HTTP's."""
    values = sizes(column)
    if len(set(values)) < max(len(values), 4):
        return are_statuses(column)
    even = len({y - x for x, y in pairwise(values[:HEAD])}) == 1
    codes = len({len(f"{x:.0f}") for x in values}) == 1 and any(x % 5 for x in values)
    return (rises(column) and (even or values[-1] < 2 * values[0])) or (codes and values[0] > 999)


def numbers_the_rows(column: Column) -> bool:
    """Under a name, a few numbers like 1, 2, 3 may well be data."""
    return counts(column.cells[:HEAD], 0, 1) and (not column.name or len(column.cells) > 5)


def is_time_of_day(column: Column) -> bool:
    """Whether each cell may be a time of day: all have hours, or like 9:05 they are in order."""
    given = texts(column)
    if not given or not all(map(_TIME_OF_DAY.fullmatch, given)):
        return False
    values = sizes(column)
    backwards = values == sorted(values, reverse=True) and len(set(values)) > 4
    return given[0].count(":") == 2 or rises(column) or backwards


def is_clock(column: Column) -> bool:
    """Whether these are moments: dates, Unix times, or times of day that rise or lie by day."""
    if is_time_of_day(column):
        return texts(column)[0].count(":") < 2 or rises(column) or min(sizes(column)) >= _DAWN
    values = sizes(column) or [0]
    unix = min(values) > 10**9 and max(values) < 1.3 * min(values)
    return unix or column.sample.kind == "moment"
