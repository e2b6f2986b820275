"""From rows to named columns. Every row ends as data, as a header, or in `table.skipped`."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from exactq.tabular.cells import Cell, counts, is_blank, is_number
from exactq.tabular.kinds import column_kind, is_datum
from exactq.tabular.parse.body import data_rows, set_aside
from exactq.tabular.parse.bulk import with_middle
from exactq.tabular.parse.header import (
    commented_header,
    find_header,
    names_in,
    realigned,
    shape_of,
    with_units,
)
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.table import HEAD, WANTED, Column, Known, Row, Table, require_size

_RULE = re.compile(r"[-=_+:| ]*|\$|>{1,3}")  # or a bare prompt
_R_WIDTH = 5  # numbers on a line of R's write()
_ELLIPSIS = frozenset(["..", "...", "\u2026", "\u22ee"])


def filled(rows: Sequence[Row]) -> list[Row]:
    """The rows that say something, without the empty cells that end them."""
    kept = []
    for number, cells in rows:
        while cells and (cells[-1] is None or cells[-1] == ""):
            cells.pop()
        if cells == ["-"] or not all(isinstance(x, str) and _RULE.fullmatch(x) for x in cells):
            kept.append((number, cells))
    return kept


def is_comment(cells: list[Cell]) -> bool:
    """Whether a row is a comment. One like `#4101,2.5` only has a ticket's number."""
    first = cells[0]
    if not isinstance(first, str) or not COMMENT.match(first):
        return False
    return not (first[0] == "#" and first[1:].isdigit() and first[3:] and shape_of(cells))


def columns_of(rows: list[Row], table: Table, known: Known, middle: list[Column]) -> list[Column]:
    """The columns of the tables in these rows. `middle` holds the rest of a long one."""
    sections = [filled(rows)] if middle else _sections(filled(rows), table, known)
    return [column for rows in sections for column in _columns(rows, table, known, middle)]


def _sections(rows: list[Row], table: Table, known: Known) -> Iterator[list[Row]]:
    """A second header starts a second table, or the rest of one that was too wide to print."""
    start, header, data = 0, None, False
    for n, (number, cells) in enumerate(rows[:-1]):
        if is_datum(cells[0]):
            data = True
        elif WANTED in map(known, names_in(cells)) and not (shape_of(cells) or is_comment(cells)):
            below = rows[n + 1][1]
            apart = number > rows[n - 1][0] + 1 or (table.aligned and len(below) > 1)
            if data and apart and cells != header and len(below) - len(cells) in (0, 1):
                yield rows[start:n]
                start, data = n, False
            header = header if data else cells
    yield rows[start:]


def _columns(rows: list[Row], table: Table, known: Known, middle: list[Column]) -> list[Column]:
    comments = [row for row in rows if is_comment(row[1])]
    rows = [row for row in rows if not is_comment(row[1])] if comments else rows
    header = None
    if not (columns := lying_across(rows, table, known)):
        header, body = _header_and_body(rows, comments, table, known)
        names, body = _names(header, body, table, known) if header else ([], body)
        if not middle and len(names) < 2 and body and is_folded(body):
            table.notes.append("The lines are read as one list of numbers, from left to right.")
            columns = [as_vector(body, "".join(names))]
        else:
            columns = _upright(names, body, table, known, middle)
    for number, cells in comments:
        if not header or number != header[0]:
            table.skip(number, cells)
    return columns


def _header_and_body(
    rows: list[Row], comments: list[Row], table: Table, known: Known
) -> tuple[Row | None, list[Row]]:
    at, start = find_header(rows, known)
    header, body = None if at is None else rows[at], rows[start:]
    set_aside(rows[: start if at is None else at], table, known)
    if header and body and (names := with_units(header[1], body[0][1], table.aligned)):
        header, body = (header[0], names), body[1:]
    if cut := next((n for n, x in body if isinstance(x[0], str) and x[0] in _ELLIPSIS), None):
        raise table.error(cut, "the display leaves out rows here; print all of them")
    body = data_rows(body, header, table, known)
    if header is None and body:
        above = [row for row in comments[:HEAD] if row[0] < body[0][0]]
        header = commented_header(above, max(len(cells) for _, cells in body), known)
    return header, body


