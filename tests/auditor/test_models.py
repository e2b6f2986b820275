"""Parameters in a solver's output: they agree with the options, or give each row its model."""

import json

import pytest

from exactq import InputError, Limits, Model, UndecidedError, audit, evaluate, solve
from exactq.testing import assert_solves, find_failure

GOLDEN = "rho,L,W\n0.5,1,2\n0.75,3,4\n"


def read(text, model=None, **options):
    return audit(model, text.encode(), **options)


def test_another_rho_is_refused(case):
    assert case("other_rho.csv --rho 0.8").refused("rho", "0.5", "0.8")


@pytest.mark.parametrize(
    ("printed", "rho", "agrees"),
    [
        ("0.33", "1/3", True),
        ("0.34", "1/3", False),
        ("0.330", "1/3", False),
        ("3.333D-01", "1/3", True),
        ("0.33333333333333331", "1/3", True),
        ("0.33333333333333332", "1/3", False),
        ("1/3", "0.3333", False),
        ("0.80000000000000004", "0.8", True),
        ("0.8", "0.84", True),
        ("0.8", "0.86", False),
    ],
)
def test_a_parameter_agrees_to_its_printed_digits(run, printed, rho, agrees):
    ran = run(f"rho = {printed}\na = [0.5]\n", "--tolerance 1", f"--rho {rho}")
    assert ran.code == 0 if agrees else ran.refused("disagrees")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("c = 0.3\nV = [0, 1, 2]\n", "--rho 0.8 --c 0.234 --f 7"),
        ("f,8\nstate,V\n0,0\n1,1\n", "--rho 0.8 --c 0.234 --f 7"),
        ("horizon = 4\nV = [0, 1, 2]\n", "--rho 0.8 --c 0.234 --f 7 --horizon 3"),
        ('{"model": {"rho": "1/2"}, "L": 4}', "--arrival-rate 4 --service-rate 5"),
        ("lambda,mu,L\n1,2,4\n", "--rho 0.8"),
        ("lambda,mu,L\n8,10,4\n", "--arrival-rate 4 --service-rate 5"),
        ("service,L\nerlang:2,4\n", "--rho 0.8 --service exponential"),
        ("capacity,loss\n9,0.1\n", "--rho 1 --capacity 8"),
        (GOLDEN, "--rho 0.5"),
    ],
)
def test_any_parameter_may_disagree(run, text, options):
    assert run(text, "", options).refused("disagrees")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("service,L\ngamma:1,4\n", "--rho 0.8 --service exponential"),
        ("lambda,mu,W\n4,5,1\n", "--rho 0.8"),
        ("lambda,mu,c,W\n4,5,1,1\n", "--arrival-rate 4 --service-rate 5"),  # c servers
        ("lambda = 4\nmu = 5\nV = [0, 1, 2]\n", "--rho 0.8 --c 0.234 --f 7"),
        ("mu = 3\nservice = quick\nmean_wait = 4\n", "--rho 0.8"),
        ("state,V,f,lambda,mu\n0,0,3,1,0\n1,1,4,2,5\n", "--rho 0.8 --c 0.234 --f 7"),
        ("i,f\n0,0\n1,1\n5,4.71721259716570\n", "--rho 0.8 --c 0.234 --f 7 --column f"),
        ("capacity = 100\nV = [0, 1, 2]\n", "--rho 0.8 --c 0.234 --f 7"),
        ("capacity,state,p\n1,0,0.5\n1,1,0.5\n", "--rho 1"),
        ("rho,capacity,loss\n1,1,0.5\n1,9,0.1\n", ""),
    ],
)
def test_what_agrees_or_is_something_else(run, text, options):
    ran = run(text, "--json", options)
    assert (ran.code, ran.json["model"] is None) == (0, False), ran.err


def test_no_parameter_is_lost_beside_a_header_with_a_literal():
    for count in range(1, 12):
        results = {f"p({i})": [0.2 * 0.8**i] for i in range(count)}
        with pytest.raises(InputError, match="disagrees"):
            audit(Model(rho="0.8"), results | {"rho": 0.5})


def test_options_that_conflict_are_refused_as_elsewhere(run):
    assert run("L\n4\n", "", "--rho 0.5 --arrival-rate 4 --service-rate 5").refused("conflicts")


