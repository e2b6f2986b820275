"""Find why some rows cannot all be true, at any rho of an interval.

A row is linear in two costs. So at each rho, by Helly's theorem, three of them already clash. They
go on clashing until a polynomial of their elimination changes sign, and there others take over.
"""

from collections.abc import Callable
from functools import cache, cmp_to_key, partial
from itertools import combinations, count
from typing import Any, cast

from flint import fmpq, fmpq_poly, fmpz_poly

from exactq.certificate.box_checker import Poly, Row, clash, spend
from exactq.numbers.arithmetic import sign
from exactq.ranges.algebra.functions import RHO, Function, Value
from exactq.ranges.signs.axis import Axis
from exactq.ranges.signs.descartes import steady_sign
from exactq.ranges.signs.roots import Curve, Cut, Point, Stretch, closed

Facts = tuple[int, ...]
Proof = tuple[Any, ...]
"""("facts", *facts), or ("cut", x, below, at, above), or ("sign", g, negative, zero, positive)."""

_REMEMBERED = 6  # clashes that are tried again before a new one is sought


def _cross(p: Any, q: Any, r: Any, s: Any) -> Any:
    return p * q - r * s


def _function(coefficients: Poly) -> Value:
    terms: Any = {(k, 0, 0, 0): x for k, x in enumerate(coefficients)}
    return Function.of(RHO.top.context().from_dict(terms))


def _sign_at(root: Point, p: fmpz_poly) -> int:
    if root.is_rational:
        return sign(p(root.low))
    if not fmpq_poly(p) % (g := _minimal(root)):
        return 0
    while not (found := steady_sign(p, root.low, root.high)):
        spend(40 + g.degree() * root.low.height_bits() / 25)
        root.narrow((root.high - root.low) / 16)
    return found


def _between(left: Point, right: Point) -> fmpq:
    """A short binary fraction, well inside the gap."""
    while (gap := right.low - left.high) <= (width := max(x.high - x.low for x in (left, right))):
        for point in (left, right):
            point.narrow(width / 2)
    shortest = (fmpq(((left.high + gap / 4) * 2**k).ceil(), 2**k) for k in count())
    return next(x for x in shortest if x <= right.low - gap / 4)


def _clashing(rows: dict[int, Row], sign: Callable[[Any], int]) -> Facts | None:
    """At most three rows that clash at one rho, or None if some costs satisfy them all."""
    signs = {fact: sign(row[3]) for fact, row in rows.items()}
    bounds: list[tuple[Facts, Row]] = [((fact,), rows[fact]) for fact in rows if not signs[fact]]
    for i, up in ((i, rows[i]) for i in rows if signs[i] > 0):
        for j, down in ((j, rows[j]) for j in rows if signs[j] < 0):
            without_y = (_cross(down[k], up[3], up[k], down[3]) for k in (1, 2))
            bounds.append(((i, j), (up[0] or down[0], *without_y)))
    spend(5 * len(bounds))
    sides: dict[int, list[tuple[Facts, Row]]] = {1: [], 0: [], -1: []}
    for bound in bounds:
        sides[sign(bound[1][2])].append(bound)

    def tighter(way: int, x: tuple[Facts, Row], y: tuple[Facts, Row]) -> int:
        gap = way * sign(_cross(y[1][1], x[1][2], x[1][1], y[1][2]))
        return gap or int(x[1][0] - y[1][0])

    suspects = next((facts for facts, row in sides[0] if sign(row[1]) < row[0]), ())
    if not suspects and sides[1] and sides[-1]:
        lower, upper = (max(sides[x], key=cmp_to_key(partial(tighter, x))) for x in (1, -1))
        suspects = lower[0] + upper[0]
    groups = (group for n in (1, 2, 3) for group in combinations(sorted(set(suspects)), n))
    return next((x for x in groups if clash([rows[fact] for fact in x], sign, _cross)), None)


class _Satisfied(Exception):
    """The facts are true together at some point."""


