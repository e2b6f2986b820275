"""From rows to named columns. Every row ends as data, as a header, or in `table.skipped`.

A table may stand upright or lie on its side, and its rows may be one vector folded over lines.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from exactq.tabular.cells import counts, is_blank, is_number
from exactq.tabular.kinds import column_kind, is_datum
from exactq.tabular.parse.body import data_rows, set_aside
from exactq.tabular.parse.header import comments_in, names_in, names_over, parted, shape_of
from exactq.tabular.parse.text import COMMENT
from exactq.tabular.table import HEAD, Column, Row, Table, require_size

_RULE = re.compile(r"[-=_+:| ]*|\$|>{1,3}")  # or a bare prompt
_R_WIDTH = 5  # numbers on a line of R's write()
_ONE_LIST = "The lines are read as one list of numbers, from left to right."


def filled(rows: Iterable[Row]) -> list[Row]:
    """The rows that say something, without the empty cells that end them."""
    kept = []
    for number, cells in rows:
        while cells and (cells[-1] is None or cells[-1] == ""):
            cells.pop()
        if cells == ["-"] or not all(isinstance(x, str) and _RULE.fullmatch(x) for x in cells):
            kept.append((number, cells))
    return kept


def columns_of(rows: list[Row], table: Table) -> list[Column]:
    """The columns of the tables in these filled rows."""
    columns = []
    for section in [rows] if table.middle else _sections(rows, table):
        numbers = dict(comments := comments_in(section))
        others = [row for row in section if row[0] not in numbers]
        across = _in_turn(others) or _on_its_side(others, table)
        columns += across or _upright(others, comments, table)
        for row in comments:
            table.skip(*row)
    return columns


def _sections(rows: list[Row], table: Table) -> Iterator[list[Row]]:
    """A second header starts a second table, or the rest of one that was too wide to print."""
    start, header, data = 0, None, False
    for n, (number, cells) in enumerate(rows[:-1]):
        if is_datum(cells[0]):
            data = True
        elif table.wants(*cells) and not (shape_of(cells) or COMMENT.match(str(cells[0]))):
            below = rows[n + 1][1]
            apart = number > rows[n - 1][0] + 1 or (table.aligned and len(below) > 1)
            if data and apart and cells != header and len(below) - len(cells) in (0, 1):
                yield rows[start:n]
                start, data = n, False
            header = header if data else cells
    yield rows[start:]


def _upright(rows: list[Row], comments: list[Row], table: Table) -> list[Column]:
    """The columns under a header, which may be among the `comments`, or under none."""
    above, header, body = parted(rows, table)
    set_aside(above, table)
    body = data_rows(body, header, table)
    names = names_over(body, header, comments, table)
    if not table.middle and len(names) < 2 and body and _is_folded(body):
        table.notes.append(_ONE_LIST)
        return [as_vector(body, "".join(names))]
    wider = [(n, cells[len(names) :]) for n, cells in body if names and len(cells) > len(names)]
    if header and any(is_datum(cell) for _, beyond in wider for cell in beyond):
        cause = f"it has more cells than the header in row {header[0]}"
        cure = "name every column, or give `delimiter` and `decimal`"
        raise table.error(wider[0][0], f"{cause}; {cure}")
    columns = _transposed(names, body, table)
    used = [k for k, c in enumerate(columns) if c.name or not all(map(is_blank, c.cells))]
    if len(body) == 1 and not names and used[1:] and not table.known(names_in(body[0][1])[0]):
        return [as_vector([(body[0][0], body[0][1][used[0] :])])]  # a hole keeps its place
    columns = [columns[k] for k in used]
    return columns if names or not table.aligned else _named_by_labels(columns, table)


def _transposed(names: list[str], body: list[Row], table: Table) -> list[Column]:
    """A column for each place in the rows, with the table's middle put back among them."""
    middle = table.middle
    width = max(len(names), len(middle), max((len(cells) for _, cells in body), default=0))
    require_size(len(body), len(body) * width, table.source)
    rows, between = [number for number, _ in body], middle[0].rows if middle else ()
    at = sum(number < between[0] for number in rows) if middle else 0
    rows[at:at], columns = between, []
    for k, name in enumerate(names + [""] * (width - len(names))):
        column = [cells[k] if k < len(cells) else None for _, cells in body]
        column[at:at] = middle[k].cells if k < len(middle) else [""] * len(between)
        columns.append(Column(name, rows, column))
    return columns


