"""Reasons to refuse a column that would otherwise be taken, each with an option that works."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from exactq.errors import InputError, quoted
from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import UNIT, Seconds
from exactq.tabular.kinds import STATISTICS
from exactq.tabular.logs import looks, names
from exactq.tabular.logs.names import EVENTS, ID, LOOSE, SERVICE, START, UNSURE, role, worded
from exactq.tabular.logs.spans import lies_between
from exactq.tabular.reading import OptionNeeded, option
from exactq.tabular.roles import choices, several
from exactq.tabular.rows import read_condition
from exactq.tabular.table import HEAD, Column, Table, some

NO_TIMES = "a summary holds no service times"
_SUMMARY = f"{NO_TIMES}; give a file with a row for each service"
_AMOUNT_OF_TIME = re.compile(rf"(?<![\w.-])\d[\d.,]*+(?: ?{UNIT}(?![\d-])| (?:and|to) \d)")
_STATISTIC = re.compile(
    rf"\b(?:{'|'.join(STATISTICS)}|std dev|(?:1st|3rd) qu|\w* ?(?:percentile|quantile)"
    r'|m(?:in|ax)(?=\.? ?[:=])|(?:fast|slow|long|short)est)\b|\ble="[^"]*'  # le opens a bucket
)
_QUANTILES = re.compile(r"(?:\s*(?:[\d.]+%|min|max|mean|median|(?:1st|3rd) qu|na's)\.?){3,}\s*")
_UNTYPABLE = re.compile(r"(?:[^\w ./:-]|(?<=.{60}).)+")  # in some shell

_counts_services = names.either(
    worded("COUNT", only="COUNTED of"), worded("PLURAL", unless="TIMED")
)
_says_measure = worded("metric measure measurement variable", only="name type")
_says_outcome = worded(last="outcome state status disposition result")
_says_wait, _says_size = worded("WAIT", only="TIMED FILLER"), worded(last="size length len")
_is_unlikely = worded("UNLIKELY PLACE")  # such a column is a rival, but is never taken
_opens = worded("START ARRIVAL enter", unless="answer answered called")
_closes = worded("END LEAVING", unless="hangup")


def as_pair(table: Table, start: Column, end: Column) -> str:
    return f"{choices(table, 'start', [start])} and {choices(table, 'end', [end])}"


def unplain(table: Table) -> InputError:
    """The refusal of a log in which no column has evidence. It offers those that could be read."""
    data = [c for c in table.columns if c.kind not in ("text", "blank")]
    moments = [c for c in data if role(c) in EVENTS or looks.is_clock(c)]
    moments = [c for c in moments if c.kind == moments[-1].kind]
    data = [c for c in data if c.kind != "moment" and (role(c) is not ID or not table.columns[1:])]
    paired = moments[1:] and role(moments[-1]) is not START
    cures = [as_pair(table, *moments[-2:])] if paired else []
    if data := [c for c in data if not (cures and c in moments)]:
        cures.append(choices(table, "column", data))
    among = f"among {table.listing(examples=True)}"
    if cures:
        cause = f"{table.source} has no column that is plainly the service times {among}"
        return OptionNeeded(f"{cause}; if it has them, name them, as with {' or '.join(cures)}")
    parted = table.lines and not table.aligned and not any(c.name for c in table.columns)
    if parted and any(map(_mentions_times, table.columns)):
        return table.ask(f"no column holds times {among}", "`delimiter='space'` to part the words")
    return InputError(f"{table.source}: no column holds times {among}; check the file")


def require_no_summary_rows(table: Table) -> None:
    """Most rows may each give a statistic, or one row may stand under a line of them."""
    rows = max((c.rows for c in table.columns), key=len, default=[])[:HEAD]
    if not rows:
        lines = [x.text for x in table.skipped[:HEAD]] + [x.name for x in table.scalars[:HEAD]]
    elif table.lines and not isinstance(rows, range):
        lines = [table.lines[row - 1] for row in rows if row <= len(table.lines)]
    else:
        labels = [c.sample.cells for c in table.columns if c.sample.kind == "text"]
        lines = [" ".join(map(str, cells)) for cells in zip(*labels, strict=False)]
    said = [x for line in lines if (x := tuple(_STATISTIC.findall(folded(line[:200]))))]
    top = [folded(line[:200]) for line in table.lines[:4]]
    headed = len(set(rows)) < 3 and any(map(_QUANTILES.fullmatch, top))
    if headed or (said and not rows) or (len(set(said)) > 1 and 2 * len(said) > len(lines)):
        raise InputError(f"{table.source} gives statistics, and {_SUMMARY}")


def summary_columns(table: Table) -> list[Column]:
    """Means and maxima, the `min` that goes with a `max`, and total times beside counts."""
    found = [c for c in table.columns if role(c) is names.SUMMARY]
    minima = {tuple("min" if x == "max" else x for x in names.words(c.name)) for c in found}
    if any(_counts_services(c.name) for c in table.columns):
        found += [c for c in table.columns if "total" in names.words(c.name) and role(c) is SERVICE]
    return [c for c in table.columns if names.words(c.name) in minima or c in found]


def of_summary(table: Table, summary: list[Column]) -> InputError:
    message = f"{table.source} has {table.listing(summary)}, and {_SUMMARY}"
    insist = f"{message}, or {choices(table, 'column', summary)} if each row is one"
    return InputError(message) if summary[1:] else OptionNeeded(insist)


def require_no_rival(table: Table, column: Column) -> None:
    """The less a column's name says, the less may stand beside it."""
    others, rivals = table.others(column), []
    if role(column) is not SERVICE:  # it is only the last one left
        clocks = sum(bool(re.search(r"\d:\d\d", "".join(looks.texts(c)[:1]))) for c in others)
        doubted = _is_unlikely(column.name) or any(_may_hold_times(c, column) for c in others)
        if doubted or clocks > 1 or (others and _may_be_codes(column, others)):
            raise unplain(table)
    elif not column.name:  # 2h may be a room, and 2.5 is no id
        rivals = [c for c in _spare_numbers(others) if not looks.is_whole(c)]
    elif names.only_service(column.name) and looks.is_whole(column):  # it may number the kinds
        rivals = [c for c in others if role(c) is SERVICE and not looks.rises(c)]
    if rivals:
        raise several(table, SERVICE, [column, *rivals])


