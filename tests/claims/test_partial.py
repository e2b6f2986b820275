"""A narrowed claim keeps the states where it could fail, and nothing partial looks whole."""

import csv
import pickle
from dataclasses import replace

import pytest
from flint import fmpq

from exactq import InputError, Limits, Model, Policy, solve, verify
from exactq.claims.catalogue import built_in
from exactq.claims.judge import judge
from exactq.claims.result import evidence
from exactq.claims.subject import Instance, Subject
from exactq.textbook import ruin

PAPER = Model(rho="0.8", c="0.234", f=7)
LINE = "verify --rho 0.8 --c 0.234 --f 7"
LONG = Model("erlang:2", "0.5", "0.25", 100)  # s = 0, t = 201


def test_phase_one_is_checked_at_every_state_that_solve_lists():
    model = Model("discrete:1@0.99,50@0.01", "1/10", "1/4", 4)
    with Limits(work=1_000):
        result = verify(model, "phase-1-three-region").claims[0]
    action, i = solve(model).arrival_action, result.witness["i"]
    assert (result.verdict, result.narrowed) == ("refuted", False)
    assert "EWL".index(action(i + 1)) < "EWL".index(action(i))


def test_phase_one_past_the_limit_on_states():
    unknown = verify(Model("discrete:1@0.99,50@0.01", "0.5", "0.9", 10**9), "phase-1-three-region")
    known = verify(Model("erlang:2", "0.5", "0.6", 10**9), "phase-1-three-region")
    assert (unknown.claims[0].verdict, known.claims[0].label) == ("undecided", "holds in part")


@pytest.mark.parametrize("wrong", [Policy(1, 201), Policy(0, 200), Policy(0, 202)])
def test_a_narrowed_optimality_equation_sees_both_borders(monkeypatch, wrong):
    monkeypatch.setattr(Instance, "policy", wrong)
    with Limits(work=100_000):
        result = verify(LONG, "theorem-1").claims[0]
    assert (result.verdict, result.narrowed) == ("refuted", True)


@pytest.mark.parametrize("id", ["lemma-3-ii", "concave"])
def test_margins_too_small_to_settle_are_still_checked_to_the_digits(monkeypatch, id):
    model = LONG.replace(f=400)
    with Limits(work=200_000):
        assert "only to within that" in verify(model, id).claims[0].scope
        honest = Subject.V
        monkeypatch.setattr(Subject, "V", lambda x, i: honest(x, i) - fmpq(i == 3, 10**25))
        assert verify(model, id).claims[0].verdict == "refuted"


def test_a_window_of_horizons_widens_to_the_last_enter_state_or_is_undecided():
    near, far = (Model("gamma:1/40", "0.5", c, 10**6) for c in ("0.6", "0.500000001"))
    with Limits(work=500_000):
        assert verify(near, "lemma-4-b").claims[0].label == "holds in part"
        assert verify(far, "theorem-7-d").claims[0].verdict == "undecided"
        assert verify(far, "lemma-3-i").claims[0].label == "holds in part"


def test_a_narrowed_phi_is_checked_around_its_turn(monkeypatch):
    model = Model(rho="0.5", c="0.001", f=1, full_control=True)
    honest = ruin.phi
    monkeypatch.setattr(ruin, "phi", lambda *given: honest(*given[:-1], given[-1] + 1))
    assert judge(built_in("phi-unimodal"), Instance(model, 0, 30)).verdict == "refuted"


@pytest.mark.parametrize("id", ["equation-8", "equation-9", "arrival-closed-form"])
def test_a_recursion_that_stops_before_t_says_so(id):
    with Limits(work=100_000):
        assert verify(LONG, id).claims[0].label == "holds in part"
    assert verify(LONG.replace(f=20), id).claims[0].label == "holds"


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


