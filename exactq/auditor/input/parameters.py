"""The parameters that a solver's output states. Those that vary part its rows into models."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from exactq.auditor import names
from exactq.auditor.input import roles
from exactq.auditor.names import BY_STATE, PARAMETERS, parameter_of, role_of
from exactq.errors import InputError
from exactq.model.money import MONEY
from exactq.quantities.entry import Need
from exactq.service.law import Law
from exactq.service.registry import as_law
from exactq.tabular.cells import Cell, counts, folded, is_blank
from exactq.tabular.table import WANTED, Column, Table, plain_name

_UNLIMITED = ("inf", "infinite", "infinity", "unlimited", "\u221e")


@dataclass(eq=False)
class Stated:
    """A parameter, with a fraction, a law, infinity or None for each cell of its `column`.

    `value` and `cell` are those of one model. A capacity `is_index` if it only says where
    measures are.
    """

    name: str
    column: Column
    values: list[Any]
    varies: bool
    is_index: bool = False
    value: Any = None
    cell: Cell = None

    def at(self, n: int) -> "Stated":
        return replace(self, value=self.values[n], cell=self.column.cells[n])

    @property
    def label(self) -> str:
        return self.column.name.strip()[:20]

    @property
    def rounding(self) -> Fraction:
        """Half a unit in the last digit that is printed. A fraction is exact."""
        if not isinstance(self.cell, int | Fraction):
            with suppress(InvalidOperation):
                text = folded(str(self.cell)).replace(",", ".").replace("d", "e")
                return Fraction(10) ** int(Decimal(text).as_tuple().exponent) / 2
        return Fraction(0)


class Part(NamedTuple):
    """The parameters and the results of one model. Among several, `place` is its first row."""

    stated: list[Stated]
    table: Table
    chosen: Column | None
    place: str = ""


def parts_of(
    table: Table, chosen: Column | None, law: Law | None, optional: bool, in_money: bool
) -> Iterator[Part]:
    """Parameters are `optional` beside a whole model, and doubtful ones are then not taken."""
    found = list(_parameters(_without(table, [chosen]), law, optional, in_money))
    found = [x for x in found if not (x.varies and _is_something_else(table, x, optional))]
    if all(x.name == "capacity" for x in found if x.varies):
        for x in (x for x in found if x.name == "capacity"):
            x.is_index = _is_index(table, x)
    rest = _without(table, [x.column for x in found if not x.is_index])
    if not (varying := [x for x in found if x.varies and not x.is_index]):
        yield Part(found, rest, chosen)
        return
    length = len(varying[0].values)
    if any(len(x.values) != length for x in varying):
        raise InputError(f"{table.source} has parameters of unequal lengths; give one in each row")
    beside = [x for x in found if len(x.values) == length]
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for n, key in enumerate(zip(*(map(_key, x.values) for x in beside), strict=True)):
        groups[key].append(n)
    for rows in groups.values():
        stated = [x.at(rows[0]) for x in beside if x.values[rows[0]] is not None]
        stated += [x for x in found if x not in beside]
        own = {c: _only(c, rows) if len(c.cells) == length else c for c in rest.columns}
        place = table.place(varying[0].column.rows[rows[0]])
        yield Part(stated, replace(rest, columns=[*own.values()]), chosen and own[chosen], place)


def _without(table: Table, taken: Sequence[Column | None]) -> Table:
    columns = [c for c in table.columns if c not in taken]
    return replace(table, columns=columns, scalars=[x for x in table.scalars if x not in taken])


def _key(value: Any) -> Any:
    """Each spelling of a law is one object, and gives a model of its own."""
    return id(value) if isinstance(value, Law) else value


def _parameters(table: Table, law: Law | None, optional: bool, in_money: bool) -> Iterator[Stated]:
    """Each parameter that has a value, at the first row that gives one."""
    named = [(name, x) for x in (*table.columns, *table.scalars) if (name := parameter_of(x.name))]
    arrivals = {len(c.cells) for name, c in named if name == "arrival_rate"}
    in_money, arguments = in_money or "queue_cost" in dict(named), roles.arguments_in(table)
    for name, column in sorted(named, key=lambda pair: PARAMETERS.index(pair[0])):
        is_mu = name == "service_rate" and not plain_name(column.name).startswith("service")
        is_action = is_mu and not (arrivals and len(column.cells) in (1, *arrivals))
        if is_action or (name in MONEY and not in_money) or column in arguments:
            continue
        try:
            values = _laws(table, column, law) if name == "service" else _numbers(table, column)
        except InputError:
            if not optional or (name == "service" and len({*map(str, column.cells)}) > 1):
                raise
            continue
        if filled := [n for n, value in enumerate(values) if value is not None]:
            varies = len({_key(values[n]) for n in filled}) > 1
            yield Stated(name, column, values, varies).at(filled[0])


def _laws(table: Table, column: Column, own: Law | None) -> list[Law | None]:
    """Each law is read once. The user's `own` may have come from a file, and is known by name."""
    texts = ["" if is_blank(x) or x != x else str(x).strip() for x in column.cells]
    read = cache(lambda text: None if not text else own if text == str(own) else as_law(text))
    return table.each(column.holding(texts), read)


