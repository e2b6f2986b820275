"""Lines like `State 3: V = 2.96, action W`. Those that repeat the same names make a table."""

import dataclasses
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from exactq.tabular.cells import is_number
from exactq.tabular.kinds import PHRASE, is_datum
from exactq.tabular.parse.printed.literals import QUOTED, Literal, NoLiteral
from exactq.tabular.table import Column, Entry, Table, require_size

SIGN = r"(?:=(?![=>])|<-|->|=>|:(?![/\\]))"
LABEL = (
    r"(?P<label>[^\W\d][\w.*'$/-]*+(?<!-))\s*+(?:[(\[](?P<index>[^()\[\]]{0,40})[)\]]\s*+)?"
    rf"(?P<after>{SIGN})"
)
_TOKEN = re.compile(
    rf"(?P<gap>\s*+)(?:(?P<sign>{SIGN})|(?P<comma>[,;|])|(?P<text>{QUOTED})"
    r"|(?P<path>(?:\w++:/)?/\S*[^\s,;])|(?!\[[\d.]++, [\d.]++\])"  # a list of two is no bin
    rf"(?P<datum>(?:{PHRASE}|\d++(?::\d\d){{1,2}}(?:\.\d++)?)(?![^\s,;|:]))|{LABEL}"
    r"|(?P<literal>(?:[^\W\d][\w.]*+)?[\[{(])|(?P<word>(?:[^\s,;|=:]|(?<=\d),(?=\d))++|\S))"
)
# A value that touches its sign is no part of the next name: id=x7, or nodes=a,b among spaced pairs.
_TOUCHED = re.compile(r"=(?:[^\s\d=,;][^\s=,;]*+)?$|[^\s,;] [^\s=]++=[^\s\d=][^\s=]*+$")
_REMARK = re.compile(r"[^\])}]*+.?")
_SUBSCRIPT = re.compile(r"([^\W\d]+?)_?(\d{1,9})")


@dataclasses.dataclass
class Field:
    """A name, and what follows it up to the next name."""

    name: str = ""
    values: list[Any] = dataclasses.field(default_factory=list)
    signed: bool = False  # whether = or : follows the name
    key: str | tuple[str, ...] = ""  # the 3 of V(3)


Statement = tuple[int, list[Field]]  # the number of a line, and what it says


class LabelledLine:
    """The `fields` of line n. A literal may carry it on to a later line, which `n` then names."""

    def __init__(self, lines: list[str], n: int, table: Table) -> None:
        self.lines, self.n, self.at, self.table = lines, n, 0, table
        self.fields = [Field()]
        self.spare = 0  # how many of the last values are words that may yet turn out to be a name
        while token := _TOKEN.match(lines[self.n], self.at):
            self.at = token.end()
            self._take(token, self.fields[-1])
        self.fields = [x for x in self.fields if x.name or x.values]

    def _take(self, token: re.Match[str], last: Field) -> None:
        awaited, start = last.signed and not last.values, token.end("gap")
        apart = last.name and token["gap"] not in ("", " ")  # a wide gap ends a field
        if token["literal"]:
            self._add(self._bracket(start, awaited))
        elif token["label"] and awaited and token["after"][-1] == ">":  # V(3) = nan -> L
            self._add(token["label"])
            self.at = token.start("after")
        elif token["label"]:
            self._open(token["label"], token["index"] or "", last, 0 if apart else self.spare)
        elif token["sign"] or token["comma"]:  # a sign with no name, as in `State 3: 2.96`
            self.fields += [Field(signed=True)] if token["sign"] and last.values else []
            self.spare = 0
        elif token["word"]:
            before = token.string, max(start - 60, 0), start
            for cell in _cells(token["word"]):
                self._add(cell, cell[:1].isalpha() and not _TOUCHED.search(*before))
            self.spare = min(self.spare, 1) if apart else self.spare
        else:
            self._add(token["text"][1:-1] if token["text"] else token["path"] or token["datum"])

    def _add(self, value: Any, is_spare: bool = False) -> None:
        last = self.fields[-1]
        if self.spare and (last.values[1:2] or not last.name) and self.table.known(last.values[-1]):
            self.fields.append(last := Field(last.values.pop()))  # a name with no sign after it
            self.spare = 0
        last.values.append(value)
        self.spare = self.spare + 1 if is_spare else 0
        if len(last.values) % 4096 == 0:
            require_size(len(last.values), 0, self.table.source)

    def _open(self, word: str, index: str, last: Field, spare: int) -> None:
        """Start a field. Its name takes the words before it that are no part of a value."""
        known, words = self.table.known, [*last.values[len(last.values) - spare :][-6:], word]
        if last.name and len(words) > len(last.values) > 0 and not known(" ".join(words)):
            words = words[1:]  # the first word is the last field's value
        if (len(word) == 1 or words[0] in ("INFO", "DEBUG")) and not known(" ".join(words)):
            words = [word]
        del last.values[len(last.values) - len(words) + 1 :]
        key = index and tuple(part.rpartition("=")[2].strip() for part in index.split(","))
        if key and not all(map(is_number, key)):
            words, key = [*words, f"({index})"], ""  # a unit
        self.fields.append(Field(" ".join(words), [], True, key[0] if len(key) == 1 else key))
        self.spare = 0

    def _bracket(self, start: int, awaited: bool) -> Any:
        """A bracket holds a value if it follows a sign, and else a remark."""
        if awaited:
            with suppress(NoLiteral):
                value = (literal := Literal(self.lines, self.n, start, self.table)).value()
                self.n, self.at = literal.n, literal.at
                self.at += self.lines[self.n].startswith("'", self.at)  # a transpose
                return value
        remark = next(_REMARK.finditer(self.lines[self.n], start))
        self.at = remark.end()
        return remark[0]


