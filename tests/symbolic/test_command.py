"""`exactq formula`, and a Formula as a notebook holds it."""

import pickle
import re
import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy

from exactq import Erlang, InputError, Model, evaluate, formula
from exactq.quantities.catalogue import QUANTITIES
from exactq.symbolic.printing import Latex, Text, folded

NO_FORM = {
    "arrival": "which action is best on arrival",
    "least_capacity": "a search over the capacities",
    "length_moment": "no form for a general order",
    "wait_moment": "no form for a general order",
    "sojourn_moment": "no form for a general order",
}


@pytest.mark.parametrize("name", QUANTITIES)
def test_every_name_in_every_format(cli, name):
    if name in NO_FORM:
        assert cli(f"formula {name}").refused(NO_FORM[name])
        return
    result = cli(f"formula {name} --json").json
    assert result["format"] == 1
    assert (result["model"]["service"], result["model"]["rho"]) == ("exponential", None)
    assert ("rho != 1" if name == "loss" else "0 < rho < 1") in result["valid"]
    assert result["value"] is None or name == "D"
    expression = sympy.sympify(result["expression"])
    assert expression.free_symbols <= set(sympy.symbols("rho c f i j k s m t K x q z"))
    assert expression.free_symbols == formula(name).expression.free_symbols
    assert expression == formula(name).expression or expression.has(sympy.Max)
    for form, word in [("text", "Valid"), ("latex", "="), ("python", "def "), ("c", "double ")]:
        ran = cli(f"formula {name} --format {form}")
        assert (ran.code, ran.err) == (0, "")
        assert word in ran.out


def test_all_given(cli):
    options = "V --service erlang:2 --rho 0.8 --c 0.234 --f 7 --at i=5,s=3 --at m=5"
    expected = evaluate(Model("erlang:2", "0.8", "0.234", 7), "V", 5, policy=(3, 9))
    result = cli(f"formula {options} --json --exact").json
    assert result["at"] == {"i": 5, "s": 3, "m": 5}
    assert Fraction(result["expression"]) == Fraction(result["value"]["exact"]) == expected.exact
    assert f"so V(5, 3, 5) = {expected.digits(20)}\n" in cli(f"formula {options} --digits 20").out


def test_rates_and_money(cli):
    money = "--arrival-rate 4 --service-rate 5 --queue-cost 10 --wait-cost 2 --reward 14"
    for law in ("erlang:2", "generic"):
        options = f"formula V --service {law} --at i=2,s=1,m=2"
        expected = cli(f"{options} --rho 0.8 --c 0.2 --f 7 --json").json["expression"]
        assert cli(f"{options} {money} --json").json["expression"] == expected
    assert "In money, U = 2*V - 14." in cli(f"formula V {money}").out


def test_v_follows_the_model_and_the_ruin_is_the_papers(cli):
    assert "departures only" in cli("formula V --json").json["valid"]
    assert "add --full-control" in cli("formula V").out
    for options in ("V --full-control", "ruin-steps", "phi --service exponential"):
        assert cli(f"formula {options} --json").json["model"]["full_control"] is True


