"""The least capacity whose loss is at most a target.

The loss falls as the capacity grows. Its limit is 0 for rho <= 1, and 1 - 1/rho for rho > 1.
"""

from bisect import bisect_left
from fractions import Fraction

from flint import arb, fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.arithmetic import Kind, Scalar, Unclear, less, to_ball
from exactq.numbers.digits import ends
from exactq.numbers.rational import brief_text, to_fmpq, to_fraction
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.formulas import loss
from exactq.quantities.source import Source
from exactq.quantities.ties import Ties

_FIRST, _LONG = 32, 500  # capacities
_SUBJECT = "the capacity for so small a loss"


def least_capacity(source: Source, model: Model, target: Scalar) -> int:
    """`source` is that of the model. A target that is a ball must have one answer at both ends."""
    ties, found = Ties(model), set()
    for end in set(ends(target if isinstance(target, fmpq) else to_ball(target))):
        _require_reachable(model, to_fraction(end))
        found.add(_first_within(source, ties, _far_enough(source, ties, end), end))
    if len(found) > 1:
        raise Unclear
    return found.pop()


def _floor(model: Model) -> Fraction:
    return max(1 - 1 / model.rho, Fraction(0))


def _require_reachable(model: Model, target: Fraction) -> None:
    law = model.service
    never_queues = law.bare_counts is not None and not any(law.bare_counts[2:])
    if target > _floor(model) or never_queues:
        return
    if model.rho > 1:
        raise InputError(
            f"no capacity has a loss of at most {brief_text(target)}: at rho = "
            f"{brief_text(model.rho)} the server cannot keep up, so the loss is always above "
            f"1 - 1/rho = {brief_text(_floor(model))}; ask for more than that"
        )
    raise InputError("no capacity has a loss of 0, since every system fills at times; ask for more")


def _meets(source: Source, ties: Ties, capacity: int, target: fmpq) -> bool:
    lost = loss(source, capacity)
    try:
        return not less(target, lost)
    except Unclear:
        return ties.look(QUANTITIES["loss"], None, (capacity,), to_ball(lost)).compare(target) <= 0


def _first_within(source: Source, ties: Ties, last: int, target: fmpq) -> int:
    return bisect_left(range(last), True, 1, key=lambda K: _meets(source, ties, K, target))


def _far_enough(source: Source, ties: Ties, target: fmpq) -> int:
    """A capacity that meets the target."""
    model, last, most = ties.model, _FIRST, limits.current().states + 1
    while not _meets(source, ties, last, target):
        needed = last + _steps_left(source, last, target, to_fmpq(_floor(model)))
        if last >= _LONG and _surely_above(model, most, target):
            needed = 2 * most
        limits.require("states", max(needed // 2, last), _SUBJECT)
        last = min(max(needed + needed // 16, 2 * last), 16 * last, most)
    return last


def _surely_above(model: Model, capacity: int, target: fmpq) -> bool:
    """Whether single long services already lose more than the target, as a heavy tail's do.

    For rho < 1 the loss is at least (1 - rho) S_{K-2}, and S_{K-2} >= E[max(rho S - K, 0)].
    """
    law, rho = model.service, to_fmpq(model.rho)
    if rho >= 1 or law.kind(rho) < Kind.BALLS or law.transform_only:
        return False
    return bool((1 - rho) * rho * law.excess(capacity / rho, 1)[1] > target)


def _steps_left(source: Source, last: int, target: fmpq, floor: fmpq) -> int:
    """A guess at how much more capacity is needed, if the loss goes on falling at its last rate.

    It only sizes the work. At rho = 1 the loss falls as 1 / K, and elsewhere geometrically or
    slower, so the guess is rarely too high.
    """

    def level(lost: Scalar) -> arb:
        above = to_ball(lost - floor)
        return 1 / above if source.rho == 1 else -above.log()

    before, now = level(loss(source, last - 1)), level(loss(source, last))
    steps = ((level(target) - now) / (now - before)).lower()
    return int(min(float(steps), 1e18)) if steps > 0 else 0
