"""Single built-in claims at the edges of what they state."""

from contextlib import suppress
from fractions import Fraction
from itertools import product

import pytest
from flint import arb, fmpq

from exactq import Limits, Model, solve, verify
from exactq.claims import integral
from exactq.claims.catalogue import built_in
from exactq.claims.subject import Horizons, Instance
from exactq.claims.tables import Cell
from exactq.numbers.arithmetic import EXACT, Arithmetic, Unclear
from exactq.textbook.system import eliminations

ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9, and a_0 f / c = 15.3
HUGE = Model(rho="0.8", c="0.3", f=10**6)


def sides(id, model, text, **where):
    with EXACT:
        check = built_in(id).find(Instance(model, 4, 30).subject(EXACT), text, where)
    return check.left, check.right


def visited(id, model, names, text="", work=20_000_000):
    """The claim's scope, and the indices of its comparisons that start with `text`."""
    with Limits(work=work), EXACT:
        items = list(built_in(id).checks(Instance(model, 4, 30).subject(EXACT)))
    checks = [x for x in items if not isinstance(x, str) and x.text.startswith(text)]
    points = {tuple(x.where.get(name) for name in names.split()) for x in checks}
    return [x for x in items if isinstance(x, str)][-1], points


def test_the_true_cost_is_enclosed_whatever_the_solver_says():
    model = Model(rho="0.95", c="0.1", f=7, full_control=True)
    with Arithmetic(200) as balls:
        x = Instance(model, 0, 30).subject(balls)
        # The cost of a slightly different c has the same small residual at every Wait state.
        x.waiting = (
            Instance(Model(rho="0.95", c="0.1001", f=7, full_control=True), 0, 30)
            .subject(balls)
            .costs(x.policy)
        )
        for i in range(x.policy.s + 1, x.policy.t):
            exact = solve(model).value(i).exact
            assert x.bellman.V(i).contains(arb(fmpq(exact.numerator, exact.denominator)))


@pytest.mark.parametrize(("c", "waits"), [(1, False), (1 - Fraction(1, 10**40), True)])
def test_theorem_9_at_its_boundary(c, waits):
    model = Model(rho="1/2", c=c, f=3, full_control=True)
    assert (verify(model, "theorem-9-b").ok, solve(model).policy.m > 0) == (True, waits)


def test_an_arrival_may_wait_at_t():
    model = Model("discrete:3@1/6,4@1/3,5@1/6,6@1/6,14@1/6", "0.72", "0.3", "20/3")
    assert verify(model, claim="arrival(t) < f == arrival(t + 1) and 0^0 == 1").ok


def test_bounds_are_the_ones_stated():
    bound = "V_n(i) <= V(i) + f i / ((1-rho)(n+1))"
    assert sides("theorem-2", ERLANG, bound, i=2, n=4) == (2, 2 + fmpq(7 * 2 * 5, 5))
    s = solve(HUGE).policy.s
    assert sides("theorem-1-ii", HUGE, "V(i+1) <= V(i) + 1", i=s - 1) == (s, s)


def test_system_12_covers_a_single_wait_state():
    assert (7, 6, 1) in visited("equation-12", Model(rho="0.8", c="0.5", f=7), "i s m")[1]


@pytest.mark.parametrize("side", [1, -1])
def test_a_rough_integral_cannot_refute(monkeypatch, side):
    honest = integral._integral

    def rough(law, rho, k, digits):
        return honest(law, rho, k, digits) * (1 + fmpq(side * 10**6, 10**digits))

    monkeypatch.setattr(integral, "_integral", rough)
    assert verify(ERLANG, "a-integral").claims[0].verdict == "agrees"


def test_a_finer_integral_settles_what_the_first_one_missed():
    """This density ends in a cliff that holds 1e-30 of a_0, so a coarse step seems to suffice."""
    assert verify(Model("gamma:1e-30", rho="0.7"), "a-integral").claims[0].verdict == "agrees"


