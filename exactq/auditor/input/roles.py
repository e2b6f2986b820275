"""What each column of a solver's output holds, by its name or else by its content."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import zip_longest

from exactq.auditor import names
from exactq.auditor.names import (
    BY_STATE,
    DECISIONS,
    LOOSE,
    Codes,
    are_states,
    holds_actions,
    role_of,
)
from exactq.tabular.cells import counts, is_blank, is_number
from exactq.tabular.reading import OptionNeeded
from exactq.tabular.roles import Names, Role, resolve
from exactq.tabular.roles import role_of as claimed_by
from exactq.tabular.table import Column, Table, plain_name

# The names that R, MATLAB, NumPy and pandas give to what has none
_DEFAULT_NAME = re.compile(r"|x|ans|v\d|var\d|arr0|unnamed\d+|\d+")
_LIKE_STATE = re.compile(r"^[sq]$|state|queue|length|level|insystem")
_PLAIN = [name for name in BY_STATE if name not in ("V", "action")]


def _named(role: str, also: Sequence[str] = (), at: int = LOOSE + 1) -> list[Names]:
    """A role's names by rank. Those of the roles in `also` count too, `at` one rank."""

    def test(rank: int, name: str) -> bool:
        return names.ranked_role(name) == (rank, role) or (rank == at and role_of(name) in also)

    return [partial(test, rank) for rank in range(max(at, LOOSE) + 1)]


class Roles:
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
        self.table, self.codes = table, codes
        self.merged: list[Column] = []  # the columns that together are the matrix b
        free = [c for c in free if c is not chosen and len(c.cells)]
        state, j, *results = roles = self._describe(free, quantity)
        self.states, self.j = states[:1] or self._indices(state, free), self._indices(j, free)
        claimed = [c for c in free if claimed_by(c, roles)]
        found = {} if chosen else resolve(table, roles, results, among=claimed)
        self.columns = {name: match.column for name, match in found.items()}
        spare = [c for c in free if _is_spare(c, table)]
        spare = self._take_indices(spare, quantity, alone=not (chosen or self.columns))
        if chosen is not None:
            self.columns = {quantity or self._role_of_chosen(chosen): chosen}
        elif self.columns or states:
            self._add_unnamed(spare, quantity)
        else:
            self.columns = self._by_content(spare, quantity)

    def _describe(self, free: list[Column], quantity: str | None) -> list[Role]:
        """With no b, j is the index of a or p, and J is the cost."""
        has_b = "b" in (quantity, *(role_of(c.name) for c in self.table.columns))
        j = () if has_b else ("j",)
        result = partial(Role, option="column")
        return [
            Role("state", _named("state", j, 1), fits=partial(_holds_states, free)),
            Role("j", _named("j") if has_b else []),
            result("action", _named("action", names.MAY_ACT), fits=self._holds_actions),
            result("V", _named("V", j, LOOSE)),
            *(result(x, _named(x), fits=_is_no_matrix) for x in _PLAIN),
        ]

    def _holds_actions(self, column: Column) -> bool:
        rank, role = names.ranked_role(column.name) or (0, "")
        by_name = role == "action" and (rank < LOOSE or holds_actions(column.cells, range(-1, 4)))
        return by_name or holds_actions(column.cells, self.codes)

    def _indices(self, role: Role, free: list[Column]) -> list[Column]:
        """An index may have a column in each table of a file. The surest comes first."""
        named = [c for c in free if claimed_by(c, [role])]
        tables = [[c for c in named if c.rows[0] == row] for row in {c.rows[0]: 0 for c in named}]
        found = [resolve(self.table, [role], among=columns)[role.name] for columns in tables]
        return [match.column for match in sorted(found, key=lambda match: match.rank)]

    def _take_indices(self, spare: list[Column], quantity: str | None, alone: bool) -> list[Column]:
        """The first spare column may hold the states, and for b the next may hold j."""
        for index in (self.states, self.j)[: 2 if quantity == "b" else 1]:
            if not index and len(spare) > alone and self._is_index(spare[0], spare[1:]):
                index.append(spare[0])
                spare = spare[1:]
        return spare

    def _is_index(self, column: Column, rest: list[Column]) -> bool:
        """Whether a column with no known name holds states.

        One with a name of the user's own does only if it has each of 0, 1, 2, ... once. Under a
        name that suggests states, they may start anywhere.
        """
        beside = [*rest, *self.columns.values()] or self.table.columns
        if not (are_states(column.cells) and any(c.rows[:1] == column.rows[:1] for c in beside)):
            return False
        if _DEFAULT_NAME.fullmatch(plain_name(column.name)):
            return all(x is not None and x % 1 == 0 for x in self.table.values(column))
        values = self.table.values(column) if all(map(is_number, column.cells)) else []
        states = {int(x) for x in values if isinstance(x, Fraction) and x.denominator == 1}
        suggestive = len(states) > 1 and _LIKE_STATE.search(plain_name(column.name))
        low = min(states) if suggestive else 0
        return states == set(range(low, low + len(column.cells)))

    def _role_of_chosen(self, chosen: Column) -> str:
        role = role_of(chosen.name)
        if role not in DECISIONS and holds_actions(chosen.cells, self.codes):
            return "action"
        return role if role in BY_STATE else "V"

    def _add_unnamed(self, spare: list[Column], quantity: str | None) -> None:
        """Beside named results, letters are actions, and `quantity` may rename one or add one."""
        found = self.columns
        letters = [c for c in spare if holds_actions(c.cells, self.codes)]
        if len(letters) == 1 and not found.keys() & DECISIONS:
            found["action"] = letters[0]
        bare = [c for c in spare if not c.name and c.kind == "number" and c not in letters]
        is_cost = len(bare) == 1 and not are_states(bare[0].cells)
        if quantity is None and is_cost and found.keys() <= {*DECISIONS}:
            found["V"] = bare[0]
        if quantity is None or quantity in found:
            return
        same_sort = [role for role in found if (role in DECISIONS) == (quantity in DECISIONS)]
        if len(same_sort) == 1:
            found[quantity] = found.pop(same_sort[0])
        elif not same_sort:
            self.columns = self._by_content(spare, quantity) | found
        if quantity not in self.columns:
            raise OptionNeeded(
                f"{self.table.source} has no column of {quantity}; choose one with `column`"
            )

    def _by_content(self, spare: list[Column], quantity: str | None) -> dict[str, Column]:
        """With no known name, letters are actions, and a lone column of numbers is V."""
        letters = [c for c in spare if holds_actions(c.cells, self.codes)]
        numeric = [c for c in spare if any(map(is_number, c.cells)) and c not in letters]
        if quantity is None and len(numeric) == 1 and self.states:  # as `evaluate` heads it
            listed = names.listed_name(numeric[0].name)
            quantity = listed if listed in BY_STATE else None
        if quantity is None and not _may_be_values(numeric, self.table):
            numeric, letters = [], letters if len(spare) == len(letters) else []
        if quantity == "b" and len(numeric) > 1:  # the matrix itself
            matrix = [list(row) for row in zip_longest(*(c.cells for c in numeric))]
            self.merged = numeric
            return {"b": Column("", max((c.rows for c in numeric), key=len), matrix)}
        if quantity in DECISIONS:
            held = {quantity: letters or numeric}
        else:
            held = {quantity or "V": numeric, "action": letters}
        role = partial(Role, names=[], could_hold=lambda column: True, option="column")
        found = (resolve(self.table, [role(name)], among=held[name]) for name in held)
        return {name: match.column for matches in found for name, match in matches.items()}

    def used(self) -> list[Column]:
        return [*self.columns.values(), *self.states, *self.j, *self.merged]


