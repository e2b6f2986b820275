"""A box of models: one service law, and an interval for each of rho, c and f.

An interval holds its ends, unless the model does not exist there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from exactq.errors import InputError, quoted
from exactq.model import Model
from exactq.numbers.digits import Rounding, decimal_text, trimmed
from exactq.numbers.rational import brief_text, fraction_text, to_fmpq
from exactq.numbers.read import read_number, read_range
from exactq.service.law import Law

Interval = tuple[Fraction, Fraction]
Intervals = dict[str, Interval]
"""The ends of each of rho, c and f that was given. A fixed one has equal ends."""

_DIGITS = 9
_INSIDE = 100  # a corner that is left out is replaced by a point this part of a side away
_HALVINGS = 9  # so at most 512 disjoint boxes


@dataclass(frozen=True)
class Box:
    service: Law
    intervals: Intervals
    full_control: bool = False
    capacity: int | None = None

    @property
    def free(self) -> list[str]:
        return [name for name, (low, high) in self.intervals.items() if low < high]

    @property
    def left_out(self) -> list[tuple[str, Fraction | int]]:
        """The ends at which there is no model: 0, and a load of 1 with no capacity."""
        return [
            (name, end)
            for name, ends in self.intervals.items()
            for end in ends
            if end == 0 or (name == "rho" and end == 1 and self.capacity is None)
        ]

    @property
    def extent(self) -> str:
        """What a verdict on all of it covers, in words."""
        ends = ", ".join(f"{name} = {end}" for name, end in self.left_out)
        return f"the whole box ({ends} left out, having no model)" if ends else "the whole box"

    def model(self, point: dict[str, Fraction]) -> Model:
        given: dict[str, Any] = {x: point[x] for x in point if x in self.intervals}
        return Model(self.service, **given, full_control=self.full_control, capacity=self.capacity)

    def corners(self) -> Iterator[Model]:
        """The model at each corner, or a little inside one that is left out."""
        sides = (dict.fromkeys(self._inner(name)) for name in self.intervals)
        for point in product(*sides):
            yield self.model(dict(zip(self.intervals, point, strict=True)))

    def _inner(self, name: str) -> Interval:
        low, high = self.intervals[name]
        step = (high - low) / _INSIDE
        first, last = (step if (name, end) in self.left_out else 0 for end in (low, high))
        return low + first, high - last

    def share(self, parts: Sequence[Intervals]) -> Fraction:
        """How much of its volume some disjoint boxes take."""
        return Fraction(sum(prod(self._share(part, x) for x in self.free) for part in parts))

    def _share(self, part: Intervals, name: str) -> Fraction:
        (low, high), (first, last) = part[name], self.intervals[name]
        return (high - low) / (last - first)

    def disjoint(self, parts: Sequence[Intervals], halvings: int = _HALVINGS) -> list[Intervals]:
        """Boxes that cover the same points, and overlap at most on their borders."""
        if not parts:
            return []
        hull = {
            name: (min(x[name][0] for x in parts), max(x[name][1] for x in parts))
            for name in self.intervals
        }
        if hull in parts or not halvings:
            return [hull]
        uneven = [name for name in self.free if any(x[name] != hull[name] for x in parts)]
        name = max(uneven, key=lambda x: self._share(hull, x))
        middle = sum(hull[name], Fraction(0)) / 2
        below = [
            x | {name: (x[name][0], min(x[name][1], middle))} for x in parts if x[name][0] < middle
        ]
        above = [
            x | {name: (max(x[name][0], middle), x[name][1])}
            for x in parts
            if x[name][1] > middle or x[name][0] == middle
        ]
        return self.disjoint(below, halvings - 1) + self.disjoint(above, halvings - 1)

    def __str__(self) -> str:
        law = str(self.service)
        parts = [law if len(law) <= 120 else law[:117] + "..."]
        parts += ["full control" if self.full_control else "", described(self.intervals)]
        parts.append(f"capacity {self.capacity}" if self.capacity else "")
        return ", ".join(filter(None, parts))

    def to_json(self) -> dict[str, Any]:
        fields = {"service": str(self.service), "rho": None, "c": None, "f": None}
        options = {"full_control": self.full_control, "capacity": self.capacity}
        return fields | intervals_json(self.intervals) | options


def described(intervals: Intervals, rounded: bool = False) -> str:
    """If `rounded`, an end that is long to write is moved outwards to a few digits."""

    def text(end: Fraction, rounding: Rounding) -> str:
        plain = brief_text(end)
        if not rounded or len(plain) <= _DIGITS:
            return plain
        return trimmed(decimal_text(to_fmpq(end), _DIGITS, rounding))

    texts = {x: (text(low, "down"), text(high, "up")) for x, (low, high) in intervals.items()}
    return ", ".join(f"{name} = {'..'.join(dict.fromkeys(x))}" for name, x in texts.items())


def intervals_json(intervals: Intervals) -> dict[str, Any]:
    return {name: list(map(fraction_text, ends)) for name, ends in intervals.items()}


def read_box(service: Any, given: dict[str, Any], full_control: bool, capacity: Any) -> Box:
    """`given` maps rho, c and f each to None, a number, `"LOW..HIGH"` or a pair of ends."""
    intervals = {name: _interval(x, name) for name, x in given.items() if x is not None}
    for name, (low, high) in intervals.items():
        if low < 0 < high:
            raise InputError(
                f"the box reaches {name} = {brief_text(low)}, where the model means nothing; "
                f"start `{name}` at 0 or above"
            )
        if name == "rho" and low < 1 < high and capacity is None:
            raise InputError(
                f"the box reaches rho = {brief_text(high)}, where the queue is overloaded; "
                "end `rho` at 1 or below, or give a `capacity`"
            )
    # Each corner must be a model. The first also reads the law and the options.
    first, *_ = Box(service, intervals, full_control, capacity).corners()
    intervals = {"rho": (first.rho, first.rho)} | intervals
    return Box(first.service, intervals, first.full_control, first.capacity)


def _interval(given: Any, name: str) -> Interval:
    if isinstance(given, tuple | list) and len(given) != 2:
        raise InputError(f"`{name}` has {len(given)} ends; give a pair, like (0.5, 0.9)")
    ends = given.split("..") if isinstance(given, str) else given
    ends = list(ends) if isinstance(ends, tuple | list) else [ends]
    if any(
        str(x).strip().lower().lstrip("+-") in ("", "inf", "infinity", "oo", "none") for x in ends
    ):
        raise InputError(f"`{name}` is unbounded; give both of its ends, like 2..8")
    if isinstance(given, str):
        low, high, step = read_range(given, f"`{name}`")
        if step is not None:
            raise InputError(
                f"`{name}` is {quoted(given)}, but a proof covers every real number between "
                "the ends; drop the step, or sweep the grid"
            )
        return low, high
    low, high = (read_number(x, f"`{name}`") for x in (ends[0], ends[-1]))
    if high < low:
        raise InputError(f"`{name}` is an empty interval; put the lower end first")
    return low, high
