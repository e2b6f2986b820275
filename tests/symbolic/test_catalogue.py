"""The catalogue's quantities as text, Python and C, against `evaluate` at random exact points."""

import pickle
import re
from fractions import Fraction
from random import Random

import pytest
import sympy

from exactq import InputError, Model, evaluate, formula
from exactq.quantities.catalogue import QUANTITIES, find
from exactq.quantities.entry import Need
from exactq.symbolic import times
from exactq.symbolic.problem import OUTCOMES, indices_of
from tests.symbolic.programs import compiled, run_python
from tests.symbolic.truth import close, mp, read_back

OF_MOMENTS = [
    name
    for name, entry in QUANTITIES.items()
    if entry.formula and not entry.needs & (Need.COUNTS | Need.INVERSION | Need.COSTS)
    if name != "least_capacity"
]
LIMITED = ["p", "tail", *(x for x in OF_MOMENTS if Need.UNLIMITED not in QUANTITIES[x].needs)]
TAILS = ["wait_tail", "wait_cdf", "sojourn_tail"]
RATES = {"arrival_rate": "lambda", "service_rate": "mu"}


def random_point(seed):
    draw = Random(seed)
    share = lambda: Fraction(draw.randint(10, 90), 101)  # noqa: E731
    point = {"rho": share(), "x": 4 * share(), "q": share(), "z": share(), "mu": 1 + 3 * share()}
    s = draw.randint(0, 1)
    point |= {"s": s, "i": s + 1, "t": s + 3, "K": 3, "n": draw.randint(2, 3)}
    return point | {"lambda": point["rho"] * point["mu"]}


def numeric(name, model, point):
    if name in OUTCOMES:
        found = evaluate(model, name, point["i"], policy=(point["s"], point["t"]))
    else:
        found = evaluate(model, name, *(point[x] for x in indices_of(find(name))))
    return mp.mpf(found.to_mpmath(45))


def check(forms, point, truth, folder, digits=10):
    for form, in_c in zip(forms, compiled(forms, folder), strict=True):
        expected = truth(find(form.name).name)
        assert close(read_back(form, point), expected, 30), form
        assert close(run_python(form, point), expected, 27), form
        assert close(in_c(point), expected, digits), form
        assert "= " in form.latex()
    assert not close(in_c(point), expected * (1 + 1e-6), digits)


def at(name, point, wanted="n"):
    return {x: point[x] for x in indices_of(find(name)) if x in wanted}


@pytest.mark.parametrize("service", ["exponential", "lognormal:1/2", "triangular:0,1,3"])
def test_what_follows_from_the_moments(service, tmp_path):
    point = random_point(service)
    model = Model.from_rates(service, arrival_rate=point["lambda"], service_rate=point["mu"])
    forms = [formula(name, service, **RATES, **at(name, point)) for name in OF_MOMENTS]
    check(forms, point, lambda name: numeric(name, model, point), tmp_path)
    assert all("0 < lambda < mu" in form.valid for form in forms)
    given = formula("var-wait", model)
    assert close(given.value.to_mpmath(40), numeric("var_wait", model, point))
    rates = {"arrival_rate": point["lambda"], "service_rate": point["mu"]}
    assert formula("var-wait", service, **rates).value.digits(40) == given.value.digits(40)


def test_the_generic_law_takes_any_moments(tmp_path):
    point = random_point(1) | {"m_2": Fraction(4, 3), "m_3": 2, "m_4": Fraction(16, 5)}
    model = Model("uniform:0,1", point["rho"])
    forms = [formula(name, "generic", **at(name, point)) for name in OF_MOMENTS]
    check(forms, point, lambda name: numeric(name, model, point), tmp_path)
    assert "def var_wait(rho, m_2, m_3):" in formula("var-wait", "generic").python()


@pytest.mark.parametrize(
    ("family", "values", "condition"),
    [
        ("gamma:alpha", {"alpha": "5/3"}, "0 < alpha"),
        ("erlang:r", {"r": "3"}, "1 <= r, whole r"),
        ("weibull:beta", {"beta": "3"}, "0 < beta"),
        ("lognormal:sigma", {"sigma": "1/3"}, "0 < sigma"),
        ("pareto:N", {"N": "7/2"}, "3 < N"),
        ("lomax:y", {"y": "9/2"}, "3 < y"),
        ("uniform:a,b", {"a": "1", "b": "4"}, "0 <= a < b"),
        ("triangular:0,T,T", {"T": "2"}, "mu, 0 < T"),
        ("hyperexponential:1@p,h@1-p", {"p": "1/3", "h": "5"}, "h > 0, p > 0, 1 - p > 0"),
        ("discrete:0@p,d@q", {"p": "1/3", "q": "2/3", "d": "5"}, "p + q = 1"),
    ],
)
def test_a_laws_parameters_as_symbols(family, values, condition, tmp_path):
    point = random_point(family) | {x: Fraction(value) for x, value in values.items()}
    kind, words = family.replace("1-p", "2/3").split(":")
    law = f"{kind}:{re.sub(r'[A-Za-z]+', lambda x: values[x[0]], words)}"
    model = Model.from_rates(law, arrival_rate=point["lambda"], service_rate=point["mu"])
    forms = [formula("var-wait", family, **RATES)]
    assert condition in forms[0].valid
    assert set(map(str, forms[0].expression.free_symbols)) <= {"lambda", "mu", *values}
    if "Integral" not in (D := formula("D", family, **RATES, i=2)).text():
        forms.append(D)
    check(forms, point | {"i": 2}, lambda name: numeric(name, model, point | {"i": 2}), tmp_path)


