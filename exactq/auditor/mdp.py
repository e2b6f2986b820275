"""Pickles of release 76636c3 look for this class here."""

from exactq.mdp.process import FiniteMDP

__all__ = ["FiniteMDP"]
