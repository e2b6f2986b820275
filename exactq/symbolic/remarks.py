"""What stands beside a formula: its name and meaning, its model, its domain, and notes on it."""

import sympy

from exactq.numbers.rational import brief_text
from exactq.quantities.catalogue import PARAMETERS
from exactq.quantities.entry import Need
from exactq.symbolic.derive import why_infinite
from exactq.symbolic.problem import OUTCOMES, POLICY, TRANSFORMS, WALK, Problem
from exactq.symbolic.reading import CHAINS, is_whole
from exactq.symbolic.symbols import Form, L, moment, rho
from exactq.symbolic.times import transform_point

_SYMBOLS = {"ruin_leave": "p_L", "ruin_enter": "p_E", "ruin_steps": "T", "arrival_wait": "W"}
_SYMBOLS |= {"wait_threshold": "c_max"}
_RANGES = {"K": "K >= 1", "q": "0 <= q < 1", "z": "0 <= z < 1"}


def _shown(problem: Problem, word: str) -> str:
    return brief_text(problem.given[word]) if word in problem.given else word


def left_side(problem: Problem, latex: bool = False) -> str:
    name = problem.name
    taken = {"best_m": (), "phi": ("m",)}.get(name, problem.indices)
    shown = [_shown(problem, index) for index in taken]
    if not latex:
        return _SYMBOLS.get(name, name) + (f"({', '.join(shown)})" if shown else "")
    capacity = shown.pop() if "K" in taken and name != "loss" else None
    text = problem.entry.latex.format(*[", ".join(shown)] if name in ("V", *OUTCOMES) else shown)
    return text if capacity is None else f"{{{text}}}_{{{capacity}}}"


def meaning(problem: Problem) -> str:
    entry, words = problem.entry, problem.entry.meaning
    if entry.name == "V":
        words = "the cost at Wait state i of entering up to s and leaving from s + m + 1 on"
    if entry.name == "a" and problem.model.full_control:
        words = "the probability that one step changes the queue by k - 1"
    if entry.name in OUTCOMES:
        words += ", if he enters up to s and leaves from t on"
    if "K" in problem.indices:
        words += " when the system holds at most K"
        words += ", for customers who are admitted" if entry.time > 0 else ""
    if entry.timed:
        timed = problem.model.service_rate or problem.service_rate
        words += ", in" if entry.time == 1 and "n" not in problem.given else ", with time in"
        words += " the unit of the rates" if timed else " mean services"
    return words[0].upper() + words[1:]


def service_and_rates(problem: Problem) -> dict[str, str]:
    """As text, what the problem's `model` may hold only a stand-in for."""
    service = problem.family.text if problem.family else problem.law
    rates = {"arrival_rate": problem.arrival_rate, "service_rate": problem.service_rate}
    return {name: str(x) for name, x in ({"service": service} | rates).items() if x is not None}


def model(problem: Problem) -> str:
    """The model in words."""
    texts = service_and_rates(problem)
    law = " ".join(texts.pop("service").split())
    parts = [f"{law if len(law) <= 120 else law[:117] + '...'} service"]
    if problem.model.full_control:
        parts.append("full control")
    elif problem.name in WALK or "f" in problem.parameters:
        parts.append("decisions at departures only")
    parts += [f"{name.replace('_', ' ')} {rate}" for name, rate in texts.items()]
    parts += [f"{x} = {_shown(problem, x)}" for x in PARAMETERS if x in problem.given]
    return ", ".join(parts)


def conditions(problem: Problem, form: Form) -> tuple[str, ...]:
    """On what is left symbolic in a form that is still in rho."""
    name, highest, short = problem.name, problem.highest_moment, form.short
    found = _on_the_load(problem)
    # The geometric sums of exponential service are 0/0 at rho = 1.
    if problem.limited and not form.where and short.subs(rho, 1).has(sympy.nan, sympy.zoo):
        rates = f"{problem.arrival_rate} != {problem.service_rate}"
        found.insert(1, "rho != 1" if problem.load is None else rates)
    found += [f"{x} > 0" for x in problem.parameters[1:] if x not in problem.given]
    if problem.family and problem.law:
        found += problem.family.conditions
        if (alpha := problem.law.tail_index) is not None and highest > 1:
            found[found.index(f"1 < {alpha}")] = f"{highest} < {alpha}"
    if problem.law is None and (problem.reach is not None or name in ("a", "wait_threshold")):
        found += ["a_0 > 0", "a_k >= 0", "sum a_k = 1", "sum k a_k = rho"]
        found += ["a_0 + a_1 < 1"] if name in ("D", "b", "arrival_wait") else []
    found += _on_the_indices(problem)
    if problem.law is None and highest > 1:
        found.append("m_2 >= 1")
    several = short.has(sympy.RootSum) or len(short.atoms(sympy.exp)) > 2
    if several and short.has(rho) and Need.INVERSION in problem.entry.needs:
        found.append("distinct poles")
    return tuple(found)


def _on_the_load(problem: Problem) -> list[str]:
    positive = [f"{rate} > 0" for rate in problem.rates]
    if "rho" in problem.given:
        return positive
    if problem.load is None:
        return ["rho > 0" if problem.limited else "0 < rho < 1", *positive]
    return positive if problem.limited else [f"0 < {problem.arrival_rate} < {problem.service_rate}"]


def _on_the_indices(problem: Problem) -> list[str]:
    free = [index for index in problem.indices if index not in problem.given]
    chain = "0 <= i < K" if problem.indices == ("i", "K") else CHAINS.get(problem.name)
    ranges = _RANGES | ({"s": "s > 0"} if problem.name in TRANSFORMS else {})
    found = [ranges.get(x, f"{x} >= 0") for x in free if x == "s" or not chain]
    if chain and (free or (problem.name == "best_m" and "f" not in problem.given)):
        found.append(" ".join(_shown(problem, word) for word in chain.split()))
    whole = [index for index in free if is_whole(problem.entry, index)]
    return [*found, f"whole {', '.join(whole)}"] if whole else found


def notes(problem: Problem, form: Form) -> list[str]:
    short, found = form.short, []
    if short == sympy.oo:
        return [f"Here {why_infinite(problem)}."]
    if any(short.has(moment(k)) for k in range(2, problem.highest_moment + 1)):
        found.append("Here m_k is the k-th moment of a service time of mean 1.")
    if short.has(L):
        point = transform_point(problem).xreplace({rho: problem.load or rho})
        found.append(f"Here L is the Laplace transform of a service time of mean 1, at {point}.")
    if short.has(sympy.RootSum):
        found.append("The sum runs over the complex roots r of the polynomial.")
    if short.has(sympy.Sum) and Need.INVERSION in problem.entry.needs:
        found.append(
            "Warning: the terms of this sum alternate in sign and cancel in doubles, so that far "
            "out it keeps no digit. The generated Python adds the precision that it needs."
        )
    if problem.name in POLICY and form.where and not problem.memoryless:
        found.append(
            "Here w(k) is the probability of at most k customers in the system, divided by "
            "1-rho, and G(k) = w(1) + ... + w(k)."
        )
    return found
