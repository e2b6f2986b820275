"""Steps 2 and 3 of section 4, with equations (8) and (9). Step 1 is `approximation`."""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from exactq.numbers.arithmetic import Scalar
from exactq.policy import cheapest
from exactq.textbook.approximation import Decision


def stationary(a: Sequence[Scalar], rho: Scalar, last: int) -> list[Scalar]:
    """Step 2(a): p_0 .. p_last."""
    p: list[Scalar] = [1 - rho]
    for i in range(1, last + 1):
        p.append((p[i - 1] - p[0] * a[i - 1] - sum(p[k] * a[i - k] for k in range(1, i))) / a[0])
    return p


def equation_8(rho: Scalar, p_i: Scalar, p_up_to_i: Scalar) -> Scalar:
    """D_i, from p_i and p_0 + ... + p_i."""
    return (1 - rho) / rho * (1 - p_up_to_i) / p_i


def step_2b(rho: Scalar, p_before: Scalar, p_i: Scalar, D_before: Scalar) -> Scalar:
    """D_i from D_{i-1}."""
    return p_before / p_i * D_before - (1 - rho) / rho


def residual_means(p: Sequence[Scalar], rho: Scalar) -> list[Scalar]:
    """Step 2(b): D_i for each p_i."""
    D = [1 + 0 * rho]
    for i in range(1, len(p)):
        D.append(step_2b(rho, p[i - 1], p[i], D[-1]))
    return D


def residual_counts(a: Sequence[Scalar], p: Sequence[Scalar], t: int) -> dict[int, list[Scalar]]:
    """Step 2(c): the half matrix b[i][j], for 1 <= i <= t and j <= t - i, by equation (9).

    For every j, (9) is a triangular system in p_i b_ij with the same matrix of a's. So one
    forward substitution serves them all: with a * q = p, p_i b_ij = sum_{k<i} q_k a_{i+j-k}.
    """
    q: list[Scalar] = []
    b: dict[int, list[Scalar]] = {}
    row: list[Scalar] = [0] * (t + 1)
    for i in range(1, t + 1):
        q.append((p[i - 1] - sum(a[k] * q[-k] for k in range(1, i))) / a[0])
        row = [row[j + 1] + q[-1] * a[j + 1] for j in range(t - i + 1)]
        b[i] = [x / p[i] for x in row]
    return b


class Step2(NamedTuple):
    p: list[Scalar]
    D: list[Scalar]
    b: dict[int, list[Scalar]]


def step_2(a: Sequence[Scalar], rho: Scalar, t: int) -> Step2:
    p = stationary(a, rho, t)
    return Step2(p, residual_means(p, rho), residual_counts(a, p, t))


def waiting_costs(found: Step2, c: Scalar, f: Scalar, V: Sequence[Scalar]) -> dict[int, Scalar]:
    """Step 3: the cost of waiting on arrival at states 1 .. t, from V(0) .. V(t - 1)."""
    saved = [f - value for value in V]
    return {
        i: c * found.D[i] + f - sum(map(mul, row, saved[i - 1 :])) for i, row in found.b.items()
    }


def decide(D: Sequence[Scalar], waits: dict[int, Scalar], f: Scalar) -> list[Decision]:
    """Step 3: the action and cost on arrival at states 0 .. t."""
    return [("E", 0 * f), *(cheapest(D[i] + i - 1, wait, f) for i, wait in waits.items())]
