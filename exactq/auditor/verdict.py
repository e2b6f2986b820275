"""Judge each quantity and each policy that was given, and gather the reasons to fail."""

from collections.abc import Iterator, Mapping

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
from exactq.auditor.truth import places
from exactq.errors import UndecidedError
from exactq.numbers.rational import brief_text
from exactq.numbers.real import rational
from exactq.policy import Action, Policy

INCOMPLETE = "the results are incomplete"
LARGE_ERROR = "the error in {} is too large"
_NO_REGRET = Regret([], rational(0), None)


def judge(given: Given, settings: Settings) -> Audit:
    model, solution = given.model, given.solution
    quantities = {name: _accuracy(name, given, settings) for name in given.numbers}
    failures = ["the solver reported an error"] if given.reported_failures else []
    hints: list[Hint] = []
    for name, accuracy in quantities.items():
        if accuracy.past_tolerance:
            failures.append(LARGE_ERROR.format(name))
            hints += number_hints(name, accuracy, given)
    regrets, compared = dict.fromkeys(DECISIONS, _NO_REGRET), dict.fromkeys(DECISIONS, 0)
    if solution is not None:
        for name, actions in _policies(given, solution.policy):
            regret = judge_actions(solution, actions, name == "arrival_action")
            failures += _action_failures(name, regret, settings)
            if regret.wrong and not hints:
                hints += action_hints(name, actions, regret, solution)
            # Of two policies the worse is shown. Either one fails the audit on its own.
            both = regrets[name], regret
            regrets[name] = max(both, key=lambda x: (float(x.amount), len(x.wrong)))
            compared[name] = max(compared[name], len(actions))
    if broken := broken_invariants(given, quantities, settings):
        failures.append("an invariant is broken")
    coverage = coverage_of(given)
    if settings.complete and (missed := shortfall(coverage, given.numbers_not_compared)):
        failures.append(f"{INCOMPLETE}: {missed}")
    if not failures:
        _require_decided(quantities)
    later, arrival = regrets.values()
    return Audit(
        model=model,
        horizon=solution.horizon if solution else None,
        tolerance=settings.tolerance,
        relative=settings.relative,
        strict=settings.strict,
        policy=solution.policy if solution else None,
        quantities=quantities,
        actions_compared=compared["action"],
        wrong_actions=later.wrong,
        regret=later.amount,
        regret_state=later.state,
        regret_U=later.amount * model.money.unit if model.money else None,
        arrival_actions_compared=compared["arrival_action"],
        wrong_arrival_actions=arrival.wrong,
        arrival_regret=arrival.amount,
        failures=list(dict.fromkeys(failures)),
        broken=broken,
        hints=hints,
        notes=list(dict.fromkeys([*given.notes, *_truth_notes(given, quantities)])),
        complete=not any(x.left_out for x in coverage.values()),
        coverage=coverage,
        not_compared=given.not_compared,
        numbers_not_compared=given.numbers_not_compared,
        skipped=given.skipped,
        reported_failures=given.reported_failures,
    )


def _accuracy(name: str, given: Given, settings: Settings) -> Accuracy:
    """If the least and the greatest copy of a value pass, so do all between them."""
    least = measure(name, given.numbers[name], given, settings)
    if name not in given.highest:
        return least
    both = least, measure(name, given.numbers[name] | given.highest[name], given, settings)
    return max(both, key=lambda x: (x.past_tolerance, x.undecided_at is not None, x.gravity))


def _require_decided(quantities: Mapping[str, Accuracy]) -> None:
    for name, accuracy in quantities.items():
        if (key := accuracy.undecided_at) is not None:
            low, high = accuracy.true[key].bounds(40)
            width = (high - low) / (accuracy.scale or high or 1)
            raise UndecidedError(
                f"{name} at {places(name, [key])} is known only to within {float(width):.0e}, "
                "which leaves open whether the results pass; raise `tolerance`"
            )


def _truth_notes(given: Given, quantities: Mapping[str, Accuracy]) -> Iterator[str]:
    for name, accuracy in quantities.items():
        if accuracy.bound:
            yield (
                f"The true {name} is known only within bounds, so each of its errors is "
                f"{'at most' if accuracy.bound == 'upper' else 'at least'} as shown."
            )
        if accuracy.infinite_at:
            model = f", for {given.model}" if given.place else ""
            yield f"The true {name} is infinite at {places(name, accuracy.infinite_at)}{model}."
    if any(x.scale not in (None, 1) for x in quantities.values()):
        rate = None if given.place else given.model.service_rate
        mean = f" of {brief_text(1 / rate)}" if rate else ""
        yield f"Errors are shown in your unit of time, and judged in mean services{mean}."


def _policies(given: Given, optimal: Policy) -> Iterator[tuple[str, Mapping[int, Action]]]:
    """Thresholds that contradict a column of actions are a second policy, and are judged too."""
    policies = dict(given.actions)
    if stated := given.thresholds:  # one that is left out is the best that the other allows
        s = stated.get("s", min(optimal.s, stated.get("t", 0) - 1))
        spelled = _spelled_out(Policy(s, stated.get("t", max(optimal.t, s + 1))), optimal)
        column = policies.get("action", {})
        if all(column.get(i, action) == action for i, action in spelled.items()):
            policies["action"] = dict(sorted((spelled | column).items()))
        else:
            yield "action", spelled
    yield from policies.items()


def _spelled_out(policy: Policy, optimal: Policy) -> dict[int, Action]:
    """A policy's actions at its edges, and wherever they may differ from the optimal ones."""
    s, t = policy
    limits.require("states", abs(s - optimal.s) + abs(t - optimal.t), "this policy")
    entering = range(min(s, optimal.s), max(s, optimal.s) + 2)
    leaving = range(min(t, optimal.t) - 1, max(t, optimal.t) + 1)
    return {i: policy.action(i) for i in sorted({*entering, *leaving}) if i >= 0}


def _action_failures(name: str, regret: Regret, settings: Settings) -> list[str]:
    when = "" if name == "action" else " on arrival"
    if regret.amount > settings.tolerance:
        return [f"the regret{when} is too large"]
    return [f"an action{when} is wrong"] if settings.strict and regret.wrong else []
