"""Which model each row of results is about. The output states parameters, and options the rest."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from exactq.auditor import names
from exactq.auditor.input.headers import as_column
from exactq.auditor.input.parameters import Stated, is_index, stated_parameters
from exactq.auditor.truth import true_values
from exactq.errors import InputError, LimitError, quoted
from exactq.model import Model, model_from
from exactq.numbers.rational import brief_text
from exactq.numbers.read import read_number
from exactq.service.law import Law
from exactq.service.registry import as_law
from exactq.tabular.cells import is_finite, is_number
from exactq.tabular.table import WANTED, Column, Table

_LOAD = ("service_rate", "arrival_rate", "rho")  # any two give the third


@dataclass(frozen=True)
class Options:
    """What the user said of the model. `model` is None unless that describes a whole one.

    With `replace`, a column that varies takes the place of an option, and need not agree with it.
    A `fixed` model takes nothing from the output.
    """

    named: Mapping[str, Any]
    model: Model | None
    replace: bool = False
    fixed: bool = False
    laws: dict[str, Law] = field(default_factory=dict)  # those of the output, each read once

    def law(self, text: str) -> Law:
        if text not in self.laws:
            own = self.named.get("service")
            self.laws[text] = own if own is not None and str(own) == text else as_law(text)
        return self.laws[text]


def options_of(model: Model | None, replace: bool = False, fixed: bool = False) -> Options:
    if model is None:
        return Options({}, None)
    values = {name: x for name, x in _values_of(model).items() if x is not None}
    derived = ("rho", "c", "f") if model.service_rate else ()
    return Options({k: x for k, x in values.items() if k not in derived}, model, replace, fixed)


def typed_options(law: Law | None, typed: Mapping[str, Any]) -> Options:
    """The options of a command line, which may leave the law or the load to the output."""
    numbers = {k: read_number(typed[k], f"`{k}`") for k in names.PARAMETERS[1:] if k in typed}
    named = numbers | {"full_control": typed.get("full_control", False)}
    named |= {} if law is None else {"service": law}
    with suppress(InputError):
        options = options_of(_model_from(named))
        return replace(
            options, named={k: x for k, x in options.named.items() if law or k != "service"}
        )
    return Options(named, None)


class Part(NamedTuple):
    """One model, and its results. `place` is the row that names it, in a table of several."""

    model: Model
    table: Table
    place: str = ""


def parts_of(table: Table, options: Options, horizon: int | None) -> Iterator[Part]:
    """The models of a table. Notes on them go to the table's own."""
    stated = stated_parameters(table, options.model is not None, "queue_cost" in options.named)
    several = any(x.varies and x.name != "capacity" for x in stated)
    indices = [x for x in stated if x.name == "capacity" and not several and is_index(table, x)]
    stated = [x for x in stated if not (x.varies and x in indices)]
    if not (varying := [x for x in stated if x.varies]):
        row = _Row(table, options, horizon, [(x, x.first) for x in stated], indices)
        yield Part(row.model(), row.without_parameters(table))
        return
    length = len(varying[0].values)
    if any(len(x.values) != length for x in varying):
        raise InputError(
            f"{table.source} has parameters of different lengths; give one in each row"
        )
    columns = [x for x in stated if len(x.values) == length]
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for n, key in enumerate(zip(*(x.values for x in columns), strict=True)):
        groups[key].append(n)
    for rows in groups.values():
        cells = [(x, rows[0] if len(x.values) == length else x.first) for x in stated]
        row = _Row(
            table, options, horizon, [(x, n) for x, n in cells if x.values[n] is not None], []
        )
        place = table.place(as_column(varying[0].origin).rows[rows[0]])
        try:
            model = row.model()
        except InputError as error:
            if isinstance(error, LimitError | Disagreement) or _has_numbers(table, length, rows):
                raise (
                    error if table.source in str(error) else type(error)(f"{place}: {error}")
                ) from None
            table.notes.append(f"Not compared: {place}, which has no model and no numbers.")
            continue
        own = row.without_parameters(table, [x.origin for x in columns])
        own.columns = [_only(c, rows) if len(c.cells) == length else c for c in own.columns]
        yield Part(model, own, place)


def _has_numbers(table: Table, length: int, rows: list[int]) -> bool:
    def is_result(name: str) -> bool:
        return bool(
            names.known(name) == WANTED or names.textbook_name(name) or names.listed_name(name)
        )

    results = [c for c in table.columns if is_result(c.name) and len(c.cells) == length]
    cells = [c.cells[n] for c in results for n in rows]
    return not results or any(isinstance(x, list) or (is_number(x) and is_finite(x)) for x in cells)


def _only(column: Column, rows: list[int]) -> Column:
    """Some rows of a column. Its keys only number the rows, unless they are printed and repeat."""
    keys = column.keys
    printed = keys and isinstance(keys[0], str) and len(set(keys[:200])) < len(keys[:200])
    kept = (column if printed else replace(column, keys=None)).only(rows)
    if len(rows) == 1 and isinstance(listed := kept.cells[0], list) and listed:  # a record's V
        return Column(column.name, range(1, len(listed) + 1), listed, range(len(listed)))
    return kept


class Disagreement(InputError):
    """A parameter in the output is not the model's."""


