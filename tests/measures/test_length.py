import math
import pickle
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from exactq import InputError, LimitError, Limits, Model, evaluate
from exactq.numbers.arithmetic import EXACT, sign
from exactq.numbers.rational import to_fmpq
from exactq.quantities.capacity import _surely_above
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.ties import Ties
from tests.measures.routes import close, dense_queue, mp, number

LAWS = [
    "exponential",
    "deterministic",
    "gamma:1/2",
    "hyperexponential:1@0.9,10@0.1",
    "discrete:0@0.2,1@0.7,9@0.1",
    "uniform:1,2",
    "pareto:1.5",
    "lognormal:1",
    "weibull:2",
    "phase-type:[1,0;-2,1;0,-3]",
    "mixture:(deterministic)*1@0.5,(erlang:2)*3@0.5",
    "laplace:exp(-s)/(1+s)",
]
MEANS = ("mean_length", "mean_queue", "mean_wait", "mean_sojourn")
loads = st.fractions(Fraction(1, 20), 4, max_denominator=20)


@pytest.mark.parametrize(("law", "rho"), list(zip(LAWS, ["0.7", "1", "2.5"] * 4, strict=True)))
def test_a_finite_queue_agrees_with_a_dense_solve(law, rho):
    model = Model(law, rho=rho, capacity=4)
    p = dense_queue(model)
    for i in range(5):
        assert close(evaluate(model, "p", i), p[i])
        assert close(evaluate(model, "tail", i), mp.fsum(p[i + 1 :]))
    assert close(evaluate(model, "loss"), p[4])
    length, admitted = mp.fdot(range(5), p), number(rho) * (1 - p[4])
    assert close(evaluate(model, "mean_length"), length)
    # Little's law, for the whole system and for the queue before the server.
    assert close(evaluate(model, "mean_sojourn"), length / admitted)
    assert close(evaluate(model, "mean_wait"), mp.fdot(range(4), p[1:]) / admitted)


@given(loads, st.integers(1, 30))
def test_exponential_service_gives_the_truncated_geometric_law(rho, K):
    weights = [rho**j for j in range(K + 1)]
    found = evaluate(Model(rho=rho, capacity=K), "p", range(K + 3))
    assert [x.exact for x in found.values()] == [w / sum(weights) for w in weights] + [0, 0]


@pytest.mark.parametrize(
    "law",
    [
        "deterministic",
        "weibull:2",
        "lognormal:0.1",
        "laplace:exp(-s)/(1+s)",
        "laplace:(1+s)**(-sqrt(2))",
        "mixture:(weibull:3)*1@0.5,(erlang:2)*2@0.5",
    ],
)
def test_the_tails_sum_to_the_mean_length(law):
    model = Model(law, rho="0.2")
    tails = evaluate(model, "tail", range(25))
    total = mp.fsum(mp.mpf(x.digits(15)) for x in tails.values())
    assert close(evaluate(model, "mean_length"), total, 12)
    assert close(evaluate(model, "mean_sojourn"), total * 5, 12)
    assert close(evaluate(model, "mean_wait"), total * 5 - 1, 12)


def test_a_tiny_loss_has_all_its_digits():
    loss = evaluate(Model(rho="1/10"), "loss", capacity=156)
    assert loss.exact == Fraction(9, 10**157 - 1)
    assert loss.digits(30) == "9." + "0" * 29 + "e-157"


def test_overload_leaves_an_empty_system_rare_but_accurate():
    assert evaluate(Model(rho=10, capacity=300), "p", 0).digits(5) == "9.0000e-301"


def test_rational_values_of_an_irrational_law_are_fractions():
    model = Model("lognormal:1", rho="0.8")
    assert evaluate(model, "tail", 0).exact == Fraction(4, 5)
    assert evaluate(model, "loss", capacity=1).exact == Fraction(4, 9)
    assert evaluate(model, "mean_wait", capacity=1).exact == 0
    assert evaluate(model, "mean_wait").exact is None
    assert evaluate(Model("pareto:3", rho="0.5"), "mean_wait").exact == Fraction(2, 3)


