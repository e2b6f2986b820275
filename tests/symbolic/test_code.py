"""The generated Python is run, and the generated C is compiled and run."""

import math
import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest

from exactq import InputError, Model, evaluate, formula
from exactq.symbolic.printing import folded
from exactq.textbook import ruin
from tests.symbolic.programs import compiled, python_function, run_python
from tests.symbolic.truth import (
    ARRIVAL,
    INDICES,
    PARAMETERS,
    WALK,
    close,
    indices,
    model,
    mp,
    truth,
)

POINT = PARAMETERS | INDICES


def cases():
    """Each formula with its true value at POINT."""
    for service, full_control in [
        ("exponential", True),
        ("deterministic", False),
        ("gamma:1/2", False),
    ]:
        for name in ARRIVAL + WALK:
            at = indices(name, k=2 if full_control else 4)
            expected = truth(name, model(service, full_control), at)
            for given in (
                ({}, at, PARAMETERS | at) if full_control else ({}, {"rho": POINT["rho"]} | at)
            ):
                yield formula(name, service, full_control=full_control, **given), at, expected
    for k, share in enumerate([0.5, 0.25, 0.25, 0]):  # SymPy joins the two equal cases with Or
        yield formula("a", "arrivals:1/2,1/4,1/4"), {"k": k}, mp.mpf(share)
    phi = ruin.phi(*PARAMETERS.values(), INDICES["s"], INDICES["m"])
    yield formula("phi"), {}, mp.convert(phi)
    for service in ("exponential", "deterministic"):
        expected = formula("wait-threshold", service, **PARAMETERS).value.to_mpmath(40)
        yield formula("wait-threshold", service), {}, expected


@pytest.fixture(scope="module")
def forms():
    return list(cases())


def test_python_gives_the_true_values(forms):
    for form, at, expected in forms:
        assert close(run_python(form, POINT | at, 35), expected, 33), form


def test_c_gives_the_true_values(forms, tmp_path):
    functions = compiled([form for form, _, _ in forms], tmp_path)
    for function, (form, at, expected) in zip(functions, forms, strict=True):
        assert close(function(POINT | at), expected, 12), form
    assert not close(functions[0](POINT | {"k": 0}), forms[0][2], 1)


def test_code_fits_80_columns(forms):
    for form, _, _ in forms[::5]:
        assert max(map(len, f"{form.python()}\n{form.c()}\n{form}".split("\n"))) <= 80


def test_generic_code_takes_the_a_k_in_order(tmp_path):
    form = formula("b", "generic", i=2, j=9)
    a = {f"a_{k}": Fraction(1, 2 ** (k + 1)) for k in range(12)}
    assert "def b(a_0, a_1, a_10, a_11):" in form.python()
    assert close(run_python(form, a), mp.convert(a["a_9"]), 29)
    assert close(compiled([form], tmp_path)[0](a), mp.convert(a["a_9"]), 14)


@pytest.mark.parametrize(
    ("name", "service", "at"),
    [
        ("p", "deterministic", {"i": 200}),
        ("D", "deterministic", {"i": 200}),
        ("a", "uniform:0,1", {"k": 80}),  # at low precision this cancels to exactly 0
    ],
)
def test_python_keeps_its_digits_where_terms_cancel(name, service, at):
    half = Fraction(1, 2)
    found = run_python(formula(name, service), {"rho": half} | at, 15)
    assert close(found, truth(name, model(service, rho=half), at), 14)


FAR_LAWS = """lognormal:3 weibull:2 weibull:0.3 pareto:1.05 pareto:2.5 deterministic
gamma:1/50 erlang:1000 uniform:0,1 hyperexponential:1@0.9,90@0.1 discrete:0@0.5,1@0.499,9000@0.001
mixture:(uniform:1,2)*1@0.999,(gamma:1/2)*900@0.001""".split()


