"""`maximize` and `minimize`: the certified extreme of an expression over a box."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactq import progress
from exactq.claims.verify import Texts
from exactq.errors import InputError, UndecidedError, quoted
from exactq.language.meaning import Where
from exactq.language.statements import Conjecture, expressions, parse_claim
from exactq.language.syntax import Parser
from exactq.language.tree import Node
from exactq.model import Model
from exactq.numbers.arithmetic import Unclear, bits_for
from exactq.numbers.digits import decimal_text
from exactq.numbers.rational import fraction_text, to_fmpq, to_fraction
from exactq.numbers.read import read_digits
from exactq.numbers.real import DEFAULT_DIGITS, Real
from exactq.ranges.algebra.ratio import Value
from exactq.ranges.box import Box, read_box
from exactq.ranges.optimize.greatest import Climb, Leaf
from exactq.ranges.question import texts
from exactq.ranges.report.points import Coordinates, between, coordinates, point_json, point_text
from exactq.ranges.split import size
from exactq.ranges.split.bisection import Bisection
from exactq.ranges.split.cases import Cases, Trouble, failure
from exactq.ranges.split.cells import Cell
from exactq.ranges.split.samples import sample
from exactq.ranges.split.scope import Forking


@dataclass(frozen=True)
class Extreme:
    """The extreme lies in `lower`..`upper`, and `value` has the `digits` on which they agree.

    The expression has a value between those bounds at `point`, with the indices `where`. If that
    is not `attained`, it only approaches the value there. `model` is the point, if it is rational.

    >>> best = maximize(expression="p(2)", rho="0.1..0.9")
    >>> best.value.exact, best.point["rho"], best.attained
    (Fraction(4, 27), Fraction(2, 3), True)
    """

    expression: str
    box: Box
    value: Real
    lower: Fraction
    upper: Fraction
    digits: int
    point: Coordinates
    where: Where
    attained: bool

    @property
    def model(self) -> Model | None:
        """The model at `point`, or None if a coordinate is irrational."""
        rational = {name: x for name, x in self.point.items() if isinstance(x, Fraction)}
        return self.box.model(rational) if rational == self.point else None

    def to_json(self, digits: int | None = None, exact: bool = False) -> dict[str, Any]:
        """The fields of `prove --maximize --json`. The decimal has only digits that are proved.

        >>> maximize(expression="p(2)", rho="0.1..0.9").to_json(exact=True)["value"]["exact"]
        '4/27'
        """
        asked, low, high = digits or DEFAULT_DIGITS, to_fmpq(self.lower), to_fmpq(self.upper)
        proved = _shared_digits(low, high, asked)
        value = {
            "decimal": decimal_text(low, proved) if proved else None,
            "lower": decimal_text(low, asked, "down"),
            "upper": decimal_text(high, asked, "up"),
            "exact": fraction_text(self.lower) if exact and low == high else None,
        }
        fields = {"expression": self.expression, "value": value, "where": self.where}
        return fields | {"attained": self.attained} | point_json(self.box, self.point, asked)

    def __repr__(self) -> str:
        value = self.to_json(12)["value"]
        text = value["decimal"] or f"{value['lower']}..{value['upper']}"
        return f"Extreme({text} at {point_text(self.point)})"


def maximize(service: Any = "exponential", expression: str = "", **box: Any) -> Extreme:
    """The least upper bound of an expression over a box, and where it is reached.

    `expression` is text in the claim language. `service`, `rho`, `c`, `f`, `over`, `assume`,
    `full_control`, `capacity` and `digits` are as in `prove`. The greatest value is taken over the
    indices of `over` too.

    >>> best = maximize(expression="V(5)", rho="0.7..0.8", c="0.22..0.25", f=7)
    >>> best.value.exact, best.model
    (Fraction(596207, 123482), Model('exponential', rho='0.8', c='0.25', f='7'))
    """
    return _extreme(1, service, expression, **box)


def minimize(service: Any = "exponential", expression: str = "", **box: Any) -> Extreme:
    """The greatest lower bound of an expression over a box. Its parameters are `maximize`'s.

    >>> minimize(expression="t", rho="0.7..0.8", c="0.22..0.25", f=7).value.exact
    Fraction(9, 1)
    """
    return _extreme(-1, service, expression, **box)


def _extreme(
    sense: int,
    service: Any,
    expression: str,
    *,
    rho: Any = None,
    c: Any = None,
    f: Any = None,
    over: Texts = (),
    assume: Texts = (),
    full_control: bool = False,
    capacity: int | None = None,
    digits: int = DEFAULT_DIGITS,
) -> Extreme:
    box = read_box(service, {"rho": rho, "c": c, "f": f}, full_control, capacity)
    digits, frame = read_digits(digits), parse_claim("0 == 0", texts(over), texts(assume))
    names = tuple(x.value for x in frame.ranges)
    node = Parser(expression, "the expression", names, frame.laws).expression()
    size.require_few(box, nodes := [node, *expressions(frame)])
    cases = Cases(box, size.decides(nodes))
    climb = Climb(cases, bits_for(digits) - 40)
    try:
        for leaf in _leaves(cases, sense, node, frame):
            climb.visit(leaf)
        low, high = sorted(sense * x for x in climb.bounds())
        peak, place, attained = climb.summit()
        point = coordinates(cases, place, digits)
    except Unclear:
        raise UndecidedError(
            f"no bound on {quoted(expression)} could be proved, and it may have none; "
            "narrow the box, or add `assume`"
        ) from None
    except KeyboardInterrupt:
        raise KeyboardInterrupt(_so_far(climb, sense, expression)) from None
    proved, lower, upper = _shared_digits(low, high, digits), to_fraction(low), to_fraction(high)
    value = between(lower, upper, max(proved, 1))
    return Extreme(expression, box, value, lower, upper, proved, point, peak.leaf.where, attained)


def _so_far(climb: Climb, sense: int, expression: str) -> str:
    if not climb.best:
        return "interrupted before any value was found"
    bound = decimal_text(sense * max(x.low for x in climb.best), 9, "down" if sense > 0 else "up")
    name, side = ("supremum", "least") if sense > 0 else ("infimum", "most")
    return f"interrupted; the {name} of {expression} is at {side} {bound}"


def _leaves(cases: Cases, sense: int, node: Node, frame: Conjecture) -> Iterator[Leaf]:
    def task(scope: Forking) -> tuple[Value, Where] | None:
        return None if failure(frame.condition, scope) else (sense * scope.value(node), scope.where)

    parts, empty = cases.parts([node, *expressions(frame)]), True
    for part in progress.track(parts, "Policies", len(parts)):
        for cells, found in cases.outcomes(part, frame.ranges, task):
            if isinstance(found, Trouble):
                _refuse(cases, cells, found)
            elif found is not None:
                empty = False
                yield from (Leaf(cell, *found) for cell in cells)
    if empty:
        raise InputError("no point of the box is left by `over` and `assume`; widen them")


def _refuse(cases: Cases, cells: list[Cell], trouble: Trouble) -> None:
    """Raise the trouble, unless bisection shows that no point has it."""
    bisection = Bisection[None](cases.space, cases.whole.frame)
    for cell in cells:
        bisection.add(cell, None)
    for cell, _ in bisection.certain():
        if isinstance(trouble, InputError):
            point = coordinates(cases, sample(cases.space, cell), 12)
            raise InputError(f"at {point_text(point)}: {trouble}")
    if bisection.left:
        raise Unclear


def _shared_digits(low: fmpq, high: fmpq, most: int) -> int:
    """The most significant digits to which every number from low to high rounds alike."""
    if low < high and (low <= 0 <= high):
        return 0
    counts = range(most, 0, -1)
    return next((n for n in counts if decimal_text(low, n) == decimal_text(high, n)), 0)
