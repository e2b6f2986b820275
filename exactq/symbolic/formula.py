"""`formula`: a closed form, with its domain, as SymPy, text, LaTeX, Python and C."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from flint import fmpq
from sympy import RootSum, Symbol, Tuple, oo
from sympy.core.function import AppliedUndef

from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.rational import fraction_text, to_fraction
from exactq.numbers.read import Number
from exactq.numbers.real import Real, rational
from exactq.quantities.catalogue import find
from exactq.quantities.entry import Need
from exactq.service.law import Law
from exactq.symbolic import names, remarks, search_code
from exactq.symbolic.c_code import c_function
from exactq.symbolic.code import MARK, Function, with_free_names
from exactq.symbolic.derive import derive, in_rates
from exactq.symbolic.doubles import for_doubles
from exactq.symbolic.named import explaining_symbols
from exactq.symbolic.printing import Latex, Text, folded, inert, latex_condition, plain_text
from exactq.symbolic.problem import Problem
from exactq.symbolic.python_code import python_function
from exactq.symbolic.symbols import Expr, Form, Named, afford_digits, height, in_order, number
from exactq.symbolic.value import irrational_value


def formula(
    name: str,
    service: Model | Law | str = "exponential",
    *,
    rho: Number = None,
    c: Number = None,
    f: Number = None,
    full_control: bool = False,
    capacity: Number = None,
    at: Number | Iterable[str] = (),
    arrival_rate: Number = None,
    service_rate: Number = None,
    **indices: Number,
) -> Formula:
    """The closed form of a quantity. Parameters and indices that are not given stay symbolic.

    With exponential service, the ruin quantities, phi and best-m are for full control.

    Args:
        name: one that `exactq quantities` lists.
        service: a law, a text with symbols like "gamma:alpha", "generic" for any law, or a whole
            `Model`.
        rho, c, f, full_control: as for `Model`.
        capacity: a whole number, or "K" to keep it symbolic.
        at: indices as text, like "i=3,s=1,m=4".
        arrival_rate, service_rate: each a number, or the name of a symbol, like "lambda".
        indices: those of `at`, as keywords.

    >>> formula("ruin-enter").text()
    '(1 - rho**(m - i + 1))/(1 - rho**(m + 1))'
    >>> formula("D", "erlang:2", i=1).expression
    (rho + 3)/(rho + 4)
    >>> formula("mean-wait", "deterministic").text()
    'rho/(2*(1 - rho))'
    >>> formula("mean-sojourn", arrival_rate="lambda", service_rate="mu").expression
    1/(-lambda + mu)
    """
    entry = find(name)
    name, given = entry.name, names.gathered(entry.name, at, indices)
    if capacity is None and "K" not in given and isinstance(service, Model):
        capacity = service.capacity
    if capacity is not None and Need.UNLIMITED in entry.needs:
        entry.require(None, 1)
    if capacity is not None and str(capacity) != "K" and name != "a":
        if "K" in given:
            raise InputError("K is the capacity; give `capacity` or K, not both")
        given["K"] = capacity
    read = names.read_at(name, given)
    limited = name == "loss" or capacity is not None or "K" in read
    numbers = {
        "rho": rho,
        "c": c,
        "f": f,
        "arrival_rate": arrival_rate,
        "service_rate": service_rate,
    }
    numbers = {key: x for key, x in numbers.items() if x is not None}
    if not isinstance(service, Model):
        with explaining_symbols():
            problem = Problem.read(service, numbers, full_control, limited)
    elif not numbers and service.full_control >= full_control:
        problem = Problem.of_model(service, limited)
    else:
        raise InputError("a Model brings its own rho, c, f and control; pass a law to vary them")
    problem = names.controlled(name, replace(problem, given={**problem.given, **read}))
    for x in problem.given:
        afford_digits(height(problem[x]), f"so long a number for {x} in a formula")
    domain, form = names.domain(name, problem), derive(name, problem)
    conditions = remarks.conditions(name, problem, form, domain)
    form = in_rates(name, problem, form)
    _require_own_names(name, problem, form)
    return Formula(entry.label, problem, conditions, form)


def _require_own_names(name: str, problem: Problem, form: Form) -> None:
    """Refuse a symbol of the user's whose name the formula has for something else."""
    whole = Tuple(form.short, *(side for pair in form.where for side in pair))
    taken = {x.name for x in whole.atoms(Symbol, AppliedUndef) if not isinstance(x, Named)}
    taken |= {*names.indices(name, problem.limited), *names.parameters(name)}
    twice = {x for x in problem.rates if problem.family and x in dict(problem.family.typical)}
    for symbol in problem.named:
        if symbol.name in taken or symbol in twice:
            raise InputError(
                f"{symbol} is already a symbol of this formula; choose another name for it"
            )


