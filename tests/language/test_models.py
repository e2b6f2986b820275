"""Claims about a second model, and about the ordinary measures of the queue."""

import pickle
from fractions import Fraction

import pytest

from exactq import InputError, Limits, Model, evaluate, solve, verify

ERLANG = Model("erlang:2", "0.8", "0.234", 7)
MM1 = Model(rho="1/2")


def judged(text, *over, model=ERLANG):
    return verify(model, claim=text, over=over).claims[0]


@pytest.mark.parametrize(
    ("changes", "other"),
    [
        ("c=c+1/100", {"c": "0.244"}),
        ("rho=rho/2, f=t", {"rho": "0.4", "f": 9}),
        ("c=a(0)/2", {"c": "25/98"}),
        ("service=deterministic", {"service": "deterministic"}),
        ("service='uniform:0,1'; f=8", {"service": "uniform:0,1", "f": 8}),
        ("service=discrete:1@0.5,2@0.5, c=0.1", {"service": "discrete:1@0.5,2@0.5", "c": "0.1"}),
        ("service=laplace:1/(1+s)**3", {"service": "erlang:3"}),
        ("service=phase-type:[1,0;-1,1;0,-1]", {}),
    ],
)
def test_a_quantity_of_another_model(changes, other):
    best = solve(ERLANG.replace(**other))
    witness = pickle.loads(pickle.dumps(judged(f"V(6; {changes}) < -t(; {changes})"))).witness
    assert witness["left"].digits(60) == best.value(6).digits(60)
    assert witness["left"].exact == best.value(6).exact
    assert witness["right"] == -best.policy.t


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("V(i) <= V(i; c=c+1/100)", "holds"),
        ("V(i) < V(i; c=c+1/100)", "refuted"),
        ("V(i) <= V(i; service=deterministic)", "holds"),
        ("V(i) >= V(i; service=lognormal:1/2)", "refuted"),
        ("V(i) == V(i; c=c)", "holds"),
        ("V(i; service=deterministic) >= V(i; service=gamma:1/2)", "holds"),
        ("V(i; service=uniform:0,1) == V(i; service=uniform:0,2)", "agrees"),
        ("V(t; f=2*f) == V(9; f=14) < V(t(f=2*f); f=2*f) == 14", "holds"),
    ],
)
def test_two_models_are_compared(text, verdict):
    assert judged(text, "i=0..t").verdict == verdict


def test_a_law_from_a_file_travels_with_the_claim(tmp_path):
    (log := tmp_path / "log.csv").write_text("time\n1\n2\n6\n")
    result = judged(f"V(6; service=samples:{log}) < 0")
    stored = pickle.dumps(result)
    log.unlink()
    assert pickle.loads(stored).witness["left"].digits(80) == result.witness["left"].digits(80)


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("tail(i) == rho^(i+1) and loss(i+1) == (1-rho) * rho^(i+1) / (1 - rho^(i+2))", MM1),
        ("mean_length == 1 == mean_wait and mean_sojourn == 2", MM1),
        ("mean_wait(; service=deterministic) == mean_wait / 2 == mean_wait(rho=1/3)", MM1),
        ("p(i) == 0 and i > 3 or p(i) == 1/4 and tail(i) == (3-i)/4", Model(rho=1, capacity=3)),
        ("mean_length == 3/2 and mean_length(; capacity=4) == 2", Model(rho=1, capacity=3)),
        ("mean_sojourn == 1/3", Model.from_rates(arrival_rate=3, service_rate=6)),
        ("wait_tail(i+1/2) < wait_tail(i) < 0.6", MM1),
    ],
)
def test_the_ordinary_measures(text, model):
    assert judged(text, "i=0..30", model=model).verdict == "holds"
    assert judged(f"not ({text})", "i=0..30", model=model).verdict == "refuted"


def test_a_waiting_time_has_any_digits_and_may_be_taken_at_any_time():
    witness = judged("wait_tail(mean_wait) < 0", model=ERLANG).witness
    assert witness["left"].digits(50) == evaluate(ERLANG, "wait-tail", at=3).digits(50)
    assert judged("wait_tail(V(5)) > wait_tail(5)").verdict == "holds"


def test_a_waiting_time_that_is_only_bounded_decides_what_it_can():
    model = Model("uniform:0,1", "1/2")
    low, high = evaluate(model, "wait-tail", at=1).bounds(2)
    middle = Fraction(low + high, 2)
    assert judged("0 < wait_tail(1) < 1/2", model=model).verdict == "holds"
    with Limits(precision=10):
        close = judged(f"wait_tail(1) == {middle}", model=model)
    assert (close.verdict, "four digits" in close.scope) == ("undecided", True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("V(5;) > 0", "expected a change"),
        ("V(5; cc=1) > 0", "did you mean c"),
        ("V(5; c=1, c=2) > 0", "twice"),
        ("V(5; service=) > 0", "expected a service law"),
        ("V(5; service=erlong:2) > 0", "did you mean erlang"),
        ("V(5; rho=2) > 0", "overloaded"),
        ("V(5; c=a(0; service=deterministic)) > 0", "must be rational"),
        ("abs(V(5); c=1) > 0", "no model to change"),
        ("D(1; capacity=3) > 0", "unlimited queue"),
        ("V(1; capacity=3) > 0", "no capacity"),
        ("loss(0) > 0", "1 or more"),
        ("wait_tail(-1) > 0", "0 or more"),
        ("mean_wait(; service=pareto:3/2) > 0", "infinite"),
        ("mean_wait(3) > 0", "not a function"),
        ("loss < 1", "is a function"),
    ],
)
def test_mistakes_are_named(text, words):
    with pytest.raises(InputError, match=words):
        judged(text)


def test_built_in_claims_take_no_capacity():
    with pytest.raises(InputError, match="unlimited queue"):
        verify(Model(rho="0.8", capacity=5), "equation-8")


def test_a_loss_takes_any_load():
    assert verify(Model(rho="0.5"), claim="loss(2; rho=2) == 4/7").claims[0].verdict == "holds"


def test_a_change_that_gives_no_model_is_named():
    with pytest.raises(InputError, match=r"'p\(0; rho=k/2\)' has no model at k = 2; rho is 1"):
        verify(Model(rho="0.5"), claim="p(0; rho=k/2) > 0", over="k=1..2")
