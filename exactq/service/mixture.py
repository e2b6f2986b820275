"""A mixture of service laws. Its counts are the same mixture of theirs, each at its own load."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.arithmetic import Arithmetic, Kind
from exactq.numbers.rational import exact_text, to_fmpq
from exactq.numbers.read import read_positive
from exactq.service.arrivals import Arrivals
from exactq.service.integrals import to_mpf
from exactq.service.law import Ageing, Counts, Law, afford_blend, blend, classes
from exactq.service.parameters import listed, read_weighted, total, weighted_mean
from exactq.service.registry import read_law, timed_law
from exactq.tabular.reading import Reading

_WEIGHTS = re.compile(r"\s*(?:\*([^@,()]*))?@([^@,()]*)(?:,\s*(?=\()|$)")


@dataclass(frozen=True, init=False, repr=False)
class Mixture(Law):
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
        vars(self).update(
            zip(("laws", "probabilities", "means"), zip(*kept, strict=True), strict=True)
        )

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

    @cached_property
    def mean(self) -> Fraction | None:
        means = [mean for mean in self.means if mean]
        return weighted_mean(means, self.probabilities) if means else None

    def parts(self) -> Iterator[tuple[Law, Fraction, Fraction]]:
        """Each law, its probability, and its mean as a multiple of the mixture's."""
        for law, p, mean in zip(self.laws, self.probabilities, self.means, strict=True):
            yield law, p, Fraction(mean or 1) / (self.mean or 1)

    @cached_property
    def second_moment(self) -> Fraction | None:
        terms = [p * share**2 * (law.second_moment or 0) for law, p, share in self.parts()]
        return total(terms) if all(terms) else None

    @property
    def memoryless(self) -> bool:
        return all(law.memoryless and share == 1 for law, _, share in self.parts())

    @property
    def ageing(self) -> frozenset[Ageing]:
        if len({(law, share) for law, _, share in self.parts()}) == 1:
            return self.laws[0].ageing
        return classes(nbu=self.memoryless, dfr=all("dfr" in law.ageing for law in self.laws))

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

    def integral(self, rho: Fraction, k: int, mp: Any) -> Any:
        parts = self.parts()
        return mp.fsum(to_mpf(p, mp) * law.integral(rho * share, k, mp) for law, p, share in parts)


def _part(given: Any, wanted: Any) -> tuple[Law, Fraction | None]:
    law, mean = timed_law(given, needs_mean=wanted is None)
    if isinstance(law, Arrivals):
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
