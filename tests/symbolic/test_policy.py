"""The optimal s, t and m as formulas, against the solver. Round numbers make many ties."""

from fractions import Fraction
from itertools import accumulate, product
from random import Random

import pytest
import sympy

from exactq import InputError, Model, evaluate, formula, solve
from tests.symbolic.programs import compiled, python_function
from tests.symbolic.truth import at_point

ROUND = list(product(["1/2", "4/5"], ["1/5", "1/2", "4/7", "2/3", "2"], ["1/2", "1", "3", "15/4"]))


def points(seed, count):
    draw = Random(seed)
    odd = [[Fraction(draw.randint(5, top), 101) for top in (95, 90, 900)] for _ in range(count)]
    return [dict(zip(("rho", "c", "f"), map(Fraction, x), strict=True)) for x in ROUND + odd]


def optimum(service, full_control, point):
    policy = solve(Model(service, **point, full_control=full_control), digits=1).policy
    return [policy.s, policy.t, policy.m]


@pytest.mark.parametrize(
    ("service", "full_control"),
    [("exponential", False), ("exponential", True), ("erlang:2", False), ("uniform:0,1", False)],
)
def test_the_code_finds_the_optimum(service, full_control, tmp_path):
    forms = [formula(name, service, full_control=full_control) for name in "stm"]
    in_python, in_c = list(map(python_function, forms)), compiled(forms, tmp_path)
    for point in points(service, 20):
        expected = optimum(service, full_control, point)
        assert [code(**point) for code in in_python] == expected, point
        assert [code(*map(float, point.values())) for code in in_python] == expected, point
        assert [code(point) for code in in_c] == expected, point


def test_exponential_code_reaches_far(tmp_path):
    forms = [formula(name) for name in "st"]
    for c in "1/20000", "1/10000", "1/3000":
        point = {"rho": Fraction(9999, 10000), "c": Fraction(c), "f": Fraction(100_003, 7)}
        expected = optimum("exponential", False, point)[:2]
        assert [python_function(form)(**point) for form in forms] == expected
        assert [code(point) for code in compiled(forms, tmp_path)] == expected


@pytest.mark.parametrize("full_control", [False, True])
def test_the_logarithm_for_exponential_service(full_control):
    s, t = (sympy.sympify(formula(name, full_control=full_control).text()) for name in "st")
    assert t.has(sympy.log)
    for point in points(full_control, 6)[::3]:
        found = [at_point(x, point) for x in (s, t)]
        assert found == optimum("exponential", full_control, point)[:2], point


def test_any_law_gives_the_policy_from_its_w():
    forms = [formula(name, "generic").expression for name in "stm"]
    for rho, c, f in ("4/5", "1/2", "5/2"), ("1/2", "2/5", "1"):
        point = {"rho": Fraction(rho), "c": Fraction(c), "f": Fraction(f)}
        tails = evaluate(Model("erlang:2", rho), "tail", range(1, 9)).values()
        w = [0, *((1 - x.exact) / (1 - point["rho"]) for x in tails)]
        tables = {"w": w, "G": list(accumulate(w))}
        known = {sympy.Function(x)(k): sympy.S(y) for x in "wG" for k, y in enumerate(tables[x])}
        found = []
        for form in forms:
            given = form.xreplace({sympy.Symbol(x): sympy.S(y) for x, y in point.items()})
            sums = {x: x.doit().xreplace(known) for x in given.atoms(sympy.Sum)}
            found.append(given.subs(sums).subs(known))
        assert found == optimum("erlang:2", False, point)


def test_in_symbols_of_the_users(tmp_path):
    form = formula("t", "gamma:alpha", c="1/3", arrival_rate="lambda", service_rate="mu")
    expected = optimum("gamma:1/2", False, {"rho": "4/5", "c": "1/3", "f": 7})[1]
    assert python_function(form)(f=7, lambda_=4, mu=5, alpha="1/2") == expected
    assert compiled([form], tmp_path)[0]({"f": 7, "lambda": 4, "mu": 5, "alpha": 0.5}) == expected


def test_all_given_is_the_solvers_and_generic_has_no_code():
    assert formula("t", Model("erlang:2", "0.8", "0.234", 7)).expression == 9
    with pytest.raises(InputError, match="name a law"):
        formula("t", "generic").python()
