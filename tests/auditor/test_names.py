"""Textbook names, headers with arguments, names that just miss, and the whole catalogue."""

import json
from fractions import Fraction

import pytest

from exactq import InputError, Model, audit, evaluate, solve
from exactq.quantities.catalogue import QUANTITIES
from exactq.testing import find_failure

OPEN, MM1 = Model(rho="0.8"), Model(rho="0.8", c="0.234", f=7)
MEANS = ["mean_length", "mean_queue", "mean_sojourn", "mean_wait"]
NUMERIC = [entry for entry in QUANTITIES.values() if entry.formula]
POINTS = {"time": "1.5", "probability": "0.9", "order": "2"}


def read(text, model=OPEN, **options):
    return audit(model, text.encode(), **options)


def test_textbook_names(case):
    ran = case("textbook.txt --rho 0.8 --complete")
    assert ran.code == 0
    assert "W is read as mean_sojourn, the mean time in the system" in ran.out


@pytest.mark.parametrize(
    "text",
    [
        "L,Lq,W,Wq\n4,3.2,5,4\n",
        ",L,L_q,W (s),Wq (s)\n0,4,3.2,5,4\n",
        "l,lq,w,wq\n4,3.2,5,4\n",
        "L 4\nLq 3.2\nW 5\nWq 4\n",
        "measure,value\nL,4\nLq,3.2\nW,5\nWq,4\n",
        "L: 4, Lq: 3.2, W: 5, Wq: 4\n",
        '{"L": 4, "Lq": 3.2, "W": 5, "Wq": 4, "history": [1, 2]}',
    ],
)
def test_textbook_names_in_any_layout(text):
    assert (read(text).ok, list(read(text).quantities)) == (True, MEANS)
    assert read(text.replace("5", "4")).failures == ["the error in mean_sojourn is too large"]


@pytest.mark.parametrize(
    "text",
    [
        "state,V,W,L\n0,0,9,7\n1,1,9,7\n",
        "V = [0, 1, 2]\nL = 100\n",
        "L = 100\n[0, 1, 2]\n",
        "s = 2, t = 9, W = 6\n",
        "state,V,m,arrival\n0,0,1,0.8\n1,1,1,0.8\n",
    ],
)
def test_beside_states_short_names_are_something_else(text):
    report = read(text, MM1)
    assert report.ok
    assert set(report.quantities) <= {"V"}


def test_the_user_says_what_w_is(run):
    assert run("W\n4\n", "", "--rho 0.8").code == 1
    assert run("W\n4\n", "--quantity mean-wait", "--rho 0.8").code == 0
    assert run("L,W\n4,4\n", "--column W --quantity Wq", "--rho 0.8").code == 0


def test_a_misspelt_name_fails_a_complete_audit(case):
    assert case("typo.json --rho 0.8").code == 0
    ran = case("typo.json --rho 0.8 --complete --json")
    assert (ran.code, "did you mean mean_length?" in ran.json["failures"][0]) == (1, True)


