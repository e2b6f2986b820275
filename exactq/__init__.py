"""Exact and certified answers for the smart customer at an M/G/1 queue.

The model is that of A. Mandelbaum and U. Yechiali, Management Science 29(2), 1983.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Each name is imported when first used, so that a command loads only what it needs.
_HOMES = {
    "Arrivals": "service.arrivals",
    "Deterministic": "service.deterministic",
    "Erlang": "service.gamma",
    "ExactqError": "errors",
    "Exponential": "service.gamma",
    "Gamma": "service.gamma",
    "InputError": "errors",
    "LimitError": "errors",
    "Limits": "limits",
    "Model": "model",
    "Policy": "policy",
    "Real": "numbers.real",
    "UndecidedError": "errors",
    "Discrete": "service.discrete",
    "Hyperexponential": "service.hyperexponential",
    "Laplace": "service.laplace",
    "Lognormal": "service.lognormal",
    "Mixture": "service.mixture",
    "Pareto": "service.pareto",
    "PhaseType": "service.phase_type",
    "Samples": "service.samples",
    "Uniform": "service.uniform",
    "Weibull": "service.weibull",
    "audit": "auditor.audit",
    "export": "auditor.export",
    "formula": "symbolic.formula",
    "regions": "solver.regions",
    "verify": "claims.verify",
    "evaluate": "solver.evaluate",
    "solve": "solver.solution",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'exactq' has no attribute {name!r}")
    globals()[name] = found = getattr(import_module(f"exactq.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return sorted(__all__)
