"""The generated Python is run, and the generated C is compiled and run."""

from fractions import Fraction

import mpmath
import pytest

from exactq import InputError, formula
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
    with pytest.raises(InputError, match="use --format python"):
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
