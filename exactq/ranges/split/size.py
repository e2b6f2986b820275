"""Guess from its corners how many policies a box has, to refuse a hopeless one at once.

No verdict rests on the guess.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import isqrt
from typing import Any, NamedTuple, NoReturn

from exactq import limits
from exactq.errors import InputError, LimitError, quoted
from exactq.language.meaning import Scope
from exactq.language.statements import Conjecture, expressions
from exactq.language.tree import Node
from exactq.model import Model
from exactq.numbers.arithmetic import Unclear
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import Need
from exactq.ranges.box import Box
from exactq.ranges.split.forks import WORK_PER_CASE
from exactq.solver.solution import solve

_FEWER = "raise the low end of `c`, or lower the high end of `f`"


def nodes_of(conjectures: Iterable[Conjecture]) -> list[Node]:
    return [node for claim in conjectures for node in expressions(claim)]


def _decisions(nodes: Iterable[Node]) -> Iterator[tuple[bool, list[Node]]]:
    """For each quantity that follows from an optimal policy: whether its horizon is infinite, and
    the changes to the model that it is taken from."""
    for node in nodes:
        quantity, *changes = node.parts if node.kind == "changed" else (node,)
        entry = QUANTITIES.get(quantity.value) if quantity.kind in ("name", "call") else None
        if entry and Need.COSTS in entry.needs:
            # An optional argument, such as a horizon or a policy, takes the optimal policy's place.
            infinite = len(quantity.parts) == len(entry.arguments)
            if infinite or entry.optional[0].keyword == "horizon":
                yield infinite, changes
        yield from _decisions([*quantity.parts, *changes])


class Needs(NamedTuple):
    """What some expressions ask for. It picks the symbols of a proof, and changes no value."""

    decisions: bool = True  # they speak of optimal costs, and not of the queue alone
    derivatives: frozenset[str] = frozenset()  # these parameters are symbols, even if fixed
    other_models: bool = False
    policy: bool = True  # they name the optimal policy of the box's own model, or what follows


def needs(nodes: list[Node]) -> Needs:
    every = [x for node in nodes for x in node.walk()]
    varied = frozenset(x.value for x in every if x.kind == "diff")
    decisions, changed = list(_decisions(nodes)), any(x.kind == "changed" for x in every)
    return Needs(bool(decisions), varied, changed, (True, []) in decisions)


def require_few(box: Box, nodes: Iterable[Node]) -> None:
    """Refuse expressions if any model that they name has too many policies over the box."""
    named = {(y, ", ".join(x.text for x in changes)): changes for y, changes in _decisions(nodes)}
    for (infinite, text), changes in named.items():
        if infinite and ("c", 0) in box.left_out and not any(x.value == "c" for x in changes):
            raise InputError(
                "near c = 0 there are infinitely many policies, and this needs the optimal one; "
                "start `c` above 0"
            )
        corners = _corners(box, changes)
        costs = [x.f for x in corners if x.f is not None]
        if infinite and corners:
            expected(box, corners, f", with {quoted(text)}," if text else "")
        # A finite horizon starts from a different policy for each ceiling of f.
        elif costs and (max(costs) - min(costs)) * WORK_PER_CASE > limits.current().work:
            raise LimitError(
                "this box has too many policies: one or more for each whole number that `f` "
                "passes; narrow `f`, or allow more with `Limits(work=...)`"
            )


def expected(box: Box, corners: Iterable[Model], changed: str = "") -> int:
    """About how many policies lie between these models, or else a refusal."""
    many, now = f"this box{changed} has too many policies", limits.current()
    cure = f"{_FEWER}, or allow more with `Limits(work=...)`"
    # More states than this would fail the test below, so no corner is solved past them.
    most = 100 + (isqrt(2 * now.work) if "rho" in box.free else now.work // 200)
    try:
        with replace(now, states=min(now.states, most)):
            found = [solve(model, digits=1).policy for model in corners]
    except LimitError as error:
        if most < now.states and " states" in str(error):
            raise LimitError(f"{many}, with over {most:,} Wait states; {cure}") from None
        raise LimitError(f"{many}; {_FEWER}. At a corner, {error}") from None
    s, t, m = [x.s for x in found], [x.t for x in found], [x.m for x in found]
    entering = [x.m for x in found if x.s] or [0]
    widths = max(entering) - min(entering) + (4 if min(s) == 0 else 1)
    count = (max(s) - max(min(s), 1) + 1) * widths + (max(t) - min(t) + 1 if min(s) == 0 else 0)
    # Polynomials in rho grow with the Wait states, and enclosures cost more than polynomials.
    terms = max(m) // (1 if box.service.rational_transform() is None else 16)
    algebra = max(m) * (terms if "rho" in box.free else 30)
    if count * WORK_PER_CASE + max(count, 10) * algebra > now.work:
        raise LimitError(f"{many}: about {count:,}, with up to {max(m):,} Wait states; {cure}")
    return count


class _Unsolved:
    """A source that knows no quantity."""

    def quantity(self, *_: Any) -> NoReturn:
        raise Unclear

    changed = quantity


def _corners(box: Box, changes: list[Node]) -> list[Model]:
    """The changed model at each corner where rho, c and f alone say what it is."""
    found = []
    for model in box.corners():
        value = Scope(_Unsolved(), {name: getattr(model, name) for name in box.intervals}).value
        with suppress(Unclear, InputError):
            new = (
                ("service", x.value) if x.kind == "law" else (x.value, value(*x.parts))
                for x in changes
            )
            found.append(model.replace(**dict(new)))
    return found
