"""For a solver's own test suite."""

from exactq.testing.assertion import assert_solves
from exactq.testing.finding import Failure, find_failure
from exactq.testing.instances import HardInstance, hard_instances
from exactq.testing.strategies import models

__all__ = ["Failure", "HardInstance", "assert_solves", "find_failure", "hard_instances", "models"]
