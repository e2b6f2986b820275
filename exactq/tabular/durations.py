"""Lengths of time as people write them, in exact seconds."""

import re
from collections.abc import Callable
from fractions import Fraction

Seconds = int | Fraction
DAY = 86400

_SPELLINGS: dict[Seconds, str] = {
    Fraction(1, 10**9): "ns nsec nsecs nanos nanosecond nanoseconds",
    Fraction(1, 10**6): "us \u03bcs usec usecs micros microsecond microseconds",
    Fraction(1, 10**3): "ms msec msecs millis millisecond milliseconds",
    1: "s sec secs second seconds second(s) sek sekunden seconde secondes seg segundos",
    60: "min m mn mins minute minutes minute(s) minuten minutos minuti",
    3600: "h hr hrs hour hours hour(s) std stunde stunden heure heures horas",
    86400: "d day days day(s)",
}
UNITS = {name: size for size, names in _SPELLINGS.items() for name in names.split()}
SYMBOLS = {size: names.split()[0] for size, names in _SPELLINGS.items()}
UNIT = "(?:{})(?![^\\W\\d])".format("|".join(map(re.escape, sorted(UNITS, reverse=True))))
AMOUNT = r"(?:\d(?:[.,]?\d|'\d{3}){0,200}+(?:\.(?!\d))?+|\.\d{1,200}+)(?:e[+-]?\d{1,3}+)?+"

_PART = re.compile(rf"(?P<amount>{AMOUNT}) ?(?P<unit>{UNIT}|''|['\"\u201d])\.?[ ,:+]*+(?:and )?")
_MARKS = {"'": 60, "''": 1, '"': 1, "\u201d": 1}
_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,4}[.:+-]|\+\d{1,9} )(?=\d\d?:\d\d:\d\d))?"
    r"(?P<first>\d{1,9}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?"
    rf"(?:[.,](?P<places>\d{{1,30}}))?(?: ?(?P<unit>{UNIT}))?"
)
_ISO = re.compile(
    rf"p(?=.*\d)(?:0y)?(?:0m)?(?:({AMOUNT})d)?(?:t(?:({AMOUNT})h)?(?:({AMOUNT})m)?(?:({AMOUNT})s)?)?"
)
_SIXTIETHS = re.compile(r"[0-5]\d")


def seconds(text: str, amount: Callable[[str], Seconds], lead: Seconds = 60) -> Seconds | None:
    """The length that folded text gives, or None. The 3 of `3:25` counts `lead` seconds each.

    `amount` reads a number, and so knows the decimal mark.

    >>> [int(seconds(x, Fraction)) for x in ("0:03:25", "3m25s", "pt3m25s", "0 days 00:03:25")]
    [205, 205, 205, 205]
    """
    if text.startswith("-"):
        length = seconds(text.lstrip("-"), amount, lead)
        return length and -length
    if clock := _CLOCK.fullmatch(text):
        return _on_clock(clock, lead)
    if iso := _ISO.fullmatch(text):
        sizes = zip(iso.groups(), (86400, 3600, 60, 1), strict=True)
        return sum(amount(number) * size for number, size in sizes if number)
    return _in_parts(text, amount)


def _on_clock(clock: re.Match[str], lead: Seconds) -> Seconds | None:
    days, first, second, third, places, unit = clock.groups()
    part = Fraction(int(places), 10 ** len(places)) if places else 0
    if third:
        hours = int(first) + (int(days[:-1]) * 24 if days else 0)
        return (hours * 60 + int(second)) * 60 + int(third) + part
    lead = UNITS[unit] if unit else 60 if places else lead
    return (int(first) * 60 + int(second) + part) * (lead // 60) if lead in (60, 3600) else None


def _in_parts(text: str, amount: Callable[[str], Seconds]) -> Seconds | None:
    """Amounts in falling units, as in 1h 5m, and then perhaps a clock or bare sixtieths."""
    at = 0
    total: Seconds = 0
    size: Seconds = 10**6
    while part := _PART.match(text, at):
        if (unit := UNITS.get(part["unit"]) or _MARKS[part["unit"]]) >= size:
            return None
        at, size, total = part.end(), unit, total + amount(part["amount"]) * unit
    if not at or at == len(text):
        return total if at else None
    if size == 86400 and (clock := _CLOCK.fullmatch(text, at)):
        return total + (_on_clock(clock, 3600) or 0)
    if size in (60, 3600) and _SIXTIETHS.fullmatch(text, at):
        return total + int(text[at:]) * (size // 60)
    return None
