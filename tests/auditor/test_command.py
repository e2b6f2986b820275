import csv
import io
import json
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

from tests.reference import INSTANCES

MODEL = "--rho 0.8 --c 0.234 --f 7"
V = [float(x) for x in INSTANCES[0]["V"]]
ROWS = [(i, x, action) for i, (x, action) in enumerate(zip(V, "EEEWWWWWWL", strict=True))]
WORDS = {"E": "Enter", "W": "wait", "L": "LEAVE"}


def lines(form, head="", rows=ROWS):
    return head + "".join(
        form.format(i=i, n=i + 1, v=v, a=a, word=WORDS[a], code="EWL".index(a)) + "\n"
        for i, v, a in rows
    )


CLEAN = lines("{i},{v},{a}", "state,V,action\n")


def saved(save, *arguments, **named):
    stream = io.BytesIO()
    save(stream, *arguments, **named)
    return stream.getvalue()


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Run", 3])
    sheet = book.create_sheet("Results")
    for row in [["My solver"], [], ["state", "V", "action"], *ROWS]:
        sheet.append([None, *row])
    return saved(book.save)


COLUMNS = dict(zip(("state", "V", "action"), zip(*ROWS, strict=True), strict=True))
RECORDS = [dict(zip(COLUMNS, row, strict=True)) for row in ROWS]
WITH_ACTIONS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": ("Résultats\n" + CLEAN).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": lines('{i},"{v}",{a}', "i,value,policy\n").replace(".", ","),
    "case and words": lines("{word},x,{v},{i}", "POLICY,note,Value,STATE\n", ROWS[::-1]),
    "title": "Value iteration, run 3\n\n" + CLEAN.replace("\n3", "\n\n,,\n3"),
    "settings": "rho,0.8\nc,0.234\n" + CLEAN,
    "numbered title": "2024 results\n" + lines("{i:3} {v:22} {a}", "  i  V(i) action\n"),
    "R csv": lines('"{n}",{i},{v},"{a}"', '"","state","V","action"\n'),
    "R without states": lines('"{n}",{v},"{a}"', '"","V","action"\n'),
    "R table": lines('"{n}" {i} {v} "{a}"', '"state" "V" "action"\n'),
    "pandas": lines("{i},{v},{a}", ",V,action\n", ROWS[::-1]),
    "Fortran": lines("{i:5}{v:26.16E}  {a}").replace("E+", "D+"),
    "savetxt": lines("{i:.18e} {v:.18e} {a}", "# i V action\n"),
    "remarks": lines("{i}  {v:<20}  {a}  looks good", "i  V  action  my notes\n"),
    "Markdown": lines("| {i} | {v} | {a} |", "| i | V | action |\n|---|--:|:-:|\n"),
    "log and footer": "step 1 moved 0.5\n" * 20 + CLEAN.replace(",", " ") + "Done in three steps",
    "units": CLEAN.replace("action\n", "action\n(customers),[services],\n"),
    "own names": lines("{i},{v},{a}", "queue,Optimal value,choice\n", ROWS[::-1]),
    "sideways": "".join(f"{k},{','.join(map(str, x))}\n" for k, x in COLUMNS.items()),
    "tibble": lines("{n} {i} {v} {a}", "# A tibble: 10 x 3\n  i V action\n  <int> <dbl> <chr>\n"),
    "data.table": lines("{n:2}: {i} {v} {a}", "    i V action\n"),
    "MATLAB table": lines("  {i}  {v}  {{'{a}'}}", "T =\n\n  i  V  action\n  _  _  ______\n"),
    "pandas print": lines("{n} {i} {v} {a}", "  i V action\n", ROWS[::-1])
    + "\n[10 rows x 3 columns]",
    "pandas index": lines("{i} {v} {a}", "       V action\nstate          \n", ROWS[::-1]),
    "split index": json.dumps(
        {
            "columns": ["V", "action"],
            "index": [*range(10)][::-1],
            "data": [x[1:] for x in ROWS[::-1]],
        }
    ),
    "records": json.dumps({"solver": "mine", "rows": RECORDS}),
    "JSON lines": "\n".join(map(json.dumps, RECORDS)),
    "columns": json.dumps(COLUMNS),
    "by state": json.dumps({name: dict(enumerate(x)) for name, x in COLUMNS.items()}),
    "by index": json.dumps({i: {"V": v, "action": a} for i, v, a in ROWS}),
    "split": json.dumps({"columns": list(COLUMNS), "data": ROWS}),
    "rows": json.dumps([list(COLUMNS), *ROWS]),
    "npz": saved(np.savez_compressed, **COLUMNS),
    "npy": saved(np.save, np.array(ROWS, [("i", int), ("V", float), ("action", "S1")])),
    "xlsx": workbook(),
}
BARE = {
    "column": lines("{v}"),
    "titled": lines("{v}", "My results\n\n"),
    "commas": lines("{v:.15g}").replace(".", ","),
    "row": ",".join(map(str, V)),
    "R csv": lines('"{n}",{v}', '"","x"\n'),
    "R print": f"[1] {' '.join(map(str, V[:6]))}\n[7] {' '.join(map(str, V[6:]))}\n",
    "pandas": lines("{i},{v}", ",0\n"),
    "MATLAB": lines("   {v}", "V =\n\n"),
    "NumPy print": np.array2string(np.array(V), precision=15),
    "title with commas": lines("{v}", "Results for rho = 0.8, c = 0.234\n"),
    "R matrix": lines("[{n},] {i} {v}", "     [,1] [,2]\n"),
    "R matrix csv": lines('"{n}",{i},{v}', '"","V1","V2"\n'),
    "R dput": f"c({', '.join(map(str, V))})\n",
    "MATLAB row": "V =\n Columns 1 through 9\n {} {} {} {} {} {} {} {} {}\n Column 10\n {}".format(
        *V
    ),
    "mat2str": f"[{';'.join(map(str, V))}]",
    "series": lines("{i}    {v}") + "Name: V, dtype: float64\n",
    "assignment": f"rho = 0.8;\nV = {V};",
    "two rows": saved(np.save, [range(10), V]),
    "JSON": json.dumps(V),
    "npy": saved(np.save, V),
    "npz": saved(np.savez, V),
}