def _names(header: Row, body: list[Row], table: Table, known: Known) -> tuple[list[str], list[Row]]:
    """A name for each column, or none if the header is only a title."""
    at, names = header[0], names_in(header[1])
    if len(names) == 1 and len(parts := names[0].split()) > 2 and all(map(is_number, parts)):
        cause = f"it has {len(parts)} numbers, and the rows below have one"
        raise table.error(at, f"{cause}; write each list after its name, like x = 0 1 2")
    if table.aligned:
        names, body = realigned(at, names, body, table)
    width = max((len(cells) for _, cells in body), default=0)
    if table.lines and not table.aligned and not is_comment(header[1]):
        line = table.lines[at - 1]  # a delimiter at its end heads a column with no name
        names += [""] * min(len(line) - len(line.rstrip(",;\t")), width - len(names))
    if names and width == len(names) + 1 and _has_row_names(body, table.aligned):
        names.insert(0, "")
    misfit = (width == 1 < len(names) and " " in names[0]) or len(names) == 1 < width
    if misfit and not any(known(x) and (" " not in x or len(body[0][1]) == 1) for x in names):
        names = []
    if not names:
        table.skip(*header)
        return [], body
    wider = [(number, cells[len(names) :]) for number, cells in body if len(cells) > len(names)]
    if any(is_datum(cell) for _, beyond in wider for cell in beyond) and not is_folded(body):
        cure = "name every column, or give `delimiter` and `decimal`"
        raise table.error(wider[0][0], f"it has more cells than the header in row {at}; {cure}")
    return names, body


def _has_row_names(body: list[Row], printed: bool) -> bool:
    """R and pandas give row names no heading. Those of a `printed` frame may be in any order."""
    first = [cells[0] for _, cells in body[:HEAD]]
    index = printed and all(map(str.isdigit, first)) and len(set(first)) == len(first)
    labels = index or counts(first, 0, 1) or (printed and column_kind(first) == "interval")
    return labels and len({len(cells) for _, cells in body}) == 1


def _upright(
    names: list[str], body: list[Row], table: Table, known: Known, middle: list[Column]
) -> list[Column]:
    width = max(len(names), len(middle), max((len(cells) for _, cells in body), default=0))
    require_size(len(body), len(body) * width, table.source)
    numbers = [number for number, _ in body]
    columns = [
        Column(name, numbers, [cells[k] if k < len(cells) else None for _, cells in body])
        for k, name in enumerate(names + [""] * (width - len(names)))
    ]
    columns = with_middle(columns, middle) if middle else columns
    used = [k for k, c in enumerate(columns) if c.name or not all(map(is_blank, c.cells))]
    if len(body) == 1 and not names and len(used) > 1 and not known(names_in(body[0][1])[0]):
        return [as_vector([(numbers[0], body[0][1][used[0] :])])]  # a hole keeps its place
    columns = [columns[k] for k in used]
    return columns if names or not table.aligned else _named_by_labels(columns, known)


def _named_by_labels(columns: list[Column], known: Known) -> list[Column]:
    """In lines like `state 3 value 2.96`, a word that never changes names the next column."""
    named, label = [], ""
    for column in columns:
        word = column.cells[0]
        fits = isinstance(word, str) and not (label or is_number(word)) and known(word)
        if fits and column is not columns[-1] and column.cells.count(word) == len(column.cells) > 1:
            label = word
        else:
            named.append(replace(column, name=label))
            label = ""
    return named


