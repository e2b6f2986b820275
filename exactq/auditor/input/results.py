"""The numbers and the actions in a solver's columns, by state."""

import math
from collections.abc import Container
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactq.auditor.exported import export_codes
from exactq.auditor.given import Given
from exactq.auditor.input.keys import by_key, keyed
from exactq.auditor.input.roles import Roles
from exactq.auditor.names import BY_STATE, DECISIONS, Codes, spelled_action
from exactq.auditor.truth import Key, places
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.policy import Action
from exactq.tabular.cells import Cell, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Column, Table

_OPTIONAL = ("arrival_value", "arrival_U", *DECISIONS)
_GIVE_CODES = "for Enter, Wait and Leave, like `action_codes='0,1,2'`"


def add_results(given: Given, table: Table, roles: Roles) -> None:
    """Add each quantity that is listed by state. An empty cell is NaN, unless it is padding."""
    found: dict[str, dict[Key, Any]] = {}
    for name in roles.columns:
        column, keys = keyed(table, roles, name)
        if name in DECISIONS:
            found[name] = by_key(table, column, keys, _actions(given, table, column, roles.codes))
        else:
            found[name] = by_key(table, column, keys, table.values(column, binary=True))
    stated = {name: {k for k, x in found[name].items() if x is not None} for name in found}
    for name in (name for name in BY_STATE if name in found and any(stated.values())):
        values = found[name]
        beside: Container[Key] = values  # actions may be few, and half a matrix of b is usual
        if name not in DECISIONS and (name != "b" or roles.j):
            beside = set().union(*(stated[x] for x in found if x not in (name, *DECISIONS)))
        if padding := _padding(values, beside, name):
            where = places(name, padding)
            given.notes.append(f"Not compared: {name} at {where}, where it is empty.")
        for key in padding:
            del values[key]
        if name in DECISIONS:
            given.missing[name] = [i for i, action in values.items() if action is None]
            if stated[name]:
                given.actions[name] = {i: x for i, x in values.items() if x is not None}
        elif values:
            given.numbers[name] = {k: math.nan if x is None else x for k, x in values.items()}


def _actions(given: Given, table: Table, column: Column, codes: Codes) -> list[Action | None]:
    """Numbers that have no `codes` are taken as the export's, which leaves a doubt."""
    numeric: list[Cell] = [cell if is_number(cell) else None for cell in column.cells]
    numbers = table.values(replace(column, cells=numeric))
    if not codes and any(x is not None for x in numbers):
        codes = export_codes(frozenset(x for x in numbers if isinstance(x, Fraction)))
        given.doubt = OptionNeeded(
            f"the actions are numbers; give those {_GIVE_CODES}, "
            "or `mdp=True` if they are the export's"
        )
    actions = []
    for row, cell, code in zip(column.rows, column.cells, numbers, strict=False):
        action = codes.get(code) if isinstance(code, Fraction) else spelled_action(cell)
        if action is None and not is_blank(cell):
            shown = brief_text(code) if isinstance(code, Fraction) else quoted(cell)
            message = f"{table.place(row, column)}: {shown} is not an action; write E, W or L"
            if code is None:
                raise InputError(message)
            error = InputError if codes else OptionNeeded
            raise error(f"{message}, or give the numbers {_GIVE_CODES}")
        actions.append(action)
    return actions


def _padding(values: dict[Key, Any], beside: Container[Key], name: str) -> list[Key]:
    """The empty cells that only pad a column. Any other is NaN, as pandas and R write it.

    Padding lies at either end of a column, or of a row of b, in rows that are `beside` other
    data. A whole column may be empty only for actions and Phase I, which are often switched off.
    """
    stated = [key for key, value in values.items() if value is not None]
    if not stated and name not in _OPTIONAL:
        return []
    spans: dict[Key, tuple[Key, Key]] = {}
    for key in stated:
        line = key[0] if name == "b" else None
        spans[line] = spans.get(line, (key,))[0], key

    def inside(key: Key) -> bool:
        span = spans.get(key[0] if name == "b" else None)
        return span is not None and span[0] <= key <= span[1]

    return [key for key in values if key in beside and not inside(key)]