def _cells(word: str) -> list[str]:
    """The cells in a word without quotes, which may be a list like 1,2,3 or end a sentence."""
    if is_number(word) or "*" in word:
        return repeated(word)
    return [word[:-1]] if word[-1] == "." and is_datum(word[:-1]) else word.split(",")


def repeated(word: str) -> list[str]:
    """Fortran's namelists write 3*7.0 for three equal cells."""
    repeat = re.fullmatch(r"(\d{1,6})\*(\S+)", word) if "*" in word else None
    return [repeat[2]] * int(repeat[1]) if repeat and is_number(repeat[2]) else [word]


def is_vector(values: Sequence[Any]) -> bool:
    """Whether the words after a name are a list, and not a value with a remark, or a sentence."""
    if len(values) < 2 or not all(isinstance(value, str) for value in values):
        return False
    if data := sum(map(is_datum, values[:200])):
        return 2 * data > len(values[:200])
    return 2 * len(set(values)) <= len(values) or max(map(len, values)) == 1


def gathered(statements: list[Statement], table: Table) -> tuple[list[Entry], list[list[Column]]]:
    """The values that stand alone, and the columns of each group of like lines.

    A line joins the group of its most used wanted name, or else that of its first name.
    """
    _split_subscripts([field for _, fields in statements for field in fields], table)
    groups: dict[str, list[tuple[Any, list[Entry]]]] = defaultdict(list)
    uses = Counter(field.name for _, fields in statements for field in fields)
    wanted = set(filter(table.wants, uses))
    for line, fields in statements:
        names = [field.name for field in fields if field.name and field.values]
        leading = max(names, key=lambda name: uses[name] if name in wanted else 0, default="")
        key = next((field.key for field in fields if field.key), "")
        groups[leading].append((key, list(_entries(line, fields))))
    alone, tables = [], []
    for name, group in groups.items():
        keys, lines = zip(*group, strict=True)
        vectors = all(len(x) == 1 and isinstance(x[0].value, list | dict) for x in lines)
        if name and (keys[0] or (lines[1:] and not vectors)):
            tables.append(_columns(lines, list(keys) if any(keys) else None, table))
        else:
            alone += [x for line in lines for x in line if x.value is not None or x is line[-1]]
    return sorted(alone, key=lambda entry: entry.line), tables


def _split_subscripts(fields: list[Field], table: Table) -> None:
    """Numbers named V_0, V_1, V_2 and so on are V(0), V(1) and V(2)."""
    lone = (x for x in fields if not x.key and x.values and not isinstance(x.values[0], list))
    found = [(field, match) for field in lone if (match := _SUBSCRIPT.fullmatch(field.name))]
    counts = Counter(match[1] for _, match in found)
    for field, match in found:
        if counts[match[1]] > 2 and table.wants(match[1]):
            field.name, field.key = match.groups()


def _entries(line: int, fields: list[Field]) -> Iterator[Entry]:
    """Each name with one value, and then whatever followed that, with no name.

    A name with no value, as in `policy: s = 2`, heads the rest of its line.
    """
    within = ""
    for field in fields:
        values = field.values or [None]
        if field.name and is_vector(values):
            values = [values]
        elif values[1:] and all(isinstance(x, str) and not is_datum(x) for x in values):
            values = [" ".join(values)]
        for n, value in enumerate(values):
            yield Entry("" if n else field.name, line, value, within)
        within = within if field.values else field.name


def _columns(lines: Sequence[list[Entry]], keys: list[Any] | None, table: Table) -> list[Column]:
    """A column for each name, and another each time that it comes again in a line."""
    cells: dict[tuple[str, int], dict[int, Any]] = defaultdict(dict)
    for entries in lines:
        seen: Counter[str] = Counter()
        for entry in entries:
            seen[entry.name] += 1
            cells[entry.name, seen[entry.name]][entry.line] = entry.value
    require_size(len(lines), len(lines) * len(cells), table.source)
    rows = [entries[0].line for entries in lines]
    return [Column(name, rows, list(map(x.get, rows)), keys) for (name, _), x in cells.items()]
