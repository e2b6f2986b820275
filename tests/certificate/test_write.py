"""What `solve --certificate` writes is accepted, and states the solver's answer."""

import json
from fractions import Fraction

import pytest
from flint import fmpq

from exactq import InputError, Limits, Model, UndecidedError, solve
from exactq.certificate import write
from exactq.service.registry import LAWS
from tests.certificate.support import bounds, is_true, judge, written
from tests.reference import INSTANCES

DERIVED, TRANSFORM, LISTED = None, "transform stated", "enclosures in the file"
EVERY_LAW = [
    ("exponential", "exact", DERIVED),
    ("erlang:3", "exact", DERIVED),
    ("erlang:1000000000", "bounds", DERIVED),
    ("gamma:1/2", "bounds", DERIVED),
    ("gamma:1000000000000000000000000000000.5", "bounds", DERIVED),
    ("deterministic", "bounds", DERIVED),
    ("hyperexponential:1@0.9,10@0.1", "exact", DERIVED),
    ("phase-type:[1/2,1/2,0;-3,1,1;1,-2,0;0,2,-5]", "exact", DERIVED),
    ("discrete:0@0.5,1@0.49,50@0.01", "bounds", DERIVED),
    ("samples:[3,1,1,2.5]", "bounds", DERIVED),
    ("uniform:0,3", "bounds", DERIVED),
    (f"uniform:1,1.{'0' * 40}1", "bounds", DERIVED),
    ("arrivals:1/2,1/5,3/10", "exact", DERIVED),
    ("mixture:(erlang:2)*5@0.9,(uniform:1,3)@0.1", "bounds", DERIVED),
    ("mixture:(erlang:2)*5@0.9,(mixture:(erlang:3)*1@1/3,(erlang:1)*7@2/3)@0.1", "exact", DERIVED),
    ("weibull:1", "exact", DERIVED),
    ("laplace:(2+s)/(2+3*s)/(1+s)", "exact", TRANSFORM),
    ("mixture:(laplace:1/(1+s)**2)@1/2,(deterministic)*1@1/2", "bounds", TRANSFORM),
    ("laplace:exp(-s)/(1+2*s)", "bounds", LISTED),
    ("mixture:(laplace:exp(-s))@1/2,(exponential)*3@1/2", "bounds", LISTED),
    ("mixture:(samples:[1,2])@1/2,(pareto:3)*1@1/2", "bounds", LISTED),
    ("lognormal:1", "bounds", LISTED),
    ("weibull:2", "bounds", LISTED),
    ("pareto:3/2", "bounds", LISTED),
    ("lomax:5/2", "bounds", LISTED),
    ("triangular:0,1,3", "bounds", LISTED),
    ("mixture:(triangular:1,1,2)@1/2,(hyperexponential:1@1/2,3@1/2)*2@1/2", "bounds", LISTED),
]
HARD = {
    "c = a_0": Model("exponential", "4/5", "5/9", 7),
    "c = a_0, rational by accident": Model("gamma:1/2", "5/8", "2/3", 5),
    "the same, in a mixture": Model("mixture:(gamma:1/2)@1/2,(erlang:1)@1/2", "5/8", "25/39", 5),
    "c = 1 - rho": Model("exponential", "1/2", "1/2", 200),
    "c = 1 - rho, irrational": Model("deterministic", "1/2", "1/2", 200),
    "c = 1 - rho = a_0": Model("arrivals:1/2,1/2", None, "1/2", "15/2"),
    "two best m": Model("exponential", "1/2", "4/17", 1, full_control=True),
    "full control by another name": Model("erlang:1", "0.8", "0.3", 7, full_control=True),
    "no Wait state below a_0": Model("exponential", "4/5", "1/2", "15/2"),
    "c = c*": Model("exponential", "4/5", "37/81", "15/2"),
    "f < 1": Model("deterministic", "0.8", "0.01", "0.3"),
    "f < 1 and no Wait state": Model("deterministic", "0.8", 2, "0.3"),
    "f = 10^9": Model("exponential", "0.8", "0.234", 10**9),
    "f = 10^9, irrational": Model("pareto:3", "0.8", "0.234", 10**9),
    "f = 10^1000": Model("deterministic", "0.8", "0.234", 10**1000),
    "c just below a_0": Model("deterministic", "1e-30", 1 - Fraction(1, 10**30), 7),
    "tiny costs": Model("deterministic", "0.8", "1e-40", "1e-39"),
}


