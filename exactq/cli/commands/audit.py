from typing import Any

import click

from exactq import progress
from exactq.auditor import report
from exactq.auditor.audit import audit_models
from exactq.auditor.models import typed_options
from exactq.auditor.settings import read_settings
from exactq.cli.audit_report import audit_options, describe, json_report, law_and_reading
from exactq.cli.flags import flagged
from exactq.cli.options import model_options, output_options, plot_option, subcommand
from exactq.cli.output import Output
from exactq.formats.text import printable


@subcommand
@click.argument("file")
@model_options
@audit_options
@click.option("--at", metavar="X", help="The x, q or order of a lone value.")
@plot_option
@output_options("csv", "latex")
def command(
    file: str, given: dict[str, Any], output: Output, plot: str | None, **settings: Any
) -> int:
    """Compare a solver's results with the exact ones.

    FILE is a table, JSON, a saved array or console output, or - for standard input. It may hold
    action, U (in money), L, Lq, W, Wq and any of `exactq quantities`, beside a column such as
    state, capacity or x, or under a header such as V(5). A bare column is V, from state 0 on.
    Columns such as rho and service give each row its own model, and options give the rest.

    The audit fails, with exit code 1, if an error or the regret is past the tolerance, or if an
    invariant is broken. Probabilities are judged by relative error, and the rest by absolute
    error, with times in mean services. --format csv lists the error of each number.

    \b
    Examples:
      exactq audit results.csv --rho 0.8 --c 0.234 --f 7 --complete
      exactq audit golden.csv --service erlang:2 --relative
      ./solver | exactq audit - --quantity loss --rho 0.8 --capacity 100
    """
    law, reading = law_and_reading(given)
    options = typed_options(law, given)
    result = audit_models(options, file, read_settings(settings | {"reading": reading}))
    if plot is not None:
        result.plot(plot)
    for note in report.reading_notes(result) if output.format != "text" else ():
        progress.note(note)
    if output.format == "json":
        fields = json_report(result)
        if result.audits or options.model is None:
            fields["models"] = result.models
            fields["failed"] = [
                {"model": x.model and x.model.to_json(), "audit": json_report(x)}
                for x in result.failed
            ]
        output.json(result.model, **fields)
    elif output.format == "text":
        describe(result, output)
    else:
        output.table(*report.error_table(result))
        # The list has no row for a NaN, and no verdict.
        for broken in (broken for x in result.failed for broken in x.broken):
            click.echo(f"broken: {broken}", err=True)
        if not result.ok or report.missed(result):
            click.echo(printable(flagged(report.conclusion(result))), err=True)
    return 0 if result.ok else 1
