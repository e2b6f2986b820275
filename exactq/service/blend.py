"""What a mixture of laws can give: each ability is the same mixture of its parts' abilities."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly

from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import to_fmpq
from exactq.service.functions import Functions, Value
from exactq.service.law import Ageing, Counts, Law, Part, Sides, afford_blend, blend, classes
from exactq.service.rational import require_degree


class Blend(Law):
    """A law that only has to list its `parts`."""

    @abstractmethod
    def parts(self) -> Iterator[Part]:
        """Each law, its probability, and its mean as a multiple of the mixture's."""

    def components(self) -> Iterator[Part]:
        for part, p, share in self.parts():
            for law, inner_p, inner_share in part.components():
                yield law, p * inner_p, share * inner_share

    def kind(self, rho: fmpq) -> Kind:
        loads = {(law, share) for law, _, share in self.parts()}
        kinds = [law.kind(rho * to_fmpq(share)) for law, share in loads]
        return max(*kinds, Kind.BALLS if kinds.count(Kind.FIELD) > 1 else Kind.RATIONAL)

    def counts(self, rho: fmpq, n: int, arithmetic: Arithmetic) -> Counts:
        if arithmetic.short_only:
            afford_blend(self.kind(rho), n, arithmetic)
        return blend(
            (arithmetic.lift(to_fmpq(p)), law.counts(rho * to_fmpq(share), n, arithmetic))
            for law, p, share in self.parts()
        )

    def _integral(self, rho: fmpq, k: int) -> arb:
        terms = (law._integral(rho * to_fmpq(x), k) * to_fmpq(p) for law, p, x in self.parts())
        return sum(terms, arb(0))

    def infinite_moment(self, k: int) -> str | None:
        return next(filter(None, (law.infinite_moment(k) for law, _, _ in self.parts())), None)

    @property
    def second_moment(self) -> Fraction | None:
        known = all(law.second_moment for law, _, _ in self.parts())
        return super().second_moment if known else None

    def closed_moment(self, k: int, fn: Functions) -> Value:
        return sum(
            fn.number(p) * fn.number(share) ** k * law.closed_moment(k, fn)
            for law, p, share in self.parts()
        )

    def _find_rational_transform(self) -> Sides | None:
        ratios = [sides for law, _, _ in self.parts() if (sides := law.rational_transform())]
        if len(ratios) < len(parts := list(self.parts())):
            return None
        require_degree(sum(bottom.degree() for _, bottom in ratios))
        top, bottom = fmpq_poly([]), fmpq_poly([1])
        for sides, (_, p, share) in zip(ratios, parts, strict=True):
            above, below = (side(fmpq_poly([0, to_fmpq(share)])) for side in sides)
            top, bottom = top * below + to_fmpq(p) * above * bottom, bottom * below
        return top, bottom

    def closed_transform(self, s: Value, fn: Functions) -> Value:
        return sum(
            fn.number(p) * law.closed_transform(fn.number(share) * s, fn)
            for law, p, share in self.parts()
        )

    def transform_at(self, s: acb) -> acb:
        terms = (
            law.transform_at(s * to_fmpq(share)) * to_fmpq(p) for law, p, share in self.parts()
        )
        return sum(terms, acb(0))

    @property
    def transform_only(self) -> bool:
        return any(law.transform_only for law, _, _ in self.parts())

    @property
    def longest(self) -> Fraction | None:
        ends = [(law.longest or 0) * share for law, _, share in self.parts()]
        return max(ends) if all(ends) else None

    def atoms(self) -> dict[fmpq, fmpq]:
        found: dict[fmpq, fmpq] = {}
        for law, p, share in self.parts():
            for time, mass in law.atoms().items():
                at = time * to_fmpq(share)
                found[at] = found.get(at, fmpq(0)) + mass * to_fmpq(p)
        return dict(sorted(found.items()))

    def _survivals(self, step: fmpq, n: int) -> list[arb | fmpq]:
        return self._mixed(lambda law, share: law._survivals(step / share, n), 0)

    def _excesses(self, step: fmpq, n: int) -> list[arb | fmpq]:
        return self._mixed(lambda law, share: law._excesses(step / share, n), 1)

    def _mixed(self, grid: Callable[[Law, fmpq], Any], time_power: int) -> list[arb | fmpq]:
        """The mixture of the parts' grids, whose values have this power of time as their unit."""
        total: list[arb | fmpq] = []
        for law, p, share in self.parts():
            weight = to_fmpq(p * share**time_power)
            values = [weight * value for value in grid(law, to_fmpq(share))]
            total = [x + y for x, y in zip(total, values, strict=True)] if total else values
        return total

    @property
    def memoryless(self) -> bool:
        return all(law.memoryless and share == 1 for law, _, share in self.parts())

    @property
    def ageing(self) -> frozenset[Ageing]:
        laws = [law for law, _, _ in self.parts()]
        if len({(law, share) for law, _, share in self.parts()}) == 1:
            return laws[0].ageing
        return classes(nbu=self.memoryless, dfr=all("dfr" in law.ageing for law in laws))
