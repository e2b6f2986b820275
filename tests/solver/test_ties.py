"""Costs within e^-t of a short decimal are settled with no more precision, and rightly."""

import math
from fractions import Fraction
from itertools import product

import pytest
from flint import arb, fmpq

from exactq import Limits, Model, evaluate, regions, solve
from exactq.model import Walk
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear, sign
from exactq.numbers.digits import ends
from exactq.numbers.offset import Offset
from exactq.numbers.rational import to_fmpq
from exactq.numbers.real import rational
from exactq.solver.arrival import _ArrivalOffsets
from exactq.solver.sequences import scale
from exactq.solver.single import ExactStart, single_terms
from exactq.solver.ties import WaitOffsets

ROUND = [
    Model("exponential", "1/2", "1/4", 120),
    Model("erlang:2", "1/2", "1/4", 90),
    Model("exponential", "1/2", "1/2", 250, full_control=True),
    Model("arrivals:1/2,2/5,1/10", c="1/10", f=30),
]


def answers(x):
    return [x.digits(n) for n in (1, 2, 3, 12)], float(x), round(x), math.floor(x), f"{x:.1f}"


@pytest.mark.parametrize("model", ROUND, ids=str)
def test_ties_fall_as_they_do_in_fractions(model):
    solution, exact = solve(model, digits=17), solve(model)
    t = solution.policy.t
    for i in [*range(1, 12), *range(t - 45, t)]:
        assert answers(solution.value(i)) == answers(rational(exact.value(i).exact))
    assert solution._waiting.rationals is None


def assert_enclosed(real, truth):
    with Arithmetic(100) as balls:
        offset = real._recipe.offset(real._index, balls)
    rest, (low, high) = to_fmpq(truth.exact) - offset.exact, ends(offset.rest)
    assert low <= rest <= high
    assert offset.side in (0, sign(rest))


@pytest.mark.parametrize("model", ROUND, ids=str)
def test_offsets_enclose_the_cost_of_any_policy(model):
    t = solve(model).policy.t
    for policy in (0, t), (3, t), (0, t - 7), (2, t + 7):
        ours, exact = (evaluate(model, "V", range(t + 7), policy=policy) for _ in range(2))
        for i in 4, 9, t // 2, t - 9, policy[1] - 1:
            assert_enclosed(ours[i], exact[i])


@pytest.mark.parametrize(
    ("law", "c", "f"),
    [
        ("erlang:2", "1/4", 40),
        ("erlang:2", "0.6", 30),
        ("erlang:3", "0.51", 2),
        ("hyperexponential:1@0.9,10@0.1", "0.51", 3),
    ],
)
def test_offsets_enclose_the_costs_on_arrival(law, c, f):
    ours, exact = (solve(Model(law, "1/2", c, f)) for _ in range(2))
    for i in range(min(ours.policy.t, 31) + 1):
        assert_enclosed(ours.arrival_value(i), exact.arrival_value(i))


def test_theta_lies_just_below_its_limit():
    model = Model("erlang:2", "1/2", "1/4", "90.1")
    policy = solve(model).policy
    with Arithmetic(64) as balls:
        costs = WaitOffsets(model, policy, balls)
        assert 0 < costs._theta_limit - costs.exact_theta < fmpq(1, 10**50)


def test_the_cost_of_entering_on_arrival_is_found_alone():
    ours, exact = (solve(Model("erlang:2", "1/3", "0.8", 9)) for _ in range(2))
    for i in 1, 2, 5:
        assert ours.arrival_action(i) == "E"
        with Arithmetic(100) as balls:
            offset = ours._phase_one[1].offset(i, balls)
        assert offset.scalar() == to_fmpq(exact.arrival_value(i).exact)


@pytest.mark.parametrize("law", ["exponential", "erlang:2", "deterministic"])
def test_a_long_table_needs_no_more_precision(law):
    money = {"queue_cost": 4, "wait_cost": 1, "reward": 8000}
    best = solve(Model.from_rates(law, arrival_rate=1, service_rate=2, **money))
    t = best.policy.t
    with Limits(precision=1, memory=8):
        assert (best.value(5).digits(1), best.value(3).digits(1), round(best.value(7))) == (
            "2",
            "1",
            3,
        )
        assert best.value(5) - best.value(4) < Fraction(1, 2)
        assert best.value(6) - best.value(5) < best.value(5) - best.value(4)
        assert math.floor(best.in_money(best.value(5))) == -7996
        for value in best.value, best.arrival_value:
            for i in [*range(12), *range(t - 60, t)]:
                assert answers(value(i))
                assert value(i).to_json()["lower"]
    assert best._waiting.bits < 200


def test_a_tie_on_arrival_falls_as_it_does_in_fractions():
    ours, exact = (solve(Model("erlang:2", "1/2", "0.45", 150)) for _ in range(2))
    assert ours.arrival_value(1).digits(1) == rational(exact.arrival_value(1).exact).digits(1)
    truth = exact.arrival_value(1).exact
    assert ours.arrival_value(1) < truth.limit_denominator(10**6)
    assert ours._phase_one[1].rationals is None


