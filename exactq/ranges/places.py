"""Stored results name these here."""

from exactq.ranges.report.points import Irrational, _between

__all__ = ["Irrational", "_between"]
