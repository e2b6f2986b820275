"""The only way in which the kernel builds a term or substitutes in one.

SymPy's operators evaluate as they build, by assumptions that can be wrong. So to the kernel a
SymPy term is only a tree. It makes each node unevaluated, and tidies it by the rules here alone:
arithmetic on fractions, like terms and like factors, and the truth tables. None of them asks what
sign or sort a term has.

Wherever the parts of a node are defined and the node is too, the tidied node is defined and has
the same value. It may be defined in more places, as when x / x becomes 1, so a rule that builds
from a term first asks that this term be defined.
"""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cmp_to_key, partial

from sympy import (
    Add,
    And,
    Basic,
    Eq,
    Equivalent,
    Expr,
    Ge,
    Gt,
    Implies,
    Integer,
    Le,
    Lt,
    Mul,
    Ne,
    Not,
    Or,
    Pow,
    Rational,
    ceiling,
    false,
    floor,
    ordered,
    true,
)
from sympy.logic.boolalg import Boolean

ZERO, ONE, MINUS_ONE = map(Integer, (0, 1, -1))

_HOLDS = {
    Eq: operator.eq,
    Ne: operator.ne,
    Le: operator.le,
    Lt: operator.lt,
    Ge: operator.ge,
    Gt: operator.gt,
}
_OPPOSITE = {Eq: Ne, Ne: Eq, Le: Gt, Gt: Le, Ge: Lt, Lt: Ge}


def add(*terms: Expr) -> Expr:
    """The sum, with like terms collected."""
    counts: dict[Expr, Fraction] = defaultdict(Fraction)
    for term in _flat(Add, terms):
        number, rest = coefficient(term)
        counts[rest] += _fraction(number)
    constant = _numeral(counts.pop(ONE, Fraction(0)))
    others = [mul(_numeral(count), rest) for rest, count in counts.items() if count]
    return _arranged(Add, constant, others)


def minus(left: Expr, right: Expr) -> Expr:
    return add(left, mul(MINUS_ONE, right))


def mul(*factors: Expr) -> Expr:
    """The product, with like factors collected. A number times a sum is multiplied out."""
    number, exponents = Fraction(1), defaultdict[Expr, int](int)
    for factor in _flat(Mul, factors):
        if factor.is_Rational:
            number *= _fraction(factor)
        else:
            base, exponent = whole_power(factor)
            exponents[base] += exponent
    others = [power(base, Integer(exponent)) for base, exponent in exponents.items() if exponent]
    if not number:
        return ZERO
    if number != 1 and len(others) == 1 and others[0].is_Add:
        return add(*(mul(_numeral(number), term) for term in others[0].args))
    return _arranged(Mul, _numeral(number), others)


def power(base: Expr, exponent: Expr) -> Expr:
    """A whole exponent is worked in. A negative power of 0 stays as it is, undefined."""
    if exponent == ZERO or base == ONE:
        return ONE
    if exponent == ONE:
        return base
    if exponent.is_Integer:
        if base.is_Rational and (base.p or exponent.p > 0):
            return _numeral(_fraction(base) ** exponent.p)
        if base.is_Mul:
            return mul(*(power(factor, exponent) for factor in base.args))
        if base.is_Pow:
            return power(base.base, mul(base.exp, exponent))
    return Pow(base, exponent, evaluate=False)


def coefficient(term: Expr) -> tuple[Rational, Expr]:
    """A number and a term, whose product it is."""
    if term.is_Rational:
        return term, ONE
    if term.is_Mul and term.args[0].is_Rational:
        return term.args[0], Mul(*term.args[1:], evaluate=False)
    return ONE, term


def whole_power(term: Expr) -> tuple[Expr, int]:
    """A base and a whole exponent, whose power it is."""
    return (term.base, term.exp.p) if term.is_Pow and term.exp.is_Integer else (term, 1)


