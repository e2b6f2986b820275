"""The parts of the prover that give a sign or a bound, each against the values at points."""

from itertools import product

import pytest
from flint import arb, fmpq, fmpz_poly

from exactq import InputError, Limits, Model, evaluate, prove, solve
from exactq.language.indices import Coverage
from exactq.numbers.arithmetic import Unclear, sign
from exactq.numbers.rational import to_fmpq
from exactq.policy import Policy
from exactq.ranges.algebra.family import Family, Parameters
from exactq.ranges.algebra.functions import NAMES, RHO, C, F, Function, variable
from exactq.ranges.algebra.unknowns import Unknown
from exactq.ranges.signs.axis import Axis
from exactq.ranges.signs.descartes import most_roots, steady_sign
from exactq.ranges.signs.roots import Curve, Cut, Point, Stretch, closed
from exactq.ranges.signs.taylor import _sure_sign
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cells import (
    ANY,
    NEGATIVE,
    POSITIVE,
    ZERO,
    Corner,
    Space,
    _has_zero_face,
    joined,
)
from exactq.ranges.split.forks import Path, Region, explore
from exactq.ranges.split.scope import Followed, Forking
from tests.ranges.support import HALF, HIGH, LOW, deterministic

THETA = variable(NAMES.index("theta"))
FRAME = (fmpq(1), fmpq(3)), (fmpq(2), fmpq(6))
POINTS = list(product((LOW, HALF, HIGH), map(fmpq, (1, 2, 3)), map(fmpq, range(2, 7))))


def box():
    space = Space(Axis(LOW, HIGH), FRAME)
    return space, space.whole


def at(value, rho, c=0, f=0):
    if not isinstance(value, Function):
        return value
    point = (rho, fmpq(c), fmpq(f), *[fmpq(0)] * (value.top.context().nvars() - 3))
    return value.top(*point) / value.bottom(*point)


def holds(cell, rho, c, f):
    """Whether a point is in a cell, by plane geometry."""
    if not cell.stretch.holds(closed(Point(rho), Point(rho))):
        return False
    xs, ys = ([at(corner.costs[k], rho) for corner in cell.corners] for k in (0, 1))
    turns = {
        sign((xs[k] - xs[k - 1]) * (f - ys[k]) - (ys[k] - ys[k - 1]) * (c - xs[k]))
        for k in range(len(xs))
    }
    return (
        (min(xs) <= c <= max(xs) and min(ys) <= f <= max(ys) and not {-1, 1} <= turns)
        and all(at(side, rho, c, f) != 0 for corner in cell.corners for side in corner.open_sides)
        and all(sign(at(value, rho, c, f)) in signs for value, signs in cell.doubts)
    )


@pytest.mark.parametrize(
    "value",
    [
        F - 2 * C,
        F - 8 * RHO * C,
        (C - 4 * RHO) / (RHO - 1),
        C + F - 3,
        2 * RHO - 1,
        (F - 4) ** 2 * (C - 2) * (1 - 2 * RHO),
        (F - 2 * C) / (C - 5),
        C * F - 12 * RHO,
        (C - 1) ** 2 + (F - 2) ** 2,
        (C - 1) * (F - 2) + (C - 1) ** 3 + (F - 2) ** 2 * (4 * RHO - 1),
        C * F - 18,
    ],
    ids=range(11),
)
def test_each_point_is_in_one_cell_of_its_sign_and_in_no_other(value):
    space, whole = box()
    cut = space.where([whole], C + F - 8, NEGATIVE)
    for cells, end, kinds in (
        ([whole], 10, (ZERO, POSITIVE)),
        (cut, 8, (ANY - POSITIVE, ANY - ZERO)),
    ):
        for signs in kinds:
            found = space.where(cells, value, signs)
            for rho, c, f in POINTS[::2]:
                inside = c + f < end and sign(at(value, rho, c, f)) in signs
                assert sum(holds(cell, rho, c, f) for cell in found) == inside


def test_bisection_loses_no_point_and_is_certain_of_no_other():
    space, whole = box()
    value, bisection = C * F - 6, Bisection(space)
    [cell] = space.where([whole], value, ANY - NEGATIVE)
    bisection.add(cell, None)
    bisection.budget = 6
    certain = [cell for cell, _ in bisection.certain()]
    assert certain and not any(cell.doubts for cell in certain)  # noqa: PT018
    for rho, c, f in POINTS:
        assert any(holds(cell, rho, c, f) for cell, _ in bisection.left) == (c * f >= 6)
        assert c * f >= 6 or not any(holds(cell, rho, c, f) for cell in certain)


