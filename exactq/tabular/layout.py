"""Find the header and the body among a file's rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from exactq.errors import InputError
from exactq.tabular.cells import Cell, folded, is_blank, is_number
from exactq.tabular.table import Column, Row, require_size
from exactq.tabular.text import COMMENT, EXCEL_ERROR

Known = Callable[[str], bool]
"""Whether the caller knows a column by this name."""

_HEAD = 200  # a header is looked for in so many rows
_RULE = re.compile(r"[-=_+:| ]*")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?")
_SPOILT = re.compile(EXCEL_ERROR + r"|\*+|(?:[a-z.]+ |[<>~≈] ?)?[+-]?\d[\d.,]*(?: ?[\w%]{1,7})?")
_WORD = re.compile(r"(?<!\S)[^\W\d_]{2,}")
_UNIT = re.compile(r"<[a-z]+>|[(\[][^\W\d].*[)\]]")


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
    if across := _lying_across(rows, known):
        return across
    header, body = _header_and_body(rows, known)
    if header and body and _holds_units(body[0][1]):
        body = body[1:]
    body = _without_footer(body)
    if body and _SUMMARY.fullmatch(folded(next(filter(None, _names(body[-1][1])), ""))):
        body = body[:-1]
    width = max((len(cells) for _, cells in body), default=0)
    if header is None and body:
        header = _commented_header([row for row in comments if row[0] < body[0][0]], width, known)
    names = _names(header[1]) if header else []
    if header and lines is not None:
        names, body = _realigned(header[0], names, body, lines, source)
        width = max((len(cells) for _, cells in body), default=0)
    if names and width == len(names) + 1 and _has_row_names(body, lines is not None):
        names.insert(0, "")
    sentence = width == 1 < len(names) and " " in names[0]
    if (sentence or len(names) == 1 < width) and not any(map(known, names)):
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
    used = [k for k, c in enumerate(columns) if c.name or not all(map(is_blank, c.cells))]
    if len(body) == 1 and not names and len(used) > 2:  # a hole in a vector keeps its place
        return columns[used[0] :]
    return [columns[k] for k in used]


def _names(cells: list[Cell]) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def _holds_units(cells: list[Cell]) -> bool:
    """Whether a row gives units, like (min), or types, as R's tibbles do."""
    names = [name for name, cell in zip(_names(cells), cells, strict=True) if not is_blank(cell)]
    return bool(names) and all(map(_UNIT.fullmatch, names))


def _without_footer(body: list[Row]) -> list[Row]:
    """The rows above a closing sentence. No row from there on has a number where data does."""
    numeric = [k for k, cell in enumerate(body[0][1]) if is_number(cell)] if body else []
    end = len(body)
    for n in reversed(range(max(len(body) - _HEAD, 1), len(body)) if numeric[:1] == [0] else ()):
        cells = body[n][1]
        if any(is_number(cells[k]) for k in numeric[:2] if k < len(cells)):
            break
        if cells[0] and len(_WORD.findall(" ".join(_names(cells)))) >= 3:
            end = n
    return body[:end]


def _lying_across(rows: list[Row], known: Known) -> list[Column]:
    """The columns of a table that has them as its rows, or else nothing."""
    if len(rows) == 2 and len(rows[1][1]) == len(rows[0][1]) > 3 and counts(rows[0][1], 0):
        return [Column("", [number] * len(cells), cells) for number, cells in rows]
    rows = [(number, cells) for number, cells in rows[: _HEAD + 1] if len(cells) > 1]
    if len(rows) > _HEAD or any(is_number(cells[0]) for _, cells in rows):
        return []
    width = max((len(cells) for _, cells in rows), default=0)
    named = [cells for _, cells in rows if known(_names(cells)[0])]
    if width < 3 or not any(len(cells) == width and is_number(cells[1]) for cells in named):
        return []
    return [
        Column(
            _names(cells)[0], [number] * (width - 1), [*cells[1:], *[None] * (width - len(cells))]
        )
        for number, cells in rows
        if len(cells) > 2
    ]


def _header_and_body(rows: list[Row], known: Known) -> tuple[Row | None, list[Row]]:
    head = [cells for _, cells in rows[:_HEAD]]
    if head and head[0][0] in ("", None) and counts(head[0][1:], 0):  # as pandas numbers columns
        return None, rows[1:]
    if len(head) > 2 and counts(head[0], 0) and head[0][0] == "0" and head[1][0] == "0.0":
        return None, rows[1:]  # the same with no index: one writer does not spell 0 in two ways
    shapes = [tuple(k for k, cell in enumerate(cells[:_HEAD]) if is_number(cell)) for cells in head]
    usual = Counter(filter(None, shapes[::-1])).most_common(1)
    # The body starts where rows take their usual shape, or open with a number.
    start = next(
        (n for n, shape in enumerate(shapes) if shape and (shape == usual[0][0] or shape[0] == 0)),
        len(head),
    )
    # A title may open with a number, and a log be longer than the table, so a header that is
    # known is looked for further down.
    opening = next((n for n, shape in enumerate(shapes) if shape[:1] == (0,)), 0)
    reach = max(shapes.index(usual[0][0]), opening) if usual else len(head)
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


def counts(cells: Sequence[Cell], first: int) -> bool:
    """Whether the cells are first, first + 1, ..."""
    return bool(cells) and all(cell in (n, str(n)) for n, cell in enumerate(cells, first))


def _has_row_names(body: list[Row], printed: bool) -> bool:
    """R and pandas give row names no heading. Those of a `printed` frame may be in any order."""
    first = [cells[0] for _, cells in body]
    even = len({len(cells) for _, cells in body}) == 1
    labels = printed and all(map(str.isdigit, first)) and len(set(first)) == len(first)
    return even and (labels or counts(first, 0) or counts(first, 1))


def _is_margin(body: list[Row], width: int) -> bool:
    """Whether all that lies beyond the header's last column is words."""
    return not any(is_number(cell) for _, cells in body for cell in cells[width:])
