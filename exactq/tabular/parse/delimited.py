"""From lines of text to rows of cells, by the delimiter that is given, declared or suggested."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, compress, count, pairwise

from exactq.errors import InputError, quoted
from exactq.tabular.cells import is_number, marks
from exactq.tabular.kinds import PHRASE, is_datum, kind_of
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import HEAD, Row, Table, require_size

SPACES = " "  # runs of spaces and tabs, as in aligned text
ONE_COLUMN = "\0"  # which no text holds
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": SPACES}
_WORD = re.compile(rf'"([^"]*)"(?![^ \t])|((?=\w|[(\[]){PHRASE}(?![^ \t])|[^ \t]+)')
NUMBERS_ONLY = re.compile(r"[\d\s.eE+-]*+")
_SAMPLE = 60  # lines from each end of a file that its delimiter is found from
_LONGEST_CELL = 100  # in lines, so that a stray quote cannot swallow the file
_FIELDS = re.compile(r"# ?fields(?::|\t)\s*+(?=\S)", re.IGNORECASE)
_FIELD = re.compile(r'(?:"[^"]*+"|[^ ])++')
_RULE = re.compile(r" *+-++(?: ++-++)++ *+")


def delimiter_of(lines: Sequence[str], source: str, given: str | None, decimal: str | None) -> str:
    """The delimiter that was given, or else the one that the lines suggest."""
    delimiter = _found(lines, source, decimal) if given is None else given
    delimiter = _NAMED.get(delimiter.lower(), delimiter)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InputError(f"`delimiter` is {quoted(delimiter)}; give one character, tab or space")
    text = "\n".join(lines)
    gaps = text.count(delimiter)
    if delimiter == SPACES:
        gaps += text.count("\t") - text.count("  ") * 2
    require_size(0, gaps, source)
    return delimiter


def words(line: str) -> list[str]:
    """The cells of a line of aligned text. A time like `3 min` is one cell."""
    if NUMBERS_ONLY.fullmatch(line):
        return line.split()
    return [inside or word for inside, word in _WORD.findall(line)]


def split(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    """A row for each line that is not empty. Comments are rows too."""
    taken = 0
    for number, line in zip(compress(count(1), lines), filter(None, lines), strict=True):
        if number <= taken:
            continue
        if delimiter == SPACES:
            yield number, words(line)
        elif '"' not in line:
            yield number, [cell.strip() for cell in line.split(delimiter)]
        else:
            cells, length = _quoted(lines, number, delimiter)
            taken = number + length - 1
            # In a lone column, pandas writes NaN as "" so that it does not pass for an empty row.
            yield number, ["NA"] if cells == [""] else cells


def _quoted(lines: Sequence[str], number: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of a row that has quotes, and how many lines it takes."""
    delimiter = "\x1f" if delimiter == ONE_COLUMN else delimiter
    padding = re.compile(rf'" ++(?={re.escape(delimiter)}|$)')
    reach = range(number - 1, min(number + _LONGEST_CELL, len(lines)))
    ahead = (padding.sub('"', lines[n]) + "\n" for n in reach)
    reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return [cell.strip() for cell in next(reader)], reader.line_num
    except csv.Error:  # a stray quote, or a cell that is too long for the csv module
        cells = (cell.strip() for cell in lines[number - 1].split(delimiter))
        return [x[1:-1] if x[:1] == x[-1:] == '"' else x for x in cells], 1


