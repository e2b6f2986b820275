"""What each name means, which indices it takes, and where its formula is valid."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from exactq.errors import InputError, quoted, suggestion
from exactq.model import Model
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_whole
from exactq.symbolic.problem import Problem


class Quantity(NamedTuple):
    """`text` and `latex` are the left side, with a {} for each index."""

    meaning: str
    indices: str
    parameters: tuple[str, ...]
    text: str
    latex: str


_LARGEST_INDEX = 10**1000  # as for f
_LOAD, _ALL = ("rho",), ("rho", "c", "f")
_WALK = "the walk from state s + i, over m Wait states,"
QUANTITIES = {
    "a": Quantity(
        "The probability of k arrivals during one service", "k", _LOAD, "a({})", "a_{{{}}}"
    ),
    "p": Quantity(
        "The probability that an arrival finds i customers", "i", _LOAD, "p({})", "p_{{{}}}"
    ),
    "D": Quantity(
        "The mean service left when an arrival finds i customers", "i", _LOAD, "D({})", "D_{{{}}}"
    ),
    "b": Quantity(
        "The probability of j arrivals in the service left when an arrival finds i customers",
        "ij",
        _LOAD,
        "b({}, {})",
        "b_{{{},{}}}",
    ),
    "ruin-leave": Quantity(
        f"The probability that {_WALK} ends in Leave", "im", _LOAD, "p_L({}, {})", "p_L({}, {})"
    ),
    "ruin-enter": Quantity(
        f"The probability that {_WALK} ends in Enter", "im", _LOAD, "p_E({}, {})", "p_E({}, {})"
    ),
    "ruin-steps": Quantity(
        f"The mean number of steps that {_WALK} takes", "im", _LOAD, "T({}, {})", "T({}, {})"
    ),
    "V": Quantity(
        "The cost at Wait state i of entering up to s and leaving from s + m + 1 on",
        "ism",
        _ALL,
        "V({}, {}, {})",
        "V({}, {}, {})",
    ),
    "arrival-wait": Quantity(
        "The cost of waiting on arrival at state i, and then entering up to s and leaving from "
        "s + m + 1 on",
        "ism",
        _ALL,
        "W({}, {}, {})",
        "W({}, {}, {})",
    ),
    "phi": Quantity(
        "The factor of V(i, s, m) that depends on m", "ms", _ALL, "phi({})", r"\phi({})"
    ),
    "best-m": Quantity("The first m >= 0 that minimises phi(m)", "s", _ALL, "best_m", "m^*"),
    "wait-threshold": Quantity(
        "A Wait state exists exactly when c is below this", "", ("rho", "f"), "c_max", "c^*"
    ),
    "mean-length": Quantity(
        "The mean number of customers in the system", "", _LOAD, "mean_length", "E[N]"
    ),
    "mean-wait": Quantity("The mean wait before service", "", _LOAD, "mean_wait", "E[W]"),
    "mean-sojourn": Quantity("The mean time in the system", "", _LOAD, "mean_sojourn", "E[T]"),
    "loss": Quantity(
        "The share of arrivals that are lost", "K", _LOAD, "loss({})", r"P_{{\mathrm{{loss}}}}({})"
    ),
}
MEANS = {name: name.replace("-", "_") for name in QUANTITIES if name.startswith("mean-")}
MEASURES = (*MEANS, "loss")
RUIN = ("ruin-leave", "ruin-enter", "ruin-steps")


def read_name(name: object) -> str:
    spelled = "arrival-wait" if name == "W" else str(name).replace("_", "-")
    if spelled not in QUANTITIES:
        cure = suggestion(spelled, list(QUANTITIES))
        raise InputError(f"unknown formula {quoted(name)}; {cure}")
    return spelled


def quantity_of(name: str, problem: Problem) -> Quantity:
    """A mean takes the index K only where the queue has a capacity, and a time has a unit."""
    found = QUANTITIES[name]
    meaning = found.meaning + " when the system holds at most K" * problem.limited
    if name in ("mean-wait", "mean-sojourn"):
        unit = "the unit of the rates" if problem.model.service_rate else "mean services"
        meaning += ", for customers who are admitted" * problem.limited + f", in {unit}"
    if name in MEANS and problem.limited:
        text, latex = found.text + "({})", found.latex + "_{{{}}}"
        found = found._replace(indices="K", text=text, latex=latex)
    return found._replace(meaning=meaning)


def controlled(name: str, problem: Problem) -> Problem:
    """The gambler's ruin, phi and its minimiser belong to M/M/1 under full control.

    With another law, the ruin quantities are those of the walk from departure to departure.
    """
    model = problem.model
    if name in (*RUIN, "phi", "best-m") and model.service.memoryless and not model.full_control:
        full = Model(model.service, model.rho, model.c, model.f, full_control=True)
        return replace(problem, model=full)
    if name in ("phi", "best-m") and not model.full_control:
        raise InputError(f"{name} is for exponential service under full control; drop `service`")
    if name == "arrival-wait" and model.full_control:
        raise InputError(
            "under full control an arrival is a step like any other, so waiting costs V; "
            "ask for V, or drop `full_control`"
        )
    return problem


def gathered(at: str | Iterable[str], indices: Mapping[str, Number]) -> dict[str, Number]:
    """The indices that came as keywords, and those in texts like i=3,s=1."""
    found, texts = dict(indices), [at] if isinstance(at, str) else at
    if not isinstance(texts, Iterable) or isinstance(texts, Mapping):
        raise InputError("`at` is text; write it like `at='i=3,s=1,m=4'`")
    for pair in (pair for text in texts for pair in str(text).split(",")):
        index, equals, value = (part.strip() for part in pair.partition("="))
        if not (index and equals):
            raise InputError(f"cannot read {quoted(pair)} in `at`; write it like i=3,s=1,m=4")
        if index in _ALL:
            raise InputError(f"{index} is not an index; give it as `{index}`")
        if index in found:
            raise InputError(f"`at` gives {quoted(index)} twice; keep one")
        found[index] = value
    return found


def read_at(name: str, at: Mapping[str, Number]) -> dict[str, int]:
    """The indices that were given. The walk's s and phi's i are taken, but do not matter."""
    taken = QUANTITIES[name].indices + "s" * (name in RUIN) + "i" * (name == "phi")
    taken += "K" * (name in MEANS)
    for index in at:
        if index not in tuple(taken):
            cure = f"it takes only {', '.join(taken)}" if taken else "leave out `at`"
            raise InputError(f"{name} has no index {quoted(index)}; {cure}")
    indices = {
        index: read_whole(value, index, least=int(index == "K")) for index, value in at.items()
    }
    for index, value in indices.items():
        if value > _LARGEST_INDEX:
            raise InputError(f"{index} is {brief_text(value)}; it must be at most 1e1000")
    return indices


def domain(name: str, problem: Problem) -> tuple[str, ...]:
    """The conditions on what is left symbolic. Given values that break one are refused."""
    quantity, given = quantity_of(name, problem), problem.given
    ranges = {"rho": "rho > 0" if problem.limited else "0 < rho < 1", "c": "c > 0", "f": "f > 0"}
    conditions = [ranges[x] for x in quantity.parameters if x not in given]
    if problem.generic and name in MEANS and not problem.limited:
        conditions.append("m_2 >= 1")
    elif problem.generic:
        conditions += ["a_0 > 0", "a_k >= 0", "sum a_k = 1", "sum k a_k = rho"]
        conditions += ["a_0 + a_1 < 1"] * (name in ("D", "b", "arrival-wait"))
    free = [index for index in quantity.indices if index not in given]
    if name == "V":
        _require_wait_state(problem)
    elif name == "arrival-wait":
        _require_arrival_state(problem)
    elif name in RUIN:
        _require_start(problem)
    elif name == "best-m" and "f" in given and given.get("s", 0) >= given["f"]:
        raise InputError(
            f"s is {brief_text(given['s'])}, which is not below f; best-m needs s < f, so lower s"
        )
    chains = {"V": "s + 1 <= i <= s + m", "arrival-wait": "s + 1 <= i <= s + m + 1"}
    chains |= {"best-m": "s < f"} | dict.fromkeys(RUIN, "1 <= i <= m")
    conditions += [f"{x} >= {int(x == 'K')}" for x in free if x == "s" or name not in chains]
    if name in chains and (free or (name == "best-m" and "f" not in given)):
        words = chains[name].split()
        conditions.append(" ".join(brief_text(given[x]) if x in given else x for x in words))
    return (*conditions, f"whole {', '.join(free)}") if free else tuple(conditions)


def _require_wait_state(problem: Problem) -> None:
    given, i, s, m = problem.given, problem["i"], problem["s"], problem["m"]
    if m == 0:
        raise InputError("m is 0, so the policy has no Wait state; give m of 1 or more")
    if "i" in given and given["i"] <= given.get("s", 0):
        state = "an Enter state, where V is i"
    elif (i - s - m).is_positive:
        state = "a Leave state, where V is f"
    else:
        return
    raise InputError(f"i = {brief_text(given['i'])} is {state}; give s + 1 <= i <= s + m")


def _require_arrival_state(problem: Problem) -> None:
    given, i, s, m = problem.given, problem["i"], problem["s"], problem["m"]
    if ("i" in given and given["i"] <= given.get("s", 0)) or (i - s - m - 1).is_positive:
        raise InputError(
            f"the closed form on arrival does not cover i = {brief_text(given['i'])}; "
            "give s + 1 <= i <= s + m + 1"
        )


def _require_start(problem: Problem) -> None:
    i, m = problem["i"], problem["m"]
    if i == 0 or m == 0 or (i - m).is_positive:
        raise InputError("the walk must start at a Wait state; give 1 <= i <= m")
