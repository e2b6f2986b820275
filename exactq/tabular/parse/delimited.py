"""From lines of text to rows of cells, by the delimiter that is given, declared or suggested."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import compress, count, pairwise

from exactq.errors import InputError, quoted
from exactq.tabular.cells import is_number, marks
from exactq.tabular.kinds import DIGITS, PHRASE, is_datum, kind_of
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.table import HEAD, Column, Row, Table, require_size

SPACES = " "  # runs of spaces and tabs, as in aligned text
_ONE_COLUMN = "\x1f"  # a delimiter that no text holds
_END = "\0"  # a cell that no text holds, to mark the end of a row
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": SPACES}
_WORD = re.compile(rf'"([^"]*)"(?![^ \t])|((?=\w|[(\[]){PHRASE}(?![^ \t])|[^ \t]+)')
_NUMBERS_ONLY = re.compile(r"[\d\s.eE+-]*+")
_SAMPLE = 60  # lines from each end of a file that its delimiter is found from
_EDGE = 400  # lines at each end of a long file, which are read one by one
_LONGEST_CELL = 100  # in lines, so that a stray quote cannot swallow the file
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ ,;\t]*$', re.IGNORECASE)
_FIELDS = re.compile(r"# ?fields(?::|\t)\s*+(?=\S)", re.IGNORECASE)
_DASHES = re.compile(r" *+-++(?: ++-++)++ *+")
_REMARK = re.compile(r"\n *+(?:[#%!/\s,;|]|-[-=_+:| ])")


def words(line: str) -> list[str]:
    """The cells of a line of aligned text. A time like `3 min` is one cell."""
    if _NUMBERS_ONLY.fullmatch(line):
        return line.split()
    return [inside or word for inside, word in _WORD.findall(line)]


def declared(lines: list[str], table: Table) -> str | None:
    """The delimiter that the user or Excel named. Excel's line is emptied."""
    if hint := _EXCEL_HINT.match(lines[0]):
        lines[0] = ""
        return table.reading.delimiter or hint[1]
    return table.reading.delimiter


def by_fields(lines: list[str], table: Table) -> list[str] | None:
    """A web server's log with tabs between its cells, if it has a line like `#Fields: a b`."""
    first = next((n for n, line in enumerate(lines[:HEAD]) if _FIELDS.match(line)), len(lines))
    rows = "".join(line for line in lines[first : first + HEAD] if line[:1] != "#")
    if not (" " in rows or "\t" in rows) or "," in lines[first]:
        return None
    names, spaced, found = _FIELDS.sub("", lines[first]).split(), "\t" not in rows, list(lines)
    for n, line in enumerate(lines):
        if line[:1] != "#" and spaced:
            cells = re.findall(r'(?:"[^"]*+"|[^ ])++', line) if '"' in line else line.split()
            found[n] = "\t".join(cells)
        elif line[:1] == "#" and _FIELDS.match(line) and _FIELDS.sub("", line).split() != names:
            raise table.error(n + 1, "the fields change here; split the file there")
    found[first] = "\t".join(names)
    return found


def by_dashes(lines: list[str]) -> list[str] | None:
    """The same by the dashes under a header, if some cell is empty or holds a space."""
    at = next((n for n, line in enumerate(lines[:HEAD]) if n and _DASHES.fullmatch(line)), None)
    if at is None or len({len(x.split()) for x in lines[at - 1 :] if x.strip()}) == 1:
        return None
    cuts = [dashes.start() for dashes in re.finditer("-+", lines[at])][1:]
    if any(line[cut - 1 : cut].strip() for line in lines[at - 1 :] for cut in cuts):
        return None
    ruled = ((x[a:b].strip() for a, b in pairwise([0, *cuts, len(x)])) for x in lines[at - 1 :])
    return [*lines[: at - 1], *("\t".join(cells).rstrip("\t") for cells in ruled)]


def rows_of(lines: list[str], table: Table, given: str | None) -> Iterator[Row]:
    """The rows of a text. Those in the middle of a long, plain table go to `table.middle`."""
    delimiter = _suggested(lines, table) if given is None else _NAMED.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InputError(f"`delimiter` is {quoted(delimiter)}; give one character, tab or space")
    table.usual, table.aligned = "comma" if delimiter == ";" else None, delimiter == SPACES
    text = "\n".join(lines)
    padding = 2 * text.count("  ") - text.count("\t") if table.aligned else 0
    require_size(0, text.count(delimiter) - padding, table.source)
    table.middle = _take_middle(lines, delimiter) if len(lines) >= 4 * _EDGE else []
    return _split(lines, delimiter)


