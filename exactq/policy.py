"""Three-region policies, and the rule that picks an action."""

from typing import Literal, NamedTuple

from exactq.numbers.arithmetic import Scalar, less

Action = Literal["E", "W", "L"]
ACTION_NAMES: dict[Action, str] = {"E": "Enter", "W": "Wait", "L": "Leave"}


class Policy(NamedTuple):
    """Enter at states up to s, Leave from t on, and Wait in between.

    Args:
        s: the last state that enters.
        t: the first state that leaves.

    >>> policy = Policy(3, 9)
    >>> policy.m, policy.action(4)
    (5, 'W')
    """

    s: int
    t: int

    @property
    def m(self) -> int:
        """The number of Wait states."""
        return self.t - self.s - 1

    def action(self, i: int) -> Action:
        """The action at state i: "E", "W" or "L".

        >>> [Policy(0, 2).action(i) for i in range(3)]
        ['E', 'W', 'L']
        """
        return "E" if i <= self.s else "L" if i >= self.t else "W"


def cheapest(enter: Scalar, wait: Scalar, leave: Scalar) -> tuple[Action, Scalar]:
    """The best action and its cost. Ties go to Leave, then Enter, then Wait."""
    if less(enter, leave):
        return ("W", wait) if less(wait, enter) else ("E", enter)
    return ("W", wait) if less(wait, leave) else ("L", leave)
