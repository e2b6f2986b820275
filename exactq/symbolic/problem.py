"""A model in which any parameter, and even the law, may stay symbolic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from exactq import limits
from exactq.errors import InputError
from exactq.model import Model
from exactq.model.money import service_rate_of
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number
from exactq.service.law import Law
from exactq.service.registry import timed_law
from exactq.symbolic import laws
from exactq.symbolic.field import factored
from exactq.symbolic.named import Family, is_name, read_family, read_rate
from exactq.symbolic.symbols import Expr, Form, Named, generic, number, size
from exactq.textbook.ruin import step_probabilities

GENERIC = "generic"


def is_generic(service: object) -> bool:
    return isinstance(service, str) and service.strip().lower() == GENERIC


@dataclass(frozen=True)
class Problem:
    """`model` has checked what was given. Where the law, rho or K was not, it holds a stand-in."""

    model: Model
    generic: bool
    given: Mapping[str, Fraction | int]
    family: Family | None = None
    arrival_rate: Expr | None = None  # each rate is None if it is not given, or is the model's
    service_rate: Expr | None = None

    @classmethod
    def of_model(cls, model: Model, limited: bool) -> Problem:
        """With `limited`, the queue has a capacity K."""
        values = {"rho": model.rho, "c": model.c, "f": model.f}
        given = {name: x for name, x in values.items() if x is not None}
        return cls(
            model.replace(capacity=1, full_control=False) if limited else model, False, given
        )

    @classmethod
    def read(
        cls, service: object, numbers: dict[str, Number], full_control: bool, limited: bool
    ) -> Problem:
        """`numbers` holds those of rho, c, f and the two rates that were given."""
        generic, family = is_generic(service), read_family(service)
        wants_mean = "arrival_rate" in numbers and "service_rate" not in numbers
        law, mean = timed_law("deterministic" if generic or family else service, wants_mean)
        arrivals, services = (
            read_rate(numbers[name], f"the {name.replace('_', ' ')}") if name in numbers else None
            for name in ("arrival_rate", "service_rate")
        )
        numbers = {name: x for name, x in numbers.items() if not (is_name(x) and str(x) == name)}
        rho, c, f = (numbers.get(name) for name in ("rho", "c", "f"))
        if arrivals is not None:
            if rho is not None:
                raise InputError("`rho` conflicts with `arrival_rate`; give one of them")
            if services is None:
                services = _own_rate(None if generic or family else law, mean, family, arrivals)
            if (arrivals / services).is_Rational:
                rho = arrivals / services
            elif law.fixed_rho:
                raise InputError("bare a_k fix rho, so give only one of the rates")
        symbolic = rho is None and not law.fixed_rho
        options: dict[str, Any] = {"full_control": full_control, "capacity": 1 if limited else None}
        model = Model(law, "1/2" if symbolic else rho, c, f, **options)
        values = {"rho": None if symbolic else model.rho, "c": model.c, "f": model.f}
        given = {name: x for name, x in values.items() if x is not None}
        return cls(model, generic, given, family, arrivals, services)

    @property
    def law(self) -> Law | None:
        """None for the generic law."""
        return self.family.law if self.family else self.numeric_law

    @property
    def numeric_law(self) -> Law | None:
        """The law, unless it is generic or has symbols."""
        return None if self.generic or self.family else self.model.service

    @property
    def limited(self) -> bool:
        return self.model.capacity is not None

    @property
    def unit(self) -> Expr | None:
        """One mean service in the unit of the rates, if there are any."""
        rate = self.model.service_rate or self.service_rate
        return None if rate is None else 1 / sympy.S(rate)

    @property
    def load(self) -> Expr | None:
        """rho in the rates, where those are symbols."""
        if self.arrival_rate is None or "rho" in self.given:
            return None
        return self.arrival_rate / self.service_rate

    @property
    def rates(self) -> list[Named]:
        """The rates that are symbols."""
        return [x for x in (self.arrival_rate, self.service_rate) if isinstance(x, Named)]

    @property
    def named(self) -> dict[Named, Fraction]:
        """The user's symbols in order, each with a likely value."""
        rates = {x: Fraction(1, 10**9 if x == self.arrival_rate else 1) for x in self.rates}
        return rates | dict(self.family.typical if self.family else ())

    def __getitem__(self, name: str) -> Expr:
        """The value of a parameter or index, or else its symbol."""
        return number(self.given[name]) if name in self.given else sympy.Symbol(name)

    def put(self, expression: Expr) -> Expr:
        """`expression` with all that was given put in. Sums run over n, so the order stays out."""
        return expression.xreplace({sympy.Symbol(x): self[x] for x in self.given if x != "n"})

    def factored(self, expression: Expr, always: bool = False) -> Expr:
        return factored(expression, self.named, always)

    def with_load(self, form: Form, always: bool = False) -> Form:
        """The form, and what rho stands for if the form has it, or `always`."""
        if self.load is None:
            return form
        where = tuple(dict([*form.where, (self["rho"], self.load)]).items())
        return Form(form.short, where) if always else Form.using(form.short, where)

    def count(self, k: Expr) -> Expr:
        """a_k for one step of the walk, which under full control is one arrival or departure."""
        if self.model.full_control:
            up, down = step_probabilities(self["rho"])
            return laws.listed([down, sympy.S.Zero, up], k)
        if self.law is not None:
            return laws.count(self.law, self["rho"], k)
        if not k.is_Integer:
            raise InputError(
                "generic service has a symbol for each a_k; give every index with `at`"
            )
        return generic(int(k))

    def definitions(self, indices: Sequence[int]) -> tuple[tuple[Expr, Expr], ...]:
        """What these symbols a_k stand for, unless the law is generic."""
        if self.generic:
            return ()
        last = self.count(number(max(indices)))
        limits.require("work", 1000 * len(indices) * size(last), "a formula with these a_k")
        return tuple((generic(k), self.count(number(k))) for k in indices)

    @property
    def step(self) -> Expr:
        """The mean length of one step of the walk, in mean services."""
        return 1 / (1 + self["rho"]) if self.model.full_control else sympy.S.One

    @property
    def _service(self) -> str:
        return GENERIC if self.generic else self.family.text if self.family else str(self.law)

    def describe(self, control: bool) -> str:
        """The model in words. `control` says whether it matters when the customer decides."""
        law = " ".join(self._service.split())
        parts = [f"{law if len(law) <= 120 else law[:117] + '...'} service"]
        if self.model.full_control:
            parts.append("full control")
        elif control:
            parts.append("decisions at departures only")
        parts += [f"{name.replace('_', ' ')} {rate}" for name, rate in self._rates().items()]
        given = [x for x in ("rho", "c", "f") if x in self.given]
        return ", ".join(parts + [f"{x} = {brief_text(self.given[x])}" for x in given])

    def _rates(self) -> dict[str, str]:
        rates = {"arrival_rate": self.arrival_rate, "service_rate": self.service_rate}
        return {name: str(rate) for name, rate in rates.items() if rate is not None}

    def to_json(self) -> dict[str, Any]:
        described = self.model.to_json() | {"service": self._service} | self._rates()
        if self.limited:
            described["capacity"] = self.given.get("K")
        return described if "rho" in self.given else described | {"rho": None}


def _own_rate(
    law: Law | None, mean: Fraction | None, family: Family | None, arrivals: Expr
) -> Expr:
    """The service rate that a law gives by its own time scale."""
    if law is not None and law.fixed_rho:
        return arrivals / law.fixed_rho
    if law is not None:
        return number(service_rate_of(law, mean, Fraction(1), None))
    if family is None or family.law.mean is None:
        name = family.text if family else GENERIC
        raise InputError(f"{name} service has no time scale of its own; give `service_rate`")
    return 1 / sympy.together(family.law.mean)
