"""Each claim is given something false, and must refute it by the comparison that is named."""

from itertools import combinations

import pytest
from flint import fmpq

from exactq import Model, Policy, verify
from exactq.claims import ageing, integral, linear, optimum
from exactq.claims.catalogue import built_in
from exactq.claims.claim import REGISTERED
from exactq.claims.judge import judge
from exactq.claims.subject import Horizons, Instance, Subject
from exactq.numbers.arithmetic import EXACT
from exactq.solver.queue import Queue
from exactq.textbook import phase_one, ruin, system

EPSILON = fmpq(1, 10**60)  # far below the digits that are asked for
ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9
MM1 = Model("exponential", "0.8", "0.234", 7)
LOW_C = Model("erlang:2", "0.5", "0.3", 3)
DFR = Model("gamma:1/2", "0.8", "0.234", 7)  # s = 0, t = 10
FULL = Model(rho="0.8", c="0.6", f=4, full_control=True)
FULL_LOW_C = Model(rho="0.5", c="0.3", f=3, full_control=True)


def policy(s, t):
    return lambda patch: patch.setattr(Instance, "policy", Policy(s, t))


def changed(owner, name, change):
    """Pass what `owner.name` returns through `change(result, *arguments)`."""
    honest = getattr(owner, name)

    def corrupt(*arguments):
        return change(honest(*arguments), *arguments)

    return lambda patch: patch.setattr(owner, name, corrupt)


def value(state, by):
    return changed(Subject, "V", lambda V, x, i: V + by * (i == state))


def stage_value(state, horizon, to):
    return changed(Horizons, "V", lambda V, x, *at: fmpq(to) if at == (state, horizon) else V)


def stage_action(state, horizon, to):
    return changed(Horizons, "action", lambda was, x, *at: to if at == (state, horizon) else was)


def stage_policy(horizon, s, t):
    return changed(Horizons, "policy", lambda was, x, n: Policy(s, t) if n == horizon else was)


def nudged(owner, name):
    return changed(owner, name, lambda result, *arguments: result + EPSILON)


def last_nudged(owner, name):
    return changed(owner, name, lambda result, *arguments: [*result[:-1], result[-1] + EPSILON])


def arrival(state, action=None, by=0):
    def change(x):
        decisions = list(honest(x))
        decisions[state] = (action or decisions[state][0], decisions[state][1] + by)
        return decisions

    honest = Subject.arrival.func
    return lambda patch: patch.setattr(Subject, "arrival", property(change))


def wrong_residual_means(patch):
    honest = Queue.D.func
    patch.setattr(Queue, "D", property(lambda queue: [D + EPSILON for D in honest(queue)]))


def residual_mean(state, to):
    def change(queue):
        return [to if i == state else D for i, D in enumerate(honest(queue))]

    def corrupt(patch):
        patch.setattr(Queue, "D", property(change))
        patch.setattr(Instance, "arrival_actions", property(as_in_phase_two))

    def as_in_phase_two(instance):
        return [*map(instance.policy.action, range(instance.policy.t + 1))]

    honest = Queue.D.func
    return corrupt


def actions(letters):
    return lambda patch: patch.setattr(Instance, "arrival_actions", list(letters))


def rival(**instead):
    """Where a claim changes one of these, it gets the value given here."""
    honest = Instance.changed

    def change(instance, changes):
        return honest(instance, instead if instead.keys() == changes.keys() else changes)

    return lambda patch: patch.setattr(Instance, "changed", change)


def moved_phi(m, by):
    return changed(ruin, "phi", lambda phi, *at: phi + by * (at[-1] == m))


