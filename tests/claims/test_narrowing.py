"""On a large model a claim is narrowed, says so, and keeps the places where it could fail."""

import pytest
from flint import fmpq

from exactq import Limits, Model, Policy, solve, verify
from exactq.claims.arrival import fitting
from exactq.claims.catalogue import built_in
from exactq.claims.judge import judge
from exactq.claims.subject import Instance, Subject
from exactq.numbers.arithmetic import EXACT
from exactq.textbook import ruin

LONG = Model("erlang:2", "0.5", "0.25", 100)  # s = 0, t = 201
HUGE = Model(rho="0.8", c="0.3", f=10**6)
LONG_FULL = Model(rho="0.5", c="0.1", f=40, full_control=True)
ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9, and a_0 f / c = 15.3
FULL = Model(rho="0.8", c="1/2", f=3, full_control=True)  # f / c = 6


def visited(id, model, names, text="", work=20_000_000):
    """The claim's scope, and the indices of its comparisons that start with `text`."""
    with Limits(work=work), EXACT:
        items = list(built_in(id).checks(Instance(model, 4, 30).subject(EXACT)))
    checks = [x for x in items if not isinstance(x, str) and x.text.startswith(text)]
    points = {tuple(x.where.get(name) for name in names.split()) for x in checks}
    return [x for x in items if isinstance(x, str)][-1], points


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


@pytest.mark.parametrize("horizon", [1, 3, 10])
def test_a_window_of_horizons_does_not_cut_a_wait_short(horizon):
    with Limits(work=100_000):
        result = verify(Model("erlang:2", "0.1", "0.2", 100), "theorem-2", horizon=horizon)
    assert result.claims[0].label == "holds in part"


def test_far_from_zero_the_bellman_check_starts_below_s_and_bounds_the_increments():
    s, t = solve(HUGE).policy
    assert visited("theorem-1-ii", HUGE, "i", "the action") == (
        "all i",
        {(i,) for i in range(s - 1, t + 2)},
    )
    assert visited("theorem-1-ii", HUGE, "i", "V(i+1)")[1] == {(i,) for i in range(s - 2, t + 2)}
    assert verify(HUGE, "theorem-1-ii").claims[0].slack is None


def test_narrowed_scopes_say_what_was_visited():
    t = solve(LONG).policy.t
    scope, points = visited("theorem-1-ii", LONG, "i", "the action", work=100_000)
    assert scope.startswith(f"i <= 5, i >= {t - 8}, and one in 20 of the states between (narrowed")
    assert points == {(i,) for i in (*range(6), *range(0, t, 20), *range(t - 8, t + 2))}
    with Limits(work=100_000):
        result = verify(LONG, "theorem-6-a").claims[0]
    assert ("equation (7) for i <= 5" in result.scope, result.narrowed) == (True, True)
    assert verify(LONG, "theorem-6-a").claims[0].scope == "the optimal policy"

    scope, points = visited("lemma-3-i", LONG, "i n", work=100_000)
    assert scope.startswith(f"i >= {min(points)[0]}; horizons up to {max(points)[1]} (narrowed")
    scope, points = visited("lemma-10", LONG, "m", work=100_000)
    assert scope.startswith(f"m <= {max(points)[0]} (narrowed")
    scope, points = visited("phi-unimodal", LONG_FULL, "s m", "phi", work=100_000)
    assert scope.startswith(f"{min(points)[0]} <= s < f, and m within 23 of the turn (narrowed")
    for id in "phase-1-steps", "equation-12":
        scope, points = visited(id, LONG, "i", work=100_000)
        assert ("narrowed" in scope, len(points) > 2) == (True, True)


@pytest.mark.parametrize(("c", "f"), [("0.01", 1), ("0.9", 12), ("0.047", 1)])
def test_phi_is_narrowed_if_either_index_is_cut(c, f):
    model = Model(rho="0.5", c=c, f=f, full_control=True)
    assert "narrowed" in visited("phi-unimodal", model, "s", work=100_000)[0]


def test_a_long_horizon_is_narrowed_alone():
    with Limits(work=400_000):
        scope = verify(ERLANG, "lemma-3-i", horizon=1000).claims[0].scope
    assert scope.startswith("all i; horizons up to ")
    assert "narrowed" in scope


@pytest.mark.parametrize("work", [200, 300, 400])
def test_a_tie_is_found_even_in_a_narrowed_search(work):
    with Limits(work=work):
        result = verify(Model(rho="1/2", c="4/17", f=1, full_control=True), "unique-minimiser")
    assert (result.claims[0].verdict, "narrowed" in result.claims[0].scope) == ("refuted", True)


def test_a_cut_list_of_pairs_is_never_called_whole():
    with Limits(work=16_000):  # room for 8 of its 9 pairs
        assert "narrowed" in verify(FULL, "unique-minimiser").claims[0].scope


@pytest.mark.parametrize("c", ["0.1", "3"])
def test_a_cut_f_brings_t_within_reach(c):
    with Limits(work=100_000), EXACT:
        whole = Instance(ERLANG.replace(c=c, f=1000), 0, 30).subject(EXACT)
        assert whole.most_states // 4 < fitting(whole)[0].policy.t * 2 <= 2 * whole.most_states


def test_actions_taken_from_theorem_8_are_said_to_be():
    reports = [verify(Model(rho="0.8", c="0.9", f=f), "phase-1-three-region") for f in (20, 1900)]
    assert [report.claims[0].scope for report in reports] == ["all i", "all i, by Theorem 8"]


def test_a_scope_names_the_policies_and_the_rows_that_were_checked():
    assert visited("equation-12", ERLANG, "s")[0] == "the policies (3, 9), (3, 10), (2, 11)"
    assert visited("lemma-10", FULL, "m")[0] == "m <= 5, all of Gamma"
    scope, points = visited("lemma-10", FULL, "m i", work=100_000)
    assert scope == "m <= 5, all of Gamma; past m = 2, by its last row"
    assert points == {(1, 1), (2, 1), (2, 2), (5, 5)}


def test_a_narrowed_search_tries_each_neighbour_of_the_optimum(monkeypatch):
    model, tried = Model(rho="0.8", c="0.3", f=7, full_control=True), set()
    monkeypatch.setattr(ruin, "closed_form", lambda *at: tried.add(at[-2:]) or fmpq(0))
    visited("unique-minimiser", model, "s", work=200)
    s, t = solve(model).policy
    assert tried == {(j, k - j - 1) for j in (s - 1, s, s + 1) for k in (t - 1, t, t + 1)}


def test_a_window_of_states_is_narrowed_even_with_every_horizon():
    with Limits(work=100_000):
        balanced = Model(rho="1/2", c="1/2", f=100)
        assert verify(balanced, "lemma-4-b", horizon=1).claims[0].label == "holds in part"
        assert verify(LONG, "lemma-3-i", horizon=1).claims[0].label == "holds in part"
