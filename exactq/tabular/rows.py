"""The rows that a user keeps. Each rule says in the table's notes how many rows it left out."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fnmatch import translate
from functools import cache
from itertools import compress

from exactq.errors import InputError, quoted
from exactq.tabular.cells import MASKED, Cell, folded, is_blank
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Column, Table, counted, some

_CONDITION = re.compile(r"(.+?)(!=|==?)(.*)", re.DOTALL)
_WHOLE = re.compile(r"(-?\d+)\.0*")
_NOT_YET = frozenset(["unknown", "nan"])  # as a scheduler and pandas write a missing end


def read_condition(text: str) -> tuple[str, bool, str]:
    """The column, whether it must equal the value, and the value."""
    if (match := _CONDITION.fullmatch(text)) is None:
        raise InputError(f"`where` is {quoted(text)}; write it as COLUMN=VALUE or COLUMN!=VALUE")
    return match[1].strip(), match[2] != "!=", match[3]


def keep_where(table: Table, conditions: Sequence[str]) -> None:
    """Keep the rows that meet every condition. Values that one column must equal are choices."""
    groups: dict[tuple[int, bool], dict[str, str]] = defaultdict(dict)
    for text, (name, equal, value) in zip(conditions, map(read_condition, conditions), strict=True):
        groups[table.number(table.pick(name, "where")), equal][text] = value
    for (number, equal), group in groups.items():
        texts = ["" if cell is None else str(cell) for cell in table.columns[number - 1].cells]
        kept = [found == equal for found in map(_matcher(group.values()), texts)]
        said = (" or " if equal else " and ").join(quoted(text, 60) for text in group)
        if not any(kept):
            seen = some([quoted(text, 24) for text in dict.fromkeys(texts)])
            raise InputError(f"{table.source} has no row with {said}; that column holds {seen}")
        table.columns = with_rows(table.columns, kept)
        table.notes.append(f"Keeping {said} leaves out {counted(kept.count(False), 'row')}.")


def _matcher(values: Iterable[str]) -> Callable[[str], bool]:
    """Case does not count, 200 is 200.0, an empty value is any blank cell, and * is any text."""
    literal = (re.sub(r"[?\[]", r"[\g<0>]", folded(value)) for value in values)
    pattern = re.compile("|".join(map(translate, literal)))

    @cache
    def matches(text: str) -> bool:
        whole = _WHOLE.fullmatch(text)
        spellings = [folded(text), whole[1] if whole else "" if is_blank(text) else text]
        return any(map(pattern.match, spellings))

    return matches


def with_rows(columns: Sequence[Column], kept: list[bool]) -> list[Column]:
    """Columns of another length belong to another table, and stay as they are."""
    positions = list(compress(range(len(kept)), kept))
    return [c.only(positions) if len(c.cells) == len(kept) else c for c in columns]


def is_empty(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not cell[:1].isdigit() and (is_blank(cell) or folded(cell) in _NOT_YET)
    return cell is None or bool(cell != cell)


def without_empty(table: Table, columns: Sequence[Column], skip: bool) -> list[Column]:
    """The columns without their masked rows, and if `skip`, without any row that has a gap."""
    test = is_empty if skip else lambda cell: cell is MASKED
    if not skip and (table.lines or not any(any(map(test, c.cells)) for c in columns)):
        return list(columns)
    kept = [not any(row) for row in zip(*(map(test, c.cells) for c in columns), strict=False)]
    if not any(kept):
        raise InputError(f"{table.source} has only empty times; check what wrote it")
    table.notes.append(f"Skipping empty times leaves out {counted(kept.count(False), 'row')}.")
    return with_rows(columns, kept)


def require_filled(table: Table, columns: Sequence[Column]) -> None:
    for column in columns:
        if gaps := [n for n, cell in enumerate(column.cells) if is_empty(cell)]:
            row, cell = column.rows[gaps[0]], column.cells[gaps[0]]
            what = "the cell is empty" if cell in (None, "") else f"{quoted(cell)} gives no time"
            cure = f"give `skip_empty=True` to leave out {counted(len(gaps), 'row')} like this"
            raise OptionNeeded(f"{table.place(row, column)}: {what}; correct it, or {cure}")
