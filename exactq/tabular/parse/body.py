"""Set aside the rows below a header that are not data. Any other bad row stays, to be refused."""

import re
from collections.abc import Sequence

from exactq.tabular.cells import Cell, folded, is_blank
from exactq.tabular.durations import UNITS
from exactq.tabular.kinds import is_datum
from exactq.tabular.parse.header import names_in, shape_of
from exactq.tabular.parse.summaries import summary_rows
from exactq.tabular.table import HEAD, WANTED, Entry, Known, Row, Table

_WORD = re.compile(r"(?<!\S)[^\W\d_]{2,}")
_UNIT = re.compile(r"<[a-z]+>|[iuf](?:32|64)|str|-{3}|[(\[][^\W\d].*[)\]]")


def holds_units(cells: list[Cell]) -> bool:
    """Whether a row gives units, like (min), or types, as R's tibbles and Polars do."""
    names = [name for name, cell in zip(names_in(cells), cells, strict=True) if not is_blank(cell)]
    return bool(names) and all(_UNIT.fullmatch(x) or (x[1:] and folded(x) in UNITS) for x in names)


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
    aside = summary_rows(labels)
    if header:
        aside.update(n for n, (_, cells) in enumerate(body) if cells == header[1])
    kept = [n for n in range(len(body)) if n not in aside]
    places = _places([body[n][1] for n in kept[:HEAD]])
    if places[:1] == [0]:  # a row that opens with words is then plainly of another sort
        aside.update(n for n in kept[1:] if _is_remark(body[n][1], places, table.aligned))
    for n in reversed(kept[1:][-HEAD:]):
        if n not in aside and not _is_closing(body[n][1], places, known):
            break
        aside.add(n)
    set_aside([body[n] for n in sorted(aside)], table, known)
    return [row for n, row in enumerate(body) if n not in aside] if aside else body


def _places(head: list[list[Cell]]) -> list[int]:
    """The columns that hold data in the first row that has any, and the table's last column."""
    cells = next((cells for cells in head if shape_of(cells)), None)
    return sorted({*(k for k, _ in shape_of(cells)), len(cells) - 1}) if cells else []


def _count_words(cells: list[Cell]) -> int:
    return len(_WORD.findall(" ".join(names_in(cells))))


def _is_remark(cells: list[Cell], places: list[int], aligned: bool) -> bool:
    """Whether this is a sentence between the rows of a table that has several columns."""
    first = cells[0]
    if len(places) < 2 or not isinstance(first, str) or first[:1].isdigit() or is_datum(first):
        return False
    return _count_words(cells) >= 3 and _lacks_data(cells, places) and (aligned or " " in first)


def _lacks_data(cells: list[Cell], places: list[int]) -> bool:
    return not any(is_datum(cells[k]) for k in places[:2] if k < len(cells))


def _is_closing(cells: list[Cell], places: list[int], known: Known) -> bool:
    """Whether a row at the end of a table is a last word, or a value with its name."""
    if not places or is_blank(cells[0]) or is_datum(cells[0]):
        return False
    if places[0] > 0:
        return len(cells) == 1 and _count_words(cells) >= 4
    if _is_setting(cells, known):
        return len(places) > 1 or known(cells[0]) != WANTED
    if "=" in cells[1:3] or (_is_setting(cells[:2], known) and _is_setting(cells[2:], known)):
        return True
    short = len(cells) == 1 < len(places)
    return _lacks_data(cells, places) and _count_words(cells) >= (1 if short else 3)
