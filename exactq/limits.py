"""How large an input may be. Work past a limit is refused before it starts."""

from __future__ import annotations

from contextvars import ContextVar
from dataclasses import dataclass, field, fields

from exactq.errors import InputError, LimitError


def _limit(default: int, meaning: str) -> int:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The limits in force inside a `with` block, for this thread.

    Args:
        digits: the significant digits that may be asked for.
        precision: the extra digits spent on one sign, before it is called undecided.
        states: the states computed or listed.
        horizon: the steps of a finite horizon.
        work: the terms in one task, such as the points of a claim.
        memory: the megabytes that a computation is estimated to need.
        number_size: the digits in one number, with its exponent written out.
        file_size: the megabytes in a file that is read.
        depth: the levels of nesting in a claim.

    >>> with Limits(states=10**7):
    ...     current().states
    10000000
    """

    digits: int = _limit(100_000, "significant digits")
    precision: int = _limit(5_000, "extra digits spent on one undecided sign")
    states: int = _limit(2_000_000, "states")
    horizon: int = _limit(100_000, "steps of horizon")
    work: int = _limit(20_000_000, "terms of work")
    memory: int = _limit(4_096, "megabytes of memory")
    number_size: int = _limit(1_000_000, "digits in one number")
    file_size: int = _limit(256, "megabytes in one file")
    depth: int = _limit(50, "levels of nesting in a claim")

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if not isinstance(value, int) or value < 1:
                raise InputError(f"`Limits({limit.name}=...)` must be a whole number, 1 or more")

    def __enter__(self) -> Limits:
        _stack.set((*_stack.get(), self))
        return self

    def __exit__(self, *exception: object) -> None:
        _stack.set(_stack.get()[:-1])


def cure(name: str) -> str:
    return f"raise it with `Limits({name}=...)`"


MEANINGS = {limit.name: limit.metadata["meaning"] for limit in fields(Limits)}
_stack: ContextVar[tuple[Limits, ...]] = ContextVar("limits", default=(Limits(),))


def current() -> Limits:
    return _stack.get()[-1]


def require(name: str, amount: int, subject: str) -> None:
    """Refuse `subject` if the `amount` that it needs is past the named limit."""
    limit = getattr(current(), name)
    if amount > limit:
        raise LimitError(f"{subject} is past the limit of {limit:,} {MEANINGS[name]}; {cure(name)}")