def test_state_0_may_not_wait(monkeypatch):
    honest = Horizons.action
    monkeypatch.setattr(Horizons, "action", lambda x, i, n: honest(x, i, n) if i else "W")
    witness = verify(ERLANG, "lemma-4-c").claims[0].witness
    assert (witness["comparison"], witness["i"]) == ("state 0 does not Wait", 0)


def test_under_full_control_every_state_has_its_action_on_arrival():
    best = solve(model := Model(rho="0.8", c="0.6", f=4, full_control=True))
    assert Instance(model, 0, 30).arrival_actions == [*map(best.action, range(best.policy.t + 1))]


@pytest.mark.parametrize(
    ("value", "agrees"), [("2.9449", False), ("2.945", True), ("2.955", True), ("2.9551", False)]
)
def test_a_printed_cost_may_round_either_way_at_a_half(value, agrees):
    assert Cell(1, "inf", 3, "2.95", "W", Fraction(value)).agrees == agrees


def test_system_12_stops_with_its_counts():
    a = [fmpq(k, 10) for k in (4, 3, 2, 1)]
    assert len(list(eliminations(a, fmpq(1)))) == 3


def test_a_single_wait_state_lies_in_the_candidate_set():
    model = Model(rho="1/2", c="3/5", f=3)
    assert solve(model).policy.m == 1
    assert verify(model, "search-set").claims[0].verdict == "holds"


@pytest.mark.parametrize(("c", "f"), [("0.015", 3), ("0.008", 3)])
def test_a_cost_that_is_wrong_at_one_state_is_enclosed_and_misleads_no_action(c, f):
    model = Model("arrivals:0.02,0.97,0.01", c=c, f=f)  # a wait stays long at each state
    best = solve(model)
    for k, error in product(range(best.policy.m), (-1, 1)):
        with Arithmetic(100) as balls:
            x = Instance(model, 0, 30).subject(balls)
            x.waiting = [V + error * (j == k) for j, V in enumerate(x.costs(x.policy))]
            i = x.policy.s + 1 + k
            assert x.bellman.V(i).contains(arb(fmpq(str(best.value(i).exact))))
            with suppress(Unclear):
                assert all(y[0] == best.action(j) for j, y in x.bellman.decisions.items())


def test_the_papers_bound_has_the_chance_of_still_waiting():
    model = Model(rho="1/2", c="3/5", f=3)  # only state 3 Waits, and stays so with a_1 = 2/9
    V = fmpq(str(solve(model).value(3).exact))
    for n in (0, 4, 10):
        right = sides("theorem-2", model, "V_n(i) <= V(i) + P(T_i > n)(f - c)", i=3, n=n)[1]
        assert right == V + fmpq(2, 9) ** n * fmpq(12, 5)


def test_an_arrival_may_enter_at_s_plus_1():
    model = Model("erlang:3", "0.5", "0.81", 3)
    assert (solve(model).policy.s, solve(model).arrival_action(3)) == (2, "E")
    report = verify(model, ["monotone-failure-rate", "bounded-residual"])
    assert [x.verdict for x in report.claims] == ["holds", "holds"]


@pytest.mark.parametrize("cost", ["c", "f"])
def test_the_queue_is_checked_where_one_cost_gives_no_policy(cost):
    assert verify(Model(rho="1/2", **{cost: 1}), "equation-8").claims[0].scope == "1 <= i <= 10"


def test_the_chance_of_still_waiting_counts_arrivals_far_past_f():
    best = solve(model := Model(rho="1/2", c="1/100", f=1))
    right = sides("theorem-2", model, "V_n(i) <= V(i) + P(T_i > n)(f - c)", i=1, n=1)[1]
    stays = fmpq(1, 3) - fmpq(1, 3) ** best.policy.t  # from 1 to t - 1 arrivals
    assert right == fmpq(str(best.value(1).exact)) + stays * fmpq(99, 100)


def test_a_tie_names_both_of_its_pairs():
    model = Model(rho="1/2", c="4/17", f=1, full_control=True)
    witness = verify(model, "unique-minimiser").claims[0].witness
    assert [witness[x] for x in ("s", "m", "other_s", "other_m")] == [0, 2, 0, 3]
