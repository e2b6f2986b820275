import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, LimitError, Model, audit, evaluate, solve
from exactq.testing import assert_solves

MM1 = Model(rho="0.8", c="0.234", f=7)
EXACT = [solve(MM1).value(i).exact for i in range(11)]
V = [float(x) for x in EXACT]
ACTIONS = "EEEWWWWWWLL"
MONEY = Model.from_rates(
    arrival_rate=8, service_rate=10, queue_cost=30, wait_cost="7.02", reward=20, penalty=1
)


def changed(values, i, value):
    return [*values[:i], value, *values[i + 1 :]]


@given(st.lists(st.floats(-1e-3, 1e-3), min_size=11, max_size=11))
def test_every_figure_is_what_fractions_give(noise):
    values = [x + e for x, e in zip(V, noise, strict=True)]
    errors = [abs(Fraction(x) - true) for x, true in zip(values, EXACT, strict=True)]
    ratios = [error / true for error, true in zip(errors[1:], EXACT[1:], strict=True)]
    ulps = [error / Fraction(math.ulp(x)) for error, x in zip(errors[1:], V[1:], strict=True)]
    past = [i for i, error in enumerate(errors) if error > Fraction(1, 10**4)]
    report = audit(MM1, values, tolerance="1e-4")
    found = report.quantities["V"]
    assert found.max_abs_error.exact == max(errors) == errors[found.worst_state]
    assert (found.max_rel_error.exact, found.max_ulps.exact) == (max(ratios), max(ulps))
    assert Fraction(1, 10) < max(ratios) * 10**found.correct_digits <= 1
    assert found.first_past_tolerance == next(iter(past), None)
    assert report.ok == bool(report) == (not past)
    assert [x.exact for x in found.abs_errors.values()] == errors
    assert [x.exact for x in found.rel_errors.values()] == ratios


def test_an_error_of_exactly_the_tolerance_passes():
    for extra, verdict in ((0, "pass"), (Fraction(1, 10**200), "fail")):
        values = changed(EXACT, 5, EXACT[5] + Fraction(1, 10**9) + extra)
        assert audit(MM1, values).verdict == verdict


def test_exact_results_have_no_error():
    found = audit(MM1, EXACT, tolerance=0).quantities["V"]
    assert (found.max_abs_error.exact, found.first_past_tolerance) == (0, None)
    assert not audit(MM1, V, tolerance=0).ok


def test_a_float_is_its_binary_value_and_text_is_its_decimal():
    model = Model(rho="0.9")
    assert audit(model, p=["0.1"], tolerance=0).ok
    error = audit(model, p=[0.1]).quantities["p"].max_abs_error
    assert error.exact == Fraction(0.1) - Fraction(1, 10)


@pytest.mark.parametrize(
    "results",
    [
        V,
        tuple(V),
        iter(V),
        np.array(V),
        np.array(V)[:, None],
        np.array(V)[None, :],
        np.array(V, dtype=np.longdouble),
        np.column_stack([range(11), V]),
        list(enumerate(V))[::-1],
        dict(enumerate(V)),
        {"Value": V, "policy": ACTIONS, "iterations": 40},
        {"state": [*range(11)][::-1], "V": V[::-1]},
        [{"i": i, "V": x} for i, x in enumerate(V)],
        (V, list(ACTIONS)),
        (np.array(list(ACTIONS)), np.array(V)),
        [Decimal(x) for x in V],
        [mpmath.mpf(x) for x in V],
        [sympy.Float(x) for x in V],
        [sympy.Rational(x) for x in V],
        lambda model: [float(solve(model).value(i)) for i in range(11)],
    ],
)
def test_python_containers(results):
    report = audit(MM1, results)
    assert report.ok
    assert report.quantities["V"].given == {i: Fraction(x) for i, x in enumerate(V)}


