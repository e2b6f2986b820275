"""The comparisons that a claim makes on one model. Its checks yield a scope, and then these."""

from collections.abc import Iterable, Iterator
from operator import eq, ge, gt, le, lt, ne
from typing import Any, Literal, NamedTuple, cast

from flint import arb, fmpq

from exactq import limits
from exactq.claims.result import NARROWED, narrowed
from exactq.claims.subject import Subject
from exactq.language.indices import Coverage, Index, Where
from exactq.language.statements import SIGNS
from exactq.numbers.arithmetic import Kind, Scalar, Unclear, sign, to_ball

Outcome = Literal["holds", "agrees", "refuted", "unclear"]
_TESTS = {"<": lt, "<=": le, "==": eq, "!=": ne, ">=": ge, ">": gt}
_ORDERED = {int, fmpq, arb}


class OutOfReachError(Exception):
    """The states at which a claim could fail are past a limit, so it is undecided."""


class Check(NamedTuple):
    """One comparison. `text` says it in symbols, and `where` gives its indices."""

    text: str
    left: Any  # a scalar; a fact may have None
    relation: str  # for a fact, which is already decided, its outcome
    right: Any
    where: Where
    measured: bool = True  # False for a fact about actions, where slack would mean nothing
    kind: Kind = Kind.RATIONAL  # the weakest among what it reads besides the model's own a_k

    def outcome(self, digits: int | None = None) -> Outcome:
        """With `digits`, an identity whose sides match that far `agrees`."""
        if self.relation not in SIGNS:
            return cast(Outcome, self.relation)
        # Comparing is quicker than subtracting, and of balls it is true only beyond doubt.
        ordered = type(self.left) in _ORDERED and type(self.right) in _ORDERED
        if ordered and _TESTS[self.relation](self.left, self.right):
            return "holds"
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
    return Check(text, left, "holds" if true else "refuted", right, where, False)


def unclear(where: Where, kind: Kind) -> Check:
    """A point at which this arithmetic could not even form the comparison."""
    return Check("", None, "unclear", None, where, False, kind)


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
