"""A model past a limit is refused before it is solved, and no other is."""

from fractions import Fraction

import pytest

from exactq import LimitError, Limits, Model, solve
from exactq.model import Walk
from exactq.numbers.arithmetic import Arithmetic
from exactq.solver import forecast, optimum
from exactq.solver.sequences import quick_scale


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