def test_a_model_in_money(run):
    model = Model.from_rates(arrival_rate=8, service_rate=10, queue_cost=30, wait_cost=7, reward=20)
    costs = [solve(model.replace(c=c)).value(5).digits(20) for c in ("0.1", "0.2")]
    assert audit(model, {"c": [0.1, 0.2], "V(5)": costs}).ok
    text = f"wait_cost,V(5)\n3,{costs[0]}\n6,{costs[1]}\n"
    assert run(text, "", "--arrival-rate 8 --service-rate 10 --queue-cost 30 --reward 20").code == 0


def test_a_hunt_sees_a_solver_that_took_another_model():
    def solver(model):
        return f"f = {int(model.f)}.0\nV = [0, 1, 2, 3, 3.5]\n".encode()

    assert "disagrees" in find_failure(solver, rho="0.5", c=1, f="3.5").report.failures[0]


def test_a_golden_file(case):
    ran = case("golden.csv --json")
    report = ran.json
    assert (ran.code, report["verdict"], report["models"], report["model"]) == (1, "fail", 3, None)
    [failed] = report["failed"]
    assert failed["model"]["rho"] == "9/10"
    assert failed["audit"]["failures"] == ["the error in mean_queue is too large"]
    lines = case("golden.csv").out.splitlines()
    assert lines[0] == "3 models: 2 passed, 1 failed"
    assert lines[3].split()[-5:] == ["mean_queue", "-", "8.2", "8.1", "0.1"]
    assert case("golden.csv --format csv").out.count("\n") == 13


V5 = [solve(Model(rho=rho, c="0.234", f=7)).value(5).digits(20) for rho in ("0.5", "0.8")]
RECORDS = [{"rho": 0.5, "p": [0.5, 0.25]}, {"rho": 0.25, "p": [0.75]}]
TABLES = [
    (GOLDEN, "", ",4\n"),
    (",rho,L\n0,0.5,1\n1,0.75,3\n", "", ",3\n"),
    ("rho;L\n0,5;1\n0,75;3\n", "", ";3\n"),
    ("rho = 0.5, L = 1, Wq = 1\nrho = 0.75, L = 3, Wq = 3\n", "", " 3\n"),
    ("rho=0.5 L=1\nrho=0.75 L=3\n", "", "=3\n"),
    ('{"rho": {"0": 0.5, "1": 0.75}, "L": {"0": 1, "1": 3}}', "", " 3}"),
    (json.dumps(RECORDS), "", "75]"),
    ("lambda,mu,rho,W\n1,2,0.5,1\n1,3,0.333,0.5\n", "", "0.5\n"),
    ("lambda,W\n1,0.25\n4,1\n", "--service-rate 5", ",1\n"),
    ("rho,W\n0.2,0.25\n0.8,1\n", "--service-rate 5", ",1\n"),
    ("service,Wq\nexponential,4\ndeterministic,2\n", "--rho 0.8", ",2\n"),
    ("service,Wq\nerlang:2,3\ngamma:2,3\n", "--rho 0.8", ",3\n"),
    ("rho,K,loss,L\n1,1,0.5,0.5\n3,1,0.75,0.75\n", "", "0.75\n"),
    ("rho,capacity,loss,L\n0.5,,,1\n1,9,0.1,4.5\n", "", "4.5\n"),
    ("capacity,p(0)\n1,0.5\n9,0.1\n", "--rho 1", "0.1\n"),
    ("rho,state,p\n0.5,0,0.5\n0.25,0,0.75\n0.5,1,0.25\n", "", "0.25\n"),
    ("rho,mine\n0.5,1\n0.75,3\n", "--quantity Wq", ",3\n"),
    (f"rho,V(5)\n0.5,{V5[0]}\n0.8,{V5[1]}\n", "--c 0.234 --f 7", f"{V5[1][:5]}"),
    (f"lambda,mu,V(5)\n1,2,{V5[0]}\n4,5,{V5[1]}\n", "--c 0.234 --f 7", f"{V5[1][:5]}"),
    ("f,s,t\n2.5,2,3\n3.5,3,4\n", "--rho 0.5 --c 1", ",4\n"),
    ("f,t\n2.5,3\n3.5,4\n", "--rho 0.5 --c 1", ",4\n"),
    ("service,L\npareto:2,infinite\nexponential,1\n", "--rho 0.5", ",1\n"),
    ("rho,a1,a2\n0.5,9,1\n0.75,9,3\n", "--column 3 --quantity L", ",3\n"),
    ("rho,run,L\n0.5,1,1\n0.75,1,3\n0.75,2,3.0000000001\n0.75,3,3.0\n", "", "3.0\n"),
    ("rho,L\n0.5,1\n1,undefined\n0.75,3\n", "", ",3\n"),
]


