"""The result of an audit, and its wording."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from html import escape
from itertools import chain
from typing import Any

from exactq.auditor.accuracy import Accuracy
from exactq.auditor.coverage import Coverage, shortfall
from exactq.auditor.hints import Hint
from exactq.auditor.invariants import Broken
from exactq.auditor.names import index_of
from exactq.auditor.regret import WrongAction
from exactq.auditor.truth import UNLIMITED, key_text
from exactq.errors import quoted
from exactq.formats.text import aligned
from exactq.model import Model
from exactq.notebook import data_frame, html_table, picture
from exactq.numbers.real import Real, rational, short_text
from exactq.policy import ACTION_NAMES, Policy
from exactq.tabular.table import Skipped, counted

ERROR_DIGITS = 3
_LISTED = 5
_WORST = 20  # of the models that failed, so many are shown
_ERROR_COLUMNS = ["quantity", "i", "j", "given", "true", "abs_error", "rel_error"]
_FIGURES = ["abs error", "rel error", "ULPs", "digits", "worst", "first past"]


@dataclass(frozen=True, repr=False, kw_only=True)
class Audit:
    """What an audit found. It is true if the audit passed.

    The fields are those of the command's JSON. A state with no action given takes the optimal
    one, so with no actions the regret is 0. A pass may cover few states: see `complete`.

    For a table of several models, `model` is None and `audits` has the report on each. The
    errors and regrets here are then those of the worst.

    >>> from exactq import audit
    >>> report = audit(Model(rho="0.8", c="0.234", f=7), V=[0, 1, 2])
    >>> report.ok, report.complete, report.coverage["V"].left_out
    (True, False, [(3, 9)])
    """

    model: Model | None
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
    relative: bool = False
    audits: Sequence["Audit"] = ()
    undecided: Sequence[str] = ()  # why some of several models have no report

    @property
    def models(self) -> int:
        """How many models the results were about.

        >>> from exactq import audit
        >>> audit(None, rho=[0.5, 0.75], L=[1, 3]).models
        2
        """
        return len(self.audits) + len(self.undecided) or 1

    @property
    def failed(self) -> list["Audit"]:
        """The report on each model that failed.

        >>> from exactq import audit
        >>> [x.model for x in audit(None, rho=[0.5, 0.75], L=[1, 4]).failed]
        [Model('exponential', rho='0.75')]
        """
        return [x for x in self.audits or [self] if not x.ok]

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
        With several models, a column `model` comes first.

        >>> from exactq import audit
        >>> audit(Model(rho="1/2"), p=[0.5, 0.3]).to_pandas()["rel_error"].round(3).tolist()
        [0.0, 0.2]
        """
        header, rows = error_table(self)
        doubles = ([float(x) if isinstance(x, Real) else x for x in row] for row in rows)
        return data_frame(header, doubles)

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
        lines = map(str.rstrip, aligned(accuracy_table(self, ERROR_DIGITS)))
        blocks = [[heading(self)], *paragraphs(self, ERROR_DIGITS), [conclusion(self)]]
        texts = ["\n".join(textwrap.fill(text, 80) for text in block) for block in blocks]
        return "\n\n".join(filter(None, [texts[0], "\n".join(lines), *texts[1:]]))

    def _repr_html_(self) -> str:
        table = accuracy_table(self, ERROR_DIGITS)
        blocks = ["<br>".join(map(escape, block)) for block in paragraphs(self, ERROR_DIGITS)]
        top = html_table(heading(self), table[0], table[1:]) if table else escape(heading(self))
        body = "".join(f"<p>{block}</p>" for block in blocks)
        return f"<div>{top}{body}<p><strong>{escape(conclusion(self))}</strong></p></div>"


def combined(audits: Sequence[Audit], undecided: Sequence[str]) -> Audit:
    """The reports on several models, as one."""

    def merged(field: str) -> list[Any]:
        return list(dict.fromkeys(item for x in audits for item in getattr(x, field)))

    lists = ("notes", "not_compared", "numbers_not_compared", "skipped", "reported_failures")
    fields: dict[str, Any] = {field: merged(field) for field in ("failures", *lists)}
    worst, complete = max(audits, key=gravity), all(x.complete for x in audits)
    return replace(
        worst, model=None, audits=audits, undecided=undecided, complete=complete, **fields
    )


def regrets(audit: Audit) -> dict[str, Real]:
    """The regret of each phase whose actions were compared."""
    found = {"regret": audit.regret} if audit.actions_compared else {}
    if audit.arrival_actions_compared:
        found["regret on arrival"] = audit.arrival_regret
    return found


def gravest(audit: Audit) -> tuple[float, str, Real] | None:
    """The largest error or regret: a double that only ranks it, what it is, and its size."""
    found = [
        (x.gravity, f"{x.judged_by} error in {name}", x.error)
        for name, x in audit.quantities.items()
        if x.error is not None
    ]
    found += [(float(x), what, x) for what, x in regrets(audit).items()]
    return max(found, key=lambda entry: entry[0], default=None)


def gravity(audit: Audit) -> tuple[bool, float]:
    """How bad a report is, for ranking alone."""
    return not audit.ok, (gravest(audit) or [0])[0]


def heading(audit: Audit) -> str:
    horizon = "" if audit.horizon is None else f", horizon {audit.horizon}"
    if not audit.audits:
        return f"{audit.model}{horizon}"
    failed = len(audit.failed)
    doubts = f", {len(audit.undecided):,} undecided" if audit.undecided else ""
    counts = f"{len(audit.audits) - failed:,} passed, {failed:,} failed{doubts}"
    return f"{counted(audit.models, 'model')}{horizon}: {counts}"


