"""Find why some rows cannot all be true, at any rho of an interval.

A row is linear in two costs. So at each rho, by Helly's theorem, three of them already clash. They
go on clashing until a polynomial of their elimination changes sign, and there others take over.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cmp_to_key, partial
from itertools import combinations, count
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from exactq.certificate.box_checker import Poly, Row, clash, spend
from exactq.ranges.signs.descartes import most_roots, steady_sign

Facts = tuple[int, ...]
Proof = tuple[Any, ...]
"""("facts", *facts), or ("cut", x, below, at, above), or ("sign", g, negative, zero, positive)."""

_REMEMBERED = 6  # clashes that are tried again before a new one is sought


def _sign(x: fmpq) -> int:
    return (x > 0) - (x < 0)


def _cross(p: Any, q: Any, r: Any, s: Any) -> Any:
    return p * q - r * s


def _plain(p: fmpz_poly) -> Poly:
    return tuple(map(int, p.coeffs()))


class Root:
    """The only root of the irreducible g between `low` and `high`. A rational one is both."""

    def __init__(self, g: fmpz_poly, low: fmpq, high: fmpq) -> None:
        self.g, self.low, self.high = g, low, high

    def narrow(self) -> None:
        spend(10 + self.g.degree() * self.low.height_bits() / 100)
        middle = (self.low + self.high) / 2
        if _sign(self.g(middle)) == _sign(self.g(self.low)):
            self.low = middle
        else:
            self.high = middle

    def sign(self, p: fmpz_poly) -> int:
        if self.low < self.high:
            if not fmpq_poly(p) % fmpq_poly(self.g):
                return 0
            while not steady_sign(p, self.low, self.high):
                for _ in range(4):
                    self.narrow()
        return _sign(p((self.low + self.high) / 2))

    def __lt__(self, other: Root) -> bool:
        """Different objects are different numbers."""
        while self is not other and self.high >= other.low and other.high >= self.low:
            max(self, other, key=lambda x: x.high - x.low).narrow()
        return self.high < other.low


def _between(left: Root, right: Root) -> fmpq:
    """A short binary fraction, well inside the gap."""
    while (gap := right.low - left.high) <= max(x.high - x.low for x in (left, right)):
        max(left, right, key=lambda x: x.high - x.low).narrow()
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


class Refuter:
    """For the numbered `rows`, on low <= rho <= high but for the ends that are `left_out`."""

    def __init__(
        self, rows: dict[int, Row], low: fmpq, high: fmpq, left_out: Sequence[fmpq]
    ) -> None:
        self._rational = cache(lambda x: Root(fmpz_poly([-x.p, x.q]), x, x))
        self._ends = [self._rational(x) for x in sorted({low, high})]
        self._left_out = [self._rational(x) for x in left_out]
        self._row = cache(lambda fact: (rows[fact][0], *map(fmpz_poly, map(list, rows[fact][1:]))))
        self._row_at = cache(lambda fact, x: (rows[fact][0], *(p(x) for p in self._row(fact)[1:])))
        self._roots, self._isolated = cache(self._inside), cache(self._isolate)
        self._recent: list[Facts] = []

    def _inside(self, coefficients: Poly) -> list[Root]:
        """The roots strictly between the ends."""
        p, low, high = fmpz_poly(list(coefficients)), self._ends[0].low, self._ends[-1].low
        if p.degree() < 1 or steady_sign(p, low, high):
            return []
        spend(p.degree() ** 2)
        return [x for g, _ in p.factor()[1] for x in self._isolated(_plain(g), low, high)]

    def _isolate(self, coefficients: Poly, low: fmpq, high: fmpq) -> list[Root]:
        if (g := fmpz_poly(list(coefficients))).degree() == 1:
            return [self._rational(x)] if low < (x := fmpq(-g[0], g[1])) < high else []
        if (most := most_roots(g, low, high)) < 2:
            return [Root(g, low, high)] if most else []
        halves = (low, middle := (low + high) / 2), (middle, high)
        return [x for half in halves for x in self._isolate(coefficients, *half)]

    def _changes(self, group: Facts, at: Root) -> set[Root]:
        """Where the signs may change that make these rows clash at a point."""
        found: set[Root] = set()

        def sign(p: fmpz_poly) -> int:
            found.update(self._roots(_plain(p)))
            return at.sign(p)

        clash(list(map(self._row, group)), sign, _cross)
        return found

    def _group(self, facts: Facts, at: Root, first: Iterable[Facts]) -> Facts | None:
        """Facts that clash at a point. Those of `first` are preferred."""
        sign: Callable[[Any], int] = _sign if at.low == at.high else at.sign

        def row(fact: int) -> Row:
            return self._row_at(fact, at.low) if at.low == at.high else self._row(fact)

        first = [group for group in first if set(group) <= set(facts)]
        for group in first:
            if clash(list(map(row, group)), sign, _cross):
                return group
        near = {facts[0], *(fact for group in first for fact in group)}
        found = _clashing({fact: row(fact) for fact in near}, sign) if at.low < at.high else None
        if (found := found or _clashing({fact: row(fact) for fact in facts}, sign)) is not None:
            self._recent = [found, *self._recent[: _REMEMBERED - 1]]
        return found

    def proof(self, facts: Facts) -> Proof | None:
        """That the facts are true together at no point, or None if they are at one."""
        points, gaps = list(self._ends), {}  # a gap goes by its left end
        changes: dict[Root, set[Root]] = {x: set() for x in points}
        while waiting := [k for k, x in enumerate(points[:-1]) if x not in gaps]:
            left, right = points[(k := waiting[0])], points[k + 1]
            at = self._rational(_between(left, right))
            if (group := self._group(facts, at, self._recent)) is None:
                return None
            roots = self._changes(group, at)
            start = max([left, *(x for x in roots if not at < x)])
            end = min([right, *(x for x in roots if not x < at)])
            points[k : k + 2] = dict.fromkeys([left, start, end, right])
            for x in (start, end):
                changes.setdefault(x, set()).update(roots)
            if start is not end:
                gaps[start] = group
        found = {}
        for k, x in enumerate(points):
            near = [gaps[y] for y in points[max(k - 1, 0) : k + 1] if y in gaps]
            if (group := near[0] if x in self._left_out else self._group(facts, x, near)) is None:
                return None
            found[x] = group
        return self._tree(points, found, gaps, changes)

    def _tree(
        self,
        points: list[Root],
        found: dict[Root, Facts],
        gaps: dict[Root, Facts],
        changes: dict[Root, set[Root]],
    ) -> Proof:
        """From the right. An irrational point is cut out with a margin, and told by its sign."""
        tree: Proof = ()
        for k, x in reversed(list(enumerate(points))):
            at = ("facts", *found[x])
            left = ("facts", *gaps[points[k - 1]]) if k else at
            right = ("facts", *gaps.get(x, found[x]))
            if x in self._ends and left == at == right:
                tree = tree or at
            elif x.low == x.high:
                tree = "cut", x.low, left, at, tree or at
            else:
                others = changes[x] | self._changes(found[x], x) | {*points}
                others |= {*self._roots(g := _plain(x.g))}
                low = _between(max(y for y in others if y < x), x)
                high = _between(x, min(y for y in others if x < y))
                sides = (left, at, right) if x.g(low) < 0 else (right, at, left)
                tree = "cut", low, left, left, ("cut", high, ("sign", g, *sides), right, tree)
        return tree
