"""One entry for each quantity. Every command reads its names and its meaning here."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from flint import fmpq

from exactq.errors import InputError, quoted, suggestion
from exactq.numbers.arithmetic import Scalar
from exactq.quantities import formulas
from exactq.quantities.entry import CAPACITY, Argument, Need, Quantity
from exactq.quantities.source import Source, Time

PARAMETERS = ("rho", "c", "f")
TEXTBOOK = {"L": "mean_length", "Lq": "mean_queue", "W": "mean_sojourn", "Wq": "mean_wait"}
"""Books differ on these, so only audits take them, and say how they were read."""

_STATE = (Argument("i", "state", "the state"),)
_COUNT = Argument("j", "count", "a second index", "j", "j")
_ORDER = (Argument("n", "order", "the order of the moment, like 2", "at", "order"),)
_X = (Argument("x", "time", "the time x", "at", "x"),)
_Q = (Argument("q", "probability", "the probability, like 0.99", "at", "q"),)
_TARGET = (Argument("loss", "probability", "the loss to reach, like 1e-9", "at", "loss"),)
_HORIZON = Argument("n", "count", "the most waits allowed", "horizon", "n")
_S, _T = (Argument(x, "state", f"the policy's {x}", "policy", x) for x in "st")
_M = Argument("m", "count", "the number of Wait states")
_ENTERS = Argument("s", "state", "the last state that enters", "s", "s")
_POINT = Argument("s", "time", "where the transform is read, per unit of time", "at", "s")

_TIMES = Need.SERVICE_TIME | Need.UNLIMITED
_DECISION = Need.COUNTS | Need.UNLIMITED | Need.COSTS
_WALK = "the walk from state s + i, over m Wait states,"

_probability = partial(Quantity, probability=True, needs=Need.COUNTS)
_threshold = partial(Quantity, needs=_DECISION, whole=True)
_outcome = partial(
    Quantity, arguments=_STATE, optional=(_S, _T), needs=_DECISION, follows_policy=True
)
_closed_form = partial(Quantity, formula=None, needs=Need.UNLIMITED)


def _distribution(time: Time, words: str, symbol: str) -> Iterable[Quantity]:
    """The tail, the distribution function and the quantiles of a time."""
    inverted = partial(Quantity, needs=_TIMES | Need.INVERSION)
    yield inverted(
        f"{time}_tail",
        f"the probability that {words} is longer than x",
        lambda source, x: source.time_tail(time, x),
        _X,
        probability=True,
        latex=f"P({symbol} > {{}})",
    )
    yield inverted(
        f"{time}_cdf",
        f"the probability that {words} is at most x",
        lambda source, x: 1 - source.time_tail(time, x),
        _X,
        probability=True,
        latex=rf"P({symbol} \leq {{}})",
    )
    yield inverted(
        f"{time}_quantile",
        f"the least x at which {time}_cdf reaches q",
        lambda source, q: source.time_quantile(time, q),
        _Q,
        time=1,
        latex=f"{symbol}_{{{{{{}}}}}}",
    )


_ENTRIES = (
    # The number in the system
    _probability(
        "a",
        "the probability of k arrivals during one service",
        lambda source, k: source.walk.a(k),
        (Argument("k", "count", "the number of arrivals"),),
        latex="a_{{{}}}",
    ),
    _probability(
        "p",
        "the probability that an arrival finds i customers",
        formulas.p,
        _STATE,
        latex="p_{{{}}}",
    ),
    _probability(
        "tail",
        "the probability of more than i customers",
        formulas.tail,
        _STATE,
        latex="P(N > {})",
    ),
    _probability(
        "loss",
        "the share of arrivals that are lost",
        formulas.loss,
        (CAPACITY,),
        latex=r"P_{{\mathrm{{loss}}}}({})",
    ),
    Quantity(
        "least_capacity",
        "the least capacity whose loss is at most a target",
        lambda source, loss: source.least_capacity(loss),
        _TARGET,
        whole=True,
        latex="K({})",
    ),
    Quantity(
        "throughput",
        "the number of departures in a unit of time",
        formulas.throughput,
        time=-1,
        latex="X",
    ),
    Quantity(
        "mean_length",
        "the mean number of customers in the system",
        formulas.mean_length,
        moment=2,
        latex="E[N]",
    ),
    Quantity(
        "mean_queue",
        "the mean number of customers waiting",
        formulas.mean_queue,
        moment=2,
        latex="E[N_q]",
    ),
    Quantity(
        "var_length",
        "the variance of the number in the system",
        formulas.var_length,
        moment=3,
        latex=r"\mathrm{{Var}}[N]",
    ),
    Quantity(
        "length_moment",
        "the n-th moment of the number in the system",
        formulas.length_moment,
        _ORDER,
        moment=1,
        latex="E[N^{{{}}}]",
    ),
    # Times
    Quantity(
        "mean_wait",
        "the mean wait before service",
        formulas.mean_wait,
        moment=2,
        time=1,
        latex="E[W]",
    ),
    Quantity(
        "var_wait",
        "the variance of the wait",
        formulas.var_wait,
        needs=_TIMES,
        moment=3,
        time=2,
        latex=r"\mathrm{{Var}}[W]",
    ),
    Quantity(
        "wait_moment",
        "the n-th moment of the wait",
        formulas.wait_moment,
        _ORDER,
        needs=_TIMES,
        moment=1,
        time=1,
        latex="E[W^{{{}}}]",
    ),
    *_distribution("wait", "the wait", "W"),
    Quantity(
        "mean_sojourn",
        "the mean time in the system",
        formulas.mean_sojourn,
        moment=2,
        time=1,
        latex="E[T]",
    ),
    Quantity(
        "var_sojourn",
        "the variance of the time in the system",
        formulas.var_sojourn,
        needs=_TIMES,
        moment=3,
        time=2,
        latex=r"\mathrm{{Var}}[T]",
    ),
    Quantity(
        "sojourn_moment",
        "the n-th moment of the time in the system",
        formulas.sojourn_moment,
        _ORDER,
        needs=_TIMES,
        moment=1,
        time=1,
        latex="E[T^{{{}}}]",
    ),
    *_distribution("sojourn", "the time in the system", "T"),
    Quantity(
        "mean_busy",
        "the mean length of a busy period",
        formulas.mean_busy,
        needs=Need.UNLIMITED,
        time=1,
        latex="E[B]",
    ),
    Quantity(
        "var_busy",
        "the variance of the length of a busy period",
        formulas.var_busy,
        needs=_TIMES,
        moment=2,
        time=2,
        latex=r"\mathrm{{Var}}[B]",
    ),
    # What an arrival finds
    Quantity(
        "D",
        "the mean service left when an arrival finds i customers",
        lambda source, i: source.D(i),
        _STATE,
        needs=_TIMES | Need.COUNTS,
        latex="D_{{{}}}",
    ),
    _probability(
        "b",
        "the probability of j arrivals in the service left when an arrival finds i customers",
        lambda source, i, j: source.b(i, j),
        (*_STATE, _COUNT),
        needs=_TIMES | Need.COUNTS,
        latex="b_{{{},{}}}",
    ),
    # The smart customer
    _threshold("s", "the last state that enters", lambda x: fmpq(x.policy.s), latex="s"),
    _threshold("t", "the first state that leaves", lambda x: fmpq(x.policy.t), latex="t"),
    _threshold("m", "the number of Wait states", lambda x: fmpq(x.policy.m), latex="m"),
    Quantity(
        "V",
        "the least cost at state i after a service, with at most n waits if n is given",
        formulas.V,
        _STATE,
        optional=(_HORIZON,),
        follows_policy=True,
        needs=_DECISION,
        latex="V({})",
    ),
    Quantity(
        "arrival",
        "the least cost on arriving to find i customers",
        lambda source, i: source.arrival_cost(i),
        _STATE,
        needs=_DECISION | Need.SERVICE_TIME,
        latex=r"V_{{\mathrm{{arrival}}}}({})",
    ),
    _outcome(
        "enter_chance",
        "the probability that a customer at state i enters in the end",
        formulas.enter_chance,
        probability=True,
        latex=r"P_{{\mathrm{{enter}}}}({})",
    ),
    _outcome(
        "leave_chance",
        "the probability that a customer at state i leaves in the end",
        formulas.leave_chance,
        probability=True,
        latex=r"P_{{\mathrm{{leave}}}}({})",
    ),
    _outcome(
        "mean_steps",
        "the mean number of Wait steps that a customer at state i takes",
        formulas.mean_steps,
        latex=r"E[\mathrm{{steps}}]({})",
    ),
    Quantity(
        "phi",
        "the factor of V(i, s, m) that depends on m, under full control",
        formulas.phi,
        (_M,),
        optional=(_ENTERS,),
        needs=Need.UNLIMITED | Need.COSTS,
        latex=r"\phi({})",
    ),
    # Closed forms alone
    _closed_form(
        "ruin_enter",
        f"the probability that {_WALK} ends in Enter",
        arguments=(*_STATE, _M),
        latex="p_E({}, {})",
        instead="enter_chance",
    ),
    _closed_form(
        "ruin_leave",
        f"the probability that {_WALK} ends in Leave",
        arguments=(*_STATE, _M),
        latex="p_L({}, {})",
        instead="leave_chance",
    ),
    _closed_form(
        "ruin_steps",
        f"the mean number of steps that {_WALK} takes",
        arguments=(*_STATE, _M),
        latex="T({}, {})",
        instead="mean_steps",
    ),
    _closed_form(
        "arrival_wait",
        "the cost of waiting on arrival at state i, and then entering up to s and leaving from "
        "s + m + 1 on",
        arguments=(*_STATE, _ENTERS, _M),
        needs=_TIMES | Need.COSTS,
        latex="W({}, {}, {})",
        aliases=("W",),
        instead="arrival",
    ),
    _closed_form(
        "best_m",
        "the first m >= 0 that minimises phi(m)",
        arguments=(_ENTERS,),
        needs=Need.UNLIMITED | Need.COSTS,
        latex="m^*",
        instead="m",
    ),
    _closed_form(
        "wait_threshold",
        "the cost c below which there is a Wait state",
        latex="c^*",
        instead="m, which is 0 from that cost on",
    ),
    _closed_form(
        "wait_transform",
        "the Laplace transform of the wait",
        arguments=(_POINT,),
        needs=_TIMES,
        latex=r"E[e^{{-{} W}}]",
        instead="wait_tail or wait_moment",
    ),
    _closed_form(
        "sojourn_transform",
        "the Laplace transform of the time in the system",
        arguments=(_POINT,),
        needs=_TIMES,
        latex=r"E[e^{{-{} T}}]",
        instead="sojourn_tail or sojourn_moment",
    ),
    _closed_form(
        "length_pgf",
        "the generating function of the number in the system",
        arguments=(
            Argument("z", "probability", "where the generating function is read", "at", "z"),
        ),
        latex="E[({})^N]",
        instead="p or length_moment",
    ),
)

QUANTITIES = {entry.name: entry for entry in _ENTRIES}
_ALIASES = {alias: entry for entry in _ENTRIES for alias in entry.aliases}


def lookup(name: object) -> Quantity | None:
    """The entry of a name or an alias, spelt with `-` or `_`."""
    plain = str(name).replace("-", "_")
    return QUANTITIES.get(plain) or _ALIASES.get(plain)


def find(name: object) -> Quantity:
    """`lookup`, with an error that suggests the nearest name."""
    if (entry := lookup(name)) is None:
        meant = TEXTBOOK.get(str(name), str(name))
        cure = suggestion(meant, [x.label for x in _ENTRIES], "exactq quantities lists them")
        raise InputError(f"unknown quantity {quoted(name)}; {cure}")
    return entry


def value(source: Source, name: str, *arguments: Any) -> Scalar:
    """One of the `PARAMETERS` of a source, or one of its `QUANTITIES`."""
    if name in PARAMETERS:
        return source.rho if name == "rho" else source.cost(name)
    return QUANTITIES[name].of(source, *arguments)