def compare(relation: type[Boolean], left: Expr, right: Expr) -> Boolean:
    """The relation, which is decided only if its sides differ by a number."""
    gap = minus(left, right)
    if gap.is_Rational:
        return true if _HOLDS[relation](gap.p, 0) else false
    return relation(left, right, evaluate=False)


def every(*formulas: Boolean) -> Boolean:
    return _joined(And, true, false, formulas)


def some(*formulas: Boolean) -> Boolean:
    return _joined(Or, false, true, formulas)


def negation(formula: Boolean) -> Boolean:
    if formula in (true, false):
        return false if formula is true else true
    if type(formula) in _OPPOSITE:
        return _OPPOSITE[type(formula)](*formula.args, evaluate=False)
    return formula.args[0] if isinstance(formula, Not) else Not(formula, evaluate=False)


def implies(premise: Boolean, conclusion: Boolean) -> Boolean:
    if premise is false or conclusion is true or premise == conclusion:
        return true
    if conclusion is false:
        return negation(premise)
    return conclusion if premise is true else Implies(premise, conclusion, evaluate=False)


def equivalent(*formulas: Boolean) -> Boolean:
    if true in formulas:
        return every(*formulas)
    if false in formulas:
        return every(*map(negation, formulas))
    return _of_set(Equivalent, formulas) if len(set(formulas)) > 1 else true


def rebuild(term: Basic, args: Iterable[Basic]) -> Basic:
    """A node of the same kind, with these arguments."""
    builder = _BUILDERS.get(type(term))
    return builder(*args) if builder else term.func(*args, evaluate=False)


def substitute(term: Basic, values: Mapping[Basic, Basic]) -> Basic:
    """The term, with the values put in all at once."""
    if term in values:
        return values[term]
    args = tuple(substitute(arg, values) for arg in term.args)
    return term if args == term.args else rebuild(term, args)


def _rounded(kind: type[Expr], rounding: Callable[[Fraction], int], term: Expr) -> Expr:
    return Integer(rounding(_fraction(term))) if term.is_Rational else kind(term, evaluate=False)


def _fraction(number: Rational) -> Fraction:
    return Fraction(number.p, number.q)


def _numeral(number: Fraction) -> Rational:
    return Rational(number.numerator, number.denominator)


def _flat(kind: type[Basic], terms: Iterable[Basic]) -> list[Basic]:
    return [x for term in terms for x in (_flat(kind, term.args) if type(term) is kind else [term])]


def _arranged(kind: type[Expr], number: Rational, others: list[Expr]) -> Expr:
    """In SymPy's order, so that a term that is built equals the same term typed."""
    first = [] if number == kind.identity else [number]
    return kind(*first, *sorted(others, key=cmp_to_key(Basic.compare)), evaluate=False)


def _joined(
    kind: type[Boolean], neutral: Boolean, deciding: Boolean, formulas: Iterable[Boolean]
) -> Boolean:
    clauses = set(_flat(kind, formulas)) - {neutral}
    if deciding in clauses:
        return deciding
    return _of_set(kind, clauses) if len(clauses) > 1 else next(iter(clauses), neutral)


def _of_set(kind: type[Boolean], formulas: Iterable[Boolean]) -> Boolean:
    # The constructors of And, Or and Equivalent evaluate even when they are told not to.
    clauses = frozenset(formulas)
    node = Basic.__new__(kind, *([clauses] if kind is Equivalent else ordered(clauses)))
    node._argset = clauses
    return node


_BUILDERS: dict[type[Basic], Callable[..., Basic]] = {
    Add: add,
    Mul: mul,
    Pow: power,
    floor: partial(_rounded, floor, math.floor),
    ceiling: partial(_rounded, ceiling, math.ceil),
    And: every,
    Or: some,
    Not: negation,
    Implies: implies,
    Equivalent: equivalent,
    **{relation: partial(compare, relation) for relation in _HOLDS},
}