def test_an_empty_range_warns_and_fails_under_strict(cli):
    plain, strict = (cli(f"{LINE} --for i=1..0 {x} --claim", "t < 0") for x in ("", "--strict"))
    assert (plain.code, strict.code) == (0, 3)
    assert "nothing was checked for 't < 0'" in plain.err
    assert cli(f"{LINE} lemma-4-f theorem-5-b --horizon 0 --strict").code == 0


@pytest.mark.parametrize(
    "typed", "0...10 0:10 0-10 0-t 0.10 0....10 0..5..10 0,10 0\u202610".split()
)
def test_a_mistyped_range_is_refused(typed):
    with pytest.raises(InputError, match="write a range like"):
        verify(PAPER, claim="V(i) < 1", over=f"i={typed}")
    with pytest.raises(InputError):
        verify(PAPER, claim=f"sum(V(k), k={typed}) < 1")


@pytest.mark.parametrize(
    ("over", "assume", "covered"),
    [
        (["i=0.. .10"], (), "i = 0 (1 point)"),
        (["i=s..t:2", "j=i-1"], (), "i = 2..8, j = 1..7 (4 points)"),
        (["i=0..t"], "i > 6", "i = 7..9 (3 points)"),
        ([], (), ""),
    ],
)
def test_a_pass_shows_the_range_that_was_used(over, assume, covered):
    assert verify(PAPER, claim="0 < 1 < 2", over=over, assume=assume).claims[0].covered == covered


def test_the_range_that_was_used_is_on_screen(cli):
    assert "checked: i = 0..9 (10 points)" in cli(f"{LINE} --for i=0..t --claim", "i >= 0").out


def test_phi_keeps_the_optimal_s_beside_an_index_of_that_name():
    assert verify(PAPER, claim="phi(3) == phi(3, 2)", over="s=0..5")
    assert not verify(PAPER, claim="phi(3) == phi(3, s)", over="s=0..5")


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


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"claim": lambda best: True}, "not a function; write it like"),
        ({"claim": [True]}, "is text"),
        ({"claim": False}, "is text"),
        ({"claim": "i > 0", "over": range(3)}, "i=0..t"),
        ({"ids": "V(1) > 5"}, "as `claim`"),
    ],
)
def test_a_claim_must_be_text(given, words):
    with pytest.raises(InputError, match=words):
        verify(PAPER, **given)


def test_one_result_is_false_when_refuted():
    report = verify(PAPER, claim=["t < 0", "t > 0"])
    assert [bool(x) for x in report.claims] == [False, True]


@pytest.mark.parametrize(
    ("text", "over", "covered"),
    [
        ("sum(V(k), k=0.. .10) < 1", (), "summed k = 0"),
        ("sum(V(k), k=3..1) < 1", (), "the sum over k=3..1 has no terms"),
        ("sum(k, k=1..i:2) >= 0", "i=0..4", "i = 0..4 (5 points); summed k = 1..3"),
    ],
)
def test_a_pass_shows_what_each_sum_ran_over(text, over, covered):
    assert verify(PAPER, claim=text, over=over).claims[0].covered == covered


def test_an_ignored_hypothesis_shows_beside_the_verdict(cli):
    line = "verify theorem-5-a theorem-6-b --ignore-hypotheses --rho 4/5 --c 1/2 --f 15/2"
    assert "ignored, though false here: f is a whole number" in cli(line).out
    ignored = [x["ignored"] for x in cli(f"{line} --json").json["claims"]]
    assert ignored == [["f is a whole number"], ["there is a Wait state"]]
    report = verify(Model(rho="4/5", c="1/2", f="15/2"), "theorem-5-a", ignore_hypotheses=True)
    assert str(report).endswith("it needs: f is a whole number")


@pytest.mark.parametrize("horizon", [1, 3, 10])
def test_a_window_of_horizons_does_not_cut_a_wait_short(horizon):
    with Limits(work=100_000):
        result = verify(Model("erlang:2", "0.1", "0.2", 100), "theorem-2", horizon=horizon)
    assert result.claims[0].label == "holds in part"