@pytest.mark.parametrize(("text", "options", "last"), TABLES, ids=range(len(TABLES)))
def test_each_row_is_judged_by_its_own_model(run, text, options, last):
    ran = run(text, "--json", options)
    assert (ran.code, ran.out and ran.json["models"]) == (0, 2), ran.err
    before, _, after = text.rpartition(last)
    ran = run(before + last[:-1] + "7" + last[-1] + after, "--json", options)
    assert (ran.code, len(ran.json["failed"])) == (1, 1)


@pytest.mark.parametrize("cell", ["", "NaN", "undefined", "infinite"])
def test_a_value_that_exists_must_be_given(cell):
    assert len(read(f"rho,L,W\n0.5,1,2\n0.75,{cell},4\n").failed) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rho,L\n0.5,1\n1.5,3\n", "row 3: rho is 1.5"),
        ("rho,L\n0.5,1\n,3\n0.75,3\n", "row 3: the model needs rho"),
        ("lambda,mu,rho,L\n1,2,0.5,1\n3,4,0.70,3\n", "row 3 says that rho"),
        ("service,rho,L\nerlang2,0.5,1\n", "erlang2"),
        ("rho,V(5)\n0.5,1\n0.75,3\n", "need `c` and `f`"),
        ("rho,mine\n0.5,1\n0.75,3\n", "nothing to compare"),
        ("rho,L\n1,undefined\n2,undefined\n", "nothing to compare"),
    ],
)
def test_bad_tables(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_data_frame():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"rho": [0.5, 0.75], "Wq": [0.5, 1.5]}, index=[4, 7])
    assert not audit(None, frame)
    assert audit(None, pandas.Series({"rho": 0.5, "L": 1, "W": 2})).ok
    report = assert_solves(Model("deterministic", rho="0.1"), frame.set_index("rho"))
    assert (report.models, report.failed, report.model) == (2, [], None)
    assert report.to_pandas()["model"][1] == "deterministic, rho = 0.75"
    timed = Model.from_rates("deterministic", arrival_rate=1, service_rate=10)
    assert audit(timed, frame.assign(Wq=frame.Wq / 10)).ok
    with pytest.raises(InputError, match="disagrees"):
        audit(Model(rho="0.1"), frame.assign(service="deterministic"))
    with pytest.raises(AssertionError, match="2 models: 0 passed"):
        assert_solves(None, frame)


def test_a_failure_outweighs_a_doubt():
    low, high = evaluate(Model("weibull:2", rho="1/2"), "wait_tail", at=1).bounds(40)
    rows = {"service": ["weibull:2", "exponential"], "wait_tail(1)": [(low + high) / 2, 0.3]}
    options = {"tolerance": (high - low) / 100}
    report = audit(Model(rho="1/2"), rows, **options)
    assert (report.verdict, report.models, len(report.undecided)) == ("fail", 2, 1)
    rows["wait_tail(1)"][1] = evaluate(Model(rho="1/2"), "wait_tail", at=1, digits=60).digits()
    with pytest.raises(UndecidedError, match="row 1"):
        audit(Model(rho="1/2"), rows, **options)


def test_a_failure_outweighs_a_model_whose_optimum_is_undecided():
    model = Model("uniform:1,2", rho="1/2", c="1/4", f=3)
    near_tie = evaluate(model, "a", 0).bounds(400)[0]  # at c = a_0 the last Wait state goes
    with Limits(precision=50):
        report = audit(model, c=[near_tie, "1/4"], t=[3, 99])
    assert (report.verdict, report.models, len(report.undecided)) == ("fail", 2, 1)


def test_the_picture_has_a_point_for_each_model():
    pytest.importorskip("matplotlib")
    assert list(read(GOLDEN).plot().lines[0].get_xdata()) == [1, 2]
