"""The least capacity whose loss is at most a target.

The loss falls as the capacity grows. Its limit is 0 for rho <= 1, and 1 - 1/rho for rho > 1.
"""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from flint import arb, fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.measures.length import Length
from exactq.measures.ties import Ties
from exactq.measures.wait.excess import excess, transform_only
from exactq.model import Model
from exactq.numbers.arithmetic import (
    Arithmetic,
    Kind,
    Scalar,
    Unclear,
    bits_for,
    less,
    settle,
    to_ball,
)
from exactq.numbers.rational import brief_text, to_fmpq
from exactq.service.arrivals import Arrivals

_FIRST, _LONG = 32, 500  # capacities
_SUBJECT = "the capacity for so small a loss"


def least_capacities(model: Model, targets: Sequence[Fraction | int]) -> list[int]:
    for target in targets:
        _require_reachable(model, target)

    def search(arithmetic: Arithmetic) -> list[int]:
        length, last = _far_enough(model, ties, to_fmpq(min(targets)), arithmetic)
        return [_first_within(length, ties, last, to_fmpq(target)) for target in targets]

    kind, ties = model.service.kind(to_fmpq(model.rho)), Ties(model)
    return settle(search, kind, bits_for(10), "the least capacity")


def _floor(model: Model) -> Fraction:
    return max(1 - 1 / model.rho, Fraction(0))


def _require_reachable(model: Model, target: Fraction | int) -> None:
    law = model.service
    never_queues = isinstance(law, Arrivals) and not any(law.probabilities[2:])
    if target > _floor(model) or never_queues:
        return
    if model.rho > 1:
        raise InputError(
            f"no capacity has a loss of at most {brief_text(target)}: at rho = "
            f"{brief_text(model.rho)} the server cannot keep up, so the loss is always above "
            f"1 - 1/rho = {brief_text(_floor(model))}; ask for more than that"
        )
    raise InputError("no capacity has a loss of 0, since every system fills at times; ask for more")


def _meets(length: Length, ties: Ties, capacity: int, target: fmpq) -> bool:
    loss = length.loss(capacity)
    try:
        return not less(target, loss)
    except Unclear:
        return ties.look("loss", capacity, 0, to_ball(loss)).compare(target) <= 0


def _first_within(length: Length, ties: Ties, last: int, target: fmpq) -> int:
    return bisect_left(range(last), True, 1, key=lambda K: _meets(length, ties, K, target))


def _far_enough(
    model: Model, ties: Ties, target: fmpq, arithmetic: Arithmetic
) -> tuple[Length, int]:
    """The weights up to a capacity that meets the target, and that capacity."""
    last, most = _FIRST, limits.current().states + 1
    while True:
        length = Length(model, last - 1, arithmetic)
        if _meets(length, ties, last, target):
            return length, last
        needed = last + _steps_left(length, last, target, to_fmpq(_floor(model)))
        if last >= _LONG and _surely_above(model, most, target):
            needed = 2 * most
        limits.require("states", max(needed // 2, last), _SUBJECT)
        last = min(max(needed + needed // 16, 2 * last), 16 * last, most)


def _surely_above(model: Model, capacity: int, target: fmpq) -> bool:
    """Whether single long services already lose more than the target, as a heavy tail's do.

    For rho < 1 the loss is at least (1 - rho) S_{K-2}, and S_{K-2} >= E[max(rho S - K, 0)].
    """
    law, rho = model.service, to_fmpq(model.rho)
    if rho >= 1 or law.kind(rho) < Kind.BALLS or transform_only(law):
        return False
    return bool((1 - rho) * rho * excess(law, capacity / rho, 1)[1] > target)


def _steps_left(length: Length, last: int, target: fmpq, floor: fmpq) -> int:
    """A guess at how much more capacity is needed, if the loss goes on falling at its last rate.

    It only sizes the work. At rho = 1 the loss falls as 1 / K, and elsewhere geometrically or
    slower, so the guess is rarely too high.
    """

    def level(loss: Scalar) -> arb:
        above = to_ball(loss - floor)
        return 1 / above if length.rho == 1 else -above.log()

    before, now = level(length.loss(last - 1)), level(length.loss(last))
    steps = ((level(target) - now) / (now - before)).lower()
    return int(min(float(steps), 1e18)) if steps > 0 else 0
