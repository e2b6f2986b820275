"""For a solver's own test suite."""

from exactq.testing.assertion import assert_solves
from exactq.testing.instances import hard_instances

__all__ = ["assert_solves", "hard_instances"]