def _numbers(table: Table, column: Column) -> list[Fraction | float | None]:
    cells = ["inf" if isinstance(x, str) and folded(x) in _UNLIMITED else x for x in column.cells]
    values = table.values(column.holding(cells))
    return [None if isinstance(x, float) and math.isnan(x) else x for x in values]


def _states(columns: list[Column]) -> list[Column]:
    return [c for c in columns if role_of(c.name) == "state" and c.name != "K"]


def _is_something_else(table: Table, parameter: Stated, optional: bool) -> bool:
    """Whether a column that varies is a log of progress, or a rate or a cost of each state."""
    if parameter.name == "horizon" or not optional:
        return parameter.name == "horizon"
    beside = [c for c in table.columns if len(c.cells) == len(parameter.values)]
    lengths = {len(c.cells) for c in table.columns if names.known(c.name) == WANTED}
    if lengths and len(parameter.values) not in lengths:
        return True
    if parameter.name in ("rho", "service", "capacity"):
        return False
    if states := _states(beside):
        return counts(states[0].cells, 0, 1)
    return any(role_of(c.name) in BY_STATE and not roles.call_in(table, c) for c in beside)


def _is_index(table: Table, capacity: Stated) -> bool:
    """Whether no result needs the capacity as its model's, as p and a header like V(5) do."""
    indices = {names.index_of(call.name) for call in roles.calls_in(table)}
    if math.inf in capacity.values or indices - {"capacity"}:
        return False
    if capacity.column.name == "K" or (capacity.varies and not _states(table.columns)):
        return True
    results = {role_of(c.name) for c in table.columns} & {*names.RESULTS} - {*names.DECISIONS}
    others = (names.entry_of(name) for name in results if names.index_of(name) != "capacity")
    return all(Need.UNLIMITED in entry.needs for entry in others)


def largest_capacity(table: Table) -> Fraction | None:
    """Of those at which measures are taken."""
    calls = [call for call in roles.calls_in(table) if names.index_of(call.name) == "capacity"]
    columns = [x for x in (*table.columns, *table.scalars) if parameter_of(x.name) == "capacity"]
    columns += [call.arguments[0] for call in calls]
    values = (x for column in columns for x in _numbers(table, column))
    return max((x for x in values if isinstance(x, Fraction)), default=None)


def _only(column: Column, rows: list[int]) -> Column:
    """Some rows of a column. Its keys only number the rows, unless they are printed and repeat."""
    keys = column.keys
    printed = keys and isinstance(keys[0], str) and len(set(keys[:200])) < len(keys[:200])
    kept = (column if printed else replace(column, keys=None)).only(rows)
    if len(rows) == 1 and isinstance(listed := kept.cells[0], list) and listed:  # a record's V
        return Column(column.name, range(1, len(listed) + 1), listed, range(len(listed)))
    return kept
