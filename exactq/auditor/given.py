"""A solver's output, from a file or from Python, as exact numbers and actions by state."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.auditor import names
from exactq.auditor.names import DECISIONS, QUANTITIES
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.numbers.read import read_number
from exactq.policy import Action
from exactq.tabular.cells import Cell, Value, is_blank, is_number
from exactq.tabular.load import read_table
from exactq.tabular.reading import Reading
from exactq.tabular.structure import columns_in, plain
from exactq.tabular.table import Column, Table

Key = Any
"""A state i, or the pair (i, j) for b."""

_FARTHEST = 10**1200
_PYTHON = "the input"


@dataclass
class Given:
    """A float among the `numbers` is NaN or infinite. `notes` say how the input was taken."""

    numbers: dict[str, dict[Key, Fraction | float]] = field(default_factory=dict)
    actions: dict[str, dict[int, Action]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def table_of(results: Any, reading: Reading) -> Table:
    """The table in a file, or in one of Python's containers."""
    if isinstance(results, str | os.PathLike):
        return read_table(results, reading, names.is_known)
    data = plain(results, _PYTHON)
    if isinstance(results, tuple) and len(data) == 2 and all(isinstance(x, list) for x in data):
        spelled = [names.holds_actions(part) for part in data]
        if spelled[0] != spelled[1]:  # a solver's (values, actions)
            data = {"V": data[spelled[0]], "action": data[spelled[1]]}
    if isinstance(data, dict):  # actions may come as one word, like EEWWL
        data = {k: list(x) if _is_word_of_actions(k, x) else x for k, x in data.items()}
    return Table(_PYTHON, columns_in(data, _PYTHON, names.is_known))


def _is_word_of_actions(name: Any, value: Any) -> bool:
    return isinstance(name, str) and isinstance(value, str) and names.is_known(name)


def read_codes(codes: Any) -> dict[Fraction, Action]:
    """The numbers that stand for Enter, Wait and Leave, in that order."""
    if codes is None:
        return {}
    parts = codes.split(",") if isinstance(codes, str) else plain(codes, "--action-codes")
    numbers = [read_number(x, "an action's code") for x in parts] if isinstance(parts, list) else []
    if len(numbers) != 3 or len(set(numbers)) != 3:
        raise InputError("--action-codes takes the numbers for Enter, Wait and Leave, like 0,1,2")
    return {numbers[0]: "E", numbers[1]: "W", numbers[2]: "L"}


def gather(
    table: Table, wanted: str | None, quantity: str | None, codes: Mapping[Fraction, Action]
) -> Given:
    """Everything in a table that can be compared."""
    roles = names.roles(table, wanted, quantity)
    indices = {k: _whole_numbers(table, roles[k]) for k in ("state", "j") if k in roles}
    given = Given(notes=_notes(table, roles))
    numbers: dict[str, dict[Key, Value]] = {}
    for name in (name for name in QUANTITIES if name in roles):
        column, keys = _keyed(table, roles, indices, name)
        if name not in DECISIONS:
            numbers[name] = _by_key(table, column, keys, table.values(column, binary=True))
            continue
        actions = _by_key(table, column, keys, _actions(table, column, codes))
        if stated := {i: action for i, action in actions.items() if action is not None}:
            given.actions[name] = stated
    for name, values in numbers.items():
        others = (x for other, x in numbers.items() if other != name)
        beside = {key for x in others for key, value in x.items() if value is not None}
        if kept := _without_padding(values, beside, name):
            given.numbers[name] = kept
    if not given.actions and not any(x is not None for v in numbers.values() for x in v.values()):
        held = f" among {table.listing()}" if any(c.name for c in table.columns) else ""
        raise InputError(
            f"{table.source} has nothing to compare{held}; it needs rows under a column named V, "
            "action, arrival_value, a, p, D or b, or else give --quantity"
        )
    return given


def _notes(table: Table, roles: dict[str, Column]) -> list[str]:
    used = {role: column for role, column in roles.items() if role in QUANTITIES}
    notes = [
        f"A column with no known name is read as {role}; --quantity says otherwise."
        for role, column in used.items()
        if not names.is_known(column.name) and role == "V"
    ]
    positional = "state" not in roles and any(column.keys is None for column in used.values())
    if positional and table.source != _PYTHON:
        notes.append("There is no state column, so the rows are states 0, 1, 2, ...")
    return notes


