"""The signs of functions of rho, against known roots."""

import random

import mpmath
import pytest
from flint import arb, fmpq, fmpz_poly

from exactq import Model
from exactq.numbers.arithmetic import Arithmetic, Unclear
from exactq.ranges.algebra.functions import RHO
from exactq.ranges.algebra.sequences import sequences
from exactq.ranges.algebra.unknowns import Place, Unknown, unbounded
from exactq.ranges.signs.axis import Axis
from exactq.ranges.signs.descartes import steady_sign
from exactq.ranges.signs.roots import Point, closed
from exactq.ranges.signs.taylor import TaylorForm
from exactq.ranges.split.samples import bounds_at, exact_at
from tests.ranges.support import HALF, HIGH, LOW, deterministic


def signs(axis, value):
    """Each sign in turn, and each root to nine decimals."""
    found = []
    for (start, end), [sign] in axis.pieces(axis.whole, [value]):
        if sign == 0:
            assert start.point.compare(end.point) == 0
            start.point.narrow(fmpq(1, 10**12))
        found.append(round(float(start.point.low), 9) if sign == 0 else sign)
    return found


def test_the_signs_of_polynomials():
    axis, bowl = Axis(LOW, HIGH), (2 * RHO - 1) ** 2
    assert signs(axis, (RHO - LOW) * (HIGH - RHO) * bowl) == [0.25, 1, 0.5, 1, 0.75]
    assert signs(axis, (2 * RHO**2 - 1) * (1 - 3 * RHO)) == [-1, 0.333333333, 1, 0.707106781, -1]
    assert signs(axis, bowl - fmpq(8, 10**12)) == [1, 0.499998586, -1, 0.500001414, 1]
    assert signs(axis, -bowl - fmpq(8, 10**12)) == [-1]
    assert signs(axis, 1 / (2 * RHO - 1)) == [-1, None, 1]
    assert signs(axis, (RHO - 1) * (2 * RHO - 1)) == [1, 0.5, -1]


def test_the_signs_of_other_functions():
    axis = Axis(LOW, HIGH)
    a = deterministic(axis).a
    assert signs(axis, a(0) - HALF) == [1, 0.693147181, -1]
    with mpmath.workdps(30):
        roots = [round(float(-mpmath.lambertw(-0.36, k).real / 2), 9) for k in (0, -1)]
    assert signs(axis, a(0) * a(1) - fmpq(18, 100)) == [-1, roots[0], 1, roots[1], -1]


def test_one_root_of_two_functions_is_one_point():
    axis = Axis(LOW, HIGH)
    known = deterministic(axis)
    short = known.w(2) - 2
    same, near = (axis.unknowns.expanded(short) + x for x in (0, fmpq(1, 2**200)))
    assert [x for _, x in axis.pieces(axis.whole, [short, same])] == [[-1, -1], [0, 0], [1, 1]]
    assert [-1, 0] in [x for _, x in axis.pieces(axis.whole, [short, near])]


def test_a_root_is_told_from_a_fraction_very_near_it():
    axis = Axis(LOW, HIGH)
    with Arithmetic(600):
        near = arb.const_log2().mid().fmpq()
    root = axis.pieces(axis.whole, [deterministic(axis).a(0) - HALF])[1][0].start.point
    root.narrow(fmpq(1, 2**12))
    for side in (1, -1):
        assert root.compare(Point(near - side * fmpq(1, 2**400))) == side
    assert not root.is_rational


def test_algebraic_roots_are_always_parted_and_others_are_never_guessed():
    axis, square = Axis(LOW, HIGH), 2 * RHO**2 - 1
    found = axis.pieces(axis.whole, [square, square - fmpq(1, 2**500)])
    assert [x for _, x in found] == [[-1, -1], [0, -1], [1, -1], [1, 0], [1, 1]]
    hidden = axis.unknowns.named("rho", Unknown(lambda x: axis.unknowns.series(RHO, x)))
    assert [0, None] in [x for _, x in axis.pieces(axis.whole, [square, 2 * hidden**2 - 1])]


