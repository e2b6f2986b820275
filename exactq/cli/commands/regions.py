from typing import Any

import click

from exactq import limits, progress
from exactq.cli.options import build_model, model_options, output_options, plot_option, subcommand
from exactq.cli.output import Output
from exactq.errors import InputError
from exactq.numbers.rational import fraction_text
from exactq.numbers.read import read_indices, read_range
from exactq.solver.regions import Region, regions
from exactq.solver.solution import notable_states

_MANY = 20  # with more regions than this, the screen shows V only at the states asked for


@subcommand
@model_options
@click.option("--states", metavar="RANGE", help="The states at which to give V.")
@plot_option
@output_options("csv", "latex")
def command(given: dict[str, Any], output: Output, states: str | None, plot: str | None) -> None:
    """Split a range of c into intervals with one optimal policy each.

    On each interval V(i) = intercept + slope * c. A breakpoint belongs to the
    interval above it.

    \b
    Examples:
      exactq regions --rho 0.8 --f 7 --c 0.2..0.6 --exact
      exactq regions --service deterministic --rho 0.8 --f 7 --c 0.1..1 --states 7
    """
    if "c" not in given:
        raise InputError("regions needs a range of c, with --rho and --f; give --c LOW..HIGH")
    low, high, step = read_range(given.pop("c"), "--c")
    if step is not None:
        raise InputError("regions finds its own breakpoints; give --c LOW..HIGH with no step")
    asked = None if states is None else read_indices(states, "--states")
    model = build_model(given)
    found = regions(model, low, high, digits=output.digits)
    size = len(found) * (len(asked or range(20)) * (output.digits + 100))
    limits.require("memory", size >> 16, "this much output")
    if plot is not None:
        found.plot(plot)

    def lines(region: Region) -> list[tuple[Any, ...]]:
        return [(i, *region.value(i)) for i in asked or notable_states(region.policy)]

    if output.format == "json":
        described = [
            {
                "c_low": output.number(region.c_low),
                "c_high": output.number(region.c_high),
                "includes_low": True,
                "includes_high": region.includes_high,
                **region.policy._asdict(),
                "values": [
                    {"i": i, "intercept": output.number(base), "slope": output.number(slope)}
                    for i, base, slope in lines(region)
                ],
            }
            for region in progress.track(found, "Rounding", len(found))
        ]
        output.json(model, c=[fraction_text(low), fraction_text(high)], regions=described)
        return
    ends = [(*region.policy, region.c_low, region.c_high) for region in found]
    if output.format != "text" and asked:
        rows = [(*end, *line) for end, x in zip(ends, found, strict=True) for line in lines(x)]
        output.table(["s", "t", "c_low", "c_high", "i", "intercept", "slope"], rows)
        return
    output.say(str(model), "bold")
    output.say("Each interval includes c_low; only the last includes c_high.")
    output.say()
    output.table(["s", "t", "c_low", "c_high"], ends)
    if output.format == "text":
        rows = [
            (*region.policy, *line)
            for region in (found if asked or len(found) <= _MANY else ())
            for line in lines(region)
            if asked or region.policy.action(line[0]) == "W"
        ]
        if not rows:
            output.paragraph("--states gives V on each interval, as an affine function of c.")
            return
        output.paragraph(
            "V(i) = intercept + slope * c. It is i at Enter states and f at Leave states."
        )
        output.say()
        output.table(["s", "t", "i", "intercept", "slope"], rows)
