"""The validated, immutable problem."""

from __future__ import annotations

from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.numbers.arithmetic import EXACT, Arithmetic, Kind, Unclear
from exactq.numbers.field import Element
from exactq.numbers.rational import brief_text, exact_text, fraction_text, to_fmpq
from exactq.numbers.read import Number, read_number, read_positive
from exactq.service.arrivals import Arrivals
from exactq.service.law import Counts, Law
from exactq.service.registry import read_law

_LARGEST_F = 10**1000  # states near f must stay integers that JSON readers accept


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


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """An M/G/1 queue at load rho, where waiting a mean service costs c and leaving costs f.

    c and f may be left out where only a_k, p_i, D_i or b_ij are wanted.

    >>> Model("erlang:2", rho=0.8, c="117/500", f=7)
    Model('erlang:2', rho='0.8', c='0.234', f='7')
    """

    service: Law
    rho: Fraction
    c: Fraction | None
    f: Fraction | None
    full_control: bool
    money: Money | None

    def __init__(
        self,
        service: Law | str = "exponential",
        rho: Number = None,
        c: Number = None,
        f: Number = None,
        *,
        full_control: bool = False,
    ) -> None:
        law = _law(service)
        if full_control and not law.memoryless:
            raise InputError(
                "full control needs exponential service; drop `full_control` or change `service`"
            )
        leave = None if f is None else read_positive(f, "f")
        if leave is not None and leave > _LARGEST_F:
            raise InputError(f"f is {brief_text(leave)}; it must be at most 1e1000")
        vars(self).update(
            service=law,
            rho=_load(law, rho),
            c=None if c is None else read_positive(c, "c"),
            f=leave,
            full_control=bool(full_control),
            money=None,
        )

    @classmethod
    def from_rates(
        cls,
        service: Law | str = "exponential",
        *,
        arrival_rate: Number,
        service_rate: Number = None,
        queue_cost: Number,
        wait_cost: Number,
        reward: Number,
        penalty: Number = 0,
        full_control: bool = False,
    ) -> Model:
        """The model in rates and money, by the paper's equation (4)."""
        law = _law(service)
        arrivals, services = rates(law, arrival_rate, service_rate)
        money = Money(
            arrivals,
            services,
            read_positive(queue_cost, "the queue cost"),
            read_positive(wait_cost, "the wait cost"),
            read_number(reward, "the reward"),
            read_number(penalty, "the penalty"),
        )
        stake = read_positive(money.reward + money.penalty, "the reward plus the penalty")
        c, f = money.wait_cost / money.queue_cost, stake * services / money.queue_cost
        model = cls(law, arrivals / services, c, f, full_control=full_control)
        vars(model)["money"] = money
        return model

    def _parameters(self) -> dict[str, Fraction]:
        given = {"rho": self.rho, "c": self.c, "f": self.f}
        return {name: value for name, value in given.items() if value is not None}

    def __str__(self) -> str:
        law = str(self.service)
        parts = [law if len(law) <= 120 else law[:117] + "..."]
        parts += ["full control"] * self.full_control
        return ", ".join(parts + [f"{k} = {brief_text(v)}" for k, v in self._parameters().items()])

    def __repr__(self) -> str:
        given = "".join(f", {name}='{exact_text(v)}'" for name, v in self._parameters().items())
        return f"Model({str(self.service)!r}{given}{', full_control=True' * self.full_control})"

    def to_json(self) -> dict[str, Any]:
        """The `model` field of every JSON result. Numbers are exact fractions, as text."""
        described: dict[str, Any] = {
            "service": str(self.service),
            "rho": None,
            "c": None,
            "f": None,
        }
        described |= {name: fraction_text(value) for name, value in self._parameters().items()}
        described["full_control"] = self.full_control
        if self.money is not None:
            described |= {x.name: fraction_text(getattr(self.money, x.name)) for x in fields(Money)}
        return described


