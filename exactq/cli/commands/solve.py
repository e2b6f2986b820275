from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from math import isqrt
from typing import Any

import click

from exactq import limits, progress
from exactq.cli.advice import advise, arrival_runs, policy_runs, rule
from exactq.cli.flags import flagged
from exactq.cli.options import build_model, model_options, output_options, plot_option, subcommand
from exactq.cli.output import Output
from exactq.errors import InputError
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Kind
from exactq.numbers.read import read_indices, read_whole
from exactq.numbers.real import Real
from exactq.policy import ACTION_NAMES
from exactq.solver.forecast import at_most
from exactq.solver.saving import Saving, wait_saving
from exactq.solver.solution import Solution, notable_states, solve, state_row, why_no_phase_one

Row = dict[str, Any]

_HEADINGS = {
    "value": "V(i)",
    "arrival_action": "on arrival",
    "arrival_value": "its cost",
    "arrival_U": "its U",
}


@subcommand
@model_options
@click.option("--horizon", metavar="N", help="Allow at most N waits. Default no limit.")
@click.option("--states", metavar="RANGE", help="Like 0..10, or all for 0..t.")
@click.option("--no-arrival", is_flag=True, help="Leave out Phase I, the decision on arrival.")
@click.option("--certificate", metavar="FILE", help="Write a proof for `exactq check`.")
@plot_option
@output_options("csv", "latex")
def command(
    given: dict[str, Any],
    output: Output,
    horizon: str | None,
    states: str | None,
    no_arrival: bool,
    certificate: str | None,
    plot: str | None,
) -> None:
    """Find the optimal policy and its cost at each state.

    \b
    Examples:
      exactq solve --rho 0.8 --c 0.234 --f 7 --exact
      exactq solve --service gamma:1/2 --rho 0.8 --c 0.234 --f 7 --horizon 5
      exactq solve --arrival-rate 8 --service-rate 10 --queue-cost 30 \\
          --wait-cost 7 --reward 20 --penalty 1
    """
    model = build_model(given)
    asked = None if states in (None, "all") else read_indices(states or "", "--states")
    steps = None if horizon is None else read_whole(horizon, "--horizon")
    if certificate is not None and steps is not None:
        raise InputError("a certificate is for the infinite horizon; drop it or --horizon")
    with _room_for(model, certificate is not None, output.exact and steps is None and not asked):
        solution = solve(model, horizon=steps, digits=output.digits)
    policy = solution.policy
    if states == "all":
        limits.require("states", policy.t, "--states all")
    listed: Sequence[int] = asked or (range(policy.t + 1) if states else notable_states(policy))
    limits.require("memory", len(listed) * (output.digits + 100) >> 16, "this much output")
    absent = "switched off" if no_arrival else why_no_phase_one(solution)
    rows = [state_row(solution, i, absent is None) for i in listed]
    saving = wait_saving(solution, absent is None, output.digits) if model.money else None
    if certificate is not None:
        from exactq.certificate.write import write_certificate

        write_certificate(solution, certificate)
    if plot is not None:
        from exactq.plots.solution import draw

        draw(solution, plot, arrival=absent is None)

    if output.format == "json":
        described = [_described(row, output) for row in progress.track(rows, "Rounding", len(rows))]
        worth = {"wait_saves": saving and saving._asdict()} if model.money else {}
        output.json(model, horizon=steps, policy=policy._asdict(), **worth, states=described)
    elif output.format != "text":
        names = _shown(rows)
        output.table(names, [[row[name] for name in names] for row in rows])
    else:
        _tell(solution, rows, absent is None, saving, output)
    if states is None and len(listed) <= policy.t:
        output.paragraph("Only states near 0, s and t are listed; --states chooses others.")
    if absent and not no_arrival and steps is None:
        output.paragraph(f"No decision on arrival is shown: {flagged(absent)}.")


@contextmanager
def _room_for(model: Model, certificate: bool, fractions: bool) -> Iterator[None]:
    """Allow fewer states where each needs a row of a certificate, or an exact fraction."""
    with ExitStack() as lowered:
        if certificate:
            from exactq.certificate.checker import WORK_A_ROW

            states = limits.current().work // WORK_A_ROW
            lowered.enter_context(at_most(states, "work", "checking this certificate"))
        if fractions and (walk := Walk(model)).kind is Kind.RATIONAL:
            states = isqrt(limits.current().memory * 2**21 // walk.term_bits)
            lowered.enter_context(at_most(states, "memory", "the table of exact fractions"))
        yield


def _tell(
    solution: Solution, rows: list[Row], arrival: bool, saving: Saving | None, output: Output
) -> None:
    """The policy in words, and then its costs."""
    model, policy, horizon = solution.model, solution.policy, solution.horizon
    priced = model.money is not None
    names = [x for x in _shown(rows) if not (priced and x == "arrival_value")]  # for width
    table = [
        [ACTION_NAMES[row[x]] if x.endswith("action") else row[x] for x in names] for row in rows
    ]
    output.say(str(model) + ("" if horizon is None else f", horizon {horizon}"), "bold")
    output.say(f"s = {policy.s}, t = {policy.t}: {rule(policy_runs(policy))}.")
    if priced:
        output.say()
        advise(solution, arrival, saving, output)
    elif arrival:
        output.say(f"On arrival: {rule(arrival_runs(solution))}.")
    output.say()
    output.table([_HEADINGS.get(name, name) for name in names], table)
    if priced:
        output.paragraph(
            "V is in mean services spent queueing. U is the cost in money, less the reward."
        )


def _shown(rows: list[Row]) -> list[str]:
    return [name for name, cell in rows[0].items() if cell is not None]


def _described(fields: dict[str, Any], output: Output) -> dict[str, Any]:
    return {name: output.number(x) if isinstance(x, Real) else x for name, x in fields.items()}
