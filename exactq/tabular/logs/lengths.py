"""A column of numbers or durations as exact lengths of time."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from exactq.errors import InputError, quoted
from exactq.numbers.read import read_number
from exactq.tabular.cells import Cell, finite_value, folded, is_number, marks
from exactq.tabular.durations import AMOUNT, UNIT, UNITS, Seconds, seconds
from exactq.tabular.logs import looks, quick
from exactq.tabular.logs.names import unit_in
from exactq.tabular.table import Column, Table

_SHORT_CLOCK = re.compile(r"\d+:\d\d")  # minutes and seconds, or hours and minutes
_MANY = 10_000
_SUFFIX = re.compile(rf"[\d.e+-]+?( ?({UNIT}))\n")


class Lengths(NamedTuple):
    """Cell n is `ticks[n] * tick`: in seconds if `timed`, and else in the file's own unit.

    `doubt` is a cell like 3:25 whose unit nothing settles.
    """

    ticks: Sequence[Seconds]
    tick: Fraction
    timed: bool
    doubt: str | None = None


def lengths(table: Table, column: Column, lead: Seconds = 60) -> Lengths:
    """The 3 of 3:25 counts `lead` seconds each, unless the column itself shows otherwise."""
    if (found := _quickly(table, column.cells)) is not None:
        return found
    texts = (folded(x) for x in looks.texts(column) if not is_number(x))
    if column.kind == "duration" or any(seconds(text, len) is not None for text in texts):
        return _durations(table, column, lead)
    cells = [read_number(x) if hasattr(x, "_mpf_") else x for x in column.cells]
    return Lengths(table.finite(replace(column, cells=cells)), Fraction(1), False)


def _quickly(table: Table, cells: Sequence[Cell]) -> Lengths | None:
    """Plain decimals with one unit or none, or else durations that seldom repeat."""
    types = set(map(type, cells))
    huge = int in types and any(type(cell) is int and cell >> 130 for cell in cells)
    if huge or not types <= {str, float, int}:
        return None
    text = "\n".join(cells if types == {str} else map(str, cells)).replace("E", "e") + "\n"
    suffix = x if (x := _SUFFIX.match(text)) and text.count(x[1] + "\n") == len(cells) else None
    text = text.replace(suffix[1] + "\n", "\n") if suffix else text
    shown = {marks(line) for line in text[:4000].split("\n")[:-1]}
    mark = table.decimal or ("comma" if frozenset(["comma"]) in shown else table.usual)
    if mark == "comma" and "." not in text:
        text = text.replace(",", ".")
    elif mark == "comma" and (table.decimal or frozenset(["point"]) not in shown):
        return None
    if found := quick.decimals(text, len(cells)):
        return Lengths(found[0], found[1] * (UNITS[suffix[2]] if suffix else 1), bool(suffix))
    plain = types == {str} and mark != "comma" and "," not in text and not suffix
    found = quick.durations(cells, text) if plain and len(set(cells[:_MANY])) > _MANY // 2 else None
    return found and Lengths(*found, True)


def _durations(table: Table, column: Column, lead: Seconds) -> Lengths:
    """A plain number among durations is 0, or is in the unit that the column's name gives."""
    table.require_saved(column.cells)
    texts = {cell: folded(cell)[:300] for cell in column.cells if isinstance(cell, str)}
    joined = " ".join(texts.values())
    amounts = re.findall(rf"(?<![:\d]){AMOUNT}", joined) if "," in joined or table.usual else []
    mark = table.mark(Column(column.name, [column.rows[0]] * len(amounts), amounts))
    named, short = unit_in(column.name), next(filter(_SHORT_CLOCK.fullmatch, texts.values()), None)
    if re.search(r"\d:\d\d[:.,]\d", joined):  # as 59:10 beside 1:02:05 or 3:25.4
        lead, short = 60, None
    elif named in (1, 60, 3600):
        lead, short = max(named, 60), None

    def amount(text: str) -> Seconds:
        return int(text) if text.isdecimal() else finite_value(text, mark)

    spelled = cache(lambda text: seconds(texts[text], amount, lead))

    def length(cell: Cell) -> Seconds | None:
        found: Seconds | None = spelled(cell) if isinstance(cell, str) else None
        if found is not None or not is_number(cell):
            return found
        if (value := finite_value(cell, mark)) and named is None:
            raise InputError(f"{quoted(cell)} has no unit, but other cells have; add it")
        return value * (named or 1)

    return Lengths(table.each(column, length, "a duration"), Fraction(1), True, short)
