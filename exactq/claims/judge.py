"""Turn a claim's checks into a verdict, in the weakest arithmetic that earns it."""

from dataclasses import dataclass, replace
from typing import Any

from flint import arb

from exactq import limits
from exactq.claims.checks import Check, OutOfReachError
from exactq.claims.claim import Claim
from exactq.claims.result import NARROWED, ClaimResult, Point, Verdict, covering, place
from exactq.claims.subject import Instance, Subject
from exactq.errors import LimitError, UndecidedError
from exactq.language.indices import Coverage, Where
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
    """One run through a claim's checks. With `digits`, an identity may agree to so many."""

    digits: int | None = None
    scope: str = ""
    count: int = 0
    agreed: str = ""  # in `digits` or `decimal places`, if any identity only agreed
    agreed_kind: Kind = Kind.RATIONAL  # the weakest that those identities read
    unclear: Check | None = None
    refuted: Check | None = None
    tightest: Check | None = None
    slack: Any = None
    touches: bool = False  # the slack is exactly 0
    coverage: Coverage | None = None  # of a user's claim

    def run(self, claim: Claim, subject: Subject) -> None:
        """Stop at a refutation. Look past an unclear check only if no exact pass is to come."""
        for item in claim.checks(subject):
            if isinstance(item, str):
                self.scope = item
            elif isinstance(item, Coverage):
                self.coverage = item
            else:
                self._take(item)
            if self.refuted is not None or (self.unclear is not None and self.digits is None):
                return

    def _take(self, check: Check) -> None:
        self.count += 1
        outcome = check.outcome(self.digits)
        if outcome == "holds":
            # No slack is below 0, so once that is reached the rest need not be compared.
            if not self.touches and (slack := check.slack()) is not None and self._smaller(slack):
                self.tightest, self.slack, self.touches = check, slack, bool(slack == 0)
        elif outcome == "refuted":
            self.refuted = check
        elif outcome == "unclear":
            self.unclear = self.unclear or check
        else:
            self.agreed = (self.agreed or "digits") if check.size() > 0 else "decimal places"
            self.agreed_kind = max(self.agreed_kind, check.kind)

    def _smaller(self, slack: Scalar) -> bool:
        """Slacks that the working precision cannot tell apart count as equal."""
        if self.tightest is None:
            return True
        gain = self.slack - slack
        return bool(gain > 0) if isinstance(gain, arb) else sign(gain) > 0


