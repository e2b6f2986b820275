"""How results are combined, printed and stored."""

import csv
import pickle
from dataclasses import replace

import pytest

from exactq import Limits, Model, verify
from exactq.claims.result import evidence

LINE = "verify --rho 0.8 --c 0.234 --f 7"
LONG = Model("erlang:2", "0.5", "0.25", 100)  # s = 0, t = 201
PAPER = Model(rho="0.8", c="0.234", f=7)
ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9, and a_0 f / c = 15.3


def test_a_narrowed_pass_shows_everywhere(cli):
    line = "verify theorem-7 lemma-3-i theorem-7-b --rho 0.8 --c 0.3 --f 1e6 --max-work 100000"
    shown = cli(line)
    assert (shown.code, cli(f"{line} --strict").code, cli(f"{LINE} lemma-4 --strict").code) == (
        0,
        3,
        0,
    )
    assert "lemma-3-i: holds in part" in shown.out
    assert "1 holds, 2 holds in part, 0 refuted." in shown.out
    described = cli(f"{line} --json").json["claims"]
    assert [(x["verdict"], x["narrowed"]) for x in described] == [("holds", x) for x in (1, 1, 0)]
    assert "(narrowed; --max-work widens it)" in described[0]["parts"][0]["scope"]
    rows = csv.DictReader(cli(f"{line} --format csv").out.splitlines())
    assert [row["narrowed"] for row in rows] == ["true", "true", "false"]
    assert "holds in part" in cli(f"{line} --format latex").out


def test_a_strict_report_is_false_when_narrowed():
    with Limits(work=100_000):
        report = verify(LONG, ["lemma-10", "theorem-7-b"])
    assert (bool(report), bool(replace(report, strict=True))) == (True, False)
    assert str(report).startswith("1 holds, 1 holds in part, 0 refuted\nlemma-10: holds in part")
    assert report.to_pandas()["narrowed"].tolist() == [True, False]
    assert "holds in part" in report._repr_html_()
    assert "holds in part" in [text.get_text() for text in report.plot().texts]


def test_a_result_pickled_without_the_new_fields_still_says_what_it_covers():
    with Limits(work=100_000):
        result = verify(LONG, "lemma-10").claims[0]
    del vars(result)["narrowed"]
    assert pickle.loads(pickle.dumps(result)).narrowed


def test_a_refuted_report_is_false_and_prints_its_witness():
    report = verify(PAPER, claim="V(1) > 5")
    assert not report
    assert not report.claims[0].ok
    assert '"V(1) > 5" fails: left 1, right 5' in str(report)
    assert str(report) in repr(report)


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("f + 1e-15 <= f", "left 7.000000000000001, right 7"),
        ("f - 1e-15/3 >= f", "left 6.999999999999999667, right 7"),
        ("f + 1e-500 <= f", "left 7.00000000000, right 7, left - right = 1e-500"),
        ("f < f", "left 7, right 7"),
    ],
)
def test_a_witness_has_the_digits_to_show_the_difference(text, sides):
    assert evidence(verify(PAPER, claim=text).claims[0]).endswith(sides)


def test_one_result_is_false_when_refuted():
    report = verify(PAPER, claim=["t < 0", "t > 0"])
    assert [bool(x) for x in report.claims] == [False, True]


def test_an_ignored_hypothesis_shows_beside_the_verdict(cli):
    line = "verify theorem-5-a theorem-6-b --ignore-hypotheses --rho 4/5 --c 1/2 --f 15/2"
    assert "ignored, though false here: f is a whole number" in cli(line).out
    ignored = [x["ignored"] for x in cli(f"{line} --json").json["claims"]]
    assert ignored == [["f is a whole number"], ["there is a Wait state"]]
    report = verify(Model(rho="4/5", c="1/2", f="15/2"), "theorem-5-a", ignore_hypotheses=True)
    assert str(report).endswith("it needs: f is a whole number")


def test_a_report_is_as_bad_as_its_worst_claim():
    report = verify(claim="t <= 9")
    assert [x.verdict for x in report.claims].count("refuted") in range(1, 5)
    assert (report.ok, report["t <= 9"].verdict) == (False, "refuted")
    assert evidence(report["t <= 9"]).startswith('"t <= 9" fails: left 1')
    assert evidence(verify(ERLANG, claim="t <= 10").claims[0]) == "smallest slack 1, in t <= 10"


def test_a_group_gives_the_scope_of_each_part():
    assert verify(ERLANG, "theorem-1").claims[0].scope == "all i"
    scope = verify(ERLANG, "theorem-7").claims[0].scope
    assert "(b) horizon 0" in scope
    assert "(e) needs: c < 1 - rho" in scope


def test_among_equal_verdicts_the_narrowed_one_stands_for_all():
    with Limits(work=100_000):
        report = verify(ERLANG.replace(f=1000), ["theorem-7-b", "theorem-7-c"])
    assert [x.narrowed for x in report.claims] == [False, True]
    assert report["theorem-7"].narrowed


def test_an_older_pickle_is_empty_only_if_its_own_range_was():
    results = [verify(ERLANG, claim="t > 0"), verify(ERLANG, "lemma-4-f", horizon=0)]
    for [result] in (report.claims for report in results):
        del vars(result)["empty"]
        assert not pickle.loads(pickle.dumps(result)).empty


def test_a_group_has_only_the_hypotheses_of_all_its_parts():
    model = Model(rho="0.5", c="0.3", f="7/2", full_control=True)
    assert verify(model, "theorem-9").claims[0].hypotheses == ("full control",)
    refuted = verify(model.replace(c="0.9", f="5/2"), "theorem-9", ignore_hypotheses=True).claims[0]
    assert (refuted.verdict, refuted.hypotheses) == ("refuted", ("full control",))
