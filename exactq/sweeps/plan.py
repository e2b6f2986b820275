"""Everything that fixes a sweep's results. Instance n is computed from n alone."""

from __future__ import annotations

import json
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

from exactq import limits
from exactq.claims.claim import Claim
from exactq.claims.own import OwnClaim
from exactq.claims.subject import Instance
from exactq.claims.verify import DEFAULT_HORIZON
from exactq.errors import flag
from exactq.numbers.rational import exact_text, fraction_text
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.sweeps.axes import law_identity
from exactq.sweeps.grid import Grid

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Plan(Grid):
    claims: dict[str, str | Claim]  # by id
    over: tuple[str, ...]
    assume: tuple[str, ...]
    horizon: int
    ignore_hypotheses: bool
    digits: int
    exact: bool
    limits: limits.Limits
    wording: Callable[[str], str] = str  # the command line turns keywords into its flags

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
        words += ["--service", service, *(["--full-control"] if self.full_control else [])]
        words += self.reading.flags()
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
        return words + (["--ignore-hypotheses"] if self.ignore_hypotheses else [])


def _options(values: dict[str, str]) -> list[str]:
    return [word for name, value in values.items() for word in (flag(name), value)]
