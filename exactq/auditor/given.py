"""A solver's output, from a file or from Python, as exact numbers and actions by state."""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from exactq.auditor import names
from exactq.auditor.input import account
from exactq.auditor.input.keys import index_for
from exactq.auditor.input.parameters import Part, largest_capacity, parts_of
from exactq.auditor.input.points import Points
from exactq.auditor.input.results import UncodedActions, by_state
from exactq.auditor.input.roles import Roles
from exactq.auditor.input.shorthand import from_python, paired, spell_out
from exactq.auditor.input.thresholds import find_thresholds
from exactq.auditor.models import Options, model_of, unused
from exactq.auditor.names import BY_STATE, DECISIONS, LOOSE, MEASURES, Codes
from exactq.auditor.settings import Settings
from exactq.auditor.truth import UNLIMITED, Key, key_text, places, true_values
from exactq.errors import InputError, LimitError, quoted
from exactq.files import read_bytes, shown
from exactq.model import Model
from exactq.policy import Action
from exactq.quantities.catalogue import lookup
from exactq.tabular.cells import is_blank, is_finite, is_number
from exactq.tabular.failures import is_report
from exactq.tabular.load import Content, load, new_table, tabulate
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Column, Entry, Skipped, Table

_PYTHON = "the input"
Numbers = dict[str, dict[Key, Fraction | float]]


class Source(NamedTuple):
    """Results, and what messages call them. A file is its bytes, so that it can be read again."""

    name: str
    data: Any


def source_of(results: Any) -> Source:
    if isinstance(results, str | os.PathLike):
        return Source(shown(results), read_bytes(results))
    return Source("the output" if isinstance(results, bytes) else _PYTHON, results)


@dataclass
class Given:
    """The results for one model. A float among the `numbers` is NaN or infinite.

    Where copies of a value differ, `numbers` has the least, and `highest` the greatest.
    `place` is the row that names the model, in a table of several.
    """

    model: Model
    place: str = ""
    numbers: Numbers = field(default_factory=dict)
    highest: Numbers = field(default_factory=dict)
    actions: dict[str, dict[int, Action]] = field(default_factory=dict)
    missing: dict[str, list[int]] = field(default_factory=dict)  # holes among the actions
    thresholds: dict[str, int] = field(default_factory=dict)  # s, t or both
    notes: list[str] = field(default_factory=list)  # on how the input was taken
    not_compared: list[str] = field(default_factory=list)  # names of columns and values
    numbers_not_compared: list[str] = field(default_factory=list)  # those that may be results
    skipped: list[Skipped] = field(default_factory=list)
    reported_failures: list[Skipped] = field(default_factory=list)  # as a traceback does

    def add(self, name: str, key: Key, number: Fraction | float) -> None:
        numbers = self.numbers.setdefault(name, {})
        before = numbers.setdefault(key, number)
        if before is number or before == number:
            return
        if isinstance(before, float) or isinstance(number, float):
            numbers[key] = math.nan  # one copy has no value, or is infinite
        else:
            highest = self.highest.setdefault(name, {})
            numbers[key], highest[key] = min(before, number), max(highest.get(key, before), number)

    def pass_over(self, name: str, is_result: bool) -> None:
        self.not_compared.append(name)
        if is_result:
            self.numbers_not_compared.append(name)

    def is_empty(self) -> bool:
        return not (self.numbers or self.actions or self.thresholds or self.reported_failures)


def read_given(
    source: Source,
    options: Options,
    settings: Settings,
    numbered: Callable[[frozenset[Fraction]], Codes] | None = None,
) -> list[Given]:
    """Everything that can be compared, for each model.

    If actions are numbers with no codes, `numbered` may give the codes for them.
    Output that reports a failure is returned whatever else is wrong with it.
    """

    def gather(part: Part, model: Model) -> Given:
        try:
            return _gather(part, model, settings)
        except UncodedActions as error:
            if numbered is None or not (codes := numbered(error.numbers)):
                raise
            return _gather(part, model, replace(settings, action_codes=codes))

    table = new_table(source.name, settings.reading)
    try:
        _fill(table, source.data, settings)
        found = [gather(*pair) for pair in _with_models(table, options, settings.reading.column)]
        kept = [given for given in found if not given.is_empty()]
        if not kept or any(x.is_empty() and not x.notes for x in found):
            raise _nothing_in(table, found)
    except InputError as error:
        if isinstance(error, LimitError) or not options.model or not (said := _failures_in(table)):
            raise
        skipped = sorted({*table.skipped, *(x for x in said if x.line)})
        notes = [f"Not read: {error}."]
        return [Given(options.model, notes=notes, skipped=skipped, reported_failures=said)]
    kept[0].notes += [
        *table.notes,
        *(x for given in found if given.is_empty() for x in given.notes),
    ]
    return kept


