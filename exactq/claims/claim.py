"""A claim is one entry: its id, hypotheses and statement, and its checks.

`prove` decides what the entry `says` in the claim language. `verify` and `sweep` run its checks,
which are written apart from the text only where they take a second route, or narrow the claim on a
large model. A test holds the two together.

A line that it says is a statement with its ranges, like `V(i, n) <= i for n=0..{H} for i=0..t`. It
may end in `if nbu` or `if dfr`, and is then about that class of laws alone. {c} and {rho} are those
of one step, which differ from the model's under full control. {full} is 1 under full control and 0
otherwise, and {H} is the last horizon.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple, Protocol

from exactq.claims.checks import Check, Checks
from exactq.claims.subject import Instance, Subject
from exactq.claims.values import AtModel
from exactq.language.indices import Where
from exactq.language.statements import Conjecture, parse_claim
from exactq.limits import Limits
from exactq.numbers.arithmetic import Kind
from exactq.service.law import Law


@lru_cache(maxsize=256)
def parsed(line: str, full: bool, horizon: int = 0, assume: tuple[str, ...] = ()) -> Conjecture:
    step = {"c": "(c / (1 + rho))", "rho": "(2 * rho / (1 + rho))"}
    words = (step if full else {"c": "c", "rho": "rho"}) | {"H": horizon, "full": int(full)}
    text, *over = line.format_map(words).split(" for ")
    with Limits():  # a user's limit on nesting is for his own claims
        return parse_claim(text, over, [x.format_map(words) for x in assume])


class Setting(Protocol):
    """What one model and a box of models have in common."""

    @property
    def service(self) -> Law: ...
    @property
    def full_control(self) -> bool: ...


class Hypothesis(NamedTuple):
    """It `admits` a law and a kind of control, or it `says` something about the parameters."""

    text: str
    says: str = ""
    admits: Callable[[Setting], bool] = lambda _: True
    essential: bool = False  # without it the statement means nothing, so it is never ignored
    at_scale: Callable[[Subject], bool] | None = None  # decides `says` on a model of any size

    def met(self, x: Subject) -> bool:
        if self.at_scale is not None:
            return self.at_scale(x)
        if not self.says:
            return self.admits(x.model)
        return AtModel(x).truth(parsed(self.says, x.model.full_control).statement)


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
    says: tuple[str, ...] = ()  # nothing, if it compares procedures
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
        return [
            parsed(line, setting.full_control, horizon, assume)
            for line, _, ageing in (x.partition(" if ") for x in self.says)
            if ageing in ("", *setting.service.ageing)
        ]

    def _kept(self, ignore_hypotheses: bool) -> list[Hypothesis]:
        return [x for x in self.hypotheses if x.essential or not ignore_hypotheses]

    def extent(self, horizon: int) -> list[str]:
        """In words, where the conjectures stop short of the statement."""
        horizons = f"horizons up to {horizon}" if any("{H}" in x for x in self.says) else ""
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
    id: str, statement: str, *says: str, given: Iterable[Hypothesis] = (), **more: Any
) -> Callable[[Callable[[Subject], Checks]], Claim]:
    """Register a built-in claim with these checks. `more` are the other fields of `Claim`."""

    def register(checks: Callable[[Subject], Checks]) -> Claim:
        REGISTERED[id] = Claim(id, statement, checks, tuple(given), says=says, **more)
        return REGISTERED[id]

    return register


of_optimum = partial(claim, about_optimum=True)


def restated(known: Claim, id: str, statement: str, *more: Hypothesis) -> None:
    """Register a claim that the paper states again, perhaps under more hypotheses."""
    hypotheses = *more, *known.hypotheses
    REGISTERED[id] = replace(known, id=id, statement=statement, hypotheses=hypotheses)
