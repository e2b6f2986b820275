"""Each part of an error margin by itself. On a real law the slack in one part hides another."""

from math import comb, exp, factorial, pi, sqrt
from types import SimpleNamespace

import pytest
from flint import acb, arb, ctx, fmpq, fmpq_series

from exactq import InputError
from exactq.measures.wait import euler, fixed, fourier, lattice, sojourn
from exactq.measures.wait.curves import Grid
from exactq.measures.wait.delay import Delay
from exactq.numbers.arithmetic import Unclear
from exactq.numbers.series import series_length
from exactq.service.registry import read_law

ONE = 2**96
RHO = fmpq(3, 4)


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(96):
        yield


def smoothness(z, c, served=False):
    """That of a law whose services, as an arrival finds them, all have the length z."""
    law = SimpleNamespace(
        excess=lambda y, n: [arb(1), arb(max(1 - y / z, 0))],
        survival=lambda y: arb(int(y < z) / z),
    )
    return euler._Smoothness(Delay(law, RHO, served), arb(c))


@pytest.mark.parametrize("c", [2**-6, 1, 8, 200])
def test_the_derivatives_of_a_transform_wherever_the_services_end(c):
    for z in (fmpq(1, 999), fmpq(1, 2), fmpq(501, 1000), fmpq(5, 8), fmpq(13, 8), fmpq(833)):
        found = smoothness(z, c)
        assert found.L[0] == 1
        shell = [(low, high) for low, high, mass in found.shells if mass > 0.5]
        low, high = shell[0] if shell else [found.shells[-1][1]] * 2
        assert low < z <= high or (z > high and c * high > euler._ORDER)
        for j in range(1, euler._ORDER + 1):
            bound = found.L[j] * factorial(j)
            assert not bound < z ** (j - 1) * (-c * arb(z)).exp()
            if shell and c * arb(z) < 40:  # past that, the rounding of the other masses is larger
                assert bound > 0.999 * (high ** (j - 1) * (-c * arb(low)).exp())
    assert float(smoothness(fmpq(5, 8), 1).L[3]) == pytest.approx((5 / 8) ** 2 * exp(-1 / 2) / 6)
    rest = smoothness(fmpq(1), 100).L[3] * arb(62.5).exp()
    assert float(rest) == pytest.approx((5 / 8) ** 2 / 6)


def test_the_lemma_that_keeps_the_denominator_from_0():
    for size in (2.0**k for k in range(-6, 9)):
        for z in (size * acb(fmpq(k, 16)).exp_pi_i() for k in range(9)):
            h = 1 - (1 - (-z).exp()) / z
            assert h.real > 0 and h.imag > -1e-20  # noqa: PT018
            assert abs(h) > min(size, 1) / 5


@pytest.mark.parametrize("served", [False, True])
@pytest.mark.parametrize("low", [1 / 8, 1, 3, 3.875, 4, 9])
def test_the_series_that_is_above_every_derivative(low, served):
    """F is (1 - L) / (s D) at most. Each factor is bounded from the shell 1/2 < Z <= 5/8."""
    c, rho, high = 1 / 4, float(RHO), low * 1.25
    found = smoothness(fmpq(3, 5), c, served)
    least = max(low * (1 - rho + rho * min(low / 2, 1) / 5) / sqrt(2), low - 2)
    slope = 2 if low >= 4 else 1 - rho + rho * min((c + high) * 5 / 8, 2)
    with series_length(euler._ORDER + 1):
        t, L = fmpq_series([0, 1]), fmpq_series([x.fmpq() for x in found.L])
        gap, s, least, slope = (arb(x).fmpq() for x in (min(c + high, 2), low, least, slope))
        F = (gap + L - 1) / (s - t) / (least - slope * t - (L - 1 - L[1] * t))
        F *= L if served else 1
    expected = [float(F[m] * factorial(m)) for m in range(euler._ORDER + 1)]
    assert list(map(float, found._on(arb(low), arb(high)))) == pytest.approx(expected, 1e-9, 0)


