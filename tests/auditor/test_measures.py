"""Audits of the ordinary measures, against closed forms for M/M/1 and sums in doubles."""

import math
from fractions import Fraction

import pytest

from exactq import InputError, Model, UndecidedError, audit, evaluate
from exactq.testing import assert_solves, hard_instances

RHO = Fraction(4, 5)
OPEN, FULL = Model(rho=RHO), Model(rho=RHO, capacity=5)


def p(capacity):
    return [(1 - RHO) * RHO**i / (1 - RHO ** (capacity + 1)) for i in range(capacity + 1)]


LENGTH = sum(i * x for i, x in enumerate(p(5)))
SOJOURN = LENGTH / RHO / (1 - p(5)[5])
RIGHT = [
    (OPEN, "tail", {i: RHO ** (i + 1) for i in (0, 1, 900)}),
    (OPEN, "loss", {capacity: p(capacity)[-1] for capacity in (1, 7, 300)}),
    (OPEN, "wait_tail", {x: 0.8 * math.exp(-x / 5) for x in (0, 2.5, 400)}),
    (OPEN, "wait_cdf", {x: 1 - 0.8 * math.exp(-x / 5) for x in (0, 2.5)}),
    (OPEN, "mean_length", 4),
    (OPEN, "mean_wait", 4),
    (OPEN, "mean_sojourn", 5),
    (Model.from_rates(arrival_rate=8, service_rate=10), "mean_wait", 0.4),
    (FULL, "p", dict(enumerate(p(5)))),
    (FULL, "tail", {i: sum(p(5)[i + 1 :]) for i in range(6)}),
    (FULL, "loss", p(5)[5]),
    (FULL, "mean_length", LENGTH),
    (FULL, "mean_wait", SOJOURN - 1),
    (FULL, "mean_sojourn", SOJOURN),
    (Model(rho=1, capacity=9), "loss", 0.1),
    (Model("lognormal:1", rho=3, capacity=1), "loss", 0.75),
]


@pytest.mark.parametrize(("model", "name", "values"), RIGHT)
def test_right_passes_and_slightly_wrong_fails(model, name, values):
    assert list(assert_solves(model, **{name: values}, complete=True).quantities) == [name]
    for key in values if isinstance(values, dict) else [None]:
        wrong = values + 1e-8 if key is None else values | {key: values[key] * 1.000001 + 1e-300}
        assert not audit(model, {name: wrong}).ok


def test_a_file_of_measures(run):
    ran = run("K,loss\n5,0.0888\n100,-2.2e-15\n", "--json --tolerance 1e-3", "--rho 0.8")
    loss = ran.json["quantities"]["loss"]
    assert (ran.code, loss["judged_by"], loss["indexed_by"]) == (1, "relative", "capacity")
    assert loss["first_past_tolerance"] == 100
    assert ran.json["broken"] == [{"rule": "negative", "quantity": "loss", "states": [100]}]
    ran = run("x,wait_tail\n2.5,0.5\n", "--json", "--rho 0.8")
    assert ran.json["quantities"]["wait_tail"]["worst_state"] == "5/2"


def test_a_lone_number(run):
    assert run("0.1\n", "--quantity loss", "--rho 1 --capacity 9").code == 0
    assert run("0.1\n", "--quantity loss", "--rho 1 --capacity 8").code == 1
    assert run("0.1\n", "--quantity loss", "--rho 0.8").refused("--capacity")
    assert run("0.8\n", "--quantity wait-tail --at 0", "--rho 0.8").code == 0
    assert run("0.8\n", "--quantity wait-tail", "--rho 0.8").refused("--at")


@pytest.mark.parametrize("form", ["csv", "json", "text"])
@pytest.mark.parametrize(
    "what", ["loss --capacity 1..4", "wait-tail --at 0.5,3", "tail", "mean-wait"]
)
def test_what_evaluate_writes(cli, run, form, what):
    model = "--service erlang:2 --rho 0.8"
    ran = run(cli(f"evaluate {what} {model} --format {form}").out, "--json --complete", model)
    assert ran.code == 0, ran.err
    assert list(ran.json["quantities"]) == [what.split()[0].replace("-", "_")]


