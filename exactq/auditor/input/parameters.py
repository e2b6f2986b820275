"""The parameters that a solver's output states. Those that vary part its rows into models."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple

from exactq.auditor import names
from exactq.auditor.input.headers import as_column, call_in, calls_in, items_of, without
from exactq.auditor.names import BY_STATE, PARAMETERS, parameter_of, role_of
from exactq.errors import InputError
from exactq.model.money import MONEY
from exactq.quantities.entry import Need
from exactq.service.law import Law
from exactq.service.registry import as_law
from exactq.tabular.cells import Cell, counts, folded, is_blank
from exactq.tabular.table import WANTED, Column, Entry, Table, plain_name

_UNLIMITED = ("inf", "infinite", "infinity", "unlimited", "\u221e")


class Stated(NamedTuple):
    """A parameter of one model. A capacity `is_index` if it only says where measures are."""

    name: str
    value: Any
    label: str
    cell: Cell
    varies: bool
    is_index: bool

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


@dataclass(eq=False)
class _Parameter:
    """Its value in each row is a fraction, a law, infinity or None."""

    name: str
    origin: Column | Entry
    values: list[Any]
    is_index: bool = False

    def __post_init__(self) -> None:
        self.keys = list(map(id, self.values)) if self.name == "service" else self.values
        self.filled = [n for n, value in enumerate(self.values) if value is not None]
        self.varies = len({self.keys[n] for n in self.filled}) > 1

    def at(self, n: int) -> Stated:
        label, cell = self.origin.name.strip()[:20], as_column(self.origin).cells[n]
        return Stated(self.name, self.values[n], label, cell, self.varies, self.is_index)


def parts_of(
    table: Table, chosen: Column | None, law: Law | None, optional: bool, in_money: bool
) -> Iterator[Part]:
    """Parameters are `optional` beside a whole model, and doubtful ones are then not taken."""
    others = without(table, [chosen] if chosen else [])
    found = [x for x in _parameters(others, law, optional, in_money) if x.filled]
    found = [x for x in found if not (x.varies and _is_something_else(table, x, optional))]
    if all(x.name == "capacity" for x in found if x.varies):
        for x in (x for x in found if x.name == "capacity"):
            x.is_index = _is_index(table, x)
    rest = without(table, (x.origin for x in found if not x.is_index))
    if not (varying := [x for x in found if x.varies and not x.is_index]):
        yield Part([x.at(x.filled[0]) for x in found], rest, chosen)
        return
    length = len(varying[0].values)
    if any(len(x.values) != length for x in varying):
        raise InputError(f"{table.source} has parameters of unequal lengths; give one in each row")
    beside = [x for x in found if len(x.values) == length]
    shared = [x.at(x.filled[0]) for x in found if x not in beside]
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for n, key in enumerate(zip(*(x.keys for x in beside), strict=True)):
        groups[key].append(n)
    for rows in groups.values():
        stated = [x.at(rows[0]) for x in beside if x.values[rows[0]] is not None]
        own = {id(c): _only(c, rows) if len(c.cells) == length else c for c in rest.columns}
        place = table.place(as_column(varying[0].origin).rows[rows[0]])
        results = replace(rest, columns=[*own.values()])
        yield Part(stated + shared, results, own.get(id(chosen)), place)


def _parameters(
    table: Table, law: Law | None, optional: bool, in_money: bool
) -> Iterator[_Parameter]:
    named = [(name, x) for x in items_of(table) if (name := parameter_of(x.name))]
    arrivals = {len(as_column(x).cells) for name, x in named if name == "arrival_rate"}
    in_money |= any(name == "queue_cost" for name, _ in named)
    arguments = {id(c) for call in calls_in(table) for c in call.arguments}
    for name, origin in sorted(named, key=lambda pair: PARAMETERS.index(pair[0])):
        column = as_column(origin)
        is_mu = name == "service_rate" and not plain_name(column.name).startswith("service")
        is_action = is_mu and not (arrivals and len(column.cells) in (1, *arrivals))
        if is_action or (name in MONEY and not in_money) or id(column) in arguments:
            continue
        try:
            values = _laws(table, column, law) if name == "service" else _numbers(table, column)
        except InputError:
            if not optional or (name == "service" and len({*map(str, column.cells)}) > 1):
                raise
        else:
            yield _Parameter(name, origin, values)


def _laws(table: Table, column: Column, own: Law | None) -> list[Law | None]:
    """Each law is read once. The user's `own` may have come from a file, and is known by name."""
    texts = ["" if is_blank(x) or x != x else str(x).strip() for x in column.cells]
    laws = {str(own): own, "": None}
    for row, text in zip(column.rows, texts, strict=False):
        try:
            laws[text] = laws[text] if text in laws else as_law(text)
        except InputError as error:
            raise type(error)(f"{table.place(row, column)}: {error}") from None
    return [laws[text] for text in texts]


def _numbers(table: Table, column: Column) -> list[Fraction | float | None]:
    cells = ["inf" if isinstance(x, str) and folded(x) in _UNLIMITED else x for x in column.cells]
    values = table.values(replace(column, cells=cells))
    return [None if isinstance(x, float) and math.isnan(x) else x for x in values]


def _states(columns: list[Column]) -> list[Column]:
    return [c for c in columns if role_of(c.name) == "state" and c.name != "K"]


def _is_something_else(table: Table, parameter: _Parameter, optional: bool) -> bool:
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
        return counts(states[0].cells, 0) or counts(states[0].cells, 1)
    return any(role_of(c.name) in BY_STATE and not call_in(table, c) for c in beside)


def _is_index(table: Table, capacity: _Parameter) -> bool:
    """Whether no result needs the capacity as its model's, as p and a header like V(5) do."""
    indices = {names.index_of(call.name) for call in calls_in(table)}
    if math.inf in capacity.values or indices - {"capacity"}:
        return False
    if capacity.origin.name == "K" or (capacity.varies and not _states(table.columns)):
        return True
    results = {role_of(c.name) for c in table.columns} & {*names.RESULTS} - {*names.DECISIONS}
    return all(
        names.index_of(name) == "capacity" or Need.UNLIMITED in names.entry_of(name).needs
        for name in results
    )


def largest_capacity(table: Table) -> Fraction | None:
    """Of those at which measures are taken."""
    columns = [as_column(x) for x in items_of(table) if parameter_of(x.name) == "capacity"]
    columns += [x.arguments[0] for x in calls_in(table) if names.index_of(x.name) == "capacity"]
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
