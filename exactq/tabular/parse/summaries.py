"""Rows like Total and Average, which describe a table's other rows."""

import re
from collections.abc import Sequence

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
_DOUBTFUL = re.compile(r"(?:max|min|count|n|all(?: \w+)?|media|sd|var|mode|range|p\d\d|\d\d%)\.?:?")


def summary_rows(labels: Sequence[Cell]) -> set[int]:
    """The positions of summaries, given the first cell of each row that is not empty.

    Max may be a person and `average` a rating. So among names, such a word counts only in a
    block of summaries at either end of the table.
    """
    texts = {x: folded(x) for x in set(map(_text, labels)) if _has_letters(x)}
    totals = {x for x, text in texts.items() if _TOTAL.fullmatch(text)}
    sure = totals | {x for x, text in texts.items() if _STATISTIC.fullmatch(text)}
    words = sure | {x for x, text in texts.items() if _DOUBTFUL.fullmatch(text)}
    found = {n for n, x in enumerate(labels) if _text(x) in words} if words else set()
    if not found or column_kind([x for x in labels[:200] if _text(x) not in words]) != "text":
        return found
    ends = _run(found, range(len(labels)))[::-1], _run(found, range(len(labels))[::-1])[::-1]
    within = {labels[n] for n in found.difference(*ends)}
    # Total Energies is a customer, but subtotals go on to the end of their table.
    closed = any(labels[n] in totals for n in ends[1])
    sums = totals if closed else {x for x in totals if not _is_qualified(texts[x], labels)}
    summaries = {n for n in found if labels[n] in sums}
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


def _has_letters(text: str) -> bool:
    return text[:1].isalpha() or text[-1:] in ("%", "\u2211") or text[-5:].lower() == "total"


def _is_qualified(total: str, labels: Sequence[Cell]) -> bool:
    """Whether a word follows Total that is no row's label."""
    word = re.fullmatch(r"totals? (?!of |for )([^\W\d][\w ]*)", total)
    return bool(word and word[1] not in {folded(_text(x)) for x in labels})


def plain_totals(labels: Sequence[Cell]) -> set[int]:
    """The rows that just say Total or Subtotal, wherever they stand."""
    words = [word for word in ("Total", "TOTAL", "Subtotal", "SUBTOTAL") if word in labels]
    return {n for n, x in enumerate(labels) if x in words} if words else set()


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else ""


def _run(found: set[int], positions: range) -> list[int]:
    """The first positions, for as long as they are among those found."""
    return list(positions[: next((k for k, n in enumerate(positions) if n not in found), None)])
