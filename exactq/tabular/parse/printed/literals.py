"""Lists, dicts and arrays as Python, R, MATLAB and Julia print them. Nothing is executed."""

import re
from typing import Any

from exactq.errors import InputError
from exactq.tabular.table import Table, mapping_of, require_declared, require_size

QUOTED = r"""(?:"(?:[^"\\]++|\\.){0,999}+"|'[^']*+')"""
_WORD = r"""[^\s\[\]{}(),;:="']++"""
_TOKEN = re.compile(
    r"\s*+(?:[#%](?![\w/]*+[!?]|N/A).*+"  # a comment, and no error of Excel
    rf"|({QUOTED}|`[^`]*+`|<[^<>]*+>|=>|{_WORD}\(?|\S))"
)
_COLONS = re.compile(rf"(?::{_WORD})++")  # the rest of a clock or a range
_RANGE = re.compile(r"([01]):(0|[1-9]\d{0,8})")
_R_SPELLING = re.compile(r"(-?\d++)L|(NA)_[a-z]++_")
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_DEEPEST = 12
_SEQUENCES = frozenset(["", *"c list dict data.frame tibble vector".split()])
_RATIOS = frozenset("fraction rational mpq fmpq".split())
_WRAPPERS = re.compile(
    r"(?:as|masked_)?array|tensor|matrix|(?:ordered|default)dict|dict_values|counter|deque|tuple"
    r"|(?:float|u?int|str|bytes|bool)(?:\d*|_)|(?:long)?double|numeric|integer"
    r"|decimal|mpf|timedelta|timestamp"
)
_TIME_UNITS = {"days": "d", "hours": "h", "minutes": "min", "seconds": "s", "microseconds": "us"}


class NoLiteral(Exception):
    """The text opens like a literal, but is something else."""


class Unclosed(InputError):
    """The text ends inside a bracket."""


class Wrapped(list[Any]):
    """A flat list on several `lines`. They are a matrix's rows for MATLAB, but not for NumPy."""

    def __init__(self, lines: list[list[Any]]) -> None:
        super().__init__(cell for line in lines for cell in line)
        self.lines = lines


class Literal:
    """Reads values from `lines`, starting at line n and character `at`, and moves past them."""

    def __init__(self, lines: list[str], n: int, at: int, table: Table) -> None:
        self.lines, self.n, self.at = lines, n, at
        self.place, self.size = table.place(n + 1), 0

    def value(self, token: str = "", closers: str = "", is_key: bool = False) -> Any:
        """The value that opens with this token, or the next, inside brackets with `closers`."""
        token = token or self._next()
        if token in "]}),;:=>" or len(closers) > _DEEPEST:
            raise NoLiteral
        if token[-1] in _CLOSERS:
            items, named = self._items(closers + _CLOSERS[token[-1]])
            if items and named and token in _CLOSERS:
                raise NoLiteral
            return _called(token[:-1], items, named, self.place)
        if token[1:] and token[0] in "\"'`":
            return token[1:-1]
        token = "".join(match.groups("")) if (match := _R_SPELLING.fullmatch(token)) else token
        if is_key or not (rest := _COLONS.match(line := self.lines[self.n], self.at)):
            return token
        token, self.at = token + rest[0], rest.end()
        span = _RANGE.fullmatch(token)
        # Among other items of a square bracket, 1:30 is a clock.
        if not span or (len(span[2]) == 2 and closers[-1] != ")" and f"[{token}]" not in line):
            return token
        self._grow(int(span[2]))
        return list(map(str, range(int(span[1]), int(span[2]) + 1)))

    def _next(self) -> str:
        """The next token, on this line or a later one."""
        while not (match := _TOKEN.match(self.lines[self.n], self.at)) or not match[1]:
            self.n, self.at = self.n + 1, 0
            if self.n == len(self.lines):
                cause = "a bracket opens here and never closes, so the text was cut short"
                raise Unclosed(f"{self.place}: {cause}; write it again")
        self.at = match.end()
        return match[1]

    def _grow(self, cells: int) -> None:
        self.size += cells
        if self.size % 4096 < cells:
            require_size(0, self.size, self.place)

    def _items(self, closers: str) -> tuple[list[Any], dict[Any, Any]]:
        """The items without names, which are rows if semicolons part them, and those with names."""
        rows: list[list[Any]] = [[]]
        named, line, parted = [], self.n, False
        while (token := self._next()) != closers[-1]:
            rows += [[]] if token == ";" or (token != "," and 0 <= line < self.n) else []
            if token in ("=", "=>", ":") and rows[-1]:
                key = tuple(map(str, x)) if isinstance(x := rows[-1].pop(), list) else str(x)
                named.append((key, self.value("", closers)))
            elif token not in (",", ";"):
                item = self.value(token, closers, is_key=closers[-1] == "}")
                is_range = isinstance(item, list) and token[-1] not in _CLOSERS
                rows[-1] += item if is_range else [item]
                self._grow(1)
            line, parted = -1 if token == "," else self.n, parted or token == ";"
        rows = self._whole([row for row in rows if row])
        items = rows[0] if len(rows) == 1 else rows if parted else Wrapped(rows)
        return items, mapping_of(named, self.place)

    def _whole(self, rows: list[list[Any]]) -> list[list[Any]]:
        """Three dots end a line that MATLAB continues, or stand for what NumPy left out."""
        cells = [cell for row in rows for cell in row]
        if cells[3:-3] == ["..."] or "\u2026" in cells or any("..." in row[:-1] for row in rows):
            raise InputError(f"{self.place}: the display leaves out entries; print all of them")
        joined: list[list[Any]] = [[]]
        for row in rows:
            joined[-1] += row[:-1] if row[-1] == "..." else row
            joined += [] if row[-1] == "..." else [[]]
        return [row for row in joined if row]


