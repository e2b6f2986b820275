"""Stored results name these here."""

from exactq.numbers.recipe import _between
from exactq.ranges.report.points import Irrational

__all__ = ["Irrational", "_between"]
