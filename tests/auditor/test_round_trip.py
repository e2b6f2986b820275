"""What `tabulate` writes passes an audit, and fails it once any one value is moved."""

import csv
import io
import json
import shlex
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, Model, audit, tabulate
from exactq.quantities.catalogue import QUANTITIES

# An index of the user's own naming, its range, and a literal, for each kind of argument
ARGUMENTS = {
    "state": ("here", "0..2", "3"),
    "count": ("k", "1..2", "2"),
    "capacity": ("K", "1..3", "2"),
    "order": ("n", "1..2", "3"),
    "time": ("x", "0..1:1", "1.5"),
    "probability": ("q", "0.5..0.9:0.4", "0.99"),
}
ENTRIES = [entry for entry in QUANTITIES.values() if entry.formula and entry.name != "phi"]
CHOICES = {
    "service": ["erlang:2", "hyperexponential:1@0.9,10@0.1"],
    "rho": ["1/3", "0.8"],
    "c": ["0.234", "0.5"],
    "f": ["3", "4.5"],
}


@st.composite
def tables(draw):
    """The expressions and the grid, and the options that are fixed."""
    headers, indices = [], {}
    for entry in draw(st.lists(st.sampled_from(ENTRIES), min_size=1, max_size=3, unique=True)):
        words = []
        for name, span, literal in (ARGUMENTS[x.kind] for x in entry.arguments):
            if len(indices) < 2 and draw(st.booleans()):
                indices[name] = f"--for {name}={span}"
            words.append(name if name in indices else literal)
        headers.append(f"{entry.name}({','.join(words)})" if words else entry.name)
    varying = draw(st.sets(st.sampled_from(list(CHOICES)), max_size=2))
    grid = [f"--{name} {x}" for name in CHOICES if name in varying for x in CHOICES[name]]
    fixed = [f"--{k} {draw(st.sampled_from(x))}" for k, x in CHOICES.items() if k not in varying]
    return " ".join([shlex.join(headers), *indices.values(), *grid]), " ".join(fixed), len(headers)


def tabulated(cli, line):
    ran = cli(f"tabulate {line} --format csv --digits 30 --jobs 1")
    assert ran.code in (0, 3), ran.err
    return list(csv.reader(io.StringIO(ran.out)))


def written(rows):
    csv.writer(stream := io.StringIO()).writerows(rows)
    return stream.getvalue()


@settings(max_examples=20)
@given(tables(), st.data())
def test_any_table(cli, run, table, data):
    line, fixed, count = table
    rows = tabulated(cli, f"{line} {fixed}")
    ran = run(written(rows), "--json", fixed)
    assert ran.code == 0, ran.err
    assert (ran.json["not_compared"], ran.json["skipped"]) == ([], [])
    row, column = data.draw(st.sampled_from(rows[1:])), data.draw(st.integers(-count, -1))
    old, whole = Fraction(row[column]), rows[0][column] in ("s", "t")
    step = 1 if whole else max(old, 1) / 10**8
    row[column] = str(old + step)
    assert run(written(rows), "", fixed).code == 1


