"""Find the header and the body among a file's rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from exactq.errors import InputError
from exactq.tabular.cells import Cell, folded, is_blank, is_number
from exactq.tabular.table import Column, Row, require_size
from exactq.tabular.text import COMMENT

Known = Callable[[str], bool]
"""Whether the caller knows a column by this name."""

_HEAD = 200  # a header is looked for in so many rows
_RULE = re.compile(r"[-=_+:| ]*")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?")
_SPOILT = re.compile(r"#[A-Z/0]+[!?]|\*+|(?:[a-z.]+ |[<>~≈] ?)?[+-]?\d[\d.,]*(?: ?[\w%]{1,7})?")
_SCALE = re.compile(r"1\.0+e[+-]\d+ \*")


def filled(rows: Sequence[Row]) -> list[Row]:
    """The rows that say something, without the empty cells that end them."""
    kept = []
    for number, cells in rows:
        while cells and (cells[-1] is None or cells[-1] == ""):
            cells.pop()
        if cells and not all(isinstance(x, str) and _RULE.fullmatch(x) for x in cells):
            kept.append((number, cells))
    return kept


def is_comment(cells: list[Cell]) -> bool:
    return isinstance(cells[0], str) and cells[0] != "" and bool(COMMENT.match(cells[0]))


def columns_of(
    rows: Sequence[Row], source: str, known: Known, lines: Sequence[str] | None = None
) -> list[Column]:
    """The columns below the header, if there is one. `lines` are those of aligned text."""
    rows = filled(rows)
    comments = [row for row in rows[:_HEAD] if is_comment(row[1])]
    rows = [row for row in rows if not is_comment(row[1])]
    for number, cells in rows[:_HEAD]:
        if len(cells) <= 2 and _SCALE.fullmatch(" ".join(_names(cells))):
            raise InputError(
                f"{source}, row {number}: MATLAB scaled this display; save it with writematrix"
            )
    header, body = _header_and_body(rows, known)
    if body and _SUMMARY.fullmatch(folded(next(filter(None, _names(body[-1][1])), ""))):
        body = body[:-1]
    width = max((len(cells) for _, cells in body), default=0)
    if header is None and body:
        header = _commented_header([row for row in comments if row[0] < body[0][0]], width, known)
    names = _names(header[1]) if header else []
    if header and lines is not None:
        names, body = _realigned(header[0], names, body, lines, source)
        width = max((len(cells) for _, cells in body), default=0)
    if names and width == len(names) + 1 and _has_row_names(body):
        names.insert(0, "")
    if len(names) == 1 < width and not known(names[0]):
        names = []  # a title
    if header and names and width > len(names) and not _is_margin(body, len(names)):
        number = next(number for number, cells in body if len(cells) > len(names))
        raise InputError(
            f"{source}, row {number}: it has more cells than the header in row {header[0]}; "
            "name every column, or give --delimiter and --decimal"
        )
    width = max(width, len(names))
    require_size(len(body), len(body) * width, source)
    numbers = [number for number, _ in body]
    columns = [
        Column(name, numbers, [cells[k] if k < len(cells) else None for _, cells in body])
        for k, name in enumerate(names + [""] * (width - len(names)))
    ]
    return [c for c in columns if c.name or not all(map(is_blank, c.cells))]


def _names(cells: list[Cell]) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def _header_and_body(rows: list[Row], known: Known) -> tuple[Row | None, list[Row]]:
    head = [cells for _, cells in rows[:_HEAD]]
    if head and head[0][0] in ("", None) and _counts(head[0][1:], 0):  # as pandas numbers columns
        return None, rows[1:]
    shapes = [tuple(k for k, cell in enumerate(cells[:_HEAD]) if is_number(cell)) for cells in head]
    usual = Counter(filter(None, shapes[::-1])).most_common(1)
    # The body starts where rows take their usual shape, or open with a number.
    start = next(
        (n for n, shape in enumerate(shapes) if shape and (shape == usual[0][0] or shape[0] == 0)),
        len(head),
    )
    # A title may open with a number too, so a header that is known is looked for further down.
    reach = shapes.index(usual[0][0]) if usual else len(head)
    scores = {n: sum(map(known, _names(head[n]))) for n in range(reach) if not shapes[n]}
    if any(scores.values()):
        at = max(reversed(scores), key=scores.__getitem__)
        return rows[at], rows[at + 1 :]
    if not usual:
        return None, rows
    while start and not shapes[start - 1] and _is_spoilt(head[start - 1], usual[0][0]):
        start -= 1
    for at in reversed(range(start)):
        if not shapes[at]:
            return rows[at], rows[at + 1 :]
    return None, rows[start:]


def _is_spoilt(cells: list[Cell], numeric: tuple[int, ...]) -> bool:
    """Whether a row with no number in it is bad data, which must not pass for a header."""
    above = [cells[k] if k < len(cells) else None for k in numeric]
    if len(cells) <= numeric[0]:
        return False
    return all(is_blank(x) or not isinstance(x, str) or _SPOILT.fullmatch(x) for x in above)


def _commented_header(comments: list[Row], width: int, known: Known) -> Row | None:
    """NumPy's savetxt and gnuplot put the header in a comment."""
    for number, cells in reversed(comments):
        first, *rest = _names(cells)
        names = [*filter(None, [first.lstrip("#%/! ")]), *rest]
        for spelled in (names, re.split(r"[\s,;]+", " ".join(names))):
            if len(spelled) == width and any(map(known, spelled)):
                return number, list(spelled)
    return None


def _realigned(
    at: int, names: list[str], body: list[Row], lines: Sequence[str], source: str
) -> tuple[list[str], list[Row]]:
    """In aligned text a name or a remark may hold single spaces, and a cell may be empty."""

    def phrases(number: int) -> list[str]:
        return re.split(r"\s{2,}|\t", lines[number - 1].strip())

    widths = Counter(len(cells) for _, cells in body)
    if len(names) not in widths and len(phrases(at)) >= min(widths, default=0):
        names = phrases(at)
    if len(names) == 1:
        return names, body
    starts = [lines[at - 1].find(name) for name in names]
    fitted: list[Row] = []
    for number, cells in body:
        if len(cells) > len(names) and len(phrases(number)) == len(names):
            cells = phrases(number)
        elif len(cells) < len(names) <= max(widths) and (
            len(lines[number - 1].rstrip()) > starts[len(cells)]
        ):
            raise InputError(
                f"{source}, row {number}: a cell is missing, and spaces do not show which; "
                "write NA there"
            )
        fitted.append((number, cells))
    return (names if len(names) <= max(widths, default=0) + 1 else []), fitted


def _counts(cells: Sequence[Cell], first: int) -> bool:
    """Whether the cells are first, first + 1, ..."""
    return bool(cells) and all(cell in (n, str(n)) for n, cell in enumerate(cells, first))


def _has_row_names(body: list[Row]) -> bool:
    """R and pandas print a column of row names with no name above it."""
    first = [cells[0] for _, cells in body]
    even = len({len(cells) for _, cells in body}) == 1
    return even and (_counts(first, 0) or _counts(first, 1))


def _is_margin(body: list[Row], width: int) -> bool:
    """Whether all that lies beyond the header's last column is words."""
    return not any(is_number(cell) for _, cells in body for cell in cells[width:])
