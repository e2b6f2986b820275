import math

import pytest

from exactq import InputError, Model, solve
from exactq.testing import assert_solves, hard_instances

MM1 = Model(rho="0.8", c="0.234", f=7)


def nearest_doubles(model):
    solution = solve(model)
    states = range(solution.policy.t + 1)
    return [float(solution.value(i)) for i in states], [*map(solution.action, states)]


def never_waits(model):
    states = range(math.ceil(model.f) + 1)
    return [min(i, model.f) for i in states], ["E" if i < model.f else "L" for i in states]


@pytest.mark.parametrize("case", hard_instances("exponential"))
def test_a_right_solver_passes_every_hard_instance(case):
    report = assert_solves(case.model, nearest_doubles, strict=True)
    assert report.quantities["V"].max_ulps <= 0.5


def test_the_failure_reads_as_a_report():
    with pytest.raises(AssertionError) as caught:
        assert_solves(MM1, never_waits)
    text = str(caught.value)
    for words in ("rho = 0.8", "state 3: Enter, where Wait is better by", "s = 2, t = 9", "FAIL"):
        assert words in text
    assert max(map(len, text.splitlines())) <= 80


def test_one_ulp_of_c_matters_only_when_strict():
    below, above = (case.model for case in hard_instances("exponential", kind="ulp")[:2])
    assert_solves(above, nearest_doubles(below))
    with pytest.raises(AssertionError, match="an action is wrong"):
        assert_solves(above, nearest_doubles(below), strict=True)


def test_options_reach_the_audit():
    with pytest.raises(AssertionError):
        assert_solves(MM1, never_waits, horizon=1)
    assert assert_solves(MM1, never_waits, horizon=0, tolerance=0).horizon == 0


@pytest.mark.parametrize("results", [[], {}, lambda model: None])
def test_no_results_is_an_error_and_no_pass(results):
    with pytest.raises(InputError, match="nothing to compare"):
        assert_solves(MM1, results)