@pytest.mark.parametrize(("low", "high"), [("1/2", "5/8"), ("5/8", "3/4"), ("1/2", "1")])
def test_a_root_that_is_rational_by_accident(low, high):
    """For gamma service of shape 1/2, a_0 is the inverse root of 1 + 2 rho."""
    axis = Axis(fmpq(low), fmpq(high))
    a = sequences(Model("gamma:1/2", "1/2").service, RHO, axis.unknowns, False).a
    [root] = [x.start.point for x, [y] in axis.pieces(axis.whole, [3 * a(0) - 2]) if y == 0]
    root.narrow(fmpq(1, 99))
    assert (root.low, root.high) == (fmpq(5, 8), fmpq(5, 8))
    identity = a(0) ** 2 * (1 + 2 * RHO) - 1
    assert axis.pieces(axis.whole, [identity]) == [(axis.whole, [0])]
    assert not axis.unknowns.vanishes(identity + (1 + RHO) * a(0))


def test_a_zero_that_needs_the_definitions_at_one_load():
    axis = Axis(LOW, HIGH)
    zero = deterministic(axis).w(2) - axis.unknowns.expanded(deterministic(axis).w(2))
    assert signs(axis, zero + 2 * RHO - 1) == [-1, 0.5, 1]


def test_a_taylor_form_keeps_its_remainder():
    unknowns = Axis(LOW, HIGH).unknowns
    bump = 1 - (5 * (RHO - HALF)) ** 8
    assert TaylorForm(unknowns, bump, LOW, HIGH, 0).steady_sign() == 0
    assert not TaylorForm(unknowns, bump + RHO, LOW, HIGH, 0).is_monotone()
    assert TaylorForm(unknowns, bump - 9, LOW, HIGH, 0).steady_sign() == -1
    with pytest.raises(Unclear):
        unknowns.series(1 / (RHO - HALF), Place(LOW, HIGH, 2, 64))


def test_a_value_at_an_algebraic_number():
    axis = Axis(LOW, HIGH)
    root = axis.pieces(axis.whole, [2 * RHO**2 - 1])[1][0].start.point
    assert exact_at((3 * RHO**3 + 6 * RHO) / (5 * RHO**5 + RHO), root) == fmpq(10, 3)
    assert exact_at(RHO**3, root) is None
    low, high = bounds_at(axis, RHO, root, 100)
    assert 2 * low**2 < 1 < 2 * high**2 < 1 + fmpq(1, 2**98)


def test_a_shared_root_counts_only_where_both_points_may_be():
    """The second curve has the first one's root too, just outside its own point's interval."""
    root, gap = fmpq(1, 3), fmpq(1, 10**40)

    class Line:
        def __init__(self, at):
            self.at = at

        def sign_between(self, rho, low, high):
            return (rho > self.at) - (rho < self.at)

        def shares_root(self, other, low, high):
            return low < root < high

    first = Point(LOW, HALF, Line(root), 1)
    second = Point(root + gap, HALF, Line(root + 2 * gap), 1)
    assert first.compare(second) == -1
    first = Point(LOW, HALF, Line(root), 1)
    second = Point(LOW, root - gap, Line(root - 2 * gap), 1)
    assert first.compare(second) == 1


def test_a_polynomial_s_root_is_parted_from_a_close_transcendental_one():
    axis = Axis(HALF, HIGH)
    above = fmpq(480453013918201424667102526327, 10**30)  # the square of log 2, rounded up
    roots = [
        axis.pieces(axis.whole, [value])[1][0].start.point
        for value in (RHO * RHO - above, deterministic(axis).a(0) - HALF)
    ]
    assert roots[0].compare(roots[1]) == 1


@pytest.mark.parametrize("seed", range(4))
def test_a_steady_sign_is_never_claimed_across_a_root(seed):
    """Each polynomial is long, and its high terms just reach, or just miss, cancelling its head."""
    rng, shown = random.Random(seed), 0
    for _ in range(40):
        low, root, high = sorted(fmpq(rng.randint(1, 90), 100) for _ in range(3))
        tail = fmpz_poly([0] * rng.choice([16, 32]) + [rng.randint(5, 9) for _ in range(70)])
        head = fmpz_poly([rng.randint(1, 9) for _ in range(3)])
        share = tail(root) / head(root)
        power = fmpz_poly([0] * rng.randint(0, 3) + [1])
        assert steady_sign((head * share.p - tail * share.q) * power, low, high, [low, high]) == 0
        shown += steady_sign((head * 10**6 - tail) * -power, low, high, [low, high]) == -1
    assert shown == 40


