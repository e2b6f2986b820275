"""Rows that are no upright table: one that lies on its side, or a vector folded over lines."""

from collections import Counter
from itertools import chain, pairwise

from exactq.tabular.cells import Cell, counts, is_number
from exactq.tabular.kinds import column_kind, is_datum
from exactq.tabular.parse.header import names_in
from exactq.tabular.table import HEAD, WANTED, Column, Known, Row, Table

_R_WIDTH = 5  # numbers on a line of R's write()


def lying_across(rows: list[Row], table: Table, known: Known) -> list[Column]:
    """The columns of a table that has them as its rows, or else nothing."""
    if index := _under_their_numbers(rows):
        return index
    if _are_numbers_and_words(rows):
        return [Column("", [rows[0][0]] * len(cells), cells) for _, cells in rows]
    wide = [(number, cells) for number, cells in rows[: HEAD + 1] if len(cells) > 1]
    if wide and len(wide[0][1]) > 2 and counts(wide[0][1], 0):  # as pandas prints a transpose
        wide = [(wide[0][0], ["index", *wide[0][1]]), *wide[1:]]
        rows = [wide[0] if number == wide[0][0] else (number, cells) for number, cells in rows]
    if len(wide) > HEAD or any(is_datum(cells[0]) for _, cells in wide):
        return []
    if wide and _is_header(wide[0][1], known):
        return []
    width = max((len(cells) for _, cells in wide), default=0)
    named = [cells for _, cells in wide if known(names_in(cells)[0])]
    if width < 3 or not any(len(x) == width and all(map(is_datum, x[1:3])) for x in named):
        return []
    for number, cells in rows:
        if len(cells) <= 2:
            table.skip(number, cells)
    return [
        Column(names_in(x)[0], [number] * (width - 1), [*x[1:], *[None] * (width - len(x))])
        for number, x in rows
        if len(x) > 2
    ]


def _are_numbers_and_words(rows: list[Row]) -> bool:
    """Whether a line of numbers stands over a line of as many words, which repeat."""
    if len(rows) != 2 or len(rows[0][1]) != len(words := rows[1][1]):
        return False
    kinds = [column_kind(cells) for _, cells in rows]
    return kinds == ["number", "text"] and 2 * len(set(map(str, words))) <= len(words)


def _is_header(cells: list[Cell], known: Known) -> bool:
    """Under a header, a row that opens with a name like Min or Order is only a row."""
    first, *rest = map(known, names_in(cells))
    return not any(map(is_datum, cells)) and (WANTED in rest or (any(rest) and not first))


def _under_their_numbers(rows: list[Row]) -> list[Column]:
    """Lines of 0, 1, 2, ... in turn with lines of values, as R prints a vector with names."""
    if not rows or len(rows) % 2 or len(rows[0][1]) < 4 or not counts(rows[0][1], 0):
        return []
    if any(len(x[1]) != len(y[1]) for x, y in zip(rows[::2], rows[1::2], strict=True)):
        return []
    index, values = as_vector(rows[::2]), as_vector(rows[1::2])
    return [Column("", values.rows, index.cells), values] if counts(index.cells, 0) else []


def as_vector(rows: list[Row], name: str = "") -> Column:
    """All the cells in reading order."""
    numbers = [number for number, cells in rows for _ in cells]
    return Column(name, numbers, list(chain.from_iterable(cells for _, cells in rows)))


def is_folded(rows: list[Row]) -> bool:
    """Whether rows with no header are one vector, whose last line holds what was left over."""
    widths = Counter(len(cells) for _, cells in rows[:-1])
    if len(widths) != 1 or not 0 < len(rows[-1][1]) < (width := len(rows[0][1])) or width < 3:
        return False
    head = [cells for _, cells in rows[:-1][:HEAD]]
    kinds = {column_kind(column) for column in zip(*head, strict=True)} if head[2:] else set()
    if len(kinds) > 1 or column_kind(as_vector(rows[:HEAD]).cells) not in ("number", "duration"):
        return False
    first = [str(cells[0]) for _, cells in rows]  # the same in a table whose last row is cut short
    numbered = all(x.isdecimal() and len(x) < 20 for x in first) and all(
        int(x) < int(y) for x, y in pairwise(first)
    )
    return not (numbered and (width != _R_WIDTH or counts(first, int(first[0]))))


def fills_r_lines(columns: list[Column]) -> bool:
    """Whether columns may be a vector whose length is a multiple of R's five to a line."""
    bare = all(not c.name and c.kind == "number" and c.rows == columns[0].rows for c in columns)
    if len(columns) != _R_WIDTH or not bare:
        return False
    first = columns[0].cells
    return not (counts(first, 0) or counts(first, 1)) and is_number(columns[-1].cells[-1])


def unfolded(columns: list[Column]) -> Column:
    """The cells of a table, row after row."""
    cells = zip(*(column.cells for column in columns), strict=True)
    return as_vector([(n, list(row)) for n, row in zip(columns[0].rows, cells, strict=True)])
