"""Until their importers ask the law."""

from typing import Any


def infinite_variance(law: Any) -> bool:
    return law.infinite_moment(2) is not None


def is_rational(law: Any) -> bool:
    return law.rational_moment(2) is not None


def second_moment(law: Any) -> Any:
    return law.moment(2)