def _whole_numbers(table: Table, column: Column) -> list[int | None]:
    wholes: list[int | None] = []
    for row, value in zip(column.rows, table.values(column), strict=False):
        if value is None:
            wholes.append(None)
        elif isinstance(value, Fraction) and value.denominator == 1 and 0 <= value < _FARTHEST:
            wholes.append(value.numerator)
        else:
            shown = brief_text(value) if isinstance(value, Fraction) else value
            raise InputError(
                f"{table.place(row, column)}: {shown} is not a state; use whole numbers from 0"
            )
    return wholes


def _keyed(
    table: Table, roles: dict[str, Column], indices: dict[str, list[int | None]], name: str
) -> tuple[Column, Sequence[Key]]:
    """A quantity's cells, and the key of each."""
    column = roles[name]
    if (
        name == "b"
        and column.keys
        and all(isinstance(k, tuple) and len(k) == 2 for k in column.keys)
    ):
        i, j = (
            _whole_numbers(table, replace(column, cells=x)) for x in zip(*column.keys, strict=True)
        )
        return column, list(zip(i, j, strict=True))
    states = _states(table, column, roles.get("state"), indices.get("state"))
    if name != "b":
        return column, states
    if all(isinstance(cell, list | dict) for cell in column.cells):
        entries = [
            (row, i, j, cell)
            for row, i, cells in zip(column.rows, states, column.cells, strict=True)
            for j, cell in (cells.items() if isinstance(cells, dict) else enumerate(cells))
        ]
        column = Column(column.name, [e[0] for e in entries], [e[3] for e in entries])
        counts = _whole_numbers(table, replace(column, cells=[e[2] for e in entries]))
        return column, [(e[1], j) for e, j in zip(entries, counts, strict=True)]
    if len(indices) < 2 or len(indices["j"]) != len(states):
        raise InputError(f"{table.source} has b without its two indices; add columns i and j")
    return column, list(zip(states, indices["j"], strict=True))


def _states(
    table: Table, column: Column, index: Column | None, states: list[int | None] | None
) -> Sequence[int | None]:
    if index and states and len(states) == len(column.cells) and index.keys == column.keys:
        return states
    if column.keys is not None:
        return _whole_numbers(table, replace(column, cells=column.keys))
    if states and states != list(range(len(states))):
        raise InputError(
            f"{table.source} has {len(states)} states for {len(column.cells)} entries of "
            f"{quoted(column.name)}; give one state for each"
        )
    return range(len(column.cells))


def _by_key(table: Table, column: Column, keys: Sequence[Key], values: list[Any]) -> dict[Key, Any]:
    """Values in the order of their keys. A key may repeat only with the same value."""
    limits.require("states", len(values) - 1, table.source)
    found: dict[Key, Any] = {}
    for row, key, value in zip(column.rows, keys, values, strict=False):
        if key is None or (isinstance(key, tuple) and None in key):
            if value is not None:
                raise InputError(f"{table.place(row)}: the state is missing; add it")
        elif found.get(key) is None:
            found[key] = value
        elif value is not None and found[key] is not value and found[key] != value:
            raise InputError(
                f"{table.place(row, column)}: state {key} appears twice, with different entries; "
                "keep one row for each state"
            )
    return dict(sorted(found.items()))


def _actions(table: Table, column: Column, codes: Mapping[Fraction, Action]) -> list[Action | None]:
    numeric: list[Cell] = [cell if is_number(cell) else None for cell in column.cells]
    actions = []
    for row, cell, code in zip(
        column.rows, column.cells, table.values(replace(column, cells=numeric)), strict=False
    ):
        action = codes.get(code) if isinstance(code, Fraction) else names.spelled_action(cell)
        if action is None and not is_blank(cell):
            shown = brief_text(code) if isinstance(code, Fraction) else quoted(cell)
            cure = "write E, W or L"
            if code is not None:
                cure += ", or give the numbers for Enter, Wait and Leave, like --action-codes 0,1,2"
            raise InputError(f"{table.place(row, column)}: {shown} is not an action; {cure}")
        actions.append(action)
    return actions


def _without_padding(values: dict[Key, Value], beside: set[Key], name: str) -> dict[Key, Any]:
    """Empty cells as NaN, which is how pandas and R write it, unless they only pad a column.

    Padding lies at either end, in rows where some other quantity has a number.
    """
    stated = [key for key, value in values.items() if value is not None]
    if name == "b":  # half a matrix is usual
        return {key: values[key] for key in stated}
    return {
        key: math.nan if value is None else value
        for key, value in values.items()
        if (stated and stated[0] <= key <= stated[-1]) or key not in beside
    }
