"""The searches over the candidate sets of sections 5 and 6. They need a whole number f."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from exactq.numbers.arithmetic import Scalar, ceiling, less, sign
from exactq.textbook.ruin import closed_form
from exactq.textbook.system import inverses, right_side

Pair = tuple[int, int]


def candidates(reach: Scalar, f: Scalar) -> Iterator[Pair]:
    """The pairs (s, m) of Gamma, where `reach` is a_0 f / c; under full control it is f / c."""
    m = 1
    while less(m, reach):
        s = max(0, ceiling(f - m))
        while s < f and less(s + m, reach):
            yield s, m
            s += 1
        m += 1


def minimisers(pairs: Iterable[Pair], cost: Callable[[int, int], Scalar]) -> list[Pair]:
    """Every pair of least cost."""
    best: list[Pair] = []
    least = None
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
    """Section 6: the pairs that minimise V(f, s, m), by system (12) and Lemma 10."""
    sequence = enumerate(inverses(a), 1)

    @cache
    def inverse(m: int) -> list[list[Scalar]]:
        return next(E for order, E in sequence if order == m)  # m only rises

    def cost(s: int, m: int) -> Scalar:
        row = inverse(m)[f - s - 1]
        return sum(x * y for x, y in zip(row, right_side(a, c, f, s, m), strict=True))

    return minimisers(candidates(a[0] * f / c, f), cost)
