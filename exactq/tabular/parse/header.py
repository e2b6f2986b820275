"""Find the header among a table's first rows, and the names in it."""

import re
from collections import Counter
from collections.abc import Sequence

from exactq.tabular.cells import Cell, counts, folded, is_blank, is_number
from exactq.tabular.durations import UNITS
from exactq.tabular.kinds import column_kind, kind_of
from exactq.tabular.parse.text import COMMENT, EXCEL_ERROR
from exactq.tabular.table import HEAD, Row, Table

_TYPE = r"<[a-z]+>|[iuf](?:32|64)|str|-{3}|INTEGER|VARCHAR\(\d+\)|UNIQUEIDENTIFIER"
_UNIT = re.compile(_TYPE + r"|[(\[][^\W\d].*[)\]]")
_SPOILT = re.compile(
    EXCEL_ERROR + r"|\*+|\?+|(?:[a-z.]+ |[<>~\u2248] ?)?[+-]?\d[\d.,:]*(?: ?[\w%]{1,7})?"
)

Place = tuple[int, bool]
"""Where a row has a datum, and whether that is a plain number. A row's shape is all of these."""


def names_in(cells: Sequence[Cell]) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def shape_of(cells: Sequence[Cell]) -> tuple[Place, ...]:
    kinds = enumerate(map(kind_of, cells[:HEAD]))
    return tuple((k, kind == "number") for k, kind in kinds if kind not in ("blank", "text"))


def comments_in(rows: Sequence[Row]) -> list[Row]:
    """The comments. `#4101,2.5` only has a ticket's number, as has `#4` unless others lack a #."""
    plain = any(is_number(cells[0]) for _, cells in rows[:HEAD])
    ticket = re.compile(r"#\d{3,}" if plain else r"#\d+")
    marked = ((n, x) for n, x in rows if isinstance(x[0], str) and COMMENT.match(x[0]))
    return [(n, x) for n, x in marked if not (ticket.fullmatch(x[0]) and shape_of(x))]


def parted(rows: list[Row], table: Table) -> tuple[list[Row], Row | None, list[Row]]:
    """The rows above the header, the header with its units if there is one, and the body.

    The body starts where rows take their usual shape, or open with a number. The header is the
    row above with the most known names, unless that is a title over a nearer row of words.
    """
    head = [cells for _, cells in rows[:HEAD]]
    if _numbers_the_columns(head):
        return rows[:1], None, rows[1:]
    shapes = list(map(shape_of, head))
    usual = next(iter(dict(Counter(filter(None, shapes[::-1])).most_common(1))), ())
    opening = [n for n, shape in enumerate(shapes) if shape[:1] == ((0, True),)]
    starts = [shapes.index(usual), *opening[:1]] if usual else [0, len(head)]
    start = min(starts)
    steady = set(usual).intersection(*filter(None, shapes[start:]))  # data that every row has
    while start and _is_in_body(head, start - 1, usual, steady):
        start -= 1
    nearest = next((n for n in reversed(range(start)) if not shapes[n]), None)
    wordy = (n for n in reversed(range(max(starts))) if not shapes[n])
    scores = {n: sum(map(table.known, names_in(head[n]))) for n in wordy}
    at = max(scores, key=scores.__getitem__) if any(scores.values()) else nearest
    if at is None:
        return rows[:start], None, rows[start:]
    if nearest is not None and at < nearest:
        cells, apart = [x for x in head[at] if not is_blank(x)], rows[at + 1][0] > rows[at][0] + 1
        if len(cells) == 1 and (apart or len(head[nearest]) > 1 or " " in str(cells[0])):
            at = nearest
    if rows[at + 1 :] and (names := _with_units(head[at], rows[at + 1][1], table.aligned)):
        return rows[:at], (rows[at][0], names), rows[at + 2 :]
    return rows[:at], rows[at], rows[at + 1 :]


def _numbers_the_columns(head: list[list[Cell]]) -> bool:
    """Whether the first row is 0, 1, ..., as pandas heads columns that have no names."""
    if head and head[0][0] in ("", None) and counts(head[0][1:], 0):
        return True
    # With no index it shows in this: one writer does not spell 0 in two ways.
    return len(head) > 2 and counts(head[0], 0) and head[0][0] == "0" and head[1][0] == "0.0"


def _is_in_body(head: list[list[Cell]], n: int, usual: Sequence[Place], steady: set[Place]) -> bool:
    """Whether a row above the first sound one belongs to the body, and so is no header."""
    if shape := shape_of(cells := head[n]):
        needed = steady if steady and (len(cells) > 2 or shape[0][0] == 0) else set(usual)
        gaps = (k < len(cells) and is_blank(cells[k]) for k, _ in needed - set(shape))
        return all(gaps) or (set(shape) < set(usual) and shape[0] == usual[0])
    if len(cells) <= usual[0][0]:  # its data are left empty, and a wider row above names them
        return n > 0 and len(head[n - 1]) > usual[-1][0] and not shape_of(head[n - 1])
    above = [cells[k] for k, _ in usual if k < len(cells)]
    return all(is_blank(x) or not isinstance(x, str) or _SPOILT.fullmatch(x) for x in above)