def test_a_moment_in_many_symbols_names_the_moments_of_a_service():
    form = formula("length-moment", "triangular:a,b,d", **RATES, n=3)
    assert "m_4 = " in str(form)
    at = dict(zip(sympy.symbols("a b d lambda mu"), (1, 2, 5, 1, 3), strict=True))
    expected = formula("length-moment", "triangular:1,2,5", rho="1/3", n=3).value.exact
    assert form.expression.subs(at) == expected


@pytest.mark.parametrize(
    ("service", "rates"), [("hyperexponential:a@p,b@1-p", {}), ("weibull:3", RATES)]
)
def test_no_order_is_refused_where_a_higher_one_is_given(service, rates):
    for n in range(5, 9):
        assert f"m_{n + 1} = " in str(formula("wait-moment", service, **rates, n=n))


def test_a_symbolic_shape_has_its_finite_sums(tmp_path):
    point = random_point(2) | {"alpha": Fraction(5, 3)}
    model = Model("gamma:5/3", point["rho"])
    forms = [formula(name, "gamma:alpha", **RATES) for name in ("tail", "enter-chance")]
    for form, in_c in zip(forms, compiled(forms, tmp_path), strict=True):
        expected = numeric(find(form.name).name, model, point)
        assert close(run_python(form, point), expected, 27)
        assert close(in_c(point), expected, 11)
    assert "def tail(i, lambda_, mu, alpha):" in forms[0].python()


def test_a_law_with_a_time_scale_gives_the_service_rate():
    a, b, arrivals = sympy.symbols("a b lambda")
    found = formula("mean-wait", "uniform:a,b", arrival_rate="lambda").expression
    assert (
        sympy.cancel(found - arrivals * (a**2 + a * b + b**2) / (6 - 3 * arrivals * (a + b))) == 0
    )


@pytest.mark.parametrize(
    ("service", "given"), [("exponential", ""), ("deterministic", ""), ("uniform:1,2", "istK")]
)
def test_states_and_outcomes(service, given, tmp_path):
    point = random_point(service)
    model = Model(service, point["rho"])
    forms = [formula(x, service, **at(x, point, given)) for x in ("tail", *OUTCOMES)]
    check(forms, point, lambda name: numeric(name, model, point), tmp_path)

    point["rho"] *= 2
    model, capacity = Model(service, point["rho"], capacity=3), 3 if given else "K"
    forms = [formula(x, service, capacity=capacity, **at(x, point, given + "n")) for x in LIMITED]
    check(forms, point, lambda name: numeric(name, model, point), tmp_path)


def test_outcomes_follow_full_control(tmp_path):
    point = random_point(3)
    model = Model(rho=point["rho"], full_control=True)
    forms = [formula(name, full_control=True) for name in OUTCOMES]
    check(forms, point, lambda name: numeric(name, model, point), tmp_path)


@pytest.mark.parametrize("service", ["exponential", "deterministic"])
def test_c_gives_each_state_of_an_overloaded_queue(service, tmp_path):
    forms = [formula(name, service, capacity="K") for name in ("p", "tail", "throughput")]
    model = Model(service, 8, capacity=400)
    for form, in_c in zip(forms, compiled(forms, tmp_path), strict=True):
        for point in ({"rho": 8, "K": 400, "i": i} for i in (330, 399)):
            assert close(in_c(point), numeric(form.name, model, point), 10), form


@pytest.mark.parametrize(
    "service",
    [
        "exponential",
        "deterministic",
        "erlang:2",
        "erlang:4",
        "hyperexponential:1@0.9,10@0.1",
        "laplace:1/2+1/(2*(1+s))",
    ],
)
def test_the_tails(service, tmp_path):
    point = random_point(service)
    model = Model.from_rates(service, arrival_rate=point["lambda"], service_rate=point["mu"])
    forms = [formula(name, service, **RATES) for name in TAILS] + [formula("wait-tail", model)]
    check(forms, point, lambda name: numeric(name, model, point), tmp_path, digits=8)
    given = formula("sojourn-tail", model, at=point["x"])
    assert close(given.value.to_mpmath(40), read_back(given, {}), 30)
    assert ("cancel in doubles" in forms[0].c()) == (service == "deterministic")
    assert ("distinct poles" in forms[0].valid) == (service == "erlang:4")


def test_a_sum_over_roots_pickles_and_has_a_limit_in_c():
    form = formula("wait-tail", "erlang:3", rho="1/2")
    assert pickle.loads(pickle.dumps(form)).text() == form.text()
    expected = numeric("wait_tail", Model("erlang:3", "1/2"), {"x": 2})
    assert close(mp.mpf(form.expression.subs("x", 2).evalf(35)), expected, 30)
    with pytest.raises(InputError, match="17 poles"):
        formula("wait-tail", "erlang:17", rho="1/2").c()


