"""Long columns of plain times, read with no `Fraction` for each cell.

Each function gives None unless every cell has a form that it is sure of.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from math import lcm
from operator import add, mul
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
    if text.count("\n") != count or not _DECIMALS.fullmatch(text):
        return None
    powers = None
    if text.count("e") == count:
        halves = text.replace("e", "\n").split()
        text, powers = "\n".join(halves[::2]), map(int, halves[1::2])
    elif "e" in text:
        text = _SCIENTIFIC.sub(lambda x: f"\n{Decimal(x[1]):f}", "\n" + text)
    figures = list(map(int, text.replace(".", "").split()))
    places = _places(text, count)
    if powers is not None:
        places = [n - power for n, power in zip(places, powers, strict=True)]
    most = max(0, *(found := set(places)))
    if found != {most}:
        scales = {n: 10 ** (most - n) for n in found}
        figures = list(map(mul, figures, map(scales.__getitem__, places)))
    return figures, Fraction(1, 10**most)


def _places(text: str, count: int) -> list[int]:
    """How many digits follow each point. A program mostly writes as many each time."""
    usual = len(text[:50].partition("\n")[0].partition(".")[2])
    if "." not in text or re.fullmatch(rf"(?:\d*+\.\d{{{usual}}}\n)*+", text):
        return [usual] * count
    return [len(x.partition(".")[2]) for x in text.split()]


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
