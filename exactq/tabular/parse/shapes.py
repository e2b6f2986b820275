"""Rows that are no upright table: one that lies on its side, or a vector folded over lines."""

from dataclasses import replace
from itertools import chain, pairwise

from exactq.tabular.cells import counts, is_number
from exactq.tabular.kinds import column_kind, is_datum
from exactq.tabular.parse.header import names_in
from exactq.tabular.table import HEAD, WANTED, Column, Known, Row, Table

_R_WIDTH = 5  # numbers on a line of R's write()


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


def fills_r_lines(columns: list[Column]) -> bool:
    """Whether columns may be a vector whose length is a multiple of R's five to a line."""
    bare = all(not c.name and c.kind == "number" and c.rows == columns[0].rows for c in columns)
    full = len(columns) == _R_WIDTH and bare and is_number(columns[-1].cells[-1])
    return full and not counts(columns[0].cells, 0, 1)


def unfolded(columns: list[Column]) -> Column:
    """The cells of a table, row after row."""
    cells = zip(*(column.cells for column in columns), strict=True)
    return as_vector([(n, list(row)) for n, row in zip(columns[0].rows, cells, strict=True)])
