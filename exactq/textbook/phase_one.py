"""Steps 2 and 3 of section 4, with equations (8) and (9). Step 1 is `approximation`."""

from collections.abc import Sequence

from exactq.numbers.arithmetic import Scalar
from exactq.policy import cheapest
from exactq.textbook.approximation import Decision, expected_value


def stationary(a: Sequence[Scalar], rho: Scalar, last: int) -> list[Scalar]:
    """Step 2(a): p_0 .. p_last."""
    p = [1 - rho]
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
    """Step 2(c): the half matrix b[i][j], for 1 <= i <= t and j <= t - i, by equation (9)."""
    b: dict[int, list[Scalar]] = {}
    for i in range(1, t + 1):
        weights = [a[k] * p[i - k] for k in range(i)]
        b[i] = []
        for j in range(t - i + 1):
            right = sum(p[k] * a[j + i - k] for k in range(i))
            known = sum(weights[k] * b[i - k][j] for k in range(1, i))
            b[i].append((right - known) / weights[0])
    return b


def arrival_decisions(
    a: Sequence[Scalar], rho: Scalar, c: Scalar, f: Scalar, values: Sequence[Scalar]
) -> list[Decision]:
    """Steps 2 and 3: the action and cost on arrival at states 0 .. t, from V(0) .. V(t - 1)."""
    t = len(values)
    p = stationary(a, rho, t)
    D, b = residual_means(p, rho), residual_counts(a, p, t)
    decisions: list[Decision] = [("E", 0 * f)]
    for i in range(1, t + 1):
        decisions.append(cheapest(D[i] + i - 1, c * D[i] + expected_value(b[i], f, values, i), f))
    return decisions
