"""The options of the commands that work on a grid of models."""

from functools import wraps
from typing import Any

import click

from exactq.cli import options
from exactq.cli.options import Command
from exactq.errors import flag

_NUMBERS = options.NORMALISED | options.RATES | options.COSTS
_NUMBERS["capacity"] = "The most customers in the system, for the ordinary measures."


def grid_options(command: Command) -> Command:
    """Pass `grid`, the keywords of `sweep` for the models and the workers. Each may repeat."""

    @wraps(command)
    def gathered(**typed: Any) -> Any:
        reading = options.build_reading({name: typed.pop(name) for name in options.READING})
        names = "service", *_NUMBERS, "full_control", "jobs", "scheduler"
        grid = {name: x for name in names if (x := typed.pop(name)) not in (None, ())}
        return command(grid=grid | {"reading": reading}, **typed)

    service = "Default exponential. Repeats, and its numbers may be ranges."
    declared = [
        click.option("--jobs", metavar="N", help="Worker processes. Default: one a core."),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler."),
        click.option("--service", multiple=True, metavar="LAW", help=service),
        *(
            click.option(flag(name), multiple=True, metavar="LIST", help=text)
            for name, text in _NUMBERS.items()
        ),
        click.option("--full-control", is_flag=True, help="Decide at arrivals too (M/M/1 only)."),
        *options.reading_options(),
    ]
    return options.with_options(declared, gathered)
