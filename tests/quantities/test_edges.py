"""The sources against each other in fractions, and the ends of what each argument may be."""

from fractions import Fraction
from itertools import product
from math import exp, inf

import pytest
from flint import arb, fmpq

from exactq import InputError, LimitError, Limits, Model, evaluate, solve
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear, sign
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.quantities import formulas
from exactq.quantities.catalogue import QUANTITIES, value
from exactq.quantities.solved import Solved
from exactq.quantities.ties import Ties
from exactq.quantities.values import kind, reals

MODEL = Model("erlang:2", "0.8", "0.234", 7)


@pytest.mark.parametrize("law", ["erlang:2", "exponential"])
def test_the_steady_sums_equal_the_plain_formulas(law):
    model = MODEL.replace(service=law)
    calls = [(name, i) for name in ("v", "weight", "beyond", "p", "D") for i in range(4)]
    calls += [("b", i, j) for i, j in product(range(3), repeat=2)]
    calls += [(name, i, 3) for name in ("weight_between", "w_between") for i in range(4)]
    calls += [("queued", K, power) for K in (1, 2, 4) for power in range(3)]
    calls += [("V", Policy(2, 6), i) for i in range(8)]
    with EXACT:
        steady, plain = Solved(model, EXACT), Ties(model)
        for name, *arguments in calls:
            assert getattr(steady, name)(*arguments) == getattr(plain, name)(*arguments)
        assert [plain.V(Policy(2, 6), i) for i in (1, 2, 6, 7)] == [1, 2, 7, 7]
        assert [plain.queue.a(k) for k in range(3)] == [steady.queue.a(k) for k in range(3)]


@pytest.mark.parametrize("law", ["erlang:2", "exponential"])
def test_a_source_has_the_costs_of_the_solver(law):
    model = MODEL.replace(service=law)
    best, short = solve(model), solve(model, horizon=3)
    with EXACT:
        source = Solved(model, EXACT)
        assert source.horizon_policy(3) == short.policy
        for i in range(best.policy.t + 2):
            assert formulas.V(source, i) == to_fmpq(best.value(i).exact)
            assert formulas.V(source, i, 3) == to_fmpq(short.value(i).exact)
            assert source.arrival_cost(i) == to_fmpq(best.arrival_value(i).exact)
        assert evaluate(model, "V", 3, policy=(2, 6)).exact != best.value(3).exact
        assert evaluate(model, "arrival", 3).exact == best.arrival_value(3).exact


@pytest.mark.parametrize("rho", [Fraction(1, 4), 1, 4])
@pytest.mark.parametrize("K", [1, 2, 30])
def test_a_limit_lies_on_the_side_that_is_claimed_and_is_nearly_reached(rho, K):
    model = Model.from_rates("exponential", arrival_rate=3 * rho, service_rate=3, capacity=K)
    means = ("throughput", "mean_wait", "mean_queue", "mean_sojourn", "mean_length", "var_length")
    points = [(name, ()) for name in means] + [("loss", (K,))]
    points += [(name, (i,)) for name in ("p", "tail") for i in (0, K - 1, K, K + 1)]
    for name, arguments in points:
        with EXACT:
            ties, entry = Ties(model), QUANTITIES[name]
            true, limit = ties._fraction(entry, K, arguments), ties._limit(entry, K, arguments)
        if limit is not None:
            assert sign(true - limit[0]) == limit[1]
            assert K < 30 or abs(true - limit[0]) < fmpq(1, 10**14)
        elif K == 30 and rho != 1:
            assert true == 0 or (rho < 1 and arguments == (K,))


def test_a_ball_is_never_taken_for_a_fraction():
    ties = Ties(Model("lognormal:1", "1/2"))
    for attempt in (lambda: ties.queue.a(1), lambda: ties.moment(2)):
        with EXACT, pytest.raises(Unclear):
            attempt()


