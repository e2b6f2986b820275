"""`maximize` and `minimize`: the certified extreme of an expression over a box."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from flint import fmpq

from exactq.claims.result import NARROWED
from exactq.errors import UndecidedError, quoted
from exactq.language.indices import Where, index_json
from exactq.language.statements import Texts, comparisons, parse_expressions
from exactq.model import Model
from exactq.numbers.arithmetic import Unclear, bits_for
from exactq.numbers.digits import decimal_text
from exactq.numbers.rational import fraction_text, to_fmpq, to_fraction
from exactq.numbers.read import read_digits
from exactq.numbers.real import DEFAULT_DIGITS, Real, between
from exactq.ranges.box import Box, read_box
from exactq.ranges.optimize.greatest import Climb
from exactq.ranges.question import scope_of
from exactq.ranges.report.points import Coordinates, coordinates, point_json, point_text
from exactq.ranges.split import size
from exactq.ranges.split.cases import Cases


@dataclass(frozen=True)
class Extreme:
    """The extreme lies in `lower`..`upper`, and `value` has the `digits` on which they agree.

    The expression has a value between those bounds at `point`, with the indices `where`. If that
    is not `attained`, it only approaches the value there. `model` is the point, if it is rational.
    `covered` lists the indices that were compared. The extreme is `narrowed` if their steps miss
    an end of a range of times or probabilities.

    >>> best = maximize(expression="p(2)", rho="0.1..0.9")
    >>> best.value.exact, best.point["rho"], best.attained
    (Fraction(4, 27), Fraction(2, 3), True)
    """

    expression: str
    box: Box
    value: Real = field(compare=False)
    lower: Fraction
    upper: Fraction
    digits: int
    point: Coordinates
    where: Where
    attained: bool
    covered: str = ""
    narrowed: bool = False
    scope: str = "the whole box"

    @property
    def model(self) -> Model | None:
        """The model at `point`, or None if a coordinate is irrational or at an end left out."""
        rational = {name: x for name, x in self.point.items() if isinstance(x, Fraction)}
        exists = rational == self.point and not set(rational.items()) & set(self.box.left_out)
        return self.box.model(rational) if exists else None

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
        where = {name: index_json(index) for name, index in self.where.items()}
        fields = {"expression": self.expression, "value": value, "where": where}
        fields |= {x: getattr(self, x) for x in ("attained", "covered", "narrowed", "scope")}
        return fields | point_json(self.box, self.point, asked)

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
    digits, asked = read_digits(digits), parse_expressions([expression], over, assume)
    sides = (side for x in comparisons(asked.condition) for side in (x.left, x.right))
    size.require_few(box, nodes := [*asked.nodes, *asked.ranges, *sides])
    climb = Climb(cases := Cases(box, size.needs(nodes)), bits_for(digits) - 40)
    try:
        coverage = climb.search(sense, asked)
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
    name = sense, str(box.to_json()), expression, asked.scope  # equal only to the same question
    value = between(lower, upper, max(proved, 1), name)
    scope = scope_of(box, asked, nodes)
    scope += f" {NARROWED}{coverage.cut})" if coverage.cut else ""
    found = Extreme(expression, box, value, lower, upper, proved, point, peak.leaf.where, attained)
    return replace(found, covered=str(coverage), narrowed=bool(coverage.cut), scope=scope)


def _so_far(climb: Climb, sense: int, expression: str) -> str:
    if not climb.best:
        return "interrupted before any value was found"
    bound = decimal_text(sense * max(x.low for x in climb.best), 9, "down" if sense > 0 else "up")
    name, side = ("supremum", "least") if sense > 0 else ("infimum", "most")
    return f"interrupted; the {name} of {expression} is at {side} {bound}"


def _shared_digits(low: fmpq, high: fmpq, most: int) -> int:
    """The most significant digits to which every number from low to high rounds alike."""
    if low < high and (low <= 0 <= high):
        return 0
    counts = range(most, 0, -1)
    return next((n for n in counts if decimal_text(low, n) == decimal_text(high, n)), 0)
