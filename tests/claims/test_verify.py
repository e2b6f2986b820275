import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings

from exactq import InputError, Limits, Model, solve, verify
from exactq.claims.tables import cells
from tests.strategies import rational_models

ERLANG = Model("erlang:2", "0.8", "0.234", 7)
FULL = Model(rho="0.8", c="0.234", f=7, full_control=True)
PROMISED = """theorem-1 theorem-2 lemma-3-i lemma-3-ii lemma-4 theorem-5-a theorem-5-b theorem-6-a
theorem-6-b theorem-7 theorem-8 theorem-9 lemma-10 equation-8 equation-9 equation-12 gamblers-ruin
closed-form-v phi-unimodal search-set unique-minimiser phase-1-three-region wait-threshold"""


def test_the_papers_five_models():
    report = verify()
    assert report.ok
    assert {x.id for x in report.claims} >= set(PROMISED.split())
    assert {x.id for x in report.claims if x.verdict == "agrees"} == {"a-integral"}
    assert not any("narrowed" in x.scope for x in report.claims)
    settled = "lemma-3-i lemma-3-ii theorem-6-a theorem-6-b phi-unimodal closed-form-v"
    assert {report[id].verdict for id in settled.split()} == {"holds"}
    assert (
        report["closed-form-v"].scope == f"all {7 * 23} pairs of the candidate set"
    )  # 7 <= s + m < 30


@settings(max_examples=20)
@given(rational_models())
def test_the_papers_theorems_hold_on_random_models(model):
    ids = set(PROMISED.split()) - {"unique-minimiser", "phase-1-three-region"}  # known to fail
    with Limits(work=200_000):
        report = verify(model, sorted(ids), horizon=3)
    assert [x for x in report.claims if x.verdict not in ("holds", "not-applicable")] == []


def test_an_inequality_reports_its_smallest_slack():
    result = verify(ERLANG, "theorem-6-b").claims[0]
    assert result.slack.exact == Fraction(25, 49) / Fraction("0.234") * 7 + 1 - 9
    assert (result.tightest["t"], result.hypotheses) == (9, ("there is a Wait state",))


def test_an_unmet_hypothesis_is_named_and_can_be_ignored():
    model = Model(rho="4/5", c="1/2", f="15/2")
    report = verify(model, "theorem-5-a")
    assert report.ok
    assert report.claims[0].verdict == "not-applicable"
    assert report.claims[0].scope == "needs: f is a whole number"
    forced = verify(model, "theorem-5-a", ignore_hypotheses=True)
    assert (forced.ok, forced.claims[0].verdict) == (False, "refuted")
    assert verify(model, "wait-threshold").claims[0].verdict == "holds"


@pytest.mark.parametrize(
    ("id", "model"),
    [
        ("theorem-5-b", Model(rho="1/2", c="1/2", f=3)),
        ("theorem-6-a", Model(rho="1/2", c="2/3", f=3)),
        ("search-set", Model(rho="1/2", c="2/3", f=3)),
        ("theorem-8", ERLANG),
        ("theorem-9", ERLANG),
        ("equation-8", FULL),
        ("phase-1-three-region", Model("arrivals:1/2,1/4,1/4", c="1/4", f=3)),
    ],
)
def test_hypotheses_exclude_their_boundaries(id, model):
    assert verify(model, id).claims[0].verdict == "not-applicable"


@pytest.mark.parametrize(
    "model",
    [
        Model("erlang:2", "0.5", "0.7", "2.5"),
        Model("arrivals:1/2,1/4,1/4", c="1/4", f="1/2"),
        Model(rho="1/2", c=2, f=3, full_control=True),
    ],
    ids=str,
)
def test_every_statement_can_be_checked_without_its_hypotheses(model):
    verdicts = {x.id: x.verdict for x in verify(model, ignore_hypotheses=True).claims}
    assert verdicts["lemma-4"] == "holds"
    assert "undecided" not in verdicts.values()


