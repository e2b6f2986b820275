"""What a worker does: judge a run of instances, and turn each into its line."""

import json
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from exactq.claims.result import ClaimResult, side_json
from exactq.claims.subject import Instance
from exactq.claims.verify import results_for
from exactq.errors import ExactqError, UndecidedError
from exactq.numbers.real import Real
from exactq.sweeps.plan import Plan
from exactq.sweeps.tally import Record, Tally

_PATIENCE = 0.5  # seconds, after which a worker hands back what it has


class WorkerDiedError(Exception):
    """The process that was given a batch ended without an answer."""


@dataclass
class Batch:
    """The lines of consecutive instances, and their tally."""

    lines: bytes
    tally: Tally
    seconds: float = 0.0


def run_batch(plan: Plan, indices: range, stop_at_first: bool) -> Batch:
    """The first of these instances, and as many more as there is time for."""
    start, lines, tally = time.monotonic(), [], Tally()
    with plan.limits:
        for index in indices:
            record = _record(plan, index)
            lines.append(_line(plan, index, record))
            tally.add(index, record)
            if time.monotonic() - start > _PATIENCE or (stop_at_first and tally.simplest):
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
    return {"model": model, "policy": None, "claims": [], "error": error}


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
    model = instance.model.to_json()
    return {"model": model, "policy": policy, "claims": claims, "error": next(iter(errors), None)}


def _policy(instance: Instance) -> Record | None:
    if instance.model.c is not None and instance.model.f is not None:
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
        "scope": result.scope,
        "witness": witness and {name: plain(value) for name, value in witness.items()},
        "slack": plain(result.slack),
        "tightest": tightest and {k: v for k, v in tightest.items() if k not in ("left", "right")},
        "parts": [_described(part, plan) for part in result.parts],
    }
