"""Rows that are not data, like Total or a remark. Any other bad row stays, to be refused."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from exactq.tabular.cells import Cell, folded, is_blank
from exactq.tabular.kinds import STATISTICS, column_kind, is_datum
from exactq.tabular.parse.header import names_in, shape_of
from exactq.tabular.table import HEAD, Entry, Row, Table

_ELLIPSIS = frozenset(["..", "...", "\u2026", "\u22ee"])
_WORD = re.compile(r"(?<!\S)[^\W\d_]{2,}")
_ABOUT = r"(?: ?[(\[].*| (?:of |for )?[\w ]{1,30})?[ :=]*"
_TOTAL = re.compile(
    rf"(?:[\w ./-]{{1,30}} )?(?:sub-?)?totals?{_ABOUT}|sum of [\w ]{{1,30}}"
    r"|(?:sum|summary|(?:gesamt|zwischen)?summe|gesamt(?:ergebnis)?|totale|totaal|suma|somme"
    r"|\u03c3|\u2211|\u0438\u0442\u043e\u0433\u043e|\u5408[\u8a08\u8ba1]):?"
)
_STATISTIC = re.compile(
    rf"(?:overall )?(?:{'|'.join(STATISTICS)}|avg\.|std|st(?:an)?d(?:ard)?\.? ?dev\w*\.?|\xf8)"
    rf"{_ABOUT}|(?:overall|all \w+s|moy\.|durchschn\.):?"
)
_ENDING = re.compile(r"(?:%|\u2211|total)$", re.IGNORECASE)  # of those that open with no letter
_NAME = re.compile(r"totals? (?!of |for )([^\W\d][\w ]*)")  # Total Energies may be a customer
_DOUBTFUL = re.compile(r"(?:max|min|count|n|all(?: \w+)?|media|sd|var|mode|range|p\d\d|\d\d%)\.?:?")


def set_aside(rows: Sequence[Row], table: Table) -> None:
    """Account for rows outside the body. One like `s,2` is a value with its name."""
    for number, cells in rows:
        if _is_setting(filled := [cell for cell in cells if not is_blank(cell)], table):
            table.scalars.append(Entry(filled[0], number, filled[1]))
        else:
            table.skip(number, cells)


def _is_setting(cells: list[Cell], table: Table) -> bool:
    return len(cells) == 2 and bool(table.known(names_in(cells)[0])) and is_datum(cells[1])


def data_rows(body: list[Row], header: Row | None, table: Table) -> list[Row]:
    """The body without summaries, repeats of the header, remarks and closing lines."""
    if cut := next((n for n, x in body if isinstance(x[0], str) and x[0] in _ELLIPSIS), None):
        raise table.error(cut, "the display leaves out rows here; print all of them")
    labels = [x[0] or next((cell for cell in x if cell not in ("", None)), "") for _, x in body]
    aside = summary_rows(labels) | {n for n, x in enumerate(body) if header and x[1] == header[1]}
    kept = [n for n in range(len(body)) if n not in aside]
    first = next(filter(shape_of, (body[n][1] for n in kept[:HEAD])), [])
    places = sorted({*(k for k, _ in shape_of(first)), len(first) - 1})  # of data, and the last
    places = places[:2] if table.aligned else places  # where a sentence's own numbers may lie later
    if places[0] == 0 and places[1:]:  # a row that opens with words is then plainly of another sort
        aside.update(n for n in kept[1:] if _is_remark(body[n][1], places, table.aligned))
    for n in reversed(kept[1:][-HEAD:] if first else []):
        if n not in aside and not _is_closing(body[n][1], places, table):
            break
        aside.add(n)
    set_aside([body[n] for n in sorted(aside)], table)
    return [row for n, row in enumerate(body) if n not in aside] if aside else body


def _count_words(cells: list[Cell], places: Sequence[int] = ()) -> int:
    """The number of words in a row, or 0 if it has data in any of these `places`."""
    has_data = any(is_datum(cells[k]) for k in places if k < len(cells))
    return 0 if has_data else len(_WORD.findall(" ".join(names_in(cells))))


def _is_remark(cells: list[Cell], places: list[int], aligned: bool) -> bool:
    """Whether this is a sentence between the rows of a table that has several columns."""
    words = isinstance(first := cells[0], str) and not first[:1].isdigit()
    return words and (aligned or " " in first) and _count_words(cells, places) >= 3


def _is_closing(cells: list[Cell], places: list[int], table: Table) -> bool:
    """Whether a row at the end of a table is a last word, or a value with its name."""
    if is_blank(cells[0]) or is_datum(cells[0]):
        return False
    if places[0] > 0:
        return len(cells) == 1 and _count_words(cells) >= 4
    if _is_setting(cells, table):
        return len(places) > 1 or not table.wants(cells[0])
    if "=" in cells[1:3] or (_is_setting(cells[:2], table) and _is_setting(cells[2:], table)):
        return True
    return _count_words(cells, places) >= (1 if len(cells) == 1 < len(places) else 3)


def summary_rows(cells: Sequence[Cell]) -> set[int]:
    """The positions of summaries, given the first cell of each row that is not empty.

    Max may be a person and `average` a rating. So among names, such a word counts only in a
    block of summaries at either end of the table.
    """
    labels = [cell if isinstance(cell, str) else "" for cell in cells]
    texts = {x: folded(x) for x in set(labels) if x[:1].isalpha() or _ENDING.search(x[-5:])}
    totals = {x for x, text in texts.items() if _TOTAL.fullmatch(text)}
    sure = totals | {x for x, text in texts.items() if _STATISTIC.fullmatch(text)}
    words = sure | {x for x, text in texts.items() if _DOUBTFUL.fullmatch(text)}
    found = {n for n, label in enumerate(labels) if label in words} if words else set()
    if not found or column_kind([x for n, x in enumerate(cells[:200]) if n not in found]) != "text":
        return found
    every = range(len(labels))
    ends = [list(takewhile(found.__contains__, run))[::-1] for run in (every, every[::-1])]
    repeated = {x for x, times in Counter(labels[n] for n in found).items() if times > 1}
    within = {labels[n] for n in found.difference(*ends)} | (repeated - sure)
    if not any(labels[n] in totals for n in ends[1]):  # subtotals go on to the end of their table
        names = set(map(folded, labels))
        totals -= {x for x in totals if (y := _NAME.fullmatch(texts[x])) and y[1] not in names}
    summaries = {n for n in found if labels[n] in totals}
    for block in ([n for n in end if labels[n] not in within] for end in ends):
        first = next((k for k, n in enumerate(block) if labels[n] in sure), len(block))
        summaries.update(block if first > 1 else block[first:])  # as Min and Max together are
    return summaries


def summaries_beside(labels: Sequence[Cell]) -> set[int]:
    """The same for a later column: rows that just say Total, and summaries that end the table."""
    words = [word for word in ("Total", "TOTAL", "Subtotal", "SUBTOTAL") if word in labels]
    totals = {n for n, label in enumerate(labels) if label in words} if words else set()
    found = {max(len(labels) - 200, 0) + n for n in summary_rows(labels[-200:])}
    return totals | found if min(found, default=0) == len(labels) - len(found) > 0 else totals
