"""Each bound on an error, where the method is so coarse that the bound alone holds the truth."""

from random import Random
from types import SimpleNamespace

import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import Limits, Model, evaluate
from exactq.measures.wait import bounded, deterministic, fourier, gamma, lattice, precise
from exactq.measures.wait.curves import Extended, Grid, at_most
from exactq.measures.wait.delay import Delay
from exactq.numbers.arithmetic import Arithmetic
from exactq.quantities.solved import Solved
from exactq.service.registry import read_law
from tests.measures.routes import mp


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(96):
        yield


def exponential_tail(rho, x):
    return rho * arb((rho - 1) * x).exp()


@pytest.mark.parametrize("rho", [fmpq(1, 10), fmpq(9, 10)])
def test_the_poles_that_are_left_out(rho):
    z = acb(-rho * arb(-rho).exp())
    for m in (1, 2, 5):
        for x in (fmpq(1), fmpq(5, 2), fmpq(7)):
            ball = deterministic._over_poles(rho, x, z, m)
            assert ball.contains(deterministic._erlang_sum(rho, x))
            assert ball.rad() < (rho / (6 * m)) ** arb(x)


@pytest.mark.parametrize("negligible", [1e9, 1, 1e-3])
def test_the_terms_that_are_left_out_of_the_gamma_series(negligible):
    for rho, x in ((fmpq(1, 2), fmpq(1, 2)), (fmpq(9, 10), fmpq(2)), (fmpq(9, 10), fmpq(8))):
        ball = gamma._series(fmpq(1), rho, x, arb(negligible))
        assert ball.contains(exponential_tail(rho, x))
        assert ball.rad() < negligible


@pytest.mark.parametrize(("x", "last"), [(1, 0), (4, 3), (4.5, 4)])
def test_the_gamma_series_goes_on_until_each_term_is_half_the_one_before(x, last):
    """At rho = 1/2 that is so from n = x on. The last term taken then bounds all the rest."""

    def integrand(y):
        density = y ** (last - 1) * mp.exp(-y) / mp.factorial(last - 1)
        return ((x - y) / 2) ** last * mp.exp((x - y) / 2) / mp.factorial(last) * density

    term = mp.quad(integrand, [0, x]) if last else mp.exp(x / 2)
    ball = gamma._series(fmpq(1), fmpq(1, 2), arb(x).fmpq(), arb.pos_inf())
    assert float(ball.rad()) == pytest.approx(float(term) / 2)


@pytest.mark.parametrize("shape", [3, 8, 20])
def test_the_gamma_contour_passes_to_the_right_of_the_complex_poles(shape):
    for rho, x in ((fmpq(1, 50), fmpq(2)), (fmpq(9, 10), fmpq(3, 2)), (fmpq(9, 10), fmpq(5))):
        true = precise.tail(precise.route(Delay(read_law(f"erlang:{shape}"), rho)), x, 80)
        with ctx.workprec(48):
            ball = gamma._integral(fmpq(shape), rho, x)
        assert ball.contains(true)
        assert ball.rel_accuracy_bits() > 20


def test_the_gamma_contour_passes_above_the_highest_poles():
    rho, x = fmpq(9, 10), fmpq(7)
    true = precise.tail(precise.route(Delay(read_law("erlang:24"), rho)), x, 300)
    with ctx.workprec(256):
        assert gamma._integral(fmpq(24), rho, x).contains(true)


def test_the_gamma_denominator_on_a_wide_ball():
    g, rho = arb(2.5), arb(0.75)
    for middle in (acb(-0.25, 0.125), acb(-1, 2), acb(3)):
        ball = gamma._denominator(g, rho, middle + arb(0, 2**-10))
        ends = [middle + side * 0.999 * 2**-10 for side in (-1, 1)]
        assert all(ball.contains((z - rho) * (1 + z / g) ** g + rho) for z in ends)
    assert not gamma._denominator(g, rho, acb(-3, arb(0, 0.1))).is_finite()
    assert not gamma._denominator(g, rho, acb(-3, arb(0, 1e-20))).is_finite()


def test_a_cut_says_what_it_neglects():
    cut = bounded._cut(Delay(read_law("exponential"), fmpq(99, 100)), fmpq(1000))
    assert float(cut.neglected / arb(-cut.longest).exp()) == pytest.approx(99)
    cut = bounded._cut(Delay(read_law("exponential"), fmpq(99, 100), True), fmpq(1000))
    assert float(cut.neglected / arb(-cut.longest).exp()) == pytest.approx(100)


def test_a_grid_that_fails_leaves_the_whole_range():
    assert at_most(arb.nan(), fmpq(1, 2)).contains(arb(0.25, 0.2499))


