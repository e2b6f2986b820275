"""A model in which any parameter, and even the law, may stay symbolic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from exactq import limits
from exactq.errors import InputError
from exactq.measures.values import time_unit
from exactq.model import Model
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number
from exactq.service.law import Law
from exactq.service.registry import read_law
from exactq.symbolic import laws
from exactq.symbolic.symbols import Expr, generic, number, size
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

    @classmethod
    def read(
        cls,
        service: Model | Law | str,
        rho: Number,
        c: Number,
        f: Number,
        full_control: bool,
        limited: bool,
    ) -> Problem:
        """With `limited`, the queue has a capacity K."""
        generic, symbolic = is_generic(service), False
        if not isinstance(service, Model):
            law = read_law(service) if isinstance(service, str) and not generic else service
            symbolic = rho is None and not (isinstance(law, Law) and law.fixed_rho)
            load = "1/2" if symbolic else rho
            stand_in, capacity = "deterministic" if generic else law, 1 if limited else None
            model = Model(stand_in, load, c, f, full_control=full_control, capacity=capacity)
        elif rho is None and c is None and f is None and service.full_control >= full_control:
            model = service.replace(capacity=1, full_control=False) if limited else service
        else:
            raise InputError(
                "a Model brings its own rho, c, f and control; pass a law to vary them"
            )
        values = {"rho": None if symbolic else model.rho, "c": model.c, "f": model.f}
        return cls(model, generic, {name: x for name, x in values.items() if x is not None})

    @property
    def law(self) -> Law | None:
        """None for the generic law."""
        return None if self.generic else self.model.service

    @property
    def limited(self) -> bool:
        return self.model.capacity is not None

    def unit(self, name: str) -> Expr:
        """What turns a mean in mean services into the unit of the model's rates."""
        return number(1 if name == "mean-length" else time_unit(self.model))

    def __getitem__(self, name: str) -> Expr:
        """The value of a parameter or index, or else its symbol."""
        return number(self.given[name]) if name in self.given else sympy.Symbol(name)

    def put(self, expression: Expr) -> Expr:
        """`expression` with all that was given put in."""
        return expression.xreplace({sympy.Symbol(name): self[name] for name in self.given})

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

    def describe(self, control: bool) -> str:
        """The model in words. `control` says whether it matters when the customer decides."""
        law = GENERIC if self.generic else " ".join(str(self.law).split())
        parts = [f"{law if len(law) <= 120 else law[:117] + '...'} service"]
        if self.model.full_control:
            parts.append("full control")
        elif control:
            parts.append("decisions at departures only")
        given = [x for x in ("rho", "c", "f") if x in self.given]
        return ", ".join(parts + [f"{x} = {brief_text(self.given[x])}" for x in given])

    def to_json(self) -> dict[str, Any]:
        described = self.model.to_json()
        if self.generic:
            described["service"] = GENERIC
        if self.limited:
            described["capacity"] = self.given.get("K")
        return described if "rho" in self.given else described | {"rho": None}
