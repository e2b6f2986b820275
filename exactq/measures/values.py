"""Stored pickles name `scalars` here."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    return getattr(import_module("exactq.quantities.values"), name)


# Until their importers read the catalogue.
def require(model: Any, name: str, points: Any) -> None:
    for found in __getattr__("reals")(model, name, points):
        if isinstance(found, float):
            raise import_module("exactq.quantities.entry").InfiniteError(vars(found)["reason"])


def is_bounded(model: Any, name: str) -> bool:
    return name.startswith("wait_") and bool(__getattr__("kind")(model, name, []) == 4)


def time_unit(model: Any) -> Any:
    return 1 / __import__("fractions").Fraction(model.service_rate or 1)