@pytest.mark.parametrize(
    ("line", "fixed"),
    [
        ("s t V(5) --service exponential --service erlang:2 --rho 0.5..1:0.5", "--c 0.2 --f 7"),
        ("loss(K) mean_wait --for K=1..3 --rho 0.5,1.5", ""),
        ("loss(K) --for K=1..3", "--rho 1.5"),
        ("var_wait throughput --capacity 1..3", "--rho 0.5"),
        ("p(n) var_wait --for n=0..1 --capacity 1..3", "--rho 1.5"),
        ("mean_wait wait_moment(2) --service pareto:2 --service pareto:3.5", "--rho 0.5"),
        ("sojourn_tail(1) mean_wait --arrival-rate 1..2 --service-rate 3,4000", ""),
        ("V(5) --c 0.1,0.2,0.3", "--rho 0.8 --f 7"),
        ("p(0) --capacity 1..3", "--rho 0.8"),
        ("t V(t) --rho 0.5,0.8", "--c 0.234 --f 7"),
        ("V(i) t --for i=0..t", "--rho 0.5 --c 0.234 --f 3"),
    ],
)
def test_each_cell_counts_among_words_and_repeats(cli, run, line, fixed):
    rows = tabulated(cli, f"{line} {fixed}")
    assert run(written(rows), "", fixed).code == 0
    results = [k for k, name in enumerate(rows[0]) if name in line.split()]
    for row, k in ((row, k) for row in (rows[1], rows[-1]) for k in results):
        old = row[k]
        row[k] = str(Fraction(old) + 1) if old[0].isdigit() else "1"
        assert run(written(rows), "", fixed).code == 1 or not old[0].isdigit()
        assert run(written(rows), "", fixed).code != 0
        row[k] = old


def test_values_that_are_known_only_by_bounds_need_a_tolerance(cli, run):
    model = "--service weibull:2 --rho 0.5"
    text = written(tabulated(cli, f"wait_tail(1) {model}"))
    assert run(text, "", model).code != 0
    assert run(text, "--tolerance 0.01", model).code == 0


def test_both_ends_of_an_interval_are_judged(run):
    for cell, code in (("0.79..0.81", 0), ("0.79..0.9", 1), ("0.7..0.81", 1)):
        text = f"rho,wait_tail(0)\n0.8,{cell}\n0.5,0.5\n"
        assert run(text, "--tolerance 0.02", "").code == code


@pytest.mark.parametrize("law", ["exponential", "deterministic"])
def test_the_columns_of_fractions_are_judged_too(cli, run, law):
    fixed = f"--service {law} --c 0.3 --f 3"
    rows = tabulated(cli, f"V(i) s mean_wait --for i=0..t --rho 0.5,0.6 --exact {fixed}")
    assert run(written(rows), "--complete", fixed).code == 0
    for column in (3, 5, 7):
        wrong = [*rows[:2], [*rows[2][:column], "17", *rows[2][column + 1 :]], *rows[3:]]
        assert run(written(wrong), "", fixed).code == 1


@pytest.mark.parametrize(
    "line",
    [
        "s t V(5) --service deterministic --service erlang:2 --rho 0.5,1 --c 0.2 --f 7",
        "V(i) mean_wait --for i=0..t --rho 0.5 --c 0.234 --f 2 --exact",
        "loss(K) --for K=1..2 --rho 1.5",
        "wait_tail(x) --for x=0..0.5:0.5 --arrival-rate 1,4 --service-rate 3",
        "mean_wait --service pareto:2 --service exponential --rho 0.5",
    ],
)
def test_the_json_of_a_table_needs_no_options(cli, run, line):
    table = cli(f"tabulate {line} --json --jobs 1").json
    ran = run(json.dumps(table), "--json", "")
    assert (ran.code, ran.json["not_compared"]) == (0, [])
    for number in (x for row in table["rows"] for x in row["values"].values() if x):
        for field in filter(number.get, ("decimal", "exact")):
            old, number[field] = number[field], "77"
            assert run(json.dumps(table), "", "").code == 1
            number[field] = old


def test_a_table_in_python():
    table = tabulate(["s", "V(2)"], rho=[0.5, 0.6], c=0.2, f=3, jobs=1)
    assert [audit(None, x).models for x in (table, table.to_json())] == [2, 2]
    assert audit(Model(rho=0.1, c=0.2, f=3), table).ok
    with pytest.raises(InputError, match="disagrees"):
        audit(Model(rho=0.5, c=0.3, f=3), table)
    full = tabulate("V(2)", rho=0.5, c=0.2, f=3, full_control=True, jobs=1)
    assert audit(Model(rho=0.5, c=0.2, f=3, full_control=True), full).ok
    with pytest.raises(InputError, match="full_control"):
        audit(None, full)
