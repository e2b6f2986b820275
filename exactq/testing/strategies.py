"""A Hypothesis strategy for models. Hypothesis is loaded only when it is asked for."""

from typing import Any

from exactq.auditor.settings import Settings
from exactq.errors import InputError, quoted, suggestion
from exactq.hunting.points import aims
from exactq.hunting.space import PARAMETERS, Space
from exactq.service.registry import as_law

_USUAL = {"rho": "0.1..0.95", "c": "0.05..1", "f": "1..20"}
_RANGES = [name for name in PARAMETERS if name != "at"]


def models(*services: Any, full_control: bool = False, **ranges: Any) -> Any:
    """A Hypothesis strategy for models: ordinary ones, and about as many hard ones.

    The hard ones have c = 1 - rho, or lie at a breakpoint, or have a capacity and rho near 1.
    Each parameter is a double, or an end or a step of its range. Examples shrink to short ones.

    Args:
        services: the laws to choose from. By default service is exponential.
        full_control: give the model that decides at arrivals too.
        ranges: as for `find_failure`. Unless there is a capacity or a rate, those left out are
            rho="0.1..0.95", c="0.05..1" and f="1..20". Give c=None, f=None for no costs.

    >>> from hypothesis import given
    >>> from exactq import solve
    >>> @given(models("erlang:2", f="1..10"))
    ... def test_waiting_never_hurts(model):
    ...     assert solve(model).value(3) <= 3
    >>> test_waiting_never_hurts()
    """
    try:
        from hypothesis import strategies
    except ImportError:
        raise InputError("models needs Hypothesis; install it: pip install hypothesis") from None
    for name in ranges.keys() - _RANGES:
        raise InputError(f"unknown range {quoted(name)}; {suggestion(name, _RANGES)}")
    if ranges.keys() <= {*_USUAL, "capacity"}:
        ranges = ({"rho": _USUAL["rho"]} if ranges.get("capacity") else _USUAL) | ranges
    laws = map(as_law, services or ["exponential"])
    spaces = [Space(law, ranges, full_control, Settings()) for law in laws]
    return strategies.one_of([_within(space, strategies) for space in spaces])


def _within(space: Space, strategies: Any) -> Any:
    # Bytes are drawn evenly. Most of Hypothesis's integers are small, and would crowd the low ends.
    shares = strategies.binary(min_size=2, max_size=2).map(lambda x: int.from_bytes(x) / 0xFFFF)
    bits, hard = strategies.integers(1, 12), aims(space)
    values = {k: strategies.builds(x.at, bits=bits, share=shares) for k, x in space.spans.items()}
    points = strategies.fixed_dictionaries(values)
    ways = strategies.sampled_from([dict] * len(hard) + hard)
    return strategies.builds(lambda point, aim: space.model(aim(point)), points, ways)
