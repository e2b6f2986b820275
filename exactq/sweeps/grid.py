"""The models of a sweep or a table. Model n is computed from n alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from exactq.errors import ExactqError, InputError, quoted, suggestion
from exactq.model import Model, model_from
from exactq.model.money import NUMBERS
from exactq.numbers.rational import fraction_text
from exactq.numbers.read import Number, is_many, read_whole
from exactq.service.law import Law
from exactq.sweeps.axes import Axis, Family, pick, read_family
from exactq.sweeps.sample import draw
from exactq.tabular.reading import Reading

Services = Law | str | Iterable[Law | str]

_PROBES = 64
_MOST_MODELS = 10**100


@dataclass
class Point:
    """Model `number` as it was asked for. It need not exist."""

    number: int
    family: Family
    member: int
    numbers: dict[str, Fraction]
    full_control: bool

    @property
    def service(self) -> str:
        return self.family.text(self.member) or str(self.family.law)

    @cached_property
    def model(self) -> Model:
        numbers = {name: x for name, x in self.numbers.items() if name != "capacity"}
        law, capacity = self.family[self.member], self.numbers.get("capacity")
        return model_from(law, numbers, self.full_control, capacity)

    def to_json(self) -> dict[str, Any]:
        """As its model gives it, if there is one."""
        try:
            return self.model.to_json()
        except ExactqError:
            described = {"service": self.service} | dict.fromkeys(("rho", "c", "f"))
            numbers = {name: fraction_text(value) for name, value in self.numbers.items()}
            return described | numbers | {"full_control": self.full_control}


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Each law with each value of each parameter, or a random `sample` of those."""

    families: tuple[Family, ...]
    axes: dict[str, Axis]
    full_control: bool
    reading: Reading
    sample: int | None
    seed: int

    def __post_init__(self) -> None:
        if not self.families:
            raise InputError("there is no service law; give at least one")
        if self.size > _MOST_MODELS:
            cure = "take larger steps, or sweep a `sample`"
            raise InputError(f"there are over 1e100 instances; {cure}")

    @cached_property
    def _sizes(self) -> list[int]:
        each = prod(axis.size for axis in self.axes.values())
        return [family.size * each for family in self.families]

    @property
    def size(self) -> int:
        return min(sum(self._sizes), self.sample) if self.sample else sum(self._sizes)

    @property
    def varying(self) -> list[str]:
        """The parameters that take more than one value."""
        counts = {"service": sum(family.size for family in self.families)}
        counts["service_rate"] = len({family.rate for family in self.families})
        counts |= {name: axis.size for name, axis in self.axes.items()}
        return [name for name in ("service", *NUMBERS) if counts.get(name, 1) > 1]

    def point(self, n: int) -> Point:
        which, k = draw(self._sizes, fraction_text(self.seed), n) if self.sample else (0, n)
        while k >= self._sizes[which]:
            which, k = which + 1, k - self._sizes[which]
        family, (member, values) = self.families[which], pick(list(self.axes.values()), k)
        numbers = dict(zip(self.axes, values, strict=True))
        if family.rate:
            numbers["service_rate"] = family.rate
        return Point(n, family, member, numbers, self.full_control)

    def any_model(self, make: Callable[[Point], Model] = lambda point: point.model) -> Model | None:
        """One that exists, if a few tries find it. A mistake that all would repeat is refused."""
        errors: dict[str, InputError] = {}
        for index in sorted({(self.size - 1) * k // _PROBES for k in range(_PROBES + 1)}):
            try:
                return make(self.point(index))
            except InputError as error:
                errors.setdefault(str(error), error)
        if len(errors) == 1 or self.size <= _PROBES:
            raise next(iter(errors.values()))
        return None


def read_grid(
    service: Services,
    parameters: dict[str, Number],
    full_control: bool,
    reading: Reading | None,
    sample: Number = None,
    seed: Number = None,
) -> dict[str, Any]:
    """The fields of the `Grid` that the arguments of `sweep` describe."""
    if seed is not None and sample is None:
        raise InputError("`seed` belongs to a random sample; add `sample`")
    for name in parameters.keys() - NUMBERS:
        raise InputError(f"unknown parameter {quoted(name)}; {suggestion(name, [*NUMBERS])}")
    given = [name for name in NUMBERS if parameters.get(name) is not None]
    sampled, timed = sample is not None, "arrival_rate" in given and "service_rate" not in given
    services: Any = service if is_many(service) else [service]
    return {
        "families": tuple(read_family(x, reading, sampled, timed) for x in services),
        "axes": {x: Axis(parameters[x], f"`{x}`", sampled, x in ("f", "capacity")) for x in given},
        "full_control": bool(full_control),
        "reading": reading or Reading(),
        "sample": read_whole(sample, "`sample`", least=1) if sampled else None,
        "seed": read_whole(seed or 0, "`seed`"),
    }
