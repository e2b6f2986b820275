"""System (12), (I - M_m) x = r, whose solution is the cost of the policy (s, s + m + 1)."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from operator import mul

from exactq.numbers.arithmetic import Scalar

Matrix = list[list[Scalar]]


def right_side(a: Sequence[Scalar], c: Scalar, f: Scalar, s: Scalar, m: int) -> list[Scalar]:
    """The constant terms of (12)."""
    beyond, terms = 1 - a[0], []
    for k in range(1, m + 1):
        beyond = beyond - a[k]
        terms.append(c + beyond * f)
    terms[-1] = terms[-1] + a[0] * s
    return terms[::-1]


def eliminations(a: Sequence[Scalar], c: Scalar) -> Iterator[tuple[list[Scalar], list[Scalar]]]:
    """System (12) for m = 1, 2, ..., solved for every s and f at once.

    V(t - d, s, m) = f - g (f - s) + h, with g and h at index d - 1 of the two lists: the chance
    of ending in Enter, and the mean cost of the wait. Each m eliminates one more state.
    """
    g: list[Scalar] = []
    h: list[Scalar] = []
    while len(g) + 1 < len(a):
        g, h = [*g, 1 + 0 * a[0]], [*h, 0]
        moves = 1 - sum(map(mul, a[1:], reversed(g)))
        down, spent = a[0] / moves, (c + sum(map(mul, a[1:], reversed(h)))) / moves
        g, h = [x * down for x in g], [x * spent + y for x, y in zip(g, h, strict=True)]
        yield g, h


def system_costs(a: Sequence[Scalar], c: Scalar, f: Scalar) -> Callable[[int, int, int], Scalar]:
    """V(i, s, m) at a Wait state i, by system (12). A new m must be higher than those before."""
    sequence = enumerate(eliminations(a, c), 1)
    solved = cache(lambda m: next(columns for order, columns in sequence if order == m))

    def cost(i: int, s: int, m: int) -> Scalar:
        g, h = solved(m)
        return f - g[s + m - i] * (f - s) + h[s + m - i]

    return cost


def last_entry(a_1: Scalar, yEz: Scalar) -> Scalar:
    """The corner of E_{m+1}, in Lemma 10's step."""
    return 1 / (1 - a_1 - yEz)


def border(
    E: Scalar, Ez: Scalar, yE: Scalar, last: Scalar
) -> tuple[Scalar, Scalar, Scalar, Scalar]:
    """Lemma 10's step: the blocks of E_{m+1}, row by row, from its `last_entry`.

    The arguments may be whole blocks, or single entries E[i][j], (E z)[i] and (y E)[j].
    """
    return E + Ez * last * yE, -Ez * last, -last * yE, last


def inverses(a: Sequence[Scalar]) -> Iterator[Matrix]:
    """Lemma 10: E_1, E_2, ..., the inverses of I_m - M_m, as far as a reaches."""
    E = [[1 / (1 - a[1])]]
    yield E
    for m in range(1, len(a) - 1):
        z = [-a[k] for k in range(m + 1, 1, -1)]
        Ez = [sum(entry * z_k for entry, z_k in zip(row, z, strict=True)) for row in E]
        yE, last = [-a[0] * entry for entry in E[-1]], last_entry(a[1], -a[0] * Ez[-1])
        blocks = [[border(E[i][j], Ez[i], yE[j], last) for j in range(m)] for i in range(m)]
        E = [[*(block[0] for block in row), row[0][1]] for row in blocks]
        E.append([*(block[2] for block in blocks[0]), blocks[0][0][3]])
        yield E


def last_row(a: Sequence[Scalar], m: int) -> list[Scalar]:
    """The last row of E_m, by Lemma 10's steps. They need no other row to give it."""
    row = [1 / (1 - a[1])]
    for k in range(1, m):
        last = last_entry(a[1], a[0] * sum(map(mul, row, a[k + 1 : 1 : -1])))
        _, _, factor, corner = border(0, 0, -a[0], last)
        row = [*(factor * entry for entry in row), corner]
    return row
