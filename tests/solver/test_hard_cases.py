"""Instances that defeat doubles, balls, or both."""

from fractions import Fraction

import pytest

from exactq import (
    InputError,
    Limits,
    Model,
    Policy,
    UndecidedError,
    evaluate,
    regions,
    solve,
    verify,
)
from exactq.textbook import phase_one

TINY = Fraction(1, 10**80)


def test_c_equal_to_the_drift_never_enters():
    solution = solve(Model(rho="1/2", c="1/2", f=200))
    assert solution.policy.s == 0
    assert 0 < 1 - solution.value(1).exact < Fraction(1, 10**55)


@pytest.mark.parametrize("law", ["exponential", "deterministic", "gamma:1/2"])
def test_c_equal_to_the_drift_needs_no_precision(law):
    model = Model(law, rho="1/2", c="1/2", f=3000)
    with Limits(precision=1, memory=8):
        assert solve(model, horizon=2).policy.s == 0
        assert solve(model).policy.s == 0
        assert solve(model).arrival_action(1) == "W"


@pytest.mark.parametrize(
    ("law", "rho", "c", "f"),
    [("exponential", "4/5", Fraction(5, 9), 7), ("gamma:1/2", "5/8", Fraction(2, 3), 5)],
)
@pytest.mark.parametrize("horizon", [None, 1, 4])
def test_c_equal_to_a_0_is_a_tie_that_goes_to_leave(law, rho, c, f, horizon):
    assert solve(Model(law, rho, c, f), horizon=horizon).policy == (f - 1, f)
    assert solve(Model(law, rho, c + TINY, f), horizon=horizon).policy == (f - 1, f)
    assert solve(Model(law, rho, c - TINY, f), horizon=horizon).policy == (f - 1, f + 1)


def test_a_tie_between_enter_and_wait_goes_to_enter():
    # With f = 15/2, waiting first pays at state 7, below c = 37/81.
    tie = Fraction(37, 81)
    assert solve(Model(rho="4/5", c=tie, f="15/2")).policy == (7, 8)
    assert solve(Model(rho="4/5", c=tie - TINY, f="15/2")).policy == (6, 8)


def test_two_policies_that_tie_exactly():
    model = Model(rho="1/2", c="4/17", f=1, full_control=True)
    assert evaluate(model, "V", 1, policy=(0, 3)) == evaluate(model, "V", 1, policy=(0, 4))
    assert solve(model).policy == Policy(0, 3)


def test_the_far_tail_of_md1():
    model = Model("deterministic", "1/2")
    assert evaluate(model, "p", 200).digits(17) == "1.2250141841655088e-109"
    assert evaluate(model, "D", 200).digits(17) == "0.39795254731591654"
    assert all(0 < D < 1 for D in evaluate(model, "D", range(1, 60)).values())


def test_step_2_in_doubles_fails_where_we_do_not():
    model = Model("deterministic", "1/2")
    a = list(map(float, evaluate(model, "a", range(41)).values()))
    doubles = phase_one.residual_means(phase_one.stationary(a, 0.5, 40), 0.5)
    ours = list(map(float, evaluate(model, "D", range(41)).values()))
    assert doubles[:10] == pytest.approx(ours[:10], rel=1e-9)
    assert doubles[40] != pytest.approx(ours[40], rel=0.5)


def test_heavy_traffic_under_full_control():
    assert solve(Model(rho="999/1000", c="1/2000", f=100, full_control=True)).policy == (0, 707)


@pytest.mark.parametrize("law", ["exponential", "deterministic"])
@pytest.mark.parametrize("horizon", [None, 3])
def test_a_huge_f_only_shifts_the_answer(law, horizon):
    near, far = (solve(Model(law, "0.8", "0.3", f), horizon=horizon) for f in (100, 10**40 + 100))
    assert far.policy == tuple(k + 10**40 for k in near.policy)
    i = near.policy.t - 1
    gap = Fraction(far.value(i + 10**40).digits(70)) - Fraction(near.value(i).digits(40))
    assert abs(gap - 10**40) < Fraction(1, 10**28)


