"""A seeded sample without repeats, in which draw n is computed from n alone."""

from collections.abc import Sequence
from hashlib import shake_128


def draw(sizes: Sequence[int], seed: str, n: int) -> tuple[int, int]:
    """Draw n from grids of these sizes: which grid, and which of its points.

    The grids take turns, so a small one is not drowned. One that is used up drops out.
    """
    turn = 0
    for size in sorted(sizes):
        left = [which for which, other in enumerate(sizes) if other > turn]
        if n < (size - turn) * len(left):
            break
        n, turn = n - (size - turn) * len(left), size
    later, place = divmod(n, len(left))
    which = left[place]
    return which, _shuffled(turn + later, sizes[which], f"{seed} {which}")


def _shuffled(k: int, size: int, key: str) -> int:
    """A permutation of 0 .. size - 1.

    A Feistel network permutes the numbers of 2 * `half` bits, and is applied until it
    lands below `size` again.
    """
    half = max((size.bit_length() + 1) // 2, 4)
    mask = (1 << half) - 1
    while True:
        high, low = k >> half, k & mask
        for round in range(4):
            noise = shake_128(f"{key} {round} {low:x}".encode()).digest(half // 8 + 1)
            high, low = low, high ^ int.from_bytes(noise) & mask
        k = high << half | low
        if k < size:
            return k
