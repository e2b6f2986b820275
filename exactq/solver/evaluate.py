"""Stored pickles name these two. The catalogue, which is a higher layer, now does their work."""

from importlib import import_module
from typing import Any

from exactq.model import Model
from exactq.numbers.arithmetic import Arithmetic


def _sequence(model: Model, name: str, last: int, arithmetic: Arithmetic) -> Any:
    values = import_module("exactq.quantities.values")
    return values.scalars(model, name, range(last + 1), arithmetic)


def _residual_counts(
    model: Model, pairs: tuple[tuple[int, int], ...], arithmetic: Arithmetic
) -> Any:
    return import_module("exactq.quantities.values").scalars(model, "b", pairs, arithmetic)
