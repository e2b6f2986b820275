"""The options of an audit, read once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any

from exactq.auditor.names import Codes, read_quantity
from exactq.errors import InputError
from exactq.numbers.rational import brief_text
from exactq.numbers.read import read_number, read_whole
from exactq.tabular.parse.objects import plain
from exactq.tabular.reading import Reading


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is the keyword of `audit` with that name."""

    horizon: int | None = None
    tolerance: Fraction = Fraction(1, 10**9)
    relative: bool = False
    strict: bool = False
    complete: bool = False
    quantity: str | None = None
    action_codes: Codes = field(default_factory=dict)
    mdp: bool = False
    at: Fraction | None = None
    reading: Reading = field(default_factory=Reading)


OPTIONS = [option.name for option in fields(Settings)]


def read_settings(given: Mapping[str, Any]) -> Settings:
    """The settings that are among these arguments. None stands for the default."""
    readers: dict[str, Callable[[Any], Any]] = {
        "horizon": lambda x: read_whole(x, "`horizon`"),
        "tolerance": lambda x: read_number(x, "`tolerance`"),
        "quantity": lambda x: read_quantity(str(x)),
        "action_codes": _read_codes,
        "at": lambda x: read_number(x, "`at`"),
        "reading": lambda x: x,
    }
    named = (name for name in OPTIONS if given.get(name) is not None)
    settings = Settings(**{name: readers.get(name, bool)(given[name]) for name in named})
    if settings.tolerance < 0:
        raise InputError(f"`tolerance` is {brief_text(settings.tolerance)}; it must be 0 or more")
    return settings


def _read_codes(codes: Any) -> Codes:
    """The numbers that stand for Enter, Wait and Leave, in that order."""
    parts = codes.split(",") if isinstance(codes, str) else plain(codes, "`action_codes`")
    numbers = [read_number(x, "an action's code") for x in parts] if isinstance(parts, list) else []
    if len(numbers) != 3 or len(set(numbers)) != 3:
        raise InputError("`action_codes` takes the numbers for Enter, Wait and Leave, like 0,1,2")
    return {numbers[0]: "E", numbers[1]: "W", numbers[2]: "L"}
