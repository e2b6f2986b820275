"""diff at one model, against difference quotients of the solver's own values."""

import pickle
from fractions import Fraction

import pytest
from flint import arb, fmpq

from exactq import InputError, Model, verify
from exactq.claims.subject import Instance
from exactq.claims.values import AtModel, points, value
from exactq.language.statements import parse_expressions
from exactq.numbers.arithmetic import Arithmetic
from exactq.quantities.solved import Solved

ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9
FULL = Model(rho="0.8", c="0.234", f=7, full_control=True)
WAITS_AT_S = Model("hyperexponential:1@0.9,10@0.1", "0.5", "0.57", 7)  # s = 3; 2 and 3 Wait
WAITS_AT_T = Model("discrete:3@1/6,4@1/3,5@1/6,6@1/6,14@1/6", "0.72", "0.3", "20/3")
DECISIONS = "V(6) V(7,3) arrival(2) arrival(3) arrival(5) arrival(9) phi(2) a(2) mean_steps(6)"
QUEUE = "p(3) tail(2) D(4) b(2,1) loss(5) var_length wait_moment(2) wait_tail(1.5) sojourn_cdf(2.5)"
CHANGED = "V(6;c=c*rho*1.2) V(6;f=f+c,service=exponential) min(V(5),f*rho)/abs(1-f) c^-2"


def number(model, text):
    return value(Instance(model, 0, 30), parse_expressions([text]), 0, {})


@pytest.mark.parametrize(
    ("model", "texts"),
    [
        (
            ERLANG,
            f"{DECISIONS} {QUEUE} {CHANGED} var_busy leave_chance(5) diff(V(6)^2,rho) diff(V(6),c)",
        ),
        (ERLANG.replace(service="deterministic"), f"{DECISIONS} {QUEUE}"),
        (ERLANG.replace(service="uniform:0,1"), "V(6) arrival(4) D(3)"),
        (FULL, f"{DECISIONS} p(3) enter_chance(5)"),
        (Model("erlang:2", 1, capacity=4), "p(2) tail(1) mean_wait throughput"),
        (Model.from_rates("erlang:2", arrival_rate=4, service_rate=5), "mean_wait wait_tail(0.3)"),
    ],
    ids=lambda given: str(given)[:30],
)
def test_a_derivative_is_the_limit_of_differences(model, texts):
    assert_slopes(model, texts)


@pytest.mark.parametrize(
    ("model", "texts"),
    [
        (WAITS_AT_S, "arrival(2) arrival(3)"),
        (WAITS_AT_T, "arrival(8) V(8,1)"),
        (ERLANG, "arrival(2)^2 wait_tail(1;rho=rho^2) V(7;service=arrivals:0.5,0.3,0.2)"),
        (Model("uniform:1,2", "0.5"), "sojourn_tail(0.5)"),
    ],
)
def test_a_derivative_at_the_edge_of_a_region_or_of_another_model(model, texts):
    assert_slopes(model, texts)


def assert_slopes(model, texts):
    h = Fraction(1, 10**12)
    for name in (x for x in ("rho", "c", "f") if getattr(model, x)):
        # Downwards, since a whole f is a border between the policies of a finite horizon.
        below = model.replace(**{name: getattr(model, name) - h})
        for text in texts.split():
            here, there = (Fraction(number(x, text).digits(28)) for x in (model, below))
            slope = float(number(model, f"diff({text}, {name})"))
            assert slope == pytest.approx((here - there) / h, rel=1e-8, abs=1e-9), (text, name)


@pytest.mark.parametrize(
    "claim",
    [
        "diff(V(i), f) == leave_chance(i) and diff(V(i), c) == mean_steps(i)",
        "diff(V(i), rho) >= 0 and diff(t, rho) == 0 and diff(floor(f*rho), f) == 0",
        "diff(diff(V(i), rho), c) == diff(diff(V(i), c), rho) and diff(diff(V(i), f), f) == 0",
        "diff(diff(diff(mean_wait, rho), rho), rho) == 4.5 / (1 - rho)^4",
    ],
)
def test_derivatives_are_exact_for_a_rational_law(claim):
    (result,) = verify(ERLANG, claim=claim, over="i=0..t").claims
    assert result.verdict == "holds"
    assert "holds the policy fixed" in result.scope


