"""An audit as the fields of its JSON."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from exactq.auditor.names import index_of
from exactq.auditor.regret import WrongAction
from exactq.auditor.report import Audit
from exactq.auditor.truth import UNLIMITED, Key, key_text
from exactq.numbers.rational import fraction_text
from exactq.numbers.real import Real


def _json_key(key: Key) -> Key:
    if isinstance(key, Fraction):
        return fraction_text(key) if key.denominator > 1 else int(key)
    return key_text(key) if key == UNLIMITED else key


def json_fields(audit: Audit, number: Callable[[Real | None], Any]) -> dict[str, Any]:
    """The report for scripts. `number` describes each Real."""

    def listed(wrong: list[WrongAction]) -> list[dict[str, Any]]:
        return [{"i": x.i, "given": x.given, "optimal": x.optimal} for x in wrong]

    return {
        "verdict": audit.verdict,
        "horizon": audit.horizon,
        "tolerance": fraction_text(audit.tolerance),
        "relative": audit.relative,
        "strict": audit.strict,
        "policy": None if audit.policy is None else audit.policy._asdict(),
        "quantities": {
            name: {
                "compared": len(x.given),
                "judged_by": x.judged_by,
                "scale": x.scale and fraction_text(x.scale),
                "max_abs_error": number(x.max_abs_error),
                "max_rel_error": number(x.max_rel_error),
                "max_ulps": number(x.max_ulps),
                "correct_digits": x.correct_digits,
                "worst_state": _json_key(x.worst_state),
                "first_past_tolerance": _json_key(x.first_past_tolerance),
                "indexed_by": index_of(name),
                "bound": x.bound,
            }
            for name, x in audit.quantities.items()
        },
        "actions_compared": audit.actions_compared,
        "wrong_actions": listed(audit.wrong_actions),
        "regret": number(audit.regret),
        "regret_state": audit.regret_state,
        "regret_U": number(audit.regret_U),
        "arrival_actions_compared": audit.arrival_actions_compared,
        "wrong_arrival_actions": listed(audit.wrong_arrival_actions),
        "arrival_regret": number(audit.arrival_regret),
        "failures": audit.failures,
        "broken": [x._asdict() | {"states": [*map(_json_key, x.states)]} for x in audit.broken],
        "hints": [hint._asdict() for hint in audit.hints],
        "complete": audit.complete,
        "coverage": {name: x._asdict() for name, x in (audit.coverage or {}).items()},
        "not_compared": audit.not_compared,
        "skipped": [line._asdict() for line in audit.skipped],
        "reported_failures": [line._asdict() for line in audit.reported_failures],
    }
