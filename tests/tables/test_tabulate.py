import csv
import json
import math
import pickle
import shutil
import subprocess
import tracemalloc
from fractions import Fraction
from importlib import import_module

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, Model, Real, evaluate, solve, tabulate
from exactq.claims.tables import cells

module = import_module("exactq.tables.tabulate")
PAPER = "--rho 0.8 --c 0.234 --f 7"


def read(ran):
    return list(csv.DictReader(ran.out.splitlines()))


def test_one_command_rebuilds_table_2_of_the_paper(cli):
    names = {"0": "V(i,0)", "1": "V(i,1)", "4": "V(i,4)", "inf": "V(i)", "arrival": "arrival(i)"}
    line = f"tabulate --for i=0..10 --service erlang:2 {PAPER} --digits 3 --format csv"
    rows, printed = read(cli(line, *names.values())), [x for x in cells() if x.table == 2]
    letters = {"E": lambda i: i, "L": lambda i: 7}
    assert len(printed) == 55
    for cell in printed:
        expected = letters[cell.printed](cell.i) if cell.printed in letters else float(cell.printed)
        assert float(rows[cell.i][names[cell.row]]) == pytest.approx(expected, abs=0.005)


@settings(max_examples=15)
@given(st.integers(1, 40), st.integers(1, 40), st.sampled_from(["erlang:2", "deterministic"]))
def test_every_cell_has_the_digits_of_its_own_model(kept, shown, law):
    table = tabulate(
        ["V(i)", "t"], over="i=2..4", service=law, rho="0.5,0.8", c="0.3,1", f=7, digits=kept
    )
    for row in csv.DictReader(table.to_csv(shown).splitlines()):
        best = solve(Model(law, row["rho"], row["c"], 7))
        assert int(row["t"]) == best.policy.t
        assert Fraction(row["V(i)"]) == Fraction(best.value(int(row["i"])).digits(min(kept, shown)))


def test_a_cell_with_no_value_says_why_and_the_table_goes_on(cli):
    line = "tabulate mean_wait 1/(x-1) --for x=0..1:0.5 --service pareto:2..3 --rho 0.5,1"
    rows = read(ran := cli(line, "--format", "csv"))
    assert ran.code == 0
    assert [list(row.values())[2:] for row in rows[:4]] == [
        ["0", "infinite", "-1"],
        ["0.5", "infinite", "-2"],
        ["1", "infinite", "undefined"],
        ["0", "no model", "no model"],
    ]
    assert all(reason in ran.err for reason in ("variance", "divides by zero", "overloaded"))
    rows = cli(line, "--json", "--exact").json["rows"]
    assert len(rows) == 12
    assert (rows[1]["where"], rows[1]["values"]["mean_wait"]) == ({"x": "1/2"}, None)
    assert "--capacity" in rows[1]["notes"]["mean_wait"]
    assert (rows[3]["model"]["rho"], rows[6]["values"]["mean_wait"]["exact"]) == ("1", "2/3")


def test_a_range_that_needs_a_model_gets_one_row_where_there_is_none(cli):
    rows = read(cli("tabulate V(i) --for i=0..t --rho 0.5,2 --c 1 --f 1 --format csv"))
    assert [list(row.values()) for row in rows][-2:] == [["0.5", "1", "1"], ["2", "", "no model"]]


def test_an_undecided_cell_is_never_a_number(cli):
    tie = "floor(D(1) - 1/(1-a(0)))"
    ran = cli(f"tabulate '{tie}' p(0) --service uniform:0,2 --rho 0.5 --max-precision 20 --json")
    (row,) = ran.json["rows"]
    assert (ran.code, row["missing"], row["values"][tie]) == (3, {tie: "undecided"}, None)


def test_a_loss_needs_no_stable_queue():
    table = tabulate(["loss(K)", "p(0; capacity=K)"], over="K=2..2", rho="1,2")
    assert table.to_pandas(exact=True).values.tolist() == [
        [1, 2, Fraction(1, 3), Fraction(1, 3)],
        [2, 2, Fraction(4, 7), Fraction(1, 7)],
    ]
    assert tabulate(["loss(2)", "p(0)"], rho="0.5,2").rows[1].missing["p(0)"] == "no model"


