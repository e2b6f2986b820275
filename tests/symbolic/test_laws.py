"""Every law gives formulas, as far as SymPy can express its a_k."""

import pytest

from exactq import InputError, Laplace, formula
from exactq.service.law import Law
from exactq.service.registry import LAWS
from tests.symbolic.programs import compiled, run_python
from tests.symbolic.truth import INDICES, PARAMETERS, close, indices, model, read_back, truth

GENERAL_K = [
    "exponential",
    "deterministic",
    "erlang:7",
    "gamma:5/2",
    "hyperexponential:1@0.9,10@0.1",
    "discrete:0@0.1,1@0.8,5@0.1",
    "uniform:0,1",
    "triangular:0,1,3",
    "lomax:3",
    "lognormal:0.5",
    "weibull:1",
    "weibull:3",
    "pareto:2.5",
    "phase-type:[1,0,0;-2,2,0;0,-2,1;0,0,-3]",
    "samples:[1,2,2]",
    "mixture:(erlang:2)*3@0.5,(uniform:1,2)@0.5",
    "laplace:1/2+1/(2*(1+s)^2)",
]
GIVEN_K = ["phase-type:[1,0;-2,1;1,-3]", "laplace:exp(1-sqrt(1+2*s))"]


def test_no_law_is_left_out():
    tested = {service.partition(":")[0] for service in [*GENERAL_K, "arrivals"]}
    assert tested == {usage.partition(":")[0] for usage in LAWS}


@pytest.mark.parametrize("service", GENERAL_K + GIVEN_K)
def test_each_law(service, tmp_path):
    """a_k as text, Python and C; the forms built on it as C, and D_i as Python too."""
    instance, point = model(service), PARAMETERS | INDICES
    a = formula("a", service, **({"k": INDICES["k"]} if service in GIVEN_K else {}))
    expected = truth("a", instance, indices("a"))
    digits = 12 if "Integral" in a.text() else 35  # quadrature is slow
    assert close(read_back(a, point, digits + 5), expected, digits)
    assert close(run_python(a, point, digits), expected, digits - 1)

    D = formula("D", service, i=1)
    assert close(run_python(D, point, digits), truth("D", instance, {"i": 1}), digits - 1)

    forms = [a, *(formula(name, service, **indices(name)) for name in ("p", "D", "b", "V"))]
    for form, function in zip(forms, compiled(forms, tmp_path), strict=True):
        assert close(function(point), truth(form.name, instance, indices(form.name)), 11)


@pytest.mark.parametrize("service", ["deterministic", "pareto:3"])
@pytest.mark.parametrize("name", ["b", "ruin-leave", "ruin-steps", "V"])
def test_an_irrational_value_is_that_of_the_expression(name, service):
    form = formula(name, service, **PARAMETERS, **indices(name, i=2, m=2))
    assert close(form.value.to_mpmath(40), read_back(form, {}))


@pytest.mark.parametrize("leave", ["1/2", "7", "7.1", "7.9"])
def test_an_irrational_wait_threshold(leave):
    form = formula("wait-threshold", "deterministic", rho="1/2", f=leave)
    general = formula("wait-threshold", "deterministic")
    assert close(form.value.to_mpmath(40), read_back(form, {}))
    assert close(form.value.to_mpmath(40), read_back(general, {"rho": "1/2", "f": leave}))


@pytest.mark.parametrize("service", GIVEN_K)
def test_no_form_for_general_k(service):
    with pytest.raises(InputError, match="give every index with `at`"):
        formula("a", service)


def test_a_function_that_c_lacks():
    law = Laplace.from_text("1/gamma(1 + s)/(1 + s)^3/exp(s)*gamma(1 + s/2)^2", None)
    with pytest.raises(InputError, match="C has no polygamma for this law; use `service="):
        formula("a", law, k=1).c()


def test_a_law_of_the_users_own():
    class Own(Law):
        __str__ = lambda self: "own"  # noqa: E731
        kind = counts = None

    with pytest.raises(InputError, match="no a_k for 'own' service; use `service="):
        formula("p", Own(), i=2)
