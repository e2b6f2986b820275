"""Results that are not yet columns: (values, actions), a word like EEWWL, a solver's object."""

import re
from dataclasses import replace
from typing import Any

from exactq.auditor import names
from exactq.auditor.names import COSTS, DECISIONS, Codes, role_of
from exactq.tabular.cells import counts, is_blank, is_number
from exactq.tabular.parse.layout import unfold
from exactq.tabular.parse.objects import plain
from exactq.tabular.table import WANTED, Column, Entry, Table, plain_name

_WORD = re.compile(r"[EWL][EWL ]+", re.IGNORECASE)
_ANY_VALUE = ("", "value", "values", "result", "estimate")  # the last header of a long form


def from_python(results: Any, source: str, codes: Codes) -> Any:
    """Python's results as plain data, with the names that their form implies."""
    data = plain(results, source)
    if isinstance(data, Column) and names.known(data.name) != WANTED:
        if data.keys and any(names.textbook_name(str(key)) for key in data.keys[:20]):
            return dict(zip(data.keys, data.cells, strict=True))
        return replace(data, name="")
    if data is results and not isinstance(data, list) and hasattr(data, "__dict__"):  # a solver
        held = {k: x for k, x in vars(data).items() if role_of(k) in (*COSTS, *DECISIONS, "j")}
        return plain({k: x for k, x in held.items() if k[0] != "_"}, source) or data
    return paired(data, codes, surely=isinstance(results, tuple))


def paired(data: Any, codes: Codes, surely: bool = False) -> Any:
    """Two lists as values and actions, or as states and values. A tuple `surely` is such a pair."""
    if not isinstance(data, list) or len(data) != 2:
        return data
    first, second = data
    if not isinstance(first, list | dict | Column) or is_number(second):
        return data
    acts = _spelled(first, codes), _spelled(second, codes)
    length = len(first.cells if isinstance(first, Column) else first)
    if not surely and (acts[0] == acts[1] or length < 4):
        return data
    if isinstance(first, list) and counts(first, 0) and not acts[1]:
        return {"state": first, "V": second}
    return {"V": second, "action": first} if acts[0] > acts[1] else {"V": first, "action": second}


def _spelled(entry: Any, codes: Codes) -> bool:
    """Whether this holds actions in any form."""
    if isinstance(entry, dict):
        return "s" in entry or names.holds_actions(list(entry.values()), codes)
    cells = getattr(entry, "cells", entry)
    return names.holds_actions(cells, codes) if isinstance(cells, list) else _is_word(entry)


def _is_word(entry: Any) -> bool:
    return isinstance(entry, str) and bool(_WORD.fullmatch(entry))


def spell_out(table: Table, quantity: str | None) -> None:
    """Make columns of everything in the table that stands for one."""
    if quantity != "b":
        unfold(table)
    _from_long_form(table)
    alone = len(table.columns) == 1 and quantity != "b"
    words = [x for x in table.scalars if _is_policy(x.value, role_of(x.name) in DECISIONS)]
    table.scalars = [x for x in table.scalars if x not in words]
    table.columns += [x if role_of(x.name) in DECISIONS else Entry("", 0, x.value) for x in words]
    table.columns += [Entry("", 0, x.text) for x in table.skipped if _is_policy(x.text)]
    table.skipped = [x for x in table.skipped if not _is_policy(x.text)]
    table.columns = [part for column in table.columns for part in _expanded(column, alone)]
    _from_one_record(table)


def _is_policy(word: Any, named: bool = False) -> bool:
    """Whether this is a run of actions. Unless it is `named` so, WELL is only a word."""
    if named:
        return _is_word(word) and not names.spelled_action(word)
    return _is_word(word) and bool(re.match("(?:E ?|W ?){2}", word)) and len(word) > 4


def _expanded(column: Column, alone: bool) -> list[Column]:
    """A lone word of actions, pairs of a value and an action, or pairs of a state and a value.

    Under a header with an argument, LOW..HIGH is two values, and both are judged.
    """
    cells, role = column.cells, role_of(column.name)
    if column.name.endswith(")") and any(".." in x for x in cells if isinstance(x, str)):
        ends = [x.split("..") if isinstance(x, str) else [x] for x in cells]
        return [replace(column, cells=[x[side] for x in ends]) for side in (0, -1)]
    if len(cells) == 1 and _is_policy(cells[0], named=True) and role in ("", *DECISIONS):
        letters = list(cells[0].replace(" ", ""))
        return [Column(column.name, range(1, len(letters) + 1), letters)]
    if role == "b" or not cells or not all(map(_is_pair, cells)):
        return [column]
    firsts, seconds = zip(*cells, strict=True)
    if (alone and not role) or names.holds_actions(seconds, {}):
        name = column.name if role in COSTS else ""
        return [replace(column, name=name, cells=firsts), replace(column, name="", cells=seconds)]
    return [replace(column, cells=seconds, keys=firsts) if counts(firsts, 0) else column]


def _is_pair(cell: Any) -> bool:
    return isinstance(cell, list) and len(cell) == 2 and not isinstance(cell[1], list | dict)


def _from_one_record(table: Table) -> None:
    """Values like `state = 3, V = 2.96` are a table of one row."""
    states = [x for x in table.scalars if names.ranked_role(x.name) == (0, "state")]
    if len(states) != 1 or any(names.known(c.name) == WANTED for c in table.columns):
        return
    beside = [x for x in table.scalars if role_of(x.name) in (*names.BY_STATE, "j")]
    if beside and is_number(states[0].value):
        for scalar in (*states, *beside):
            table.scalars.remove(scalar)
            table.columns.append(Column(scalar.name, [states[0].line or 1], [scalar.value]))


def _from_long_form(table: Table) -> None:
    """In rows like `mean_wait,3.2` or `V,3,2.96`, a cell says what the row's last number is."""
    if len(table.columns) < 2 or any(c.rows != table.columns[0].rows for c in table.columns):
        return
    *others, values = table.columns
    labels = next((c for c in others if c.kind == "text" and not role_of(c.name)), None)
    if labels is None or plain_name(values.name) not in _ANY_VALUE:
        return
    given = [cell if isinstance(cell, str) and not is_blank(cell) else "" for cell in labels.cells]
    textbook = len(given) == len(set(given)) and {"L", "W"} <= {*given} and "E" not in given
    wanted = WANTED in map(names.known, set(given))
    if not (textbook or (wanted and not names.holds_actions(labels.cells, {}))):
        return
    table.columns = []
    for name in dict.fromkeys(given):
        rows = [n for n, label in enumerate(given) if label == name]
        indices = [c.only(rows) for c in others if c is not labels]
        indices = [c for c in indices if not all(map(is_blank, c.cells))]
        if len(rows) == 1 and not indices:
            table.scalars.append(Entry(name, values.rows[rows[0]], values.cells[rows[0]]))
        else:
            table.columns += [*indices, replace(values.only(rows), name=name)]