def _found(lines: Sequence[str], source: str, decimal: str | None) -> str:
    """The delimiter that leaves the most digits in cells that are data."""
    lines = list(filter(None, lines))
    ends = lines if len(lines) < 20 * _SAMPLE else lines[: 10 * _SAMPLE] + lines[-10 * _SAMPLE :]
    ends = [line[:2000] for line in ends if line.strip() and not COMMENT.match(line)]
    sample = ends if len(ends) <= 2 * _SAMPLE else ends[:_SAMPLE] + ends[-_SAMPLE:]

    def scores(delimiter: str) -> dict[int, int]:
        rows = split(sample, delimiter)
        return {n: sum(map(str.isdigit, "".join(filter(is_datum, row)))) for n, row in rows}

    marked = set(chain.from_iterable(sample))
    tried = {d: scores(d) for d in [*(d for d in "\t;|," if d in marked), ONE_COLUMN]}
    best = max(tried, key=lambda d: sum(tried[d].values()))
    header = re.sub(r"\([^\W\d]+\)", "", "".join(sample[:1]))  # without units, like (min)
    for delimiter in () if re.search(r"[\d(\[]|  |, ", header) else tried:
        if len(widths := {len(x) for _, x in split(sample, delimiter)}) == 1 < min(widths):
            return delimiter  # it gives every line as many cells as a plain header has
    # Titles and remarks hold spaces too, so spaces must do better in most lines.
    pairs = [(score, tried[best].get(n, score)) for n, score in scores(SPACES).items()]
    gains = [spaced > other for spaced, other in pairs if spaced or other]
    if 2 * sum(gains) > len(gains):
        return SPACES
    return ONE_COLUMN if best == "," and _one_cell_each(ends, source, decimal) else best


def _one_cell_each(lines: list[str], source: str, decimal: str | None) -> bool:
    """Whether lines like `1,5` or `2,05 s` are one cell each."""
    start = next((n for n, line in enumerate(lines) if is_datum(line.split(",")[0])), len(lines))
    body = lines[start:]
    allowed = {decimal} if decimal else {"point", "comma"}

    def whole(line: str) -> bool:
        return bool(marks(line) & allowed) or (not is_number(line) and kind_of(line) == "duration")

    if not all(whole(line) for line in body if "," in line) or "," not in "".join(body):
        return False
    if decimal == "comma":
        return True
    if start:
        return "," not in lines[start - 1]
    if any("," not in line or re.search(r",0\d|, ", line) for line in body):
        return True
    cures = "`decimal='comma'`, or `delimiter='comma'`"
    raise OptionNeeded(f"{source}: {quoted(body[0])} may be one number or two; give {cures}")


def by_fields(lines: list[str], table: Table) -> list[str] | None:
    """A web server's log with tabs between its cells, if it has a line like `#Fields: a b`."""
    first = next((n for n, line in enumerate(lines[:HEAD]) if _FIELDS.match(line)), len(lines))
    rows = "".join(line for line in lines[first : first + HEAD] if line[:1] != "#")
    if not (" " in rows or "\t" in rows) or "," in lines[first]:
        return None
    names, spaced, found = _FIELDS.sub("", lines[first]).split(), "\t" not in rows, list(lines)
    for n, line in enumerate(lines):
        if line[:1] != "#" and spaced:
            found[n] = "\t".join(_FIELD.findall(line) if '"' in line else line.split())
        elif line[:1] == "#" and _FIELDS.match(line) and _FIELDS.sub("", line).split() != names:
            raise table.error(n + 1, "the fields change here; split the file there")
    found[first] = "\t".join(names)
    return found


def by_rule(lines: Sequence[str]) -> list[str] | None:
    """The same by the dashes under a header, if some cell is empty or holds a space."""
    at = next((n for n, line in enumerate(lines[:HEAD]) if n and _RULE.fullmatch(line)), None)
    if at is None or len({len(x.split()) for x in lines[at - 1 :] if x.strip()}) == 1:
        return None
    cuts = [dashes.start() for dashes in re.finditer("-+", lines[at])][1:]
    if any(line[cut - 1 : cut].strip() for line in lines[at - 1 :] for cut in cuts):
        return None
    ruled = ((x[a:b].strip() for a, b in pairwise([0, *cuts, len(x)])) for x in lines[at - 1 :])
    return [*lines[: at - 1], *("\t".join(cells).rstrip("\t") for cells in ruled)]
