"""Which indices a quantity of the catalogue takes in a formula, and where that formula is valid."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from exactq.errors import InputError, quoted
from exactq.model import Model
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number, read_whole
from exactq.quantities.catalogue import PARAMETERS, QUANTITIES
from exactq.quantities.entry import Need
from exactq.symbolic.problem import Problem

RUIN = {"ruin_enter": "enter_chance", "ruin_leave": "leave_chance", "ruin_steps": "mean_steps"}
OUTCOMES = tuple(RUIN.values())
WALK = ("V", "arrival_wait", *RUIN, *OUTCOMES)
POLICY = ("s", "t", "m")
TRANSFORMS = ("wait_transform", "sojourn_transform", "length_pgf")

_LARGEST_INDEX = 10**1000  # as for f
_IGNORED = dict.fromkeys(RUIN, "s") | {"phi": "i"}  # taken, so that one `at` serves the whole walk
_SYMBOLS = {"ruin_leave": "p_L", "ruin_enter": "p_E", "ruin_steps": "T", "arrival_wait": "W"}
_SYMBOLS |= {"wait_threshold": "c_max"}
_V = "the cost at Wait state i of entering up to s and leaving from s + m + 1 on"
_CHAINS = {"V": "s + 1 <= i <= s + m", "arrival_wait": "s + 1 <= i <= s + m + 1", "best_m": "s < f"}
_CHAINS |= dict.fromkeys(RUIN, "1 <= i <= m") | dict.fromkeys(OUTCOMES, "s < i < t")
_RANGES = {"K": "K >= 1", "q": "0 <= q < 1", "z": "0 <= z < 1"}


def indices(name: str, limited: bool = False) -> tuple[str, ...]:
    """Its arguments. A formula is for any policy, so the policy's thresholds are among them."""
    entry = QUANTITIES[name]
    own = ("i", "s", "m") if name == "V" else [x.name for x in entry.arguments + entry.optional]
    return (*own, "K") if limited and name not in ("a", "loss") else tuple(own)


def parameters(name: str) -> tuple[str, ...]:
    if name == "wait_threshold":
        return "rho", "f"
    priced = Need.COSTS in QUANTITIES[name].needs and name not in OUTCOMES
    return PARAMETERS if priced else ("rho",)


def meaning(name: str, problem: Problem) -> str:
    entry = QUANTITIES[name]
    words = _V if name == "V" else entry.meaning
    if name == "a" and problem.model.full_control:
        words = "the probability that one step changes the queue by k - 1"
    if name in OUTCOMES:
        words += ", if he enters up to s and leaves from t on"
    if "K" in indices(name, problem.limited):
        words += " when the system holds at most K"
        words += ", for customers who are admitted" if entry.time > 0 else ""
    if entry.time or any(x.kind == "time" for x in entry.arguments):
        unit = "mean services" if problem.unit is None else "the unit of the rates"
        words += (
            f", in {unit}"
            if entry.time == 1 and "n" not in problem.given
            else f", with time in {unit}"
        )
    return words[0].upper() + words[1:]


def left_side(name: str, problem: Problem, latex: bool = False) -> str:
    taken = {"best_m": (), "phi": ("m",)}.get(name, indices(name, problem.limited))
    shown = [brief_text(problem.given[x]) if x in problem.given else x for x in taken]
    if not latex:
        return _SYMBOLS.get(name, name) + (f"({', '.join(shown)})" if shown else "")
    capacity = shown.pop() if taken[-1:] == ("K",) and name != "loss" else None
    template = QUANTITIES[name].latex
    text = template.format(*[", ".join(shown)] if name in ("V", *OUTCOMES) else shown)
    return text if capacity is None else f"{{{text}}}_{{{capacity}}}"


def controlled(name: str, problem: Problem) -> Problem:
    """The gambler's ruin, phi and its minimiser belong to M/M/1 under full control.

    With another law, the ruin quantities are those of the walk from departure to departure.
    """
    model = problem.model
    if name in (*RUIN, "phi", "best_m") and model.service.memoryless and not model.full_control:
        full = Model(model.service, model.rho, model.c, model.f, full_control=True)
        return replace(problem, model=full)
    if name in ("phi", "best_m") and not model.full_control:
        label = QUANTITIES[name].label
        raise InputError(f"{label} is for exponential service under full control; drop `service`")
    if name == "arrival_wait" and model.full_control:
        raise InputError(
            "under full control an arrival is a step like any other, so waiting costs V; "
            "ask for V, or drop `full_control`"
        )
    return problem


def gathered(
    name: str, at: Number | Iterable[str], keywords: Mapping[str, Number]
) -> dict[str, Number]:
    """The indices that came as keywords, and those in texts like i=3,s=1.

    A time, a probability or an order needs no name, as in `evaluate`.
    """
    found, texts = (
        dict(keywords),
        at if isinstance(at, Iterable) and not isinstance(at, str) else [at],
    )
    if isinstance(texts, Mapping):
        raise InputError("`at` is text; write it like `at='i=3,s=1,m=4'`")
    unnamed = next((x.name for x in QUANTITIES[name].arguments if x.keyword == "at"), None)
    for pair in (pair for text in texts for pair in str(text).split(",")):
        index, equals, value = (part.strip() for part in pair.partition("="))
        if unnamed and not equals:
            index, value = unnamed, index
        elif not (index and equals):
            raise InputError(f"cannot read {quoted(pair)} in `at`; write it like i=3,s=1,m=4")
        if index in PARAMETERS:
            raise InputError(f"{index} is not an index; give it as `{index}`")
        if index in found:
            raise InputError(f"`at` gives {quoted(index)} twice; keep one")
        found[index] = value
    return found


