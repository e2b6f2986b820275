"""Functions of rho: their enclosures against mpmath, and their signs against known roots."""

import mpmath
import pytest
from flint import arb, fmpq

from exactq import Model, Policy, verify
from exactq.language.syntax import Parser
from exactq.numbers.arithmetic import Arithmetic, Unclear
from exactq.numbers.rational import to_fmpq
from exactq.ranges.algebra.functions import RHO, C, F
from exactq.ranges.algebra.sequences import sequences
from exactq.ranges.algebra.unknowns import Place, Unknown
from exactq.ranges.box import read_box
from exactq.ranges.signs.axis import Axis
from exactq.ranges.signs.stretches import Point
from exactq.ranges.signs.taylor import TaylorForm
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.samples import Sample, bounds_at, exact_at

LOW, HALF, HIGH = fmpq(1, 4), fmpq(1, 2), fmpq(3, 4)


def deterministic(axis, load=RHO, by_tails=False):
    return sequences(Model("deterministic", "1/2").service, load, axis.unknowns, by_tails)


def w(x, j):
    """For deterministic service, by the classical alternating sum."""
    terms = (mpmath.exp(k * x) * (-k * x) ** (j - k) / mpmath.fac(j - k) for k in range(1, j + 1))
    return mpmath.fsum(terms)


@pytest.mark.parametrize("by_tails", [False, True])
@pytest.mark.parametrize("load", [lambda x: x, lambda x: 1 - x, lambda x: x * x, lambda x: HALF])
def test_series_enclose_the_taylor_coefficients(load, by_tails):
    axis = Axis(LOW, HIGH)
    value = deterministic(axis, load(RHO), by_tails).w(4)
    for slopes, found in enumerate((value, axis.unknowns.slope(value))):
        with mpmath.workdps(60), Arithmetic(256):

            def truth(x):
                return w(mpmath.mpf(0.5) if load(x) is HALF else load(x), 4)

            for step, width in ((0, 0), (0, 1), (1, 1)):
                at = mpmath.mpf(3) / 8 + mpmath.mpf(step) / 2**20
                place = Place(fmpq(3, 8), fmpq(3, 8) + fmpq(width, 2**20), 5, 128)
                series = axis.unknowns.series(found, place)
                for k in range(5):
                    exact = mpmath.diff(truth, at, k + slopes) / mpmath.fac(k)
                    assert series[k].overlaps(arb(mpmath.nstr(exact, 50), 1e-40))
                    assert series[k].rad() < (100 if width else 1e-20)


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


def test_far_terms_are_enclosed():
    axis = Axis(LOW, HIGH)
    known, place = deterministic(axis), Place(HALF, HALF, 3, 128)
    ours = [axis.unknowns.series(known.w(j), place)[0] for j in range(41)][-1]
    with mpmath.workdps(80), Arithmetic(256):
        assert abs(ours - arb(mpmath.nstr(w(mpmath.mpf(0.5), 40), 50))) < 1e-30
    uniform = sequences(Model("uniform:0,1", "1/2").service, RHO, axis.unknowns, False)
    assert axis.unknowns.series(uniform.T(30), Place(LOW, LOW, 9, 128))[1] > 0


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


QUEUE = "a(0) a(3) p(0) p(1) p(4) D(0) D(1) D(3) b(0,1) b(2,1) tail(0) tail(3) loss(1) loss(4)"
MEASURES = "mean_wait mean_length p(2;capacity=3) tail(1;capacity=3) mean_sojourn(;capacity=4)"
COSTS = "s t m V(1) V(2) V(3) V(9) V(1,0) V(2,1) V(3,3) V(9,1) phi(2) V(2;c=c/2) V(2;rho=rho/2)"
ARRIVALS = " ".join(f"arrival({i}) V({i},2)" for i in range(8))


@pytest.mark.parametrize(
    ("law", "costs", "names"),
    [
        *((law, (), f"{QUEUE} {MEASURES}") for law in ("erlang:2", "gamma:1/2", "uniform:0,1")),
        (
            "deterministic",
            (),
            "wait_tail(0) wait_tail(3/2) wait_tail(rho) p(2;rho=rho+1,capacity=4)",
        ),
        *(
            (law, costs, f"{COSTS} {ARRIVALS}")
            for law in ("erlang:3", "discrete:1@0.9,9@0.1", "full")
            for costs in (("0.44", "4.5"), ("0.2", "2"))
        ),
    ],
)
def test_each_quantity_is_the_solver_s(law, costs, names):
    """The box is a sliver that starts at the model, so its first case holds the model."""
    point = dict(zip(("rho", "c", "f"), ("0.6", *costs), strict=False))
    sides = {name: f"{x}..{float(x) + 1e-9:.9f}" for name, x in point.items()}
    full = law == "full"
    cases = Cases(read_box("exponential" if full else law, sides, full, None))
    model = next(cases.box.corners())
    rho = Point(to_fmpq(model.rho))
    corner = Sample(rho, *(to_fmpq(x or 1) for x in (model.c, model.f)))
    for name in names.split():
        node = Parser(name, "", (), {}).expression()
        ours = cases.outcomes((None, [cases.whole]), (), lambda scope, x=node: scope.value(x))
        bounds = [bounds_at(cases.axis, corner.along(x), rho, 60) for _, x in ours]
        near = " or ".join(f"{low} - 1e-25 <= {name} <= {high} + 1e-25" for low, high in bounds)
        assert verify(model, claim=near).claims[0].verdict == "holds", name
        assert all(high - low < fmpq(1, 10**15) for low, high in bounds)


def test_waiting_on_arrival_costs_its_defining_sum():
    box = read_box("erlang:2", {"rho": "0.1..0.9", "c": "1..2", "f": "1..2"}, False, None)
    x, policy = Cases(box).family, Policy(3, 6)
    for i in range(1, 7):
        saved = sum(x.b(i, j) * (F - x.V(policy, i - 1 + j)) for j in range(7 - i))
        assert x.arrival_wait(policy, i) == C * x.D(i) + F - saved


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


def test_a_polynomial_s_root_is_parted_from_a_close_transcendental_one():
    axis = Axis(HALF, HIGH)
    above = fmpq(480453013918201424667102526327, 10**30)  # the square of log 2, rounded up
    roots = [
        axis.pieces(axis.whole, [value])[1][0].start.point
        for value in (RHO * RHO - above, deterministic(axis).a(0) - HALF)
    ]
    assert roots[0].compare(roots[1]) == 1