@pytest.mark.parametrize("guess", [-9, 0, 2, 9])
def test_a_ceiling_is_right_in_each_of_its_cases(guess):
    space, whole = box()
    cases = list(explore(Region(space, [whole]), lambda path: path.ceiling(F - 2 * C, guess)))
    assert sorted(n for _, n in cases) == list(range(-4, 5))
    for region, n in cases:
        inside = [x for x in POINTS[:15] if any(holds(cell, *x) for cell in region.cells)]
        assert {f - 2 * c for _, c, f in inside} == {n}


@pytest.mark.parametrize(("x", "y", "z"), list(product((-1, 1), repeat=3)))
def test_an_envelope_is_sharp_where_each_term_has_its_extreme_at_one_corner(x, y, z):
    space, whole = box()
    narrow = space.where(space.where([whole], C - 2, NEGATIVE), F - 3, POSITIVE)
    value = x * THETA * RHO + y * F**2 + z * C * 100
    for cells, cs, fs in (([whole], (1, 3), (2, 6)), (narrow, (1, 2), (3, 6))):
        points = product((0, 1), (LOW, HIGH), cs, fs)
        values = [x * k * c * rho + y * f**2 + z * c * 100 for k, rho, c, f in points]
        assert space.envelope(cells).bounds(value) == (min(values), max(values))
        if cells == [whole]:
            assert space.rough_signs(value - max(values)) == {-1, 0}
            assert space.rough_signs(value - min(values)) == {0, 1}
            assert space.rough_signs(value - min(values) + fmpq(1, 99)) == {1}


@pytest.mark.parametrize("value", [THETA**2, THETA / C, THETA / F, 1 / (1 + THETA)], ids=range(4))
def test_an_envelope_knows_no_sign_where_its_extremes_may_lie_inside(value):
    space, _ = box()
    assert space.rough_signs(value + 1) == ANY


def test_the_bounds_of_a_function_hold_its_least_and_greatest_values():
    axis = Axis(LOW, HIGH)
    bowl = (2 * RHO - 1) ** 2
    for value in (RHO / 3, -RHO / 3, 1 / (1 + RHO), bowl, -bowl, bowl - fmpq(1, 8), RHO - bowl):
        low, high = axis.bounds(value, axis.span)
        assert all(low <= value.at(fmpq(k, 16)) <= high for k in range(4, 13))
    assert axis.bounds(bowl, axis.span)[0] == 0 == axis.bounds(-bowl, axis.span)[1]
    low, high = axis.bounds(deterministic(axis).a(0), axis.span)
    assert low < arb(-HIGH).exp() < arb(-LOW).exp() < high
    for pole in (LOW, HALF, HIGH):
        with pytest.raises(Unclear):
            axis.bounds(1 / (RHO - pole), axis.span)


def test_a_hull_is_just_around_its_stretches():
    axis, ends = Axis(LOW, HIGH), [Point(fmpq(k, 21)) for k in (7, 8, 10, 11)]
    span = axis.hull(closed(*ends[:2]), closed(*ends[2:]))
    assert 0 < ends[0].low - span.low < fmpq(1, 2048) > span.high - ends[3].low > 0
    assert axis.hull(axis.whole) is axis.span


def test_a_stretch_knows_which_ends_it_holds():
    low, high = Point(LOW), Point(HIGH)
    for without_low, with_high in product((False, True), repeat=2):
        stretch = Stretch(Cut(low, without_low), Cut(high, with_high))
        expected = [without_low, False, not with_high]
        assert [stretch.leaves_out(x) for x in (LOW, HALF, HIGH)] == expected
        assert [not stretch.holds(closed(x, x)) for x in (low, Point(HALF), high)] == expected
        assert [stretch.is_sliver(x, x) for x in (LOW, HALF, HIGH)] == expected
        assert not stretch.is_sliver(LOW, HIGH)


def test_a_sign_needs_the_whole_of_a_ball():
    balls = arb(0), arb(1, 2), arb(-1, 2), arb(0.5), arb(-0.5)
    assert list(map(_sure_sign, balls)) == [0, 0, 0, 1, -1]


