"""Forms for general indices: against the paper's, and against values from another route."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import Model, formula, solve
from exactq.symbolic.symbols import c, f, i, m, rho, s
from exactq.textbook import ruin
from tests.symbolic.truth import (
    ARRIVAL,
    INDICES,
    PARAMETERS,
    WALK,
    at_point,
    close,
    indices,
    model,
    read_back,
    truth,
)

PAPER = {
    "ruin-leave": ruin.ruin_leave(rho, i, m),
    "ruin-enter": ruin.ruin_enter(rho, i, m),
    "ruin-steps": ruin.ruin_steps(rho, i, m),
    "V": ruin.closed_form(rho, c, f, i, s, m),
    "phi": ruin.phi(rho, c, f, s, m),
}
loads = st.fractions(Fraction(1, 20), Fraction(19, 20), max_denominator=20)


def identical(first, second):
    """For all rho > 0 and all indices: each power like rho^i is an unknown of its own."""
    positive = sympy.Symbol("positive", positive=True)
    difference = sympy.expand_power_exp((first - second).subs(rho, positive))
    return sympy.cancel(sympy.together(sympy.expand_power_base(difference))) == 0


@pytest.mark.parametrize("name", PAPER)
def test_derived_forms_are_the_papers(name):
    derived = formula(name, full_control=True).expression
    assert identical(derived, PAPER[name])
    assert not identical(derived.subs(m, m + 1), PAPER[name])


@pytest.mark.parametrize("service", ["exponential", "deterministic", "erlang:2"])
@pytest.mark.parametrize("name", ARRIVAL + WALK)
def test_general_forms_give_the_true_values(name, service):
    full_control = service == "exponential" and name.startswith("ruin")
    expected = truth(name, model(service, full_control), indices(name))
    assert close(read_back(formula(name, service), PARAMETERS | INDICES), expected)


@pytest.mark.parametrize(
    ("name", "service", "edge"),
    [
        *((name, "deterministic", {"i": n}) for name in "pDb" for n in (0, 1)),
        ("p", "deterministic", {"i": 25}),
        ("b", "gamma:1/2", {"i": 1, "j": 0}),
        ("V", "erlang:2", {"i": 1, "s": 0, "m": 1}),
        ("V", "exponential", {"i": 5, "s": 1, "m": 4}),
    ],
)
def test_general_forms_hold_to_the_edge_of_their_domain(name, service, edge):
    at = indices(name, **edge)
    found = read_back(formula(name, service), PARAMETERS | at)
    assert close(found, truth(name, model(service), at))


@pytest.mark.parametrize(
    ("name", "service", "changed"),
    [("b", "deterministic", {"i": 2, "j": 60}), ("V", "erlang:2", {"i": 2, "m": 2})],
)
def test_evalf_needs_no_doit(name, service, changed):
    at = indices(name, **changed)
    found = formula(name, service).expression.subs(PARAMETERS | at).evalf()
    assert close(mpmath.mpf(found), truth(name, model(service), at), digits=13)


@pytest.mark.parametrize(("name", "service"), [("V", "erlang:2"), ("b", "gamma:2/3")])
def test_lambdify_meets_no_pole(name, service):
    at = indices(name, i=4)
    function = sympy.lambdify([*PARAMETERS, *at], formula(name, service).expression, "mpmath")
    found = function(*map(float, PARAMETERS.values()), *at.values())
    assert close(found, truth(name, model(service), at), digits=10)


def test_a_wrong_formula_is_seen():
    point, expected = PARAMETERS | INDICES, truth("V", model("exponential"), indices("V"))
    assert close(read_back(formula("V"), point), expected)
    assert not close(read_back(formula("V", full_control=True), point), expected, digits=3)
    assert not close(read_back(formula("V", "erlang:2", **indices("V")), point), expected, 3)


@settings(max_examples=25)
@given(loads, loads, st.fractions(1, 12, max_denominator=4), st.booleans())
def test_v_at_the_optimal_policy_is_the_solvers(load, cost, leave, full_control):
    solution = solve(Model("exponential", load, cost, leave, full_control=full_control))
    low, high = solution.policy
    point = {"rho": load, "c": cost, "f": leave, "s": low, "m": high - low - 1}
    V = formula("V", full_control=full_control).expression
    for state in {low + 1, high - 1} - {low, high}:
        assert at_point(V, point | {"i": state}) == solution.value(state).exact


@given(loads, loads, st.integers(1, 9))
def test_best_m_is_where_a_search_along_phi_stops(load, cost, leave):
    point = {"rho": load, "c": cost, "f": leave, "s": 0}
    expected = ruin.search_phi(load, cost, Fraction(leave), 0, 0)
    assert formula("best-m", **point).expression == expected


@pytest.mark.parametrize("changed", [{}, {"rho": Fraction(99, 100)}, {"c": 10}, {"s": 7}])
def test_best_m_by_lambert(changed):
    point = PARAMETERS | {"s": 1} | changed
    expected = ruin.search_phi(point["rho"], point["c"], point["f"], point["s"], 0)
    assert at_point(sympy.sympify(formula("best-m").text()), point) == expected


def test_best_m_takes_the_first_of_a_tie():
    tie = {"rho": "1/2", "c": "4/17", "f": 1, "s": 0}
    assert formula("phi", m=2, **tie).value == formula("phi", m=3, **tie).value
    assert formula("best-m", **tie).expression == 2


@pytest.mark.parametrize("leave", ["1/3", "7", "29/4", "79/10"])
@pytest.mark.parametrize(
    ("service", "full_control"),
    [("exponential", False), ("exponential", True), ("erlang:2", False)],
)
def test_the_wait_threshold_is_where_wait_states_end(service, full_control, leave):
    general = formula("wait-threshold", service, full_control=full_control)
    threshold = at_point(sympy.sympify(general.text()), {"rho": "4/5", "f": leave})
    given = formula("wait-threshold", service, rho="4/5", f=leave, full_control=full_control)
    assert given.expression == threshold

    def wait_states(cost):
        return solve(Model(service, "4/5", cost, leave, full_control=full_control)).policy.m

    assert wait_states(threshold) == 0
    assert wait_states(threshold - sympy.Rational(1, 10**40)) > 0


@pytest.mark.parametrize(
    ("name", "service", "text"),
    [
        ("a", "exponential", "(rho/(1 + rho))**k/(1 + rho)"),
        ("a", "deterministic", "rho**k*exp(-rho)/factorial(k)"),
        ("p", "exponential", "rho**i*(1 - rho)"),
        ("D", "exponential", "1"),
        ("ruin-leave", "exponential", "rho**(m - i + 1)*(1 - rho**i)/(1 - rho**(m + 1))"),
    ],
)
def test_forms_read_as_a_person_writes_them(name, service, text):
    assert formula(name, service).text() == text