def lying_across(rows: list[Row], table: Table, known: Known) -> list[Column]:
    """The columns of a table that has them as its rows, or else nothing."""
    if pair := _in_turn(rows):
        return pair
    wide = [(number, cells) for number, cells in rows[: HEAD + 1] if len(cells) > 1]
    if wide and len(wide[0][1]) > 2 and counts(wide[0][1], 0):  # as pandas prints a transpose
        wide[0] = wide[0][0], ["index", *wide[0][1]]
        rows = [wide[0] if row[0] == wide[0][0] else row for row in rows]
    if not wide or len(wide) > HEAD or any(is_datum(cells[0]) for _, cells in wide):
        return []
    first, *rest = map(known, names_in(wide[0][1]))
    if not any(map(is_datum, wide[0][1])) and (WANTED in rest or (any(rest) and not first)):
        return []  # under a header, a row that opens with a name like Min or Order is only a row
    width = max(len(cells) for _, cells in wide)
    named = [cells for _, cells in wide if len(cells) == width and known(names_in(cells)[0])]
    if width < 3 or not any(all(map(is_datum, cells[1:3])) for cells in named):
        return []
    for row in (row for row in rows if len(row[1]) <= 2):
        table.skip(*row)
    padded = [(number, x + [None] * (width - len(x))) for number, x in rows if len(x) > 2]
    return [as_vector([(number, x[1:])], names_in(x)[0]) for number, x in padded]


def _in_turn(rows: list[Row]) -> list[Column]:
    """Two vectors on lines that take turns: 0, 1, ... over values, or numbers over a few words."""
    first, second = rows[::2], rows[1::2]
    if not (len(rows) == 2 or (rows and len(rows[0][1]) > 3 and counts(rows[0][1], 0))):
        return []
    if [len(cells) for _, cells in first] != [len(cells) for _, cells in second]:
        return []
    above, below = as_vector(first), as_vector(second)
    if len(above.cells) > 3 and counts(above.cells, 0):  # as R prints a vector with names
        return [replace(above, rows=below.rows), below]
    actions = below.kind == "text" and 2 * len(set(map(str, below.cells))) <= len(below.cells)
    fits = len(rows) == 2 and above.kind == "number" and actions
    return [above, replace(below, rows=above.rows)] if fits else []


def as_vector(rows: list[Row], name: str = "") -> Column:
    """All the cells in reading order."""
    numbers = [number for number, cells in rows for _ in cells]
    return Column(name, numbers, list(chain.from_iterable(cells for _, cells in rows)))


def is_folded(rows: list[Row]) -> bool:
    """Whether rows with no header are one vector, whose last line holds what was left over."""
    widths = {len(cells) for _, cells in rows[:-1]}
    if len(widths) != 1 or not 0 < len(rows[-1][1]) < (width := len(rows[0][1])) or width < 3:
        return False
    head = [cells for _, cells in rows[:-1][:HEAD]]
    kinds = {column_kind(column) for column in zip(*head, strict=True)} if head[2:] else set()
    if len(kinds) > 1 or column_kind(as_vector(rows[:HEAD]).cells) not in ("number", "duration"):
        return False
    first = [str(cells[0]) for _, cells in rows]  # the same in a table whose last row is cut short
    whole = all(x.isdecimal() and len(x) < 20 for x in first)
    numbered = whole and all(int(x) < int(y) for x, y in pairwise(first))
    return not (numbered and (width != _R_WIDTH or counts(first, int(first[0]))))


def unfold(table: Table, alike: Callable[[list[Column]], bool] = bool) -> None:
    """Five bare columns that are `alike` are one vector, which filled its last line in R."""
    columns = table.columns
    bare = all(not c.name and c.kind == "number" and c.rows == columns[0].rows for c in columns)
    full = len(columns) == _R_WIDTH and bare and is_number(columns[-1].cells[-1])
    if full and not counts(columns[0].cells, 0, 1) and alike(columns):
        table.notes.append("The lines are read as one list of numbers, from left to right.")
        table.columns = [
            as_vector(
                [
                    (n, cells)
                    for n, *cells in zip(columns[0].rows, *(c.cells for c in columns), strict=True)
                ]
            )
        ]
