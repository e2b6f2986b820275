"""Take the printed values out of a text. The lines that are left may hold a table."""

import re
from collections.abc import Iterator
from itertools import compress, count
from typing import Any

from exactq.tabular.cells import is_number
from exactq.tabular.failures import is_report
from exactq.tabular.kinds import DIGITS, is_datum, kind_of
from exactq.tabular.parse.delimited import words
from exactq.tabular.parse.printed import blocks
from exactq.tabular.parse.printed.labelled import SIGN, Field, LabelledLine, Statement, is_vector
from exactq.tabular.parse.printed.literals import Literal, NoLiteral, Unclosed
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.table import WANTED, Known, Table

_BLOCK = 1000
_SIGNS = (*"=[{($*", "<-", "->", "Column", "Common")
_MARKED = re.compile("|".join([*map(re.escape, _SIGNS), r":(?!\d\d)|(?<!\d):"]))  # but no clock
_WORDY = re.compile(_MARKED.pattern + r"|[A-Za-z]{4}|\^C")
_LABEL = re.compile(
    rf"[^\W\d][\w.*'$/-]*+\s*+(?:[(\[][^()\[\]]{{0,40}}[)\]]\s*+)?{SIGN}(?<!\d:(?=\d\d))"
)
_NUMBERED = re.compile(r"\s*+[^\W\d]\w*+ ++\d++ ?(?::|->) ")  # State 3: 2.96
_OPENING = re.compile(r"\s*+(?:[^\W\d][\w.]*+)?[\[{(]")
_DATA_OPENING = re.compile(r"""\s*+(?:[\w.]*+[\[{(]\s*+)++(?:[-+.\d"'`]|[\w.]++ ?=|$)""")
_DATA_ROW = re.compile(r"\s*+[-+]?\.?\d[\d.eE+-]*+(?:[,;\t]|\s*+$|\s++[-\d])")
_R_NAME = re.compile(r"(?:\$[\w.`]++)*\$`?([\w.]++)`?\s*+|\[\[\d++\]\]\s*+")
_SPACED_SIGN = re.compile(r"[=:](?!\S)|\s[=:]|<-|->")
_IN_VALUE = re.compile(r"""["'=\[{]""")
_DELIMITERS = re.compile(r",(?! )|[;\t|](?=.*\S)")


