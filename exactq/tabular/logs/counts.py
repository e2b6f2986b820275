"""Tables that say how often each time, or each bin of times, occurred."""

import re
from dataclasses import replace
from fractions import Fraction

from exactq.errors import InputError, quoted
from exactq.tabular.cells import counts, folded, is_blank
from exactq.tabular.durations import UNIT
from exactq.tabular.kinds import bin_ends, is_datum
from exactq.tabular.logs import looks
from exactq.tabular.logs.names import Meaning, meaning
from exactq.tabular.parse.header import HEAD
from exactq.tabular.table import Column, Table

COUNTS = (Meaning.COUNT, Meaning.MAYBE_COUNT, Meaning.SHARE)
_ONE_END = re.compile(
    r"(?<![a-z])(?:bins?|bucket|(?:bin)?(?:lower|upper|left|right|edges?)(?:bound|edge)?|le|from"
    r"|up.?to|max|under)(?![a-z])(?!.*(?:mid|cent))",
    re.IGNORECASE,
)


def find_weights(table: Table, times: Column, chosen: bool) -> Column | None:
    """The column that counts the `times`, if there is one. The user may have `chosen` those."""
    others = [
        c for c in table.columns if c.cells is not times.cells and len(c.cells) == len(times.cells)
    ]
    named = [c for c in others if meaning(c.name) in COUNTS and not looks.numbers_the_rows(c)]
    named = [c for c in named if c.kind != "text" or looks.opens_with_digit(c)]
    if not named:
        return None if chosen else _unnamed(table, times, others)
    weights = min(named, key=lambda c: COUNTS.index(meaning(c.name)))
    alone = sum(meaning(c.name) is meaning(weights.name) for c in named) == 1
    if alone and _is_tally(times, weights, others):
        if not (chosen or _are_bins(times, others)) and _ONE_END.search(times.name):
            raise InputError(
                f"{table.source}: {table.listing([times])} may give only one end of each bin; "
                "write bins like 0-2, or name it with `column` if it holds the times themselves"
            )
        return weights
    if chosen or _is_log(others):
        return None
    raise InputError(
        f"{table.source}: {table.listing(named)} may count how often each time occurred; give "
        "`weights` that column, or `weights='none'`"
    )


def _is_log(others: list[Column]) -> bool:
    """Whether each row has a name or a moment of its own, and so is one service."""
    return any(
        c.kind == "moment"
        or (
            meaning(c.name) is Meaning.IDENTIFIER and _distinct(c) and not looks.numbers_the_rows(c)
        )
        for c in others
    )


def _distinct(column: Column) -> bool:
    return len(set(map(str, column.cells))) == len(column.cells)


def _are_bins(times: Column, others: list[Column]) -> bool:
    return times.kind == "interval" or any(
        meaning(c.name) in (Meaning.HIGH, Meaning.END) for c in others
    )


def _is_tally(times: Column, weights: Column, others: list[Column]) -> bool:
    if _are_bins(times, others):
        return not _is_log(others)
    if _is_log(others) or not _distinct(times):
        return False
    values = looks.sizes(times)
    return meaning(weights.name) is not Meaning.MAYBE_COUNT or values == sorted(values)


def _unnamed(table: Table, times: Column, others: list[Column]) -> Column | None:
    """Counts with no name are taken beside bins. Beside times they are asked about."""
    whole = [c for c in others if looks.is_whole(c) and not looks.numbers_the_rows(c)]
    derived = [c for c in others if meaning(c.name) is Meaning.DERIVED]
    if derived and looks.rises(times):
        raise InputError(
            f"{table.source}: {table.listing(derived)} describes a law, and not single services; "
            "give a count for each time, or name the times with `column`"
        )
    unsure = [c for c in whole if not looks.rises(c)]
    whole = [c for c in whole if meaning(c.name) is Meaning.UNKNOWN]
    if times.kind == "interval" and len(whole) == 1:
        return whole[0]
    rising = [c for c in others if looks.rises(c) and meaning(c.name) is Meaning.UNKNOWN]
    rising = [c for c in rising if not _labels_the_rows(c, times)]
    first = table.columns[0] is times  # as `uniq -c` prints counts, and nobody numbers rows
    countable = looks.is_whole(times) and meaning(times.name) is Meaning.UNKNOWN
    if whole and (times.kind == "interval" or looks.rises(times)):
        suspects = whole
    elif len(others) == 1 and unsure and first and looks.is_grid(times):
        suspects = unsure
    elif rising and countable and (first or looks.has_one_peak(times)):
        suspects = [times]
    else:
        return None
    raise InputError(
        f"{table.source}: {table.listing(suspects)} may hold counts; if so, name it with "
        "`weights`, and if not, name the times with `column`"
    )


def _labels_the_rows(column: Column, times: Column) -> bool:
    """Whether a column is the index that pandas writes, or a time of day."""
    index = bool(times.name) and not column.name and counts(column.cells[:HEAD], 0)
    return index or looks.is_time_of_day(column)


def read_weights(table: Table, column: Column) -> list[Fraction]:
    cells = [x.removesuffix("%").strip() if isinstance(x, str) else x for x in column.cells]
    weights = table.finite(replace(column, cells=cells))
    for row, cell, weight in zip(column.rows, column.cells, weights, strict=True):
        if weight < 0:
            raise table.bad_cell(row, column, cell, "a count")
    if not any(weights):
        raise InputError(f"{table.source} has only counts of 0; check {table.listing([column])}")
    return weights


def split_bins(table: Table, column: Column) -> tuple[Column, Column]:
    """The low and the high ends of cells like 0-2. A single time is both ends of its bin."""
    lows, highs, open_below = [], [], 0
    for row, cell in zip(column.rows, column.cells, strict=True):
        ends = bin_ends(folded(cell)) if isinstance(cell, str) and not is_blank(cell) else None
        if ends is None and not is_datum(cell):
            raise table.bad_cell(row, column, cell, "a bin like 0-2")
        if ends and not ends[1]:
            raise InputError(
                f"{table.place(row, column)}: the bin {quoted(cell)} has no upper end; write one"
            )
        low, high = _with_one_unit(*ends) if ends else (cell, cell)
        open_below += bool(ends and not ends[0])
        if open_below > 1:
            raise InputError(
                f"{table.place(row, column)}: {quoted(cell)} may include the bins before it; "
                "give each bin both its ends, like 2-4"
            )
        lows.append(low)
        highs.append(high)
    return replace(column, cells=lows), replace(column, cells=highs)


def _with_one_unit(low: str, high: str) -> tuple[str, str]:
    """In `1-2 min`, the unit is that of both ends. pandas opens its first bin just below 0."""
    low = "0" if not low or low.startswith("-") else low
    unit = re.search(rf"{UNIT}$", high)
    return low + unit[0] if unit and low[-1].isdigit() else low, high