class Refuter:
    """For the numbered `rows`, on an axis of rho."""

    def __init__(self, rows: dict[int, Row], axis: Axis) -> None:
        self._axis, self._function, self._point = axis, cache(_function), cache(Point)
        self._row = cache(lambda fact: (rows[fact][0], *map(fmpz_poly, map(list, rows[fact][1:]))))
        self._row_at = cache(self._evaluated)
        self._recent: list[Facts] = []

    def _evaluated(self, point: Point, fact: int) -> Row:
        """A row's numbers at a rational point, or else its polynomials."""
        strict, *polynomials = row = self._row(fact)
        return (strict, *(p(point.low) for p in polynomials)) if point.is_rational else row

    def proof(self, facts: Facts) -> Proof | None:
        """That the facts are true together at no point, or None if they are at one."""
        try:
            return self._on(facts, self._axis.whole)
        except _Satisfied:
            return None

    def _on(self, facts: Facts, stretch: Stretch) -> Proof:
        """The clash at the middle serves up to the nearest root. Past that, others take over."""
        start, end = stretch
        if stretch.is_point:
            return "facts", *self._group(facts, start.point)
        middle = self._point(_between(start.point, end.point))
        group = self._group(facts, middle)
        if not (roots := self._roots(self._deciding(group, middle), stretch)):
            return "facts", *group
        root = min(roots, key=lambda x: abs(x.low - middle.low))
        low, high, around = self._around(facts, root, start.point, end.point)
        first, last = (("facts", *self._group(facts, x)) for x in (low, high))
        sides = Stretch(start, Cut(low, False)), Stretch(Cut(high, True), end)
        below, above = (first if x.is_point else self._on(facts, x) for x in sides)
        if low is high:
            return "cut", root.low, below, first, above
        return "cut", low.low, below, first, ("cut", high.low, around, last, above)

    def _around(self, facts: Facts, root: Point, low: Point, high: Point) -> tuple[Any, ...]:
        """Rationals on each side of a root, and the proof between them. They close in until no
        other root matters, so that the sign of the root's own polynomial tells the side."""
        while not root.is_rational:
            spend(len(g := _plain(_minimal(root).numer())) ** 2)
            low, high = self._point(_between(low, root)), self._point(_between(root, high))
            groups = {x: self._group(facts, x) for x in (low, root, high)}
            deciding = {g}.union(*(self._deciding(group, x) for x, group in groups.items()))
            if (roots := self._roots(deciding, closed(low, high))) == [root]:
                proofs = [("facts", *group) for group in groups.values()]
                return low, high, ("sign", g, *proofs[:: root.after])
            low, _, high = [low, *roots, high][(k := roots.index(root)) : k + 3]
        return root, root, ()

    def _roots(self, polynomials: set[Poly], stretch: Stretch) -> list[Point]:
        """In rising order."""
        pieces = self._axis.pieces(stretch, list(map(self._function, polynomials)))
        return [piece.start.point for piece, _ in pieces if piece.is_point]

    def _deciding(self, group: Facts, point: Point) -> set[Poly]:
        """The polynomials whose signs make these facts clash at a point."""
        asked = set()

        def noted(p: fmpz_poly) -> int:
            asked.add(_plain(p))
            return _sign_at(point, p)

        clash(list(map(self._row, group)), noted, _cross)
        return asked

    def _group(self, facts: Facts, point: Point) -> Facts:
        """Facts that clash at a point. Those that did so lately are tried first."""
        sign_of = sign if point.is_rational else partial(_sign_at, point)
        row = partial(self._row_at, point)
        recent = [group for group in self._recent if set(group) <= set(facts)]
        for group in recent:
            if clash(list(map(row, group)), sign_of, _cross):
                return group
        near = {facts[0], *(fact for group in recent for fact in group)}
        for tried in (facts,) if point.is_rational else (near, facts):
            if found := _clashing({fact: row(fact) for fact in tried}, sign_of):
                self._recent = [found, *self._recent[: _REMEMBERED - 1]]
                return found
        raise _Satisfied


def _plain(p: fmpz_poly) -> Poly:
    return tuple(map(int, p.coeffs()))


def _minimal(root: Point) -> fmpq_poly:
    return cast(Curve, root.curve).value.polynomial
