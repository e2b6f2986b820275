import pickle
from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, LimitError, Limits, Model, UndecidedError, evaluate
from exactq.measures.wait import bounded, deterministic, fixed, gamma, precise
from exactq.measures.wait.curves import Extended, Grid
from exactq.measures.wait.delay import Delay
from exactq.measures.wait.roots import zero
from exactq.numbers.arithmetic import Arithmetic, Unclear
from exactq.quantities.solved import Solved
from exactq.service.registry import read_law
from tests.measures.routes import close, inverted_tail, mp, number

COARSE = Limits(work=10**6)  # grids of 1,600 cells
loads = st.integers(1, 99).map(lambda n: fmpq(n, 100))

TRANSFORMS = {
    "exponential": lambda s: 1 / (1 + s),
    "erlang:3": lambda s: (1 + s / 3) ** -3,
    "gamma:1/2": lambda s: (1 + 2 * s) ** -0.5,
    "gamma:5/2": lambda s: (1 + 2 * s / 5) ** -2.5,
    "hyperexponential:1@1/2,3@1/2": lambda s: (1 / (1 + s / 2) + 1 / (1 + 3 * s / 2)) / 2,
    "phase-type:[1,0;-3,3;0,-1.5]": lambda s: 3 / (3 + s) * 1.5 / (1.5 + s),
    "mixture:(erlang:2)@1/2,(exponential)@1/2": lambda s: ((1 + s / 2) ** -2 + 1 / (1 + s)) / 2,
    "laplace:(1+1/(1+2*s))/2": lambda s: (1 + 1 / (1 + 2 * s)) / 2,
}


@pytest.mark.parametrize("law", TRANSFORMS)
@pytest.mark.parametrize("x", ["1/3", "60"])
def test_the_tail_agrees_with_a_numerical_inversion(law, x):
    model, expected = Model(law, rho="0.9"), inverted_tail(TRANSFORMS[law], "0.9", x)
    assert close(evaluate(model, "wait_tail", at=x), expected)
    assert close(evaluate(model, "wait_cdf", at=x), 1 - expected)
    expected = inverted_tail(TRANSFORMS[law], "0.9", x, served=True)
    assert close(evaluate(model, "sojourn_tail", at=x), expected)
    assert close(evaluate(model, "sojourn_cdf", at=x), 1 - expected)


@settings(max_examples=15)
@given(loads, st.integers(60, 200))
def test_the_two_routes_for_deterministic_service_agree(rho, x):
    x = fmpq(3 * x + 1, 3)
    with ctx.workprec(4000):
        summed = deterministic._erlang_sum(rho, x)
    far = precise.tail(lambda x: deterministic.tail(rho, x), x, 40)
    assert summed.rel_accuracy_bits() > 40
    assert far.overlaps(summed)


@pytest.mark.parametrize("shape", ["1/10", "3/2", "2", "9/2", "61/2"])
@pytest.mark.parametrize("rho", ["1/20", "99/100"])
@pytest.mark.parametrize("served", [False, True])
def test_the_two_routes_for_gamma_service_agree(shape, rho, served):
    given = fmpq(shape), fmpq(rho), fmpq(7), served
    with ctx.workprec(256):
        summed = gamma.tail(*given)
    with ctx.workprec(64):
        integrated = gamma._integral(*given)
    assert min(summed.rel_accuracy_bits(), integrated.rel_accuracy_bits()) > 30
    assert summed.overlaps(integrated)


def test_any_number_of_digits():
    tail = evaluate(Model(rho="1/2"), "wait_tail", at=2000).digits(500)
    with mp.workdps(520):
        assert tail == mp.nstr(mp.exp(-1000) / 2, 500, strip_zeros=False)


def test_services_of_no_length_only_change_the_unit():
    thinned = evaluate(Model("discrete:0@3/4,1@1/4", rho="0.8"), "wait_tail", at=12)
    assert str(thinned) == str(evaluate(Model("deterministic", rho="0.8"), "wait_tail", at=3))


