"""Headers that give their arguments, like V(5), b(i,j) or wait_quantile(0.99)."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from exactq.auditor.names import RESULTS, arguments_of, entry_of, listed_name, role_of
from exactq.tabular.cells import is_number
from exactq.tabular.table import Column, Entry, Table

_CALL = re.compile(r"\s*([^\W\d][\w-]{0,40}) ?[(\[]([^()\[\]]{1,200})[)\]]\s*")


class Call(NamedTuple):
    """A quantity, and a column for each argument. That of a literal has no name."""

    name: str
    arguments: list[Column]


def as_column(given: Column | Entry) -> Column:
    if not isinstance(given, Entry):
        return given
    return Column(given.name, [given.line or 1], [given.value])


def items_of(table: Table) -> list[Column | Entry]:
    return [*table.columns, *table.scalars]


def without(table: Table, taken: Iterable[Column | Entry]) -> Table:
    """A copy of a table, less these very columns and values."""
    ids = set(map(id, taken))
    columns = [c for c in table.columns if id(c) not in ids]
    return replace(table, columns=columns, scalars=[x for x in table.scalars if id(x) not in ids])


def is_one_value(column: Column) -> bool:
    """Whether a column repeats one value down the rows, though a copy of it may be wrong."""
    return len(set(map(str, column.cells))) <= 2


def call_in(table: Table, column: Column) -> Call | None:
    """What a header asks for, if each of its arguments is a number or the name of a column."""
    if not (match := _CALL.fullmatch(column.name)):
        return None
    name = listed_name(match[1]) or role_of(match[1])
    if name not in RESULTS or name.endswith("action"):
        return None
    entry, words = entry_of(name), [word.strip() for word in match[2].split(",")]
    least = len(arguments_of(name))
    if len(words) not in (least, least + len(entry.optional)):
        return None
    beside = {c.name.strip(): c for c in table.columns if len(c.cells) == len(column.cells)}
    arguments = []
    for word in words:
        if is_number(word):
            arguments.append(Column("", column.rows, [word] * len(column.cells)))
        elif word in beside and entry.arguments:  # or else it is a unit
            arguments.append(beside[word])
        else:
            return None
    return Call(name, arguments)


def calls_in(table: Table) -> list[Call]:
    return [call for column in table.columns if (call := call_in(table, column))]
