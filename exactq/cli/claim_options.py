"""The options that choose claims."""

from functools import wraps
from typing import Any

import click

from exactq.claims.verify import DEFAULT_HORIZON
from exactq.cli.options import Command, with_options
from exactq.numbers.read import read_whole


def claim_options(command: Command) -> Command:
    """Pass `asked`, the arguments of `verify` that say what to check."""

    @wraps(command)
    def gathered(*, horizon: str, **typed: Any) -> Any:
        names = "ids", "claim", "over", "assume", "ignore_hypotheses"
        asked = {name: typed.pop(name) for name in names}
        return command(asked=asked | {"horizon": read_whole(horizon, "--horizon")}, **typed)

    options = [
        click.argument("ids", nargs=-1, metavar="[ID]..."),
        click.option("--claim", multiple=True, metavar="TEXT", help="A claim of your own."),
        click.option(
            "--for",
            "over",
            multiple=True,
            metavar="RANGE",
            help="Like i=0..t or x=0..2:0.1; repeats.",
        ),
        click.option("--assume", multiple=True, metavar="TEXT", help="Skip where this is false."),
        click.option(
            "--horizon",
            default=str(DEFAULT_HORIZON),
            metavar="N",
            help=f"Check horizons up to N. Default {DEFAULT_HORIZON}.",
        ),
        click.option("--ignore-hypotheses", is_flag=True, help="Check statements regardless."),
    ]
    return with_options(options, gathered)
