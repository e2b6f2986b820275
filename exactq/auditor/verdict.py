"""Judge each quantity and each policy that was given, and gather the reasons to fail."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import replace

from exactq import limits
from exactq.auditor.accuracy import Accuracy, measure
from exactq.auditor.coverage import coverage_of, shortfall
from exactq.auditor.given import Given
from exactq.auditor.hints import Hint, action_hints, number_hints
from exactq.auditor.invariants import broken_invariants
from exactq.auditor.names import DECISIONS
from exactq.auditor.regret import Regret, judge_actions
from exactq.auditor.report import Audit
from exactq.auditor.settings import Settings
from exactq.auditor.truth import is_infinite, places
from exactq.errors import UndecidedError
from exactq.model import Model
from exactq.numbers.real import combine, rational
from exactq.policy import Action, Policy
from exactq.solver.solution import Solution

Actions = Mapping[int, Action]
_NO_REGRET = Regret([], rational(0), None)


def judge(given: Given, model: Model, solution: Solution | None, settings: Settings) -> Audit:
    """`solution` is the optimum, where the results are about the decision problem."""
    tolerance, horizon = settings.tolerance, solution.horizon if solution else None
    optimal = solution.policy if solution else None
    quantities = {
        name: measure(name, numbers, model, solution, tolerance)
        for name, numbers in given.numbers.items()
    }
    failures = ["the solver reported an error"] * bool(given.reported_failures)
    hints: list[Hint] = []
    for name, accuracy in quantities.items():
        if accuracy.past_tolerance:
            failures.append(large_error(name))
            hints += number_hints(name, accuracy, model, solution)
    regrets, compared = dict.fromkeys(DECISIONS, _NO_REGRET), dict.fromkeys(DECISIONS, 0)
    if solution is not None:
        for name, actions in _policies(given, solution.policy):
            regret = judge_actions(solution, actions, name == "arrival_action")
            failures += _action_failures(name, regret, settings)
            if regret.wrong and not hints:
                hints += action_hints(name, actions, regret, solution)
            regrets[name] = max(regrets[name], regret, key=_gravity)
            compared[name] = max(compared[name], len(actions))
    if broken := broken_invariants(given, model, horizon, tolerance):
        failures.append("an invariant is broken")
    coverage = coverage_of(given, optimal)
    if settings.complete and (missed := shortfall(coverage, given.numbers_not_compared)):
        failures.append(f"the results are incomplete: {missed}")
    if not failures:
        _require_decided(quantities)
    later, arrival = regrets.values()
    money = model.money
    return Audit(
        model=model,
        horizon=horizon,
        tolerance=tolerance,
        strict=settings.strict,
        policy=optimal,
        quantities=quantities,
        actions_compared=compared["action"],
        wrong_actions=later.wrong,
        regret=later.amount,
        regret_state=later.state,
        regret_U=combine(operator.mul, later.amount, rational(money.unit)) if money else None,
        arrival_actions_compared=compared["arrival_action"],
        wrong_arrival_actions=arrival.wrong,
        arrival_regret=arrival.amount,
        failures=list(dict.fromkeys(failures)),
        broken=broken,
        hints=hints,
        notes=[*given.notes, *_truth_notes(given, quantities, model)],
        complete=not any(x.left_out for x in coverage.values()),
        coverage=coverage,
        not_compared=list(given.not_compared),
        numbers_not_compared=list(given.numbers_not_compared),
        skipped=list(given.skipped),
        reported_failures=list(given.reported_failures),
    )


def unanswered(model: Model, settings: Settings, reason: str) -> Audit:
    """The report on a solver that gave nothing to compare."""
    empty = judge(Given(), model, None, settings)
    return replace(empty, horizon=settings.horizon, failures=[reason], complete=False)


def _require_decided(quantities: Mapping[str, Accuracy]) -> None:
    for name, accuracy in quantities.items():
        if (key := accuracy.undecided_at) is not None:
            low, high = accuracy.true[key].bounds(40)
            width = (high - low) / (high if accuracy.judged_by == "relative" else 1)
            raise UndecidedError(
                f"{name} at {places(name, [key])} is known only to within {float(width):.0e}, "
                "which leaves open whether the results pass; raise `tolerance`"
            )


def _truth_notes(given: Given, quantities: Mapping[str, Accuracy], model: Model) -> Iterator[str]:
    for name, accuracy in quantities.items():
        if accuracy.bound:
            yield (
                f"The true {name} is known only within bounds, so each of its errors is "
                f"{'at most' if accuracy.bound == 'upper' else 'at least'} as shown."
            )
        if endless := [key for key in given.numbers[name] if is_infinite(name, key, model)]:
            yield f"The true {name} is infinite at {places(name, endless)}."


def _policies(given: Given, optimal: Policy) -> Iterator[tuple[str, Actions]]:
    """Thresholds that contradict a column of actions are a second policy, and are judged too."""
    policies = dict(given.actions)
    if (stated := given.thresholds or _completed(given.lone_threshold, optimal)) is not None:
        spelled, column = _spelled_out(stated, optimal), policies.get("action", {})
        if all(column.get(i, action) == action for i, action in spelled.items()):
            policies["action"] = dict(sorted((spelled | column).items()))
        else:
            yield "action", spelled
    yield from policies.items()


def _completed(lone: Mapping[str, int], optimal: Policy) -> Policy | None:
    """The best policy that has a given s, or a given t, as far as its other threshold goes."""
    if "s" in lone:
        return Policy(lone["s"], max(optimal.t, lone["s"] + 1))
    return Policy(min(optimal.s, lone["t"] - 1), lone["t"]) if lone else None


def _spelled_out(policy: Policy, optimal: Policy) -> dict[int, Action]:
    """A policy's actions at its edges, and wherever they may differ from the optimal ones."""
    s, t = policy
    limits.require("states", abs(s - optimal.s) + abs(t - optimal.t), "this policy")
    entering = range(min(s, optimal.s), max(s, optimal.s) + 2)
    leaving = range(min(t, optimal.t) - 1, max(t, optimal.t) + 1)
    return {i: policy.action(i) for i in sorted({*entering, *leaving}) if i >= 0}


def large_error(name: str) -> str:
    return f"the error in {name} is too large"


def _action_failures(name: str, regret: Regret, settings: Settings) -> list[str]:
    when = "" if name == "action" else " on arrival"
    if regret.amount > settings.tolerance:
        return [f"the regret{when} is too large"]
    return [f"an action{when} is wrong"] * (settings.strict and bool(regret.wrong))


def _gravity(regret: Regret) -> tuple[float, int]:
    """Which of two judged policies to show. Either one fails the audit on its own."""
    return float(regret.amount), len(regret.wrong)
