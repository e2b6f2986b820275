import shlex
from typing import Any

import click

from exactq import limits
from exactq.auditor.report import gravest
from exactq.auditor.settings import read_settings
from exactq.cli.audit_report import audit_options, describe, json_report, law_and_reading
from exactq.cli.flags import flagged
from exactq.cli.options import model_options, output_options, plot_option, subcommand
from exactq.cli.output import Output, write
from exactq.formats.text import printable
from exactq.hunting.command import Command
from exactq.hunting.processes import leaving_no_process
from exactq.hunting.search import BUDGET, Hunt
from exactq.hunting.space import Case, Space, decimal
from exactq.notebook import picture
from exactq.numbers.rational import fraction_text
from exactq.numbers.read import read_number

_NOT_REPLAYED = ("budget", "seed", "jobs", "plot", "solver", "json", "form")


@subcommand
@click.argument("solver", nargs=-1, metavar="-- COMMAND...")
@model_options
@click.option("--at", metavar="RANGE", help="The times, probabilities or orders to try.")
@audit_options
@click.option(
    "--budget", metavar="N", default=str(BUDGET), help=f"Models to try. Default {BUDGET}."
)
@click.option("--seed", metavar="N", default="0", help="The same seed tries the same models.")
@click.option("--timeout", metavar="SECONDS", default="60", help="For each run. Default 60.")
@click.option("--jobs", metavar="N", default="1", help="Runs at a time. Default 1.")
@plot_option
@output_options()
def command(given: dict[str, Any], output: Output, **options: Any) -> int:
    """Search for a model on which a solver goes wrong.

    Each parameter is a number or a range, LOW..HIGH or LOW..HIGH:STEP. COMMAND runs once for each
    model, with no shell, and what it prints must pass a complete audit. A failure is shrunk to a
    simple model, and gives exit code 1.

    In COMMAND, {rho}, {c}, {f}, {capacity}, {x}, {service} and the other parameters in braces
    stand for their values. {states} is how many states are wanted, and {mdp} is the path of the
    model as exactq export writes it.

    \b
    Examples:
      exactq hunt --service erlang:2 --rho 0.1..0.99 --c 0.01..1 --f 1..50 \\
          -- Rscript solver.R {rho} {c} {f}
      exactq hunt --rho 0.1..2 --capacity 1..200 --quantity loss \\
          -- ./loss {rho} {capacity}
    """
    law, reading = law_and_reading(given)
    settings = read_settings(options | {"reading": reading, "at": None})
    space = Space(law, given | {"at": options["at"]}, given.get("full_control", False), settings)
    solver = Command(options["solver"], space, options["timeout"], options["jobs"])
    with leaving_no_process():
        found = Hunt(space, solver, options["budget"], options["seed"])
    if options["plot"] is not None:
        picture("hunt", found, options["plot"])
    (_json if output.format == "json" else _text)(found, output)
    return 0 if found.failure is None else 1


def _text(found: Hunt, output: Output) -> None:
    first, *rest = found.outcome()
    output.say(first, "bold green" if found.failure is None else "bold red")
    for line in rest:
        output.say(flagged(line))
    if found.failure is not None:
        output.say()
        describe(found.failure.report, output)
        output.paragraph("To replay it:")
        write(printable(_replay(found.failure.case)))


def _json(found: Hunt, output: Output) -> None:
    failure, worst = found.failure, found.ranked[0]
    error, model = gravest(worst.report), worst.case.model.to_json()
    at = failure.case.at if failure else None
    output.json(
        failure.case.model if failure else None,
        found=failure is not None,
        tried=len(found.trials),
        seed=found.seed,
        at=None if at is None else fraction_text(at),
        kind=failure and failure.kind,
        audit=failure and json_report(failure.report),
        replay=failure and _replay(failure.case),
        shrink_runs=len(found.shrinking),
        largest_error=error and {"what": error[1], "value": error[2], "model": model},
        not_judged=[flagged(str(reason)) for reason in found.not_judged],
    )


def _replay(case: Case) -> str:
    """The command line that was typed, with each range narrowed to the failing value."""
    context = click.get_current_context()
    typed = {k: x for k, x in context.params.items() if k not in _NOT_REPLAYED}
    usual, raised = vars(limits.Limits()), vars(limits.current())
    typed |= {f"max_{name}": x for name, x in raised.items() if x != usual[name]}
    for name, value in case.point.items():
        typed[name] = text if read_number(text := decimal(value)) == value else fraction_text(value)
    words = ["exactq", "hunt"]
    for option in context.command.params:
        setting = typed.get(option.name or "")
        for x in setting if isinstance(setting, tuple) else [setting]:  # an option may repeat
            if x not in (None, False, option.default):
                words += [option.opts[0]] if x is True else [option.opts[0], str(x)]
    return shlex.join([*words, "--", *context.params["solver"]])
