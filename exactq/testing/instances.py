"""Instances on which floating-point solvers tend to go wrong."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise

from exactq.errors import InputError, quoted, suggestion
from exactq.model import Model
from exactq.numbers.real import Real
from exactq.service.law import Law
from exactq.solver.regions import regions

_SERVICES = ("exponential", "erlang:2", "gamma:1/2", "deterministic")
_RHO, _F = Fraction(5, 8), 7  # both are doubles, and at this load gamma:1/2 is rational
_FIXED = {
    "balanced": ("1/2", "1/2", 200),
    "heavy-traffic": ("999/1000", "1/2000", 100),
    "deep-tail": ("1/2", "1/4", 100),
}
_DECISION_KINDS = ["tie", "ulp", *_FIXED]
# For the ordinary measures: rho, the capacity and x, by name. Each number is a double.
_QUEUES: dict[str, dict[str, tuple[Fraction, int | None, int | None]]] = {
    "tiny-loss": {"": (Fraction(1, 2), 200, None), "-light-load": (Fraction(1, 128), 20, None)},
    "critical-load": {
        "-below": (1 - Fraction(1, 2**40), 50, None),
        "-at": (Fraction(1), 50, None),
        "-above": (1 + Fraction(1, 2**40), 50, None),
    },
    "overload": {"": (Fraction(3, 2), 30, None), "-overflow": (Fraction(8), 400, None)},
    "long-wait": {"": (Fraction(15, 16), None, 50), "-far": (Fraction(15, 16), None, 500)},
}
_GROUPS = {None: _DECISION_KINDS, "measures": list(_QUEUES)}
_KINDS = [*_DECISION_KINDS, *_QUEUES, "measures"]


@dataclass(frozen=True)
class HardInstance:
    """A model, the kind of difficulty that it poses, and a name for it.

    A `long-wait` instance also has `at`, the x at which P(W > x) is hard.

    >>> case = hard_instances("deterministic", kind="long-wait")[0]
    >>> case.model, case.at
    (Model('deterministic', rho='0.9375'), 50)
    """

    model: Model
    kind: str
    name: str
    at: int | None = None

    @property
    def __name__(self) -> str:
        """pytest takes this as the test's id."""
        return self.name


def hard_instances(
    *services: Law | str, kind: str | None = None, full_control: bool = False
) -> list[HardInstance]:
    """Hard instances for these service laws, or for four common ones.

    Args:
        services: the laws. Only one that is rational at rho = 5/8 has ties.
        kind: one of tie, ulp, balanced (c = 1 - rho), heavy-traffic and deep-tail, which are
            for the decision problem and are all listed by default. Or one of tiny-loss,
            critical-load, overload and long-wait, which `measures` lists together.
        full_control: give the model that decides at arrivals too.

    >>> [case.name for case in hard_instances("exponential", kind="tie")]
    ['exponential-tie-leave', 'exponential-tie-enter', 'exponential-tie-never-wait']
    """
    if kind is not None and kind not in _KINDS:
        raise InputError(f"unknown kind {quoted(kind)}; {suggestion(str(kind), _KINDS)}")
    found = []
    for service in services or _SERVICES[: 1 if full_control else None]:
        build = partial(Model, service, full_control=full_control)
        label = "full-control" if full_control else str(build(_RHO).service)[:40]
        for each in _GROUPS.get(kind, [str(kind)]):
            for detail, model, at in _models(build, each):
                found.append(HardInstance(model, each, f"{label}-{each}{detail}", at))
    return found


def _models(build: Callable[..., Model], kind: str) -> Iterator[tuple[str, Model, int | None]]:
    """For each instance of a kind: the end of its name, its model, and its x."""
    if kind in _QUEUES:
        for detail, (rho, capacity, at) in _QUEUES[kind].items():
            yield detail, build(rho, capacity=capacity), at
    elif kind in _FIXED:
        yield "", build(*_FIXED[kind]), None
    else:
        for name, c in _breakpoints(build(_RHO, None, _F)).items():
            if kind == "ulp":
                yield f"-below-{name}", build(_RHO, _next_double(c, 0), _F), None
                yield f"-above-{name}", build(_RHO, _next_double(c, math.inf), _F), None
            elif (exact := c.exact) is not None:
                yield f"-{name}", build(_RHO, exact, _F), None


def _breakpoints(model: Model) -> dict[str, Real]:
    """A c where a Wait state turns to Leave, one where it turns to Enter, and the last of all."""
    found: dict[str, Real] = {}
    for before, after in pairwise(regions(model, "1/4", 1)):
        turns = "enter" if after.policy.s > before.policy.s else "leave"
        found[turns if after.policy.m else "never-wait"] = after.c_low
    return found


def _next_double(c: Real, direction: float) -> Fraction:
    """The first double strictly past c, as a Fraction: a float would mean its shortest decimal."""
    nearest = float(c)
    past = c < nearest if direction else c > nearest
    return Fraction(nearest if past else math.nextafter(nearest, direction))
