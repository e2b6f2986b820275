"""The options of an audit, read once."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from exactq.auditor.names import Codes, read_quantity
from exactq.errors import InputError
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number, read_whole
from exactq.tabular.parse.objects import plain
from exactq.tabular.reading import Reading


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is the keyword of `audit` with that name."""

    horizon: int | None
    tolerance: Fraction
    relative: bool
    strict: bool
    complete: bool
    quantity: str | None
    action_codes: Codes
    mdp: bool
    at: Fraction | None
    reading: Reading


OPTIONS = [option.name for option in fields(Settings)]


def read_settings(
    *,
    horizon: Number = None,
    tolerance: Number = "1e-9",
    quantity: str | None = None,
    action_codes: Any = None,
    at: Number = None,
    reading: Reading | None = None,
    **switches: bool,
) -> Settings:
    if (limit := read_number(tolerance, "`tolerance`")) < 0:
        raise InputError(f"`tolerance` is {brief_text(limit)}; it must be 0 or more")
    return Settings(
        horizon=None if horizon is None else read_whole(horizon, "`horizon`"),
        tolerance=limit,
        quantity=None if quantity is None else read_quantity(str(quantity)),
        action_codes={} if action_codes is None else _read_codes(action_codes),
        at=None if at is None else read_number(at, "`at`"),
        reading=reading or Reading(),
        **{name: bool(switches.get(name)) for name in ("relative", "strict", "complete", "mdp")},
    )


def _read_codes(codes: Any) -> Codes:
    """The numbers that stand for Enter, Wait and Leave, in that order."""
    parts = codes.split(",") if isinstance(codes, str) else plain(codes, "`action_codes`")
    numbers = [read_number(x, "an action's code") for x in parts] if isinstance(parts, list) else []
    if len(numbers) != 3 or len(set(numbers)) != 3:
        raise InputError("`action_codes` takes the numbers for Enter, Wait and Leave, like 0,1,2")
    return {numbers[0]: "E", numbers[1]: "W", numbers[2]: "L"}
