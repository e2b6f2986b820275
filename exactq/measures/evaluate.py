"""Stored pickles name `Infinite` here."""

from importlib import import_module


def __getattr__(name: str) -> object:
    return getattr(import_module("exactq.quantities.values"), name)
