from copy import copy
from fractions import Fraction
from typing import Any

import click

from exactq import limits, progress
from exactq.cli.flags import flagged
from exactq.cli.options import build_model, model_options, output_options, plot_option, subcommand
from exactq.cli.output import Output
from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.arithmetic import Kind
from exactq.numbers.digits import decimal_text, trimmed
from exactq.numbers.rational import exact_text, fraction_text, to_fmpq
from exactq.numbers.read import read_indices, read_range
from exactq.numbers.real import outer_text
from exactq.quantities.catalogue import find
from exactq.quantities.entry import CAPACITY, Need, Quantity
from exactq.quantities.evaluate import evaluate
from exactq.quantities.values import Infinite, kind

_MOST_STATES = 100  # shown by default, where there is a capacity


@subcommand
@click.argument("name")
@model_options
@click.option("--states", metavar="RANGE", help="Default 0..10, or up to the capacity.")
@click.option("--j", metavar="RANGE", help="The second index of b. Default 0..10.")
@click.option("--policy", metavar="S,T", help="Follow this: Enter up to S, Leave from T on.")
@click.option("--at", metavar="LIST", help="Numbers or ranges, like 0.5,1..10 or 0..2:0.1.")
@plot_option
@output_options("csv", "latex")
def command(
    name: str, given: dict[str, Any], output: Output, plot: str | None, **typed: str | None
) -> None:
    """Give the value of a quantity for one model.

    `exactq quantities` lists each NAME. A state comes from --states, and a time, a probability
    or the order of a moment from --at. --capacity may be a range, for the loss and for a quantity
    that has no argument. Only the quantities of the smart customer need c and f.

    \b
    Examples:
      exactq evaluate loss --service deterministic --rho 0.8 --capacity 100
      exactq evaluate wait-tail --service erlang:2 --rho 0.95 --at 0..500:100
      exactq evaluate sojourn-quantile --service erlang:3 --rho 0.9 --at 0.99
      exactq evaluate b --service erlang:2 --rho 0.8 --states 2 --j 0..3 --exact
      exactq evaluate V --policy 3,9 --rho 0.8 --c 0.234 --f 7
    """
    entry = find(name)
    entry.require_number()
    model, capacities = _model(entry, given)
    values = _values(entry, model, capacities, typed, output.digits)
    if _finds_capacity(entry) or len(capacities or ()) > 1:
        model = copy(model)  # as it is shown: no one capacity belongs to it
        vars(model)["capacity"] = None
    table = _Table(model, entry, values)
    if plot is not None:
        table.draw(plot)
    if output.format == "json":
        table.write_json(output)
    else:
        table.write(output, "" if typed["policy"] is None else f", policy {typed['policy']}")


def _values(
    entry: Quantity, model: Model, capacities: list[int] | None, typed: dict[str, Any], digits: int
) -> dict[tuple[Any, ...], Any]:
    """Each value under the values of its indices."""
    keywords = [argument.keyword for argument in entry.index]
    j = "0..10" if typed["j"] is None and "j" in keywords else typed["j"]
    counts = None if j is None else read_indices(j, "--j")
    at = None if typed["at"] is None else _points(typed["at"])
    states = range(min(model.capacity or 10, _MOST_STATES) + 1) if "i" in keywords else None
    if typed["states"] is not None:
        if states is None:
            cure = "give --at" if "at" in keywords else "leave it out"
            raise InputError(f"{entry.label} takes no --states; {cure}")
        states = read_indices(typed["states"], "--states")
    size = len(states or at or capacities or [0]) * len(counts or [0]) * (digits + 100)
    limits.require("memory", size >> 17, "this much output")
    places = {"policy": typed["policy"], "at": at, "capacity": capacities}
    found = evaluate(model, entry.name, states, counts, digits=digits, **places)
    if not isinstance(found, dict):
        return {(): found}
    return {key if isinstance(key, tuple) else (key,): value for key, value in found.items()}


def _finds_capacity(entry: Quantity) -> bool:
    return entry.own_capacity and CAPACITY not in entry.arguments


