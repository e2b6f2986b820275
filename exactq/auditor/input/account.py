"""What an audit did not compare, and whether any of that tells of a failure."""

import math
import re
from collections.abc import Sequence

from exactq.auditor import names
from exactq.auditor.given import Given
from exactq.auditor.input.roles import arguments_in
from exactq.auditor.names import BY_STATE, DECISIONS, LOOSE, parameter_of
from exactq.model.money import MONEY
from exactq.tabular.cells import Cell, folded, is_blank, is_finite, is_number
from exactq.tabular.failures import is_report, tells_of_failure
from exactq.tabular.table import Column, Entry, Skipped, Table, plain_name

_SUCCESS = re.compile(r"(?:is|has)?(?:converged|success|successful|solved|ok)")
_TROUBLE = re.compile(r"(?:is|has)?(?:failed|diverged|failure|errors?|exception|traceback)")
_STOPPED = re.compile(r"max\w*iter\w*|\w+limit")
_DIAGNOSTIC = re.compile(
    r"tol|tolerance|eps|epsilon|seed|residual|id|case|run|(?:n|num|max|total)?(?:iter|iteration)s?"
    r"|(?:cpu|wall|run|solver?|total|elapsed)*(?:time|elapsed|seconds|secs?|ms)+s?"
)


def _is_margin(table: Table, column: Column, taken: set[Column]) -> bool:
    """Whether a column has the numbers that R and pandas give to rows, or repeats one in use."""
    beside = [c for c in table.columns if c.rows == column.rows]
    headed = beside[0] is column and any(c.name for c in beside)
    unnamed = plain_name(column.name) in ("", "index", "unnamed0")
    copy = any(c in taken and (c.name, c.cells) == (column.name, column.cells) for c in beside)
    return copy or (unnamed and headed and all(str(x).isdigit() for x in column.cells[:200]))


def holds_results(column: Column) -> bool:
    """Whether a column has numbers, and is no parameter, and says nothing of the run itself."""
    cells = [cell for item in column.cells for cell in (item if isinstance(item, list) else [item])]
    is_setting = parameter_of(column.name) not in ("", *MONEY) and column.name != "K"
    is_diagnostic = _DIAGNOSTIC.fullmatch(plain_name(column.name)[:60])
    return not (is_setting or is_diagnostic) and any(map(is_number, cells))


def has_numbers(table: Table) -> bool:
    """Whether any result is a finite number. Columns that a header names as arguments are none."""
    results = [c for c in {*table.columns} - arguments_in(table) if c.name and holds_results(c)]
    cells = (cell for column in results for cell in column.cells)
    return any(isinstance(x, list) or (is_number(x) and is_finite(x)) for x in cells)


def add_the_rest(given: Given, table: Table, taken: set[Column], judged: bool) -> None:
    """Account for all that was not `taken`. If `judged`, NaN or a word in V's place is V."""
    columns = [c for c in table.columns if c not in taken and not _is_margin(table, c, taken)]
    for column in columns:
        if not given.numbers:
            table.require_saved(column.cells)
        given.pass_over(table.label(column), holds_results(column))
    skipped, scalars = set(table.skipped), [x for x in table.scalars if x not in taken]
    for scalar in scalars:
        name, value = scalar.name, scalar.value
        rank, role = (0, "V") if name == "J" else names.ranked_role(name)
        lacking = role in BY_STATE and role not in (*given.numbers, *given.actions)
        spoilt = not is_finite(value) if is_number(value) else role == "V"
        if judged and lacking and spoilt and role not in DECISIONS:
            given.numbers[role] = {0: math.nan}
        elif lacking and rank < LOOSE and not is_blank(value) and (len(name) > 1 or role == "V"):
            given.pass_over(name, rank == 0 and is_number(value))
        elif "threshold" in name.lower() and names.are_states([value]):
            given.pass_over(name, True)  # its meaning may be off by one from s or t
        elif is_number(value) and names.near_miss(name):
            given.pass_over(name, True)
        elif scalar.line:
            text = table.lines[scalar.line - 1].strip() if scalar.line <= len(table.lines) else ""
            is_whole = text and not text.startswith(("#", "{", "["))
            skipped.add(Skipped(scalar.line, text if is_whole else f"{name} = {value}"))
        elif name and (is_number(value) or not scalar.within):
            given.pass_over(name, False)
    given.skipped = sorted(skipped)
    given.reported_failures = _failures(table, given.skipped, [*scalars, *columns])


def failures_in(table: Table) -> list[Skipped]:
    """What reports a failure in output that could not be read."""
    ends = {*range(min(500, len(table.lines))), *range(len(table.lines))[-500:]}
    lines = [Skipped(n + 1, table.lines[n].strip()) for n in sorted(ends)]
    found = [line for line in lines if is_report(line.text, names.known)]
    return found or _failures(table, table.skipped, table.scalars)


def _failures(table: Table, skipped: list[Skipped], items: Sequence[Column]) -> list[Skipped]:
    """Whatever tells of a failure among the skipped lines, the values and the columns."""
    found = [line for line in skipped if tells_of_failure(line.text)]
    for line, name, value in (said for item in items for said in _said(table, item)):
        if _is_bad_news(name, value) and not any(line == x.line > 0 for x in found):
            found.append(Skipped(line, f"{name}: {value}" if name else str(value)))
    return sorted(set(found))


def _said(table: Table, item: Column) -> list[tuple[int, str, Cell]]:
    """A value, or a column's first distinct words. The message inside an `error` is that error."""
    if isinstance(item, Entry):
        inside = _TROUBLE.fullmatch(plain_name(item.within))
        return [(item.line, item.within if inside else item.name, item.value)]
    words = [*dict.fromkeys(x for x in item.cells if isinstance(x, str | bool))][:200]
    numbered = table.lines and not isinstance(item.rows, range)
    return [(item.rows[item.cells.index(x)] if numbered else 0, item.name, x) for x in words]


def _is_bad_news(name: str, value: Cell) -> bool:
    if not isinstance(value, str | int | float) or is_blank(value):
        return False
    word = folded(str(value)) if isinstance(value, str) or value in (0, 1) else ""
    name = plain_name(name)
    if name == "status" and _STOPPED.fullmatch(plain_name(word)):
        return True
    if _SUCCESS.fullmatch(name):
        return word in ("false", "f", ".false.", "no", "0", "0.0")
    if _TROUBLE.fullmatch(name) and not is_number(value):
        return word not in ("false", "f", "no", "ok")
    return isinstance(value, str) and tells_of_failure(value.replace("_", " "))