def _with_models(
    table: Table, options: Options, wanted: str | None
) -> Iterator[tuple[Part, Model]]:
    """A row may name no model, as at rho = 1, if it gives no number either."""
    law, in_money = options.named.get("service"), "queue_cost" in options.named
    chosen = None if wanted is None else table.pick(wanted)
    for part in parts_of(table, chosen, law, options.model is not None, in_money):
        try:
            model = _model(part, options)
        except InputError as error:
            if not part.place:
                raise
            if isinstance(error, LimitError) or account.has_numbers(part.table):
                raise type(error)(f"{part.place}: {error}") from None
            table.notes.append(f"Not compared: {part.place}, which has no model and no numbers.")
        else:
            yield part, model


def _model(part: Part, options: Options) -> Model:
    """An overloaded queue needs a capacity, even where each measure has its own."""
    try:
        return model_of(part.stated, options)
    except InputError:
        if not account.has_numbers(part.table):
            raise
        return model_of(part.stated, options, largest_capacity(part.table))


def _fill(table: Table, results: Any, settings: Settings) -> None:
    quantity, codes = settings.quantity, settings.action_codes
    if isinstance(results, bytes):
        content = load(results, table, settings.reading, names.known, failures=True)
        if quantity is None and len(content.entries) == 1 and not content.entries[0].name:
            content.entries = [x._replace(value=paired(x.value, codes)) for x in content.entries]
    elif is_number(results) and quantity not in MEASURES:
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


def _nothing_in(table: Table, found: list[Given]) -> InputError:
    items: list[Column | Entry] = [*table.columns, *table.scalars]
    for name in (x.name for x in items[:200] if not names.textbook_name(x.name)):
        if entry := lookup(name):
            entry.require_number()
    held = f" among {table.listing()}" if any(c.name for c in table.columns) else ""
    empty = next((x for x in found if x.is_empty()), None)
    where = empty.place if empty and empty.place else table.source
    guesses = names.guesses(empty.numbers_not_compared) if empty else ""
    return InputError(
        f"{where} has nothing to compare{held}{guesses}; it needs values under the "
        "name of a quantity, like V, action, p or mean_wait, or else give `quantity`"
    )


def _gather(part: Part, model: Model, settings: Settings) -> Given:
    table, place = replace(part.table, notes=[]), part.place
    chosen, quantity = part.chosen, settings.quantity
    points = Points(table, chosen, settings, bool(place), None not in (model.c, model.f))
    scalars = [x for x in table.scalars if not points.has(x)]
    free = [c for c in table.columns if not points.has(c)]
    rest = replace(table, columns=free if chosen is None else [], scalars=scalars)
    thresholds = find_thresholds(rest if chosen is None else Table(table.source))
    free = [c for c in free if not any(c is x for x in thresholds.columns)]
    if place and quantity is None:
        free = [c for c in free if c in points.listed or names.role_of(c.name) not in BY_STATE]
    if points.values or place:  # then nothing else is taken without a name
        free = [c for c in free if c.name and not (chosen and points.values)]
    if points.values:
        chosen, quantity = None, None if quantity in MEASURES else quantity
    roles = Roles(table, free, chosen, quantity, settings.action_codes, points.states)
    given = Given(model, place, thresholds=thresholds.values, skipped=list(rest.skipped))
    given.not_compared += unused(part.stated, model, settings.horizon, place or table.source)
    _add_results(given, table, roles)
    if thresholds.values or points.values:  # which must not carry a V that is all null
        for name in roles.columns.keys() & {"V", "U"}:
            given.numbers.setdefault(name, {0: math.nan})
    _add_points(given, points, settings.at)
    taken = [x for x in points.taken if isinstance(x, Column)]
    left = account.unused_columns(table, [*roles.used(), *taken, *thresholds.columns])
    scalars = [x for x in scalars if x not in thresholds.scalars]
    _add_the_rest(given, table, left, scalars, judged=part.chosen is None)
    given.notes[:0] = [*_notes(given, table, roles, points), *table.notes]
    return given


def _add_results(given: Given, table: Table, roles: Roles) -> None:
    found, padding = by_state(table, roles)
    for name in (name for name in BY_STATE if name in found):
        values = found[name]
        if padding[name]:
            given.notes.append(
                f"Not compared: {name} at {places(name, padding[name])}, where it is empty."
            )
        if name in DECISIONS:
            given.missing[name] = [i for i, action in values.items() if action is None]
            if actions := {i: x for i, x in values.items() if x is not None}:
                given.actions[name] = actions
        elif values:
            given.numbers[name] = {k: math.nan if x is None else x for k, x in values.items()}


