"""Until its importers read the catalogue."""

from importlib import import_module
from typing import Any


def least_capacities(model: Any, targets: Any) -> list[int]:
    reals = import_module("exactq.quantities.values").reals
    return [int(x) for x in reals(model, "least_capacity", targets)]