def _called(function: str, items: list[Any], named: dict[Any, Any], place: str) -> Any:
    """The data in a call or a bare bracket. What must be computed stays text, and is no number."""
    whole = function.lower()
    name = whole.rpartition(".")[2]
    if name == "timedelta" and not items:
        return " ".join(f"{named[k]}{x}" for k, x in _TIME_UNITS.items() if k in named)
    if name == "timedelta64" or (name in _RATIOS and len(items) == 2):
        return ("/" if name in _RATIOS else "").join(map(str, items))
    if whole in _SEQUENCES or not items:
        return named | {"": items} if named and items else named or items
    if name == "factor":  # its items are the values, while those of a structure number its levels
        return items[0]
    if whole == "structure" or _WRAPPERS.fullmatch(name):
        return _with_attributes(items[-1] if name == "defaultdict" else items[0], named, place)
    return f"{function}(...)"


def _with_attributes(data: Any, named: dict[Any, Any], place: str) -> Any:
    """An array of NumPy or an object of R, with the size, unit, shape or names that it states."""

    def listed(*spellings: str) -> list[Any]:
        value: Any = next((named[name] for name in spellings if name in named), [])
        return value if isinstance(value, list) else [value]

    if isinstance(data, dict) and (names := listed("row.names")):  # or NA, and minus their number
        size = whole_number(str(names[-1]).lstrip("-")) if names[0] == "NA" else len(names)
        for column in data.values():
            require_declared(place, size, len(column) if isinstance(column, list) else 1)
    if isinstance(data, dict) or not named:
        return data
    cells = data if isinstance(data, list) else [data]
    if shape := listed("shape"):
        require_declared(place, whole_number(shape[0]), len(cells))
    if levels := dict(enumerate(listed("levels", ".Label"), 1)):
        cells = [levels.get(whole_number(code), code) for code in cells]
    if unit := named.get("units") or str(named.get("dtype")).partition("timedelta64[")[2][:-1]:
        cells = [f"{amount} {unit}" for amount in cells]
    sizes = listed("dim", ".Dim") or [named.get("nrow"), named.get("ncol")]
    if len(sizes) == 2 and any(sizes := list(map(whole_number, sizes))):
        sizes = [size or len(cells) // max(sizes) for size in sizes]
        rows = matrix(cells, sizes, named.get("byrow") in ("TRUE", "T"), place)
        heads = listed("dimnames", ".Dimnames")[1:]
        return [heads[0], *rows] if heads and isinstance(heads[0], list) else rows
    if names := listed("names", ".Names"):
        require_declared(place, len(names), len(cells))
        return mapping_of(zip(map(str, names), cells, strict=True), place)
    return cells if isinstance(data, list) else cells[0]


def matrix(cells: list[Any], sizes: list[Any], by_row: bool, place: str) -> list[Any]:
    """The rows of a matrix whose entries are listed `by_row`, or else by column."""
    rows, columns = map(whole_number, sizes)
    require_declared(place, rows * columns, len(cells))
    starts = range(min(rows, len(cells)))
    return [cells[n * columns : (n + 1) * columns] if by_row else cells[n::rows] for n in starts]


def whole_number(value: Any) -> int:
    """A stated size, or 0 for anything else."""
    return int(value) if re.fullmatch(r"[0-9]{1,9}", str(value)) else 0