def test_times_are_in_the_unit_of_the_rates():
    model = Model.from_rates(arrival_rate=4, service_rate=5)
    assert evaluate(model, "mean_length") == 4
    assert evaluate(model, "mean_wait") == Fraction(4, 5)
    assert evaluate(model, "mean-sojourn") == 1
    assert evaluate(model, "mean-sojourn", capacity=1) == Fraction(1, 5)


def test_full_control_leaves_the_queue_as_it_is():
    model = Model(rho="1/2", c=1, f=2, full_control=True)
    assert evaluate(model, "tail", 2) == Fraction(1, 8)
    assert evaluate(model, "loss", capacity=2) == Fraction(1, 7)
    assert evaluate(model, "p", 2, capacity=2) == Fraction(1, 7)


@pytest.mark.parametrize(
    "law",
    ["pareto:2", "mixture:(pareto:1.5)@0.1,(erlang:2)@0.9", "laplace:1/(1+s/(1+sqrt(s)))"],
)
def test_an_infinite_mean_is_said_in_words(law):
    model = Model(law, rho="0.5")
    mean = pickle.loads(pickle.dumps(evaluate(model, "mean_wait")))
    assert mean == math.inf
    assert str(mean) == mean.digits() == "infinite"
    assert "infinite variance" in mean.reason
    assert evaluate(model, "mean_wait", capacity=3) < 5


@given(loads, st.integers(1, 80))
def test_the_least_capacity_is_decided_at_an_exact_tie(rho, K):
    model = Model("erlang:2", rho=rho, capacity=K)
    loss = evaluate(model, "loss").exact
    just_below = loss - (loss - max(1 - 1 / rho, 0)) / 10**40
    assert list(evaluate(model, "least_capacity", at=[loss, just_below]).values()) == [K, K + 1]


def test_targets_far_apart_and_at_the_end_of_a_search():
    capacities = [1, 31, 32, 33, 700]
    targets = [Fraction(1, 2 ** (K + 1) - 1) for K in capacities]
    model = Model(rho="1/2")
    assert list(evaluate(model, "least_capacity", at=targets).values()) == capacities
    assert evaluate(model, "least_capacity", at=targets[2]) == 32


def test_the_least_capacity_of_a_heavy_tail():
    model = Model("pareto:2.5", rho="0.8")
    K = int(evaluate(model, "least-capacity", at=1e-4).exact)
    losses = evaluate(model, "loss", capacity=[K - 1, K])
    assert losses[K] <= Fraction(1, 10**4) < losses[K - 1]


@pytest.mark.parametrize(
    ("rho", "target", "reason"),
    [("1.5", "1/3", "1 - 1/rho = 1/3"), ("0.5", 0, "loss of 0"), ("1", 0, "loss of 0")],
)
def test_a_loss_that_no_capacity_reaches_is_refused(rho, target, reason):
    with pytest.raises(InputError, match=reason):
        evaluate(Model(rho=rho, capacity=1), "least_capacity", at=target)


def test_bare_counts_that_never_queue_lose_nothing():
    assert evaluate(Model("arrivals:1/2,1/2"), "least_capacity", at=0) == 2
    with pytest.raises(InputError, match="loss of 0"):
        evaluate(Model("arrivals:1/2,1/4,1/4"), "least_capacity", at=0)


def test_work_past_a_limit_is_refused():
    model = Model("deterministic", rho=1, capacity=1)
    with pytest.raises(LimitError):
        evaluate(model, "loss", capacity=10**9)
    with pytest.raises(LimitError):
        evaluate(model, "least_capacity", at=1e-12)
    with pytest.raises(LimitError):
        evaluate(Model("pareto:1.5", rho=0.5), "least_capacity", at=1e-9)
    with Limits(states=100), pytest.raises(LimitError):
        evaluate(model, "least_capacity", at="1/250")


