"""From the arguments of `formula` to a `Problem`. Values outside the domain are refused."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

import sympy

from exactq.errors import InputError, quoted
from exactq.model import Model
from exactq.model.money import service_rate_of
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, read_number, read_positive, read_whole
from exactq.quantities.catalogue import PARAMETERS
from exactq.quantities.entry import Need, Quantity
from exactq.service.registry import timed_law
from exactq.symbolic.family import explaining_symbols, is_name, read_family
from exactq.symbolic.problem import OUTCOMES, RUIN, WALK, Problem, indices_of
from exactq.symbolic.symbols import Expr, Named, afford_digits, height, number

CHAINS = {"V": "s + 1 <= i <= s + m", "arrival_wait": "s + 1 <= i <= s + m + 1", "best_m": "s < f"}
CHAINS |= dict.fromkeys(RUIN, "1 <= i <= m") | dict.fromkeys(OUTCOMES, "s < i < t")

_LARGEST_INDEX = 10**1000  # as for f
_IGNORED = dict.fromkeys(RUIN, "s") | {"phi": "i"}  # taken, so that one `at` serves the whole walk


def gathered(
    entry: Quantity, at: Number | Iterable[str], keywords: Mapping[str, Number]
) -> dict[str, Number]:
    """The indices that came as keywords, and those in texts like i=3,s=1.

    A time, a probability or an order needs no name, as in `evaluate`.
    """
    if isinstance(at, Mapping):
        raise InputError("`at` is text; write it like `at='i=3,s=1,m=4'`")
    texts = at if isinstance(at, Iterable) and not isinstance(at, str) else [at]
    unnamed = next((x.name for x in entry.arguments if x.keyword == "at"), None)
    found = dict(keywords)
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


def read_problem(
    entry: Quantity,
    service: object,
    numbers: dict[str, Number],
    full_control: bool,
    capacity: Number,
    at: dict[str, Number],
) -> Problem:
    """`numbers` holds those of rho, c, f and the two rates that were given."""
    if capacity is None and "K" not in at and isinstance(service, Model):
        capacity = service.capacity
    if capacity is not None and Need.UNLIMITED in entry.needs:
        entry.require(None, 1)
    if capacity is not None and str(capacity) != "K" and entry.name != "a":
        if "K" in at:
            raise InputError("K is the capacity; give `capacity` or K, not both")
        at = at | {"K": capacity}
    indices = {index: _read_index(entry, index, value) for index, value in at.items()}
    limited = entry.name == "loss" or capacity is not None or "K" in at
    if not isinstance(service, Model):
        problem = _of_law(entry.name, service, numbers, full_control, limited)
    elif not numbers and service.full_control >= full_control:
        model = service.replace(capacity=1, full_control=False) if limited else service
        problem = Problem(model, _values(model, PARAMETERS), entry.name)
    else:
        raise InputError("a Model brings its own rho, c, f and control; pass a law to vary them")
    problem = replace(problem, model=_controlled(problem), given={**problem.given, **indices})
    for x in problem.given:
        afford_digits(height(problem[x]), f"so long a number for {x} in a formula")
    (_require_waiting if entry.name in WALK else _require_inside)(problem)
    return problem


def _read_index(entry: Quantity, index: str, given: Number) -> Fraction | int:
    taken = [*indices_of(entry, Need.UNLIMITED not in entry.needs), *_IGNORED.get(entry.name, "")]
    if index not in taken:
        cure = f"it takes only {', '.join(taken)}" if taken else "leave out `at`"
        raise InputError(f"{entry.label} has no index {quoted(index)}; {cure}")
    if is_whole(entry, index):
        value: Fraction | int = read_whole(given, index, least=int(index == "K"))
    elif (value := read_number(given, index)) < 0 or (index in ("q", "z") and value > 1):
        rule = "lie between 0 and 1" if index in ("q", "z") else "be 0 or more"
        raise InputError(f"{index} is {brief_text(value)}; it must {rule}")
    if value > _LARGEST_INDEX:
        raise InputError(f"{index} is {brief_text(value)}; it must be at most 1e1000")
    return value


def is_whole(entry: Quantity, index: str) -> bool:
    return all(x.whole for x in entry.arguments if x.name == index)


@explaining_symbols()
def _of_law(
    name: str, service: object, numbers: dict[str, Number], full_control: bool, limited: bool
) -> Problem:
    family = read_family(service)
    wants_mean = "arrival_rate" in numbers and "service_rate" not in numbers
    law, mean = timed_law("deterministic" if family else service, wants_mean)
    arrivals, services = (_rate(numbers.get(f"{x}_rate"), x) for x in ("arrival", "service"))
    numbers = {name: x for name, x in numbers.items() if not (is_name(x) and str(x) == name)}
    rho, c, f = map(numbers.get, PARAMETERS)
    if arrivals is not None:
        if rho is not None:
            raise InputError("`rho` conflicts with `arrival_rate`; give one of them")
        if wants_mean:
            own = family.rate() if family else service_rate_of(law, mean, arrivals, None)
            services = sympy.S(own)
        if (arrivals / services).is_Rational:
            rho = arrivals / services
        elif law.fixed_rho:
            raise InputError("bare a_k fix rho, so give only one of the rates")
    symbolic = rho is None and not law.fixed_rho
    load, capacity = "1/2" if symbolic else rho, 1 if limited else None  # with their stand-ins
    model = Model(law, load, c, f, full_control=full_control, capacity=capacity)
    given = _values(model, "cf" if symbolic else PARAMETERS)
    return Problem(model, given, name, family, arrivals, services)


def _rate(given: Number, whose: str) -> Expr | None:
    if is_name(given):
        return Named(str(given).strip())
    return None if given is None else number(read_positive(given, f"the {whose} rate"))


def _values(model: Model, parameters: Iterable[str]) -> dict[str, Fraction]:
    return {x: getattr(model, x) for x in parameters if getattr(model, x) is not None}


def _controlled(problem: Problem) -> Model:
    """The gambler's ruin, phi and its minimiser belong to M/M/1 under full control.

    With another law, the ruin quantities are those of the walk from departure to departure.
    """
    name, model = problem.name, problem.model
    if name in (*RUIN, "phi", "best_m") and problem.memoryless and not model.full_control:
        return Model(model.service, model.rho, model.c, model.f, full_control=True)
    if name in ("phi", "best_m") and not model.full_control:
        raise InputError(
            f"{problem.entry.label} is for exponential service under full control; drop `service`"
        )
    if name == "arrival_wait" and model.full_control:
        raise InputError(
            "under full control an arrival is a step like any other, so waiting costs V; "
            "ask for V, or drop `full_control`"
        )
    return model


def _require_waiting(problem: Problem) -> None:
    """Whatever is given of s, i and t must leave room for s < i < t, where s >= 0."""
    name, (s, i, t) = problem.name, problem.point
    state, cure = f"i = {brief_text(problem.given.get('i', 0))}", f"give {CHAINS[name]}"
    enters = i == 0 or (i - s).is_nonpositive
    outside = enters or (i - t).is_nonnegative
    empty = (t - 2).is_negative or (t - s - 2).is_negative
    if name == "arrival_wait":
        if enters or (i - t).is_positive:
            raise InputError(f"the closed form on arrival does not cover {state}; {cure}")
    elif name == "V" and empty:
        raise InputError("m is 0, so the policy has no Wait state; give m of 1 or more")
    elif name == "V" and outside:
        kind = "an Enter state, where V is i" if enters else "a Leave state, where V is f"
        raise InputError(f"{state} is {kind}; {cure}")
    elif empty or outside:
        raise InputError(f"the walk must start at a Wait state; {cure}")


def _require_inside(problem: Problem) -> None:
    given = problem.given
    if problem.name == "best_m" and "f" in given and given.get("s", 0) >= given["f"]:
        raise InputError(
            f"s is {problem['s']}, which is not below f; best-m needs s < f, so lower s"
        )
    if (problem["i"] - problem["K"]).is_nonnegative:
        raise InputError(
            f"i = {brief_text(given['i'])} is not below the capacity; "
            "for state K itself, ask for loss"
        )
    if "n" in problem.indices and "n" not in given:
        raise InputError(
            f"{problem.entry.label} follows from a recursion, with no form for a general order; "
            "give one, like `at='n=2'`"
        )