def test_a_bound_takes_the_worse_end_of_each_ball():
    found, y = smoothness(fmpq(3, 5), 1), arb(1)
    sharp = found._on(y, y)
    found.shells = [(low, high, mass + arb(0, 2**-16)) for low, high, mass in found.shells]
    rough = found._on(y, y)
    assert rough[0] > sharp[0] * 1.00001
    assert rough[1] / rough[0] > sharp[1] / sharp[0] * 1.0001
    series = euler.Inverted(found.delay._replace(law=read_law("exponential")), fmpq(2))
    errors = [series._error(fmpq(1), [size] * 15)[0] for size in (arb(1), arb(1, 0.5))]
    assert errors[1] > 1.49 * errors[0]


def test_a_bound_on_the_derivatives_serves_a_ball_of_heights():
    found, y = smoothness(fmpq(3, 5), fmpq(1, 4)), arb(1)
    assert found._on(y, arb(1.25, 0.25))[0] > 0.999 * found._on(y, arb(1.5))[0]
    assert found.integrals(arb(10, 1))[2] > 0.999 * found.integrals(arb(9))[2]


def test_services_past_the_last_shell_count_in_the_slope():
    found, y = smoothness(fmpq(1), 200), arb(1)
    F, slope, *_ = found._on(y, y)
    assert float(slope / F) == pytest.approx(1 + (1 / 4 + 2 * 3 / 4) * 4 * sqrt(2))


@pytest.mark.parametrize("start", [1, 7, 8, 100])
def test_the_integral_of_a_bound_that_falls_as_slowly_as_it_may(start):
    """Below 8 a bound need not fall at all, and from there on it falls as 1 / y^2."""
    found = smoothness(fmpq(1), 1)
    found._on = lambda low, high: [1 / low.max(arb(8)) ** 2] * (euler._ORDER + 1)
    true = max(8 - start, 0) / 64 + 1 / max(start, 8)
    assert all(0.9999 < x / true < 1.1 for x in found.integrals(arb(start)))


def test_the_differences_of_a_function_whose_derivatives_keep_their_signs():
    series, n = euler.Inverted(Delay(read_law("exponential"), RHO), fmpq(2)), 1000
    series._smoothness.integrals = lambda y: [0, *(factorial(m) / y ** (m + 1) for m in range(4))]
    for m, bound in enumerate(series._differences(n)[1:]):  # F = 1 / y, and each sum telescopes
        true = abs(sum((-1) ** k * comb(m, k) / (series.spacing * (n + k)) for k in range(m + 1)))
        assert 0.9999 < bound / true < 1.01


@pytest.mark.parametrize("m", [1, 2, euler._ORDER])
def test_the_error_of_summing_by_parts(m):
    series, x = euler.Inverted(Delay(read_law("exponential"), RHO), fmpq(10)), fmpq(1)
    left = [arb(3 if k == m else 1e9) for k in range(1, euler._ORDER + 1)]
    error, order = series._error(x, [arb(0), *left])  # an integral of F does not bound its sum
    chord = abs(1 - acb(2 * x / 10).exp_pi_i())
    assert order == m
    assert float(error * chord**m) == pytest.approx(3 * 2 / 10 * (1 - 3 / 4) * exp(18 / 10))


@pytest.mark.parametrize("served", [False, True])
def test_a_series_holds_the_tail_inside_its_period_and_says_nothing_outside(served):
    series = euler.Inverted(Delay(read_law("exponential"), RHO, served), fmpq(3))
    series._take(60)
    assert len(series._terms) == 60 + euler._ORDER  # the error is that of the terms from 60 on
    for x in (fmpq(1, 2), fmpq(1)):
        assert series(x).contains((1 if served else RHO) * arb(-x / 4).exp())
        assert series(x).rad() < 0.05
    assert all(series(fmpq(x)).contains(arb(0.5, 0.49)) for x in (0, 3))
    assert all(series(fmpq(x)).is_finite() for x in (0, 3))


@pytest.mark.parametrize("peak", [8.1, 11.9, 12.1, 15.9])
def test_the_search_for_the_size_of_a_transform_skips_no_box(peak):
    def L(s):
        return acb(arb.nan() if s.imag.rad() > 1.5 else 0.75 if s.imag.contains(peak) else 0.25)

    assert fourier._greatest(L, arb(1), arb(8), arb(16), 7) == 0.75
    assert fourier._greatest(L, arb(1), arb(8), arb(16), 6) is None


def test_the_terms_that_are_left_out_widen_each_value_of_a_fourier_series(monkeypatch):
    monkeypatch.setattr(fourier, "_left_out", lambda *_: arb(5e-4, 5e-4))
    monkeypatch.setattr(fourier, "_DAMPING", 16)
    _, H = fourier.scaled_tails(read_law("exponential"), RHO, fmpq(1, 2), 1)
    assert float(H.rad()) == pytest.approx((1 - 3 / 4) * exp(16 / 8) * 1e-3 / pi, 1e-3)