def test_a_target_that_straddles_a_loss_has_no_least_capacity():
    with Arithmetic(64) as balls:
        source = Solved(Model(rho="1/2"), balls)  # it loses 1/7 at capacity 2
        assert source.least_capacity(arb(0.15, 0.001)) == 2
        with pytest.raises(Unclear):
            source.least_capacity(arb(0.143, 0.001))


def test_a_moment_is_a_fraction_only_if_each_that_it_reads_is():
    model = Model("weibull:2", "1/2")
    assert kind(model, "sojourn_moment", [0]) is kind(model, "mean_busy", [None]) is Kind.RATIONAL
    assert kind(model, "mean_wait", [None]) is kind(model, "wait_moment", [0, 3]) is Kind.BALLS
    assert kind(Model("deterministic", "1/2"), "mean_wait", [None, 3]) is Kind.FIELD


@pytest.mark.parametrize(
    ("name", "keywords", "words"),
    [
        ("loss", {"capacity": 0}, "capacity"),
        ("wait_tail", {"at": "-1/2"}, "negative"),
        ("wait_quantile", {"at": "-1/2"}, "between 0 and 1"),
        ("wait_quantile", {"at": "3/2"}, "between 0 and 1"),
        ("wait_quantile", {"at": 1}, "give less"),
        ("p", {"i": 1, "capacity": [2, 3]}, "not a range"),
        ("p", {"i": "12"}, "is the text"),
        ("p", {"i": []}, "is empty"),
        ("p", {"i": 1, "j": 1}, "takes no `j`"),
        ("p", {"i": 1, "policy": (2, 6)}, "takes no `policy`"),
        ("V", {"i": 1, "policy": (2, 2)}, "policy's t"),
        ("V", {"i": 1, "capacity": 3}, "capacity"),
    ],
)
def test_an_argument_just_outside_its_range(name, keywords, words):
    with pytest.raises(InputError, match=words):
        evaluate(MODEL, name, **keywords)


def test_a_model_that_lacks_what_a_quantity_reads():
    with pytest.raises(InputError, match="no service times"):
        evaluate(Model("arrivals:0.7,0.1,0.2"), "D", 1)
    for name, policy in (("V", (2, 6)), ("enter_chance", None)):
        with pytest.raises(InputError):
            evaluate(Model(rho="1/2"), name, 1, policy=policy)
    for thresholds in ((2,), (2, 2), (1, 2, 3)):
        with pytest.raises(InputError, match="two whole numbers"):
            formulas.enter_chance(Ties(MODEL), 1, *thresholds)


def test_the_parameters_are_the_model_s_own_under_full_control():
    with EXACT:
        source = Solved(Model("exponential", "1/2", "1/4", 7, full_control=True), EXACT)
        assert [value(source, name) for name in ("rho", "c", "f")] == [fmpq(1, 2), fmpq(1, 4), 7]
        assert (source.step_cost, source.walk.w(0), source.walk.G(0)) == (fmpq(1, 6), 0, 0)


def test_the_ends_of_a_distribution():
    model = Model(rho="1/2")
    assert evaluate(model, "wait_cdf", at=0).exact == Fraction(1, 2)
    assert evaluate(model, "sojourn_cdf", at=0).exact == 0
    assert float(evaluate(model, "sojourn_cdf", at=2)) == pytest.approx(1 - exp(-1))
    assert [x.exact * 3 for x in evaluate(model, "p", range(3), capacity=1).values()] == [2, 1, 0]
    moments = evaluate(model, "length_moment", at=range(3), capacity=2).values()
    assert [x.exact * 7 for x in moments] == [7, 4, 6]


def test_an_arrival_may_wait_in_the_state_where_others_leave():
    best = solve(model := Model("erlang:4", "1/2", "1/2", "2.45"))
    with EXACT:
        cost = Solved(model, EXACT).arrival_cost(best.policy.t)
    assert cost == to_fmpq(best.arrival_value(best.policy.t).exact) < to_fmpq(model.f)


