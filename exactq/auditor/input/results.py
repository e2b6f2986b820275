"""The numbers and the actions in a solver's columns, by state."""

from collections.abc import Container
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactq.auditor.input.keys import by_key, keyed
from exactq.auditor.input.roles import Roles
from exactq.auditor.names import DECISIONS, Codes, spelled_action
from exactq.auditor.truth import Key
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.policy import Action
from exactq.tabular.cells import Cell, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.table import Column, Table

_OPTIONAL = ("arrival_value", "arrival_U", *DECISIONS)


class UncodedActions(OptionNeeded):
    """Actions are given as these `numbers`, and nothing says which stands for which."""

    numbers: frozenset[Fraction] = frozenset()


def by_state(table: Table, roles: Roles) -> tuple[dict[str, dict[Key, Any]], dict[str, list[Key]]]:
    """Each quantity by its keys, with None for an empty cell; and the keys that were padding."""
    found: dict[str, dict[Key, Any]] = {}
    for name in roles.columns:
        column, keys = keyed(table, roles, name)
        if name in DECISIONS:
            found[name] = by_key(table, column, keys, _actions(table, column, roles.codes))
        else:
            found[name] = by_key(table, column, keys, table.values(column, binary=True))
    stated = {name: {k for k, x in found[name].items() if x is not None} for name in found}
    if not any(stated.values()):
        return {}, {}
    padding = {}
    for name, values in found.items():
        beside: Container[Key] = values  # actions may be few, and half a matrix of b is usual
        if name not in DECISIONS and (name != "b" or roles.j):
            beside = set().union(*(stated[x] for x in found if x not in (name, *DECISIONS)))
        padding[name] = _padding(values, beside, name)
        for key in padding[name]:
            del values[key]
    return found, padding


def _actions(table: Table, column: Column, codes: Codes) -> list[Action | None]:
    numeric: list[Cell] = [cell if is_number(cell) else None for cell in column.cells]
    numbers = table.values(replace(column, cells=numeric))
    actions = []
    for row, cell, code in zip(column.rows, column.cells, numbers, strict=False):
        action = codes.get(code) if isinstance(code, Fraction) else spelled_action(cell)
        if action is None and not is_blank(cell):
            shown = brief_text(code) if isinstance(code, Fraction) else quoted(cell)
            message = f"{table.place(row, column)}: {shown} is not an action; write E, W or L"
            if code is None:
                raise InputError(message)
            message += (
                ", or give the numbers for Enter, Wait and Leave, like `action_codes='0,1,2'`"
            )
            if codes:
                raise InputError(message)
            error = UncodedActions(message)
            error.numbers = frozenset(x for x in numbers if isinstance(x, Fraction))
            raise error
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
