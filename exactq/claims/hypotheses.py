"""The hypotheses that the built-in claims name."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from exactq.claims.quantities import AtModel
from exactq.claims.subject import Subject
from exactq.claims.wording import Line, parsed
from exactq.service.law import Law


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
        return AtModel(x).truth(parsed(Line(self.says), x.model.full_control).statement)


WHOLE_F = Hypothesis("f is a whole number", "f == floor(f)")
F_IS_A_STATE = WHOLE_F._replace(essential=True)
WAIT_BEATS_ENTER = Hypothesis("c < 1 - rho", "{c} < 1 - {rho}")
WAITS = Hypothesis("there is a Wait state", "m >= 1")
WAIT_PAYS = Hypothesis("c < a_0 (under full control, c < 1)", "{c} < a(0)")
EXPONENTIAL = Hypothesis("service is exponential", admits=lambda x: x.service.memoryless)
MONOTONE_FAILURE_RATE = Hypothesis(
    "service is known to be new better than used, or to have a decreasing failure rate",
    admits=lambda x: bool(x.service.ageing),
)
FULL_CONTROL = Hypothesis("full control", admits=lambda x: x.full_control)
HAS_PHASE_ONE = Hypothesis(
    "there is a service law, not bare a_k",
    admits=lambda x: x.service.timed,
    essential=True,
)
AT_COMPLETIONS = Hypothesis(
    "decisions are at service completions only", admits=lambda x: not x.full_control, essential=True
)