def agrees_in_doubles(found, expected):
    """To 11 digits; or, where the truth is too small for a double, it is as good as 0."""
    return close(found, expected, 11) or (expected < 1e-290 and 0 <= found < 1e-289)


def test_a_k_in_code_up_to_index_1000(tmp_path):
    rho, indices = Fraction(0.8), (0, 1, 7, 64, 171, 1000)
    forms = [formula("a", law) for law in FAR_LAWS]
    for law, form, in_c in zip(FAR_LAWS, forms, compiled(forms, tmp_path), strict=True):
        true = evaluate(Model(law, rho), "a", indices, digits=15)
        for k in indices:
            point, expected = {"rho": rho, "k": k}, mp.mpf(true[k].digits(15))
            assert agrees_in_doubles(in_c(point), expected), (law, k)
            if k == 1000 and law in FAR_LAWS[::2]:
                assert close(run_python(form, point, 15), expected, 13), (law, k)


def test_a_k_in_c_at_a_given_far_index(tmp_path):
    laws, rho = ("lognormal:3", "pareto:2.5", "gamma:1/50", FAR_LAWS[-2]), Fraction(0.8)
    forms = [formula("a", law, k=1000) for law in laws]
    for law, in_c in zip(laws, compiled(forms, tmp_path), strict=True):
        expected = mp.mpf(evaluate(Model(law, rho), "a", 1000).digits(15))
        assert close(in_c({"rho": rho}), expected, 11), law


@pytest.mark.parametrize("service", ["deterministic", "gamma:1/2"])
def test_c_keeps_its_digits_where_the_finite_sums_cancel(service, tmp_path):
    names = "p", "D", "b", "V", "loss"
    forms = [formula(name, service) for name in names] + [formula("D", service, i=20)]
    p, D, b, V, loss, D_20 = compiled(forms, tmp_path)
    queue = Model(service, Fraction(0.8), "1/8", 700)
    for i in 0, 1, 20, 300, 1000:
        point = {"rho": 0.8, "c": 0.125, "f": 700, "i": i, "j": 3, "K": i + 1, "s": 0, "m": 1000}
        for in_c, true in [
            (p, evaluate(queue, "p", i)),
            (D, evaluate(queue, "D", i)),
            (b, evaluate(queue, "b", i, 3)),
            (loss, evaluate(queue, "loss", capacity=i + 1)),
            *[(V, evaluate(queue, "V", i, policy=(0, 1001)))] * (i > 0),
        ]:
            assert agrees_in_doubles(in_c(point), mp.mpf(true.digits(15))), (i, true)
    assert D_20(point) == D(point | {"i": 20})
    assert math.isnan(p(point | {"i": 10**9}))


