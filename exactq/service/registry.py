"""The laws by name. A new law is one class and one line here."""

from importlib import import_module

from exactq.errors import InputError, quoted, suggestion
from exactq.service.law import Law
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


def read_law(text: str, reading: Reading | None = None) -> Law:
    """The law that `--service` names. `reading` says how to read a law's file.

    >>> read_law("erlang:2")
    Erlang(2)
    """
    name, _, argument = (part.strip() for part in text.partition(":"))
    usage = _USAGES.get(name.lower().replace("_", "-"))
    if usage is None:
        raise InputError(f"unknown service law {quoted(name)}; {suggestion(name, list(_USAGES))}")
    if bool(argument) != (":" in usage):
        raise InputError(f"cannot read the service law {quoted(text)}; write it as {usage}")
    module, _, name = LAWS[usage].partition(".")
    kind: type[Law] = getattr(import_module(f"exactq.service.{module}"), name)
    return kind.from_text(argument, reading or Reading())
