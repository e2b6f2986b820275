"""Cutting a box must keep exactly the points that meet each condition, borders included."""

import random
from fractions import Fraction
from functools import partial
from itertools import product

import pytest
from flint import fmpq

from exactq import Policy
from exactq.numbers.arithmetic import sign
from exactq.numbers.rational import to_fmpq
from exactq.ranges.algebra.functions import RHO, THETA, C, F, substituted
from exactq.ranges.box import read_box
from exactq.ranges.report import unproved
from exactq.ranges.signs.roots import Cut, Point
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cases import Cases
from exactq.ranges.split.forks import Region, explore
from exactq.ranges.split.samples import sample, simplest
from exactq.ranges.split.scope import Followed
from tests.ranges.support import SMALL

BOX = read_box("exponential", {"rho": "1/4..3/4", "c": "1..3", "f": "1..3"}, False, None)
GRID = [
    (fmpq(r, 8), fmpq(c, 2), fmpq(f, 2)) for r, c, f in product(range(2, 7), *[range(2, 7)] * 2)
]
SIGNS = [frozenset(x) for x in ((1,), (-1,), (0,), (0, 1), (-1, 0), (-1, 1))]
LINEAR = [C, F, C - F, C + F, RHO, RHO * C - F / 2, (2 * RHO - 1) ** 2 * F, C / RHO + F, RHO**3]
CURVED = [
    C * F,
    C / F,
    F / C,
    (C - 2) ** 2,
    (C - F) ** 2 + RHO,
    (C - 2) * (F - 2) ** 3,
    C * C + F * F,
]


def at(value, point):
    return substituted(value, point.__getitem__)


def conditions(rng, shapes):
    """Each border goes through a point of the grid."""
    chosen = rng.choices(shapes, k=rng.randint(1, 3))
    return [(x - at(x, rng.choice(GRID)), rng.choice(SIGNS)) for x in chosen]


def meets(point, given):
    return all(sign(at(value, point)) in signs for value, signs in given)


def in_hull(corners, c, f):
    """No line through the point, along or across a side, has every corner strictly to one side."""
    moved = [(x - c, y - f) for x, y in corners]
    sides = [(x - u, y - v) for (x, y), (u, v) in product(moved, moved)]
    normals = [*moved, *((-y, x) for x, y in sides)]
    return not any(all(a * x + b * y > 0 for x, y in moved) for a, b in normals)


def contains(cell, point):
    (rho, c, f), (start, end) = point, cell.stretch
    if Cut(Point(rho), False).precedes(start) or end.precedes(Cut(Point(rho), True)):
        return False
    barred = {side for corner in cell.corners for side in corner.open_sides}
    if not all(low <= x <= high for x, (low, high) in zip((c, f), cell.frame, strict=True)):
        return False
    if any(at(side, point) == 0 for side in barred) or not meets(point, cell.doubts):
        return False
    return in_hull([(at(x.c, point), at(x.f, point)) for x in cell.corners], c, f)


def cut(cases, given):
    cells = [cases.whole]
    for value, signs in given:
        cells = cases.space.where(cells, value, signs)
    return cells


@pytest.mark.parametrize("seed", range(12))
def test_cells_hold_exactly_the_points_that_meet_their_conditions(seed):
    rng, cases = random.Random(seed), Cases(BOX)
    for shapes in (LINEAR, LINEAR, CURVED, LINEAR + CURVED) * 2:
        cells = cut(cases, given := conditions(rng, shapes))
        assert shapes is not LINEAR or not any(cell.doubts for cell in cells)
        for point in GRID:
            assert any(contains(cell, point) for cell in cells) == meets(point, given), given
        for cell in (x for x in cells if not x.doubts):
            found = sample(cases.space, cell).rationals()
            if len(found) == 3:
                assert meets([fmpq(*x.as_integer_ratio()) for x in found.values()], given)
                sides = unproved.around(cases, cell)
                assert all(low <= found[x] <= high for x, (low, high) in sides.items())