@pytest.mark.parametrize(
    ("rho", "capacity", "name", "i", "rounded"),
    [
        ("1/2", None, "tail", 2, "0.12"),  # exactly 0.125, and the tie goes to even
        ("1/2", None, "p", 2, "0.12"),
        ("1/2", 5000, "p", 2, "0.13"),  # 2^-5000 above it
        ("3/4", 5000, "tail", 0, "0.7"),  # and this is just below 0.75
        ("2", 5000, "p", 4998, "0.13"),
        ("4/3", 5000, "tail", 4999, "0.3"),
    ],
)
def test_a_tie_in_a_long_table_needs_no_more_precision(rho, capacity, name, i, rounded):
    with Limits(precision=1, memory=4):
        table = evaluate(Model(rho=rho, capacity=capacity), name, [i, 5000])
        assert table[i].digits(len(rounded) - 2) == rounded


@pytest.mark.parametrize(
    ("model", "name", "rounded"),
    [
        (Model("erlang:2", rho="1/2"), "mean_wait", "0.7"),  # just below 0.75
        (Model("deterministic", rho="1/2"), "mean_length", "0.7"),
        (Model.from_rates("deterministic", arrival_rate=1, service_rate=2), "mean_sojourn", "0.7"),
        (Model(rho=3, capacity=1), "mean_wait", "4999"),  # just above 4998.5
        (Model(rho=1, capacity=1), "mean_wait", "2500"),  # exactly 2499.5
    ],
)
def test_a_mean_on_a_tie_needs_no_more_precision(model, name, rounded):
    with Limits(precision=1, memory=4):
        mean = evaluate(model, name, capacity=5000)
        assert mean.digits(len(rounded.removeprefix("0."))) == rounded


def test_a_least_capacity_on_a_tie_needs_no_more_precision():
    with Limits(precision=1, memory=4):
        assert evaluate(Model(rho=1, capacity=1), "least_capacity", at="1/4000") == 3999


@pytest.mark.parametrize("law", ["exponential", "erlang:3", "hyperexponential:1@0.9,10@0.1"])
@pytest.mark.parametrize("rho", ["1/2", "9/10", "1", "3/2"])
def test_a_closer_look_agrees_with_the_table(law, rho):
    ties = Ties(Model(law, rho=rho, capacity=1))
    for K in (1, 2, 5, 12):
        model = Model(law, rho=rho, capacity=K)
        places = [(name, (i,)) for name in ("p", "tail") for i in range(K + 2)]
        places += [("loss", (K,)), ("length_moment", (3,))]
        for name, at in places + [(name, ()) for name in (*MEANS, "throughput", "var_length")]:
            true = to_fmpq(evaluate(model, name, *at).exact)
            assert ties.look(QUANTITIES[name], K, at, arb(true)).compare(true) == 0
            wide = ties.look(QUANTITIES[name], K, at, arb(true, 1000))  # this one holds any limit
            assert sign(true - wide.exact) == wide.side
            assert arb(wide.scalar() - true).mid().abs_upper() < 1e-9


@pytest.mark.parametrize("name", ["p", "tail", *MEANS])
@pytest.mark.parametrize("capacity", [None, 200])
def test_a_closer_look_starts_from_the_unlimited_queue(name, capacity):
    model = Model.from_rates("erlang:2", arrival_rate=2, service_rate=4)
    at = () if name in MEANS else (3,)
    limit = to_fmpq(evaluate(model, name, *at).exact)
    found = Ties(model).look(QUANTITIES[name], capacity, at, arb(limit, 1e-9))
    assert found.exact == limit
    assert found.side == (0 if capacity is None else 1 if name == "p" else -1)