def test_descartes_counts_the_roots_of_a_product_of_lines():
    lines = fmpz_poly([-1, 3]) * fmpz_poly([-1, 2]) * fmpz_poly([-2, 3])
    for low, high in product(range(1, 12), repeat=2):
        if low < high:
            ends, roots = (fmpq(low, 12), fmpq(high, 12)), sum(low < x < high for x in (4, 6, 8))
            assert most_roots(lines, *ends) == roots
            inside = 0 if roots else sign(lines(sum(ends) / 2))
            assert steady_sign(lines, *ends) == inside
            assert steady_sign(lines, *ends, ends) == (0 if {low, high} & {4, 6, 8} else inside)


@pytest.mark.parametrize("n", [16, 32])
@pytest.mark.parametrize("side", [-1, 1])
def test_the_largest_tail_that_a_head_must_outweigh(n, side):
    """The tail is as large as its height allows, and the head falls a hundredth short of it."""
    tail, high = fmpz_poly([0] * n + [2**60 - 1] * 80), fmpq(7, 8)
    head = int(tail(high) * 99 / 100)
    assert steady_sign((head - tail) * side, HALF, high) == 0
    dip = fmpz_poly([-7, 8]) ** 2 * head * 100 + head  # it is large at both ends
    assert steady_sign((dip - tail) * side, HALF, fmpq(9, 10)) == 0


def followed(model, known=None):
    """One model, as the prover sees it."""
    rho, c, f = (to_fmpq(x) for x in (model.rho, model.c, model.f))
    given = Parameters(model.service, rho, c, f, False, None)
    path = Path(Region(None, []), [])
    return Followed(Family(given, Axis(rho, rho).unknowns, False), path, known)


@pytest.mark.parametrize("law", ["arrivals:1/2,1/4,1/4", "arrivals:1/2,1/2"])
def test_the_policies_are_the_solver_s_even_on_a_border_and_from_any_guess(law):
    for c, f in product(("1/8", "5/16", "3/8", "1/2", 1), ("1/2", 2, "9/2")):
        source = followed(model := Model(law, c=c, f=f))
        best = solve(model).policy
        for near in (None, Policy(0, 2), Policy(1, 9)):
            assert Followed(source, source.path, near=near).policy == best
        assert list(source.horizons(2)) == [solve(model, horizon=n).policy for n in range(3)]


def test_what_takes_a_comparison_at_the_ends_of_its_range():
    source = followed(Model("exponential", "1/2", "1/4", 3))
    assert source.time_tail("wait", fmpq(0)) == HALF
    assert source.time_quantile("wait", HALF) == 0 != source.time_quantile("wait", HIGH)
    assert source.time_tail("wait", fmpq(1)) != HALF
    assert [source.least_capacity(fmpq(1, n)) for n in (3, 7, 8)] == [1, 2, 3]
    overloaded = source.changed({"rho": fmpq(2), "capacity": 1})
    assert overloaded.least_capacity(fmpq(4, 7)) == 2
    bare = Forking(followed(Model("arrivals:1/2,1/2", c=1, f=1)), {}, Coverage())
    for attempt, words in (
        (lambda: overloaded.least_capacity(HALF), "no capacity"),
        (lambda: source.least_capacity(fmpq(0)), "no capacity"),
        (lambda: source.time_quantile("wait", fmpq(1)), "infinite"),
        (lambda: source.changed({"rho": fmpq(1)}), "below 1"),
        (lambda: source.changed({"c": fmpq(0)}), "greater than 0"),
        (lambda: bare.derivative(None, "rho"), "bare a_k"),
    ):
        with Limits(states=50), pytest.raises(InputError, match=words):
            attempt()


def test_a_sign_forks_three_ways():
    space, whole = box()
    source = followed(Model("exponential", "1/2", "1/4", 3))

    def task(path):
        return Forking(Followed(source, path), {}, Coverage()).sign(C - 2)

    found = {x: region.cells for region, x in explore(Region(space, [whole]), task)}
    assert all(holds(found[c - 2][0], HALF, c, 3) for c in (1, 2, 3))


def test_only_the_policy_of_a_region_has_its_cost_by_theta():
    source = followed(model := Model("exponential", "1/2", "1/4", 3), Policy(0, 7))
    source.path.region.theta = object()
    other = evaluate(model, "V", 2, policy=(1, 4)).exact
    assert source.V(Policy(1, 4), 2) == to_fmpq(other)


def test_a_root_at_an_end_of_the_axis_leaves_no_steady_sign_unless_it_is_left_out():
    for left_out in (False, True):
        axis = Axis(LOW, HIGH, (left_out, False))
        assert axis.steady(4 * RHO - 1, axis.span) == left_out


