"""A solver's output, from a file or from Python, gathered into the results for each model."""

import math
import os
from typing import Any, NamedTuple

from exactq.auditor import names
from exactq.auditor.given import Given
from exactq.auditor.input import account
from exactq.auditor.input.lists import Lists
from exactq.auditor.input.parameters import Part
from exactq.auditor.input.points import Points, index_for
from exactq.auditor.input.roles import call_in
from exactq.auditor.input.shorthand import from_python, paired, spell_out
from exactq.auditor.input.thresholds import take_thresholds
from exactq.auditor.models import Options, unused, with_models
from exactq.auditor.names import BY_STATE, MEASURES
from exactq.auditor.settings import Settings
from exactq.errors import InputError, LimitError, quoted
from exactq.files import read_bytes, shown
from exactq.model import Model
from exactq.quantities.catalogue import lookup
from exactq.tabular.cells import is_blank, is_number
from exactq.tabular.load import Content, load, tabulate
from exactq.tabular.table import Column, Entry, Table

_PYTHON = "the input"


class Source(NamedTuple):
    """Results, and what messages call them. A file is its bytes, so that it can be read again."""

    name: str
    data: Any


def source_of(results: Any) -> Source:
    if isinstance(results, str | os.PathLike):
        return Source(shown(results), read_bytes(results))
    return Source("the output" if isinstance(results, bytes) else _PYTHON, results)


def read_given(source: Source, options: Options, settings: Settings) -> list[Given]:
    """Everything that can be compared, for each model.

    Output that reports a failure is returned whatever else is wrong with it.
    """
    table = Table(source.name, settings.reading, names.known)
    try:
        _fill(table, source.data, settings)
        parts = with_models(table, options, settings.reading.column)
        found = [_gather(part, model, settings) for part, model in parts]
        kept = [given for given in found if not given.is_empty()]
        if not kept or any(x.is_empty() and not x.notes for x in found):
            raise _nothing_in(table, found)
    except InputError as error:
        said = [] if isinstance(error, LimitError) else account.failures_in(table)
        if not (said and options.model):
            raise
        skipped = sorted({*table.skipped, *(x for x in said if x.line)})
        notes = [f"Not read: {error}."]
        return [Given(options.model, notes=notes, skipped=skipped, reported_failures=said)]
    kept[0].notes += table.notes + [x for given in found if given.is_empty() for x in given.notes]
    return kept


def _fill(table: Table, results: Any, settings: Settings) -> None:
    quantity, codes = settings.quantity, settings.action_codes
    if isinstance(results, bytes):
        content = load(results, table, failures=True)
        if quantity is None and len(content.entries) == 1 and not content.entries[0].name:
            content.entries = [Entry("", x.line, paired(x.value, codes)) for x in content.entries]
    elif is_number(results) and quantity not in MEASURES:
        content = Content()
    else:
        content = Content([Entry("", 0, from_python(results, _PYTHON, codes))])
    tabulate(content, table)
    spell_out(table, quantity)
    table.columns = [_as_copy(column, table) for column in table.columns]


def _as_copy(column: Column, table: Table) -> Column:
    """`tabulate` writes the fractions of X under "X exact". They are judged as X too."""
    name = column.name.removesuffix(" exact")
    twin = next((c for c in table.columns if c.name == name and c.rows == column.rows), column)
    if name in (column.name, *BY_STATE) or not (call_in(table, twin) or lookup(twin.name)):
        return column
    pairs = zip(column.cells, twin.cells, strict=True)
    return twin.holding([other if is_blank(own) else own for own, other in pairs])


def _nothing_in(table: Table, found: list[Given]) -> InputError:
    for item in [*table.columns, *table.scalars][:200]:
        if not names.textbook_name(item.name) and (entry := lookup(item.name)):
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
    """Points, thresholds and lists by state take their columns in turn. The rest is reported."""
    table, given = part.table, Given(model, part.place)
    points = Points(given, table, part.chosen, settings)
    if part.chosen is None:
        given.thresholds = take_thresholds(table, points.taken)
    lists = Lists(points)
    given.not_compared += unused(part.stated, model, settings.horizon, part.place or table.source)
    lists.add_values()
    if given.thresholds or points.values:  # a V with no numbers must not pass beside these
        for name in lists.columns.keys() & {"V", "U"}:
            given.numbers.setdefault(name, {0: math.nan})
    points.add_values()
    account.add_the_rest(given, table, points.taken, judged=part.chosen is None)
    given.notes[:0] = _notes(given, table, lists)
    return given


def _notes(given: Given, table: Table, lists: Lists) -> list[str]:
    """One line on what was read, and then whatever was assumed."""
    notes, from_file = [], table.source != _PYTHON
    read = [f"{name} ({len(x):,})" for name, x in (given.numbers | given.actions).items()]
    if stated := [name for name in given.thresholds if name not in given.numbers]:
        read.append(" and ".join(stated))
    if read and from_file and not given.place:
        notes.append(f"Read from {table.source}: {', '.join(read)}.")
    states = {"state": lists.states[0]} if lists.states and lists.columns else {}
    for role, column in (states | lists.columns).items():
        if column.name and names.role_of(column.name) != role:
            notes.append(f"Column {quoted(column.name)} is read as {role}.")
        elif not column.name and role == "V" and from_file:
            notes.append("A column with no name is read as V.")
    if from_file and not all(c.keys or index_for(c, lists.states) for c in lists.columns.values()):
        notes.append("There is no state column, so the rows are states 0, 1, 2, ...")
    return notes
