import math
import time
from fractions import Fraction

import pytest
from hypothesis import Phase, find, given, settings

from exactq import InputError, LimitError, Model, audit, evaluate, solve
from exactq.testing import assert_solves, find_failure, models
from tests.hunting import solvers

RANGES = {"rho": "0.1..0.9", "c": "0.05..1", "f": "1..20"}
SMALL = {"rho": "0.1..0.9", "c": "0.2..1", "f": "1..6", "budget": 60}
SEEDED = settings(derandomize=True, database=None, phases=[Phase.generate, Phase.shrink])
FAULTS = [
    (solvers.cut_off, "wrong", "cut-off"),
    (solvers.stops_early, "wrong", "stopped-early"),
    (solvers.rounds_f, "wrong", "rounded-f"),
    (solvers.loose_ties, "wrong", "near-tie"),
    (solvers.single_precision, "wrong", "single-precision"),
    (solvers.discounts, "wrong", "discounted"),
    (solvers.drops_long_jumps, "wrong", "cut-off"),
    (solvers.nan_in_heavy_traffic, "wrong", None),
    (solvers.drifts, "wrong", None),
    (solvers.crashes_in_a_corner, "exception", None),
    (solvers.divides_by_zero, "exception", None),
    (solvers.lists_thirty_states, "partial", None),
    (solvers.gives_up, "empty", None),
]


@pytest.mark.parametrize(("solver", "kind", "cause"), FAULTS)
def test_a_planted_fault_is_found_shrunk_and_replayed(solver, kind, cause):
    found = find_failure(solver, strict=solver is solvers.loose_ties, **RANGES)
    assert (found.kind, found.report.ok) == (kind, False)
    assert [hint.cause for hint in found.report.hints] == [cause] * bool(cause)
    longest = max(x.denominator for x in (found.model.rho, found.model.c, found.model.f))
    assert longest <= (10**13 if cause == "near-tie" else 100)
    assert solve(found.model).policy.t <= 60
    names = {"assert_solves": assert_solves, "Model": Model, solver.__name__: solver}
    with pytest.raises((AssertionError, ArithmeticError, InputError)):
        eval(found.replay, names)
    assert str(found).endswith(found.replay)


def test_an_exact_solver_is_not_blamed_and_sees_the_hard_points():
    seen = []
    assert find_failure(lambda m: seen.append(m) or solvers.exact(m), strict=True, **RANGES) is None
    assert len(set(seen)) == len(seen) == 200
    ends = {Fraction(end) for text in RANGES.values() for end in text.split("..")}
    assert all(float(x) == x or x in ends for m in seen for x in (m.rho, m.c, m.f))
    assert all(0.1 <= float(m.rho) <= 0.9 and 0.05 <= float(m.c) <= 1 <= m.f <= 20 for m in seen)
    assert len({m for m in seen if {m.rho, m.c, m.f} <= ends}) == 8
    assert any(m.c == 1 - m.rho for m in seen)
    for name in "cf":
        above = {
            m: m.replace(**{name: Fraction(math.nextafter(getattr(m, name), 99))}) for m in seen
        }
        assert any(x in seen and solve(x).policy != solve(m).policy for m, x in above.items())
    assert any(is_tied(m) for m in seen)


def is_tied(model):
    s, t = solve(model).policy
    return s + 1 < t and evaluate(model, "V", t, policy=(s, t + 1)) == model.f


@pytest.mark.parametrize("reading", [float, lambda x: Fraction(float(x))])
def test_a_solver_is_not_blamed_for_how_it_reads_a_parameter(reading):
    """At a breakpoint, the shortest decimal of a double may lie on the other side."""

    def solver(model):
        return solvers.exact(Model(rho=reading(model.rho), c=reading(model.c), f=reading(model.f)))

    assert find_failure(solver, strict=True, **SMALL | {"rho": "0.8"}) is None
    tie = Model(rho="4/5", c="5/9", f=7)
    assert find_failure(solver, strict=True, rho=tie.rho, c=tie.c, f=tie.f) is None


def test_a_sound_solver_in_doubles_fails_only_when_strict():
    assert find_failure(solvers.iteration, **SMALL) is None
    assert find_failure(solvers.iteration, strict=True, **SMALL).report.hints[0].cause == "near-tie"


def test_a_listing_that_omits_its_leave_state_is_partial():
    assert find_failure(lambda m: solvers.exact(m)["V"][:-1], **SMALL).kind == "partial"
    assert find_failure(lambda m: {"p": [1 - m.rho]}, **SMALL).kind == "partial"


def test_the_seed_decides_the_models():
    def tried(seed):
        seen = []
        find_failure(
            lambda m: seen.append(m) or solvers.exact(m), seed=seed, **SMALL | {"budget": 12}
        )
        return seen

    assert tried(1) == tried(1) != tried(2)


def test_steps_keep_f_whole():
    assert find_failure(solvers.rounds_f, **SMALL | {"f": "1..6:1"}) is None