def test_the_decision_problem_takes_no_capacity():
    with pytest.raises(InputError, match="capacity"):
        audit(FULL, V=[0, 1])


def test_an_infinite_mean():
    model = Model("pareto:2", rho="1/2")
    assert audit(model, mean_wait=math.inf).ok
    assert [x.rule for x in audit(model, mean_wait=1e300).broken] == ["finite"]
    assert not audit(model, mean_wait=-math.inf).ok
    assert not audit(OPEN, mean_wait=math.inf).ok


def test_a_truth_that_is_known_only_within_bounds(run):
    """Weibull service of shape 2 has no exact waits. Any point within the bounds may be true."""
    model = Model("weibull:2", rho="1/2")
    low, high = audit(model, wait_tail={1: 0.5}).quantities["wait_tail"].true[1].bounds(1)
    middle = {1: (low + high) / 2}
    with pytest.raises(UndecidedError, match="raise `tolerance`"):
        audit(model, wait_tail=middle)
    passed = audit(model, wait_tail=middle, tolerance="1e-2").quantities["wait_tail"]
    assert passed.bound == "upper"
    assert passed.max_abs_error >= (high - low) / 2
    failed = audit(model, wait_tail={1: high + Fraction(1, 10**6)})
    assert (failed.ok, failed.quantities["wait_tail"].bound) == (False, "lower")
    assert failed.quantities["wait_tail"].max_abs_error <= Fraction(1, 10**6)


def erlangs_sum(rho, x):
    terms = (
        (rho * (n - x)) ** n / math.factorial(n) * math.exp(rho * (x - n)) for n in range(x + 1)
    )
    return (1 - rho) * sum(terms)


@pytest.mark.parametrize(
    ("model", "results", "cause"),
    [
        (OPEN, {"loss": {200: 1 - sum(map(float, p(200)[:-1]))}}, "cancellation"),
        (OPEN, {"tail": {i: 1 - (1 - 0.8 ** (i + 1)) for i in range(150)}}, "cancellation"),
        (Model(rho="0.1"), {"loss": {9: 1 - (1 - 9e-10)}}, "cancellation"),
        (OPEN, {"loss": {4000: 0.0}}, "underflow"),
        (OPEN, {"wait_tail": {4000: 0.0}}, "underflow"),
        (OPEN, {"wait_tail": {150: 3e-51}}, "cut-off"),
        (Model("deterministic", "0.95"), {"wait_cdf": {50: erlangs_sum(0.95, 50)}}, "cancellation"),
        (OPEN, {"tail": [0.8**i for i in range(5)]}, "off-by-one"),
        (FULL, {"loss": float(p(6)[6])}, "off-by-one"),
        (FULL, {"loss": 0.088819}, "too-few-digits"),
        (FULL, {"loss": 0.3}, None),
        (OPEN, {"mean_length": 4.1}, None),
        (FULL, {"p": [*map(float, p(5)), 1e-30]}, None),
    ],
)
def test_hints(model, results, cause):
    report = audit(model, results)
    assert not report.ok
    assert [hint.cause for hint in report.hints] == [cause] * bool(cause)


def test_the_default_hard_instances_have_no_measures():
    kinds = {case.kind for case in hard_instances("exponential")}
    assert kinds == {"tie", "ulp", "balanced", "heavy-traffic", "deep-tail"}


@pytest.mark.parametrize("case", hard_instances("deterministic", kind="measures"))
def test_a_right_solver_passes_the_hard_measures(case):
    name, at = ("loss", None) if case.at is None else ("wait_tail", case.at)
    assert_solves(case.model, {name: float(evaluate(case.model, name, at=at))}, at=at)


def test_the_textbook_loss_fails_each_hard_kind():
    def passes(model):
        rho, capacity = float(model.rho), model.capacity
        try:
            admitted = (1 - rho**capacity) / (1 - rho ** (capacity + 1))
        except (ZeroDivisionError, OverflowError):
            return False
        return audit(model, loss=1 - admitted).ok

    for kind in ("tiny-loss", "critical-load", "overload"):
        assert not all(passes(case.model) for case in hard_instances("exponential", kind=kind))
