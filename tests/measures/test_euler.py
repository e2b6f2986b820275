"""Euler's series: each bound against the truth, with so few terms that the bound counts."""

from fractions import Fraction

import pytest
from flint import acb, acb_series, arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import Model, evaluate
from exactq.measures.wait import euler, precise
from exactq.measures.wait.delay import Delay
from exactq.numbers.series import series_length
from exactq.service.registry import read_law

TRANSFORMS = {
    "deterministic": lambda s: (-s).exp(),
    "exponential": lambda s: 1 / (1 + s),
    "hyperexponential:1@0.99,101@0.01": lambda s: 0.99 / (1 + s / 2) + 0.01 / (1 + s * 50.5),
}
delays = st.builds(
    Delay,
    st.sampled_from(list(TRANSFORMS)).map(read_law),
    st.sampled_from([fmpq(1, 10), fmpq(4, 5), fmpq(999, 1000)]),
    st.booleans(),
)


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(96):
        yield


@settings(max_examples=30)
@given(delays, st.sampled_from([3, 40, 5000]), st.sampled_from([2, 20, 150]), st.integers(1, 9))
def test_a_short_series_holds_the_true_tail(delay, period, terms, tenths):
    series, x = euler.Inverted(delay, fmpq(period)), fmpq(period * tenths, 10)
    series._take(terms)
    assert series(x).contains(precise.tail(precise.route(delay), x, 60))


def test_the_later_periods_are_owned_up_to(monkeypatch):
    monkeypatch.setattr(euler, "_DAMPING", 2)
    series = euler.Inverted(Delay(read_law("exponential"), fmpq(999, 1000)), fmpq(100))
    series._take(200)
    true = (arb(-50) / 1000).exp() * fmpq(999, 1000)
    assert series(fmpq(50)).contains(true)
    assert series(fmpq(50)).rad() < 0.1


@given(delays, st.integers(-12, 6), st.sampled_from([1, 1000]))
def test_the_bounds_on_the_derivatives(delay, octave, slowness):
    c, y = arb(1) / slowness, arb(2) ** octave
    bounds = euler._Smoothness(delay, c)._on(y, y * 1.25)
    for height in (y, y * 1.25):
        with series_length(euler._ORDER + 1):
            s = acb_series([acb(c, height), 1])
            L = TRANSFORMS[str(delay.law)](s)
            F = (1 / (s - (1 - L) * arb(delay.rho)) - 1 / s) * (L if delay.served else 1)
        assert all(abs(F[m]) * arb.fac_ui(m) < bound for m, bound in enumerate(bounds))


def test_the_integrals_cover_the_bounds_all_the_way_up():
    smoothness = euler._Smoothness(Delay(read_law("exponential"), fmpq(1, 2)), arb(1))
    for start in (3, 50):
        steps = [arb(start) * 1.01**k for k in range(700)]
        summed = sum(smoothness._on(y * 1.01, y * 1.01)[2] * y / 100 for y in steps)
        assert summed < smoothness.integrals(arb(start))[2] < 4 * summed


def test_a_heavy_tail_in_heavy_traffic_gets_six_digits():
    low, high = evaluate(Model("pareto:2.5", rho="0.999"), "wait_quantile", at="0.99").bounds()
    assert 4260 < low < high < low * Fraction("1.000001") < 4276  # a lattice gives the outer two


def test_far_bounds_hold_the_precise_values():
    law = "mixture:(gamma:1/2)*1@0.5,(gamma:1/2)*1@0.5"
    series = euler.Inverted(Delay(read_law(law), fmpq(999, 1000), True), fmpq(9000))
    assert series.sharpened(fmpq(5000), arb(1), 1e-6)
    true = precise.tail(
        precise.route(series.delay._replace(law=read_law("gamma:1/2"))), fmpq(5000), 50
    )
    assert series(fmpq(5000)).contains(true)
    assert series(fmpq(5000)).rel_accuracy_bits() > 22
    assert not euler.Inverted(series.delay, fmpq(2)).sharpened(fmpq(1), arb(1), 1e-6)