LAYOUTS = [
    lambda name: json.dumps({"mean_wait": 4, name: 40}),
    lambda name: json.dumps({"results": {"mean_wait": 4, name: 40}}),
    lambda name: f"mean_wait = 4\n{name} = 40\n",
    lambda name: f"mean_wait,{name}\n4,40\n",
    lambda name: f"mean_wait,4\n{name},40\n",
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_near_misses_fail_and_diagnostics_pass(layout):
    meant = {"mean_sojurn": "mean_sojourn", "length_mean": "mean_length", "lsos": "loss"}
    meant |= {"avg_queue": "mean_queue", "througput": "throughput", "var_wiat": "var_wait"}
    for name, quantity in meant.items():
        assert f"did you mean {quantity}?" in read(layout(name), complete=True).failures[0]
    for name in ("iterations", "seconds", "elapsed_ms", "cpu_time", "num_iter", "seed", "tol"):
        report = read(layout(name), complete=True)
        assert report.ok
        assert name in str(report)


@pytest.mark.parametrize("name", ["max_steps", "mean_time", "mean_wait_error", "fraction"])
def test_a_value_that_is_only_like_a_quantity(name):
    assert audit(OPEN, {"mean_wait": 4, name: 40}, complete=True).ok


def test_a_hunt_finds_a_misspelt_name():
    found = find_failure(lambda model: {"mean_wait": 4, "mean_lenght": 40}, rho="0.8")
    assert found.kind == "partial"


@pytest.mark.parametrize("entry", NUMERIC, ids=lambda entry: entry.name)
def test_each_quantity_under_its_header_and_in_a_hunt(entry):
    point = [POINTS.get(x.kind, "3") for x in entry.arguments]
    keywords = {x.keyword: Fraction(at) for x, at in zip(entry.arguments, point, strict=True)}
    costs = {} if entry.name in ("loss", "least_capacity") else {"c": "0.234", "f": 7}
    model = Model(rho="0.8", full_control=entry.name == "phi", **costs)
    true = Fraction(evaluate(model, entry.name, **keywords).digits(30))
    header = f'"{entry.name}({",".join(point)})"' if point else entry.name
    assert read(f"{header}\n{true}\n", model).ok
    assert not read(f"{header}\n{true + Fraction(1, 10**8)}\n", model).ok
    if len(point) == 1 and entry.arguments[0].keyword == "at":
        ranges = {"rho": "0.8", "at": point[0], "quantity": entry.label}
        assert find_failure(lambda model, x: true, **ranges) is None
        assert find_failure(lambda model, x: true + 1, **ranges).kind == "wrong"


@pytest.mark.parametrize("entry", [x for x in QUANTITIES.values() if not x.formula], ids=str)
def test_a_closed_form_is_refused_with_the_reason(entry):
    with pytest.raises(InputError, match="only a closed form"):
        audit(OPEN, [1], quantity=entry.label)
    with pytest.raises(InputError, match="only a closed form"):
        read(f"{entry.name}\n0.5\n")


def test_optional_arguments():
    short = solve(MM1, horizon=2).value(5).digits(20)
    chance = evaluate(MM1, "enter_chance", 3, policy=(1, 6)).digits(20)
    text = f'i,"V(5,2)","enter_chance(i,1,6)"\n3,{short},{chance}\n'
    assert (read(text, MM1).ok, read(text.replace(",2)", ",3)"), MM1).ok) == (True, False)
    assert not read(text.replace(",6)", ",7)"), MM1).ok


def test_an_expression_is_no_quantity():
    report = read("i,V(i),V(i+1)-V(i),loss(5; rho=0.5)\n1,1,1,0.3\n2,2,0.9,0.3\n", MM1)
    assert (report.ok, len(report.not_compared)) == (True, 2)


def test_a_hunt_over_orders_keeps_them_whole():
    seen = set()

    def moment(model, n):
        seen.add(n)
        return evaluate(model, "wait_moment", at=n)

    assert find_failure(moment, rho="0.5", at="1..3", quantity="wait_moment", budget=12) is None
    assert seen == {1, 2, 3}


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("K,loss(K)\n1,0.4\n,0.3\n", {}, "row 3.*argument is missing"),
        ("x,wait_tail\ninf,0\n", {}, "'inf' is not a number"),
        ("K = [1, 2, 3]\nloss = [0.4, 0.3]\n", {}, "2 values of loss for 3 of capacity"),
        ("loss\n0.4\n0.3\n0.2\n", {}, "add a column capacity"),
        ("K,loss\n0,1\n", {}, "capacity 0, which cannot be"),
        ("wait_quantile\n3\n", {"at": 2}, "`at` does not fit"),
        ("who\nAnn\n", {"quantity": "loss"}, "column of loss"),
        ("mine,yours\n4,5\n", {"quantity": "Wq"}, "`column='mine'` or `column='yours'`"),
    ],
)
def test_a_measure_that_cannot_be_placed_is_refused(text, options, words):
    with pytest.raises(InputError, match=words):
        read(text, **options)


@pytest.mark.parametrize(
    "text", ["i,V,loss\n0,0,0.3\n1,1,0.2\n", "i,V,mean_wait\n0,0,1\n1,1,2\n2,2,3\n"]
)
def test_a_measure_that_changes_with_the_state_is_something_else(text):
    report = read(text, MM1)
    assert (report.ok, list(report.quantities), len(report.not_compared)) == (True, ["V"], 1)
