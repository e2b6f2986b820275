"""Stored pickles name `scalars` here. It is found when asked for, as it lies in a higher layer."""

from importlib import import_module


def __getattr__(name: str) -> object:
    return getattr(import_module("exactq.quantities.values"), name)
