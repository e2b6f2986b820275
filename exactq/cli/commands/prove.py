import shlex
from fractions import Fraction
from typing import Any

import click

from exactq import progress
from exactq.claims.result import evidence, place
from exactq.cli import activity
from exactq.cli.claim_options import claim_options
from exactq.cli.flags import flagged
from exactq.cli.options import (
    COSTS,
    RATES,
    build_reading,
    model_options,
    output_options,
    plot_option,
    subcommand,
)
from exactq.cli.output import Output, write
from exactq.errors import InputError, flag
from exactq.formats.text import printable
from exactq.numbers.rational import exact_text
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.ranges.box import described, read_box
from exactq.ranges.drawing import require_plane
from exactq.ranges.extreme import Extreme, maximize, minimize
from exactq.ranges.prove import HORIZON, prove
from exactq.ranges.report.points import point_text
from exactq.ranges.result import Interrupted, RangeReport, RangeResult
from exactq.service.registry import read_law

_COLOURS = {"holds": "green", "refuted": "bold red", "undecided": "yellow"}
_SHOWN = 5  # open boxes on the screen
_ENOUGH = 6  # digits of an extreme, below which it counts as undecided


@subcommand
@claim_options
@click.option("--maximize", "greatest", metavar="TEXT", help="Find the greatest value of this.")
@click.option("--minimize", "least", metavar="TEXT", help="Find the least value of this.")
@click.option("--strict", is_flag=True, help="Exit 3 if a claim is narrowed, or tests nothing.")
@click.option("--jobs", metavar="N", help="Processes for a long proof. Default: one a core.")
@click.option("--certificate", metavar="FILE", help="Write a proof for exactq check.")
@plot_option
@model_options
@output_options()
def command(
    asked: dict[str, Any],
    greatest: str | None,
    least: str | None,
    strict: bool,
    jobs: Any,
    certificate: str | None,
    plot: str | None,
    given: dict[str, Any],
    output: Output,
) -> int:
    """Prove a claim for every real rho, c and f in a box, or refute it exactly.

    Each of --rho, --c and --f is a number or an interval, LOW..HIGH. An end where
    there is no model, as in --rho 0..1, is left out. Claims are those of verify: your
    own, or built-in ones by id. --plot needs two intervals.

    \b
    Examples:
      exactq prove concave --rho 0.5..0.9 --c 0.2..0.6 --f 2..8
      exactq prove --rho 0..1 --claim 'p(2) < 4/27'
      exactq prove --rho 0.7..0.8 --c 0.22..0.25 --f 7 --maximize 'V(5)'
    """
    if timed := [name for name in RATES | COSTS if name in given]:
        raise InputError(f"a box has no {flag(timed[0])}; give --rho, --c and --f")
    law = read_law(given.get("service", "exponential"), build_reading(given))
    numbers = {name: given.get(name) for name in ("rho", "c", "f")}
    options = {"full_control": given.get("full_control", False), "capacity": given.get("capacity")}
    box = read_box(law, numbers, **options)
    arguments: dict[str, Any] = numbers | options | {"digits": max(output.digits, DEFAULT_DIGITS)}
    goals = [x for x in ((maximize, greatest), (minimize, least)) if x[1] is not None]
    if goals:
        if goals[1:] or asked["ids"] or asked["claim"] or plot or certificate:
            extras = "claim, picture, certificate or other goal"
            raise InputError(f"--maximize and --minimize take no {extras}")
        arguments |= {"over": asked["over"], "assume": asked["assume"], "digits": output.digits}
        [(find, expression)] = goals
        try:
            found = find(law, expression or "", **arguments)
        except KeyboardInterrupt as interrupt:
            progress.note(str(interrupt))
            activity.stop()
            raise
        return _extreme(found, find is maximize, strict, output)
    if plot is not None:
        require_plane(box)
        if len(asked["ids"]) + len(asked["claim"]) > 1:
            raise InputError("a picture shows one claim; give only one with --plot")
    try:
        report = prove(law, **arguments, **asked, strict=strict, jobs=jobs, certificate=certificate)
    except Interrupted as stop:
        _report(stop.report, output)
        raise
    _report(report, output)
    if plot is not None:
        report.plot(plot)
    return 0 if report else 1 if any(x.verdict == "refuted" for x in report.claims) else 3


_horizon = next(x for x in command.params if isinstance(x, click.Option) and x.name == "horizon")
_horizon.default, _horizon.help = str(HORIZON), f"Prove horizons up to N. Default {HORIZON}."


def _report(report: RangeReport, output: Output) -> None:
    box = report.claims[0].question.box
    if output.format == "json":
        output.json(None, box=box.to_json(), claims=[_json(x, output) for x in report.claims])
        return
    output.title(str(box))
    for result in report.claims:
        _describe(result, output, 0)
    output.paragraph(f"{report.summary}.", "bold")


