"""Forms at given indices, with rho, c and f left symbolic."""

import pytest
import sympy

from exactq import LimitError, Limits, Model, evaluate, formula
from tests.symbolic.truth import (
    ARRIVAL,
    PARAMETERS,
    WALK,
    at_point,
    close,
    indices,
    model,
    read_back,
    truth,
)


@pytest.mark.parametrize("service", ["erlang:3", "gamma:1/2", "deterministic"])
@pytest.mark.parametrize("name", ["p", "D", "b", "V"])
def test_index_15(name, service):
    at = indices(name, i=15, j=3, s=4, m=15)
    found = read_back(formula(name, service, **at), PARAMETERS)
    assert close(found, truth(name, model(service), at))


@pytest.mark.parametrize("i", [0, 1, 2])
@pytest.mark.parametrize("name", ["p", "D", "b"])
def test_the_first_states(name, i):
    at = indices(name, i=i, j=0)
    for service in ("erlang:20", "uniform:1,2"):
        found = read_back(formula(name, service, **at), PARAMETERS)
        assert close(found, truth(name, model(service), at))


@pytest.mark.parametrize("j", [0, 31, 90])
def test_b_for_general_and_large_j(j):
    point, expected = PARAMETERS | {"j": j}, truth("b", model("erlang:2"), {"i": 3, "j": j})
    assert close(read_back(formula("b", "erlang:2", i=3), point), expected)
    assert close(read_back(formula("b", "erlang:2", i=3, j=j), point), expected)


@pytest.mark.parametrize("at", [{}, {"i": 6, "j": 40, "m": 7}])
@pytest.mark.parametrize("name", ARRIVAL + WALK)
def test_the_generic_law_takes_any_a_k(name, at):
    at, instance = indices(name, **at), model("hyperexponential:1@0.75,5@0.25")
    a = {f"a_{k}": x.exact for k, x in evaluate(instance, "a", range(47)).items()}
    generic = formula(name, "generic", **at)
    assert close(read_back(generic, PARAMETERS | a), truth(name, instance, at))
    assert "sum k a_k = rho" in generic.valid


@pytest.mark.parametrize("full_control", [False, True])
@pytest.mark.parametrize("m", [1, 6, 7])
def test_exponential_v_is_the_same_by_both_routes(m, full_control):
    at = {"i": 3, "s": 2, "m": m}
    general = at_point(formula("V", full_control=full_control).expression, at)
    assert sympy.cancel(formula("V", full_control=full_control, **at).expression - general) == 0


@pytest.mark.parametrize("name", ["a", "p", *WALK])
@pytest.mark.parametrize("service", ["arrivals:1/2,1/4,1/8,1/8", "arrivals:1/2,1/2"])
def test_bare_a_k(service, name):
    instance, at = Model(service, c=PARAMETERS["c"], f=PARAMETERS["f"]), indices(name, k=1)
    found, expected = read_back(formula(name, service, **at), PARAMETERS), truth(name, instance, at)
    assert abs(found - expected) < 1e-35


def test_a_root_that_is_rational_by_accident():
    found = formula("D", "gamma:1/2", rho="5/8", i=4).expression
    assert found == evaluate(Model("gamma:1/2", "5/8"), "D", 4).exact


@pytest.mark.parametrize("service", ["erlang:3", "hyperexponential:1@0.5,3@0.5"])
def test_a_given_rho_gives_what_the_symbol_does(service):
    """With rho given, the p_i come from the solver. With a symbol, from the paper's recursion."""
    for name, at in ("b", {"i": 3, "j": 2}), ("V", {"i": 2, "s": 1, "m": 3}), ("loss", {"K": 4}):
        general = formula(name, service, c=1, f=9, **at).expression
        given = formula(name, service, rho="3/5", c=1, f=9, **at).expression
        assert general.subs("rho", "3/5") == given


def test_a_far_tail_of_m_d_1():
    far = formula("p", "deterministic", rho="1/2", i=200)
    assert far.value.digits(17) == "1.2250141841655088e-109"
    assert str(far.expression.doit().evalf(17, maxn=500)) == "1.2250141841655088e-109"


def test_the_limit_can_be_raised():
    with Limits(work=1000), pytest.raises(LimitError, match=r"Limits\(work"):
        formula("p", "erlang:2", i=9)
    assert formula("p", "erlang:2", i=9).expression.is_polynomial()
