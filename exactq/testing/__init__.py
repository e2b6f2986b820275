"""For a solver's own test suite."""

from exactq.testing.assertion import assert_solves

__all__ = ["assert_solves"]
