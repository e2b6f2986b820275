"""A quantity in a model in which any parameter or index, and even the law, may stay symbolic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy

from exactq import limits
from exactq.errors import InputError
from exactq.model import Model
from exactq.quantities.catalogue import PARAMETERS, QUANTITIES
from exactq.quantities.entry import Need, Quantity
from exactq.service.law import Law
from exactq.symbolic import laws
from exactq.symbolic.family import Family
from exactq.symbolic.symbols import Expr, Form, Named, generic, number, size
from exactq.textbook.ruin import step_probabilities

RUIN = {"ruin_enter": "enter_chance", "ruin_leave": "leave_chance", "ruin_steps": "mean_steps"}
OUTCOMES = tuple(RUIN.values())
WALK = ("V", "arrival_wait", *RUIN, *OUTCOMES)
POLICY = ("s", "t", "m")
TRANSFORMS = ("wait_transform", "sojourn_transform", "length_pgf")


def indices_of(entry: Quantity, limited: bool = False) -> tuple[str, ...]:
    """Its arguments. A formula is for any policy, so the policy's thresholds are among them."""
    own = "ism" if entry.name == "V" else [x.name for x in entry.arguments + entry.optional]
    return (*own, "K") if limited and entry.name not in ("a", "loss") else tuple(own)


@dataclass(frozen=True)
class Problem:
    """`model` has checked what was given. Where the law, rho or K was not, it holds a stand-in."""

    model: Model
    given: Mapping[str, Fraction | int]
    name: str  # of the quantity, as the catalogue spells it
    family: Family | None = None
    arrival_rate: Expr | None = None  # each rate is None if it is not given, or is the model's
    service_rate: Expr | None = None

    def __getitem__(self, name: str) -> Expr:
        """The value of a parameter or index, or else its symbol."""
        return number(self.given[name]) if name in self.given else sympy.Symbol(name)

    def put(self, expression: Expr) -> Expr:
        """`expression` with all that was given put in. Sums run over n, so the order stays out."""
        return expression.xreplace({sympy.Symbol(x): self[x] for x in self.given if x != "n"})

    # The quantity

    @property
    def entry(self) -> Quantity:
        return QUANTITIES[self.name]

    @property
    def parameters(self) -> tuple[str, ...]:
        if self.name == "wait_threshold":
            return "rho", "f"
        priced = Need.COSTS in self.entry.needs and self.name not in OUTCOMES
        return PARAMETERS if priced else ("rho",)

    @property
    def indices(self) -> tuple[str, ...]:
        return indices_of(self.entry, self.limited)

    @property
    def point(self) -> list[Expr]:
        """The values of the indices. For a walk they are s, its first state i, and t."""
        i, s, m, t = (self[index] for index in "ismt")
        if self.name in RUIN:
            return [sympy.S.Zero, i, m + 1]
        if self.name in WALK:
            return [s, i, t if self.name in OUTCOMES else s + m + 1]
        return [self[index] for index in self.indices]

    @property
    def reach(self) -> Expr | None:
        """For a formula in the sequences w and G, the last index at which it reads them."""
        if self.name in WALK:
            s, _, t = self.point
            return t + 1 if self.name == "arrival_wait" else t - s
        if self.limited and self.name != "a":
            return self["K"] - 1
        return self["i"] if self.name in ("p", "tail", "D", "b") else None

    @property
    def highest_moment(self) -> int:
        """The order of the last moment of a service that the quantity reads."""
        return self.entry.highest_moment(self.model.capacity, self.point)

    # The model

    @property
    def law(self) -> Law | None:
        """None for the generic law."""
        return self.family.law if self.family else self.model.service

    @property
    def numeric_law(self) -> Law | None:
        """The law, unless it is generic or has symbols."""
        return None if self.family else self.model.service

    @property
    def memoryless(self) -> bool:
        return self.model.service.memoryless

    @property
    def limited(self) -> bool:
        return self.model.capacity is not None

    @property
    def step(self) -> Expr:
        """The mean length of one step of the walk, in mean services."""
        return 1 / (1 + self["rho"]) if self.model.full_control else sympy.S.One

    def count(self, k: Expr | int) -> Expr:
        """a_k for one step of the walk, which under full control is one arrival or departure."""
        if self.model.full_control:
            up, down = step_probabilities(self["rho"])
            return laws.listed([down, sympy.S.Zero, up], sympy.S(k))
        if self.law is not None:
            return laws.count(self.law, self["rho"], sympy.S(k))
        if isinstance(k, sympy.Symbol):
            raise InputError(
                "generic service has a symbol for each a_k; give every index with `at`"
            )
        return generic(k)

    def definitions(self, indices: Sequence[int]) -> list[tuple[Expr, Expr]]:
        """What these symbols a_k stand for, unless the law is generic."""
        if self.law is None:
            return []
        work = 1000 * len(indices) * size(self.count(max(indices)))
        limits.require("work", work, "a formula with these a_k")
        return [(generic(k), self.count(k)) for k in indices]

    # The rates

    @property
    def unit(self) -> Expr:
        """One mean service in the unit of the rates, or 1 if there are none."""
        return 1 / sympy.S(self.model.service_rate or self.service_rate or 1)

    @property
    def time_scale(self) -> Expr:
        """What turns the quantity in mean services into the unit of the rates."""
        return self.unit ** self.entry.power(self.point)

    @property
    def load(self) -> Expr | None:
        """rho in the rates, where those are symbols."""
        if self.arrival_rate is None or "rho" in self.given:
            return None
        return self.arrival_rate / self.service_rate

    def with_load(self, form: Form) -> Form:
        """The form, and what rho stands for if the form has it."""
        if self.load is None:
            return form
        return Form.using(form.short, (dict(form.where) | {self["rho"]: self.load}).items())

    @property
    def rates(self) -> list[Named]:
        """The rates that are symbols."""
        return [x for x in (self.arrival_rate, self.service_rate) if isinstance(x, Named)]

    @property
    def shape(self) -> dict[Named, Fraction]:
        """The law's symbols in order, each with a likely value."""
        return self.family.likely if self.family else {}

    @property
    def named(self) -> dict[Named, Fraction]:
        """All of the user's symbols in order, each with a likely value."""
        rates = {x: Fraction(1, 10**9 if x == self.arrival_rate else 1) for x in self.rates}
        return rates | self.shape
