"""The parameters of a model that a solver's output states, and whether each agrees with another."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactq.auditor import names
from exactq.auditor.input.headers import as_column, call_in, calls_in
from exactq.auditor.names import BY_STATE, MONEY, PARAMETERS, parameter_of, role_of
from exactq.quantities.entry import Need
from exactq.tabular.cells import Cell, counts, folded, is_blank, is_number
from exactq.tabular.table import WANTED, Column, Entry, Table, plain_name

_UNLIMITED = ("inf", "infinite", "infinity", "unlimited", "\u221e")


@dataclass(frozen=True, eq=False)
class Stated:
    """A parameter, and its value in each row: a fraction, the text of a law, or None."""

    name: str
    origin: Column | Entry
    values: list[Any]

    @cached_property
    def varies(self) -> bool:
        return len({*self.values} - {None}) > 1

    @cached_property
    def first(self) -> int:
        """The first row that has a value."""
        return next(n for n, value in enumerate(self.values) if value is not None)

    def rounding(self, row: int) -> Fraction:
        """Half a unit in the last digit that is printed. A fraction is exact."""
        cell = as_column(self.origin).cells[row]
        text = folded(str(cell)).replace(",", ".").replace("d", "e")
        try:
            unit = Fraction(10) ** int(Decimal(text).as_tuple().exponent)
        except InvalidOperation:
            return Fraction(0)
        return Fraction(0) if isinstance(cell, int | Fraction) else unit / 2

    def agrees(self, row: int, number: Fraction, slack: Fraction) -> bool:
        """Whether this is the number, or its nearest double, rounded to the digits printed."""
        double = Fraction(float(number)) if abs(number) < 2**1023 else number
        distance = min(abs(self.values[row] - x) for x in (number, double))
        return bool(distance <= slack or distance <= slack + self.rounding(row))


def stated_parameters(table: Table, optional: bool, in_money: bool) -> list[Stated]:
    """They are `optional` where the options give a whole model. Then doubtful ones are left out."""
    items: list[Column | Entry] = [*table.columns, *table.scalars]
    named = [(name, x) for x in items if (name := parameter_of(x.name))]
    arrivals = {len(as_column(x).cells) for name, x in named if name == "arrival_rate"}
    in_money |= any(name == "queue_cost" for name, _ in named)
    arguments = [c for call in calls_in(table) for c in call.arguments] if named else []
    found = []
    for name, origin in sorted(named, key=lambda pair: PARAMETERS.index(pair[0])):
        column = as_column(origin)
        is_mu = name == "service_rate" and not plain_name(column.name).startswith("service")
        if (
            (is_mu and not (arrivals and len(column.cells) in (1, *arrivals)))  # it is an action
            or (name in MONEY and not in_money)
            or any(column is x for x in arguments)
            or (optional and not all(_fits(name, cell) for cell in column.cells))
        ):
            continue
        stated = Stated(name, origin, _values(table, name, column))
        if any(x is not None for x in stated.values):
            found.append(stated)
    return [x for x in found if not (x.varies and _is_something_else(table, x, optional))]


def _fits(name: str, cell: Cell) -> bool:
    if name == "service":
        return is_blank(cell) or (isinstance(cell, str) and not is_number(cell))
    return is_blank(cell) or is_number(cell) or folded(str(cell)) in _UNLIMITED


def _values(table: Table, name: str, column: Column) -> list[Any]:
    if name == "service":
        return [None if is_blank(x) or x != x else str(x).strip() for x in column.cells]
    cells = ["inf" if folded(str(x)) in _UNLIMITED else x for x in column.cells]
    values = table.values(replace(column, cells=cells))
    return [None if isinstance(x, float) and math.isnan(x) else x for x in values]


def _is_something_else(table: Table, stated: Stated, optional: bool) -> bool:
    """Whether a column that varies is a log of progress, or a rate or a cost of each state."""
    beside = [c for c in table.columns if len(c.cells) == len(stated.values)]
    results = [c for c in table.columns if names.known(c.name) == WANTED]
    if stated.name == "horizon" or (
        results and all(len(c.cells) != len(stated.values) for c in results)
    ):
        return optional or stated.name == "horizon"
    if not optional or stated.name in ("rho", "service", "capacity"):
        return False
    if states := [c for c in beside if role_of(c.name) == "state" and c.name != "K"]:
        return counts(states[0].cells, 0) or counts(states[0].cells, 1)
    return any(role_of(c.name) in BY_STATE and not call_in(table, c) for c in beside)


def is_index(table: Table, capacity: Stated) -> bool:
    """Whether the capacity only says where measures are taken, and leaves the model as it is."""
    if capacity.varies and math.inf in capacity.values:
        return False
    has_states = any(role_of(c.name) == "state" and c.name != "K" for c in table.columns)
    if any(names.index_of(call.name) != "capacity" for call in calls_in(table)):
        return False
    roles = {role_of(c.name) for c in table.columns} - {*names.DECISIONS}
    return capacity.origin.name == "K" or not any(
        names.index_of(name) != "capacity"
        and Need.UNLIMITED not in names.entry_of(name).needs
        and (has_states or name not in BY_STATE or not capacity.varies)
        for name in roles.intersection(names.RESULTS) - {"a", "least_capacity"}
    )
