"""What the first cells of a column look like. These only choose columns, so doubles will do."""

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from exactq.errors import InputError
from exactq.tabular.cells import counts, folded, is_blank, is_number
from exactq.tabular.durations import seconds
from exactq.tabular.kinds import bin_ends
from exactq.tabular.logs.lengths import lengths
from exactq.tabular.logs.spans import elapsed
from exactq.tabular.parse.header import HEAD
from exactq.tabular.table import Column, Table

_WHOLE = re.compile(r"[+-]?\d+(?:\.0*)?|\d{1,3}(?:,\d{3})+")
_TIME_OF_DAY = re.compile(r"(?:0?[1-9]|1\d|2[0-3]):\d\d(?::\d\d(?:\.\d+)?)?")


def _texts(column: Column) -> list[str]:
    return [str(cell)[:100] for cell in column.cells[:HEAD] if not is_blank(cell)]


def sizes(column: Column) -> list[float]:
    """The first numbers or durations, roughly; none if any cell is something else."""
    texts = [folded(text).replace(",", ".") for text in _texts(column)]
    with suppress(ValueError, OverflowError):
        return [float(x if (length := seconds(x, Fraction)) is None else length) for x in texts]
    return []


def is_whole(column: Column) -> bool:
    texts = _texts(column)
    return column.kind == "number" and all(_WHOLE.fullmatch(x) for x in texts if is_number(x))


def opens_with_digit(column: Column) -> bool:
    """Whether this text may be spoilt numbers, which a network address is not."""
    texts = _texts(column)
    return 2 * sum(text[0].isdigit() and text.count(".") != 3 for text in texts) > len(texts)


def rises(column: Column) -> bool:
    values = sizes(column)
    return len(values) > 2 and all(x < y for x, y in pairwise(values))


def is_sorted(column: Column) -> bool:
    """Whether the numbers rise, with ties if there are enough of them to tell."""
    values = sizes(column)
    return rises(column) or (len(set(values)) > 4 and values == sorted(values))


def is_grid(column: Column) -> bool:
    """Whether the numbers, put in order, go up in equal steps, as measured times seldom do."""
    steps = {round(y - x, 9) for x, y in pairwise(sorted(sizes(column)))}
    return len(steps) == 1 and 0 not in steps


def is_code(column: Column) -> bool:
    """Whether these may be ids: whole numbers, or like 12-345 and so no run of bins."""
    if column.kind != "interval":
        return is_whole(column)
    bins = [ends for text in _texts(column) if (ends := bin_ends(folded(text)))]
    return all(map(all, bins)) and not any(
        y[0] == re.sub("[^0-9.:]", "", x[1]) for x, y in pairwise(bins)
    )


def like_tickets(column: Column) -> bool:
    """Whether whole numbers climb slowly or evenly, or are long codes that all differ."""
    values = sizes(column)
    if len(set(values)) < max(len(values), 4):
        return False
    even = len({y - x for x, y in pairwise(values)}) == 1
    codes = len({len(f"{x:.0f}") for x in values}) == 1 and any(x % 5 for x in values)
    return (rises(column) and (even or values[-1] < 2 * values[0])) or (codes and values[0] > 999)


def has_one_peak(column: Column) -> bool:
    """Whether the numbers rise and then fall, as counts do, and as measured times seldom do."""
    values = sizes(column)
    steps = [x < y for x, y in pairwise(values) if x != y]
    return len(steps) > 2 and not steps[-1] and steps == sorted(steps, reverse=True)


def numbers_the_rows(column: Column) -> bool:
    counting = counts(column.cells[:HEAD], 0) or counts(column.cells[:HEAD], 1)
    return counting and (not column.name or len(column.cells) > 5)


def is_epoch(column: Column) -> bool:
    """Whether these are moments, in seconds or a finer unit since 1970."""
    values = sizes(column) if column.kind == "number" else []
    return len(values) > 1 and min(values) > 10**9 and max(values) < 1.05 * min(values)


def is_time_of_day(column: Column) -> bool:
    """Whether each cell may be a time of day: all have hours, or like 9:05 they are in order."""
    texts = _texts(column)
    if not texts or not all(map(_TIME_OF_DAY.fullmatch, texts)):
        return False
    backwards = replace(column, cells=column.cells[:HEAD][::-1])
    return (
        texts[0].count(":") == 2 or is_sorted(column) or (is_sorted(backwards) and len(texts) > 4)
    )


def is_clock_running(column: Column) -> bool:
    values = sizes(column)
    return len(values) > 2 and values == sorted(values) and _texts(column)[0].count(":") == 2


def lies_between(column: Column, start: Column, end: Column) -> bool:
    """Whether these are moments from the start to the end, and not just one of those again."""
    first = range(min(HEAD, len(column.cells), len(start.cells), len(end.cells)))
    if column.kind != start.kind or len(first) < 3:
        return False
    try:
        parts = [
            elapsed(Table(""), x.only(first), y.only(first))
            for x, y in ((start, column), (column, end))
        ]
    except InputError:
        return False
    return all(any(part.ticks) for part in parts)


def spans(column: Column, start: Column, end: Column) -> bool:
    """Whether a column is the end less the start, in some unit, give or take its rounding."""
    first = range(min(HEAD, len(column.cells), len(start.cells), len(end.cells)))
    try:
        given = lengths(Table(""), column.only(first))
        between = elapsed(Table(""), start.only(first), end.only(first))
    except InputError:
        return False
    pairs = [
        (x * given.tick, y * between.tick) for x, y in zip(given.ticks, between.ticks, strict=True)
    ]
    total = sum(y for _, y in pairs)
    return any(
        20 * sum(abs(x * top / bottom - y) for x, y in pairs) <= total
        for top, bottom in ((1, 1), (60, 1), (3600, 1), (1, 1000))
    )