def test_a_scipy_law_keeps_its_scale():
    law = pytest.importorskip("scipy.stats").gamma(2, scale=3)
    assert tabulate("mean_wait", service=law, arrival_rate="1/12").to_csv().split()[1] == "4.5"
    table = tabulate("mean_wait", service=[law, law.dist(2, scale=1.5)], arrival_rate="1/12")
    assert table.to_csv().split()[1:] == ["erlang:2,1/6,4.5", "erlang:2,1/3,0.75"]


def test_a_number_far_below_any_fraction_is_shortened():
    assert tabulate("wait_tail(1e12)", rho=0.5).to_csv(3).split()[1] == "1.18e-217147240952"


def test_an_empty_table_says_so():
    assert "no rows" in str(tabulate("p(i)", over="i=1..0", rho=0.5))


def test_only_proved_digits_are_printed_for_bounds():
    table = tabulate("wait_tail(20)", service="lognormal:1", rho=0.8)
    assert table.to_csv().split() == ["wait_tail(20)", "0.05214"]
    assert table.to_csv(2).split()[1] == "0.052"


def test_data_frames_of_doubles_and_of_exact_values():
    table = tabulate(["a(0)", "mean_wait"], service=["deterministic", "pareto:2"], rho="1/3")
    doubles, exact = table.to_pandas(), pickle.loads(pickle.dumps(table)).to_pandas(exact=True)
    assert list(doubles) == ["service", "a(0)", "mean_wait"]
    assert doubles["mean_wait"].tolist() == [0.25, math.inf]
    assert doubles["a(0)"][0] == float(evaluate(Model("deterministic", "1/3"), "a", 0))
    assert (type(exact["a(0)"][0]), exact["mean_wait"][0]) == (Real, Fraction(1, 4))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--rho 0.5", "expression"),
        ("s --rho 0.5 --format csv", "--c"),
        ("mean_wait --rho 1..2", "overloaded"),
        ("mean-wait --rho 0.5", "mean_wait"),
        ("'t < 3' --rho 0.5", "expression"),
        ("p(i) --rho 0.5", "i"),
        ("p(0) --rho 0.1..0.9", "step"),
        ("p(0) --rho 0.1,0.9 --across c", "choose from rho"),
        ("p(0) --rho 0.5 --out x.xlsx", ".csv"),
        ("Wq --rho 0.5", "mean_wait"),
        ("p(0) --rho 0.5 --plot x.gif", ".png"),
    ],
)
def test_mistakes(cli, line, words):
    assert cli(f"tabulate {line}").refused(words)


def test_a_file_takes_its_format_from_its_name_and_is_written_whole(cli, tmp_path):
    out = tmp_path / "table.json"
    assert cli("tabulate p(0) --rho 0.5 --out", out).out == ""
    assert len(json.loads(kept := out.read_text())["rows"]) == 1
    assert cli("tabulate s --rho 0.5 --out", out).code == 2
    assert (out.read_text(), list(tmp_path.iterdir())) == (kept, [out])


def test_text_stays_text(tmp_path):
    (log := tmp_path / "a|$b_.txt").write_text("1\n2\n")
    table = tabulate("-p(0)*2", service=["exponential", f"samples:{log}"], rho=0.5)
    assert table.to_csv().startswith("service,'-p(0)*2\n")
    assert r"a\|\$b\_.txt" in table.to_markdown()
    assert r"\textbar{}\$b\_.txt" in table.to_latex().replace(r"\allowbreak{}", "")


def test_workers_give_the_same_table(monkeypatch):
    asked = {"service": "erlang:1..2", "rho": "0.5,1", "c": "0.2..0.5:0.1", "f": 3}
    alone = tabulate(["s", "V(2)"], jobs=1, **asked)
    started, workers = [], module.workers
    monkeypatch.setattr(module, "workers", lambda *x: started.append(x) or workers(*x))
    monkeypatch.setattr(module, "_WORTH_WORKERS", 0)
    monkeypatch.setattr(module, "_TRIAL", -1)
    assert tabulate(["s", "V(2)"], jobs=2, **asked).rows == alone.rows
    assert len(started) == 1


