"""What `audit` and `hunt` share: the options of an audit, and its report on the screen."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import click

from exactq.auditor import report
from exactq.auditor.fields import json_fields
from exactq.cli.flags import flagged
from exactq.cli.options import Command, build_reading, with_options
from exactq.cli.output import Output
from exactq.errors import InputError
from exactq.service.law import Law
from exactq.service.registry import LAWS, read_law
from exactq.tabular.reading import Reading


def audit_options(command: Command) -> Command:
    """Pass these keywords of `exactq.audit`."""
    options = [
        click.option("--horizon", metavar="N", help="The results allow at most N waits."),
        click.option("--tolerance", metavar="X", default="1e-9", help="Default 1e-9."),
        click.option("--relative", is_flag=True, help="Judge every value by its relative error."),
        click.option("--strict", is_flag=True, help="Fail on any wrong action, however cheap."),
        click.option("--complete", is_flag=True, help="Fail if a state or a column is left out."),
        click.option("--quantity", metavar="NAME", help="What a column with no known name holds."),
        click.option("--action-codes", metavar="E,W,L", help="The numbers that stand for actions."),
        click.option("--mdp", is_flag=True, help="The results solve the exported MDP."),
    ]
    return with_options(options, command)


def law_and_reading(given: dict[str, Any]) -> tuple[Law, Reading]:
    """The law of the options, and how to read the solver's results.

    --column and --sheet choose in the law's file, as in other commands, or else in the results.
    """
    reading, text = build_reading(given), given.get("service", "exponential")
    if not any(x.removesuffix("FILE") in text.lower() for x in LAWS if x.endswith("FILE")):
        return read_law(text), reading
    try:
        return read_law(text, reading), replace(reading, column=None, sheet=None)
    except InputError:
        with suppress(InputError):
            return read_law(text), reading
        raise


def json_report(result: report.Audit, output: Output) -> dict[str, Any]:
    hints = [{"cause": cause, "text": flagged(text)} for cause, text in result.hints]
    failures = list(map(flagged, result.failures))
    return json_fields(result, output.number) | {"hints": hints, "failures": failures}


def describe(result: report.Audit, output: Output) -> None:
    digits = output.asked_digits or report.ERROR_DIGITS
    table, blocks = report.accuracy_table(result, digits), report.paragraphs(result, digits)
    if output.exact and not result.audits:
        blocks += _fractions(result)
    output.say(report.heading(result), "bold")
    if table:
        output.say()
        output.table(table[0], table[1:])
    for block in blocks:
        output.say()
        for text in block:
            output.say(flagged(text))
    output.say()
    colour = "red" if not result.ok else "yellow" if report.missed(result) else "green"
    output.say(flagged(report.conclusion(result)), f"bold {colour}")


def _fractions(result: report.Audit) -> list[list[str]]:
    named = {f"absolute error of {name}": x.max_abs_error for name, x in result.quantities.items()}
    if result.actions_compared:
        named["regret"] = result.regret
    if result.arrival_actions_compared:
        named["regret on arrival"] = result.arrival_regret
    exact = {name: None if real is None else real.exact for name, real in named.items()}
    lines = [f"The {name} is exactly {x}." for name, x in exact.items() if x is not None]
    return [lines] if lines else []
