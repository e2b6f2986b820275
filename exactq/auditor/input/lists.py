"""Which columns list results by state, and which give the states: by name, or else by content."""

import re
from itertools import zip_longest

from exactq.auditor.input.roles import by_state
from exactq.auditor.names import (
    BY_STATE,
    DECISIONS,
    Codes,
    are_states,
    holds_actions,
    listed_name,
    role_of,
)
from exactq.tabular.cells import counts, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.roles import Role, resolve
from exactq.tabular.table import Column, Table, plain_name

# The names that R, MATLAB, NumPy and pandas give to what has none
_DEFAULT_NAME = re.compile(r"|x|ans|v\d|var\d|arr0|unnamed\d+|\d+")
_LIKE_STATE = re.compile(r"^[sq]$|state|queue|length|level|insystem")


class Lists:
    """The `columns` of results by state, and the columns that may give `states` and `j` to them.

    `chosen` and `quantity` are the user's word. `free` are the columns that are not yet in use,
    and `states` are those that a header has already named as its argument.
    """

    def __init__(
        self,
        table: Table,
        free: list[Column],
        chosen: Column | None,
        quantity: str | None,
        codes: Codes,
        states: list[Column],
    ) -> None:
        self.table, self.quantity = table, quantity
        self.merged: list[Column] = []  # the columns that together are the matrix b
        free = [c for c in free if c is not chosen and len(c.cells)]
        has_b = "b" in (quantity, *(role_of(c.name) for c in table.columns))
        state, j, *results = roles = by_state(free, has_b, codes)
        self.states, self.j = states[:1] or self._indices(state, free), self._indices(j, free)
        self.columns = {} if chosen else dict(resolve(table, roles, free, results))
        spare = [c for c in free if not role_of(c.name) and not self._is_margin(c)]
        for index in (self.states, self.j)[: 2 if quantity == "b" else 1]:
            if (
                not index
                and (spare[1:] or (spare and (chosen or self.columns)))
                and self._is_index(*spare)
            ):
                index.append(spare.pop(0))
        letters = [c for c in spare if holds_actions(c.cells, codes)]
        rest = [c for c in spare if c not in letters]
        if chosen is not None:
            role = role_of(chosen.name)
            acts = role not in DECISIONS and holds_actions(chosen.cells, codes)
            self.columns = {
                quantity or ("action" if acts else role if role in BY_STATE else "V"): chosen
            }
        elif self.columns or states:
            self._add_unnamed(letters, rest)
        else:
            self.columns = self._by_content(letters, rest)

    def _indices(self, role: Role, free: list[Column]) -> list[Column]:
        """An index may have a column in each table of a file. The surest comes first."""
        tables = [[c for c in free if c.rows[0] == row] for row in {c.rows[0]: 0 for c in free}]
        found = [c for columns in tables for _, c in resolve(self.table, [role], columns)]
        return sorted(found, key=lambda column: role.rank(column.name) or 0)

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
            cause = f"{self.table.source} has no column of {quantity}"
            raise OptionNeeded(f"{cause}; choose one with `column`")

    def _by_content(self, letters: list[Column], rest: list[Column]) -> dict[str, Column]:
        """With no known name, letters are actions, and a lone column of numbers is V."""
        table, quantity = self.table, self.quantity
        numeric = [c for c in rest if any(map(is_number, c.cells))]
        listed = listed_name(numeric[0].name) if len(numeric) == 1 and self.states else ""
        quantity = quantity or (listed if listed in BY_STATE else None)  # as `evaluate` heads it
        title = len(table.columns) == 1 and " " in table.columns[0].name
        if not (
            quantity or title or all(_DEFAULT_NAME.fullmatch(plain_name(c.name)) for c in numeric)
        ):
            return {}
        if quantity == "b" and len(numeric) > 1:  # the matrix itself
            matrix = [list(row) for row in zip_longest(*(c.cells for c in numeric))]
            self.merged = numeric
            return {"b": Column("", max((c.rows for c in numeric), key=len), matrix)}
        held = {quantity or "V": numeric, "action": letters}
        held = {quantity: letters or numeric} if quantity in DECISIONS else held
        roles = [Role(x, [], could_hold=held[x].__contains__, option="column") for x in held]
        return dict(resolve(table, roles, [*numeric, *letters]))

    def used(self) -> list[Column]:
        return [*self.columns.values(), *self.states, *self.j, *self.merged]