@pytest.mark.parametrize(
    ("content", "actions"),
    [pytest.param(x, 10, id=name) for name, x in WITH_ACTIONS.items()]
    + [pytest.param(x, 0, id=f"bare {name}") for name, x in BARE.items()],
)
def test_files_as_people_save_them(run, content, actions):
    ran = run(content, "--json --strict --tolerance 1e-14")
    assert ran.code == 0, ran.err
    assert ran.json["quantities"]["V"]["compared"] == 10
    assert ran.json["actions_compared"] == actions


@pytest.mark.parametrize("instance", INSTANCES, ids=lambda x: x["options"])
def test_the_reference_solver_passes(run, instance):
    names = {"V": "V", "arrival_V": "arrival_value", "arrival_actions": "arrival_action"}
    columns = {names.get(k, k): x for k, x in instance.items() if k in (*names, "a", "p", "D")}
    columns = {name: list(x) for name, x in columns.items() if x}
    ran = run(json.dumps(columns), "--json --strict --tolerance 1e-35", instance["options"])
    assert ran.code == 0, ran.err or ran.json["failures"]
    assert set(ran.json["quantities"]) == set(columns) - {"arrival_action"}


@pytest.mark.parametrize("form", ["csv", "json", "text"])
@pytest.mark.parametrize(
    "model",
    [
        f"--service erlang:2 {MODEL}",
        f"--horizon 4 {MODEL}",
        "--arrival-rate 8 --service-rate 10 --queue-cost 30 --wait-cost 7 --reward 20",
    ],
)
def test_what_solve_writes(cli, run, form, model):
    ran = run(cli(f"solve {model} --format {form}").out, "--strict --json", model)
    assert ran.code == 0, ran.err
    assert ran.json["actions_compared"] == ran.json["quantities"]["V"]["compared"] > 7


@pytest.mark.parametrize("form", ["csv", "json", "text"])
@pytest.mark.parametrize("name", "apDb")
def test_what_evaluate_writes(cli, run, form, name):
    model = "--service deterministic --rho 1/2"
    ran = run(cli(f"evaluate {name} {model} --format {form}").out, model=model)
    assert (ran.code, list(ran.json["quantities"])) == (0, [name])


