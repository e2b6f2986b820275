from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import click

from exactq import limits, progress
from exactq.cli.flags import flagged
from exactq.cli.options import build_model, model_options, output_options, plot_option, subcommand
from exactq.cli.output import Output
from exactq.errors import InputError
from exactq.measures.evaluate import MEASURES, Infinite, evaluate, read_name
from exactq.measures.formulas import MEANS
from exactq.measures.values import WAITS, is_bounded
from exactq.model import Model
from exactq.numbers.rational import exact_text, fraction_text
from exactq.numbers.read import read_indices, read_range
from exactq.numbers.real import outer_text

_TIMED = ("mean_wait", "mean_sojourn", *WAITS)
_AT = {"wait_tail": "x", "wait_cdf": "x", "wait_quantile": "q", "least_capacity": "loss"}
_MOST_STATES = 100  # shown by default, where there is a capacity


@subcommand
@click.argument("name")
@model_options
@click.option("--states", metavar="RANGE", help="Default 0..10, or up to the capacity.")
@click.option("--j", metavar="RANGE", help="The second index of b. Default 0..10.")
@click.option("--policy", metavar="S,T", help="For V: Enter up to S, Leave from T on.")
@click.option("--at", metavar="LIST", help="Numbers or ranges, like 0.5,1..10 or 0..2:0.1.")
@plot_option
@output_options("csv", "latex")
def command(
    name: str, given: dict[str, Any], output: Output, plot: str | None, **typed: str | None
) -> None:
    """Give a measure of the queue, or one of the paper's quantities.

    \b
    NAME is a measure of the M/G/1 queue, with or without a --capacity:
      p               the probability of i customers, for each of --states
      tail            the probability of more than i
      mean-length     the mean number in the system
      mean-wait       the mean time before service
      mean-sojourn    the mean time in the system
      loss            the share of arrivals lost; --capacity may be a range
      least-capacity  the least capacity whose loss is at most --at
      wait-tail       the probability of waiting longer than --at
      wait-cdf        the probability of waiting no longer
      wait-quantile   the least wait whose wait-cdf reaches --at

    \b
    or a quantity of the decision problem:
      a  the probability of k arrivals during one service
      D  the mean service left when an arrival finds i, in mean services
      b  the probability of j arrivals during what is left
      V  the cost of following --policy; only this needs c and f

    \b
    Examples:
      exactq evaluate loss --service deterministic --rho 0.8 --capacity 100
      exactq evaluate wait-tail --service erlang:2 --rho 0.95 --at 0..500:100
      exactq evaluate b --service erlang:2 --rho 0.8 --states 2 --j 0..3 --exact
      exactq evaluate V --policy 3,9 --rho 0.8 --c 0.234 --f 7
    """
    table = _table(read_name(name), given, typed, output.digits)
    if plot is not None:
        table.draw(plot)
    if output.format == "json":
        table.write_json(output)
    else:
        table.write(output, "" if typed["policy"] is None else f", policy {typed['policy']}")


def _table(name: str, given: dict[str, Any], typed: dict[str, Any], digits: int) -> "_Table":
    model, capacities = _model(name, given)
    j = "0..10" if typed["j"] is None and name == "b" else typed["j"]
    counts = None if j is None else read_indices(j, "--j")
    at = None if typed["at"] is None else _points(typed["at"])
    states = _states(name, model, typed["states"])
    size = len(states or at or capacities or [0]) * len(counts or [0]) * (digits + 100)
    limits.require("memory", size >> 17, "this much output")
    places = {"policy": typed["policy"], "at": at, "capacity": capacities}
    found = evaluate(model, name, states, counts, digits=digits, **places)
    if name == "least_capacity" or len(capacities or ()) > 1:
        model = copy(model)  # as it is shown: no one capacity belongs to it
        vars(model)["capacity"] = None
    if not isinstance(found, dict):
        return _Table(model, name, [], {(): found})
    keys = ["i", "j"] if name == "b" else [MEASURES.get(name, "i")]
    return _Table(model, name, keys, {k if name == "b" else (k,): x for k, x in found.items()})


