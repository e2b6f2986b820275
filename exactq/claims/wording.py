"""The hypotheses, ranges and phrases that several built-in claims share."""

from exactq.claims.claim import Hypothesis

WHOLE_F = Hypothesis("f is a whole number", "f == floor(f)")
F_IS_A_STATE = WHOLE_F._replace(essential=True)
WAIT_PAYS = Hypothesis("c < a_0 (under full control, c < 1)", "{c} < a(0)")
FULL_CONTROL = Hypothesis("full control", admits=lambda x: x.full_control)
HAS_PHASE_ONE = Hypothesis(
    "there is a service law, not bare a_k", admits=lambda x: x.service.timed, essential=True
)
AT_COMPLETIONS = Hypothesis(
    "decisions are at service completions only", admits=lambda x: not x.full_control, essential=True
)
SERVICES = HAS_PHASE_ONE, AT_COMPLETIONS  # a step is one service

STATES = "for i=1..t+1"
HORIZONS = "for n=0..{H}-1 for i=1..ceil(f)+n+1"
HORIZON_PAIRS = "for n=0..{H}-2 for i=1..ceil(f)+n+1"
LAST_HORIZON = "for n=max({H}-1, 0) for i=1..t+1"


def wait(i: str, n: str = "") -> str:
    """The cost of waiting at state i, with n more waits to follow, or with any number."""
    later, top = (f"V({i}-1+k, {n})", f"ceil(f)+{n}") if n else (f"V({i}-1+k)", "t")
    return f"({{c}} + f - sum(a(k) * (f - {later}), k=0..{top}-({i})))"


def enters(i: str, n: str = "") -> str:
    return f"({i} < f and {i} <= {wait(i, n)})"


def waits(i: str, n: str = "") -> str:
    return f"({wait(i, n)} < {i} and {wait(i, n)} < f)"


def leaves(i: str, n: str = "") -> str:
    return f"(f <= {i} and f <= {wait(i, n)})"


def implies(cause: str, effect: str, over: str) -> str:
    return f"not {cause} or {effect} {over}"


def iff(left: str, right: str) -> str:
    return f"({left}) and ({right}) or not ({left}) and not ({right})"
