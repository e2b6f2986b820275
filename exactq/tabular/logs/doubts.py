"""Whether a log could be meant in another way than the one that its names suggest."""

import re
from collections.abc import Sequence

from exactq.errors import InputError, quoted
from exactq.tabular.cells import folded
from exactq.tabular.durations import UNIT
from exactq.tabular.logs import looks
from exactq.tabular.logs.names import TIMES, Meaning, meaning, names_only_service
from exactq.tabular.parse.header import HEAD
from exactq.tabular.table import Column, Table

_AMOUNT_OF_TIME = re.compile(rf"(?<![\w.-])\d[\d.,]*+(?: ?{UNIT}(?![\d-])| (?:and|to) \d)")
_CLOCK = re.compile(r"\d:\d\d")
_EVENTS = {Meaning.START, Meaning.END}


def unplain(table: Table) -> InputError:
    return InputError(
        f"{table.source} has no column that is plainly the service times among {table.listing()}; "
        "name it with `column`, or give `start` and `end`"
    )


def several(table: Table, columns: Sequence[Column]) -> InputError:
    return InputError(
        f"{table.source} has several columns that may be service times: {table.listing(columns)}; "
        "choose one with `column`"
    )


def require_no_rival(
    table: Table, column: Column, timed: list[Column], unnamed: list[Column]
) -> None:
    """A name like `time` or `service` may be that of a clock, or of a kind of service.

    The other candidates are `timed` if their name or their cells say so, and else `unnamed`.
    """
    measured = [c for c in unnamed if c.kind == "number" and not looks.is_whole(c)]
    if measured and not column.name:  # 2h may be a room, and 2.5 is no id
        raise several(table, [column, *measured])
    if column.kind != "number":
        return
    rivals = [c for c in timed if not looks.is_sorted(c)]
    if rivals and names_only_service(column.name) and looks.is_whole(column):
        raise several(table, [column, *rivals])
    if unnamed and not names_only_service(column.name) and looks.is_sorted(column):
        raise InputError(
            f"{table.source}: {table.listing([column])} only rises, so it may be a clock, or "
            f"the values that {table.listing(unnamed)} counts; choose with `column` or `weights`"
        )


def require_nothing_else(table: Table, column: Column) -> None:
    """Numbers with no known name are taken only if nothing else could be meant."""
    others = [c for c in table.columns if c is not column]
    firsts = [folded(str(c.cells[0])[:200]) for c in others if c.cells and c.kind != "number"]
    clocks = sum(bool(_CLOCK.search(cell)) for cell in firsts)
    if clocks > 1 or any(_may_hold_times(c, column) for c in others):
        raise unplain(table)
    if others and looks.is_whole(column):
        spoilt = any(c.kind == "text" and looks.opens_with_digit(c) for c in others)
        has_ids = any(meaning(c.name) is Meaning.IDENTIFIER and looks.is_whole(c) for c in others)
        if spoilt or (looks.like_tickets(column) and not has_ids):
            raise unplain(table)


def _may_hold_times(other: Column, column: Column) -> bool:
    """Whether a column that was passed over may give the times, or pair with this `column`."""
    said = meaning(other.name)
    if other.kind == "text":
        cells = [folded(str(cell)[:200]) for cell in other.cells[:HEAD]]
        return 2 * sum(bool(_AMOUNT_OF_TIME.search(cell)) for cell in cells) > len(cells)
    if other.kind == "duration":
        return said is not Meaning.OTHER and not looks.is_time_of_day(other)
    if other.kind != "number":
        return False
    if column.kind == "duration":  # and so perhaps a time of day
        return said is not Meaning.IDENTIFIER and looks.is_sorted(column)
    if said in (*_EVENTS, Meaning.MOMENT):
        return looks.is_sorted(column) or not looks.is_sorted(other)
    return said is Meaning.WAIT and bool(re.search("serv|svc", other.name, re.IGNORECASE))


def require_nothing_between(table: Table, start: Column, end: Column) -> None:
    """A call may start, be answered, and end. Its service then begins with the answer."""
    for column in table.columns:
        if column is not start and column is not end and looks.lies_between(column, start, end):
            raise InputError(
                f"{table.source}: {table.listing([column])} lies between "
                f"{table.listing([start])} and {table.listing([end])}; say when service ran "
                "with `start` and `end`"
            )


def require_one_measure(table: Table, times: Column) -> None:
    """Rows that are labelled start and end, or wait and service, are not all services."""
    number = next((n for n, c in enumerate(table.columns, 1) if c is times), 1)
    for column in table.columns:
        labels = set(map(str, column.cells[:HEAD])) if column.kind == "text" else set()
        said = set(map(meaning, labels)) if len(labels) < 9 else set()
        timed = labels >= {"real", "user", "sys"}  # as the shell's `time` prints
        events = said >= _EVENTS and _each_start_ends(column, times)
        if timed or events or (Meaning.WAIT in said and said.intersection(TIMES)):
            raise InputError(
                f"{table.source}: its rows measure different things, "
                f"{', '.join(quoted(x, 20) for x in sorted(labels))}; keep one row for each "
                f"service, or give `column='{number}'` to take them all"
            )


def _each_start_ends(labels: Column, times: Column) -> bool:
    """Whether the numbers are moments. Calls that are labelled in and out have lengths instead."""
    rows = list(zip(map(meaning, map(str, labels.cells)), looks.sizes(times), strict=False))
    starts, ends = ([x for said, x in rows if said is y] for y in (Meaning.START, Meaning.END))
    paired = len(ends) > 1 and 0 <= len(starts) - len(ends) <= max(1, len(ends) // 4)
    return (
        paired
        and meaning(times.name) not in TIMES[:2]
        and all(x <= y for x, y in zip(starts, ends, strict=False))
    )
