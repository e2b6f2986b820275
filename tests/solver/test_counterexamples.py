"""Queues that show how far the theorems of docs/findings.md go."""

from itertools import groupby

import pytest

from exactq import Model, evaluate, solve


def regions(solution, last):
    """The action on arrival at each state up to `last` where it changes."""
    actions = solution.arrival_action(range(last + 1))
    return {next(run): action for action, run in groupby(actions, key=actions.get)}


@pytest.mark.slow
def test_enter_can_lie_above_wait_on_arrival():
    law = "discrete:0@0.9999965,5@0.000003,7@0.0000005"
    best = solve(Model(law, "0.05", "0.9500000000000001", 128130), digits=1)
    assert best.policy == (8924, 128513)
    assert regions(best, 128514) == {
        0: "E",
        1: "L",
        8424: "E",
        13473: "W",
        13516: "E",
        13860: "W",
        63527: "L",
    }


def test_a_long_residual_service_does_not_give_three_regions():
    model = Model("mixture:(exponential)*1@0.99,(erlang:20)*50@0.01", "1/10", "1/4", 4)
    best = solve(model)
    last = best.policy.t + 1
    assert regions(best, last) == {0: "E", 1: "W", 3: "L", 5: "W", 8: "L"}
    assert all(D > 1 for D in evaluate(model, "D", range(1, last)).values())
    # The counts are new worse than used in expectation: T_{n+1} + T_{n+2} + ... >= rho T_n.
    tail, rest = 1, model.rho
    for a in evaluate(model, "a", range(60)).values():
        tail -= a.exact
        rest -= tail
        assert rest >= model.rho * tail


def test_a_short_residual_service_lets_an_arrival_leave_below_t():
    model = Model("discrete:0.656@7/13,8.66@6/13", "0.329", "67/93", "61/63")
    best = solve(model)
    assert best.policy == (0, 2)
    assert all(D < 1 for D in evaluate(model, "D", [1, 2]).values())
    assert regions(best, 3) == {0: "E", 1: "L"}


def test_deterministic_service_is_worst_only_after_a_service_and_among_service_times():
    fixed, random, bare = (
        solve(Model(law, "4/5", "0.234", 7))
        for law in ("deterministic", "exponential", "arrivals:1/5,4/5")
    )
    assert random.value(5) < fixed.value(5) < bare.value(5)
    assert fixed.arrival_value(1) < random.arrival_value(1)
