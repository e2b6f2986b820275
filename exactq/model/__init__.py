"""The problem: as the user states it, in rates and money, and as the routes compute on it."""

from exactq.model.money import Money
from exactq.model.problem import Model, model_from
from exactq.model.walk import Walk

__all__ = ["Model", "Money", "Walk", "model_from"]
