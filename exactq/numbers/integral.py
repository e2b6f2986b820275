"""FLINT's rigorous integral of a Python function."""

from collections.abc import Callable

from flint import acb


def integral(
    integrand: Callable[[acb, bool], acb], start: acb, end: acb, most: int | None = None
) -> acb:
    """Along a straight line, with at `most` so many evaluations.

    FLINT turns an exception in the integrand, even Ctrl-C, into a `SystemError`. This raises the
    exception itself.
    """
    try:
        return acb.integral(integrand, start, end, eval_limit=most)
    except SystemError as error:
        cause: BaseException = error
        while isinstance(cause, SystemError) and cause.__cause__ is not None:
            cause = cause.__cause__
        raise cause from None
