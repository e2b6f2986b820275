"""Dates and times of day, as logs and spreadsheets write them."""

import re
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from exactq.tabular.durations import Seconds

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_MONTH = f"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}\\.?"
DATE = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?(?:\d{4}[-/.]\d\d?[-/.]\d\d?"
    r"|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d\d?[-/ ]{_MONTH}[-/ ](?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}})"
)
ZONE = r"(?:z|utc|gmt|[a-z]{1,3}[sde]t)?(?:[+-]\d\d(?::?\d\d)?)?"
_TIME = (
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,](?P<places>\d{1,30}))?)?"
    rf"(?: ?(?P<half>[ap])\.?m\.?)? ?(?P<zone>{ZONE})(?: [a-z]{{3,4}}|\[[\w/]+\])?"
)
_STAMP = re.compile(rf"(?P<date>{DATE})(?:(?:t|:|,? ++(?:at )?){_TIME})?")
_CLOCK = re.compile(rf"(?P<date>){_TIME}")
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d):?(\d\d)")
_CTIME = re.compile(rf"(?:[a-z]{{3}} )?({_MONTH}) +(\d\d?) (\d+:\S+(?: [a-z]+)?)(?: (\d{{4}}))?")
_OFFSET = re.compile(r"([+-])(\d\d):?(\d\d)?")
_OFFSETS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "edt": -4, "est": -5}


Days = tuple[int | None, int | None] | None
"""The number of a date in two readings: with the day first and with the month first, or else in a
common year and in a leap year, if it has none. A bare time has None.
"""


class Moment(NamedTuple):
    days: Days
    time: Seconds
    zone: str  # "utc" once an offset has been taken off the time


def moment(text: str) -> Moment | None:
    """What folded text says, or None if it is no date or time of day."""
    match = _STAMP.fullmatch(text) or _CLOCK.fullmatch(text) or _STAMP.fullmatch(_respelled(text))
    if match is None:
        return None
    day, hour, minute, second, places, half, zone = match.groups("")
    days, hours = _days(day) if day else None, int(hour or 0)
    if days == (None, None) or hours > (12 if half else 24):
        return None
    if half:
        hours = hours % 12 + 12 * (half == "p")
    time: Seconds = hours * 3600 + int(minute or 0) * 60 + int(second or 0)
    if places:
        time += Fraction(int(places), 10 ** len(places))
    offset = _offset(zone)
    return Moment(days, time, zone) if offset is None else Moment(days, time - offset, "utc")


def _respelled(text: str) -> str:
    """20260302T090000 and C's `Mon Mar  2 09:00:00 2026`, with the date written as usual."""
    if match := _CTIME.fullmatch(text):
        return "{0} {1} {3} {2}".format(*match.groups("0000"))
    return _COMPACT.sub(r"\1-\2-\3 \4:\5:\6", text.strip("[]"))


@lru_cache(maxsize=64)
def _offset(zone: str) -> int | None:
    if match := _OFFSET.search(zone):
        return int(match[1] + "1") * (int(match[2]) * 3600 + int(match[3] or 0) * 60)
    return _OFFSETS[zone] * 3600 if zone in _OFFSETS else None


@lru_cache(maxsize=4096)
def _days(text: str) -> tuple[int | None, int | None]:
    figures = re.findall(r"\d+", text)
    numbers = list(map(int, figures))
    if len(numbers) == 2:
        month = next(n for n, name in enumerate(_MONTHS, 1) if name in text)
        day, year = numbers
        return _ordinal(year or 2001, month, day), _ordinal(year or 2004, month, day)
    if len(figures[0]) == 4:
        return _ordinal(*numbers), _ordinal(*numbers)
    first, second, year = numbers
    day_first = _ordinal(year, second, first)
    return day_first, day_first if "." in text else _ordinal(year, first, second)


def _ordinal(year: int, month: int, day: int) -> int | None:
    try:
        return date(year + 2000 * (year < 100), month, day).toordinal()
    except ValueError:
        return None