@pytest.mark.parametrize(
    ("f", "threshold"), [("15/2", "37/81"), ("7.99", "11/20"), ("1/2", "5/18"), (1, "5/9")]
)
def test_the_wait_threshold_is_sharp(f, threshold):
    result = verify(Model(rho="4/5", c=threshold, f=f), "wait-threshold").claims[0]
    below = Model(rho="4/5", c=Fraction(threshold) - Fraction(1, 10**50), f=f)
    assert (result.verdict, verify(below, "wait-threshold").claims[0].verdict) == ("holds", "holds")
    assert (solve(result.model).policy.m, solve(below).policy.m) == (0, 1)


def test_the_best_pair_need_not_be_unique():
    model = Model(rho="1/2", c="4/17", f=1, full_control=True)
    witness = verify(model, "unique-minimiser").claims[0].witness
    assert (witness["m"], witness["other_m"]) == (2, 3)
    assert witness["left"].exact == witness["right"].exact


def test_phase_one_need_not_have_three_regions():
    model = Model("discrete:1@0.99,50@0.01", "1/10", "1/4", 4)
    result = verify(model, "phase-1-three-region").claims[0]
    assert (result.verdict, result.witness["i"]) == ("refuted", 3)


def test_a_group_has_its_parts_and_the_worst_of_their_verdicts():
    model = Model(rho="4/5", c="1/2", f="15/2")
    report = verify(model, "theorem-7", ignore_hypotheses=True)
    assert [part.id[-1] for part in report.claims[0].parts] == list("abcdefg")
    assert (report["theorem-7"].verdict, report["theorem-7-a"].verdict) == ("refuted", "holds")
    assert [x.id for x in verify(ERLANG, ["Theorem-6", "lemma-4-c"]).claims] == [
        "theorem-6-a",
        "theorem-6-b",
        "lemma-4-c",
    ]


@pytest.mark.parametrize(
    "model",
    [
        Model(rho="0.8", c="0.3", f=10**9),
        Model("deterministic", "0.8", "0.1", 300),
        Model("erlang:40", "0.8123456789", "0.1", 20),
        Model(rho="0.99", c="0.01", f=100, full_control=True),
    ],
    ids=str,
)
def test_a_large_instance_narrows_the_scope_and_says_so(model):
    with Limits(work=100_000):
        report = verify(model)
    assert report.ok
    assert "narrowed; `Limits(work" in report["lemma-10"].scope
    assert "narrowed; `Limits(work" in report["lemma-3-i"].scope


def test_a_gamma_shape_of_many_bits_is_settled_exactly():
    report = verify(Model("gamma:100.1", "0.45", "0.95", "34/7"), ["equation-9", "lemma-10"])
    assert (report["equation-9"].verdict, report["lemma"].verdict) == ("holds", "holds")


def test_the_horizon_is_in_the_scope():
    assert verify(ERLANG, "lemma-3-i", horizon=17).claims[0].scope == "all i; horizons up to 17"
    assert "horizon 1 was not" in verify(ERLANG, "theorem-7-f", horizon=0).claims[0].scope


def test_the_integral_agrees_to_its_own_digits():
    result = verify(ERLANG, "a-integral", digits=200).claims[0]
    assert (result.verdict, result.scope) == (
        "agrees",
        "k <= 3, by numerical integration; to 30 digits",
    )


def test_reports_pickle_and_show_as_a_table():
    report = verify(Model("deterministic", "0.8", "0.234", 7), ["theorem-6", "lemma-4"])
    copy = pickle.loads(pickle.dumps(report))
    assert copy == report
    assert copy["theorem-6-a"].slack.digits(60) == report["theorem-6-a"].slack.digits(60)
    assert "m &lt; (a_0/c)(f - s)" in report._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"ids": "lemma-44"}, "did you mean lemma-4"),
        ({"over": "i=0..t"}, "add `claim`"),
        ({"horizon": -1}, "0 or more"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(InputError, match=words):
        verify(ERLANG, **arguments)


def test_the_tables_differ_in_eleven_cells():
    found = list(cells())
    differing = [x for x in found if not x.agrees]
    assert (len(found), len(differing)) == (352, 11)
    entered = [x for x in differing if x.printed == "E"]
    assert len(entered) == 8
    assert all(x.action == "W" and f"{x.value:.2f}" == f"{x.i}.00" for x in entered)
    high = {(x.table, x.i, x.printed, x.value.digits(7)) for x in differing if x.printed != "E"}
    assert high == {(3, 7, "6.56", "6.554995"), (5, 3, "2.95", "2.944977")}
