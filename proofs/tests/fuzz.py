"""Apply random rules to random terms, and test each theorem at random exact points.

`python -m proofs.tests.fuzz FIRST LAST` runs those seeds, and exits 1 if a theorem is false or
undefined. It calls only the public rules. Most of what it offers them is false or malformed.
"""

import random
import sys
from collections import Counter
from fractions import Fraction
from functools import partial
from unittest.mock import patch

import sympy
from sympy import And, Eq, Equivalent, Ge, Gt, Lambda, Le, Lt, Ne, Not, Or, Rational, floor, oo

from proofs import kernel
from proofs.kernel import Least, When, converges, decide, grows, k, parts, total
from proofs.kernel.errors import ProofError
from proofs.kernel.terms import Bound, Total, Variable, variables
from proofs.tests.points import NoValueError, OutOfReachError, Point

STEPS, POINTS = 60, 25  # for each seed, and for each theorem

x, y, c, d = (*map(kernel.variable, "xy"), *map(kernel.parameter, "cd"))
i, n, m = kernel.variable("i", True), kernel.variable("n", True), kernel.parameter("m", True)
a, g, h = kernel.function("a"), kernel.function("g"), kernel.function("h", True)
REALS, INTEGERS = (x, y, c, d), (i, n, m)
STANDING = "true of the functions"
RELATIONS = (Eq, Ne, Le, Lt, Ge, Gt)


def standing():
    """Assumptions that are true of the functions in `points.py`."""
    growth = converges(k**2 * a(k)), grows(g(k)), grows(h(k), 1)
    return [kernel.assume(STANDING, fact) for fact in (*growth, (g(k) >= -1) & (g(k) <= 2))]