def test_a_false_derivative_is_refuted():
    (result,) = verify(ERLANG, claim="diff(V(i), rho) <= 0", over="i=0..t").claims
    assert (result.verdict, result.witness["i"]) == ("refuted", 4)


def test_on_a_border_the_policy_is_the_one_that_is_chosen():
    tie = Model(rho="4/5", c="5/9", f=7)  # at any lower c, state 7 Waits
    assert number(tie, "diff(V(7), c)").exact == 0
    assert number(tie.replace(c="0.555"), "diff(V(7), c)").exact > 1


def test_the_derivative_of_a_tail_has_every_digit():
    claim = "diff(wait_tail(2), rho) == (1 + 2*rho) / rho * wait_tail(2)"
    assert verify(Model(rho="0.6"), claim=claim, digits=50).claims[0].verdict == "agrees"
    assert verify(Model(rho="0.6"), claim=f"{claim} + 1e-60").claims[0].verdict == "refuted"


@pytest.mark.parametrize(
    ("model", "text", "reason"),
    [
        (ERLANG, "diff(wait_quantile(0.9), rho)", "density"),
        (ERLANG, "diff(wait_quantile(c), c)", "density"),
        (ERLANG, "V(5; c=wait_tail(1))", "must be rational"),
        (ERLANG, "diff(V(5; c=c + wait_tail(1)), c)", "must be rational"),
        (ERLANG, "diff(V(5; c=c + (c - 0.234) * wait_tail(1)), c)", "must be rational"),
        (ERLANG, "diff(wait_tail(f), f)", "density"),
        (ERLANG, "diff(diff(wait_tail(1), rho), rho)", "only its first"),
        (Model("lognormal:0.5", "0.5"), "diff(wait_tail(1), rho)", "too few digits"),
        (ERLANG, "diff(rho^(10^9), rho)", "digits in one number"),
        (ERLANG, "diff(" * 9 + "V(5)" + ", rho)" * 9, "this order"),
        (Model("arrivals:0.5,0.3,0.2", c="0.2", f=3), "diff(V(2), rho)", "fix rho"),
        (Model(rho="0.7"), "diff(p(1; rho=rho; service=arrivals:0.5,0.3,0.2), rho)", "fix rho"),
        (Model(rho="0.5"), "diff(p(1), c)", "needs c"),
    ],
)
def test_a_derivative_that_cannot_be_had_says_why(model, text, reason):
    with pytest.raises(InputError, match=reason):
        number(model, text)


def test_a_value_keeps_its_digits_and_its_fraction_in_a_pickle():
    expressions = parse_expressions(["diff(x * p(1), rho)"], ["x=0..1:1/3"], ["0 < x < 1"])
    instance = Instance(Model(rho="0.2"), 0, 30)
    values = [value(instance, expressions, 0, where) for where in points(instance, expressions)]
    assert [x.exact for x in pickle.loads(pickle.dumps(values))] == [Fraction(k, 5) for k in (1, 2)]


@pytest.mark.parametrize("rho", [fmpq(1, 2), fmpq(99, 100)])
def test_the_slope_of_a_tail_is_enclosed_where_the_tail_bends_most(monkeypatch, rho):
    """The tails are given far more bits than the step, so that the step alone sets the radius."""

    def tail(solved, time, x):
        load = fmpq(*solved.model.rho.as_integer_ratio())
        return load * arb((load - 1) * x).exp()

    monkeypatch.setattr(Solved, "time_tail", tail)
    x, subject = 2 / (1 - rho), Instance(Model(rho=str(rho)), 0, 30).subject(Arithmetic(20))
    with Arithmetic(200):
        slope = AtModel(subject).value(parse_expressions([f"diff(wait_tail({x}), rho)"]).nodes[0])
        assert slope.contains((1 + rho * x) * arb(-2).exp())


def test_a_capacity_makes_a_mean_as_irrational_as_the_counts():
    model = Model("uniform:0,1", "1/2")
    assert number(model, "mean_wait").exact == Fraction(2, 3)
    assert number(model.replace(capacity=3), "mean_wait").exact is None