@pytest.mark.parametrize(
    "given",
    [
        [(C - 1, {1}), (C - 3, {-1}), ((F - 1) * C + (2 * RHO - 1) ** 2, {1})],
        [(C - 4 * RHO + fmpq(1, 2), {1})],
        [(F / C - 1, {0, 1})],
    ],
    ids=["a zero along an open-ended side", "a polygon that changes shape", "a cost below"],
)
def test_special_cuts(given):
    cells = cut(Cases(BOX), [(value, frozenset(signs)) for value, signs in given])
    for point in GRID:
        assert any(contains(cell, point) for cell in cells) == meets(point, given)


@pytest.mark.parametrize("seed", range(12))
def test_bisection_loses_no_point_and_invents_none(seed):
    rng, cases = random.Random(seed), Cases(BOX)
    given = conditions(rng, [C * F, C * C + F * F, C * F - RHO])
    bisection = Bisection(cases.space)
    bisection.budget = 8
    for cell in cut(cases, given):
        bisection.add(cell, None)
    certain = [cell for cell, _ in bisection.certain()]
    for point in GRID:
        truth = meets(point, given)
        assert any(contains(cell, point) for cell, _ in bisection.left) == truth
        assert truth or not any(contains(cell, point) for cell in certain)


@pytest.mark.parametrize("value", [C + F, 1 - 3 * C * RHO, F - 2, -C, C / F, 9 * RHO * F])
def test_each_point_follows_the_path_of_its_own_ceiling(value):
    cases = Cases(BOX)
    found = list(explore(Region(cases.space, [cases.whole]), lambda path: path.ceiling(value)))
    for point in GRID[::2]:
        whole = [n for region, n in found if any(contains(x, point) for x in region.cells)]
        assert whole == [at(value, point).ceil()]


@pytest.mark.parametrize("seed", range(6))
def test_disjoint_boxes_cover_what_they_are_given(seed):
    rng = random.Random(seed)
    steps = {
        x: [a + (b - a) * Fraction(k, 4) for k in range(5)] for x, (a, b) in BOX.intervals.items()
    }
    parts = [{x: tuple(sorted(rng.choices(y, k=2))) for x, y in steps.items()} for _ in range(4)]
    boxes = BOX.disjoint(parts, halvings=6)
    for part in parts:
        for point in product(*((a, (a + b) / 2, b) for a, b in part.values())):
            assert any(
                all(a <= x <= b for x, (a, b) in zip(point, box.values(), strict=True))
                for box in boxes
            )
    assert max(BOX.share([x]) for x in parts) <= BOX.share(boxes) <= 1


def test_the_simplest_fraction():
    fractions = sorted({Fraction(p, q) for p in range(1, 16) for q in range(1, 8)})
    for low, high in zip(fractions, fractions[2:], strict=False):
        least = min((x for x in fractions if low <= x <= high), key=lambda x: (x.denominator, x))
        assert str(simplest(fmpq(*low.as_integer_ratio()), fmpq(*high.as_integer_ratio()))) == str(
            least
        )


def test_a_guess_changes_no_policy():
    cases = Cases(read_box("erlang:2", SMALL, False, None))
    for policy, cells in cases.parts[::2]:
        for near in (Policy(0, 1), Policy(0, 9), Policy(7, 9)):
            guessed = partial(Followed, cases.family, near=near)
            found = explore(Region(cases.space, cells), lambda path, x=guessed: x(path).policy)
            assert {x for _, x in found} == {policy}


@pytest.mark.parametrize(("law", "full"), [("erlang:2", False), ("exponential", True)])
def test_an_envelope_bounds_its_cells(law, full):
    cases = Cases(read_box(law, SMALL, full, None))
    V = cases.family.wait_cost
    values = [THETA, C - THETA, V(1) - V(2), V(2) - F, -V(1) / (1 + RHO), C * F - THETA * RHO**2]
    for part in cases.parts:
        region = cases.region(part)
        for cell, value in product(part[1], values):
            found = sample(cases.space, cell).rationals()
            if len(found) == 3:
                truth = at(region.plain(value), list(map(to_fmpq, found.values())))
                assert truth <= cases.space.envelope(part[1]).bounds(value)[1]
                assert sign(truth) in cases.space.rough_signs(value)
    assert -1 not in cases.space.rough_signs(V(1) - V(2))
