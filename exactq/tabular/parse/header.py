"""Find the header among a table's first rows."""

import re
from collections import Counter
from collections.abc import Sequence

from exactq.tabular.cells import Cell, counts, is_blank
from exactq.tabular.kinds import kind_of
from exactq.tabular.parse.text import EXCEL_ERROR
from exactq.tabular.table import HEAD, Known, Row

_SPOILT = re.compile(
    EXCEL_ERROR + r"|\*+|\?+|(?:[a-z.]+ |[<>~\u2248] ?)?[+-]?\d[\d.,:]*(?: ?[\w%]{1,7})?"
)

Shape = tuple[tuple[int, bool], ...]
"""Where a row has data, and whether each is a plain number."""


def names_in(cells: Sequence[Cell]) -> list[str]:
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def shape_of(cells: Sequence[Cell]) -> Shape:
    kinds = enumerate(map(kind_of, cells[:HEAD]))
    return tuple((k, kind == "number") for k, kind in kinds if kind not in ("blank", "text"))


def find_header(rows: Sequence[Row], known: Known) -> tuple[int | None, int]:
    """The position of the header, if there is one, and that of the first row of the body."""
    head = [cells for _, cells in rows[:HEAD]]
    if _numbers_the_columns(head):
        return None, 1
    shapes = list(map(shape_of, head))
    usual = next(iter(dict(Counter(filter(None, shapes[::-1])).most_common(1))), ())
    by_shape, start = _above_the_data(head, shapes, usual) if usual else (None, 0)
    at = _best_known(head, shapes, usual, known)
    if at is None or (by_shape is not None and by_shape > at and _is_title(rows, at, by_shape)):
        return by_shape, start
    return at, at + 1


def _numbers_the_columns(head: list[list[Cell]]) -> bool:
    """Whether the first row is 0, 1, ..., as pandas heads columns that have no names."""
    if head and head[0][0] in ("", None) and counts(head[0][1:], 0):
        return True
    # With no index it shows in this: one writer does not spell 0 in two ways.
    return len(head) > 2 and counts(head[0], 0) and head[0][0] == "0" and head[1][0] == "0.0"


def _best_known(
    head: list[list[Cell]], shapes: list[Shape], usual: Shape, known: Known
) -> int | None:
    """The row with the most known names. A log above a table may be longer than the table."""
    opening = next((n for n, shape in enumerate(shapes) if shape[:1] == ((0, True),)), 0)
    reach = max(shapes.index(usual), opening) if usual else len(head)
    scores = {n: sum(map(known, names_in(head[n]))) for n in range(reach) if not shapes[n]}
    return max(reversed(scores), key=scores.__getitem__) if any(scores.values()) else None


def _is_title(rows: Sequence[Row], at: int, other: int) -> bool:
    """Whether a row with a known name is only a title over the `other` header."""
    cells = [cell for cell in rows[at][1] if not is_blank(cell)]
    apart = rows[at + 1][0] > rows[at][0] + 1
    return len(cells) == 1 and (apart or len(rows[other][1]) > 1 or " " in str(cells[0]))


def _above_the_data(
    head: list[list[Cell]], shapes: list[Shape], usual: Shape
) -> tuple[int | None, int]:
    """The body starts where rows take their usual shape, or open with a number."""
    start = next(n for n, x in enumerate(shapes) if x == usual or x[:1] == ((0, True),))
    while start and _is_bad_data(head, start - 1, shapes[start - 1], usual):
        start -= 1
    at = next((n for n in reversed(range(start)) if not shapes[n]), None)
    return at, start if at is None else at + 1


def _is_bad_data(head: list[list[Cell]], n: int, shape: Shape, usual: Shape) -> bool:
    """Whether a row above the first sound one belongs to the body, and so is no header."""
    cells = head[n]
    if shape:
        return set(shape) < set(usual) and shape[0] == usual[0]
    if len(cells) <= usual[0][0]:  # its data are left empty, and a wider row above names them
        return n > 0 and len(head[n - 1]) > usual[-1][0] and not shape_of(head[n - 1])
    above = [cells[k] if k < len(cells) else None for k, _ in usual]
    return all(is_blank(x) or not isinstance(x, str) or _SPOILT.fullmatch(x) for x in above)


def commented_header(comments: list[Row], width: int, known: Known) -> Row | None:
    """NumPy's savetxt and gnuplot put the header in a comment."""
    for number, cells in reversed(comments):
        first, *rest = names_in(cells)
        names = [*filter(None, [first.lstrip("#%/! ")]), *rest]
        unlabelled = re.sub(r"^\w+: ", "", " ".join(names))  # as in `# Columns: i V`
        for spelled in (names, re.split(r"[\s,;]+", unlabelled)):
            if len(spelled) == width and any(map(known, spelled)) and spelled[0][-1:] != ":":
                return number, list(spelled)
    return None
