"""A sweep's work: everything that fixes its results, and the line that each instance gets."""

from __future__ import annotations

import json
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Any

from exactq import limits
from exactq.claims.claim import Claim
from exactq.claims.own import OwnClaim
from exactq.claims.result import ClaimResult, side_json
from exactq.claims.subject import Instance
from exactq.claims.verify import DEFAULT_HORIZON, results_for
from exactq.errors import ExactqError, UndecidedError, flag
from exactq.language.indices import index_json
from exactq.model import Model
from exactq.numbers.rational import exact_text, fraction_text
from exactq.numbers.real import DEFAULT_DIGITS, Real
from exactq.sweeps.axes import law_identity
from exactq.sweeps.job import Batch, Job
from exactq.sweeps.tally import Record, Tally

FORMAT = 1
_SIDES = "left", "right"


@dataclass(frozen=True, kw_only=True)
class Plan(Job):
    """`timeout` and `stop_at_first` may change when a sweep is resumed."""

    claims: dict[str, str | Claim]  # by id
    over: tuple[str, ...]
    assume: tuple[str, ...]
    horizon: int
    ignore_hypotheses: bool
    stop_at_first: bool = False
    wording: Callable[[str], str] = str  # the command line turns keywords into its flags

    def instance(self, index: int) -> Instance:
        return Instance(self.point(index).model, self.horizon, self.digits)

    def results(self, instance: Instance, ids: Iterable[str]) -> Iterator[ClaimResult]:
        return results_for(instance, [self.claims[id] for id in ids], self.ignore_hypotheses)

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
        words += _options(point.numbers)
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
        words += _options({name: x for name, x in given.items() if x != usual[name]})
        return words + (["--ignore-hypotheses"] if self.ignore_hypotheses else [])

    def batch(self, indices: Iterator[int]) -> Batch:
        return self._gathered((index, self._record(index)) for index in indices)

    def failed(self, index: int, error: str) -> Batch:
        return self._gathered([(index, self._blank(index, error))])

    def _gathered(self, records: Iterable[tuple[int, Record]]) -> Batch:
        lines, tally = [], Tally()
        for index, record in records:
            fields = json.dumps(record, separators=(",", ":")).removeprefix("{")
            lines.append(f"{self.opening(index)}{fields}\n".encode())
            tally.add(index, record)
            if self.stop_at_first and tally.simplest:
                break
        return Batch(lines, tally)

    def _blank(self, index: int, error: str) -> Record:
        model = self.point(index).to_json()
        return {"model": model, "policy": None, "claims": [], "error": self.wording(error)}

    def _record(self, index: int) -> Record:
        try:
            instance = self.instance(index)
            record: Record = {"model": instance.model.to_json(), "policy": _policy(instance)}
        except Exception as error:
            return self._blank(index, _message(error))
        claims, errors, rest = [], [], list(self.claims)
        while rest:  # one claim that fails must not hide the verdicts of those after it
            try:
                for result in self.results(instance, rest):
                    claims.append(self._described(result))
                    del rest[0]
            except Exception as error:
                errors.append(self.wording(f"{rest.pop(0)}: {_message(error)}"))
        return record | {"claims": claims, "error": errors[0] if errors else None}

    def _described(self, result: ClaimResult) -> Record:
        """As `verify` gives it, less what would be the same on every line."""
        witness, tightest, plain = result.witness, result.tightest, self._plain
        return {
            "id": result.id,
            "verdict": result.verdict,
            "scope": self.wording(result.scope),
            "narrowed": result.narrowed,
            "empty": result.empty,
            "witness": witness and {name: plain(value) for name, value in witness.items()},
            "slack": plain(result.slack),
            "tightest": tightest and {k: plain(v) for k, v in tightest.items() if k not in _SIDES},
            "parts": [self._described(part) for part in result.parts],
        } | ({"covered": result.covered} if result.covered else {})

    def _plain(self, value: Any) -> Any:
        if not isinstance(value, Real):
            return index_json(value) if isinstance(value, Fraction) else value
        # A fraction too long to hold does not undo a verdict.
        for exact in (True, False) if self.exact else (False,):
            with suppress(ExactqError):
                return side_json(value, self.digits, exact)
        return None


def has_policy(model: Model) -> bool:
    return model.c is not None and model.f is not None and model.capacity is None


def _policy(instance: Instance) -> Record | None:
    if has_policy(instance.model):
        with suppress(UndecidedError):  # each claim that needs the policy will say so
            return instance.policy._asdict()
    return None


def _message(error: Exception) -> str:
    """What to record of an error that ends one instance's work."""
    if isinstance(error, MemoryError):
        return "out of memory; ask for fewer states or digits"
    return str(error) if isinstance(error, ExactqError) else f"a fault in exactq: {error!r}"


def _options(values: Mapping[str, Fraction | int]) -> list[str]:
    return [word for name, value in values.items() for word in (flag(name), exact_text(value))]