def _with_units(header: list[Cell], below: list[Cell], aligned: bool) -> list[str] | None:
    """The names with their units, if the row below gives units, or types as tibbles and SQL do."""
    names, units = names_in(header), names_in(below)
    given = [unit for unit, cell in zip(units, below, strict=True) if not is_blank(cell)]
    if not given or not all(_UNIT.fullmatch(x) or (x[1:] and folded(x) in UNITS) for x in given):
        return None
    placed = len(units) == len(names) or not aligned  # it is plain which belongs to which
    for k, unit in enumerate(units[: len(names)]):
        if placed and (unit[:1] in ("(", "[") or folded(unit) in UNITS):
            names[k] += f" ({unit.strip('()[]')})"
    return names


def _take_commented(comments: list[Row], body: list[Row], table: Table) -> Row | None:
    """NumPy's savetxt and gnuplot put the header in a comment, which then leaves `comments`."""
    width = max((len(cells) for _, cells in body), default=0)
    for number, cells in (row for row in comments[:HEAD][::-1] if body and row[0] < body[0][0]):
        first, *rest = names_in(cells)
        names = [*filter(None, [first.lstrip("#%/! ")]), *rest]
        unlabelled = re.sub(r"^\w+: ", "", " ".join(names))  # as in `# Columns: i V`
        for spelled in (names, re.split(r"[\s,;]+", unlabelled)):
            if len(spelled) == width and any(map(table.known, spelled)) and spelled[0][-1:] != ":":
                comments.remove((number, cells))
                return number, spelled
    return None


def names_over(body: list[Row], header: Row | None, comments: list[Row], table: Table) -> list[str]:
    """A name for each column, or none if the header is only a title."""
    if not (header := header or _take_commented(comments, body, table)):
        return []
    at, names = header[0], names_in(header[1])
    if len(names) == 1 and len(parts := names[0].split()) > 2 and all(map(is_number, parts)):
        cause = f"it has {len(parts)} numbers, and the rows below have one"
        raise table.error(at, f"{cause}; write each list after its name, like x = 0 1 2")
    names = _realigned(at, names, body, table) if table.aligned else names
    width = max((len(cells) for _, cells in body), default=0)
    if table.lines and not table.aligned:
        line = table.lines[at - 1]  # a delimiter at its end heads a column with no name
        names += [""] * min(len(line) - len(line.rstrip(",;\t")), width - len(names))
    if names and width == len(names) + 1 and _has_row_names(body, table.aligned):
        names.insert(0, "")
    misfit = (width == 1 < len(names) and " " in names[0]) or len(names) == 1 < width
    sure = (table.known(x) and (" " not in x or len(body[0][1]) == 1) for x in names)
    if not names or (misfit and not any(sure)):
        table.skip(*header)
        return []
    return names


def _realigned(at: int, names: list[str], body: list[Row], table: Table) -> list[str]:
    """The names in aligned line `at`, with a cell under each in `body`. Either may hold spaces."""

    def phrases(number: int) -> list[str]:
        return re.split(r"\s{2,}|\t", table.lines[number - 1].strip())

    widths = {len(cells) for _, cells in body} or {0}
    if len(names) not in widths and len(phrases(at)) >= min(widths):
        names = phrases(at)
    if len(names) == 1:
        return names
    if len(names) > max(widths):  # a date and a time, say, under a name each
        apart = [(number, table.lines[number - 1].split()) for number, _ in body]
        if all(len(cells) == len(names) for _, cells in apart):
            body[:] = apart
            return names
        return names if len(names) == max(widths) + 1 else []
    starts = [table.lines[at - 1].find(name) for name in names]
    for number, cells in body:
        if len(cells) > len(names) and len(wide := phrases(number)) == len(names):
            two_numbers = any(" " in x and all(map(is_number, x.split()[:2])) for x in wide)
            cells[:] = cells if two_numbers else wide
        if len(cells) < len(names) and len(table.lines[number - 1].rstrip()) > starts[len(cells)]:
            raise table.error(number, "a cell is missing, and spaces do not show which; write NA")
    return names


def _has_row_names(body: list[Row], printed: bool) -> bool:
    """R and pandas give row names no heading. Those of a `printed` frame may be in any order."""
    first = [cells[0] for _, cells in body[:HEAD]]
    index = printed and all(map(str.isdigit, first)) and len(set(first)) == len(first)
    labels = index or counts(first, 0, 1) or (printed and column_kind(first) == "interval")
    return labels and len({len(cells) for _, cells in body}) == 1
