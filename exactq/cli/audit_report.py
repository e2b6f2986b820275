"""What `audit` and `hunt` share: the options of an audit, and its report as text or JSON."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import click

from exactq.auditor import report
from exactq.auditor.names import index_of
from exactq.auditor.regret import WrongAction
from exactq.auditor.truth import UNLIMITED, Key, key_text
from exactq.cli.flags import flagged
from exactq.cli.options import Command, build_reading, with_options
from exactq.cli.output import Output
from exactq.errors import InputError
from exactq.numbers.rational import fraction_text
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


def json_report(audit: report.Audit) -> dict[str, Any]:
    def listed(wrong: list[WrongAction]) -> list[dict[str, Any]]:
        return [{"i": x.i, "given": x.given, "optimal": x.optimal} for x in wrong]

    return {
        "verdict": audit.verdict,
        "horizon": audit.horizon,
        "tolerance": fraction_text(audit.tolerance),
        "relative": audit.relative,
        "strict": audit.strict,
        "policy": None if audit.policy is None else audit.policy._asdict(),
        "quantities": {
            name: {
                "compared": len(x.given),
                "judged_by": x.judged_by,
                "scale": x.scale and fraction_text(x.scale),
                "max_abs_error": x.max_abs_error,
                "max_rel_error": x.max_rel_error,
                "max_ulps": x.max_ulps,
                "correct_digits": x.correct_digits,
                "worst_state": _json_key(x.worst_state),
                "first_past_tolerance": _json_key(x.first_past_tolerance),
                "indexed_by": index_of(name),
                "bound": x.bound,
            }
            for name, x in audit.quantities.items()
        },
        "actions_compared": audit.actions_compared,
        "wrong_actions": listed(audit.wrong_actions),
        "regret": audit.regret,
        "regret_state": audit.regret_state,
        "regret_U": audit.regret_U,
        "arrival_actions_compared": audit.arrival_actions_compared,
        "wrong_arrival_actions": listed(audit.wrong_arrival_actions),
        "arrival_regret": audit.arrival_regret,
        "failures": list(map(flagged, audit.failures)),
        "broken": [x._asdict() | {"states": [*map(_json_key, x.states)]} for x in audit.broken],
        "hints": [{"cause": cause, "text": flagged(text)} for cause, text in audit.hints],
        "complete": audit.complete,
        "coverage": {name: x._asdict() for name, x in (audit.coverage or {}).items()},
        "not_compared": audit.not_compared,
        "skipped": [line._asdict() for line in audit.skipped],
        "reported_failures": [line._asdict() for line in audit.reported_failures],
    }


def _json_key(key: Key) -> Key:
    if isinstance(key, Fraction):
        return fraction_text(key) if key.denominator > 1 else int(key)
    return key_text(key) if key == UNLIMITED else key


def describe(result: report.Audit, output: Output) -> None:
    digits = output.asked_digits or report.ERROR_DIGITS
    table, blocks = report.accuracy_table(result, digits), report.paragraphs(result, digits)
    if output.exact and not result.audits and (fractions := _fractions(result)):
        blocks.append(fractions)
    output.say(report.heading(result), "bold")
    if table:
        output.say()
        output.table(table[0], table[1:])
    for block in blocks:
        output.say()
        for text in block:
            output.say(flagged(text))
    colour = "red" if not result.ok else "yellow" if report.missed(result) else "green"
    output.paragraph(flagged(report.conclusion(result)), f"bold {colour}")


def _fractions(result: report.Audit) -> list[str]:
    named = {f"absolute error of {name}": x.max_abs_error for name, x in result.quantities.items()}
    named |= report.regrets(result)
    exact = {name: None if real is None else real.exact for name, real in named.items()}
    return [f"The {name} is exactly {x}." for name, x in exact.items() if x is not None]
