"""The least capacity whose loss is at most a target.

The loss falls as the capacity grows. Its limit is 0 for rho <= 1, and 1 - 1/rho for rho > 1.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial

from flint import arb, fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.numbers.arithmetic import Kind, Scalar, Unclear, less, to_ball
from exactq.numbers.digits import ends
from exactq.numbers.rational import brief_text, to_fraction
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.formulas import loss
from exactq.quantities.source import OneModel
from exactq.quantities.ties import Ties

_FIRST, _LONG = 32, 500  # capacities


def least_capacity(x: OneModel, target: Scalar) -> int:
    """A target that is a ball must have one answer at both ends."""
    ties, found = Ties(x.model), set()
    for end in set(ends(target if isinstance(target, fmpq) else to_ball(target))):
        _require_reachable(x, end)
        meets = partial(_meets, x, ties, end)
        found.add(bisect_left(range(_far_enough(x, end, meets)), True, 1, key=meets))
    if len(found) > 1:
        raise Unclear
    return found.pop()


def _floor(x: OneModel) -> fmpq:
    return max(1 - 1 / x.rho, fmpq(0))


def _require_reachable(x: OneModel, target: fmpq) -> None:
    never_queues = x.law.bare_counts is not None and not any(x.law.bare_counts[2:])
    if target > _floor(x) or never_queues:
        return
    if x.rho > 1:
        wanted, rho, floor = (brief_text(to_fraction(y)) for y in (target, x.rho, _floor(x)))
        raise InputError(
            f"no capacity has a loss of at most {wanted}: at rho = {rho} the server cannot keep "
            f"up, so the loss is always above 1 - 1/rho = {floor}; ask for more than that"
        )
    raise InputError("no capacity has a loss of 0, since every system fills at times; ask for more")


def _meets(x: OneModel, ties: Ties, target: fmpq, capacity: int) -> bool:
    lost = loss(x, capacity)
    try:
        return not less(target, lost)
    except Unclear:
        return ties.look(QUANTITIES["loss"], None, (capacity,), to_ball(lost)).compare(target) <= 0


def _far_enough(x: OneModel, target: fmpq, meets: Callable[[int], bool]) -> int:
    """A capacity that meets the target."""
    last, most = _FIRST, limits.current().states + 1
    while not meets(last):
        needed = last + _steps_left(x, last, target)
        if last >= _LONG and _surely_above(x, most, target):
            needed = 2 * most
        limits.require("states", max(needed // 2, last), "the capacity for so small a loss")
        last = min(max(needed + needed // 16, 2 * last), 16 * last, most)
    return last


def _surely_above(x: OneModel, capacity: int, target: fmpq) -> bool:
    """Whether single long services already lose more than the target, as a heavy tail's do.

    For rho < 1 the loss is at least (1 - rho) S_{K-2}, and S_{K-2} >= E[max(rho S - K, 0)].
    """
    if x.rho >= 1 or x.law.kind(x.rho) < Kind.BALLS or x.law.transform_only:
        return False
    return bool((1 - x.rho) * x.rho * x.law.excess(capacity / x.rho, 1)[1] > target)


def _steps_left(x: OneModel, last: int, target: fmpq) -> int:
    """A guess at how much more capacity is needed, if the loss goes on falling at its last rate.

    It only sizes the work. At rho = 1 the loss falls as 1 / K, and elsewhere geometrically or
    slower, so the guess is rarely too high.
    """

    def level(lost: Scalar) -> arb:
        above = to_ball(lost - _floor(x))
        return 1 / above if x.rho == 1 else -above.log()

    before, now = level(loss(x, last - 1)), level(loss(x, last))
    steps = ((level(target) - now) / (now - before)).lower()
    return int(min(float(steps), 1e18)) if steps > 0 else 0
