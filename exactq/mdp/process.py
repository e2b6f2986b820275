"""Phase II as a finite Markov decision process with the same optimum.

Leave is optimal at every state from N on, once N > f and N > a_0 f / c (Theorem 6; docs/export.md
has a proof for any f). So those states merge into one, N, and N + 1 is the end of the process.
Only where that bound is very large does the solver's t give a lower one.
"""

from __future__ import annotations

from functools import cached_property
from math import isqrt
from typing import TYPE_CHECKING, Any

from flint import fmpq

from exactq import limits
from exactq.errors import InputError
from exactq.model import Model, Walk
from exactq.numbers.arithmetic import Arithmetic, Scalar, bits_for, settle, to_ball
from exactq.numbers.digits import ends
from exactq.numbers.rational import to_fraction
from exactq.numbers.real import Recipe, doubles
from exactq.policy import Action
from exactq.solver.forecast import at_most
from exactq.solver.solution import solve

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ROOMY = 2_000  # states; in heavy traffic Theorem 6 may ask for hundreds of times t
# In this order, a solver that keeps the first best action keeps the tie rule.
ACTIONS: tuple[Action, ...] = ("L", "E", "W")
_LEAVE, _ENTER, _WAIT = range(3)


class FiniteMDP:
    """States 0 .. `cut`, where `cut` stands for every longer queue too, and one absorbing state.

    `P[action, i, j]` and `R[i, action]` are for pymdptoolbox; `R`, `Q[i, action, j]` and `beta`
    are for QuantEcon. Both maximise, so R is minus the cost. Arrays are built when first used.

    Attributes:
        model: the model that was exported.
        cut: the last state that is a queue length.
        rounding: a sentence on how the numbers were rounded.

    >>> from exactq import export
    >>> export(Model(rho="0.8", c="0.234", f=7))
    FiniteMDP(Model('exponential', rho='0.8', c='0.234', f='7'), cut=17)
    """

    beta = 1 - 2**-53  # QuantEcon solves nothing at a discount of 1, so this is the next double

    def __init__(self, model: Model, cut: int, rounding: str) -> None:
        self.model, self.cut, self.rounding = model, cut, rounding

    def __repr__(self) -> str:
        return f"FiniteMDP({self.model!r}, cut={self.cut})"

    @property
    def actions(self) -> NDArray[Any]:
        """The letter of each action, so that `actions[policy]` spells out a solver's answer.

        >>> from exactq import export
        >>> export(Model(rho="1/2", c=1, f=2)).actions[[1, 2, 0]].tolist()
        ['E', 'W', 'L']
        """
        import numpy as np

        return np.array(ACTIONS)

    @cached_property
    def P(self) -> NDArray[Any]:
        """`P[action, i, j]`, the probability of going from i to j.

        >>> from exactq import export
        >>> export(Model(rho="1/2", c=1, f=2)).P[2, 2].round(3).tolist()
        [0.0, 0.667, 0.222, 0.111, 0.0]
        """
        import numpy as np

        cut, size = self.cut, self.cut + 2
        afford_arrays(cut)
        recipe = Recipe(Walk(self.model).kind, _counts, self.model, cut)
        a, T = np.reshape(doubles(recipe, 2 * cut), (2, cut))
        P = np.zeros((3, size, size))
        P[:, :, -1] = 1
        for i in range(1, cut):
            P[_WAIT, i, i - 1 :] = [*a[: cut - i + 1], T[cut - i], 0]
        return P

    @property
    def Q(self) -> NDArray[Any]:
        """`Q[i, action, j]`, which is `P` with its first two axes swapped.

        >>> from exactq import export
        >>> export(Model(rho="1/2", c=1, f=2)).Q.shape
        (5, 3, 5)
        """
        return self.P.transpose(1, 0, 2)

    @cached_property
    def R(self) -> NDArray[Any]:
        """`R[i, action]`, which is minus the cost of Leave, Enter and Wait.

        >>> from exactq import export
        >>> export(Model(rho="1/2", c="1/4", f=2)).R[1].tolist()
        [-2.0, -1.0, -0.25]
        """
        import numpy as np

        afford_arrays(self.cut)
        walk = Walk(self.model)
        R = np.zeros((self.cut + 2, 3))
        R[:-1, _ENTER] = -np.arange(self.cut + 1)
        R[:-1, _LEAVE] = -_double(walk.f)
        R[:-1, _WAIT] = -_double(walk.c)
        # Arrays cannot omit an action. At 0 and at the cut, Wait costs c more than the best one.
        R[self.cut, _WAIT] = -_double(walk.c + walk.f)
        return R


def leave_state(walk: Walk, dense: bool = False) -> int:
    """A state from which on Leave is sure to be optimal. A `dense` export has its square."""
    c, f = walk.c, walk.f

    def bound(arithmetic: Arithmetic) -> int:
        _, a_0 = ends(to_ball(walk.counts(1, arithmetic).a[0]))
        return int(max(f, min(a_0, fmpq(1)) * f / c).floor()) + 1

    cut = settle(bound, walk.kind, bits_for(20), "a_0")
    if cut > _ROOMY:
        limits.require("states", int(f.floor()), "this export")
        most = isqrt(limits.current().work) if dense else limits.current().states
        with at_most(most, "work", "this export as dense arrays"):
            t = solve(walk.model, digits=1).policy.t
        cut = min(cut, t + t // 4 + 1)  # past t, so that other solvers must still find it
    limits.require("states", cut, "this export")
    return cut


def afford_arrays(cut: int) -> None:
    subject = f"an export of {cut + 2:,} states as dense arrays"
    limits.require("work", (cut + 2) ** 2, subject)
    limits.require("memory", 24 * (cut + 2) ** 2 >> 20, subject)


def _counts(model: Model, n: int, arithmetic: Arithmetic) -> list[Scalar]:
    counts = Walk(model).counts(n, arithmetic)
    return [*counts.a, *counts.T]


def _double(cost: fmpq) -> float:
    if not fmpq(1, 10**300) < cost < 10**300:
        raise InputError("c or f is out of the range of doubles; export as prism or drn")
    return float(to_fraction(cost))
