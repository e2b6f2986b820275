"""Where solvers go wrong: a seeded mix of points, and steps from those with the largest errors.

Every value is a double, an end of its span, or on its span's steps.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count, cycle, islice, product
from random import Random

from exactq.errors import ExactqError
from exactq.hunting.space import Aim, Point, Space

# The parameters that set rho, c and f, in a normalised model or in rates and money.
_LOAD, _COST, _STAKE = ("rho", "arrival_rate"), ("c", "wait_cost"), ("f", "reward")
_REACH = ("capacity", "at")
_BESIDE = (0, -(2**-30), 2**-30, -(2**-45), 2**-12, 0, -(2**-16), 2**-20)  # a critical value
_OFFSETS = (2**-40, 2**-26, 2**-46, 2**-33, 2**-20)  # from a breakpoint, relative to its size

Targets = Iterator[tuple[Point, Aim | None]]


def mixed(space: Space, random: Random) -> Targets:
    """The kinds of point in turn, without end. A point may come more than once."""
    small = dict.fromkeys(_COST, 1) | dict.fromkeys((*_STAKE, *_REACH), -1)
    large = {name: -side for name, side in small.items()}
    heavy, light = (dict.fromkeys(_LOAD, side) for side in (1, -1))
    draw = partial(_drawn, space, random)

    def leaning(bits: int, lean: Mapping[str, int]) -> Targets:
        return ((draw(bits, lean), None) for _ in count())

    ordinary = ((draw(random.choice((2, 6, 53))), None) for _ in count())
    kinds = [leaning(4, small), _corners(space, random), ordinary]
    kinds += [leaning(8, heavy), leaning(8, large)]
    if space.has_costs:
        ties = _breakpoints(space, (draw(3, dict.fromkeys(_STAKE, -1)) for _ in count()))
        far_ties = _breakpoints(space, (draw(3) for _ in count()))
        balanced = _aimed([partial(_balanced, space, offset) for offset in _BESIDE], draw)
        kinds += [ties, balanced, ties, _fractional(space, random), far_ties]
    else:
        kinds += [leaning(8, light | large), _aimed(aims(space), draw)]
    return (next(kind) for kind in cycle(kinds))


def aims(space: Space) -> list[Aim]:
    """Each way to move a point to a hard one nearby."""
    if not space.has_costs:
        return [partial(_critical, space, offset) for offset in _BESIDE]
    sides = product(_sliding(space), (1, 0), (0, 1))
    return [partial(_balanced, space, 0), *(partial(_beside, space, *way, 0) for way in sides)]


def steps(space: Space, random: Random, best: Sequence[Point]) -> Targets:
    """Points around these, at every distance from a third of a span down."""
    for point in cycle(best):
        moved, size = dict(point), 3 ** -random.uniform(1, 5)
        for name in space.varying:
            span = space.spans[name]
            width = min(float(span.high - span.low), 3 * abs(float(point[name])) or math.inf)
            moved[name] = span.nearest(float(point[name]) + random.gauss(0, size) * width)
        yield moved, None


def _drawn(space: Space, random: Random, bits: int, lean: Mapping[str, int] | None = None) -> Point:
    """A random point, whose parameters `lean` towards their low ends (-1) or high ones (1)."""
    point = {}
    for name, span in space.spans.items():
        share, side = random.random(), (lean or {}).get(name, 0)
        if side:
            share = share**4 / 2 if side < 0 else 1 - share**4 / 2
        point[name] = span.at(share, bits, geometric=random.random() < 0.5)
    return point


def _corners(space: Space, random: Random) -> Targets:
    """Each corner, and then points on the edges and faces between them."""
    ends = [sorted({span.low, span.high}) for span in space.spans.values()]
    for values in product(*ends):
        yield dict(zip(space.spans, values, strict=True)), None
    while True:
        point = _drawn(space, random, 6)
        yield {k: random.choice([point[k], *x]) for k, x in zip(point, ends, strict=True)}, None


def _fractional(space: Space, random: Random) -> Targets:
    """An f that is whole, half way, or just beside a whole number."""
    for part in cycle((0.5, 0, 2**-20, -(2**-20), 0.25, 2**-40)):
        point = dict(_drawn(space, random, 4))
        if "f" in point:
            point["f"] = space.spans["f"].nearest(round(point["f"]) + part)
        yield point, None


def _aimed(ways: list[Aim], draw: Callable[[int], Point]) -> Targets:
    return ((aim(draw(4)), aim) for aim in cycle(ways))


def _scaled(space: Space, point: Point, names: Sequence[str], factor: Fraction) -> Point:
    moved = {k: space.spans[k].nearest(float(point[k] * factor)) for k in names if k in point}
    return {**point, **moved}


def _balanced(space: Space, offset: float, point: Point) -> Point:
    """c at 1 - rho or beside it, where waiting and queueing all but tie.

    Where c cannot move, rho does.
    """
    model, total = space.model(point), 1 + Fraction(offset)
    point = _scaled(space, point, _COST, (total - model.rho) / (model.c or 1))
    return _scaled(space, point, _LOAD, (total - (space.model(point).c or 0)) / model.rho)


def _critical(space: Space, offset: float, point: Point) -> Point:
    """rho at 1 or beside it, where closed forms for a finite queue divide 0 by 0."""
    return _scaled(space, point, _LOAD, Fraction(1 + offset) / space.model(point).rho)


def _sliding(space: Space) -> list[str]:
    """The parameters along which to look for breakpoints. A new rho is the dearest to solve."""
    smooth = [name for name in space.varying if space.spans[name].step is None and name != "at"]
    return [name for name in smooth if name in (*_COST, *_STAKE)] or smooth


def _waits(space: Space, point: Point) -> bool:
    with suppress(ExactqError):
        return (policy := space.policy(point)) is not None and policy.m > 0
    return False


def _breakpoints(space: Space, points: Iterator[Point]) -> Targets:
    """Near where s or t changes, and then at the doubles on each side. One may be an exact tie."""
    ways = cycle([*product(_sliding(space), (1, 0))] or [("", 0)])
    for (name, which), offset in zip(ways, cycle(_OFFSETS), strict=False):
        point = next((x for x in islice(points, 5) if _waits(space, x)), None) or next(points)
        if pair := name and _straddle(space, point, name, which):
            for away, side in product((offset, 0), (0, 1)):
                aim = partial(_beside, space, name, which, side, away)
                yield _placed(space, point, name, pair, side, away), aim
        else:
            yield point, None


def _beside(space: Space, name: str, which: int, side: int, away: float, point: Point) -> Point:
    pair = _straddle(space, point, name, which)
    return _placed(space, point, name, pair, side, away) if pair else point


def _placed(
    space: Space, point: Point, name: str, pair: Sequence[float], side: int, away: float
) -> Point:
    value = pair[side] + abs(pair[side]) * (away if side else -away)
    return {**point, name: space.spans[name].nearest(value)}


def _straddle(space: Space, point: Point, name: str, which: int) -> list[float]:
    """Neighbouring doubles for one parameter, between which s (0) or t (1) changes, if any."""
    span = space.spans[name]

    def threshold(value: float) -> int:
        policy = space.policy({**point, name: span.nearest(value)})
        return policy[which] if policy else 0

    with suppress(ExactqError):
        inner = float(point[name])
        own = threshold(inner)
        for outer in (float(span.nearest(inner * factor)) for factor in (2, 0.5, 8, 0.125)):
            if threshold(outer) != own:
                while (middle := (inner + outer) / 2) not in (inner, outer):
                    inner, outer = (middle, outer) if threshold(middle) == own else (inner, middle)
                return sorted((inner, outer))
    return []