@pytest.mark.parametrize(
    ("options", "conditions"),
    [
        ("V", "0 < rho < 1, c > 0, f > 0, s >= 0, s + 1 <= i <= s + m, whole i, s, m"),
        ("V --c 1 --at s=2", "0 < rho < 1, f > 0, 2 + 1 <= i <= 2 + m, whole i, m"),
        ("ruin-leave --rho 1/2 --at m=4", "1 <= i <= 4, whole i"),
        ("best-m --rho 1/2 --c 1 --at s=3", "3 < f"),
    ],
)
def test_the_domain(cli, options, conditions):
    assert cli(f"formula {options} --json").json["valid"].endswith(conditions)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("ruin-step", "did you mean ruin-steps"),
        ("p --service generic", "--at i=3"),
        ("b --service generic --at i=2", "--at i=3,j=1"),
        ("a --service generic", "--at"),
        ("V --service uniform:1,2 --at i=3", "general s and m"),
        ("phi --service erlang:2", "drop --service"),
        ("V --service generic --full-control", "exponential"),
        ("D --service arrivals:1/2,1/2", "no Phase I"),
        ("V --service generic --arrival-rate 1", "--service-rate"),
        ("a --at i=3", "only k"),
        ("V --capacity 3", "--capacity"),
        ("loss --capacity 0", "K"),
        ("loss --capacity 3 --at K=4", "not both"),
        ("loss --service uniform:0,1", "--at K=5"),
        ("mean-wait --rho 2", "overloaded"),
        ("arrival-wait --full-control", "ask for V"),
        ("arrival-wait --at i=1,s=1", "does not cover"),
        ("arrival-wait --at i=5,s=1,m=2", "does not cover"),
        ("wait-threshold --at i=3", "leave out --at"),
        ("p --at 3", "like i=3"),
        ("p --at i=1,i=2", "twice"),
        ("p --at rho=1/2", "--rho"),
        ("p --at i=-1", "i "),
        ("p --at i=1.5", "whole"),
        ("p --at i=__import__('os')", "i"),
        ("p --rho 1", "below 1"),
        ("V --at i=1,s=1", "Enter state"),
        ("V --at i=9,s=1,m=2", "Leave state"),
        ("V --at m=0", "no Wait state"),
        ("ruin-enter --at i=5,m=4", "1 <= i <= m"),
        ("best-m --f 3 --at s=3", "s < f"),
        ("p --at i=1e5000", "at most 1e1000"),
    ],
)
def test_bad_input(cli, options, words):
    assert cli(f"formula {options}").refused(words)


@pytest.mark.parametrize(
    "options",
    [
        "p --rho 0.8 --at i=1e9",
        "p --rho 1e-900000",
        "a --service deterministic --at k=1e9",
        "a --service gamma:1/2 --at k=1e9",
        "a --service phase-type:[1,0;-2,1;1,-3] --at k=5000",
        "a --service weibull:1e-9",
        "b --service erlang:2 --rho 0.8 --at i=2,j=1e30",
        "D --service deterministic --at i=5000",
        "p --service erlang:2 --at i=100000",
        "p --service generic --at i=100",
        "p --service lognormal:1 --at i=100",
        "V --service gamma:1/2 --at i=1,s=0,m=1e6",
        "wait-threshold --service erlang:1e9 --rho 1/2",
    ],
)
def test_past_a_limit(cli, options):
    assert cli(f"formula {options}").refused("--max-work")


def test_too_many_samples(cli):
    times = ",".join(map(str, range(1, 502)))
    assert cli(f"formula a --service samples:[{times}]").refused("501 terms", "--max-work")


def test_a_model_or_a_law():
    whole = formula("p", Model(Erlang(2), rho="0.8"), i=2)
    assert whole == formula("p", Erlang(2), rho="0.8", i=2) != formula("p", Erlang(2), i=2)
    assert sympy.sympify(whole) == whole.expression == whole.value.exact
    with pytest.raises(InputError, match="pass a law"):
        formula("p", Model(Erlang(2), rho="0.8"), rho="0.5")


@pytest.mark.parametrize(
    ("name", "service"), [("V", "deterministic"), ("wait-threshold", "weibull:3")]
)
def test_formulas_pickle(name, service):
    original = formula(name, service)
    copy = pickle.loads(pickle.dumps(original))
    assert copy == original
    assert hash(copy) == hash(original)
    assert (str(copy), copy.python()) == (str(original), original.python())


