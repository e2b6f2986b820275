"""What a mixture of laws can give: each ability is the same mixture of its parts' abilities."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import chain
from operator import add
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly

from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import to_fmpq
from exactq.service.counts import afford_blend
from exactq.service.functions import Functions, Value
from exactq.service.law import Ageing, Counts, Law, Part, Sides, classes, fact
from exactq.service.rational import lowest_terms, require_degree


class Blend(Law):
    """A law that only has to list its `parts`."""

    @abstractmethod
    def parts(self) -> Iterator[Part]:
        """Each law, its probability, and its mean as a multiple of the mixture's."""

    @fact
    def _parts(self) -> list[tuple[Law, fmpq, fmpq]]:
        return [(law, to_fmpq(p), to_fmpq(share)) for law, p, share in self.parts()]

    def components(self) -> Iterator[Part]:
        for part, p, share in self.parts():
            for law, inner_p, inner_share in part.components():
                yield law, p * inner_p, share * inner_share

    def kind(self, rho: fmpq) -> Kind:
        loads = {(law, rho * share) for law, _, share in self._parts}
        kinds = [law.kind(load) for law, load in loads]
        return max(*kinds, Kind.BALLS if kinds.count(Kind.FIELD) > 1 else Kind.RATIONAL)

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if arithmetic.short_only:
            afford_blend(self.kind(rho), n, arithmetic)
        total = _weighted_sum(
            (arithmetic.lift(p), chain(*law.counts(rho * share, n, arithmetic)))
            for law, p, share in self._parts
        )
        return Counts(total[:n], total[n : 2 * n], total[2 * n :])

    def _integral(self, rho: fmpq, k: int) -> arb:
        return sum((law._integral(rho * share, k) * p for law, p, share in self._parts), arb(0))

    def infinite_moment(self, k: int) -> str | None:
        return next(filter(None, (law.infinite_moment(k) for law, _, _ in self.parts())), None)

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return sum(
            fn.number(p) * fn.number(share) ** k * law.closed_moment(k, fn)
            for law, p, share in self.parts()
        )

    @fact
    def _sides(self) -> Sides | None:
        ratios = [sides for law, _, _ in self.parts() if (sides := law.rational_transform())]
        if len(ratios) < len(self._parts):
            return None
        require_degree(sum(bottom.degree() for _, bottom in ratios))
        top, bottom = fmpq_poly([]), fmpq_poly([1])
        for sides, (_, p, share) in zip(ratios, self._parts, strict=True):
            above, below = (side(fmpq_poly([0, share])) for side in sides)
            top, bottom = top * below + p * above * bottom, bottom * below
        return lowest_terms(top, bottom)

    def transform_at(self, s: acb) -> acb:
        return sum((law.transform_at(s * share) * p for law, p, share in self._parts), acb(0))

    @fact
    def transform_only(self) -> bool:
        return any(law.transform_only for law, _, _ in self.parts())

    @fact
    def longest(self) -> Fraction | None:
        ends = [(law.longest or 0) * share for law, _, share in self.parts()]
        return max(ends) if all(ends) else None

    def atoms(self) -> dict[fmpq, fmpq]:
        found: defaultdict[fmpq, fmpq] = defaultdict(fmpq)
        for law, p, share in self._parts:
            for time, mass in law.atoms().items():
                found[time * share] += mass * p
        return dict(sorted(found.items()))

    def overshoots(self, power: int, step: fmpq, n: int) -> list[fmpq | arb]:
        return _weighted_sum(
            (p * share**power, law.overshoots(power, step / share, n))
            for law, p, share in self._parts
        )

    @fact
    def memoryless(self) -> bool:
        return all(law.memoryless and share == 1 for law, _, share in self.parts())

    @property
    def ageing(self) -> frozenset[Ageing]:
        laws = [law for law, _, _ in self.parts()]
        if len({(law, share) for law, _, share in self.parts()}) == 1:
            return laws[0].ageing
        return classes(nbu=self.memoryless, dfr=all("dfr" in law.ageing for law in laws))


def _weighted_sum(rows: Iterable[tuple[Any, Iterable[Any]]]) -> list[Any]:
    """The sum of each row times its weight. Only one row is held at a time."""
    scaled = ([weight * x for x in row] for weight, row in rows)
    return reduce(lambda total, row: list(map(add, total, row)), scaled)
