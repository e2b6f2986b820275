"""Solutions and regions as arrays and frames, and the closed forms that make them quick."""

from fractions import Fraction

import numpy
import pytest

from exactq import InputError, LimitError, Limits, Model, evaluate, regions, solve
from exactq.model import Walk
from exactq.numbers.arithmetic import EXACT, Arithmetic
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.solver import forecast, optimum
from exactq.solver.arrival import arrival_waits, wait_costs_on_arrival
from exactq.solver.queue import Queue
from exactq.solver.sequences import H_sequence, Trend, quick_scale, scale

PAPER = Model("erlang:2", "0.8", "0.234", 7)


@pytest.mark.parametrize(
    ("model", "horizon"),
    [
        (PAPER, None),
        (PAPER, 3),
        (PAPER.replace(c=1, f="7.1"), None),
        (Model(rho=0.5, c=0.25, f=60), None),
    ],
)
def test_an_array_holds_the_nearest_doubles(model, horizon):
    best, exact = (solve(model, horizon=horizon) for _ in range(2))
    expected = [float(exact.value(i).exact) for i in range(best.policy.t + 1)]
    assert best.to_numpy().tolist() == expected
    assert best.to_numpy(range(5, 1, -2)).tolist() == expected[5:1:-2]


def test_a_range_gives_a_dict():
    best = solve(PAPER)
    for ask in best.value, best.action, best.arrival_value, best.arrival_action:
        assert (
            ask(range(3, 12, 4)) == ask(numpy.array([3, 7, 11])) == {i: ask(i) for i in (3, 7, 11)}
        )
        assert (ask(numpy.int64(5)), ask([])) == (ask(5), {})
        with pytest.raises(InputError, match="whole number"):
            ask([1, -1])
        with Limits(states=10), pytest.raises(LimitError):
            ask(range(10**15))
    region = regions(PAPER, "0.2", "0.3")[0]
    assert region.value([5]) == {5: region.value(5)}


def test_frames():
    pytest.importorskip("pandas")
    costs = {"queue_cost": 30, "wait_cost": 7, "reward": 20, "penalty": 1}
    best = solve(Model.from_rates("erlang:2", arrival_rate=8, service_rate=10, **costs))
    frame, arrival = best.to_pandas(), best.arrival_value(5)
    assert frame["value"].tolist() == best.to_numpy().tolist()
    assert frame.loc[5].tolist() == [
        *(5, "W", float(best.value(5)), float(best.value(5).exact * 3 - 20)),
        *("W", float(arrival), float(arrival.exact * 3 - 20)),
    ]
    assert best.in_money(best.value([1])) == {1: -17}
    assert list(solve(PAPER, horizon=2).to_pandas([1])) == ["i", "action", "value"]
    table = regions(Model(rho="4/5", f=7), "1/2", 1).to_pandas()
    assert table.values.tolist() == [[0.5, 5 / 9, False, 6, 8], [5 / 9, 1, True, 6, 7]]


def test_a_list_of_every_state_is_refused_past_the_limit():
    best = solve(PAPER.replace(c="0.3", f=10**9))
    for listing in best.to_numpy, best.to_pandas:
        with pytest.raises(LimitError):
            listing()
    assert best.to_numpy([10**8]).tolist() == [1e8]


def test_regions_refuse_a_capacity():
    with pytest.raises(InputError, match="capacity"):
        regions(PAPER.replace(capacity=9), "0.2", "0.3")


@pytest.mark.parametrize("full_control", [False, True])
def test_closed_forms_for_exponential_service_are_the_sums(full_control):
    walk, policy = Walk(Model(rho="2/3", c="1/7", f=30, full_control=full_control)), Policy(3, 43)
    with EXACT:
        quick, summed = quick_scale(walk, 40, EXACT), scale(walk, 40, EXACT)
        assert isinstance(quick.w, Trend)
        assert (list(quick.w)[1:], list(quick.G)) == (summed.w[1:], summed.G)
        costs = [optimum.wait_costs(walk, policy, x, EXACT) for x in (quick, summed)]
        assert costs[0] == costs[1]
        assert H_sequence(walk, 40, EXACT) == [1 - (1 - walk.rho) * w for w in summed.w]


