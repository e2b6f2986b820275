"""A mixture of service laws. Its counts are the same mixture of theirs, each at its own load."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.numbers.rational import exact_text
from exactq.numbers.read import read_positive
from exactq.service.blend import Blend
from exactq.service.law import Law, Part, fact
from exactq.service.parameters import listed, read_weighted, weighted_mean
from exactq.service.registry import read_law, timed_law
from exactq.tabular.reading import Reading

_WEIGHTS = re.compile(r"\s*(?:\*([^@,()]*))?@([^@,()]*)(?:,\s*(?=\()|$)")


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
