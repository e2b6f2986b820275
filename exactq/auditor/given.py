"""A solver's output, from a file or from Python, as exact numbers and actions by state."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from exactq.auditor import names
from exactq.auditor.input import account
from exactq.auditor.input.keys import Key as Key
from exactq.auditor.input.keys import index_for
from exactq.auditor.input.measures import INDEXED, find_measures
from exactq.auditor.input.results import UncodedActions as UncodedActions
from exactq.auditor.input.results import by_state
from exactq.auditor.input.roles import Roles
from exactq.auditor.input.shorthand import from_python, paired, spell_out
from exactq.auditor.input.thresholds import find_thresholds
from exactq.auditor.names import BY_STATE, DECISIONS, LOOSE, Codes
from exactq.errors import InputError, LimitError, quoted
from exactq.files import read_bytes, shown
from exactq.numbers.read import read_number
from exactq.policy import Action, Policy
from exactq.tabular.cells import is_blank, is_finite, is_number
from exactq.tabular.failures import is_report
from exactq.tabular.load import Content, load, new_table, tabulate
from exactq.tabular.objects import plain
from exactq.tabular.reading import Reading
from exactq.tabular.table import Column, Entry, Skipped, Table

_PYTHON = "the input"


@dataclass
class Given:
    """A float among the `numbers` is NaN or infinite. `notes` say how the input was taken.

    The keys of `measures` are states for `tail`, fractions for `wait_tail` and `wait_cdf`, and
    capacities for `loss` and the means, where None stands for the model's own capacity.
    """

    numbers: dict[str, dict[Key, Fraction | float]] = field(default_factory=dict)
    actions: dict[str, dict[int, Action]] = field(default_factory=dict)
    missing: dict[str, list[int]] = field(default_factory=dict)  # holes among the actions
    thresholds: Policy | None = None
    notes: list[str] = field(default_factory=list)
    measures: dict[str, dict[Key, Fraction | float]] = field(default_factory=dict)
    lone_threshold: dict[str, int] = field(default_factory=dict)  # s or t, without the other
    not_compared: list[str] = field(default_factory=list)  # names of columns
    numbers_not_compared: list[str] = field(default_factory=list)  # those that hold numbers
    skipped: list[Skipped] = field(default_factory=list)
    reported_failures: list[Skipped] = field(default_factory=list)  # as a traceback does


def read_given(
    results: Any,
    reading: Reading,
    quantity: str | None,
    codes: Codes,
    numbered: Callable[[frozenset[Fraction]], Codes] | None = None,
) -> Given:
    """Everything that can be compared in a file, in a file's bytes, or in Python's containers.

    If actions are numbers and there are no `codes`, `numbered` may give the codes for them.
    Output that reports a failure is returned whatever else is wrong with it.
    """
    is_file = isinstance(results, str | os.PathLike)
    source = shown(results) if is_file else "the output" if isinstance(results, bytes) else _PYTHON
    table = new_table(source, reading)
    try:
        _fill(table, read_bytes(results) if is_file else results, reading, quantity, codes)
        try:
            return _gather(replace(table), reading.column, quantity, codes)
        except UncodedActions as error:
            if numbered is None or not (codes := numbered(error.numbers)):
                raise
            return _gather(table, reading.column, quantity, codes)
    except InputError as error:
        if isinstance(error, LimitError) or not (failures := _failures_in(table)):
            raise
        skipped = sorted({*table.skipped, *(x for x in failures if x.line)})
        return Given(notes=[f"Not read: {error}."], skipped=skipped, reported_failures=failures)


def read_codes(codes: Any) -> dict[Fraction, Action]:
    """The numbers that stand for Enter, Wait and Leave, in that order."""
    if codes is None:
        return {}
    parts = codes.split(",") if isinstance(codes, str) else plain(codes, "`action_codes`")
    numbers = [read_number(x, "an action's code") for x in parts] if isinstance(parts, list) else []
    if len(numbers) != 3 or len(set(numbers)) != 3:
        raise InputError("`action_codes` takes the numbers for Enter, Wait and Leave, like 0,1,2")
    return {numbers[0]: "E", numbers[1]: "W", numbers[2]: "L"}


def where(states: Sequence[Key]) -> str:
    first, count = states[0], len(states)
    return f"state {first}" if count == 1 else f"{count:,} states, first at {first}"


def _fill(table: Table, results: Any, reading: Reading, quantity: str | None, codes: Codes) -> None:
    if isinstance(results, bytes):
        content = load(results, table, reading, names.known, failures=True)
        pair = quantity is None and len(content.entries) == 1 and not content.entries[0].name
        if pair:
            content.entries = [x._replace(value=paired(x.value, codes)) for x in content.entries]
    elif is_number(results) and quantity not in INDEXED:
        content = Content()
    else:
        content = Content([Entry("", 0, from_python(results, _PYTHON, codes))])
    tabulate(content, table, names.known)
    spell_out(table, quantity)


def _failures_in(table: Table) -> list[Skipped]:
    """What reports a failure in output that could not be read."""
    ends = {*range(min(500, len(table.lines))), *range(len(table.lines))[-500:]}
    lines = [Skipped(n + 1, table.lines[n].strip()) for n in sorted(ends)]
    found = [line for line in lines if is_report(line.text, names.known)]
    return found or account.reported_failures(table, table.scalars, [])


def _gather(table: Table, wanted: str | None, quantity: str | None, codes: Codes) -> Given:
    chosen = None if wanted is None else table.pick(wanted)
    measures = find_measures(table, chosen, quantity)
    scalars = [x for x in table.scalars if x not in measures.scalars]
    free = [c for c in table.columns if not any(c is x for x in measures.columns)]
    rest = replace(table, columns=free if chosen is None else [], scalars=scalars)
    thresholds = find_thresholds(rest if chosen is None else Table(table.source))
    free = [c for c in free if not any(c is x for x in thresholds.columns)]
    if measures.values:  # then nothing else is taken without a name
        free = [c for c in free if c.name and chosen is None]
        chosen, quantity = None, None if quantity in INDEXED else quantity
    roles = Roles(table, free, chosen, quantity, codes)
    given = Given(measures=measures.values, skipped=list(rest.skipped))
    _add_results(given, table, roles)
    if len(thresholds.values) == 2:
        given.thresholds = Policy(**thresholds.values)
    else:
        given.lone_threshold = thresholds.values
    if thresholds.values or measures.values:  # which must not carry a V that is all null
        for name in roles.columns.keys() & {"V", "U"}:
            given.numbers.setdefault(name, {0: math.nan})
    unused = account.unused_columns(table, [*roles.used(), *measures.columns, *thresholds.columns])
    scalars = [x for x in scalars if x not in thresholds.scalars]
    _add_the_rest(given, table, unused, scalars, judged=wanted is None)
    given.notes[:0] = [*_notes(given, table, roles), *table.notes]
    _require_something(given, table)
    return given


def _add_results(given: Given, table: Table, roles: Roles) -> None:
    found, padding = by_state(table, roles)
    for name in (name for name in BY_STATE if name in found):
        values = found[name]
        if padding[name]:
            given.notes.append(
                f"Not compared: {name} at {where(padding[name])}, where it is empty."
            )
        if name in DECISIONS:
            given.missing[name] = [i for i, action in values.items() if action is None]
            if actions := {i: x for i, x in values.items() if x is not None}:
                given.actions[name] = actions
        elif values:
            numbers = {k: math.nan if x is None else x for k, x in values.items()}
            (given.measures if name == "tail" else given.numbers)[name] = numbers


def _add_the_rest(
    given: Given, table: Table, columns: list[Column], scalars: list[Entry], judged: bool
) -> None:
    """Account for the unused columns and values. If `judged`, NaN in place of V is V."""
    for column in columns:
        table.require_saved(column.cells if not given.numbers else ())
        given.not_compared.append(table.label(column))
        given.numbers_not_compared += [table.label(column)] * account.holds_results(column)
    unlisted = []
    for scalar in scalars:
        rank, role = (0, "V") if scalar.name == "J" else names.ranked_role(scalar.name) or (0, "")
        lacking = role in BY_STATE and role not in (*given.numbers, *given.actions)
        if judged and lacking and role not in DECISIONS and _is_spoilt(scalar.value, role):
            (given.measures if role == "tail" else given.numbers)[role] = {0: math.nan}
        elif (
            lacking
            and rank < LOOSE
            and not is_blank(scalar.value)
            and len(scalar.name) + (role == "V") > 1
        ):
            given.not_compared.append(scalar.name)
            given.numbers_not_compared += [scalar.name] * (rank == 0 and is_number(scalar.value))
        elif "threshold" in scalar.name.lower() and account.is_state(scalar.value):
            given.not_compared.append(scalar.name)  # whose meaning may be off by one from s or t
            given.numbers_not_compared.append(scalar.name)
        elif scalar.line:
            given.skipped.append(_skipped(table, scalar))
        elif scalar.name and not scalar.within:
            unlisted.append(quoted(scalar.name, 20))
    given.skipped = sorted(set(given.skipped))
    given.notes += [f"Not used: {', '.join(unlisted[:8])}{', ...' * (len(unlisted) > 8)}."] * bool(
        unlisted
    )
    given.reported_failures = account.reported_failures(
        replace(table, skipped=given.skipped), scalars, columns
    )


def _skipped(table: Table, scalar: Entry) -> Skipped:
    text = table.lines[scalar.line - 1].strip() if scalar.line <= len(table.lines) else ""
    own = not text or text.startswith(("#", "{", "["))
    return Skipped(scalar.line, f"{scalar.name} = {scalar.value}" if own else text)


def _is_spoilt(value: Any, role: str) -> bool:
    """Whether NaN stands in place of a quantity, or anything but a number in place of V."""
    if not is_number(value):
        return role == "V"
    return not is_finite(value)


def _notes(given: Given, table: Table, roles: Roles) -> list[str]:
    """One line on what was read, and then whatever was assumed."""
    sizes = {name: len(x) for name, x in (given.numbers | given.actions | given.measures).items()}
    read = [f"{name} ({count:,})" for name, count in sizes.items()]
    read += ["s and t"] if given.thresholds else given.lone_threshold
    notes = [f"Read from {table.source}: {', '.join(read)}."] * bool(
        read and table.source != _PYTHON
    )
    states = {"state": roles.states[0]} if roles.states and roles.columns else {}
    for role, column in (states | roles.columns).items():
        if column.name and names.role_of(column.name) != role:
            notes.append(f"Column {quoted(column.name)} is read as {role}.")
        elif not column.name and role == "V" and table.source != _PYTHON:
            notes.append("A column with no name is read as V.")
    bare = [c for c in roles.columns.values() if not (c.keys or index_for(c, roles.states))]
    if bare and table.source != _PYTHON:
        notes.append("There is no state column, so the rows are states 0, 1, 2, ...")
    return notes


def _require_something(given: Given, table: Table) -> None:
    policy = given.actions or given.thresholds or given.lone_threshold
    if not (given.numbers or given.measures or policy or given.reported_failures):
        held = f" among {table.listing()}" if any(c.name for c in table.columns) else ""
        raise InputError(
            f"{table.source} has nothing to compare{held}; it needs rows under a column named V, "
            "action, arrival_value, a, p, D or b, or else give `quantity`"
        )