@pytest.mark.parametrize("law", ["deterministic", "gamma:1/2", "hyperexponential:1@0.99,500@0.01"])
@pytest.mark.parametrize("q", ["0.20000000000000000000000001", "0.9", "0.999999999999"])
def test_the_tail_at_a_quantile(law, q):
    model = Model(law, rho="0.8")
    low, high = evaluate(model, "wait_quantile", at=q).bounds(10)
    before, after = evaluate(model, "wait_cdf", at=[low, high]).values()
    assert before < Fraction(q) < after


@pytest.mark.parametrize("law", ["erlang:2", "lognormal:1"])
def test_those_who_find_the_server_idle_do_not_wait(law):
    model = Model(law, rho="0.8")
    assert evaluate(model, "wait_tail", at=0).exact == Fraction(4, 5)
    assert [x.exact for x in evaluate(model, "wait_quantile", at=[0, 0.2]).values()] == [0, 0]


def test_times_are_in_the_unit_of_the_rates():
    model = Model.from_rates(arrival_rate=4, service_rate=5)
    assert close(evaluate(model, "wait_tail", at=3), mp.exp(-3) * 4 / 5)
    assert close(evaluate(model, "wait_quantile", at=0.99), mp.log(80))


def test_a_time_may_be_a_ball():
    with Arithmetic(64) as balls:
        tail = Solved(Model(rho="1/2"), balls).time_tail("wait", arb(2, 1))
        assert all(tail.contains((-arb(x) / 2).exp() / 2) for x in (1.001, 2, 2.999))


@settings(max_examples=25)
@given(
    st.sampled_from(["deterministic", "gamma:1/3", "erlang:5", "hyperexponential:1@0.9,30@0.1"]),
    loads,
    st.integers(1, 3000),
    st.integers(16, 64),
)
def test_even_coarse_bounds_hold_the_true_tail(law, rho, horizon, cells):
    law, horizon = read_law(law), fmpq(horizon, 100)
    curve, _ = bounded._curve(Delay(law, rho), horizon, bounded.Effort(cells), extend=True)
    for x in (horizon, horizon * 5 / 7, horizon / 101):
        assert curve(x).contains(precise.tail(precise.route(Delay(law, rho)), x, 50))


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        ("mixture:(deterministic)@0.5,(deterministic)@0.5", "deterministic"),
        ("mixture:(gamma:1/2)*1@0.5,(laplace:1/sqrt(1+s))*1@0.5", "gamma:1/2"),
        ("laplace:(1+s)**(-5/2)", "gamma:5/2"),
    ],
)
def test_bounds_hold_the_precise_values(law, twin):
    for name, at in (("wait_tail", "4"), ("wait_tail", "0.07"), ("wait_quantile", "0.9")):
        with COARSE:
            low, high = evaluate(Model(law, rho="0.8"), name, at=at).bounds()
        assert low < evaluate(Model(twin, rho="0.8"), name, at=at) < high < low * Fraction("1.05")


def test_a_longest_service_carries_the_bounds_far_out():
    law, rho, x = read_law("deterministic"), fmpq(999, 1000), fmpq(10**5)
    with COARSE:
        ball = bounded.Bounds(Delay(law, rho)).tail(x)
    assert ball.contains(precise.tail(precise.route(Delay(law, rho)), x, 50))
    assert ball.rel_accuracy_bits() > 8


@pytest.mark.parametrize("law", ["gamma:1/2", "gamma:9/2"])
def test_rare_long_services_are_cut_off_in_heavy_traffic(law):
    law, rho, x = read_law(law), fmpq(999, 1000), fmpq(10**4)
    with COARSE:
        ball = bounded.Bounds(Delay(law, rho)).tail(x)
    assert ball.contains(precise.tail(precise.route(Delay(law, rho)), x, 50))
    assert ball.rel_accuracy_bits() > 6


