"""`audit`: is a solver right, how wrong is it, where, and does it matter?"""

import operator
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.auditor.accuracy import measure, true_values
from exactq.auditor.given import Given, read_codes, read_given
from exactq.auditor.hints import action_hints, number_hints
from exactq.auditor.invariants import broken_invariants
from exactq.auditor.names import COSTS, DECISIONS, Codes, read_quantity
from exactq.auditor.regret import Regret, judge_actions
from exactq.auditor.report import Audit
from exactq.errors import InputError, quoted
from exactq.model import Model, Walk
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number, read_whole
from exactq.numbers.real import combine, rational
from exactq.policy import Action, Policy
from exactq.solver.solution import Solution, solve
from exactq.tabular.cells import is_number
from exactq.tabular.reading import Reading

_PRICED = {"V": "U", "arrival_value": "arrival_U"}


def audit(
    model: Model,
    results: Any = None,
    *,
    horizon: int | None = None,
    tolerance: Number = "1e-9",
    strict: bool = False,
    quantity: str | None = None,
    action_codes: Any = None,
    reading: Reading | None = None,
    **columns: Any,
) -> Audit:
    """Compare a solver's results with the exact ones. A float means its exact binary value.

    `results` is a file's path, a sequence or array of V, a mapping from states to V or from
    names to columns, a data frame, or a function that takes the model and returns one of these.
    Columns may be keywords instead: V, U, action, arrival_value, arrival_U, arrival_action, a,
    p, D and b. `action` may be a `Policy`, or the tuple (s, t).

    >>> report = audit(Model(rho="0.8", c="0.234", f=7), V=[0, 1, 2, 2.962], action="EEWW")
    >>> report.verdict, report.quantities["V"].worst_state, report.regret.digits(3)
    ('fail', 3, '0.00350')
    """
    if not isinstance(model, Model):
        raise InputError("audit takes a Model first, like Model(rho=0.8, c=0.234, f=7)")
    if (limit := read_number(tolerance, "--tolerance")) < 0:
        raise InputError(f"--tolerance is {brief_text(limit)}; it must be 0 or more")
    horizon = None if horizon is None else read_whole(horizon, "--horizon")
    quantity = None if quantity is None else read_quantity(str(quantity))
    codes = read_codes(action_codes)
    columns = {name: _column(name, x, model, codes) for name, x in columns.items()}
    if (results is None) == (not columns):
        raise InputError("give a solver's results, or keywords like V= and action=, but not both")
    results = results(model) if callable(results) else columns or results
    given = read_given(results, reading or Reading(), quantity, codes)
    if model.money is None:
        _drop_money(given)
    solution = None
    if given.actions or given.thresholds or given.numbers.keys() & COSTS:
        if model.c is None or model.f is None:
            raise InputError(
                "costs and actions need --c and --f; if these are a, p, D or b, give --quantity"
            )
        solution = solve(model, horizon=horizon)
        if given.thresholds:
            actions = _spelled_out(given.thresholds, solution.policy)
            actions |= given.actions.get("action", {})
            given.actions["action"] = dict(sorted(actions.items()))
        if quantity is None and model.money is not None:
            _find_money(given, solution)
    return _judge(given, model, solution, limit, bool(strict))


def _column(name: str, column: Any, model: Model, codes: Codes) -> Any:
    """What a keyword gives. One that could not be compared is refused, and never passed over."""
    role = name if name in ("state", "i", "j") else read_quantity(name)
    column = column(model) if callable(column) else column
    if isinstance(column, str) and role in DECISIONS:
        return list(column.replace(" ", ""))
    if isinstance(column, str) or not isinstance(column, Iterable | None):
        raise InputError(f"{name} is {quoted(column)}; give a sequence, or a mapping from states")
    if role == "action" and isinstance(column, tuple) and not codes:
        return Policy(*column) if len(column) == 2 and all(map(is_number, column)) else column
    return column


def _spelled_out(policy: Policy, optimal: Policy) -> dict[int, Action]:
    """A policy's actions at its edges, and wherever they may differ from the optimal ones."""
    s, t = policy
    limits.require("states", abs(s - optimal.s) + abs(t - optimal.t), "this policy")
    entering = range(min(s, optimal.s), max(s, optimal.s) + 2)
    leaving = range(min(t, optimal.t) - 1, max(t, optimal.t) + 1)
    return {i: policy.action(i) for i in (*entering, *leaving)}


def _drop_money(given: Given) -> None:
    """Beside V, a column named U is an extra one where the model has no money."""
    for name, priced in _PRICED.items():
        if given.numbers.pop(priced, None) is None:
            continue
        if name not in given.numbers:
            raise InputError(
                f"{priced} is a cost in money; give the model in rates and money, "
                f"or --quantity {name}"
            )
        given.notes.append(f"Not compared: {priced}, since the model is not in money.")


def _find_money(given: Given, solution: Solution) -> None:
    """Where the model is in money, costs that lie nearer to U than to V are taken as U."""
    for name, priced in _PRICED.items():
        numbers = given.numbers.get(name, {})
        states = [i for i, x in numbers.items() if isinstance(x, Fraction)][:20]
        if not states or priced in given.numbers:
            continue
        far = {}
        for scale in (name, priced):
            true = true_values(scale, states, Walk(solution.model), solution)
            far[scale] = sum(
                abs(Fraction(numbers[i]) - x.bounds(20)[0])
                for i, x in zip(states, true, strict=True)
            )
        if 2 * far[priced] < far[name]:
            given.numbers = {priced if k == name else k: x for k, x in given.numbers.items()}
            given.notes.append(
                f"The costs are read as money, {priced}; --quantity {name} says otherwise."
            )


def _judge(
    given: Given, model: Model, solution: Solution | None, tolerance: Fraction, strict: bool
) -> Audit:
    walk, horizon = Walk(model), solution.horizon if solution else None
    quantities = {
        name: measure(name, numbers, walk, solution, tolerance)
        for name, numbers in given.numbers.items()
    }
    failures, hints, regrets = [], [], {}
    for name, accuracy in quantities.items():
        if accuracy.first_past_tolerance is not None:
            failures.append(f"the error in {name} is too large")
            hints += number_hints(name, accuracy, walk, solution)
    for name, actions in given.actions.items():
        solution = solution or solve(model)
        regret = regrets[name] = judge_actions(solution, actions, name == "arrival_action")
        when = "" if name == "action" else " on arrival"
        if regret.amount > tolerance:
            failures.append(f"the regret{when} is too large")
        elif strict and regret.wrong:
            failures.append(f"an action{when} is wrong")
        if regret.wrong and not hints:
            hints += action_hints(name, actions, solution)
    if broken := broken_invariants(given, model, horizon, tolerance):
        failures.append("an invariant is broken")
    later, arrival = (regrets.get(name, Regret([], rational(0), None)) for name in DECISIONS)
    priced = None
    if money := model.money:
        priced = combine(operator.mul, later.amount, rational(money.unit))
    return Audit(
        model=model,
        horizon=horizon,
        tolerance=tolerance,
        strict=strict,
        policy=solution.policy if solution else None,
        quantities=quantities,
        actions_compared=len(given.actions.get("action", ())),
        wrong_actions=later.wrong,
        regret=later.amount,
        regret_state=later.state,
        regret_U=priced,
        arrival_actions_compared=len(given.actions.get("arrival_action", ())),
        wrong_arrival_actions=arrival.wrong,
        arrival_regret=arrival.amount,
        failures=failures,
        broken=broken,
        hints=hints,
        notes=given.notes,
    )
