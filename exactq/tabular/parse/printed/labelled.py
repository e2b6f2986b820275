"""Lines like `State 3: V = 2.96, action W`. Those that repeat the same names make a table."""

import dataclasses
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from exactq.tabular.cells import is_number
from exactq.tabular.kinds import PHRASE, is_datum
from exactq.tabular.parse.printed.literals import Literal, NoLiteral
from exactq.tabular.table import WANTED, Column, Entry, Known, Table, require_size

SIGN = r"(?:=(?![=>])|<-|->|=>|:(?![/\\]))"
_TOKEN = re.compile(
    rf"""\s*+(?:(?P<mark>{SIGN}|[,;|])|"(?P<text>[^"]*+)"|'(?P<letters>[^']*+)'"""
    r"|(?!\[[\d.]++, [\d.]++\])"  # a list of two is no bin
    rf"(?P<datum>(?:{PHRASE}|\d++(?::\d\d){{1,2}}(?:\.\d++)?)(?![^\s,;|:]))"
    r"|(?P<label>[^\W\d][\w.*'$/-]*+(?<!-))\s*+(?:[(\[](?P<index>[^()\[\]]{0,40})[)\]])?"
    rf"(?=\s*+{SIGN})"
    r"|(?P<literal>(?:[^\W\d][\w.]*+)?[\[{(])|(?P<word>(?:[^\s,;|=:]|(?<=\d),(?=\d))++|\S))"
)
_TOUCHING = re.compile(r"=\S")
_REMARK = re.compile(r"[^\])}]*+.?")
_ARROW = re.compile(r"\s*+[-=]>")
_SUBSCRIPT = re.compile(r"([^\W\d]+?)_?(\d{1,9})")


@dataclasses.dataclass
class Field:
    """A name, what stands in brackets after it, and what follows up to the next name."""

    name: str = ""
    index: str | None = None
    signed: bool = False  # whether = or : follows the name
    values: list[Any] = dataclasses.field(default_factory=list)
    fresh: int = 0  # how many of the values came after the last comma


Statement = tuple[int, list[Field]]  # the number of a line, and what it says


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
        elif match["mark"]:
            self.fields += [Field(signed=True)] if last.values else []  # as in `State 3: 2.96`
            # A value that touches its sign, as in id=x7, is no part of the next name.
            self.fields[-1].fresh -= bool(_TOUCHING.match(match.string, match.start("mark")))
        else:
            for cell in _cells(match["word"]) if match["word"] else [match[match.lastgroup or 0]]:
                self._add(cell)
        return match.end()

    def _add(self, value: Any) -> None:
        last = self.fields[-1]
        spare = last.fresh > 0 and (len(last.values) > 1 or not last.name)
        word = last.values[-1] if spare else None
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
        remark = next(_REMARK.finditer(self.lines[self.n], start))
        self._add(remark[0])
        return remark.end()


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
    data = sum(map(is_datum, values[:200]))
    if data > 1:
        return 2 * data > len(values[:200])
    return not data and (2 * len(set(values)) <= len(values) or max(map(len, values)) == 1)


def gathered(
    statements: list[Statement], table: Table, known: Known
) -> tuple[list[Entry], list[list[Column]]]:
    """The values that stand alone, and the columns of each group of like lines."""
    groups: dict[str, list[Statement]] = defaultdict(list)
    _split_subscripts([field for _, fields in statements for field in fields], known)
    for line, given in statements:
        fields = [single for field in given for single in _single(field)]
        names = [field.name for field in fields if field.name and field.values]
        leading = next((x for x in names if known(x) == WANTED), names[0] if names else "")
        groups[leading].append((line, fields))
    entries: list[Entry] = []
    tables = []
    for name, lines in groups.items():
        vectors = (len(x) == 1 and isinstance(x[0].values[0], list | dict) for _, x in lines)
        if name and (any(field.index for field in lines[0][1]) or (lines[1:] and not all(vectors))):
            tables.append(_columns(lines, table))
        else:
            entries += (entry for line, fields in lines for entry in _entries(line, fields))
    return sorted(entries, key=lambda entry: entry.line), tables


def _split_subscripts(fields: list[Field], known: Known) -> None:
    """Numbers named V_0, V_1, V_2 and so on are V(0), V(1) and V(2)."""
    found = defaultdict(list)
    for field in fields:
        match = _SUBSCRIPT.fullmatch(field.name)
        if match and field.index is None and field.values and not isinstance(field.values[0], list):
            found[match[1]].append((field, match[2]))
    for name, numbered in found.items():
        if len(numbered) > 2 and known(name) == WANTED:
            for field, index in numbered:
                field.name, field.index = name, index


def _single(field: Field) -> Iterator[Field]:
    """A field with one value, and then whatever followed that as fields with no name."""
    name, index, values = field.name, field.index, field.values
    if index is not None and not all(is_number(x.rpartition("=")[2]) for x in index.split(",")):
        name, index = f"{name} ({index})", None  # a unit
    if name and is_vector(values):
        values = [values]
    elif len(values) > 1 and all(isinstance(x, str) and not is_datum(x) for x in values):
        values = [" ".join(values)]
    yield Field(name, index, values=values[:1])
    yield from (Field(values=[value]) for value in values[1:])


def _entries(line: int, fields: list[Field]) -> Iterator[Entry]:
    """A name with no value, as in `policy: s = 2`, heads the rest of its line."""
    within = ""
    for field in fields:
        if field.values or field is fields[-1]:
            yield Entry(field.name, line, next(iter(field.values), None), within)
        within = within if field.values else field.name


def _columns(lines: list[Statement], table: Table) -> list[Column]:
    """A column for each name, and another each time that it comes again in a line."""
    cells: dict[tuple[str, int], dict[int, Any]] = defaultdict(dict)
    keys: list[Any] = []
    for line, fields in lines:
        seen: Counter[str] = Counter()
        for field in fields:
            seen[field.name] += 1
            cells[field.name, seen[field.name]][line] = field.values[0] if field.values else None
        index = next((x.index for x in fields if x.index), "").split(",")
        parts = tuple(part.rpartition("=")[2].strip() for part in index)
        keys.append(parts if parts[1:] else parts[0])
    require_size(len(lines), len(lines) * len(cells), table.source)
    rows, given = [line for line, _ in lines], keys if any(keys) else None
    return [Column(name, rows, list(map(x.get, rows)), given) for (name, _), x in cells.items()]
