import json
from typing import TYPE_CHECKING, Any

import click

from exactq.cli.flags import printable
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
from exactq.cli.output import JSON_FORMAT, Output, write
from exactq.errors import InputError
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

    \b
    a               the probability of k arrivals during one service
    p, D, b         what an arrival finds: indices i, and for b also j
    ruin-leave      the probability of Leave, from state s + i with m Wait states
    ruin-enter      the probability of Enter
    ruin-steps      the mean number of steps until either
    V               the cost V(i, s, m) at a Wait state i
    arrival-wait    the cost W(i, s, m) of waiting on arrival, for i above s
    phi, best-m     the factor of V that depends on m, and its first minimiser
    wait-threshold  the c below which a Wait state exists
    mean-length, mean-wait, mean-sojourn
                    the means; --capacity takes a number, or the symbol K
    loss            the share of arrivals lost at capacity K

    Whatever is not given stays symbolic. With exponential service, the ruin
    quantities, phi and best-m are for full control, as in the paper.
    --service generic gives a form in a_0, a_1, ...

    \b
    Examples:
      exactq formula V --full-control
      exactq formula p --service deterministic --format latex
      exactq formula V --service erlang:2 --at i=3,s=1,m=4 --format c
      exactq formula D --service generic --at i=2
    """
    result = _derived(name, at, given)
    if output.format == "json":
        described = result.to_json() | {"value": output.number(result.value)}
        write(json.dumps({"format": JSON_FORMAT} | described, indent=1))
    elif output.format == "text":
        _show(result, output)
        if name == "V" and given.keys().isdisjoint({"service", "full_control"}):
            output.say("For the paper's closed form of section 5, add --full-control.")
    elif output.format == "latex":
        from exactq.symbolic.printing import inert

        write(f"% Valid for {inert(result.valid)}.\n{result.latex()}")
    else:
        write(result.python() if output.format == "python" else result.c())


def _derived(name: str, at: tuple[str, ...], given: dict[str, Any]) -> "Formula":
    from exactq.symbolic.formula import formula
    from exactq.symbolic.problem import is_generic

    where: dict[str, Any] = {"at": at, "capacity": given.get("capacity")}
    service = given.get("service", "exponential")
    generic, full_control = is_generic(service), given.get("full_control", False)
    if given.keys().isdisjoint(RATES | COSTS):
        law = service if generic else read_law(service, build_reading(given))
        numbers = {x: given[x] for x in NORMALISED if x in given}
        return formula(name, law, **numbers, full_control=full_control, **where)
    if where["capacity"] is not None or name == "loss" or "K" in "".join(at):
        given = given | {"capacity": 1}  # any capacity lets the queue be overloaded
        where["capacity"] = where["capacity"] or "K"
    if not generic:
        return formula(name, build_model(given), **where)
    if "service_rate" not in given:
        raise InputError("generic service has no time scale of its own; give --service-rate")
    model = build_model(given | {"service": "deterministic"})  # any law gives the same rho, c, f
    return formula(name, service, rho=model.rho, c=model.c, f=model.f, **where)


def _show(result: "Formula", output: Output) -> None:
    meaning, equations, valid = str(result).split("\n\n")
    digits = output.text(result.value)
    if digits and not equations.endswith(f" = {digits}"):
        equations += f"\n  so {equations.partition(' = ')[0].strip()} = {digits}"
    write(meaning + "\n")
    write(equations, "bold")
    write("\n" + "\n".join(map(printable, valid.split("\n"))))