CASES = [
    ("theorem-1-i", ERLANG, value(0, EPSILON), "V(0) = 0"),
    ("theorem-1-i", ERLANG, value(8, EPSILON), "V(i) = the cost of its action"),
    ("theorem-1-i", ERLANG, policy(2, 9), "the action minimises (7)"),
    ("theorem-1-ii", ERLANG, value(5, fmpq(1, 10**9)), "V(i) = the cost of its action"),
    ("theorem-1-ii", ERLANG, policy(4, 9), "the action minimises (7)"),
    ("theorem-1-ii", ERLANG, policy(3, 8), "the action minimises (7)"),
    ("theorem-1-ii", ERLANG, policy(3, 10), "the action minimises (7)"),
    ("theorem-2", ERLANG, policy(6, 7), "V(i) <= V_n(i)"),
    ("theorem-2", ERLANG, stage_value(1, 2, 50), "V_n(i) <= V(i) + f i / ((1-rho)(n+1))"),
    ("theorem-2", ERLANG, stage_value(5, 1, 4), "V_{n+1}(i) <= V_n(i)"),
    ("theorem-2", ERLANG, stage_value(2, 4, 3), "V_n(i) <= V(i) + P(T_i > n)(f - c)"),
    ("theorem-2", ERLANG, value(6, fmpq(-1, 10**5)), "V_n(i) <= V(i) + P(T_i > n)(f - c)"),
    ("theorem-2", ERLANG, value(6, fmpq(1, 10**5)), "V(i) <= V_n(i)"),
    ("concave", ERLANG, value(2, -EPSILON), "V(i+1) - V(i) <= V(i) - V(i-1)"),
    ("concave", ERLANG, value(6, fmpq(-1, 10)), "V(i+1) - V(i) <= V(i) - V(i-1)"),
    ("arrival-closed-form", ERLANG, value(6, EPSILON), "the closed form = the sum of Step 3"),
    (
        "arrival-closed-form",
        ERLANG,
        nudged(ageing, "slope_deficit"),
        "the closed form = the sum of Step 3",
    ),
    ("monotone-failure-rate", ERLANG, arrival(6, "L"), "W at i+1 may follow L at i"),
    ("monotone-failure-rate", ERLANG, actions("EEEEEEWWWL"), "s' <= s + 1"),
    ("monotone-failure-rate", ERLANG, actions("EEEWWWWWLL"), "t <= t'"),
    ("monotone-failure-rate", ERLANG, residual_mean(9, 1 + EPSILON), "D_i <= 1"),
    ("monotone-failure-rate", MM1, residual_mean(4, 1 - EPSILON), "D_i = 1"),
    ("monotone-failure-rate", DFR, actions("EEWWWWWWWWL"), "s' <= s"),
    ("monotone-failure-rate", DFR, actions("EWWWWWWWWWW"), "t' <= t"),
    ("monotone-failure-rate", DFR, residual_mean(1, 1 - EPSILON), "D_{i-1} <= D_i"),
    ("monotone-failure-rate", DFR, residual_mean(10, fmpq(1)), "D_{i-1} <= D_i"),
    ("lemma-10", ERLANG, last_nudged(linear, "last_row"), "E_m = I_m + E_m M_m, entry by entry"),
    ("lemma-3-i", ERLANG, stage_value(0, 3, -1), "0 <= V_n(i)"),
    ("lemma-3-i", ERLANG, stage_value(9, 3, 6), "V_n(i) <= V_n(i+1)"),
    ("lemma-3-i", ERLANG, stage_value(2, 3, 2 + EPSILON), "V_n(i+1) <= V_n(i) + 1"),
    ("lemma-3-ii", ERLANG, value(0, -EPSILON), "0 <= V(i)"),
    ("lemma-3-ii", ERLANG, value(10, -EPSILON), "V(i) <= V(i+1)"),
    ("lemma-3-ii", ERLANG, value(2, EPSILON), "V(i+1) <= V(i) + min{1, c/(1-rho)}"),
    ("lemma-3-ii", LOW_C, policy(1, 6), "V(i+1) <= V(i) + min{1, c/(1-rho)}"),
    ("lemma-4-a", ERLANG, stage_action(10, 3, "W"), "L at i implies L at i+1"),
    ("lemma-4-b", ERLANG, stage_action(1, 3, "W"), "E at i+1 implies E at i"),
    ("lemma-4-c", ERLANG, stage_action(7, 3, "L"), "W at horizon n implies W at the next"),
    ("lemma-4-d", ERLANG, stage_action(9, 2, "W"), "pi_n(ceil(f) + n) = L"),
    ("lemma-4-d", ERLANG, policy(3, 8), "state t Leaves"),
    ("lemma-4-e", ERLANG, stage_action(7, 3, "E"), "the order is E, W, L"),
    ("lemma-4-f", ERLANG, stage_policy(3, 3, 7), "t_n <= t_{n+1}"),
    ("lemma-4-f", ERLANG, stage_policy(1, 3, 9), "t_{n+1} <= t_n + 1"),
    ("theorem-5-a", ERLANG, policy(6, 7), "a state Waits iff c < a_0"),
    ("theorem-5-a", Model(rho="4/5", c="5/9", f=7), policy(6, 8), "a state Waits iff c < a_0"),
    ("theorem-5-b", LOW_C, policy(1, 6), "s = 0"),
    ("theorem-6-a", ERLANG, policy(3, 13), "m < (a_0/c)(f - s)"),
    ("theorem-6-a", Model(rho="1/2", c="1/3", f=2), policy(0, 5), "m < (a_0/c)(f - s)"),
    ("theorem-6-b", ERLANG, policy(3, 17), "t < (a_0/c) f + 1"),
    ("theorem-6-b", Model(rho="1/2", c="1/3", f=2), policy(0, 5), "t < (a_0/c) f + 1"),
    ("theorem-7-a", ERLANG, stage_action(6, 3, "L"), "the order is E, W, L"),
    ("theorem-7-b", ERLANG, stage_policy(0, 5, 7), "s_0 = f - 1"),
    ("theorem-7-b", ERLANG, stage_policy(0, 6, 8), "t_0 = f"),
    ("theorem-7-c", ERLANG, stage_policy(1, 3, 9), "t_{n+1} <= t_n + 1"),
    ("theorem-7-d", ERLANG, stage_policy(0, 7, 8), "s_0 < f"),
    ("theorem-7-d", ERLANG, stage_policy(0, 5, 6), "f <= t_0"),
    ("theorem-7-d", ERLANG, policy(6, 9), "the next s <= s_n"),
    ("theorem-7-d", ERLANG, policy(3, 7), "t_n <= the next t"),
    ("theorem-7-e", LOW_C, policy(1, 6), "s = 0"),
    ("theorem-7-f", ERLANG, policy(6, 7), "a state Waits iff c < a_0"),
    ("theorem-7-f", ERLANG, stage_policy(1, 6, 7), "t_1 - s_1 = 1 iff t - s = 1"),
    ("theorem-7-g", ERLANG, policy(3, 13), "t + s (a_0/c - 1) < (a_0/c) f + 1"),
    (
        "theorem-7-g",
        Model(rho="1/2", c="1/3", f=2),
        policy(0, 5),
        "t + s (a_0/c - 1) < (a_0/c) f + 1",
    ),
    ("theorem-8", MM1, value(5, EPSILON), "Step 3 = Phase II"),
    ("theorem-8", MM1, policy(4, 9), "Step 3 = Phase II, in its action"),
    ("theorem-9-a", FULL, stage_action(1, 3, "L"), "the order is E, W, L"),
    ("theorem-9-b", FULL, policy(3, 4), "a state Waits iff c < 1"),
    ("theorem-9-c", FULL_LOW_C, policy(1, 6), "s = 0"),
    ("lemma-10", ERLANG, nudged(system, "last_entry"), "E_m = I_m + E_m M_m, entry by entry"),
    ("equation-6", ERLANG, nudged(Subject, "V_n"), "the solver's V_n(i) = that of (6)"),
    ("wait-threshold", ERLANG, policy(6, 7), "a state Waits iff c < c*"),
    (
        "wait-threshold",
        Model(rho="4/5", c="1/2", f="15/2"),
        policy(6, 8),
        "a state Waits iff c < c*",
    ),
    ("equation-8", ERLANG, last_nudged(phase_one, "stationary"), "p_i by Step 2(a) = the solver's"),
    ("equation-8", ERLANG, nudged(phase_one, "equation_8"), "D_i by (8) = sum_j j b_ij / rho"),
    ("equation-8", ERLANG, nudged(phase_one, "step_2b"), "D_i by (8) = D_i by Step 2(b)"),
    ("equation-8", ERLANG, wrong_residual_means, "D_i by (8) = the solver's"),
    ("equation-9", ERLANG, nudged(Queue, "b"), "b_ij by (9) = the solver's"),
    ("phase-1-steps", ERLANG, arrival(5, by=EPSILON), "Step 3 = the solver's Phase I"),
    ("phase-1-steps", ERLANG, arrival(9, "W"), "Step 3 = the solver's Phase I, in its action"),
    ("phase-1-three-region", ERLANG, arrival(6, "L"), "W at i+1 may follow L at i"),
    ("phase-1-three-region", ERLANG, arrival(6, "E"), "E at i+1 may follow W at i"),
    (
        "a-integral",
        ERLANG,
        changed(integral, "_integral", lambda a, *_: a + 1e-28),
        "a_k = its integral",
    ),
    ("gamblers-ruin", FULL, nudged(ruin, "ruin_leave"), "p_{i,L} = a linear solve"),
    ("gamblers-ruin", FULL, nudged(ruin, "ruin_enter"), "p_{i,E} = a linear solve"),
    ("gamblers-ruin", FULL, nudged(ruin, "ruin_steps"), "T_i = a linear solve"),
    ("closed-form-v", FULL, nudged(ruin, "phi"), "V(i,s,m) = a linear solve"),
    ("closed-form-v", FULL, nudged(ruin, "ruin_cost"), "V(i,s,m) = s p_E + f p_L + c T"),
    ("phi-unimodal", FULL, moved_phi(1, 100), "phi(m+1) < phi(m) before the turn"),
    (
        "phi-unimodal",
        FULL,
        changed(ruin, "phi", lambda *_: fmpq(1)),
        "phi(m+1) < phi(m) before the turn",
    ),
    ("phi-unimodal", FULL, moved_phi(10, -100), "phi(m) <= phi(m+1) from the turn on"),
    ("phi-unimodal", FULL, nudged(ruin, "search_phi"), "the search stops at the turn"),
    (
        "unique-minimiser",
        FULL,
        changed(ruin, "closed_form", lambda *_: fmpq(1)),
        "no other pair has the same V(f, s, m)",
    ),
    ("equation-12", ERLANG, last_nudged(Subject, "costs"), "V(i,s,m) by (12) = the solver's"),
    ("search-set", ERLANG, policy(6, 7), "1 <= m"),
    ("search-set", ERLANG, policy(3, 7), "f - m <= s"),
    ("search-set", ERLANG, policy(7, 9), "s < f"),
    ("search-set", ERLANG, policy(3, 17), "s + m < (a_0/c) f"),
    ("search-set", Model(rho="1/2", c="1/3", f=2), policy(0, 5), "s + m < (a_0/c) f"),
    ("search-set", ERLANG, policy(2, 9), "the search by (12) finds (s, m)"),
    (
        "search-set",
        FULL,
        changed(linear, "search_ruin", lambda *_: [(0, 4)]),
        "the search by the closed form finds (s, m)",
    ),
    ("bounded-residual", ERLANG, arrival(6, "L"), "W at i+1 may follow L at i"),
    ("bounded-residual", ERLANG, actions("EEEEEEWWWL"), "s' <= s + 1"),
    ("bounded-residual", ERLANG, actions("EEEWWWWLLL"), "t - 1 <= t'"),
    ("optimal-thresholds", LOW_C, policy(1, 6), "s = 0 where J >= t"),
    ("optimal-thresholds", ERLANG, policy(1, 9), "t - s is J or J + 1"),
    ("optimal-thresholds", ERLANG, policy(4, 9), "t - s is J iff theta(J) >= theta(J+1)"),
    ("optimal-thresholds", LOW_C, policy(0, 5), "f + sum_{j<=t} max{1 - c w_j, 0} - t <= 0"),
    ("optimal-thresholds", LOW_C, policy(0, 7), "0 < f + sum_{j<t} max{1 - c w_j, 0} - (t - 1)"),
    ("outcomes", ERLANG, nudged(optimum, "enter_chance"), "P(enter) = its mean after one step"),
    ("outcomes", ERLANG, nudged(optimum, "mean_steps"), "E(steps) = 1 + its mean after one step"),
    (
        "outcomes",
        FULL,
        last_nudged(Subject, "costs"),
        "V(i) = s P(enter) + f P(leave) + c E(steps)",
    ),
    ("worst-service", ERLANG, rival(rho="0.7"), "s <= s with rho = 0.9"),
    ("worst-service", LOW_C, rival(rho="0.3"), "t >= t with rho = 0.75"),
    ("worst-service", LOW_C, rival(rho="0.499"), "V(i) <= V(i) with rho = 0.75"),
    ("worst-service", LOW_C, rival(service="gamma:1.9"), "V(i) <= V(i) with deterministic service"),
]


