"""SciPy's frozen distributions as service laws. SciPy itself is never imported."""

import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from math import inf
from typing import Any

from exactq.errors import InputError, quoted
from exactq.numbers.read import read_number, read_positive
from exactq.service.discrete import Discrete
from exactq.service.law import Law


def rounded_mean(frozen: Any, law: Law) -> Fraction:
    """SciPy's double for an irrational mean, since a model holds only fractions."""
    with warnings.catch_warnings(action="ignore"):
        mean = float(frozen.mean())
    if not 0 < mean < inf:
        raise InputError(f"the mean of this {law} is past the range of doubles; give the law alone")
    warnings.warn(
        f"the mean of this {law} is irrational, so it is rounded to {mean!r}; results are exact "
        "for that mean",
        stacklevel=4,
    )
    return read_number(mean)


def from_scipy(
    frozen: Any, twins: Mapping[str, Callable[[], type[Law]]]
) -> tuple[Law, Fraction | None]:
    """The law, and its mean where that is rational. `twins` loads the class of each family."""
    family = getattr(frozen, "dist", frozen)
    name = getattr(family, "name", type(family).__name__)
    if hasattr(family, "xk"):  # rv_discrete(values=...)
        shift = _parameters(frozen)["loc"] if family is not frozen else 0
        law: Law = Discrete([read_number(x, "a time") + shift for x in family.xk], family.pk)
        return law, law.mean
    known = name in twins and type(family).__module__.startswith("scipy.")
    if not known:
        raise InputError(
            f"there is no service law for SciPy's {quoted(name)}; "
            f"use {', '.join(twins)}, or give Samples"
        )
    if family is frozen:
        raise InputError(f"SciPy's {name} needs its parameters; write scipy.stats.{name}(...)")
    *shapes, loc, scale = _parameters(frozen).values()
    scale = read_positive(scale, "the scale")
    law = twins[name]().from_scipy(shapes, loc, scale)
    if law.mean is not None:
        return law, law.mean
    if loc != 0:
        raise InputError(f"a shifted {name} is not one of the laws; give scale=, not loc=")
    return law, None if law.scipy_mean is None else law.scipy_mean * _as_meant(scale)


def _parameters(frozen: Any) -> dict[str, Fraction]:
    """The shapes, loc and scale, in SciPy's order."""
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1} | dict(zip(names, frozen.args, strict=False)) | frozen.kwds
    return {name: read_number(given[name], f"SciPy's {name}") for name in names}


def _as_meant(scale: Fraction) -> Fraction:
    """SciPy is told a rate as scale=1/rate. So 1/3 in doubles stands for a third."""
    if not 1e-300 < scale < 1e300 or Fraction(f"{float(scale):.12g}") == scale:
        return scale
    rate = f"{1 / float(scale):.6g}"
    return 1 / Fraction(rate) if read_number(1 / float(rate)) == scale else scale
