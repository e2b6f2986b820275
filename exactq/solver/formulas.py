"""The identities that the solver rests on, over any arithmetic. `proofs/` proves them.

u_0 = 1/a_0,   a_0 u_n = T_1 u_{n-1} + ... + T_n u_0
w_j = u_0 + ... + u_{j-1},   G_j = w_1 + ... + w_j
H_n = 1 - (1 - rho) w_n, which for n >= 1 is also P_n = p_{n+1} + p_{n+2} + ...
"""

from collections.abc import Callable
from typing import Any

from exactq.numbers.arithmetic import Scalar

Terms = Callable[[Any], Scalar]
"""A sequence, as a function of its index."""


def beyond(rho: Scalar, w_i: Scalar) -> Scalar:
    """P_i, the chance of more than i customers, from w_i. For i = 0, give 1 in place of w_0."""
    return 1 - (1 - rho) * w_i


def residual_mean(rho: Scalar, p_i: Scalar, P_i: Scalar) -> Scalar:
    """D_i for i >= 1, which is equation (8)."""
    return (1 - rho) / rho * P_i / p_i


def theta(c: Scalar, f: Scalar, t: Scalar, j: Scalar, w_j: Scalar, G_before: Scalar) -> Scalar:
    """theta(j) for the policy (t - j, t), from w_j and G_{j-1}."""
    return (f - t + j - c * G_before) / w_j


def wait_cost(c: Scalar, f: Scalar, theta: Scalar, w_d: Scalar, G_before: Scalar) -> Scalar:
    """V(t - d; s, t), from theta(t - s), w_d and G_{d-1}."""
    return f - theta * w_d - c * G_before


def enter_chance(w_d: Scalar, w_width: Scalar) -> Scalar:
    """The chance to enter from state t - d under the policy (s, t), from w_d and w_{t-s}."""
    return w_d / w_width


def mean_steps(chance: Scalar, G_inner: Scalar, G_before: Scalar) -> Scalar:
    """The mean number of Wait steps from state t - d, from its `enter_chance`, G_{t-s-1} and
    G_{d-1}."""
    return chance * G_inner - G_before


def G_asymptote(rho: Scalar, second_moment: Scalar, j: Scalar) -> Scalar:
    """The line that G_j approaches and is never below, where A''(1) = rho^2 * second_moment."""
    return j / (1 - rho) - rho**2 * second_moment / (2 * (1 - rho) ** 2)


def arrival_step(
    Y_next: Scalar, p_i: Scalar, p_next: Scalar, a_0: Scalar, x_before: Scalar, Z_next: Scalar
) -> Scalar:
    """Y_i from Y_{i+1}, where x = f - V, Y_i = p_i sum_j b_ij x(i-1+j) and
    Z_i = sum_j a_{j+1} x(i-1+j)."""
    return Y_next + (p_i - a_0 * p_next) * x_before - p_next * Z_next


def arrival_cost(c: Scalar, f: Scalar, D_i: Scalar, p_i: Scalar, Y_i: Scalar) -> Scalar:
    """The cost of waiting on arrival at any state i >= 1, from the Y_i of `arrival_step`."""
    return c * D_i + f - Y_i / p_i


def arrival_sum(c: Scalar, f: Scalar, D_i: Scalar, p_i: Scalar, cost: Scalar) -> Scalar:
    """Y_i, from the cost of waiting on arrival at i. This undoes `arrival_cost`."""
    return (c * D_i + f - cost) * p_i


def slope_deficit(c: Scalar, theta: Scalar, H_d: Scalar, H_next: Scalar) -> Scalar:
    """k_d, from H_d and H_{d+1}. For s <= n < t, V(n+1) - V(n) = (c - k_{t-n-1}) / (1 - rho)."""
    return (c - theta) * H_d + theta * H_next


def linear_cost(rho: Scalar, c: Scalar, s: Scalar, i: Scalar, deficit: Scalar) -> Scalar:
    """V(i) for s <= i <= t, where the deficit is k_{t-i} + ... + k_{t-s-1}."""
    return s + (c * (i - s) - deficit) / (1 - rho)


def theta_limit(rho: Scalar, c: Scalar, f: Scalar, t: Scalar, j: Scalar, G_line: Scalar) -> Scalar:
    """theta(j), with w_j at its limit and G_{j-1} on its asymptote.

    Where this is at most c, and two can arrive in one service, theta(j) is strictly below it.
    """
    return (1 - rho) * (f - t + j - c * G_line)


def arrival_wait(
    rho: Scalar, c: Scalar, V_before: Scalar, p_i: Scalar, P_i: Scalar, k_t: Scalar
) -> Scalar:
    """The cost of waiting on arrival at a state s < i <= t, from V(i-1), with no sum over b."""
    return V_before + (c * P_i / rho - k_t) / p_i


def residual_start(p: Terms, a: Terms, n: Any) -> Scalar:
    """With n = i + j, p_i b_ij is this plus `residual_term` for k = 1 .. i."""
    return p(0) * a(n)


def residual_term(p: Terms, a: Terms, n: Any, k: Any) -> Scalar:
    """The term that p_k adds to p_i b_ij, where n = i + j."""
    return p(k) * a(n + 1 - k)


def residual_count(p: Terms, a: Terms, i: int, j: Any) -> Scalar:
    """b_ij, the chance of j arrivals in the rest of a service that was found with i present."""
    terms = (residual_term(p, a, i + j, k) for k in range(1, i + 1))
    return sum(terms, residual_start(p, a, i + j)) / p(i)


def threshold_candidates(a_0: Scalar, a_1: Scalar, r: Scalar) -> tuple[Scalar, Scalar]:
    """The step costs below which waiting beats Leave at floor(f) + 1, and beats Enter at
    floor(f), with one step to go. r is the fractional part of f."""
    return a_0 * r, a_0 - (1 - a_0 - a_1) * r


def phi_level(rho: Scalar, n: Scalar) -> Scalar:
    """With n = m + 1: phi(m + 1) >= phi(m) exactly when this reaches K = (f-s)(1-rho)/c."""
    return n - rho * (1 - rho**n) / (1 - rho)


def phi_root(
    rho: Scalar, K: Scalar, log: Callable[[Scalar], Scalar], W: Callable[[Scalar], Scalar]
) -> Scalar:
    """The real n > 0 at which `phi_level` is K, given Lambert's principal branch W.

    The first minimiser of phi is the ceiling of this, less one.
    """
    q = rho / (1 - rho)
    return K + q - W(q * log(rho) * rho ** (K + q)) / log(rho)