@pytest.mark.parametrize("longest", [2, 5, 9, 14])
@pytest.mark.parametrize("rho", [fmpq(1, 2), fmpq(9, 10)])
def test_the_bounds_own_up_to_the_services_that_were_cut_off(rho, longest):
    law, step = read_law("exponential"), fmpq(longest, 60)
    with ctx.workprec(96):
        grid = Grid(rho, step, [rho * arb((rho - 1) * j * step).exp() for j in range(183)])
        curve = Extended(grid, law, fmpq(longest), arb(-longest).exp() * rho / (1 - rho))
        for x in (fmpq(31 * longest, 10), fmpq(5 * longest), fmpq(500)):
            assert curve(x).contains(rho * arb((rho - 1) * x).exp())
        # The residual is exponential too, so the equation of the rate has a closed form.
        sides = [
            rho * (arb(-longest).exp() + (longest * (r - 1)).expm1() / (r - 1))
            for r in (curve.rate.lower(), curve.rate.upper())
        ]
        assert sides[0] < 1 < sides[1] < 1.02


def test_four_digits_for_uniform_service():
    tail = evaluate(Model("uniform:0,2", rho="0.8"), "wait_tail", at=5)
    expected = inverted_tail(lambda s: -mp.expm1(-2 * s) / (2 * s), "0.8", 5, "dehoog")
    low, high = map(number, tail.bounds())
    assert low < expected < high < low * 1.00002
    assert str(tail) == str(pickle.loads(pickle.dumps(tail))) == "0.17407"
    assert float(tail) == pytest.approx(float(expected), rel=1e-5)
    with pytest.raises(UndecidedError, match="bounds"):
        tail.digits(12)


def test_fixed_point_series_own_up_to_their_errors():
    one, n = 2**24, 30
    series, error = fixed.exp(fmpz_poly([0, one]), n, one)
    assert 0 < sum(abs(series[k] - one / arb.fac_ui(k)) for k in range(n)) < error < 250
    series, error = fixed.inverse(fmpz_poly([one, -one // 3]), arb(1), n, one)
    assert 0 < sum(abs(series[k] - fmpq(one, 3**k)) for k in range(n)) < error < 200
    assert not fixed.inverse(fmpz_poly([one, -one // 3]), arb(one), n, one)[1].is_finite()


def test_a_zero_that_the_signs_do_not_prove_is_not_returned():
    with ctx.workprec(64), pytest.raises(Unclear):
        zero(lambda x: arb(1 - x, 1e-3), fmpq(1), 40)


@pytest.mark.parametrize(
    ("model", "name", "at", "reason"),
    [
        (Model(rho=0.5, capacity=3), "wait_tail", 1, "unlimited queue"),
        (Model("arrivals:1/2,1/4,1/4"), "wait_tail", 1, "bare a_k"),
        (Model(rho=0.5), "wait_quantile", 1, "infinite"),
        (Model(rho=0.5), "wait_quantile", 99, "between 0 and 1"),
        (Model(rho=0.5), "wait_tail", -1, "negative"),
        (Model(rho=0.5), "wait_tail", [], "empty"),
    ],
)
def test_what_has_no_answer_is_refused(model, name, at, reason):
    with pytest.raises(InputError, match=reason):
        evaluate(model, name, at=at)


def test_a_transform_that_crosses_a_cut_is_refused():
    model = Model("laplace:1/sqrt(1+3*s+3*s**2+s**3)", rho=0.5)
    with pytest.raises(InputError, match="branch cut"):
        evaluate(model, "wait_tail", at=1).bounds()


def test_work_past_a_limit_is_refused():
    with pytest.raises(LimitError):
        evaluate(Model("gamma:2000.5", rho="0.001"), "wait_tail", at=10**6).digits()


@pytest.mark.parametrize("law", ["deterministic", "gamma:1/2"])
def test_a_series_past_the_limit_on_work_is_refused(law):
    with Limits(work=100), pytest.raises(LimitError, match="this wait"):
        evaluate(Model(law, rho="1/2"), "wait_tail", at=10).digits(300)
