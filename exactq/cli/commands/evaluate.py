from typing import Any

import click

from exactq import limits, progress
from exactq.cli.options import build_model, model_options, output_options, subcommand
from exactq.cli.output import Output
from exactq.numbers.read import read_indices
from exactq.solver.evaluate import evaluate


@subcommand
@click.argument("name", metavar="a|p|D|b|V")
@model_options
@click.option("--states", metavar="RANGE", default="0..10", help="Default 0..10.")
@click.option("--j", metavar="RANGE", help="The second index of b. Default 0..10.")
@click.option("--policy", metavar="S,T", help="For V: Enter up to S, Leave from T on.")
@output_options("csv", "latex")
def command(
    name: str, given: dict[str, Any], output: Output, states: str, j: str | None, policy: str | None
) -> None:
    """Give a_k, p_i, D_i, b_ij, or the cost V of any policy.

    \b
    a  the probability of k arrivals during one service
    p  the probability that an arrival finds i customers
    D  the mean of what is then left of the service, in mean services
    b  the probability of j arrivals during what is left
    V  the cost of following --policy; only this needs c and f

    \b
    Examples:
      exactq evaluate p --service deterministic --rho 1/2 --states 200
      exactq evaluate b --service erlang:2 --rho 0.8 --states 2 --j 0..3 --exact
      exactq evaluate V --policy 3,9 --rho 0.8 --c 0.234 --f 7
    """
    model = build_model(given)
    second = "0..10" if j is None and name == "b" else j
    counts = None if second is None else read_indices(second, "--j")
    indices = read_indices(states, "--states")
    size = len(indices) * len(counts or [0]) * (output.digits + 100)
    limits.require("memory", size >> 17, "this much output")
    values = evaluate(model, name, indices, counts, policy=policy, digits=output.digits)
    header = ["i", "j"] if name == "b" else ["i"]
    rows = [(*key, value) if name == "b" else (key, value) for key, value in values.items()]
    if output.format == "json":
        described = [
            dict(zip(header, key, strict=True)) | {"value": output.number(value)}
            for *key, value in progress.track(rows, "Rounding", len(rows))
        ]
        output.json(model, quantity=name, values=described)
        return
    rows[-1][-1].digits()  # an error must come before any output
    output.say(str(model) + ("" if policy is None else f", policy {policy}"), "bold")
    output.say()
    output.table([*header, name], rows)
