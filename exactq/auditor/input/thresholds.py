"""A policy that is given by s and t, wherever a solver wrote them."""

import re
from fractions import Fraction

from exactq.errors import InputError, quoted
from exactq.tabular.cells import Cell, is_blank, is_number
from exactq.tabular.table import Column, Table, plain_name

_THRESHOLD = re.compile(r"(?:optimal|opt|best|threshold|policy)*([st])(?:star|opt|threshold)?")
_IN_TEXT = [
    re.compile(r"\(s, ?t\) ?[=:] ?\((-?\d+), ?(-?\d+)\)"),
    re.compile(
        r"(?<![\w/])s\*? ?(?:[=:]|is)? *(-?\d+)(?:[,; ]|and)+t\*? ?(?:[=:]|is)? *(-?\d+)(?!\.?\d)"
    ),
    re.compile(r"(?i)enter \w+ \w+ ?(?:<=|\u2264) ?(\d+)\b.*leave \w+ \w+ ?(?:>=|\u2265) ?(\d+)"),
]
_UNPACKED = re.compile(r"\bs, ?t ?[=:]")
_PROVISIONAL = re.compile(r"initial|guess|start|iteration \d|step \d|arrival", re.IGNORECASE)


def take_thresholds(table: Table, taken: set[Column]) -> dict[str, int]:
    """The values of s, of t, of both or of neither. What gives them is then `taken`."""
    scalars = [x for x in table.scalars if x not in taken and not _PROVISIONAL.search(x.within)]
    with_s, with_t = ({x.within for x in scalars if _letter(x) == letter} for letter in "st")
    if pairs := with_s & with_t:
        scalars = [x for x in scalars if x.within in ("", *pairs)]  # another t is a time
    columns = [c for c in table.columns if c not in taken]
    filled = [c for c in columns if _letter(c) and len(_entries(c)) == 1]
    found = [*filter(_letter, scalars), *(filled if {*map(_letter, filled)} == {"s", "t"} else ())]
    lists = [c for c in columns if _is_pair(table, c)]
    stated = [(_letter(c), (_entries(c) or c.cells)[0]) for c in found]
    stated += [pair for c in lists for pair in zip("st", c.cells, strict=True)]
    stated = stated or _in_skipped_text(table)
    if len(dict(stated)) == 1 and _whole(table, stated[-1][1]) is None:
        return {}  # a lone t that is no whole number is a time
    taken.update(found, lists)
    values: dict[str, int] = {}
    for letter, cell in sorted(stated, key=lambda pair: pair[0]):
        least = values.get("s", 0) + 1 if letter == "t" else 0
        if (value := _whole(table, cell)) is None or value < least:
            cause = f"{table.source}: the policy's {letter} is {quoted(cell)}"
            raise InputError(f"{cause}; it must be a whole number, {least} or more")
        if values.setdefault(letter, value) != value:
            raise InputError(f"{table.source} gives two values of {letter}; keep one")
    return values


def _letter(column: Column) -> str:
    """`s` or `t`. Capitals are usual for a number of states, and for a horizon."""
    match = _THRESHOLD.fullmatch(plain_name(column.name))
    return match[1] if match and column.name not in ("S", "T") else ""


def _is_pair(table: Table, column: Column) -> bool:
    """Whether a list is like `thresholds: 2 9`, or ends a line like `s, t = 2, 9`."""
    unpacked = column.name == "t" and any(map(_UNPACKED.search, table.lines[-200:]))
    named = plain_name(column.name).removeprefix("optimal") in ("thresholds", "st")
    return len(column.cells) == 2 and (unpacked or named)


def _entries(column: Column) -> list[Cell]:
    given = [cell for cell in column.cells if not is_blank(cell)]
    return given[:1] if given and given.count(given[0]) == len(given) else given


def _in_skipped_text(table: Table) -> list[tuple[str, Cell]]:
    """s and t in a comment or a sentence, which is then no longer a skipped line."""
    lines = [x for x in table.skipped if not _PROVISIONAL.search(x.text)]
    found = {x: m.groups() for x in lines for form in _IN_TEXT if (m := form.search(x.text[:500]))}
    if len(set(found.values())) != 1:
        return []
    table.skipped = [x for x in table.skipped if x not in found]
    return list(zip("st", next(iter(found.values())), strict=True))


def _whole(table: Table, cell: Cell) -> int | None:
    (value,) = table.values(Column("", [1], [cell])) if is_number(cell) else (None,)
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else None