def _holds_states(free: list[Column], column: Column) -> bool:
    rank, role = names.ranked_role(column.name) or (0, "")
    if role == "j":
        roles = {role_of(c.name) for c in free}
        indexed = roles & {"a", "p", "D", "tail"} if column.name == "J" else len(free) > 1
        return "state" not in roles and bool(indexed) and are_states(column.cells)
    is_setting = len(column.cells) == column.cells.count(column.cells[0]) > 1
    return not (rank and (is_setting or column.kind == "text"))


def _is_no_matrix(column: Column) -> bool:
    """P, say, is also an MDP's matrix."""
    return role_of(column.name) not in ("a", "p", "D") or not isinstance(column.cells[0], list)


def _may_be_values(numeric: list[Column], table: Table) -> bool:
    title = len(table.columns) == 1 and " " in table.columns[0].name
    return title or all(_DEFAULT_NAME.fullmatch(plain_name(c.name)) for c in numeric)


def _is_spare(column: Column, table: Table) -> bool:
    empty = all(map(is_blank, column.cells))
    return not (role_of(column.name) or empty or _is_row_names(column, table))


def _is_row_names(column: Column, table: Table) -> bool:
    """R numbers the rows from 1, in a column with no name, under a header or before the states."""
    headed = any(c.name and c.rows[:1] == column.rows[:1] for c in table.columns)
    if not headed and column is table.columns[0] and len(table.columns) > 2:  # before the states
        second = table.columns[1]
        numbered = not column.name and (counts(column.cells, 0) or counts(column.cells, 1))
        return numbered and second.rows == column.rows and counts(second.cells, 0)
    return headed and not column.name and counts(column.cells, 1)
