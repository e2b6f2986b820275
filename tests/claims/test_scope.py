"""A claim visits every point that its scope speaks of, and the judge weighs them rightly."""

from fractions import Fraction
from itertools import product

import pytest
from flint import arb, fmpq

from exactq import Limits, Model, solve, verify
from exactq.claims.catalogue import built_in
from exactq.claims.claim import equal
from exactq.claims.result import evidence
from exactq.claims.subject import Instance
from exactq.numbers.arithmetic import EXACT, Arithmetic

ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9, and a_0 f / c = 15.3
FULL = Model(rho="0.8", c="1/2", f=3, full_control=True)  # f / c = 6
HUGE = Model(rho="0.8", c="0.3", f=10**6)
LONG = Model("erlang:2", "0.5", "0.25", 100)
LONG_FULL = Model(rho="0.5", c="0.1", f=40, full_control=True)
GAMMA = [(s, m) for s in range(3) for m in range(3 - s, 6 - s)]


def visited(id, model, names, text="", work=20_000_000):
    """The claim's scope, and the indices of its comparisons that start with `text`."""
    with Limits(work=work), EXACT:
        items = list(built_in(id).checks(Instance(model, 4, 30).subject(EXACT)))
    checks = [x for x in items if not isinstance(x, str) and x.text.startswith(text)]
    points = {tuple(x.where.get(name) for name in names.split()) for x in checks}
    return [x for x in items if isinstance(x, str)][-1], points


def upto(*ends):
    return set(product(*(range(end + 1) for end in ends)))


@pytest.mark.parametrize(
    ("id", "model", "names", "text", "expected"),
    [
        ("theorem-1-i", ERLANG, "i", "V(0)", {(0,)}),
        ("theorem-1-ii", ERLANG, "i", "the action", upto(10)),
        ("equation-6", ERLANG, "i n", "", upto(10, 4)),
        ("theorem-2", ERLANG, "i n", "V_n(i) <= V(i) + f", upto(10, 4)),
        ("concave", ERLANG, "i", "", upto(10) - {(0,)}),
        ("arrival-closed-form", ERLANG, "i", "", upto(9) - upto(3)),
        ("monotone-failure-rate", ERLANG, "i", "D", upto(9) - {(0,)}),
        ("lemma-3-i", ERLANG, "i n", "", upto(10, 4)),
        ("lemma-4-d", ERLANG, "i n", "pi_n", {(7 + n, n) for n in range(5)}),
        ("theorem-7-d", ERLANG, "n", "t_n", upto(4)),
        ("theorem-7-b", ERLANG, "n", "", {(0,)}),
        ("equation-8", ERLANG, "i", "", upto(9) - {(0,)}),
        ("equation-9", ERLANG, "i j", "", {(i, j) for i, j in upto(9, 9) if i >= 1 and i + j <= 9}),
        (
            "equation-12",
            ERLANG,
            "i s m",
            "",
            {(s + k + 1, s, m) for s, m in [(3, 5), (3, 6), (2, 8)] for k in range(m)},
        ),
        (
            "lemma-10",
            FULL,
            "m i j",
            "",
            {(m, i + 1, j + 1) for m in range(1, 6) for i, j in upto(m - 1, m - 1)},
        ),
        ("gamblers-ruin", FULL, "m i", "", {(m, i + 1) for m in range(1, 6) for i in range(m)}),
        (
            "closed-form-v",
            FULL,
            "s m i",
            "V(i,s,m) = a",
            {(s, m, s + k + 1) for s, m in GAMMA for k in range(m)},
        ),
        ("closed-form-v", FULL, "s m i", "V(i,s,m) = s", {(s, m, s + m) for s, m in GAMMA}),
        (
            "phi-unimodal",
            FULL,
            "s m",
            "phi",
            {(s, m) for s in range(3) for m in range(2 * (3 - s) + 3)},
        ),
    ],
)
def test_a_whole_scope_is_visited(id, model, names, text, expected):
    scope, points = visited(id, model, names, text)
    assert points == expected
    assert "narrowed" not in scope


def test_far_from_zero_the_bellman_check_starts_below_s_and_bounds_the_increments():
    s, t = solve(HUGE).policy
    assert visited("theorem-1-ii", HUGE, "i", "the action") == (
        "all i",
        {(i,) for i in range(s - 1, t + 2)},
    )
    assert visited("theorem-1-ii", HUGE, "i", "V(i+1)")[1] == {(i,) for i in range(s - 2, t + 2)}
    assert verify(HUGE, "theorem-1-ii").claims[0].slack is None


def test_narrowed_scopes_say_what_was_visited():
    t = solve(LONG).policy.t
    scope, points = visited("theorem-1-ii", LONG, "i", "the action", work=100_000)
    assert scope.startswith(f"i <= 5, i >= {t - 8}, and one in 20 of the states between (narrowed")
    assert points == {(i,) for i in (*range(6), *range(0, t, 20), *range(t - 8, t + 2))}
    with Limits(work=100_000):
        result = verify(LONG, "theorem-6-a").claims[0]
    assert ("equation (7) for i <= 5" in result.scope, result.narrowed) == (True, True)
    assert verify(LONG, "theorem-6-a").claims[0].scope == "the optimal policy"

    scope, points = visited("lemma-3-i", LONG, "i n", work=100_000)
    assert scope.startswith(f"i >= {min(points)[0]}; horizons up to {max(points)[1]} (narrowed")
    scope, points = visited("lemma-10", LONG, "m", work=100_000)
    assert scope.startswith(f"m <= {max(points)[0]} (narrowed")
    scope, points = visited("phi-unimodal", LONG_FULL, "s m", "phi", work=100_000)
    assert scope.startswith(f"{min(points)[0]} <= s < f, and m within 23 of the turn (narrowed")
    for id in "phase-1-steps", "equation-12":
        scope, points = visited(id, LONG, "i", work=100_000)
        assert ("narrowed" in scope, len(points) > 2) == (True, True)