def test_a_fourier_series_owns_up_to_all_past_its_last_term(monkeypatch):
    heights, tops = [], []
    law = SimpleNamespace(transform_at=lambda s: heights.append(abs(s.imag)) or 1 / (1 + s))
    monkeypatch.setattr(fourier, "_greatest", lambda L, c, *ends: tops.append(ends[:2]) or 1)
    monkeypatch.setattr(fourier, "_left_out", lambda L, rho, c, top: tops.append(top) or arb(0))
    fourier.scaled_tails(law, RHO, fmpq(1, 2), 1)
    (low, high), top = tops
    assert low == 0
    assert 0 <= heights[-1].lower() - top < 1e-20
    assert high > heights[-1]


def test_a_transform_that_may_cross_a_cut_is_refused(monkeypatch):
    monkeypatch.setattr(fourier, "_greatest", lambda *_: None)
    with pytest.raises(InputError, match="branch cut"):
        fourier.scaled_tails(read_law("exponential"), RHO, fmpq(1, 2), 1)


def test_the_next_chord_carries_three_doubts_back_to_a_kink(monkeypatch):
    """e levels off at 2.25 steps, and its next two samples err so as to tilt their chord."""
    samples = [2350, 1350 - 9, 350, 100 + 9, 100 - 9, 100, 100]
    monkeypatch.setattr(lattice, "_sampled", lambda law, step, n: (samples[: n + 1], 9))
    below, above = lattice.residual_bounds(None, fmpq(1000, 2350), 4)
    assert below[2] == 100 >= max(below[3:])
    assert above == [2350, 1350, 359, 118, 100]


@pytest.mark.parametrize("kink", [1, 7, 8, 15])
def test_a_finer_gap_reaches_a_kink_between_its_samples(kink, monkeypatch):
    """The second cell has 16 half parts, and e bends after `kink` of them."""
    e = [10**6 - 64 * k + 1600 * max(16 + kink - k, 0) for k in range(0, 36, 2)]
    monkeypatch.setattr(lattice, "_sampled", lambda law, step, n: (e[: n + 1], 0))
    gap = lattice._finer_gaps(None, fmpq(8 * (e[0] - e[1]), e[0]), 2)[1]
    assert 0 < gap - 100 * kink * (16 - kink) <= 801


def test_a_finer_gap_adds_the_doubts_of_both_its_chords(monkeypatch):
    line = [1000 - j for j in range(10)]
    monkeypatch.setattr(lattice, "_sampled", lambda law, step, n: (line[: n + 1], 10))
    assert lattice._finer_gaps(None, fmpq(8, 1000), 1) == [2 * 10 + 4 * 10 + 1]


def test_each_cell_takes_the_finer_of_its_gaps(monkeypatch):
    found = lattice.residual_bounds(law := read_law("exponential"), fmpq(1, 2), 16)[0]
    monkeypatch.setattr(lattice, "_finer_gaps", lambda *_: [])
    assert found[0] > lattice.residual_bounds(law, fmpq(1, 2), 16)[0][0]


def test_one_sample_that_is_not_finite_spoils_the_lattice():
    law = SimpleNamespace(transform_only=False, excess=lambda step, n: [arb(1), arb.nan()])
    with pytest.raises(Unclear):
        lattice._sampled(law, fmpq(1), 1)


def test_each_part_of_a_mixture_weighs_by_its_share_of_the_work():
    law = read_law("mixture:(exponential)*1@0.5,(laplace:1/sqrt(1+s))*3@0.5")
    twin = read_law("mixture:(exponential)*1@0.5,(gamma:1/2)*3@0.5")
    found, true = lattice._excess(law, fmpq(1, 4), 4), twin.excess(fmpq(1, 4), 4)
    assert law.transform_only
    assert all(x.overlaps(y) and x.rad() < 0.05 for x, y in zip(found, true, strict=True))