def test_a_root_at_an_end_counts_unless_that_end_is_left_out():
    bowl, zero, whole = fmpz_poly([0, 1, -1]), fmpq(0), fmpq(1)
    found = [steady_sign(bowl, zero, whole, ends) for ends in ([], [zero], [whole])]
    assert found == [1, 0, 0]


def test_a_product_has_no_sign_at_a_pole_or_where_one_factor_has_none():
    axis = Axis(LOW, HIGH)
    assert signs(axis, (3 * RHO - 1) / (2 * RHO - 1)) == [1, 0.333333333, -1, None, 1]
    blur = axis.unknowns.named("blur", Unknown(lambda place: place.series(arb(0, 1))))
    assert signs(axis, blur * (2 * RHO - 1)) == [None, 0.5, None]


def test_the_sign_at_the_very_point_where_an_interval_was_halved():
    axis, middle = Axis(LOW, HIGH), closed(Point(HALF), Point(HALF))
    a = deterministic(axis).a
    assert axis.pieces(middle, [a(0) * a(1) - fmpq(18, 100)]) == [(middle, [1])]


@pytest.mark.parametrize("n", [2, 3, 5, 6, 7, 8])
def test_each_root_of_one_function_is_narrowed_by_a_form_of_its_own(n):
    """The function is |rho - 1/2| - sqrt(n) / 20, so a form says nothing of the other side."""

    def series(place):
        side = (place.low > HALF) - (place.high < HALF)
        value = abs(place.rho - HALF) - arb(n).sqrt() / 20 + arb(0, fmpq(2**20, 2**place.bits))
        return place.series(value, side) if side else unbounded(value, place)

    axis = Axis(LOW, HIGH)
    pieces = axis.pieces(axis.whole, [axis.unknowns.named("kink", Unknown(series))])
    roots = [x.start.point for x, [sign] in pieces if sign == 0]
    for root, side in zip(roots, (-1, 1), strict=True):
        root.narrow(fmpq(1, 2**200))
        with Arithmetic(300):
            assert root.low < HALF + side * arb(n).sqrt() / 20 < root.high


@pytest.mark.parametrize("writable", [True, False])
def test_close_roots_are_not_taken_for_one_at_any_distance(writable):
    def unwritable():
        raise Unclear

    for bits in range(20, 60):
        axis = Axis(HALF, HIGH)
        same = Unknown(lambda x, axis=axis: axis.unknowns.series(RHO, x), unwritable)
        x = RHO if writable else axis.unknowns.named("rho", same)
        values = 2 * x**2 - 1, 2 * RHO**2 - 1 - fmpq(1, 2**bits)
        first, second = (axis.pieces(axis.whole, [y])[1][0].start.point for y in values)
        assert first.compare(second) == -1


@pytest.mark.parametrize("high", [fmpq(1), fmpq(2)])
def test_a_head_says_nothing_from_a_load_of_1_on(high):
    assert steady_sign(fmpz_poly([1] + [0] * 39 + [-2]), LOW, high) == 0


def test_a_head_counts_from_the_first_term():
    assert steady_sign(fmpz_poly([1, -1] + [0] * 38 + [1]), fmpq(1, 8), LOW) == 1


def test_a_tail_may_outweigh_a_head_inside_though_not_at_the_ends():
    """The head is positive, and about 8,000 times as large at the ends as in the middle."""
    head = (fmpz_poly([-8, 16]) ** 14 + fmpz_poly([9, -16]) ** 14) * 2**20 + 1
    polynomial = head - fmpz_poly([0] * 16 + [2**30 - 1] * 30)
    assert polynomial(fmpq(17, 32)) < 0 < polynomial(HALF)
    assert steady_sign(polynomial, HALF, fmpq(9, 16)) == 0