def test_jupyter_typesets_the_form_and_its_domain():
    assert formula("p")._repr_latex_() == (
        r"$$\begin{gathered}p_{i} = \rho^{i} \left(1 - \rho\right) \\ \text{exponential service},"
        r"\quad 0 < \rho < 1,\quad i \ge 0,\quad \text{whole } i\end{gathered}$$"
    )
    assert r"w{\left(k \right)} &= \sum_{n=0}^{k}" in formula("p", "deterministic").latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_a_page(tmp_path):
    forms = [
        formula("s"),
        formula("wait-tail", "erlang:2"),
        formula("wait-tail", "erlang:5"),
        formula("wait-moment", "generic", n=4),
        formula("wait-transform", "lognormal:sigma", arrival_rate="lambda", service_rate="mu_1"),
        formula("mean-wait", "uniform:low,high"),
    ]
    body = "\n".join(rf"\[{form.latex()}\]" for form in forms)
    (tmp_path / "f.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    ran = subprocess.run(["pdflatex", "-halt-on-error", "f"], cwd=tmp_path, capture_output=True)
    assert (ran.returncode, ran.stdout.count(b"Overfull")) == (0, 0)
    assert "Q(r) &= r^{5}" in re.sub(r"\\begin{aligned}\s*& ", "", body)
    assert r"\mathit{high} \,\mathit{low}" in body


def test_a_sum_on_several_lines_keeps_each_term_and_sign():
    def bare(text):
        return re.sub(r"\\(begin|end){aligned}|\\\\|&|\s", "", text)

    total = sympy.expand((sympy.Symbol("x") - sympy.Symbol("y") / 3 + 2) ** 5)
    assert (text := Latex().doprint(total)).count("&") > 2
    assert bare(text) == bare(sympy.latex(total))


@pytest.mark.parametrize(
    "law",
    [
        "mixture:(erlang:k)@0.5,(exponential)@0.5",
        "mixture:(erlang:2)*a@0.5,(exponential)*1@0.5",
        "mixture:(erlang:2)@p,(exponential)@1-p",
        "phase-type:[1;-a]",
        "arrivals:p,0,1-p",
        "gamma:2*k",
    ],
)
def test_a_misplaced_symbol_is_told_where_one_may_stand(cli, law):
    assert cli("formula mean-wait --service", law).refused("cannot stand in a mixture")
    with pytest.raises(InputError, match="as in gamma:alpha"):
        formula("mean-wait", law)


def test_a_parameter_may_be_given_as_its_own_symbol():
    form = formula("mean-wait", "uniform:0,b", rho=sympy.Symbol("rho"), c="c")
    assert form.valid == "uniform:0,b service; 0 < rho < 1, 0 < b"


def test_long_numbers_and_long_sums_read_back():
    form = formula("p", rho="4/5", i=9000)
    assert sympy.sympify(form.text()) == form.expression
    assert len(form.latex()) > 10_000
    total = sympy.Add(*sympy.symbols("a_:250"))
    assert sympy.sympify(Text().doprint(-2 / total)) == -2 / total


@pytest.mark.parametrize(
    ("service", "i", "kind"),
    [
        ("erlang:2", 1000, sympy.Sum),
        ("mixture:(lognormal:1)*1@0.5,(weibull:2)*3@0.5", 2, sympy.Integral),
    ],
)
def test_printing_evaluates_no_sum_or_integral(service, i, kind, monkeypatch):
    """SymPy orders the terms that are numbers by their values, which takes seconds for these."""
    evaluated = []
    monkeypatch.setattr(sympy.Expr, "__complex__", lambda x: evaluated.append(x) or 1j)
    form = formula("p", service, rho="4/5", i=i)
    assert all([str(form), form.text(), form.latex(), form.python(), form.c()])
    assert not any(x.has(kind) for x in evaluated)
    assert {type(x) for x in form.expression.atoms(kind)} == {kind}


def test_folding_changes_only_the_spaces():
    text = formula("V", "gamma:1/2", i=3, s=1, m=6).text()
    lines = folded(text)
    assert 60 < max(map(len, lines)) <= 80
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
