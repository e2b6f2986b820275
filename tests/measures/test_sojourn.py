"""The time in the system: its atoms, and its bounds against the routes that are precise."""

from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import Limits, Model, evaluate
from exactq.measures.wait import bounded, precise, sojourn
from exactq.measures.wait.curves import Grid
from exactq.measures.wait.delay import Delay
from exactq.service.registry import read_law
from tests.measures.routes import close, inverted_tail, mp, number

COARSE = Limits(work=10**6)
PRECISE = ["deterministic", "discrete:0@1/3,1@2/3", "gamma:1/3", "erlang:5"]


def true_tail(delay, x):
    return precise.tail(precise.route(delay), x, 60)


@settings(max_examples=40)
@given(st.sampled_from(PRECISE), st.integers(1, 99), st.integers(1, 3000), st.integers(8, 64))
def test_even_coarse_bounds_hold_the_true_tail(law, rho, horizon, cells):
    delay, horizon = Delay(read_law(law), fmpq(rho, 100), True), fmpq(horizon, 100)
    curve, _ = bounded._curve(delay, horizon, bounded.Effort(cells), extend=True)
    for x in (horizon, horizon * 5 / 7, horizon / 101):
        assert curve(x).overlaps(true := true_tail(delay, x))
        assert curve(x).contains(true) or true == 1


@pytest.mark.parametrize("law", PRECISE)
@pytest.mark.parametrize("rho", [fmpq(1, 10), fmpq(9, 10)])
@pytest.mark.parametrize("step", [fmpq(3, 7), fmpq(5, 2)])
def test_the_polygons_alone_hold_the_wait_between_exact_nodes(law, rho, step):
    delay = Delay(read_law(law), rho)
    with ctx.workprec(96):
        grid = Grid(rho, step, [arb(rho), *(true_tail(delay, j * step) for j in range(1, 9))])
        lows, highs = sojourn._polygons(grid, 7, 2**96)
        for k in range(1, 6 * 8):
            j, part = k // 8, fmpq(k % 8, 8)
            low, high = ((1 - part) * side[j] + part * side[j + 1] for side in (lows, highs))
            true = true_tail(delay, k * step / 8) * 2**96
            assert not low > true
            assert not high < true
        served = sojourn.Served(grid, delay.law)
        for x in (step * k / 3 for k in range(1, 13)):
            assert served(x).overlaps(true_tail(delay._replace(served=True), x))
        assert served.nodes[0].overlaps(arb(rho + (1 - rho) * delay.law.survival(fmpq(0))))
        for j, node in enumerate(served.nodes[1:], 1):  # an extension starts from these
            assert node.overlaps(true_tail(delay._replace(served=True), j * step))


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        ("mixture:(deterministic)@0.5,(deterministic)@0.5", "deterministic"),
        ("mixture:(gamma:1/2)*1@0.5,(laplace:1/sqrt(1+s))*1@0.5", "gamma:1/2"),
        ("laplace:(1+s)**(-5/2)", "gamma:5/2"),
    ],
)
def test_bounds_hold_the_precise_values(law, twin):
    for name, at in (("sojourn_tail", "4"), ("sojourn_quantile", "0.9")):
        with COARSE:
            low, high = evaluate(Model(law, rho="0.8"), name, at=at).bounds()
        true = evaluate(Model(twin, rho="0.8"), name, at=at)
        assert low <= true <= high < low * Fraction("1.3")


def test_the_sojourn_gets_the_digits_of_the_wait():
    tail = evaluate(Model("uniform:0,2", rho="0.8"), "sojourn_tail", at=5)
    expected = inverted_tail(lambda s: -mp.expm1(-2 * s) / (2 * s), "0.8", 5, "dehoog", True)
    low, high = map(number, tail.bounds())
    assert low < expected < high < low * 1.00002


def test_deterministic_service_shifts_the_wait_by_one():
    model = Model("deterministic", rho="0.8")
    found = evaluate(model, "sojourn_tail", at=[0, "0.999", 1, "7/2"])
    assert [x.exact for x in found.values()][:3] == [1, 1, Fraction(4, 5)]
    assert str(found["7/2"]) == str(evaluate(model, "wait_tail", at="5/2"))
    found = evaluate(model, "sojourn_quantile", at=["1e-9", "0.2", "0.2000001", "0.99"])
    assert [x.exact for x in found.values()][:2] == [1, 1]
    for q in ("0.2000001", "0.99"):
        assert str(found[q]) == str(evaluate(model, "wait_quantile", at=q) + 1)


def test_a_quantile_is_exactly_an_atom_where_the_tail_jumps_past_it():
    model = Model("discrete:1@1/2,3@1/2", rho="1/2")  # the atoms are 1/2 and 3/2
    found = evaluate(model, "sojourn_quantile", at=["0.1", "0.25", "0.3", "0.55"])
    assert [x.exact for x in found.values()] == [0.5, 0.5, None, 1.5]
    before, after = evaluate(model, "sojourn_tail", at=["1.499999999", "1.5"]).values()
    assert float(before - after) == pytest.approx(0.25, abs=1e-5)


def test_quantiles_on_either_side_of_an_atom():
    """Half the services take 2. Before that time P(W <= x) is exp(x / 4) / 2."""
    model = Model("discrete:0@1/2,2@1/2", rho="1/2")
    found = evaluate(model, "sojourn_quantile", at=["0.3", "0.42", "0.66", "0.67"])
    assert close(found["0.3"], 4 * mp.log(4 * number("0.3")))
    assert found["0.42"].exact == found["0.66"].exact == 2 < found["0.67"]
    assert close(evaluate(model, "wait_quantile", at="0.6"), 4 * mp.log(2 * number("0.6")))


def test_nobody_stays_for_less_than_the_shortest_service():
    assert evaluate(Model("discrete:1@1/2,3@1/2", "1/2"), "sojourn_tail", at="1/4").exact == 1


@pytest.mark.parametrize("law", ["discrete:0@1/2,1@1/2", "laplace:(1+1/(1+2*s))/2"])
def test_those_who_find_the_server_idle_and_need_no_service_do_not_stay(law):
    model = Model(law, rho="1/2")
    assert evaluate(model, "sojourn_tail", at=0).exact == Fraction(3, 4)
    assert evaluate(model, "sojourn_quantile", at="1/4").exact == 0
    assert evaluate(model, "sojourn_quantile", at="0.2501") > 0


def test_a_quantile_of_0_is_only_bounded_where_just_a_transform_is_known():
    model = Model("laplace:(1+1/sqrt(1+4*s))/2", rho="1/2")
    with Limits(work=10**5):
        low, high = evaluate(model, "sojourn_quantile", at="0.01").bounds()
    assert low <= 0 < high < 1


def test_the_tail_at_0_is_bounded_where_just_a_transform_is_known():
    model = Model("laplace:(1+1/sqrt(1+4*s))/2", rho="1/2")
    with Limits(work=10**5):
        low, high = evaluate(model, "sojourn_tail", at=0).bounds()
    assert Fraction(1, 2) < low <= Fraction(3, 4) <= high
