"""V(i) against the costs of Enter and Leave, with Phase I or the horizons beside it."""

from dataclasses import asdict
from itertools import groupby
from typing import Any

from exactq.model import Model, Walk
from exactq.numbers.arithmetic import bits_for, settle
from exactq.numbers.rational import brief_text
from exactq.numbers.real import Real, rational
from exactq.plots.figure import COLOURS, MARKERS, Target, counted_from, drawing, origin, whole_ticks
from exactq.policy import ACTION_NAMES, Action
from exactq.quantities.evaluate import evaluate
from exactq.solver.horizon import stages
from exactq.solver.solution import Solution, why_no_phase_one

_POINTS = 400  # on one curve, at most
_MARKED = 45  # with more states than this, markers would run together


def draw(solution: Solution, target: Target, arrival: bool = True) -> Any:
    """The first panel's axes. `arrival` False leaves out Phase I."""
    model, horizon, (s, t) = solution.model, solution.horizon, solution.policy
    margin = max((t - s) // 6, 3)
    states = range(0 if s <= 8 * margin else s - margin, t + margin)
    start = origin(states[0], states[-1])
    arrival = arrival and why_no_phase_one(solution) is None
    alike = arrival and model.service.memoryless  # the two phases are one, by Theorem 8
    title = _named(model) + ("" if horizon is None else f", horizon {horizon}")
    with drawing(target, title, 2 if (arrival and not alike) or horizon is not None else 1) as axes:
        _costs(axes[0], solution, states, start, arrival=False)
        when = "After a service and on arrival" if alike else "Phase II, after a service"
        axes[0].set_title(when + (f": $s$ = {s:,}, $t$ = {t:,}" if t < 10**7 else ""))
        if len(axes) > 1 and horizon is not None:
            _pyramid(axes[1], solution, horizon, states, start)
        elif len(axes) > 1:
            _costs(axes[1], solution, states, start, arrival=True)
            axes[1].set(title="Phase I, on arrival", ylim=axes[0].get_ylim())
        for panel in axes:
            panel.set_xlim(states[0] - start - 0.5, states[-1] - start + 0.5)
            panel.set_xlabel(counted_from("customers in the system, $i$", start))
            whole_ticks(panel.xaxis)
    return axes[0]


def _costs(axes: Any, solution: Solution, states: range, start: int, arrival: bool) -> None:
    """The least cost at `states`, both counted from `start`. A model in money is drawn in money."""
    model, drawn = solution.model, [*states[: -1 : len(states) // _POINTS + 1], states[-1]]
    priced = model.money is not None and not start

    def height(cost: Real) -> float:
        return float(solution.in_money(cost) if priced else cost - start)

    values = solution.arrival_value(drawn) if arrival else solution.value(drawn)
    # To enter on arrival costs i - 1 whole services and what is left of one.
    D = evaluate(model, "D", drawn) if arrival else dict.fromkeys(drawn, rational(1))
    x, least = [i - start for i in drawn], list(map(height, values.values()))
    enter, leave = [height(D[i] + (i - 1)) for i in drawn], height(rational(model.f or 0))
    label = f"least cost ${'U' if priced else 'V'}(i)$"
    axes.plot(x, least, color="black", lw=1.3, label=label, zorder=3)
    axes.plot(x, enter, "--", color=COLOURS["E"], lw=1, label="cost to Enter")
    axes.axhline(leave, ls=":", color=COLOURS["L"], lw=1.2, label="cost to Leave")
    for name, group in groupby(states, solution.arrival_action if arrival else solution.action):
        run, style = [i - start for i in group], {"color": COLOURS[name], "lw": 0}
        axes.axvspan(run[0] - 0.5, run[-1] + 0.5, alpha=0.2, label=ACTION_NAMES[name], **style)
        if len(states) <= _MARKED:
            heights = [least[i - x[0]] for i in run]
            axes.plot(run, heights, marker=MARKERS[name], ms=4.5, zorder=4, **style)
    room = (leave - least[0]) or 1
    axes.set_ylim(least[0] - room / 25, leave + room / 5)
    cost = counted_from("expected cost, in mean services", start)
    axes.set_ylabel("expected cost in money, less the reward" if priced else cost)


def _pyramid(axes: Any, solution: Solution, horizon: int, states: range, start: int) -> None:
    """Each horizon's regions as one row, from horizon 0 at the top, as in the paper's tables."""
    walk = Walk(solution.model)
    policies = settle(
        lambda arithmetic: [policy for policy, _ in stages(walk, horizon, arithmetic)],
        walk.kind,
        bits_for(1),
        "a policy",
    )
    left, right = states[0] - start - 0.5, states[-1] - start + 0.5
    rows = [n + half for n in range(horizon + 1) for half in (-0.5, 0.5)]
    low = [policy.s - start + 0.5 for policy in policies for _ in range(2)]
    high = [policy.t - start - 0.5 for policy in policies for _ in range(2)]
    bands: dict[Action, Any] = {"E": (left, low), "W": (low, high), "L": (high, right)}
    for name, ends in bands.items():
        axes.fill_betweenx(rows, *ends, color=COLOURS[name], alpha=0.2, lw=0)
    if max(len(states), horizon) <= _MARKED:
        for n, (s, t) in enumerate(policies):
            waits = range(s + 1 - start, t - start)
            axes.plot(waits, [n] * len(waits), MARKERS["W"], color=COLOURS["W"], ms=4.5)
    axes.set(
        ylim=(horizon + 0.5, -0.5), ylabel="waits allowed, $n$", title="Wait states by horizon"
    )
    whole_ticks(axes.yaxis)


def _named(model: Model) -> str:
    """The model in the units in which it is drawn."""
    if model.money is None:
        return str(model)
    law = str(model).partition(", rho = ")[0]
    given = (f"{name.replace('_', ' ')} {brief_text(x)}" for name, x in asdict(model.money).items())
    return ", ".join([law, *given])
