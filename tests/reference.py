"""Sixteen instances solved to 40 digits by a separate program, using policy iteration."""

import json
from fractions import Fraction
from pathlib import Path

INSTANCES = json.loads((Path(__file__).parent / "data" / "reference.json").read_text())


def close(text, expected, digits=35):
    """Whether two decimals agree to so many significant digits."""
    return abs(Fraction(text) - Fraction(expected)) <= abs(Fraction(expected)) / 10**digits
