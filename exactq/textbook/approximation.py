"""Successive approximation, equation (6). A list of values is f from its end on."""

from collections.abc import Iterator, Sequence

from exactq.numbers.arithmetic import Scalar, less
from exactq.policy import Action, cheapest

Decision = tuple[Action, Scalar]


def expected_value(
    weights: Sequence[Scalar], f: Scalar, values: Sequence[Scalar], i: int
) -> Scalar:
    """The mean of V(i - 1 + k), where k has the probabilities `weights`."""
    ahead = values[i - 1 :]
    if len(weights) < len(ahead):
        raise IndexError("too few probabilities for these states")
    return f - sum(weight * (f - value) for weight, value in zip(weights, ahead, strict=False))


def bellman_step(
    a: Sequence[Scalar], c: Scalar, f: Scalar, values: Sequence[Scalar]
) -> list[Decision]:
    """pi_{n+1} and V_{n+1} from V_n, up to the last state that does not Leave."""
    decisions: list[Decision] = [("E", 0 * f)]
    # Further out, waiting costs c + f and entering at least f.
    for i in range(1, len(values) + 1):
        decisions.append(cheapest(i + 0 * f, c + expected_value(a, f, values, i), f))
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
