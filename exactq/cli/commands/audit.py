from contextlib import suppress
from dataclasses import replace
from typing import Any

import click

from exactq.auditor import report
from exactq.auditor.audit import audit
from exactq.cli.options import (
    READING,
    build_model,
    build_reading,
    model_options,
    output_options,
    plot_option,
    subcommand,
)
from exactq.cli.output import Output
from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.real import rational
from exactq.service.registry import LAWS
from exactq.tabular.reading import Reading


@subcommand
@click.argument("file")
@model_options
@click.option("--horizon", metavar="N", help="The results allow at most N waits.")
@click.option("--tolerance", metavar="X", default="1e-9", help="Default 1e-9.")
@click.option("--strict", is_flag=True, help="Fail on any wrong action, however cheap.")
@click.option("--quantity", metavar="NAME", help="What a column with no known name holds.")
@click.option("--action-codes", metavar="E,W,L", help="The numbers that stand for actions.")
@plot_option
@output_options("csv", "latex")
def command(
    file: str, given: dict[str, Any], output: Output, plot: str | None, **settings: Any
) -> int:
    """Compare a solver's results with the exact ones.

    FILE is CSV, TSV, aligned text, JSON, .npy, .npz or .xlsx, or - for standard input. It has a
    column named state or i, and any of V, U (in money), action, arrival_value, arrival_action,
    a, p, D, and b with j. A bare column is V, from state 0 on.

    The audit fails, with exit code 1, if an error or the regret is past the tolerance, or if an
    invariant is broken. Probabilities are judged by relative error, and the rest by absolute
    error. --format csv lists the error at each state.

    \b
    Examples:
      exactq audit results.csv --rho 0.8 --c 0.234 --f 7
      exactq audit policy.txt --rho 0.8 --c 0.234 --f 7 --action-codes 1,2,3
      ./solver | exactq audit - --quantity p --service erlang:2 --rho 0.8
    """
    model, reading = _model_and_reading(given)
    result = audit(model, file, reading=reading, **settings)
    if plot is not None:
        from exactq.plots.audit import plot_audit

        plot_audit(result, plot)
    if output.format == "json":
        output.json(model, **report.json_fields(result, output.number))
    elif output.format == "text":
        _describe(result, output)
    else:
        _list_errors(result, output)
        for broken in result.broken:  # the list has no row for a NaN, and no verdict
            click.echo(f"broken: {broken}", err=True)
        if not result.ok:
            click.echo(report.conclusion(result), err=True)
    for note in result.notes if output.format != "text" else ():
        click.echo(f"note: {note}", err=True)  # the same numbers give the same output in any file
    return 0 if result.ok else 1


def _model_and_reading(given: dict[str, Any]) -> tuple[Model, Reading]:
    """--column and --sheet choose in the law's file, as in other commands, or else in FILE."""
    reading, law = build_reading(given), given.get("service", "").lower()
    bare = {name: x for name, x in given.items() if name not in READING}
    if not any(usage.removesuffix("FILE") in law for usage in LAWS if usage.endswith("FILE")):
        return build_model(bare), reading
    try:
        return build_model(given), replace(reading, column=None, sheet=None)
    except InputError:
        with suppress(InputError):
            return build_model(bare), reading
        raise


def _describe(result: report.Audit, output: Output) -> None:
    digits = output.asked_digits or report.ERROR_DIGITS
    table, blocks = report.accuracy_table(result, digits), report.paragraphs(result, digits)
    if output.exact:
        blocks += _fractions(result)
    output.say(report.heading(result), "bold")
    if table:
        output.say()
        output.table(table[0], table[1:])
    for block in blocks:
        output.say()
        for text in block:
            output.say(text)
    output.say()
    output.say(report.conclusion(result), "bold green" if result.ok else "bold red")


def _fractions(result: report.Audit) -> list[list[str]]:
    named = {f"absolute error of {name}": x.max_abs_error for name, x in result.quantities.items()}
    if result.actions_compared:
        named["regret"] = result.regret
    if result.arrival_actions_compared:
        named["regret on arrival"] = result.arrival_regret
    exact = {name: None if real is None else real.exact for name, real in named.items()}
    lines = [f"The {name} is exactly {x}." for name, x in exact.items() if x is not None]
    return [lines] if lines else []


def _list_errors(result: report.Audit, output: Output) -> None:
    rows = [
        [
            name,
            *(key if name == "b" else (key, None)),
            rational(number),
            x.true[key],
            x.abs_errors[key],
            x.rel_errors.get(key),
        ]
        for name, x in result.quantities.items()
        for key, number in x.given.items()
    ]
    output.table(["quantity", "i", "j", "given", "true", "abs_error", "rel_error"], rows)
