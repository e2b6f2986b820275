"""What a worker does: judge a run of instances, and turn each into its line."""

import json
import pickle
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from exactq.claims.result import ClaimResult, side_json
from exactq.claims.subject import Instance
from exactq.claims.verify import results_for
from exactq.errors import ExactqError, InputError, UndecidedError
from exactq.model import Model
from exactq.numbers.real import Real
from exactq.sweeps.plan import Plan
from exactq.sweeps.tally import Record, Tally

_HAND_BACK_SECONDS = 0.5  # after which a worker returns what it has


class LostBatchError(Exception):
    """A batch got no answer. Unless this is a subclass, the batch is not to blame."""


class WorkerDiedError(LostBatchError):
    """The process that was running the batch ended."""


class OutOfTimeError(LostBatchError):
    """The batch was stopped at the time limit."""


@dataclass
class Batch:
    """The lines of consecutive instances, and their tally."""

    lines: bytes
    tally: Tally
    seconds: float = 0.0


@dataclass(frozen=True)
class Job:
    """A plan, and the options that may change when it is resumed."""

    plan: Plan
    stop_at_first: bool = False
    timeout: float | None = None  # seconds for one instance

    def packed(self) -> bytes:
        try:
            return pickle.dumps(self)
        except (pickle.PicklingError, AttributeError, TypeError):
            cure = "define any law of your own in a module that can be imported"
            raise InputError(f"this sweep cannot be sent to its workers; {cure}") from None

    def run(self, indices: range) -> Batch:
        """The first of these instances, and as many more as there is time for."""
        plan, start, lines, tally = self.plan, time.monotonic(), [], Tally()
        with plan.limits:
            for index in indices:
                record = _record(plan, index)
                lines.append(_line(plan, index, record))
                tally.add(index, record)
                late = time.monotonic() - start > _HAND_BACK_SECONDS
                if late or (self.stop_at_first and tally.simplest):
                    break
        return Batch(b"".join(lines), tally, time.monotonic() - start)


def failed_batch(plan: Plan, index: int, error: str) -> Batch:
    record, tally = _failed(plan, index, error), Tally()
    tally.add(index, record)
    return Batch(_line(plan, index, record), tally)


def _line(plan: Plan, index: int, record: Record) -> bytes:
    return f"{plan.opening(index)}{json.dumps(record, separators=(',', ':'))[1:]}\n".encode()


def _failed(plan: Plan, index: int, error: str) -> Record:
    try:
        model = plan.point(index).model().to_json()
    except ExactqError:
        model = plan.point(index).to_json()
    return {"model": model, "policy": None, "claims": [], "error": plan.wording(error)}


def _record(plan: Plan, index: int) -> Record:
    try:
        instance = plan.instance(index)
        policy = _policy(instance)
    except Exception as error:
        return _failed(plan, index, _message(error))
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
            errors.append(f"{ids[len(claims) + len(errors)]}: {_message(error)}")
    first = plan.wording(errors[0]) if errors else None
    return {"model": instance.model.to_json(), "policy": policy, "claims": claims, "error": first}


def has_policy(model: Model) -> bool:
    return model.c is not None and model.f is not None and model.capacity is None


def _policy(instance: Instance) -> Record | None:
    if has_policy(instance.model):
        with suppress(UndecidedError):  # each claim that needs the policy will say so
            return instance.policy._asdict()
    return None


def _message(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; ask for fewer states or digits"
    return str(error) if isinstance(error, ExactqError) else f"a fault in exactq: {error!r}"


def _described(result: ClaimResult, plan: Plan) -> Record:
    """As `verify` gives it, less what would be the same on every line."""

    def plain(value: Any) -> Any:
        if not isinstance(value, Real):
            return value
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
        "tightest": tightest and {k: v for k, v in tightest.items() if k not in ("left", "right")},
        "parts": [_described(part, plan) for part in result.parts],
    }
