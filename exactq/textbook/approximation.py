"""Successive approximation, equation (6). A list of values is f from its end on."""

from collections.abc import Iterator, Sequence
from operator import mul

from exactq.numbers.arithmetic import Scalar, less
from exactq.policy import Action, cheapest

Decision = tuple[Action, Scalar]


def bellman_step(
    a: Sequence[Scalar], c: Scalar, f: Scalar, values: Sequence[Scalar]
) -> list[Decision]:
    """pi_{n+1} and V_{n+1} from V_n, up to the last state that does not Leave."""
    if len(a) < len(values):
        raise IndexError("too few probabilities for these states")
    saved = [f - value for value in values]
    decisions: list[Decision] = [("E", 0 * f)]
    # Further out, waiting costs c + f and entering at least f.
    for i in range(1, len(values) + 1):
        decisions.append(cheapest(i + 0 * f, c + f - sum(map(mul, a, saved[i - 1 :])), f))
    while decisions[-1][0] == "L":
        decisions.pop()
    return decisions


def successive_approximation(a: Sequence[Scalar], c: Scalar, f: Scalar) -> Iterator[list[Decision]]:
    """(pi_n, V_n) for n = 0, 1, 2, ... Step n needs up to f + n terms of a."""
    decisions: list[Decision] = []
    while less(len(decisions), f):
        decisions.append(("E", len(decisions) + 0 * f))
    while True:
        yield decisions
        decisions = bellman_step(a, c, f, [value for _, value in decisions])
