"""What the columns of a solver's output may hold, and headers like V(5) that give arguments."""

import re
from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from exactq.auditor import names
from exactq.auditor.names import BY_STATE, LOOSE, Codes, are_states, holds_actions, role_of
from exactq.tabular.cells import is_number
from exactq.tabular.roles import Names, Role, spelled
from exactq.tabular.table import Column, Table

_CALL = re.compile(r"\s*([^\W\d][\w-]{0,40}) ?[(\[]([^()\[\]]{1,200})[)\]]\s*")

# Other names for the column of an argument, of which the first two also name a single value
_ARGUMENTS = {
    "capacity": "capacity k capacities",
    "x": "x at t time",
    "q": "q at quantile",
    "loss": "at target loss",
}


@cache
def argument_of(measure: str) -> Role:
    """The column that says where a measure is taken."""
    own = names.arguments_of(measure)[0]
    spellings = _ARGUMENTS.get(own.column, f"{own.column} {own.keyword} {own.name}").split()
    return Role(spellings[0], list(map(spelled, spellings)))


def by_state(free: Sequence[Column], has_b: bool, codes: Codes) -> list[Role]:
    """The state, j, and each result by state. With no b, j is the index of a or p, and J is V."""
    j, result = () if has_b else ("j",), partial(Role, option="column")
    plain = (name for name in BY_STATE if name not in ("V", "action"))
    return [
        Role("state", _named("state", j, 1), fits=partial(_holds_states, free)),
        Role("j", _named("j") if has_b else []),
        result("action", _named("action", names.MAY_ACT), fits=partial(_holds_actions, codes)),
        result("V", _named("V", j, LOOSE)),
        *(result(name, _named(name), fits=_is_no_matrix) for name in plain),
    ]


def _named(role: str, also: Sequence[str] = (), at: int = LOOSE + 1) -> list[Names]:
    """A role's names by rank. Those of the roles in `also` count too, `at` one rank."""

    def test(rank: int, name: str) -> bool:
        return names.ranked_role(name) == (rank, role) or (rank == at and role_of(name) in also)

    return [partial(test, rank) for rank in range(max(at, LOOSE) + 1)]


def _holds_states(free: Sequence[Column], column: Column) -> bool:
    rank, role = names.ranked_role(column.name)
    if role == "j":
        roles = {role_of(c.name) for c in free}
        indexed = roles & {"a", "p", "D", "tail"} if column.name == "J" else len(free) > 1
        return "state" not in roles and bool(indexed) and are_states(column.cells)
    is_setting = len(column.cells) == column.cells.count(column.cells[0]) > 1
    return not (rank and (is_setting or column.kind == "text"))


def _holds_actions(codes: Codes, column: Column) -> bool:
    rank, role = names.ranked_role(column.name)
    by_name = role == "action" and (rank < LOOSE or holds_actions(column.cells, range(-1, 4)))
    return by_name or holds_actions(column.cells, codes)


def _is_no_matrix(column: Column) -> bool:
    """P, say, is also an MDP's matrix."""
    return role_of(column.name) not in ("a", "p", "D") or not isinstance(column.cells[0], list)


class Call(NamedTuple):
    """A quantity, and a column for each argument. That of a literal has no name."""

    name: str
    arguments: list[Column]


def call_in(table: Table, column: Column) -> Call | None:
    """What a header asks for, if each of its arguments is a number or the name of a column."""
    if not (match := _CALL.fullmatch(column.name)):
        return None
    name = names.listed_name(match[1]) or role_of(match[1])
    if name not in names.RESULTS or name in names.DECISIONS:
        return None
    entry, words = names.entry_of(name), [word.strip() for word in match[2].split(",")]
    found = {c.name.strip(): c for c in table.columns if len(c.cells) == len(column.cells)}
    found = found if entry.arguments else {}  # a word is then a unit
    found |= {x: Column("", column.rows, [x] * len(column.cells)) for x in words if is_number(x)}
    fits = len(words) - len(names.arguments_of(name)) in (0, len(entry.optional))
    return Call(name, [found[x] for x in words]) if fits and found.keys() >= {*words} else None


def calls_in(table: Table) -> list[Call]:
    return [call for column in table.columns if (call := call_in(table, column))]


def arguments_in(table: Table) -> set[Column]:
    """The columns that headers name as their arguments."""
    return {column for call in calls_in(table) for column in call.arguments}
