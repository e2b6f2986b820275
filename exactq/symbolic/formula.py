"""`formula`: a closed form, with its domain, as SymPy, text, LaTeX, Python and C."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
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
from exactq.service.law import Law
from exactq.symbolic import remarks, search_code
from exactq.symbolic.code import Function
from exactq.symbolic.derive import derive, in_rates
from exactq.symbolic.doubles import in_c
from exactq.symbolic.family import GENERIC
from exactq.symbolic.printing import Latex, Text, folded, inert, latex_condition, plain_text
from exactq.symbolic.problem import POLICY, Problem
from exactq.symbolic.python_code import in_python
from exactq.symbolic.reading import gathered, read_problem
from exactq.symbolic.symbols import Expr, Form, Named, number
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
    entry, rates = find(name), {"arrival_rate": arrival_rate, "service_rate": service_rate}
    numbers = {x: y for x, y in ({"rho": rho, "c": c, "f": f} | rates).items() if y is not None}
    given = gathered(entry, at, indices)
    problem = read_problem(entry, service, numbers, full_control, capacity, given)
    in_rho = derive(problem)
    form = in_rates(problem, in_rho)
    _require_own_names(problem, form)
    return Formula(entry.label, problem, remarks.conditions(problem, in_rho), form)


def _require_own_names(problem: Problem, form: Form) -> None:
    """Refuse a symbol of the user's whose name the formula has for something else."""
    parts = Tuple(*form).atoms(Symbol, AppliedUndef)
    taken = {x.name for x in parts if not isinstance(x, Named)}
    taken |= {*problem.indices, *problem.parameters}
    for symbol in problem.named:
        if symbol.name in taken or (symbol in problem.rates and symbol in problem.shape):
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
        return "; ".join(filter(None, [remarks.model(self._problem), ", ".join(self._conditions)]))

    @property
    def value(self) -> Real | None:
        """The certified number, or None while anything is symbolic, or if it is infinite."""
        short, problem = self._form.short, self._problem
        if short.is_Rational:
            return rational(to_fraction(fmpq(short.p, short.q)))
        symbolic = {*problem.parameters, *problem.indices} - set(problem.given)
        unknown = problem.family or problem.rates or symbolic or short == oo
        return None if unknown else irrational_value(problem)

    @property
    def notes(self) -> list[str]:
        """What its shorthand means, why it is infinite, and where doubles would fail on it."""
        return remarks.notes(self._problem, self._form)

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
        pairs = [(remarks.left_side(self._problem, latex=True), short)]
        pairs += ((write(a), x) for a, x in where)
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
        function = self._function()
        return (
            search_code.in_python(function) if self._searches else in_python(function, self._form)
        )

    def c(self) -> str:
        """The source of a C function that computes with doubles.

        >>> print(formula("p").c().partition("*/")[2].strip())
        double p(double rho, double i)
        {
            return pow(rho, i)*(1.0 - rho);
        }
        """
        function = self._function()
        return search_code.in_c(function) if self._searches else in_c(function, self._form)

    def to_json(self) -> dict[str, Any]:
        """The fields that `exactq formula --json` gives, but for `format` and `value`.

        >>> formula("p", i=2).to_json()["at"]
        {'i': 2}
        """
        problem, given = self._problem, self._problem.given
        model = problem.model.to_json() | remarks.service_and_rates(problem)
        model |= {} if "rho" in given else {"rho": None}
        at = {x: given[x] for x in problem.indices if x in given}
        return {
            "model": model | {"capacity": given.get("K")} if problem.limited else model,
            "name": self.name,
            "at": {x: int(y) if y.denominator == 1 else fraction_text(y) for x, y in at.items()},
            "expression": self.text(),
            "valid": self.valid,
            "notes": self.notes,
        }

    def __str__(self) -> str:
        problem, (short, where) = self._problem, self._form
        name = remarks.left_side(problem)
        lines = [f"{name} = {Text().doprint(short)}"]
        for n, (left, right) in enumerate(where):
            lines.append(f"{'and' if n else 'where'} {left} = {Text().doprint(right)}")
        equations = "\n".join(part for line in lines for part in folded(line, 2))
        valid = folded(f"Valid for {self.valid}.", hanging=0)
        if self.name in ("V", "arrival-wait") and (money := problem.model.money):
            worth = number(money.unit) * Symbol(name[0]) - number(money.reward)
            valid.append(f"In money, U = {Text().doprint(worth)}.")
        closing = "\n".join([*valid, *(textwrap.fill(note, 80) for note in self.notes)])
        return f"{textwrap.fill(remarks.meaning(problem), 79)}:\n\n{equations}\n\n{closing}"

    def __repr__(self) -> str:
        return f"<Formula {remarks.left_side(self._problem)} = {Text().doprint(self._form.short)}>"

    def _repr_latex_(self) -> str:
        model = rf"\text{{{inert(remarks.model(self._problem)).replace('_', ' ')}}}"
        domain = r",\quad ".join([model, *map(latex_condition, self._conditions)])
        return rf"$$\begin{{gathered}}{self.latex()} \\ {domain}\end{{gathered}}$$"

    def _sympy_(self) -> Expr:
        return self.expression

    def __setstate__(self, state: dict[str, Any]) -> None:
        """In older pickles the problem has no name, and a flag in place of the generic family."""
        if "generic" in (old := vars(state["_problem"])):
            old.update(
                name=find(state["name"]).name, family=GENERIC if old.pop("generic") else None
            )
        vars(self).update(state)

    @property
    def _searches(self) -> bool:
        """Whether it is a whole number that a tie can decide, so that code searches for it."""
        return self._problem.name in ("best_m", *POLICY) and not self._form.short.is_Integer

    def _function(self) -> Function:
        problem = self._problem
        symbols = search_code.symbols(problem) if self._searches else self._form.free_symbols()
        about = textwrap.wrap(f"{remarks.meaning(problem)}.", 72)
        about += map(str.strip, folded(inert(f"Valid for {self.valid}."), margin=4, hanging=0))
        about += [line.strip() for note in self.notes for line in textwrap.wrap(inert(note), 72)]
        return Function(problem, symbols, about)
