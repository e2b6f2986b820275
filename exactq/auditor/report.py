"""The result of an audit, and its wording."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any

from exactq.auditor.accuracy import Accuracy
from exactq.auditor.coverage import Coverage, shortfall
from exactq.auditor.hints import Hint
from exactq.auditor.invariants import Broken
from exactq.auditor.regret import WrongAction
from exactq.auditor.truth import index_of, key_text
from exactq.errors import quoted
from exactq.model import Model
from exactq.notebook import data_frame, html_table, picture
from exactq.numbers.real import Real, rational, short_text
from exactq.policy import ACTION_NAMES, Policy
from exactq.tabular.table import Skipped

ERROR_DIGITS = 3
_LISTED = 5
ERROR_COLUMNS = ["quantity", "i", "j", "given", "true", "abs_error", "rel_error"]
_FIGURES = ["abs error", "rel error", "ULPs", "digits", "worst", "first past"]


@dataclass(frozen=True, repr=False, kw_only=True)
class Audit:
    """What an audit found. It is true if the audit passed.

    The fields are those of the command's JSON. A state with no action given takes the optimal
    one, so with no actions the regret is 0. A pass may cover few states: see `complete`.

    >>> from exactq import audit
    >>> report = audit(Model(rho="0.8", c="0.234", f=7), V=[0, 1, 2])
    >>> report.ok, report.complete, report.coverage["V"].left_out
    (True, False, [(3, 9)])
    """

    model: Model
    horizon: int | None
    tolerance: Fraction
    strict: bool
    policy: Policy | None
    quantities: dict[str, Accuracy]
    actions_compared: int
    wrong_actions: list[WrongAction]
    regret: Real
    regret_state: int | None
    regret_U: Real | None
    arrival_actions_compared: int
    wrong_arrival_actions: list[WrongAction]
    arrival_regret: Real
    failures: list[str]
    broken: list[Broken]
    hints: list[Hint]
    notes: list[str]
    complete: bool | None = None  # None in a report that was stored without its coverage
    coverage: Mapping[str, Coverage] | None = None
    not_compared: Sequence[str] = ()
    numbers_not_compared: Sequence[str] = ()
    skipped: Sequence[Skipped] = ()
    reported_failures: Sequence[Skipped] = ()

    @property
    def ok(self) -> bool:
        """Whether the audit passed.

        >>> from exactq import audit
        >>> audit(Model(rho="1/2"), p=[0.5, 0.25]).ok
        True
        """
        return not self.failures

    @property
    def verdict(self) -> str:
        """`pass` or `fail`.

        >>> from exactq import audit
        >>> audit(Model(rho="1/2"), p=[0.5, 0.3]).verdict
        'fail'
        """
        return "pass" if self.ok else "fail"

    def to_pandas(self) -> Any:
        """A data frame with a row for each number: given, true, and the errors, as doubles.

        The column `i` holds the state, the capacity or x. Actions are in `wrong_actions`.

        >>> from exactq import audit
        >>> audit(Model(rho="1/2"), p=[0.5, 0.3]).to_pandas()["rel_error"].round(3).tolist()
        [0.0, 0.2]
        """
        rows = [[float(x) if isinstance(x, Real) else x for x in row] for row in error_rows(self)]
        return data_frame(ERROR_COLUMNS, rows)

    def plot(self, ax: Any = None) -> Any:
        """Draw the errors by state on Matplotlib axes `ax`, or on a new figure. Returns the axes.

        >>> from exactq import audit
        >>> audit(Model(rho="1/2"), p=[0.5, 0.3]).plot().get_ylabel()
        'relative error'
        """
        return picture("audit", self, ax)

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        table = accuracy_table(self, ERROR_DIGITS)
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        blocks = [[heading(self)], *paragraphs(self, ERROR_DIGITS), [conclusion(self)]]
        texts = ["\n".join(textwrap.fill(text, 80) for text in block) for block in blocks]
        return "\n\n".join([texts[0], *["\n".join(lines)] * bool(table), *texts[1:]])

    def _repr_html_(self) -> str:
        table = accuracy_table(self, ERROR_DIGITS)
        blocks = ["<br>".join(map(escape, block)) for block in paragraphs(self, ERROR_DIGITS)]
        top = html_table(heading(self), table[0], table[1:]) if table else escape(heading(self))
        body = "".join(f"<p>{block}</p>" for block in blocks)
        return f"<div>{top}{body}<p><strong>{escape(conclusion(self))}</strong></p></div>"


def heading(audit: Audit) -> str:
    return str(audit.model) + ("" if audit.horizon is None else f", horizon {audit.horizon}")


def conclusion(audit: Audit) -> str:
    tolerance = short_text(rational(audit.tolerance), 6)
    if audit.failures:
        return f"FAIL at tolerance {tolerance}: {'; '.join(audit.failures)}."
    return f"PASS at tolerance {tolerance}{f', in part: {x}' if (x := missed(audit)) else ''}."


def missed(audit: Audit) -> str:
    """What a complete audit would have compared and this one did not, or nothing."""
    return shortfall(audit.coverage or {}, audit.numbers_not_compared)


def error_rows(audit: Audit) -> list[list[Any]]:
    """A row under `ERROR_COLUMNS` for each finite number that was given."""
    return [
        [
            name,
            *(key if name == "b" else (rational(key) if isinstance(key, Fraction) else key, None)),
            rational(number),
            None if x.bound else x.true[key],
            x.abs_errors[key],
            x.rel_errors.get(key),
        ]
        for name, x in audit.quantities.items()
        for key, number in x.given.items()
    ]


def reading_notes(audit: Audit) -> list[str]:
    """How the results were read, and what in them was passed over."""
    notes = list(audit.notes)
    explained = {note.partition(",")[0] for note in notes}
    if names := [
        quoted(x, 20) for x in audit.not_compared if f"Not compared: {x}" not in explained
    ]:
        more = f" and {len(names) - 8:,} more" * (len(names) > 8)
        notes.append(f"Not compared: {', '.join(names[:8])}{more}.")
    if skipped := [x for x in audit.skipped if x not in audit.reported_failures]:
        more = f", and {len(skipped) - 1:,} more" * (len(skipped) > 1)
        notes.append(f"Skipped: {_line(skipped[0])}{more}.")
    return notes


def _line(skipped: Skipped) -> str:
    return f"line {skipped.line}, " * bool(skipped.line) + quoted(skipped.text, 120)


def accuracy_table(audit: Audit, digits: int) -> list[list[str]]:
    """A header and a row for each quantity, or nothing if there is none."""

    def cell(value: Any) -> str:
        if isinstance(value, Real):
            return short_text(value, digits)
        return "-" if value is None else key_text(value)

    rows = [
        [
            name,
            len(x.given),
            x.max_abs_error,
            x.max_rel_error,
            x.max_ulps,
            "all" if x.correct_digits is None and x.rel_errors else x.correct_digits,
            x.worst_state,
            x.first_past_tolerance,
        ]
        for name, x in audit.quantities.items()
    ]
    by_state = all(index_of(name) == "state" for name in audit.quantities)
    header = ["quantity", "states" if by_state else "values", *_FIGURES]
    return [header, *([*map(cell, row)] for row in rows)] if rows else []


def paragraphs(audit: Audit, digits: int) -> list[list[str]]:
    """The rest of the report, in blocks of sentences."""
    actions = _on_actions(audit.actions_compared, audit.wrong_actions, "", digits)
    if audit.wrong_actions and audit.policy is not None:
        regret = short_text(audit.regret, digits)
        if audit.regret_U is not None:
            regret += f" ({short_text(audit.regret_U, digits)} in money)"
        s, t = audit.policy
        actions.append(f"The optimal policy is s = {s}, t = {t}.")
        actions.append(f"The regret is {regret}, from state {audit.regret_state}.")
    arrival = _on_actions(
        audit.arrival_actions_compared, audit.wrong_arrival_actions, " on arrival", digits
    )
    if audit.wrong_arrival_actions:
        arrival.append(f"The regret on arrival is {short_text(audit.arrival_regret, digits)}.")
    blocks = [
        actions,
        arrival,
        [f"Reported: {_line(x)}." for x in audit.reported_failures[-_LISTED:]],
        [f"Broken: {broken}" for broken in audit.broken],
        [f"In part: {gap}."] if (gap := missed(audit)) and gap not in conclusion(audit) else [],
        [f"Hint: {hint.text}" for hint in audit.hints],
        [f"Note: {note}" for note in reading_notes(audit)],
    ]
    return [block for block in blocks if block]


def _on_actions(compared: int, wrong: list[WrongAction], when: str, digits: int) -> list[str]:
    if not compared:
        return []
    lines = [f"Wrong actions{when}: {len(wrong):,} of {compared:,}."]
    lines += [
        f"  state {i}: {ACTION_NAMES[given]}, where {ACTION_NAMES[optimal]} is better by "
        + short_text(loss, digits)
        for i, given, optimal, loss in wrong[:_LISTED]
    ]
    if len(wrong) > _LISTED:
        lines.append(f"  and {len(wrong) - _LISTED:,} more, up to state {wrong[-1].i}")
    return lines
