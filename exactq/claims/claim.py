"""A claim is one entry: its id, hypotheses and statement, and its checks.

`prove` decides what the entry `says` in the claim language. `verify` and `sweep` run its checks,
which yield a scope and then comparisons. Checks are written apart from the text only where they
take a second route, or narrow the claim on a large model; a test holds the two together.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from operator import eq, ge, gt, le, lt, ne
from typing import Any, Literal, NamedTuple, cast

from flint import arb, fmpq

from exactq import limits
from exactq.claims.hypotheses import Hypothesis, Setting
from exactq.claims.result import NARROWED, narrowed
from exactq.claims.subject import Instance, Subject
from exactq.claims.wording import Line, parsed
from exactq.language.indices import Coverage, Index, Where
from exactq.language.statements import SIGNS, Conjecture
from exactq.numbers.arithmetic import Kind, Scalar, Unclear, sign, to_ball

Outcome = Literal["holds", "agrees", "refuted", "unclear"]
_TESTS = {"<": lt, "<=": le, "==": eq, "!=": ne, ">=": ge, ">": gt}


class OutOfReachError(Exception):
    """The states at which a claim could fail are past a limit, so it is undecided."""


class Check(NamedTuple):
    """One comparison. `text` says it in symbols, and `where` gives its indices."""

    text: str
    left: Any  # a scalar; a fact may have None
    relation: str
    right: Any
    where: Where
    measured: bool = True  # False for a fact about actions, where slack would mean nothing
    kind: Kind = Kind.RATIONAL  # the weakest among what it reads besides the model's own a_k

    def outcome(self, digits: int | None = None) -> Outcome:
        """With `digits`, an identity whose sides match that far `agrees`."""
        if type(self.left) is type(self.right) is fmpq:  # comparing is quicker than subtracting
            return "holds" if _TESTS[self.relation](self.left, self.right) else "refuted"
        difference = self.difference()
        try:
            return "holds" if sign(difference) in SIGNS[self.relation] else "refuted"
        except Unclear:
            if digits is None or self.relation != "==":
                return "unclear"
        scale = self.size()
        close = abs(to_ball(difference)) * arb(10) ** digits < (scale if scale > 0 else 1)
        return "agrees" if close else "unclear"

    def size(self) -> arb:
        """A lower bound on the larger side. Where it is 0, agreement is in decimal places."""
        return arb(self.left).abs_lower().max(arb(self.right).abs_lower())

    def difference(self) -> Scalar:
        # A ball does not know that it equals itself.
        difference: Scalar = fmpq(0) if self.left is self.right else self.right - self.left
        return difference

    def slack(self) -> Scalar | None:
        """How far an inequality is from failing."""
        if not self.measured or self.relation in ("==", "!="):
            return None
        return self.difference() if "<" in self.relation else -self.difference()


def below(text: str, left: Scalar, right: Scalar, **where: Index) -> Check:
    return Check(text, left, "<", right, where)


def at_most(text: str, left: Scalar, right: Scalar, **where: Index) -> Check:
    return Check(text, left, "<=", right, where)


def equal(text: str, left: Scalar, right: Scalar, **where: Index) -> Check:
    return Check(text, left, "==", right, where)


def fact(text: str, true: bool, left: Any = None, right: Any = None, **where: Index) -> Check:
    """A statement that is already decided. `left` and `right` are for its witness."""
    return _Fact(text, left, "holds" if true else "refuted", right, where, False)


def unclear(where: Where, kind: Kind) -> Check:
    """A point at which this arithmetic could not even form the comparison."""
    return _Fact("", None, "unclear", None, where, False, kind)


class _Fact(Check):
    """A check whose relation is its outcome."""

    def outcome(self, digits: int | None = None) -> Outcome:
        return cast(Outcome, self.relation)


Checks = Iterator[str | Coverage | Check]


def nearly(x: Subject, states: int, scope: str, checks: Iterable[Check]) -> Checks:
    """Checks whose margins shrink exponentially along so many `states`, with their scope.

    Once finer balls would be too much work, the margins that are still unclear are checked only
    to the digits asked for. So no state is dropped, and the scope says what was done.
    """
    yield scope
    cost = 200 if x.walk.kind is Kind.QUADRATURE else 2  # of one bit at one state
    if x.arithmetic.bits * states * cost <= limits.current().work:
        yield from checks
        return
    digits = x.instance.digits
    allowance = fmpq(1, 10**digits)
    loose = f"{scope}; where its sides are closer than 1e-{digits}, only to within that"
    for check in checks:
        if check.relation == "<=" and check.outcome() == "unclear":
            yield loose if NARROWED in scope else narrowed(loose)
            check = check._replace(right=check.right + allowance)
        yield check._replace(measured=False)


@dataclass(frozen=True)
class Claim:
    """`about_optimum` marks a claim that is only as good as the solver's policy is optimal."""

    id: str
    statement: str
    checks: Callable[[Subject], Checks]
    hypotheses: tuple[Hypothesis, ...] = ()
    about_optimum: bool = False
    most_digits: int | None = None  # to which its identities can agree
    identity: bool = False  # it has identities, so exact arithmetic goes first
    own: bool = False  # a user's identity may be false, so it gets more digits before it agrees
    says: tuple[Line, ...] = ()  # nothing, if it compares procedures
    omits: str = ""  # a part of the statement that the language cannot say
    cut: str = ""  # where `says` ends a range that the statement leaves endless

    def unmet(self, setting: Setting, ignore_hypotheses: bool) -> str | None:
        """The first hypothesis that the law or the kind of control fails."""
        return next((x.text for x in self._kept(ignore_hypotheses) if not x.admits(setting)), None)

    def conjectures(
        self, setting: Setting, horizon: int, ignore_hypotheses: bool
    ) -> list[Conjecture]:
        """What it says, with its other hypotheses as conditions."""
        assume = tuple(x.says for x in self._kept(ignore_hypotheses) if x.says)
        lines = (x for x in self.says if x.ageing in ("", *setting.service.ageing))
        return [parsed(x, setting.full_control, horizon, assume) for x in lines]

    def _kept(self, ignore_hypotheses: bool) -> list[Hypothesis]:
        return [x for x in self.hypotheses if x.essential or not ignore_hypotheses]

    def extent(self, horizon: int) -> list[str]:
        """In words, where the conjectures stop short of the statement."""
        finite = any("{H}" in over for line in self.says for over in line.over)
        horizons = f"horizons up to {horizon}" if finite else ""
        omitted = f"without {self.omits}, which the claim language cannot say" if self.omits else ""
        return [words for words in (horizons, self.cut, omitted) if words]

    def kind(self, instance: Instance) -> Kind:
        """The best arithmetic in which to try it."""
        return instance.walk.kind

    def find(self, subject: Subject, text: str, where: Where) -> Check:
        """One of the checks again, perhaps in a finer arithmetic."""
        checks = (check for check in self.checks(subject) if isinstance(check, Check))
        return next(check for check in checks if (check.text, check.where) == (text, where))


REGISTERED: dict[str, Claim] = {}


def claim(
    id: str, statement: str, *hypotheses: Hypothesis, says: Iterable[Line] = (), **more: Any
) -> Callable[[Callable[[Subject], Checks]], Claim]:
    """Register a built-in claim with these checks. `more` are the other fields of `Claim`."""

    def register(checks: Callable[[Subject], Checks]) -> Claim:
        REGISTERED[id] = Claim(id, statement, checks, hypotheses, says=tuple(says), **more)
        return REGISTERED[id]

    return register


def restated(known: Claim, id: str, statement: str, *more: Hypothesis) -> None:
    """Register a claim that the paper states again, perhaps under more hypotheses."""
    hypotheses = *more, *known.hypotheses
    REGISTERED[id] = replace(known, id=id, statement=statement, hypotheses=hypotheses)