def test_other_models():
    money = {"service_rate": 10, "queue_cost": 30, "wait_cost": "5..20", "reward": (3, 12)}
    assert find_failure(solvers.exact, arrival_rate="1..9", budget=30, **money) is None
    assert find_failure(solvers.rounds_f, arrival_rate="1..9", **money).model.money.queue_cost == 30
    assert find_failure(solvers.exact, horizon=2, **SMALL).report.horizon == 2
    assert find_failure(solvers.iteration, "deterministic", **SMALL).kind == "wrong"
    assert find_failure(solvers.iteration, full_control=True, **SMALL).model.full_control


def test_a_solver_that_never_returns():
    found = find_failure(lambda m: time.sleep(60), timeout="0.02", **SMALL)
    assert (found.kind, found.report.failures) == ("timeout", ["the solver timed out after 0.02 s"])


def test_models_past_the_limit_are_counted_and_not_blamed():
    with pytest.warns(UserWarning, match="Not judged"):
        find_failure(solvers.exact, rho="0.5", c="0.9", f="1..1e9:999999999")
    with pytest.raises(LimitError, match="20,000 states"):
        find_failure(solvers.exact, rho="0.5", c="0.9", f="1e9")


def loss(model):
    return float(evaluate(model, "loss"))


def test_the_loss():
    def closed_form(model):
        rho, capacity = float(model.rho), model.capacity
        return {"loss": (1 - rho) * rho**capacity / (1 - rho ** (capacity + 1))}

    ranges = {"rho": "0.1..2", "capacity": "1..60", "quantity": "loss", "budget": 40}
    assert find_failure(loss, **ranges) is None
    assert find_failure(closed_form, **ranges).model.rho == 1
    lost = find_failure(lambda model: 1 - (1 - loss(model)), **ranges)
    assert (lost.report.hints[0].cause, lost.model.capacity < 10) == ("cancellation", True)


def test_a_probability_below_the_doubles_is_not_blamed():
    with pytest.warns(UserWarning, match="below the range of doubles"):
        assert find_failure(loss, rho="0.1", capacity="1..400:399", quantity="loss") is None
    assert find_failure(lambda model: 0.0, rho="0.1", capacity=300, quantity="loss")


def test_the_wait():
    def tail(model, x):
        return float(model.rho) * math.exp(float((model.rho - 1) * x))

    ranges = {"rho": "0.1..0.9", "at": "0..100", "quantity": "wait_tail", "budget": 30}
    assert find_failure(tail, **ranges) is None
    found = find_failure(lambda model, x: tail(model, min(x, 55)), **ranges)
    assert found.at == 60
    assert not audit(found.model, wait_tail=tail(found.model, 55), at=found.at).ok
    assert find_failure(lambda m, x: {"wait_tail": {1: tail(m, 1)}}, **ranges).kind == "partial"


def test_the_states_that_are_wanted():
    def p(model, states):
        return {"p": [(1 - model.rho) * model.rho**i for i in range(states)]}

    assert find_failure(p, rho="0.1..0.9", budget=5) is None
    assert find_failure(lambda model, states: p(model, 9), rho="0.1..0.9").kind == "partial"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rho": None}, "needs rho"),
        ({"rho": "0.5..1"}, "overloaded"),
        ({"rho": "0.9..0.1"}, "empty"),
        ({"c": "0..1"}, "greater than 0"),
        ({"f": None}, "both"),
        ({"f": "1..1e400"}, "1e100"),
        ({"capacity": 5}, "capacity"),
        ({"at": "0..1"}, r"solver\(model, x\)"),
        ({"budget": 0}, "budget"),
        ({"timeout": 0}, "timeout"),
        ({"tolerence": 1}, "did you mean tolerance"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        find_failure(solvers.exact, **SMALL | options)


@settings(max_examples=25)
@given(models("exponential", "erlang:2", f="2..5"), models(capacity="1..9", rho="1/2..2"))
def test_the_strategy_keeps_to_its_ranges(model, finite):
    assert 2 <= model.f <= 5
    assert (finite.c, 1 <= finite.capacity <= 9, 0.5 <= finite.rho <= 2) == (None, True, True)


def test_the_strategy_spreads_over_its_ranges():
    seen = []
    given(models(c="0.5", rho="0.25"))(lambda model: seen.append(model.f))()
    assert 4 * sum(f < 2 for f in seen) < len(seen) < 8 * sum(f > 10 for f in seen)


def test_the_strategy_shrinks():
    model = find(models(c="0.5", rho="0.25"), lambda model: model.f > 10, settings=SEEDED)
    assert model.f.denominator == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_fault_beside_the_balance_of_c_and_rho(seed):
    found = find_failure(solvers.snaps_c, seed=seed, **RANGES)
    assert 0 < abs(found.model.c + found.model.rho - 1) < 1e-4
