"""A verdict does not depend on the unit of time, and `relative` judges every value by its size."""

from fractions import Fraction

import pytest

from exactq import Model, audit
from exactq.testing import assert_solves, find_failure

TOLERANCE, HAIR = Fraction(1, 1000), Fraction(1, 10**20)
# M/M/1 at rho = 1/2, in mean services: the name, its key, its value and its power of time
VALUES = [
    ("mean_wait", None, 1, 1),
    ("mean_length", None, 1, 0),
    ("var_wait", None, 3, 2),
    ("throughput", None, Fraction(1, 2), -1),
    ("wait_moment", 3, 24, 3),
    ("wait_quantile", Fraction(1, 4), 0, 1),
]


@pytest.mark.parametrize("mu", [Fraction(1, 10**6), 1, 10**6])
@pytest.mark.parametrize(("name", "key", "true", "power"), VALUES)
def test_the_verdict_turns_at_the_same_error_in_any_unit(name, key, true, power, mu):
    model, scale = Model.from_rates(arrival_rate=mu / 2, service_rate=mu), Fraction(mu) ** -power

    def report(error):
        value = (true - error) * scale
        return audit(model, {name: value if key is None else {key: value}}, tolerance=TOLERANCE)

    assert report(TOLERANCE - HAIR).ok
    found = report(TOLERANCE + HAIR).quantities[name]
    assert (found.past_tolerance, found.scale) == (True, scale)
    assert found.max_abs_error == (TOLERANCE + HAIR) * scale


def test_each_order_has_its_own_scale():
    model = Model.from_rates(arrival_rate=500, service_rate=1000)
    moments = {1: Fraction(1, 10**3) + Fraction(1, 10**13), 3: Fraction(25, 10**9) / 1000}
    found = audit(model, wait_moment=moments).quantities["wait_moment"]
    assert (found.first_past_tolerance, found.scale) == (3, Fraction(1, 10**9))


def test_a_tiny_time_with_no_correct_digit(case):
    ran = case("tiny.csv --arrival-rate 1000 --service-rate 1000000 --json")
    assert (ran.code, ran.json["quantities"]["mean_wait"]["scale"]) == (1, "1/1000000")


def test_relative(run):
    light, heavy = Model(rho="1e-10"), Model(rho="0.999999")
    assert audit(light, mean_wait=0).ok
    assert not audit(light, mean_wait=0, relative=True).ok
    assert not audit(heavy, mean_wait=999999.0001).ok
    assert_solves(heavy, mean_wait=999999.0001, relative=True)
    costs = Model(rho="1/2", c=1, f=10**6)
    assert audit(costs, V={0: 0, 10**6: 10**6, 10**7: 10**6 - 1e-4}, relative=True).ok
    assert not audit(costs, V={0: 1e-30}, relative=True).ok
    report = run("mean_wait\n4.000000002\n", "--json --relative", "--rho 0.8").json
    found = report["quantities"]["mean_wait"]
    assert (report["verdict"], report["relative"]) == ("pass", True)
    assert (found["judged_by"], found["scale"]) == ("relative", None)


def test_a_hunt_judges_alike():
    def twice(model):
        return {"mean_wait": 2 * model.rho / (1 - model.rho) / (model.service_rate or 1)}

    assert find_failure(twice, arrival_rate="1e3..2e3", service_rate="1e8", budget=4)
    assert find_failure(twice, rho="1e-12..1e-11", budget=4) is None
    assert "relative=True" in find_failure(twice, rho="1e-12..1e-11", relative=True).replay