def test_data_frames():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"V": V, "action": list(ACTIONS)}).sample(frac=1, random_state=1)
    for results in (frame, frame["V"], frame.rename_axis("state").reset_index()):
        assert len(assert_solves(MM1, results).quantities["V"].given) == 11


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "results"),
        ({"results": []}, "nothing to compare"),
        ({"results": 3}, "nothing to compare"),
        ({"results": {"state": [0, 1]}}, "nothing to compare"),
        ({"results": [None, None]}, "nothing to compare"),
        ({"results": lambda model: None}, "nothing to compare"),
        ({"results": V, "V": V}, "not both; a law or a parameter .* goes in the Model"),
        ({"V": [0, 1j]}, "row 2"),
        ({"V": [0, True]}, "row 2"),
        ({"V": {-1: 0}}, "not a state"),
        ({"V": V, "state": [3, 4]}, "one state for each"),
        ({"tolerence": 1, "V": V}, "tolerence"),
        ({"V": V, "tolerance": -1}, "0 or more"),
        ({"action": [0, 1]}, "`action_codes"),
        ({"action": [0, 5], "action_codes": (0, 1, 2)}, "5 is not an action"),
        ({"action": [0], "action_codes": (0, 0, 2)}, "Enter, Wait and Leave"),
        ({"U": V}, "money"),
        ({"b": V}, "i and j"),
        ({"arrival_value": V, "horizon": 3}, "infinite horizon"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(InputError, match=words):
        audit(MM1, **arguments)


def test_a_state_past_the_limit():
    with pytest.raises(LimitError, match="states="):
        audit(MM1, p={10**9: 0.0})


def test_action_codes():
    assert audit(MM1, action=np.array([1, 1, 1, 2]), action_codes=(1, 2, 0), strict=True).ok
    assert not audit(MM1, action=np.array([1, 1, 1, 2]), action_codes=(2, 1, 0)).ok


def test_a_wrong_tail_is_caught():
    model = Model("deterministic", "1/2")
    p = [float(x) for x in evaluate(model, "p", range(201)).values()]
    assert audit(model, p=p).quantities["p"].max_ulps <= 0.5
    found = audit(model, p=changed(p, 200, 2 * p[200])).quantities["p"]
    assert (found.worst_state, found.first_past_tolerance, found.correct_digits) == (200, 200, 0)


def test_a_probability_that_is_truly_zero():
    model = Model("arrivals:3/4,0,1/4")
    assert audit(model, a=[0.75, 0, 0.25, 0]).ok
    found = audit(model, a=[0.75, 0, 0.25, 1e-30]).quantities["a"]
    assert (found.worst_state, found.first_past_tolerance) == (3, 3)


def test_phase_one():
    model = Model("gamma:1/2", "0.8", "0.234", 7)
    solution = solve(model)
    b = {key: float(x) for key, x in evaluate(model, "b", range(4), range(3)).items()}
    columns = {
        "arrival_value": [float(solution.arrival_value(i)) for i in range(12)],
        "arrival_action": [solution.arrival_action(i) for i in range(12)],
        "D": {i: float(x) for i, x in evaluate(model, "D", range(1, 9)).items()},
    }
    matrix = np.array(list(b.values())).reshape(4, 3)
    for form in (b, matrix, [row[: 3 - i] for i, row in enumerate(matrix[:3])]):
        assert list(assert_solves(model, b=form, **columns).quantities) == [
            "arrival_value",
            "D",
            "b",
        ]
    assert audit(model, b=b | {(2, 1): 0.5}).quantities["b"].worst_state == (2, 1)
    assert not audit(model, V=columns["arrival_value"]).ok


def test_a_finite_horizon():
    values = [float(solve(MM1, horizon=5).value(i)) for i in range(11)]
    assert audit(MM1, values, horizon=5).ok
    assert not audit(MM1, values, horizon=6).ok
    assert not audit(MM1, values).ok


def test_money():
    U = [3 * x - 20 for x in V]
    assert list(assert_solves(MONEY, U=U, V=V).quantities) == ["V", "U"]
    assert list(assert_solves(MONEY, U).quantities) == ["U"]
    assert list(assert_solves(MONEY, V).quantities) == ["V"]
    assert not audit(MONEY, U, quantity="V").ok
    assert not audit(MONEY, U=V).ok
    report = audit(MONEY, action="EEEE")
    assert report.regret_U.exact == 3 * report.regret.exact > 0


def test_a_billion_states():
    model = Model("deterministic", "0.8", "0.234", 10**9)
    solution = solve(model)
    states = [0, 1, *range(solution.policy.s, solution.policy.t + 1)]
    assert audit(model, {i: solution.value(i).digits(25) for i in states}).ok
    report = audit(model, {i: float(solution.value(i)) for i in states})
    assert [hint.cause for hint in report.hints] == ["double-precision"]


@pytest.mark.parametrize(
    ("columns", "rule", "states"),
    [
        ({"V": changed(V, 4, math.nan)}, "nan", [4]),
        ({"V": changed(V, 10, None)}, "nan", [10]),
        ({"V": [math.nan]}, "nan", [0]),
        ({"V": changed(V, 4, -math.inf)}, "infinite", [4]),
        ({"V": changed(V, 10, 6.9)}, "falls", [10]),
        ({"V": changed(V, 10, 8.1)}, "lemma-3", [10]),
        ({"V": changed(V, 0, -0.001)}, "negative", [0]),
        ({"p": {500: -1e-60}}, "negative", [500]),
        ({"a": [1.01]}, "above-one", [0]),
    ],
)
def test_broken_invariants(columns, rule, states):
    report = audit(MM1, **columns)
    assert (rule, next(iter(columns)), states) in report.broken
    assert not report.ok
    assert "Broken" in str(report)


def test_lemma_3_is_tighter_at_the_infinite_horizon():
    model = Model(rho="1/2", c="1/4", f=3)
    assert audit(model, [0, 1, 2, 3]).broken == [("lemma-3", "V", [1, 2, 3])]
    assert audit(model, [0, 1, 2, 3], horizon=0).ok


def test_nan_fails_at_any_tolerance():
    assert not audit(MM1, changed(V, 4, math.nan), tolerance=10**9).ok


def test_columns_may_differ_in_length():
    p = [0.2 * 0.8**i for i in range(30)]
    assert audit(MM1, V=V + [None] * 19, p=p).ok
    assert not audit(MM1, V=changed(V, 3, None) + [None] * 19, p=p).ok


def test_the_report_pickles_and_prints():
    report = audit(MM1, V=[round(x, 3) for x in V], action="EEWWLW")
    copy = pickle.loads(pickle.dumps(report))
    assert str(copy) == str(report)
    assert copy.regret.exact == report.regret.exact
    assert max(map(len, str(report).splitlines())) <= 80
    assert "state 4: Leave, where Wait is better by 3.13" in report._repr_html_()
