"""The fast route against the paper's own procedures, fraction for fraction."""

from itertools import islice

from flint import fmpq
from hypothesis import assume, example, given
from hypothesis import strategies as st

from exactq import Arrivals, Limits, Model, evaluate, solve
from exactq.model import Walk
from exactq.numbers.arithmetic import EXACT
from exactq.numbers.rational import to_fmpq, to_fraction
from exactq.textbook import phase_one
from exactq.textbook.approximation import bellman_step, successive_approximation
from exactq.textbook.search import search_ruin, search_system
from exactq.textbook.system import system_costs
from tests.strategies import costs, loads, rational_models


def counts(model, n):
    with EXACT:
        return Walk(model).counts(n, EXACT).a


def decisions(solution, last=None):
    states = range(solution.policy.t if last is None else last)
    return [(solution.action(i), to_fmpq(solution.value(i).exact)) for i in states]


@given(rational_models())
@example(Model("arrivals:1/2,1/2", c="1/2", f=4))
@example(Model("arrivals:1/2,1/4,1/4", c="1/4", f=5))
@example(Model(rho="1/2", c="4/17", f=1, full_control=True))
def test_the_solution_is_a_fixed_point_of_the_bellman_step(model):
    ours, walk = decisions(solve(model)), Walk(model)
    values = [value for _, value in ours]
    assert bellman_step(counts(model, len(ours) + 1), walk.c, walk.f, values) == ours


@given(rational_models(), st.integers(0, 7))
@example(Model("arrivals:1/2,1/4,1/4", c="1/4", f=9), 3)
@example(Model(rho="1/2", c="1/2", f=9, full_control=True), 3)
@example(Model(rho="1/2", c="1/200", f=6), 3)
def test_each_horizon_is_that_of_successive_approximation(model, n):
    walk = Walk(model)
    paper = successive_approximation(counts(model, 20), walk.c, walk.f)
    assert decisions(solve(model, horizon=n)) == next(islice(paper, n, None))


@given(rational_models(), st.integers(0, 5), st.integers(1, 6))
def test_any_policy_costs_what_system_12_says(model, s, m):
    walk = Walk(model)
    cost = system_costs(counts(model, m + 1), walk.c, walk.f)
    paper = [cost(i, s, m) for i in range(s + 1, s + m + 1)]
    ours = evaluate(model, "V", range(s + m + 3), policy=(s, s + m + 1))
    expected = [*range(s + 1), *map(to_fraction, paper), model.f, model.f]
    assert [x.exact for x in ours.values()] == expected


@given(rational_models())
def test_phase_one_is_that_of_steps_2_and_3(model):
    assume(not model.full_control and not isinstance(model.service, Arrivals))
    solution, walk = solve(model), Walk(model)
    t, values = solution.policy.t, [value for _, value in decisions(solution)]
    assume(t <= 25)
    step_2 = phase_one.step_2(counts(model, t + 1), walk.rho, t)
    waits = phase_one.waiting_costs(step_2, walk.c, walk.f, values)
    paper = phase_one.decide(step_2.D, waits, walk.f)
    ours = [(solution.arrival_action(i), solution.arrival_value(i).exact) for i in range(t + 2)]
    assert ours == [*((action, to_fraction(fmpq(x))) for action, x in paper), ("L", model.f)]


@given(st.sampled_from(["exponential", "erlang:2", "erlang:5"]), loads)
def test_the_queue_is_that_of_step_2(law, rho):
    model = Model(law, rho)
    a = counts(model, 8)
    p = phase_one.stationary(a, to_fmpq(rho), 6)
    for name, paper in ("a", a[:7]), ("p", p), ("D", phase_one.residual_means(p, to_fmpq(rho))):
        assert [to_fmpq(x.exact) for x in evaluate(model, name, range(7)).values()] == paper
    b = evaluate(model, "b", range(6, -1, -1), range(7))
    assert evaluate(model, "b", 6, 1).exact == b[6, 1].exact
    assert [to_fmpq(b[0, j].exact) for j in range(7)] == a[:7]
    for i, row in phase_one.residual_counts(a, p, 6).items():
        assert [to_fmpq(b[i, j].exact) for j in range(len(row))] == row


@given(loads, costs, st.integers(1, 3))
def test_both_searches_find_the_policy(rho, c, f):
    model = Model(rho=rho, c=c, f=f, full_control=True)
    policy = solve(model).policy
    assume(policy.m >= 1 and f / c < 14)
    found = search_ruin(to_fmpq(rho), to_fmpq(c), f)
    assert (policy.s, policy.m) in found
    assert search_system(counts(model, 16), Walk(model).c, f) == found


@given(rational_models())
@example(Model(rho="999/1000", c="1/2000", f=100, full_control=True))
def test_a_model_within_the_limit_of_states_is_never_refused(model):
    policy = solve(model).policy
    with Limits(states=max(policy.t - policy.s, 5)):
        assert solve(model).policy == policy


def test_the_procedures_run_on_doubles_too():
    model = Model("erlang:2", "0.8", "0.234", 7)
    a = [float(to_fraction(x)) for x in counts(model, 12)]
    stage = next(islice(successive_approximation(a, 0.234, 7.0), 400, None))
    assert "".join(action for action, _ in stage) == "EEEEWWWWW"
    assert abs(stage[5][1] - float(solve(model).value(5))) < 1e-12