@pytest.mark.parametrize(
    ("model", "t"),
    [
        (Model(rho="1/2", c="1/2", f=20_000, full_control=True), 20_001),
        (Model("deterministic", "1/2", "2/5", 8_003), 10_004),
        (Model("erlang:2", "1/2", "1/5", "3999.85"), 10_000),
    ],
)
def test_a_margin_of_e_to_the_minus_t_is_settled_by_the_asymptote(model, t):
    with Limits(precision=1, memory=24):
        assert solve(model).policy == (0, t)


def test_the_asymptote_agrees_with_exact_arithmetic():
    model = Model("erlang:2", "1/2", "1/5", "79.85")
    solution = solve(model)
    later = evaluate(model, "V", 200, policy=(0, 201))
    assert solution.policy == (0, 200)
    assert 0 < later.exact - model.f < Fraction(1, 10**60)


def test_a_near_tie_past_the_cap_is_undecided_and_not_guessed():
    a_0 = evaluate(Model("uniform:1,2", "1/2"), "a", 0)
    model = Model("uniform:1,2", "1/2", a_0.bounds(400)[0], 3)
    with Limits(precision=50), pytest.raises(UndecidedError, match="precision="):
        solve(model)
    assert solve(model).policy == (2, 4)


@pytest.mark.parametrize("law", ["erlang:2", "deterministic", "weibull:2"])
def test_a_hair_either_side_of_a_breakpoint_in_t(law):
    c = regions(Model(law, "1/2", f=20), "0.2", "0.21")[0].c_high
    below, above = (solve(Model(law, "1/2", x, 20)).policy.t for x in _around(c))
    assert below == above + 1


def _around(real):
    low, high = real.bounds(100)
    return low - TINY, high + TINY


def test_just_past_the_asymptote_t_is_one_more():
    assert solve(Model("erlang:2", "1/2", "1/5", Fraction("159.85") + TINY)).policy == (0, 401)


def test_a_tie_at_a_finite_horizon_goes_to_leave():
    tie = Fraction(5, 18)  # a_0 times the fractional part of f
    for c, t in (tie, 8), (tie - TINY, 9):
        assert solve(Model(rho="4/5", c=c, f="15/2"), horizon=1).policy.t == t


def test_a_model_is_a_model():
    for call, *more in [solve], [evaluate, "a", 0], [regions, 1, 2]:
        with pytest.raises(InputError, match="must be a Model"):
            call(None, *more)


@pytest.mark.parametrize("law", ["exponential", "erlang:2"])
@pytest.mark.parametrize("state", [-1, 1.5, "x"])
def test_a_state_is_a_whole_number(state, law):
    solution = solve(Model(law, rho="1/2", c="1/2", f=3))
    for ask in solution.value, solution.action, solution.arrival_value, solution.arrival_action:
        with pytest.raises(InputError):
            ask(state)


def test_a_range_in_another_notation_is_told_the_right_one():
    solution = solve(Model(rho="1/2", c="1/2", f=3))
    assert solution.value("1") == solution.value(1)
    for states in slice(3), "0..3":
        with pytest.raises(InputError, match=r"like range\(10\)"):
            solution.value(states)


def test_c_a_hair_below_the_drift_never_enters_at_a_finite_horizon():
    with Limits(precision=1):
        assert (
            solve(Model("uniform:0,2", "1/2", Fraction(1, 2) - TINY, 90), horizon=1).policy.s == 0
        )


def test_a_finite_horizon_is_refused_past_the_limit_on_memory():
    with Limits(memory=1), pytest.raises(InputError, match="memory="):
        solve(Model(rho="1/2", c="1/4", f=5000), horizon=1)


def test_a_range_past_the_limit_is_refused_and_not_cut():
    with Limits(states=10), pytest.raises(InputError, match="states="):
        evaluate(Model(rho="1/2"), "a", range(12))


def test_a_value_first_met_exactly_in_a_field_still_prints():
    model = Model("deterministic", "1/2", "0.3", 3)
    witness = verify(model, claim="V(3) + 1 != 1 + V(3)").claims[0].witness
    assert Fraction(witness["left"].digits(9)) == 1 + Fraction(solve(model).value(3).digits(9))
    with pytest.raises(InputError, match="1 or more"):
        witness["left"].digits(0)
