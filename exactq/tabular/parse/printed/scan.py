"""Take the printed values out of a text. The lines that are left may hold a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, count
from typing import Any

from exactq.tabular.cells import is_number
from exactq.tabular.failures import is_report
from exactq.tabular.kinds import is_datum, kind_of
from exactq.tabular.parse.delimited import words
from exactq.tabular.parse.printed import blocks
from exactq.tabular.parse.printed.labelled import SIGN, Field, LabelledLine, cut_short, is_vector
from exactq.tabular.parse.printed.literals import Literal, NoLiteral, Unclosed
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.table import WANTED, Known, Table

_BLOCK = 1000
_SIGNS = (*"=[{($*", "<-", "->", "Column", "Common")
_COLON = re.compile(r":(?:(?!\d\d)|(?<!\d:))")  # that of no clock
_MARKED = re.compile("|".join([*map(re.escape, _SIGNS), _COLON.pattern]))
_WORDY = re.compile(_MARKED.pattern + r"|[A-Za-z]{4}|\^C")
_LABEL = re.compile(
    rf"[^\W\d][\w.*'$/-]*+\s*+(?:[(\[][^()\[\]]{{0,40}}[)\]]\s*+)?{SIGN}(?<!\d:(?=\d\d))"
)
_NUMBERED = re.compile(r"\s*+[^\W\d]\w*+ ++\d++ ?(?::|->) ")  # State 3: 2.96
_OPENING = re.compile(r"\s*+(?:[^\W\d][\w.]*+)?[\[{(]")
_DATA_OPENING = re.compile(r"""\s*+(?:[\w.]*+[\[{(]\s*+)++(?:[-+.\d"'`]|[\w.]++ ?=|$)""")
_R_NAME = re.compile(r"(?:\$[\w.`]++)*\$`?([\w.]++)`?\s*+|\[\[\d++\]\]\s*+")
_SPACED_SIGN = re.compile(r"[=:](?!\S)|\s[=:]|<-|->")
_IN_VALUE = re.compile(r"""["'=\[{]""")
_DELIMITERS = re.compile(r",(?! )|[;\t|](?=.*\S)")


@dataclass
class Statement:
    """What one line says: values with names, or with none. Each field has one value."""

    line: int
    fields: list[Field]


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
        if _opens_with_datum(self.lines[n]) or not is_report(self.lines[n], self.known):
            return 0
        end = n + 1
        while end < len(self.lines) and re.match(r"\s{2,}[^\s\d.+-]|\tat ", self.lines[end]):
            end += 1
        for k in range(n, end):
            self.table.skip(k + 1)
        return end

    def _unnamed(self, n: int) -> int:
        """A value that opens its line. The line above may hold its name alone."""
        if named := _R_NAME.fullmatch(self.lines[n]):
            return self._keep(n, named[1] or "", self._below(n + 1, wanted=True))
        if (block := self._value_at(n)) is None:
            return 0
        if isinstance(block[0], str) and '"' in self.lines[n]:  # R's print of a message
            self.lines[n] = block[0]
            return 0
        above = self.lines[n - 1].strip() if n else ""
        if len(above) < 40 and self.known(above) == WANTED:
            self.lines[n - 1] = ""
            return self._keep(n, above, block)
        return self._keep(n, "", block)

    def _keep(self, n: int, name: str, block: blocks.Block | None) -> int:
        if block is None:
            return 0
        self.statements.append(Statement(n + 1, [Field(name, values=[block[0]])]))
        return block[1]

    def _value_at(self, n: int) -> blocks.Block | None:
        line = self.lines[n]
        if blocks.SCALE.match(line):
            raise blocks.refuse_display(self.table, n)
        if blocks.FOLD.match(line):
            return blocks.folded_row(self.lines, n, self.table)
        if blocks.R_INDEX.match(line) and not re.match(r"\s*\[\d+\]\s+\[", line):
            return blocks.r_vector(self.lines, n, self.table)
        return self._literals(n) if _OPENING.match(line) and not is_number(line) else None

    def _literals(self, n: int) -> blocks.Block | None:
        """One literal, or several side by side, with nothing else on their lines."""
        literal, values = Literal(self.lines, n, 0, self.table), []
        try:
            while _OPENING.match(self.lines[literal.n], literal.at):
                values.append(literal.value())
        except NoLiteral as error:
            if isinstance(error, Unclosed) and _DATA_OPENING.match(self.lines[n]):
                raise cut_short(self.table, n) from None
            return None
        if self.lines[literal.n][literal.at :].strip(" \t;,'") or not all(map(_has_data, values)):
            return None
        return values[0] if len(values) == 1 else values, literal.n + 1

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

    def _labelled(self, n: int) -> int:
        line = self.lines[n]
        label = _LABEL.search(line, 0, 300) or _NUMBERED.match(line)
        if label is None or self._has_remark(n, line[: label.start()]):
            return 0
        found = LabelledLine(self.lines, n, self.table, self.known)
        end = self._continued(found.fields[-1], found.n + 1) if found.fields else 0
        wanted = not _DELIMITERS.search(line.rstrip(",")) and any(
            x.signed and x.values and self._is_wanted(x.name) for x in found.fields
        )
        wanted |= len(found.fields) == 1 and self._is_empty_result(found.fields[0], line)
        if not wanted and not any(_has_data(x.values) for x in found.fields if x.name):
            return 0
        self.statements.append(Statement(n + 1, found.fields))
        return end

    def _is_wanted(self, name: str) -> bool:
        return WANTED in (self.known(name), self.known(re.sub(r"_\d+$", "", name)))

    def _is_empty_result(self, field: Field, line: str) -> bool:
        """Whether a line is like `V =`, with no value beside it or below it."""
        return self.known(field.name) == WANTED and line.rstrip().endswith("=") and not field.values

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
        known = self.known(last.name)
        if last.name and not last.values:
            at = blocks.next_filled(self.lines, n)
            assigned = known or not self.lines[n - 1].rstrip().endswith(":")
            printed = at < len(self.lines) and self._value_at(at)
            if block := printed or (assigned and self._below(n, known == WANTED)):
                last.values, n = [block[0]], block[1]
        elif is_vector(last.values) and n < len(self.lines) and self._is_numbers(n):
            vector, n = blocks.numbers_below(self.lines, n, last.values)
            last.values = [vector]
        return n

    def _is_numbers(self, n: int) -> bool:
        return blocks.is_numbers(words(self.lines[n].replace(", ", " ").rstrip(", ")))


def _marked(lines: list[str], wordy: bool) -> Iterator[int]:
    """The lines that may hold more than cells. Most of a long file is passed over in blocks."""
    search = (_WORDY if wordy else _MARKED).search
    for start in range(0, len(lines), _BLOCK):
        block = lines[start : start + _BLOCK]
        text = "\n".join(block)
        if wordy or any(sign in text for sign in _SIGNS) or _COLON.search(text):
            yield from compress(count(start), map(search, block))


def _delimiters(line: str) -> list[str]:
    """Those outside quotes. Between bars or tabs, a comma is part of a cell."""
    found = _DELIMITERS.findall(re.sub(r'"[^"]*+"', "", line) if '"' in line else line)
    return [mark for mark in found if mark in "|\t"] or found


def _opens_with_datum(line: str) -> bool:
    return bool(re.match(r"\s*+[-+]?\.?\d[\d.eE+-]*+(?:[,;\t]|\s*+$|\s++[-\d])", line))


def _has_data(value: Any) -> bool:
    """Whether a value holds numbers, or letters or repeated words, as a list of actions does."""
    if isinstance(value, dict) or value is None:
        return True
    if not isinstance(value, list):
        return is_datum(value)
    return is_vector(value[:200]) or any(map(_has_data, value[:200]))
