"""The options of an audit, read once."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from exactq.auditor.given import read_codes
from exactq.auditor.names import Codes, read_quantity
from exactq.errors import InputError
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number, read_whole
from exactq.tabular.reading import Reading


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is the keyword of `audit` with that name."""

    horizon: int | None
    tolerance: Fraction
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
    strict: bool = False,
    complete: bool = False,
    quantity: str | None = None,
    action_codes: Any = None,
    mdp: bool = False,
    at: Number = None,
    reading: Reading | None = None,
) -> Settings:
    if (limit := read_number(tolerance, "`tolerance`")) < 0:
        raise InputError(f"`tolerance` is {brief_text(limit)}; it must be 0 or more")
    return Settings(
        horizon=None if horizon is None else read_whole(horizon, "`horizon`"),
        tolerance=limit,
        strict=bool(strict),
        complete=bool(complete),
        quantity=None if quantity is None else read_quantity(str(quantity)),
        action_codes=read_codes(action_codes),
        mdp=bool(mdp),
        at=None if at is None else read_number(at, "`at`"),
        reading=reading or Reading(),
    )
