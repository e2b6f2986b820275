"""The other routes to a tail, at the places where one case gives way to the next."""

from fractions import Fraction
from math import exp
from types import SimpleNamespace

import pytest
from flint import acb, arb, ctx, fmpq, fmpq_series, fmpz_poly

from exactq import LimitError, Model, evaluate
from exactq.measures.wait import bounded, curves, deterministic, fixed, gamma, roots
from exactq.measures.wait.delay import Delay
from exactq.measures.wait.distribution import Distribution
from exactq.numbers.arithmetic import EXACT, Arithmetic, Unclear
from exactq.service.registry import read_law

HALF = fmpq(1, 2)


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(96):
        yield


@pytest.mark.parametrize("g", [fmpq(1, 2), fmpq(2), fmpq(5, 2), fmpq(30)])
@pytest.mark.parametrize("rho", [fmpq(1, 100), fmpq(9, 10)])
def test_the_gamma_contour_keeps_to_where_no_pole_can_be(g, rho, monkeypatch):
    legs, x = [], fmpq(40)
    monkeypatch.setattr(gamma, "integral", lambda f, a, b, most: legs.append((a, b)) or acb(0))
    ball = gamma._integral(g, rho, x)
    start, (corner, end) = legs[0][0].real, legs[-1]
    assert start < 0 and gamma._denominator(arb(g), arb(rho), acb(start)).real < 0  # noqa: PT018
    assert corner.imag == end.imag >= 2 * max(g, 1)
    assert not corner.real > start
    if g > 2:
        border = g * ((arb(rho) / 6) ** (1 / arb(g + 1)) - 1)
        assert float(corner.real) == pytest.approx(min(float(border), float(start)))
    left_out = ((end.real - corner.real + start) * x).exp() / x * (1 - rho) * rho / arb.pi()
    assert float(ball.rad() / left_out) == pytest.approx(1)


def test_a_sojourn_before_and_at_the_one_length_of_a_service():
    """Half the services take no time, and the others take 2."""
    model = Model("discrete:0@1/2,2@1/2", rho="1/2")
    found = evaluate(model, "sojourn_tail", at=[0, 1, 2])
    waits = evaluate(model, "wait_tail", at=[0, 1, 2])
    expected = [(1 + waits[0]) / 2, (1 + waits[1]) / 2, (waits[0] + waits[2]) / 2]
    assert [x.digits(12) for x in found.values()] == [x.digits(12) for x in expected]
    assert found[0].exact == Fraction(3, 4)


def test_an_atom_counts_only_for_those_who_did_not_wait():
    stay = Distribution(Delay(read_law("discrete:0@1/2,2@1/2"), HALF, True), EXACT)
    assert stay._atoms == {0: fmpq(1, 4), 2: fmpq(1, 4)}
    assert (stay.tail(fmpq(0)), stay.quantile(fmpq(1, 4))) == (fmpq(3, 4), 0)


def test_exact_arithmetic_gives_no_ball():
    wait = Distribution(Delay(read_law("exponential"), HALF), EXACT)
    for question, at in ((wait.tail, HALF), (wait.quantile, fmpq(3, 4)), (wait.tail, arb(0))):
        with pytest.raises(Unclear):
            question(at)


def test_no_time_is_given_for_a_probability_of_1():
    with Arithmetic(64) as balls, pytest.raises(Unclear):
        Distribution(Delay(read_law("exponential"), HALF), balls).quantile(fmpq(1))


def test_a_ball_of_times_has_the_tails_of_both_its_ends():
    with Arithmetic(64) as balls:
        ball = Distribution(Delay(read_law("exponential"), HALF), balls).tail(arb(2, 1))
        assert all(ball.contains(arb(-x / 2).exp() / 2) for x in (1.001, 2.999))


def test_a_transform_alone_gets_a_grid_even_far_out(monkeypatch):
    """The error of Euler's series needs the law's distribution."""
    monkeypatch.setattr(bounded, "_curve", lambda *_: "grid")
    delay = Delay(read_law("laplace:1/sqrt(1+2*s)"), fmpq(999, 1000))
    assert bounded._best_curve(delay, fmpq(5000), bounded.Effort(8000), True, arb(1)) == "grid"


def test_a_quantile_that_no_grid_bounds_is_refused(monkeypatch):
    monkeypatch.setattr(bounded, "_best_curve", lambda *_: (lambda x: arb(0.5, 0.5), arb(1)))
    with pytest.raises(LimitError, match="no grid"):
        evaluate(Model("uniform:0,2", rho="1/2"), "wait_quantile", at="0.9").bounds()


def test_a_grid_that_is_carried_on_holds_two_windows_of_the_longest_service():
    cut = bounded._cut(Delay(read_law("discrete:0@0.9,10@0.1"), HALF), fmpq(1000))
    assert cut.horizon > 3 * cut.longest == 30