def test_a_capacity_that_is_never_reached_leaves_a_measure_at_its_limit():
    found = Ties(Model("arrivals:1/2,1/2")).look(QUANTITIES["p"], 3, (0,), arb(0.5, 1e-9))
    assert found.compare(to_fmpq(Fraction(1, 2))) == 0


def test_a_loss_in_overload_is_just_above_its_limit():
    loss = evaluate(Model("deterministic", rho="4/3", capacity=5000), "loss")
    with Limits(precision=1):
        assert loss.digits(1) == "0.3"
        assert loss > Fraction(1, 4)


def test_results_are_keyed_by_the_points_as_they_were_given():
    model = Model(rho="1/2")
    assert list(evaluate(model, "wait_tail", at=["1/3", 0.1])) == ["1/3", 0.1]
    assert list(evaluate(model, "loss", capacity=["2", 3])) == [2, 3]


def test_a_range_is_given_whole_or_refused():
    with Limits(states=10):
        assert len(evaluate(Model(rho="1/2"), "tail", range(11))) == 11
        with pytest.raises(LimitError):
            evaluate(Model(rho="1/2"), "tail", [0] * 12)


def test_a_capacity_within_the_limit_is_not_refused_on_a_guess():
    model = Model("pareto:2.5", rho="0.8")
    target = evaluate(model, "loss", capacity=990).bounds()[1]
    with Limits(states=1000):
        assert evaluate(model, "least_capacity", at=target) == 990


@pytest.mark.parametrize("rho", ["1/10", "1/2", "9/10"])
def test_a_capacity_is_ruled_out_only_if_it_loses_too_much(rho):
    model = Model("pareto:1.5", rho=rho)
    lost = to_fmpq(evaluate(model, "loss", capacity=20).bounds()[1])
    assert not _surely_above(Ties(model), 20, lost)
    load = float(model.rho)  # this law has E[max(S - x, 0)] = 2 / sqrt(27 x)
    bound = arb((1 - load) * load * 2 / math.sqrt(27 * 20 / load)).fmpq()
    assert _surely_above(Ties(model), 20, bound * 99 / 100)
    assert not _surely_above(Ties(model), 20, bound * 101 / 100)
    assert not _surely_above(Ties(model.replace(service="laplace:1/sqrt(1+2*s)")), 20, lost)


def test_values_pickle():
    losses = evaluate(Model("deterministic", rho="0.8"), "loss", capacity=range(1, 4))
    assert str(pickle.loads(pickle.dumps(losses))) == str(losses)


def test_a_long_search_for_a_capacity_needs_no_service_times():
    model, target = Model("arrivals:1/2,1/4,1/4"), Fraction(1, 2**2500)
    K = int(evaluate(model, "least_capacity", at=target))
    assert evaluate(model, "loss", K) <= target < evaluate(model, "loss", K - 1)


@pytest.mark.parametrize(("name", "words"), [("tail", "the state"), ("loss", "the room")])
def test_a_measure_says_what_it_needs(name, words):
    with pytest.raises(InputError, match=words):
        evaluate(Model(rho=0.5), name)


@pytest.mark.parametrize("law", ["exponential", "erlang:3", "hyperexponential:1@0.9,10@0.1"])
@pytest.mark.parametrize("rho", ["1/10", "3/5", "9/10", "11/10", "3"])
def test_a_capacity_lowers_the_variance_and_the_moments_wherever_that_is_claimed(law, rho):
    ties, claimed = Ties(Model(law, rho=rho, capacity=1)), 0
    for K in (1, 2, 3, 5, 8, 13, 21, 34, 55, 110):
        for name, at in ("var_length", ()), ("length_moment", (2,)):
            with EXACT:
                limit = ties._limit(QUANTITIES[name], K, at)
                assert limit is None or ties._fraction(QUANTITIES[name], K, at) < limit[0]
            claimed += limit is not None and limit[1] == -1
    assert claimed or (Fraction(rho) > 1 and law != "exponential")