def test_a_failure_in_json(run):
    ran = run(CLEAN.replace("3.872", "3.873").replace("2.0,E", "2.0,W"), "--json --exact")
    found, report = ran.json["quantities"]["V"], ran.json
    assert (ran.code, report["verdict"], report["format"]) == (1, "fail", 1)
    assert (found["worst_state"], found["first_past_tolerance"]) == (4, 4)
    given = Fraction(str(V[4]).replace("3.872", "3.873"))
    assert Fraction(found["max_abs_error"]["exact"]) == given - Fraction(INSTANCES[0]["V_exact"][4])
    assert report["wrong_actions"] == [{"i": 2, "given": "W", "optimal": "E"}]
    assert 0 < Fraction(report["regret"]["lower"]) <= Fraction(report["regret"]["exact"])


def test_a_cheap_wrong_action_fails_only_when_strict(run):
    content = CLEAN.replace("2.0,E", "2.0,W")
    assert [run(content, x).code for x in ("", "--tolerance 0.1", "--tolerance 0.1 --strict")] == [
        1,
        0,
        1,
    ]


def test_the_text_report(run):
    ran = run(lines("{i},{v:.3f},{a}", "i,V,action\n").replace("2.000,E", "2.000,W"), "--exact")
    assert "The regret is exactly " in ran.out
    assert ran.out.split("\n\n")[-1].startswith("FAIL")
    assert max(map(len, ran.out.splitlines())) <= 80


def test_errors_by_state(run):
    rows = list(csv.DictReader(io.StringIO(run("i,V\n3,3\n", "--format csv --digits 3").out)))
    assert [(x["i"], x["given"], x["true"], x["abs_error"]) for x in rows] == [
        ("3", "3", "2.96", "0.0379")
    ]


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    assert cli(f"audit - {MODEL}").code == 0


@pytest.mark.parametrize("blank", ["", "NA", "NaN", "#DIV/0!", "Inf"])
@pytest.mark.parametrize("state", [0, 4, 9])
def test_a_lost_number_never_passes(run, blank, state):
    ran = run(CLEAN.replace(f"{state},{V[state]},", f"{state},{blank},"))
    assert (ran.code, ran.json["broken"][0]["states"]) == (1, [state])


@pytest.mark.parametrize(
    ("content", "words", "cure"),
    [
        (lines("{i},{v},{code}", "i,V,action\n"), ["are numbers", "--action-codes"], "0,1,2"),
        (lines("{i},{v},1.5", "i,V,value\n"), ["'V', 'value'", "--column V or", "--column"], "V"),
        (lines("{i},{v},1.5"), ["--column 2 or --column 3", "--column"], "2"),
        (lines("{i},{v}", "i,mine\n"), ["nothing to compare", "--quantity"], "V"),
        ("0,0\n1,1\n2,2\n", ["one number or two", "--delimiter"], "comma"),
    ],
)
def test_what_is_ambiguous_names_its_option(run, content, words, cure):
    assert run(content).refused(*words)
    assert run(content, f"{words[-1]} {cure}").code == 0


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("state,V\n", "nothing to compare"),
        ("state\n0\n1\n", "nothing to compare"),
        ("state,V\n0,\n1,\n", "nothing to compare"),
        ("foo,bar\n0,0\n", "nothing to compare"),
        ("hello\n", "nothing to compare"),
        ("{}", "nothing to compare"),
        (CLEAN + "4,3.9,W\n", "row 12"),
        (CLEAN + "10.5,7,L\n", "not a state"),
        (CLEAN + "ten,7,L,and some more words\n", "row 12"),
        (" Columns 1 and 2\n 0 0\n 1 1\n Column 3\n 5\n 6\n", "writematrix"),
        (CLEAN + ",7,L\n", "state is missing"),
        (CLEAN + "10,7,Stay\n", "row 12"),
        (CLEAN.replace("0,0.0", "0,zero"), "row 2"),
        (CLEAN.replace("3.872", "3,872"), "row 6"),
    ],
)
def test_bad_files(run, content, words):
    assert run(content).refused(words)


def test_costs_need_c_and_f(run):
    assert run(CLEAN, model="--rho 0.8").refused("--c")
    assert run("0.2\n0.16\n", model="--rho 0.8").refused("--c", "--quantity")
    assert run("0.2\n0.16\n", "--quantity p", "--rho 0.8").code == 0
