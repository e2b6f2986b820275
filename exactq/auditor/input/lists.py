"""Results that are listed by state: their columns, by name or else by content, and their values."""

import math
import re
from collections.abc import Container, Sequence
from fractions import Fraction
from itertools import groupby, takewhile, zip_longest
from typing import Any

from exactq.auditor import names
from exactq.auditor.exported import export_codes
from exactq.auditor.input.points import Points, by_key, index_for, lacking, whole_numbers
from exactq.auditor.input.roles import by_state
from exactq.auditor.names import BY_STATE, DECISIONS, are_states, holds_actions, role_of
from exactq.auditor.truth import Key, places
from exactq.errors import InputError, quoted
from exactq.numbers.rational import brief_text
from exactq.policy import Action
from exactq.tabular.cells import Cell, Value, counts, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.roles import Role, resolve
from exactq.tabular.table import Column, plain_name

# The names that R, MATLAB, NumPy and pandas give to what has none
_DEFAULT_NAME = re.compile(r"|x|ans|v\d|var\d|arr0|unnamed\d+|\d+")
_LIKE_STATE = re.compile(r"^[sq]$|state|queue|length|level|insystem")
_OPTIONAL = ("arrival_value", "arrival_U", *DECISIONS)
_GIVE_CODES = "for Enter, Wait and Leave, like `action_codes='0,1,2'`"


