"""Regret, against a dense linear solve of the user's policy that shares no formula with it."""

from fractions import Fraction

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, Model, Policy, audit, evaluate, solve
from exactq.auditor import regret
from exactq.numbers.arithmetic import Arithmetic, to_ball
from exactq.numbers.rational import to_fmpq, to_fraction

MM1 = Model(rho="0.8", c="0.234", f=7)


def step_cost(model):
    return model.c / (1 + model.rho) if model.full_control else model.c


def counts(model, n):
    """Exact where the law is rational, and else to 60 digits."""
    reals = evaluate(model, "a", range(n + 1)).values()
    return [a.bounds(60)[0] if a.exact is None else a.exact for a in reals]


def policy_costs(model, actions):
    """The cost of following `actions`, and leaving past their end."""
    n, a = len(actions), counts(model, len(actions))
    matrix, right = fmpq_mat(n, n), fmpq_mat(n, 1)
    for i, action in enumerate(actions):
        matrix[i, i] = 1
        if action != "W" or i == 0:
            right[i, 0] = to_fmpq({"E": Fraction(i), "L": model.f, "W": step_cost(model)}[action])
            continue
        right[i, 0] = to_fmpq(step_cost(model) + model.f * (1 - sum(a[: n - i + 1])))
        for j in range(i - 1, n):
            matrix[i, j] -= to_fmpq(a[j - i + 1])
    return [to_fraction(fmpq(x)) for x in matrix.solve(right).entries()]


def regrets(model, actions):
    solution = solve(model)
    n = max(len(actions), solution.policy.t) + 1
    best = [solution.action(i) for i in range(n)]
    followed = policy_costs(model, [*actions, *best[len(actions) :]])
    return [x - y for x, y in zip(followed, policy_costs(model, best), strict=True)]


rational_models = st.builds(
    lambda law, rho, c, f: Model(law or "exponential", rho, c, f, full_control=law is None),
    st.sampled_from(["exponential", "erlang:2", "erlang:3", None]),
    st.sampled_from(["1/4", "1/2", "4/5"]),
    st.sampled_from(["1/10", "1/4", "1/2", "5/9", "2"]),
    st.sampled_from(["1/2", "3", "7", "15/2"]),
)
policies = st.lists(st.sampled_from("EWWWWL"), min_size=1, max_size=25)


@given(rational_models, policies)
def test_the_regret_of_any_policy_is_exact(model, actions):
    report, expected = audit(model, action=actions), regrets(model, actions)
    assert report.regret.exact == max(expected)
    assert bool(report.wrong_actions) == (max(expected) > 0)
    if report.wrong_actions:
        assert expected[report.regret_state] == max(expected)


@pytest.mark.parametrize("law", ["deterministic", "gamma:1/2"])
@pytest.mark.parametrize("actions", ["EWWWWWWWWWWWWWWL", "EEWLWWEWWL", "LWWWE", "W" * 30])
def test_irrational_laws(law, actions):
    model = Model(law, "0.8", "0.234", 7)
    found = audit(model, action=actions).regret
    assert abs(found.bounds(50)[0] - max(regrets(model, actions))) < Fraction(1, 10**45)


def test_a_policy_longer_than_the_tail_that_is_kept():
    model = Model("arrivals:2/3,0,1/3", c="1/2", f=5)
    actions = "E" + "W" * 20 + "EWWL" + "L" * 600 + "WWW"
    assert audit(model, action=actions).regret.digits(25) == audit(
        model, action=actions[:30]
    ).regret.digits(25)


def test_a_three_region_policy_agrees_with_evaluate():
    costs = evaluate(MM1, "V", range(13), policy=(1, 12))
    expected = max(cost.exact - solve(MM1).value(i).exact for i, cost in costs.items())
    assert audit(MM1, Policy(1, 12)).regret.exact == expected
    assert audit(MM1, action=Policy(2, 9), strict=True).ok


@pytest.mark.parametrize(
    ("model", "actions"),
    [
        (Model(rho="4/5", c="5/9", f=7), "EEEEEEEWL"),
        (Model(rho="4/5", c="5/9", f=7), "EEEEEEEEL"),
        (Model("gamma:1/2", "5/8", "2/3", 5), "EEEEEWL"),
        (Model(rho="1/2", c="4/17", f=1, full_control=True), "EWWWL"),
    ],
)
def test_a_tied_action_is_not_wrong(model, actions):
    assert actions != "".join(map(solve(model).action, range(len(actions))))
    report = audit(model, action=actions, strict=True, tolerance=0)
    assert report.ok
    assert report.wrong_actions == []
    assert report.regret.exact == 0


def test_a_hair_from_a_tie_is_wrong():
    model = Model(rho="4/5", c=Fraction(5, 9) + Fraction(1, 10**80), f=7)
    report = audit(model, action="EEEEEEEWL")
    assert [x[:3] for x in report.wrong_actions] == [(7, "W", "L")]
    assert report.ok
    assert not audit(model, action="EEEEEEEWL", strict=True).ok


def test_margins_far_below_double_precision():
    model = Model(rho="1/2", c="1/2", f=200)
    report = audit(model, action="E" * 142)
    assert len(report.wrong_actions) == 141
    assert report.ok
    assert report.regret.exact == 141 - solve(model).value(141).exact