def test_memory_does_not_grow_with_the_grid(cli, tmp_path, monkeypatch):
    def peak(step):
        tracemalloc.start()
        cli(f"tabulate rho --rho {step}..0.5:{step} --jobs 1 --out", tmp_path / "table.csv")
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    monkeypatch.setattr(module, "_INLINE", 10)
    _, (small, _), (large, _) = peak(0.1), peak(0.005), peak(0.0005)
    assert large < 2 * small


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_a_page(tmp_path):
    laws = ["exponential", "hyperexponential:1@0.5,2@0.25,3@0.125,4@0.125", "pareto:2"]
    names = ["loss(K)", "mean_wait", "enter_chance(K,1,5)", "loss(K; service=erlang:2)/a(K)^2"]
    table = tabulate(names, over="K=1..90:9", service=laws, rho="0.001,0.9")
    body = "\n\n".join([table.to_latex(), table.to_latex(30), table.to_latex(4, "service")])
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    ran = subprocess.run(["pdflatex", "-halt-on-error", "t"], cwd=tmp_path, capture_output=True)
    assert (ran.returncode, ran.stdout.count(b"Overfull")) == (0, 0)


def test_a_table_with_times_names_their_unit():
    assert tabulate("2*wait_tail(1)", rho=0.5).remarks() == ["Times are in mean services."]
    rates = tabulate("mean_wait", arrival_rate=1, service_rate=2)
    assert rates.remarks() == ["Times are in the unit of the rates."]
    assert tabulate("mean_queue", rho=0.5).remarks() == []


def test_latex_typesets_the_headings_across():
    table = tabulate(["p(1)", "mean_wait"], rho="0.5,0.6")
    assert r"$E[W]$, $\rho$ = $0.6$" in table.to_latex(3, across="rho")


def test_curves_have_a_legend_for_the_laws():
    table = tabulate("loss(K)", over="K=1..40", service="erlang:1..2", rho=0.5)
    axes = table.plot()
    assert [line.get_label() for line in axes.lines] == ["erlang:1", "erlang:2"]
    assert (axes.get_xlabel(), axes.get_yscale()) == ("K", "log")
    assert axes.lines[0].get_ydata()[0] == pytest.approx(1 / 3)


def test_two_numbers_that_vary_make_a_map():
    axes = tabulate("t", rho="0.5,0.8,1", c="0.2,0.9", f=7).plot()
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("rho", "c")
    assert axes.collections[0].get_array().tolist() == [[18, 10, None], [7, 7, None]]
    with pytest.raises(InputError, match="3 do"):
        tabulate("t", rho="0.5,0.8", c="0.2,0.9", f="1,2").plot()


def test_the_counts_of_arrivals_need_no_stable_queue():
    cells = tabulate(["a(0)", "loss(1)"], rho=3).to_pandas(exact=True)
    assert list(map(str, cells.iloc[0])) == ["1/4", "3/4"]


@pytest.mark.parametrize("law", ["exponential", "erlang:3"])
@pytest.mark.parametrize(
    "expression",
    [
        "V(i)",
        "3*V(i)",
        "V(i; c=c/3)",
        "V(i, 2)",
        "arrival(i)",
        "mean_steps(i)",
        "mean_wait(;capacity=i)",
        "mean_wait(;capacity=i) + 0*p(1)",
    ],
)
def test_a_cell_beside_a_rounding_tie_is_rounded_as_its_fraction(law, expression):
    model = {"service": law, "rho": "1/5", "c": "3/5", "f": 75, "over": "i=1..61:2"}
    fractions = tabulate(expression, **model).to_pandas(exact=True)[expression]
    for digits in 1, 2, 3:
        rows = tabulate(expression, **model, digits=digits).to_json()["rows"]
        texts = [row["values"][expression]["decimal"] for row in rows]
        assert texts == [Real(x).digits(digits) for x in fractions]
