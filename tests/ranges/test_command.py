import shlex
from itertools import pairwise

import pytest
from matplotlib.figure import Figure

from exactq import prove
from exactq.ranges.box import read_box
from exactq.ranges.decide import search
from exactq.ranges.drawing import chart
from exactq.ranges.question import Question

BOX = "--rho 0.6..0.7 --c 0.4..0.6 --f 2..3"


def test_a_proof(cli):
    ran = cli(f"prove concave {BOX} --json")
    [claim] = ran.json["claims"]
    assert (ran.code, claim["verdict"], claim["model"], claim["open"]) == (0, "holds", None, [])
    assert ran.json["box"]["c"] == ["2/5", "3/5"]


@pytest.mark.parametrize(
    "asked",
    [
        "--service erlang:2 --claim 'V(i) > 0.9*i' --for i=1..t --assume 'i < t'",
        "theorem-9-b --full-control --ignore-hypotheses --c 0.4..0.99",
        "--capacity 3 --rho 0.5..2 --claim 'p(0) > 1/4'",
    ],
)
def test_the_command_of_a_counterexample_replays_it(cli, asked):
    ran = cli(f"prove {BOX} {asked} --json")
    [claim] = ran.json["claims"]
    replayed = cli(shlex.join([*shlex.split(claim["command"])[1:], "--json"]))
    assert ran.code == replayed.code == 1
    assert replayed.json["model"] == claim["model"]
    assert replayed.json["claims"][0]["witness"] == claim["witness"]
    assert claim["command"] in cli(f"prove {BOX} {asked}").out


def test_undecided(cli):
    ran = cli("prove --rho 0.5 --c 0.1..0.9 --claim '8*c*c != 1' --max-work 50000")
    assert ran.code == 3
    assert all(x in ran.out for x in ("--max-work", "proved on at least", "c = "))


def test_a_narrowed_claim_says_so(cli):
    ran = cli("prove theorem-2 --rho 0.6 --c 0.5..0.6 --f 2 --horizon 1 --strict")
    assert ran.code == 3
    assert "holds in part" in ran.out


def test_ctrl_c(cli, monkeypatch):
    def stop(self, part):
        raise KeyboardInterrupt

    monkeypatch.setattr(search.Search, "faults_in", stop)
    ran = cli(f"prove concave lemma-3-ii {BOX} --json")
    assert ran.code == 130
    assert [x["verdict"] for x in ran.json["claims"]] == ["undecided"] * 2


def test_an_extreme(cli):
    found = cli("prove --rho 0.1..0.9 --minimize '-p(2)' --json --exact").json
    assert (found["value"]["exact"], found["model"]["rho"]) == ("-4/27", "2/3")


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (BOX, "nothing to prove"),
        (f"{BOX} concave --maximize t", "take no claim"),
        (f"{BOX} concave --plot a.png", "two free parameters"),
        ("--arrival-rate 1 --claim 'p(1) > 0'", "give --rho"),
        ("--rho 0.5..1.1 --claim 'p(1) > 0'", "end --rho at 1 or below"),
        (f"{BOX} --maximize 't > 1'", "statement"),
    ],
)
def test_refusals(cli, asked, words):
    assert cli(f"prove {asked}").refused(words)


@pytest.mark.parametrize("box", [{"rho": 0.6, "f": "2..3"}, {"rho": "0.6..0.7", "f": 2}])
def test_the_picture_shows_where_a_claim_fails(box):
    report = prove(**box, c="0.4..0.6", claim="c <= 0.5 or m < 0")
    question = report.claims[0].question
    found = chart([question], question.box)
    side = question.box.free.index("c")
    costs = [point[side] for outline in found.fails for point in outline]
    assert [min(costs), max(costs)] == pytest.approx([0.5, 0.6], abs=2**-24)  # as drawn
    assert found.undecided == []
    assert len(found.policies) > 2
    labels = [x.get_text() for x in report.plot(Figure().subplots()).get_legend().get_texts()]
    assert labels == ["holds", "fails", "the counterexample"]


def test_a_picture_of_a_derivative_at_every_load():
    report = prove(rho="0..1", c="0..1", f=2, claim="diff(f * f * rho, f) < 2")
    question = report.claims[0].question
    loads = [rho for outline in chart([question], question.box).fails for rho, _ in outline]
    assert (min(loads), max(loads)) == (0.5, 1)
    assert report.plot(Figure().subplots()).get_xlim() == (0, 1)


def test_the_picture_is_saved(cli, tmp_path):
    cli("prove --rho 0.6..0.7 --c 0.4..0.6 --claim 'c < a(0)' --plot", tmp_path / "map.svg")
    assert (tmp_path / "map.svg").read_text().startswith("<?xml")


def test_a_drawn_cell_is_a_simple_outline():
    box = read_box("exponential", {"rho": "0.5..0.75", "c": "1..2", "f": 1}, False, None)
    [points] = chart([Question(box, "c > 0")], box).tested
    area = sum(x * v - y * u for (x, y), (u, v) in pairwise([*points, points[0]])) / 2
    assert area == pytest.approx(0.25)