def test_the_lattice_passes_on_the_error_of_each_series(monkeypatch):
    exact_exp, exact_inverse, given = fixed.exp, fixed.inverse, []

    def rough_exp(series, n, one):
        given.append(series.coeffs())
        return exact_exp(series, n, one)[0], 7

    def rough_inverse(series, error, n, one):
        given.append(error)
        return exact_inverse(series, error, n, one)[0], arb(one // 128, one // 128)

    monkeypatch.setattr(fixed, "exp", rough_exp)
    monkeypatch.setattr(fixed, "inverse", rough_inverse)
    tails = lattice.tails(RHO, [ONE, ONE // 2, 0, 0])
    assert given == [[-ONE * 3 // 8, 0, ONE * 3 // 8], 3 * 7]
    assert [float(x.rad()) for x in tails[1:]] == pytest.approx([(1 - 3 / 4) / 64] * 3)


def hinge(corner):
    """A falling function that is convex in exp(rho x), and straight in it before its corner."""
    return lambda x: (1 - arb(RHO * (x - corner)).exp()).max(arb(0)) / 2


@pytest.mark.parametrize("step", [fmpq(1, 16), fmpq(1), fmpq(4)])
@pytest.mark.parametrize("corner", [1, 4, 7, 9, 12, 15, 20, 40])
def test_the_polygons_hold_the_most_bent_curves(step, corner):
    G = hinge(corner * step / 8)
    lows, highs = sojourn._polygons(Grid(RHO, step, [G(j * step) for j in range(6)]), 4, ONE)
    for k in range(3 * 8):
        j, part = k // 8, fmpq(k % 8, 8)
        low, high = ((1 - part) * side[j] + part * side[j + 1] for side in (lows, highs))
        assert not low > G(k * step / 8) * ONE
        assert not high < G(k * step / 8) * ONE
    if corner == 40 and step < 1:
        assert all(G(j * step) - fmpq(lows[j], ONE) < 1e-20 for j in range(4))
        assert fmpq(highs[0], ONE) - G(0) < (G(0) - G(step)) * step / 10


def test_the_polygons_round_outward():
    [low], [high] = sojourn._polygons(Grid(RHO, fmpq(4, 3), [arb(0.5, 2**-6)] * 3), 1, 2**20)
    assert low / 2**20 <= 0.5 - 2**-6 - 2**-5  # a node's radius, and the gap that a drop may hide
    assert high / 2**20 >= 0.5 + 2**-6 + 2**-5 / 4
    assert sojourn._polygons(Grid(RHO, fmpq(1), [arb(0.5, 0.125)] * 3), 1, 1) == ([0], [1])
    assert sojourn._polygons(Grid(RHO, fmpq(1), [arb(0.5)] * 3), 1, 3) == ([1], [2])


@pytest.mark.parametrize("doubt", [0, 8])
def test_an_average_allows_for_each_weight_that_was_rounded(doubt):
    means = [arb(1), arb(1), arb(0, doubt / ONE)]
    found = sojourn._averaged(Grid(fmpq(0), fmpq(1), [arb(0)] * 5), means)
    assert float(found[0].rad() * ONE) == pytest.approx(2 * 3 * (doubt + 1))


def test_the_sojourn_is_narrow_at_0_and_between_nodes():
    step = fmpq(1, 16)
    waits = Grid(RHO, step, [RHO * arb(-j * step / 4).exp() for j in range(12)])
    H = sojourn.Served(waits, read_law("exponential"))
    for x in (fmpq(0), step * 5 / 2, 4 * step):
        assert H(x).contains(arb(-x / 4).exp())
        assert H(x).rad() < 4e-4


def test_the_tangents_at_a_corner_and_on_either_side_of_it():
    H = sojourn.Tangents(hinge(fmpq(2)), RHO, fmpq(1, 4), fmpq(3))
    for x, low, high in ((0, 0.5, 1), (0.25, 0.5, 0.5), (2, 0, 0.5), (2.75, 0, 0)):
        found = H(arb(x).fmpq())
        assert [float(found.lower()), float(found.upper())] == pytest.approx([low, high], abs=1e-8)


def test_the_tangents_allow_for_the_width_of_the_wait():
    H = sojourn.Tangents(lambda x: arb(0.5, 2**-8), RHO, fmpq(1), fmpq(2))
    assert H(fmpq(1)).contains(0.5 + arb(0, 2**-8 * 0.999))
    assert H(fmpq(1)).upper() > 0.5 + 2**-7 / (1 - exp(-3 / 4))
    assert H(fmpq(2)).lower() <= 0.5 - 2**-8
