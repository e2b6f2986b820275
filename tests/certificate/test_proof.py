"""False certificates are rejected, and so are true ones that fall short of a proof."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import Model, Policy, solve
from exactq.numbers.arithmetic import EXACT
from exactq.numbers.rational import to_fraction
from exactq.solver.optimum import policy_costs
from tests.certificate.support import bounds, is_true, judge, made, sample, written

F = Fraction
RATIONAL = ["exponential", "erlang:2", "hyperexponential:1@3/4,9@1/4", "phase-type:[1,0;-2,1;1,-3]"]
IRRATIONAL = ["deterministic", "gamma:1/2", "discrete:1@0.9,20@0.1", "uniform:1,4"]
TINY = F(1, 10**60)


def models(laws):
    def build(law, rho, c, f, full):
        return Model(law, F(rho, 10), F(c, 20), F(f, 4), full_control=full and law == "exponential")

    whole = st.integers
    return st.builds(
        build, st.sampled_from(laws), whole(1, 9), whole(3, 16), whole(1, 30), st.booleans()
    )


def costs(model, s, t):
    """The exact cost of the policy (s, t) at its Wait states, optimal or not."""
    with EXACT:
        return [to_fraction(cost) for cost in policy_costs(model, Policy(s, t), EXACT)]


def stating(model, s, values, **more):
    law, rho, c, f = str(model.service), model.rho, model.c, model.f
    return made(law, rho, c, f, s, values, full_control=model.full_control, **more)


@settings(max_examples=200)
@given(models(RATIONAL + IRRATIONAL), st.data())
def test_a_changed_certificate_is_rejected_unless_still_true(model, data):
    file = written(model)
    assert judge(file) == "accepted"
    rows, stated = file["states"], file["model"]
    step = data.draw(st.sampled_from([1, -1])) * F(1, 10 ** data.draw(st.integers(1, 45)))
    row = data.draw(st.sampled_from(rows)) if rows else None
    changes = ["threshold", "parameter", "law"] + ["value", "row", "shorter"] * bool(rows)
    change = data.draw(st.sampled_from(changes))
    if change == "value":
        for side in data.draw(st.sets(st.sampled_from(sorted(row.keys() - {"i"})), min_size=1)):
            row[side] = str(F(row[side]) + step)
    elif change == "row":
        rows.remove(row)
    elif change == "shorter":  # a threshold moves, and the rows follow it
        name, index, move = data.draw(st.sampled_from([("s", 0, 1), ("t", -1, -1)]))
        file["policy"][name] += move
        del rows[index]
    elif change == "threshold":
        file["policy"][data.draw(st.sampled_from("st"))] += 1 if step > 0 else -1
    elif change == "parameter":
        name = data.draw(st.sampled_from(["rho", "c", "f"]))
        stated[name] = str(F(stated[name]) * (1 + step))
    elif stated["service"] == "exponential":
        stated["full_control"] ^= True
    else:
        stated["service"] = data.draw(st.sampled_from(RATIONAL + IRRATIONAL))
    verdict = judge(file)
    assert verdict.startswith("rejected") or (
        verdict == "accepted" and is_true(file, Model(**stated))
    )


def only_the_optimum_passes(model):
    best = solve(model).policy
    for s, t in product(range(max(best.s - 2, 0), best.s + 3), range(best.t - 2, best.t + 3)):
        if s < t:
            verdict = judge(stating(model, s, costs(model, s, t)))
            assert verdict == "accepted" if (s, t) == best else verdict.startswith("rejected")


@settings(max_examples=30)
@given(models(RATIONAL))
def test_another_policy_is_rejected_with_its_own_true_costs(model):
    only_the_optimum_passes(model)


@pytest.mark.parametrize(
    "model",
    [
        Model("exponential", "4/5", "5/9", 7),  # Enter, Wait and Leave all tie at 7
        Model("gamma:1/2", "5/8", "2/3", 5),
        Model("exponential", "1/2", "4/17", 1, full_control=True),  # Wait ties with Leave
        Model("exponential", "4/5", "37/81", "15/2"),  # Wait ties with Enter
        Model("arrivals:1/2,1/2", None, "1/2", "7/2"),  # and here at every state below f
        Model("arrivals:1/2,1/2", None, "1/2", "3/2"),
        Model("exponential", "1/2", "1/2", 6),
    ],
    ids=str,
)
@pytest.mark.parametrize("nudge", [0, TINY, -TINY])
def test_ties_go_to_leave_and_then_to_enter(model, nudge):
    law, rho, c, f = model.service, model.rho, model.c, model.f
    only_the_optimum_passes(Model(law, rho, c + nudge, f, full_control=model.full_control))


@settings(max_examples=200)
@given(
    models(RATIONAL), st.integers(1, 6), st.integers(-1, 6), st.integers(-1, 6), st.integers(-1, 1)
)
def test_coarse_bounds_are_accepted_only_if_true(model, precision, below, above, move):
    s, t = solve(model).policy
    t = max(t + move, s + 2)
    unit = F(1, 10**precision)
    pairs = [
        (cost - below * d * unit, cost + above * d * unit)
        for d, cost in enumerate(costs(model, s, t), 1)
    ]
    file = stating(model, s, pairs, precision=precision + 1)
    assert judge(file).startswith("rejected") or is_true(file, model)


# One step goes down with chance 3/4, and else up. So rho = 1/2.
WALK = "arrivals:3/4,0,1/4"


@pytest.mark.parametrize(
    ("c", "f", "s", "values", "verdict"),
    [
        (1, 3, 2, [], "accepted"),
        (1, 3, 3, [], "state 3: Enter is not cheaper than Leave"),
        (1, 3, 1, [], "state 2: Enter is cheaper than Leave"),
        (1, "1/2", -1, [], "the policy does not have 0 <= s < t"),
        ("3/4", 1, 0, [], "accepted"),
        ("0.74", 1, 0, [], "state 1: Wait may be cheaper than Leave"),
        ("5/8", "3/2", 1, [], "accepted"),
        ("0.62", "3/2", 1, [], "state 1: Wait may be cheaper than Enter"),
        ("0.6", 1, 0, ["0.85"], "accepted"),
        ("0.6", 1, 0, ["0.86"], "state 1: the value may be above the cost of waiting"),
        ("0.6", 1, 0, ["0.84"], "state 1: the value may be below the cost of waiting"),
        ("0.6", 1, 0, [("0.85", "0.85")], "accepted"),
        ("0.6", 1, 0, [("0.2", "0.99")], "accepted"),
        ("0.6", 1, 0, [("0.19", "0.99")], "state 2: Wait may be cheaper than Leave"),
        ("0.6", 1, 0, [("0.2", 1)], "state 1: Wait is not shown to be cheaper than Leave"),
        ("0.6", 1, 0, [("0.86", "0.84")], "state 1: the lower value is above the upper"),
        ("0.6", "1.2", 0, [("0.8", 1)], "state 1: Wait is not shown to be cheaper than Enter"),
        ("0.5", "1.2", 0, [("0.8", "1.1")], "accepted"),  # c <= 1 - rho needs no such margin
        ("0.7", "1.1", 0, [("0.9", 1)], "state 1: Wait is not shown to be cheaper than Enter"),
        ("0.7", 3, 2, ["2.95"], "accepted"),
        ("0.7", 3, 2, [("2.8", "2.95")], "accepted"),
        ("0.7", 3, 2, [("2.1", "2.95")], "state 2: Wait may be cheaper than Enter"),
    ],
)
def test_each_condition_at_its_edge(c, f, s, values, verdict):
    same_walk = made("exponential", "1/3", F(c) * 4 / 3, f, s, values, full_control=True)
    for file in (made(WALK, "1/2", c, f, s, values), same_walk):
        assert judge(file).removeprefix("rejected: ") == verdict


@pytest.mark.parametrize(
    ("c", "f", "pair", "verdict"),
    [
        ("1/4", "0.9", ("0.45", "0.5"), "accepted"),
        ("1/4", "0.9", ("0.45", "0.49"), "may be below"),
        ("1/4", "0.9", ("0.51", "0.6"), "may be above"),
        ("1/2", "1.5", ("0.9", "1.1"), "not shown to be cheaper than Enter"),  # c = 1 - rho = a_0
    ],
)
def test_each_vector_is_tested_against_its_own_cost_of_waiting(c, f, pair, verdict):
    assert verdict in judge(made("arrivals:1/2,1/2", "1/2", c, f, 0, [pair]))


def test_rows_are_exactly_the_wait_states_in_order():
    for change in (list.pop, list.reverse, list.clear, lambda rows: rows.append(rows[-1])):
        change((file := sample("bounds"))["states"])
        assert "the rows are not those" in judge(file)
    (file := sample("exact"))["policy"]["t"] = 10**1000
    assert "the rows are not those" in judge(file)
    file["policy"]["t"] = file["policy"]["s"]
    assert "0 <= s < t" in judge(file)


@pytest.mark.parametrize(
    "name", sorted(sample("money")["model"].keys() - {"service", "full_control"})
)
def test_money_is_checked(name):
    file = sample("money")
    file["model"][name] = str(F(file["model"][name]) + TINY)
    assert judge(file) == "rejected: rho, c and f do not follow from the rates and money"


def test_rates_may_be_small_and_a_reward_negative():
    file = sample("money")
    file["model"] |= {"arrival_rate": "0.08", "service_rate": "0.1"}
    file["model"] |= {"queue_cost": "0.3", "wait_cost": "0.07"}
    file["model"] |= {"reward": "-1/2", "penalty": "21.5"}
    assert judge(file) == "accepted"


def assuming(rho, c, f, values, *a):
    rows = [{"k": k, "lower": low, "upper": high} for k, (low, high) in enumerate(a)]
    return judge(made("other", rho, c, f, 0, values, a=rows))


def test_listed_a_k():
    point = [("3/4", "3/4"), ("0", "0")]
    assert assuming("1/2", "0.6", 1, ["0.85"], *point).startswith("accepted, assuming that the a_k")
    assert "k = 0..1" in assuming("1/2", "0.6", 1, ["0.85"], point[0])
    assert "k = 0..1" in assuming("1/2", "0.6", 1, ["0.85"], *point, ("1/4", "1/4"))
    wide = [("0.74", "0.76"), ("0", "0.01")]
    assert "needs each a_k exactly" in assuming("1/2", "0.6", 1, ["0.85"], *wide)
    assert assuming("1/2", "0.6", 1, [("0.8", "0.9")], *wide).startswith("accepted, assuming")
    assert "may be above" in assuming("1/2", "0.6", 1, [("0.841", "0.9")], *wide)
    assert "may be below" in assuming("1/2", "0.6", 1, [("0.8", "0.859")], *wide)


@pytest.mark.parametrize(
    ("a", "possible"),
    [
        ([("0", "1"), ("0", "1")], True),
        ([("1/2", "1/2"), ("1/2", "1/2")], True),
        ([("1/2", "0.49"), ("0", "1")], False),
        ([("-0.01", "1"), ("0", "1")], False),
        ([("0", "1.01"), ("0", "1")], False),
        ([("0.51", "1"), ("1/2", "1")], False),
        ([("0", "1"), ("0.51", "1")], False),
        ([("0", "0.74"), ("0", "0")], False),
        ([("0", "0.7"), ("0.2", "0.2")], True),
        ([("0", "0.6"), ("0.2", "0.2")], False),
    ],
)
def test_listed_a_k_must_allow_a_law_at_this_rho(a, possible):
    assert ("no law" not in assuming("1/2", "0.6", 1, [("0.8", "0.9")], *a)) == possible


def test_a_changed_a_k_is_rejected():
    for k in range(len(sample("assumed")["a"]) - 1):  # the last counts only at s, with a margin
        row = (file := sample("assumed"))["a"][k]
        row["lower"], row["upper"] = (str(x - F(1, 10**20)) for x in bounds(row))
        assert judge(file).startswith("rejected")
