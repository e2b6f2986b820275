"""The model that some results are about: the user's options, and the parameters beside them."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from exactq.auditor.input.account import has_numbers
from exactq.auditor.input.parameters import Part, Stated, largest_capacity, parts_of
from exactq.auditor.names import PARAMETERS
from exactq.errors import InputError, LimitError, quoted
from exactq.model import Model, model_from
from exactq.model.money import MONEY
from exactq.numbers.rational import brief_text
from exactq.numbers.read import read_number
from exactq.quantities.values import reals
from exactq.service.law import Law
from exactq.service.registry import as_law
from exactq.tabular.table import Table

_RATES = ("service_rate", "arrival_rate")
_COSTS = ("c", "f")


class Options(NamedTuple):
    """What the user said of the model. `model` is None unless that describes a whole one.

    With `replace`, a column that varies takes the place of an option, and need not agree with it.
    A `fixed` model takes nothing from the output.
    """

    named: Mapping[str, Any]
    model: Model | None
    replace: bool = False
    fixed: bool = False


def options_of(model: Model | None, replace: bool = False, fixed: bool = False) -> Options:
    if model is None:
        return Options({}, None)
    derived = ("rho", *_COSTS) if model.service_rate else ()
    named = {k: x for k, x in _values_of(model).items() if x is not None and k not in derived}
    return Options(named, model, replace, fixed)


def typed_options(law: Law, typed: Mapping[str, Any]) -> Options:
    """The options of a command line, which may leave the law or the load to the output."""
    given = {k: typed[k] for k in PARAMETERS if k in typed and k not in ("service", "capacity")}
    full_control, capacity = typed.get("full_control", False), typed.get("capacity")
    try:
        options = options_of(model_from(law, given, full_control, capacity))
    except InputError:
        if "rho" in given and given.keys() - {"rho", *_COSTS}:
            raise
        numbers = {k: read_number(typed[k], f"`{k}`") for k in PARAMETERS[1:] if k in typed}
        options = Options(numbers | {"service": law, "full_control": full_control}, None)
    named = {k: x for k, x in options.named.items() if k != "service" or k in typed}
    return options._replace(named=named)


def with_models(table: Table, options: Options, wanted: str | None) -> Iterator[tuple[Part, Model]]:
    """Each part of a table, and its model. A row with no numbers may have none, as at rho = 1."""
    law, in_money = options.named.get("service"), "queue_cost" in options.named
    chosen = None if wanted is None else table.pick(wanted)
    for part in parts_of(table, chosen, law, options.model is not None, in_money):
        try:
            model = _model(part, options)
        except InputError as error:
            if not part.place:
                raise
            if isinstance(error, LimitError) or has_numbers(part.table):
                raise type(error)(f"{part.place}: {error}") from None
            table.notes.append(f"Not compared: {part.place}, which has no model and no numbers.")
        else:
            yield part, model


def _model(part: Part, options: Options) -> Model:
    """An overloaded queue needs a capacity, even where each measure has its own."""
    try:
        return _model_of(part.stated, options)
    except InputError:
        if not has_numbers(part.table):
            raise
        return _model_of(part.stated, options, largest_capacity(part.table))


def _model_of(stated: list[Stated], options: Options, room: Fraction | None = None) -> Model:
    """The options' model, with what they leave open taken from the `stated` parameters.

    `room` is the capacity, where nothing else gives one.
    """
    whole, typed = options.model, dict(options.named)
    is_open = whole is None or whole.c is None
    taken = [x for x in stated if not x.is_index and (x.varies or is_open or x.name == "service")]
    named = {x.name: x.value for x in taken if x.varies and options.replace}
    replaced = dict(named)
    if named.keys() & _RATES:
        typed.pop("rho", None)
    for name, value in (*typed.items(), *((x.name, x.value) for x in taken)):
        named.setdefault(name, value)
    named.pop("horizon", None)
    if "queue_cost" in named or not named.keys() >= {*_COSTS}:
        # Money gives c and f, and a c with no f is a number of servers.
        named = {k: x for k, x in named.items() if k not in _COSTS or k in typed}
    if whole is not None and (options.fixed or not (replaced or named.keys() - typed.keys())):
        return whole
    model = _built({"capacity": room} | named)
    costs = {k: replaced[k] for k in _COSTS if k in replaced and model.money}
    return model.replace(**costs) if costs else model


def _built(named: Mapping[str, Any]) -> Model:
    """The model of these values. Of rho and the two rates, the first two that are named count."""
    numbers = dict(named)
    law, full_control = numbers.pop("service", None), numbers.pop("full_control", False)
    capacity = None if (room := numbers.pop("capacity", None)) == math.inf else room
    for spare in [name for name in named if name in ("rho", *_RATES)][2:]:
        del numbers[spare]
    if numbers.keys() & _RATES and numbers.get("rho", 0) > 0:
        rho = numbers.pop("rho")
        rate = numbers.get("service_rate") or numbers.get("arrival_rate", 0) / rho
        numbers |= {"service_rate": rate, "arrival_rate": rho * rate}
    if {*_COSTS, "service_rate"} <= numbers.keys() and not numbers.keys() & MONEY:
        rate, c, f = numbers["service_rate"], numbers.pop("c"), numbers.pop("f")
        numbers |= dict(zip(MONEY, (rate, c * rate, 0, f), strict=True))  # in which U is V
    return model_from(law or as_law("exponential"), numbers, full_control, capacity)


def _values_of(model: Model) -> dict[str, Any]:
    rate = model.service_rate
    values = {"service_rate": rate, "arrival_rate": rate and rate * model.rho}
    values |= {name: getattr(model.money, name, None) for name in MONEY}
    own = ("service", "rho", *_COSTS, "capacity", "full_control")
    return values | {name: getattr(model, name) for name in own}


def unused(stated: list[Stated], model: Model, horizon: int | None, where: str) -> list[str]:
    """The parameters that the model does not have. Any other must agree with it."""
    values, slack = _values_of(model) | {"horizon": horizon}, {}
    for mu in (x for x in stated if x.name == "service_rate" and isinstance(x.value, Fraction)):
        if model.service_rate in (None, mu.value):  # then the rates must give the model's rho
            values |= {"service_rate": mu.value, "arrival_rate": model.rho * mu.value}
            slack["arrival_rate"] = model.rho * mu.rounding if mu.value % 1 else Fraction(0)
    for x in (x for x in stated if not (x.is_index and x.varies)):
        if (true := values[x.name]) is not None and not _agrees(x, true, slack.get(x.name, 0)):
            shown = quoted(true) if x.name == "service" else brief_text(true)
            raise InputError(
                f"{where} says that {x.label} is {quoted(x.cell)}, which disagrees with the "
                f"model's {shown}; correct one of them, or leave out the option"
            )
    return [
        x.label for x in stated if values[x.name] is None and not x.is_index and x.value != math.inf
    ]


def _agrees(stated: Stated, true: Any, slack: Fraction | int) -> bool:
    """Whether a number is the true one, or its nearest double, rounded to the digits printed."""
    if stated.name == "service":
        return stated.value is true or _is_same_law(stated.value, true)
    if not isinstance(stated.value, Fraction):
        return False
    double = Fraction(float(true)) if abs(true) < 2**1023 else true
    return bool(min(abs(stated.value - x) for x in (true, double)) <= slack + stated.rounding)


def _is_same_law(*laws: Law) -> bool:
    """One law has many spellings, like erlang:2 and gamma:2. They give the same first a_k."""
    with suppress(InputError):
        models = (Model(law, laws[0].fixed_rho or 1, capacity=1) for law in laws)
        return all(map(math.isclose, *(reals(model, "a", range(4)) for model in models)))
    return False
