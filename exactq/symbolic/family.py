"""Laws with symbols: the generic one, and those whose parameters the user names."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import sympy

from exactq.errors import InputError, quoted
from exactq.numbers.read import read_number
from exactq.service.law import Law, Part, fact
from exactq.service.mixture import Blend
from exactq.service.parameters import split_pairs
from exactq.service.registry import LAWS, read_law, usage_of
from exactq.symbolic.laws import SYMPY
from exactq.symbolic.symbols import Expr, Named, number

_NAME = re.compile(r"(?!(?i:inf|infinity|nan|pi)$)[A-Za-z][A-Za-z0-9_]{0,29}")
_REST = re.compile(rf"1(\s*-\s*{_NAME.pattern})+")  # a last probability, like 1-p-q
_NO_NUMBER = re.compile(r"(.*'[^']*[^\W\d_][^']*', not a number); ")


def is_name(given: object) -> bool:
    text = given.name if isinstance(given, sympy.Symbol) else given
    return isinstance(text, str) and _NAME.fullmatch(text.strip()) is not None


@contextmanager
def explaining_symbols() -> Iterator[None]:
    """Where a name stands for what must be a number, the error says what may be a symbol."""
    try:
        yield
    except InputError as error:
        if not (found := _NO_NUMBER.match(str(error))):
            raise
        raise InputError(
            f"{found[1]}; give one. A symbol is a plain name for a rate or a law's parameter, as "
            "in gamma:alpha, and cannot stand in a mixture, a phase-type law or bare a_k"
        ) from None


class Family(NamedTuple):
    """A law with symbols among its parameters. It can give only its closed forms.

    `likely` holds a likely value of each symbol, in the order in which they were written.
    """

    law: Law | None  # None stands for any law
    text: str
    conditions: tuple[str, ...]
    likely: dict[Named, Fraction]

    def rate(self) -> Expr:
        """The service rate that the law gives by its own time scale."""
        if self.law is None or self.law.mean is None:
            raise InputError(
                f"{self.text} service has no time scale of its own; give `service_rate`"
            )
        return 1 / sympy.together(self.law.mean)


GENERIC = Family(None, "generic", (), {})


def read_family(service: object) -> Family | None:
    """The family that a text like `gamma:alpha` names, or None if it has no symbol."""
    if not isinstance(service, str):
        return None
    if service.strip().lower() == GENERIC.text:
        return GENERIC
    name, _, argument = service.partition(":")
    words = [word.strip() for word in re.split("[,@]", argument)]
    if not any(map(is_name, words)) or ":" not in (usage := usage_of(name.strip()) or ""):
        return None
    kind, text = LAWS[usage].load(), f"{usage.partition(':')[0]}:{''.join(argument.split())}"
    if kind.branch and "@" in usage:
        return _weighted(read_law(kind.branch), text, split_pairs(argument, usage.split(":")[1]))
    if not kind.domain or "@" in argument:
        return None
    if len(words) != len(fields := kind.parameters()):
        raise InputError(f"cannot read the service law {quoted(service)}; write it as {usage}")
    law, values = object.__new__(kind), list(map(_parameter, words))
    vars(law).update(zip(fields, values, strict=True))
    given = dict(zip(fields, words, strict=True))
    conditions = tuple(_condition(rule, given, text) for rule in kind.domain)
    return Family(law, text, conditions, _rising(values, Fraction(100)))


def _parameter(word: str) -> Expr:
    return Named(word) if is_name(word) else number(read_number(word, "a parameter of the law"))


def _rising(values: Sequence[Expr], first: Fraction) -> dict[Named, Fraction]:
    symbols = dict.fromkeys(value for value in values if value.is_Symbol)
    return {symbol: first * (1 + Fraction(n, 97)) for n, symbol in enumerate(symbols)}


def _condition(rule: str, given: dict[str, str], text: str) -> str:
    """A rule like `0 <= low < high` in the user's words. Numbers that break it are refused.

    Of three or more parameters, two neighbours may be the same, as in `triangular:a,a,b`.
    """
    words = [given.get(word, word) for word in rule.split()]
    if words[0] == "whole":
        return " ".join(words)
    if twins := [n for n in range(4, len(words), 2) if len(given) > 2 and words[n] == words[n - 2]]:
        del words[twins[0] - 1 : twins[0] + 1]
    values, last, strict = list(map(_parameter, words[::2])), None, False
    for sign, value in zip(["<=", *words[1::2]], values, strict=True):
        strict = strict or sign == "<"
        falls = (
            value.is_Rational and last is not None and (value <= last if strict else value < last)
        )
        if falls or (value.is_Symbol and values.count(value) > 1):
            raise InputError(f"{quoted(text)} needs {' '.join(words)}; change its parameters")
        last, strict = (value, False) if value.is_Rational else (last, strict)
    if len(values) > 2 and values[0].is_Rational and values[1].is_Rational:
        del words[:2]  # 0 < b, for 0 <= 0 < b
    return " ".join(words)


@dataclass(frozen=True)
class _Weighted(Blend):
    """One law, at each of some means with its probability."""

    each: Law
    pairs: tuple[tuple[Expr, Expr], ...]

    def __str__(self) -> str:
        return f"{self.each} times"

    @fact
    def mean(self) -> Expr:
        return sympy.Add(*(mean * p for mean, p in self.pairs))

    def parts(self) -> Iterator[Part]:
        return ((self.each, p, mean / self.mean) for mean, p in self.pairs)


def _weighted(each: Law, text: str, words: list[tuple[str, str]]) -> Family:
    def probability(word: str) -> Expr:
        others = word.split("-")[1:] if _REST.fullmatch(word) else None
        return 1 - sum(Named(x.strip()) for x in others) if others else _parameter(word)

    SYMPY.afford_terms(20 * len(words))
    means = [_parameter(mean.strip()) for mean, _ in words]
    weights = [probability(p.strip()) for _, p in words]
    least = 0 if each.atoms() else 1  # the least sign of a mean: an atom may lie at 0
    numbers = [x for x in means if x.is_Rational]
    if any(sympy.sign(x) < least for x in numbers) or numbers == [0] * len(means):
        raise InputError(f"a time in {quoted(text)} is not above 0; change it")
    total = sympy.Add(*weights)
    spare = 1 - sum(p for p in weights if p.is_Rational)
    if any(p.is_Rational and p <= 0 for p in weights) or (
        total != 1 and (total.is_Rational or spare <= 0)
    ):
        raise InputError(f"the probabilities in {quoted(text)} must be above 0 and sum to 1")
    conditions = [f"{x} > 0" for x in dict.fromkeys(means + weights) if not x.is_Rational]
    conditions += [] if total == 1 else [f"{total} = 1"]
    shares = sorted(sympy.Tuple(*weights).free_symbols, key=str)
    likely = _rising(means, Fraction(100)) | _rising(shares, Fraction(1, 100))
    law = _Weighted(each, tuple(zip(means, weights, strict=True)))
    return Family(law, text, tuple(conditions), likely)
