"""Models as Python values: replace, repr, rates and capacity."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, Model, solve

PLAIN = Model("erlang:2", rho="0.8", c="0.234", f=7)
TIMED = Model.from_rates("uniform:1,3", arrival_rate="1/3")
MONEY = Model.from_rates(
    "erlang:2", arrival_rate=8, service_rate=10, queue_cost=30, wait_cost=7, reward=20, penalty=1
)
MODELS = [
    PLAIN,
    TIMED,
    MONEY,
    Model(rho="1/3", c=1, f=2, full_control=True),
    Model("samples:[1,2,2]", rho=3, capacity=5),
    Model.from_rates(arrival_rate=3, service_rate=2, capacity=4),
    Model("arrivals:1/2,1/4,1/4", c=1, f=3),
]
shares = st.fractions(Fraction(1, 100), Fraction(99, 100), max_denominator=100)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_a_repr_rebuilds_the_model(model):
    assert eval(repr(model)) == model == model.replace()


def test_models_that_differ_only_in_their_units_differ():
    assert Model(MONEY.service, MONEY.rho, MONEY.c, MONEY.f) != MONEY
    assert Model(TIMED.service, TIMED.rho) != TIMED
    assert [model.service_rate for model in MODELS[:3]] == [None, Fraction(1, 2), 10]


@given(shares, shares, shares, st.sampled_from([PLAIN, MONEY]))
def test_replace_sets_what_it_names_and_keeps_the_units(rho, c, f, model):
    changed = model.replace(rho=rho, c=c, f=f, service="deterministic")
    assert (changed.rho, changed.c, changed.f, str(changed.service)) == (rho, c, f, "deterministic")
    assert changed.service_rate == model.service_rate
    assert changed.replace(rho=model.rho, c=model.c, f=model.f, service=model.service) == model


def test_replace_in_money():
    assert MONEY.replace(wait_cost=15).c == Fraction(1, 2)


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        (PLAIN, {"rh": 1}, "did you mean rho"),
        (PLAIN, {"reward": 1}, "from_rates"),
        (PLAIN, {"rho": 1}, "overloaded"),
        (MONEY, {"c": 1, "wait_cost": 2}, "conflicts"),
        (TIMED, {"c": 1}, "wait_cost"),
    ],
)
def test_replace_refuses(model, changes, words):
    with pytest.raises(InputError, match=words):
        model.replace(**changes)


def test_the_decision_problem_takes_no_capacity(cli):
    with pytest.raises(InputError, match="takes no capacity"):
        solve(PLAIN.replace(capacity=10))
    for command in ("solve --c 1", "regions --c 0.5..1", "export --c 1 --out x.drn"):
        assert cli(f"{command} --rho 0.5 --f 3 --capacity 9").refused("takes no capacity")


def test_an_error_names_a_keyword_in_python_and_a_flag_on_the_command_line(cli):
    with pytest.raises(InputError, match="give `service_rate`"):
        Model.from_rates(arrival_rate=1)
    assert cli("solve --arrival-rate 1").refused("give --service-rate")
