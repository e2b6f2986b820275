"""The words in braces in a solver's command line, and their values for one case."""

import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from exactq import progress
from exactq.errors import InputError, quoted
from exactq.hunting.case import Case
from exactq.hunting.space import Space, decimal
from exactq.mdp.export import export

_WORD = re.compile(r"\{\{([\w.-]+)\}\}|\{([\w.-]+)\}")
_ALONE = re.compile(r"(?:[\w-]+=)?\{([\w.-]+)\}")
_EXPORTS = {"mdp": "npz", "mdp.npz": "npz", "mdp.drn": "drn", "mdp.prism": "prism"}
_ALIASES = {"K": "capacity", "x": "at"}


class Template:
    """A command line. Braces around anything but a placeholder are left as they are."""

    def __init__(self, words: Sequence[str], space: Space) -> None:
        if not words:
            raise InputError("name the solver's command after --, like -- ./solver {rho} {c} {f}")
        self.words, self.space = words, space
        costs = ["c", "f", *_EXPORTS] if space.spans.keys() & {"c", "wait_cost"} else []
        horizon = [] if space.horizon is None else ["horizon"]
        known = dict.fromkeys(["rho", *space.spans, *costs, *horizon, "service", "states"])
        for word in words:
            if (alone := _ALONE.fullmatch(word)) and _name(alone[1]) not in known:
                names = " ".join(f"{{{name}}}" for name in known if "." not in name)
                raise InputError(f"{quoted(word)} has no value here; the placeholders are {names}")
        found = {_name(match[2]) for word in words for match in _WORD.finditer(word) if match[2]}
        self.used = found.intersection(known)
        self.formats = {_EXPORTS[name] for name in self.used if name in _EXPORTS}
        told = self.formats or self.used - {*space.spans} >= {"rho"}  # by an export, or as rho
        for name in (name for name in space.varying if name not in self.used and not told):
            progress.note(f"`{name}` varies, but the command has no {{{name}}}", "warning")

    def filled(self, case: Case, folder: Path) -> list[str]:
        """The command line for a case. An exported model is written into `folder`."""
        model = case.model
        numbers = {"rho": model.rho, "c": model.c, "f": model.f, **case.point}
        numbers |= {"states": Fraction(case.states), "horizon": Fraction(self.space.horizon or 0)}
        values = {name: decimal(x) for name, x in numbers.items() if x is not None}
        values |= {name: str(folder / f"model.{form}") for name, form in _EXPORTS.items()}
        values["service"] = str(model.service)
        for form in self.formats:
            export(model, folder / f"model.{form}")

        def value(match: re.Match[str]) -> str:
            if match[1]:
                return f"{{{match[1]}}}"
            return values[name] if (name := _name(match[2])) in self.used else match[0]

        return [_WORD.sub(value, word) for word in self.words]


def _name(word: str) -> str:
    return _ALIASES.get(word, word.replace("-", "_"))
