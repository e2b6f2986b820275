"""The values that an index takes, and the record of those that a verdict covers.

An index takes finitely many values. If it stands for a real argument, such as a time, and its
steps miss an end of its range, then a pass covers less than was typed, and holds only in part.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from exactq.language.tree import Node
from exactq.numbers.rational import exact_text, fraction_text

Index = int | Fraction  # a whole number is always an int
Where = dict[str, Index]

_LISTED = 6  # values that are shown one by one


@dataclass(frozen=True)
class Span:
    """`count` values, `step` apart. `cut` says that a real index misses an end of its range."""

    first: Index
    step: Index
    count: int
    cut: bool = False

    def __getitem__(self, n: int) -> Index:
        value = self.first + n * self.step
        return int(value) if value.denominator == 1 else value

    def __iter__(self) -> Iterator[Index]:
        return map(self.__getitem__, range(self.count))


def where_text(where: Where) -> str:
    """Like ` at i = 4, x = 0.5`, or nothing where there is no index."""
    at = ", ".join(f"{name} = {exact_text(value)}" for name, value in where.items())
    return f" at {at}" if at else ""


def index_json(value: Index) -> int | str:
    """A whole number as it is, and any other as the text of its fraction."""
    return value if isinstance(value, int) else fraction_text(value)


class Coverage:
    """The index values behind a verdict. A `Scope` notes its ranges here, and whoever tests a
    point calls `take`. With `revisits`, a point may be taken again later, and counts once."""

    def __init__(self, revisits: bool = False) -> None:
        self._revisits = revisits
        self._seen: set[tuple[Index, ...]] = set()
        self._points = 0
        self._values: dict[str, set[Index]] = {}
        self._real: set[str] = set()
        self._cut: dict[str, None] = {}  # the ranges, as typed
        self._sums: dict[tuple[str, str], set[Index]] = {}  # the ends that each sum has had

    def take(self, where: Where) -> None:
        if (point := tuple(where.values())) in self._seen:
            return
        if self._revisits:
            self._seen.add(point)
        self._points += 1
        for name, value in where.items():
            self._values.setdefault(name, set()).add(value)

    def include(self, other: Coverage) -> None:
        """Add what another has noted. Both must allow `revisits`."""
        self._seen |= other._seen
        self._points = len(self._seen)
        self._real |= other._real
        self._cut |= other._cut
        for name, values in other._values.items():
            self._values.setdefault(name, set()).update(values)
        for over, ends in other._sums.items():
            self._sums.setdefault(over, set()).update(ends)

    def ranged(self, over: Node, span: Span) -> None:
        if over.real:
            self._real.add(over.value)
        if span.cut:
            self._cut[over.text] = None

    def summed(self, over: Node, span: Span) -> None:
        ends = (span[0], span[span.count - 1]) if span.count else ()
        self._sums.setdefault((over.value, over.text), set()).update(ends)

    @property
    def cut(self) -> str:
        """Why a pass holds only in part, or nothing if it is whole."""
        if not self._cut:
            return ""
        return (
            f"the steps miss an end of {' and of '.join(self._cut)}, and nothing between two "
            "steps is checked; give a step that meets both ends, like x=0..0.9:0.1"
        )

    def __str__(self) -> str:
        """Like `i = 0..9, x = 0, 0.5, 1 (30 points); summed k = 0..9`."""
        parts = []
        if self._values:
            spans = (
                f"{name} = {_listed(values) if self._is_real(name) else _ends(values)}"
                for name, values in self._values.items()
            )
            unit = "point" if self._points == 1 else "points"
            parts.append(f"{', '.join(spans)} ({self._points:,} {unit})")
        for (name, typed), ends in self._sums.items():
            empty = f"the sum over {typed} has no terms"
            parts.append(f"summed {name} = {_ends(ends)}" if ends else empty)
        return "; ".join(dict.fromkeys(parts))

    def _is_real(self, name: str) -> bool:
        return name in self._real or not all(isinstance(x, int) for x in self._values[name])


def _ends(values: set[Index]) -> str:
    return "..".join(map(exact_text, sorted({min(values), max(values)})))


def _listed(values: set[Index]) -> str:
    """Values that must not be mistaken for an interval."""
    ordered = sorted(values)
    if len(ordered) <= _LISTED:
        return ", ".join(map(exact_text, ordered))
    first, second, last = (exact_text(ordered[n]) for n in (0, 1, -1))
    if len({high - low for low, high in pairwise(ordered)}) == 1:
        return f"{first}, {second}, ..., {last}"
    return f"{len(ordered):,} values from {first} to {last}"