def _spare_numbers(columns: list[Column]) -> list[Column]:
    return [c for c in columns if role(c) is None and c.kind == "number"]


def _mentions_times(column: Column) -> bool:
    """Whether most cells hold an amount of time among their words."""
    found = [bool(_AMOUNT_OF_TIME.search(folded(text))) for text in looks.texts(column)]
    return 2 * sum(found) > len(found)


def _may_hold_times(other: Column, column: Column) -> bool:
    """Whether a column that was passed over may give the times, or pair with this `column`."""
    if (kind := other.sample.kind) == "duration":
        return role(other) is not names.OTHER and not looks.is_time_of_day(other)
    if kind != "number":
        return kind == "text" and _mentions_times(other)
    if role(other) in EVENTS:
        return looks.rises(column) or not looks.rises(other, 1)
    return SERVICE.rank(other.name) == 0


def _may_be_codes(column: Column, others: list[Column]) -> bool:
    """Whole numbers may be ids, a response's bytes, or any field of a long line with no header."""
    spoilt = any(c.sample.kind == "text" and looks.opens_with_digit(c) for c in others)
    has_ids = any(role(c) is ID and looks.is_whole(c) for c in others)
    size = bool(_says_size(column.name)) and any(map(looks.are_statuses, others))
    lost = not column.name and len(others) > 3
    codes = looks.like_codes(column) and not has_ids
    return looks.is_whole(column) and (spoilt or size or lost or codes)


def require_no_clock(table: Table, column: Column, times: Sequence[Seconds]) -> None:
    """`times` that only rise beside events or ids are moments, unless their name says otherwise."""
    name, rank = column.name, names.sureness(column)
    if rank < UNSURE or names.only_service(name):
        return
    others = [c for c in table.others(column) if not _is_margin(c)]
    events = [c for c in others if any(map(_opens, x := _labels(c))) and any(map(_closes, x))]
    rivals = _spare_numbers(others)
    traced = rivals or any("event" in names.words(c.name) for c in others)
    length = (rank == UNSURE and not names.says_time(name)) or "response" in names.words(name)
    if events or ((traced or (others and not length)) and looks.go_up(times)):
        why = f"stands beside the events in {table.listing(events)}" if events else "only rises"
        raise OptionNeeded(
            f"{table.source}: {table.listing([column])} {why}, as a clock does, whose values are "
            "moments, not lengths; write each service's length, or insist with "
            + choices(table, "column", [column, *rivals])
        )