def read_at(name: str, at: Mapping[str, Number]) -> dict[str, Fraction | int]:
    """The indices that were given."""
    entry, read = QUANTITIES[name], dict[str, Fraction | int]()
    taken = [*indices(name, Need.UNLIMITED not in entry.needs), *_IGNORED.get(name, "")]
    for index, given in at.items():
        if index not in taken:
            cure = f"it takes only {', '.join(taken)}" if taken else "leave out `at`"
            raise InputError(f"{entry.label} has no index {quoted(index)}; {cure}")
        if not _is_real(name, index):
            value: Fraction | int = read_whole(given, index, least=int(index == "K"))
        elif (value := read_number(given, index)) < 0 or (index in ("q", "z") and value > 1):
            rule = "lie between 0 and 1" if index in ("q", "z") else "be 0 or more"
            raise InputError(f"{index} is {brief_text(value)}; it must {rule}")
        if value > _LARGEST_INDEX:
            raise InputError(f"{index} is {brief_text(value)}; it must be at most 1e1000")
        read[index] = value
    return read


def _is_real(name: str, index: str) -> bool:
    return any(x.name == index and not x.whole for x in QUANTITIES[name].arguments)


def domain(name: str, problem: Problem) -> list[str]:
    """The conditions on what is left symbolic. Given values that break one are refused."""
    given, taken = problem.given, indices(name, problem.limited)
    _require_inside(name, problem)
    conditions = _load_conditions(problem)
    conditions += [f"{x} > 0" for x in parameters(name)[1:] if x not in given]
    conditions += problem.family.conditions if problem.family else ()
    if problem.generic and (problem.limited or (name not in POLICY and _reads_counts(name))):
        conditions += ["a_0 > 0", "a_k >= 0", "sum a_k = 1", "sum k a_k = rho"]
        conditions += ["a_0 + a_1 < 1"] if name in ("D", "b", "arrival_wait") else []
    free = [index for index in taken if index not in given]
    chain = "0 <= i < K" if taken == ("i", "K") else _CHAINS.get(name)
    ranges = _RANGES | ({"s": "s > 0"} if name in TRANSFORMS else {})
    conditions += [ranges.get(x, f"{x} >= 0") for x in free if x == "s" or not chain]
    if chain and (free or (name == "best_m" and "f" not in given)):
        conditions.append(
            " ".join(brief_text(given[x]) if x in given else x for x in chain.split())
        )
    whole = [index for index in free if not _is_real(name, index)]
    return [*conditions, f"whole {', '.join(whole)}"] if whole else conditions


def _reads_counts(name: str) -> bool:
    return Need.COUNTS in QUANTITIES[name].needs or name in (*WALK, "wait_threshold")


def _load_conditions(problem: Problem) -> list[str]:
    positive = [f"{rate} > 0" for rate in problem.rates]
    if "rho" in problem.given:
        return positive
    if problem.load is None:
        return ["rho > 0" if problem.limited else "0 < rho < 1", *positive]
    return positive if problem.limited else [f"0 < {problem.arrival_rate} < {problem.service_rate}"]


def _require_inside(name: str, problem: Problem) -> None:
    given, (i, s, m, t, K) = problem.given, (problem[index] for index in "ismtK")
    state = f"i = {brief_text(given.get('i', 0))}"
    enters = "i" in given and given["i"] <= given.get("s", 0)
    if name == "V" and m == 0:
        raise InputError("m is 0, so the policy has no Wait state; give m of 1 or more")
    if name == "V" and (enters or (i - s - m).is_positive):
        kind = "an Enter state, where V is i" if enters else "a Leave state, where V is f"
        raise InputError(f"{state} is {kind}; give {_CHAINS[name]}")
    if name == "arrival_wait" and (enters or (i - s - m - 1).is_positive):
        raise InputError(f"the closed form on arrival does not cover {state}; give {_CHAINS[name]}")
    no_start = name in RUIN and (i == 0 or m == 0 or (i - m).is_positive)
    no_wait = enters or (i - t).is_nonnegative or (t.is_Integer and t < given.get("s", 0) + 2)
    if no_start or (name in OUTCOMES and no_wait):
        raise InputError(f"the walk must start at a Wait state; give {_CHAINS[name]}")
    if name == "best_m" and "f" in given and given.get("s", 0) >= given["f"]:
        raise InputError(f"s is {s}, which is not below f; best-m needs s < f, so lower s")
    if problem.limited and (i - K).is_nonnegative:
        raise InputError(f"{state} is not below the capacity; for state K itself, ask for loss")
