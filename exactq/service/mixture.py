"""Mixtures of service laws. Each ability is the same mixture of the parts' abilities."""

import re
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain
from operator import add
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import exact_text, to_fmpq
from exactq.numbers.read import read_positive
from exactq.service.counts import afford_blend
from exactq.service.functions import Functions, Value
from exactq.service.law import Ageing, Counts, Law, Part, Sides, classes, fact
from exactq.service.parameters import listed, read_weighted, weighted_mean
from exactq.service.rational import lowest_terms, require_degree
from exactq.service.registry import read_law, timed_law
from exactq.tabular.reading import Reading

_WEIGHTS = re.compile(r"\s*(?:\*([^@,()]*))?@([^@,()]*)(?:,\s*(?=\()|$)")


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


@dataclass(frozen=True, init=False, repr=False)
class Mixture(Blend):
    """Each service follows one of `laws`, with these `probabilities`, as lists, pairs or a dict.

    `means` rescales each law; None there keeps a law's own time scale. Laws that all lack a
    time scale have equal means, unless `means` is given.

    >>> print(Mixture(["erlang:2", "uniform:1,3"], [0.9, 0.1], means=[5, None]))
    mixture:(erlang:2)*5@0.9,(uniform:1,3)@0.1
    """

    laws: tuple[Law, ...]
    probabilities: tuple[Fraction, ...]
    means: tuple[Fraction | None, ...]  # all None, or else none

    def __init__(self, laws: Any, probabilities: Any = None, means: Any = None) -> None:
        given, weights = read_weighted(laws, probabilities, "law")
        wanted = [None] * len(given) if means is None else listed(means, "the means")
        if len(wanted) != len(given):
            raise InputError(f"there are {len(given)} laws; give as many means, not {len(wanted)}")
        parts, own = zip(*map(_part, given, wanted), strict=True)
        scales = [
            usual if mean is None else read_positive(mean, "a mean")
            for usual, mean in zip(own, wanted, strict=True)
        ]
        for law, mean in zip(parts, wanted, strict=True):
            if law.scale_doubt and mean is None:
                raise InputError(law.scale_doubt)
        if any(scales) and not all(scales):
            lacking = quoted(parts[scales.index(None)])
            raise InputError(
                f"{lacking} has no time scale of its own; give its mean in the mixture"
            )
        kept = (part for part in zip(parts, weights, scales, strict=True) if part[1])
        laws, probabilities, means = zip(*kept, strict=True)
        vars(self).update(laws=laws, probabilities=probabilities, means=means)

    @classmethod
    def from_text(cls, text: str, reading: Reading) -> Law:
        laws, probabilities, means = zip(*_split(text), strict=True)
        return cls([read_law(law, reading) for law in laws], probabilities, means)

    def __str__(self) -> str:
        parts = (
            f"({law}){f'*{exact_text(mean)}' if mean and mean != law.mean else ''}@{exact_text(p)}"
            for law, p, mean in zip(self.laws, self.probabilities, self.means, strict=True)
        )
        return "mixture:" + ",".join(parts)

    @fact
    def mean(self) -> Fraction | None:
        means = [mean for mean in self.means if mean]
        return weighted_mean(means, self.probabilities) if means else None

    def parts(self) -> Iterator[Part]:
        for law, p, mean in zip(self.laws, self.probabilities, self.means, strict=True):
            yield law, p, Fraction(mean or 1) / (self.mean or 1)


def _part(given: Any, wanted: Any) -> tuple[Law, Fraction | None]:
    law, mean = timed_law(given, needs_mean=wanted is None)
    if not law.timed:
        raise InputError(f"{quoted(law)} is not a law of service times; mix laws like Erlang(2)")
    return law, mean


def _split(text: str) -> list[tuple[str, str, str | None]]:
    """The law, probability and mean in each `(LAW)*MEAN@PROB`. `*MEAN` may be left out."""
    parts, depth, start = [], 0, 0
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        limits.require("depth", depth, "this mixture")
        if depth == 0:
            weights = _WEIGHTS.match(text, bracket.end())
            if weights is None or text[start] != "(":
                break
            parts.append((text[start + 1 : bracket.start()], weights[2], weights[1]))
            start = weights.end()
    if not parts or start < len(text):
        raise InputError(
            f"cannot read the mixture at {quoted(text[start:])}; write each part as (LAW)@PROB, "
            "or (LAW)*MEAN@PROB"
        )
    return parts