def test_the_costs_on_arrival_and_at_a_horizon_are_the_solver_s():
    source = followed(model := Model("erlang:2", "1/2", "0.51", 4))
    best, short = solve(model), solve(model, horizon=2)
    for i in range(best.policy.t + 2):
        assert source.arrival_cost(i) == to_fmpq(best.arrival_value(i).exact)
        assert source.horizon_cost(i, 2) == to_fmpq(short.value(i).exact)
    assert source.time_quantile("sojourn", LOW) != 0


def test_a_pole_has_no_steady_sign_and_a_root_at_an_end_is_not_shared():
    axis = Axis(LOW, HIGH)
    assert axis.steady(1 / (deterministic(axis).a(0) - HALF), axis.span) == 0
    line = Curve(2 * RHO - 1, axis.whole, axis.unknowns)
    assert [line.shares_root(line, low, HIGH) for low in (LOW, HALF)] == [True, False]


def test_a_claim_that_fails_or_has_no_value_at_one_irrational_load():
    [result] = prove(rho="0.6..0.8", claim="2 * rho^2 != 1").claims
    assert result.verdict == "refuted"
    with pytest.raises(InputError, match="divides by zero"):
        prove(rho="0.6..0.8", claim="1 / (2 * rho^2 - 1) != 0")


def test_a_zero_on_the_inside_of_a_triangle_whose_sides_are_all_open():
    triangle = tuple(Corner(C, F, frozenset({0, 1, 2} - {k})) for k in range(3))
    assert _has_zero_face(triangle, [])
    assert not _has_zero_face(triangle, [{0, 1, 2}])


def test_a_cost_of_0_is_no_part_of_a_box():
    assert prove(rho="1/2", c="0..1/2", f="0..1", claim="c > 0 and f > 0").ok


def test_a_quotient_is_monotone_only_by_the_quotient_rule():
    """Its top and its bottom both rise, yet it is least at 1/2."""
    axis = Axis(LOW, HIGH)
    assert axis.bounds((4 * RHO**2 + 1) / RHO, axis.span)[0] <= 4


def test_an_endless_ball_gives_no_bounds():
    axis = Axis(LOW, HIGH)
    endless = Unknown(lambda place: place.series(arb(0, arb.pos_inf())))
    with pytest.raises(Unclear):
        axis.bounds(axis.unknowns.named("endless", endless), axis.span)


def test_theta_may_be_as_large_as_the_largest_c():
    space, whole = box()
    assert space.envelope([whole]).bounds(THETA + RHO) == (LOW, 3 + HIGH)
    assert space.envelope([whole]).bounds(THETA - RHO) == (-HIGH, 3 - LOW)


def test_a_line_whose_bottom_changes_sign_is_not_taken_for_0():
    space, whole = box()
    value = (C + F) / (2 * RHO - 1)
    hulls = [x.stretch.hull for x in space.where([whole], value, POSITIVE) if not x.doubts]
    assert hulls == [(HALF, HIGH)]


def test_a_coefficient_of_unknown_sign_leaves_a_curved_condition_in_doubt():
    space, whole = box()
    blur = space.axis.unknowns.named("blur", Unknown(lambda place: place.series(arb(0, 1))))
    for signs in (POSITIVE, NEGATIVE):
        [cell] = space.where([whole], (C - 1) * (F - 2) * 100 * blur + 1, signs)
        assert cell.doubts


def test_only_neighbours_with_one_polygon_are_joined():
    _, whole = box()
    cuts = [Cut(Point(fmpq(k, 8)), False) for k in range(2, 7)]

    def cell(first, last, corners):
        return whole._replace(
            stretch=Stretch(cuts[first], cuts[last]), corners=whole.corners[:corners]
        )

    given = [cell(0, 1, 4), cell(1, 2, 3), cell(2, 3, 3), cell(3, 4, 4)]
    assert joined(given) == [cell(0, 1, 4), cell(1, 3, 3), cell(3, 4, 4)]


def test_bisection_is_not_certain_of_a_corner_that_is_left_out():
    """The condition is met at c = 1, f = 2 alone."""
    space, whole = box()
    doubt = (C * F - 2, ANY - POSITIVE)
    [part] = space.where([whole], C - 1, POSITIVE)
    bisection = Bisection(space, [(part._replace(doubts=(doubt,)), None)])
    bisection.budget = 4
    assert not list(bisection.certain())
