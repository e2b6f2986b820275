"""What release 76636c3 pickled opens whole, and still gives digits that it never held."""

import json
import pickle
from pathlib import Path

import pytest

from exactq import Model, solve

HERE = Path(__file__).parent
STORED = pickle.loads((HERE / "pickles-76636c3.pickle").read_bytes())
DIGITS = json.loads((HERE / "pickles-76636c3.json").read_text(encoding="utf-8"))


def opened(name):
    return pickle.loads(STORED[name])


@pytest.mark.parametrize("name", STORED)
def test_it_prints_and_pickles_again(name):
    again = pickle.loads(pickle.dumps(opened(name)))
    assert type(again) is type(opened(name))
    assert str(again)
    assert repr(again)


@pytest.mark.parametrize("name", [name for name in DIGITS if name.startswith("solution")])
def test_a_solution_is_the_one_that_is_computed_today(name):
    old = opened(name)
    assert old.value(old.policy.t - 1).digits(45) == DIGITS[name]
    new = solve(old.model, horizon=old.horizon)
    assert new == old
    assert old.model.to_json()["rho"]
    if old.horizon is None and name != "solution arrivals":
        assert old.arrival_value(5).digits(40) == new.arrival_value(5).digits(40)


@pytest.mark.parametrize("name", [name for name in DIGITS if name.startswith("number")])
def test_a_number_keeps_its_digits(name):
    assert opened(name).digits(45) == DIGITS[name]


def test_a_model_equals_a_new_one():
    old, new = opened("solution erlang:2").model, Model("erlang:2", rho="0.8", c="0.234", f=7)
    assert (old, hash(old)) == (new, hash(new))


def test_results_keep_their_content():
    assert [tuple(region.policy) for region in opened("regions")] == [(5, 8), (6, 8)]
    assert opened("regions")[0].value(6)[1] > 0
    assert opened("report").ok
    assert opened("report")["theorem-6-b"].to_json(40)["slack"]["decimal"]
    assert opened("report own").claims[0].witness["left"].digits(12) == "0.896561808474"
    assert opened("audit").regret.digits(3) == "0.00350"
    assert opened("audit").verdict == "fail"
    assert opened("export").R.shape == (opened("export").cut + 2, 3)
    assert opened("summary").ok
