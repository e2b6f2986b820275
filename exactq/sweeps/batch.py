"""What a worker does: judge a run of instances, and turn each into its line."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactq.claims.result import ClaimResult, side_json
from exactq.claims.subject import Instance
from exactq.claims.verify import results_for
from exactq.errors import ExactqError, UndecidedError
from exactq.language.indices import index_json
from exactq.model import Model
from exactq.numbers.real import Real
from exactq.sweeps.job import Batch, Job, message
from exactq.sweeps.plan import Plan
from exactq.sweeps.tally import Record, Tally

_SIDES = "left", "right"


@dataclass(frozen=True)
class Judging(Job):
    """A plan, and the options that may change when it is resumed."""

    plan: Plan
    stop_at_first: bool = False
    timeout: float | None = None

    @property
    def size(self) -> int:
        return self.plan.size

    def batch(self, indices: Iterator[int]) -> Batch:
        with self.plan.limits:
            return self._gathered((index, _record(self.plan, index)) for index in indices)

    def failed(self, index: int, error: str) -> Batch:
        return self._gathered([(index, _failed(self.plan, index, error))])

    def _gathered(self, records: Iterable[tuple[int, Record]]) -> Batch:
        lines, tally = [], Tally()
        for index, record in records:
            lines.append(_line(self.plan, index, record))
            tally.add(index, record)
            if self.stop_at_first and tally.simplest:
                break
        return Batch(b"".join(lines), len(lines), tally=tally)


def _line(plan: Plan, index: int, record: Record) -> bytes:
    return f"{plan.opening(index)}{json.dumps(record, separators=(',', ':'))[1:]}\n".encode()


def _failed(plan: Plan, index: int, error: str) -> Record:
    model = plan.point(index).to_json()
    return {"model": model, "policy": None, "claims": [], "error": plan.wording(error)}


def _record(plan: Plan, index: int) -> Record:
    try:
        instance = plan.instance(index)
        policy = _policy(instance)
    except Exception as error:
        return _failed(plan, index, message(error))
    claims: list[Record] = []
    errors: list[str] = []
    ids = list(plan.claims)
    # One claim that fails must not hide the verdicts of those after it.
    while rest := ids[len(claims) + len(errors) :]:
        try:
            for x in results_for(
                instance, [plan.claims[id] for id in rest], plan.ignore_hypotheses
            ):
                claims.append(_described(x, plan))
        except Exception as error:
            errors.append(f"{ids[len(claims) + len(errors)]}: {message(error)}")
    first = plan.wording(errors[0]) if errors else None
    return {"model": instance.model.to_json(), "policy": policy, "claims": claims, "error": first}


def has_policy(model: Model) -> bool:
    return model.c is not None and model.f is not None and model.capacity is None


def _policy(instance: Instance) -> Record | None:
    if has_policy(instance.model):
        with suppress(UndecidedError):  # each claim that needs the policy will say so
            return instance.policy._asdict()
    return None


def _described(result: ClaimResult, plan: Plan) -> Record:
    """As `verify` gives it, less what would be the same on every line."""

    def plain(value: Any) -> Any:
        if not isinstance(value, Real):
            return index_json(value) if isinstance(value, Fraction) else value
        # A fraction too long to hold does not undo a verdict.
        for exact in (True, False) if plan.exact else (False,):
            with suppress(ExactqError):
                return side_json(value, plan.digits, exact)
        return None

    witness, tightest = result.witness, result.tightest
    return {
        "id": result.id,
        "verdict": result.verdict,
        "scope": plan.wording(result.scope),
        "narrowed": result.narrowed,
        "empty": result.empty,
        "witness": witness and {name: plain(value) for name, value in witness.items()},
        "slack": plain(result.slack),
        "tightest": tightest and {k: plain(v) for k, v in tightest.items() if k not in _SIDES},
        "parts": [_described(part, plan) for part in result.parts],
    } | ({"covered": result.covered} if result.covered else {})