def _model(name: str, given: dict[str, Any]) -> tuple[Model, list[int] | None]:
    """The model, and the capacities of a measure that takes a range of them."""
    text = given.get("capacity")
    if name == "least_capacity":
        if text is not None:
            raise InputError("least-capacity finds the capacity; leave out --capacity")
        return build_model(given | {"capacity": 1}), None  # any capacity allows any rho
    if text is None and name == "loss":
        raise InputError("loss needs the room in the system; give --capacity")
    if text is not None and MEASURES.get(name) == "capacity":
        ranges = [read_indices(part, "--capacity") for part in text.split(",")]
        limits.require("states", sum(map(len, ranges)) - 1, "--capacity")
        capacities = [capacity for part in ranges for capacity in part]
        return build_model(given | {"capacity": capacities[0]}), capacities
    if text is not None and (".." in text or "," in text):
        raise InputError("only the loss and the means take several capacities; give one")
    return build_model(given), None


def _states(name: str, model: Model, text: str | None) -> range | None:
    if text is not None:
        if MEASURES.get(name, "i") != "i":
            cure = "give --at" if name in _AT else "leave it out"
            raise InputError(f"{name.replace('_', '-')} takes no --states; {cure}")
        return read_indices(text, "--states")
    if MEASURES.get(name, "i") != "i":
        return None
    return range(min(model.capacity or 10, _MOST_STATES) + 1)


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


@dataclass(frozen=True)
class _Table:
    """The values of one quantity, each under its `keys`: i, j, at or capacity."""

    model: Model
    name: str
    keys: list[str]
    values: dict[tuple[Any, ...], Any]

    @property
    def label(self) -> str:
        return self.name.replace("_", "-")

    @property
    def unit(self) -> str:
        return "mean services" if self.model.service_rate is None else "the unit of the rates"

    def draw(self, path: str) -> None:
        from exactq.plots.measures import Measured, draw

        if len(self.keys) != 1:
            cure = "give a range for --capacity" if self.name in MEANS else "leave out --plot"
            raise InputError(f"{self.label} has no curve to draw; {cure}")
        values = {point: value for (point,), value in self.values.items()}
        draw(Measured(str(self.model), self.name, values, self.unit), path)

    def write_json(self, output: Output) -> None:
        rows = progress.track(self.values.items(), "Rounding", len(self.values))
        values = [self._described(key, value, output) for key, value in rows]
        more: dict[str, Any] = {"time_unit": self.unit} if self.name in _TIMED else {}
        if self.name in WAITS:
            more["bounds_only"] = is_bounded(self.model, self.name)
        output.json(self.model, quantity=self.label, **more, values=values)

    def _described(self, key: tuple[Any, ...], value: Any, output: Output) -> dict[str, Any]:
        place = dict(zip(self.keys, key, strict=True))
        if "at" in place:
            place["at"] = fraction_text(place["at"])
        if self.name == "least_capacity":
            place["capacity"] = int(value.exact)
        if isinstance(value, Infinite):
            return {"value": None, "infinite": True, "reason": flagged(value.reason)}
        return place | {"value": output.number(value)}

    def write(self, output: Output, policy: str) -> None:
        bounded = is_bounded(self.model, self.name)
        header = [_AT[self.name] if key == "at" else key for key in self.keys]
        header += [self.label, *["lower", "upper"] * bounded]
        rows = [self._row(key, value, bounded) for key, value in self.values.items()]
        *_, last = self.values.values()
        if not isinstance(last, Infinite):
            output.text(last)  # an error must come before any output
        output.say(f"{self.model}{policy}", "bold")
        if self.name in _TIMED:
            output.say(f"Times are in {self.unit}.")
        if bounded:
            output.say("This law has only bounds. Each value shows the digits that they prove.")
        output.say()
        output.table(header, rows)
        if isinstance(last, Infinite):
            output.say()
            output.say(f"T{flagged(last.reason)[1:]}.")

    def _row(self, key: tuple[Any, ...], value: Any, bounded: bool) -> list[object]:
        shown = int(value.exact) if self.name == "least_capacity" else value
        place = [_short(point) if self.keys == ["at"] else point for point in key]
        return [*place, shown, *(outer_text(value, 8) if bounded else ())]


def _short(point: Fraction) -> str:
    """The point as it would be typed. A tiny decimal gets an exponent."""
    places = len(fraction_text(point.denominator)) + 20
    scaled = point * 10**places
    if not 0 < point < Fraction(1, 10**5) or scaled.denominator > 1:
        return exact_text(point)
    figures = fraction_text(scaled)
    return f"{f'{figures[0]}.{figures[1:]}'.rstrip('0').rstrip('.')}e{len(figures) - 1 - places}"
