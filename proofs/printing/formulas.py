"""Formulas in the paper's notation, with their quantifiers."""

import itertools
import re
from functools import cache
from typing import Any, ClassVar

from sympy import And, Basic, Expr, Implies, Not, Or, Symbol, oo, true
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean, BooleanFunction

from proofs.kernel.build import substitute
from proofs.kernel.terms import K, Total, Variable, When, variable, variables
from proofs.tactics import PHRASES

# Sequences take their arguments as subscripts. These, with any suffix, take them in brackets.
_CALLED = re.compile(
    r"([QRUVYhv]|p_[LE]|steps|cost|theta|phi|level|exp|ln|W_0|state|successor|to|peak|j_star)(_.+)?"
)
_LETTERS = {"deficit": "k", "sn": "s", "tn": "t"}  # a subscript tells these from k, s and t
_HORIZON = re.compile(r"([CV])n(_.+)?")  # Vn(n, i) is V_n(i)
_WEIGHTS = ("a", "a_hat", "p", "b", "q", "alpha", "beta")  # these come first in a product
_ONE_LINE = 76
_CONNECTIVES = {"And": "and", "Or": "or", "Equivalent": "exactly when"}


class Formulas:
    """Plain text. A subclass changes the tables and the few methods that set type."""

    names: ClassVar = {"s_arr": "s'", "t_arr": "t'"}
    signs: ClassVar = {"==": "="}
    brackets: ClassVar = {
        "base": "({})",
        "floor": "floor({})",
        "ceiling": "ceil({})",
        "Least": "min({})",
    }
    infinity = "infinity"

    def math(self, formula: str) -> str:
        return formula

    def words(self, words: str) -> str:
        """Words inside a formula."""
        return words

    def name(self, name: str) -> str:
        return self.names.get(name, name).replace("_star", "*")

    def script(self, base: str, mark: str, script: str) -> str:
        script = script if re.search(r"\bif\b", script) else script.replace(" ", "")
        return f"{base}{mark}{script if len(script) == 1 else '{' + script + '}'}"

    def quotient(self, top: str, bottom: str, several_below: bool) -> str:
        return f"{top} / ({bottom})" if several_below else f"{top} / {bottom}"

    def series(self, index: str, low: str, high: str | None) -> str:
        return self.script("sum", "_", f"{index}={low}..{high}" if high else f"{index}>={low}")

    def statement(
        self, formula: Boolean, fixed: frozenset[Variable] = frozenset()
    ) -> tuple[str, str]:
        """Its quantifiers and premises in words, and its conclusion. `fixed` is not quantified."""
        free, premises = sorted(variables(formula) - fixed, key=str), []
        while isinstance(formula, Implies):
            premise, formula = formula.args
            premises.append(premise)
        clauses = [x for x in And.make_args(And(*premises)) if x != true]
        # A premise about constants alone is a case, and not a range of the variables.
        case = [x for x in clauses if not variables(x) - fixed]
        ranges = [x for x in clauses if x not in case]
        groups = [
            f"{sort} {', '.join(self.math(self.show(x)) for x in group)}"
            for sort, integer in (("integers", True), ("real", False))
            if (group := [x for x in free if bool(x.is_integer) == integer])
        ]
        lead = f"For all {' and '.join(groups)}" if groups else ""
        if ranges:
            link = "such that" if any(map(phrase, [And(*ranges), *ranges])) else "with"
            lead += f" {link} {self.math(self.show(And(*ranges)))}"
        if case:
            lead = f"If {self.math(self.show(And(*case)))}{lead and ', then f' + lead[1:]}"
        return lead and f"{lead}:", self.lines(formula)

    def lines(self, formula: Boolean) -> str:
        """A long conjunction has a line for each clause."""
        if not isinstance(formula, And) or len(Formulas().show(formula)) <= _ONE_LINE:
            return self.show(formula)
        chains = _chains(formula.args)
        lines = [self._chain(x) if len(x) > 1 else self.show(x[0]) for x in chains]
        return ";\n".join(lines)

    def show(self, term: Basic) -> str:
        if found := phrase(term):
            return f"{self.show(found[0])}{self.words(f' {found[1]}')}"
        return self.spelled(term)

    def spelled(self, term: Basic) -> str:
        """In symbols, even if there is a phrase for it."""
        kind = type(term).__name__
        if isinstance(term, AppliedUndef):
            return self._call(term)
        if isinstance(term, Symbol):
            return self.name(term.name)
        if term.is_Relational:
            return f"{self.show(term.lhs)} {self._sign(term.rel_op)} {self.show(term.rhs)}"
        if kind in self.brackets:
            return self.brackets[kind].replace("{}", ", ".join(map(self.show, _ordered(term.args))))
        if term.is_Integer or term in (true, ~true):
            return str(term)
        if term.is_Mul or term.is_Pow or term.is_Rational:
            return self._product(term)
        return str(getattr(self, "_joined" if kind in _CONNECTIVES else f"_{kind}")(term))

    def _sign(self, sign: str) -> str:
        return self.signs.get(sign, sign)

    def _call(self, term: Any) -> str:
        args = list(map(self.show, term.args))
        if horizon := _HORIZON.fullmatch(term.name):
            name = self.name("".join(horizon.groups("")))
            return f"{self.script(name, '_', args[0])}({args[1]})"
        if _CALLED.fullmatch(term.name):
            return f"{self.name(term.name)}({', '.join(args)})"
        return self.script(self.name(_LETTERS.get(term.name, term.name)), "_", ",".join(args))

    def _Add(self, term: Expr) -> str:
        text = ""
        for x in _ordered(term.args):
            sign, size = ("-", -x) if _negative(x) else ("+", x)
            text += f" {sign} {self._factor(size) if size.is_Add else self.show(size)}"
        return text[3:] if text.startswith(" +") else f"-{text[3:]}"

    def _product(self, term: Expr) -> str:
        number, factors = term.as_coeff_mul()
        powers = [x.as_base_exp() for x in sorted(factors, key=_place)]
        above = [self._power(x, y) for x, y in powers if not (y.is_Integer and y < 0)]
        below = [self._power(x, -y) for x, y in powers if y.is_Integer and y < 0]
        if abs(number.p) != 1 or not above:
            above.insert(0, str(abs(number.p)))
        if number.q != 1:
            below.insert(0, str(number.q))
        text = " ".join(above)
        text = self.quotient(text, " ".join(below), len(below) > 1) if below else text
        return f"-{text}" if number < 0 else text

    def _power(self, base: Expr, exponent: Expr) -> str:
        plain = base.is_Symbol or isinstance(base, AppliedUndef)
        if exponent == 1:
            return self._factor(base)
        text = self.show(base) if plain else self.brackets["base"].replace("{}", self.show(base))
        return self.script(text, "^", self.show(exponent))

    def _factor(self, term: Expr) -> str:
        return f"({self.show(term)})" if term.is_Add else self.show(term)

    def _Total(self, term: Total) -> str:
        body, low, high = term.args
        if body == 0:
            return "0"
        index = _index(term)
        sign = self.series(
            self.show(index), self.show(low), None if high is oo else self.show(high)
        )
        return f"{sign} {self._factor(substitute(body, {K: index}))}"

    def _When(self, term: Expr) -> str:
        cases = ""
        while isinstance(term, When):
            condition, then, term = term.args
            cases += self.show(then) + self.words(" if ") + self.show(condition)
            cases += self.words(", else ")
        return f"[{cases}{self.show(term)}]"

    def _Converges(self, term: Boolean) -> str:
        index = _index(term)
        size = self.show(substitute(term.args[0], {K: index}))
        return f"{self.series(self.show(index), '0', None)} |{size}| < {self.infinity}"

    def _Grows(self, term: Boolean) -> str:
        index = _index(term)
        size, bound = map(self.show, (substitute(term.args[0], {K: index}), index ** term.args[1]))
        return f"{size} = O({bound}){self.words(' for large ')}{self.show(index)}"

    def _Not(self, term: Boolean) -> str:
        if found := phrase(term.args[0]):
            verb, _, rest = found[1].partition("s ")
            return f"{self.show(found[0])}{self.words(f' does not {verb} {rest}')}"
        return f"{self.words('not ')}({self.show(term.args[0])})"

    def _Implies(self, term: Boolean) -> str:
        premise, conclusion = map(self._clause, term.args)
        return f"{self.words('if ')}{premise}{self.words(' then ')}{conclusion}"

    def _joined(self, term: Boolean) -> str:
        chains = _chains(term.args) if isinstance(term, And) else [[x] for x in term.args]
        clauses = [self._chain(x) if len(x) > 1 else self._clause(x[0]) for x in chains]
        return self.words(f" {_CONNECTIVES[type(term).__name__]} ").join(clauses)

    def _clause(self, term: Boolean) -> str:
        compound = isinstance(term, BooleanFunction) and not isinstance(term, Not)
        if phrase(term) or (isinstance(term, And) and len(_chains(term.args)) == 1):
            compound = False
        return f"({self.show(term)})" if compound else self.show(term)

    def _chain(self, chain: list[Any]) -> str:
        links = (
            f" {self._sign('<=' if '=' in x.rel_op else '<')} {self.show(x.gts)}" for x in chain
        )
        return self.show(chain[0].lts) + "".join(links)