def test_every_law_is_tried():
    assert {law.split(":")[0] for law, _, _ in EVERY_LAW} == {law.split(":")[0] for law in LAWS}


@pytest.mark.parametrize(("law", "kind", "assumption"), EVERY_LAW)
def test_every_law(law, kind, assumption):
    file = written(model := Model(law, "0.8", "0.234", 7))
    assert file["certificate"] == kind
    assert judge(file) == "accepted" if assumption is None else assumption in judge(file)
    assert is_true(file, model)
    assert all(high - low < low / 10**30 for low, high in map(bounds, file["states"]))


@pytest.mark.parametrize("law", ["lomax:2.5", "triangular:0,1,3"])
def test_a_newer_law_is_stated_whole_and_its_listed_counts_matter(law):
    file = written(model := Model(law, "0.8", "0.234", 7))
    assert Model(file["model"]["service"], "0.8", "0.234", 7) == model
    file["a"][0] |= {"lower": "0.3", "upper": "0.3"}
    assert judge(file).startswith("rejected")


@pytest.mark.parametrize("name", HARD)
def test_hard_cases(name):
    file = written(HARD[name])
    assert judge(file).startswith("accepted")
    assert is_true(file, HARD[name])


@pytest.mark.parametrize("instance", INSTANCES, ids=lambda instance: instance["options"])
def test_reference_values_lie_within(cli, tmp_path, instance):
    path = tmp_path / "proof.json"
    assert cli(f"solve {instance['options']} --no-arrival --states 0 --certificate", path).code == 0
    assert cli("check --json", path).json["policy"] == {"s": instance["s"], "t": instance["t"]}
    for row in json.loads(path.read_bytes())["states"]:
        if row["i"] < len(instance["V"]):
            (low, high), value = bounds(row), Fraction(instance["V"][row["i"]])
            assert low - value / 10**38 <= value <= high + value / 10**38


def test_thousands_of_states():
    file = written(Model("exponential", "0.8", "0.1", 1500))
    assert (file["certificate"], file["policy"]) == ("bounds", {"s": 0, "t": 3004})


def test_a_tie_gets_fractions_even_where_they_are_long(monkeypatch):
    monkeypatch.setattr(write, "_SHORT_BITS", 0)
    assert written(Model("exponential", "1/2", "4/17", "0.99"))["certificate"] == "bounds"
    assert written(Model("exponential", "4/5", "5/9", 9))["certificate"] == "exact"


def test_a_law_from_a_file_is_stated_whole(cli, tmp_path):
    for name, content, stated in [
        ("samples", "3\n1\n1\n1\n", "discrete:1@0.75,3@0.25"),
        ("phase-type", "1,0\n-2,2\n0,-4\n", "phase-type:[1,0;-2,2;0,-4]"),
    ]:
        (law := tmp_path / "law.csv").write_text(content)
        line = "solve --rho 0.8 --c 0.234 --f 7 --no-arrival --certificate"
        assert cli(line, tmp_path / "proof.json", "--service", f"{name}:{law}").code == 0
        law.unlink()
        assert cli("check --json", tmp_path / "proof.json").json["model"]["service"] == stated


def test_a_wrong_solution_gets_no_certificate(tmp_path):
    solution = solve(Model("exponential", "0.8", "0.234", 7))
    solution.policy = solution.policy._replace(t=8)
    with Limits(precision=100), pytest.raises(UndecidedError, match="state 8"):
        write.write_certificate(solution, tmp_path / "proof.json")
    assert not list(tmp_path.iterdir())


def test_refusals_leave_an_old_file_alone(cli, tmp_path):
    (path := tmp_path / "proof.json").write_text("old")
    line = "solve --rho 0.8 --c 0.234 --f 7 --certificate"
    assert cli(line, path, "--horizon", 3).refused("infinite horizon")
    assert cli(line, path, "--max-work", 1000).refused("--max-work")
    assert cli(line, path, "--max-work", 5000).refused("--max-work")
    assert cli(line, "-").refused("file")
    assert cli(line, tmp_path / "absent" / "proof.json").refused("cannot write")
    assert path.read_text() == "old"
    model = Model("exponential", "0.8", "0.234", 7)
    for wrong in (model, solve(model, horizon=3)):
        with pytest.raises(InputError):
            write.write_certificate(wrong, path)


def test_the_ends_of_a_tiny_number_enclose_it():
    for tiny in fmpq(49, 10**7), fmpq(-49, 10**7):
        low, high = write._tight(tiny, 5)
        assert low <= tiny <= high <= low + fmpq(1, 10**5)