@pytest.mark.parametrize(("id", "model", "corrupt", "comparison"), CASES)
def test_a_corrupted_solution_is_refuted(monkeypatch, id, model, corrupt, comparison):
    assert judge(built_in(id), Instance(model, 4, 30)).verdict in ("holds", "agrees")
    corrupt(monkeypatch)
    result = judge(built_in(id), Instance(model, 4, 30))
    assert result.verdict == "refuted"
    assert result.witness["comparison"] == comparison


def test_every_claim_has_its_corruption():
    assert {case[0] for case in CASES} == set(REGISTERED)


@pytest.mark.parametrize("id", ["lemma-4", "theorem-5-a", "theorem-6", "phase-1-three-region"])
def test_no_claim_holds_of_a_policy_that_fails_the_bellman_equation(monkeypatch, id):
    policy(4, 9)(monkeypatch)  # three regions, and inside every bound
    result = verify(ERLANG, id).claims[0]
    assert result.verdict == "refuted"
    assert result.witness["i"] == 4


def test_a_wrong_value_cannot_hide_in_an_enclosure(monkeypatch):
    value(5, fmpq(1, 10**25))(monkeypatch)
    assert (
        verify(Model("uniform:0,1", "0.8", "0.234", 7), "theorem-1").claims[0].verdict == "refuted"
    )