def _model(entry: Quantity, given: dict[str, Any]) -> tuple[Model, list[int] | None]:
    """The model, and the capacities of a quantity that takes a range of them."""
    text = given.get("capacity")
    if _finds_capacity(entry):
        if text is not None:
            raise InputError(f"{entry.label} finds the capacity; leave out --capacity")
        return build_model(given | {"capacity": 1}), None  # any capacity allows any rho
    if text is None and CAPACITY in entry.arguments:
        raise InputError(f"{entry.label} needs {CAPACITY.meaning}; give --capacity")
    if text is not None and CAPACITY in entry.index:
        ranges = [read_indices(part, "--capacity") for part in text.split(",")]
        limits.require("states", sum(map(len, ranges)) - 1, "--capacity")
        capacities = [capacity for part in ranges for capacity in part]
        return build_model(given | {"capacity": capacities[0]}), capacities
    if text is not None and (".." in text or "," in text):
        raise InputError(
            f"{entry.label} does not take several capacities; give one, or use exactq tabulate"
        )
    return build_model(given), None


def _points(text: str) -> list[Fraction]:
    """The numbers of a list, whose items may be ranges. A range's step is 1 unless it is given."""
    points: list[Fraction] = []
    for part in text.split(","):
        low, high, step = read_range(part, "--at")
        if step is None and 0 < high - low < 1:
            raise InputError("this range for --at needs a step; write it like 0.1..0.9:0.1")
        count = (high - low) // (step or 1)
        limits.require("states", len(points) + count, "--at")
        points += [low + k * (step or 1) for k in range(count + 1)]
    return points


class _Table:
    """The values of one quantity, each under the values of its `index`."""

    def __init__(self, model: Model, entry: Quantity, values: dict[tuple[Any, ...], Any]) -> None:
        self.model, self.entry, self.values = model, entry, values
        self.index = () if () in values else entry.index
        unit = "mean services" if model.service_rate is None else "the unit of the rates"
        self.unit = unit if entry.timed else None
        self.bounded = Need.INVERSION in entry.needs and kind(model, entry.name, ()) is Kind.BOUNDS

    def draw(self, path: str) -> None:
        from exactq.plots.measures import draw

        finite = {key: x for key, x in self.values.items() if not isinstance(x, Infinite)}
        if len(self.index) != 1 or not finite:
            ranged = CAPACITY in self.entry.index
            cure = "give a range for --capacity" if ranged else "leave out --plot"
            raise InputError(f"{self.entry.label} has no curve to draw; {cure}")
        values = {point: value for (point,), value in finite.items()}
        draw(str(self.model), self.entry, values, self.unit, path)

    def write_json(self, output: Output) -> None:
        rows = progress.track(self.values.items(), "Rounding", len(self.values))
        values = [self._described(key, value, output) for key, value in rows]
        more: dict[str, Any] = {"time_unit": self.unit} if self.unit else {}
        if Need.INVERSION in self.entry.needs:
            more["bounds_only"] = self.bounded
        output.json(self.model, quantity=self.entry.label, **more, values=values)

    def _described(self, key: tuple[Any, ...], value: Any, output: Output) -> dict[str, Any]:
        place = {argument.keyword: at for argument, at in zip(self.index, key, strict=True)}
        if "at" in place:
            place["at"] = fraction_text(place["at"])
        if _finds_capacity(self.entry):
            place["capacity"] = int(value)
        if isinstance(value, Infinite):
            return place | {"value": None, "infinite": True, "reason": flagged(value.reason)}
        return place | {"value": output.number(value)}

    def write(self, output: Output, policy: str) -> None:
        header = [x.column if x.keyword == "at" else x.keyword for x in self.index]
        header += [self.entry.label, *(["lower", "upper"] if self.bounded else [])]
        rows = [self._row(key, value) for key, value in self.values.items()]
        infinite = [value for value in self.values.values() if isinstance(value, Infinite)]
        *_, last = self.values.values()
        if not isinstance(last, Infinite):
            output.text(last)  # an error must come before any output
        output.say(f"{self.model}{policy}", "bold")
        if self.unit:
            output.say(f"Times are in {self.unit}.")
        if self.bounded:
            output.say("This law has only bounds. Each value shows the digits that they prove.")
        output.say()
        output.table(header, rows)
        if infinite:
            output.paragraph(f"T{flagged(infinite[0].reason)[1:]}.")

    def _row(self, key: tuple[Any, ...], value: Any) -> list[object]:
        shown = int(value) if self.entry.whole else value
        place = [at if x.whole else _short(at) for x, at in zip(self.index, key, strict=True)]
        return [*place, shown, *(outer_text(value, 8) if self.bounded else ())]


def _short(point: Fraction) -> str:
    """The point as it would be typed. A tiny decimal gets an exponent."""
    places = len(fraction_text(point.denominator)) + 20
    if not 0 < point < Fraction(1, 10**5) or 10**places % point.denominator:
        return exact_text(point)
    return trimmed(decimal_text(to_fmpq(point), places))