class Terms:
    """Random terms. They are typed as in a proof, so SymPy evaluates them as it does there."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *choices):
        return self.random.choice(choices)

    def make(self, *makers):
        return self.pick(*makers)()

    def number(self):
        return sympy.Integer(self.pick(-2, -1, 0, 1, 1, 2, 2, 3, 3, 4, 6))

    def polynomial(self, u):
        """SymPy reasons about the sign and the parity of these."""
        return self.number() * u ** self.pick(1, 2, 2) + self.number()

    def integer(self, depth=1, among=INTEGERS):
        leaf = partial(self.pick, *among)
        if not depth:
            return self.make(leaf, leaf, self.number)
        less = partial(self.integer, depth - 1, among)
        return self.make(
            less,
            lambda: self.polynomial(leaf()),
            lambda: less() + less(),
            lambda: less() - less(),
            lambda: self.pick(floor, sympy.ceiling, h)(less() / self.pick(2, 3, leaf())),
        )

    def term(self, depth=2, among=REALS + INTEGERS):
        if not depth:
            return self.pick(*among, self.number(), self.number() / 2)
        less = partial(self.term, depth - 1, among)
        whole = [u for u in among if u.is_integer] or [self.number()]
        return self.make(
            less,
            lambda: self.polynomial(self.pick(*among)),
            lambda: less() + less(),
            lambda: less() - less(),
            lambda: less() * less(),
            lambda: less() / less(),
            lambda: self.number() / less(),
            lambda: less() ** self.pick(2, 3, -1, -2, self.integer(0, whole)),
            lambda: self.pick(floor, sympy.ceiling, a, g, h)(less()),
            lambda: Least(less(), less()),
            lambda: When(self.relation(0, among), less(), less()),
            lambda: self.finite_sum(among, whole),
        )

    def finite_sum(self, among, whole):
        low = self.integer(0, whole)
        high = self.pick(low, low + 1, low - 1, self.integer(0, whole))
        return total(
            self.make(lambda: self.polynomial(k), lambda: self.term(1, (k, *among))), low, high
        )

    def summand(self):
        """A term in k, whose series may or may not converge."""
        shifted, u = self.pick(k, k, k + 1, k - i, m - k), self.pick(x, c, i, 2)
        factor = self.pick(1, u, k, k - u, (u * k + y) ** 2, g(shifted), h(shifted), h(k) * k**2)
        return self.pick(a(shifted) * factor, a(k) * factor + u * a(k), factor, self.vanishing())

    def vanishing(self):
        """It is 0 at each k, though its parts are not."""
        u = self.pick(x, c, i)
        return self.pick(floor, sympy.ceiling)(u * (h(k) - k))

    def sum(self):
        return total(self.summand(), self.integer(0), self.pick(oo, oo, self.integer()))

    def relation(self, depth=1, among=REALS + INTEGERS):
        return self.pick(*RELATIONS)(self.term(depth, among), self.term(0, among))

    def formula(self):
        p, q = self.relation(), self.relation(0)
        return self.pick(p, p, p & q, p | q, p >> q, Equivalent(p, q), Not(p & q))

    def point(self):
        half = Fraction(1, 2)
        reals = {u: self.pick(-2, -1, -half, 0, 0, half, 1, 1, 2, 3, 3 * half) for u in REALS}
        return reals | {u: self.pick(-2, -1, 0, 0, 0, 1, 1, 2, 3) for u in (*INTEGERS, k)}

    def exact_quotient(self, point):
        """A quotient that is a whole number at the point, though not everywhere."""
        u = self.pick(x, c, m)
        below = self.pick(u, total(self.polynomial(k), m, m))
        point[u] = self.pick(0, 1, 2, 3, 3, 5)
        return self.pick(1, 2, 2, 3) * Rational(Point(point).value(below)) / below

    def at_a_point(self):
        """A claim about a term at one value of each symbol. It may be true or false."""
        among, point = self.random.sample(REALS + INTEGERS, self.pick(1, 1, 2)), self.point()
        term = self.make(lambda: self.term(2, among), lambda: self.exact_quotient(point))
        value = Rational(Point(point).value(term))
        symbols = sorted(term.atoms(sympy.Symbol) - term.atoms(Bound), key=str)
        pins = And(*(Eq(u, Rational(point[u])) for u in symbols))
        claim = self.pick(Eq, Eq, Eq, Ne, *RELATIONS)(term, value)
        return pins >> self.pick(claim, Or(claim, self.relation(0)))


class Moves(Terms):
    """Each move gives a rule and its arguments. The theorems made so far are in the `pool`."""

    def __init__(self, seed):
        super().__init__(seed)
        self.standing = standing()
        self.pool = list(self.standing)

    def theorem(self):
        return self.pick(*self.pool[-4:], self.pick(*self.pool))

    def facts(self):
        return [*self.standing[: self.pick(0, 1, 4, 4)], self.theorem()]

    def value_for(self, symbol, theorem):
        free = isinstance(symbol, Variable)
        among = (*INTEGERS, k) if free else (m,)
        pins = [e.rhs for e in theorem.statement.atoms(Eq) if e.lhs == symbol and e.rhs.is_Rational]
        return self.make(
            self.number,
            lambda: self.integer(1, among),
            lambda: self.term(1, (*among, c, x if free else d)),
            # These meet the theorem's premise somewhere, so that its conclusion is tested.
            *[lambda: self.number() * self.pick(*among) ** 2 + min(pins)] * (4 if pins else 0),
        )

    def evaluated(self):
        return kernel.prove, self.at_a_point()

    def consequence(self):
        """A theorem without its premise, or under another."""
        theorem = self.theorem()
        conclusion = parts(theorem.statement)[1]
        claim = self.pick(conclusion, self.relation(0) >> conclusion, self.formula())
        return kernel.prove, claim, theorem, *self.facts()

    def assumed(self):
        closed = self.relation(1, (c, d, m))
        return kernel.assume, "random", self.pick(closed, converges(self.vanishing()))

    def series(self):
        whole = self.make(self.sum, lambda: total(self.vanishing(), 0))
        claim = Le(floor(whole), self.pick(whole, whole + y**2))
        return kernel.prove, claim, *self.facts(), kernel.assume("0", converges(self.vanishing()))

    def identity(self):
        term = self.term()
        other = self.pick(sympy.expand, sympy.together, sympy.cancel)(term * (x + 1))
        equation = Eq(term * x + term, other + self.pick(0, 0, self.term(0)), evaluate=False)
        return kernel.identity, self.pick(equation, And(*(u > 0 for u in REALS)) >> equation)

    def instance(self):
        theorem = self.theorem()
        free = sorted(variables(theorem.statement), key=str)
        chosen = self.random.sample(free, min(len(free), self.pick(1, 1, 2)))
        return (partial(theorem.at, **{u.name: self.value_for(u, theorem) for u in chosen}),)

    def special_case(self):
        theorem = self.theorem()
        present = [u for u in (c, d, m) if theorem.statement.has(u)]
        old = self.pick(*present, *present, self.pick(a, g, h))
        new = self.value_for(old, theorem) if old in present else Lambda(y, self.term(1, (y, c, m)))
        return kernel.specialise, theorem, {old: new}, *self.facts()

    def summed(self):
        term = self.summand()
        lower = self.pick(floor(term), Least(term, 0), term - self.pick(k, a(k) ** 2, g(k) + 1))
        claim = self.pick(Le, Le, Le, Ge, Eq)(lower, term, evaluate=False)
        claim = self.pick(claim, claim, self.relation(0) >> claim)
        high = self.pick(oo, self.integer(), self.integer(0))
        return kernel.summed, claim, self.integer(0), high, *self.standing

    def split(self):
        return kernel.split, self.sum(), self.integer()

    def reindex(self):
        shift = self.make(self.integer, self.integer, lambda: self.term(0))
        return kernel.reindex, self.sum(), shift + self.pick(k, k, -k, -k, 2 * k)

    def limit(self):
        small = self.pick(1 / n, x**2 / n, 1 / n**2, n / (n + 1), floor(1 / n), -1 / n, n)
        term = self.pick(self.term(1), total(self.summand(), 0, n))
        low = self.pick(term, floor(term), term - y**2, term + self.pick(1 / n, small))
        claim = self.pick(Le, Le, Lt)(low, term + self.pick(small, 2 * small, y), evaluate=False)
        return kernel.limit, self.pick(claim, (y >= 0) >> claim), n, *self.facts()

    def squeeze(self):
        term = self.summand()
        inside, low, high = self.pick(
            (floor(term), term - 1, term),
            (When(k < i, 1, term), term, term),
            (When(k < 0, 1, term), term, term),
            (g(2 * k), self.pick(-1, -1, 0), 2),
            (term, self.pick(term, 0), self.pick(term, 0)),
        )
        claim = self.pick(converges(inside), grows(inside, self.pick(0, 1)))
        rule = partial(kernel.squeeze, start=self.pick(0, i))
        return rule, claim, low, high, *self.standing, self.standing[-1].at(k=2 * k)

    def induction(self):
        whole = total(self.pick(1, 2 * k, g(k), k - 1), 1, n)
        bound = self.pick(n, n * (n + 1), 2 * n, -n, 0, n - 1)
        claim = self.pick(n >= 0, n >= 0, n >= -1, n >= 1) >> self.pick(Eq, Le, Ge)(whole, bound)
        measure, earlier = self.pick(n, n, n + 1, -n), n + self.pick(-1, -1, -1, 0, 1)

        def by_induction():
            step = kernel.Induction(claim, measure)
            size = self.standing[-1].at(k=n)
            return step.close(step.at(n=earlier), kernel.split(whole, n), size)

        return (by_induction,)

    def definition(self):
        new = kernel.function(f"new{len(self.pool)}", self.pick(False, False, True))
        call = self.pick(new(n - 1), new(n), new(n + 1), total(new(k), 0, n - self.pick(0, 1)), 1)
        body = When(self.pick(n <= 0, n < 0, Eq(n, 0)), self.term(1, (n, c, m)), call + 1)
        formula = self.pick(True, n >= 0) >> Eq(new(n), body)
        return partial(kernel.define, measure=self.pick(n, n, n + 1, -n)), "new", formula

    def least(self):
        new = kernel.parameter(f"new{len(self.pool)}", True)
        holds = self.pick(*RELATIONS)(self.pick(i, self.polynomial(i)), self.term(0, (c, m)))
        given, example = self.pick(sympy.true, m >= 0), self.pick(self.integer(0, (m,)), floor(c))
        return kernel.least, "new", new, lambda _: holds, i, given, example


SUBSTITUTIONS = [Moves.evaluated, Moves.instance, Moves.special_case]
OTHERS = [
    *(Moves.consequence, Moves.assumed, Moves.series, Moves.identity, Moves.summed, Moves.split),
    *(Moves.reindex, Moves.limit, Moves.squeeze, Moves.induction, Moves.definition, Moves.least),
]


def fault(theorem, values):
    """What is wrong with the theorem at this point, or "" if it holds. None means untested."""
    assumed = [h.formula for h in theorem.hypotheses if not h.defines and h.name != STANDING]
    point = Point(values, {h.defines: h.formula for h in theorem.hypotheses if h.defines})
    try:
        # Assumptions with variables are made only where they are true of the functions.
        if not all(map(point.value, assumed)):
            return None
        return "" if point.value(theorem.statement) else "false"
    except (NoValueError, RecursionError):
        return "undefined"
    except OutOfReachError:
        return None


def fuzz(seed, tested, among=(), steps=STEPS):
    """The faults that this seed finds. `tested` counts the theorems that were tested, by rule.

    Unless the moves to choose `among` are given, an odd seed only proves and substitutes.
    """
    moves = Moves(seed)
    among = among or (SUBSTITUTIONS if seed % 2 else SUBSTITUTIONS + OTHERS)
    for _ in range(steps):
        try:
            rule, *arguments = moves.pick(*among)(moves)
        except (ProofError, NoValueError, OutOfReachError, *UNTYPABLE):
            continue
        try:
            with patch.multiple(decide, BUDGET=20_000, SEEDS=[0]):
                theorem = rule(*arguments)
        except ProofError:
            continue
        points = [moves.point() for _ in range(POINTS)]
        found = {fault(theorem, point): point for point in points}
        tested[theorem.rule] += found.keys() != {None}
        if wrong := max(filter(None, found), default=None):
            where = f"seed {seed}, {theorem.rule}"
            yield f"{where}: {wrong}: {theorem.statement} at {found[wrong]}"
        elif theorem.statement.args and len(theorem.statement.atoms(Total)) < 4:
            moves.pool.append(theorem)


# What SymPy raises when it is typed something like 1 / 0 > x.
UNTYPABLE = (TypeError, ValueError, KeyError, sympy.PolynomialError)

if __name__ == "__main__":
    first, last = map(int, sys.argv[1:])
    tested, faults = Counter(), 0
    for seed in range(first, last + 1):
        for report in fuzz(seed, tested):
            print(report, flush=True)
            faults += 1
    print(f"{faults} faults in {tested.total()} theorems: {dict(tested)}")
    sys.exit(faults > 0)