@pytest.mark.parametrize(
    ("id", "model", "corrupt", "sides"),
    [
        ("monotone-failure-rate", ERLANG, actions("EEEEEEWWWL"), (5, 4)),
        ("bounded-residual", ERLANG, actions("EEEEEEWWWL"), (5, 4)),
        ("bounded-residual", ERLANG, actions("EEEWWWWLLL"), (8, 7)),
        ("theorem-7-f", ERLANG, stage_policy(1, 6, 7), (1, 6)),
        ("optimal-thresholds", ERLANG, policy(1, 9), (8, 5)),
        ("phase-1-steps", ERLANG, arrival(9, "W", by=1), (7, 8)),
    ],
)
def test_a_witness_has_the_sides_of_its_comparison(monkeypatch, id, model, corrupt, sides):
    corrupt(monkeypatch)
    witness = judge(built_in(id), Instance(model, 4, 30)).witness
    assert (witness["left"], witness["right"]) == sides


@pytest.mark.parametrize(
    ("model", "best"),
    [
        (Model(rho="1/2", c="3/5", f=3), (2, 4)),
        (Model(rho="1/2", c="0.52", f=4), (1, 5)),
        (Model(rho="1/2", c=1, f="2.5"), (2, 3)),
        (Model(rho="1/2", c="1/2", f=2), (0, 3)),
        (Model("arrivals:1/5,4/5", c="1/5", f=3), (2, 3)),
    ],
)
def test_the_rule_for_thresholds_admits_only_what_equation_7_does(monkeypatch, model, best):
    for pair in combinations(range(7), 2):
        policy(*pair)(monkeypatch)
        instance = Instance(model, 0, 30)
        for id in ("theorem-1-ii", "optimal-thresholds"):
            verdict = judge(built_in(id), instance).verdict
            assert verdict == ("holds" if pair == best else "refuted"), (id, pair)


def test_one_long_residual_up_to_t_breaks_the_hypothesis(monkeypatch):
    short = built_in("bounded-residual").hypotheses[-1]
    for state in range(1, 12):
        D = [1 + EPSILON * (i == state) for i in range(99)]
        monkeypatch.setattr(Queue, "D", D)
        with EXACT:
            assert short.met(Instance(DFR, 0, 30).subject(EXACT)) == (state > 10)