def conclusion(audit: Audit) -> str:
    tolerance = f"tolerance {short_text(rational(audit.tolerance), 6)}"
    tolerance = f"relative {tolerance}" if audit.relative else tolerance
    if audit.failures:
        shown = audit.failures[: _LISTED if audit.audits else None]
        return f"FAIL at {tolerance}: {'; '.join(shown)}{_more(audit.failures, shown)}."
    return f"PASS at {tolerance}{f', in part: {x}' if (x := missed(audit)) else ''}."


def missed(audit: Audit) -> str:
    """What a complete audit would have compared and this one did not, or nothing."""
    first = next((x for x in audit.audits if not x.complete), audit)
    gap = shortfall(first.coverage or {}, audit.numbers_not_compared)
    return gap if first is audit else f"for {first.model}, {gap}"


def _more(items: Sequence[Any], shown: Sequence[Any]) -> str:
    return f", and {len(items) - len(shown):,} more" if len(items) > len(shown) else ""


def error_table(audit: Audit) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row for each finite number that was given."""
    if audit.audits:
        rows = [[_label(x), *row] for x in audit.audits for row in error_table(x)[1]]
        return ["model", *_ERROR_COLUMNS], rows
    return _ERROR_COLUMNS, [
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


def _label(audit: Audit) -> str:
    """A model among others, from which it may differ only in its unit of time."""
    rate = audit.model.service_rate if audit.model else None
    return f"{audit.model}, mu = {key_text(rate)}" if rate else str(audit.model)


def reading_notes(audit: Audit) -> list[str]:
    """How the results were read, and what in them was passed over."""
    notes = list(audit.notes)
    explained = {note.partition(",")[0] for note in notes}
    if names := [x for x in audit.not_compared if f"Not compared: {x}" not in explained]:
        shown = [quoted(name, 20) for name in names[:8]]
        notes.append(f"Not compared: {', '.join(shown)}{_more(names, shown)}.")
    if skipped := [x for x in audit.skipped if x not in audit.reported_failures]:
        notes.append(f"Skipped: {_line(skipped[0])}{_more(skipped, skipped[:1])}.")
    return notes + [f"Undecided: {reason}." for reason in audit.undecided[:1]]


def _line(skipped: Skipped) -> str:
    text = quoted(skipped.text, 120)
    return f"line {skipped.line}, {text}" if skipped.line else text


def accuracy_table(audit: Audit, digits: int) -> list[list[str]]:
    """A header and a row for each quantity, or nothing if there is none."""

    def cell(value: Any) -> str:
        if isinstance(value, Real):
            return short_text(value, digits)
        return "-" if value is None else value if isinstance(value, str) else key_text(value)

    by_state = all(index_of(name) == "state" for name in audit.quantities)
    header = ["quantity", "states" if by_state else "values", *_FIGURES]
    rows = [_figures(name, x) for name, x in audit.quantities.items()]
    if audit.audits:
        header = ["model", "quantity", "at", "given", "true", "error"]
        rows = [
            [_label(report), name, *_worst_value(x)]
            for report in _worst(audit)
            for name, x in report.quantities.items()
            if x.past_tolerance
        ]
    return [header, *([*map(cell, row)] for row in rows)] if rows else []


def _figures(name: str, x: Accuracy) -> list[Any]:
    digits = "all" if x.correct_digits is None and x.rel_errors else x.correct_digits
    errors = x.max_abs_error, x.max_rel_error, x.max_ulps
    return [name, len(x.given), *errors, digits, x.worst_state, x.first_past_tolerance]


def _worst(audit: Audit) -> list[Audit]:
    return sorted(audit.failed, key=gravity, reverse=True)[:_WORST]


def _worst_value(x: Accuracy) -> list[Any]:
    """Its key, the number and the truth to as many digits as tell them apart, and the error."""
    key, digits = x.worst_state, min((x.correct_digits or 0) + 4, 40)
    true = None if x.bound else short_text(x.true[key], digits)
    is_relative = x.scale is None and key in x.rel_errors
    error = short_text((x.rel_errors if is_relative else x.abs_errors)[key], ERROR_DIGITS)
    error = f"{error} (relative)" if is_relative else error
    at = None if key == UNLIMITED else key
    return [at, short_text(rational(x.given[key]), digits), true, error]


def paragraphs(audit: Audit, digits: int) -> list[list[str]]:
    """The rest of the report, in blocks of sentences."""
    blocks = [] if audit.audits else _faults(audit, digits)
    for report in _worst(audit)[:_LISTED] if audit.audits else ():
        if report.broken or report.wrong_actions or report.wrong_arrival_actions:
            blocks.append([f"{_label(report)}:", *chain(*_faults(report, digits))])
    if len(audit.failed) > _WORST:
        blocks.append([f"These are the worst {_WORST} of the models that failed."])
    blocks += [
        [f"Reported: {_line(x)}." for x in audit.reported_failures[-_LISTED:]],
        [f"In part: {gap}."] if (gap := missed(audit)) and gap not in conclusion(audit) else [],
        [f"Hint: {hint.text}" for hint in audit.hints],
        [f"Note: {note}" for note in reading_notes(audit)],
    ]
    return [block for block in blocks if block]


def _faults(audit: Audit, digits: int) -> list[list[str]]:
    """On the actions, on those on arrival, and on the invariants."""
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
    return [actions, arrival, [f"Broken: {broken}" for broken in audit.broken]]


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