def test_the_quantile_of_a_heavy_tail_lies_past_the_first_guess():
    model = Model("pareto:1.5", rho="1/2")
    with Limits(work=200_000):
        low, high = evaluate(model, "wait_quantile", at="0.999").bounds()
    # So far out, one long residual service makes the wait: P(W > x) is near 2 / sqrt(27 x).
    assert 0.99 < low / (4e6 / 27) < high / (4e6 / 27) < 1.01


@pytest.mark.parametrize("time", ["wait", "sojourn"])
def test_every_delay_is_above_a_negative_time(time):
    with Arithmetic(64) as balls:
        assert Solved(Model(rho="1/2"), balls).time_tail(time, fmpq(-1)) == 1


@pytest.mark.parametrize("step", [fmpq(1, 4), fmpq(3)])
def test_a_grid_between_its_nodes(step):
    rho = fmpq(1, 2)
    grid = Grid(rho, step, [exponential_tail(rho, j * step) for j in range(6)])
    for k in (1, 5, 9, 11, 19, 25, 39):
        ball, true = grid(k * step / 10), exponential_tail(rho, k * step / 10)
        assert ball.contains(true)
        assert ball.rad() < true * step**2 / 2
    assert all(grid(j * step) is node for j, node in enumerate(grid.nodes))


@pytest.mark.parametrize("back", [1, 4, 8, 9])
def test_a_grid_is_carried_on_from_every_node_of_its_last_window(back):
    law, rho, step = read_law("deterministic"), fmpq(1, 2), fmpq(1, 8)
    nodes = [arb(rho), *(deterministic.tail(rho, j * step) for j in range(1, 60))]
    nodes[-back] *= 2
    curve = Extended(Grid(rho, step, nodes), law, fmpq(1), arb(0))
    assert curve(fmpq(20)).contains(2 * deterministic.tail(rho, fmpq(20)))


@pytest.mark.parametrize("start", [fmpq(1), fmpq(3, 4)])
def test_the_lattice_is_exact_for_a_linear_residual_tail(start):
    rho = fmpq(4, 5)
    busy = rho * start / (1 - rho + rho * start)
    tails = lattice.tails(rho, [int(start * max(4 - j, 0) * 2**94) for j in range(14)])
    assert len(tails) == 14
    with ctx.workprec(200):
        for j, ball in enumerate(tails):
            assert ball.contains(deterministic._erlang_sum(busy, fmpq(j, 4)))
            assert ball.rad() < 1e-20


@pytest.mark.parametrize("law", ["exponential", "gamma:1/3", "uniform:0,2", "pareto:1.5"])
@pytest.mark.parametrize("bits", [48, 96])
def test_the_lattice_tails_bracket_a_smooth_residual_tail(law, bits):
    law, step = read_law(law), fmpq(3, 10)
    true = law.excess(step / 3, 3 * 40)
    with ctx.workprec(bits):
        below, above = lattice.residual_bounds(law, step, 40)
    for k in range(1, 3 * 40):
        j, part = k // 3, fmpq(k % 3, 3)
        low, high = ((1 - part) * side[j] + part * side[j + 1] for side in (below, above))
        assert not low > true[k] * 2**bits
        assert not high < true[k] * 2**bits
        assert high - low < 2**bits // 8 or bits == 48  # where rounding widens them


@pytest.mark.parametrize("rho", [fmpq(0), fmpq(1, 2), fmpq(19, 20)])
@pytest.mark.parametrize("step", [fmpq(1, 20), fmpq(1), fmpq(2)])
@pytest.mark.parametrize("damping", [2, 13])
def test_a_short_fourier_series(rho, step, damping, monkeypatch):
    monkeypatch.setattr(fourier, "_DAMPING", damping)  # at 2, the later periods count too
    # Half the services take no time, so the transform does not fall and the cut counts.
    balls = fourier.scaled_tails(read_law("laplace:(1+1/(1+2*s))/2"), rho, step, 9)
    assert len(balls) == 10
    for j, ball in enumerate(balls):
        assert ball.contains(arb((rho - 1) * j * step / 2).exp())
        assert ball.rad() < step / 5 or step >= 1 or damping == 2


@pytest.mark.parametrize("value", [0, 1j, -1j, -1, 0.1j])
@pytest.mark.parametrize("top", [4.01, 30])
def test_the_terms_that_a_fourier_series_leaves_out(value, top):
    """A transform may take any value in the unit disc, so try the worst ones all the way up."""
    rho, missing = 0.99, 0.99 * (1 - value)

    def size(y):
        return abs((1j * y * value - missing) / (y * y * (1j * y - missing)))

    bound = fourier._left_out(lambda s: acb(value), fmpq(99, 100), arb(0), arb(top))
    assert mp.quad(size, [top, mp.inf]) < float(bound)
    assert float(bound) == pytest.approx(
        (abs(value) / top + rho / top**2) / (1 - 2 * rho / top), 0.01
    )


