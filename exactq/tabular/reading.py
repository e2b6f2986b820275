"""What a user can say about a file that does not speak for itself."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields

from exactq.errors import InputError, flag, quoted

Conditions = str | Iterable[str] | Mapping[str, object]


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

    `where` keeps some rows of a log: it is a condition like "outcome=AGENT" or "job!=*.batch", a
    list of them, or a mapping of columns to values. `skip_empty` leaves out the rows whose time
    is empty. `clock` is "hhmm", "hhmmss" or "plain", for starts and ends that are bare numbers.

    >>> Reading(column="minutes", where={"desk": [1, 2]}).where
    ('desk=1', 'desk=2')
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
    where: Conditions | None = None
    skip_empty: bool | None = None
    clock: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "where", self.conditions() or None)
        if self.skip_empty not in (True, False, None):
            raise InputError(f"`skip_empty` is {quoted(self.skip_empty)}; give True or False")
        object.__setattr__(self, "skip_empty", bool(self.skip_empty) or None)

    def conditions(self) -> tuple[str, ...]:
        """Each condition of `where`, as it is typed in a shell."""
        if isinstance(self.where, Mapping):
            return tuple(f"{k}={x}" for k, given in self.where.items() for x in _each(given))
        return () if self.where is None else tuple(map(str, _each(self.where)))

    def given(self) -> list[tuple[str, str]]:
        """The options that were given, as text, with one pair for each condition."""
        values = [(field.name, getattr(self, field.name)) for field in fields(self)]
        return [(name, str(x)) for name, value in values if value for x in _each(value)]

    def flags(self) -> list[str]:
        """The same options, as the words of a command line."""
        words = ([flag(k)] if k == "skip_empty" else [flag(k), x] for k, x in self.given())
        return [word for pair in words for word in pair]


def _each(given: object) -> Iterable[object]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def option(keyword: str, value: str) -> str:
    """An option with its value, as a message names it."""
    return f"`{keyword}='{value}'`"
