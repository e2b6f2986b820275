"""Long columns of plain times, read with no `Fraction` for each cell.

Each function gives None unless every cell has a form that it is sure of.
"""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from math import lcm
from operator import add, mul, sub
from string import ascii_letters

from exactq.tabular.durations import seconds

Ticks = tuple[list[int], Fraction]
"""Whole numbers, and what 1 among them is worth."""

_DECIMALS = re.compile(
    r"(?:(?:\d{1,40}+(?:\.\d{0,40}+)?+|\.\d{1,40}+)(?:e[+-]?\d\d?+)?+\n)*+", re.ASCII
)
_SCIENTIFIC = re.compile(r"\n([\d.]++e.++)")
_OPENING = re.compile(r"|.*[dhmnt] ?|(?P<clock>(?:\d+ days?,? )?\d+:\d\d:)")
_BAD_SECONDS = re.compile(r":(?![0-5]\d(?::|\n|\.\d))")


def decimals(text: str, count: int) -> Ticks | None:
    """`count` decimals with no sign, each on a line that ends."""
    if text.count("\n") != count:
        return None
    if (usual := _fixed_places(text)) is not None:
        return list(map(int, text.replace(".", "").split())), Fraction(1, 10**usual)
    if not _DECIMALS.fullmatch(text):
        return None
    powers: Iterable[int] = repeat(0)
    if text.count("e") == count:
        halves = text.replace("e", "\n").split()
        text, powers = "\n".join([*halves[::2], ""]), map(int, halves[1::2])
    elif "e" in text:
        text = _SCIENTIFIC.sub(lambda x: f"\n{Decimal(x[1]):f}", "\n" + text)
    usual = _fixed_places(text)
    own = [len(x.partition(".")[2]) for x in text.split()] if usual is None else [usual] * count
    places = list(map(sub, own, powers))
    most = max(0, *(found := set(places)))
    scales = {n: 10 ** (most - n) for n in found}
    figures = map(int, text.replace(".", "").split())
    return list(map(mul, figures, map(scales.__getitem__, places))), Fraction(1, 10**most)


def _fixed_places(text: str) -> int | None:
    """How many digits follow each point, if it is as many each time, as programs mostly write."""
    usual = len(text[:80].partition("\n")[0].partition(".")[2])
    places = rf"\.\d{{{usual}}}" if usual else ""
    return usual if re.fullmatch(rf"(?:\d{{1,40}}+{places}\n)*+", text, re.ASCII) else None


def durations(cells: Sequence[str], text: str) -> Ticks | None:
    """Cells like 1m30.5s or 0:01:30.5, in seconds. `text` has each on a line that ends.

    Only the last number of a cell varies much. What stands around it is read once for each form.
    """
    if _BAD_SECONDS.search(text):
        return None
    bare = list(map(str.rstrip, cells, repeat(ascii_letters + " \xb5\u03bc")))
    heads = list(map(str.rstrip, bare, repeat("0123456789.")))
    amounts = decimals("\n".join(map(str.removeprefix, bare, heads)) + "\n", len(cells))
    forms = list(map(add, map(add, heads, repeat("\n")), map(str.removeprefix, cells, bare)))
    if amounts is None or len(distinct := set(forms)) > 20_000:
        return None
    lines = {form: line for form in distinct if (line := _line(form, amounts[1]))}
    if len(lines) < len(distinct):
        return None
    per = lcm(*(x.denominator for line in lines.values() for x in line))
    base, slope = ({form: int(line[k] * per) for form, line in lines.items()} for k in (0, 1))
    rises = map(mul, amounts[0], map(slope.__getitem__, forms))
    return list(map(add, rises, map(base.__getitem__, forms))), Fraction(1, per)


def _line(form: str, tick: Fraction) -> tuple[Fraction, Fraction] | None:
    """The length of a form whose last number is 0, and what each tick of that number adds."""
    head, _, tail = form.casefold().partition("\n")
    opening = _OPENING.fullmatch(head)
    if not opening or bool(opening["clock"]) == bool(tail) or re.search("[.,']", head):
        return None
    zero, one = (seconds(f"{head}{number}{tail}", Fraction) for number in ("00", "01"))
    return None if zero is None or one is None else (Fraction(zero), (one - zero) * tick)
