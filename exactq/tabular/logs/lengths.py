"""A column of numbers or durations as exact lengths of time.

A long column of plain times is read as one text, with no `Fraction` for each cell. Each of those
quick routes gives None unless every cell has a form that it is sure of.
"""

import re
from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import repeat
from math import lcm
from operator import add, mul
from string import ascii_letters
from typing import Any, NamedTuple

from exactq.errors import InputError, quoted
from exactq.tabular.cells import Cell, cell_value, folded, is_number, marks
from exactq.tabular.durations import AMOUNT, UNIT, UNITS, Seconds, seconds
from exactq.tabular.logs import looks
from exactq.tabular.logs.names import unit_in
from exactq.tabular.table import Column, Table

_MANY = 10_000
_SHORT_CLOCK = re.compile(r"\d+:\d\d")  # minutes and seconds, or hours and minutes
_SUFFIX = re.compile(rf"[\d.e+-]+?( ?({UNIT}))\n")
_DECIMALS = re.compile(
    r"(?:(?:\d{1,40}+(?:\.\d{0,40}+)?+|\.\d{1,40}+)(?:e[+-]?\d\d?+)?+\n)*+", re.ASCII
)
_EXACT = Context(prec=400)  # more digits than any sum of such decimals has
_OPENING = re.compile(r"|.*[dhmnt] ?|(?P<clock>(?:\d+ days?,? )?\d+:\d\d:)")
_BAD_SECONDS = re.compile(r":(?![0-5]\d(?::|\n|\.\d))")


class Lengths(NamedTuple):
    """Cell n is `ticks[n] * tick`: in seconds if `timed`, and else in the file's own unit.

    `doubt` is a cell like 3:25 whose unit nothing settles.
    """

    ticks: Sequence[Any]
    tick: Fraction = Fraction(1)
    timed: bool = False
    doubt: str | None = None


def lengths(table: Table, column: Column) -> Lengths:
    if (found := _quickly(table, column.cells)) is not None:
        return found
    texts = (folded(x) for x in looks.texts(column) if not is_number(x))
    if column.kind == "duration" or any(seconds(text, len) is not None for text in texts):
        return _durations(table, column)
    return Lengths(table.finite(column))


def _durations(table: Table, column: Column) -> Lengths:
    """A plain number among durations is 0, or is in the unit that the column's name gives.

    The 3 of 3:25 is minutes, unless the name or the user's unit of time says hours.
    """
    texts = {cell: folded(cell)[:300] for cell in column.cells if isinstance(cell, str)}
    joined = " ".join(texts.values())
    amounts = re.findall(rf"(?<![:\d]){AMOUNT}", joined) if "," in joined or table.usual else []
    mark = table.mark(Column(column.name, [column.rows[0]] * len(amounts), amounts))
    named, short = unit_in(column.name), next(filter(_SHORT_CLOCK.fullmatch, texts.values()), None)
    lead: Seconds = 3600 if UNITS.get(folded(table.reading.time_unit or "")) == 3600 else 60
    if re.search(r"\d:\d\d[:.,]\d", joined):  # as 59:10 beside 1:02:05 or 3:25.4
        lead, short = 60, None
    elif named in (1, 60, 3600):
        lead, short = max(named, 60), None

    def amount(text: str) -> Any:
        return int(text) if text.isdecimal() else cell_value(text, mark)

    spelled = cache(lambda text: seconds(texts[text], amount, lead))

    def length(cell: Cell) -> Seconds | None:
        found: Seconds | None = spelled(cell) if isinstance(cell, str) else None
        if found is not None or not is_number(cell):
            return found
        if not isinstance(value := cell_value(cell, mark), Fraction):
            return None
        if value and named is None:
            raise InputError(f"{quoted(cell)} has no unit, but other cells have; add it")
        return value * (named or 1)

    return Lengths(table.each(column, length, "a duration"), timed=True, doubt=short)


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
    if found := quick_decimals(text, len(cells)):
        return Lengths(found.ticks, found.tick * UNITS[suffix[2]], True) if suffix else found
    plain = types == {str} and mark != "comma" and "," not in text and not suffix
    return quick_durations(cells, text) if plain and len(set(cells[:_MANY])) > _MANY // 2 else None


def quick_decimals(text: str, count: int) -> Lengths | None:
    """`count` decimals with no sign, each on a line that ends. Programs mostly fix their places."""
    if text.count("\n") != count:
        return None
    places = len(text[:80].partition("\n")[0].partition(".")[2])
    fraction = rf"\.\d{{{places}}}" if places else ""
    if re.fullmatch(rf"(?:\d{{1,40}}+{fraction}\n)*+", text, re.ASCII):
        return Lengths(list(map(int, text.replace(".", "").split())), Fraction(1, 10**places))
    if not _DECIMALS.fullmatch(text):
        return None
    with localcontext(_EXACT):
        numbers = list(map(Decimal, text.split()))
        per = 10 ** -int(sum(numbers, Decimal()).as_tuple().exponent)
        return Lengths(list(map(int, map(mul, numbers, repeat(Decimal(per))))), Fraction(1, per))


def quick_durations(cells: Sequence[str], text: str) -> Lengths | None:
    """Cells like 1m30.5s or 0:01:30.5. `text` has each on a line that ends.

    Only the last number of a cell varies much. What stands around it is read once for each form.
    """
    if _BAD_SECONDS.search(text):
        return None
    bare = list(map(str.rstrip, cells, repeat(ascii_letters + " \xb5\u03bc")))
    heads = list(map(str.rstrip, bare, repeat("0123456789.")))
    amounts = quick_decimals("\n".join(map(str.removeprefix, bare, heads)) + "\n", len(cells))
    forms = list(map(add, map(add, heads, repeat("\n")), map(str.removeprefix, cells, bare)))
    if amounts is None or len(distinct := set(forms)) > 2 * _MANY:
        return None
    lines = {form: line for form in distinct if (line := _line(form, amounts.tick))}
    if len(lines) < len(distinct):
        return None
    per = lcm(*(x.denominator for line in lines.values() for x in line))
    base, slope = ({form: int(line[k] * per) for form, line in lines.items()} for k in (0, 1))
    rises = map(mul, amounts.ticks, map(slope.__getitem__, forms))
    return Lengths(list(map(add, rises, map(base.__getitem__, forms))), Fraction(1, per), True)


def _line(form: str, tick: Fraction) -> tuple[Fraction, Fraction] | None:
    """The length of a form whose last number is 0, and what each tick of that number adds."""
    head, _, tail = form.casefold().partition("\n")
    opening = _OPENING.fullmatch(head)
    if not opening or bool(opening["clock"]) == bool(tail) or re.search("[.,']", head):
        return None
    zero, one = (seconds(f"{head}{number}{tail}", Fraction) for number in ("00", "01"))
    return None if zero is None or one is None else (Fraction(zero), (one - zero) * tick)