class _Trial:
    """One claim on one instance, attempted in ever stronger arithmetics."""

    def __init__(self, claim: Claim, instance: Instance, ignore_hypotheses: bool) -> None:
        self.claim, self.instance, self.kind = claim, instance, claim.kind(instance)
        self.ignore_hypotheses = ignore_hypotheses
        self.ignored: tuple[str, ...] = ()
        self.digits = min(instance.digits, claim.most_digits or instance.digits)
        # An identity may agree only once exact arithmetic has had its turn, or is too slow.
        self.may_agree = self.kind > Kind.FIELD or claim.most_digits is not None
        self.may_agree |= not claim.own and instance.has_long_numbers
        self.latest = _Pass()
        self.provisional: ClaimResult | None = None  # it stands if nothing finer can be had

    def result(
        self, verdict: Verdict, scope: str, coverage: Coverage | None = None, **more: Any
    ) -> ClaimResult:
        claim, hypotheses = self.claim, tuple(x.text for x in self.claim.hypotheses)
        about = claim.id, claim.statement, hypotheses, self.instance.model
        more |= {"narrowed": NARROWED in scope, "ignored": self.ignored}
        result = ClaimResult(*about, verdict, scope, **more)
        return result if coverage is None else covering(result, coverage)

    def attempt(self, arithmetic: Arithmetic) -> ClaimResult:
        self.may_agree |= arithmetic.exact
        subject = self.instance.subject(arithmetic)
        self.ignored = ()
        for hypothesis in (x for x in self.claim.hypotheses if not x.met(subject)):
            if hypothesis.essential or not self.ignore_hypotheses:
                return self.result("not-applicable", f"needs: {hypothesis.text}")
            self.ignored += (hypothesis.text,)
        if self.claim.identity and not self.may_agree:
            raise Unclear  # balls could not make it hold
        self.latest = run = _Pass(self.digits if self.may_agree else None)
        run.run(self.claim, subject)
        if run.refuted is not None:
            witness, _ = self._point(run.refuted, subject)
            return self.result("refuted", run.scope, run.coverage, witness=witness)
        if run.unclear is not None and run.unclear.kind is Kind.BOUNDS and self.may_agree:
            why = "this law's waiting times are known to about four digits, which is too few"
            return self.result("undecided", why + place(run.unclear.where))
        if run.unclear is not None:
            raise Unclear
        if run.count == 0:
            return self.result("not-applicable", f"empty range: {run.scope}", empty=self.claim.own)
        return self._passed(run, subject)

    def _passed(self, run: _Pass, subject: Subject) -> ClaimResult:
        verdict: Verdict = "agrees" if run.agreed else "holds"
        scope = f"{run.scope}; to {self.digits} {run.agreed}" if run.agreed else run.scope
        self.provisional = self.result(verdict, scope, run.coverage)
        if run.tightest is not None:
            if run.tightest.kind is not Kind.BOUNDS:
                require_accuracy([run.slack], 3)  # or the wrong one may have looked smallest
            tightest, slack = self._point(run.tightest, subject)
            self.provisional = replace(self.provisional, slack=slack, tightest=tightest)
        if run.agreed and self.claim.own and subject.arithmetic.bits < self._doubt(run):
            raise Unclear
        return self.provisional

    def _doubt(self, run: _Pass) -> int:
        """The bits at which a user's identity is tried before it agrees, since it may be false."""
        usual = bits_for(self.digits) * (4 if self.kind is Kind.QUADRATURE else 8)
        if max(self.kind, run.agreed_kind) > Kind.FIELD:
            return usual
        # Exact arithmetic gave up, as it does far out. There sides differ exponentially little.
        return limits.current().precision * 10 // 3

    def _point(self, check: Check, subject: Subject) -> tuple[Point, Real]:
        """A check as users see it, and its slack. Each number can be had to any digits."""
        kind = max(self.instance.walk.kind, check.kind)
        recipe = Recipe(kind, _sides, self.claim, self.instance, check.text, check.where)
        recipe.keep(_numbers(check), subject.arithmetic)
        left, right, slack = (Real(recipe, index, self.instance.digits) for index in range(3))
        point: Point = {**check.where, "comparison": check.text}
        sides = {"left": left, "right": right}
        return point | (dict.fromkeys(sides) if check.left is None else sides), slack


def judge(claim: Claim, instance: Instance, ignore_hypotheses: bool = False) -> ClaimResult:
    trial = _Trial(claim, instance, ignore_hypotheses)
    bits = bits_for(trial.digits) + instance.extra_bits
    try:
        return settle(trial.attempt, trial.kind, bits, "this claim")
    except OutOfReachError as error:
        return trial.result("undecided", str(error))
    except (UndecidedError, LimitError) as error:
        if trial.provisional is not None:
            return trial.provisional
        if isinstance(error, LimitError):
            raise
        at = "" if trial.latest.unclear is None else place(trial.latest.unclear.where)
        cure = limits.cure("precision")
        return trial.result("undecided", f"the precision cap was reached{at}; {cure}")


def _numbers(check: Check) -> list[Any]:
    return [check.left, check.right, check.slack()]


def _sides(
    claim: Claim, instance: Instance, text: str, where: Where, arithmetic: Arithmetic
) -> list[Scalar]:
    return _numbers(claim.find(instance.subject(arithmetic), text, where))
