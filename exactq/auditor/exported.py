"""The solution of an exported MDP, turned into costs and actions by queue length.

The export has states 0 .. N + 1, the last of which is its end. Its arrays hold rewards, and its
text formats hold costs. Languages differ in whether they count states and actions from 0 or 1.
"""

from fractions import Fraction

from exactq.auditor.given import Given
from exactq.auditor.names import Codes
from exactq.errors import InputError
from exactq.mdp.process import ACTIONS, leave_state
from exactq.model import Walk

NUMBERINGS: list[Codes] = [
    {Fraction(code): action for code, action in enumerate(ACTIONS, first)} for first in (0, 1)
]


def export_codes(numbers: frozenset[Fraction]) -> Codes:
    """The export's actions by number, or nothing if these numbers cannot be theirs.

    Leave is optimal at the cut, so a solver that counts actions from 0 has a 0 among them.
    """
    codes = NUMBERINGS[0 not in numbers]
    return codes if numbers <= codes.keys() else {}


def may_be_policy(given: Given) -> bool:
    """Whether what was read as V is action numbers, which start above their least as no V does."""
    V = list(given.numbers.get("V", {}).values())
    numbers = frozenset(x for x in V if isinstance(x, Fraction))
    alone = given.numbers.keys() == {"V"} and not given.actions
    return alone and numbers == set(V) and bool(export_codes(numbers)) and V[0] > min(V)


def translate(given: Given, tolerance: Fraction, declared: bool) -> bool:
    """Rewrite `given` if it solves the export, and say whether it does.

    Unless that is `declared`, it must hold V or numbered actions and nothing else, and list exactly
    the export's states. The last must not have a cost, as every queue length has.
    """
    V, actions = given.numbers.get("V", {}), given.actions.get("action", {})
    states = {*V, *actions, *given.missing.get("action", ())}
    if declared and not states:
        raise InputError("the solution of an MDP has values or actions; name its columns V, action")
    alone = {*given.numbers, *given.actions} <= {"V", "action"}
    enough = len(states) >= (given.model.f or 0) + 2 and not V.get(max(states), 0) > tolerance
    if not (declared or (alone and enough and (V or given.doubt))):
        return False
    end = leave_state(Walk(given.model)) + 1
    first = 1 if min(states) == 1 and max(states) == end + 1 else 0
    if not declared and (len(states), max(states)) != (end + 1, end + first):
        return False
    if max(states) > end + first:
        raise InputError(
            f"the export of this model has states 0..{end}, but the results go on to "
            f"{max(states)}; check the model, or leave out `mdp=True`"
        )
    sign = -1 if sum(x for x in V.values() if isinstance(x, Fraction)) < 0 else 1
    if V:  # an end that is not free stays in, and so counts as an error
        ended = {end + first} if -tolerance <= V.get(end + first, 0) <= tolerance else ()
        given.numbers["V"] = {i - first: sign * x for i, x in V.items() if i not in ended}
    if actions:
        given.actions["action"] = {i - first: x for i, x in actions.items() if i != end + first}
    if "action" in given.missing:
        given.missing["action"] = [i - first for i in given.missing["action"] if i != end + first]
    counting = ", states count from 1" if first else ""
    rewards = ", and the values are rewards, -V" if sign < 0 else ""
    given.notes.append(
        f"This is read as a solution of the exported MDP: state {end + first} is its end"
        f"{counting}{rewards}."
    )
    return True
