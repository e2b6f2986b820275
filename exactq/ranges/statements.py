"""The built-in claims that the claim language can say, as text.

In them {c} and {rho} are those of one step, which differ from the model's under full control,
and {H} is the last horizon.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from exactq.errors import InputError
from exactq.language.statements import Conjecture, parse_claim
from exactq.ranges.box import Box
from exactq.service.arrivals import Arrivals


class Line(NamedTuple):
    text: str
    over: tuple[str, ...] = ()
    ageing: str = ""  # the class of laws that it is about, if not all


class Gate(NamedTuple):
    """A hypothesis about the law. Without an `essential` one the statement means nothing."""

    text: str
    met: Callable[[Box], bool]
    essential: bool = False


class Said(NamedTuple):
    lines: tuple[Line, ...]
    assume: tuple[str, ...] = ()
    gates: tuple[Gate, ...] = ()
    omits: str = ""  # a part of the claim that the language cannot say
    essential: tuple[str, ...] = ()  # assumptions without which it means nothing


_FULL = Gate("full control", lambda box: box.full_control)
_EXPONENTIAL = Gate("service is exponential", lambda box: box.service.memoryless)
_AGEING = Gate("the law's ageing class is known", lambda box: bool(box.service.ageing), True)
_LAW = Gate("a service law, not bare a_k", lambda box: not isinstance(box.service, Arrivals), True)
_PHASE_ONE = _LAW, Gate("decisions at completions only", lambda box: not box.full_control, True)
_WHOLE_F, _WAITS, _CHEAP = "f == floor(f)", "m >= 1", "{c} < 1 - {rho}"
_STATES = ("i=1..t+1",)
_GRID = "n=0..{H}-1", "i=1..ceil(f)+n+1"
_PAIRS = "n=0..{H}-2", "i=1..ceil(f)+n+1"
_LAST = "n=max({H}-1, 0)", "i=1..t+1"


def _wait(i: str, n: str = "") -> str:
    """The cost of waiting at state i, with n more waits to follow, or with any number."""
    later, top = (f"V({i}-1+k, {n})", f"ceil(f)+{n}") if n else (f"V({i}-1+k)", "t")
    return f"({{c}} + f - sum(a(k) * (f - {later}), k=0..{top}-({i})))"


def _enters(i: str, n: str = "") -> str:
    return f"({i} < f and {i} <= {_wait(i, n)})"


def _waits(i: str, n: str = "") -> str:
    return f"({_wait(i, n)} < {i} and {_wait(i, n)} < f)"


def _leaves(i: str, n: str = "") -> str:
    return f"(f <= {i} and f <= {_wait(i, n)})"


def _closed_form(i: str, s: str, m: str) -> str:
    """V(i, s, m) under full control."""
    return f"{s} + c * ({i} - {s} + (rho^({s} - {i}) - 1) * phi({m}, {s})) / (1 - rho)"


def _implies(cause: str, effect: str, over: tuple[str, ...]) -> Line:
    return Line(f"not {cause} or {effect}", over)


def _iff(left: str, right: str) -> Line:
    return Line(f"({left}) and ({right}) or not ({left}) and not ({right})")


def _said(text: str, *over: str, assume: tuple[str, ...] = ()) -> Said:
    return Said((Line(text, over),), assume)


_ACTIONS = Line(
    f"i <= s and {_enters('i')} or s < i < t and {_waits('i')} or i >= t and {_leaves('i')}",
    _STATES,
)
_LEAVE_PERSISTS = (
    _implies(_leaves("i", "n"), _leaves("i+1", "n"), _GRID),
    _implies(_leaves("i"), _leaves("i+1"), _STATES),
)
_ENTER_PERSISTS = (
    _implies(_enters("i+1", "n"), _enters("i", "n"), _GRID),
    _implies(_enters("i+1"), _enters("i"), _STATES),
)
_LEAVE_SHRINKS = _implies(_leaves("i", "n+1"), _leaves("i", "n"), _PAIRS)
_THREE_REGIONS = Said(_LEAVE_PERSISTS + _ENTER_PERSISTS)
_CREEPS = Said(
    (
        _LEAVE_SHRINKS,
        Line(_leaves("ceil(f)+1", "0")),
        _implies(_leaves("i", "n"), _leaves("i+1", "n+1"), _PAIRS),
    )
)
_PAYS = _iff(_WAITS, "{c} < a(0)")
_ON_ARRIVAL = "c * D(i) + f - sum(b(i, j) * (f - V(i-1+j)), j=0..t-i)"
_ENTERS_ON_ARRIVAL = "(arrival({0}) < f and arrival({0}) == D({0}) + {0} - 1)"
_ARRIVAL_ORDER = (
    Line("arrival(i) < f or arrival(i+1) == f", ("i=0..t",)),
    _implies(_ENTERS_ON_ARRIVAL.format("i+1"), _ENTERS_ON_ARRIVAL.format("i"), ("i=0..t",)),
)
_THETA, _R = "a(0) * (f - V(t-1))", "(f - floor(f))"
_IN_GAMMA = Line("1 <= m and f - m <= s < f and s + m < a(0) / {c} * f")
_OTHERS = "the costs of the other policies"

SAID = {
    "theorem-1-i": Said(
        (Line("V(0) == 0"), Line(f"V(i) == min(i, {_wait('i')}, f)", _STATES), _ACTIONS)
    ),
    "theorem-1-ii": Said((_ACTIONS,)),
    "equation-6": Said(
        (
            Line("V(i, 0) == min(i, f)", ("i=0..ceil(f)",)),
            Line(f"V(i, n+1) == min(i, {_wait('i', 'n')}, f)", _GRID),
        )
    ),
    "theorem-2": Said(
        (
            Line("V(i) <= V(i, n+1) <= V(i, n)", ("n=0..{H}-1", "i=0..t")),
            Line("V(i, n) <= V(i) + f * i / ((1 - {rho}) * (n+1))", ("n=0..{H}", "i=0..t")),
        ),
        omits="the bound in P(T_i > n)",
    ),
    "lemma-3-i": _said("0 <= V(i, n) <= V(i+1, n) <= V(i, n) + 1", "n=0..{H}", "i=0..ceil(f)+n"),
    "lemma-3-ii": _said("0 <= V(i) <= V(i+1) <= V(i) + min(1, {c} / (1 - {rho}))", "i=0..t"),
    "lemma-4-a": Said(_LEAVE_PERSISTS),
    "lemma-4-b": Said(_ENTER_PERSISTS),
    "lemma-4-c": Said(
        (
            _implies(_waits("i", "n"), _waits("i", "n+1"), _PAIRS),
            _implies(_waits("i", "n"), _waits("i"), _LAST),
        )
    ),
    "lemma-4-d": Said((Line(_leaves("ceil(f)+n+1", "n"), _GRID[:1]), Line(_leaves("t")))),
    "lemma-4-e": _THREE_REGIONS,
    "lemma-4-f": _CREEPS,
    "theorem-5-a": Said((_PAYS,), (_WHOLE_F,)),
    "theorem-5-b": _said("s == 0", assume=(_CHEAP,)),
    "theorem-6-a": _said("m < a(0) / {c} * (f - s)", assume=(_WAITS,)),
    "theorem-6-b": _said("t < a(0) / {c} * f + 1", assume=(_WAITS,)),
    "theorem-7-a": _THREE_REGIONS,
    "theorem-7-b": _said("f == ceil(f) and V(f, 0) == f == V(f-1, 0) + 1", assume=(_WHOLE_F,)),
    "theorem-7-c": _CREEPS,
    "theorem-7-d": Said(
        (
            Line("0 <= s < f <= t"),
            _LEAVE_SHRINKS,
            _implies(_enters("i", "n+1"), _enters("i", "n"), _PAIRS),
            _implies(_leaves("i"), _leaves("i", "n"), _LAST),
            _implies(_enters("i"), _enters("i", "n"), _LAST),
        )
    ),
    "theorem-7-e": _said("s == 0", assume=(_CHEAP,)),
    "theorem-7-f": Said(
        (_PAYS, _iff(_WAITS, f"{_waits('ceil(f)', '0')} or f > 1 and {_waits('ceil(f)-1', '0')}")),
        (_WHOLE_F,),
    ),
    "theorem-7-g": _said("t + s * (a(0) / {c} - 1) < a(0) / {c} * f + 1", assume=("{c} < a(0)",)),
    "theorem-8": Said(
        (Line("D(i) == 1 and b(i, j) == a(j)", ("i=0..t", "j=0..t-i")),),
        gates=(_EXPONENTIAL, *_PHASE_ONE),
    ),
    "theorem-9-a": _THREE_REGIONS._replace(gates=(_FULL,)),
    "theorem-9-b": Said((_iff(_WAITS, "c < 1"),), (_WHOLE_F,), (_FULL,)),
    "theorem-9-c": Said((Line("s == 0"),), (_CHEAP,), (_FULL,)),
    "wait-threshold": Said(
        (
            _iff(
                _WAITS, f"{{c}} < a(0) * {_R} or f >= 1 and {{c}} < a(0) - (1 - a(0) - a(1)) * {_R}"
            ),
        )
    ),
    "concave": _said("V(i+1) - V(i) <= V(i) - V(i-1)", "i=1..t"),
    "equation-8": Said(
        (Line("D(i) == (1 - rho) / rho * (1 - sum(p(k), k=0..i)) / p(i)", ("i=1..10",)),),
        gates=_PHASE_ONE,
    ),
    "equation-12": Said((Line(f"V(i) == {_wait('i')}", ("i=s+1..t-1",)),), omits=_OTHERS),
    "closed-form-v": Said(
        (Line(f"V(i) == {_closed_form('i', 's', 'm')}", ("i=s+1..t-1",)),),
        ("{c} < a(0)",),
        (_FULL,),
        _OTHERS,
    ),
    "search-set": Said((_IN_GAMMA,), ("{c} < a(0)",), omits=_OTHERS, essential=(_WHOLE_F,)),
    "unique-minimiser": Said(
        (
            _IN_GAMMA,
            Line(
                f"j == s and k == m or {_closed_form('floor(f)', 'j', 'k')}"
                f" > {_closed_form('floor(f)', 's', 'm')}",
                ("j=0..ceil(f)-1", "k=ceil(f)-j..ceil(f/c)-j-1"),
            ),
        ),
        ("{c} < a(0)",),
        (_FULL,),
        essential=(_WHOLE_F,),
    ),
    "equation-9": Said(
        (
            Line(
                "sum(a(k) * p(i-k) * b(i-k, j), k=0..i-1) == sum(p(k) * a(j+i-k), k=0..i-1)",
                ("i=1..10", "j=0..10-i"),
            ),
        ),
        gates=_PHASE_ONE,
    ),
    "phase-1-three-region": Said(_ARRIVAL_ORDER, gates=(_LAW,)),
    "arrival-closed-form": Said(
        (
            Line(
                f"{_ON_ARRIVAL} == V(i-1) + (c * tail(i) / rho - (c - {_THETA}) * tail(t)"
                f" - {_THETA} * tail(t+1)) / p(i)",
                ("i=s+1..t",),
            ),
        ),
        gates=_PHASE_ONE,
    ),
    "monotone-failure-rate": Said(
        (
            *_ARRIVAL_ORDER,
            Line("D(i) <= 1 and arrival(i-1) < f", ("i=1..t",), "nbu"),
            Line(f"not {_ENTERS_ON_ARRIVAL.format('i')}", ("i=s+2..t",), "nbu"),
            Line("D(i-1) <= D(i) and arrival(t) == f", ("i=1..t",), "dfr"),
            Line(f"not {_ENTERS_ON_ARRIVAL.format('i')}", ("i=s+1..t",), "dfr"),
        ),
        gates=(_AGEING, *_PHASE_ONE),
    ),
    "phi-unimodal": Said(
        (
            Line(
                "phi(k+1, j) < phi(k, j) or phi(k+2, j) >= phi(k+1, j)",
                ("j=0..ceil(f)-1", "k=0..(f-j)/c+2"),
            ),
        ),
        gates=(_FULL,),
    ),
}

# Where an endless range of indices, other than the horizons, is cut.
_CUT = {
    "equation-8": "i <= 10",
    "equation-9": "i + j <= 10",
    "monotone-failure-rate": "D_i for i <= t",
    "phi-unimodal": "m up to (f - s)/c + 2",
}


def require_sayable(id: str) -> None:
    if id not in SAID:
        raise InputError(
            f"{id} compares procedures, which the claim language cannot say; "
            "check it with verify or sweep"
        )


def unmet(id: str, box: Box, ignore_hypotheses: bool) -> str | None:
    """The first hypothesis that the box's law fails."""
    gates = (x for x in SAID[id].gates if x.essential or not ignore_hypotheses)
    return next((x.text for x in gates if not x.met(box)), None)


def conjectures(id: str, box: Box, horizon: int, ignore_hypotheses: bool) -> list[Conjecture]:
    step = {"c": "(c / (1 + rho))", "rho": "(2 * rho / (1 + rho))"}
    words = (step if box.full_control else {"c": "c", "rho": "rho"}) | {"H": str(horizon)}
    kept = SAID[id].essential + (() if ignore_hypotheses else SAID[id].assume)
    assume = tuple(x.format_map(words) for x in kept)
    return [
        parse_claim(text.format_map(words), tuple(x.format_map(words) for x in over), assume)
        for text, over, ageing in SAID[id].lines
        if ageing in ("", *box.service.ageing)
    ]


def scope(id: str, horizon: int) -> str:
    """What is proved: how far the indices go, where the claim itself has no end."""
    said = SAID[id]
    finite = any("{H}" in x for line in said.lines for x in line.over)
    words = ["the whole box", *[f"horizons up to {horizon}"] * finite]
    words += [_CUT[id]] if id in _CUT else []
    omitted = f"without {said.omits}, which the claim language cannot say"
    return ", ".join(words + [omitted] * bool(said.omits))
