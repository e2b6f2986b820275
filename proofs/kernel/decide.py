"""Ask Z3 whether formulas can hold together. No query has a quantifier.

Functions, sums and powers reach Z3 as symbols of which it knows almost nothing. That can only
make a true step fail.
"""

from collections.abc import Iterable
from functools import cache, reduce

import sympy
import z3  # type: ignore[import-untyped]
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from proofs.kernel.errors import MalformedError, UnknownError
from proofs.kernel.terms import Least, Power, Total, When, normal

# Z3's own count of work, so the verdict does not depend on the machine or its load.
BUDGET = 300_000
SEEDS = range(6)  # a search that is lost with one seed is often short with the next

_OPERATORS = {
    sympy.Add: "+",
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Not: "not",
    sympy.Implies: "=>",
    sympy.Equivalent: "=",
    sympy.Eq: "=",
    sympy.Ne: "distinct",
    sympy.Le: "<=",
    sympy.Lt: "<",
    sympy.Ge: ">=",
    sympy.Gt: ">",
    When: "ite",
}


# Products and quotients, either as they are or as functions of which nothing is known.
_REAL = """(define-fun times ((x Real) (y Real)) Real (* x y))
(define-fun inverse ((x Real)) Real (/ 1.0 x))"""
_LINEAR = "(declare-fun times (Real Real) Real) (declare-fun inverse (Real) Real)"

Translation = tuple[str, tuple[str, ...]]


def satisfiable(formulas: Iterable[Boolean], linear: bool = False) -> bool:
    """True or False; `unknown` raises. With `linear`, nothing is known of products."""
    preamble: dict[str, None] = {}
    assertions = []
    for formula in formulas:
        text, needs = _translate(normal(formula))
        preamble.update(dict.fromkeys(needs))
        assertions.append(f"(assert {text})")
    query = "\n".join([*preamble, *assertions])
    # Most steps need only to match products, where a search through their values would get lost.
    if not _ask(f"{_LINEAR}\n{query}"):
        return False
    multiplies = "(times " in query or "(inverse " in query
    return linear or not multiplies or _ask(f"{_REAL}\n{query}")


@cache
def _ask(query: str) -> bool:
    for seed in SEEDS:
        # A context of its own keeps the answer independent of earlier queries.
        solver = z3.SimpleSolver(ctx=z3.Context())
        solver.set(rlimit=BUDGET, random_seed=seed)
        solver.from_string(query)
        answer = solver.check()
        if answer != z3.unknown:
            return bool(answer == z3.sat)
    raise UnknownError(f"Z3 says unknown ({solver.reason_unknown()}); take a smaller step")


@cache
def _translate(term: sympy.Basic) -> Translation:
    """SMT-LIB text, and the commands that must come before it."""
    if isinstance(term, Total):
        return _total(*term.args)
    translated = [_translate(arg) for arg in term.args]
    args = [text for text, _ in translated]
    needs = tuple(dict.fromkeys(need for _, inner in translated for need in inner))
    if isinstance(term, sympy.Symbol | AppliedUndef):
        kind = type(term).__name__ if term.is_Symbol else "function"
        text, declaration = _symbol(f"{kind} {term.name}", args, term.is_integer)
        return text, (*needs, declaration)
    if isinstance(term, Power):
        (base, exponent), (text, declaration) = args, _symbol("power", args)
        values = f"(=> (= {exponent} 0) (= {text} 1)) (=> (= {exponent} 1) (= {text} {base}))"
        laws = f"(and (> {text} 0) {values})"
        return text, (*needs, declaration, f"(assert (=> (> {base} 0) {laws}))")
    return _operation(term, args), needs


def _operation(term: sympy.Basic, args: list[str]) -> str:
    if term.func in _OPERATORS:
        return f"({_OPERATORS[term.func]} {' '.join(args)})"
    if term in (sympy.true, sympy.false):
        return str(term).lower()
    if term.is_Rational:
        size = str(abs(term.p)) if term.is_Integer else f"(/ {abs(term.p)}.0 {term.q}.0)"
        return f"(- {size})" if term.p < 0 else size
    if term.is_Pow:
        return _product([args[0] if term.exp > 0 else f"(inverse {args[0]})"] * abs(term.exp))
    if term.is_Mul:
        return f"(* {args[0]} {_product(args[1:])})" if term.args[0].is_Rational else _product(args)
    if isinstance(term, sympy.floor):
        return f"(to_int {args[0]})"
    if isinstance(term, sympy.ceiling):
        return f"(- (to_int (- {args[0]})))"
    if isinstance(term, Least):
        least, *others = args
        for other in others:
            least = f"(ite (<= {least} {other}) {least} {other})"
        return least
    raise MalformedError(f"{term} is outside the kernel's language")


def _total(core: sympy.Expr, low: sympy.Expr, high: sympy.Expr) -> Translation:
    ends = [_translate(end) for end in (low, high) if end is not sympy.oo]
    args = [text for text, _ in ends]
    text, declaration = _symbol(f"sum {_translate(normal(core))[0]}".replace("|", "'"), args)
    if high is not sympy.oo:
        text = f"(ite (<= {args[0]} {args[1]}) {text} 0.0)"
    return text, (*(need for _, inner in ends for need in inner), declaration)


def _product(factors: list[str]) -> str:
    return reduce(lambda x, y: f"(times {x} {y})", factors)


def _symbol(name: str, args: list[str], integer: bool = False) -> tuple[str, str]:
    sort = "Int" if integer else "Real"
    name = f"|{name} {len(args)} {sort}|"
    declaration = f"(declare-fun {name} ({' '.join(['Real'] * len(args))}) {sort})"
    return (f"({name} {' '.join(args)})" if args else name), declaration
