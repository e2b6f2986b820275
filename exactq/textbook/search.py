"""The searches over the candidate sets of sections 5 and 6. They need a whole number f."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial

from exactq.numbers.arithmetic import Scalar, ceiling, less, sign
from exactq.textbook.ruin import closed_form
from exactq.textbook.system import system_costs

Pair = tuple[int, int]


def candidates(reach: Scalar, f: Scalar) -> Iterator[Pair]:
    """The pairs (s, m) of Gamma, where `reach` is a_0 f / c; under full control it is f / c."""
    within, top, m = cache(lambda n: less(n, reach)), ceiling(f), 1
    while within(m):
        s = max(0, top - m)
        while s < top and within(s + m):
            yield s, m
            s += 1
        m += 1


def minimisers(pairs: Iterable[Pair], cost: Callable[[int, int], Scalar]) -> list[Pair]:
    """Every pair of least cost."""
    best: list[Pair] = []
    least: Scalar | None = None
    for pair in pairs:
        value = cost(*pair)
        order = -1 if least is None else sign(value - least)
        if order < 0:
            best, least = [], value
        if order <= 0:
            best.append(pair)
    return best


def search_ruin(rho: Scalar, c: Scalar, f: int) -> list[Pair]:
    """Section 5: the pairs that minimise V(f, s, m), by the closed form."""
    return minimisers(candidates(f / c, f), lambda s, m: closed_form(rho, c, f, f, s, m))


def search_system(a: Sequence[Scalar], c: Scalar, f: int) -> list[Pair]:
    """Section 6: the pairs that minimise V(f, s, m), by system (12) for m = 1, 2, ... in turn."""
    return minimisers(candidates(a[0] * f / c, f), partial(system_costs(a, c, f), f))