@pytest.mark.parametrize(("c", "f"), [("0.01", 1), ("0.9", 12), ("0.047", 1)])
def test_phi_is_narrowed_if_either_index_is_cut(c, f):
    model = Model(rho="0.5", c=c, f=f, full_control=True)
    assert "narrowed" in visited("phi-unimodal", model, "s", work=100_000)[0]


def test_a_long_horizon_is_narrowed_alone():
    with Limits(work=400_000):
        scope = verify(ERLANG, "lemma-3-i", horizon=1000).claims[0].scope
    assert scope.startswith("all i; horizons up to ")
    assert "narrowed" in scope


@pytest.mark.parametrize("work", [200, 300, 400])
def test_a_tie_is_found_even_in_a_narrowed_search(work):
    with Limits(work=work):
        result = verify(Model(rho="1/2", c="4/17", f=1, full_control=True), "unique-minimiser")
    assert (result.claims[0].verdict, "narrowed" in result.claims[0].scope) == ("refuted", True)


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


def test_an_identity_agrees_only_to_the_digits_it_has():
    def outcome(middle, radius):
        return equal("", arb(middle, radius), arb(middle, radius)).outcome(30)

    with Arithmetic(200):
        close = [outcome(1, 1e-32), outcome(1e-50, 1e-82), outcome(0, 1e-32)]
        wide = [outcome(1, 1e-29), outcome(1e-50, 1e-79), outcome(0, 1e-29)]
    assert (close, wide) == (["agrees"] * 3, ["unclear"] * 3)


@pytest.mark.parametrize("law", ["erlang:2", "uniform:0,1"])
def test_the_tightest_point_is_the_first_with_the_least_slack(law):
    def tightest(text):
        return verify(Model(law, "0.8", "0.234", 7), claim=text, over="i=0..5").claims[0].tightest

    assert tightest("abs(i - 2.5) / 10 >= 0")["i"] == 2
    assert tightest("V(5) * abs(i - 3.1) / 100 > 0")["i"] == 3
    assert tightest("V(5) + 1e-45 * (1 - i / 200) > V(5)")["i"] == 5
    assert tightest("i == i") is None


def test_a_disjunction_is_as_good_as_its_best_part():
    def verdict(text):
        with Limits(precision=60):
            return verify(Model("uniform:0,1", "0.8", "0.234", 7), claim=text).claims[0].verdict

    same, unsure = "V(5) + 1 == 1 + V(5)", "V(5) + 1 < 1 + V(5)"
    assert verdict(f"1 > 2 or {unsure}") == verdict(f"{unsure} or 1 > 2") == "undecided"
    assert verdict(f"{unsure} or {same}") == verdict(f"1 > 2 or 1 < 2 and {same}") == "agrees"
    assert verdict(f"1 < 2 and {unsure} or 1 < 2 and {same}") == "agrees"
    assert verdict(f"{unsure} or {same} or 1 < 2") == "holds"
    assert verdict("min(V(5) + 1, 1 + V(5)) > 5 and max(V(5) + 1, 1 + V(5)) < 6") == "holds"


def test_a_report_is_as_bad_as_its_worst_claim():
    report = verify(claim="t <= 9")
    assert [x.verdict for x in report.claims].count("refuted") in range(1, 5)
    assert (report.ok, report["t <= 9"].verdict) == (False, "refuted")
    assert evidence(report["t <= 9"]).startswith('"t <= 9" fails: left 1')
    assert evidence(verify(ERLANG, claim="t <= 10").claims[0]) == "smallest slack 1, in t <= 10"


def test_a_group_gives_the_scope_of_each_part():
    assert verify(ERLANG, "theorem-1").claims[0].scope == "all i"
    scope = verify(ERLANG, "theorem-7").claims[0].scope
    assert "(b) horizon 0" in scope
    assert "(e) needs: c < 1 - rho" in scope


@pytest.mark.parametrize(("c", "waits"), [(1, False), (1 - Fraction(1, 10**40), True)])
def test_theorem_9_at_its_boundary(c, waits):
    model = Model(rho="1/2", c=c, f=3, full_control=True)
    assert (verify(model, "theorem-9-b").ok, solve(model).policy.m > 0) == (True, waits)


def test_an_arrival_may_wait_at_t():
    model = Model("discrete:3@1/6,4@1/3,5@1/6,6@1/6,14@1/6", "0.72", "0.3", "20/3")
    assert verify(model, claim="arrival(t) < f == arrival(t + 1) and 0^0 == 1").ok


def sides(id, model, text, **where):
    with EXACT:
        check = built_in(id).find(Instance(model, 4, 30).subject(EXACT), text, where)
    return check.left, check.right


def test_bounds_are_the_ones_stated():
    bound = "V_n(i) <= V(i) + f i / ((1-rho)(n+1))"
    assert sides("theorem-2", ERLANG, bound, i=2, n=4) == (2, 2 + fmpq(7 * 2 * 5, 5))
    s = solve(HUGE).policy.s
    assert sides("theorem-1-ii", HUGE, "V(i+1) <= V(i) + 1", i=s - 1) == (s, s)


def test_system_12_covers_a_single_wait_state():
    assert (7, 6, 1) in visited("equation-12", Model(rho="0.8", c="0.5", f=7), "i s m")[1]


def test_a_cut_list_of_pairs_is_never_called_whole():
    with Limits(work=16_000):  # room for 8 of its 9 pairs
        assert "narrowed" in verify(FULL, "unique-minimiser").claims[0].scope
