"""Take the printed values out of a text. The lines that are left may hold a table."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress, count
from typing import Any

from exactq.errors import InputError
from exactq.tabular.cells import is_number
from exactq.tabular.failures import is_report
from exactq.tabular.kinds import DIGITS, is_datum, kind_of
from exactq.tabular.parse.delimited import words
from exactq.tabular.parse.printed import labelled
from exactq.tabular.parse.printed.labelled import Field, LabelledLine, is_vector, repeated
from exactq.tabular.parse.printed.literals import Literal, NoLiteral, Unclosed, Wrapped
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.table import Table, require_declared, require_size

_BLOCK = 1000
_SIGNS = (*"=[{($*", "<-", "->", "Column", "Common")
_MARKED = re.compile("|".join([*map(re.escape, _SIGNS), r":(?!\d\d)|(?<!\d):"]))  # but no clock
_WORDY = re.compile(_MARKED.pattern + r"|[A-Za-z]{4}|\^C")
_LABEL = re.compile(labelled.LABEL + r"(?<!\d:(?=\d\d))")
_PAIR = re.compile(_LABEL.pattern + r"\s*+[^\s,;|]*+")
_STATEMENT = re.compile(rf"\s*+(?:[^\W\d]\S*+ )*?{_LABEL.pattern}\s")  # opens like `s = 2`
_NUMBERED = re.compile(r"\s*+[^\W\d]\w*+ ++\d++ ?(?::|->) ")  # State 3: 2.96
_OPENING = re.compile(r"\s*+(?:[^\W\d][\w.]*+)?[\[{(]")
_DATA_OPENING = re.compile(r"""\s*+(?:[\w.]*+[\[{(]\s*+)++(?:[-+.\d"'`]|[\w.]++ ?=|$)""")
_DATA_ROW = re.compile(r"\s*+[-+]?\.?\d[\d.eE+-]*+(?:[,;\t]|\s*+$|\s++[-\d])")
_R_NAME = re.compile(r"(?:\$[\w.`]++)*\$`?([\w.]++)`?\s*+|\[\[\d++\]\]\s*+")
_PART = re.compile(
    r" *+(?:\[(?P<index>\d{1,9})\](?= ++[^\s\[])"  # R
    r"|Columns? (?P<first>\d{1,9})(?: (?:through|and) (?P<last>\d{1,9}))?:? *+$"  # MATLAB
    r"|1\.0++e[+-]\d++ ++\* *+$|Common scale factor)"
)
_NO_CELL = re.compile(r"^[$]|^/$|,")  # a name in R, the end of a namelist, or a row of a table
_DELIMITERS = re.compile(r",(?! )|[;\t|](?=.*\S)")

Block = tuple[Any, int]
"""A value, and the position of the first line after it."""


class Scanner:
    """Moves what it recognises from `lines` to `statements`, and leaves those lines empty.

    With `failures`, text that tells of a failure is skipped, along with its traceback. Each
    method that takes something from line n returns the position after it, or else 0.
    """

    def __init__(self, lines: list[str], table: Table, failures: bool) -> None:
        self.lines, self.table, self.failures = lines, table, failures
        self.statements: list[labelled.Statement] = []
        marked = list(_marked(lines, failures))
        for n in marked if failures else ():  # first, since one may break into a printed value
            in_value = re.search(r"""["'=\[{]""", lines[n])
            if COMMENT.match(lines[n]) or not (in_value or self._is_row(n)):
                end = self._failure(n)
                lines[n:end] = [""] * (end - n)
        for n in marked:
            if lines[n] and not COMMENT.match(lines[n]) and not self._is_row(n):
                end = self._unnamed(n) or (failures and self._failure(n)) or self._labelled(n)
                lines[n:end] = [""] * (end - n)

    def _is_row(self, n: int) -> bool:
        """Whether a line is parted as a line near it is, and so is a row of the same table.

        Cells like `erlang:2` may pass for names and values. So a line needs a cell beside them,
        unless it has the delimiters of the line above.
        """
        above = next(filter(None, self.lines[max(n - 3, 0) : n][::-1]), "")
        if above and set(_delimiters(above)[:1]) & set(_delimiters(self.lines[n])):
            return True
        line = _unquoted(self.lines[n])[:300] if above or n < 20 else ""
        if not (labels := _labels(line)) or self.table.wants(*labels) or _STATEMENT.match(line):
            return False
        own = re.findall(r"[^\s,;|]+", _PAIR.sub(" ", line))
        has_data = any(map(is_datum, own))
        # A solver also states its settings, in lines like `Run 3, rho=0.8`.
        if not own or (any(map(self.table.known, labels)) and (self.failures or not has_data)):
            return False
        below = (x for x in self.lines[n : n + 20] if has_data and not _labels(_unquoted(x)))
        return bool(_partings(self.lines[n]) & (_partings(above) | _partings(next(below, ""))))

    def _failure(self, n: int) -> int:
        if _DATA_ROW.match(self.lines[n]) or not is_report(self.lines[n], self.table.known):
            return 0
        end = n + 1
        while end < len(self.lines) and re.match(r"\s{2,}[^\s\d.+-]|\tat ", self.lines[end]):
            end += 1
        self.table.skip_all(range(n + 1, end + 1))
        return end

    def _unnamed(self, n: int) -> int:
        """A value that opens its line. The line above may hold its name alone, as R's $V does."""
        named = _R_NAME.fullmatch(self.lines[n])
        if (block := self._below(n + 1, wanted=True) if named else self._value_at(n)) is None:
            return 0
        if not named and isinstance(block[0], str) and '"' in self.lines[n]:  # R prints a message
            self.lines[n] = block[0]
            return 0
        name, above = (named and named[1]) or "", self.lines[n - 1].strip() if n else ""
        if not named and len(above) < 40 and self.table.wants(above):
            name, self.lines[n - 1] = above, ""
        self.statements.append((n + 1, [Field(name, [block[0]])]))
        return block[1]

    def _labelled(self, n: int) -> int:
        """A line whose names have data, or that names a result even if it gives a word or `V =`."""
        line = _unquoted(self.lines[n])
        label = _LABEL.search(line, 0, 300) or _NUMBERED.match(line)
        if label is None or self._has_remark(n, line[: label.start()]):
            return 0
        fields = (found := LabelledLine(self.lines, n, self.table)).fields
        end = self._continued(fields[-1], found.n + 1) if fields else 0
        empty = len(fields) == 1 and line.rstrip().endswith("=") and not fields[0].values
        plain = empty or not _DELIMITERS.search(line.rstrip(","))
        names = [x.name for x in fields if plain and x.signed and (x.values or empty)]
        has_data = any(_has_data(x.values) for x in fields if x.name)
        if not (has_data or self.table.wants(*names, *(re.sub(r"_\d+$", "", x) for x in names))):
            return 0
        self.statements.append((n + 1, fields))
        return end

    def _has_remark(self, n: int, before: str) -> bool:
        """Whether a label only stands in a remark, after the cells of a row."""
        cells = words(before)
        if _DELIMITERS.search(before) and not (cells and kind_of(cells[0]) == "moment"):
            return True
        around = (words(x) for x in self.lines[max(n - 1, 0) : n + 2] if not _MARKED.search(x))
        alike = (len(x) == len(cells) and any(map(is_datum, x)) for x in around)
        numbered = any(map(is_number, cells[:1])) and not self.table.wants(*_labels(self.lines[n]))
        return len(cells) > 1 and (numbered or any(alike))

    def _continued(self, last: Field, n: int) -> int:
        """Add what the lines from n on hold of the last value on the line before."""
        block, below = None, "".join(self.lines[n : n + 1]).replace(", ", " ").rstrip(", ")
        if last.name and not last.values:
            title = self.lines[n - 1].rstrip().endswith(":") and not self.table.known(last.name)
            block = self._below(n, self.table.wants(last.name), title)
        elif is_vector(last.values) and _is_numbers(words(below)):
            rows, end = self._rows(n)
            block = Wrapped([last.values, *rows]), end
        last.values, n = ([block[0]], block[1]) if block else (last.values, n)
        return n

    def _below(self, n: int, wanted: bool, title: bool = False) -> Block | None:
        """The value below a name. It may be words if that is `wanted`, but no rows if a `title`."""
        if (at := self._next_filled(n)) == len(self.lines):
            return (None, at) if wanted else None
        if (block := self._value_at(at)) or title:
            return block
        cells = words(self.lines[at])
        lone = len(cells) == 1 and cells[0].strip("'").isalpha() and not self.table.known(cells[0])
        if not (_is_numbers(cells) or (wanted and lone)):
            return (cells, at + 1) if wanted and is_vector(cells) else None
        rows, end = self._rows(n)
        if len({len(row) for row in rows}) == 1 and len(rows) > 1 < len(rows[0]):
            return rows, end
        return rows[0][0] if [len(row) for row in rows] == [1] else Wrapped(rows), end

    def _value_at(self, n: int) -> Block | None:
        """A vector in parts, or one or more literals with nothing else on their lines."""
        line, block = self.lines[n], self._in_parts(n)
        if block or not _OPENING.match(line) or is_number(line):
            return block
        literal, values = Literal(self.lines, n, 0, self.table), []
        try:
            while _OPENING.match(self.lines[literal.n], literal.at):
                values.append(literal.value())
        except (NoLiteral, Unclosed) as error:
            if isinstance(error, Unclosed) and _DATA_OPENING.match(line):
                raise
            return None
        if self.lines[literal.n][literal.at :].strip(" \t;,'") or not all(map(_has_data, values)):
            return None
        return values[0] if len(values) == 1 else values, literal.n + 1

    def _in_parts(self, n: int) -> Block | None:
        """A vector whose parts state their places, like R's [9] or MATLAB's `Columns 1 and 2`."""
        cells: list[str] = []
        while n < len(self.lines) and (part := _PART.match(line := self.lines[n])):
            first, place = part["index"] or part["first"], self.table.place(n + 1)
            if cells and first == "1":
                break
            rows, end = ([words(line[part.end() :])], n + 1) if part["index"] else self._rows(n + 1)
            if not first or len(rows) > 1:
                raise InputError(f"{place}: MATLAB scaled or folded this display; use writematrix")
            require_declared(place, int(first) - 1, len(cells), "entries before it")
            cells += rows[0] if rows else []
            require_declared(place, int(part["last"] or part["first"] or len(cells)), len(cells))
            require_size(len(cells), 0, self.table.source)
            n = self._next_filled(end)
        return (cells[0] if len(cells) == 1 else cells, n) if cells else None

    def _rows(self, n: int) -> tuple[list[list[str]], int]:
        """Lines of data. A bad entry among them is kept, so that it is refused with its place."""
        rows: list[list[str]] = []
        while (at := self._next_filled(n)) < len(self.lines):
            line = self.lines[at]
            cells = [cell.strip("'") for cell in words(re.sub(r"[,;](?=\s|$)", " ", line))]
            lone = len(cells) == 1 and (at == n or not rows) and not _NO_CELL.search(cells[0])
            if _labels(line) or not (lone or _is_numbers(cells)):
                break
            rows.append([x for cell in cells for x in repeated(cell)])
            n = at + 1
        return rows, n

    def _next_filled(self, n: int) -> int:
        size = len(self.lines)
        return next((k for k in range(n, size) if self.lines[k].strip()), size)


def _marked(lines: list[str], wordy: bool) -> Iterator[int]:
    """The lines that may hold more than cells. Most of a long file is passed over in blocks."""
    search = (_WORDY if wordy else _MARKED).search
    for start in range(0, len(lines), _BLOCK):
        text = "\n".join(block := lines[start : start + _BLOCK])
        form = text.translate(DIGITS) if ":" in text else ""
        clocks = form.count(":") == form.count("1:") == form.count(":11")
        signs = (sign[0] in text and sign in text for sign in _SIGNS)  # one letter is found faster
        if wordy or not clocks or any(signs):
            yield from compress(count(start), map(search, block))


def _unquoted(line: str) -> str:
    """A line without the text inside its quotes."""
    return re.sub(r'"[^"]*+"', '""', line) if '"' in line else line


def _labels(line: str) -> list[str]:
    return [name for name, *_ in _LABEL.findall(line, 0, 300)]


def _delimiters(line: str) -> list[tuple[str, int]]:
    """Each delimiter outside quotes, the surest first, and how often it comes."""
    found = _DELIMITERS.findall(_unquoted(line))
    return [(mark, found.count(mark)) for mark in "\t|;," if mark in found]


def _partings(line: str) -> set[tuple[str, int]]:
    """The same, and where each wide gap ends, and the number of words if no sign stands apart."""
    gaps = (("gap", gap.end()) for gap in re.finditer(r"(?<=\S)  ++(?=\S)", line))
    apart = re.search(r"[=:](?!\S)|\s[=:]|<-|->", line)
    size = [] if apart else [("words", len(words(line.replace(", ", " "))))]
    return {*_delimiters(line), *gaps, *size}


def _is_numbers(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_datum, cells[:50])) > len(cells[:50])


def _has_data(value: Any) -> bool:
    """Whether a value holds numbers, or letters or repeated words, as a list of actions does."""
    if isinstance(value, list):
        return is_vector(value[:200]) or any(map(_has_data, value[:200]))
    return isinstance(value, dict | None) or is_datum(value)
