from typing import Any

import click

from exactq import progress
from exactq.auditor import report
from exactq.auditor.audit import audit
from exactq.cli.audit_report import audit_options, describe, json_report, with_reading
from exactq.cli.flags import flagged, printable
from exactq.cli.options import (
    build_model,
    model_options,
    output_options,
    plot_option,
    subcommand,
)
from exactq.cli.output import Output


@subcommand
@click.argument("file")
@model_options
@audit_options
@click.option("--at", metavar="X", help="The x or q of a lone value of a measure.")
@plot_option
@output_options("csv", "latex")
def command(
    file: str, given: dict[str, Any], output: Output, plot: str | None, **settings: Any
) -> int:
    """Compare a solver's results with the exact ones.

    FILE is a table, JSON, a saved array or console output, or - for standard input. Beside a
    column named state it may have V, U (in money), action, arrival_value, arrival_action, a, p,
    D, tail, and b with j. It may also hold loss beside capacity, wait_tail or wait_cdf beside x,
    and mean_length, mean_wait or mean_sojourn. A bare column is V, from state 0 on. The solution
    of an exported MDP is taken as it comes.

    The audit fails, with exit code 1, if an error or the regret is past the tolerance, or if an
    invariant is broken. Probabilities are judged by relative error, and the rest by absolute
    error. --format csv lists the error at each state.

    \b
    Examples:
      exactq audit results.csv --rho 0.8 --c 0.234 --f 7 --complete
      exactq audit policy.txt --rho 0.8 --c 0.234 --f 7 --action-codes 1,2,3
      ./solver | exactq audit - --quantity loss --rho 0.8 --capacity 100
    """
    model, reading = with_reading(given, build_model)
    result = audit(model, file, reading=reading, **settings)
    if plot is not None:
        from exactq.plots.audit import draw

        draw(result, plot)
    for note in report.reading_notes(result) if output.format != "text" else ():
        progress.note(note)
    if output.format == "json":
        output.json(model, **json_report(result, output))
    elif output.format == "text":
        describe(result, output)
    else:
        output.table(report.ERROR_COLUMNS, report.error_rows(result))
        for broken in result.broken:  # the list has no row for a NaN, and no verdict
            click.echo(f"broken: {broken}", err=True)
        if not result.ok or report.missed(result):
            click.echo(printable(flagged(report.conclusion(result))), err=True)
    return 0 if result.ok else 1