def _named_by_labels(columns: list[Column], table: Table) -> list[Column]:
    """In lines like `state 3 value 2.96`, a word that never changes names the next column."""
    labels = []
    for column, following in pairwise(columns):
        word = column.cells[0]
        fits = isinstance(word, str) and not (column.name or is_number(word)) and table.known(word)
        if fits and column.cells.count(word) == len(column.cells) > 1:
            following.name = word
            labels.append(column)
    return [column for column in columns if column not in labels]


def _on_its_side(rows: list[Row], table: Table) -> list[Column]:
    """The columns of a table that has them as its rows, or else nothing."""
    wide = [(number, cells) for number, cells in rows[: HEAD + 1] if len(cells) > 1]
    if wide and len(wide[0][1]) > 2 and counts(wide[0][1], 0):  # as pandas prints a transpose
        wide[0] = wide[0][0], ["index", *wide[0][1]]
        rows = [wide[0] if row[0] == wide[0][0] else row for row in rows]
    if not wide or len(wide) > HEAD or any(is_datum(cells[0]) for _, cells in wide):
        return []
    first, *rest = map(table.known, names_in(top := wide[0][1]))
    if not any(map(is_datum, top)) and (table.wants(*top[1:]) or (any(rest) and not first)):
        return []  # under a header, a row that opens with a name like Min or Order is only a row
    width = max(len(cells) for _, cells in wide)
    named = [x for _, x in wide if len(x) == width and table.known(names_in(x)[0])]
    if width < 3 or not any(all(map(is_datum, cells[1:3])) for cells in named):
        return []
    for row in (row for row in rows if len(row[1]) <= 2):
        table.skip(*row)
    padded = [(number, x + [None] * (width - len(x))) for number, x in rows if len(x) > 2]
    return [as_vector([(number, x[1:])], names_in(x)[0]) for number, x in padded]


def _in_turn(rows: list[Row]) -> list[Column]:
    """Two vectors on lines that take turns: 0, 1, ... over values, or numbers over a few words."""
    if not (len(rows) == 2 or (rows and len(rows[0][1]) > 3 and counts(rows[0][1], 0))):
        return []
    if [len(cells) for _, cells in rows[::2]] != [len(cells) for _, cells in rows[1::2]]:
        return []
    above, below = as_vector(rows[::2]), as_vector(rows[1::2])
    if len(above.cells) > 3 and counts(above.cells, 0):  # as R prints a vector with names
        return [below.holding(above.cells), below]
    few_words = below.kind == "text" and 2 * len(set(map(str, below.cells))) <= len(below.cells)
    fits = len(rows) == 2 and above.kind == "number" and few_words
    return [above, above.holding(below.cells)] if fits else []


def as_vector(rows: list[Row], name: str = "") -> Column:
    """All the cells in reading order."""
    numbers = [number for number, cells in rows for _ in cells]
    return Column(name, numbers, [cell for _, cells in rows for cell in cells])


def _is_folded(rows: list[Row]) -> bool:
    """Whether rows with no header are one vector, whose last line holds what was left over."""
    widths = {len(cells) for _, cells in rows[:-1]}
    if len(widths) != 1 or not 0 < len(rows[-1][1]) < (width := len(rows[0][1])) or width < 3:
        return False
    head = [cells for _, cells in rows[:-1][:HEAD]]
    kinds = {column_kind(column) for column in zip(*head, strict=True)} if head[2:] else set()
    if len(kinds) > 1 or as_vector(rows[:HEAD]).kind not in ("number", "duration"):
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
        lines = zip(columns[0].rows, *(column.cells for column in columns), strict=True)
        table.columns = [as_vector([(number, cells) for number, *cells in lines])]
        table.notes.append(_ONE_LIST)
