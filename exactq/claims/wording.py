"""What a built-in claim says in the claim language, and phrases that several claims share.

In the text {c} and {rho} are those of one step, which differ from the model's under full control.
{full} is 1 under full control and 0 otherwise, and {H} is the last horizon.
"""

from functools import lru_cache
from typing import NamedTuple

from exactq.language.statements import Conjecture, parse_claim
from exactq.limits import Limits

STATES = ("i=1..t+1",)
HORIZONS = "n=0..{H}-1", "i=1..ceil(f)+n+1"
HORIZON_PAIRS = "n=0..{H}-2", "i=1..ceil(f)+n+1"
LAST_HORIZON = "n=max({H}-1, 0)", "i=1..t+1"


class Line(NamedTuple):
    text: str
    over: tuple[str, ...] = ()
    ageing: str = ""  # the class of laws that it is about, if not all


@lru_cache(maxsize=256)
def parsed(line: Line, full: bool, horizon: int = 0, assume: tuple[str, ...] = ()) -> Conjecture:
    step = {"c": "(c / (1 + rho))", "rho": "(2 * rho / (1 + rho))"}
    words = (step if full else {"c": "c", "rho": "rho"}) | {"H": horizon, "full": int(full)}
    over, given = ([x.format_map(words) for x in texts] for texts in (line.over, assume))
    with Limits():  # a user's limit on nesting is for his own claims
        return parse_claim(line.text.format_map(words), over, given)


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


def implies(cause: str, effect: str, over: tuple[str, ...]) -> Line:
    return Line(f"not {cause} or {effect}", over)


def iff(left: str, right: str) -> Line:
    return Line(f"({left}) and ({right}) or not ({left}) and not ({right})")
