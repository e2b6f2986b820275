"""The laws by name. A new law is one class and one line here."""

from fractions import Fraction
from importlib import import_module
from typing import Any, NamedTuple

from exactq.errors import InputError, quoted, suggestion
from exactq.service.law import Law
from exactq.service.scaled import time_scale_error
from exactq.tabular.reading import Reading


class Entry(NamedTuple):
    """A law's class as `module.Class`, loaded only when it is asked for, and its meaning."""

    path: str
    meaning: str
    scipy: tuple[str, ...] = ()  # the families of `scipy.stats` that are this law

    @property
    def class_name(self) -> str:
        return self.path.partition(".")[2]

    def load(self) -> type[Law]:
        module = import_module(f"exactq.service.{self.path.partition('.')[0]}")
        kind: type[Law] = getattr(module, self.class_name)
        return kind


# Each key is the law as `--service` spells it.
LAWS = {
    "exponential": Entry("gamma.Exponential", "exponential times: the M/M/1 queue", ("expon",)),
    "deterministic": Entry("deterministic.Deterministic", "one time: the M/D/1 queue"),
    "erlang:K": Entry("gamma.Erlang", "the sum of K equal exponential phases", ("erlang",)),
    "gamma:SHAPE": Entry("gamma.Gamma", "gamma times of any positive shape", ("gamma",)),
    "hyperexponential:MEAN@PROB,...": Entry(
        "hyperexponential.Hyperexponential", "an exponential time whose mean is drawn from a list"
    ),
    "discrete:TIME@PROB,...": Entry("discrete.Discrete", "a time drawn from a list"),
    "uniform:LOW,HIGH": Entry(
        "uniform.Uniform", "any time from LOW to HIGH, all equally likely", ("uniform",)
    ),
    "triangular:LOW,MODE,HIGH": Entry(
        "triangular.Triangular",
        "a density that peaks at MODE, and is straight on each side",
        ("triang",),
    ),
    "lognormal:SIGMA": Entry(
        "lognormal.Lognormal",
        "a time whose logarithm is normal, with standard deviation SIGMA",
        ("lognorm",),
    ),
    "weibull:SHAPE": Entry("weibull.Weibull", "P(time > x) = exp(-x^SHAPE)", ("weibull_min",)),
    "pareto:ALPHA": Entry(
        "pareto.Pareto", "P(time > x) = x^-ALPHA for x >= 1, with ALPHA > 1", ("pareto",)
    ),
    "lomax:ALPHA": Entry("lomax.Lomax", "P(time > x) = (1 + x)^-ALPHA, with ALPHA > 1", ("lomax",)),
    "phase-type:FILE": Entry("phase_type.PhaseType", "the time until a Markov chain ends"),
    "samples:FILE": Entry("samples.Samples", "measured times, each as likely as any other"),
    "arrivals:A0,A1,...": Entry(
        "arrivals.Arrivals", "the probabilities a_k themselves, with no service time behind them"
    ),
    "mixture:(LAW)@PROB,...": Entry(
        "mixture.Mixture", "a law drawn from a list; (LAW)*MEAN@PROB gives a part its mean"
    ),
    "laplace:TRANSFORM": Entry("laplace.Laplace", "the law with this Laplace transform in s"),
}
_USAGES = {usage.partition(":")[0]: usage for usage in LAWS}


def usage_of(name: str) -> str | None:
    """The key in `LAWS` for what stands before the colon."""
    return _USAGES.get(name.lower().replace("_", "-"))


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

        twins = {family: entry.load for entry in LAWS.values() for family in entry.scipy}
        law, mean = from_scipy(service, twins)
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
    if (usage := usage_of(name)) is None:
        as_file = "give a log of service times as samples:FILE" if "." in name else ""
        cure = suggestion(name, list(_USAGES), as_file)
        raise InputError(f"unknown service law {quoted(name)}; {cure}")
    kind, numbers = LAWS[usage].load(), argument.split(",")
    if kind.time_scales is not Law.time_scales and argument and len(numbers) > usage.count(":"):
        raise time_scale_error(kind, numbers, usage)
    miscounted = kind.domain and argument.count(",") != usage.count(",")
    if miscounted or bool(argument) != (":" in usage):
        raise InputError(f"cannot read the service law {quoted(text)}; write it as {usage}")
    return kind.from_text(argument, reading or Reading())