@pytest.mark.parametrize("model", [*ROUND, Model("hyperexponential:1@0.9,10@0.1", "0.3")], ids=str)
def test_single_terms_are_those_of_the_table(model):
    walk = Walk(model)
    with EXACT:
        table, single = scale(walk, 140, EXACT), single_terms(walk)
    for j in 0, 1, 127, 128, 133, 140:
        assert (single.w[j], single.G[j]) == (table.w[j], table.G[j])
    with pytest.raises(Unclear):
        single.w[10**8]


def test_where_no_sign_is_known_one_value_is_found_alone():
    model = Model("erlang:2", "1/5", "1/5", 2500)
    costs = evaluate(model, "V", range(9_960, 10_000), policy=(0, 10_000))
    best = solve(Model("erlang:2", "0.1", "0.45", 5000))
    region = regions(Model(rho="1/2", f=4096), "0.2498", "0.25")[-1]
    t = best.policy.t
    with Limits(precision=1, memory=16):
        lines = [x for pair in region.value(range(8150, 8193)).values() for x in pair]
        for x in *costs.values(), *best.arrival_value(range(t - 9, t)).values(), *lines:
            assert all(
                abs(Fraction(x.digits(n)) - x) < abs(x) / 10 ** (n - 1) for n in range(5, 13)
            )
    assert max(costs[9_999]._recipe.bits, best._phase_one[1].bits, lines[0]._recipe.bits) < 200


@pytest.mark.parametrize("tight", [False, True])
@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "rsub", "rtruediv"])
def test_arithmetic_on_offsets_keeps_only_true_signs(name, tight):
    for parts in product([-2, 0, 1], [-3, 0, 1], [-1, 0, 2], [-1, 0, 3]):
        assert_true_signs(*parts, name, tight)


def assert_true_signs(a, x, b, y, name, tight):
    hair = fmpq(1, 10**40) if tight else fmpq(2, 5)

    def offset(exact, rest):
        ball = arb(rest * hair) if tight or not rest else arb(rest * hair, 0.01).union(arb(0))
        return Offset(fmpq(exact), ball, 0 if tight else sign(rest))

    if {"truediv": b + y * hair, "rtruediv": a + x * hair}.get(name) == 0:
        return
    truth = getattr(a + x * hair, f"__{name}__")(b + y * hair)
    with Arithmetic(64):
        result = getattr(offset(a, x), f"__{name}__")(offset(b, y))
        assert result.side in (0, sign(truth - result.exact))
        if result.rest.is_finite():
            low, high = ends(result.rest)
            assert low <= truth - result.exact <= high
        try:
            assert result.sign() == sign(truth)
        except Unclear:
            assert not tight or result.exact == 0


def test_a_long_sum_does_not_restart_the_exact_table_at_each_term():
    lengths = []

    def make(n, arithmetic):
        lengths.append(n)
        if n > 1000:
            raise Unclear
        return range(n + 1)

    start = ExactStart(Kind.RATIONAL, make)
    reached = [n for n in range(5000) if n in (start.reaching(n) or ())]
    assert reached[:800] == list(range(800))
    assert len(lengths) < 20


def test_a_wait_on_arrival_below_s_does_not_take_the_closed_form():
    model = Model("hyperexponential:1@0.9,30@0.1", "0.8", "0.52", 8)
    solution, exact = solve(model), solve(model)
    s = solution.policy.s
    early = [i for i in range(s + 1) if solution.arrival_action(i) == "W"]
    assert early
    for i in early:
        real = solution.arrival_value(i)
        with Arithmetic(100) as balls:
            offset = real._recipe.offset(real._index, balls)
            truth = to_fmpq(exact.arrival_value(i).exact)
            assert arb(offset.scalar()).overlaps(arb(truth))


@pytest.mark.parametrize("law", ["erlang:3", "hyperexponential:1@0.9,10@0.1"])
@pytest.mark.parametrize("c", ["0.3", "0.55", "0.6"])
def test_a_wide_ball_on_arrival_is_never_narrowed_to_the_cost_of_another_action(law, c):
    best = solve(model := Model(law, "1/2", c, "4.5"))
    with Arithmetic(100) as balls:
        closer = _ArrivalOffsets(model, best.policy, balls)
        for i, radius in product(range(1, best.policy.t + 1), (1e-9, 0.1, 1)):
            truth = to_fmpq(best.arrival_value(i).exact)
            offset = closer(i, arb(truth, radius))
            assert offset is None or abs(offset.rest - (truth - offset.exact)) < 1e-20


def test_a_cost_on_arrival_far_below_t_is_a_short_fraction_and_a_small_rest():
    ours, exact = (solve(Model("erlang:2", "1/2", "1/4", 40)).arrival_value(3) for _ in range(2))
    with Arithmetic(100) as balls:
        offset = ours._recipe.offset(ours._index, balls)
    assert offset.exact == to_fmpq(exact.exact.limit_denominator(10**9)) != to_fmpq(exact.exact)
