"""Lists, dicts and arrays as Python, R, MATLAB and Julia print them. Nothing is executed."""

import re
from collections.abc import Sequence
from typing import Any

from exactq.errors import InputError
from exactq.tabular.parse.printed.calls import called
from exactq.tabular.table import Table, mapping_of, require_size

_TOKEN = re.compile(
    r"""\s*+(?:[#%](?![\w/]*+[!?]|N/A).*+|("[^"]*+"|'[^']*+'|`[^`]*+`|<[^<>]*+>|=>|[\[\]{}(),;:=]"""
    r"""|[^\s\[\]{}(),;:="']++|\S))"""
)
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_R_SPELLING = re.compile(r"(-?\d++)L|(NA)_[a-z]++_")
_DEEPEST = 12


class NoLiteral(Exception):
    """The text opens like a literal, but is something else."""


class Unclosed(InputError):
    """The text ends inside a bracket."""


class Span(list[str]):
    """The numbers of a range, which stand for themselves in a list that holds it."""


class Wrapped(list[Any]):
    """A flat list on several `lines`. They are a matrix's rows for MATLAB, but not for NumPy."""

    def __init__(self, lines: list[list[Any]]) -> None:
        super().__init__(cell for line in lines for cell in line)
        self.lines = lines


class Literal:
    """Reads one value from `lines`, starting at line n and character `at`, and moves past it."""

    def __init__(self, lines: Sequence[str], n: int, at: int, table: Table) -> None:
        self.lines, self.n, self.at, self.table = lines, n, at, table
        self._place, self._count = table.place(n + 1), 0

    def value(self, depth: int = 0, ranges: bool = True) -> Any:
        if depth > _DEEPEST or (token := self._next()) in "]}),;:=>":
            raise NoLiteral
        if token in _CLOSERS:
            items, named = self._items(_CLOSERS[token], depth)
            if items and named:
                raise NoLiteral
            return named or items
        if token[1:] and token[0] in "\"'`":
            return token[1:-1]
        if self._take("("):
            return called(token, *self._items(")", depth), self._place)
        word = "".join(match.groups("")) if (match := _R_SPELLING.fullmatch(token)) else token
        return self._range(word) if ranges and self._take(":") else word

    def _next(self, peek: bool = False) -> str:
        """The next token, on this line or a later one. To `peek` at it is not to move."""
        n, at = self.n, self.at
        while not (match := _TOKEN.match(self.lines[n], at)) or not match[1]:
            if (n := n + 1) == len(self.lines):
                cause = "a bracket opens here and never closes, so the text was cut short"
                raise Unclosed(f"{self._place}: {cause}; write it again")
            at = 0
        if not peek:
            self.n, self.at = n, match.end()
        self._count += 1
        if self._count % 4096 == 0:
            require_size(0, self._count // 2, self.table.source)
        return match[1]

    def _take(self, mark: str) -> bool:
        """Move past a mark that follows with no space before it."""
        found = self.lines[self.n].startswith(mark, self.at)
        self.at += found
        return found

    def _range(self, first: str) -> Any:
        """R's 0:11. Anything else with a colon, such as a clock, stays text."""
        text = f"{first}:{self._next()}"
        while self._take(":"):
            text += f":{self._next()}"
        if not re.fullmatch(r"[01]:(?:0|[1-9]\d{0,8})", text):
            return text
        self._count += 2 * int(text[2:])
        require_size(0, self._count // 2, self.table.source)
        return Span(map(str, range(int(first), int(text[2:]) + 1)))

    def _items(self, closer: str, depth: int) -> tuple[list[Any], dict[Any, Any]]:
        """The items without names, which are rows if semicolons part them, and those with names."""
        rows: list[list[Any]] = [[]]
        named, line, parted = [], self.n, False
        while (token := self._next(peek=True)) != closer:
            if token in (",", ";"):
                rows += [[]] if self._next() == ";" else []
                line, parted = -1, parted or token == ";"
                continue
            item = self.value(depth + 1, ranges=closer != "}")
            if self._next(peek=True) in ("=", "=>", ":"):
                self._next()
                key = tuple(map(str, item)) if isinstance(item, list) else str(item)
                named.append((key, self.value(depth + 1)))
            else:
                rows += [[]] if 0 <= line < self.n else []
                rows[-1] += item if isinstance(item, Span) else [item]
            line = self.n
        self._next()
        rows = self._whole([row for row in rows if row]) or [[]]
        items = rows[0] if len(rows) == 1 else rows if parted else Wrapped(rows)
        return items, mapping_of(named, self._place)

    def _whole(self, rows: list[list[Any]]) -> list[list[Any]]:
        """Three dots end a line that MATLAB continues, or stand for what NumPy left out."""
        cells = [cell for row in rows for cell in row]
        if cells[3:-3] == ["..."] or "\u2026" in cells or any("..." in row[:-1] for row in rows):
            raise InputError(f"{self._place}: the display leaves out entries; print all of them")
        joined: list[list[Any]] = [[]]
        for row in rows:
            joined[-1] += row[:-1] if row[-1] == "..." else row
            joined += [] if row[-1] == "..." else [[]]
        return [row for row in joined if row]
