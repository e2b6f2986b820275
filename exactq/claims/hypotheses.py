"""The hypotheses that the built-in claims name."""

from exactq.claims.claim import Hypothesis
from exactq.numbers.arithmetic import less
from exactq.service.arrivals import Arrivals

WHOLE_F = Hypothesis("f is a whole number", lambda x: x.f.q == 1)
F_IS_A_STATE = WHOLE_F._replace(essential=True)
WAIT_BEATS_ENTER = Hypothesis("c < 1 - rho", lambda x: less(x.c, 1 - x.rho))
WAITS = Hypothesis("there is a Wait state", lambda x: x.policy.m >= 1)
WAIT_PAYS = Hypothesis("c < a_0 (under full control, c < 1)", lambda x: less(x.c, x.a(1)[0]))
EXPONENTIAL = Hypothesis("service is exponential", lambda x: x.model.service.memoryless)
MONOTONE_FAILURE_RATE = Hypothesis(
    "service is known to be new better than used, or to have a decreasing failure rate",
    lambda x: bool(x.model.service.ageing),
)
FULL_CONTROL = Hypothesis("full control", lambda x: x.model.full_control)
HAS_PHASE_ONE = Hypothesis(
    "there is a service law, not bare a_k",
    lambda x: not isinstance(x.model.service, Arrivals),
    essential=True,
)
AT_COMPLETIONS = Hypothesis(
    "decisions are at service completions only", lambda x: not x.model.full_control, essential=True
)
