"""Rows like Total and Average, which describe a table's other rows."""

import re
from collections.abc import Sequence

from exactq.tabular.cells import Cell, folded
from exactq.tabular.kinds import usual_kind

_ABOUT = r"(?: ?[(\[].*| (?:of |for )?[\w ]{1,30})?[ :=]*"
_TOTAL = re.compile(rf"(?:[\w ]{{1,30}} )?(?:sub-?)?totals?{_ABOUT}|(?:sum|summe|gesamt|totale):?")
_STATISTIC = re.compile(
    r"(?:overall )?(?:average|avg\.?|mean|median|variance|st(?:an)?d(?:ard)?\.? ?dev\w*\.?"
    rf"|std|minimum|maximum|mittelwert|durchschnitt|moyenne|promedio){_ABOUT}"
)
_DOUBTFUL = re.compile(r"(?:max|min|count|n|all|overall|sd|var|mode|range|p\d\d|\d\d%)\.?:?")


def summary_rows(labels: Sequence[Cell]) -> set[int]:
    """The positions of summaries, given the first cell of each row that is not empty.

    Max may be a person and `average` a rating. So among names, such a word counts only in a
    block of summaries at either end of the table.
    """
    texts = {x: folded(x) for x in set(map(_text, labels)) if x[:1].isalpha() or x[-1:] == "%"}
    totals = {x for x, text in texts.items() if _TOTAL.fullmatch(text)}
    sure = totals | {x for x, text in texts.items() if _STATISTIC.fullmatch(text)}
    words = sure | {x for x, text in texts.items() if _DOUBTFUL.fullmatch(text)}
    found = {n for n, x in enumerate(labels) if _text(x) in words} if words else set()
    if not found or usual_kind([x for x in labels[:200] if _text(x) not in words]) != "text":
        return found
    ends = _run(found, range(len(labels)))[::-1], _run(found, range(len(labels))[::-1])[::-1]
    within = {labels[n] for n in found.difference(*ends)}
    summaries = {n for n in found if labels[n] in totals}
    for block in ends:
        block = [n for n in block if labels[n] not in within]
        first = next((k for k, n in enumerate(block) if labels[n] in sure), len(block))
        summaries.update(block if first > 1 else block[first:])  # as Min and Max together are
    return summaries


def closing_summaries(labels: Sequence[Cell]) -> set[int]:
    """The summaries that end a table, where their labels stand to the right of the numbers."""
    start = max(len(labels) - 200, 0)
    found = {start + n for n in summary_rows(labels[start:])}
    closing = _run(found, range(len(labels))[::-1])
    return set(closing) if len(closing) == len(found) < len(labels) else set()


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else ""


def _run(found: set[int], positions: range) -> list[int]:
    """The first positions, for as long as they are among those found."""
    return list(positions[: next((k for k, n in enumerate(positions) if n not in found), None)])