@cache
def phrase(term: Basic) -> tuple[Expr, str] | None:
    """The state and the words, if the formula is exactly what a phrase stands for."""
    if not isinstance(term, And | Or):
        return None
    states = {call.args[0] for call in term.atoms(AppliedUndef)}
    meant = ((x, words) for words, meaning in PHRASES.items() for x in states if meaning(x) == term)
    return next(meant, None)


def _index(term: Basic) -> Variable:
    """A letter for the index of a sum that nothing else in it is printed with."""
    taken = {x.name for x in term.atoms(Symbol)}
    taken |= {_LETTERS.get(x.name, x.name) for x in term.atoms(AppliedUndef)}
    letters = itertools.chain("kl", (f"l_{n}" for n in itertools.count(2)))
    return variable(next(x for x in letters if x not in taken), integer=True)


def _chains(clauses: tuple[Any, ...]) -> list[list[Any]]:
    """The clauses, with inequalities such as 0 <= i and i < t put end to end."""
    chains = [[x] for x in clauses]
    for chain in list(chains):
        end = getattr(chain[0], "lts", None)
        for other in chains:
            joins = end is not None and not end.is_Number and getattr(other[-1], "gts", None) == end
            if joins and other is not chain:
                other += chain
                chains.remove(chain)
                break
    return chains


def _negative(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _ordered(terms: tuple[Expr, ...]) -> list[Expr]:
    """What is added comes before what is taken away, and a number after the rest."""
    return sorted(
        terms,
        key=lambda x: (
            _negative(x),
            x.is_Number,
            x.has(Total),
            x.is_Mul and not _negative(x),
            _place(x),
        ),
    )


def _place(term: Expr) -> tuple[int, str]:
    """The order of factors, as in c (1 - rho) M a_k V(i) (V(j) - 1). A sum comes last."""
    base = term.as_base_exp()[0]
    name, calls = getattr(base, "name", ""), base.has(AppliedUndef)
    ranks = [
        base.is_Symbol and name.islower(),
        not calls and base.is_Add,
        not calls,
        name in _WEIGHTS,
        bool(name),
        not isinstance(base, Total),
        True,
    ]
    return ranks.index(True), str(base).lstrip("-").lower()
