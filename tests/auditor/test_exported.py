"""The solution of an exported MDP is audited as a general solver gives it."""

from types import SimpleNamespace

import numpy as np
import pytest

from exactq import InputError, Model, audit, export
from exactq.auditor.exported import export_codes
from tests.auditor.test_audit import MM1, MONEY

MDP = export(MM1)
VALUES = np.zeros(MDP.cut + 2)
for _ in range(400):
    VALUES = (MDP.R + MDP.Q @ VALUES).max(axis=1)
POLICY = (MDP.R + MDP.Q @ VALUES).argmax(axis=1)
STATES = np.arange(len(VALUES))


def forms(values, policy):
    return {
        "pair": (values, policy),
        "pymdptoolbox": SimpleNamespace(V=tuple(values), policy=tuple(policy), iter=400),
        "QuantEcon": {"v": values, "sigma": policy, "num_iter": 400},
        "counted from 1": {"state": STATES + 1, "V": values, "policy": policy + 1},
        "costs": {"V": -values, "action": MDP.actions[policy]},
    }


@pytest.mark.parametrize("form", forms(VALUES, POLICY))
def test_as_it_comes(form):
    report = audit(MM1, forms(VALUES, POLICY)[form], strict=True, complete=True)
    assert report.ok
    assert report.actions_compared == len(report.quantities["V"].given) == MDP.cut + 1
    assert any("exported MDP" in note for note in report.notes)
    slipped, hasty = VALUES - 1e-6 * (STATES == 5), np.where(STATES == 5, 0, POLICY)
    assert audit(MM1, forms(slipped, POLICY)[form]).quantities["V"].first_past_tolerance == 5
    assert [x[:3] for x in audit(MM1, forms(VALUES, hasty)[form]).wrong_actions] == [(5, "L", "W")]


def test_values_or_actions_alone():
    assert audit(MM1, VALUES, complete=True).ok
    assert audit(MM1, action=POLICY, complete=True).ok
    assert audit(MONEY, (VALUES, POLICY), complete=True).ok


def test_part_of_a_solution_must_be_declared():
    part = VALUES[:-1], POLICY[:-1]
    assert not audit(MM1, part[0]).ok
    with pytest.raises(InputError, match="action_codes"):
        audit(MM1, part)
    assert audit(MM1, part, mdp=True, complete=True).ok
    assert audit(MDP, part, complete=True).ok
    with pytest.raises(InputError, match=r"states 0\.\.18"):
        audit(MDP, [*VALUES, 0, 0])


@pytest.mark.parametrize("end", [1e-3, np.nan])
def test_an_end_that_is_not_free(end):
    assert not audit(MM1, [*VALUES[:-1], end]).ok
    assert not audit(MDP, [*VALUES[:-1], end]).ok


def test_one_value_of_the_wrong_sign():
    assert not audit(MDP, np.where(STATES == 4, -VALUES, VALUES)).ok


def test_a_file(run):
    rows = "".join(f"{v!r},{a}\n" for v, a in zip(VALUES.tolist(), POLICY, strict=True))
    assert run("v,sigma\n" + rows, "--complete --strict").code == 0


@pytest.mark.parametrize("first", [0, 1])
def test_a_file_with_no_header(run, first):
    rows = [f"{v!r} {a + first}\n" for v, a in zip(VALUES.tolist(), POLICY, strict=True)]
    assert run("".join(rows), "--json --complete --strict").json["actions_compared"] == MDP.cut + 1
    assert run("".join(rows[:-1])).refused("header")
    assert run("".join(rows[:-1]), "--mdp --complete --strict").code == 0


@pytest.mark.parametrize("first", [0, 1])
def test_every_state_keeps_its_action(first):
    def report(state, action):
        policy = [action if i == state else x + first for i, x in enumerate(POLICY.tolist())]
        return audit(MM1, {"state": STATES + first, "V": VALUES, "action": policy})

    assert [x.i for x in report(MDP.cut, 1 + first).wrong_actions] == [MDP.cut]
    assert report(MDP.cut + 1, 2 + first).ok  # at the end, every action is the same
    assert report(5, None).broken[0].states == [5]
    assert export_codes(frozenset({first, first + 2}))[first] == "L"


def test_the_end_may_be_off_by_the_tolerance():
    for end in (0.125, -0.125):
        assert audit(MM1, [*VALUES[:-1], end], tolerance=0.125).ok
        assert not audit(MM1, [*VALUES[:-1], end], tolerance=0.124).ok
    assert not audit(MM1, ([np.nan] * len(VALUES), POLICY)).ok


def test_small_costs_are_not_rewards():
    report = audit(Model(rho="1/2", c=1, f="1/4"), [0, 0.25, 0])
    assert report.ok
    assert "rewards" not in report.notes[-1]


@pytest.mark.parametrize("first", [0, 1])
def test_a_policy_alone(first):
    report = audit(MM1, POLICY + first, strict=True, complete=True)
    assert (report.ok, report.actions_compared, report.quantities) == (True, MDP.cut + 1, {})
    hasty = np.where(STATES == 5, 0, POLICY) + first
    assert [x[:3] for x in audit(MDP, hasty).wrong_actions] == [(5, "L", "W")]
    assert not audit(MM1, {"V": POLICY + first}).ok
    assert not audit(MM1, POLICY[:-2] + first).ok