class Walk:
    """Phase II as Theorem 7 sees it: a_k with mean `rho`, and costs c a step and f to leave.

    Under full control a step is one arrival or one departure, as in equation (11). This is
    the model in FLINT's numbers, and every route computes from it.
    """

    def __init__(self, model: Model) -> None:
        if not isinstance(model, Model):
            raise InputError("the model must be a Model, like Model(rho=0.8, c=0.234, f=7)")
        self.model = model
        self.law, self.rho = model.service, to_fmpq(model.rho)
        self.step = fmpq(1)  # its mean length, in service times
        if model.full_control:
            down = 1 / (1 + model.rho)
            self.law, self.step = Arrivals([down, 0, 1 - down]), to_fmpq(down)
            self.rho = 2 * self.rho * self.step
        self.kind = self.law.kind(self.rho)

    @property
    def c(self) -> fmpq:
        return _given(self.model.c, "c, the cost of waiting") * self.step

    @property
    def f(self) -> fmpq:
        return _given(self.model.f, "f, the cost of leaving")

    def counts(self, n: int, arithmetic: Arithmetic) -> Counts:
        """a_k, T_k and S_k for k < n."""
        self.afford(n, arithmetic)
        return self.law.counts(self.rho, max(n, 1), arithmetic)

    def afford(self, n: int, arithmetic: Arithmetic) -> None:
        """Refuse n terms past a limit. Exact arithmetic that cannot hold them steps aside."""
        limits.require("states", n - 2, "this model")
        if not arithmetic.exact:
            megabytes = n * (arithmetic.bits + 700) >> 20  # eight lists of balls
            limits.require("memory", megabytes, "this model, at the precision it needs,")
            return
        size = self.exact_size(n)
        if size > (2**25 if arithmetic.thrifty else limits.current().memory * 2**21):
            raise Unclear

    def exact_size(self, n: int) -> int:
        """About how many bits a sequence of n exact terms takes."""
        # In a field, term n is a polynomial of degree n, and gcds are slow.
        return n * n * self.term_bits * (64 * n if self.kind is Kind.FIELD else 1)

    @cached_property
    def term_bits(self) -> int:
        """About how many bits each further term of an exact sequence adds."""
        load = int(self.rho.height_bits())
        if self.kind > Kind.FIELD:
            return load
        try:
            with EXACT:
                term = self.law.counts(self.rho, 2, EXACT).a[1]
        except Unclear:  # the law finds even its first terms too long
            return 4 * limits.current().number_size
        bits = term.height_bits() if isinstance(term, Element) else fmpq(term).height_bits()
        return max(int(bits), load)


def model_from(law: Law, numbers: dict[str, Number], full_control: bool) -> Model:
    """The model from whichever numbers were given by name: normalised, or rates and money."""
    normalised = [name for name in numbers if name in ("rho", "c", "f")]
    timed = [name for name in numbers if name not in normalised]
    if normalised and timed:
        first, second = f"`{normalised[0]}`", f"`{timed[0]}`"
        raise InputError(f"{first} conflicts with {second}; give rho, c and f, or rates and money")
    if not timed:
        return Model(law, **numbers, full_control=full_control)
    priced = any(not name.endswith("_rate") for name in timed)
    for name in ("arrival_rate", "queue_cost", "wait_cost", "reward")[: 4 if priced else 1]:
        if name not in timed:
            raise InputError(f"a model in rates and money needs `{name}`; add it")
    if priced:
        return Model.from_rates(law, **numbers, full_control=full_control)
    arrivals, services = rates(law, numbers["arrival_rate"], numbers.get("service_rate"))
    return Model(law, arrivals / services, full_control=full_control)


def rates(law: Law, arrival_rate: Number, service_rate: Number) -> tuple[Fraction, Fraction]:
    """lambda and mu. A law with its own time scale gives mu, unless one is named."""
    arrivals = read_positive(arrival_rate, "the arrival rate")
    if service_rate is not None:
        services = read_positive(service_rate, "the service rate")
    elif isinstance(law, Arrivals):
        services = arrivals / law.rho
    elif law.mean is not None:
        services = 1 / law.mean
    else:
        raise InputError(f"{law} service has no time scale of its own; give `service_rate`")
    if arrivals >= services:
        raise InputError(
            f"the queue is overloaded: the arrival rate {brief_text(arrivals)} is not below "
            f"the service rate {brief_text(services)}; rho must be less than 1"
        )
    return arrivals, services


def _law(service: Law | str) -> Law:
    if isinstance(service, str):
        return read_law(service)
    if not isinstance(service, Law):
        raise InputError("the service must be a law, like Erlang(2) or 'erlang:2'")
    return service


def _load(law: Law, rho: Number) -> Fraction:
    fixed = law.rho if isinstance(law, Arrivals) else None
    if rho is None and fixed is None:
        raise InputError("the model needs rho, the load; give `rho`")
    load = read_positive(fixed if rho is None else rho, "rho")
    if fixed is not None and load != fixed:
        raise InputError(f"these a_k fix rho at {brief_text(fixed)}; leave out `rho`")
    if load >= 1:
        raise InputError(
            f"rho is {brief_text(load)}, so the queue is overloaded; it must be below 1"
        )
    return load


def _given(value: Fraction | None, meaning: str) -> fmpq:
    if value is None:
        raise InputError(f"the model needs {meaning}; give `{meaning[0]}`")
    return to_fmpq(value)
