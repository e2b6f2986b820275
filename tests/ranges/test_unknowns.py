"""What is said of a function of rho that is not rational, against its closed form."""

from itertools import product

import pytest
from flint import arb, arb_series, fmpq

from exactq import Limits, Model
from exactq.numbers.arithmetic import Arithmetic, Unclear
from exactq.ranges.algebra.functions import RHO, C
from exactq.ranges.algebra.sequences import sequences
from exactq.ranges.algebra.times import distribution
from exactq.ranges.algebra.unknowns import Place, Unknown, Unknowns, inverse
from exactq.ranges.box import read_box
from exactq.ranges.signs.axis import Axis
from exactq.ranges.split.cases import Cases
from tests.ranges.support import HALF, HIGH, LOW, deterministic

ZERO, ONE = fmpq(0), fmpq(1)


def family(law="exponential"):
    return Cases(read_box(law, {"rho": "0..1", "c": "1..2"}, False, None)).family


@pytest.mark.parametrize("low", [ZERO, HALF])
def test_series_enclose_the_poisson_tails_and_the_chances_of_a_long_queue(low):
    axis, high = Axis(ZERO, HIGH), low + fmpq(1, 2**20)
    known, place = deterministic(axis, by_tails=True), Place(low, high, 6, 128)
    assert known.w(0) == deterministic(axis).w(0) == 0
    for rho in (low + (high - low) / 3, (low + high) / 2):
        with Arithmetic(256):
            x = arb_series([rho, 1], prec=6)
            T = 1 - (-x).exp() * (1 + x + x**2 / 2 + x**3 / 6)
            beyond = 1 - (1 - x) * ((2 * x).exp() - x * x.exp())
        for value, truth in ((known.T(3), T), (1 - (1 - RHO) * known.w(2), beyond)):
            series = axis.unknowns.series(value, place)
            assert all(series[k].contains(truth[k]) for k in range(6))
            assert series[0].rad() < 1e-5


def test_a_load_below_0_has_no_series():
    axis = Axis(LOW, HIGH)
    with pytest.raises(Unclear):
        axis.unknowns.series(deterministic(axis, RHO - HALF).a(0), Place(LOW, HIGH, 1, 128))


def test_a_load_that_is_no_line_may_have_its_extremes_inside():
    axis = Axis(LOW, HIGH)
    unknowns, place = axis.unknowns, Place(LOW, HIGH, 1, 128)
    assert unknowns.ends(1 - RHO / 2, place) == (fmpq(5, 8), fmpq(7, 8))
    assert unknowns.ends(RHO * (1 - RHO), place)[1] >= LOW
    low, high = unknowns.ends(deterministic(axis).a(0), place)
    assert low <= arb(-HIGH).exp() < arb(-LOW).exp() <= high
    for pole in (place, Place(HALF, HALF, 1, 128)):
        with pytest.raises(Unclear):
            unknowns.ends(1 / (RHO - HALF), pole)


@pytest.mark.parametrize("ball", [arb(0), arb(0, 1)])
def test_what_may_be_0_has_no_inverse(ball):
    with pytest.raises(Unclear):
        inverse(arb_series([ball, 1], prec=2))


def test_only_an_identity_vanishes():
    axis = Axis(LOW, HIGH)
    assert not axis.unknowns.vanishes(deterministic(axis).a(0) - HALF)


def test_a_slope_is_defined_by_the_slope_of_the_definition():
    axis = Axis(LOW, HIGH)
    known, unknowns = deterministic(axis), axis.unknowns
    rise = 1 / known.a(0)  # G_2 = e^rho + e^(2 rho) - rho e^rho
    assert unknowns.expanded(unknowns.slope(known.G(2))) == 2 * rise**2 - RHO * rise
    assert unknowns.slope(HALF) == 0
    heavy = family("lognormal:1")
    assert heavy.unknowns.slope(RHO * heavy.moment(2)) == heavy.moment(2)


def test_a_definition_that_is_too_long_stays_unclear():
    axis = Axis(LOW, HIGH)
    value = deterministic(axis).G(20)
    for _ in range(2):
        with Limits(work=4_000), pytest.raises(Unclear):
            axis.unknowns.expanded(value)


def test_a_sign_that_no_ball_shows_is_exact_or_else_unclear():
    """For gamma service of shape 1/2, a_0 is 2/3 at rho = 5/8."""
    unknowns, rho = Unknowns(), fmpq(5, 8)
    a = sequences(Model("gamma:1/2", "1/2").service, RHO, unknowns, False).a
    blur = unknowns.named("blur", Unknown(lambda place: place.series(arb(0, 1))))
    tiny = fmpq(1, 2**9000)
    for side in (-1, 0, 1):
        assert unknowns.sign_at(3 * a(0) - 2 + side * tiny * RHO, rho) == side
    assert unknowns.sign_at(blur * (RHO - rho), rho) == 0
    with pytest.raises(Unclear):
        unknowns.sign_at(blur, rho)


def exponential(time, kind, rho, x):
    """At an M/M/1 queue the sojourn is exponential, and so is the wait if there is one."""
    chance, rate = arb(rho if time == "wait" else 1), arb(1 - rho)
    return (
        chance * (-rate * x).exp() if kind == "tail" else ((chance / (1 - x)).log() / rate).max(0)
    )


@pytest.mark.parametrize("time", ["wait", "sojourn"])
@pytest.mark.parametrize("kind", ["tail", "quantile"])
def test_a_tail_or_a_quantile_is_enclosed_up_to_the_ends_of_the_load(time, kind):
    x, near = family(), fmpq(1, 2**10)
    places = (ZERO, ZERO), (ZERO, LOW), (HALF, HIGH), (HIGH, ONE)
    for (low, high), at in product(places, (HALF, RHO / 2 + LOW)):
        asked = distribution(x, time, kind, at), Place(low, high, 1, 64)
        if (high == 0 and time == "sojourn") or (high == 1 and kind == "quantile"):
            with pytest.raises(Unclear):
                x.unknowns.series(*asked)
            continue
        ball = x.unknowns.series(*asked)[0]
        assert high > 0 or ball == 0
        for rho in (low + near, high - near) if high else ():
            point = at if at == HALF else at.at(rho)
            assert ball.overlaps(exponential(time, kind, rho, point))


def test_a_tail_moves_with_its_load_or_its_time_and_cannot_follow_the_costs():
    x = family()
    fixed, costly = (x.other(x.given._replace(rho=load)) for load in (HALF, C / 4))
    for source, at in product((x, fixed), (ONE, RHO)):
        slope = x.unknowns.slope(distribution(source, "wait", "tail", at))
        assert (slope == 0) == (source is fixed and at == ONE)
    for source, at in ((x, C), (costly, ONE)):
        with pytest.raises(Unclear):
            distribution(source, "wait", "tail", at)