def _split(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    """A row for each line that is not empty. Comments are rows too."""
    taken = 0
    for number in compress(count(1), lines):
        if number <= taken:
            continue
        if delimiter == SPACES:
            yield number, words(lines[number - 1])
        elif '"' not in lines[number - 1]:
            yield number, [cell.strip() for cell in lines[number - 1].split(delimiter)]
        else:
            cells, taken = _quoted(lines, number - 1, delimiter)
            # In a lone column, pandas writes NaN as "" so that it does not pass for an empty row.
            yield number, ["NA"] if cells == [""] else cells


def _quoted(lines: Sequence[str], n: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of a row with quotes that starts at position n, and the position after it."""
    padding = re.compile(rf'" ++(?={re.escape(delimiter)}|$)')
    ahead = (padding.sub('"', line) + "\n" for line in lines[n : n + _LONGEST_CELL])
    reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return [cell.strip() for cell in next(reader)], n + reader.line_num
    except csv.Error:  # a stray quote, or a cell that is too long for the csv module
        cells = (cell.strip() for cell in lines[n].split(delimiter))
        return [x[1:-1] if x[:1] == x[-1:] == '"' else x for x in cells], n + 1


def _suggested(lines: list[str], table: Table) -> str:
    """The delimiter that leaves the most digits in cells that are data."""
    ends = _ends(list(filter(None, lines)), 10 * _SAMPLE)
    ends = [line[:2000] for line in ends if line.strip() and not COMMENT.match(line)]
    sample = _ends(ends, _SAMPLE)

    def scores(delimiter: str) -> dict[int, int]:
        rows = _split(sample, delimiter)
        return {n: sum(map(str.isdigit, "".join(filter(is_datum, row)))) for n, row in rows}

    tried = {d: scores(d) for d in [*(d for d in "\t;|," if d in "".join(sample)), _ONE_COLUMN]}
    best = max(tried, key=lambda d: sum(tried[d].values()))
    header = re.sub(r"\([^\W\d]+\)", "", "".join(sample[:1]))  # without units, like (min)
    for delimiter in () if re.search(r"[\d(\[]|  |, ", header) else tried:
        if len(widths := {len(x) for _, x in _split(sample, delimiter)}) == 1 < min(widths):
            return delimiter  # it gives every line as many cells as a plain header has
    # Titles and remarks hold spaces too, so spaces must do better in most lines.
    pairs = [(score, tried[best].get(n, score)) for n, score in scores(SPACES).items()]
    gains = [spaced > other for spaced, other in pairs if spaced or other]
    if 2 * sum(gains) > len(gains):
        return SPACES
    return _ONE_COLUMN if best == "," and _one_cell_each(ends, table) else best


def _ends(lines: list[str], size: int) -> list[str]:
    return lines if len(lines) <= 2 * size else lines[:size] + lines[-size:]


def _one_cell_each(lines: list[str], table: Table) -> bool:
    """Whether lines like `1,5` or `2,05 s` are one cell each."""
    start = next((n for n, line in enumerate(lines) if is_datum(line.split(",")[0])), len(lines))
    body, allowed = lines[start:], {table.decimal} if table.decimal else {"point", "comma"}
    doubtful = [line for line in body if "," in line]
    whole = (marks(x) & allowed if is_number(x) else kind_of(x) == "duration" for x in doubtful)
    if not doubtful or not all(whole):
        return False
    if table.decimal == "comma" or start:
        return table.decimal == "comma" or "," not in lines[start - 1]
    if len(doubtful) < len(body) or any(re.search(r",0\d|, ", line) for line in body):
        return True
    cause = f"{quoted(body[0])} may be one number or two"
    raise table.ask(cause, "`decimal='comma'`, or `delimiter='comma'`")


def _take_middle(lines: list[str], delimiter: str) -> list[Column]:
    """The middle lines, split all at once into columns, and then emptied in `lines`.

    There are none if any line may be a comment, a summary, a header or a row of another width.
    """
    around = lines[_EDGE - 10 : -_EDGE + 10]  # so that the ends are known to have the same form
    text = "\n".join(["", *around, ""])
    headers = [line for line in lines[:_EDGE] if line and not re.search(r"\d", line)]
    if _REMARK.search(text) or "total" in text.lower() or any(x in text for x in headers):
        return []
    row = f"{delimiter}{_END}{delimiter}".join([*around, ""])[:-1]
    if delimiter == SPACES:
        cells = row.split() if _are_words(text, next(filter(None, reversed(lines)))) else []
    else:  # a quoted cell that spans two lines swallows an end
        reader = csv.reader([row], delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            cells = next(reader) if '"' in row else row.split(delimiter)
        except csv.Error:
            return []
        padded = " " in row or (delimiter != "\t" and "\t" in row)
        cells = list(map(str.strip, cells)) if padded else cells
    step, uneven = divmod(len(cells), len(around))
    if uneven or not cells or cells[step - 1 :: step].count(_END) < len(around):
        return []
    rows = range(_EDGE + 1, len(lines) - _EDGE + 1)
    lines[_EDGE:-_EDGE] = [""] * len(rows)
    return [Column("", rows, cells[10 * step + k : -10 * step : step]) for k in range(step - 1)]


def _are_words(text: str, last: str) -> bool:
    """Whether each word is a cell. Beside wider gaps, a single space may lie within a name.

    Above a short `last` line, the lines may be one list.
    """
    forms = set(f"{text[1:]}{last}".translate(DIGITS).split("\n"))
    if len(forms) > text.count("\n") // 10 and not _NUMBERS_ONLY.fullmatch(text):
        return False
    wordy = (form.strip() for form in forms if re.search(r"[^\d\s.:eE+-]", form))
    even = len({len(form.split()) for form in forms}) == 1
    gaps_alike = not any(re.search(r"\s\s|\t", form) for form in wordy)
    return even and gaps_alike and all(words(form) == form.split() for form in forms)