def test_c_runs_on_a_small_stack(tmp_path):
    (in_c,) = compiled([formula("p", "deterministic")], tmp_path)
    program = f"""
import ctypes, threading
p = ctypes.CDLL({str(tmp_path / "forms.so")!r}).form_0
p.restype = ctypes.c_double
threading.stack_size(128 * 1024)
threading.Thread(target=lambda: print(p(ctypes.c_double(0.99), ctypes.c_double(3000)))).start()
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert float(run.stdout) == in_c({"rho": 0.99, "i": 3000}) > 0


def test_c_survives_an_overloaded_queue(tmp_path):
    cases = [(x, y) for x in ("loss", "mean-wait") for y in ("exponential", "deterministic")]
    forms = [formula(name, law, capacity="K") for name, law in cases]
    assert "rho != 1" in forms[0].c()
    for (name, law), in_c in zip(cases, compiled(forms, tmp_path), strict=True):
        for rho, K in (30, 1000), (1.25, 500), (3, 2), (2**-10, 100):
            true = evaluate(Model(law, Fraction(rho), capacity=K), name).digits(15)
            assert agrees_in_doubles(in_c({"rho": rho, "K": K}), mp.mpf(true)), (name, law, rho)


def test_c_keeps_its_digits_where_a_form_in_the_a_k_cancels(tmp_path):
    rare_atom = "discrete:1@0.999,9000@0.001"  # its a_k fall, and rise again past the sum
    loads = {"uniform:0,1": 2**-9, "discrete:1@0.5,3@0.5": 2**-4, "pareto:1.5": 0.5, rare_atom: 0.5}
    forms = [formula("D", law, i=6) for law in loads]
    for (law, rho), in_c in zip(loads.items(), compiled(forms, tmp_path), strict=True):
        true = evaluate(Model(law, Fraction(rho)), "D", 6).digits(15)
        assert close(in_c({"rho": rho}), mp.mpf(true), 9), law
    assert "This form subtracts" not in forms[0].c()
    assert "This form subtracts" in formula("D", "laplace:exp(1-sqrt(1+2*s))", i=5).c()


def test_python_leaves_mpmaths_precision_as_it_was():
    before = mpmath.mp.prec
    assert python_function(formula("phi"))("0.5", "0.25", 2, 0, 3) == 0  # a true zero
    assert mpmath.mp.prec == before


def test_python_says_so_where_nothing_settles():
    with pytest.raises(ArithmeticError, match="did not settle"):
        python_function(formula("ruin-enter"))(1, 1, 3)


def test_best_m_in_code(tmp_path):
    grid = [
        {"rho": Fraction(load), "c": Fraction(cost), "f": Fraction(leave), "s": s}
        for load in ("1/2", "4/5", "99/100")
        for cost in ("4/17", "1/10", "1/3", "3")  # rho 1/2, c 4/17, f 1 is a tie
        for leave, s in [(1, 0), ("15/2", 2)]
    ]
    general, partial = formula("best-m"), formula("best-m", rho="1/2", s=0)
    in_c, partly_in_c = compiled([general, partial], tmp_path)
    for point in grid:
        expected = ruin.search_phi(*point.values(), 0)
        doubles = {name: float(x) for name, x in point.items()}
        assert run_python(general, point) == run_python(general, doubles) == expected
        assert in_c(point) == expected
    assert run_python(partial, grid[0]) == partly_in_c(grid[0]) == 2
    assert run_python(general, grid[0] | {"c": Fraction(4, 17) - Fraction(1, 10**60)}) == 3


def test_a_number_past_a_doubles_range():
    form = formula("p", rho="1/10", i=5000)
    with pytest.raises(InputError, match="use the generated Python"):
        form.c()
    assert close(run_python(form, {}), 9 * mp.mpf(10) ** -5001, 29)


def test_a_files_name_stays_a_comment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / 'x"""$}_\\*').mkdir()
    (tmp_path / 'x"""$}_\\*' / "t.csv").write_text("1\n2\n")
    form = formula("a", 'samples:x"""$}_\\*/t.csv')
    expected = truth("a", model("samples:[1,2]"), indices("a"))
    assert close(run_python(form, POINT), expected, 29)
    assert close(compiled([form], tmp_path)[0](POINT), expected, 14)
    assert form._repr_latex_().count("$") == 4


def test_folding_splits_no_name():
    line = f"def b({', '.join(f'a_{k}' for k in range(10, 60))}):"
    assert " ".join(part.strip() for part in folded(line)) == line


def test_state_1_may_wait_while_s_is_a_symbol():
    point = PARAMETERS | {"s": 0, "m": 4}
    expected = run_python(formula("V"), point | {"i": 1})
    assert close(run_python(formula("V", i=1), point), expected, 28)


@pytest.mark.parametrize("f", ["1/2", "1", "11/10", "19/10"])
def test_the_wait_threshold_in_code_is_its_certified_value(f):
    certified = formula("wait-threshold", "deterministic", rho="4/5", f=f).value.to_mpmath(40)
    found = run_python(formula("wait-threshold", "deterministic"), {"rho": "4/5", "f": f})
    assert close(found, certified, 28)