def test_states_that_are_not_given_take_the_best_action():
    assert audit(MM1, action={5: "W", 20: "L"}, strict=True).ok
    assert audit(MM1, action={5: "L"}).regret.exact == 7 - solve(MM1).value(5).exact


@pytest.mark.parametrize("options", [{"action": "WEE"}, {"action": "EW", "horizon": 0}])
def test_wait_where_the_model_has_none(options):
    report = audit(MM1, tolerance=1, **options)
    assert [broken.rule for broken in report.broken] == ["cannot-wait"]
    assert report.regret.exact == MM1.c
    assert not report.ok


def test_a_finite_horizon_charges_the_first_step():
    before, now, a = solve(MM1, horizon=2), solve(MM1, horizon=3), counts(MM1, 20)
    wait = MM1.c + 7 - sum(a[k] * (7 - before.value(k).exact) for k in range(20))
    report = audit(MM1, action={1: "W"}, horizon=3)
    assert report.regret.exact == wait - now.value(1).exact
    assert audit(MM1, action=now.policy, horizon=3, strict=True).ok
    assert not audit(MM1, action=now.policy).ok


@pytest.mark.parametrize("law", ["exponential", "deterministic"])
def test_a_billion_states(law):
    far = 10**9 - 400
    huge, small = (Model(law, "0.8", "0.234", f) for f in (10**9, 400))
    actions = {3: "W", 4: "W"} | dict.fromkeys(range(390, 410), "W") | {399: "E"}
    moved = {i + far * (i > 10): action for i, action in actions.items()}
    one, other = audit(huge, action=moved), audit(small, action=actions)
    assert one.regret.digits(30) == other.regret.digits(30)
    assert [x.loss.digits(20) for x in one.wrong_actions] == [
        x.loss.digits(20) for x in other.wrong_actions
    ]
    # Two waits in a row, each of which loses c - (1 - rho), can repeat.
    assert audit(huge, action={3: "W", 4: "W"}).regret > Fraction("0.034")


@pytest.mark.parametrize("law", ["exponential", "erlang:2"])
@pytest.mark.parametrize(("i", "action"), [(1, "W"), (5, "E"), (5, "L"), (9, "W"), (12, "W")])
def test_actions_on_arrival(law, i, action):
    model = Model(law, "0.8", "0.234", 7)
    solution, D = solve(model), evaluate(model, "D", i).exact
    b = evaluate(model, "b", i, range(12))
    saved = sum(b[i, j].exact * (7 - solution.value(i - 1 + j).exact) for j in range(12))
    cost = {"E": D + i - 1, "W": model.c * D + 7 - saved, "L": 7}[action]
    report = audit(model, arrival_action={i: action})
    assert report.arrival_regret.exact == cost - solution.arrival_value(i).exact
    assert report.ok == (action == solution.arrival_action(i))
    assert (report.regret, report.actions_compared) == (0, 0)


def test_the_cost_of_a_wait_far_below_s():
    model = Model("erlang:2", "0.8", "0.3", 10**6)
    (wrong,) = audit(model, {"action": {5: "W"}}).wrong_actions
    assert wrong.loss.digits(10) == "0.1000000000"  # c - (1 - rho)


@pytest.mark.parametrize("t", [5, 12])
def test_thresholds_cover_every_state_whatever_they_are(t):
    report = audit(Model(rho="0.8", c="0.234", f=7), action=(2, t))
    assert (report.complete, report.ok) == (True, False)


def test_a_lone_loss_needs_its_capacity():
    with pytest.raises(InputError, match="no capacity"):
        audit(Model(rho="0.8"), loss=0.01)


def test_a_long_wait_inherits_the_regret_of_the_states_above_it():
    actions = "E" + "W" * 10 + "EEE"
    assert audit(MM1, action=actions).regret.exact == max(regrets(MM1, actions))


def test_a_wait_costs_the_same_on_both_sides_of_the_reach_of_the_counts():
    report = audit(Model(rho="1/10", c="0.95", f=600), action=dict.fromkeys(range(330, 350), "W"))
    assert [x.loss.digits(5) for x in report.wrong_actions] == ["0.050000"] * 20  # c - (1 - rho)


@pytest.mark.parametrize("terms", [2, 3, 5, 30])
@pytest.mark.parametrize(
    "actions", ["EWWWWWWWWWWEEE", "EWEEEWEWWWWWLLLLLLE", "EEEEEEEWELLWWWWWL", "EEEEEEEWEW"]
)
def test_each_regret_is_enclosed_however_few_counts_are_kept(monkeypatch, terms, actions):
    model = Model(rho="0.8", c="0.3", f=9)
    solution, expected = solve(model), regrets(model, actions)
    choices = {i: x for i, x in enumerate(actions) if x != solution.action(i)}
    monkeypatch.setattr(
        regret, "_enough_counts", lambda walk, n, balls: walk.counts(min(n, terms), balls)
    )
    with Arithmetic(100) as balls:
        losses = regret._losses(solution, list(choices.items()), balls)
        found = dict(zip(choices, losses, strict=True))
        regret._accumulate(solution, choices, found, balls)
        for i, true in enumerate(expected):
            assert to_ball(found.get(i, 0)).overlaps(to_ball(to_fmpq(true))), i


def test_the_state_of_the_largest_regret_is_found_however_small_it_is():
    assert audit(Model(rho="1/2", c="1/2", f=400), action="EEE").regret_state == 2