def _add_points(given: Given, points: Points, at: Fraction | None) -> None:
    """A lone value is at the model's capacity, or `at`. One that has no truth may be missing."""
    for name, key, number in points.values:
        is_missing = isinstance(number, float) and math.isnan(number)
        try:
            key = _placed(name, key, given.model, at)
            if is_missing:
                true_values(name, [key], given.model, None)
        except InputError as error:
            if not is_missing or isinstance(error, LimitError):
                raise
            given.notes.append(f"Not compared: {name}, where neither it nor the truth has a value.")
        else:
            given.add(name, key, number)
    for name in {name for name, _, _ in points.values} & given.numbers.keys():
        given.numbers[name] = dict(sorted(given.numbers[name].items()))
    s, t = (given.numbers.get(name, {}).get(UNLIMITED, math.nan) for name in "st")
    if 0 <= s < t and s % 1 == t % 1 == 0:  # then the report also says what a slip would cost
        given.thresholds = {"s": int(s), "t": int(t)}


def _placed(name: str, key: Key, model: Model, at: Fraction | None) -> Key:
    argument, index = names.arguments_of(name)[0], names.index_of(name)
    option, own = ("capacity", model.capacity) if index == "capacity" else ("at", at)
    if key is None and own is None and not names.entry_of(name).arguments:
        return UNLIMITED
    if key is None and own is None:
        raise OptionNeeded(
            f"{name} has a value with no {index}; put it in a column, or give `{option}`"
        )
    if isinstance(key, tuple):
        return key
    try:
        return argument.read(own if key is None else key)
    except LimitError:
        raise
    except InputError as error:
        if key is None:
            raise OptionNeeded(f"`{option}` does not fit {name}: {error}") from None
        raise InputError(
            f"{name} is given at {index} {key_text(key)}, which cannot be; check it"
        ) from None


def _add_the_rest(
    given: Given, table: Table, columns: list[Column], scalars: list[Entry], judged: bool
) -> None:
    """Account for the unused columns and values. If `judged`, NaN in place of V is V."""
    for column in columns:
        table.require_saved(column.cells if not given.numbers else ())
        given.pass_over(table.label(column), account.holds_results(column))
    for scalar in scalars:
        name, value = scalar.name, scalar.value
        rank, role = (0, "V") if name == "J" else names.ranked_role(name) or (0, "")
        lacking = role in BY_STATE and role not in (*given.numbers, *given.actions)
        if judged and lacking and role not in DECISIONS and _is_spoilt(value, role):
            given.numbers[role] = {0: math.nan}
        elif lacking and rank < LOOSE and not is_blank(value) and (len(name) > 1 or role == "V"):
            given.pass_over(name, rank == 0 and is_number(value))
        elif "threshold" in name.lower() and names.are_states([value]):
            given.pass_over(name, True)  # its meaning may be off by one from s or t
        elif is_number(value) and names.near_miss(name):
            given.pass_over(name, True)
        elif scalar.line:
            given.skipped.append(_skipped(table, scalar))
        elif name and (is_number(value) or not scalar.within):
            given.pass_over(name, False)
    given.skipped = sorted(set(given.skipped))
    given.reported_failures = account.reported_failures(
        replace(table, skipped=given.skipped), scalars, columns
    )


def _skipped(table: Table, scalar: Entry) -> Skipped:
    text = table.lines[scalar.line - 1].strip() if scalar.line <= len(table.lines) else ""
    own = not text or text.startswith(("#", "{", "["))
    return Skipped(scalar.line, f"{scalar.name} = {scalar.value}" if own else text)


def _is_spoilt(value: Any, role: str) -> bool:
    """Whether NaN stands in place of a quantity, or anything but a number in place of V."""
    return not is_finite(value) if is_number(value) else role == "V"


def _notes(given: Given, table: Table, roles: Roles, points: Points) -> list[str]:
    """One line on what was read, and then whatever was assumed."""
    notes, from_file = [], table.source != _PYTHON
    read = [f"{name} ({len(x):,})" for name, x in (given.numbers | given.actions).items()]
    if stated := [name for name in given.thresholds if name not in given.numbers]:
        read.append(" and ".join(stated))
    if read and from_file and not given.place:
        notes.append(f"Read from {table.source}: {', '.join(read)}.")
    for symbol, name in points.read_as.items():
        notes.append(f"{symbol[:20]} is read as {name}, {names.entry_of(name).meaning}.")
    states = {"state": roles.states[0]} if roles.states and roles.columns else {}
    for role, column in (states | roles.columns).items():
        if column.name and names.role_of(column.name) != role:
            notes.append(f"Column {quoted(column.name)} is read as {role}.")
        elif not column.name and role == "V" and from_file:
            notes.append("A column with no name is read as V.")
    if from_file and any(
        not (c.keys or index_for(c, roles.states)) for c in roles.columns.values()
    ):
        notes.append("There is no state column, so the rows are states 0, 1, 2, ...")
    return notes
