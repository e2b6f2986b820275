"""What a user can say about a file that does not speak for itself."""

from dataclasses import dataclass

from exactq.errors import InputError


class OptionNeeded(InputError):
    """The input may be sound, but the caller must say more about it."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read a file. Whatever is left as None is found from the file itself.

    `column` is the name or number of the column to read, `decimal` is "point" or "comma",
    `delimiter` parts the cells, `encoding` is a name like "cp1252", and `sheet` picks a sheet
    of a workbook. For a log of service times, `start` and `end` name the columns of times at
    which service began and ended, `weights` names a column of counts, and `time_unit` is "ms",
    "s", "min" or "h".

    >>> Reading(column="minutes", decimal="comma").column
    'minutes'
    """

    column: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    start: str | None = None
    end: str | None = None
    weights: str | None = None
    time_unit: str | None = None
