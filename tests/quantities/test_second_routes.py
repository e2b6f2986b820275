"""Each derived quantity, against a route that shares no formula with it."""

import json
import math
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import Model, evaluate, solve
from tests.measures.routes import close, dense_queue, mp, number

REFERENCE = json.loads((Path(__file__).parent / "further.json").read_text(encoding="utf-8"))
TRANSFORMS = {
    "deterministic": lambda s: mp.exp(-s),
    "gamma:1/2": lambda s: (1 + 2 * s) ** -0.5,
    "hyperexponential:1@1/2,3@1/2": lambda s: (1 / (1 + s / 2) + 1 / (1 + 3 * s / 2)) / 2,
}


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["options"])
def test_reference_values(case, cli):
    (found,) = cli(f"evaluate {case['options']} --json --digits 40").json["values"]
    assert found["value"]["decimal"] == case["value"]


def moments_of(transform, radius):
    """E[X^n] for n = 0 .. 4, by Cauchy's integral around 0."""
    points = [radius * root for root in mp.unitroots(40)]
    values = list(map(transform, points))
    means = [mp.fsum(v / (-s) ** n for v, s in zip(values, points, strict=True)) for n in range(5)]
    return [mp.factorial(n) * mean.real / 40 for n, mean in enumerate(means)]


@pytest.mark.parametrize("law", TRANSFORMS)
def test_moments_of_times_are_derivatives_of_their_transforms(law):
    model, L, rho = Model(law, rho="1/2"), TRANSFORMS[law], mp.mpf(1) / 2

    def wait(s):
        return (1 - rho) * s / (s - rho + rho * L(s))

    def busy(s):
        return mp.findroot(lambda B: B - L(s + rho - rho * B), 1)

    for name, transform in {"wait": wait, "sojourn": lambda s: wait(s) * L(s)}.items():
        expected = moments_of(transform, 0.05)
        found = evaluate(model, f"{name}_moment", at=range(5))
        assert all(close(found[n], expected[n], 15) for n in range(5))
        assert close(evaluate(model, f"var_{name}"), expected[2] - expected[1] ** 2, 15)
    _, first, second, *_ = moments_of(busy, 0.01)
    assert close(evaluate(model, "mean_busy"), first, 15)
    assert close(evaluate(model, "var_busy"), second - first**2, 15)


def assert_moments_of_length(model, p, digits):
    moments = [mp.fsum(i**n * share for i, share in enumerate(p)) for n in range(5)]
    found = evaluate(model, "length_moment", at=range(5))
    assert all(close(found[n], moments[n], digits) for n in range(5))
    assert close(evaluate(model, "var_length"), moments[2] - moments[1] ** 2, digits)
    assert close(evaluate(model, "mean_queue"), moments[1] - 1 + p[0], digits)
    assert close(evaluate(model, "throughput"), 1 - p[0], digits)


@pytest.mark.parametrize("law", [*TRANSFORMS, "arrivals:0.7,0.1,0.1,0.1"])
def test_moments_of_the_length_are_sums_over_the_states(law):
    model = Model(law, rho="0.6")
    p = [mp.mpf(x.digits(25)) for x in evaluate(model, "p", range(250)).values()]
    assert_moments_of_length(model, p, 15)


@pytest.mark.parametrize(("law", "rho"), [("uniform:0,2", "0.7"), ("pareto:1.5", "3")])
def test_moments_with_a_capacity_agree_with_a_dense_solve(law, rho):
    model = Model(law, rho=rho, capacity=4)
    assert_moments_of_length(model, dense_queue(model), 15)


@settings(max_examples=20)
@given(st.integers(1, 19), st.integers(0, 3), st.integers(2, 6), st.booleans())
def test_outcomes_solve_the_equations_of_the_first_step(load, s, width, full_control):
    law = "exponential" if full_control else "erlang:2"
    model, t = Model(law, Fraction(load, 20), full_control=full_control), s + width
    a = [x.exact for x in evaluate(model, "a", range(width + 1)).values()]
    moves = sympy.Matrix(width - 1, width - 1, lambda i, j: a[j - i + 1] if j >= i - 1 else 0)
    visits = (sympy.eye(width - 1) - moves).inv()
    enter = [1] * (s + 1) + list(visits[:, 0] * a[0]) + [0, 0]
    steps = [0] * (s + 1) + list(visits * sympy.ones(width - 1, 1)) + [0, 0]
    expected = {"enter_chance": enter, "leave_chance": [1 - x for x in enter], "mean_steps": steps}
    for name, values in expected.items():
        found = evaluate(model, name, range(t + 2), policy=(s, t))
        assert [x.exact for x in found.values()] == values


def test_outcomes_follow_the_optimal_policy_and_make_up_its_cost():
    model = Model("erlang:2", "0.8", "0.234", 7)
    enter, leave, steps = (
        evaluate(model, name, 5).exact for name in ("enter_chance", "leave_chance", "mean_steps")
    )
    assert 3 * enter + 7 * leave + model.c * steps == solve(model).value(5).exact


def test_a_tiny_chance_to_leave_has_all_its_digits():
    found = evaluate(Model("deterministic", "1/2"), "leave_chance", 1, policy=(0, 20_000))
    before = evaluate(Model("deterministic", "1/2"), "leave_chance", 1, policy=(0, 19_999))
    z = mp.findroot(lambda z: mp.exp((z - 1) / 2) - z, 3.5)  # the rate at which it falls
    assert close(before / found, z)


@pytest.mark.parametrize(
    ("name", "at", "least"),
    [
        ("var_busy", None, 2),
        ("mean_queue", None, 2),
        ("var_wait", None, 3),
        ("var_length", None, 3),
        ("sojourn_moment", 3, 4),
        ("length_moment", 3, 4),
    ],
)
def test_a_moment_is_infinite_exactly_when_that_of_the_service_is(name, at, least):
    infinite = evaluate(Model(f"pareto:{least}", rho=0.5), name, at=at)
    assert (infinite, str(infinite)) == (math.inf, "infinite")
    assert ("variance" if least == 2 else f"order {least}") in infinite.reason
    assert evaluate(Model(f"pareto:{least}.01", rho=0.5), name, at=at).exact > 0


def test_each_quantity_scales_with_its_power_of_time():
    plain, timed = (
        Model("erlang:2", "1/2"),
        Model.from_rates("erlang:2", arrival_rate=5, service_rate=10),
    )
    powers = {"throughput": -1, "mean_queue": 0, "mean_busy": 1, "var_sojourn": 2}
    for name, power in powers.items():
        assert evaluate(timed, name).exact * Fraction(10) ** power == evaluate(plain, name).exact
    assert evaluate(timed, "wait_moment", at=3) * 1000 == evaluate(plain, "wait_moment", at=3)
    assert close(
        evaluate(timed, "sojourn_tail", at="0.2"),
        number(evaluate(plain, "sojourn_tail", at=2).digits(30)),
    )
