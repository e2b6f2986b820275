"""Everything that fixes a sweep's results. Instance n is computed from n alone."""

from __future__ import annotations

import json
import shlex
from collections.abc import Callable
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from math import prod
from typing import Any, NamedTuple

from exactq import limits
from exactq.claims.claim import Claim
from exactq.claims.own import OwnClaim
from exactq.claims.subject import Instance
from exactq.claims.verify import DEFAULT_HORIZON
from exactq.errors import flag
from exactq.model import Model, model_from
from exactq.numbers.rational import exact_text, fraction_text
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.sweeps.axes import Axis, Family, law_identity, pick
from exactq.sweeps.sample import draw
from exactq.tabular.reading import Reading

FORMAT = 1


class Point(NamedTuple):
    """An instance as it was asked for, which need not be a valid model."""

    family: Family
    member: int
    numbers: dict[str, Fraction]
    full_control: bool

    def model(self) -> Model:
        numbers = {name: x for name, x in self.numbers.items() if name != "capacity"}
        law, capacity = self.family[self.member], self.numbers.get("capacity")
        return model_from(law, numbers, self.full_control, capacity)

    def to_json(self) -> dict[str, Any]:
        service = self.family.text(self.member) or str(self.family.law)
        described = {"service": service} | dict.fromkeys(("rho", "c", "f"))
        numbers = {name: fraction_text(value) for name, value in self.numbers.items()}
        return described | numbers | {"full_control": self.full_control}


@dataclass(frozen=True, kw_only=True)
class Plan:
    families: tuple[Family, ...]
    axes: dict[str, Axis]
    full_control: bool
    reading: Reading
    sample: int | None
    seed: int
    claims: dict[str, str | Claim]  # by id
    over: tuple[str, ...]
    assume: tuple[str, ...]
    horizon: int
    ignore_hypotheses: bool
    digits: int
    exact: bool
    limits: limits.Limits
    wording: Callable[[str], str] = str  # the command line turns keywords into its flags

    @cached_property
    def _sizes(self) -> list[int]:
        each = prod(axis.size for axis in self.axes.values())
        return [family.size * each for family in self.families]

    @property
    def size(self) -> int:
        return min(sum(self._sizes), self.sample) if self.sample else sum(self._sizes)

    def point(self, index: int) -> Point:
        which = 0
        if self.sample:
            which, index = draw(self._sizes, fraction_text(self.seed), index)
        while index >= self._sizes[which]:
            which, index = which + 1, index - self._sizes[which]
        member, values = pick(list(self.axes.values()), index)
        numbers = dict(zip(self.axes, values, strict=True))
        return Point(self.families[which], member, numbers, self.full_control)

    def instance(self, index: int) -> Instance:
        return Instance(self.point(index).model(), self.horizon, self.digits)

    @cached_property
    def fingerprint(self) -> str:
        identity = [
            [family.identity() for family in self.families],
            {name: axis.identity() for name, axis in self.axes.items()},
            self.full_control,
            self.sample and [fraction_text(self.sample), fraction_text(self.seed)],
            list(self.claims),
            self._settings(),
            self.exact,
        ]
        own = (claim for claim in self.claims.values() if isinstance(claim, OwnClaim))
        identity += [law_identity(law) for x in own for law in x.conjecture.laws.values()]
        return sha256(json.dumps(identity).encode()).hexdigest()[:16]

    def opening(self, index: int) -> str:
        """How the line of an instance starts."""
        return f'{{"format":{FORMAT},"sweep":"{self.fingerprint}","index":{index},'

    def command(self, index: int, id: str) -> str | None:
        """The shell command that checks one claim on one instance, if the law can be typed."""
        point = self.point(index)
        if (service := point.family.text(point.member)) is None:
            return None
        own = isinstance(self.claims.get(id), Claim)
        words = ["--claim", id] if own else [id]
        words += self._settings(own)
        words += ["--service", service, *["--full-control"] * self.full_control]
        words += _options(asdict(self.reading))
        words += _options({name: exact_text(value) for name, value in point.numbers.items()})
        return shlex.join(["exactq", "verify", *words])

    def _settings(self, own: bool = True) -> list[str]:
        """The options of `verify` that are not at their defaults."""
        words = [word for text in self.over if own for word in ("--for", text)]
        words += [word for text in self.assume if own for word in ("--assume", text)]
        given = {"horizon": self.horizon, "digits": self.digits}
        usual = {"horizon": DEFAULT_HORIZON, "digits": DEFAULT_DIGITS}
        for name in limits.MEANINGS:
            given[f"max_{name}"] = getattr(self.limits, name)
            usual[f"max_{name}"] = getattr(limits.Limits(), name)
        words += _options({k: fraction_text(v) for k, v in given.items() if v != usual[k]})
        return words + ["--ignore-hypotheses"] * self.ignore_hypotheses


def _options(values: dict[str, Any]) -> list[str]:
    return [word for k, v in values.items() if v is not None for word in (flag(k), str(v))]