class Lists:
    """The `columns` of results by state, and the columns that may give `states` and `j` to them.

    They are sought among those that the `points` left, and are then taken too. Beside points, and
    among several models, only a column with a name is a list by state.
    """

    def __init__(self, points: Points) -> None:
        self.table, self.given, self.taken = points.table, points.given, points.taken
        self.codes, self.quantity = points.asked.action_codes, points.asked.quantity
        chosen, used = points.chosen, {points.chosen, *points.taken}
        free = [c for c in self.table.columns if c.cells and c not in used]
        if points.several and self.quantity is None:
            free = [c for c in free if c in points.listed or role_of(c.name) not in BY_STATE]
        if points.values or points.several:
            free = [c for c in free if c.name and not (chosen and points.values)]
        if points.values:
            chosen, self.quantity = None, None if self.quantity in names.MEASURES else self.quantity
        self._choose(free, chosen, points.states)
        self.taken.update(self.columns.values(), self.states, self.j)

    def _choose(self, free: list[Column], chosen: Column | None, states: list[Column]) -> None:
        """The user may have `chosen` a column, and a header may have named the `states`."""
        has_b = "b" in (self.quantity, *(role_of(c.name) for c in self.table.columns))
        state, j, *results = roles = by_state(free, has_b, self.codes)
        self.states, self.j = states[:1] or self._indices(state, free), self._indices(j, free)
        self.columns = resolve(self.table, roles, free, results) if free and not chosen else {}
        spare = [c for c in free if not role_of(c.name) and not self._is_margin(c)]
        reserved = 0 if chosen or self.columns else 1  # the last spare column is then the result
        for index in (self.states, self.j)[: 2 if self.quantity == "b" else 1]:
            if not index and len(spare) > reserved and self._is_index(*spare):
                index.append(spare.pop(0))
        letters = [c for c in spare if holds_actions(c.cells, self.codes)]
        rest = [c for c in spare if c not in letters]
        if chosen:
            role = role_of(chosen.name)
            if role not in DECISIONS and holds_actions(chosen.cells, self.codes):
                role = "action"
            self.columns = {self.quantity or (role if role in BY_STATE else "V"): chosen}
        elif self.columns or states:
            self._add_unnamed(letters, rest)
        elif spare:
            self.columns = self._by_content(letters, rest)

    def _indices(self, role: Role, free: list[Column]) -> list[Column]:
        """An index may have a column in each table of a file. The surest comes first."""
        named = sorted(filter(role.claims, free), key=lambda c: role.rank(c.name) or 0)
        tables = [[c for c in named if c.rows[0] == row] for row in {c.rows[0]: 0 for c in named}]
        return [resolve(self.table, [role], columns)[role.name] for columns in tables]

    def _is_margin(self, column: Column) -> bool:
        """Whether a column is empty, or numbers rows as R does: under a header or before states."""
        columns = self.table.columns
        if column.name or not counts(column.cells, 0, 1):
            return all(map(is_blank, column.cells))
        if any(c.name and c.rows[:1] == column.rows[:1] for c in columns):
            return counts(column.cells, 1)
        first = column is columns[0] and len(columns) > 2
        return first and columns[1].rows == column.rows and counts(columns[1].cells, 0)

    def _is_index(self, column: Column, *rest: Column) -> bool:
        """Whether the first of the columns with no known name holds states.

        One with a name of the user's own does only if it has each of 0, 1, 2, ... once. Under a
        name that suggests states, they may start anywhere.
        """
        beside = [*rest, *self.columns.values()] or self.table.columns
        if not (are_states(column.cells) and any(c.rows[:1] == column.rows[:1] for c in beside)):
            return False
        if _DEFAULT_NAME.fullmatch(plain_name(column.name)):
            return all(x is not None and x % 1 == 0 for x in self.table.values(column))
        values = self.table.values(column) if all(map(is_number, column.cells)) else []
        states = {int(x) for x in values if x is not None and x % 1 == 0}
        suggestive = len(states) > 1 and _LIKE_STATE.search(plain_name(column.name))
        low = min(states) if suggestive else 0
        return states == set(range(low, low + len(column.cells)))

    def _add_unnamed(self, letters: list[Column], rest: list[Column]) -> None:
        """Beside named results, letters are actions, and `quantity` may rename one or add one."""
        found, quantity = self.columns, self.quantity
        if len(letters) == 1 and not found.keys() & DECISIONS:
            found["action"] = letters[0]
        bare = [c for c in rest if not c.name and c.kind == "number"]
        is_cost = len(bare) == 1 and not are_states(bare[0].cells)
        if quantity is None and is_cost and found.keys() <= {*DECISIONS}:
            found["V"] = bare[0]
        if quantity is None or quantity in found:
            return
        same_sort = [role for role in found if (role in DECISIONS) == (quantity in DECISIONS)]
        if len(same_sort) == 1:
            found[quantity] = found.pop(same_sort[0])
        elif not same_sort:
            self.columns = self._by_content(letters, rest) | found
        if quantity not in self.columns:
            raise lacking(self.table, quantity)

    def _by_content(self, letters: list[Column], rest: list[Column]) -> dict[str, Column]:
        """With no known name, letters are actions, and a lone column of numbers is V."""
        table, numeric = self.table, [c for c in rest if any(map(is_number, c.cells))]
        listed = names.listed_name(numeric[0].name) if len(numeric) == 1 and self.states else ""
        quantity = self.quantity or (listed if listed in BY_STATE else None)  # as from `evaluate`
        title = len(table.columns) == 1 and " " in table.columns[0].name
        nameless = all(_DEFAULT_NAME.fullmatch(plain_name(c.name)) for c in numeric)
        if not (quantity or title or nameless):
            return {}
        if quantity == "b" and len(numeric) > 1:  # the matrix itself
            matrix = [list(row) for row in zip_longest(*(c.cells for c in numeric))]
            self.taken.update(numeric)
            return {"b": Column("", max((c.rows for c in numeric), key=len), matrix)}
        held = {quantity or "V": numeric, "action": letters}
        held = {quantity: letters or numeric} if quantity in DECISIONS else held
        roles = [Role(x, [], could_hold=held[x].__contains__, option="column") for x in held]
        return resolve(table, roles, [*numeric, *letters])

    def add_values(self) -> None:
        """An empty cell is NaN, unless it pads a column beside other data."""
        given, found = self.given, {name: self._read(name, c) for name, c in self.columns.items()}
        stated = {name: {k for k, x in found[name].items() if x is not None} for name in found}
        for name in (name for name in BY_STATE if name in found and any(stated.values())):
            values = found[name]
            beside: Container[Key] = values  # actions may be few, and half a matrix of b is usual
            if name not in DECISIONS and (name != "b" or self.j):
                beside = set().union(*(stated[x] for x in found if x not in (name, *DECISIONS)))
            if padding := [key for key in _at_the_ends(values, name) if key in beside]:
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

    def _read(self, name: str, column: Column) -> dict[Key, Any]:
        column, keys = self._pairs(column) if name == "b" else (column, self._states(column))
        acts = name in DECISIONS
        values = self._actions(column) if acts else self.table.values(column, binary=True)
        return by_key(self.table, column, keys, values)

    def _actions(self, column: Column) -> list[Action | None]:
        """Numbers that have no `codes` are taken as the export's, which leaves a doubt."""
        table, codes = self.table, self.codes
        numbers = table.values(column.holding([x if is_number(x) else None for x in column.cells]))
        if not codes and any(x is not None for x in numbers):
            codes = export_codes(frozenset(x for x in numbers if isinstance(x, Fraction)))
            cure = f"give those {_GIVE_CODES}, or `mdp=True` if they are the export's"
            self.given.doubt = OptionNeeded(f"the actions are numbers; {cure}")

        def read(pair: tuple[Cell, Value]) -> Action | None:
            cell, code = pair
            action = codes.get(code) if isinstance(code, Fraction) else names.spelled_action(cell)
            if action or is_blank(cell):
                return action
            shown = brief_text(code) if isinstance(code, Fraction) else quoted(cell)
            cure = "" if code is None else f", or give the numbers {_GIVE_CODES}"
            error = InputError if codes or code is None else OptionNeeded
            raise error(f"{shown} is not an action; write E, W or L{cure}")

        return table.each(column.holding([*zip(column.cells, numbers, strict=True)]), read)

    def _states(self, column: Column) -> Sequence[Key]:
        table, index = self.table, index_for(column, self.states)
        states = whole_numbers(table, index) if index else []
        if index and len(states) == len(column.cells) and index.keys == column.keys:
            return states
        if column.keys is not None:
            return whole_numbers(table, column.holding(column.keys))
        if states != list(range(len(states))):
            cause = f"{len(states)} states for {len(column.cells)} entries of {quoted(column.name)}"
            raise InputError(f"{table.source} has {cause}; give one state for each")
        return range(len(column.cells))

    def _pairs(self, column: Column) -> tuple[Column, Sequence[Key]]:
        """The cells of b, and (i, j) for each: from its keys, its nested rows, or two columns."""
        table = self.table
        if column.keys and all(isinstance(k, tuple) and len(k) == 2 for k in column.keys):
            i, j = map(column.holding, zip(*column.keys, strict=True))
            return column, [*zip(whole_numbers(table, i), whole_numbers(table, j), strict=True)]
        states, second = self._states(column), index_for(column, self.j)
        if all(isinstance(cell, list | dict) for cell in column.cells):
            lines = [x if isinstance(x, dict) else dict(enumerate(x)) for x in column.cells]
            at = [n for n, line in enumerate(lines) for _ in line]
            states, column = [states[n] for n in at], column.only(at)
            second = column.holding([j for line in lines for j in line])
            column = column.holding([cell for line in lines for cell in line.values()])
        elif not (self.states and second and len(second.cells) == len(states)):
            raise InputError(f"{table.source} has b without its two indices; add columns i and j")
        return column, [*zip(states, whole_numbers(table, second), strict=True)]


def _at_the_ends(values: dict[Key, Any], name: str) -> list[Key]:
    """The empty cells at either end of a column, or of a row of b. Beside other data they pad it.

    A whole column may be empty only for actions and Phase I, which are often switched off.
    """
    if name not in _OPTIONAL and all(x is None for x in values.values()):
        return []
    lines = [list(keys) for _, keys in groupby(values, lambda key: name == "b" and key[0])]
    runs = (run for keys in lines for run in (keys, keys[::-1]))
    return sorted({key for run in runs for key in takewhile(lambda k: values[k] is None, run)})