class Blurred:
    """A law of a few times whose excess comes as wide balls, with the truth at their edges."""

    transform_only = False

    def __init__(self, times, radius, random):
        self.times, self.radius, self.random = times, radius, random

    def true(self, y):
        n, total = len(self.times), sum(self.times)
        return sum(max(fmpq(t * n, total) - y, 0) for t in self.times) / fmpq(n)

    def excess(self, step, n):
        sides = (self.random.choice((-0.999, 0.999)) * self.radius for _ in range(n))
        balls = (self.true(j * step) + arb(side, self.radius) for j, side in enumerate(sides, 1))
        return [arb(1), *balls]


@settings(max_examples=150)
@given(
    st.lists(st.integers(0, 30), min_size=1, max_size=3).filter(any),
    st.integers(1, 200),
    st.sampled_from([0, 2**-8, 2**-5]),
    st.sampled_from([8, 64]),
    st.integers(0, 99),
)
def test_the_lattice_tails_bracket_a_residual_tail_that_is_known_roughly(
    times, step, radius, cells, seed
):
    law, step = Blurred(times, radius, Random(seed)), fmpq(step, 97)
    below, above = lattice.residual_bounds(law, step, cells)
    kinks = [fmpq(t * len(times), sum(times)) / step for t in times]
    for k in [*kinks, *(fmpq(k, 2) for k in range(2 * cells))]:
        if (j := int(k.floor())) < cells:
            low, high = ((j + 1 - k) * side[j] + (k - j) * side[j + 1] for side in (below, above))
            assert 0 <= low <= law.true(k * step) * 2**96 <= high


@pytest.mark.parametrize("side", [-1, 1])
def test_the_doubt_in_a_sample_covers_its_radius_and_its_rounding(side):
    ball = arb(5.875, 1.25) / 2**96
    law = SimpleNamespace(transform_only=False, excess=lambda step, n: [ball])
    (sample,), doubt = lattice._sampled(law, fmpq(1), 0)
    assert abs(5.875 + 1.25 * side - sample) <= doubt


@pytest.mark.parametrize("doubt", [1, 100])
def test_a_gap_allows_for_samples_that_hide_a_kink(doubt):
    """The truth bends by 4 doubts at either end of cell 1, and the samples lie on a line."""
    e = [10**6 - 1000 * j for j in range(5)]
    assert lattice._gaps(e, fmpq(1, 1000), doubt)[1] >= 4 * doubt


def test_the_size_of_a_transform_far_out():
    bound = fourier._far_integral(lambda z: 1 / z, arb(0), arb(10))
    assert 1 / 200 < bound < 1.5 / 200
    assert fourier._far_integral(lambda z: acb(arb.nan()), arb(0), arb(10)).overlaps(arb("0.1"))


def test_a_small_chance_of_a_short_wait_has_its_digits_too():
    low, high = evaluate(Model("uniform:0,2", "0.9999"), "wait_cdf", at=1).bounds()
    assert 0 < high - low < low / 50_000


def test_many_poles_are_left_out():
    """Far along the chain of poles, their bound is nearly reached."""
    rho, x = fmpq(1, 2), fmpq(40)
    with ctx.workprec(600):
        z = acb(-rho * arb(-rho).exp())
        assert deterministic._over_poles(rho, x, z, 12).contains(deterministic._erlang_sum(rho, x))


def test_a_kink_in_the_middle_of_a_cell_is_as_far_below_the_chord_as_can_be():
    e = [max(15_000 - 10_000 * j, 0) for j in range(4)]  # it reaches 0 at 1.5 steps
    assert 2_500 <= lattice._gaps(e, fmpq(2, 3), 0)[1] <= 2_501


def test_a_gap_is_rounded_up():
    assert lattice._gaps([9, 4, 2, 3], fmpq(1), 0)[1] >= (3 + 3) / 4
    assert lattice._gaps([100, 67, 67], fmpq(1, 3), 0)[0] >= 100 / 3 - 33  # e falls at slope 1


@pytest.mark.parametrize(
    ("name", "far", "near"), [("wait_tail", "9", "0.1"), ("wait_quantile", "0.9999", "0.51")]
)
def test_a_coarse_grid_for_a_far_point_does_not_serve_a_near_one(name, far, near):
    with Limits(work=100_000):  # each grid has the fewest cells
        low, high = evaluate(Model("uniform:0,2", "1/2"), name, at=[far, near])[near].bounds()
    assert high - low < low / 50_000


def test_a_quantile_near_0_has_its_digits():
    low, high = evaluate(Model("lognormal:1", "0.9"), "wait_quantile", at="0.1001").bounds()
    assert high - low < low / 50_000
