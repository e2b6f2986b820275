"""The bounds of Lemma 3 and Theorem 6. Under full control, give them the step's a_0, c and rho."""

from exactq.numbers.arithmetic import Scalar


def increment_bound(rho: Scalar, c: Scalar) -> Scalar:
    """Lemma 3(ii): V(i + 1) - V(i) is at most this, and at most 1."""
    return c / (1 - rho)


def wait_states_bound(a_0: Scalar, c: Scalar, f: Scalar, s: Scalar) -> Scalar:
    """Theorem 6(a): m is below this."""
    return a_0 / c * (f - s)


def leave_state_bound(a_0: Scalar, c: Scalar, f: Scalar) -> Scalar:
    """Theorem 6(b): t is below this."""
    return a_0 / c * f + 1
