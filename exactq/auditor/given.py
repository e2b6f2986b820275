"""A solver's output, from a file or from Python, as exact numbers and actions by state."""

import math
import os
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.auditor import names
from exactq.auditor.names import DECISIONS, QUANTITIES, Codes
from exactq.auditor.shorthand import expanded, labelled
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.numbers.read import read_number
from exactq.policy import Action, Policy
from exactq.tabular.cells import Cell, is_blank, is_number
from exactq.tabular.load import Content, load, table_in
from exactq.tabular.reading import Reading
from exactq.tabular.structure import plain
from exactq.tabular.table import Column, Skipped, Table

Key = Any
"""A state i, or the pair (i, j) for b."""

_FARTHEST = 10**1200
_PYTHON = "the input"
_OPTIONAL = ("arrival_value", "arrival_U", *DECISIONS)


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


def read_given(results: Any, reading: Reading, quantity: str | None, codes: Codes) -> Given:
    """Everything that can be compared, in a file or in one of Python's containers."""
    if isinstance(results, str | os.PathLike):
        content = load(results, reading, names.is_known)
    else:
        content = Content(Table(_PYTHON), data=labelled(results, _PYTHON, codes))
    content, thresholds = expanded(content)
    table = table_in(content, names.is_known)
    given = _gather(table, reading.column, quantity, codes)
    given.thresholds = thresholds if reading.column is None else None
    if not (given.numbers or given.actions or given.thresholds):
        held = f" among {table.listing()}" if any(c.name for c in table.columns) else ""
        raise InputError(
            f"{table.source} has nothing to compare{held}; it needs rows under a column named V, "
            "action, arrival_value, a, p, D or b, or else give --quantity"
        )
    return given


def read_codes(codes: Any) -> dict[Fraction, Action]:
    """The numbers that stand for Enter, Wait and Leave, in that order."""
    if codes is None:
        return {}
    parts = codes.split(",") if isinstance(codes, str) else plain(codes, "--action-codes")
    numbers = [read_number(x, "an action's code") for x in parts] if isinstance(parts, list) else []
    if len(numbers) != 3 or len(set(numbers)) != 3:
        raise InputError("--action-codes takes the numbers for Enter, Wait and Leave, like 0,1,2")
    return {numbers[0]: "E", numbers[1]: "W", numbers[2]: "L"}


def _gather(table: Table, wanted: str | None, quantity: str | None, codes: Codes) -> Given:
    roles = names.roles(table, wanted, quantity, codes)
    indices = {k: _whole_numbers(table, x) for k, x in roles.items() if k not in QUANTITIES}
    given = Given(notes=_notes(table, roles))
    found: dict[str, dict[Key, Any]] = {}
    for name in (name for name in QUANTITIES if name in roles):
        column, keys = _keyed(table, roles, indices, name)
        if name in DECISIONS:
            found[name] = _by_key(table, column, keys, _actions(table, column, codes))
        else:
            found[name] = _by_key(table, column, keys, table.values(column, binary=True))
    stated = {name: {k for k, x in found[name].items() if x is not None} for name in found}
    for name, values in found.items() if any(stated.values()) else ():
        beside: Container[Key] = values  # actions may be few, and half a matrix of b is usual
        if name not in DECISIONS and (name != "b" or "j" in indices):
            beside = set().union(*(stated[x] for x in found if x not in (name, *DECISIONS)))
        if padding := _padding(values, beside, name):
            given.notes.append(f"Not compared: {name} at {where(padding)}, where it is empty.")
        for key in padding:
            del values[key]
        if name in DECISIONS:
            given.missing[name] = [i for i, action in values.items() if action is None]
            if stated[name]:
                given.actions[name] = {i: x for i, x in values.items() if x is not None}
        elif values:
            given.numbers[name] = {k: math.nan if x is None else x for k, x in values.items()}
    return given


def where(states: Sequence[Key]) -> str:
    first, count = states[0], len(states)
    return f"state {first}" if count == 1 else f"{count:,} states, first at {first}"


def _notes(table: Table, roles: dict[str, Column]) -> list[str]:
    used = {role: column for role, column in roles.items() if role in QUANTITIES}
    notes = [
        f"{f'Column {quoted(column.name)}' if column.name else 'A column with no name'} "
        f"is read as {role}."
        for role, column in roles.items()
        if names.role_of(column.name) != role
        and (column.name or (role == "V" and table.source != _PYTHON))
    ]
    taken = [*map(id, roles.values())]
    if unused := [c for c in table.columns if c.name and id(c) not in taken]:
        notes.append(f"Not compared: {replace(table, columns=unused).listing()}.")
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


def _actions(table: Table, column: Column, codes: Codes) -> list[Action | None]:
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