def test_a_cut_takes_the_most_that_it_may_neglect():
    law = SimpleNamespace(
        longest=None,
        transform_only=False,
        infinite_moment=lambda k: False,
        moment=lambda k: fmpq(2),
        excess=lambda length, n: [arb(1), arb(0, 1e-30)],
    )
    assert bounded._cut(Delay(law, HALF), fmpq(20)).neglected >= 1e-30


def test_an_extension_allows_for_the_slope_between_its_nodes(monkeypatch):
    monkeypatch.setattr(curves, "_decay_rate", lambda *_: arb(0))
    grid = curves.Grid(HALF, fmpq(1, 4), [arb(0.5, 0.125)] * 20)
    curve = curves.Extended(grid, None, fmpq(1), arb(0))
    assert curve.end == fmpq(17, 4)
    assert float(curve.level.rad()) == pytest.approx(0.125 * (1 + 1 / 4))


@pytest.mark.parametrize("back", range(1, 11))
def test_each_window_of_an_extension_spans_the_longest_service(back, monkeypatch):
    """It takes five nodes to span 3.6 steps. The earlier window bounds the slope in the later."""
    monkeypatch.setattr(curves, "_decay_rate", lambda *_: arb(0))
    nodes = [arb(0)] * 20
    nodes[-back] = arb(1)
    level = curves.Extended(curves.Grid(HALF, fmpq(1, 4), nodes), None, fmpq(9, 10), arb(0)).level
    assert level.contains(1) or back > 6
    assert level.lower() < -0.12 or back < 6


def test_the_slope_of_an_extension_takes_the_fastest_rate(monkeypatch):
    """The first node alone is not 0, and its level is 1 at any rate. Here r may be 3."""
    monkeypatch.setattr(curves, "_decay_rate", lambda *_: arb(2, 1))
    grid = curves.Grid(HALF, fmpq(1, 4), [arb(1)] + [arb(0)] * 9)
    level = curves.Extended(grid, None, fmpq(1), arb(0)).level
    assert level.rad() > (3 + 1) / 4 * exp(3 / 4) / 2


def test_an_extension_carries_on_the_lowered_tail(monkeypatch):
    monkeypatch.setattr(curves, "_decay_rate", lambda *_: arb(0))
    grid = curves.Grid(HALF, fmpq(1, 4), [arb(0.5)] * 10)
    assert curves.Extended(grid, None, fmpq(1), arb(0.125)).level.contains(0.5 - 0.125)


def test_an_extension_keeps_what_it_neglected_and_the_doubt_in_its_rate():
    law, step = read_law("deterministic"), fmpq(1, 4)
    nodes = [arb(HALF), *(deterministic.tail(HALF, j * step) for j in range(1, 24))]
    for neglected in (0, 2**-10):
        curve = curves.Extended(curves.Grid(HALF, step, nodes), law, fmpq(1), arb(neglected))
        for x in (fmpq(6), fmpq(60)):
            assert curve(x).contains(deterministic.tail(HALF, x))
            assert curve(x).upper() > neglected


@pytest.mark.parametrize("terms", [[300, -200, 77], [-900, 1000, 500, -3], [2000]])
def test_a_coarse_series_is_within_its_error(terms):
    n, one = 4, 2**10
    found, error = fixed.exp(fmpz_poly(terms), n, one)
    rest = fmpq_series([0, *(fmpq(x, one) for x in terms[1:])], prec=n).exp()
    true = [arb(fmpq(terms[0], one)).exp() * rest[k] * one for k in range(n)]
    assert sum(abs(found[k] - true[k]) for k in range(n)) < error
    assert float(error) == pytest.approx(3 * n * float(arb((sum(map(abs, terms)) + n) / one).exp()))


@pytest.mark.parametrize("doubt", [0, 100, 400])
def test_a_coarse_inverse_is_within_its_error(doubt):
    n, one = 5, 2**10
    found, error = fixed.inverse(fmpz_poly([one, -100]), arb(doubt), n, one)
    true = 1 / fmpq_series([fmpq(one - doubt, one), fmpq(-100, one)], prec=n)
    missed = sum(abs(found[k] - true[k] * one) for k in range(n))
    assert missed < error < 1.2 * arb(missed) + 5
    assert not fixed.inverse(fmpz_poly([one]), arb(one), n, one)[1].is_finite()


def test_a_zero_needs_a_sure_sign_on_each_side():
    assert roots.zero(lambda x: arb(3 - x * x), fmpq(1), 20).contains(arb(3).sqrt())
    for falling in (lambda x: arb(max(3 - x, 0)), lambda x: arb(min(3 - x, 0))):
        with pytest.raises(Unclear):
            roots.zero(falling, fmpq(3), 20)
