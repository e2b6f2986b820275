"""The symbols of every formula. They carry no assumptions, so `sympy.symbols` remakes them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from exactq import limits
from exactq.symbolic import summable

Expr = Any

rho, c, f, i, j, k, s, m, K, t = sympy.symbols("rho c f i j k s m K t")
n, r, x = sympy.symbols("n r x")  # what sums and integrals run over
L = sympy.Symbol("L")  # the transform of a service time, at one point
a, w, G = sympy.symbols("a w G", cls=sympy.Function)  # the sequences, at a symbolic index


class Named(sympy.Symbol):  # type: ignore[misc]
    """A symbol of the user's. It never equals one of ours that has the same name."""


class Form(NamedTuple):
    """An expression, and the shorthand in it: symbols like a_0, and functions like w(k).

    A definition may use the ones that follow it.
    """

    short: Expr
    where: tuple[tuple[Expr, Expr], ...] = ()

    @classmethod
    def using(cls, short: Expr, where: Iterable[tuple[Expr, Expr]]) -> "Form":
        """Keeps only the definitions that are needed."""
        used: list[tuple[Expr, Expr]] = [(None, short)]
        for left, right in where:
            if any(x.has(left if left.is_Symbol else left.func) for _, x in used):
                used.append((left, right))
        return cls(short, tuple(used[1:]))

    def without_functions(self) -> "Form":
        parts = [self.short, *(right for left, right in self.where if left.is_Symbol)]
        for left, right in self.where:
            if not left.is_Symbol:
                parts = [y.replace(left.func, sympy.Lambda(left.args, right)) for y in parts]
        symbols = (left for left, _ in self.where if left.is_Symbol)
        return Form(parts[0], tuple(zip(symbols, parts[1:], strict=True)))

    def free_symbols(self) -> set[Expr]:
        """What it depends on."""
        short, where = self.without_functions()
        return set(short.free_symbols.union(*(y.free_symbols for _, y in where)) - set(dict(where)))

    def for_sympy(self) -> "Form":
        """With no functions left, and sums that SymPy can carry out."""
        rescaled = self.short.replace(sympy.Sum, summable.rescaled)
        short, where = Form(rescaled, self.where).without_functions()
        short = short.replace(sympy.Sum, summable.rectangular)
        short = short.replace(sympy.binomial, summable.off_poles)
        where = tuple((left, y.replace(summable.log, summable.real_log)) for left, y in where)
        return Form(short.replace(sympy.RootSum, summable.real_sum), where)

    def written_out(self) -> Expr:
        """With no shorthand, and with plain symbols for the user's."""
        short, where = self.for_sympy()
        meanings = {y: sympy.Symbol(y.name) for y in self.free_symbols() if isinstance(y, Named)}
        for left, right in reversed(where):
            meanings[left] = _put(summable.as_sympys(right), meanings)
        return _put(summable.as_sympys(short), meanings)


def _put(expression: Expr, meanings: dict[Expr, Expr]) -> Expr:
    """`xreplace`, which leaves each Max alone: SymPy would compare irrational numbers by floats."""
    larger = {
        y: sympy.Max(*(_put(side, meanings) for side in y.args), evaluate=False)
        for y in expression.atoms(sympy.Max)
    }
    return expression.xreplace(meanings | larger)


def generic(index: int) -> Expr:
    """The symbol a_index."""
    return sympy.Symbol(f"a_{index}")


def moment(order: int) -> Expr:
    """The symbol m_order, for a moment of a service time of mean 1."""
    return sympy.Symbol(f"m_{order}")


def number(value: Fraction | fmpq | int) -> Expr:
    return sympy.Rational.from_coprime_ints(int(value.numerator), int(value.denominator))


def product(*factors: Expr) -> Expr:
    """The product, with 2 (f - 1) left as it is. SymPy would make it 2 f - 2."""
    constant = sympy.Mul(*(x for x in factors if x.is_Rational))
    rest = sympy.Mul(*(x for x in factors if not x.is_Rational))
    if rest.is_Add and constant not in (-1, 0, 1):
        return sympy.Mul(constant, rest, evaluate=False)
    return constant * rest


def height(value: Expr) -> int:
    """About how many digits the longest rational in an expression takes."""
    bits = (max(x.p.bit_length(), x.q.bit_length()) for x in value.atoms(sympy.Rational))
    return max((int(n) * 3 // 10 + 1 for n in bits), default=0)


def size(expression: Expr) -> int:
    """How many parts it has when written out."""
    return sum(1 for _ in sympy.preorder_traversal(expression))


def afford_digits(digits: int, subject: str) -> None:
    """SymPy's rationals are Python's integers, whose gcd takes quadratic time."""
    limits.require("work", digits * digits // 500, subject)
