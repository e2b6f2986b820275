"""Rates and money, and how they give c and f: the paper's equation (4)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from exactq.errors import InputError
from exactq.numbers.read import Number, read_number, read_positive
from exactq.service.law import Law

RATES = ("arrival_rate", "service_rate")
MONEY = ("queue_cost", "wait_cost", "reward", "penalty")
NUMBERS = ("rho", "c", "f", *RATES, *MONEY, "capacity")
"""The keywords under which a model takes its numbers."""


@dataclass(frozen=True)
class Money:
    """The paper's lambda, mu, A, B, g and l. A cost V is worth U = V A / mu - g."""

    arrival_rate: Fraction
    service_rate: Fraction
    queue_cost: Fraction
    wait_cost: Fraction
    reward: Fraction
    penalty: Fraction

    @property
    def unit(self) -> Fraction:
        """A / mu, what one unit of V is worth."""
        return self.queue_cost / self.service_rate

    def normalised(self) -> tuple[Fraction, Fraction]:
        """c and f."""
        stake = read_positive(self.reward + self.penalty, "the reward plus the penalty")
        return self.wait_cost / self.queue_cost, stake / self.unit


def service_rate_of(law: Law, mean: Fraction | None, arrivals: Fraction, given: Number) -> Fraction:
    """mu. A law with its own time scale gives it, unless one is named."""
    if given is not None:
        return read_positive(given, "the service rate")
    if law.fixed_rho is not None:
        return arrivals / law.fixed_rho
    if law.scale_doubt:
        raise InputError(law.scale_doubt)
    if mean is None:
        raise InputError(
            f"{law} service has no time scale of its own, or none with a rational mean; "
            "give `service_rate`, which is one over the mean service time"
        )
    return 1 / mean


def read_money(
    arrivals: Fraction, services: Fraction, costs: dict[str, Number], penalty: Number
) -> Money | None:
    missing = [name for name, cost in costs.items() if cost is None]
    if len(missing) == len(costs) and penalty is None:
        return None
    if missing:
        raise InputError(f"a model in rates and money needs `{missing[0]}`; add it")
    return Money(
        arrivals,
        services,
        read_positive(costs["queue_cost"], "the queue cost"),
        read_positive(costs["wait_cost"], "the wait cost"),
        read_number(costs["reward"], "the reward"),
        read_number(0 if penalty is None else penalty, "the penalty"),
    )
