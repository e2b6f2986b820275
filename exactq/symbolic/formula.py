"""`formula`: a closed form, with its domain, as SymPy, text, LaTeX, Python and C."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from flint import fmpq
from sympy import Symbol, nan, oo, zoo

from exactq.errors import InputError
from exactq.model import Model
from exactq.numbers.rational import brief_text, to_fraction
from exactq.numbers.read import Number
from exactq.numbers.real import Real, rational
from exactq.service.law import Law
from exactq.symbolic import names
from exactq.symbolic.c_code import c_best_m, c_function
from exactq.symbolic.code import Function
from exactq.symbolic.derive import derive
from exactq.symbolic.doubles import for_doubles
from exactq.symbolic.printing import Latex, Text, folded, inert, latex_condition, plain_text
from exactq.symbolic.problem import Problem
from exactq.symbolic.python_code import python_best_m, python_function
from exactq.symbolic.symbols import Expr, Form, afford_digits, height, in_order, number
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
    at: str | Iterable[str] = (),
    **indices: Number,
) -> Formula:
    """The closed form of `name`. Parameters and indices that are not given stay symbolic.

    With exponential service, the ruin quantities, phi and best-m are for full control.

    Args:
        name: a, p, D, b, V, arrival-wait, ruin-leave, ruin-enter, ruin-steps, phi, best-m,
            wait-threshold, mean-length, mean-wait, mean-sojourn or loss.
        service: a law, "generic" for one in symbols a_0, a_1, ..., or a whole `Model`.
        rho, c, f, full_control: as for `Model`.
        capacity: for the loss and the means, a whole number, or "K" to keep it symbolic.
        at: indices as text, like "i=3,s=1,m=4".
        indices: the same as keywords, among i, j, k, s, m and K.

    >>> formula("ruin-enter").text()
    '(1 - rho**(m - i + 1))/(1 - rho**(m + 1))'
    >>> formula("D", "erlang:2", i=1).expression
    (rho + 3)/(rho + 4)
    >>> formula("mean-wait", "deterministic").text()
    'rho/(2*(1 - rho))'
    """
    name = names.read_name(name)
    given = names.gathered(at, indices)
    if capacity is None and "K" not in given and isinstance(service, Model):
        capacity = service.capacity
    if capacity is not None and name not in names.MEASURES:
        raise InputError("only the loss and the means have a form with a `capacity`; leave it out")
    if capacity is not None and str(capacity) != "K":
        if "K" in given:
            raise InputError("K is the capacity; give `capacity` or K, not both")
        given["K"] = capacity
    read = names.read_at(name, given)
    limited = name == "loss" or capacity is not None or "K" in read
    problem = names.controlled(name, Problem.read(service, rho, c, f, full_control, limited))
    problem = replace(problem, given={**problem.given, **read})
    for x in problem.given:
        afford_digits(height(problem[x]), f"so long a number for {x} in a formula")
    conditions, form = names.domain(name, problem), derive(name, problem)
    if problem.limited and "rho" not in problem.given and _is_singular(form):
        conditions = (conditions[0], "rho != 1", *conditions[1:])
    return Formula(name, problem, conditions, form)


def _is_singular(form: Form) -> bool:
    """Whether the form is 0/0 at rho = 1, as the geometric sums of exponential service are."""
    return bool(not form.where and form.short.subs("rho", 1).has(nan, zoo))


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
        """In SymPy, with plain symbols rho, c, f, i, j, k, s, m, K and a_0, a_1, ..."""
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
        quantity, problem = self._quantity, self._problem
        symbolic = {*quantity.parameters, *quantity.indices} - set(problem.given)
        if problem.generic or symbolic or short == oo:
            return None
        return irrational_value(self.name, problem)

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
        pairs = [(self._left(latex=True), short), *((Latex().doprint(a), x) for a, x in where)]
        if not where:
            return f"{pairs[0][0]} = {Latex().doprint(short)}"
        rows = " \\\\\n".join(f"{left} &= {Latex().doprint(right)}" for left, right in pairs)
        return f"\\begin{{aligned}}\n{rows}\n\\end{{aligned}}"

    def python(self) -> str:
        """The source of a Python function that computes with mpmath.

        >>> exec(formula("p", "deterministic").python(), names := {})
        >>> print(names["p"]("1/2", 200))
        1.22501418416551e-109
        """
        if self._by_lambert:
            return python_best_m(self._function(self._form), self._best_m_values)
        geometric = self._problem.model.service.memoryless and self.name in ("a", "p", "D", "b")
        plain = geometric or self._form.short.is_Rational or self._form.short == oo
        return python_function(self._function(self._form), cancels=not plain)

    def c(self) -> str:
        """The source of a C function that computes with doubles.

        >>> print(formula("p").c().partition("*/")[2].strip())
        double p(double rho, double i)
        {
            return pow(rho, i)*(1.0 - rho);
        }
        """
        if self._by_lambert:
            return c_best_m(self._function(self._form), self._best_m_values)
        form, recursion = for_doubles(self.name, self._problem, self._form)
        return c_function(self._function(form), recursion)

    def to_json(self) -> dict[str, Any]:
        """The fields that `exactq formula --json` gives, but for `format` and `value`.

        >>> formula("p", i=2).to_json()["at"]
        {'i': 2}
        """
        given = self._problem.given
        at = {x: int(given[x]) for x in self._quantity.indices if x in given}
        return {
            "model": self._problem.to_json(),
            "name": self.name,
            "at": at,
            "expression": self.text(),
            "valid": self.valid,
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
        return f"{textwrap.fill(self._meaning, 79)}:\n\n{equations}\n\n{valid}"

    def __repr__(self) -> str:
        return f"<Formula {self._left()} = {Text().doprint(self._form.short)}>"

    def _repr_latex_(self) -> str:
        model = rf"\text{{{inert(self._model).replace('_', ' ')}}}"
        domain = r",\quad ".join([model, *map(latex_condition, self._conditions)])
        return rf"$$\begin{{gathered}}{self.latex()} \\ {domain}\end{{gathered}}$$"

    def _sympy_(self) -> Expr:
        return self.expression

    @property
    def _model(self) -> str:
        return self._problem.describe(self.name not in ("a", "p", "D", "b", *names.MEASURES))

    @property
    def _quantity(self) -> names.Quantity:
        return names.quantity_of(self.name, self._problem)

    @property
    def _meaning(self) -> str:
        if self.name == "a" and self._problem.model.full_control:
            return "The probability that one step changes the queue by k - 1"
        if self._form.short == oo:
            return f"{self._quantity.meaning}, which is infinite, as the variance of service is"
        if Symbol("m_2") in self._form.short.free_symbols:
            return f"{self._quantity.meaning}, where m_2 is the second moment of service of mean 1"
        return self._quantity.meaning

    def _left(self, latex: bool = False) -> str:
        quantity, given = self._quantity, self._problem.given
        indices = (brief_text(given[x]) if x in given else x for x in quantity.indices)
        return (quantity.latex if latex else quantity.text).format(*indices)

    def _function(self, written: Form) -> Function:
        form = self._form.without_functions()
        used = form.short.free_symbols.union(*(x.free_symbols for _, x in form.where))
        arguments = [symbol.name for symbol in in_order(used - set(dict(form.where)))]
        about = textwrap.wrap(f"{self._meaning}.", 72)
        about += folded(inert(f"Valid for {self.valid}."), margin=4, hanging=0)
        return Function(self.name.replace("-", "_"), arguments, [x.strip() for x in about], written)

    @property
    def _by_lambert(self) -> bool:
        return self.name == "best-m" and not self._form.short.is_Integer

    @property
    def _best_m_values(self) -> list[Expr]:
        return [self._problem[name] for name in ("rho", "c", "f", "s")]