def _json(result: Any, output: Output) -> dict[str, Any]:
    fields: dict[str, Any] = result.to_json(output.digits, output.exact)
    parts = [_json(part, output) for part in result.parts]
    return fields | {"scope": flagged(result.scope), "command": _replay(result), "parts": parts}


def _describe(result: Any, output: Output, indent: int) -> None:
    output.say(f"{result.id}: {result.label}", _COLOURS.get(result.verdict, "dim"), indent)
    for part in result.parts:
        _describe(part, output, indent + 2)
    for line in () if result.parts else filter(None, _lines(result, output)):
        output.say(line, indent=indent + 4)
    if not result.parts and (replay := _replay(result)):
        write(" " * (indent + 4) + printable(replay))  # on one line, so that it can be copied


def _lines(result: RangeResult, output: Output) -> list[str]:
    if result.verdict == "not-applicable":
        return [result.scope]
    lines = [
        result.statement if result.statement != result.id else "",
        f"given: {'; '.join(result.hypotheses)}" if result.hypotheses else "",
        f"scope: {flagged(result.scope)}",
    ]
    if result.point is not None:
        lines += [f"counterexample: {point_text(result.point)}", evidence(result, output.digits)]
        if result.model is None:
            lines.append("verify takes only fractions, so it cannot replay this")
    elif result.verdict == "holds":
        policies = _counted(result.policies, "optimal policy", "optimal policies")
        lines += [
            f"checked: {result.covered}" if result.covered else "",
            "proved for every real point of the box"
            + (f", through {policies}" if result.policies else ""),
            f"verify agrees on {_counted(result.confirmed, 'model', 'models')} of the box",
        ]
    elif result.open:
        share = f"proved on {_percent(result.proved)} of the box; " if result.proved else ""
        lines.append(f"{share}not proved in:")
        lines += [described(part, rounded=True) for part in result.open[:_SHOWN]]
        if (more := len(result.open) - _SHOWN) > 0:
            lines.append(f"and {more:,} more boxes, which --json lists")
    return lines


def _counted(count: int, one: str, several: str) -> str:
    return f"{count:,} {one if count == 1 else several}"


def _percent(share: Fraction) -> str:
    """Rounded down, and never 100, since something is left."""
    return f"at least {exact_text(Fraction(min(int(share * 10**6), 10**6 - 1), 10**4))}%"


def _replay(result: RangeResult) -> str | None:
    """The ordinary command that confirms a counterexample."""
    model, question = result.model, result.question
    if model is None:
        return None
    options = [
        ("--service", str(model.service) if str(model.service) != "exponential" else None),
        ("--full-control", model.full_control),
        ("--capacity", str(model.capacity) if model.capacity else None),
        *((flag(name), exact_text(getattr(model, name))) for name in question.box.intervals),
    ]
    if question.built_in:
        options.append(("--horizon", str(question.horizon) if "horizons" in result.scope else None))
        options.append(("--ignore-hypotheses", question.ignore_hypotheses))
    else:
        typed = {"--claim": [question.text], "--for": question.over, "--assume": question.assume}
        options += [(name, text) for name, texts in typed.items() for text in texts]
    words = ["exactq", "verify", question.text] if question.built_in else ["exactq", "verify"]
    for name, value in options:
        words += [name] if value is True else [name, value] if value else []
    return shlex.join(words)


def _extreme(found: Extreme, greatest: bool, strict: bool, output: Output) -> int:
    fields = found.to_json(output.digits, output.exact)
    if output.format == "json":
        output.json(None, box=found.box.to_json(), **fields)
    value, whole = fields["value"], found.digits >= output.digits
    text = output.text(found.value) if whole else f"between {value['lower']} and {value['upper']}"
    names = ("maximum", "supremum") if greatest else ("minimum", "infimum")
    output.title(str(found.box))
    output.say(f"{names[not found.attained]} of {found.expression}: {text}", "bold")
    if value["exact"]:
        output.say(f"exactly {value['exact']}", indent=4)
    reached = "reached at" if found.attained else "approached, but not reached, at"
    reached = reached if whole else "a value between them is " + reached
    indices = place(found.where).replace(" at", ", with", 1)
    output.say(f"{reached} {point_text(found.point)}{indices}", indent=4)
    if found.scope != "the whole box":
        output.say(f"scope: {found.scope}", indent=4)
    if found.covered:
        output.say(f"checked: {found.covered}", indent=4)
    enough = whole or found.digits >= _ENOUGH
    return 0 if enough and not (strict and found.narrowed) else 3
