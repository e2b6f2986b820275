"""Tables that say how often each time, or each bin of times, occurred."""

import re
from collections.abc import Sequence
from fractions import Fraction
from operator import sub

from exactq.errors import InputError, quoted
from exactq.tabular.cells import Cell, counts, folded
from exactq.tabular.durations import UNIT
from exactq.tabular.kinds import bin_ends, is_datum
from exactq.tabular.logs import looks, names
from exactq.tabular.logs.doubts import NO_TIMES, as_pair
from exactq.tabular.logs.names import COUNTS, ID, INDEX, LAW, LOOSE, SERVICE, role, worded
from exactq.tabular.reading import option
from exactq.tabular.roles import choices
from exactq.tabular.table import HEAD, Column, Table

_least, _most = worded("min minimum"), worded("max maximum")
_one_end = worded("EDGE", unless="mid midpoint middle centre center")


def find_weights(table: Table, times: Column, binned: bool, chosen: bool) -> Column | None:
    """The column that counts the `times`, if there is one. The user may have `chosen` those."""
    others = [c for c in table.others(times) if len(c.cells) == len(times.cells)]
    law = [c for c in others if role(c) is LAW]
    named = {c: COUNTS.rank(c.name) or 0 for c in others if role(c) is COUNTS}
    named = {c: rank for c, rank in named.items() if rank == 0 or not looks.numbers_the_rows(c)}
    if law and not (named or chosen) and looks.rises(times):
        cause = f"{table.listing(law)} describes a law, and {NO_TIMES}"
        raise InputError(f"{table.source}: {cause}; give a count for each time")
    # A table of counts has two columns. In a wider one, a name that says duration shows a log.
    is_log = names.says_length(times.name) and others[1:] and times.kind != "interval"
    if not named:
        return None if is_log or (chosen and not binned) else _unnamed(table, times, others)
    best = [c for c, rank in named.items() if rank == min(named.values())]
    doubtful = named[best[0]] == 2  # such counts may be of something else, as retry_count is
    ids = [c for c in others if role(c) is ID and (doubtful or not counts(c.cells, 0, 1))]
    if any(_distinct(c.sample) for c in ids) or any(map(looks.is_clock, others)):
        return None  # each row has an id or a moment of its own, though counts may be numbered
    trace = not chosen and SERVICE.rank(times.name) == LOOSE and names.says_time(times.name)
    in_order = looks.sizes(times) == sorted(looks.sizes(times))
    plain = not doubtful or (in_order and not trace)  # `time,n` may trace a queue's length
    if len(best) == 1 and (binned or (_distinct(times) and plain)):
        if not (chosen or binned) and _one_end(times.name):
            cause = f"{table.listing([times])} may give only one end of each bin"
            insist = f"{choices(table, 'column', [times])} if it holds the times themselves"
            raise table.ask(cause, "bins like 0-2,", insist)
        return best[0]
    if chosen or (doubtful and is_log):
        return None
    raise _may_count(table, list(named))


def _may_count(table: Table, suspects: list[Column]) -> InputError:
    cause = f"{table.listing(suspects)} may count how often each time occurred"
    return table.ask(cause, choices(table, "weights", suspects), option("weights", "none"))


def _distinct(column: Column) -> bool:
    return len(set(map(str, column.cells))) == len(column.cells)


def _unnamed(table: Table, times: Column, others: list[Column]) -> Column | None:
    """Counts with no name are taken beside bins. Beside times they are asked about."""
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
    rising = [c for c in others if role(c) in (None, INDEX) and looks.rises(c)]
    index = bool(times.name) and all(not c.name and role(c) is INDEX for c in rising)
    countable = role(times) is None and looks.is_whole(times)
    if rising and not index and countable and (first or looks.has_one_peak(times)):
        raise _may_count(table, [times])
    return None


def bin_columns(table: Table, columns: Sequence[Column], weights: Column | None) -> list[Column]:
    """Two columns like `from` and `to`, beside one of counts. Under other names they must touch."""
    if not (weights or any(role(c) in (COUNTS, LAW) for c in columns)):
        return []
    low, high = (
        [c for c in columns if role(c) in ends] or [c for c in columns if extreme(c.name)]
        for ends, extreme in (((names.LOW, names.START), _least), ((names.HIGH, names.END), _most))
    )
    if len(low) != 1 or len(high) != 1:
        return []
    if looks.is_clock(low[0]) or looks.is_clock(high[0]):
        if len(low[0].cells) > 2 and low[0].cells[1:] == high[0].cells[:-1] and not weights:
            cause = f"it seems to count services by period, and {NO_TIMES}"
            raise table.ask(cause, f"{as_pair(table, *low, *high)} if each row is one")
        return []
    gaps = set(map(sub, looks.sizes(low[0])[1:HEAD], looks.sizes(high[0])))
    touching = gaps <= {0} if role(low[0]) is names.START else gaps in ({0}, {1})
    return low + high if role(low[0]) is names.LOW or touching else []


def from_intervals(
    table: Table, column: Column, weights: Column | None, chosen: bool
) -> tuple[list[Column], bool]:
    """The two ends of each cell, and whether these are bins.

    Cells like 09:00-09:05 are a start and an end. Beside counts they may be hours of the day.
    """
    cells = column.cells
    if weights:  # a bin like 8+ does no harm if nothing fell in it
        cells = [x if n else "0" for x, n in zip(cells, read_weights(table, weights), strict=False)]
    lows, highs = zip(*table.each(column.holding(cells), _ends, "a bin like 0-2"), strict=True)
    if again := [n for n, low in enumerate(lows) if low is None][1:]:
        cause = f"{quoted(cells[again[0]])} may include the bins before it"
        raise table.error(column.rows[again[0]], f"{cause}; give each bin both its ends, like 2-4")
    ends = [column.holding([x or "0" for x in lows]), column.holding(highs)]
    clocks = any(":" in text for text in looks.texts(ends[1]))
    binned = not clocks or bool(weights) or 0 in looks.sizes(ends[0])
    if clocks and binned and not chosen and names.sureness(column) >= LOOSE:
        cause = f"{quoted(column.cells[0])} may be two times of day, and no lengths"
        insist = choices(table, "column", [column])
        raise table.ask(cause, f"{insist} if these are bins of service times")
    return ends, binned


def _ends(cell: Cell) -> tuple[Cell, Cell] | None:
    """A single time is both ends of its bin. The low end is None in a bin like <2."""
    if not (ends := isinstance(cell, str) and bin_ends(folded(cell))):
        return (cell, cell) if is_datum(cell) else None
    low, high = ends
    if not high:
        raise InputError(f"the bin {quoted(cell)} has no upper end; write one")
    if not low or low[0] == "-":  # pandas opens its first bin just below 0
        return "0" if low else None, high
    unit = re.search(rf"{UNIT}$", high)  # in `1-2 min` it is that of both ends
    return low + unit[0] if unit and low[-1].isdigit() else low, high


def read_weights(table: Table, column: Column) -> list[Fraction]:
    cells = [x.removesuffix("%").strip() if isinstance(x, str) else x for x in column.cells]
    weights = table.finite(column := column.holding(cells))
    if (least := min(weights, default=0)) < 0:
        raise table.bad_cell(column, weights.index(least), "a count")
    if not any(weights):
        raise InputError(f"{table.source} has only counts of 0; check {table.listing([column])}")
    return weights
