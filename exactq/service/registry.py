"""The laws by name. A new law is one class and one line here."""

from fractions import Fraction
from importlib import import_module
from typing import Any

from exactq.errors import InputError, quoted, suggestion
from exactq.service.law import Law
from exactq.service.scaled import SHAPES, time_scale_error
from exactq.tabular.reading import Reading

# Each usage names a module and its class, which is loaded only when it is asked for.
LAWS = {
    "exponential": "gamma.Exponential",
    "deterministic": "deterministic.Deterministic",
    "erlang:K": "gamma.Erlang",
    "gamma:SHAPE": "gamma.Gamma",
    "hyperexponential:MEAN@PROB,...": "hyperexponential.Hyperexponential",
    "discrete:TIME@PROB,...": "discrete.Discrete",
    "uniform:LOW,HIGH": "uniform.Uniform",
    "lognormal:SIGMA": "lognormal.Lognormal",
    "weibull:SHAPE": "weibull.Weibull",
    "pareto:ALPHA": "pareto.Pareto",
    "phase-type:FILE": "phase_type.PhaseType",
    "samples:FILE": "samples.Samples",
    "arrivals:A0,A1,...": "arrivals.Arrivals",
    "mixture:(LAW)@PROB,...": "mixture.Mixture",
    "laplace:TRANSFORM": "laplace.Laplace",
}
_USAGES = {usage.partition(":")[0]: usage for usage in LAWS}


def as_law(service: Any) -> Law:
    """The law that a law, its text or a frozen SciPy distribution stands for."""
    return timed_law(service, needs_mean=False)[0]


def timed_law(service: Any, needs_mean: bool) -> tuple[Law, Fraction | None]:
    """The same law, and any rational mean. SciPy's irrational ones are rounded if needed."""
    law = read_law(service) if isinstance(service, str) else service
    if isinstance(law, Law):
        return law, law.mean
    if any(kind.__module__.startswith("scipy.stats") for kind in type(service).__mro__):
        from exactq.service.frozen import from_scipy, rounded_mean

        law, mean = from_scipy(service)
        return law, rounded_mean(service, law) if mean is None and needs_mean else mean
    raise InputError(
        "the service must be a law, like Erlang(2), 'erlang:2' or scipy.stats.gamma(2)"
    )


def read_law(text: str, reading: Reading | None = None) -> Law:
    """The law that `--service` names. `reading` says how to read a law's file.

    >>> read_law("erlang:2")
    Erlang(2)
    """
    name, _, argument = (part.strip() for part in text.partition(":"))
    usage = _USAGES.get(name.lower().replace("_", "-"))
    if usage is None:
        raise InputError(f"unknown service law {quoted(name)}; {suggestion(name, list(_USAGES))}")
    family, numbers = usage.partition(":")[0], argument.split(",")
    if family in SHAPES and argument and len(numbers) > usage.count(":"):
        raise time_scale_error(family, numbers, usage)
    if bool(argument) != (":" in usage):
        raise InputError(f"cannot read the service law {quoted(text)}; write it as {usage}")
    module, _, name = LAWS[usage].partition(".")
    kind: type[Law] = getattr(import_module(f"exactq.service.{module}"), name)
    return kind.from_text(argument, reading or Reading())
