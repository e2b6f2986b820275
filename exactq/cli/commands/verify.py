from dataclasses import replace
from itertools import groupby
from typing import Any

import click

from exactq.claims.catalogue import GROUPS, parts, select
from exactq.claims.result import ClaimResult, Report, evidence
from exactq.claims.verify import verify
from exactq.cli.claim_options import claim_options
from exactq.cli.flags import flagged
from exactq.cli.options import build_model, model_options, output_options, subcommand
from exactq.cli.output import Output
from exactq.numbers.rational import fraction_text
from exactq.numbers.real import DEFAULT_DIGITS

_STYLES = {"holds": "green", "agrees": "cyan", "refuted": "bold red", "undecided": "yellow"}
_MODELS = "M/M/1", "M/E2/1", "M/D/1", "M/Gamma/1", "full ctrl"


@subcommand
@claim_options
@click.option("--list", "listing", is_flag=True, help="State the built-in claims, and stop.")
@click.option("--verbose", is_flag=True, help="Give the details for the paper's five models too.")
@click.option("--strict", is_flag=True, help="Exit 3 if a claim holds only in part, or is empty.")
@model_options
@output_options("csv", "latex")
def command(
    asked: dict[str, Any],
    listing: bool,
    verbose: bool,
    strict: bool,
    given: dict[str, Any],
    output: Output,
) -> int:
    """Check the paper's results, or a claim of your own.

    With no model it checks the paper's five. A claim may use rho, c, f and each
    name that exactq quantities lists; + - * / ^, min, max, abs, floor, ceil,
    sum(p(k), k=0..i), diff(V(i), rho); comparisons, and, or, not. A quantity
    may change the model after a semicolon: V(i; c=c+1/100).

    \b
    Examples:
      exactq verify
      exactq verify lemma-3 theorem-6 --service gamma:3/2 --rho 0.9 --c 0.2 --f 10
      exactq verify --claim 'V(i+1) - V(i) <= c/(1-rho)' --for i=0..t
      exactq verify --claim 'V(i) <= V(i; f=f+1)' --for i=0..t
      exactq verify --claim 'wait_tail(x) <= rho' --for x=0..2:0.1
    """
    if listing:
        _list(select(asked["ids"] or None), output)
        return 0
    model = build_model(given) if given else None
    report = verify(model, **asked, digits=max(output.digits, DEFAULT_DIGITS), strict=strict)
    report = replace(report, claims=tuple(map(_flagged, report.claims)))
    if output.format == "json":
        described = [
            x.to_json(output.digits, output.exact) | {"model": x.model.to_json()}
            for x in report.claims
        ]
        output.json(model, claims=described)
    elif output.format != "text":
        _table(report, output)
    elif model is None and not (verbose or asked["ids"] or asked["claim"]) and report.ok:
        _overview(report, output)
    else:
        _details(report, output)
    return 1 if any(x.verdict == "refuted" for x in report.claims) else 0 if report.ok else 3


def _table(report: Report, output: Output) -> None:
    """A program reads the verdict and `narrowed` apart. A reader of LaTeX sees them as one."""
    header = ["model", "id", "verdict", "scope", "slack", "evidence"]
    csv = output.format == "csv"

    def row(x: ClaimResult) -> list[object]:
        shared = [x.scope, x.slack, evidence(x, output.digits)]
        if csv:
            return [x.model, x.id, x.verdict, *shared, str(x.narrowed).lower(), x.covered]
        return [x.model, x.id, x.label, *shared]

    output.table([*header, "narrowed", "covered"] if csv else header, list(map(row, report.claims)))


def _flagged(result: ClaimResult) -> ClaimResult:
    return replace(result, scope=flagged(result.scope), parts=tuple(map(_flagged, result.parts)))


def _list(ids: list[str], output: Output) -> None:
    def described(id: str) -> dict[str, Any]:
        inner = [described(part.id) for part in parts(id)] if id in GROUPS else []
        needs = [] if inner else [hypothesis.text for hypothesis in parts(id)[0].hypotheses]
        statement = GROUPS.get(id) or parts(id)[0].statement
        return {"id": id, "statement": statement, "hypotheses": needs, "parts": inner}

    claims = [described(id) for id in ids]
    flat = [x for claim in claims for x in (claim, *claim["parts"])]
    if output.format == "json":
        output.json(None, claims=claims)
    elif output.format != "text":
        rows = [(x["id"], x["statement"], "; ".join(x["hypotheses"])) for x in flat]
        output.table(["id", "statement", "hypotheses"], rows)
    for x in flat:
        output.say(x["id"], "bold")
        output.say(x["statement"], indent=4)
        if x["hypotheses"]:
            output.say(f"given: {'; '.join(x['hypotheses'])}", indent=4)


def _overview(report: Report, output: Output) -> None:
    rows: dict[str, list[str]] = {}
    for result in report.claims:
        rows.setdefault(result.id, [result.id]).append(result.label.replace("not-applicable", "-"))
    output.title("Mandelbaum and Yechiali (1983): five models, rho = 0.8, c = 0.234, f = 7")
    output.table(["claim", *_MODELS], list(rows.values()))
    output.paragraph(f"{report.summary} (-).", "bold")
    output.say("holds: settled exactly, or by enclosures that leave no doubt.")
    output.say("agrees: an identity whose sides match to 30 digits; evidence, not proof.")
    output.say("--verbose gives each statement, its scope and its smallest slack.")


def _details(report: Report, output: Output) -> None:
    for model, results in groupby(report.claims, key=lambda result: result.model):
        output.title(str(model))
        for result in results:
            _result(result, output)
        output.say()
    output.say(f"{report.summary}.", "bold")


def _result(result: ClaimResult, output: Output, indent: int = 0) -> None:
    output.say(f"{result.id}: {result.label}", _STYLES.get(result.verdict, "dim"), indent)
    if result.verdict == "not-applicable":
        output.say(result.scope, indent=indent + 4)
        return
    for part in result.parts:
        _result(part, output, indent + 2)
    if result.parts:
        return
    labelled = {
        "given": "; ".join(result.hypotheses),
        "ignored, though false here": "; ".join(result.ignored),
        "scope": result.scope,
        "checked": result.covered,
    }
    lines = [] if result.statement == result.id else [result.statement]
    lines += [f"{label}: {text}" for label, text in labelled.items() if text]
    lines += [evidence(result, output.digits)]
    if output.exact:
        figures = {"slack": result.slack} | (result.witness or {})
        for name in "slack", "left", "right":
            if (exact := getattr(figures.get(name), "exact", None)) is not None:
                lines.append(f"{name} = {fraction_text(exact)}")
    for line in filter(None, lines):
        output.say(line, indent=indent + 4)
