from typing import Any

import click

from exactq.cli.options import build_model, model_options, subcommand
from exactq.cli.output import Output
from exactq.mdp.export import export
from exactq.numbers.read import read_digits


@subcommand
@model_options
@click.option("--out", metavar="FILE", required=True, help="The file to write.")
@click.option("--format", "form", metavar="NAME", help="npz, prism or drn. Default by suffix.")
@click.option("--digits", metavar="N", help="Round a_k to N places. Default exact, or else 30.")
@click.option("--json", is_flag=True, help="Report what was written as JSON.")
def command(
    given: dict[str, Any], out: str, form: str | None, digits: str | None, json: bool
) -> None:
    """Write the model as a finite MDP with the same optimum.

    npz holds arrays for pymdptoolbox (P, R) and QuantEcon (R, Q, beta), where R is minus the
    cost. prism and drn are for Storm, in exact fractions where the law is rational.

    \b
    Examples:
      exactq export --rho 0.8 --c 0.234 --f 7 --out queue.npz
      exactq export --service erlang:2 --rho 0.8 --c 0.234 --f 7 \\
          --format drn --out queue.drn
    """
    model, output = build_model(given), Output("json" if json else "text", None, False)
    mdp = export(model, out, format=form, digits=None if digits is None else read_digits(digits))
    if json:
        output.json(model, file=out, states=mdp.cut + 2, cut=mdp.cut, rounding=mdp.rounding)
    output.say(str(model), "bold")
    output.say(
        f"Wrote {out}: {mdp.cut + 2} states. State {mdp.cut} stands for every queue of {mdp.cut} "
        f"or more, where Leave is optimal, and state {mdp.cut + 1} is the end."
    )
    output.say(mdp.rounding)
    if model.money is not None:
        output.say("Costs are normalised: a value V is worth V A / mu - g in money.")
