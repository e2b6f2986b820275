"""Turn a claim's checks into a verdict, in the weakest arithmetic that earns it."""

from dataclasses import dataclass, replace
from typing import Any

from flint import arb

from exactq import limits
from exactq.claims.claim import Check, Claim
from exactq.claims.result import NARROWED, ClaimResult, Point, Verdict
from exactq.claims.subject import Instance, Subject
from exactq.errors import LimitError, UndecidedError
from exactq.language.meaning import Where
from exactq.numbers.arithmetic import (
    Arithmetic,
    Kind,
    Scalar,
    Unclear,
    bits_for,
    require_accuracy,
    settle,
    sign,
)
from exactq.numbers.real import Real, Recipe


@dataclass
class _Pass:
    """One run through a claim's checks."""

    scope: str = ""
    count: int = 0
    agreed: str = ""  # in `digits` or `decimal places`, if any identity only agreed
    unclear: Check | None = None
    refuted: Check | None = None
    tightest: Check | None = None
    slack: Scalar = None

    def take(self, check: Check, digits: int | None) -> None:
        self.count += 1
        outcome = check.outcome(digits)
        if outcome == "refuted":
            self.refuted = check
        elif outcome == "unclear":
            self.unclear = self.unclear or check
        elif outcome == "agrees":
            self.agreed = (self.agreed or "digits") if check.size() > 0 else "decimal places"
        elif (slack := check.slack()) is not None and self._smaller(slack):
            self.tightest, self.slack = check, slack

    def _smaller(self, slack: Scalar) -> bool:
        """Slacks that the working precision cannot tell apart count as equal."""
        if self.tightest is None:
            return True
        gain = self.slack - slack
        return bool(gain > 0) if isinstance(gain, arb) else sign(gain) > 0


def judge(claim: Claim, instance: Instance, ignore_hypotheses: bool = False) -> ClaimResult:
    kind, digits = claim.kind(instance), min(instance.digits, claim.most_digits or instance.digits)
    hypotheses = tuple(hypothesis.text for hypothesis in claim.hypotheses)
    blank = ClaimResult(claim.id, claim.statement, hypotheses, instance.model, "undecided", "")
    may_agree = kind > Kind.FIELD  # otherwise exact arithmetic has its turn first
    latest, agreement = _Pass(), None
    enough = bits_for(digits) * ((4 if kind is Kind.QUADRATURE else 8) if claim.own else 1)

    def attempt(arithmetic: Arithmetic) -> ClaimResult:
        nonlocal may_agree, latest
        may_agree |= arithmetic.exact
        subject = instance.subject(arithmetic)
        for hypothesis in claim.hypotheses:
            if (hypothesis.essential or not ignore_hypotheses) and not hypothesis.met(subject):
                return replace(blank, verdict="not-applicable", scope=f"needs: {hypothesis.text}")
        latest = run = _Pass()
        _run(claim, subject, run, digits if may_agree else None)
        if run.refuted is not None:
            witness, _ = _point(claim, instance, run.refuted, arithmetic)
            return replace(blank, verdict="refuted", scope=run.scope, witness=witness)
        if run.count == 0:
            scope = f"empty range: {run.scope}"
            return replace(blank, verdict="not-applicable", scope=scope, empty=claim.own)
        verdict: Verdict = "agrees" if run.agreed else "holds"
        scope = f"{run.scope}; to {digits} {run.agreed}" if run.agreed else run.scope
        if run.tightest is None:
            return replace(blank, verdict=verdict, scope=scope)
        require_accuracy([run.slack], 3)  # or the wrong one may have looked smallest
        tightest, slack = _point(claim, instance, run.tightest, arithmetic)
        return replace(blank, verdict=verdict, scope=scope, slack=slack, tightest=tightest)

    def patient(arithmetic: Arithmetic) -> ClaimResult:
        nonlocal agreement
        result = attempt(arithmetic)
        result = replace(result, narrowed=NARROWED in result.scope)
        if result.verdict == "agrees" and arithmetic.bits < enough:
            agreement = result
            raise Unclear
        return result

    try:
        return settle(patient, kind, bits_for(digits), "this claim")
    except (UndecidedError, LimitError) as error:
        if agreement is not None:
            return agreement
        if isinstance(error, LimitError):
            raise
        where = {} if latest.unclear is None else latest.unclear.where
        at = "".join(f" {name} = {value}" for name, value in where.items())
        cure = limits.cure("precision")
        return replace(blank, scope=f"the precision cap was reached{at and ' at'}{at}; {cure}")


def _run(claim: Claim, subject: Subject, run: _Pass, digits: int | None) -> None:
    """Stop at a refutation, or raise `Unclear` if any check was."""
    # Once exact arithmetic is out of reach, look past an unclear check for a refutation.
    for item in claim.checks(subject):
        if isinstance(item, str):
            run.scope = item
            continue
        run.take(item, digits)
        if run.refuted is not None:
            return
        if run.unclear is not None and digits is None:
            break
    if run.unclear is not None:
        raise Unclear


def _point(
    claim: Claim, instance: Instance, check: Check, arithmetic: Arithmetic
) -> tuple[Point, Real]:
    """A check as users see it, and its slack. Each number can be had to any digits."""
    recipe = Recipe(claim.kind(instance), _sides, claim, instance, check.text, check.where)
    recipe.keep(_numbers(check), arithmetic)
    left, right, slack = (Real(recipe, index, instance.digits) for index in range(3))
    point: dict[str, Any] = {**check.where, "comparison": check.text}
    sides = {"left": left, "right": right}
    return point | (dict.fromkeys(sides) if check.left is None else sides), slack


def _numbers(check: Check) -> list[Scalar]:
    return [check.left, check.right, check.slack()]


def _sides(
    claim: Claim, instance: Instance, text: str, where: Where, arithmetic: Arithmetic
) -> list[Scalar]:
    return _numbers(claim.find(instance.subject(arithmetic), text, where))
