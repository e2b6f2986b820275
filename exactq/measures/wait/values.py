"""The waiting-time measures at a list of points, by whichever route the law has."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from exactq import limits, progress
from exactq.errors import InputError
from exactq.measures.wait import bounded, precise
from exactq.model import Model
from exactq.numbers.arithmetic import Arithmetic, Scalar, Unclear, to_ball
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fmpq
from exactq.service.arrivals import Arrivals

_TAIL_WORK, _QUANTILE_WORK = 100, 2_000  # terms of work for each point


def require(model: Model, name: str, points: Sequence[Any]) -> None:
    if model.capacity is not None:
        raise InputError(
            "the law of the wait is known only for an unlimited queue; leave out `capacity`, "
            "or ask for the mean wait"
        )
    if isinstance(model.service, Arrivals):
        raise InputError(
            "bare a_k have no service times, so no law of the wait; name a service law"
        )
    if name == "wait_quantile" and any(q == 1 for q in points):
        raise InputError("the wait has no upper bound, so its quantile at 1 is infinite; give less")
    each = _QUANTILE_WORK if name == "wait_quantile" else _TAIL_WORK
    limits.require("work", each * (len(points) - 1), "this list of points")


def is_bounded(model: Model) -> bool:
    """Whether only bounds are known."""
    return precise.route(model.service, to_fmpq(model.rho)) is None


def tails(model: Model, times: Sequence[Any], unit: fmpq, arithmetic: Arithmetic) -> list[Scalar]:
    """P(W > x) for each time, where one mean service lasts `unit`. A time may be a ball."""
    law, rho = model.service, to_fmpq(model.rho)
    spans = [[end / unit for end in _ends(x, arithmetic)] for x in times]
    wanted = {end for span in spans for end in span if end > 0}
    if wanted and arithmetic.exact:
        raise Unclear
    found: dict[fmpq, Any]
    if (G := precise.route(law, rho)) is None:
        found = bounded.tails(law, rho, list(wanted))
    else:
        tracked = progress.track(wanted, "Waits", len(wanted))
        found = {x: precise.tail(G, x, arithmetic.bits) for x in tracked}

    def at(x: fmpq) -> Any:
        return found[x] if x > 0 else rho if x == 0 else fmpq(1)

    return [at(low) if low == high else arb(at(low)).union(at(high)) for low, high in spans]


def quantiles(
    model: Model, levels: Sequence[Any], unit: fmpq, arithmetic: Arithmetic
) -> list[Scalar]:
    """The least x with P(W <= x) >= q for each q, where one mean service lasts `unit`."""
    law, rho = model.service, to_fmpq(model.rho)
    shares = [1 - to_fmpq(q) for q in levels]
    wanted = [beyond for beyond in shares if beyond < rho]
    if wanted and arithmetic.exact:
        raise Unclear
    if (G := precise.route(law, rho)) is None:
        found = bounded.quantiles(law, rho, wanted)
    else:
        tracked = progress.track(wanted, "Quantiles", len(wanted))
        found = {p: precise.quantile(G, law, rho, p, arithmetic.bits) for p in tracked}
    return [(found[p] * unit).nonnegative_part() if p < rho else fmpq(0) for p in shares]


def _ends(x: Any, arithmetic: Arithmetic) -> tuple[fmpq, fmpq]:
    if isinstance(x, int | Fraction | fmpq):
        return ends(to_fmpq(x))
    if arithmetic.exact:
        raise Unclear
    return ends(to_ball(x))
