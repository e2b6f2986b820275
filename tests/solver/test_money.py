from fractions import Fraction

import pytest

from exactq import InputError, Limits, Model, evaluate, solve
from exactq.solver.saving import wait_saving

PRICES = {"queue_cost": 30, "wait_cost": 7, "reward": 20, "penalty": 1}


def priced(law, **changes):
    return Model.from_rates(law, arrival_rate=8, service_rate=10, **PRICES | changes)


def test_rates_and_money_normalise_by_equation_4():
    model = priced("erlang:2")
    assert (model.rho, model.c, model.f) == (Fraction(4, 5), Fraction(7, 30), 7)
    solution = solve(model)
    assert [solution.in_money(solution.value(i)).exact for i in (0, 2, 50)] == [-20, -14, 1]


def test_a_model_without_money_has_no_u():
    solution = solve(Model(rho="0.8", c="0.2", f=3))
    with pytest.raises(InputError, match="from_rates"):
        solution.in_money(solution.value(1))


@pytest.mark.parametrize(
    "law", ["exponential", "erlang:2", "erlang:9", "hyperexponential:1@0.9,30@0.1"]
)
@pytest.mark.parametrize("wait_cost", [6, 7, 12])
def test_the_saving_is_measured_against_enter_or_leave(law, wait_cost):
    model = priced(law, wait_cost=wait_cost)
    solution, states = solve(model), range(20)
    p, D = (evaluate(model, name, states) for name in "pD")
    saved = [3 * (min(i - 1 + D[i].exact, 7) - solution.arrival_value(i).exact) for i in states]
    saving = wait_saving(solution, True, 30)
    assert (saving.state, saving.largest.exact) == (saved.index(max(saved)), max(saved))
    assert saving.mean.exact == sum(p[i].exact * saved[i] for i in states)


def test_without_phase_one_the_saving_is_that_after_a_service():
    solution = solve(priced("erlang:2"))
    state, largest, mean = wait_saving(solution, False, 30)
    assert (state, largest.exact, mean) == (7, 3 * (7 - solution.value(7).exact), None)


def test_nothing_is_saved_where_no_one_waits():
    assert wait_saving(solve(priced("erlang:2", wait_cost=40)), True, 30) is None


def test_savings_too_small_to_part_need_no_precision():
    model = Model.from_rates("uniform:0,1", arrival_rate=1, queue_cost=2, wait_cost=1, reward=2000)
    with Limits(precision=1):
        saving = wait_saving(solve(model), True, 30)
        assert (saving.state, saving.mean.digits(3)) == (2000, "2.36e-890")


def test_a_small_mean_is_still_found():
    model = Model.from_rates("uniform:0,1", arrival_rate=1, queue_cost=2, wait_cost=1, reward=100)
    assert 0 < wait_saving(solve(model, digits=2), True, 2).mean < 1e-30


def test_the_saving_after_a_service_is_among_its_own_wait_states():
    solution = solve(priced("hyperexponential:1@0.9,30@0.1", wait_cost=12))
    f, (s, t) = solution.model.f, solution.policy
    saved = {i: min(i, f) - solution.value(i).exact for i in range(s + 1, t)}
    saving = wait_saving(solution, False, 30)
    assert (saving.state, saving.mean) == (max(saved, key=saved.get), None)
    prices = {"queue_cost": 30, "wait_cost": 28, "reward": 20}  # he waits only on arrival
    level = Model.from_rates("erlang:2", arrival_rate=1, service_rate=10, **prices)
    assert wait_saving(solve(level), False, 30) is None
    assert wait_saving(solve(level), True, 30).largest > 0


@pytest.mark.parametrize("horizon", [None, 2])
def test_the_saving_where_c_equals_the_drift_is_in_services_without_money(horizon):
    solution = solve(Model("erlang:2", "1/2", "1/2", f := Fraction(33, 8)), horizon=horizon)
    saved = [min(i, f) - solution.value(i).exact for i in range(9)]
    state, largest, _ = wait_saving(solution, False, 30)
    assert (state, largest.exact) == (saved.index(max(saved)), max(saved))


def test_a_saving_far_out_is_given_without_its_mean():
    near, far = (solve(priced("exponential", reward=20 + 3 * k)) for k in (30, 10**9))
    saving = wait_saving(far, True, 30)
    assert (saving.largest, saving.mean) == (wait_saving(near, True, 30).largest, None)
