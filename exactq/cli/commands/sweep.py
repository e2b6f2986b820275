from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import click

from exactq import progress
from exactq.claims.result import evidence
from exactq.cli.claim_options import claim_options
from exactq.cli.flags import flagged
from exactq.cli.options import grid_options, output_options, plot_option, subcommand
from exactq.cli.output import Output, write
from exactq.errors import ExactqError
from exactq.formats.text import printable
from exactq.language.indices import where_text
from exactq.sweeps.run import sweep, wording
from exactq.sweeps.summary import Finding, Summary, shown_counts
from exactq.sweeps.tally import Record
from exactq.tables.table import rounding, shortened
from exactq.tabular.table import counted


@subcommand
@claim_options
@click.option("--out", required=True, metavar="FILE", help="Gets one JSON line an instance.")
@click.option("--sample", metavar="N", help="Draw N of the instances at random.")
@click.option("--seed", metavar="N", help="For --sample. Default 0.")
@click.option("--stop-at-first", is_flag=True, help="Stop at the first counterexample.")
@click.option("--timeout", metavar="SECONDS", help="An instance that takes longer gets an error.")
@click.option("--strict", is_flag=True, help="Exit with 3 if anything was narrowed or empty.")
@plot_option
@grid_options
@output_options()
def command(
    asked: dict[str, Any],
    numbers: dict[str, Any],
    out: str,
    plot: str | None,
    output: Output,
    **typed: Any,
) -> int:
    """Check claims on a grid of instances, or on a random sample.

    Model options take ranges and lists, like 0.1..0.9:0.1 and 1,2,5. Claims are
    as for verify. After any interruption, the same command resumes.

    \b
    Examples:
      exactq sweep theorem-6 --service erlang:1..4 --service deterministic \\
        --rho 0.1..0.9:0.1 --c 0.1,0.2,0.5 --f 1..10 --out bounds.jsonl
      exactq sweep --claim 't <= 2*f + 1' --rho 0.1..0.9 --c 0.01..1 --f 1..20 \\
        --sample 1000 --stop-at-first --out mine.jsonl
    """
    wording.set(flagged)
    summary = sweep(out, **asked, **numbers, **typed, digits=output.digits, exact=output.exact)
    _warn(summary)
    if plot is not None:
        summary.plot(plot)
    if output.format == "json":
        output.json(None, file=out, **summary.to_json())
    else:
        _report(summary, out, output)
    return 1 if summary.counts["refuted"] else 2 if summary.errors else 0 if summary.ok else 3


def _warn(summary: Summary) -> None:
    if summary.empty:
        where, cure = f"in {counted(summary.empty, 'case')}", "check `over` and `assume`"
        progress.note(f"nothing was checked {where}, as the range was empty; {cure}", "warning")
    if summary.older:
        progress.note(
            f"an earlier release wrote {summary.older:,} of the lines, and some of its checks were "
            "weaker; to judge them again, name another `out`"
        )


def _report(summary: Summary, out: str, output: Output) -> None:
    table = shown_counts(summary)
    labels = next(iter(table.values()))
    output.table(["claim", *labels], [(id, *counts.values()) for id, counts in table.items()])
    for id, finding in summary.tightest.items():
        output.paragraph(f"Tightest instance of {id}", "bold")
        output.say(str(finding.model), indent=4)
        output.say(_slack(finding, output), indent=4)
    for id, finding in summary.counterexamples.items():
        output.paragraph(f"Simplest counterexample to {id}", "bold red")
        output.say(_witness(finding, output), indent=4)
        write(f"    {printable(str(finding.command))}")  # one line, so that it can be pasted
    output.say()
    if summary.first_error is not None:
        index, error = summary.first_error
        output.say(f"The first error, on line {index + 1}: {flagged(error)}", "yellow")
    if summary.counts["undecided"]:
        cure = f"each scope in {out} names the limit to raise, such as --max-precision"
        output.say(f"Some verdicts are undecided; {cure}.", "yellow")
    if summary.narrowed:
        output.say(f"Some claims were checked in part; each scope in {out} says which.", "yellow")
    if summary.resumed:
        output.say(f"Resumed after line {summary.resumed:,} of {out}.")
    output.say(f"{summary}.", "bold")


def _slack(finding: Finding, output: Output) -> str:
    slack, point = _number(finding.record["slack"], output), finding.record["tightest"]
    tied = "; others match it in every digit compared" if finding.tied else ""
    return f"slack {slack}{_place(point)}, in {point['comparison']}{tied}"


def _witness(finding: Finding, output: Output) -> str:
    point = finding.record["witness"]
    sides = {side: point[side] for side in ("left", "right") if point[side]}
    if _look_alike(sides.values(), output):
        with suppress(ExactqError):  # the file may not have the digits that tell them apart
            if finding.result.witness is not None:
                return evidence(finding.result, output.digits)
    values = ", ".join(f"{side} {_number(x, output)}" for side, x in sides.items())
    return f'"{point["comparison"]}" fails{_place(point)}' + (f": {values}" if values else "")


def _place(point: Record) -> str:
    """The file holds an index that is not whole as text."""
    indices = (x for x in point if x not in ("comparison", "left", "right"))
    return where_text({x: Fraction(point[x]) for x in indices})


def _look_alike(numbers: Iterable[Record], output: Output) -> bool:
    """Whether numbers from the file may differ, although they round alike."""
    ends = {Decimal(number[end]) for number in numbers for end in ("lower", "upper")}
    return len(ends) > 1 and len(set(map(rounding(output.digits).plus, ends))) == 1


def _number(number: Record, output: Output) -> str:
    if number["decimal"] is None:
        return f"between {number['lower']} and {number['upper']}"
    text = shortened(number, output.digits)
    return text if number["exact"] in (None, text) else f"{text} ({number['exact']})"
