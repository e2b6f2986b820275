"""`export`: the model for other solvers, as arrays or as files."""

import textwrap
from pathlib import Path

from exactq import files
from exactq.errors import InputError, quoted, suggestion
from exactq.mdp import storm
from exactq.mdp.process import FiniteMDP, afford_arrays, leave_state
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Kind
from exactq.numbers.read import read_digits
from exactq.numbers.real import DEFAULT_DIGITS

_SUFFIXES = {".npz": "npz", ".prism": "prism", ".nm": "prism", ".drn": "drn"}
_FORMATS = ["npz", "prism", "drn"]


def export(
    model: Model,
    path: files.FileName | None = None,
    *,
    format: str | None = None,
    digits: int | None = None,
) -> FiniteMDP:
    """Phase II as a finite MDP with the same optimum, also written to `path` if one is given.

    Args:
        model: a model with costs.
        path: the file to write.
        format: npz, prism or drn. By default the file's suffix tells.
        digits: the decimal places of each a_k in prism and drn. By default they are exact
            fractions, or have 30 places where the law is irrational.

    >>> mdp = export(Model(rho="0.8", c="0.234", f=7))
    >>> mdp.cut, mdp.P.shape, mdp.R.shape
    (17, (3, 19, 19), (19, 3))
    """
    if not isinstance(model, Model):
        raise InputError("export takes a Model, like Model(rho=0.8, c=0.234, f=7)")
    format = _format(path, format)
    if path is not None and format != "npz":
        return _save_text(Walk(model), path, format, digits)
    if digits is not None:
        raise InputError("arrays hold doubles, so `digits` does not apply; use prism or drn")
    afford_arrays(cut := leave_state(Walk(model), dense=True))
    mdp = FiniteMDP(model, cut, "Each number is the double nearest to the true one.")
    if path is not None:
        import numpy as np

        arrays = {name: getattr(mdp, name) for name in ("R", "P", "Q", "beta", "actions")}
        with files.replacing(path) as stream:
            np.savez_compressed(stream, note=f"{_note(mdp)} R is minus the cost.", **arrays)
    return mdp


def _save_text(walk: Walk, path: files.FileName, format: str, digits: int | None) -> FiniteMDP:
    usual = None if walk.kind is Kind.RATIONAL else DEFAULT_DIGITS
    places = usual if digits is None else read_digits(digits)
    # The cut lies past f, and finding it may take long.
    storm.afford(walk, int(walk.f.floor()) + 1, format, places)
    storm.afford(walk, cut := leave_state(walk), format, places)
    rounding = "Every number is exact."
    if places is not None:
        rounding = (
            f"Costs are exact. Each a_k is rounded down to {places} decimal places, by less than "
            f"2e-{places}, and what is lost goes to state {cut}, so rows sum to exactly 1."
        )
    mdp, a = FiniteMDP(walk.model, cut, rounding), storm.probabilities(walk, cut, places)
    comments = [*textwrap.wrap(_note(mdp), 96), 'V(i) is Rmin=? [F "done"] from state i.']
    lines = (storm.prism_lines if format == "prism" else storm.drn_lines)(a, walk.c, walk.f)
    with files.replacing(path) as stream:
        stream.writelines(f"// {line}\n".encode() for line in comments)
        stream.writelines(f"{line}\n".encode() for line in lines)
    return mdp


def _format(path: files.FileName | None, format: str | None) -> str:
    if format is not None and format not in _FORMATS:
        raise InputError(f"unknown format {quoted(format)}; {suggestion(str(format), _FORMATS)}")
    if path is None:
        if format not in (None, "npz"):
            raise InputError(f"{format} is a file format; give a path to write to")
        return "npz"
    files.require_name(path)
    if path == "-":
        raise InputError("an export goes to a file, not to standard output; name one with `path`")
    if (found := format or _SUFFIXES.get(Path(path).suffix.lower())) is None:
        raise InputError(f"cannot tell the format of {files.shown(path)}; give `format`")
    return found


def _note(mdp: FiniteMDP) -> str:
    """What a reader of the file needs to know. A law's file name cannot break out of a line."""
    model = str(mdp.model).encode("unicode_escape").decode()
    return (
        f"Written by exactq for: {model}. State i is the queue length, {mdp.cut} stands for "
        f"{mdp.cut} or more, and {mdp.cut + 1} is the end. {mdp.rounding}"
    )