@dataclass(frozen=True, repr=False)
class Formula:
    """A closed form. `print` shows it with its model and domain, and Jupyter typesets it.

    >>> loss = formula("loss", capacity=2)
    >>> loss.expression, loss.valid
    (rho**2/(rho**2 + rho + 1), 'exponential service; rho > 0')
    >>> formula("loss", rho=2, capacity=2).value.exact
    Fraction(4, 7)
    """

    name: str
    _problem: Problem = field(hash=False)
    _conditions: tuple[str, ...]
    _form: Form = field(compare=False)

    @property
    def expression(self) -> Expr:
        """In SymPy, with no shorthand, and with plain symbols that carry no assumptions."""
        return self._form.written_out()

    @property
    def valid(self) -> str:
        """The model that the form is for, and the conditions on its symbols."""
        return "; ".join(filter(None, [self._model, ", ".join(self._conditions)]))

    @property
    def value(self) -> Real | None:
        """The certified number, or None while anything is symbolic, or if it is infinite."""
        short = self._form.short
        if short.is_Rational:
            return rational(to_fraction(fmpq(short.p, short.q)))
        name, problem = self._name, self._problem
        symbolic = {*names.parameters(name), *self._indices} - set(problem.given)
        if problem.generic or problem.named or symbolic or short == oo:
            return None
        return irrational_value(name, problem)

    @property
    def notes(self) -> list[str]:
        """What its shorthand means, why it is infinite, and where doubles would fail on it."""
        return remarks.notes(self._name, self._problem, self._form)

    def text(self) -> str:
        """The expression as text that `sympy.sympify` reads back.

        >>> formula("p").text()
        'rho**i*(1 - rho)'
        """
        return plain_text(self._form)

    def latex(self) -> str:
        """The equation, for math mode.

        >>> formula("D").latex()
        'D_{i} = 1'
        """
        short, where = self._form
        write = Latex().doprint
        pairs = [(self._left(latex=True), short), *((write(a), x) for a, x in where)]
        pairs += {(f"Q({x.poly.gen})", x.expr) for x in short.atoms(RootSum)}
        if len(pairs) == 1:
            return f"{pairs[0][0]} = {write(short)}"
        rows = " \\\\\n".join(f"{left} &= {write(right)}" for left, right in pairs)
        return f"\\begin{{aligned}}\n{rows}\n\\end{{aligned}}"

    def python(self) -> str:
        """The source of a Python function that computes with mpmath.

        >>> exec(formula("p", "deterministic").python(), names := {})
        >>> print(names["p"]("1/2", 200))
        1.22501418416551e-109
        """
        function = self._function(self._form)
        if self._is_search:
            return with_free_names(search_code.in_python(function, self._problem))
        geometric = self._problem.model.service.memoryless and self.name in ("a", "p", "D", "b")
        exact = self._form.short.is_Rational or self._form.short == oo
        plain = exact or (geometric and not self._problem.limited and not self._problem.named)
        return with_free_names(python_function(function, cancels=not plain))

    def c(self) -> str:
        """The source of a C function that computes with doubles.

        >>> print(formula("p").c().partition("*/")[2].strip())
        double p(double rho, double i)
        {
            return pow(rho, i)*(1.0 - rho);
        }
        """
        problem = self._problem
        if self._is_search:
            return with_free_names(search_code.in_c(self._function(self._form), problem))
        form, recursion = for_doubles(self._name, problem, self._form)
        form = problem.with_load(form, always=recursion is not None)
        return with_free_names(c_function(self._function(form), recursion))

    def to_json(self) -> dict[str, Any]:
        """The fields that `exactq formula --json` gives, but for `format` and `value`.

        >>> formula("p", i=2).to_json()["at"]
        {'i': 2}
        """
        given = self._problem.given
        at = {x: given[x] for x in self._indices if x in given}
        return {
            "model": self._problem.to_json(),
            "name": self.name,
            "at": {x: int(y) if y.denominator == 1 else fraction_text(y) for x, y in at.items()},
            "expression": self.text(),
            "valid": self.valid,
            "notes": self.notes,
        }

    def __str__(self) -> str:
        short, where = self._form
        lines = [f"{self._left()} = {Text().doprint(short)}"]
        for n, (left, right) in enumerate(where):
            lines.append(f"{'and' if n else 'where'} {left} = {Text().doprint(right)}")
        equations = "\n".join(part for line in lines for part in folded(line, 2))
        valid = "\n".join(folded(f"Valid for {self.valid}.", hanging=0))
        if self.name in ("V", "arrival-wait") and (money := self._problem.model.money):
            unit, reward = number(money.unit), number(money.reward)
            valid += f"\nIn money, U = {Text().doprint(unit * Symbol(self._left()[0]) - reward)}."
        closing = "\n".join([valid, *(textwrap.fill(note, 80) for note in self.notes)])
        return f"{textwrap.fill(self._meaning, 79)}:\n\n{equations}\n\n{closing}"

    def __repr__(self) -> str:
        return f"<Formula {self._left()} = {Text().doprint(self._form.short)}>"

    def _repr_latex_(self) -> str:
        model = rf"\text{{{inert(self._model).replace('_', ' ')}}}"
        domain = r",\quad ".join([model, *map(latex_condition, self._conditions)])
        return rf"$$\begin{{gathered}}{self.latex()} \\ {domain}\end{{gathered}}$$"

    def _sympy_(self) -> Expr:
        return self.expression

    @property
    def _name(self) -> str:
        """As the catalogue spells it."""
        return self.name.replace("-", "_")

    @property
    def _model(self) -> str:
        decides = self._name in names.WALK or "f" in names.parameters(self._name)
        return self._problem.describe(control=decides)

    @property
    def _indices(self) -> tuple[str, ...]:
        return names.indices(self._name, self._problem.limited)

    @property
    def _meaning(self) -> str:
        return names.meaning(self._name, self._problem)

    def _left(self, latex: bool = False) -> str:
        return names.left_side(self._name, self._problem, latex)

    @property
    def _is_search(self) -> bool:
        """Whether it is a whole number that a tie can decide, so that code searches for it."""
        return self._name in ("best_m", *names.POLICY) and not self._form.short.is_Integer

    def _function(self, written: Form) -> Function:
        problem, used = self._problem, self._form.free_symbols()
        if self._is_search:
            used = search_code.symbols(self._name, problem)
        symbols = in_order(used, problem.named)
        arguments = [x.name + MARK if isinstance(x, Named) else x.name for x in symbols]
        about = textwrap.wrap(f"{self._meaning}.", 72)
        about += folded(inert(f"Valid for {self.valid}."), margin=4, hanging=0)
        about += [line for note in self.notes for line in textwrap.wrap(inert(note), 72)]
        return Function(self._name, arguments, [x.strip() for x in about], written)
