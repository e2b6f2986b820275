"""Solutions and regions as arrays and frames."""

import numpy
import pytest

from exactq import InputError, LimitError, Limits, Model, evaluate, regions, solve
from exactq.policy import Policy
from exactq.solver.solution import notable_states, state_cost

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


def test_a_policy_may_have_no_wait_state():
    assert evaluate(Model(rho="0.8", c=1, f=7), "V", [2, 3], policy=(2, 3)) == {2: 2, 3: 7}


def test_solutions_are_equal_when_their_problems_are():
    model = Model(rho="0.8", c="0.234", f=7)
    assert solve(model) == solve(model, digits=5) != solve(model, horizon=500) != model
    assert "horizon=3" in repr(solve(model, horizon=3))


def test_a_line_under_full_control_is_in_the_models_own_c():
    model = Model(rho="1/2", c="1/4", f=3, full_control=True)
    intercept, slope = regions(model, model.c, model.c)[0].value(3)
    assert intercept + slope * model.c == solve(model).value(3) < 3


def test_a_long_listing_shows_the_ends_of_each_region():
    assert notable_states(Policy(20, 60)) == list(range(61))
    assert notable_states(Policy(20, 61)) == [0, 1, *range(16, 27), *range(55, 62)]
    assert notable_states(Policy(0, 61)) == [*range(7), *range(55, 62)]


def test_the_cost_of_a_policy_reads_its_state():
    def cost(i):
        return state_cost(PAPER, Policy(2, 3), None, i, 5)

    assert [cost(i) for i in (0, "2", 3)] == [0, 2, 7]
    for state in -1, 1.5:
        with pytest.raises(InputError, match="whole number"):
            cost(state)
