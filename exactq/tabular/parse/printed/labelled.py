"""The names and values in a line like `State 3: V = 2.96, action W`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from exactq.tabular.cells import is_number
from exactq.tabular.kinds import PHRASE, is_datum
from exactq.tabular.parse.printed.literals import Literal, NoLiteral
from exactq.tabular.table import Known, Table, require_size

SIGN = r"(?:=(?![=>])|<-|->|=>|:(?![/\\]))"
_TOKEN = re.compile(
    rf"""\s*+(?:(?P<mark>{SIGN}|[,;|])|"(?P<text>[^"]*+)"|'(?P<letters>[^']*+)'"""
    r"|(?!\[[\d.]++, [\d.]++\])"  # a list of two is no bin
    rf"(?P<datum>(?:{PHRASE}|\d++(?::\d\d){{1,2}}(?:\.\d++)?)(?![^\s,;|:]))"
    r"|(?P<label>[^\W\d][\w.*'$/-]*+(?<!-))\s*+(?:[(\[](?P<index>[^()\[\]]{0,40})[)\]])?"
    rf"(?=\s*+{SIGN})"
    r"|(?P<literal>(?:[^\W\d][\w.]*+)?[\[{(])|(?P<word>(?:[^\s,;|=:]|(?<=\d),(?=\d))++|\S))"
)
_ARROW = re.compile(r"\s*+[-=]>")
_REPEAT = re.compile(r"(\d{1,6})\*(\S+)")  # as in Fortran's namelists


@dataclass
class Field:
    """A name, what stands in brackets after it, and what follows up to the next name."""

    name: str = ""
    index: str | None = None
    signed: bool = False  # whether = or : follows the name
    values: list[Any] = field(default_factory=list)
    fresh: int = 0  # how many of the values came after the last comma


class LabelledLine:
    """The `fields` of line n. A literal may carry it on to a later line, which `n` then names."""

    def __init__(self, lines: Sequence[str], n: int, table: Table, known: Known) -> None:
        self.lines, self.n, self.table, self.known = lines, n, table, known
        self.fields = [Field()]
        at = 0
        while match := _TOKEN.match(lines[self.n], at):
            at = self._literal(match) if match["literal"] else self._token(match)
        self.fields = [x for x in self.fields if x.name or x.values]

    def _token(self, match: re.Match[str]) -> int:
        last = self.fields[-1]
        arrow = _ARROW.match(match.string, match.end())
        if match["label"] and arrow and last.signed and not last.values:  # V(3) = nan -> L
            self._add(match["label"])
        elif match["label"]:
            self._open(match["label"], match["index"])
        elif match["mark"] in (",", ";", "|"):
            last.fresh = 0
        elif match["mark"] and last.values:  # as in `State 3: 2.96`
            self.fields.append(Field(signed=True))
        elif not match["mark"]:
            for cell in _cells(match[match.lastgroup or 0], match.lastgroup == "word"):
                self._add(cell)
        return match.end()

    def _add(self, value: Any) -> None:
        last = self.fields[-1]
        word = last.values[-1] if last.fresh and (len(last.values) > 1 or not last.name) else None
        if isinstance(word, str) and word[:1].isalpha() and self.known(word):
            self.fields.append(last := Field(last.values.pop()))  # a name with no sign after it
        last.values.append(value)
        last.fresh += 1
        if len(last.values) % 4096 == 0:
            require_size(len(last.values), 0, self.table.source)

    def _open(self, word: str, index: str | None) -> None:
        """Start a field. Its name takes the words before it that are no part of a value."""
        last, words = self.fields[-1], [word]
        spare = last.values[len(last.values) - last.fresh :][-6:]
        while spare and isinstance(spare[-1], str) and spare[-1][:1].isalpha():
            words.insert(0, spare.pop())
        whole = " ".join(words)
        if last.name and len(words) > len(last.values) > 0 and not self.known(whole):
            words = words[1:]  # the first word is the last field's value
        if (len(word) == 1 or words[0] in ("INFO", "DEBUG")) and not self.known(" ".join(words)):
            words = [word]
        del last.values[len(last.values) - len(words) + 1 :]
        self.fields.append(Field(" ".join(words), index, signed=True))

    def _literal(self, match: re.Match[str]) -> int:
        """A bracket holds a value if it follows a sign, and else a remark."""
        last, start = self.fields[-1], match.start("literal")
        if last.signed and not last.values:
            with suppress(NoLiteral):
                literal = Literal(self.lines, self.n, start, self.table)
                self._add(literal.value())
                self.n = literal.n
                return literal.at + self.lines[self.n].startswith("'", literal.at)  # a transpose
        self._add(remark := re.findall(r"^[^\])}]*+.?", self.lines[self.n][start:][:2000])[0])
        return start + len(remark)


def _cells(text: str, bare: bool) -> list[str]:
    """The cells in one word, which may be a list like 1,2,3 or a repeat like 3*7.0."""
    if not bare or is_number(text):
        return [text]
    if "*" in text:
        return repeated(text)
    return [text[:-1]] if text[-1] == "." and is_datum(text[:-1]) else text.split(",")


def repeated(word: str) -> list[str]:
    repeat = _REPEAT.fullmatch(word)
    return [repeat[2]] * int(repeat[1]) if repeat and is_number(repeat[2]) else [word]


def is_vector(values: Sequence[Any]) -> bool:
    """Whether the words after a name are a list, and not a value with a remark, or a sentence."""
    if len(values) < 2 or not all(isinstance(value, str) for value in values):
        return False
    data = sum(map(is_datum, values[:200]))
    if data > 1:
        return 2 * data > len(values[:200])
    return not data and (2 * len(set(values)) <= len(values) or max(map(len, values)) == 1)