def test_a_pole_of_the_second_order():
    r, x = sympy.symbols("r x")  # r / (r + 1)^2 is the transform of (1 - x) exp(-x)
    assert sympy.expand(times._residue(r, r + 1, sympy.S(2)).subs(r, -1)) == 1 - x


def test_exponential_quantiles(tmp_path):
    point = random_point(4) | {"q": Fraction(19, 20)}
    model = Model.from_rates(arrival_rate=point["lambda"], service_rate=point["mu"])
    forms = [formula(name, **RATES) for name in ("wait-quantile", "sojourn-quantile")]
    check(forms, point, lambda name: numeric(name, model, point), tmp_path)
    assert formula("wait-quantile", rho="1/2", at="1/4").expression == 0


@pytest.mark.parametrize("service", ["exponential", "deterministic", "uniform:1,2", "pareto:5"])
def test_the_generating_function_sums_the_states(service, tmp_path):
    point = random_point(service) | {"z": Fraction(1, 7)}
    model = Model(service, point["rho"])
    p = evaluate(model, "p", range(45))
    expected = mp.fsum(mp.mpf(x.to_mpmath(40)) / 7**i for i, x in p.items())
    check([formula("length-pgf", service)], point, lambda name: expected, tmp_path)
    assert close(formula("length-pgf", model, z=point["z"]).value.to_mpmath(40), expected, 33)


@pytest.mark.parametrize("service", ["erlang:2", "deterministic", "triangular:0,1,3"])
@pytest.mark.parametrize("time", ["wait", "sojourn"])
def test_the_transforms_have_the_moments_as_their_series(time, service):
    point = random_point(service) | {"s": Fraction(1, 1000)}
    model = Model.from_rates(service, arrival_rate=point["lambda"], service_rate=point["mu"])
    moments = evaluate(model, f"{time}-moment", at=range(20))
    expected = mp.fsum(
        mp.mpf(x.to_mpmath(40)) * mp.convert(-point["s"]) ** n / mp.factorial(n)
        for n, x in moments.items()
    )
    form = formula(f"{time}-transform", service, **RATES)
    assert close(read_back(form, point, 60), expected, 30)
    assert close(run_python(form, point), expected, 27)
    assert close(formula(form.name, model, s=point["s"]).value.to_mpmath(40), expected, 30)
    assert formula(form.name, service, s=0).expression == 1


def test_the_generic_transform():
    form = formula("wait-transform", "generic")
    assert form.text() == "s*(1 - rho)/(s - rho*(1 - L))"
    assert "L is the Laplace transform of a service time of mean 1, at s" in str(form)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("a", {"service": "erlang:k"}, "k is already a symbol"),
        ("V", {"service": "gamma:m"}, "m is already a symbol"),
        ("p", {"service": "gamma:n"}, "n is already a symbol"),
        ("mean-wait", {"service": "gamma:rho"}, "rho is already a symbol"),
        ("mean-wait", {"service": "gamma:mu", **RATES}, "mu is already a symbol"),
        ("mean-wait", {"arrival_rate": "mu", "service_rate": "mu"}, "overloaded"),
        ("wait-tail", {"arrival_rate": "x", "service_rate": 1}, "x is already a symbol"),
        ("mean-wait", {"arrival_rate": "lambda"}, "give `service_rate`"),
        ("mean-wait", {"rho": 0.5, **RATES}, "conflicts"),
        ("mean-wait", {"arrival_rate": "a+b", "service_rate": 1}, "the arrival rate"),
        ("mean-wait", {"service": "uniform:a,a"}, "needs 0 <= a < a"),
        ("mean-wait", {"service": "uniform:-1,b"}, "needs 0 <= -1 < b"),
        ("mean-wait", {"service": "triangular:2,m,1"}, "needs 0 <= 2 < m < 1"),
        ("mean-wait", {"service": "gamma:alpha,beta"}, "write it as gamma:SHAPE"),
        ("mean-wait", {"service": "hyperexponential:a@0.5,b@0.6"}, "sum to 1"),
        ("mean-wait", {"service": "hyperexponential:0@p,b@1-p"}, "not above 0"),
        ("wait-tail", {"service": "lognormal:1"}, "only for deterministic service"),
        ("wait-tail", {"service": "generic"}, "only for deterministic service"),
        ("wait-quantile", {"service": "erlang:2"}, "root of an equation"),
        ("wait-transform", {"service": "arrivals:1/2,1/2"}, "no service times"),
        ("wait-transform", {"s": -1}, "0 or more"),
        ("length-pgf", {"z": 2}, "between 0 and 1"),
        ("p", {"i": 3, "K": 3}, "not below the capacity"),
        ("enter-chance", {"s": 2, "t": 3}, "s < i < t"),
        ("wait-moment", {"service": "generic", "n": 60}, "work"),
    ],
)
def test_what_is_refused(name, options, words):
    with pytest.raises(InputError, match=words):
        formula(name, **options)
