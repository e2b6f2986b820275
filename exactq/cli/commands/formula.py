from typing import TYPE_CHECKING, Any

import click

from exactq.cli.options import (
    COSTS,
    NORMALISED,
    RATES,
    build_model,
    build_reading,
    model_options,
    output_options,
    subcommand,
)
from exactq.cli.output import Output, write
from exactq.errors import InputError, quoted
from exactq.formats.text import printable
from exactq.service.registry import read_law

if TYPE_CHECKING:
    from exactq.symbolic.formula import Formula


@subcommand
@click.argument("name")
@click.option("--at", metavar="INDICES", multiple=True, help="Like i=3,s=1,m=4.")
@model_options
@output_options("latex", "python", "c")
def command(name: str, at: tuple[str, ...], given: dict[str, Any], output: Output) -> None:
    """Derive a closed form, as text, LaTeX, Python or C.

    NAME is one that exactq quantities lists. Whatever is not given stays a
    symbol. A rate, or a parameter of the law, may be the name of a symbol, and
    --capacity may be K. --service generic stands for any law.

    With exponential service, the ruin quantities, phi and best-m are for full
    control, as in the paper.

    \b
    Examples:
      exactq formula V --full-control
      exactq formula t
      exactq formula V --service erlang:2 --at i=3,s=1,m=4 --format c
      exactq formula var-wait --service generic --format latex
      exactq formula mean-wait --service gamma:alpha \\
          --arrival-rate lambda --service-rate mu
      exactq formula wait-tail --service erlang:2 --rho 0.8
    """
    from exactq.symbolic.family import explaining_symbols

    with explaining_symbols():
        result = _derived(name, at, given)
    if output.format == "json":
        output.json(None, **result.to_json(), value=result.value)
    elif output.format == "text":
        _show(result, output)
        if name == "V" and given.keys().isdisjoint({"service", "full_control"}):
            output.say("For the paper's closed form of section 5, add --full-control.")
    elif output.format == "latex":
        from exactq.symbolic.printing import inert

        comments = [f"% {inert(line)}" for line in (f"Valid for {result.valid}.", *result.notes)]
        write("\n".join([*comments, result.latex()]))
    else:
        write(result.python() if output.format == "python" else result.c())


def _derived(name: str, at: tuple[str, ...], given: dict[str, Any]) -> "Formula":
    from exactq.symbolic.family import is_name, read_family
    from exactq.symbolic.formula import formula

    options: dict[str, Any] = {"at": at, "capacity": given.get("capacity")}
    options["full_control"] = given.get("full_control", False)
    service = given.get("service", "exponential")
    in_symbols = read_family(service) is not None
    numbers = {x: given[x] for x in NORMALISED | RATES if x in given}
    has_money = not given.keys().isdisjoint(COSTS)
    named_rates = any(is_name(given.get(rate)) for rate in RATES)
    if has_money and named_rates:
        raise InputError("money needs rates that are numbers; beside symbols, give --c and --f")
    if not has_money and (in_symbols or named_rates or "arrival_rate" not in given):
        law = service if in_symbols else read_law(service, build_reading(given))
        return formula(name, law, **numbers, **options)
    if options["capacity"] is not None or name == "loss" or "K" in "".join(at):
        given = given | {"capacity": 1}  # any capacity lets the queue be overloaded
        options["capacity"] = options["capacity"] or "K"
    if not in_symbols:
        return formula(name, build_model(given), **options)
    if "service_rate" not in given:
        raise InputError(f"money beside {quoted(service)} service needs --service-rate; add it")
    model = build_model(given | {"service": "deterministic"})  # any law gives the same c and f
    return formula(name, service, **numbers, c=model.c, f=model.f, **options)


def _show(result: "Formula", output: Output) -> None:
    meaning, equations, valid = str(result).split("\n\n")
    digits = output.text(result.value)
    if digits and not equations.endswith(f" = {digits}"):
        equations += f"\n  so {equations.partition(' = ')[0].strip()} = {digits}"
    write(meaning + "\n")
    write(equations, "bold")
    write("\n" + "\n".join(map(printable, valid.split("\n"))))
