"""Exact and certified answers for the smart customer at an M/G/1 queue.

The model is that of A. Mandelbaum and U. Yechiali, Management Science 29(2), 1983.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from exactq.auditor.audit import audit as audit
    from exactq.auditor.export import export as export
    from exactq.certificate.write import write_certificate as write_certificate
    from exactq.claims.verify import verify as verify
    from exactq.errors import ExactqError as ExactqError
    from exactq.errors import InputError as InputError
    from exactq.errors import LimitError as LimitError
    from exactq.errors import UndecidedError as UndecidedError
    from exactq.limits import Limits as Limits
    from exactq.model import Model as Model
    from exactq.numbers.real import Real as Real
    from exactq.policy import Policy as Policy
    from exactq.service.arrivals import Arrivals as Arrivals
    from exactq.service.deterministic import Deterministic as Deterministic
    from exactq.service.discrete import Discrete as Discrete
    from exactq.service.gamma import Erlang as Erlang
    from exactq.service.gamma import Exponential as Exponential
    from exactq.service.gamma import Gamma as Gamma
    from exactq.service.hyperexponential import Hyperexponential as Hyperexponential
    from exactq.service.laplace import Laplace as Laplace
    from exactq.service.lognormal import Lognormal as Lognormal
    from exactq.service.mixture import Mixture as Mixture
    from exactq.service.pareto import Pareto as Pareto
    from exactq.service.phase_type import PhaseType as PhaseType
    from exactq.service.samples import Samples as Samples
    from exactq.service.uniform import Uniform as Uniform
    from exactq.service.weibull import Weibull as Weibull
    from exactq.solver.evaluate import evaluate as evaluate
    from exactq.solver.regions import regions as regions
    from exactq.solver.solution import solve as solve
    from exactq.sweeps.run import sweep as sweep
    from exactq.symbolic.formula import formula as formula
    from exactq.tabular.reading import Reading as Reading

# Each name is imported when first used, so that a command loads only what it needs.
_HOMES = {
    "Arrivals": "service.arrivals",
    "Deterministic": "service.deterministic",
    "Discrete": "service.discrete",
    "Erlang": "service.gamma",
    "ExactqError": "errors",
    "Exponential": "service.gamma",
    "Gamma": "service.gamma",
    "Hyperexponential": "service.hyperexponential",
    "InputError": "errors",
    "Laplace": "service.laplace",
    "LimitError": "errors",
    "Limits": "limits",
    "Lognormal": "service.lognormal",
    "Mixture": "service.mixture",
    "Model": "model",
    "Pareto": "service.pareto",
    "PhaseType": "service.phase_type",
    "Policy": "policy",
    "Reading": "tabular.reading",
    "Real": "numbers.real",
    "Samples": "service.samples",
    "UndecidedError": "errors",
    "Uniform": "service.uniform",
    "Weibull": "service.weibull",
    "audit": "auditor.audit",
    "evaluate": "solver.evaluate",
    "export": "auditor.export",
    "formula": "symbolic.formula",
    "regions": "solver.regions",
    "solve": "solver.solution",
    "sweep": "sweeps.run",
    "verify": "claims.verify",
    "write_certificate": "certificate.write",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'exactq' has no attribute {name!r}")
    globals()[name] = found = getattr(import_module(f"exactq.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return sorted(__all__)
