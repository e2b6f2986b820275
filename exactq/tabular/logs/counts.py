"""Tables that say how often each time, or each bin of times, occurred."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from exactq.errors import InputError, quoted
from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import UNIT
from exactq.tabular.kinds import bin_ends, is_datum
from exactq.tabular.logs import looks, names
from exactq.tabular.logs.doubts import pair_option
from exactq.tabular.logs.names import COUNTS, ID, LOOSE, SERVICE, UNSURE, role, worded
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.roles import Match, choices
from exactq.tabular.table import Column, Table

_DOUBTFUL = 2  # the rank of names that may count something else
_ONE_END = worded(
    "bin bins bucket lower upper left right edge edges bound le from to upto max under",
    unless="mid midpoint middle centre center",
)
_LEAST, _MOST = worded("min minimum"), worded("max maximum")


def find_weights(table: Table, times: Column, binned: bool, chosen: bool) -> Column | None:
    """The column that counts the `times`, if there is one. The user may have `chosen` those."""
    others = [c for c in table.others(times) if len(c.cells) == len(times.cells)]
    law = [c for c in others if _is_cumulative(c)]
    named = [c for c in others if role(c) is COUNTS and c not in law]
    named = [c for c in named if COUNTS.rank(c.name) == 0 or not looks.numbers_the_rows(c)]
    if law and not (named or chosen) and looks.rises(times):
        raise InputError(
            f"{table.source}: {table.listing(law)} describes a law, and a summary holds no service "
            "times; give a count for each time"
        )
    if not named:
        return None if chosen and not binned else _unnamed(table, times, others)
    rank = min(COUNTS.rank(c.name) or 0 for c in named)
    best = [c for c in named if COUNTS.rank(c.name) == rank]
    if _is_log(others, rank):
        return None
    trace = not chosen and SERVICE.rank(times.name) == LOOSE and names.says_time(times.name)
    in_order = looks.sizes(times) == sorted(looks.sizes(times))
    plain = rank < _DOUBTFUL or (in_order and not trace)  # `time,n` may trace a queue's length
    if len(best) == 1 and (binned or (_distinct(times) and plain)):
        if not (chosen or binned) and _ONE_END(times.name):
            raise OptionNeeded(
                f"{table.source}: {table.listing([times])} may give only one end of each bin; "
                f"write bins like 0-2, or give {choices(table, 'column', [times])} if it holds "
                "the times themselves"
            )
        return best[0]
    if chosen or (rank == _DOUBTFUL and _is_surely_a_log(times, others)):
        return None
    raise _may_count(table, named)


def _may_count(table: Table, suspects: list[Column]) -> InputError:
    return OptionNeeded(
        f"{table.source}: {table.listing(suspects)} may count how often each time occurred; give "
        f"{choices(table, 'weights', suspects)} or `weights='none'`"
    )


def _is_cumulative(column: Column) -> bool:
    """Whether a name says so, or shares rise to a whole."""
    shares = bool(names.says_share(column.name)) and looks.rises(column)
    return role(column) is names.CUMULATIVE or (shares and looks.sizes(column)[-1] in (1, 100))


def _is_log(others: list[Column], rank: int) -> bool:
    """Whether each row has an id or a moment of its own. A table of counts may number its rows."""
    ids = [c for c in others if role(c) is ID and _distinct(c.head)]
    own = any(rank == _DOUBTFUL or not looks.is_counting(c) for c in ids)
    return own or any(map(looks.is_clock, others))


def _is_surely_a_log(times: Column, others: list[Column]) -> bool:
    """A table of counts has two columns. In a wider one, a name that says duration is enough."""
    sure = SERVICE.rank(times.name) in range(UNSURE)
    return sure and len(others) > 1 and times.kind != "interval"


def _distinct(column: Column) -> bool:
    return len(set(map(str, column.cells))) == len(column.cells)


def _unnamed(table: Table, times: Column, others: list[Column]) -> Column | None:
    """Counts with no name are taken beside bins. Beside times they are asked about."""
    if _is_surely_a_log(times, others):
        return None
    whole = [c for c in others if role(c) in (None, ID, names.OTHER) and looks.is_whole(c)]
    whole = [c for c in whole if not looks.numbers_the_rows(c)]
    unknown = [c for c in whole if role(c) is None]
    if times.kind == "interval" and len(unknown) == 1:
        return unknown[0]
    first = table.columns[0] is times  # as `uniq -c` prints counts, and nobody numbers rows
    if unknown and (times.kind == "interval" or (looks.rises(times) and _distinct(times))):
        raise _may_count(table, unknown)
    if len(others) == 1 and whole and first and looks.is_grid(times) and not looks.rises(whole[0]):
        raise _may_count(table, whole)
    rising = [c for c in others if role(c) is None and looks.rises(c) and not looks.is_clock(c)]
    index = bool(times.name) and all(not c.name and looks.numbers_the_rows(c) for c in rising)
    countable = role(times) is None and looks.is_whole(times)
    if rising and not index and countable and (first or looks.has_one_peak(times)):
        raise _may_count(table, [times])
    return None


def bin_columns(table: Table, columns: Sequence[Column], weights: Column | None) -> list[Column]:
    """Two columns like `from` and `to`, beside one of counts. Under other names they must touch."""
    if not (weights or any(role(c) is COUNTS for c in columns)):
        return []
    low, high = (
        [c for c in columns if role(c) in ends] or [c for c in columns if extreme(c.name)]
        for ends, extreme in (((names.LOW, names.START), _LEAST), ((names.HIGH, names.END), _MOST))
    )
    if len(low) != 1 or len(high) != 1:
        return []
    if looks.is_clock(low[0]) or looks.is_clock(high[0]):
        if len(low[0].cells) > 2 and low[0].cells[1:] == high[0].cells[:-1] and not weights:
            raise OptionNeeded(
                f"{table.source} seems to count services by period, and a summary holds no service "
                f"times; if each row is one, give {pair_option(table, *low, *high)}"
            )
        return []
    gaps = {x - y for x, y in zip(looks.sizes(low[0])[1:], looks.sizes(high[0]), strict=False)}
    touching = gaps <= {0} if role(low[0]) is names.START else gaps in ({0}, {1})
    return low + high if role(low[0]) is names.LOW or touching else []


def from_intervals(
    table: Table, match: Match, weights: Column | None
) -> tuple[Sequence[Column], Column | None, bool]:
    """The two ends of each cell, the weights, and whether these are bins.

    Cells like 09:00-09:05 are a start and an end. Beside counts they may be hours of the day.
    """
    column = match.column
    if weights:  # a bin like 8+ does no harm if nothing fell in it
        pairs = zip(column.cells, read_weights(table, weights), strict=False)
        column = replace(column, cells=[cell if weight else "0" for cell, weight in pairs])
    ends = split_bins(table, column)
    if not any(":" in text for text in looks.texts(ends[1])):
        return ends, weights, True
    if not weights and 0 not in looks.sizes(ends[0]):
        return ends, None, False
    if match.rank >= LOOSE:
        raise OptionNeeded(
            f"{table.source}: {quoted(match.column.cells[0])} may be two times of day, and no "
            f"lengths; give {choices(table, 'column', [match.column])} if these are bins of "
            "service times"
        )
    return ends, weights, True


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