class Scanner:
    """Moves what it recognises from `lines` to `statements`, and leaves those lines empty.

    With `failures`, text that tells of a failure is skipped, along with its traceback.
    """

    def __init__(self, lines: list[str], table: Table, known: Known, failures: bool) -> None:
        self.lines, self.table, self.known = lines, table, known
        self.statements: list[Statement] = []
        marked = list(_marked(lines, failures))
        for n in marked if failures else ():  # first, since one may break into a printed value
            if COMMENT.match(lines[n]) or not (_IN_VALUE.search(lines[n]) or self._is_row(n)):
                end = self._failure(n)
                lines[n:end] = [""] * (end - n)
        for n in marked:
            if not lines[n] or COMMENT.match(lines[n]) or self._is_row(n):
                continue
            end = self._unnamed(n) or (failures and self._failure(n)) or self._labelled(n)
            lines[n:end] = [""] * (end - n)

    def _is_row(self, n: int) -> bool:
        """Whether a line is parted as the line above it is, and so is a row of the same table.

        Where only spaces part it, a few cells like `erlang:2` may pass for names and values.
        """
        line = self.lines[n]
        above = next(filter(None, self.lines[max(n - 3, 0) : n][::-1]), "")
        if not above or ((own := _delimiters(line)) and own == _delimiters(above)):
            return bool(above)
        cells, over = (x.split(", ") if ", " in line else words(x) for x in (line, above))
        labels = [match[0] for match in map(_LABEL.match, cells) if match]
        glued = _LABEL.search(line, 0, 300) and not _SPACED_SIGN.search(line)
        alike = max(2, 2 * len(labels)) <= len(cells) == len(over)
        return bool(glued) and alike and not any(map(self.known, labels))

    def _failure(self, n: int) -> int:
        if _DATA_ROW.match(self.lines[n]) or not is_report(self.lines[n], self.known):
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
        if not named and len(above) < 40 and self.known(above) == WANTED:
            name, self.lines[n - 1] = above, ""
        self.statements.append((n + 1, [Field(name, values=[block[0]])]))
        return block[1]

    def _value_at(self, n: int) -> blocks.Block | None:
        """A vector in parts, or one or more literals with nothing else on their lines."""
        line, block = self.lines[n], blocks.in_parts(self.lines, n, self.table)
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

    def _labelled(self, n: int) -> int:
        """A line whose names have data, or that names a result even if it gives a word or `V =`."""
        line = self.lines[n]
        label = _LABEL.search(line, 0, 300) or _NUMBERED.match(line)
        if label is None or self._has_remark(n, line[: label.start()]):
            return 0
        fields = (found := LabelledLine(self.lines, n, self.table, self.known)).fields
        end = self._continued(fields[-1], found.n + 1) if fields else 0
        empty = len(fields) == 1 and line.rstrip().endswith("=") and not fields[0].values
        plain = empty or not _DELIMITERS.search(line.rstrip(","))
        names = [x.name for x in fields if plain and x.signed and (x.values or empty)]
        wanted = WANTED in map(self.known, [*names, *(re.sub(r"_\d+$", "", x) for x in names)])
        if not wanted and not any(_has_data(x.values) for x in fields if x.name):
            return 0
        self.statements.append((n + 1, fields))
        return end

    def _below(self, n: int, wanted: bool) -> blocks.Block | None:
        """The value on the lines below a name. Under a `wanted` name it may be words."""
        at = blocks.next_filled(self.lines, n)
        if at == len(self.lines):
            return (None, at) if wanted else None
        if block := self._value_at(at):
            return block
        cells = words(self.lines[at])
        lone = len(cells) == 1 and cells[0].strip("'").isalpha() and not self.known(cells[0])
        if blocks.is_numbers(cells) or (wanted and lone):
            return blocks.numbers_below(self.lines, n)
        return (cells, at + 1) if wanted and is_vector(cells) else None

    def _has_remark(self, n: int, before: str) -> bool:
        """Whether a label only stands in a remark, after the cells of a row."""
        cells = words(before)
        if _DELIMITERS.search(before) and not (cells and kind_of(cells[0]) == "moment"):
            return True
        if len(cells) < 2:
            return False
        around = [words(x) for x in self.lines[max(n - 1, 0) : n + 2] if not _MARKED.search(x)]
        alike = any(len(x) == len(cells) and any(map(is_datum, x)) for x in around)
        return alike or kind_of(cells[0]) == "number"

    def _continued(self, last: Field, n: int) -> int:
        """Add what the following lines hold of a line's last value."""
        block, below = None, "".join(self.lines[n : n + 1]).replace(", ", " ").rstrip(", ")
        if last.name and not last.values:
            known, at = self.known(last.name), blocks.next_filled(self.lines, n)
            block = self._value_at(at) if at < len(self.lines) else None
            if not block and (known or not self.lines[n - 1].rstrip().endswith(":")):
                block = self._below(n, known == WANTED)
        elif is_vector(last.values) and blocks.is_numbers(words(below)):
            block = blocks.numbers_below(self.lines, n, last.values)
        last.values, n = ([block[0]], block[1]) if block else (last.values, n)
        return n


def _marked(lines: list[str], wordy: bool) -> Iterator[int]:
    """The lines that may hold more than cells. Most of a long file is passed over in blocks."""
    search = (_WORDY if wordy else _MARKED).search
    for start in range(0, len(lines), _BLOCK):
        text = "\n".join(block := lines[start : start + _BLOCK])
        form = text.translate(DIGITS) if ":" in text else ""
        clocks = form.count(":") == form.count("1:") == form.count(":11")
        if wordy or not clocks or any(sign in text for sign in _SIGNS):
            yield from compress(count(start), map(search, block))


def _delimiters(line: str) -> list[str]:
    """Those outside quotes. Between bars or tabs, a comma is part of a cell."""
    found = _DELIMITERS.findall(re.sub(r'"[^"]*+"', "", line) if '"' in line else line)
    return [mark for mark in found if mark in "|\t"] or found


def _has_data(value: Any) -> bool:
    """Whether a value holds numbers, or letters or repeated words, as a list of actions does."""
    if isinstance(value, dict) or value is None:
        return True
    if not isinstance(value, list):
        return is_datum(value)
    return is_vector(value[:200]) or any(map(_has_data, value[:200]))
