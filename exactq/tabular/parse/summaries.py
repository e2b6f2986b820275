"""Rows like Total and Average, which describe a table's other rows."""

import re
from collections.abc import Sequence
from itertools import takewhile

from exactq.tabular.cells import Cell, folded
from exactq.tabular.kinds import column_kind

_ABOUT = r"(?: ?[(\[].*| (?:of |for )?[\w ]{1,30})?[ :=]*"
_TOTAL = re.compile(
    rf"(?:[\w ./-]{{1,30}} )?(?:sub-?)?totals?{_ABOUT}|sum of [\w ]{{1,30}}"
    r"|(?:sum|summary|(?:gesamt|zwischen)?summe|gesamt(?:ergebnis)?|totale|totaal|suma|somme"
    r"|\u03c3|\u2211|\u0438\u0442\u043e\u0433\u043e|\u5408[\u8a08\u8ba1]):?"
)
_STATISTIC = re.compile(
    r"(?:overall )?(?:average|avg\.?|mean|median|variance|st(?:an)?d(?:ard)?\.? ?dev\w*\.?"
    rf"|std|minimum|maximum|mittelwert|durchschnitt|moyenne|promedio|\xf8){_ABOUT}"
    r"|(?:overall|all \w+s|moy\.|durchschn\.):?"
)
_ENDING = re.compile(r"(?:%|\u2211|total)$", re.IGNORECASE)  # of those that open with no letter
_NAME = re.compile(r"totals? (?!of |for )([^\W\d][\w ]*)")  # Total Energies may be a customer
_DOUBTFUL = re.compile(r"(?:max|min|count|n|all(?: \w+)?|media|sd|var|mode|range|p\d\d|\d\d%)\.?:?")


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
    within = {labels[n] for n in found.difference(*ends)}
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
