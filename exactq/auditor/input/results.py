"""The numbers and the actions in a solver's columns, each at its state or its other index."""

import math
from collections.abc import Container, Sequence
from fractions import Fraction
from itertools import groupby, takewhile
from typing import Any

from exactq import limits
from exactq.auditor.exported import export_codes
from exactq.auditor.given import Given
from exactq.auditor.input.lists import Lists
from exactq.auditor.names import BY_STATE, DECISIONS, Codes, spelled_action
from exactq.auditor.truth import Key, places
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.policy import Action
from exactq.tabular.cells import Cell, Value, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Column, Table

_FARTHEST = 10**1200
_OPTIONAL = ("arrival_value", "arrival_U", *DECISIONS)
_GIVE_CODES = "for Enter, Wait and Leave, like `action_codes='0,1,2'`"


def add_results(given: Given, table: Table, lists: Lists, codes: Codes) -> None:
    """Add each quantity that is listed by state. An empty cell is NaN, unless it is padding."""
    found: dict[str, dict[Key, Any]] = {}
    for name, column in lists.columns.items():
        column, keys = (
            _pairs(table, column, lists) if name == "b" else (column, _states(table, column, lists))
        )
        cells = (
            _actions(given, table, column, codes)
            if name in DECISIONS
            else table.values(column, binary=True)
        )
        found[name] = by_key(table, column, keys, cells)
    stated = {name: {k for k, x in found[name].items() if x is not None} for name in found}
    for name in (name for name in BY_STATE if name in found and any(stated.values())):
        values = found[name]
        beside: Container[Key] = values  # actions may be few, and half a matrix of b is usual
        if name not in DECISIONS and (name != "b" or lists.j):
            beside = set().union(*(stated[x] for x in found if x not in (name, *DECISIONS)))
        if padding := [key for key in _at_the_ends(values, name) if key in beside]:
            given.notes.append(
                f"Not compared: {name} at {places(name, padding)}, where it is empty."
            )
        for key in padding:
            del values[key]
        if name in DECISIONS:
            given.missing[name] = [i for i, action in values.items() if action is None]
            if stated[name]:
                given.actions[name] = {i: x for i, x in values.items() if x is not None}
        elif values:
            given.numbers[name] = {k: math.nan if x is None else x for k, x in values.items()}


def _at_the_ends(values: dict[Key, Any], name: str) -> list[Key]:
    """The empty cells at either end of a column, or of a row of b. Beside other data they pad it.

    A whole column may be empty only for actions and Phase I, which are often switched off.
    """
    if name not in _OPTIONAL and all(x is None for x in values.values()):
        return []
    lines = [list(keys) for _, keys in groupby(values, lambda key: name == "b" and key[0])]
    runs = (run for keys in lines for run in (keys, keys[::-1]))
    return sorted({key for run in runs for key in takewhile(lambda k: values[k] is None, run)})


def _actions(given: Given, table: Table, column: Column, codes: Codes) -> list[Action | None]:
    """Numbers that have no `codes` are taken as the export's, which leaves a doubt."""
    numbers = table.values(column.holding([x if is_number(x) else None for x in column.cells]))
    if not codes and any(x is not None for x in numbers):
        codes = export_codes(frozenset(x for x in numbers if isinstance(x, Fraction)))
        cure = f"give those {_GIVE_CODES}, or `mdp=True` if they are the export's"
        given.doubt = OptionNeeded(f"the actions are numbers; {cure}")

    def read(pair: tuple[Cell, Value]) -> Action | None:
        cell, code = pair
        action = codes.get(code) if isinstance(code, Fraction) else spelled_action(cell)
        if action or is_blank(cell):
            return action
        shown = brief_text(code) if isinstance(code, Fraction) else quoted(cell)
        cure = "" if code is None else f", or give the numbers {_GIVE_CODES}"
        error = InputError if codes or code is None else OptionNeeded
        raise error(f"{shown} is not an action; write E, W or L{cure}")

    return table.each(column.holding([*zip(column.cells, numbers, strict=True)]), read)


def whole_numbers(table: Table, column: Column, noun: str = "state") -> list[int | None]:
    def whole(value: Value) -> int | None:
        if isinstance(value, Fraction) and value.denominator == 1 and 0 <= value < _FARTHEST:
            return value.numerator
        if value is None:
            return None
        shown = brief_text(value) if isinstance(value, Fraction) else value
        raise InputError(f"{shown} is not a {noun}; use whole numbers from 0")

    return table.each(column.holding(table.values(column)), whole)


def index_for(column: Column, indices: Sequence[Column]) -> Column | None:
    """The index in the same table as a column, or else one that is a list of its own."""
    is_list = isinstance(column.rows, range)
    as_long = [x for x in indices if len(x.rows) == len(column.rows)]
    beside = [x for x in as_long if x.rows[0] == column.rows[0]]
    alike = [x for x in as_long if isinstance(x.rows, range) == is_list]
    apart = [x for x in indices if is_list and isinstance(x.rows, range)]
    return next(iter(beside or alike or apart), None)


def _states(table: Table, column: Column, lists: Lists) -> Sequence[Key]:
    index = index_for(column, lists.states)
    states = whole_numbers(table, index) if index else []
    if index and len(states) == len(column.cells) and index.keys == column.keys:
        return states
    if column.keys is not None:
        return whole_numbers(table, column.holding(column.keys))
    if states != list(range(len(states))):
        raise InputError(
            f"{table.source} has {len(states)} states for {len(column.cells)} entries of "
            f"{quoted(column.name)}; give one state for each"
        )
    return range(len(column.cells))


def _pairs(table: Table, column: Column, lists: Lists) -> tuple[Column, Sequence[Key]]:
    """The cells of b, and (i, j) for each: from its keys, its nested rows, or two columns."""
    if column.keys and all(isinstance(k, tuple) and len(k) == 2 for k in column.keys):
        i, j = map(column.holding, zip(*column.keys, strict=True))
        return column, [*zip(whole_numbers(table, i), whole_numbers(table, j), strict=True)]
    states, second = _states(table, column, lists), index_for(column, lists.j)
    if all(isinstance(cell, list | dict) for cell in column.cells):
        lines = [x if isinstance(x, dict) else dict(enumerate(x)) for x in column.cells]
        at = [n for n, line in enumerate(lines) for _ in line]
        states, column = [states[n] for n in at], column.only(at)
        second = column.holding([j for line in lines for j in line])
        column = column.holding([cell for line in lines for cell in line.values()])
    elif not (lists.states and second and len(second.cells) == len(states)):
        raise InputError(f"{table.source} has b without its two indices; add columns i and j")
    return column, [*zip(states, whole_numbers(table, second), strict=True)]


def by_key(
    table: Table, column: Column, keys: Sequence[Key], values: Sequence[Any], noun: str = "state"
) -> dict[Key, Any]:
    """Values in the order of their keys. A key may repeat only with the same value."""
    limits.require("states", len(values) - 1, table.source)
    found: dict[Key, Any] = {}
    for row, key, value in zip(column.rows, keys, values, strict=False):
        if key is None or (isinstance(key, tuple) and None in key):
            if value is not None:
                raise table.error(row, f"the {noun} is missing; add it")
        elif found.get(key) is None:
            found[key] = value
        elif value is not None and found[key] is not value and found[key] != value:
            cause = (
                f"{table.place(row, column)}: {noun} {key} appears twice, with different entries"
            )
            raise InputError(f"{cause}; keep one row for each {noun}")
    return dict(sorted(found.items()))
