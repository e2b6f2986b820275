"""`evaluate`: any quantity of the catalogue, for one model."""

from itertools import islice, product
from math import prod
from typing import Any

from exactq import limits
from exactq.errors import InputError, quoted
from exactq.model import Model, Walk
from exactq.numbers.read import is_many, read_digits, read_whole
from exactq.numbers.real import DEFAULT_DIGITS
from exactq.policy import Policy
from exactq.quantities.catalogue import find
from exactq.quantities.entry import CAPACITY, Argument, Need, Quantity
from exactq.quantities.values import Infinite, reals


def evaluate(
    model: Model,
    name: str,
    i: Any = None,
    j: Any = None,
    *,
    policy: Any = None,
    at: Any = None,
    capacity: Any = None,
    digits: int = DEFAULT_DIGITS,
) -> Any:
    """The value of a quantity. `exactq quantities` lists them.

    One point gives one `Real`. A range or a list gives a dict, keyed by the points as they were
    given, or by (i, j) for b. Times are in mean services, or in the unit of the model's rates.
    An infinite value is a float that equals `math.inf` and prints as `infinite`.

    Args:
        model: the queue. Only the quantities of the smart customer need its c and f.
        name: such as V, p, loss, mean_wait or sojourn_quantile. A hyphen may stand for `_`.
        i: the state, for a quantity that has one.
        j: the second index of b.
        policy: (s, t), to follow in place of the optimal policy.
        at: the time of a tail, the probability of a quantile, the order of a moment, or the loss
            for least_capacity.
        capacity: in place of the model's own. It may be a range, for the loss and for a quantity
            that has no argument.
        digits: how many significant digits the results print.

    >>> evaluate(Model("deterministic", rho="1/2"), "p", 200).digits(17)
    '1.2250141841655088e-109'
    >>> evaluate(Model("deterministic", rho=0.8), "loss", capacity=100).digits(5)
    '5.1834e-20'
    >>> evaluate(Model("erlang:2", rho=0.8), "mean-wait").exact
    Fraction(3, 1)
    """
    Walk(model)  # refuses what is not a model
    entry, digits = find(name), read_digits(digits)
    entry.require_number()
    given = {"i": i, "j": j, "at": at, "capacity": capacity}
    if capacity is not None and CAPACITY not in entry.index and Need.UNLIMITED not in entry.needs:
        if is_many(capacity):
            raise InputError(f"{entry.label} takes one `capacity`, not a range")
        model = model.replace(capacity=given.pop("capacity"), full_control=False)
    wanted = _wanted(entry, model, given)
    keys = [_listed(*pair) for pair in wanted.items()]
    limits.require("states", prod(map(len, keys)) - 1, f"this much of {entry.label}")
    read = list(map(_read, wanted, keys))
    points = read[0] if len(read) == 1 else list(product(*read)) if read else [None]
    found = reals(model, entry.name, points, digits, policy=_policy(entry, policy))
    for value in found if Need.INVERSION in entry.needs else ():
        if isinstance(value, Infinite):  # a quantile at 1 is more likely a slip than a question
            raise InputError(f"{value.reason}; give less")
    if not any(map(is_many, wanted.values())):
        return found[0]
    return dict(zip(points if all(x.whole for x in wanted) else keys[0], found, strict=True))


def _wanted(entry: Quantity, model: Model, given: dict[str, Any]) -> dict[Argument, Any]:
    """What was given for each index. The first may come by position, as a state does."""
    wanted = {}
    for argument in entry.index:
        where = given.pop(argument.keyword)
        if where is None and argument is entry.index[0]:
            where = given.pop("i", None)
        if where is None and argument is CAPACITY:
            where = model.capacity
        if where is not None:
            wanted[argument] = where
        elif entry.arguments:
            raise InputError(f"{entry.label} needs {argument.meaning}; give `{argument.keyword}`")
    for keyword, value in given.items():
        if value is not None:
            what = "states" if keyword == "i" else f"`{keyword}`"
            raise InputError(f"{entry.label} takes no {what}; leave that out")
    return wanted


def _listed(argument: Argument, where: Any) -> list[Any]:
    if isinstance(where, str) and argument.keyword in ("i", "j"):
        raise InputError(
            f"{argument.meaning} is the text {quoted(where)}; give a whole number or a range"
        )
    if not is_many(where):
        return [where]
    keys = list(islice(where, limits.current().states + 2))
    limits.require("states", len(keys) - 1, "this range")
    if not keys:
        raise InputError(f"the range for `{argument.keyword}` is empty; give at least one value")
    return keys


def _read(argument: Argument, keys: list[Any]) -> list[Any]:
    """A long table's keys are plain whole numbers, which need no reading one by one."""
    plain = argument.whole and set(map(type, keys)) == {int} and min(keys) >= argument.least
    return keys if plain else list(map(argument.read, keys))


def _policy(entry: Quantity, given: Any) -> Policy | None:
    if given is None:
        return None
    if not entry.follows_policy:
        raise InputError(f"{entry.label} takes no `policy`; leave that out")
    try:
        s, t = given.split(",") if isinstance(given, str) else given
    except (TypeError, ValueError):
        raise InputError("a policy is two whole numbers s < t, like 2,9") from None
    s = read_whole(s, "the policy's s")
    return Policy(s, read_whole(t, "the policy's t", least=s + 1))
