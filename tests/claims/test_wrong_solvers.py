"""At default settings, on the paper's models, each claim catches a wrong solver by itself."""

import pytest

from exactq.claims.catalogue import built_in
from exactq.claims.claim import REGISTERED
from exactq.claims.judge import judge
from exactq.claims.subject import Instance
from exactq.claims.tables import paper_models
from exactq.claims.verify import DEFAULT_HORIZON
from tests.claims import wrong_solvers as wrong

MM1, ERLANG, MD1, GAMMA, FULL = paper_models()
CAUGHT = [
    (ERLANG, wrong.stops_iterating_after_30_steps, "theorem-1-i theorem-2 phase-1-steps"),
    (GAMMA, wrong.has_c_low_by_a_thousandth, "theorem-2 equation-12 arrival-closed-form outcomes"),
    (MD1, wrong.has_c_low_by_a_thousandth, "theorem-2"),
    (FULL, wrong.has_c_low_by_a_thousandth, "theorem-2"),
    (MM1, wrong.enters_one_state_too_long, "theorem-1-ii theorem-2 theorem-8 search-set"),
    (MM1, wrong.leaves_one_state_too_soon, "lemma-4-d theorem-7-d concave optimal-thresholds"),
    (ERLANG, wrong.never_waits, "lemma-4-c theorem-5-a theorem-7-f wait-threshold"),
    (FULL, wrong.never_waits, "theorem-9-b"),
    (MM1, wrong.takes_waiting_to_be_nearly_free, "lemma-3-ii theorem-6-a theorem-6-b theorem-7-g"),
    (ERLANG, wrong.counts_horizons_from_one, "equation-6"),
    (ERLANG, wrong.iterates_without_the_tail, "lemma-3-i lemma-4-a lemma-4-e theorem-7-a"),
    (FULL, wrong.iterates_without_the_tail, "theorem-9-a"),
    (ERLANG, wrong.iterates_with_no_arrivals_at_state_1, "lemma-4-b"),
    (FULL, wrong.iterates_twice_a_step, "lemma-4-f theorem-7-c"),
    (ERLANG, wrong.enters_on_a_tie_with_leave, "theorem-7-b"),
    (ERLANG, wrong.takes_every_residual_for_a_whole_service, "equation-8 equation-9"),
    (ERLANG, wrong.forgets_the_service_under_way, "monotone-failure-rate"),
    (ERLANG, wrong.lets_nobody_arrive_during_the_last_service, "phase-1-three-region"),
    (ERLANG, wrong.lets_nobody_arrive_during_the_last_service, "bounded-residual"),
    (ERLANG, wrong.takes_the_mean_for_the_rate, "a-integral"),
    (MM1, wrong.takes_the_idle_chance_for_the_load, "worst-service"),
    (ERLANG, wrong.borders_with_the_wrong_sign, "lemma-10"),
    (FULL, wrong.swaps_up_and_down, "gamblers-ruin closed-form-v"),
    (FULL, wrong.counts_m_from_one_in_phi, "phi-unimodal"),
    (FULL, wrong.ignores_m_in_the_closed_form, "unique-minimiser"),
    # These need c < 1 - rho, which is false of the paper's models.
    (ERLANG.replace(c="0.19"), wrong.enters_one_state_too_long, "theorem-5-b theorem-7-e"),
    (FULL.replace(c="0.19"), wrong.enters_one_state_too_long, "theorem-9-c"),
]


@pytest.mark.parametrize(("model", "mistake", "ids"), CAUGHT)
def test_a_wrong_solver_is_caught(monkeypatch, model, mistake, ids):
    mistake(monkeypatch)
    instance = Instance(model, DEFAULT_HORIZON, 30)
    verdicts = {id: judge(built_in(id), instance).verdict for id in ids.split()}
    assert verdicts == dict.fromkeys(ids.split(), "refuted")


def test_every_claim_catches_one():
    assert {id for *_, ids in CAUGHT for id in ids.split()} == set(REGISTERED)
