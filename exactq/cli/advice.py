"""A solution in plain words."""

from itertools import groupby

from exactq.cli.output import Output
from exactq.policy import ACTION_NAMES, Action, Policy
from exactq.solver.saving import Saving
from exactq.solver.solution import Solution

_ADVICE: dict[Action, str] = {"E": "enter", "W": "wait outside", "L": "leave"}
_MANY = 12  # runs of one action that a sentence can hold

Run = tuple[Action, int, int | None]
"""An action, and the first and last state that take it. The final run has no last."""


def policy_runs(policy: Policy) -> list[Run]:
    s, t = policy
    waiting: list[Run] = [("W", s + 1, t - 1)] if policy.m else []
    return [("E", 0, s), *waiting, ("L", t, None)]


def arrival_runs(solution: Solution) -> list[Run]:
    if solution.model.service.memoryless:
        return policy_runs(solution.policy)
    found: list[Run] = []
    for action, group in groupby(range(solution.policy.t + 2), key=solution.arrival_action):
        states = list(group)
        found.append((action, states[0], states[-1]))
    return [*found[:-1], ("L", found[-1][1], None)]


def rule(runs: list[Run]) -> str:
    """Like `Enter at 0..3, Wait at 4..8, Leave from 9 on`."""
    parts = [
        f"{ACTION_NAMES[action]} from {first} on"
        if last is None
        else f"{ACTION_NAMES[action]} at {first}{f'..{last}' if last > first else ''}"
        for action, first, last in runs
    ]
    if all(action != "W" for action, _, _ in runs):
        parts.insert(-1, "never Wait")
    return ", ".join(parts if len(parts) <= _MANY else [*parts[: _MANY - 1], "...", parts[-1]])


def advise(solution: Solution, on_arrival: bool, saving: Saving | None, output: Output) -> None:
    """What to do and what it is worth, for someone who gave rates and money."""
    if on_arrival:
        output.say("When you arrive, count the customers, the one being served included:")
        _list(arrival_runs(solution), output)
    if saving is not None or not on_arrival:
        event = "arrival or departure" if solution.model.full_control else "departure"
        output.say(f"While you wait outside, count them after each {event}:")
        _list(policy_runs(solution.policy), output)
    if saving is None:
        output.say("Waiting outside never pays here, so the Wait option saves nothing.")
        return
    mean = "" if saving.mean is None else f"{output.text(saving.mean)} for an average arrival, and "
    output.say(
        f"Against only entering or leaving, the Wait option saves {mean}up to "
        f"{output.text(saving.largest)} at a count of {saving.state}."
    )


def _list(runs: list[Run], output: Output) -> None:
    for action, first, last in runs:
        reach = " or more" if last is None else f" to {last}" if last > first else ""
        output.say(f"{first}{reach}: {_ADVICE[action]}", indent=2)