@dataclass
class _Row:
    """The parameters that hold for some results, each with the position of its cell."""

    table: Table
    options: Options
    horizon: int | None
    cells: list[tuple[Stated, int]]
    indices: list[Stated]  # capacities that only say where a measure is taken
    used: list[Stated] = field(default_factory=list)

    def model(self) -> Model:
        """The model, once every parameter is seen to agree with it."""
        own, varying = self._taken(), {x.name for x, _ in self.cells if x.varies}
        options = dict(self.options.named)
        first = {k: x for k, x in own.items() if k in varying and self.options.replace}
        if first.keys() & _LOAD[:2]:
            options.pop("rho", None)
        named = dict(first)
        for name, value in (*options.items(), *own.items()):
            named.setdefault(name, value)
        if self.options.model is not None and (self.options.fixed or named == options):
            model = self.options.model
        elif "queue_cost" in named:  # c and f follow from the money
            costs = {k: first[k] for k in "cf" if k in first}
            model = _model_from(
                {k: x for k, x in named.items() if k not in ("c", "f") or k in options}
            )
            model = model.replace(**costs) if costs else model
        else:
            model = self._with_room(named)
        self.used = [x for x, n in self.cells if self._is_checked(x, n, model)]
        return model

    def _taken(self) -> dict[str, Any]:
        """The values that may fill what the options leave open."""
        own: dict[str, Any] = {}
        is_open = self.options.model is None or self.options.model.c is None
        for x, n in self.cells:
            if x.name == "service":
                if (law := self._law(x, n)) is not None:
                    own[x.name] = law
            elif x not in self.indices and x.name != "horizon" and (x.varies or is_open):
                own.setdefault(x.name, x.values[n])
        if own.get("capacity") == math.inf:
            own["capacity"] = None
        if not {"c", "f"} <= {*own, *self.options.named} and "queue_cost" not in self.options.named:
            own = {
                k: x for k, x in own.items() if k not in ("c", "f")
            }  # a lone c counts the servers
        return own

    def _law(self, stated: Stated, n: int) -> Law | None:
        try:
            return self.options.law(stated.values[n])
        except InputError:
            if stated.varies or self.options.model is None:
                raise
            return None

    def _with_room(self, named: dict[str, Any]) -> Model:
        """An overloaded queue needs a capacity, even where each measure has its own."""
        try:
            return _model_from(named)
        except InputError:
            if not self.indices or "capacity" in named:
                raise
            return _model_from(
                named | {"capacity": max(filter(None, self.indices[0].values), default=None)}
            )

    def _is_checked(self, stated: Stated, n: int, model: Model) -> bool:
        """Whether the model has this parameter. If it has another value, that is refused."""
        true, slack = (_values_of(model) | {"horizon": self.horizon})[stated.name], Fraction(0)
        if stated.name == "arrival_rate" and "service_rate" not in self.options.named:
            for rate, k in (pair for pair in self.cells if pair[0].name == "service_rate"):
                true = model.rho * rate.values[k]
                slack = model.rho * rate.rounding(k) if rate.values[k] % 1 else slack
        if true is None or (stated.name == "service" and self._law(stated, n) is None):
            return False
        if stated.name == "service":
            agrees = _is_same_law(self.options.law(stated.values[n]), model)
        else:
            agrees = isinstance(stated.values[n], Fraction) and stated.agrees(
                n, Fraction(true), slack
            )
        if not agrees:
            column = as_column(stated.origin)
            where = self.table.place(column.rows[n]) if stated.varies else self.table.source
            shown = quoted(true) if stated.name == "service" else brief_text(true)
            raise Disagreement(
                f"{where} says that {column.name.strip()[:20]} is {quoted(column.cells[n])}, which "
                f"disagrees with the model's {shown}; correct one of them, or leave out the option"
            )
        return stated not in self.indices

    def without_parameters(self, table: Table, more: Any = ()) -> Table:
        taken = {id(x) for x in (*(x.origin for x in self.used), *more)}
        return replace(
            table,
            columns=[c for c in table.columns if id(c) not in taken],
            scalars=[x for x in table.scalars if id(x) not in taken],
            notes=[],
        )


def _values_of(model: Model) -> dict[str, Any]:
    rate = model.service_rate
    values = {"service_rate": rate, "arrival_rate": rate and rate * model.rho}
    values |= {name: getattr(model.money, name, None) for name in names.MONEY}
    own = ("service", "rho", "c", "f", "capacity", "full_control")
    return values | {name: getattr(model, name) for name in own}


def _model_from(named: Mapping[str, Any]) -> Model:
    """The model of these values. Of rho and the two rates, the first two that are named count."""
    numbers = {k: x for k, x in named.items() if k not in ("service", "capacity", "full_control")}
    for spare in [name for name in named if name in _LOAD][2:]:
        del numbers[spare]
    if "rho" in numbers and numbers.keys() & _LOAD[:2] and numbers["rho"] > 0:
        rho = numbers.pop("rho")
        rate = numbers.get("service_rate") or numbers.get("arrival_rate", 0) / rho
        numbers |= {"service_rate": rate, "arrival_rate": rho * rate}
    if {"c", "f", "service_rate"} <= numbers.keys() and not numbers.keys() & names.MONEY:
        rate = numbers["service_rate"]  # in this money, a cost U is V itself
        numbers |= {"queue_cost": rate, "wait_cost": numbers.pop("c") * rate, "reward": 0}
        numbers["penalty"] = numbers.pop("f")
    law, full_control = named.get("service", "exponential"), named.get("full_control", False)
    return model_from(law, numbers, full_control, named.get("capacity"))


def _is_same_law(law: Law, model: Model) -> bool:
    """One law has many spellings, like erlang:2 and gamma:2. They give the same first a_k."""
    if law is model.service:
        return True
    with suppress(InputError):
        models = (Model(x, model.rho, capacity=1) for x in (law, model.service))
        ours, theirs = ([float(x) for x in true_values("a", range(4), m, None)] for m in models)
        return all(map(math.isclose, ours, theirs))
    return False
