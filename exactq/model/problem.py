"""The validated, immutable problem."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from exactq.errors import InputError, quoted, suggestion
from exactq.model.money import MONEY, RATES, Money, read_money, service_rate_of
from exactq.numbers.rational import brief_text, exact_text, fraction_text
from exactq.numbers.read import Number, read_positive, read_whole
from exactq.service.law import Law
from exactq.service.registry import as_law, timed_law

_LARGEST_F = 10**1000  # states near f must stay integers that JSON readers accept
# Each normalised parameter, and the argument of `from_rates` that moves with it.
_NORMALISED = {"rho": "arrival_rate", "c": "wait_cost", "f": "reward"}
_TIMED = RATES + MONEY
NO_CAPACITY = (
    "the decision problem takes no capacity, since its queue is unlimited; leave out `capacity`"
)
_OR_A_CAPACITY = ", unless the queue has a `capacity`"

Service = Any
"""A law, its text, or a frozen SciPy distribution."""


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """An M/G/1 queue, with the costs of a customer who may Enter, Wait outside, or Leave.

    A number may be an int, str, Fraction or Decimal. A float means its shortest decimal.

    Args:
        service: the law of a service time: a law, its text, or a frozen SciPy distribution.
        rho: the load, which is the mean number of arrivals during one service.
        c: the cost of waiting outside for one mean service, where queueing for as long costs 1.
        f: the cost of leaving. Only the decision problem needs c and f.
        full_control: decide at each arrival too. This needs exponential service.
        capacity: the most customers that the system holds. It allows a rho of 1 or more, and
            is for the ordinary measures of the queue, not for the decision problem.

    >>> Model("erlang:2", rho=0.8, c="117/500", f=7)
    Model('erlang:2', rho='0.8', c='0.234', f='7')
    """

    service: Law
    rho: Fraction
    c: Fraction | None
    f: Fraction | None
    full_control: bool
    money: Money | None
    capacity: int | None = None
    _rate: Fraction | None = None  # mu, in a model that has rates and no money

    def __init__(
        self,
        service: Service = "exponential",
        rho: Number = None,
        c: Number = None,
        f: Number = None,
        *,
        full_control: bool = False,
        capacity: Number = None,
    ) -> None:
        law = as_law(service)
        if full_control and not law.memoryless:
            raise InputError(
                "full control needs exponential service; drop `full_control` or change `service`"
            )
        if full_control and capacity is not None:
            raise InputError(NO_CAPACITY)
        leave = None if f is None else read_positive(f, "f")
        if leave is not None and leave > _LARGEST_F:
            raise InputError(f"f is {brief_text(leave)}; it must be at most 1e1000")
        load = _load(law, rho)
        if load >= 1 and capacity is None:
            raise InputError(
                f"rho is {brief_text(load)}, so the queue is overloaded; it must be below 1"
                + (_OR_A_CAPACITY if c is None and f is None and not full_control else "")
            )
        vars(self).update(
            service=law,
            rho=load,
            c=None if c is None else read_positive(c, "c"),
            f=leave,
            full_control=bool(full_control),
            money=None,
            capacity=None if capacity is None else read_whole(capacity, "the capacity", least=1),
        )

    @classmethod
    def from_rates(
        cls,
        service: Service = "exponential",
        *,
        arrival_rate: Number,
        service_rate: Number = None,
        queue_cost: Number = None,
        wait_cost: Number = None,
        reward: Number = None,
        penalty: Number = None,
        full_control: bool = False,
        capacity: Number = None,
    ) -> Model:
        """The model in rates and money, by the paper's equation (4).

        Only the decision problem needs the money. `service`, `full_control` and `capacity`
        are as for `Model`.

        Args:
            arrival_rate: lambda, the arrivals in one unit of time.
            service_rate: mu, one over the mean service. A law with a time scale gives its own.
            queue_cost: A, the cost of one unit of time in the queue.
            wait_cost: B, the cost of one unit of time outside it.
            reward: g, for being served.
            penalty: l, for leaving. It is 0 by default.

        >>> costs = {"queue_cost": 2, "wait_cost": 1, "reward": 3}
        >>> print(Model.from_rates(arrival_rate=4, service_rate=5, **costs))
        exponential, rho = 0.8, c = 0.5, f = 7.5
        """
        law, mean = timed_law(service, needs_mean=service_rate is None)
        arrivals = read_positive(arrival_rate, "the arrival rate")
        services = service_rate_of(law, mean, arrivals, service_rate)
        costs = {"queue_cost": queue_cost, "wait_cost": wait_cost, "reward": reward}
        money = read_money(arrivals, services, costs, penalty)
        if arrivals >= services and capacity is None:
            unit = ", in the law's unit of time" if service_rate is None else ""
            raise InputError(
                f"the queue is overloaded: the arrival rate {brief_text(arrivals)} is not below "
                f"the service rate {brief_text(services)}{unit}; rho must be less than 1"
                + (_OR_A_CAPACITY if money is None and not full_control else "")
            )
        c, f = (None, None) if money is None else money.normalised()
        model = cls(law, arrivals / services, c, f, full_control=full_control, capacity=capacity)
        vars(model).update(money=money, _rate=services if money is None else None)
        return model

    @property
    def service_rate(self) -> Fraction | None:
        """mu, if the model was given in rates."""
        return self._rate if self.money is None else self.money.service_rate

    def replace(self, **changes: Any) -> Model:
        """A copy with some arguments of `Model`, or of `from_rates`, changed.

        A new law keeps the model's rho. In a model with rates, a new rho changes the arrival
        rate, a new c the wait cost, and a new f the reward.

        >>> Model("erlang:2", rho=0.8, c=0.234, f=7).replace(c="0.3", service="deterministic")
        Model('deterministic', rho='0.8', c='0.3', f='7')
        """
        given = self._arguments()
        timed = self.service_rate is not None
        allowed = ["service", "full_control", "capacity", *_NORMALISED, *(_TIMED if timed else ())]
        for name in changes.keys() - allowed:
            cure = "build it with Model.from_rates" if name in _TIMED else suggestion(name, allowed)
            raise InputError(f"this model has no {quoted(name)} to replace; {cure}")
        given |= changes
        if not timed:
            if "service" in changes and not as_law(changes["service"]).timed:
                given["rho"] = changes.get("rho")
            return Model(**given)
        for name, rate in _NORMALISED.items():
            if name in changes and rate in changes:
                raise InputError(f"`{name}` conflicts with `{rate}`; give one of them")
        return _in_rates(given)

    def _arguments(self) -> dict[str, Any]:
        """The keywords of `Model`, or else of `from_rates`, that make this model."""
        numbers = self._rates() or self._parameters()
        options = {"full_control": self.full_control, "capacity": self.capacity}
        return {"service": self.service} | numbers | {k: x for k, x in options.items() if x}

    def _parameters(self) -> dict[str, Fraction]:
        given = {"rho": self.rho, "c": self.c, "f": self.f}
        return {name: value for name, value in given.items() if value is not None}

    def _rates(self) -> dict[str, Fraction]:
        if self._rate is not None:
            return {"arrival_rate": self.rho * self._rate, "service_rate": self._rate}
        return {} if self.money is None else asdict(self.money)

    def __str__(self) -> str:
        law = str(self.service)
        parts = [law if len(law) <= 120 else law[:117] + "..."]
        parts += ["full control"] if self.full_control else []
        parts += [f"{name} = {brief_text(x)}" for name, x in self._parameters().items()]
        return ", ".join(
            parts + ([f"capacity {brief_text(self.capacity)}"] if self.capacity else [])
        )

    def __repr__(self) -> str:
        given = self._arguments()
        words = [repr(str(given.pop("service")))]
        words += [
            f"{name}={exact_text(x) if isinstance(x, Fraction) else x!r}"
            for name, x in given.items()
        ]
        return f"{'Model.from_rates' if self._rates() else 'Model'}({', '.join(words)})"

    def to_json(self) -> dict[str, Any]:
        """The `model` field of every JSON result. Numbers are exact fractions, as text.

        >>> Model(rho=0.8).to_json()["rho"]
        '4/5'
        """
        described: dict[str, Any] = {"service": str(self.service)} | dict.fromkeys(_NORMALISED)
        described |= {name: fraction_text(value) for name, value in self._parameters().items()}
        described["full_control"] = self.full_control
        described |= {name: fraction_text(value) for name, value in self._rates().items()}
        return described | ({"capacity": self.capacity} if self.capacity else {})


def model_from(
    law: Law, numbers: dict[str, Number], full_control: bool, capacity: Number = None
) -> Model:
    """The model from whichever numbers were given by name: normalised, or rates and money."""
    normalised = [name for name in numbers if name in _NORMALISED]
    timed = [name for name in numbers if name not in normalised]
    if normalised and timed:
        raise InputError(
            f"`{normalised[0]}` conflicts with `{timed[0]}`; give rho, c and f, or rates and money"
        )
    if timed and "arrival_rate" not in timed:
        raise InputError("a model in rates and money needs `arrival_rate`; add it")
    make = Model.from_rates if timed else Model
    return make(law, **numbers, full_control=full_control, capacity=capacity)


def _in_rates(given: dict[str, Any]) -> Model:
    """The model of these keywords of `from_rates`, with any rho, c or f among them imposed."""
    wanted = {name: read_positive(given.pop(name), name) for name in _NORMALISED if name in given}
    if "rho" in wanted:
        services = read_positive(given["service_rate"], "the service rate")
        given["arrival_rate"] = wanted.pop("rho") * services
    model = Model.from_rates(**given)
    if not wanted:
        return model
    if (money := model.money) is None:
        raise InputError("a model in rates has costs in money; give `wait_cost` and `reward`")
    if "c" in wanted:
        given["wait_cost"] = wanted["c"] * money.queue_cost
    if "f" in wanted:
        given["reward"] = wanted["f"] * money.unit - money.penalty
    return Model.from_rates(**given)


def _load(law: Law, rho: Number) -> Fraction:
    fixed = law.fixed_rho
    if rho is None and fixed is None:
        raise InputError("the model needs rho, the load; give `rho`")
    load = read_positive(fixed if rho is None else rho, "rho")
    if fixed is not None and load != fixed:
        raise InputError(f"these a_k fix rho at {brief_text(fixed)}; leave out `rho`")
    return load