def _is_margin(column: Column) -> bool:
    """Dates, units and the index that pandas or R write say nothing against a sorted list."""
    index = not column.name and column.rows[0] > 1 and role(column) is names.INDEX
    return index or role(column) is names.UNIT or column.sample.kind == "moment"


def _labels(column: Column, every_row: bool = False) -> list[str]:
    """The words in a column that has only a few, with the commonest first."""
    found = Counter(looks.texts(column) if column.sample.kind == "text" else ())
    if every_row and 0 < len(found) < 40:
        with suppress(TypeError):  # a cell of JSON may be a list
            found.update(str(x)[:200] for x in dict.fromkeys(column.cells) if not is_blank(x))
    words = [word for word, _ in found.most_common() if not word[0].isdigit()]
    return words if 1 < len(words) < 40 else []


def require_nothing_between(table: Table, start: Column, end: Column) -> None:
    """A call may start, be answered, and end. Its service then begins with the answer."""
    for column in table.columns:
        if role(column) in (*EVENTS, names.CLOCK, None) and lies_between(column, start, end):
            cause = "{} lies between {} and {}, so say when service ran"
            cause = cause.format(*(table.listing([c]) for c in (column, start, end)))
            raise table.ask(cause, as_pair(table, column, end), as_pair(table, start, end))


def require_one_kind_of_row(table: Table, columns: Sequence[Column]) -> None:
    """Rows may hold other measures, or the steps of a job, until `where` chooses among them."""
    reading, times = table.reading, columns[0]
    settled = [table.pick(read_condition(x)[0], "where") for x in reading.conditions()]
    own = times.name and not (reading.column or columns[1:]) and times in table.columns
    insist = f" and {choices(table, 'column', [times])}" if own else ""
    for column in (c for c in table.columns if c not in (*columns, *settled)):
        telling = _says_measure(column.name) or _says_outcome(column.name)
        labels, handle = _labels(column, bool(telling)), table.handle(column)
        shown = some([quoted(label, 24) for label in labels])
        if (column is table.columns[0] or role(column) is ID) and (step := _step(column)):
            cause = f"{quoted(step)} is a step of a job that has a row of its own"
            cure = option("where", f"{handle}!=*.*")
            raise OptionNeeded(f"{table.source}: {cause}; keep the jobs with {cure}")
        if measures := _measures(column.name, labels, times, reading.column is not None):
            cures = (option("where", f"{handle}={_UNTYPABLE.sub('*', x)}") for x in measures[:3])
            cause = f"its rows measure different things, {shown}, so keep one"
            raise table.ask(cause, *(cure + insist for cure in cures))
        if labels and _says_outcome(column.name):
            table.notes.append(f"Rows of every {quoted(column.name)} are read: {shown}.")


def _measures(name: str, labels: list[str], times: Column, insisted: bool) -> list[str]:
    """If a column's labels name what each row measures, those that may name a service time."""
    work = [x for x in labels if names.WAIT.rank(x) is None]
    lengths = [x for x in work if SERVICE.rank(x) in range(LOOSE) or folded(x) in ("real", "work")]
    if _says_measure(name):
        return lengths or labels
    mixed = any(map(_says_wait, labels)) or {"user", "sys"} <= set(labels)
    if role(times) is None:  # a column like `value` takes its meaning from the labels
        mixed |= any(map(names.says_length, lengths))
    return lengths if mixed and not insisted else []


def _step(column: Column) -> str | None:
    """An id like 101.batch, if 101 is an id too."""
    ids = {text for text in looks.texts(column) if text[0].isdigit()}
    steps = sorted(x for x in ids if "." in x and x.partition(".")[0] in ids)
    named = "job" in names.words(column.name) or any(re.search(r"\.[a-z]", x) for x in steps)
    return steps[0] if steps and named else None