def test_a_look_near_a_limit_keeps_only_the_rest_in_its_ball():
    ties = Ties(Model(rho="1/2", capacity=90))
    with Arithmetic(64):
        found = ties.look(QUANTITIES["p"], 90, (0,), arb(0.5, 1e-15))
        assert ties._limit(QUANTITIES["p"], 90, (90,)) is None
    assert (found.exact, found.rest.mid(), found.side) == (fmpq(1, 2), 0, 1)


@pytest.mark.parametrize("model", [MODEL, Model(rho="1/2", full_control=True)], ids=str)
def test_the_steps_of_a_wait_lie_just_below_the_time_to_fall_to_s(model):
    with EXACT:
        ties, entry = Ties(model), QUANTITIES["mean_steps"]
        limit, side = ties._limit(entry, None, (5, 3, 90))
        assert ties._limit(entry, None, (3, 3, 90)) is None
        assert ties._limit(entry, None, (90, 3, 90)) is None
        assert 0 < (ties._fraction(entry, None, (5, 3, 90)) - limit) * side < fmpq(1, 10**7)


def test_a_look_at_the_steps_follows_the_optimal_policy():
    true = to_fmpq(evaluate(MODEL, "mean_steps", 5).exact)
    with EXACT:
        assert Ties(MODEL).look(QUANTITIES["mean_steps"], None, (5,), arb(true)).compare(true) == 0


def test_the_outcomes_at_both_thresholds_are_exact_for_any_law():
    model = Model("lognormal:1", "1/2")
    for name, ends in (("enter_chance", [1, 0]), ("leave_chance", [0, 1]), ("mean_steps", [0, 0])):
        assert [x.exact for x in evaluate(model, name, [2, 5], policy=(2, 5)).values()] == ends


def test_each_point_of_a_list_is_infinite_or_not_by_itself():
    model = Model("pareto:2.5", "1/2")
    moments = evaluate(model, "wait_moment", at=range(4))
    assert list(moments.values()) == [1, Fraction(9, 10), inf, inf]
    means = reals(model.replace(service="pareto:2"), "mean_wait", [None, 1])
    assert means == [inf, 0]
    assert reals(Model(rho="1/2"), "mean_wait", [2, None]) == [Fraction(1, 3), 1]


def test_a_horizon_counts_although_a_solution_is_at_hand():
    (found,) = reals(MODEL, "V", [5], optional=(1,), solution=(best := solve(MODEL)))
    assert found.exact == solve(MODEL, horizon=1).value(5).exact != best.value(5).exact


@pytest.mark.parametrize(
    ("name", "keywords", "words"),
    [
        ("p", {"i": 101}, "p this far out"),
        ("V", {"i": 1, "policy": (0, 200)}, "this policy"),
        ("wait_tail", {"at": range(20)}, "this much of wait-tail"),
    ],
)
def test_work_past_a_limit_is_refused_before_any_digit_is_wanted(name, keywords, words):
    with Limits(states=100, work=1000), pytest.raises(LimitError, match=words):
        evaluate(MODEL, name, **keywords)


def test_what_a_source_cannot_give_is_refused_with_the_reason():
    with pytest.raises(InputError, match="which action is best at each step"):
        QUANTITIES["V"].of(Ties(MODEL), 5, 3)
    with pytest.raises(InputError, match="only a closed form"):
        reals(MODEL, "arrival_wait", [1])


def test_a_power_of_rho_that_is_too_long_is_refused():
    with pytest.raises(InputError, match="digits in one number"):
        evaluate(MODEL, "phi", 10**9)


def test_optional_arguments_serve_every_point():
    for name, optional in (("V", (3,)), ("enter_chance", (2, 6)), ("phi", (1,))):
        found = reals(MODEL, name, [3, 5], optional=optional)
        with EXACT:
            source = Solved(MODEL, EXACT)
            expected = [value(source, name, i, *optional) for i in (3, 5)]
        assert [to_fmpq(x.exact) for x in found] == expected
