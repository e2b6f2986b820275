"""Lists, dicts and arrays as Python, R, MATLAB and Julia print them. Nothing is executed."""

import re
from collections.abc import Sequence
from typing import Any

from exactq.errors import InputError, quoted
from exactq.tabular.parse.printed.calls import called
from exactq.tabular.table import Table, require_size

_TOKEN = re.compile(
    r"""\s*+(?:[#%](?![\w/]*+[!?]|N/A).*+|("[^"]*+"|'[^']*+'|`[^`]*+`|<[^<>]*+>|=>|[\[\]{}(),;:=]"""
    r"""|[^\s\[\]{}(),;:="']++|\S))"""
)
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_R_SPELLING = re.compile(r"(-?\d++)L|(NA)_[a-z]++_")
_DEEPEST = 12


class NoLiteral(Exception):
    """The text opens like a literal, but is something else."""


class Unclosed(NoLiteral):
    """The text ends inside a bracket."""


class Wrapped(list[Any]):
    """A flat list on several `lines`. They are a matrix's rows for MATLAB, but not for NumPy."""

    def __init__(self, lines: list[list[Any]]) -> None:
        super().__init__(cell for line in lines for cell in line)
        self.lines = lines


class Literal:
    """Reads one value from `lines`, starting at line n and character `at`, and moves past it."""

    def __init__(self, lines: Sequence[str], n: int, at: int, table: Table) -> None:
        self.lines, self.n, self.at, self.table = lines, n, at, table
        self._count = 0

    def value(self, depth: int = 0, ranges: bool = True) -> Any:
        if depth > _DEEPEST:
            raise NoLiteral
        token = self._next()
        if token in _CLOSERS:
            return self._group(token, depth)
        if token in "]}),;:=>":
            raise NoLiteral
        if token[1:] and token[0] in "\"'`":
            return token[1:-1]
        if self._take("("):
            rows, named = self._items(")", depth)
            return called(token, [x for row in rows for x in row], named, self._place())
        word = "".join(match.groups("")) if (match := _R_SPELLING.fullmatch(token)) else token
        return self._range(word) if ranges and self._take(":") else word

    def _place(self) -> str:
        return self.table.place(self.n + 1)

    def _next(self) -> str:
        while not (match := _TOKEN.match(self.lines[self.n], self.at)) or not match[1]:
            if self.n + 1 == len(self.lines):
                raise Unclosed
            self.n, self.at = self.n + 1, 0
        self.at, self._count = match.end(), self._count + 1
        if self._count % 4096 == 0:
            require_size(0, self._count // 2, self.table.source)
        return match[1]

    def _peek(self) -> str:
        place = self.n, self.at
        token = self._next()
        self.n, self.at = place
        return token

    def _take(self, mark: str) -> bool:
        """Move past a mark that follows with no space before it."""
        found = self.lines[self.n].startswith(mark, self.at)
        self.at += found
        return found

    def _range(self, first: str) -> Any:
        """R's 0:11. Anything else with a colon, such as a clock, stays text."""
        parts = [first, self._next()]
        while self._take(":"):
            parts.append(self._next())
        whole = all(re.fullmatch(r"0|[1-9]\d{0,8}", part) for part in parts)
        if len(parts) > 2 or not whole or first not in ("0", "1"):
            return ":".join(parts)
        require_size(0, self._count // 2 + int(parts[1]), self.table.source)
        self._count += 2 * int(parts[1])
        return Span(map(str, range(int(first), int(parts[1]) + 1)))

    def _group(self, opener: str, depth: int) -> Any:
        rows, named = self._items(_CLOSERS[opener], depth)
        if named and rows:
            raise NoLiteral
        if named or not rows:
            return named or []
        return rows[0] if len(rows) == 1 else rows if isinstance(rows, Matrix) else Wrapped(rows)

    def _items(self, closer: str, depth: int) -> tuple[list[list[Any]], dict[Any, Any]]:
        """The items without names, line by line or row by row, and those with names."""
        rows: list[list[Any]] = [[]]
        named: dict[Any, Any] = {}
        line, parted = self.n, False
        while (token := self._peek()) != closer:
            if token in (",", ";"):
                self._next()
                rows += [[]] if token == ";" else []
                line, parted = -1, parted or token == ";"
                continue
            item = self.value(depth + 1, ranges=closer != "}")
            if self._peek() in ("=", "=>", ":"):
                self._next()
                self._name(named, item, self.value(depth + 1))
            else:
                rows += [[]] if 0 <= line < self.n else []
                rows[-1] += item if isinstance(item, Span) else [item]
            line = self.n
        self._next()
        rows = self._whole([row for row in rows if row])
        return Matrix(rows) if parted else rows, named

    def _name(self, named: dict[Any, Any], key: Any, value: Any) -> None:
        key = tuple(map(str, key)) if isinstance(key, list) else str(key)
        if key in named:
            raise InputError(f"{self._place()} has the key {quoted(key)} twice; keep one")
        named[key] = value

    def _whole(self, rows: list[list[Any]]) -> list[list[Any]]:
        """Three dots end a line that MATLAB continues, or stand for what NumPy left out."""
        if not any("..." in row or "\u2026" in row for row in rows):
            return rows
        cells = [cell for row in rows for cell in row]
        if cells[3:-3] == ["..."] or any("..." in row[:-1] or "\u2026" in row for row in rows):
            raise InputError(f"{self._place()}: the display leaves out entries; print all of them")
        joined: list[list[Any]] = [[]]
        for row in rows:
            joined[-1] += [cell for cell in row if cell != "..."]
            joined += [] if row[-1] == "..." else [[]]
        return [row for row in joined if row]


class Span(list[str]):
    """The numbers of a range, which stand for themselves in a list that holds it."""


class Matrix(list[list[Any]]):
    """Rows that semicolons part."""
