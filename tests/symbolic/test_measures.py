"""The cost of waiting on arrival, the means and the loss."""

from fractions import Fraction

import pytest
import sympy

from exactq import Model, evaluate, formula, solve
from tests.symbolic.programs import compiled, run_python
from tests.symbolic.truth import PARAMETERS, close, model, mp, read_back

MEANS = ["mean-length", "mean-wait", "mean-sojourn"]


def waiting_on_arrival(queue, i, s, m):
    """By the paper's sum over b_ij, which shares no formula with the closed form."""
    t = s + m + 1
    V, b = evaluate(queue, "V", range(t), policy=(s, t)), evaluate(queue, "b", i, range(t - i + 1))
    saved = sum(b[i, j] * (queue.f - V[i - 1 + j]) for j in range(t - i + 1))
    return mp.mpf((queue.c * evaluate(queue, "D", i) + queue.f - saved).to_mpmath(50))


@pytest.mark.parametrize("service", ["exponential", "deterministic", "gamma:3/2"])
def test_arrival_wait_for_general_indices(service, tmp_path):
    form = formula("arrival-wait", service)
    (in_c,) = compiled([form], tmp_path)
    for at in {"i": 1, "s": 0, "m": 0}, {"i": 5, "s": 2, "m": 2}, {"i": 2, "s": 1, "m": 2}:
        expected = waiting_on_arrival(model(service), **at)
        assert close(run_python(form, PARAMETERS | at), expected, 28)
        assert close(in_c(PARAMETERS | at), expected, 12)
    at = {"i": 1, "s": 0, "m": 1}
    assert close(read_back(form, PARAMETERS | at), waiting_on_arrival(model(service), **at))


@pytest.mark.parametrize("service", ["erlang:2", "deterministic", "uniform:1,3"])
def test_arrival_wait_at_given_indices(service):
    at = {"i": 3, "s": 1, "m": 2}
    expected = waiting_on_arrival(model(service), **at)
    assert close(read_back(formula("arrival-wait", service, **at), PARAMETERS), expected)
    assert close(formula("W", model(service), **at).value.to_mpmath(50), expected)


def test_arrival_wait_is_what_the_optimal_customer_pays():
    best = solve(queue := Model("erlang:2", "0.8", "0.234", 7))
    s, t = best.policy
    assert best.arrival_action(s + 2) == "W"
    found = formula("arrival-wait", queue, at=f"i={s + 2},s={s}", m=t - s - 1)
    assert found.value.exact == best.arrival_value(s + 2).exact


@pytest.mark.parametrize(
    "service",
    "erlang:3 lognormal:1/2 weibull:3 pareto:2.5 laplace:exp(1-sqrt(1+2*s)) "
    "mixture:(weibull:2)*1@0.5,(deterministic)*3@0.5".split(),
)
def test_the_means_of_the_unlimited_queue(service, tmp_path):
    forms = [formula(name, service) for name in MEANS]
    for form, in_c in zip(forms, compiled(forms, tmp_path), strict=True):
        expected = mp.mpf(evaluate(model(service), form.name).to_mpmath(50))
        assert close(read_back(form, PARAMETERS), expected)
        assert close(run_python(form, PARAMETERS), expected, 28)
        assert close(in_c(PARAMETERS), expected, 13)
    assert close(formula(form.name, model(service)).value.to_mpmath(50), expected)


def test_the_textbook_forms():
    rho, m_2, K = sympy.symbols("rho m_2 K")
    for form, known in [
        (formula("mean-wait", "generic"), rho * m_2 / (2 * (1 - rho))),
        (formula("mean_length"), rho / (1 - rho)),
        (formula("loss"), (1 - rho) * rho**K / (1 - rho ** (K + 1))),
        (formula("loss", rho=1), 1 / (K + 1)),
        (formula("mean-length", rho=1, capacity="K"), K / 2),
        (formula("loss", "lognormal:1", capacity=1), rho / (1 + rho)),
    ]:
        assert sympy.simplify(form.expression - known) == 0


@pytest.mark.parametrize(
    ("service", "capacity"),
    [("exponential", "K"), ("deterministic", "K"), ("erlang:2", 4), ("uniform:1,3", 4)],
)
def test_with_a_capacity_at_any_load(service, capacity, tmp_path):
    forms = [formula(name, service, capacity=capacity) for name in ["loss", *MEANS]]
    loads = [Fraction(7, 10), Fraction(5, 2), *[1] * (service != "exponential")]
    for form, in_c in zip(forms, compiled(forms, tmp_path), strict=True):
        assert ("rho != 1" in form.valid) == (service == "exponential")
        for rho in loads:
            queue, point = Model(service, rho, capacity=4), {"rho": rho, "K": 4}
            expected = mp.mpf(evaluate(queue, form.name).to_mpmath(50))
            assert close(run_python(form, point), expected, 28)
            assert close(in_c(point), expected, 11)
        assert close(read_back(form, point), expected)
    assert close(formula(form.name, queue).value.to_mpmath(50), expected)


@pytest.mark.parametrize("options", ["", "--capacity 3", "--capacity 30"])
@pytest.mark.parametrize("service", ["exponential", "deterministic"])
def test_times_are_in_the_unit_of_the_rates(cli, service, options):
    line = f"mean-wait --service {service} --arrival-rate 4 --service-rate 5 {options} --json"
    found, (true,) = cli(f"formula {line}").json, cli(f"evaluate {line}").json["values"]
    assert found["value"]["decimal"] == true["value"]["decimal"]
    expression = sympy.sympify(found["expression"]).evalf(30)
    assert close(mp.mpf(expression), mp.mpf(true["value"]["decimal"]), 25)


def test_an_infinite_mean_is_said_in_words(cli):
    assert "is infinite" in cli("formula mean-wait --service pareto:2 --rho 0.5").out
    form = formula("mean-length", "pareto:1.5", rho=0.5)
    assert (form.expression, form.value, run_python(form, {})) == (sympy.oo, None, mp.inf)
    assert "return INFINITY;" in form.c()
