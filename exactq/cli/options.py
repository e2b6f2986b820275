"""The options that commands share, each group as a decorator."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any

import click

from exactq import limits, progress
from exactq.cli import activity
from exactq.cli.flags import limit_flag
from exactq.cli.output import Output
from exactq.errors import InputError, flag
from exactq.model import Model, model_from
from exactq.notebook import require_picture
from exactq.numbers.read import read_digits, read_whole
from exactq.service.registry import LAWS, read_law
from exactq.tabular.reading import Reading

Command = Callable[..., Any]

NORMALISED = {
    "rho": "The load, between 0 and 1.",
    "c": "The cost of waiting outside, where queueing costs 1.",
    "f": "The cost of leaving, in mean services spent queueing.",
}
RATES = {
    "arrival_rate": "lambda. With the five below, in place of rho, c and f.",
    "service_rate": "mu. Not needed if the law has its own time scale.",
}
COSTS = {
    "queue_cost": "A, per unit of time in the queue.",
    "wait_cost": "B, per unit of time outside it.",
    "reward": "g, for being served.",
    "penalty": "l, for leaving. Default 0.",
}
_NUMBERS = NORMALISED | RATES | COSTS
READING = {
    "column": "In a file: the column to read, by name or number.",
    "decimal": "In a file: the decimal mark, point or comma.",
    "delimiter": "In a file: what parts the columns.",
    "encoding": "In a file: its encoding, like cp1252.",
    "sheet": "In a workbook: the sheet to read.",
    "start": "In a log: the column of times at which service began.",
    "end": "In a log: the column of times at which it ended.",
    "weights": "In a log: the column that counts how often each time occurred.",
    "time_unit": "ms, s, min or h: the unit of durations, and of the rates. Default s.",
    "where": "In a log: keep the rows with COLUMN=VALUE or COLUMN!=VALUE. Repeats; * is any text.",
    "skip_empty": "In a log: leave out the rows whose time is empty.",
    "clock": "hhmm, hhmmss or plain: how to read starts and ends that are bare numbers.",
}
_READING_OPTIONS = [
    click.option(flag(name), is_flag=True, help=text)
    if name == "skip_empty"
    else click.option(flag(name), metavar="TEXT", multiple=name == "where", help=text)
    for name, text in READING.items()
]
_FULL_CONTROL = click.option(
    "--full-control", is_flag=True, help="Decide at arrivals too (M/M/1 only)."
)


def with_options(options: Sequence[Callable[[Command], Command]], command: Command) -> Command:
    for option in reversed(options):
        command = option(command)
    return command


class _Subcommand(click.Command):
    """Runs under the `--max-...` limits, and warns of one-valued options that were repeated."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, ctx.meta["typed"] = self.make_parser(ctx).parse_args(list(args))
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        raised = {
            name: read_whole(value, limit_flag(name), least=1)
            for name in limits.MEANINGS
            if (value := ctx.params.pop(f"max_{name}")) is not None
        }
        with replace(limits.current(), **raised), activity.shown():
            for x, times in Counter(ctx.meta["typed"]).items():
                if times > 1 and isinstance(x, click.Option) and not (x.multiple or x.is_flag):
                    warning = f"{x.opts[0]} was given more than once; only the last is used"
                    progress.note(warning, "warning")
            return super().invoke(ctx)


def subcommand(function: Command) -> click.Command:
    """Make a command that runs under the `--max-...` limits and shows progress on a terminal.

    The function returns its exit code, or nothing for 0.
    """
    names = [limit_flag(name) for name in limits.MEANINGS]
    rows = (" ".join(names[start : start + 5]) for start in (0, 5))
    epilog = "\b\nEach of these takes a number, and raises a limit:\n  " + "\n  ".join(rows)
    hidden = [click.Option([name], hidden=True) for name in names]
    return click.command(cls=_Subcommand, epilog=epilog, params=hidden)(function)


def model_options(command: Command) -> Command:
    """Pass `given`, a dict of the model's options that were typed. See `build_model`."""

    @wraps(command)
    def gathered(**typed: Any) -> Any:
        given = _taken(typed, ["service", *READING, *_NUMBERS, "full_control", "capacity"])
        return command(given=given, **typed)

    laws = f"Default exponential. One of {' '.join(LAWS)}"
    options = [
        click.option("--service", metavar="LAW", help=laws),
        *(click.option(flag(name), metavar="X", help=text) for name, text in _NUMBERS.items()),
        _FULL_CONTROL,
        click.option("--capacity", metavar="K", help="Room for K; not for the decision problem."),
        *_READING_OPTIONS,
    ]
    return with_options(options, gathered)


def grid_options(command: Command) -> Command:
    """The keywords of `sweep` for the models and the workers, with the `numbers` in one dict."""
    numbers = _NUMBERS | {
        "capacity": "The most customers in the system, for the ordinary measures."
    }

    @wraps(command)
    def gathered(**typed: Any) -> Any:
        reading, given = build_reading(_taken(typed, READING)), _taken(typed, numbers)
        return command(reading=reading, numbers=given, **typed)

    laws = "Default exponential. Repeats, and its numbers may be ranges."
    options = [
        click.option("--jobs", metavar="N", help="Worker processes. Default: one a core."),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler."),
        click.option("--service", multiple=True, default=["exponential"], metavar="LAW", help=laws),
        *(click.option(flag(k), multiple=True, metavar="LIST", help=x) for k, x in numbers.items()),
        _FULL_CONTROL,
        *_READING_OPTIONS,
    ]
    return with_options(options, gathered)


def _taken(typed: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Take these options out of the others, and keep those that were given."""
    return {name: x for name in names if (x := typed.pop(name)) not in (None, False, ())}


def build_reading(given: dict[str, Any]) -> Reading:
    return Reading(**{name: given[name] for name in READING if name in given})


def build_model(given: dict[str, Any]) -> Model:
    """The model that the options describe. Its c and f are None where they were left out."""
    law = read_law(given.get("service", "exponential"), build_reading(given))
    numbers = {name: given[name] for name in _NUMBERS if name in given}
    for name, text in numbers.items():
        if re.search(r"\.\.|\.\d+,", text):  # a range or a list, and not a decimal comma
            cure = "for several models use tabulate, sweep or prove"
            raise InputError(f"{flag(name)} takes one number here; {cure}")
    return model_from(law, numbers, given.get("full_control", False), given.get("capacity"))


def plot_option(command: Command) -> Command:
    """Pass `plot`, a file's name or None. A picture that cannot be drawn is refused at once."""

    def checked(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
        require_picture(path)
        return path

    text = "Draw it, as .png, .svg or .pdf."
    return click.option("--plot", metavar="FILE", callback=checked, help=text)(command)


def output_options(*formats: str) -> Callable[[Command], Command]:
    """Pass `output`, an `Output`. `formats` are those offered beside text and json."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gathered(
            *, form: str | None, json: bool, digits: Any, exact: bool, **typed: Any
        ) -> Any:
            if json and form not in (None, "json"):
                raise InputError(f"--json conflicts with --format {form}; give one of them")
            count = None if digits is None else read_digits(digits)
            return command(output=Output("json" if json else form or "text", count, exact), **typed)

        names = ["text", "json", *formats]
        choice = click.Choice(names)
        options = [
            click.option("--digits", metavar="N", help="Significant digits. Default 12; JSON 30."),
            click.option("--exact", is_flag=True, help="Also give fractions, where rational."),
            click.option("--format", "form", type=choice, metavar="NAME", help=", ".join(names)),
            click.option("--json", is_flag=True, help="Short for --format json."),
        ]
        return with_options(options, gathered)

    return decorate
