"""Set aside the rows below a header that are not data. Any other bad row stays, to be refused."""

import re
from collections.abc import Sequence

from exactq.tabular.cells import Cell, is_blank
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse.header import names_in, shape_of
from exactq.tabular.parse.summaries import summary_rows
from exactq.tabular.table import HEAD, WANTED, Entry, Known, Row, Table

_WORD = re.compile(r"(?<!\S)[^\W\d_]{2,}")


def set_aside(rows: Sequence[Row], table: Table, known: Known) -> None:
    """Account for rows outside the body. One like `s,2` is a value with its name."""
    for number, cells in rows:
        filled = [cell for cell in cells if not is_blank(cell)]
        if _is_setting(filled, known):
            table.scalars.append(Entry(filled[0], number, filled[1]))
        else:
            table.skip(number, cells)


def _is_setting(cells: list[Cell], known: Known) -> bool:
    return len(cells) == 2 and bool(known(names_in(cells)[0])) and is_datum(cells[1])


def data_rows(body: list[Row], header: Row | None, table: Table, known: Known) -> list[Row]:
    """The body without summaries, repeats of the header, remarks and closing lines."""
    labels = [x[0] or next((cell for cell in x if cell not in ("", None)), "") for _, x in body]
    aside = summary_rows(labels) | {n for n, x in enumerate(body) if header and x[1] == header[1]}
    kept = [n for n in range(len(body)) if n not in aside]
    first = next(filter(shape_of, (body[n][1] for n in kept[:HEAD])), [])
    places = sorted({*(k for k, _ in shape_of(first)), len(first) - 1})  # of data, and the last
    if places[0] == 0 and places[1:]:  # a row that opens with words is then plainly of another sort
        aside.update(n for n in kept[1:] if _is_remark(body[n][1], places, table.aligned))
    for n in reversed(kept[1:][-HEAD:] if first else []):
        if n not in aside and not _is_closing(body[n][1], places, known):
            break
        aside.add(n)
    set_aside([body[n] for n in sorted(aside)], table, known)
    return [row for n, row in enumerate(body) if n not in aside] if aside else body


def _count_words(cells: list[Cell], places: Sequence[int] = ()) -> int:
    """The number of words in a row, or 0 if it has data in either of the first two `places`."""
    has_data = any(is_datum(cells[k]) for k in places[:2] if k < len(cells))
    return 0 if has_data else len(_WORD.findall(" ".join(names_in(cells))))


def _is_remark(cells: list[Cell], places: list[int], aligned: bool) -> bool:
    """Whether this is a sentence between the rows of a table that has several columns."""
    words = isinstance(first := cells[0], str) and not first[:1].isdigit()
    return words and (aligned or " " in first) and _count_words(cells, places) >= 3


def _is_closing(cells: list[Cell], places: list[int], known: Known) -> bool:
    """Whether a row at the end of a table is a last word, or a value with its name."""
    if is_blank(cells[0]) or is_datum(cells[0]):
        return False
    if places[0] > 0:
        return len(cells) == 1 and _count_words(cells) >= 4
    if _is_setting(cells, known):
        return len(places) > 1 or known(cells[0]) != WANTED
    if "=" in cells[1:3] or (_is_setting(cells[:2], known) and _is_setting(cells[2:], known)):
        return True
    return _count_words(cells, places) >= (1 if len(cells) == 1 < len(places) else 3)