@pytest.mark.parametrize("law", ["erlang:2", "hyperexponential:1@0.9,10@0.1", "exponential"])
@pytest.mark.parametrize(("c", "f"), [("0.1", 5), ("0.234", 7), ("0.9", 3), ("0.9", "1/2")])
def test_the_two_routes_to_phase_one_agree(law, c, f):
    model = Model(law, "0.8", c, f)
    best, walk = solve(model), Walk(model)
    x = [walk.f - to_fmpq(cost.exact) for cost in best.value(range(best.policy.t)).values()]
    with EXACT:
        queue = Queue(model, best.policy.t + 1, EXACT)
        stepped = [cost for _, cost in arrival_waits(queue, walk.c, walk.f, x, EXACT)]
        assert wait_costs_on_arrival(walk, best.policy, queue, EXACT) == stepped[::-1]


@pytest.mark.parametrize(
    "model",
    [
        Model("pareto:1.5", "0.9", "0.05", 1500),
        Model("pareto:1.5", "0.9", "0.15", 10**6),
        Model("erlang:2", "0.999", "0.0005", 2000),
        Model("arrivals:0.5005,0,0.4995", c="0.001", f=3000),
    ],
    ids=str,
)
def test_the_forecast_refuses_just_what_is_past_the_limit(model):
    length = solve(model, digits=1).policy.m + 1
    balls = Arithmetic(2**20 - 700)  # a megabyte a state
    with Limits(states=length, memory=length + 2):
        forecast.refuse_if_too_long(Walk(model), balls)
    for name in "states", "memory":
        tight = {"memory": 10**6, name: int(length * Fraction(19, 20))}
        with Limits(**tight), pytest.raises(LimitError, match=name):
            forecast.refuse_if_too_long(Walk(model), balls)


def test_a_heavy_tail_past_the_limit_is_refused_before_its_terms_are_made(monkeypatch):
    def short(walk, n, arithmetic):
        assert n < 5000
        return quick_scale(walk, n, arithmetic)

    monkeypatch.setattr(optimum, "quick_scale", short)
    with pytest.raises(LimitError, match="states"):
        solve(Model("pareto:1.1", "0.9", "0.05", 900_000))
    with pytest.raises(LimitError, match="memory"):
        solve(Model("pareto:1.5", "0.9", "0.101", 10**9), digits=20_000)
    with pytest.raises(LimitError, match="work"):
        solve(Model("pareto:1.5", "0.9", "0.101", 10**9), horizon=100_000)


def test_a_lowered_limit_on_states_hides_no_other_limit():
    model = Model("erlang:2", "0.5", "0.25", 1000)
    for name in "states", "memory":
        with (
            Limits(**{name: 1}),
            pytest.raises(LimitError, match=name),
            forecast.at_most(5000, "work", "this"),
        ):
            solve(model, digits=1000)


def test_a_policy_may_have_no_wait_state():
    assert evaluate(Model(rho="0.8", c=1, f=7), "V", [2, 3], policy=(2, 3)) == {2: 2, 3: 7}


def test_solutions_are_equal_when_their_problems_are():
    model = Model(rho="0.8", c="0.234", f=7)
    assert solve(model) == solve(model, digits=5) != solve(model, horizon=500)
    assert "horizon=3" in repr(solve(model, horizon=3))


def test_a_line_under_full_control_is_in_the_models_own_c():
    model = Model(rho="1/2", c="1/4", f=3, full_control=True)
    intercept, slope = regions(model, model.c, model.c)[0].value(3)
    assert intercept + slope * model.c == solve(model).value(3) < 3
