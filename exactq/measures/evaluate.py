"""`evaluate`: the paper's quantities, and the ordinary measures of the queue."""

from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from typing import Any

from exactq import limits
from exactq.errors import InputError, quoted, suggestion
from exactq.measures import values
from exactq.measures.capacity import least_capacities
from exactq.measures.formulas import MEANS
from exactq.model import Model, Walk
from exactq.numbers.rational import brief_text
from exactq.numbers.read import Number, is_many, read_digits, read_number, read_whole
from exactq.numbers.real import DEFAULT_DIGITS, Real, rational
from exactq.solver import evaluate as paper

# Each measure, and the argument that says where it is wanted.
MEASURES = {
    "tail": "i",
    **dict.fromkeys((*MEANS, "loss"), "capacity"),
    **dict.fromkeys((*values.WAITS, "least_capacity"), "at"),
}
_MEANINGS = {
    "wait_tail": "the time x in P(W > x)",
    "wait_cdf": "the time x in P(W <= x)",
    "wait_quantile": "the probability, like 0.99",
    "least_capacity": "the loss to reach, like 1e-9",
}


class Infinite(float):
    """A mean that is infinite. It equals `math.inf`, prints as a word, and has a `reason`."""

    reason: str
    exact = None

    def __new__(cls, reason: str) -> "Infinite":
        infinite = super().__new__(cls, "inf")
        infinite.reason = reason
        return infinite

    def __getnewargs__(self) -> tuple[Any]:
        return (self.reason,)

    def __repr__(self) -> str:
        return "infinite"

    def digits(self, n: int | None = None) -> str:
        """The word that stands in place of digits."""
        return str(self)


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
    """One of the paper's quantities, or an ordinary measure of the queue.

    One point gives one `Real`. A range or a list gives a dict, keyed by the points as they were
    given, or by (i, j) for b. Times are in mean services, or in the unit of the model's rates.
    An infinite mean is a float that equals `math.inf` and prints as `infinite`.

    Args:
        model: the queue. Only V needs its c and f.
        name: a, p, D, b or V; or tail, mean_length, mean_wait, mean_sojourn, loss,
            least_capacity, wait_tail, wait_cdf or wait_quantile. A hyphen may stand for `_`.
        i: the state, for a, p, D, b, V and tail.
        j: the second index of b.
        policy: (s, t), whose cost V is wanted.
        at: the time for wait_tail and wait_cdf, the probability for wait_quantile, or the loss
            for least_capacity.
        capacity: in place of the model's own. It may be a range for the loss and the means.
        digits: how many significant digits the results print.

    >>> evaluate(Model("deterministic", rho="1/2"), "p", 200).digits(17)
    '1.2250141841655088e-109'
    >>> evaluate(Model("deterministic", rho=0.8), "loss", capacity=100).digits(5)
    '5.1834e-20'
    >>> evaluate(Model("erlang:2", rho=0.8), "mean-wait").exact
    Fraction(3, 1)
    """
    Walk(model)  # refuses what is not a model
    name, digits = read_name(name), read_digits(digits)
    given = {"i": i, "j": j, "policy": policy, "at": at, "capacity": capacity}
    if name in ("p", "tail") and capacity is not None:
        if is_many(capacity):
            raise InputError(f"{name} takes one `capacity`, not a range; the states are its range")
        model = model.replace(capacity=given.pop("capacity"), full_control=False)
    if name in MEASURES or (name == "p" and model.capacity is not None):
        return _measure(model, name, given, digits)
    _refuse_others(name, given, "i", "j", "policy")
    return paper.evaluate(model, name, _wanted(name, "i", i), j, policy=policy, digits=digits)


def read_name(name: str) -> str:
    """The name of a quantity, with underscores for its hyphens."""
    plain = str(name).replace("-", "_")
    if plain not in (*paper.QUANTITIES, *MEASURES):
        known = [*paper.QUANTITIES, *(measure.replace("_", "-") for measure in MEASURES)]
        raise InputError(f"unknown quantity {quoted(name)}; {suggestion(str(name), known)}")
    return plain


def _measure(model: Model, name: str, given: dict[str, Any], digits: int) -> Any:
    argument = MEASURES.get(name, "i")
    if given[argument] is None:  # the point may come by position, as a state does
        given[argument], given["i"] = given["i"], None
    _refuse_others(name, given, argument)
    where = given[argument]
    if where is None and argument == "capacity":
        where = model.capacity
    if where is None and name in MEANS:
        return _unlimited_mean(model, name, digits)
    keys = _listed(_wanted(name, argument, where), argument)
    points = list(map(_reader(name, argument), keys))
    if name == "least_capacity":
        found = [rational(least, digits) for least in least_capacities(model, points)]
    else:
        found = values.reals(model, name, points, digits)
    if not is_many(where):
        return found[0]
    return dict(zip(keys if argument == "at" else points, found, strict=True))


def _unlimited_mean(model: Model, name: str, digits: int) -> Real | Infinite:
    try:
        return values.reals(model, name, [None], digits)[0]
    except values.InfiniteMeanError as error:
        return Infinite(str(error))


def _refuse_others(name: str, given: dict[str, Any], *allowed: str) -> None:
    for argument, value in given.items():
        if value is not None and argument not in allowed:
            what = "states" if argument == "i" else f"`{argument}`"
            raise InputError(f"{name.replace('_', '-')} takes no {what}; leave that out")


def _wanted(name: str, argument: str, where: Any) -> Any:
    if where is not None:
        return where
    meaning = _MEANINGS.get(name, "the state" if argument == "i" else "the room in the system")
    raise InputError(f"{name.replace('_', '-')} needs {meaning}; give `{argument}`")


def _listed(where: Any, argument: str) -> list[Any]:
    if not is_many(where):
        return [where]
    keys = list(islice(where, limits.current().states + 2))
    limits.require("states", len(keys) - 1, "this range")
    if not keys:
        raise InputError(f"the range for `{argument}` is empty; give at least one value")
    return keys


def _reader(name: str, argument: str) -> Callable[[Number], Fraction | int]:
    if argument == "i":
        return lambda state: read_whole(state, "the state")
    if argument == "capacity":
        return lambda capacity: read_whole(capacity, "the capacity", least=1)
    return _read_time if name in ("wait_tail", "wait_cdf") else _read_probability


def _read_time(given: Number) -> Fraction:
    if (time := read_number(given, "the time")) < 0:
        raise InputError(f"the time is {brief_text(time)}; it cannot be negative")
    return time


def _read_probability(given: Number) -> Fraction:
    if not 0 <= (probability := read_number(given, "the probability")) <= 1:
        raise InputError(
            f"the probability is {brief_text(probability)}; it must lie between 0 and 1, like 0.99"
        )
    return probability
