"""The values that one option takes. They are computed from their place, never listed."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, zip_longest
from math import prod
from typing import Any, NamedTuple

from exactq.errors import InputError, quoted
from exactq.numbers.rational import exact_text, fraction_text
from exactq.numbers.read import Number, read_number, read_range
from exactq.service.law import Law
from exactq.service.registry import LAWS, read_law, timed_law
from exactq.tabular.reading import Reading

FINE = 10**6  # the steps that a sample cuts a range into, where it has none

_USAGES = {name: rest for name, _, rest in (usage.partition(":") for usage in LAWS)}
_FILE_LAW = re.compile("|".join(name for name, rest in _USAGES.items() if rest == "FILE"))
_NUMBER = r"(?:[\d eE/+-]|\.(?!\.))++"
_RANGE = rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?"
_LIST = re.compile(rf"(?:{_RANGE}|{_NUMBER})(?:,(?:{_RANGE}|{_NUMBER}))++")
_RANGES = re.compile(rf"(?<=[:,@*])({_RANGE})(?=[,@)]|$)")


class _Progression(NamedTuple):
    low: Fraction
    step: Fraction
    size: int


class Axis:
    """Numbers, lists and ranges, one after another.

    A range with no step counts by 1 if its ends are whole. In a sample it is cut finely
    instead, unless its ends are whole and `counting` says that whole values are usual.

    >>> axis = Axis("0.1..0.5:0.2,2/3", "`rho`")
    >>> [str(axis[k]) for k in range(axis.size)]
    ['1/10', '3/10', '1/2', '2/3']
    """

    def __init__(
        self, given: Number, name: str, sampled: bool = False, counting: bool = True
    ) -> None:
        def progression(item: Number) -> _Progression:
            if not isinstance(item, str):
                return _Progression(read_number(item, name), Fraction(1), 1)
            low, high, step = read_range(item, name)
            whole = low.denominator == high.denominator == 1
            if low == high or (step is None and whole and (counting or not sampled)):
                step = Fraction(1)
            elif step is None and not sampled:
                raise InputError(
                    f"{name} {quoted(item)} has no step; write it like 0.1..0.9:0.1, "
                    "or draw from it with `sample`"
                )
            step = step or (high - low) / FINE
            return _Progression(low, step, (high - low) // step + 1)

        self._parts = [progression(item) for item in _items(given)]
        if not self._parts:
            raise InputError(f"{name} has no values; give at least one")
        self._starts = list(accumulate((part.size for part in self._parts), initial=0))
        self.size = self._starts[-1]

    def __getitem__(self, k: int) -> Fraction:
        place = bisect_right(self._starts, k) - 1
        low, step, _ = self._parts[place]
        return low + step * (k - self._starts[place])

    def identity(self) -> Any:
        return _content(self._parts)


def _items(given: Number) -> list[Number]:
    if isinstance(given, str):
        return list(given.split(","))
    if isinstance(given, range) and given and given.step > 0:
        return [f"{given[0]}..{given[-1]}:{given.step}"]
    if isinstance(given, Iterable) and not isinstance(given, bytes):
        return [item for part in given for item in _items(part)]
    return [given]


def pick(axes: Sequence[Axis], k: int) -> tuple[int, list[Fraction]]:
    """Point k of a grid whose last axis runs fastest, after how many whole grids."""
    values = []
    for axis in reversed(axes):
        k, place = divmod(k, axis.size)
        values.append(axis[place])
    return k, values[::-1]


@dataclass(frozen=True)
class Family:
    """The laws of one `--service`: one `law`, or the texts that have `axes` between `pieces`.

    A user's own class of law has no spelling on the command line, and so no pieces. `rate` is the
    service rate of a SciPy distribution whose scale is not part of its law.
    """

    pieces: tuple[str, ...]
    axes: tuple[Axis, ...] = ()
    law: Law | None = None
    rate: Fraction | None = None

    @property
    def size(self) -> int:
        return prod(axis.size for axis in self.axes)

    def text(self, k: int) -> str | None:
        numbers = map(exact_text, pick(self.axes, k)[1])
        return "".join(map("".join, zip_longest(self.pieces, numbers, fillvalue=""))) or None

    def __getitem__(self, k: int) -> Law:
        return _law(self.text(k)) if self.law is None else self.law

    def identity(self) -> Any:
        if self.law is None:
            return [self.pieces, *(axis.identity() for axis in self.axes)]
        return (
            [law_identity(self.law), _content(self.rate)] if self.rate else law_identity(self.law)
        )


def law_identity(law: Law) -> Any:
    """The law's name, and also its content where the name does not fix that."""
    return str(law) if _self_contained(str(law)) else [str(law), _content(law)]


_law = lru_cache(maxsize=16)(read_law)


def read_family(
    service: Law | str, reading: Reading | None, sampled: bool, timed: bool = False
) -> Family:
    """Any number in a law may be a range. A law of one parameter takes a list too.

    `timed` says that the law must give the service rate.

    >>> family = read_family("uniform:0..1:0.5,2", None, False)
    >>> [family.text(k) for k in range(family.size)]
    ['uniform:0,2', 'uniform:0.5,2', 'uniform:1,2']
    """
    if not isinstance(service, str):
        law, mean = timed_law(service, needs_mean=timed)
        rate = 1 / mean if timed and mean and mean != law.mean else None
        return Family((str(law),) if _name(str(law)) in _USAGES else (), law=law, rate=rate)
    name, argument = _name(service), service.partition(":")[2]
    if _USAGES.get(name, "").isalpha() and _LIST.fullmatch(argument):
        pieces = [f"{name}:", argument, ""]
    else:
        pieces = _RANGES.split(service)
    if len(pieces) == 1 or not _self_contained(service):
        return Family((service,), law=read_law(service, reading))
    return Family(tuple(pieces[::2]), tuple(Axis(x, "`service`", sampled) for x in pieces[1::2]))


def _name(service: str) -> str:
    return service.partition(":")[0].strip().lower().replace("_", "-")


def _self_contained(service: str) -> bool:
    """Whether the text says all about a law: it is one of ours, and no part of it has a file."""
    return _name(service) in _USAGES and not _FILE_LAW.search(service.lower().replace("_", "-"))


def _content(value: Any) -> Any:
    """A value as JSON that is the same in every process."""
    if is_dataclass(value):
        return [_content(getattr(value, field.name)) for field in fields(value) if field.compare]
    if isinstance(value, tuple | list):
        return [_content(item) for item in value]
    return fraction_text(value) if isinstance(value, Fraction | int) else str(value)
